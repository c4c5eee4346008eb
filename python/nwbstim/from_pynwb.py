"""Reads the sweeps of a PyNWB `NWBFile` or series, as `read` does those of a file on disk."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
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
    part_in,
    path_of,
    text_of,
    visual_protocols,
)
from .pynwb_samples import Part, SampleReader, shape_of
from .stimulus import Stimulus
from .stored_series import Series, SeriesList, Source
from .visual import VisualProtocol


def _pairing_keys(series: Any) -> _core.PairingKeys:
    electrode, number = getattr(series, "electrode", None), getattr(series, "sweep_number", None)
    return _core.PairingKeys(
        series=id(series),
        electrode=0 if electrode is None else id(electrode),
        sweep_number=None if number is None else float(number),
        starting_time=None if series.starting_time is None else float(series.starting_time),
        protocol_name=text_of(getattr(series, "stimulus_description", None)),
        name=series.name,
    )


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
        self._sweeps: dict[tuple[str, str], tuple[Found, _core.Trace]] = {}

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
        unit = _core.fixed_unit(kind_of(part.series)) or _core.response_unit(series.kind)
        return self._reader.open(part, part.series.name, unit)[0]

    def why_no_response(self, series: Series) -> str:
        part = self._response_part(series)
        return part if isinstance(part, str) else ""

    def _response_part(self, series: Series) -> Part | str:
        self.trace(series)
        found = self._sweeps[series.path, series.name][0]
        responses, index = self._responses
        paired = index.find(series, found.rows, _pairing_keys(found.series))
        if isinstance(paired, str):
            return paired
        response = responses[paired.place]
        part = _core.part_of_response(
            series,
            _core.DataShape(*shape_of(found.series)),
            f"{self.path}: {response.path}",
            _core.DataShape(*shape_of(response.series)),
            paired,
        )
        return part if isinstance(part, str) else part_in(response.series, part)

    @cached_property
    def _responses(self) -> tuple[list[Found], _core.ResponseIndex]:
        responses = [one for one in self._found if is_response(one)]
        return responses, _core.ResponseIndex([_pairing_keys(one.series) for one in responses])

    def _select(self, selection: _core.Selection) -> list[Series]:
        pattern = selection.pattern
        if is_a(self._given, "NWBFile"):
            series = [one for one in self._found if not is_response(one) or one.is_described]
            found = self._matching((one for one in series if not one.is_template), pattern)
            if _core.takes_templates(selection, bool(found)):
                found += self._matching((one for one in series if one.is_template), pattern)
        else:
            given = (one for one in self._found if one.series is self._given)
            found = self._matching(given, pattern or "*")
        flags = {one.path: (one.is_stimulus, one.is_template) for one in self._found}
        offered = [(one, *flags[one.path]) for one in found]
        return [found[place] for place in _core.narrow_sweeps(offered, selection)]

    def _matching(self, candidates: Iterable[Found], pattern: str) -> list[Series]:
        groups = []
        for found in candidates:
            takes_all = _core.matches_series(pattern, found.path) if pattern else found.is_stimulus
            if not (takes_all or pattern or found.is_described):
                continue
            folder = found.path.rpartition("/")[0]
            try:
                sweeps = [
                    self._sweep(found, place)
                    for place in found.places()
                    if takes_all
                    or (
                        _core.matches_series(pattern, f"{folder}/{place.name}")
                        if pattern
                        else place.description is not None
                    )
                ]
            except InputError as error:
                sweeps = [self._failed(_labelled(found), error)] if takes_all else []
            groups += [sweeps] if sweeps else []
        order = _core.order_of_series([group[0] for group in groups])
        return [one for place in order for one in groups[place]]

    def _failed(self, series: Series, error: InputError) -> Series:
        return replace(series, error=f"{self.path}: {series.path}: {error}")

    def _sweep(self, found: Found, place: Place) -> Series:
        series, part = _labelled(found), place.part
        is_unnamed = _core.names_no_protocol(series.stimulus_description)
        if place.row and place.row.stimulus_type and is_unnamed:
            series = replace(series, stimulus_description=place.row.stimulus_type)
        trace, start, notes = self._reader.open(part, place.name, series.unit)
        self._sweeps[found.path, place.name] = found, trace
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
            if _core.matches_series(pattern or "*", path_of(one))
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
        unit=_core.fixed_unit(kind),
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
