"""Draws lines on Matplotlib axes. Whatever can be plotted describes itself as a `Curve`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _core
from .arguments import Quantity, Samples, optional_quantity
from .errors import CheckError, InputError
from .traces import Trace

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Line: TypeAlias = Callable[[float], tuple[Samples, Samples]]
"""Gives the times and the values of a line that ends at the given time."""


@dataclass(frozen=True)
class Curve:
    """One sweep: the sum of its components, each component by name, and its stored samples."""

    name: str
    unit: str
    end: float
    described: Line | None = None
    parts: Sequence[tuple[str, Line]] = ()
    recorded: Callable[[], Trace] | None = None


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


def draw(
    curves: Sequence[Curve],
    ax: Axes | None,
    *,
    components: bool = False,
    recorded: bool = False,
    until: Quantity | None = None,
    **line: Any,
) -> Axes:
    """Draws the curves on one pair of axes. The keywords are those of `nwbstim.plot`."""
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
        if curve.recorded and (recorded or not curve.described):
            under = {"color": "0.7", "linewidth": 3, "zorder": 1}
            samples = _recorded(curve.recorded(), end)
            ax.plot(*samples, drawstyle="steps-post", **under if curve.described else style)
        if curve.described:
            ax.plot(*curve.described(end), **style)
        for name, part in curve.parts if components else ():
            ax.plot(*part(end), "--", linewidth=1, label=_as_text(name))
    _label_axes(ax, units[0] if units else "")
    if components and len(curves) == 1 and curves[0].parts:
        ax.legend()
    return ax
