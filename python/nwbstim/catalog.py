"""The types that this process knows, and how they travel to another one."""

from __future__ import annotations

import contextlib
import copyreg
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import _core
from .errors import InputError
from .schema import Field, Schema

BUILT_IN = _core.TypeCatalog()
_BUILT_IN_NAMES = {schema.name for schema in BUILT_IN.schemas}

_current = BUILT_IN
_loaded: dict[Path, list[Schema]] = {}


def current() -> _core.TypeCatalog:
    return _current


def load(path: Path) -> list[_core.ComponentType]:
    """Adds the types of a namespace file, in place of what it gave before, and returns them."""
    global _current
    key = path.resolve()
    types = BUILT_IN
    for file in dict.fromkeys([*_loaded, key]):
        if file == key:
            before = len(types.schemas)
            types = types.with_file(path)
            added = types.schemas[before:]
        else:
            types = _with_schemas(types, _loaded[file])
    if not added:
        raise InputError(f"{path}: its namespace is built in, or loaded from another file")
    _current, _loaded[key] = types, added
    return [of_type for of_type in types.types if of_type.schema in added]


def _with_schemas(types: _core.TypeCatalog, schemas: Sequence[Schema]) -> _core.TypeCatalog:
    for schema in schemas:
        types = types.with_schema(schema)
    return types


def _restore_catalog(schemas: Sequence[Schema]) -> _core.TypeCatalog:
    return _with_schemas(BUILT_IN, schemas)


def _own_schemas(types: _core.TypeCatalog) -> list[Schema]:
    return [schema for schema in types.schemas if schema.name not in _BUILT_IN_NAMES]


def _reduce_catalog(types: _core.TypeCatalog) -> tuple[Any, ...]:
    return _restore_catalog, (_own_schemas(types),)


def _restore_type(
    nwb_type: str, schemas: Sequence[Schema], fields: list[Field]
) -> _core.ComponentType:
    with contextlib.suppress(InputError):
        if (found := _restore_catalog(schemas).at(nwb_type)).nwb_type == nwb_type:
            return found
    if schemas:
        raise InputError(
            f"{nwb_type} builds on an extension that was not loaded when it was pickled"
        )
    return _core.type_without_schema(nwb_type, fields)


def _reduce_type(of_type: _core.ComponentType) -> tuple[Any, ...]:
    """A lab's type takes its specification along, so the reader need not load it."""
    schemas: dict[str, Schema] = {}
    ancestor: _core.ComponentType | None = of_type
    while ancestor and (schema := ancestor.schema) and schema.name not in _BUILT_IN_NAMES:
        schemas = {schema.name: schema} | schemas
        ancestor = ancestor.parent
    # Its recipe may use the types of any extension that was loaded before it.
    if schemas and all(schema in (loaded := _own_schemas(_current)) for schema in schemas.values()):
        schemas = {schema.name: schema for schema in loaded}
    fields = [] if of_type.schema else of_type.fields
    return _restore_type, (of_type.nwb_type, list(schemas.values()), fields)


copyreg.pickle(_core.TypeCatalog, _reduce_catalog)
copyreg.pickle(_core.ComponentType, _reduce_type)
