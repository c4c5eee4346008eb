"""Replays a stimulus in a model cell. Both simulators count in ms, nA and mV.

Each helper takes a component, a stimulus, a `Sweep` or an annotated `Series`. The last two end
with their duration, as the experiment did. `tolerance` and `until` are those of `breakpoints`.
"""

from __future__ import annotations

import importlib
from typing import Any, TypeAlias

import numpy as np

from . import _core
from .arguments import Quantity, Samples
from .errors import CheckError, InputError
from .protocol import Sweep
from .stored_series import Series
from .waveform import Breakpoints, Waveform, require_waveform

__all__ = ["arbor_envelope", "arbor_iclamp", "neuron_points", "neuron_vectors"]

Replayable: TypeAlias = Waveform | Sweep | Series

_PER_SI = {"amperes": 1e9, "volts": 1e3}  # nA, mV


def _points(given: Replayable, tolerance: Quantity | None, until: Quantity | None) -> Breakpoints:
    if isinstance(given, Series | Sweep):
        stimulus = given.require_stimulus() if isinstance(given, Series) else given.stimulus
        until = (given.duration or None) if until is None else until
        given = _core.for_series(stimulus, stimulus.unit, given.rate) if given.rate else stimulus
    return require_waveform(given, "stimulus").breakpoints(tolerance=tolerance, until=until)


def _from_time_zero(points: Breakpoints) -> tuple[Samples, Samples]:
    """A simulation starts at 0, and a stimulus may be under way by then."""
    times, values = points.times, points.values
    first = int(np.searchsorted(times, 0, side="right"))
    if first == 0:
        start = 0.0
    else:
        start = float(np.interp(0, times[first - 1 : first + 1], values[first - 1 : first + 1]))
    return np.r_[0, times[first:]], np.r_[start, values[first:]]


def arbor_envelope(
    stimulus: Replayable, *, tolerance: Quantity | None = None, until: Quantity | None = None
) -> list[tuple[float, float]]:
    """Returns a current as (ms, nA) points that are joined by lines. It needs no Arbor.

    The points start at time 0, and bare amplitudes are taken as amperes. It raises `CheckError` if
    the stimulus is no current, or a series has no components.
    """
    points = _points(stimulus, tolerance, until)
    if points.unit not in ("amperes", ""):
        raise CheckError(f"the stimulus is in {points.unit}, but a current clamp needs amperes")
    times, values = _from_time_zero(points)
    return list(zip((times * 1e3).tolist(), (values * _PER_SI["amperes"]).tolist(), strict=True))


def arbor_iclamp(
    stimulus: Replayable, *, tolerance: Quantity | None = None, until: Quantity | None = None
) -> Any:
    """Returns Arbor's current clamp, for `decor.place`. It raises as `arbor_envelope` does."""
    arbor = importlib.import_module("arbor")
    ms, nA = arbor.units.ms, arbor.units.nA
    envelope = arbor_envelope(stimulus, tolerance=tolerance, until=until)
    return arbor.i_clamp([(time * ms, current * nA) for time, current in envelope])


def neuron_points(
    stimulus: Replayable, *, tolerance: Quantity | None = None, until: Quantity | None = None
) -> tuple[Samples, Samples]:
    """Returns times in ms, and values in nA or mV, for continuous play. It needs no NEURON.

    It raises `InputError` if the stimulus has no unit. It raises `CheckError` if that is neither
    amperes nor volts, or a series has no components.
    """
    points = _points(stimulus, tolerance, until)
    if not points.unit:
        raise InputError('the stimulus has no unit; give Stimulus(…, unit="A") or unit="V"')
    if points.unit not in _PER_SI:
        raise CheckError(f"the stimulus is in {points.unit}, but a clamp needs amperes or volts")
    times, values = _from_time_zero(points)
    # Past the end, NEURON continues the line through the last two points.
    return np.r_[times, times[-1] + 1] * 1e3, np.r_[values, values[-1]] * _PER_SI[points.unit]


def neuron_vectors(
    stimulus: Replayable, *, tolerance: Quantity | None = None, until: Quantity | None = None
) -> tuple[Any, Any]:
    """Returns the times and the values of `neuron_points`, each as a NEURON `Vector`.

    Play them with ``values.play(clamp._ref_amp, times, True)``. Keep both for as long as the
    simulation runs, or NEURON stops playing them.
    """
    vector = importlib.import_module("neuron").h.Vector
    times, values = neuron_points(stimulus, tolerance=tolerance, until=until)
    return vector(times), vector(values)
