"""Reads Doxygen's XML of the public headers: what lacks a comment, and a page for each header."""

import subprocess
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from pathlib import Path

# The concept `Shape` documents these once, for the structs of all types.
SHAPE_FUNCTIONS = {"fields", "formula"}
CLASS_KINDS = {"class", "struct", "concept"}
FUNCTION_KINDS = {"function", "friend"}


def run_doxygen(doxyfile: Path, root: Path, xml: Path) -> None:
    settings = doxyfile.read_text() + f'XML_OUTPUT = "{xml}"\n'
    subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=root, check=True)


def compounds(xml: Path) -> list[ET.Element]:
    """Each header, namespace, public class and concept."""
    found = [one for file in xml.glob("*.xml") for one in ET.parse(file).iterfind("compounddef")]
    if not any(one.get("kind") == "class" for one in found):
        raise RuntimeError(f"Doxygen wrote no class into {xml}")
    return [one for one in found if one.get("prot", "public") == "public"]


def members(compound: ET.Element) -> list[ET.Element]:
    return compound.findall("sectiondef/memberdef[@prot='public']")


def name_of(definition: ET.Element) -> str:
    return definition.findtext("name") or definition.findtext("compoundname", "")


def place_of(definition: ET.Element) -> tuple[str, int]:
    """The header, as it is included, and the line."""
    (location,) = definition.iterfind("location")
    return location.get("file", ""), int(location.get("line", "0"))


def has_comment(definition: ET.Element) -> bool:
    return any(definition.findall(f"{part}description/para") for part in ("brief", "detailed"))


def needs_comment(definition: ET.Element) -> bool:
    name = name_of(definition)
    if name in SHAPE_FUNCTIONS and "/shapes/" in place_of(definition)[0]:
        return False
    if name.startswith("~") or "=delete" in definition.findtext("argsstring", ""):
        return False
    return definition.get("kind") in {*CLASS_KINDS, *FUNCTION_KINDS, "enum", "file"}


def undocumented(xml: Path) -> list[str]:
    """The place and the name of each public header, class, function or enum without a comment."""
    return sorted(
        "include/{}:{}: {}".format(*place_of(one), name_of(one))
        for compound in compounds(xml)
        for one in [compound, *members(compound)]
        if needs_comment(one) and not has_comment(one)
    )


def directive(definition: ET.Element, name: str) -> str:
    """What makes Breathe show a definition. The types of the parameters tell overloads apart."""
    kind = definition.get("kind")
    if kind == "function":
        types = ("".join(one.itertext()) for one in definition.iterfind("param/type"))
        name += f"({', '.join(types)})"
    options = "   :desc-only:\n" if kind == "namespace" else ""
    return f".. doxygen{kind}:: {name}\n{options}"


def header_pages(xml: Path) -> Iterator[tuple[Path, str]]:
    """Each header's path below include/nwbstim, and its page in reStructuredText.

    Breathe's own page for a file cannot tell two headers of the same name apart.
    """
    found = compounds(xml)
    namespaces = {name_of(one): one for one in found if one.get("kind") == "namespace"}
    shown = [(one, name) for name, one in namespaces.items() if has_comment(one)]
    for name, namespace in namespaces.items():
        shown += [(one, f"{name}::{name_of(one)}") for one in members(namespace)]
    for one in found:
        # A class inside a class is shown with it.
        if one.get("kind") in CLASS_KINDS and name_of(one).rpartition("::")[0] in namespaces:
            shown.append((one, name_of(one)))
    shown.sort(key=lambda entry: place_of(entry[0]))
    for file in (one for one in found if one.get("kind") == "file"):
        header = place_of(file)[0]
        path = Path(header).relative_to("nwbstim")
        parts = [f"{path.as_posix()}\n{'=' * len(path.as_posix())}", f"``#include <{header}>``"]
        parts += ["".join(one.itertext()) for one in file.iterfind("detaileddescription/para")]
        parts += [directive(one, name) for one, name in shown if place_of(one)[0] == header]
        yield path, "\n\n".join(parts) + "\n"
