"""Whatever happens during an edit, the file is the old one or the complete new one."""

import os
import resource
import shutil
import signal
import time

import h5py
import numpy as np
import pytest
from support.files import write_protocol
from support.stopping import exact_verdicts, start, stopped_edits
from support.tool import nwbstim

N_SWEEPS = 20


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    pulse = {"type": "square_pulse", "duration": 0.5, "amplitude": {"first": 1e-11, "step": 1e-11}}
    protocol = write_protocol(
        folder / "p.json", [pulse], clamp="current", rate=1000, duration=1, sweeps=N_SWEEPS
    )
    nwbstim("create", protocol, "-o", folder / "annotated.nwb")
    nwbstim("strip", folder / "annotated.nwb", "-o", folder / "plain.nwb")
    return {
        "annotate": (folder / "plain.nwb", ["--protocol", protocol], N_SWEEPS),
        "strip": (folder / "annotated.nwb", [], 0),
    }


@pytest.fixture
def cell(originals, tmp_path):
    return shutil.copy(originals["annotate"][0], tmp_path / "cell.nwb")


def count_annotated(path):
    verdicts = exact_verdicts(path)
    assert len(verdicts) == N_SWEEPS
    return sum(verdicts)


def wait_for_turn(process, folder):
    """Returns once the edit has begun, or has ended."""
    while process.poll() is None and not (folder / ".cell.nwb.nwbstim-part").exists():
        time.sleep(0.0002)


@pytest.mark.parametrize(("stop", "rounds"), [(signal.SIGKILL, 100), (signal.SIGINT, 15)])
@pytest.mark.parametrize("command", ["annotate", "strip"])
def test_a_stopped_edit_loses_nothing(originals, command, stop, rounds, tmp_path):
    original, options, annotated_after = originals[command]
    cell = shutil.copy(original, tmp_path / "cell.nwb")

    def begin():
        process = start(command, cell, *options, "--in-place")
        wait_for_turn(process, tmp_path)
        return process

    for has_changed in stopped_edits(cell, begin, stop, rounds):
        if has_changed:
            assert count_annotated(cell) == annotated_after
            nwbstim("validate", cell)
        assert len(os.listdir(tmp_path)) <= (3 if stop == signal.SIGKILL else 1)
    (tmp_path / ".cell.nwb.nwbstim-part").write_bytes(b"left by a killed edit")
    nwbstim(command, cell, *options, "--in-place")
    assert os.listdir(tmp_path) == ["cell.nwb"]


def test_running_out_of_room_at_any_point_loses_nothing(cell, tmp_path):
    old = cell.read_bytes()
    nwbstim("annotate", cell, "--infer", "-o", tmp_path / "whole.nwb")
    needed = (tmp_path / "whole.nwb").stat().st_size
    (tmp_path / "whole.nwb").unlink()
    for room in [0, len(old) // 2, *np.linspace(len(old), needed - 5000, 8, dtype=int)]:
        done = nwbstim(
            "annotate",
            cell,
            "--infer",
            "--in-place",
            status=2,
            preexec_fn=lambda room=room: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        )
        assert "cannot be written" in done.stderr and done.stderr.count("\n") == 1
        assert cell.read_bytes() == old and os.listdir(tmp_path) == ["cell.nwb"]


def test_writers_of_one_file_lose_no_update(cell):
    writers = [
        start("annotate", cell, "--infer", "--in-place", "--sweep", str(k)) for k in range(1, 9)
    ]
    assert [writer.wait() for writer in writers] == [0] * 8
    assert count_annotated(cell) == 8


@pytest.mark.parametrize(("opener", "mode"), [(h5py.File, "r+"), (open, "r+b")])
def test_a_file_that_is_being_written_is_refused(cell, opener, mode):
    with opener(cell, mode):
        for target in (["--in-place"], ["-o", cell.with_name("out.nwb")]):
            done = nwbstim("annotate", cell, "--infer", *target, status=None)
            assert done.returncode != 0 and "open for writing" in done.stderr
    assert count_annotated(cell) == 0


def test_a_reader_does_not_block_an_edit(cell):
    with h5py.File(cell):
        nwbstim("annotate", cell, "--infer", "--in-place")
    assert count_annotated(cell) == N_SWEEPS


def test_permissions_and_symbolic_links_stay(cell, tmp_path):
    cell.chmod(0o640)
    link = tmp_path / "dossier à moi" / "lien é.nwb"
    link.parent.mkdir()
    link.symlink_to("../cell.nwb")
    nwbstim("annotate", link, "--infer", "--in-place")
    assert link.is_symlink() and cell.stat().st_mode & 0o777 == 0o640
    assert count_annotated(cell) == N_SWEEPS
