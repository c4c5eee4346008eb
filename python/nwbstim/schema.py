"""What a schema says about types, their parameters and their units."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Field:
    """What the schema says of a parameter. `replaces` names the one that it stands in for."""

    name: str
    kind: Literal["number", "count", "text", "array"]
    unit: str
    doc: str
    is_dataset: bool
    may_be_omitted: bool
    default_value: Any
    replaces: str


@dataclass(frozen=True)
class SchemaSource:
    """One source file of a namespace, as JSON."""

    name: str
    json: str


@dataclass(frozen=True)
class Schema:
    """An NWB namespace, in the form that files cache."""

    name: str
    version: str
    namespace_json: str
    sources: list[SchemaSource]


@dataclass(frozen=True)
class Unit:
    """A unit as ``factor * 10**power`` times the SI unit `name`."""

    name: str
    power: int
    factor: float
