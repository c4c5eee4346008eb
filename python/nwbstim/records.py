"""Plain results. Each has the fields of the C++ struct of its name, in SI, and can be pickled.

Those that the classes of components and series need are defined beside or below them, and can be
imported from here too.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _core
from .component import Draft
from .errors import in_python_terms
from .schema import Field, Schema, SchemaSource, Unit
from .stimulus import Stimulus
from .stored_series import Series
from .traces import Departure, Fit, Trace
from .waveform import Breakpoints, Interpolation, Pulse, check_interpolation

__all__ = [
    "Breakpoints",
    "Departure",
    "Draft",
    "Edited",
    "Field",
    "Finding",
    "Fit",
    "Inference",
    "Interpolation",
    "Pulse",
    "Schema",
    "SchemaSource",
    "SeriesFit",
    "Table",
    "Trace",
    "Unit",
    "ValidationReport",
    "check_interpolation",
]


@dataclass(frozen=True)
class Inference:
    """What `infer` makes of an array. `sampled_fraction` is the share that no formula fits."""

    stimulus: Stimulus
    fit: Fit
    sampled_fraction: float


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
