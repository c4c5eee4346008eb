"""`table --infer` and `--families`."""

import csv
import io
import os
import pty
import shutil
import subprocess
import time

import h5py
import numpy as np
import pytest
from support.files import snapshot, write_protocol, write_sweeps
from support.serving import serving
from support.tool import DATA, EXAMPLES, TOOL, needs_data, nwbstim, nwbstim_json

TEST_PULSE = {"type": "square_pulse", "start_time": 0.02, "duration": 0.01, "amplitude": "-5 pA"}
TIMES = {"start_time": 0.2, "duration": 1}
LEVELS = {"first": "50 pA", "step": "50 pA"}
MAIN = {
    "steps": {"type": "square_pulse", **TIMES, "amplitude": {"first": "-100 pA", "step": "100 pA"}},
    "ramp": {"type": "ramp", **TIMES, "final_amplitude": LEVELS},
    "train": {
        "type": "pulse_train",
        "start_time": 0.2,
        "n_pulses": 5,
        "frequency": 20,
        "pulse_duration": 0.002,
        "amplitude": LEVELS,
    },
    "chirp": {"type": "chirp", **TIMES, "amplitude": LEVELS, "initial_frequency": 2, "dfdt": 20},
    "sine": {"type": "sine_wave", **TIMES, "amplitude": LEVELS, "frequency": 8},
    "noise": {"type": "white_noise", **TIMES, "amplitude": LEVELS, "random_seed": 1},
    "other": {
        "type": "psp",
        "start_time": 0.2,
        "amplitude": LEVELS,
        "rise_tau": 0.01,
        "decay_tau": 0.04,
    },
    "flat": None,
}


def create(folder, name, components):
    keys = {"name": name, "clamp": "current", "rate": 2000, "duration": 1.5, "sweeps": 4}
    protocol = write_protocol(folder / "protocol.json", components, **keys)
    nwbstim("create", protocol, "-o", folder / f"{name}.nwb")
    return folder / f"{name}.nwb"


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """A file of each kind in `described`, and the same without components in `plain`."""
    root = tmp_path_factory.mktemp("archive")
    (root / "described").mkdir(), (root / "plain").mkdir()
    holding = {"type": "offset", "amplitude": "-20 pA"}
    for kind, main in MAIN.items():
        path = create(root / "described", kind, [holding, *([TEST_PULSE, main] if main else [])])
        nwbstim("strip", path, "-o", root / "plain" / path.name)
    return root


def families(*arguments, **options):
    return nwbstim_json("table", *arguments, "--families", **options)


def test_the_times_of_a_family_are_those_of_its_kind(tmp_path):
    step = {"type": "square_pulse", "start_time": 0.01, "duration": 0.1, "amplitude": "-5 pA"}
    ramp = {"type": "ramp", **TIMES, "final_amplitude": "50 pA"}
    [row] = families(create(tmp_path, "ramp", [{**one, "role": "main"} for one in (step, ramp)]))
    assert (row["kind"], row["start_time"], row["duration"]) == ("ramp", 0.2, 1)


@needs_data
def test_a_recording_without_a_command_is_no_failure():
    rows = families(DATA / "abf/test_0001.abf", DATA / "abf/File_axon_5.abf")
    assert [row["n_sweeps"] for row in rows] == [9]


def test_series_without_components_are_counted(archive):
    done = nwbstim("table", archive)
    assert f"passed over {4 * len(MAIN)} series" in done.stderr and "--infer" in done.stderr
    assert nwbstim("table", archive / "described").stderr == ""


def test_infer_lists_what_has_no_components_and_writes_nothing(archive):
    plain = archive / "plain/steps.nwb"
    before = snapshot(plain), plain.stat().st_mtime_ns, sorted(plain.parent.iterdir())
    rows = nwbstim_json("table", plain, "--infer", "--where", "role == 'main'")
    assert [row["amplitude"] for row in rows] == [-100e-12, 0, 100e-12, 200e-12]
    assert [row["level"] for row in rows] == [-120e-12, -20e-12, 80e-12, 180e-12]
    assert {(row["electrode"], row["protocol_name"], row["verdict"]) for row in rows} == {
        ("electrode", "steps", "exact")
    }
    assert before == (snapshot(plain), plain.stat().st_mtime_ns, sorted(plain.parent.iterdir()))
    kept = nwbstim_json("table", archive / "described/noise.nwb", "--infer")
    assert "white_noise" in {row["type"] for row in kept}


@pytest.mark.parametrize("folder", ["described", "plain"])
def test_the_row_of_a_family(archive, folder):
    assert families(archive / folder / "steps.nwb", "--infer") == [
        {
            "file": str(archive / folder / "steps.nwb"),
            "electrode": "electrode",
            "protocol_name": "steps",
            "clamp": "current",
            "kind": "steps",
            "n_sweeps": 4,
            "unit": "amperes",
            "holding": -20e-12,
            "start_time": 0.2,
            "duration": 1,
            "min_amplitude": -100e-12,
            "max_amplitude": 200e-12,
            "min_level": -120e-12,
            "max_level": 180e-12,
            "frequency": None,
            "varies": "amplitude",
            "verdict": "exact",
            "series": "sweep_001",
        }
    ]


def test_each_kind(archive):
    kinds = {row["protocol_name"]: row["kind"] for row in families(archive / "described")}
    assert kinds == {kind: kind for kind in MAIN}
    inferred = {row["protocol_name"]: row["kind"] for row in families(archive / "plain", "--infer")}
    assert inferred == kinds | {"noise": "other"}  # samples do not tell that they are noise


