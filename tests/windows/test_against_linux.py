"""nwbstim.exe gives what the tool gives on Linux."""

import json
import os
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.tool import EXAMPLES, data_files, nwbstim

AGREEMENT = 1e-9  # of the amplitude, as docs/format.md promises


def on_linux(*arguments):
    tool = Path(os.environ["NWBSTIM_LINUX_BUILD"]) / "bin/nwbstim"
    return subprocess.run([tool, *arguments], capture_output=True, encoding="utf-8")


def on_both(output, *arguments):
    """Runs a command that writes a file, and returns the files of Windows and of Linux."""
    ours, theirs = output.with_stem("windows"), output.with_stem("linux")
    expected = on_linux(*arguments, "-o", theirs)
    nwbstim(*arguments, "-o", ours, status=expected.returncode)
    assert ours.exists() == theirs.exists()
    return ours, theirs


def components(path):
    """As Linux reads them."""
    done = on_linux("show", path, "--json")
    if done.returncode == 1 and not done.stdout:  # it has no stimulus
        return done.stderr.replace(path.name, "")
    shown = json.loads(done.stdout)
    return [
        (one["name"], one.get("components"), one.get("fit", {}).get("verdict"))
        for one in shown.pop("series")
    ], shown.get("visual_protocols")


def assert_same_samples(ours, theirs):
    with h5py.File(ours) as windows, h5py.File(theirs) as linux:
        for name, series in linux["stimulus/presentation"].items():
            if "data" in series:
                expected = series["data"][()]
                found = windows["stimulus/presentation"][name]["data"][()]
                allowed = AGREEMENT * np.abs(expected).max(initial=0)
                np.testing.assert_allclose(found, expected, rtol=0, atol=allowed)


@pytest.mark.parametrize("protocol", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
def test_created_files(protocol, tmp_path):
    ours, theirs = on_both(tmp_path / "a.nwb", "create", protocol)
    assert components(ours) == components(theirs)
    assert_same_samples(ours, theirs)


@pytest.mark.parametrize(
    ("protocol", "name", "options"),
    [
        ("iv_family", "a.npy", []),
        ("iv_family", "a.csv", ["--sweep", "2"]),
        ("iv_family", "a.atf", ["--sweep", "2"]),
        ("moving_grating", "a.png", ["--at", "6.25 s", "--size", "30x80"]),
        ("moving_grating", "a.gif", ["--until", "3 s", "--size", "30x80"]),
    ],
)
def test_exports_have_the_same_bytes(protocol, name, options, tmp_path):
    ours, theirs = on_both(tmp_path / name, "render", EXAMPLES / f"{protocol}.yaml", *options)
    assert ours.read_bytes() == theirs.read_bytes()


def assert_valid_and_plotted_alike(path):
    expected = on_linux("validate", path)
    assert nwbstim("validate", path, status=expected.returncode).stdout == expected.stdout
    ours, theirs = on_both(path.with_suffix(".svg"), "plot", path)
    assert ours.read_bytes() == theirs.read_bytes()


@pytest.mark.parametrize(
    "recording",
    data_files("recordings/*.nwb")
    + data_files("recordings/measured/*.nwb")
    + data_files("recordings/sweeps-in-one-series/*.nwb"),
)
def test_real_recordings(recording, tmp_path):
    ours, theirs = on_both(tmp_path / "a.nwb", "annotate", recording, "--infer")
    assert components(ours) == components(theirs)
    assert_valid_and_plotted_alike(ours)


@pytest.mark.parametrize("recording", data_files("abf/*.abf"))
def test_real_abf_files(recording, tmp_path):
    ours, theirs = on_both(tmp_path / "a.nwb", "import", "abf", recording)
    if theirs.exists():  # some need options, and are refused on both
        assert components(ours) == components(theirs)
        assert_same_samples(ours, theirs)
        assert on_linux("validate", ours).returncode == 0
