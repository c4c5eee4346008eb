"""The shape of the Python packages: their imports, their released names and their docstrings."""

import ast
import dataclasses
import graphlib
import importlib
import inspect
from functools import cached_property

import ndx_stimulus_components
import nwbstim
import pytest
from support.tool import ROOT

SOURCES = {
    "nwbstim": ROOT / "python/nwbstim",
    "ndx_stimulus_components": ROOT
    / "python/ndx-stimulus-components/src/pynwb/ndx_stimulus_components",
}
# The methods of `Waveform` return its two subclasses, so its annotations must name them.
FOR_ANNOTATIONS_ONLY = {"waveform": {"component", "stimulus"}}
# Names of version 0.1.0 that are now defined in another module.
MOVED = {
    "batch": "Paths Result T run",
    "protocol": "VisualProtocol",
    "records": "Breakpoints Departure Draft Field Fit Interpolation Pulse Schema SchemaSource "
    "Trace Unit check_interpolation",
    "series": "Series SeriesList Source load_trace",
}


def siblings_imported(node, package, modules):
    """The modules of the package that a piece of code imports, at any depth."""
    names = []
    for one in ast.walk(node):
        if isinstance(one, ast.Import):
            names += [alias.name for alias in one.names]
        elif isinstance(one, ast.ImportFrom):
            source = ".".join(filter(None, [package if one.level else "", one.module]))
            names += [f"{source}.{alias.name}" for alias in one.names]
    inside = {f"{name}.".split(".")[1] for name in names if name.split(".")[0] == package}
    return {name if name in modules else "__init__" for name in inside - {"_core"}}


@pytest.mark.parametrize("package", SOURCES)
def test_no_import_leads_in_a_circle(package):
    files = {file.stem: file for file in SOURCES[package].glob("*.py")}
    imports = {name: set() for name in files}
    for name, file in files.items():
        for statement in ast.parse(file.read_text()).body:
            found = siblings_imported(statement, package, files)
            if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
                found -= FOR_ANNOTATIONS_ONLY.get(name, set())
            imports[name] |= found
    assert "components" in imports["__init__"]
    graphlib.TopologicalSorter(imports).prepare()  # raises CycleError, which names the circle


@pytest.mark.parametrize("module", MOVED)
def test_released_names_are_where_they_were(module):
    assert set(MOVED[module].split()) <= set(vars(importlib.import_module(f"nwbstim.{module}")))


def public_objects():
    """Each function and class that the reference shows, and each method and property of those."""
    modules = nwbstim, nwbstim.batch, nwbstim.records, nwbstim.simulators, ndx_stimulus_components
    for module in modules:
        for name in module.__all__:
            found = getattr(module, name) if name in vars(module) else None
            if inspect.isfunction(found) or inspect.isclass(found):
                yield f"{module.__name__}.{name}", found
            for key, member in vars(found).items() if inspect.isclass(found) else ():
                is_code = inspect.isroutine(member) or isinstance(
                    member, property | cached_property
                )
                if is_code and not key.startswith("_"):
                    yield f"{module.__name__}.{name}.{key}", member


def is_documented(found):
    # A dataclass without a docstring gets its signature as one.
    is_made_up = dataclasses.is_dataclass(found) and found.__doc__.startswith(f"{found.__name__}(")
    return bool(found.__doc__) and not is_made_up


def test_everything_public_is_documented():
    objects = dict(public_objects())
    assert {"nwbstim.read", "nwbstim.Series.render", "nwbstim.Component.name"} <= set(objects)
    assert [name for name, found in objects.items() if not is_documented(found)] == []
