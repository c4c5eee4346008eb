"""A lab's own types of component."""

from pathlib import Path
from types import SimpleNamespace

from . import catalog
from .arguments import PathLike
from .component import Component, class_of


def load_extension(namespace_file: PathLike) -> SimpleNamespace:
    """Loads a lab's ``*.namespace.yaml``, and returns its classes as attributes.

    From then on, protocols and `make_component` know its types. Loading a file again takes in its
    changes.

    It raises `InputError` if the file cannot be read or is wrong, or if its namespace is built in
    or was loaded from another file.
    """
    classes = map(class_of, catalog.load(Path(namespace_file)))
    return SimpleNamespace(**{made.__name__: made for made in classes})


def types() -> dict[str, type[Component]]:
    """Returns the class of each type, built in or loaded, by the name that protocols give it."""
    return {t.name: class_of(t) for t in catalog.current().types if t.parent is not None}
