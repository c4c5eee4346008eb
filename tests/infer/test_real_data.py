"""Other people's recordings and waveforms. The expected values are model-labelled, from the samples
or from the source's epoch table."""

import importlib.util
import json
import math

import pytest
from pytest import approx
from support.tool import DATA, TOOL, data_files, needs_data, nwbstim, nwbstim_json

pytestmark = needs_data
PA = 1e-12


def count(components):
    return sum(1 + count(c.get("components", [])) for c in components)


def infer(path, *options, most, verdict="exact", n_series=1):
    series = nwbstim_json("infer", DATA / path, *options)["series"]
    assert len(series) == n_series
    for one in series:
        assert one["fit"]["verdict"] == verdict
        assert count(one["components"]) <= most
        assert "WhiteNoise" in path or all(c["type"] != "sampled" for c in one["components"])
    return series


def of_type(series, kind):
    return [c for c in series["components"] if c["type"] == kind]


def in_samples(series, component, *names):
    return [math.floor(component[name] * series["rate"] + 0.500001) for name in names]


def steps(series):
    """First sample, end and amplitude of each square pulse."""
    spans = [c | {"end": c["start_time"] + c["duration"]} for c in of_type(series, "square_pulse")]
    return [(*in_samples(series, c, "start_time", "end"), c["amplitude"]) for c in spans]


def train(series):
    (c,) = of_type(series, "pulse_train")
    times = in_samples(series, c, "start_time", "pulse_duration", "interpulse_interval")
    return (*times, c["n_pulses"], c["amplitude"])


def holding(series):
    return sum(c["amplitude"] for c in of_type(series, "offset"))


def near(value, relative=1e-9):
    return approx(value, rel=relative, abs=0)


def test_mies_trains():
    series = infer("recordings/mies_2.2.4_vc.nwb", most=2, n_series=4)
    slow = [one for one in series if one["rate"] < 500_000]
    assert [steps(one) for one in slow] == 2 * [[(2333, 4334, 0.01)]]
    trains = 2 * [(-1, 2503, 5000, 10, 0.001)] + 2 * [(6666, 1001, 2000, 10, 0.001)]
    assert sorted(map(train, series)) == trains
    (one,) = infer("recordings/mies_2.2.0_vc.nwb", most=2)
    assert steps(one) == [(1000, 3001, 0.01)]
    assert train(one) == (4000, 4001, 20000, 10, 0.001)


def test_ipfx_ramp_has_its_round_slope():
    (one,) = infer("recordings/ipfx_2.0b_cc_ramp.nwb", most=2)
    (ramp,) = of_type(one, "ramp")
    assert steps(one) == [(19062, 19812, 50e-12)]
    assert in_samples(one, ramp, "start_time", "duration") == [69812, 400_000]
    assert (ramp["slope"], ramp["initial_amplitude"]) == (25e-12, 0)


def test_ipfx_steps():
    series = infer("recordings/ipfx_2.0b_cc_steps.nwb", most=2, n_series=13)
    for one, level in zip(series, range(-20, 101, 10), strict=True):
        assert steps(one) == [(5562, 11562, -20e-12), (11562, 25562, near(level * PA))]


def test_bbp_steps():
    series = infer("recordings/bbp_2.4.0_cc_steps.nwb", most=1, n_series=16)
    expected = [[(312, 4312, approx(k * 200 * PA, rel=1e-12, abs=1e-16))] for k in range(-10, 6)]
    assert sorted(map(steps, series)) == expected
    for one in infer("recordings/bbp_2.2.5_cc_simulated.nwb", most=2, n_series=3):
        assert holding(one) == near(-61.65 * PA, 1e-4)
        assert [step[:2] for step in steps(one)] == [(7000, 27000)]


@pytest.mark.parametrize("clamp", ["cc", "vc"])
def test_five_integers_are_a_ramp(clamp):
    (one,) = infer(f"recordings/pynwb_2.0b_toy_{clamp}.nwb", most=1)
    assert [(c["initial_amplitude"], c["slope"]) for c in of_type(one, "ramp")] == [(1, 10_000)]


def test_axon_files():
    (one,) = infer("waveforms/LSFINEST.atf", most=2)
    assert steps(one) == [(10_000, 10_750, 50e-12), (60_749, 110_749, 100e-12)]
    (one,) = infer("waveforms/chirp_sine_sweep.atf", "--unit", "mV", most=1)
    (chirp,) = of_type(one, "chirp")
    assert (chirp["amplitude"], chirp["initial_frequency"], chirp["initial_phase"]) == (0.02, 0, 0)
    assert chirp["dfdt"] == near(10 / math.pi, 1e-6)


@pytest.mark.parametrize(
    ("name", "kind", "parameters"),
    [
        ("ramp", "ramp", {"duration": 0.5, "slope": 0.055 / 0.49995}),
        ("pulse_train", "pulse_train", {"n_pulses": 10, "amplitude": 0.055}),
        ("triangle_train", "repeat", {"count": 10, "interval": 0.05}),
        ("biphasic_train", "repeat", {"count": 10, "interval": 0.05}),
        ("cosine_train", "sine_wave", {"amplitude": 0.0275, "frequency": 10 / 0.49995}),
    ],
)
def test_pclamp_epochs(name, kind, parameters):
    (one,) = infer(f"waveforms/pclamp_{name}.csv", most=4)
    (epoch,) = of_type(one, kind)
    assert (holding(one), steps(one)[0]) == (-0.01, (312, 1312, -0.01))
    assert in_samples(one, epoch, "start_time") == [5312]
    assert {name: epoch[name] for name in parameters} == near(parameters)


