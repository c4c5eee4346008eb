"""Axon Binary Format: the recordings of pCLAMP, with the protocol that ran."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, cast

from . import _core, arguments
from .arguments import PathLike
from .errors import CheckError, warn_caller
from .protocol import Protocol, parse_protocol
from .stored_series import SeriesList, Source
from .traces import Trace, load_trace

Pairs = Mapping[str, str | None] | Iterable[tuple[str | None, str | None]]
"""The input of each output. As a list of pairs, either of the two may be None."""

_Settings = tuple[list[str], list[str], str]


def _settings(
    pairs: Pairs, channel_units: Mapping[str, str] | None, stimulus_file: PathLike | None
) -> _Settings:
    """The arguments of `_core.AbfOptions`, which unlike that can be pickled."""
    listed = pairs.items() if isinstance(pairs, Mapping) else pairs
    return (
        ["=".join("none" if name is None else str(name) for name in pair) for pair in listed],
        [f"{name}={unit}" for name, unit in (channel_units or {}).items()],
        "" if stimulus_file is None else os.path.abspath(stimulus_file),
    )


class _AbfSource(Source):
    def __init__(self, path: PathLike, settings: _Settings) -> None:
        super().__init__(path)
        self.settings = settings

    def open_abf(self) -> _core.AbfFile:
        return _core.open_abf(self.path, _core.AbfOptions(*self.settings))

    def open(self) -> _core.NwbFile:
        # It has the methods of an NWB file that a series calls.
        return self.held or cast(_core.NwbFile, self.open_abf())

    def __reduce__(self) -> tuple[Any, ...]:
        return _AbfSource, (self.path, self.settings)


class AbfFile:
    """An ABF file, open for reading. What it leaves in doubt gives a warning, and is in `notes`.

    `pairs` says which input recorded the response to each output, as in `{"Cmd 0": "IN 2"}`.
    `channel_units` corrects units, as in `{"IN 0": "mV"}`. `stimulus_file` is the file that an
    output played, or its folder. With none of these, a path will do wherever this is taken.

    It raises `InputError` if the file cannot be read, is damaged or is cut short, or if a keyword
    names a channel that the file does not have.
    """

    def __init__(
        self,
        path: PathLike,
        *,
        pairs: Pairs = (),
        channel_units: Mapping[str, str] | None = None,
        stimulus_file: PathLike | None = None,
    ) -> None:
        self._source = _AbfSource(path, _settings(pairs, channel_units, stimulus_file))
        self._file = self._source.open_abf()
        self.notes: list[str] = self._file.notes
        """What was assumed, and what the file holds that is left out."""
        self.inputs: list[str] = self._file.inputs
        """The names of the input channels."""
        warn_caller(f"{path}: {note}" for note in self.notes)

    def protocol(self) -> Protocol:
        """Returns what each output did in each sweep. It raises `CheckError` without a command."""
        return self._file.protocol()

    def read(
        self,
        *,
        series: str = "",
        sweep: int | None = None,
        electrode: str = "",
        protocol_name: str = "",
    ) -> SeriesList:
        """Returns the commands as series, each with its components and its response.

        The keywords select as in `nwbstim.read`. It raises `CheckError` if they select nothing.
        """
        selection = arguments.selection(series, sweep, electrode, protocol_name)
        found = self._file.series(selection)
        if not found and (series or sweep is not None or electrode or protocol_name):
            self._file.require_series(selection)
        return SeriesList(self._source.own(found), notes=self.notes)

    def recorded(self, channel: str | int = "") -> list[Trace]:
        """Returns each sweep of the input with this name or number, in SI.

        `channel` may be left out if the file has one input. It raises `InputError`, with the
        choices, if `channel` names no input.
        """
        return [load_trace(trace) for trace in self._file.recorded(str(channel))]

    def infer(self, channel: str | int = "", *, sweep: int | None = None) -> SeriesList:
        """Recovers components from an input that recorded the stimulus.

        `channel` is as for `recorded`. `sweep` counts from 1, and by default all sweeps are
        inferred together. It raises `CheckError` if the file has no such sweep.
        """
        traces = self._file.recorded(str(channel))
        if sweep is not None and not 1 <= sweep <= len(traces):
            raise CheckError(f"{self._source.path}: has sweeps 1 to {len(traces)}, not {sweep}")
        chosen = traces if sweep is None else [traces[sweep - 1]]
        return SeriesList(_core.infer_traces(chosen), notes=self.notes)


def as_abf(given: object) -> AbfFile | None:
    """The ABF file that an argument is or names, or None."""
    if isinstance(given, str | os.PathLike) and _core.looks_like_abf(given):
        return AbfFile(given)
    return given if isinstance(given, AbfFile) else None


def import_abf(
    files: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    metadata: PathLike | None = None,
    overwrite: bool = False,
    pairs: Pairs = (),
    channel_units: Mapping[str, str] | None = None,
    stimulus_file: PathLike | None = None,
    **sections: Mapping[str, Any],
) -> None:
    """Writes the ABF files of one cell as one NWB file, with responses, stimuli and components.

    `sections` are a protocol's `session`, `subject`, `device` and `electrode`, as in `create`.
    `metadata` is a YAML file that has them. The other keywords are those of `AbfFile`.

    It raises `OutputExistsError` if `output` exists and `overwrite` is not set. It raises
    `InputError` if a file cannot be read, is given twice or is the output itself. What had to be
    assumed gives a `StimulusWarning`.
    """
    if unknown := sorted(set(sections) - {"session", "subject", "device", "electrode"}):
        raise TypeError(f"import_abf() has no keyword {unknown[0]!r}")
    texts = {} if metadata is None else _core.read_metadata(Path(metadata))
    for name, given in parse_protocol({"components": [], **sections}).metadata.items():
        texts[name] = texts.get(name, {}) | given
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)
    options = _core.AbfOptions(*_settings(pairs, channel_units, stimulus_file))
    warn_caller(_core.import_abf(paths, output, options, texts, bool(overwrite)))
