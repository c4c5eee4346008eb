"""The one component class, and its subclass for each type that a schema defines."""

from __future__ import annotations

import json
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, ClassVar, TypeVar

import numpy as np

from . import _core, arguments, catalog
from .errors import ArgumentError, CheckError, ComponentError
from .signatures import class_name, signature_of
from .waveform import Waveform, require_waveform

_Self = TypeVar("_Self", bound="Component")


@dataclass(frozen=True)
class Draft:
    """All that a component is made from."""

    type: _core.ComponentType
    name: str
    description: str
    start_time: float
    parameters: dict[str, Any]
    components: list[Component]
    unit: str
    role: str = ""


class Component(Waveform):
    """One part of a stimulus. Each type has a subclass that takes its parameters by keyword.

    A parameter is a number in SI, or text with a unit. It reads back as an attribute, in SI.

    A component never changes; `replace` makes a new one. A keyword that is missing or unknown
    raises `ArgumentError`, a value that is out of range raises `ComponentError`, and a unit of the
    wrong dimension raises `InputError`.
    """

    _type: ClassVar[_core.ComponentType]

    def __init__(self, *by_place: object, **keywords: Any) -> None:
        if type(self) is Component:
            raise TypeError("use the class of a type, such as SquarePulse, or make_component()")
        if by_place:
            raise TypeError(f"give keywords: {type(self).__name__}{signature_of(self._type)}")
        self._handle = _build(self._type, keywords)._handle

    @cached_property
    def _draft(self) -> Draft:
        return _core.draft_of(self)

    @property
    def type(self) -> str:
        """The name of its type in protocols, such as "square_pulse"."""
        return self._draft.type.name

    @property
    def nwb_type(self) -> str:
        """The name of its type in NWB files, such as "SquarePulseStimulusComponent"."""
        return self._draft.type.nwb_type

    @property
    def name(self) -> str:
        """Its name. One that was given none is named after its type when it joins a stimulus."""
        return self._draft.name

    @property
    def description(self) -> str:
        """The experimenter's text about it, which may be empty."""
        return self._draft.description

    @property
    def role(self) -> Any:
        """What it does in the experiment, such as "test_pulse", or "" if that is not stated.

        Where a lab's type has a parameter of this name, it is that parameter.
        """
        return self.parameters.get("role", self._draft.role)

    @property
    def start_time(self) -> float:
        """Seconds from the start of its parent, or from the first sample of the series."""
        return self._draft.start_time

    @property
    def components(self) -> tuple[Component, ...]:
        """Its children, in order of start time and then name."""
        return tuple(self._draft.components)

    @property
    def parameters(self) -> Mapping[str, Any]:
        """Its parameters by name, as a file stores them: in SI, with defaults filled in."""
        return MappingProxyType(self._draft.parameters)

    @property
    def derived(self) -> Mapping[str, Any]:
        """What follows from the parameters, such as the frequency of a train."""
        return _core.derived(self)

    def replace(self: _Self, **changes: Any) -> _Self:
        """Returns a copy in which the given keywords have other values.

        A default that followed from the old values, such as a train's duration, follows from the
        new. It raises what the constructor raises, and `CheckError` for a lab's type whose recipe
        is not known.
        """
        of_type = self._draft.type
        if of_type.has_recipe and not of_type.can_expand:
            raise CheckError(f"the recipe of {self.type} is not known; load its extension")
        # A train's duration, if it is just what its pulses take, must not cut off more of them.
        given = {k: v for k, v in self._keywords().items() if not _core.has_default(self, k)}
        for field in of_type.alternatives:
            if field.name in changes:
                given.pop(field.replaces, None)
        return _build(of_type, given | changes)  # type: ignore[return-value]

    def to_dict(self) -> dict[str, Any]:
        """Returns plain values in SI, as ``show --json`` prints them, for `make_component`."""
        plain: dict[str, Any] = json.loads(_core.component_json(self))
        return plain

    def _keywords(self) -> dict[str, Any]:
        draft = self._draft
        children = [] if draft.type.has_recipe else draft.components
        around = {"name": draft.name, "description": draft.description, "role": draft.role}
        after = {"components": children, "unit": draft.unit}
        return {
            **{name: value for name, value in around.items() if value},
            "start_time": draft.start_time,
            **draft.parameters,
            **{name: value for name, value in after.items() if value},
        }

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_"):
            if name in self.parameters:
                return self.parameters[name]
            if name in self.derived:
                return self.derived[name]
        raise AttributeError(
            f"{type(self).__name__} has no parameter {name!r}", name=name, obj=self
        )

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.parameters, *self.derived]

    def __eq__(self, other: object) -> bool:
        return _core.same_component(self, other) if isinstance(other, Component) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.nwb_type, self.name, self.start_time))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._draft,)

    def __repr__(self) -> str:
        keywords = ", ".join(f"{name}={value!r}" for name, value in self._keywords().items())
        return f"{type(self).__name__}({keywords})"


