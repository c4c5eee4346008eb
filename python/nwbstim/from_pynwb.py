"""Reads the sweeps of a PyNWB `NWBFile` or series, as `read` does those of a file on disk."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from . import _core, arguments
from .errors import CheckError, InputError
from .pynwb_contents import (
    Found,
    Place,
    components_in,
    description_of,
    find_series,
    is_a,
    is_response,
    kind_of,
    path_of,
    text_of,
    visual_protocols,
)
from .pynwb_samples import Part, SampleReader, shape_of
from .stimulus import Stimulus
from .stored_series import Series, SeriesList, Source
from .visual import VisualProtocol

_FIXED_UNITS = {"current_clamp": "amperes", "voltage_clamp": "volts", "optogenetic": "watts"}


def _matches(pattern: str, path: str) -> bool:
    names = path, path[1:], path.rpartition("/")[2]
    return any(_core.matches_glob(pattern, name) for name in names)


def _numbered_name(series: Any) -> tuple[str, str] | None:
    digits = series.name[len(series.name.rstrip("0123456789")) :]
    return (text_of(series.stimulus_description), digits) if digits else None


def _in_order(groups: list[list[Series]]) -> list[Series]:
    """By sweep number, else start time, else name. The sweeps of one series stay together."""
    firsts = [group[0] for group in groups]
    numbered = all(one.sweep_number is not None for one in firsts)
    timed = all(one.n_samples > 0 and math.isfinite(one.starting_time) for one in firsts)
    ranks = {name: k for k, name in enumerate(_core.natural_order([one.name for one in firsts]))}

    def key(group: list[Series]) -> tuple[Any, ...]:
        one = group[0]
        return numbered and one.sweep_number, timed and one.starting_time, ranks[one.name], one.path

    return [one for group in sorted(groups, key=key) for one in group]


class HeldFile(Source):
    """PyNWB's objects, with the methods of an open file. They need their own file to stay open."""

    def __init__(self, held: Any) -> None:
        if not arguments.is_pynwb(held):
            raise TypeError(
                f"a {type(held).__name__} is no path, and no NWBFile or series of PyNWB"
            )
        self.path = held.container_source or held.name
        self.held = None
        if (io := held.get_read_io()) is not None and not getattr(io, "is_open", lambda: True)():
            raise InputError(
                f"{self.path}: has been closed; use its objects while it is still open"
            )
        self._given = held
        self._found = find_series(held)
        self._reader = SampleReader()
        self._sweeps: dict[tuple[str, str], tuple[Place, _core.Trace]] = {}

    def open(self) -> Any:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()  # its series can be pickled, but then have no samples

    def read(self, selection: _core.Selection, required: bool = False) -> SeriesList:
        """The selected sweeps. Having none is an error if `required`, or if some were named."""
        found = self._select(selection)
        narrowed = selection.sweep is not None or selection.electrode or selection.protocol_name
        visual = [] if narrowed else self._visual(selection.pattern)
        if not found and (required or (not visual and (narrowed or selection.pattern))):
            names = [one.series.name for one in self._found if not is_response(one)]
            raise CheckError(
                f"{self.path}: no stimulus series is selected; it has "
                + (", ".join(names[:10]) or "none")
            )
        return SeriesList(self.own(found), visual)

    def infer(self, selection: _core.Selection) -> SeriesList:
        found = list(self.read(selection, required=True))
        readable = [one for one in found if (one.path, one.name) in self._sweeps]
        inferred = _core.infer_sweeps(readable, [self.trace(one) for one in readable])
        by_name = {(one.path, one.name): one for one in inferred}
        return SeriesList(self.own([by_name.get((one.path, one.name), one) for one in found]))

    def trace(self, series: Series) -> _core.Trace:
        if (series.path, series.name) not in self._sweeps:
            raise InputError(series.error)
        return self._sweeps[series.path, series.name][1]

    def response(self, series: Series) -> _core.Trace | None:
        part = self._response_part(series)
        if isinstance(part, str):
            return None
        unit = "amperes" if series.kind == "voltage_clamp" else "volts"
        return self._reader.open(part, part.series.name, unit)[0]

    def why_no_response(self, series: Series) -> str:
        part = self._response_part(series)
        return part if isinstance(part, str) else ""

    def _response_part(self, series: Series) -> Part | str:
        self.trace(series)
        place = self._sweeps[series.path, series.name][0]
        if place.row is not None and (listed := place.row.response) is not None:
            length, width = shape_of(listed.series)
            part = replace(listed, count=max(0, min(listed.count, length - listed.first)))
        else:
            partners = self._partners(place.part.series)
            if not partners:
                return "no single response has its electrode, and its sweep number or start time"
            length, width = shape_of(partners[0])
            if place.is_range and length != shape_of(place.part.series)[0]:
                return "it is a range of its series, and the response has another length"
            whole = Part(partners[0], 0, length)
            part = replace(place.part, series=partners[0]) if place.is_range else whole
        if width > 1 and width != shape_of(place.part.series)[1]:
            return f"its response has {width} columns, and nothing says which one belongs to it"
        return replace(part, column=place.part.column if width > 1 else None)

    def _partners(self, stimulus: Any) -> list[Any]:
        """The responses with its electrode and its sweep number, or the lack of one.

        If that leaves doubt, the start time decides, or else the number that ends the name.
        """
        electrode = getattr(stimulus, "electrode", None)
        alike = [
            one.series
            for one in self._found
            if is_response(one)
            and one.series is not stimulus
            and one.series.electrode is electrode
            and one.series.sweep_number == stimulus.sweep_number
        ]
        keys: list[Callable[[Any], Any]] = [
            lambda series: series.sweep_number,
            lambda series: series.starting_time,
            _numbered_name,
        ]
        for key in keys if alike else []:
            same = [one for one in alike if key(one) is not None and key(one) == key(stimulus)]
            if len(same) == 1:
                return same
        return []

    def _select(self, selection: _core.Selection) -> list[Series]:
        pattern = selection.pattern
        if is_a(self._given, "NWBFile"):
            series = [one for one in self._found if not is_response(one) or one.is_described]
            found = self._matching((one for one in series if not one.is_template), pattern)
            if (not found or "templates" in pattern) if pattern else selection.sweep is None:
                found += self._matching((one for one in series if one.is_template), pattern)
        else:
            given = (one for one in self._found if one.series is self._given)
            found = self._matching(given, pattern or "*")
        for wanted, name in (
            (selection.electrode, "electrode"),
            (selection.protocol_name, "stimulus_description"),
        ):
            matches = partial(_core.matches_glob, wanted or "*")
            found = [one for one in found if matches(getattr(one, name))]
        if selection.sweep is None:
            return found
        if any(one.sweep_number is not None for one in found):
            return [one for one in found if one.sweep_number == selection.sweep]
        return [one for number, one in enumerate(found, 1) if number == selection.sweep]

    def _matching(self, candidates: Iterable[Found], pattern: str) -> list[Series]:
        groups = []
        for found in candidates:
            takes_all = _matches(pattern, found.path) if pattern else found.is_stimulus
            if not (takes_all or pattern or found.is_described):
                continue
            folder = found.path.rpartition("/")[0]
            try:
                sweeps = [
                    self._sweep(found, place)
                    for place in found.places()
                    if takes_all
                    or (
                        _matches(pattern, f"{folder}/{place.name}")
                        if pattern
                        else place.description is not None
                    )
                ]
            except InputError as error:
                sweeps = [self._failed(_labelled(found), error)] if takes_all else []
            groups += [sweeps] if sweeps else []
        return _in_order(groups)

    def _failed(self, series: Series, error: InputError) -> Series:
        return replace(series, error=f"{self.path}: {series.path}: {error}")

    def _sweep(self, found: Found, place: Place) -> Series:
        series, part = _labelled(found), place.part
        if place.row and place.row.stimulus_type and series.stimulus_description in ("", "N/A"):
            series = replace(series, stimulus_description=place.row.stimulus_type)
        trace, start, notes = self._reader.open(part, place.name, series.unit)
        self._sweeps[found.path, place.name] = place, trace
        series = replace(
            series,
            name=place.name,
            unit=trace.unit,
            rate=trace.rate,
            n_samples=part.count,
            duration=trace.duration(),
            starting_time=start,
            sweep_number=None if place.has_siblings else series.sweep_number,
            notes=notes,
            first_sample=part.first,
            is_range=place.is_range,
            column=part.column,
            is_linked=is_a(place.description, "LinkedStimulusComponents"),
        )
        if place.description is None:
            return series
        try:
            stimulus = _core.make_stimulus(components_in(place.description), trace.unit)
        except InputError as error:
            return self._failed(series, error)
        is_inferred = text_of(place.description.origin) == "inferred"
        return replace(series, stimulus=stimulus, origin="inferred" if is_inferred else "protocol")

    def _visual(self, pattern: str) -> list[VisualProtocol]:
        return [
            VisualProtocol(
                path=path_of(one),
                name=text_of(one.full_name) or one.name,
                description=description_of(one),
                display=text_of(one.display),
                starting_time=float(one.starting_time),
                stimuli=Stimulus(components_in(one)),
                source_metadata=text_of(one.source_metadata),
            )
            for one in visual_protocols(self._given)
            if _matches(pattern or "*", path_of(one))
        ]


def _labelled(found: Found) -> Series:
    """All that is known of a series without a look at its data."""
    series, kind = found.series, kind_of(found.series)
    number = getattr(series, "sweep_number", None)
    electrode, site = getattr(series, "electrode", None), getattr(series, "site", None)
    return Series(
        path=found.path,
        name=series.name,
        nwb_type=series.neurodata_type,
        kind=kind,
        stimulus_description=text_of(getattr(series, "stimulus_description", None)),
        unit=_FIXED_UNITS.get(kind, ""),
        rate=0.0,
        n_samples=0,
        duration=0.0,
        starting_time=0.0,
        sweep_number=None if number is None else int(number),
        site="" if site is None else text_of(site.location),
        wavelength=0.0 if site is None else float(site.excitation_lambda) / 1e9,
        stimulus=None,
        origin="protocol",
        error="",
        notes=[],
        fit=None,
        sampled_fraction=0.0,
        electrode="" if electrode is None else electrode.name,
    )
