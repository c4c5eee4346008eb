"""From samples to components."""

import os
from typing import cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core, arguments, catalog
from .abf import as_abf
from .arguments import PathLike, PynwbObject, Quantity
from .errors import CheckError, InputError
from .from_pynwb import HeldFile
from .records import Inference
from .stored_series import SeriesList, Source
from .traces import Fit, Trace, load_trace
from .waveform import Waveform, require_waveform


def _trace_of(
    samples: ArrayLike, rate: Quantity | None, timestamps: ArrayLike | None, unit: str
) -> _core.Trace:
    if (rate is None) == (timestamps is None):
        raise TypeError("give either the rate or the timestamps of the samples")
    given = arguments.real_array(samples, "samples")
    values = arguments.vector(given, "samples")
    parsed = _core.parse_unit(arguments.text(unit, "unit"))
    # 1e12 is exact as a double and 1e-12 is not, so dividing rounds once.
    divisor = 10.0**-parsed.power / parsed.factor
    times = np.empty(0) if timestamps is None else arguments.vector(timestamps, "timestamps")
    if not (np.isfinite(times).all() and (np.diff(times) >= 0).all()):
        raise InputError("timestamps must be finite, and in rising order")
    return _core.Trace(
        values if divisor == 1 else values / divisor,
        0 if rate is None else arguments.sample_rate(rate),
        times - times[:1],
        parsed.name,
        1 / divisor if given.dtype.kind in "iu" else 0,
        float(np.finfo(given.dtype).eps) / 2 if given.dtype.kind == "f" else 0,
    )


def _waveforms(
    path: PathLike, unit: str, time_unit: str, rate: Quantity | None
) -> list[_core.Trace]:
    rate = None if rate is None else arguments.sample_rate(rate)
    units = arguments.text(unit, "unit"), arguments.text(time_unit, "time_unit")
    return _core.read_waveforms(arguments.location(path), *units, rate)


def read_waveforms(
    path: PathLike, *, unit: str = "", time_unit: str = "", rate: Quantity | None = None
) -> list[Trace]:
    """Returns each series of a text table, an ATF file or an NPY file, in SI.

    The keywords say what the file leaves out: the `unit` of the values, such as "pA", the
    `time_unit` of its column of times, such as "ms", and the `rate` in hertz. It raises
    `InputError` if the file cannot be read, or if a keyword is needed and missing, or contradicts
    the file.
    """
    return [load_trace(trace) for trace in _waveforms(path, unit, time_unit, rate)]


