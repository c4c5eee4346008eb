"""Components, pulses and families as tidy rows."""

import multiprocessing
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from . import _core, arguments, catalog
from .arguments import PathLike
from .errors import warn_caller
from .progress import Progress, reporter
from .records import Table
from .stored_series import SeriesList
from .workers import run


@dataclass(frozen=True)
class Search:
    """What is asked of each file. It is checked when it is made, and can travel to a worker."""

    where: str = ""
    pulses: bool = False
    families: bool = False
    infer: bool = False
    series: str = ""
    sweep: int | None = None
    electrode: str = ""
    protocol_name: str = ""
    types: _core.TypeCatalog = field(default_factory=catalog.current)

    def __post_init__(self) -> None:
        self._options()

    def _options(self) -> _core.TableOptions:
        selection = arguments.selection(self.series, self.sweep, self.electrode, self.protocol_name)
        flags = bool(self.pulses), bool(self.families), bool(self.infer)
        return _core.TableOptions(
            selection, arguments.text(self.where, "where"), *flags, self.types
        )

    def in_files(
        self, paths: PathLike | Iterable[PathLike], progress: Progress | bool | None = False
    ) -> Table:
        """Raises the first file's error if no file at all can be read."""
        files = _core.find_nwb_files(arguments.path_list(paths))
        return _core.tabulate(files, self._options(), reporter(progress))

    def in_series(self, file: PathLike, series: SeriesList) -> Table:
        return _core.tabulate_series(str(file), list(series), self._options())


def tabulate(
    paths: PathLike | Iterable[PathLike],
    series: str,
    sweep: int | None,
    pulses: bool,
    where: str,
    types: _core.TypeCatalog,
) -> Table:
    """The short form of `Search.in_files` that version 0.1.0 had."""
    return Search(where, pulses, series=series, sweep=sweep, types=types).in_files(paths)


def joined(tables: Sequence[Table]) -> Table:
    """The tables of several files as one. A comparison is in doubt only if it is so in all."""
    return Table(
        columns=list(dict.fromkeys(column for one in tables for column in one.columns)),
        rows=[row for one in tables for row in one.rows],
        errors=[error for one in tables for error in one.errors],
        unreadable_files=sum(one.unreadable_files for one in tables),
        passed_over=sum(one.passed_over for one in tables),
        notes=[note for one in tables for note in one.notes],
        where_notes=[
            note
            for note in (tables[0].where_notes if tables else [])
            if all(note in one.where_notes for one in tables)
        ],
    )


def warnings_of(found: Table) -> list[str]:
    """All that the rows themselves do not tell."""
    hint = f"passed over {found.passed_over} series without components; infer=True recovers them"
    return [*found.errors, *found.notes, *([hint] if found.passed_over else []), *found.where_notes]


def as_frame(columns: list[str], rows: list[dict[str, Any]]) -> Any:
    """A DataFrame, or without pandas a list of dictionaries that have every column."""
    filled = [{column: row.get(column) for column in columns} for row in rows]
    try:
        import pandas
    except ImportError:
        return filled
    cells = {column: [row[column] for row in filled] for column in columns}
    for column, values in cells.items():
        kinds = set(map(type, values)) - {type(None)}
        if kinds == {int}:  # as floats, which gaps would make them, seeds would lose digits
            wide = max(value for value in values if value is not None) >= 2**63
            cells[column] = pandas.array(values, dtype="UInt64" if wide else "Int64")
        elif not kinds:
            cells[column] = pandas.Series(values, dtype=float)
    return pandas.DataFrame(cells)


def table(
    paths: PathLike | Iterable[PathLike],
    *,
    where: str = "",
    pulses: bool = False,
    families: bool = False,
    infer: bool = False,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    jobs: int | None = None,
    progress: Progress | bool | None = None,
) -> Any:
    """Returns a row for each component of NWB files, folders and URLs, in SI.

    The result is a DataFrame if pandas is installed, and else a list of dictionaries. With `pulses`
    there is a row for each pulse instead, and with `families` for each family of sweeps. `where`
    keeps some rows, as in ``type == "pulse_train" && frequency >= 50``. With `infer`, components
    are recovered from the samples of each series that has none; nothing is written. `series`,
    `sweep`, `electrode` and `protocol_name` select as in `read`.

    With `infer` or `families`, several files are read in one process for each core. `jobs` sets
    their number for any table, and 1 is this process alone. `progress` is as for `batch.run`.

    What cannot be read gives a `StimulusWarning`. If no file can be read, the first one's error is
    raised. It raises `InputError` if `where` is wrong, or there is no file.
    """
    search = Search(where, pulses, families, infer, series, sweep, electrode, protocol_name)
    files = _core.find_nwb_files(arguments.path_list(paths))
    if jobs is None and (not (infer or families) or multiprocessing.current_process().daemon):
        jobs = 1  # starting processes would take longer than the work, or is not allowed
    if jobs == 1 or len(files) == 1:
        found = search.in_files(files, progress)
    else:
        results = run(search.in_files, files, jobs=jobs, progress=progress)
        if not any(result.ok for result in results):
            raise results[0].error_class(results[0].error)
        found = joined([result.value for result in results if result.value is not None])
        found.errors.extend(result.error for result in results if not result.ok)
    warn_caller(warnings_of(found))
    return as_frame(found.columns, found.rows)
