"""Coloured noise and Poisson trains: each formula again in NumPy, and their statistics."""

import csv
import io

import numpy as np
import pytest
from scipy import signal, stats
from support.files import render, rendered, write_protocol
from support.philox import philox_deviates, philox_uniforms
from support.tool import EXAMPLES, nwbstim, nwbstim_json

SEED = 2**64 - 12345


def noise(folder, kind, n, rate=1000, series_rate=None, **parameters):
    component = {"type": kind, "duration": n / rate, "amplitude": 2, "random_seed": SEED}
    if series_rate:
        component["sample_rate"] = rate
    return render(folder, [component | parameters], rate=series_rate or rate, duration=n / rate)


def event_times(duration, rate, dead_time=0.0, seed=SEED):
    gaps = dead_time - np.log(philox_uniforms(seed, int(2 * duration * rate) + 100)) / rate
    times = np.cumsum(np.round(gaps * 1e9)) / 1e9
    return times[times < duration]


def train(child, duration, rate, **keys):
    timing = {"duration": duration, "event_rate": rate, "random_seed": SEED}
    return {"type": "poisson_train", **timing, **keys, "components": [child]}


@pytest.mark.parametrize(("series_rate", "step"), [(None, 1), (4000, 1 / 4), (5, 200)])
@pytest.mark.parametrize("time_constant", [1e-5, 0.02, 1e4])
def test_ou_noise_follows_its_formula(time_constant, series_rate, step, tmp_path):
    a, x = np.exp(-1 / (1000 * time_constant)), philox_deviates(SEED, 3000)
    for k in range(1, len(x)):
        x[k] = a * x[k - 1] + np.sqrt(1 - a * a) * x[k]
    ours = noise(tmp_path, "ou_noise", 3000, series_rate=series_rate, time_constant=time_constant)
    np.testing.assert_allclose(ours, 2 * x[np.arange(0, 3000, step).astype(int)], rtol=0, atol=2e-9)


