"""A file of each released format still opens, whole. Its samples are the expected ones."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.files import pynwb_errors, rendered, snapshot, writable_copy
from support.tool import EXAMPLES, nwbstim, nwbstim_json

FROZEN = Path(__file__).with_name("format-0.1.0.nwb")
OURS = "specifications/ndx-stimulus-components"


def test_every_series_renders_its_stored_samples(tmp_path):
    with h5py.File(FROZEN) as file:
        for name in ("sweep_001", "sweep_002", "field", "light"):
            stored = file["stimulus/presentation"][name]["data"][()]
            np.testing.assert_allclose(
                rendered(FROZEN, tmp_path, "--series", name),
                stored,
                atol=1e-9 * np.abs(stored).max(),
            )


def test_every_parameter_reads_as_it_was_given(tmp_path):
    stp = EXAMPLES / "ndx-stp/ndx-stp.namespace.yaml"
    nwbstim("create", FROZEN.with_suffix(".yaml"), "--extension", stp, "-o", tmp_path / "new.nwb")
    assert nwbstim_json("show", FROZEN, "--no-fit") == nwbstim_json(
        "show", tmp_path / "new.nwb", "--no-fit"
    )
    # The components are still stored under the same names, with the same types and values.
    old, new = snapshot(FROZEN), snapshot(tmp_path / "new.nwb")
    kept = [
        key
        for key in old
        if key.startswith("/stimulus/")
        and "@" in key
        and not key.endswith("@object_id")
        and not (key.count("/") == 3 and key.endswith("@description"))
    ]
    assert {key: new.get(key) for key in kept} == {key: old[key] for key in kept}


def test_the_file_has_every_type_that_it_caches():
    used = set()
    with h5py.File(FROZEN) as file:
        file.visititems(lambda _, item: used.add(item.attrs.get("neurodata_type")))
        sources = [
            group["0.1.0"][f"{name}.extensions"][()]
            for name, group in file["specifications"].items()
        ]
    defined = {
        group["neurodata_type_def"] for source in sources for group in json.loads(source)["groups"]
    }
    assert defined - used == {"StimulusComponent", "VisualStimulusComponent"}


def test_it_can_be_annotated_further_and_stripped(tmp_path):
    path = writable_copy(FROZEN, tmp_path)
    before = nwbstim_json("show", path)
    nwbstim("annotate", path, "--infer", "--linked", "--intervals", "--sweep", 2, "--in-place")
    assert nwbstim_json("show", path) == before
    nwbstim("validate", path)
    assert pynwb_errors(path) == []
    with h5py.File(path) as file:
        assert list(file[OURS]) == list(file[OURS + "-visual"]) == ["0.2.0"]
    nwbstim("strip", path, "--in-place")
    stripped = nwbstim_json("show", path)["series"]
    assert stripped and not any(series["components"] for series in stripped)
    assert pynwb_errors(path) == []


def test_a_newer_file_is_read_as_far_as_its_types_are_known(tmp_path):
    path = writable_copy(FROZEN, tmp_path)
    with h5py.File(path, "r+") as file:
        file.move(OURS + "/0.1.0", OURS + "/0.9.0")
        source = file[OURS + "/0.9.0/ndx-stimulus-components.extensions"]
        types = json.loads(source[()])
        types["groups"].append(
            {
                "neurodata_type_def": "PinkNoiseStimulusComponent",
                "neurodata_type_inc": "StimulusComponent",
                "attributes": [
                    {"name": "amplitude", "dtype": "float64", "doc": "Unit: series unit."}
                ],
            }
        )
        source[()] = json.dumps(types)
        file["stimulus/presentation/sweep_001/stimulus_components/white_noise"].attrs[
            "neurodata_type"
        ] = "PinkNoiseStimulusComponent"
    shown = nwbstim("show", path)
    assert "0.9.0" in shown.stderr and "amplitude 10 pA (cannot be rendered)" in shown.stdout
    assert (
        "PinkNoise"
        in nwbstim("render", path, "--sweep", 1, "-o", tmp_path / "x.npy", status=1).stderr
    )
    assert rendered(path, tmp_path, "--sweep", 2)[-1] == pytest.approx(-0.07)
    nwbstim("annotate", path, "--infer", "--replace", "--series", "light", "--in-place")
    with h5py.File(path) as file:
        assert list(file[OURS]) == ["0.9.0"]
