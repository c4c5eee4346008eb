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
    """What `infer` makes of an array: the components, and how well they fit.

    `sampled_fraction` is the share of the samples, from 0 to 1, that no formula fits and that are
    kept as a `Sampled` component.
    """

    stimulus: Stimulus
    fit: Fit
    sampled_fraction: float


@dataclass(frozen=True)
class Edited:
    """What `annotate`, `label` or `strip` did.

    `series` were changed. Each of those that were `skipped` has its reason in its own `notes` or
    `error`. `notes` here are about the whole file.
    """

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
    """One thing that is wrong with a file.

    `code` is stable between versions, such as "missing-attribute". `path` is that of the HDF5
    object, and `attribute` is empty if the object itself is at fault.
    """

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
    """All that `validate` found in one file. It is true if the file is valid.

    `namespaces` are those that the file was checked against, such as "core 2.9.0". `findings` has
    the errors first. `series` has the fit of each series that has components. Printing the report
    gives the text of ``nwbstim validate``.
    """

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
