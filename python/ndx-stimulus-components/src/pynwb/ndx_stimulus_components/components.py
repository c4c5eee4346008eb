"""Between PyNWB's containers and components as plain dictionaries, in SI."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pynwb

from .classes import CLASSES, VISUAL_TYPES, as_stored, load_visual

_BASE = "StimulusComponent"
# PyNWB keeps the attributes and the members of a group under one set of names.
RESERVED = {
    "description",
    "full_name",
    "help",
    "name",
    "namespace",
    "neurodata_type",
    "object_id",
    "role",
}


def _spelling(name: str) -> str:
    return name.removesuffix(_BASE).replace("_", "").lower()


def _class_and_spec(type_name: str) -> tuple[Any, Any]:
    """Of "square_pulse", of its NWB name, or of a type in a lab's namespace that PyNWB has."""
    if _spelling(type_name) in map(_spelling, VISUAL_TYPES):
        load_visual()
    catalog = pynwb.get_type_map(copy=False).namespace_catalog
    for namespace in catalog.namespaces:
        for nwb_type in catalog.get_namespace(namespace).get_registered_types():
            named = _spelling(nwb_type) == _spelling(type_name)
            if named and catalog.is_sub_data_type(namespace, nwb_type, _BASE):
                return pynwb.get_class(nwb_type, namespace), catalog.get_spec(namespace, nwb_type)
    raise ValueError(
        f'"{type_name}" is no type of component; a lab\'s own need pynwb.load_namespaces first'
    )


def _field_names(spec: Any) -> list[str]:
    return [field.name for field in (*spec.attributes, *spec.datasets)]


def unused_name(stem: str, taken: set[str]) -> str:
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem}_{number}"
    taken.add(name)
    return name


def _container(entry: Mapping[str, Any], name: str, groups: set[str]) -> Any:
    keywords = {key: value for key, value in entry.items() if key not in ("type", "components")}
    generated, spec = _class_and_spec(entry["type"])
    stem = re.sub(r"[/:\\\x00-\x1f]", "_", name[:200])
    keywords["name"] = unused_name(stem + "_" if stem in (".", "..") else stem, groups)
    keywords["full_name"] = None if keywords["name"] == name else name
    for text in ("description", "role"):
        if keywords.get(text) in (None, ""):
            keywords.pop(text, None)
    keywords.setdefault("start_time", 0.0)
    if entry.get("components"):
        keywords["stimulus_components"] = to_containers(entry["components"], _field_names(spec))
    fixed = {field.name for field in spec.attributes if field.value is not None}
    try:
        return generated(**as_stored({k: v for k, v in keywords.items() if k not in fixed}, spec))
    except (TypeError, OverflowError) as error:
        raise TypeError(f'"{name}": {error} (values are numbers in SI, as stored)') from None


def to_containers(components: Any, reserved: Iterable[str] = ()) -> list[Any]:
    """Returns PyNWB containers for components of `nwbstim`, dictionaries or containers.

    A dictionary is what `nwbstim show --json` prints: `type`, parameters in SI, and optionally
    `name`, `description`, `role` and `components`. A name that a group cannot have, or that is
    among `reserved`, is kept in `full_name`.

    It raises `ValueError` for an unknown type, or if two components share a name. It raises
    `TypeError` for an item that is no component, or a parameter that is missing or wrong.
    """
    single = isinstance(components, Mapping | CLASSES[_BASE]) or hasattr(components, "to_dict")
    items = [
        item.to_dict() if hasattr(item, "to_dict") else item
        for item in ([components] if single else components)
    ]
    for item in items:
        if not (isinstance(item, CLASSES[_BASE]) or (isinstance(item, Mapping) and "type" in item)):
            raise TypeError(f'{item!r} is no component, nor a dictionary with a "type"')
    given = [item.get("name") if isinstance(item, Mapping) else _name_of(item) for item in items]
    names = set(filter(None, given))
    if len(names) < sum(map(bool, given)):
        raise ValueError(f'two components are named "{max(names, key=given.count)}"')
    groups = RESERVED | set(reserved) | {i.name for i in items if not isinstance(i, Mapping)}
    return [
        _container(item, name or unused_name(item["type"], names), groups)
        if isinstance(item, Mapping)
        else item
        for item, name in zip(items, given, strict=True)
    ]


def _name_of(container: Any) -> str:
    return str(container.full_name or container.name)


def _entry(container: Any) -> dict[str, Any]:
    catalog = pynwb.get_type_map(copy=False).namespace_catalog
    if (io := container.get_read_io()) is not None:  # it may know a lab's type from its file alone
        catalog = io.manager.namespace_catalog
    entry = {"type": container.neurodata_type, "name": _name_of(container)}
    spec = catalog.get_spec(container.namespace, container.neurodata_type)
    for field in _field_names(spec):
        value = getattr(container, field, None)
        if value is not None and field not in ("full_name", "recipe", "help"):
            entry[field] = np.asarray(value).tolist()
    if entry.get("description", "") == spec.get_attribute("description").default_value:
        del entry["description"]
    if children := to_dicts(container):
        entry["components"] = children
    return entry


def linked_components(series: pynwb.TimeSeries) -> list[Any]:
    """Returns the `LinkedStimulusComponents` of a series, in order of column and sample."""
    nwbfile = series.get_ancestor("NWBFile")
    descriptions = None if nwbfile is None else nwbfile.lab_meta_data.get("stimulus_components")
    found = [
        child
        for child in getattr(descriptions, "children", ())
        if getattr(child, "series", None) is series
    ]
    return sorted(found, key=lambda linked: (linked.column or 0, linked.first_sample or 0))


def _components_of(series: pynwb.TimeSeries) -> Any:
    if hasattr(series, "stimulus_components"):
        return series.stimulus_components
    linked = linked_components(series)
    if not linked:
        raise ValueError(f"{series.name} is a {series.neurodata_type}, which has no components")
    if len(linked) > 1:
        raise ValueError(
            f"{series.name} is described in {len(linked)} parts; give each of "
            "linked_components(series)"
        )
    return linked[0]


def to_dicts(parent: Any) -> list[dict[str, Any]]:
    """Returns the components of a series, a linked description, a visual protocol or an operator.

    They are dictionaries in SI, in order of start time and name.
    ``nwbstim.make_component(**entry)`` takes each. It raises `ValueError` for a series that has no
    components, or is described in several parts.
    """
    if isinstance(parent, pynwb.TimeSeries):
        parent = _components_of(parent)
    entries = [_entry(child) for child in parent.children if isinstance(child, CLASSES[_BASE])]
    return sorted(entries, key=lambda entry: (entry["start_time"], entry["name"]))
