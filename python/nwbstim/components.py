"""A class for each built-in type. They, their docstrings and their stubs come from the schema."""

from . import catalog
from .component import class_of

_classes = {
    (made := class_of(of_type)).__name__: made
    for of_type in catalog.BUILT_IN.types
    if of_type.parent is not None
}
globals().update(_classes)
__all__ = sorted(_classes)
