"""Every generator and operation of NRV's stimulus class, which works in ms and kHz."""

import sys
import types
from unittest import mock

import numpy as np
import nwbstim as ns
import pytest
from matplotlib.figure import Figure
from support.peers import PEERS, require_peers

require_peers()
MS = 1e-3
# Between NRV's points, so that no comparison falls on an edge.
TIMES = (np.arange(2000) + 0.5) / 100


def load_their_class():
    """Loads the one module, with stand-ins for the rest of NRV, which needs NEURON and FEniCS."""
    backend = types.SimpleNamespace(
        NRV_class=object, np_trapz=None, pass_info=print, rise_warning=print, rise_error=print
    )
    stand_ins = {
        f"nrv.backend.{name}": backend
        for name in ("_log_interface", "_NRV_Class", "_extlib_interface")
    }
    module = {"__package__": "nrv.utils", "__name__": "nrv.utils._stimulus"}
    with mock.patch.dict(sys.modules, stand_ins), mock.patch("faulthandler.enable"):
        exec((PEERS / "nrv/utils/_stimulus.py").read_text(), module)
    return module["stimulus"]


Theirs = load_their_class()


def made(generator, *arguments, **keys):
    stimulus = Theirs()
    getattr(stimulus, generator)(*arguments, **keys)
    return stimulus


def check_same(theirs, ours):
    held = theirs.s[np.searchsorted(theirs.t, TIMES, side="right") - 1]
    np.testing.assert_allclose(ours.at(TIMES * MS), held, atol=1e-12)


def check_same_at_their_points(theirs, ours, points, tolerance=1e-9):
    np.testing.assert_allclose(ours.at(theirs.t[points] * MS), theirs.s[points], atol=tolerance)


def pulse(start, value, duration):
    return made("pulse", start, value, duration), ns.SquarePulse(
        start_time=start * MS, duration=duration * MS, amplitude=value
    )


def test_constant_and_pulse():
    check_same(made("constant", 3, start=2), ns.Offset(start_time=2 * MS, amplitude=3))
    check_same(*pulse(1, -2, 4))


@pytest.mark.parametrize(("anod_first", "first", "second"), [(False, -8, 2), (True, 2, -8)])
def test_biphasic_pulse(anod_first, first, second):
    ours = ns.BiphasicPulse(
        start_time=MS, phase_duration=2 * MS, gap=0.5 * MS, amplitude=first, second_amplitude=second
    )
    check_same(made("biphasic_pulse", 1, 8, 2, 2, 0.5, anod_first=anod_first), ours)


def test_sinus():
    sine = ns.SineWave(
        start_time=2 * MS, duration=10 * MS, amplitude=3, frequency=500, initial_phase=1
    )
    check_same_at_their_points(
        made("sinus", 2, 10, 3, 0.5, offset=1, phase=1), sine + pulse(2, 1, 10)[1], slice(-1)
    )


def test_harmonic_pulse():
    ours = ns.HarmonicPulse(
        start_time=MS, duration=2 * MS, amplitude=5, weights=[1, 0.4, 0.2], phases=[0, 1, 2]
    )
    check_same_at_their_points(
        made("harmonic_pulse", 1, 2, 5, [1, 0.4, 0.2], [0, 1, 2], dt=1e-4), ours, slice(None), 1e-6
    )


@pytest.mark.parametrize(("anod_first", "first"), [(False, -3), (True, 3)])
def test_square(anod_first, first):
    # They make 2 * int(duration / frequency) - 1 points: here 10 half cycles in 12 ms.
    theirs = made("square", 1, 12, 2, 3, 0, anod_first=anod_first)
    ours = ns.SquareWave(start_time=MS, duration=12 * MS, frequency=5 / (12 * MS), amplitude=first)
    check_same(theirs, ours + ns.Offset(start_time=13 * MS, amplitude=first))


def test_ramps():
    rise = ns.Ramp(start_time=2 * MS, duration=4 * MS, slope=0.5 / MS) + ns.Offset(
        start_time=6 * MS, amplitude=2
    )
    check_same_at_their_points(made("ramp", 0.5, 2, 10, 0.125, bounds=(0, 2)), rise, slice(1, None))
    fall = ns.Piecewise(times=np.array([0, 2, 6, 10]) * MS, values=[3, 3, -1, -1])
    check_same_at_their_points(made("ramp_lim", 2, 6, 3, -1, 10, 0.125), fall, slice(1, None))


@pytest.mark.parametrize(
    "operation",
    [
        lambda a, b: a + b,
        lambda a, b: a - b,
        lambda a, b: a * b,
        lambda a, b: abs(a + b),
        lambda a, b: -a,
        lambda a, b: (a + 2) * 3 - 1,
        lambda a, b: 1 - 2 * (3 + b),
    ],
)
def test_arithmetic(operation):
    (their_a, our_a), (their_b, our_b) = pulse(1, -2, 6), pulse(4, 0.5, 8)
    check_same(operation(their_a, their_b), operation(our_a, our_b))


def test_equality_ignores_redundant_points():
    whole, halves, other = pulse(1, 2, 4), (pulse(1, 2, 2), pulse(3, 2, 2)), pulse(1, 2, 5)
    joined = [first + second for first, second in zip(*halves, strict=True)]
    for (theirs, ours), equal in ((joined, True), (other, False)):
        assert (theirs == whole[0]) == ours.same_waveform(whole[1]) == equal


def test_concatenate_append_len_and_plot():
    theirs, ours = pulse(1, 2, 4)
    next_theirs, next_ours = pulse(1, -1, 2)
    theirs.concatenate(next_theirs.s[1:], next_theirs.t[1:], t_shift=3)
    ours = ours.concatenate(next_ours, 3 * MS)
    points = ns.breakpoints(ours, interpolation="hold")
    for time, value in ((15, 7), (18, 0)):
        theirs.append(value, time)
        points = points.appended(time * MS, value)
    assert len(points) == len(theirs)
    np.testing.assert_allclose([points.times, points.values], [theirs.t * MS, theirs.s])
    check_same(theirs, points.to_component())
    their_axes, our_axes = Figure().subplots(2)
    theirs.plot(their_axes)
    ns.plot(points.to_component(), ax=our_axes)
    assert tuple(our_axes.dataLim.intervaly) == tuple(their_axes.dataLim.intervaly)
