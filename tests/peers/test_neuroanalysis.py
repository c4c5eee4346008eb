"""Every class of neuroanalysis.stimuli has a counterpart."""

import numpy as np
import pytest
from support.files import render
from support.peers import import_peer

pytestmark = pytest.mark.filterwarnings("ignore")
RATE = 10_000
theirs = import_peer("neuroanalysis.stimuli")
TIMES = {"start_time": 0.1, "duration": 0.5}
PULSE = {"type": "square_pulse", **TIMES, "amplitude": 2}


def their_samples(stimulus):
    return stimulus.eval(n_pts=RATE, sample_rate=RATE, t0=0).data


CASES = [
    (theirs.SquarePulse(0.1, 0.5, 2), PULSE),
    (theirs.Offset(2, 0.1), {"type": "offset", "start_time": 0.1, "amplitude": 2}),
    (
        theirs.SquarePulseTrain(0.1, 8, 0.002, 3, 0.02),
        {
            "type": "pulse_train",
            "start_time": 0.1,
            "n_pulses": 8,
            "pulse_duration": 0.002,
            "amplitude": 3,
            "interpulse_interval": 0.02,
        },
    ),
    (
        theirs.SquarePulseSeries(0.1, [0, 0.3], [0.01, 0.2], [1, -2]),
        {
            "type": "pulse_series",
            "start_time": 0.1,
            "times": [0, 0.3],
            "durations": [0.01, 0.2],
            "amplitudes": [1, -2],
        },
    ),
    # Their slope is applied per sample.
    (
        theirs.Ramp(0.1, 0.5, 4 / RATE, offset=1),
        {"type": "ramp", **TIMES, "slope": 4, "initial_amplitude": 1},
    ),
    (
        theirs.Sine(0.1, 0.5, 40, 3, phase=1),
        {"type": "sine_wave", **TIMES, "frequency": 40, "amplitude": 3, "initial_phase": 1},
    ),
    (
        theirs.Chirp(0.1, 0.5, 2, 200, 3, phase=1, offset=2),
        {
            "type": "sum",
            "components": [
                PULSE,
                {
                    "type": "exponential_chirp",
                    **TIMES,
                    "initial_frequency": 2,
                    "final_frequency": 200,
                    "amplitude": 3,
                    "initial_phase": 1,
                },
            ],
        },
    ),
    (
        theirs.Stimulus(start_time=0.2, items=[theirs.SquarePulse(0.1, 0.5, 2)]),
        {"type": "sum", "start_time": 0.2, "components": [PULSE]},
    ),
]


@pytest.mark.parametrize(
    ("stimulus", "ours"), CASES, ids=[type(case[0]).__name__ for case in CASES]
)
def test_the_same_samples(stimulus, ours, tmp_path):
    # They can leave the last sample of a sweep at zero.
    np.testing.assert_allclose(
        render(tmp_path, [ours], rate=RATE, duration=1)[:-1],
        their_samples(stimulus)[:-1],
        atol=1e-9,
    )


def test_a_psp_has_the_same_onset_and_peak(tmp_path):
    psp = {"type": "psp", "start_time": 0.1, "amplitude": 2, "rise_tau": 0.002, "decay_tau": 0.02}
    ours = render(tmp_path, [psp], rate=RATE, duration=1)
    time_to_peak = np.argmax(ours) / RATE - 0.1
    peer = their_samples(theirs.Psp(0.1, time_to_peak, 0.02, 2))
    assert np.argmax(peer) == np.argmax(ours) and np.argmax(peer > 0) == np.argmax(ours > 0)
    assert peer.max() == pytest.approx(ours.max(), rel=1e-3)


def test_no_class_is_left_out():
    classes = {
        c.__name__
        for c in vars(theirs).values()
        if isinstance(c, type) and issubclass(c, theirs.Stimulus)
    }
    # LazyLoadStimulus is a way to load the others, and has no waveform of its own.
    assert classes == {type(case[0]).__name__ for case in CASES} | {"Psp", "LazyLoadStimulus"}
