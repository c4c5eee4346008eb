"""Other tools read our files. Each runs in an environment of its own, with its own pins."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import tomllib
from support.files import writable_copy
from support.tool import BUILD, DATA, EXAMPLES, ROOT, needs_data, nwbstim

pytestmark = pytest.mark.slow
EXTRA = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
ENVIRONMENTS = {
    # With what `nwbstim[nwb]` asks for, so that pip fails here if the two cannot live together.
    "ipfx": ["ipfx==2.1.2", "hdmf==4.2.0", "loky", *EXTRA["nwb"]],
    "dandi": ["dandi==0.83.0", "neo==0.14.6"],
}
MIES = DATA / "recordings/mies_2.2.4_vc.nwb"
STEPS = DATA / "recordings/ipfx_2.0b_cc_steps.nwb"
JOINED = DATA / "recordings/sweeps-in-one-series/neuroconv_cc_steps.nwb"


def ask(environment, job, *paths):
    """What a function of `jobs.py` gives for each file. Environments stay in the build."""
    folder = BUILD / "readers" / environment
    python, pins = folder / "bin/python", folder / "pins"
    if not pins.exists() or pins.read_text() != str(ENVIRONMENTS[environment]):
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "-q", *ENVIRONMENTS[environment]], check=True
        )
        pins.write_text(str(ENVIRONMENTS[environment]))
    # These keep the DANDI client off the network, and from remembering files.
    variables = {"DANDI_NO_ET": "1", "DANDI_CACHE": "ignore", "PYTHONPATH": str(BUILD / "python")}
    done = subprocess.run(
        [python, Path(__file__).with_name("jobs.py"), job, *paths],
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def annotated(recording, folder, *options):
    path = folder / f"{recording.stem}{''.join(options)}.nwb"
    nwbstim("annotate", recording, "--infer", "--intervals", "-o", path, *options)
    return path


@needs_data
def test_ipfx_and_its_pynwb(tmp_path):
    """One test for each environment, so that two workers never install into it at once."""
    for recording in (MIES, STEPS):
        layouts = [annotated(recording, tmp_path), annotated(recording, tmp_path, "--linked")]
        original, *others = ask("ipfx", "ipfx_sweeps", recording, *layouts)
        assert all(original) and others == [original] * 2
        if recording == MIES:  # this PyNWB cannot validate a file of NWB 2.0, annotated or not
            errors = ask("ipfx", "pynwb_errors", recording)
            assert ask("ipfx", "pynwb_errors", *layouts) == errors * 2

    nwbstim("create", EXAMPLES / "iv_family.yaml", "-o", tmp_path / "created.nwb")
    [levels] = ask("ipfx", "ipfx_levels", tmp_path / "created.nwb")
    assert levels == pytest.approx({str(k + 1): (10 * k - 100) / 1000 for k in range(15)})
    assert ask("ipfx", "convert", tmp_path / "converted.nwb") == [["exact", "exact"]]


@needs_data
def test_dandi_and_neo(tmp_path):
    for recording in (STEPS, JOINED):
        linked = annotated(recording, tmp_path, "--linked")
        original, ours = ask("dandi", "dandi_asset", recording, linked)
        assert ours == original and "CurrentClampStimulusSeries" in ours["variables"]
        assert ours["techniques"] == ["current clamp technique"]
    original, ours = ask("dandi", "neo_signals", STEPS, tmp_path / f"{STEPS.stem}--linked.nwb")
    assert len(original) == 26 and ours == original

    nested = annotated(MIES, tmp_path)
    nwbstim("strip", nested, "-o", tmp_path / "stripped.nwb")
    files = [nested, annotated(MIES, tmp_path, "--linked"), tmp_path / "stripped.nwb"]
    for job in ("dandi_asset", "dandi_organize"):
        original, *others = ask("dandi", job, writable_copy(MIES, tmp_path), *files)
        assert original and others == [original] * 3