def test_sum_of_sines():
    (one,) = infer("waveforms/beattie_sine_wave.csv", "--unit", "mV", "--time-unit", "ms", most=10)
    sines = [(2 * math.pi * c["frequency"], c["amplitude"]) for c in of_type(one, "sine_wave")]
    assert sorted(sines) == [(near(7), 0.054), (near(37), 0.026), (near(190), 0.01)]
    assert holding(one) == -0.08
    assert (30_001, 65_001, 0.05) in steps(one)


def test_unknown_noise_is_sampled_alone():
    (one,) = infer("waveforms/bbp_SubWhiteNoise.txt", "--unit", "A", "--time-unit", "ms", most=2)
    assert [len(c["values"]) for c in of_type(one, "sampled")] == [50_000]


def test_measured_traces():
    (one,) = infer("waveforms/measured_nested_steps.csv", most=4, verdict="within_noise")
    assert holding(one) == near(-83 * PA, 0.02)
    assert steps(one) == [
        (42, approx(5440, abs=3), near(252 * PA, 0.01)),
        (1042, 1443, near(218 * PA, 0.01)),
    ]
    (one,) = infer("waveforms/measured_ramp.csv", most=2, verdict="within_noise")
    (ramp,) = of_type(one, "ramp")
    assert (holding(one), ramp["slope"]) == (near(-82 * PA, 0.02), near(470 * PA, 0.01))
    assert ramp["start_time"] + ramp["duration"] == approx(2.002, abs=5e-4)
    (one,) = infer("waveforms/measured_short_pulse.csv", most=3, verdict="within_noise")
    assert steps(one) == [(approx(200, abs=4), approx(320, abs=4), near(1100 * PA, 0.05))]


@pytest.mark.parametrize("path", data_files("recordings/*.nwb"))
def test_what_is_inferred_validates(path, tmp_path):
    nwbstim("annotate", path, "--infer", "-o", tmp_path / "described.nwb")
    report = json.dumps(nwbstim_json("validate", tmp_path / "described.nwb"))
    assert '"exact"' in report  # a file without any description validates too


def test_recorded_commands_of_many_labs():
    spec = importlib.util.spec_from_file_location("score", DATA / "monitors/score.py")
    score = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(score)
    results = {
        name: result for name, (result, _) in score.score_all(str(TOOL), DATA / "monitors").items()
    }
    wrong = {name: result for name, result in results.items() if result != "right"}
    assert len(results) >= 136
    assert len(wrong) <= 0.05 * len(results), wrong
    assert "failed" not in wrong.values(), wrong


LANTYER = "recordings/measured/lantyer_vc_steps.nwb"


def test_smoothed_voltage_steps(tmp_path):
    nwbstim("annotate", DATA / LANTYER, "--infer", "-o", tmp_path / "out.nwb")
    report = nwbstim_json("validate", tmp_path / "out.nwb")
    assert "within_noise" in json.dumps(report) and "mismatch" not in json.dumps(report)
    series = nwbstim_json("show", tmp_path / "out.nwb")["series"]
    assert [[c["type"] for c in one["components"]] for one in series] == 14 * [
        ["offset", "square_pulse"]
    ]
    assert [holding(one) for one in series] == 14 * [near(-0.07, 0.01)]
    expected = [
        [(approx(2250, abs=3), approx(14750, abs=3), near(0.01 * k, 0.01))] for k in range(1, 15)
    ]
    assert sorted(map(steps, series), key=lambda found: found[0][2]) == expected


def annotate_steps(folder, *options, onset=45, duration=250, increment=10, status=0):
    """The rig played steps that grow by 10 mV, on samples 2250 to 14749."""
    (folder / "steps.yaml").write_text(f"""
clamp: voltage
sweeps: 14
components:
  - {{type: offset, amplitude: -70 mV}}
  - type: square_pulse
    start_time: {onset} ms
    duration: {duration} ms
    amplitude: {{first: {increment} mV, step: {increment} mV}}
""")
    files = [DATA / LANTYER, "--protocol", folder / "steps.yaml", "-o", folder / "out.nwb"]
    return nwbstim("annotate", *files, *options, status=status)


@pytest.mark.parametrize(("onset", "increment", "status"), [(45, 10, 0), (55, 10, 1), (45, 11, 1)])
def test_nominal_protocol_of_a_recorded_command(onset, increment, status, tmp_path):
    done = annotate_steps(tmp_path, onset=onset, increment=increment, status=status)
    assert ("as measured: gain" in done.stdout) == (status == 0)


def test_the_gain_is_the_measured_one_also_beyond_what_a_rig_may_be_off_by(tmp_path):
    annotate_steps(tmp_path, increment=10.4)
    series = nwbstim_json("show", tmp_path / "out.nwb")["series"]
    assert [one["fit"]["gain"] for one in series] == approx([10 / 10.4] * 14, abs=0.005)


@pytest.mark.parametrize(
    ("onset", "duration", "wrong_from"),
    [(45, 240, 14250), (45, 260, 14750), (35, 260, 1750), (55, 240, 2250)],
)
def test_a_mismatch_is_placed_at_the_edge_that_is_wrong(onset, duration, wrong_from, tmp_path):
    """The notes and the samples differ for 10 ms, which is 500 samples."""
    annotate_steps(tmp_path, "--force", onset=onset, duration=duration)
    for one in nwbstim_json("show", tmp_path / "out.nwb")["series"]:
        assert wrong_from - 10 <= one["fit"]["departure"]["first_sample"] < wrong_from + 500
