"""What a component and a stimulus can both do, and the points and pulses that they give."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core, arguments
from .arguments import Quantity, Samples, optional_quantity, quantity
from .curves import Curve, draw
from .errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    # The methods of a base class return its two subclasses. Only the annotations need them.
    from .component import Component
    from .stimulus import Stimulus

Interpolation: TypeAlias = Literal["linear", "hold"]


def check_interpolation(interpolation: str) -> None:
    """Raises `InputError` unless it is "linear" or "hold"."""
    if interpolation not in ("linear", "hold"):
        raise InputError(f'interpolation is {interpolation!r}, but must be "linear" or "hold"')


@dataclass(frozen=True, eq=False)
class Breakpoints:
    """A waveform as points. It is zero before the first point, and keeps the last value.

    `times` are in seconds, and a repeated time is a step. `values` are in the SI unit `unit`.
    Between two points, "linear" draws a line and "hold" keeps the first value.
    """

    times: Samples
    values: Samples
    interpolation: Interpolation = "linear"
    unit: str = ""

    def __len__(self) -> int:
        return len(self.times)

    def appended(self, time: Quantity, value: float) -> Breakpoints:
        """Returns these points and one more, whose value is in SI.

        The order of the times is not checked until `to_component`.
        """
        times = np.append(self.times, quantity(time, "seconds", "time"))
        return replace(self, times=times, values=np.append(self.values, value))

    def to_component(self, name: str = "", end: Quantity | None = None) -> Component:
        """Returns the points as a `Piecewise` that lasts until `end`, by default the last point.

        It raises `InputError` if there are no points, or they are not finite and in order. It also
        does so if they end with a step to a value other than 0 and `end` is not given, because that
        value would be lost.
        """
        check_interpolation(self.interpolation)
        points = list(zip(map(float, self.times), map(float, self.values), strict=True))
        until = optional_quantity(end, "seconds", "end")
        return _core.piecewise(
            points, self.interpolation, self.unit, arguments.text(name, "name"), until
        )


@dataclass(frozen=True)
class Pulse:
    """One pulse, in SI. `time` is its onset in seconds from the first sample of the series."""

    time: float
    duration: float
    amplitude: float


def _amplitude(value: Quantity) -> tuple[float, str]:
    if isinstance(value, str):
        return _core.parse_quantity(value)
    return arguments.number(value, "the operand"), ""


def require_waveform(value: object, name: str) -> Waveform:
    if not isinstance(value, Waveform):
        raise TypeError(f"{name} is {value!r}, but must be a component or a stimulus")
    return value


class Waveform:
    """A value at each time: the base of `Component` and `Stimulus`. It never changes.

    ``+``, ``-`` and ``*`` take another waveform or a quantity, and ``/`` a number. These, ``-x``
    and ``abs(x)`` give a `Stimulus` that is made of components, so it can be stored. Adding
    different units, or multiplying two factors that both have a unit, raises `ComponentError`.

    The methods that compute values raise `CheckError` for a component that has no known waveform,
    such as a visual one. Except in `render`, the values of a noise need its sample rate, which
    `for_series` can give it. Without one they raise `InputError`.
    """

    __array_ufunc__ = None  # so that a NumPy number on the left leaves the operation to us
    _handle: Any

    def __setattr__(self, name: str, value: object) -> None:
        if name != "_handle":
            raise AttributeError(f"a {type(self).__name__} never changes; make a new one")
        super().__setattr__(name, value)

    @property
    def unit(self) -> str:
        """The SI unit of its values, such as "amperes". It is empty if no amplitude stated one."""
        return _core.unit_of(self)

    @property
    def begin_time(self) -> float:
        """The time in seconds before which it is zero."""
        return _core.extent(self)[0]

    @property
    def end_time(self) -> float:
        """The time in seconds from which it is zero. It may be infinite."""
        return _core.extent(self)[1]

    def _finite_end(self, needed: str) -> float:
        if not math.isfinite(self.end_time):
            raise InputError(f"the stimulus has no end, so give {needed}")
        return self.end_time

    def render(
        self,
        rate: Quantity,
        duration: Quantity | None = None,
        *,
        n_samples: int | None = None,
        first_sample: int = 0,
        out: Samples | None = None,
    ) -> Samples:
        """Returns samples in SI, from `first_sample` on. Sample i is at ``i / rate`` seconds.

        One of `duration`, `n_samples` and `out` says how many there are. Without any, they run
        until `end_time`. They are computed straight into the array, which is `out` if that is
        given. Noise without a sample rate takes `rate`.

        It raises `InputError` if the rate is not above 0, or if no length is given and the waveform
        has no end. It raises `TypeError` for more than one length, or if `out` is not a writable,
        contiguous float64 array.
        """
        rate = arguments.sample_rate(rate)
        first_sample = arguments.whole_number(first_sample, "first_sample", least=-(2**63))
        if sum(size is not None for size in (duration, n_samples, out)) > 1:
            raise TypeError("give only one of duration, n_samples and out")
        if out is None:
            if duration is not None:
                seconds = quantity(duration, "seconds", "duration")
                if not seconds > 0:
                    raise InputError(f"duration must be more than 0 s, not {seconds:g} s")
                n_samples = _core.count_samples(rate, seconds)
            elif n_samples is None:
                end = self._finite_end("a duration")
                n_samples = max(0, _core.count_samples(rate, end) - first_sample) if end > 0 else 0
            out = np.empty(arguments.whole_number(n_samples, "n_samples"))
        elif not (getattr(out, "ndim", 0) == 1 and out.dtype == np.float64 and out.flags.carray):
            raise TypeError("out must be a writable, contiguous float64 array of one dimension")
        _core.render(self, rate, first_sample, out)
        return out

    @overload
    def at(self, time: Quantity) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def at(self, time: ArrayLike) -> Samples: ...
    def at(self, time: Quantity | ArrayLike) -> float | Samples:
        """Returns the value in SI at an instant, or at each of an array of times in seconds."""
        if isinstance(time, str):
            time = quantity(time, "seconds", "time")
        times = arguments.real_array(time, "time")
        values = np.empty(times.size)
        _core.render_at(self, arguments.vector(times.ravel(), "time"), values)
        return values.reshape(times.shape) if times.ndim else float(values[0])

    def breakpoints(
        self,
        interpolation: Interpolation = "linear",
        *,
        tolerance: Quantity | None = None,
        until: Quantity | None = None,
    ) -> Breakpoints:
        """Returns the (time, value) points that a simulator takes, up to `until`.

        Steps are exact, and so are ramps with linear interpolation. Curves are followed to within
        `tolerance`, which is in the waveform's unit and by default a thousandth of its largest
        value. It raises `InputError` if the tolerance is not above 0, and `CheckError` if there
        would be too many points.
        """
        check_interpolation(interpolation)
        if isinstance(tolerance, str) and not self.unit:
            tolerance = _amplitude(tolerance)[0]
        return _core.breakpoints(
            self,
            interpolation,
            optional_quantity(tolerance, self.unit, "tolerance"),
            optional_quantity(until, "seconds", "until"),
        )

    def pulses(self) -> list[Pulse]:
        """Returns each pulse of its square pulses, trains, pulse series and biphasic pulses.

        They are in order of time. A biphasic pulse counts as two, and each event of a Poisson train
        counts as a pulse too.
        """
        return _core.pulses(self)

    def integral(self, start: Quantity | None = None, end: Quantity | None = None) -> float:
        """Returns the integral over time, by default all of it.

        It is in the waveform's unit times seconds, so for a current it is the charge in coulombs.
        It raises `InputError` if the waveform has no end and `end` is not given.
        """
        return _core.integral(
            self,
            self.begin_time if start is None else quantity(start, "seconds", "start"),
            self._finite_end("an end") if end is None else quantity(end, "seconds", "end"),
        )

    def shift(self, delay: Quantity) -> Stimulus:
        """Returns the same waveform `delay` seconds later, or earlier if that is negative."""
        return _core.shift(self, quantity(delay, "seconds", "delay"))

    def concatenate(self, other: Waveform, gap: Quantity = 0) -> Stimulus:
        """Returns this waveform, and then `other` with its time 0 at `gap` after `end_time`.

        It raises `InputError` if this waveform has no end, as when it holds an `Offset`.
        """
        gap = quantity(gap, "seconds", "gap")
        return _core.concatenate(self, require_waveform(other, "other"), gap)

    def for_series(self, unit: str, rate: Quantity | None = None) -> Stimulus:
        """Returns it as a series of this unit and rate stores it.

        Bare amplitudes take `unit`, and noise without a sample rate takes `rate`. It raises
        `CheckError` if the waveform has another unit, or needs a rate and none is given.
        """
        rate = 0 if rate is None else arguments.sample_rate(rate)
        return _core.for_series(self, arguments.si_unit(unit), rate)

    def same_waveform(self, other: Waveform, tolerance: float = 1e-9) -> bool:
        """Tells whether both have the same value at all times.

        They may differ by `tolerance` times the largest value. ``==`` compares the descriptions
        instead.
        """
        return _core.same_waveform(self, require_waveform(other, "other"), tolerance)

    def plot(self, ax: Axes | None = None, **options: Any) -> Axes:
        """Draws it with Matplotlib, and returns the axes. See `nwbstim.plot` for the options."""
        return draw([curve_of(self)], ax, **options)

    def __add__(self, other: Waveform | Quantity) -> Stimulus:
        if isinstance(other, Waveform):
            return _core.add(self, other)
        level, unit = _amplitude(other)
        if level == 0 and not unit:  # as `sum` begins; an offset of 0 would take away the end
            return _core.shift(self, 0)
        return _core.add_level(self, level, unit)

    def __mul__(self, other: Waveform | Quantity) -> Stimulus:
        if isinstance(other, Waveform):
            return _core.multiply(self, other)
        return _core.scale(self, *_amplitude(other))

    def __sub__(self, other: Waveform | Quantity) -> Stimulus:
        if isinstance(other, Waveform):
            return self + -other
        level, unit = _amplitude(other)
        return _core.add_level(self, -level, unit) if unit else self + -level

    def __radd__(self, other: Quantity) -> Stimulus:
        return self + other

    def __rmul__(self, other: Quantity) -> Stimulus:
        return self * other

    def __rsub__(self, other: Quantity) -> Stimulus:
        return -self + other

    def __truediv__(self, divisor: float) -> Stimulus:
        return self * (1 / divisor)

    def __neg__(self) -> Stimulus:
        return self * -1

    def __abs__(self) -> Stimulus:
        return _core.absolute(self)


def _line(waveform: Waveform, rate: float, end: float) -> tuple[Samples, Samples]:
    """Breakpoints, so that edges are upright and a long stimulus stays a short line."""
    if rate:
        waveform = _core.for_series(waveform, waveform.unit, rate)
    points = waveform.breakpoints(until=end)
    if not len(points):
        return np.array([0, end]), np.zeros(2)
    times, values = points.times, points.values
    times, values = np.r_[times[0], times, max(end, times[-1])], np.r_[0, values, values[-1]]
    # Nothing is known before the sweep, so the line does not begin with a jump from zero.
    first = np.count_nonzero(times == 0) - 1 if times[0] == 0 else 0
    return times[first:], values[first:]


def curve_of(waveform: Waveform, rate: float = 0) -> Curve:
    """What to draw, until a little after its last edge. `rate` is for noise that has none."""
    parts = _core.components_of(waveform)
    times = [t for one in parts for t in (one.begin_time, one.end_time) if math.isfinite(t)]
    return Curve(
        name="",
        unit=waveform.unit,
        end=1.05 * max(times, default=0) or 1,
        described=partial(_line, waveform, rate),
        parts=[(one.name, partial(_line, one, rate)) for one in parts],
    )
