"""The docs say what the product does."""

import os
import re
import subprocess

import pytest
from support.tool import BUILD, DATA, EXAMPLES, ROOT, TOOL, nwbstim

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# These build or install the project. CI and the packaging tests run them.
SET_UP = ("./dev", "cmake", "pip", "git", "sudo")
# It needs real recordings, so tests/python/test_cookbook.py runs it.
COOKBOOK = ROOT / "docs/cookbook.md"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page != COOKBOOK], ids=lambda page: page.name
)
def test_commands_run_and_print_what_is_shown(page, tmp_path):
    (tmp_path / "examples").symlink_to(EXAMPLES)
    if page.name == "README.md":  # It begins with the reader's own recording.
        nwbstim("create", EXAMPLES / "iv_family.yaml", "-o", tmp_path / "cell.nwb")
        nwbstim("strip", tmp_path / "cell.nwb", "--in-place")
    environment = {
        **os.environ,
        "PATH": f"{TOOL.parent}:{os.environ['PATH']}",
        "NWBSTIM_TEST_DATA": str(DATA),
    }
    for commands, shown in re.findall(
        r"```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?", page.read_text(), re.S
    ):
        if commands.startswith(SET_UP):
            continue
        done = subprocess.run(
            ["bash", "-ec", commands], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, commands + done.stderr
        assert shown in done.stdout + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)(?:#([^)]+))?\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings
            ]


def test_the_reference_is_that_of_the_schema():
    assert (ROOT / "docs/components.md").read_text() == nwbstim("types", "--markdown").stdout, (
        "run ./dev docs"
    )


def test_the_tour_of_the_library(tmp_path):
    assert (EXAMPLES / "tour.cpp").read_text() in (ROOT / "docs/library.md").read_text()
    assert subprocess.check_output(
        [BUILD / "bin/example_tour"], cwd=tmp_path, text=True
    ).splitlines() == [
        "sample 2000 is -7e-11 A",
        "the last pulse is at 2.14 s",
        "at 2.001 s it is 1.58e-09 A",
        "sweep_001 has a train of 50 Hz, and is exact",
    ]
