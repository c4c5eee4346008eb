"""Stimuli on Matplotlib axes, to compose figures with."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

from .arguments import Quantity
from .curves import Curve, draw
from .protocol import Protocol, Sweep
from .stored_series import Series, curve_of_series
from .waveform import Waveform, curve_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Drawable: TypeAlias = Waveform | Series | Sweep | Protocol


def _curves(given: Drawable | Iterable[Drawable]) -> Iterator[Curve]:
    if isinstance(given, Waveform):
        yield curve_of(given)
    elif isinstance(given, Sweep):
        curve = curve_of(given.stimulus, given.rate)
        yield replace(curve, name=given.series, end=given.duration or curve.end)
    elif isinstance(given, Series):
        yield curve_of_series(given)
    elif isinstance(given, Iterable | Protocol) and not isinstance(given, str):
        for item in given.sweeps if isinstance(given, Protocol) else given:
            yield from _curves(item)
    else:
        raise TypeError(f"{given!r} cannot be drawn; for a file, give nwbstim.read(path)")


def plot(
    what: Drawable | Iterable[Drawable],
    ax: Axes | None = None,
    *,
    components: bool = False,
    recorded: bool = False,
    until: Quantity | None = None,
    **line: Any,
) -> Axes:
    """Draws components, stimuli, series or sweeps on `ax`, or a new figure, and returns the axes.

    With `components`, each is drawn beside their sum. With `recorded`, a series' stored samples are
    drawn under the sum, as they always are for a series without components. The lines end at
    `until`, in seconds, or else with their sweep. Other keywords go to Matplotlib's `Axes.plot`.
    The lines' data are in SI, and the ticks carry the unit.

    It raises `InputError` if the waveforms differ in unit, and `CheckError` if there is none or a
    series could not be read.
    """
    return draw(
        list(_curves(what)), ax, components=components, recorded=recorded, until=until, **line
    )
