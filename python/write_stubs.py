"""Writes the stubs of what has no Python source: the C++ module, and the classes of the schema."""

import sys
import textwrap
from pathlib import Path
from typing import Any

from nanobind.stubgen import StubGen

HEAD = """\
# Generated from the schema.
from collections.abc import Iterable, Sequence

from numpy.typing import ArrayLike

from .arguments import Samples
from .component import Component
from .waveform import Waveform
"""
RESULTS = {"number": "float", "count": "int", "text": "str", "array": "Samples"}


def docstring(text: str, indent: int) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return textwrap.indent(f'"""{escaped}"""', " " * indent)


def class_stub(made: Any) -> str:
    lines = [f"class {made.__name__}({made.__base__.__name__}):", docstring(made.__doc__, 4)]
    lines += ["    def __init__(", "        self,", "        *,"]
    for keyword in made.__signature__.parameters.values():
        default = "" if keyword.default is keyword.empty else f" = {keyword.default!r}"
        lines.append(f"        {keyword.name}: {keyword.annotation}{default},")
    lines.append("    ) -> None: ...")
    for field in made._type.fields + made._type.alternatives:
        lines += ["    @property", f"    def {field.name}(self) -> {RESULTS[field.kind]}:"]
        lines.append(docstring(f"{field.doc} Unit: {field.unit}.", 8))
    return "\n".join(lines)


def main(package: Path) -> None:
    sys.path.insert(0, str(package.parent))
    from nwbstim import _core, components, types

    stubs = StubGen(_core)
    stubs.put(_core)
    text = stubs.get().replace("os.PathLike", "os.PathLike[str]")
    (package / "_core.pyi").write_text(text, encoding="utf-8")
    parts = [HEAD, f"__all__ = {components.__all__!r}", *map(class_stub, types().values())]
    (package / "components.pyi").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
