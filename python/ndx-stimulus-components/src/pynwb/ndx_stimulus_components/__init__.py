"""The PyNWB classes of ndx-stimulus-components and ndx-stimulus-components-visual.

Each NWB type is a class of its own name, such as `SquarePulseStimulusComponent` or
`ComposedCurrentClampStimulusSeries`. They are generated from the specification.
"""

from typing import Any

from .classes import CLASSES, VISUAL_TYPES, load_visual
from .components import linked_components, to_containers, to_dicts
from .linked import add_linked_components
from .series import add_composed_series, compose

__all__ = [
    "add_composed_series",
    "add_linked_components",
    "compose",
    "linked_components",
    "load_visual",
    "to_containers",
    "to_dicts",
]
__all__ += [*CLASSES, *VISUAL_TYPES]


def __getattr__(name: str) -> Any:
    try:
        return CLASSES[name]
    except KeyError:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}") from None


def __dir__() -> list[str]:
    return __all__
