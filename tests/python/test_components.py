"""Components by keyword, their arithmetic, and their samples."""

import copy
import inspect
import pickle
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import nwbstim
import pytest
import yaml
from nwbstim import Offset, PulseTrain, Ramp, SineWave, SquarePulse, Stimulus, WhiteNoise
from support.tool import ROOT

PULSE = SquarePulse(start_time="100 ms", duration=0.03, amplitude="-50 pA")
RAMP = Ramp(duration=0.2, slope="100 pA/s")
WAVE = SineWave(duration=0.2, amplitude=2, frequency="7 Hz")
T = np.arange(200) / 1000
PULSE_AT_T = np.where((T > 0.0995) & (T < 0.1295), -50e-12, 0)
RAMP_AT_T = 100e-12 * T
WAVE_AT_T = 2 * np.sin(2 * np.pi * 7 * T)


def test_unit_strings_are_the_numbers_in_si():
    assert SquarePulse(start_time=0.1, duration="30ms", amplitude=-5e-11) == PULSE
    assert (PULSE.start_time, PULSE.amplitude, PULSE.unit) == (0.1, -5e-11, "amperes")
    points = nwbstim.Piecewise(times=[0, "2 ms"], values=np.array([1, 2], dtype=np.int16))
    assert points.times.tolist() == [0, 0.002]
    assert SquarePulse(duration=np.float32(0.5), amplitude=np.array(2)).amplitude == 2


def test_each_type_of_the_schema_has_a_documented_class():
    specs = [
        spec
        for file in (ROOT / "schema").glob("*.extensions.yaml")
        for spec in yaml.safe_load(file.read_text())["groups"]
        if spec["neurodata_type_inc"].endswith("StimulusComponent")
    ]
    assert len(specs) == len(nwbstim.types()) > 20
    for spec in specs:
        made = getattr(nwbstim, spec["neurodata_type_def"].removesuffix("StimulusComponent"))
        assert spec["doc"] in " ".join(made.__doc__.split())
        fields = {field["name"] for field in spec.get("attributes", []) + spec.get("datasets", [])}
        assert fields <= set(inspect.signature(made).parameters)


@pytest.mark.parametrize(
    ("keywords", "kind", "words"),
    [
        ({"duration": "30 mV", "amplitude": 1}, ValueError, "30 mV, but must be in seconds"),
        ({"duration": -1, "amplitude": 1}, ValueError, "must be above 0"),
        ({"duration": 1, "amplitude": float("nan")}, ValueError, "finite"),
        ({"duration": 1, "amplitude": "1,500 pA"}, ValueError, "1,500"),
        ({"duration": 1, "amplitude": "5 mV", "unit": "A"}, ValueError, "needs amperes"),
        ({"duration": 1, "amplitude": 5, "unit": "pA"}, ValueError, "numbers are in SI"),
        ({"duration": 1, "amplitude": [1, 2]}, ValueError, "must be a number"),
        ({"duration": 1, "amplitude": 1, "components": RAMP}, ValueError, "holds no components"),
        ({"duration": 1, "amplitud": "1 pA"}, TypeError, 'did you mean "amplitude"'),
        ({"duration": 1}, TypeError, "amplitude is missing"),
        ({"duration": 1, "amplitude": 1j}, TypeError, "must be a number"),
        ({"duration": 1, "amplitude": RAMP}, TypeError, "must be a number"),
        ({"duration": 1, "amplitude": 1, "name": 3}, TypeError, "must be text"),
    ],
)
def test_what_is_wrong_is_an_ordinary_exception(keywords, kind, words):
    with pytest.raises(kind, match=words) as caught:
        SquarePulse(**keywords)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_a_quantity_of_another_library_does_not_lose_its_unit():
    import arbor

    with pytest.raises(TypeError, match="cannot read"):
        SquarePulse(duration=30 * arbor.units.ms, amplitude=1)


@pytest.mark.parametrize(
    ("made", "expected"),
    [
        (PULSE + RAMP, PULSE_AT_T + RAMP_AT_T),
        (sum([PULSE, RAMP, RAMP]), PULSE_AT_T + 2 * RAMP_AT_T),
        (PULSE - RAMP, PULSE_AT_T - RAMP_AT_T),
        (RAMP - "10 pA", RAMP_AT_T - 10e-12),
        (1e-11 - RAMP, 10e-12 - RAMP_AT_T),
        (np.float64(3) * -RAMP / 2, -1.5 * RAMP_AT_T),
        (RAMP * WAVE, RAMP_AT_T * WAVE_AT_T),
        (WAVE * "3 pA", WAVE_AT_T * 3e-12),
        (abs(PULSE + RAMP), abs(PULSE_AT_T + RAMP_AT_T)),
        (PULSE.shift("-50 ms"), np.roll(PULSE_AT_T, -50)),
        (PULSE.concatenate(RAMP, "20 ms"), PULSE_AT_T + 100e-12 * np.maximum(T - 0.15, 0)),
    ],
)
def test_operators_follow_their_formulas(made, expected):
    np.testing.assert_allclose(made.render("1 kHz", "200 ms"), expected, rtol=0, atol=1e-24)
    assert made.unit == "amperes"
    assert pickle.loads(pickle.dumps(made)) == made


def test_amperes_and_volts_do_not_add():
    with pytest.raises(ValueError, match="cannot be added"):
        PULSE + "3 mV"


