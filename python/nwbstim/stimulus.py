"""Components that sum to a waveform."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from . import _core, arguments
from .component import Component, component_list
from .errors import CheckError, InputError
from .waveform import Waveform


class Stimulus(Waveform):
    """Components that sum to a waveform, in order of start time and then name.

    A component without a name is named after its type. Index the stimulus by name or by place; an
    unknown name raises `KeyError`. `unit` says what amplitudes are in where they are bare numbers,
    such as "amperes", "V" or "V/m".

    It raises `ComponentError` if two components share a name or differ in unit, and `InputError` if
    `unit` has a prefix, as "pA" does.
    """

    def __init__(self, components: Waveform | Iterable[Waveform] = (), unit: str = "") -> None:
        made = _core.make_stimulus(component_list(components), arguments.si_unit(unit))
        self._handle = made._handle

    @cached_property
    def components(self) -> tuple[Component, ...]:
        """Its components, in order of start time and then name."""
        return tuple(_core.components_of(self))

    def as_component(self) -> Component:
        """Returns the stimulus as one component: its only one, or else their `Sum`."""
        return _core.as_component(self)

    def by_role(self, role: str) -> Component:
        """Returns the one component with this role, such as "main" or "test_pulse".

        It raises `CheckError` if there is none, or if there are several.
        """
        found = [component for component in self if component.role == role]
        if len(found) != 1:
            roles = ", ".join(f'"{c.name}" ({c.role or "no role"})' for c in found or self)
            raise CheckError(
                f'{len(found) or "no"} components have the role "{role}"; there are '
                f"{roles or 'none at all'}. Take one by its name, or set roles with nwbstim.label"
            )
        return found[0]

    @property
    def holding(self) -> float | None:
        """The level at which the sweep rests, in SI, or None if it has no holding level."""
        return _core.holding_level(self)

    def levels(self, name: str) -> dict[str, Any]:
        """Returns where the component of this name takes the cell.

        The component stands on the holding level, and on any longer step that lasts throughout it.
        The dictionary has the `level` of a step or a train, or the `initial_level` and
        `final_level` of a ramp, in SI. It is empty for a component of another type, or one that
        stands on neither. An unknown name raises `KeyError`.
        """
        return dict(_core.absolute_levels(self, self[name].name))

    def __len__(self) -> int:
        return len(self.components)

    def __iter__(self) -> Iterator[Component]:
        return iter(self.components)

    def __contains__(self, item: str | Component) -> bool:
        return any(item in (component.name, component) for component in self)

    def __getitem__(self, key: int | str) -> Component:
        if not isinstance(key, str):
            return self.components[key]
        try:
            return _core.component_named(self, key)
        except InputError as error:
            raise KeyError(str(error)) from None

    def __eq__(self, other: object) -> bool:
        return _core.same_stimulus(self, other) if isinstance(other, Stimulus) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.components)

    def __reduce__(self) -> tuple[Any, ...]:
        return _core_stimulus, (list(self), self.unit)

    def __repr__(self) -> str:
        return f"Stimulus({list(self)!r}" + (f", unit={self.unit!r})" if self.unit else ")")


def as_stimulus(given: Waveform | Iterable[Waveform]) -> Stimulus:
    """The stimulus itself, or one that is made of the given components."""
    return given if isinstance(given, Stimulus) else Stimulus(given)


def _core_stimulus(components: list[Component], unit: str) -> Stimulus:
    # A file's unit is kept as it is, even one that `si_unit` would refuse.
    return _core.make_stimulus(components, unit)


def wrap(handle: _core.StimulusHandle) -> Stimulus:
    """Called by the library for each stimulus that it returns."""
    stimulus = Stimulus.__new__(Stimulus)
    stimulus._handle = handle
    return stimulus
