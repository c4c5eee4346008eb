"""Components as tidy rows."""

from collections.abc import Iterable
from typing import Any

from . import _core, arguments, catalog
from .arguments import PathLike
from .errors import InputError, from_library, warn_caller
from .records import Table


def tabulate(
    paths: PathLike | Iterable[PathLike],
    series: str,
    sweep: int | None,
    pulses: bool,
    where: str,
    types: _core.TypeCatalog,
) -> Table:
    """Raises the first file's error if no file at all can be read."""
    files = _core.find_nwb_files(arguments.path_list(paths))
    selection = arguments.selection(series, sweep)
    where = arguments.text(where, "where")
    found = _core.tabulate(files, selection, bool(pulses), where, types)
    if found.unreadable_files == len(files):
        _core.open_file(files[0], types)  # raises the error in its own class
        raise from_library(InputError, found.errors[0])
    return found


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
    series: str = "",
    sweep: int | None = None,
) -> Any:
    """A row for each component, or each pulse, of NWB files and of those in folders, in SI.

    It is a DataFrame if pandas is installed, and else a list of dictionaries. `where` keeps some
    rows: ``type == "pulse_train" && frequency >= 50``. What cannot be read gives a warning, or an
    exception if that is every file. For many files, see `nwbstim.batch`.
    """
    found = tabulate(paths, series, sweep, pulses, where, catalog.current())
    warn_caller(found.errors)
    return as_frame(found.columns, found.rows)
