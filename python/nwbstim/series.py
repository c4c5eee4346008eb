"""Reads the stimulus series of an NWB file, an ABF file or PyNWB's objects."""

import os

from . import _core, arguments, catalog
from .abf import as_abf
from .arguments import PathLike, PynwbObject
from .from_pynwb import HeldFile
from .stored_series import Series, SeriesList, Source
from .traces import load_trace

__all__ = ["Series", "SeriesList", "Source", "load_trace", "read"]


def read(
    path: PathLike | PynwbObject,
    *,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
) -> SeriesList:
    """Returns the stimulus series of an NWB or ABF file with their components, but no samples.

    `series` is a shell pattern for a name or a path, and may name any time series. Without it, the
    result has the patch-clamp stimuli, and whatever has components. `sweep` is a sweep number or,
    where the file has none, a place from 1. `electrode` and `protocol_name` are shell patterns for
    the electrode's name and for `stimulus_description`.

    A URL, or an `NWBFile` or a series of PyNWB, may stand for the path.

    It raises `MissingFileError` or `AccessError` if the file cannot be opened, and `InputError` if
    it is damaged or of another format. It raises `CheckError` if keywords are given and select
    nothing. A single series that cannot be read is listed, with its `error`.
    """
    if recording := as_abf(path):
        return recording.read(
            series=series, sweep=sweep, electrode=electrode, protocol_name=protocol_name
        )
    selection = arguments.selection(series, sweep, electrode, protocol_name)
    if not isinstance(path, str | os.PathLike):
        return HeldFile(path).read(selection)
    only_series = sweep is not None or electrode or protocol_name
    file = _core.open_file(arguments.location(path), catalog.current())
    found = file.series(selection)
    visual = [] if only_series else file.visual_protocols(series)
    if not found and not visual and (series or only_series):
        file.require_series(selection)
    return SeriesList(Source(path, file).own(found), visual, file.notes)
