"""Plain results. Each has the fields of the C++ struct of its name, in SI, and can be pickled."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from . import _core
from .arguments import Quantity, Samples, optional_quantity, quantity, text
from .errors import InputError, in_python_terms

if TYPE_CHECKING:
    from .component import Component
    from .series import Series
    from .stimulus import Stimulus

Interpolation: TypeAlias = Literal["linear", "hold"]


def check_interpolation(interpolation: str) -> None:
    if interpolation not in ("linear", "hold"):
        raise InputError(f'interpolation is {interpolation!r}, but must be "linear" or "hold"')


@dataclass(frozen=True, eq=False)
class Breakpoints:
    """A waveform as points: zero before the first, and held after the last.

    A repeated time is a step.
    """

    times: Samples
    values: Samples
    interpolation: Interpolation = "linear"
    unit: str = ""

    def __len__(self) -> int:
        return len(self.times)

    def appended(self, time: Quantity, value: float) -> Breakpoints:
        """These points and one more, which `to_component` wants to be no earlier than the last."""
        times = np.append(self.times, quantity(time, "seconds", "time"))
        return replace(self, times=times, values=np.append(self.values, value))

    def to_component(self, name: str = "", end: Quantity | None = None) -> Component:
        """The points as a `Piecewise` that lasts until `end`, by default the last point."""
        check_interpolation(self.interpolation)
        points = list(zip(map(float, self.times), map(float, self.values), strict=True))
        until = optional_quantity(end, "seconds", "end")
        return _core.piecewise(points, self.interpolation, self.unit, text(name, "name"), until)


@dataclass(frozen=True)
class Pulse:
    """One pulse. Its time counts from the first sample of the series."""

    time: float
    duration: float
    amplitude: float


@dataclass(frozen=True)
class Departure:
    """The first stretch of samples, half-open, where components and samples part."""

    first_sample: int
    end_sample: int
    time: float
    described: float
    recorded: float


@dataclass(frozen=True)
class Fit:
    """How well components describe samples. `rms` and `max` are those of the residual.

    `sampled_fraction` is the share of the sweep where the components only copy samples. For the
    verdict `within_noise`, the trace changes `gain` times as much as the description, lies `offset`
    above it where the description begins, and follows it `delay` seconds later.
    """

    verdict: Literal["exact", "within_noise", "mismatch"]
    rms: float
    max: float
    departure: Departure | None = None
    sampled_fraction: float = 0.0
    gain: float = 1.0
    offset: float = 0.0
    delay: float = 0.0


@dataclass(frozen=True)
class Inference:
    """What `infer` makes of an array. `sampled_fraction` is the share that no formula fits."""

    stimulus: Stimulus
    fit: Fit
    sampled_fraction: float


@dataclass(frozen=True, eq=False)
class Trace:
    """Recorded samples, in SI. NaN means not recorded. `rate` is 0 where they have timestamps."""

    name: str
    unit: str
    rate: float
    values: Samples
    timestamps: Samples | None = None

    @property
    def times(self) -> Samples:
        """Seconds from the first sample."""
        if self.timestamps is not None:
            return self.timestamps
        return np.arange(len(self.values), dtype=np.float64) / self.rate


@dataclass(frozen=True)
class Edited:
    """What `annotate` or `strip` did. Each skipped series has its reason in `notes` or `error`."""

    series: list[Series]
    skipped: list[Series]
    notes: list[str]

    def __repr__(self) -> str:
        verdicts = Counter(one.fit.verdict for one in self.series if one.fit)
        fits = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
        counts = [f"{len(self.series)} series changed" + (f" ({fits})" if fits else "")]
        counts += [f"{len(self.skipped)} skipped"] if self.skipped else []
        counts += [f"{len(self.notes)} notes"] if self.notes else []
        return f"<Edited: {', '.join(counts)}>"


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong with a file. `code` is stable, such as "missing-attribute"."""

    severity: Literal["warning", "error"]
    code: str
    path: str
    attribute: str
    message: str


@dataclass(frozen=True)
class SeriesFit:
    """How well components describe the series at `path`, or one range or column of it."""

    path: str
    unit: str
    fit: Fit
    first_sample: int = 0
    n_samples: int = 0
    is_range: bool = False
    column: int | None = None


@dataclass(frozen=True)
class ValidationReport:
    """All that `validate` found in one file. It is true if the file is valid."""

    file: str
    status: Literal["valid", "invalid", "unreadable"]
    namespaces: list[str]
    findings: list[Finding]
    series: list[SeriesFit]

    def __bool__(self) -> bool:
        return self.status == "valid"

    def __str__(self) -> str:
        return in_python_terms(_core.report_text(self).rstrip())


@dataclass(frozen=True)
class Table:
    """Tidy rows. A row has only the columns that apply to it.

    `passed_over` counts the series that have no components. `notes` are about single files, and
    `where_notes` about the comparisons that no row could meet.
    """

    columns: list[str]
    rows: list[dict[str, Any]]
    errors: list[str]
    unreadable_files: int
    passed_over: int = 0
    notes: list[str] = field(default_factory=list)
    where_notes: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Table: {len(self.rows)} rows, {len(self.errors)} errors>"


@dataclass(frozen=True)
class Field:
    """What the schema says of a parameter. `replaces` names the one that it stands in for."""

    name: str
    kind: Literal["number", "count", "text", "array"]
    unit: str
    doc: str
    is_dataset: bool
    may_be_omitted: bool
    default_value: Any
    replaces: str


@dataclass(frozen=True)
class Draft:
    """All that a component is made from."""

    type: _core.ComponentType
    name: str
    description: str
    start_time: float
    parameters: dict[str, Any]
    components: list[Component]
    unit: str
    role: str = ""


@dataclass(frozen=True)
class SchemaSource:
    name: str
    json: str


@dataclass(frozen=True)
class Schema:
    """An NWB namespace, in the form that files cache."""

    name: str
    version: str
    namespace_json: str
    sources: list[SchemaSource]


@dataclass(frozen=True)
class Unit:
    """A unit as ``factor * 10**power`` times the SI unit `name`."""

    name: str
    power: int
    factor: float
