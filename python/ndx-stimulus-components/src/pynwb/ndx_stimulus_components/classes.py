"""Loads both namespaces into PyNWB, and has it generate a class for each type."""

import functools
import numbers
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


def _take_plain_numbers(generated: Any, spec: Any) -> None:
    init = generated.__init__

    @functools.wraps(init)
    def lenient_init(self: Any, *by_place: Any, **keywords: Any) -> None:
        init(self, *by_place, **as_stored(keywords, spec))

    generated.__init__ = lenient_init


def _load() -> dict[str, Any]:
    classes = {}
    for name in NAMESPACES:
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


CLASSES = _load()