# Even, odd, twice a prime, a prime, and the shortest that has a harmonic.
@pytest.mark.parametrize("n", [1000, 1125, 2 * 509, 1013, 4, 3])
@pytest.mark.parametrize(("exponent", "low", "high"), [(1, 0, 9e9), (2, 100, 400), (-0.5, 7, 340)])
def test_power_law_noise_follows_its_formula(n, exponent, low, high, tmp_path):
    m = np.arange(1, (n + 1) // 2)
    m = m[(low <= m * 1000 / n) & (m * 1000 / n <= high)]
    sizes = m ** (-exponent / 2)
    sizes *= 2 / np.sqrt(np.sum(sizes**2) / 2)
    cycles = np.outer(np.arange(n), m) / n + philox_uniforms(SEED, n)[m]
    band = {"exponent": exponent, "low_frequency": low, "high_frequency": high}
    ours = noise(tmp_path, "power_law_noise", n, **band)
    np.testing.assert_allclose(ours, np.sin(2 * np.pi * cycles) @ sizes, rtol=0, atol=2e-9)


def test_a_poisson_train_follows_its_formula(tmp_path):
    psp = {"type": "psp", "amplitude": 2, "rise_tau": 0.002, "decay_tau": 0.02}
    ours = render(
        tmp_path, [train(psp, 1, 80, dead_time=0.003, start_time=0.1)], rate=5e3, duration=1.5
    )

    def curve(tau):
        return np.exp(-np.maximum(tau, 0) / 0.02) - np.exp(-np.maximum(tau, 0) / 0.002)

    since = np.arange(7500)[:, None] / 5e3 - 0.1 - event_times(1, 80, 0.003)
    peak = curve(np.log(10) / (1 / 0.002 - 1 / 0.02))
    np.testing.assert_allclose(ours, 2 * curve(since).sum(axis=1) / peak, rtol=0, atol=2e-9)


def test_ou_noise_has_its_variance_and_its_correlation_time(tmp_path):
    x = noise(tmp_path, "ou_noise", 1_000_000, time_constant=0.01)
    # 1,000 s hold 50,000 independent stretches, so the standard errors are about 0.5%.
    assert (x.mean(), x.var()) == (pytest.approx(0, abs=0.04), pytest.approx(4, rel=0.02))
    for lag in (5, 10, 20):
        assert np.mean(x[lag:] * x[:-lag]) / x.var() == pytest.approx(np.exp(-lag / 10), abs=0.015)


@pytest.mark.parametrize("exponent", [0, 1, 2])
def test_power_law_noise_has_its_variance_its_slope_and_its_band(exponent, tmp_path):
    band = {"exponent": exponent, "low_frequency": 2, "high_frequency": 200}
    x = noise(tmp_path, "power_law_noise", 200_000, **band)
    assert x.std() == pytest.approx(2, rel=1e-12)
    frequencies, power = signal.welch(x, 1000, nperseg=4000)
    inside = (frequencies > 5) & (frequencies < 190)
    slope = np.polyfit(np.log(frequencies[inside]), np.log(power[inside]), 1)[0]
    assert slope == pytest.approx(-exponent, abs=0.02)
    assert power[frequencies > 220].max() < 1e-8 * power[inside].min()


def pulse_rows(folder, component, duration):
    protocol = write_protocol(
        folder / "p.json", [component], clamp="current", rate=100, duration=duration
    )
    nwbstim("create", protocol, "-o", folder / "a.nwb")
    return list(csv.DictReader(io.StringIO(nwbstim("table", folder / "a.nwb", "--pulses").stdout)))


def test_the_gaps_are_a_dead_time_and_an_exponential(tmp_path):
    pulse = {"type": "square_pulse", "duration": 0.001, "amplitude": "1 nA"}
    rows = pulse_rows(tmp_path, train(pulse, 100, 50, dead_time=0.004), 100)
    times = np.array([float(row["time"]) for row in rows])
    np.testing.assert_allclose(times, event_times(100, 50, 0.004), rtol=0, atol=1e-12)
    assert stats.kstest(np.diff(times), stats.expon(0.004, 1 / 50).cdf).pvalue > 0.01


def test_the_table_lists_each_synaptic_event_with_its_charge(tmp_path):
    psp = {"type": "psp", "amplitude": "20 pA", "rise_tau": 0.002, "decay_tau": 0.002}
    rows = pulse_rows(tmp_path, train(psp, 1, 30), 2)
    assert [float(row["time"]) for row in rows] == pytest.approx(event_times(1, 30))
    # An alpha function holds e times its peak times its time constant.
    for column, expected in (("amplitude", 20e-12), ("charge", np.e * 20e-12 * 0.002)):
        np.testing.assert_allclose([float(row[column]) for row in rows], expected, rtol=1e-6)


def test_shot_noise_has_the_mean_and_the_variance_of_campbell_s_theorem(tmp_path):
    psp = {"type": "psp", "amplitude": 1, "rise_tau": 0.002, "decay_tau": 0.002}
    x = render(tmp_path, [train(psp, 100, 500)], rate=2000, duration=100)
    assert x.mean() == pytest.approx(500 * np.e * 0.002, rel=0.02)
    assert x.var() == pytest.approx(500 * np.e**2 * 0.002 / 4, rel=0.04)


@pytest.mark.parametrize("example", ["ou_noise", "pink_noise", "shot_noise"])
def test_an_example_is_stored_and_read_back(example, tmp_path):
    import pynwb

    protocol, path = EXAMPLES / f"{example}.yaml", tmp_path / "a.nwb"
    nwbstim("create", protocol, "-o", path)
    assert {series["fit"]["verdict"] for series in nwbstim_json("show", path)["series"]} == {
        "exact"
    }
    assert pynwb.validate(path=str(path)) == []
    (tmp_path / "shown.yaml").write_text(nwbstim("show", path, "--yaml").stdout)
    assert np.array_equal(rendered(tmp_path / "shown.yaml", tmp_path), rendered(protocol, tmp_path))


BAND = {"type": "power_law_noise", "amplitude": 1, "low_frequency": 1, "high_frequency": 10}


@pytest.mark.parametrize(
    ("components", "cause"),
    [
        ([{"type": "ou_noise", "duration": 2e6, "amplitude": 1, "time_constant": 1}], "1000000000"),
        ([{"type": "ou_noise", "duration": 1, "amplitude": 1, "time_constant": 0}], "above 0"),
        ([BAND | {"duration": 3e4}], "the limit is 20000000"),
        ([BAND | {"duration": 1.5e4}] * 2, "the limit is 20000000"),
        ([BAND | {"duration": 0.05}], "the band holds no frequency"),
        ([BAND | {"duration": 1, "low_frequency": 20}], "at least low_frequency"),
        ([{"type": "poisson_train", "duration": 1e4, "event_rate": 1e4}], "the limit is 10000000"),
    ],
)
def test_what_is_too_large_or_impossible_is_refused(components, cause, tmp_path):
    seeded = [component | {"random_seed": 1} for component in components]
    protocol = write_protocol(tmp_path / "p.json", seeded, rate=1000, duration=1)
    assert cause in nwbstim("render", protocol, "-o", tmp_path / "a.npy", status=2).stderr
