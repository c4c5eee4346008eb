"""Protocols: what to create, or to annotate with."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, get_args

from . import _core, arguments, catalog
from .arguments import PathLike, Quantity, optional_quantity, quantity
from .errors import InputError, warn_caller
from .stimulus import Stimulus, as_stimulus
from .visual import VisualProtocol as VisualProtocol
from .waveform import Waveform

SeriesKind: TypeAlias = Literal[
    "unspecified", "current_clamp", "voltage_clamp", "optogenetic", "time_series"
]


@dataclass(init=False)
class Sweep:
    """One series that a protocol describes. `annotate` takes rate and duration from the file.

    `kind` says which NWB type holds it. `name` becomes its `stimulus_description`, and `series` is
    its name in the file. `site` and `wavelength` belong to an optogenetic series.

    Where a protocol has channels, each is a `Sweep` with the name of its `channel` and its
    `electrode`. It is `simultaneous` if it is given together with the one before it.

    `rate` is in hertz, `duration` and `starting_time` are in seconds, and `wavelength` is in
    meters; text with a unit will do for each. A rate or a duration of 0 means that it is not given.
    It raises `InputError` for an unknown `kind`, or a unit of the wrong dimension.
    """

    stimulus: Stimulus
    rate: float
    duration: float
    kind: SeriesKind
    name: str
    description: str
    series: str
    starting_time: float | None
    site: str
    wavelength: float
    channel: str
    electrode: str
    simultaneous: bool

    def __init__(
        self,
        stimulus: Waveform | Iterable[Waveform],
        rate: Quantity = 0,
        duration: Quantity = 0,
        *,
        kind: SeriesKind = "unspecified",
        name: str = "",
        description: str = "",
        series: str = "",
        starting_time: Quantity | None = None,
        site: str = "",
        wavelength: Quantity = 0,
        channel: str = "",
        electrode: str = "",
        simultaneous: bool = False,
    ) -> None:
        if kind not in get_args(SeriesKind):
            raise InputError(f"kind is {kind!r}, but must be one of {get_args(SeriesKind)}")
        self.stimulus = as_stimulus(stimulus)
        self.rate = quantity(rate, "hertz", "rate")
        self.duration = quantity(duration, "seconds", "duration")
        self.kind = kind
        self.name = arguments.text(name, "name")
        self.description = arguments.text(description, "description")
        self.series = arguments.text(series, "series")
        self.starting_time = optional_quantity(starting_time, "seconds", "starting_time")
        self.site = arguments.text(site, "site")
        self.wavelength = quantity(wavelength, "meters", "wavelength")
        self.channel = arguments.text(channel, "channel")
        self.electrode = arguments.text(electrode, "electrode")
        self.simultaneous = bool(simultaneous)

    def render(self) -> arguments.Samples:
        """Returns its samples in SI. It raises `InputError` if it has no rate or no duration."""
        return self.stimulus.render(self.rate, self.duration)


@dataclass
class Protocol:
    """Sweeps and visual protocols, with the texts for a new file by section and key."""

    sweeps: list[Sweep] = field(default_factory=list)
    visual: list[VisualProtocol] = field(default_factory=list)
    metadata: dict[str, dict[str, list[str]]] = field(default_factory=dict)
    doubt: str = field(default="", repr=False, compare=False)

    def to_yaml(self) -> str:
        """Returns the text of a protocol file that reads back as the same protocol."""
        return _core.to_yaml(self)


def read_protocol(path: PathLike) -> Protocol:
    """Reads a protocol file, in YAML or JSON, or the protocol of an ABF file.

    It raises `InputError`, with the file and the line, if the file cannot be read or is wrong. It
    raises `CheckError` for an ABF file that has no command.
    """
    if _core.looks_like_abf(path):
        recording = _core.open_abf(path, _core.AbfOptions([], [], ""))
        warn_caller(f"{path}: {note}" for note in recording.notes)
        return recording.protocol()
    return _core.read_protocol(arguments.location(path), catalog.current(), False)


def _as_json(value: Any) -> Any:
    for method in ("tolist", "isoformat"):  # of NumPy's values, and of dates
        if hasattr(value, method):
            return getattr(value, method)()
    raise TypeError(f"{value!r} cannot stand in a protocol")


def parse_protocol(content: str | Mapping[str, Any]) -> Protocol:
    """Reads the text of a protocol file, or a dictionary with its keys.

    It raises `InputError` if the protocol is wrong, and `TypeError` for a value in the dictionary
    that a protocol file could not hold.
    """
    if not isinstance(content, str):
        content = json.dumps(content, indent=1, ensure_ascii=False, default=_as_json)
    return _core.parse_protocol(content, catalog.current())


ProtocolLike: TypeAlias = (
    PathLike
    | Mapping[str, Any]
    | Protocol
    | Sweep
    | Waveform
    | Sequence[Sweep | Stimulus | VisualProtocol]
)


def as_protocol(given: ProtocolLike, *, for_samples: bool = False) -> Protocol:
    """With `for_samples`, the samples will judge a bare number of an unlikely size."""
    if isinstance(given, Protocol):
        return given
    if isinstance(given, str | os.PathLike) and _core.looks_like_abf(given):
        return read_protocol(given)
    if isinstance(given, str | os.PathLike):
        return _core.read_protocol(arguments.location(given), catalog.current(), for_samples)
    if isinstance(given, Mapping):
        return parse_protocol(given)
    if isinstance(given, Waveform):
        return Protocol([Sweep(given)])
    protocol = Protocol()
    for item in [given] if isinstance(given, Sweep) else given:
        if isinstance(item, VisualProtocol):
            protocol.visual.append(item)
        elif isinstance(item, Sweep | Stimulus):
            protocol.sweeps.append(item if isinstance(item, Sweep) else Sweep(item))
        else:
            # A list of components could be one sweep or several.
            raise TypeError(f"a list holds a Stimulus or a Sweep for each sweep, not {item!r}")
    return protocol