def test_render_fills_numpy_memory_without_a_copy():
    out = np.full(1_000_000, np.nan)
    tracemalloc.start()
    returned = RAMP.render(1e7, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert returned is out and peak < 100_000
    assert out[-1] == pytest.approx(100e-12 * 0.0999999, rel=1e-12, abs=0)
    assert RAMP.render(1000).flags.owndata
    for wrong in (np.empty(10, np.float32), out[::2], np.empty((2, 2)), [0.0]):
        with pytest.raises(TypeError, match="float64"):
            RAMP.render(1000, out=wrong)


def test_a_slice_is_the_same_as_the_whole_and_noise_follows_its_seed():
    noise = WhiteNoise(duration=1, amplitude=1, random_seed=42)
    whole = noise.render(1000)
    assert whole[:2] == pytest.approx([-0.970189790019769, 0.194018955359912], abs=1e-14)
    assert np.array_equal(noise.render(1000, first_sample=123, n_samples=50), whole[123:173])
    assert noise.replace(random_seed=2**64 - 1).random_seed == 2**64 - 1


def test_sizes_that_cannot_be_are_refused():
    for rate, duration, cause in (
        (0, 1, "rate is 0"),
        (float("nan"), 1, "rate is nan"),
        (1000, -1, "duration must be more than 0 s"),
        (1e9, 1e9, "the limit"),
        ("1 s", 1, "must be in hertz"),
    ):
        with pytest.raises(nwbstim.InputError, match=cause):
            RAMP.render(rate, duration)
    with pytest.raises(ValueError, match="no end"):
        Offset(amplitude=1).render(1000)


def test_values_pulses_and_charge_need_no_samples():
    assert PULSE.at("110 ms") == -50e-12
    assert PULSE.at([[0.1, 0.13]]).tolist() == [[-50e-12, 0]]
    assert PULSE.pulses() == [nwbstim.Pulse(0.1, 0.03, -50e-12)]
    assert RAMP.integral() == pytest.approx(100e-12 * 0.2**2 / 2, rel=1e-12, abs=0)
    points = PULSE.breakpoints("hold")
    assert points.times == pytest.approx([0, 0.1, 0.13])
    assert points.values.tolist() == [0, -50e-12, 0]
    assert points.to_component().same_waveform(PULSE)


def test_other_threads_run_while_it_renders():
    out, rounds = np.empty(100_000), list(range(5000))

    def render_until_stopped():
        while rounds:
            rounds.pop()
            WAVE.render(1e6, out=out)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that this thread runs only if the other lets go of the GIL
    try:
        (worker := threading.Thread(target=render_until_stopped)).start()
        rounds_left, rounds = len(rounds), []
    finally:
        sys.setswitchinterval(interval)
    worker.join()
    assert rounds_left > 0


def test_replace_recomputes_what_was_derived_and_keeps_what_was_given():
    train = PulseTrain(n_pulses=3, frequency=50, pulse_duration="2 ms", amplitude="1 nA")
    assert len(train.replace(n_pulses=8).pulses()) == 8
    assert train.replace(frequency="10 Hz").interpulse_interval == 0.1
    assert train.replace(duration=0.03).replace(n_pulses=8).duration == 0.03
    with pytest.raises(AttributeError, match="never changes"):
        train.amplitude = 2


def test_a_component_comes_back_from_each_of_its_forms():
    samples = nwbstim.Sampled(name="a/b", sample_rate=10, values=[1, 2], description="µ")
    nested = nwbstim.Repeat(count=2, interval=1, components=[RAMP * WAVE, samples])
    assert nwbstim.make_component(**nested.to_dict()) == nested
    assert eval(repr(nested), {**vars(nwbstim), "array": np.array}) == nested
    assert {nested, copy.deepcopy(nested), pickle.loads(pickle.dumps(nested))} == {nested}
    with pytest.raises(ValueError, match="read-only"):
        samples.values[0] = 5


def test_a_stimulus_is_indexed_by_name_and_place():
    stimulus = Stimulus([PULSE.replace(name="test"), RAMP])
    assert [part.name for part in stimulus] == ["ramp", "test"]
    assert isinstance(stimulus["test"], SquarePulse) and stimulus[0].slope == 100e-12
    assert "test" in stimulus and "tset" not in stimulus
    with pytest.raises(KeyError, match="test"):
        stimulus["tset"]


def test_a_waveform_drives_a_visual_parameter_of_its_dimension():
    moving = nwbstim.Grating(duration=2, period="10 mm", x=Ramp(duration=2, slope="5 mm/s"))
    nwbstim.create([nwbstim.VisualProtocol(Stimulus(moving), "screen")], "visual.nwb")
    assert nwbstim.read("visual.nwb").visual[0].time_course("x").at(1) == pytest.approx(0.005)
    with pytest.raises(ValueError, match="must be in meters"):
        moving.replace(components=(), x=RAMP)


def test_a_labs_type_needs_no_python_and_pickles_to_a_process_without_it(lab_namespace):
    lab = nwbstim.load_extension(lab_namespace)
    doublet = lab.Doublet(delay="5 ms", amplitude="1 nA")
    assert isinstance(doublet, nwbstim.Sum) and "Between the onsets" in lab.Doublet.__doc__
    assert [pulse.time for pulse in doublet.pulses()] == [0, 0.005]
    assert nwbstim.make_component("doublet", delay=0.005, amplitude=1e-9) == doublet
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).replace(delay=1).end_time)"
    other = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(doublet), capture_output=True, check=True
    )
    assert float(other.stdout) == 1.001


def test_loading_an_extension_again_takes_in_its_changes(lab_namespace):
    nwbstim.load_extension(lab_namespace)
    source = lab_namespace.with_name("ndx-lab.extensions.yaml")
    source.write_text(source.read_text().replace("1 ms", "2 ms"))
    assert nwbstim.load_extension(lab_namespace).Doublet(delay=1, amplitude=1).end_time == 1.002
