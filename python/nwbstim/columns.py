"""The numbers of a stimulus as the columns of one row of a table."""

from collections import Counter
from typing import Any

from .stimulus import Stimulus


def component_columns(stimulus: Stimulus) -> dict[str, Any]:
    """Each number as "name.parameter", and as "role.parameter" where the role is unique."""
    roles = Counter(component.role for component in stimulus)
    by_role: dict[str, Any] = {}
    by_name: dict[str, Any] = {}
    for component in stimulus:
        values = {
            "start_time": component.start_time,
            **component.parameters,
            **component.derived,
            **stimulus.levels(component.name),
        }
        for key, value in values.items():
            by_name[f"{component.name}.{key}"] = value
            if component.role and roles[component.role] == 1:
                by_role[f"{component.role}.{key}"] = value
    return by_role | by_name
