"""The PyNWB classes of ndx-stimulus-components and ndx-stimulus-components-visual.

Each NWB type is a class of its own name, such as `SquarePulseStimulusComponent` or
`ComposedCurrentClampStimulusSeries`. They are generated from the specification.
"""

from typing import TYPE_CHECKING, Any

from .classes import CLASSES
from .components import to_containers, to_dicts
from .series import add_composed_series, compose

globals().update(CLASSES)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Any: ...


__all__ = ["add_composed_series", "compose", "to_containers", "to_dicts"]
__all__ += list(CLASSES)
