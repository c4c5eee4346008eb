"""Runs the built tool, and finds the real data."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NWBSTIM_BUILD", ROOT / "build"))
TOOL = BUILD / "bin" / "nwbstim"
DATA = (ROOT / os.environ.get("NWBSTIM_TEST_DATA", "../shared")).resolve()
EXAMPLES = ROOT / "examples"

needs_data = pytest.mark.skipif(
    not (DATA / "recordings").is_dir(), reason="no real data: set NWBSTIM_TEST_DATA"
)


def data_files(pattern, marks=()):
    """The real files that match, as test parameters. Without the data the test is skipped."""
    files = [pytest.param(path, id=path.name, marks=marks) for path in sorted(DATA.glob(pattern))]
    return files or [pytest.param(None, marks=needs_data)]


def nwbstim(*arguments, status=0, **options):
    """Runs the tool, and checks its exit status unless that is None."""
    done = subprocess.run(
        [TOOL, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=300, **options
    )
    assert status is None or done.returncode == status, done.stdout + done.stderr
    assert "HDF5-DIAG" not in done.stderr
    return done


def nwbstim_json(*arguments, **options):
    return json.loads(nwbstim(*arguments, "--json", **options).stdout)