def test_where_on_families(archive):
    def found(where):
        rows = families(archive / "plain", "--infer", "--where", where)
        return [row["protocol_name"] for row in rows]

    assert found(
        "kind == 'ramp' || (kind == 'steps' && duration == 1 s && max_amplitude >= 200 pA)"
    ) == ["ramp", "steps"]
    assert found("5 Hz < frequency <= 20 Hz") == ["sine", "train"]
    told = nwbstim("table", archive, "--families", "--where", "amplitude > 0", status=2)
    assert "max_amplitude" in told.stderr and told.stdout == ""
    assert '"steps"?' in nwbstim("table", archive, "--families", "--where", "kind == 'step'").stderr
    assert "not both" in nwbstim("table", archive, "--families", "--pulses", status=2).stderr


def test_a_ramp_among_steps_of_the_same_name_is_found(tmp_path):
    shapes = [np.ones(300), 2 * np.ones(300), np.zeros(300), 3 * np.ones(300), np.arange(300) / 50]
    sweeps = {f"s{k}": {"data": np.pad(one, 100) * 1e-11} for k, one in enumerate(shapes)}
    rows = families(write_sweeps(tmp_path / "mixed.nwb", sweeps), "--infer")
    assert [(row["kind"], row["n_sweeps"]) for row in rows] == [("steps", 4), ("ramp", 1)]
    assert (rows[0]["min_amplitude"], rows[0]["max_amplitude"]) == (0, 30e-12)


def test_a_varying_step_or_a_train_of_one_does_not_change_the_kind(tmp_path):
    growing = {"first": 1, "step": 1}
    level = {"first": "10 pA", "step": "10 pA"}
    pulses = {"type": "pulse_train", "frequency": 20, "pulse_duration": 0.002, "amplitude": 1e-9}
    step = {"type": "square_pulse", "start_time": 0.1, "duration": 0.02, "amplitude": level}
    ramp = {"type": "ramp", "start_time": 0.2, "duration": 1, "final_amplitude": level}
    create(tmp_path, "ramp", [step, ramp])
    create(tmp_path, "train", [{**pulses, "n_pulses": growing}])
    assert [(row["kind"], row["n_sweeps"]) for row in families(tmp_path)] == [
        ("ramp", 4),
        ("train", 4),
    ]


def test_what_varies_and_the_worst_verdict(tmp_path):
    prepulse = {**TEST_PULSE, "name": "first", "role": "prepulse", "amplitude": LEVELS}
    main = {
        **MAIN["steps"],
        "role": "main",
        "amplitude": "1 nA",
        "duration": {"values": [0.1, 0.2, 0.3, 0.9]},
    }
    path = create(tmp_path, "cell", [prepulse, main])
    with h5py.File(path, "r+") as file:
        file["stimulus/presentation/sweep_003/data"][2500:2900] = 1e-9
    [row] = families(path)
    assert (row["varies"], row["duration"], row["verdict"]) == (
        "amplitude of first, duration",
        0.2,
        "mismatch",
    )


def test_a_bad_file_does_not_end_the_search(archive, tmp_path):
    for name in ("a", "b", "c"):
        shutil.copy(archive / "plain/ramp.nwb", tmp_path / f"{name}.nwb")
    os.truncate(tmp_path / "b.nwb", 20_000)
    done = nwbstim("table", tmp_path, "--infer", "--families", status=2)
    assert [row["file"][-5:] for row in csv.DictReader(io.StringIO(done.stdout))] == [
        "a.nwb",
        "c.nwb",
    ]
    assert "b.nwb: is truncated" in done.stderr


def test_progress_is_shown_on_a_terminal(tmp_path):
    nwbstim("create", EXAMPLES / "multipatch.yaml", "-o", tmp_path / "cell.nwb")
    screen, terminal = pty.openpty()
    with serving(tmp_path) as server:
        server.alter = lambda number, _, reply: time.sleep(0.6 * (number == 1)) or reply
        urls = [f"{server.url}/cell.nwb?{k}" for k in range(2)]
        subprocess.run(
            [TOOL, "table", "-j1", *urls], stdout=subprocess.DEVNULL, stderr=terminal, check=True
        )
    assert b"1 of 2 files" in os.read(screen, 1000)
    os.close(screen), os.close(terminal)


@needs_data
def test_the_kinds_of_real_recordings():
    """As the table of the recordings describes them."""
    kinds, rows = {}, {}
    for row in families(DATA / "recordings", "--infer", status=2):
        name = os.path.basename(row["file"])[:-4]
        kinds.setdefault(name, set()).add(row["kind"])
        rows[name] = row
    steps = rows["neuroconv_cc_two_steps"]
    assert (steps["n_sweeps"], steps["duration"], steps["varies"]) == (17, 0.5, "amplitude")
    assert (steps["min_amplitude"], steps["max_amplitude"]) == (-100e-12, 300e-12)
    expected = {
        "mies_2.2.4_vc": "train",
        "mies_2.2.0_vc": "train",
        "ipfx_2.0b_cc_ramp": "ramp",
        "ipfx_2.0b_cc_steps": "steps",
        "bbp_2.4.0_cc_steps": "steps",
        "bbp_2.2.5_cc_simulated": "steps",
        "lantyer_vc_steps": "steps",
        "neuroconv_cc_steps": "steps",
        "neuroconv_cc_two_steps": "steps",
        "neuroconv_cc_pulse_measured": "steps",
    }
    assert {name: kinds[name] for name in expected} == {
        name: {kind} for name, kind in expected.items()
    }
