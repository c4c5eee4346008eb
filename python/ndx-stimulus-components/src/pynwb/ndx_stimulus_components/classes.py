"""Loads the namespaces into PyNWB, and has it generate a class for each type.

PyNWB caches every namespace that it has loaded in each file that it writes. So the visual one is
loaded only when one of its types is first asked for.
"""

import functools
import numbers
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pynwb

NAMESPACES = ("ndx-stimulus-components", "ndx-stimulus-components-visual")


def _spec_folder() -> Path:
    package = Path(__file__).resolve().parent
    return package / "spec" if (package / "spec").is_dir() else package.parents[2] / "spec"


def _as_stored(value: Any, field: Any) -> Any:
    """PyNWB takes no 8 for a uint64, and no 0 for a float64. These are the same numbers."""
    if field.shape is not None and isinstance(value, list | tuple):
        return np.asarray(value, dtype=float) if field.dtype == "float64" else value
    if isinstance(value, numbers.Real) and field.shape is None:
        if field.dtype == "float64":
            return float(value)
        if "int" in str(field.dtype) and float(value).is_integer():
            return np.dtype(field.dtype).type(value)
        if field.dtype == "bool" and value in (0, 1):
            return bool(value)
    return value


def as_stored(keywords: Mapping[str, Any], spec: Any) -> dict[str, Any]:
    """Keywords for the class of `spec`, with each plain number in the dtype of its field."""
    fields = {field.name: field for field in (*spec.attributes, *spec.datasets)}
    return {
        name: _as_stored(value, fields[name]) if name in fields else value
        for name, value in keywords.items()
    }


def _default_lists(spec: Any) -> dict[str, list[float]]:
    """The default of a list stands in its doc, because MatNWB fails on it as a `default_value`."""
    found = {field.name: re.search(r"Default: ([\d., ]+)\. ", field.doc) for field in spec.datasets}
    return {name: [*map(float, match[1].split(","))] for name, match in found.items() if match}


def _take_plain_numbers(generated: Any, spec: Any) -> None:
    init = generated.__init__
    defaults = _default_lists(spec)

    @functools.wraps(init)
    def lenient_init(self: Any, *by_place: Any, **keywords: Any) -> None:
        init(self, *by_place, **as_stored(defaults | keywords, spec))

    generated.__init__ = lenient_init


def _load(name: str) -> dict[str, Any]:
    classes = {}
    pynwb.load_namespaces(str(_spec_folder() / f"{name}.namespace.yaml"))
    catalog = pynwb.get_type_map(copy=False).namespace_catalog
    for nwb_type in catalog.get_types(f"{name}.extensions.yaml"):
        generated = classes[nwb_type] = pynwb.get_class(nwb_type, name)
        spec = catalog.get_spec(name, nwb_type)
        generated.__doc__ = spec.doc
        generated.__module__ = __package__
        if not issubclass(generated, pynwb.TimeSeries):
            _take_plain_numbers(generated, spec)
    return classes


@functools.cache
def load_visual() -> None:
    """Loads the visual namespace, as using one of its classes does.

    Call it before you open a file to add visual stimuli to it, and before you load a lab's
    namespace that builds on this one.
    """
    CLASSES.update(_load(NAMESPACES[1]))


class _Classes(dict[str, Any]):
    def __missing__(self, nwb_type: str) -> Any:
        if nwb_type not in VISUAL_TYPES:
            raise KeyError(nwb_type)
        load_visual()
        return self.get(nwb_type)


VISUAL_TYPES: list[str] = re.findall(
    r"neurodata_type_def: (\w+)",
    (_spec_folder() / f"{NAMESPACES[1]}.extensions.yaml").read_text(encoding="utf-8"),
)
CLASSES = _Classes(_load(NAMESPACES[0]))
