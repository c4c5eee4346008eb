"""Turns what a caller wrote into what the library takes. The library reads the units."""

from __future__ import annotations

import numbers
import operator
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .errors import InputError

Quantity: TypeAlias = float | str
"""A number in SI, or text with a unit: ``0.03`` or ``"30 ms"``."""

PathLike: TypeAlias = str | os.PathLike[str]
Samples: TypeAlias = NDArray[np.float64]


class PynwbObject(Protocol):
    """An `NWBFile` or a series of PyNWB."""

    def get_ancestor(self, neurodata_type: str) -> Any: ...


def _refuse_foreign_unit(value: object, name: str) -> None:
    # Those of pint, quantities, Arbor and Astropy would convert to a number, and lose their scale.
    if hasattr(type(value), "units") or hasattr(type(value), "unit"):
        raise TypeError(
            f"{name} is a {type(value).__name__}, whose unit nwbstim cannot read; "
            'give a number in SI, or text such as "30 ms"'
        )


def number(value: object, name: str) -> float:
    """A plain number."""
    _refuse_foreign_unit(value, name)
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real):
        raise TypeError(f'{name} is {value!r}, but must be a number, or text such as "30 ms"')
    return float(value)


def quantity(value: Quantity, unit: str, name: str) -> float:
    """The SI value of a quantity that has the dimension of `unit`."""
    if not isinstance(value, str):
        return number(value, name)
    try:
        return _core.parse_quantity_in(value, unit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def optional_quantity(value: Quantity | None, unit: str, name: str) -> float | None:
    return None if value is None else quantity(value, unit, name)


def sample_rate(value: Quantity) -> float:
    rate = quantity(value, "hertz", "rate")
    if not 0 < rate < np.inf:
        raise InputError(f"rate is {value}, but must be above 0")
    return rate


def whole_number(value: int, name: str, least: int = 0) -> int:
    if not least <= operator.index(value) < 2**63:
        raise InputError(f"{name} is {value}, but must be from {least} to 2**63 - 1")
    return operator.index(value)


def text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} is {value!r}, but must be text")
    return value


def si_unit(unit: str) -> str:
    """The name that NWB gives an SI unit: "A" is "amperes"."""
    parsed = _core.parse_unit(text(unit, "unit"))
    if (parsed.power, parsed.factor) != (0, 1):
        raise InputError(
            f'unit is "{unit}", but numbers are in SI; give unit="{parsed.name}", '
            f'or write "{unit}" after each amplitude'
        )
    return parsed.name or ("none" if unit else "")


def real_array(values: ArrayLike, name: str) -> NDArray[Any]:
    """An array of any shape, in the precision that it has. What is masked becomes NaN."""
    _refuse_foreign_unit(values, name)
    array = np.asanyarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} holds {array.dtype}, but must hold real numbers")
    if isinstance(array, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(array), np.nan, np.asarray(array))
    return np.asarray(array)


def vector(values: ArrayLike, name: str) -> Samples:
    """One dimension of float64, without a copy where the values are that already."""
    array = real_array(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} has the shape {array.shape}, but must have one dimension")
    return np.ascontiguousarray(array, dtype=np.float64)


def selection(
    series: str, sweep: int | None, electrode: str = "", protocol_name: str = ""
) -> _core.Selection:
    return _core.Selection(
        text(series, "series"),
        None if sweep is None else whole_number(sweep, "sweep"),
        text(electrode, "electrode"),
        text(protocol_name, "protocol_name"),
    )


def is_url(name: PathLike) -> bool:
    return isinstance(name, str) and name.lower().startswith(("http://", "https://"))


def location(name: PathLike) -> Path | str:
    """A URL as the text that it is, since a `Path` would change it, and anything else as a path."""
    return str(name) if is_url(name) else Path(name)


def absolute_location(name: PathLike) -> Path | str:
    return str(name) if is_url(name) else Path(name).absolute()


def path_list(paths: PathLike | Iterable[PathLike]) -> list[Path | str]:
    return [location(one) for one in ([paths] if isinstance(paths, str | os.PathLike) else paths)]


def is_pynwb(given: object) -> bool:
    """Whether it is an `NWBFile` or a series of PyNWB, which is not imported for this."""
    pynwb = sys.modules.get("pynwb")
    return pynwb is not None and isinstance(given, pynwb.NWBFile | pynwb.TimeSeries)
