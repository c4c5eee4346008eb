"""Each type against its formula, stated again in NumPy."""

import numpy as np
import pytest
from support.files import render
from support.philox import philox_deviates

RATE, N, START, DURATION = 20_000, 20_000, 0.10003, 0.70001
TAU = np.arange(N) / RATE - START


def on(begin=0.0, end=DURATION):
    first, last = (np.floor((START + time) * RATE + 0.5 + 1e-6) for time in (begin, end))
    return (np.arange(N) >= first) & (np.arange(N) < last)


def held(values, sample_rate, duration=DURATION):
    inside = on(0, duration)
    k = np.floor(np.arange(inside.sum()) * sample_rate / RATE + 1e-6).astype(int)
    samples = np.zeros(N)
    samples[inside] = np.asarray(values)[k]
    return samples


def harmonic():
    def g(tau):
        return sum(
            a * np.sin(np.pi * k * tau / DURATION + p - np.pi)
            for k, (a, p) in enumerate([(1, 0), (0.5, 1), (0.3, -2)], 1)
        )

    dense = g(np.linspace(0, DURATION, 1_000_001))
    return 2 * ((g(TAU) - dense.min()) / np.ptp(dense) - 1) * on()


def psp():
    peak = np.log(0.02 / 0.002) / (1 / 0.002 - 1 / 0.02)
    curve = [np.exp(-tau / 0.02) - np.exp(-tau / 0.002) for tau in (np.maximum(TAU, 0), peak)]
    return 2 * curve[0] / curve[1] * on()


SEED = 2**64 - 12345
CASES = [
    ("square_pulse", {}, lambda: 2 * on()),
    (
        "pulse_train",
        {"n_pulses": 30, "pulse_duration": 0.00213, "frequency": 33},
        lambda: 2 * on() * sum(on(k / 33, k / 33 + 0.00213) for k in range(30)),
    ),
    (
        "ramp",
        {"amplitude": None, "slope": -3, "initial_amplitude": 1},
        lambda: (1 - 3 * TAU) * on(),
    ),
    ("ramp", {"amplitude": None, "final_amplitude": 2}, lambda: 2 * TAU / DURATION * on()),
    ("white_noise", {"random_seed": SEED}, lambda: 2 * held(philox_deviates(SEED, N), RATE)),
    (
        "white_noise",
        {"random_seed": 7, "sample_rate": 3000},
        lambda: 2 * held(philox_deviates(7, N), 3000),
    ),
    (
        "white_noise",
        {"random_seed": 7, "sample_rate": 70_000},
        lambda: 2 * held(philox_deviates(7, 4 * N), 70_000),
    ),
    (
        "chirp",
        {"initial_frequency": 5, "dfdt": 300, "initial_phase": 1},
        lambda: 2 * np.sin(1 + 2 * np.pi * (5 * TAU + 150 * TAU**2)) * on(),
    ),
    (
        "chirp",
        {"initial_frequency": 90, "final_frequency": 20},
        lambda: 2 * np.sin(2 * np.pi * (90 * TAU - 35 * TAU**2 / DURATION)) * on(),
    ),
    (
        "sine_wave",
        {"frequency": 123.4, "initial_phase": "90 deg"},
        lambda: 2 * np.cos(2 * np.pi * 123.4 * TAU) * on(),
    ),
    ("offset", {"duration": None}, lambda: 2 * on(0, 9)),
    (
        "pulse_series",
        {
            "duration": None,
            "amplitude": None,
            "times": [0, 0.1, 0.3],
            "durations": [0.1, 0.05, 0.01],
            "amplitudes": [1, -2, 3],
        },
        lambda: 1.0 * on(0, 0.1) - 2 * on(0.1, 0.15) + 3 * on(0.3, 0.31),
    ),
    (
        "biphasic_pulse",
        {"duration": None, "phase_duration": 0.1, "gap": 0.02, "second_amplitude": -0.5},
        lambda: 2 * on(0, 0.1) - 0.5 * on(0.12, 0.52),
    ),
    (
        "square_wave",
        {"frequency": 7, "duty_cycle": 0.3},
        lambda: on() * (4 * sum(on(k / 7, (k + 0.3) / 7) for k in range(5)) - 2),
    ),
    (
        "triangle_wave",
        {"frequency": 7, "rise_fraction": 0.2},
        lambda: np.interp(TAU * 7 % 1, [0, 0.2, 1], [0, 2, 0]) * on(),
    ),
    (
        "triangle_wave",
        {"frequency": 7, "rise_fraction": 1},
        lambda: on() * sum(2 * (TAU * 7 - k) * on(k / 7, (k + 1) / 7) for k in range(5)),
    ),
    (
        "exponential_chirp",
        {"initial_frequency": 2, "final_frequency": 500},
        lambda: (
            2
            * np.sin(2 * np.pi * 2 * DURATION * (250 ** (TAU / DURATION) - 1) / np.log(250))
            * on()
        ),
    ),
    (
        "exponential_chirp",
        {"initial_frequency": 9, "final_frequency": 9},
        lambda: 2 * np.sin(18 * np.pi * TAU) * on(),
    ),
    ("harmonic_pulse", {"weights": [1, 0.5, 0.3], "phases": [0, 1, -2]}, harmonic),
    ("psp", {"rise_tau": 0.002, "decay_tau": 0.02}, psp),
    (
        "psp",
        {"rise_tau": 0.02, "decay_tau": 0.02},
        lambda: 2 * TAU / 0.02 * np.exp(1 - TAU / 0.02) * on(),
    ),
    (
        "piecewise",
        {"amplitude": None, "times": [0, 0.20001, 0.3, 0.3, 0.5], "values": [0, 2, 1, -1, -1]},
        lambda: np.interp(TAU, [0, 0.20001, 0.3], [0, 2, 1]) * on(0, 0.3) - on(0.3),
    ),
    (
        "piecewise",
        {
            "amplitude": None,
            "duration": None,
            "interpolation": "hold",
            "times": [0.1, 0.2, 0.3],
            "values": [1, 2, 9],
        },
        lambda: 1.0 * on(0.1, 0.2) + 2 * on(0.2, 0.3),
    ),
    (
        "sampled",
        {"amplitude": None, "duration": None, "sample_rate": 10, "values": [1, -1, 2]},
        lambda: held([1, -1, 2], 10, 0.3),
    ),
]


@pytest.mark.parametrize(("kind", "parameters", "formula"), CASES, ids=[case[0] for case in CASES])
def test_a_type_follows_its_formula(kind, parameters, formula, tmp_path):
    given = {"type": kind, "start_time": START, "duration": DURATION, "amplitude": 2, **parameters}
    component = {key: value for key, value in given.items() if value is not None}
    np.testing.assert_allclose(
        render(tmp_path, [component], rate=RATE, duration=1), formula(), rtol=0, atol=2e-9
    )
