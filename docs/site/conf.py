"""How Sphinx builds the site. tools/build_site.py gathers the pages, and runs it."""

from typing import Any

import nwbstim

project = "nwbstim"
release = nwbstim.__version__
extensions = ["breathe", "myst_parser", "sphinx.ext.autodoc"]

# The site works from a folder without a network, so nothing here may load from another host.
html_theme = "furo"
html_title = f"nwbstim {release}"
html_copy_source = False
# A browser does not let a local page fetch the excerpts of other pages.
html_show_search_summary = False
html_show_copyright = False

# Links to headings are spelled as on GitHub.
myst_heading_anchors = 4
# Two hyphens are an option of the tool, not a dash.
smartquotes = False

default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_default_options = {"undoc-members": True, "show-inheritance": True}
autodoc_preserve_defaults = True
python_use_unqualified_type_names = True
maximum_signature_line_length = 100
toc_object_entries_show_parents = "hide"

breathe_default_project = project
breathe_default_members = ("members", "undoc-members")
breathe_show_include = False


def skip_member(app: Any, _kind: str, _name: str, member: Any, *_: Any) -> bool | None:
    """Leaves out the classes that are made from the schema, except on their own page."""
    home = getattr(member, "__module__", "") if isinstance(member, type) else ""
    is_elsewhere = home == "nwbstim.components" and not app.env.docname.endswith("_components")
    return True if is_elsewhere or home == "ndx_stimulus_components" else None


def keep_layout(
    _app: Any, kind: str, name: str, _found: Any, _options: Any, lines: list[str]
) -> None:
    """The docstring of a type's class is plain text with a table, not reStructuredText."""
    if kind == "class" and name.startswith("nwbstim.components."):
        lines[:] = [".. code-block:: text", "", *(f"   {line}" for line in lines)]


def setup(app: Any) -> None:
    app.connect("autodoc-skip-member", skip_member)
    app.connect("autodoc-process-docstring", keep_layout)
