"""Runs the Python of the two pages, and checks what they say that it prints."""

import contextlib
import io
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from support.tool import DATA, EXAMPLES, ROOT, needs_data

BLOCK = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


def run_page(name, skip=0, check_output=True):
    names = {}
    for code, shown in BLOCK.findall((ROOT / "docs" / name).read_text())[skip:]:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, name, "exec"), names)
        assert not check_output or printed.getvalue().split() == shown.split(), printed.getvalue()
    return names


def test_the_reference():
    Path("examples").symlink_to(EXAMPLES)
    assert run_page("python.md")


def test_the_page_on_frames():
    Path("examples").symlink_to(EXAMPLES)
    assert run_page("frames.md")


def test_the_tutorial_finds_the_f_i_curve_of_its_cell():
    names = run_page("tutorial.md")
    assert names["currents"] == pytest.approx(np.arange(-50, 301, 50))
    # Integrate and fire: 180 MΩ, 20 ms, and a threshold 20 mV above rest, for 0.5 s.
    drive = np.array(names["currents"][4:]) * 1e-12 * 180e6
    spikes = np.floor(0.5 / (20e-3 * np.log(drive / (drive - 20e-3))))
    assert names["rates"][:4] == [0] * 4
    assert names["rates"][4:] == pytest.approx(spikes / 0.5, abs=2.01)
    assert Path("f_i.png").stat().st_size > 10_000


@needs_data
@pytest.mark.parametrize(
    ("name", "picoamperes"),
    [("ipfx_2.0b_cc_steps", range(-20, 101, 10)), ("bbp_2.4.0_cc_steps", range(-2000, 1001, 200))],
)
def test_the_tutorial_works_on_a_recording(name, picoamperes):
    shutil.copy(DATA / f"recordings/{name}.nwb", "cell.nwb")
    names = run_page("tutorial.md", skip=1, check_output=False)
    assert names["currents"] == pytest.approx(picoamperes)
    assert names["rates"][0] == 0 < names["rates"][-1]
