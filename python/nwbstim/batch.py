"""Runs `validate`, `infer` or `table` over many files. Every file gets exactly one result.

`executor` is any `concurrent.futures.Executor`, or a `dask.distributed.Client`, whose workers need
nwbstim and the same paths. By default it is `jobs` local processes, one for each core; these are
replaced if a file crashes one, or takes longer than `timeout` seconds.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, fields
from functools import partial
from typing import Any

from . import _core, arguments, catalog
from .errors import InputError, warn_caller
from .inference import infer_file
from .records import Finding, Table, ValidationReport
from .stored_series import SeriesList
from .tables import Search, as_frame, joined, warnings_of
from .workers import Location, Paths, Result, run
from .workers import T as T

__all__ = ["Paths", "Result", "infer", "run", "table", "to_frame", "validate"]


def _validate_file(path: Location, strict: bool, types: _core.TypeCatalog) -> ValidationReport:
    report = _core.validate(path, strict, types)
    if report.status == "unreadable":
        reason = report.findings[0].message
        raise InputError(reason if str(path) in reason else f"{path}: {reason}")
    return report


def validate(
    paths: Paths, executor: Any = None, *, strict: bool = False, **local: Any
) -> list[Result[ValidationReport]]:
    """Returns the report of `nwbstim.validate` on each file.

    A file that cannot be read at all has an `error` in place of a report. `local` are the keywords
    of `run`, and the errors are those of `run`.
    """
    task = partial(_validate_file, strict=bool(strict), types=catalog.current())
    return run(task, paths, executor, **local)


def infer(
    paths: Paths,
    executor: Any = None,
    *,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    **local: Any,
) -> list[Result[SeriesList]]:
    """Returns what `nwbstim.infer` recovers from each file. It writes nothing.

    The keywords select as in `nwbstim.read`, and a file in which they select nothing has an
    `error`. `local` are the keywords of `run`, and the errors are those of `run`.
    """
    # A wrong argument is the caller's fault, not each file's.
    arguments.selection(series, sweep, electrode, protocol_name)
    task = partial(
        infer_file,
        series=series,
        sweep=sweep,
        types=catalog.current(),
        electrode=electrode,
        protocol_name=protocol_name,
    )
    return run(task, paths, executor, **local)


def table(
    paths: Paths,
    executor: Any = None,
    *,
    where: str = "",
    pulses: bool = False,
    families: bool = False,
    infer: bool = False,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    **local: Any,
) -> list[Result[Table]]:
    """Returns the rows of `nwbstim.table` for each file, which `to_frame` joins.

    `local` are the keywords of `run`, and the others are those of `nwbstim.table`. A `where` that
    cannot be read raises `InputError` before any file is opened.
    """
    search = Search(where, pulses, families, infer, series, sweep, electrode, protocol_name)
    return run(search.in_files, paths, executor, **local)


def _findings(report: ValidationReport) -> Table:
    columns = ["file", "status", *(one.name for one in fields(Finding))]
    about = {"file": report.file, "status": report.status}
    return Table(columns, [about | asdict(one) for one in report.findings] or [about], [], 0)


def to_frame(
    results: Iterable[Result[Any]], *, where: str = "", pulses: bool = False, families: bool = False
) -> Any:
    """Joins the results of all the files that could be read into one DataFrame.

    Those of `table` and `infer` give the rows of `nwbstim.table`; the keywords choose the rows for
    `infer`. Those of `validate` give a row for each finding, or one for a file that has none.

    Without pandas, it returns a list of dictionaries. It raises `TypeError` for the results of
    another task, or for keywords with results that are not those of `infer`.
    """
    search = Search(where, pulses, families)
    tables = []
    for result in results:
        if isinstance(value := result.value, SeriesList):
            tables.append(search.in_series(result.path, value))
        elif value is not None and (where or pulses or families):
            raise TypeError("where, pulses and families go with the results of batch.infer")
        elif isinstance(value, Table | ValidationReport):
            tables.append(value if isinstance(value, Table) else _findings(value))
        elif value is not None:
            raise TypeError(
                f"to_frame takes results of table, infer or validate, not a {type(value).__name__}"
            )
    found = joined(tables)
    warn_caller(warnings_of(found))
    return as_frame(found.columns, found.rows)
