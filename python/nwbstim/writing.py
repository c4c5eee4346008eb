"""Creates and edits NWB files. Each file appears whole or not at all."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from . import _core, arguments, catalog
from .abf import AbfFile, as_abf
from .arguments import PathLike
from .errors import InputError, warn_caller
from .protocol import ProtocolLike, Sweep, as_protocol, parse_protocol
from .records import Edited
from .stored_series import Source


def _refuse_same_file(source: object, output: PathLike | None) -> None:
    if isinstance(source, str | os.PathLike) and output is not None:
        _core.refuse_same_file(source, output)


def _check_sweep(sweep: Sweep) -> None:
    """What a protocol file's reader would have refused."""
    if sweep.kind == "unspecified":
        raise InputError(
            'a sweep needs a kind, such as kind="current_clamp"; in a protocol, "clamp" or "unit"'
        )
    unit = _core.fixed_unit(sweep.kind) if sweep.kind.endswith("_clamp") else ""
    for part in sweep.stimulus if unit and not sweep.stimulus.unit else ():
        size = part.parameters.get("amplitude")
        if isinstance(size, float) and not _core.within_amplifier_range(abs(size), unit):
            raise InputError(
                f'"{part.name}": amplitude is {size:g}, which without a unit means {unit}, far '
                "beyond any patch amplifier; write it as text with its unit"
            )


def create(
    protocol: ProtocolLike,
    output: PathLike,
    *,
    overwrite: bool = False,
    **metadata: Mapping[str, Any],
) -> None:
    """Writes a complete NWB file, with a series for each sweep of a protocol.

    The protocol is a file, a dictionary with the keys of one, a `Protocol`, or sweeps. `metadata`
    are a protocol's sections `session`, `subject`, `device` and `electrode`.

    It raises `OutputExistsError` if `output` exists and `overwrite` is not set. It raises
    `InputError` if the protocol is wrong, or a sweep lacks its kind, rate or duration, and
    `CheckError` if a stimulus has the wrong unit for its kind. What is valid but likely not meant,
    such as a pulse that is shorter than a sample, gives a `StimulusWarning`.
    """
    _refuse_same_file(protocol, output)
    given = as_protocol(protocol)
    for sweep in given.sweeps:
        _check_sweep(sweep)
    sections = dict(given.metadata)
    for name, texts in parse_protocol({"components": [], **metadata}).metadata.items():
        sections[name] = sections.get(name, {}) | texts
    if unknown := [name for name in metadata if metadata[name] and name not in sections]:
        raise TypeError(f"create() takes {unknown[0]} from the protocol, not as a keyword")
    _core.create_file(
        replace(given, metadata=sections), arguments.location(output), bool(overwrite)
    )
    warn_caller(_core.protocol_warnings(given))


def _target(path: PathLike, output: PathLike | None, in_place: bool) -> PathLike | None:
    if (output is None) != bool(in_place):
        raise TypeError("give either an output or in_place=True")
    if output == "":
        raise InputError("output is empty; give the name of a file")
    _refuse_same_file(path, output)
    return None if output is None else arguments.location(output)


def _options(
    target: PathLike | None, selection: _core.Selection, overwrite: bool
) -> _core.EditOptions:
    """For an edit that adds no components."""
    return _core.EditOptions(target, selection, bool(overwrite), False, False, catalog.current())


def _in_file(edited: Edited, path: PathLike) -> Edited:
    source = Source(path)
    return Edited(source.own(edited.series), source.own(edited.skipped), edited.notes)


def _reasons(edited: Edited) -> list[str]:
    return [one.error or f"{one.path}: {'; '.join(one.notes)}" for one in edited.skipped]


def annotate(
    path: PathLike,
    protocol: ProtocolLike | AbfFile | None = None,
    *,
    infer: bool = False,
    output: PathLike | None = None,
    in_place: bool = False,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    overwrite: bool = False,
    replace: bool = False,
    accept_mismatch: bool = False,
    linked: bool = False,
    intervals: bool = False,
) -> Edited:
    """Adds components to the stimulus series of a file, and writes `output` or edits `in_place`.

    The components come from a `protocol`, or with `infer` from the samples. Sweep k of the protocol
    goes to the k-th selected series, and the only sweep of a protocol goes to all. The protocol may
    be the ABF file that the file was converted from. `series`, `sweep`, `electrode` and
    `protocol_name` select as in `read`.

    `overwrite` allows an output that exists, `replace` allows replacing the components that a
    series has, and `accept_mismatch` allows components that do not fit the samples. With `linked`,
    each series stays as it is, and its components go under /general. With `intervals`, the file
    also gets a `TimeIntervals` table with a row for each component.

    It returns the changed series with their fits. A series that is passed over gives a
    `StimulusWarning`. It raises `CheckError`, and writes nothing, if no series is selected, if the
    protocol does not match the series, or if inference fails on all of them. It raises
    `OutputExistsError` for an output that exists, and `InputError` for a file that cannot be read
    or written. It raises `TypeError` unless it gets exactly one of `protocol` and `infer`, and
    exactly one of `output` and `in_place`.
    """
    if (protocol is None) != bool(infer):
        raise TypeError("give either a protocol or infer=True")
    _refuse_same_file(protocol._source.path if isinstance(protocol, AbfFile) else protocol, output)
    protocol = as_abf(protocol) or protocol
    options = _core.EditOptions(
        _target(path, output, in_place),
        arguments.selection(series, sweep, electrode, protocol_name),
        bool(overwrite),
        bool(replace),
        bool(accept_mismatch),
        catalog.current(),
        bool(linked),
        bool(intervals),
    )
    if protocol is None:
        edited = _core.annotate_inferred(arguments.location(path), options)
    elif isinstance(protocol, AbfFile):
        edited = _core.annotate_from_abf(arguments.location(path), protocol._file, options)
    else:
        edited = _core.annotate(
            arguments.location(path), as_protocol(protocol, for_samples=True), options
        )
    warn_caller(_reasons(edited))
    return _in_file(edited, output or path)


def label(
    path: PathLike,
    component: str,
    *,
    name: str | None = None,
    role: str | None = None,
    description: str | None = None,
    output: PathLike | None = None,
    in_place: bool = False,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    overwrite: bool = False,
) -> Edited:
    """Renames a component, or sets its role or description, in all selected series.

    `component` is its name, or "parent/child" for one inside another. An empty role or description
    removes it. The waveform and the origin stay as they are. If no series has the component, or one
    has the new name already, this raises `CheckError` and writes nothing.

    It raises `InputError` if there is nothing to change. The other keywords, the result and the
    errors about files are those of `annotate`.
    """
    selection = arguments.selection(series, sweep, electrode, protocol_name)
    options = _options(_target(path, output, in_place), selection, overwrite)
    edited = _core.label(
        arguments.location(path),
        arguments.text(component, "component"),
        name,
        role,
        description,
        options,
    )
    warn_caller(_reasons(edited))
    return _in_file(edited, output or path)


def strip(
    path: PathLike,
    *,
    output: PathLike | None = None,
    in_place: bool = False,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    overwrite: bool = False,
) -> Edited:
    """Removes components in either layout, and gives each series its core NWB type again.

    The keywords, the result and the errors about files are those of `annotate`. It raises
    `CheckError` if no series is selected.
    """
    selection = arguments.selection(series, sweep, electrode, protocol_name)
    options = _options(_target(path, output, in_place), selection, overwrite)
    edited = _core.strip(arguments.location(path), options)
    warn_caller(_reasons(edited))
    return _in_file(edited, output or path)
