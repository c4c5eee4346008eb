"""Finds the series in PyNWB's objects, and has the library divide them into sweeps.

Types are told by their names, because PyNWB makes classes of its own for those that a file caches.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from . import _core, catalog
from .component import make_component
from .protocol import SeriesKind
from .pynwb_samples import Part, shape_of

_KINDS: dict[str, SeriesKind] = {
    "CurrentClampStimulusSeries": "current_clamp",
    "VoltageClampStimulusSeries": "voltage_clamp",
    "OptogeneticSeries": "optogenetic",
}
_RESPONSES = ("CurrentClampSeries", "VoltageClampSeries")
_FOLDERS = {
    "stimulus": "/stimulus/presentation",
    "stimulus_template": "/stimulus/templates",
    "acquisition": "/acquisition",
    "processing": "/processing",
    "analysis": "/analysis",
    "scratch": "/scratch",
}


def is_a(container: Any, *type_names: str) -> bool:
    return any(ancestor.__name__ in type_names for ancestor in type(container).__mro__)


def text_of(value: Any) -> str:
    """A text attribute in any of the forms that writers store."""
    item = "" if value is None else np.asarray(value).item()
    return item.decode(errors="replace") if isinstance(item, bytes) else str(item)


def description_of(container: Any) -> str:
    """PyNWB gives the schema's default for a description that was left out."""
    from hdmf.utils import get_docval

    [argument] = get_docval(type(container).__init__, "description")
    description = text_of(container.description)
    return "" if description == argument.get("default") else description


def path_of(container: Any) -> str:
    """Where it is in its file, or would be once that is written."""
    parent = container.parent
    if parent is None or not is_a(parent, "NWBFile"):
        return ("" if parent is None else path_of(parent)) + f"/{container.name}"
    holds = (n for n in _FOLDERS if getattr(parent, n).get(container.name) is container)
    return f"{_FOLDERS.get(next(holds, ''), '/general')}/{container.name}"


def kind_of(series: Any) -> SeriesKind:
    for type_name, kind in _KINDS.items():
        if is_a(series, type_name):
            return kind
    if is_a(series, "PatchClampSeries") and not is_a(series, *_RESPONSES):
        return cast(SeriesKind, _core.kind_by_unit(_core.parse_unit(text_of(series.unit)).name))
    return "time_series"


def components_in(parent: Any) -> list[Any]:
    """The components that a container holds. A lab's types must have been loaded."""
    components = []
    for child in parent.children:
        if not is_a(child, "StimulusComponent"):
            continue
        known = catalog.current().at(child.neurodata_type)
        stored = {one.name: getattr(child, one.name, None) for one in known.fields}
        keywords = {k: np.asarray(v).tolist() for k, v in stored.items() if v is not None}
        if children := components_in(child):
            keywords["components"] = children
        components.append(
            make_component(
                child.neurodata_type,
                name=text_of(getattr(child, "full_name", None)) or child.name,
                description=description_of(child),
                role=text_of(getattr(child, "role", None)),
                start_time=float(child.start_time),
                **keywords,
            )
        )
    return components


def part_in(series: Any, part: _core.SeriesPart) -> Part:
    """The samples that the library has chosen of a series."""
    if part.range is None:
        return Part(series, 0, shape_of(series)[0], part.column)
    return Part(series, part.range.first, part.range.count, part.column)


@dataclass
class Place:
    """One sweep of a series. `description` is the container of its components."""

    part: Part
    name: str
    is_range: bool
    has_siblings: bool
    description: Any
    row: _core.RecordingRow | None


@dataclass
class Found:
    series: Any
    path: str
    rows: list[_core.RecordingRow] = field(default_factory=list)
    linked: list[Any] = field(default_factory=list)

    @property
    def is_template(self) -> bool:
        return self.path.startswith("/stimulus/templates/") and not self.rows

    @property
    def is_described(self) -> bool:
        return bool(self.linked) or hasattr(self.series, "stimulus_components")

    @property
    def is_stimulus(self) -> bool:
        """Whether it is a patch-clamp stimulus that was presented."""
        if self.is_template or kind_of(self.series) not in ("current_clamp", "voltage_clamp"):
            return False
        return is_a(self.series, *_KINDS) or bool(self.rows) or self.path.startswith("/stimulus/")

    def places(self) -> list[Place]:
        """Its sweeps, as the library divides a series."""
        described = {path_of(one): one for one in self.linked}
        linked = [
            (path, _index(one.first_sample), _index(one.n_samples), _index(one.column))
            for path, one in described.items()
        ]
        is_composed = hasattr(self.series, "stimulus_components")
        if is_composed:
            described[f"{self.path}/stimulus_components"] = self.series.stimulus_components
        shape = _core.DataShape(*shape_of(self.series))
        return [
            Place(
                part_in(self.series, one.part),
                self.series.name + one.suffix,
                one.part.range is not None,
                one.has_siblings,
                described[one.descriptions[0]] if one.descriptions else None,
                None if one.row is None else self.rows[one.row],
            )
            for one in _core.divide_series(self.path, is_composed, linked, self.rows, shape)
        ]


def _index(value: Any) -> int | None:
    return None if value is None else int(value)


def _references(table: Any, category: str, column: str) -> list[Part | None]:
    """A row without such a series refers to its other one, with -1 for the start and the count."""
    stored = table.get_category(category)[column].data[:]
    return [
        Part(series, int(first), int(count)) if 0 <= first < 2**32 - 1 and count >= 0 else None
        for first, count, series in stored
    ]


def _rows_by_series(nwbfile: Any) -> dict[int, list[_core.RecordingRow]]:
    rows: dict[int, list[_core.RecordingRow]] = defaultdict(list)
    table = nwbfile.intracellular_recordings
    if table is None:
        return rows
    stimuli = _references(table, "stimuli", "stimulus")
    responses = _references(table, "responses", "response")
    has_types = "stimulus_type" in table.colnames
    types = table["stimulus_type"].data[:] if has_types else [""] * len(stimuli)
    for stimulus, response, stimulus_type in zip(stimuli, responses, types, strict=True):
        if stimulus is not None:
            row = _core.RecordingRow(
                _core.SampleRange(stimulus.first, stimulus.count),
                id(response.series) if response else 0,
                _core.SampleRange(*((response.first, response.count) if response else (0, 0))),
                text_of(stimulus_type),
            )
            rows[id(stimulus.series)].append(row)
    return rows


def find_series(held: Any) -> list[Found]:
    """Every time series of the file that `held` is or belongs to, or else that series alone."""
    nwbfile = held if is_a(held, "NWBFile") else held.get_ancestor("NWBFile")
    if nwbfile is None:
        return [Found(held, path_of(held))]
    objects = nwbfile.all_children()
    rows = _rows_by_series(nwbfile)
    found = {
        id(one): Found(one, path_of(one), rows[id(one)])
        for one in objects
        if is_a(one, "TimeSeries")
    }
    for one in objects:
        if is_a(one, "LinkedStimulusComponents") and id(one.series) in found:
            found[id(one.series)].linked.append(one)
    return list(found.values())


def visual_protocols(held: Any) -> list[Any]:
    """The containers of the visual protocols in a file."""
    objects = held.all_children() if is_a(held, "NWBFile") else []
    return [one for one in objects if is_a(one, "VisualProtocol")]


def is_response(found: Found) -> bool:
    is_plain = is_a(found.series, "PatchClampSeries") and not is_a(found.series, *_KINDS)
    return is_plain and not found.is_stimulus and not found.is_template
