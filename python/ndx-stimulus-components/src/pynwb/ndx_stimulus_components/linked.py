"""The linked layout, in which a series stays as it is and its components go under /general."""

from typing import Any, Literal

import pynwb
from hdmf.utils import get_data_shape

from .classes import CLASSES
from .components import RESERVED, linked_components, unused_name
from .series import container_keywords

_GROUP = "stimulus_components"


def _check_part(
    series: pynwb.TimeSeries, first: int, count: int | None, column: int | None
) -> None:
    # A length is None where the data comes from an iterator.
    shape: list[int | None] = list(get_data_shape(series.data) or [None])
    length, columns = shape[0], shape[1] if len(shape) > 1 else 1
    end = first + (1 if count is None else count)
    if first < 0 or end <= first or (length is not None and end > length and (first or count)):
        raise ValueError(f"samples {first} to {end} are not within the {length} of {series.name}")
    if columns is not None and (columns > 1 if column is None else not 0 <= column < columns):
        raise ValueError(f"column is {column}, but {series.name} has columns 0 to {columns - 1}")
    if hasattr(series, _GROUP) or any(
        (other.first_sample or 0, other.column or 0) == (first, column or 0)
        for other in linked_components(series)
    ):
        raise ValueError(f"{series.name} has components for these samples already")


def add_linked_components(
    nwbfile: pynwb.NWBFile,
    series: pynwb.TimeSeries,
    components: Any,
    *,
    first_sample: int | None = None,
    n_samples: int | None = None,
    column: int | None = None,
    origin: Literal["protocol", "inferred"] = "protocol",
) -> Any:
    """Describes a series of the file, which keeps its type, and returns the description.

    `components` are as for `to_containers`. Where the series holds several sweeps, call this for
    each, with its `first_sample` and `n_samples`; the times of the components count from that
    sample. Where it has several columns, give the `column`, from 0. Nothing here compares the
    components with the samples; `nwbstim validate` does.

    It raises `ValueError` if the series is not in this file, does not have these samples or this
    column, or has components for them already.
    """
    if series.get_ancestor("NWBFile") is not nwbfile:
        raise ValueError(f"{series.name} is not in this file; add it first, with add_stimulus")
    _check_part(series, first_sample or 0, n_samples, column)
    reserved = ["series", "first_sample", "n_samples", "column"]
    keywords = container_keywords(series, components, origin, reserved)
    if _GROUP not in nwbfile.lab_meta_data:
        nwbfile.add_lab_meta_data(CLASSES["StimulusDescriptions"]())
    descriptions = nwbfile.lab_meta_data[_GROUP]
    stem = series.name + ("" if column is None else f"_column_{column}")
    taken = {*RESERVED, *(child.name for child in descriptions.children)}
    linked = CLASSES["LinkedStimulusComponents"](
        name=unused_name(stem if first_sample is None else f"{stem}_from_{first_sample}", taken),
        series=series,
        first_sample=first_sample,
        n_samples=n_samples,
        column=column,
        **keywords,
    )
    descriptions.add_linked_stimulus_components(linked)
    return linked