@overload
def infer(  # type: ignore[overload-overlap]
    source: PathLike | PynwbObject,
    rate: Quantity | None = None,
    *,
    unit: str = "",
    time_unit: str = "",
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    channel: str | int = "",
) -> SeriesList: ...
@overload
def infer(
    source: ArrayLike,
    rate: Quantity | None = None,
    *,
    unit: str = "",
    timestamps: ArrayLike | None = None,
) -> Inference: ...
def infer(
    source: PathLike | PynwbObject | ArrayLike,
    rate: Quantity | None = None,
    *,
    unit: str = "",
    timestamps: ArrayLike | None = None,
    time_unit: str = "",
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    channel: str | int = "",
) -> SeriesList | Inference:
    """Recovers the description that the experimenter would have written. It writes nothing.

    For an array, give its `rate` or its `timestamps` (in seconds), and the `unit` of its values,
    such as "pA". Its dtype says how precise it is, and NaN means not recorded. For an NWB file,
    `series`, `sweep`, `electrode` and `protocol_name` select as in `read`. The sweeps of a family
    are inferred together, and their components get roles. Other files are read as by
    `read_waveforms`.

    A URL, or an `NWBFile` or a series of PyNWB, may stand for the path of an NWB file. For an ABF
    file, `channel` is the input that recorded the stimulus.

    An array gives an `Inference`. A file gives a `SeriesList` in which each series has its
    `stimulus` and its `fit`, or else an `error`. A poor fit raises nothing, so look at the verdict.
    It raises `InputError` if the source cannot be read, `CheckError` if no series is selected, and
    `TypeError` for a keyword that does not go with this kind of source.
    """
    if recording := as_abf(source):
        others = unit or time_unit or series or electrode or protocol_name
        if others or rate is not None or timestamps is not None:
            raise TypeError("an ABF file takes only channel and sweep")
        return recording.infer(channel, sweep=sweep)
    if channel != "":
        raise TypeError("channel selects from an ABF file")
    is_held = arguments.is_pynwb(source)
    is_file = is_held or isinstance(source, str | os.PathLike)
    is_nwb = is_held or (isinstance(source, str | os.PathLike) and _core.looks_like_nwb(source))
    if is_nwb and (unit or time_unit or rate is not None):
        raise TypeError("an NWB file states its own units and rates")
    if not is_nwb and (series or sweep is not None or electrode or protocol_name):
        raise TypeError("series, sweep, electrode and protocol_name select from an NWB file")
    if timestamps is not None if is_file else time_unit:
        raise TypeError("timestamps go with an array, and time_unit with a file")
    if is_held:
        return HeldFile(source).infer(arguments.selection(series, sweep, electrode, protocol_name))
    if not isinstance(source, str | os.PathLike):
        return _core.infer(_trace_of(cast(ArrayLike, source), rate, timestamps, unit))
    if not is_nwb:
        return SeriesList(_core.infer_traces(_waveforms(source, unit, time_unit, rate)))
    return infer_file(
        arguments.location(source), series, sweep, catalog.current(), electrode, protocol_name
    )


def infer_file(
    path: PathLike,
    series: str,
    sweep: int | None,
    types: _core.TypeCatalog,
    electrode: str = "",
    protocol_name: str = "",
) -> SeriesList:
    """What `infer` does with an NWB file. The arguments can travel to a worker."""
    file = _core.open_file(path, types)
    found = file.infer(arguments.selection(series, sweep, electrode, protocol_name))
    return SeriesList(Source(path, file).own(found), notes=file.notes)


def _held_trace(held: HeldFile, selection: _core.Selection) -> _core.Trace:
    sweeps = held.read(selection, required=True)
    if len(sweeps) > 1:
        raise CheckError(
            f"{held.path}: has {len(sweeps)} sweeps, {sweeps[0].name} to {sweeps[-1].name}; "
            "choose one with series= or sweep="
        )
    return held.trace(sweeps[0])


def compare(
    stimulus: Waveform,
    samples: ArrayLike | PynwbObject,
    rate: Quantity | None = None,
    *,
    unit: str = "",
    timestamps: ArrayLike | None = None,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
) -> Fit:
    """Returns how well a stimulus describes samples. A mismatch is a result, not an error.

    The samples are an array with its `rate` or `timestamps` and its `unit`, as for `infer`. They
    may also be an `NWBFile` or a series of PyNWB, of which the last four keywords must leave one
    sweep.

    It raises `CheckError` if the stimulus has another unit than the samples or cannot be rendered,
    or if not exactly one sweep is selected. It raises `TypeError` for a keyword that does not go
    with this kind of samples.
    """
    if arguments.is_pynwb(samples):
        if unit or rate is not None or timestamps is not None:
            raise TypeError("an NWB series states its own units and rates")
        selection = arguments.selection(series, sweep, electrode, protocol_name)
        trace = _held_trace(HeldFile(samples), selection)
    elif series or sweep is not None or electrode or protocol_name:
        raise TypeError("series, sweep, electrode and protocol_name select from PyNWB's objects")
    else:
        trace = _trace_of(cast(ArrayLike, samples), rate, timestamps, unit)
    stimulus = require_waveform(stimulus, "stimulus")
    return _core.compare(_core.for_series(stimulus, trace.unit or stimulus.unit, trace.rate), trace)
