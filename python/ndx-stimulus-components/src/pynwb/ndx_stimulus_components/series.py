"""Gives a core series its components."""

from collections.abc import Iterable
from typing import Any, Literal

import pynwb
from hdmf.utils import get_docval

from .classes import CLASSES
from .components import to_containers


def _fitted(components: Any, series: pynwb.TimeSeries) -> Any:
    """Those of nwbstim check their unit against the series', and give noise its rate."""
    if isinstance(components, list | tuple):
        return [_fitted(component, series) for component in components]
    if not hasattr(components, "for_series"):
        return components
    stimulus = components.for_series(series.unit, series.rate)
    if hasattr(components, "name"):  # one component, which may have no name until it has siblings
        return stimulus[0].to_dict() | {"name": components.name}
    return stimulus


def container_keywords(
    series: pynwb.TimeSeries, components: Any, origin: str, reserved: Iterable[str] = ()
) -> dict[str, Any]:
    """What a `StimulusComponents` for this series is made with, in either layout."""
    if origin not in ("protocol", "inferred"):
        raise ValueError(f'origin is {origin!r}, but must be "protocol" or "inferred"')
    containers = to_containers(_fitted(components, series), ["origin", *reserved])
    return {"origin": origin, "stimulus_components": containers}


def compose(
    series: pynwb.TimeSeries, components: Any, origin: Literal["protocol", "inferred"] = "protocol"
) -> Any:
    """Returns a series of the composed subtype, with the same fields and samples.

    `series` is a `CurrentClampStimulusSeries`, a `VoltageClampStimulusSeries`, an
    `OptogeneticSeries` or a plain `TimeSeries`. `components` are as for `to_containers`. Nothing
    here compares them with the samples; `nwbstim validate` does.

    It raises `TypeError` for another type of series, and `ValueError` if the series is in a file
    already.
    """
    composed = CLASSES.get(f"Composed{type(series).__name__}")
    if composed is None:
        choices = ", ".join(n.removeprefix("Composed") for n in CLASSES if n.startswith("Composed"))
        raise TypeError(
            f"a {type(series).__name__} cannot hold components; give one of {choices}, or use "
            "add_linked_components"
        )
    if series.parent is not None:
        raise ValueError(
            f"{series.name} is in a file already; compose it first, or use nwbstim.annotate"
        )
    # `fields` has a link to another series' data as the link, where the attribute follows it.
    known = {"name": series.name, **series.fields}
    names = [argument["name"] for argument in get_docval(type(series).__init__)]
    return composed(
        **{name: known[name] for name in names if known.get(name) is not None},
        stimulus_components=CLASSES["StimulusComponents"](
            **container_keywords(series, components, origin)
        ),
    )


def add_composed_series(nwbfile: pynwb.NWBFile, series: pynwb.TimeSeries, components: Any) -> Any:
    """Adds `compose(series, components)` to the file's stimuli, and returns it.

    Use what it returns in place of `series`, as in `add_intracellular_recording`.
    """
    composed = compose(series, components)
    nwbfile.add_stimulus(composed)
    return composed
