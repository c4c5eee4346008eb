"""The samples of a PyNWB series as a trace in SI, whichever backend holds them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from .arguments import Samples
from .errors import InputError

# The library reads a sweep in blocks, and several times. A backend may fetch and inflate a whole
# chunk for each block, so sweeps are loaded whole, and one is kept for each of its threads.
_SWEEPS_KEPT = 8


@dataclass(frozen=True)
class Part:
    """Samples of a series: `count` of them from `first` on, in one `column` if it has several."""

    series: Any
    first: int
    count: int
    column: int | None = None


def _array(data: Any) -> Any:
    """What a `DataIO` wraps, or a list as an array. A dataset stays unread."""
    from hdmf.data_utils import AbstractDataChunkIterator, DataIO

    data = data.data if isinstance(data, DataIO) else data
    if isinstance(data, AbstractDataChunkIterator):
        raise InputError(
            "its data is an iterator, which can be read only once; write the file first"
        )
    return data if hasattr(data, "dtype") and hasattr(data, "shape") else np.asarray(data)


def shape_of(series: Any) -> tuple[int, int]:
    """The numbers of samples and of columns."""
    data = _array(series.data)
    if data.dtype.kind not in "biuf":
        raise InputError("its data must be numbers")
    if not data.shape or math.prod(data.shape[2:]) != 1:
        raise InputError(f"its data has the shape {data.shape}, but must have a row for each time")
    return data.shape[0], data.shape[1] if len(data.shape) > 1 else 1


def _scaling(series: Any, fixed_unit: str) -> tuple[str, float, float, list[str]]:
    # PyNWB replaces the stored unit of a clamp series, and would so lose its prefix.
    unit = np.asarray(getattr(series.data, "attrs", {}).get("unit", series.unit or "")).item()
    conversion, offset = float(series.conversion), float(series.offset or 0)
    if not (math.isfinite(conversion) and math.isfinite(offset)):
        raise InputError("its conversion and its offset must be finite numbers")
    text = unit.decode(errors="replace") if isinstance(unit, bytes) else unit
    return _core.to_si(text, conversion, offset, fixed_unit)


def _load(part: Part, of_times: bool) -> NDArray[Any]:
    data = _array(part.series.timestamps if of_times else part.series.data)
    rows = slice(part.first, part.first + part.count)
    return np.ravel(data[rows] if of_times or part.column is None else data[rows, part.column])


class SampleReader:
    """Makes traces that read their samples when they are needed."""

    def __init__(self) -> None:
        self._load = lru_cache(2 * _SWEEPS_KEPT)(_load)

    def open(self, part: Part, name: str, fixed_unit: str) -> tuple[_core.Trace, float, list[str]]:
        """The trace, the time of its first sample in the session, and notes on its scaling."""
        series = part.series
        unit, conversion, offset, notes = _scaling(series, fixed_unit)
        dtype = _array(series.data).dtype
        if series.timestamps is None:
            rate = float(series.rate or 0)
            if not 0 < rate < math.inf:
                raise InputError(f"its rate is {rate} Hz, but must be above 0")
            start = float(series.starting_time or 0) + part.first / rate
        else:
            times, n_stored = _array(series.timestamps), shape_of(series)[0]
            if len(times) != n_stored:
                raise InputError(f"has {len(times)} timestamps for {n_stored} samples")
            rate, start = 0.0, float(times[part.first]) if part.count else 0.0

        def reader(of_times: bool, factor: float, shift: float) -> Callable[[int, int], Samples]:
            def read(first: int, count: int) -> Samples:
                stored = self._load(part, of_times)[first : first + count]
                return stored.astype(np.float64) * factor + shift

            return read

        is_float = dtype.kind == "f"
        trace = _core.trace_on_demand(
            name=name,
            unit=unit,
            n_samples=part.count,
            rate=rate,
            step=0 if is_float else abs(conversion),
            relative=max(float(np.finfo(dtype).eps), math.ulp(1)) / 2 if is_float else 0,
            offset=offset,
            read_samples=reader(False, conversion, offset),
            read_times=reader(True, 1, -start),
        )
        return trace, start, notes