def _restore(draft: Draft) -> Component:
    return _core.restore_component(draft)


def component_list(given: Waveform | Iterable[Waveform]) -> list[Component]:
    """Components, with those of each stimulus in its place."""
    components: list[Component] = []
    for item in [given] if isinstance(given, Waveform) else given:
        waveform = require_waveform(item, "a component")
        components += [waveform] if isinstance(waveform, Component) else _core.components_of(item)
    return components


def _plain(value: Any, name: str) -> Any:
    """A value without a unit, as the library takes it. A seed keeps all its digits."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, list | tuple) or np.ndim(value) > 0:
        return arguments.vector(value, name)
    return arguments.number(value, name)


def _build(of_type: _core.ComponentType, keywords: Mapping[str, Any]) -> Component:
    given = {name: value for name, value in keywords.items() if value is not None}
    known = {field.name for field in of_type.fields + of_type.alternatives}
    name = arguments.text(given.pop("name", ""), "name")
    description = arguments.text(given.pop("description", ""), "description")
    role = "" if "role" in known else arguments.text(given.pop("role", ""), "role")
    unit = "" if "unit" in known else arguments.si_unit(given.pop("unit", ""))
    children = component_list(given.pop("components", ()))
    start_time = 0.0
    plain: dict[str, Any] = {}
    written: list[tuple[str, str | list[str]]] = []
    for key, value in given.items():
        if isinstance(value, str):
            written.append((key, value))
        elif key == "start_time":
            start_time = arguments.number(value, key)
        elif key not in known:
            plain[key] = 0.0  # the library refuses it, and names the nearest
        elif isinstance(value, Waveform):
            if of_type.has_waveform:
                raise TypeError(f"{key} must be a number; only visual parameters can be driven")
            children.append(_core.as_component(value).replace(name=key))
            plain[key] = 0.0
        elif isinstance(value, list | tuple) and any(isinstance(item, str) for item in value):
            written.append((key, [str(item) for item in value]))
        else:
            plain[key] = _plain(value, key)
    try:
        draft = Draft(of_type, name, description, start_time, plain, children, unit, role)
        return _core.make_component(draft, written)
    except ComponentError as error:
        required = {field.name for field in of_type.fields if not field.may_be_omitted}
        required -= {field.replaces for field in of_type.alternatives if field.name in given}
        if (given.keys() - known - {"start_time"}) or (required - given.keys()):
            wrong_call = ArgumentError(*error.args)
            wrong_call.parameters = error.parameters
            raise wrong_call from None
        raise


_classes: dict[int, type[Component]] = {}


def class_of(of_type: _core.ComponentType) -> type[Component]:
    """The class of a type. The classes inherit from each other as the types do."""
    if of_type.parent is None:
        return Component
    key = of_type.fingerprint
    if key not in _classes:
        members = {
            "_type": of_type,
            "__doc__": of_type.describe(),
            "__module__": "nwbstim.components",
            "__signature__": signature_of(of_type),
        }
        _classes.setdefault(key, type(class_name(of_type), (class_of(of_type.parent),), members))
    return _classes[key]


def wrap(handle: _core.ComponentHandle, of_type: _core.ComponentType) -> Component:
    """Called by the library for each component that it returns."""
    made = object.__new__(class_of(of_type))
    made._handle = handle
    return made


def make_component(type: str, **keywords: Any) -> Component:
    """Makes a component from the name of its type, built in or loaded, such as "square_pulse".

    The keywords are those of the type's class. Children may be dictionaries, so
    ``make_component(**c.to_dict())`` gives `c` back. It raises `InputError` if there is no such
    type, and otherwise what `Component` raises.
    """
    if isinstance(children := keywords.get("components"), list | tuple):
        keywords["components"] = [
            make_component(**child) if isinstance(child, Mapping) else child for child in children
        ]
    return _build(catalog.current().at(arguments.text(type, "type")), keywords)
