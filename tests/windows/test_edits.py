"""On Windows too, the file is the old one or the complete new one, whatever happens."""

import contextlib
import os
import shutil
import signal
import subprocess
import time

import pytest
from support.stopping import exact_verdicts, start, stopped_edits
from support.tool import BUILD, EXAMPLES, TOOL, nwbstim

N_SWEEPS = 15  # of the example
PART = ".cell.nwb.nwbstim-part"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = tmp_path_factory.mktemp("originals") / "plain.nwb"
    nwbstim("create", EXAMPLES / "iv_family.yaml", "-o", path)
    nwbstim("strip", path, "--in-place")
    return path


@pytest.fixture
def cell(plain, tmp_path):
    return shutil.copy(plain, tmp_path / "cell.nwb")


def count_annotated(path):
    verdicts = exact_verdicts(path)
    assert len(verdicts) == N_SWEEPS
    return sum(verdicts)


def start_edit(cell, *options):
    protocol = EXAMPLES / "iv_family.yaml"
    return start("annotate", cell, "--protocol", protocol, "--in-place", *options)


def wait_for_copy(process, folder):
    """Returns once the edit has begun to fill its copy, or has ended."""
    while process.poll() is None:
        with contextlib.suppress(FileNotFoundError):
            if (folder / PART).stat().st_size > 0:
                return
        time.sleep(0.0002)


def is_soon_gone(path):
    """Wine's server removes a file only once it has noticed the end of the process."""
    deadline = time.monotonic() + 10
    while path.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return not path.exists()


@contextlib.contextmanager
def held_open(path, mode):
    command = ["wine", BUILD / "bin/hold_open.exe", path, mode]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline().strip() == b"open"
        yield holder


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_edit_loses_nothing(cell, stop, tmp_path):
    def begin():
        process = start_edit(cell)
        wait_for_copy(process, tmp_path)
        return process

    for has_changed in stopped_edits(cell, begin, stop, 25):
        if has_changed:
            assert count_annotated(cell) == N_SWEEPS
            nwbstim("validate", cell)
        assert stop == signal.SIGKILL or is_soon_gone(tmp_path / PART)
    (tmp_path / PART).write_bytes(b"left by a killed edit")
    assert start_edit(cell).wait() == 0
    assert os.listdir(tmp_path) == ["cell.nwb"]


def test_writers_of_one_file_lose_no_update(cell):
    writers = [
        subprocess.Popen([TOOL, "annotate", cell, "--infer", "--in-place", "--sweep", str(k)])
        for k in range(1, 7)
    ]
    assert [writer.wait() for writer in writers] == [0] * 6
    assert count_annotated(cell) == 6


@pytest.mark.parametrize("mode", ["write", "hdf5-write"])
def test_a_file_that_is_being_written_is_refused(cell, mode, tmp_path):
    with held_open(cell, mode):
        for target in (["--in-place"], ["-o", tmp_path / "out.nwb"]):
            done = nwbstim("annotate", cell, "--infer", *target, status=None)
            assert done.returncode != 0 and "open for writing" in done.stderr
    assert count_annotated(cell) == 0 and os.listdir(tmp_path) == ["cell.nwb"]


@pytest.mark.parametrize("mode", ["read", "hdf5-read"])
def test_a_file_that_is_being_read_stays_as_it_is(cell, mode, tmp_path):
    old = cell.read_bytes()
    with held_open(cell, mode):
        done = nwbstim("annotate", cell, "--infer", "--in-place", status=1)
        assert "is open in another program" in done.stderr
        assert cell.read_bytes() == old and os.listdir(tmp_path) == ["cell.nwb"]
        nwbstim("annotate", cell, "--infer", "-o", tmp_path / "out.nwb")
    assert count_annotated(tmp_path / "out.nwb") == N_SWEEPS


def test_a_read_only_file_is_not_replaced(cell):
    old = cell.read_bytes()
    cell.chmod(0o444)
    assert "read-only" in nwbstim("annotate", cell, "--infer", "--in-place", status=2).stderr
    assert cell.read_bytes() == old
