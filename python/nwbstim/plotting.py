"""Stimuli on Matplotlib axes, to compose figures with."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from . import _core
from .arguments import Quantity, Samples, optional_quantity
from .errors import CheckError, InputError
from .protocol import Protocol, Sweep
from .records import Trace
from .series import Series
from .stimulus import Stimulus
from .waveform import Waveform

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Drawable: TypeAlias = Waveform | Series | Sweep | Protocol


@dataclass(frozen=True)
class _Curve:
    """One sweep. `rate` is for noise that has none of its own."""

    name: str
    unit: str
    stimulus: Stimulus | None
    end: float
    rate: float = 0
    series: Series | None = None


def _natural_end(stimulus: Stimulus) -> float:
    """A little after the last thing that happens."""
    times = [t for one in stimulus for t in (one.begin_time, one.end_time) if math.isfinite(t)]
    return 1.05 * max(times, default=0) or 1


def _curves(given: Drawable | Iterable[Drawable]) -> Iterator[_Curve]:
    if isinstance(given, Waveform):
        given = Sweep(given)
    if isinstance(given, Sweep):
        end = given.duration or _natural_end(given.stimulus)
        yield _Curve(given.series, given.stimulus.unit, given.stimulus, end, given.rate)
    elif isinstance(given, Series):
        if given.error:
            raise CheckError(given.error)
        yield _Curve(given.name, given.unit, given.stimulus, given.duration, given.rate, given)
    elif isinstance(given, Iterable | Protocol) and not isinstance(given, str):
        for item in given.sweeps if isinstance(given, Protocol) else given:
            yield from _curves(item)
    else:
        raise TypeError(f"{given!r} cannot be drawn; for a file, give nwbstim.read(path)")


def _points(waveform: Waveform, curve: _Curve, end: float) -> tuple[Samples, Samples]:
    """Breakpoints, so that edges are upright and a long stimulus stays a short line."""
    if curve.rate:
        waveform = _core.for_series(waveform, waveform.unit, curve.rate)
    points = waveform.breakpoints(until=end)
    if not len(points):
        return np.array([0, end]), np.zeros(2)
    times, values = points.times, points.values
    return np.r_[times[0], times, max(end, times[-1])], np.r_[0, values, values[-1]]


def _recorded(trace: Trace, end: float) -> tuple[Samples, Samples]:
    shown = trace.times <= end
    return trace.times[shown], trace.values[shown]


def _as_text(label: str) -> str:
    """Matplotlib reads dollar signs as mathematics, and hides a label after an underscore."""
    return (" " if label.startswith("_") else "") + label.replace("$", r"\$")


def _label_axes(ax: Axes, unit: str) -> None:
    from matplotlib.ticker import FuncFormatter

    def tick(value: float, _place: int | None) -> str:
        low, high = ax.get_ylim()
        # The tick for zero may be off by rounding, which a prefix would blow up.
        value = 0 if abs(value) < 1e-9 * abs(high - low) else value
        return _as_text(_core.format_quantity(value, unit))

    ax.set_xlabel("time (s)")
    if unit not in ("", "none"):
        ax.yaxis.set_major_formatter(FuncFormatter(tick))


def plot(
    what: Drawable | Iterable[Drawable],
    ax: Axes | None = None,
    *,
    components: bool = False,
    recorded: bool = False,
    until: Quantity | None = None,
    **line: Any,
) -> Axes:
    """Draws components, stimuli, series or sweeps on `ax`, or on a new figure, and returns it.

    With `components`, each is drawn beside their sum; with `recorded`, a series' stored samples
    are drawn under it, as they are for one without components. Other keywords go to `Axes.plot`.
    The lines' data are in SI, and the ticks carry the unit.
    """
    curves = list(_curves(what))
    if not curves:
        raise CheckError("there is no waveform to draw; of a visual protocol, draw a time_course")
    units = sorted({curve.unit for curve in curves} - {""})
    if len(units) > 1:
        raise InputError(f"one pair of axes cannot show {' and '.join(units)}; draw them apart")
    limit = optional_quantity(until, "seconds", "until")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    for curve in curves:
        end = curve.end if limit is None else limit
        style = {"label": _as_text(curve.name) or None, **line}
        if curve.series and (recorded or curve.stimulus is None):
            under = {"color": "0.7", "linewidth": 3, "zorder": 1}
            samples = _recorded(curve.series.recorded(), end)
            ax.plot(*samples, drawstyle="steps-post", **style if curve.stimulus is None else under)
        if curve.stimulus is not None:
            ax.plot(*_points(curve.stimulus, curve, end), **style)
            for part in curve.stimulus if components else ():
                ax.plot(*_points(part, curve, end), "--", linewidth=1, label=_as_text(part.name))
    _label_axes(ax, units[0] if units else "")
    if components and len(curves) == 1 and curves[0].stimulus:
        ax.legend()
    return ax
