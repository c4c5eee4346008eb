"""The sweeps of a family as a table with one row for each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from .series import Series
    from .stimulus import Stimulus


def _component_columns(stimulus: Stimulus) -> dict[str, Any]:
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


def sweep_frame(sweeps: Sequence[Series]) -> pd.DataFrame:
    import pandas as pd

    rows = [
        {
            "sweep_number": sweep.sweep_number,
            "electrode": sweep.electrode,
            "protocol_name": sweep.stimulus_description,
            **({} if sweep.stimulus is None else _component_columns(sweep.stimulus)),
        }
        for sweep in sweeps
    ]
    return pd.DataFrame(rows, index=pd.Index([sweep.name for sweep in sweeps], name="series"))
