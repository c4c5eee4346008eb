"""A file of each released format still opens, whole. Its samples are the expected ones."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.files import pynwb_errors, rendered, si_samples, snapshot, writable_copy
from support.tool import EXAMPLES, nwbstim, nwbstim_json

OURS = "specifications/ndx-stimulus-components"
VERSIONS = ["0.1.0", "0.2.0"]


def frozen(version):
    return Path(__file__).with_name(f"format-{version}.nwb")


@pytest.mark.parametrize("version", VERSIONS)
def test_every_series_renders_its_stored_samples(version, tmp_path):
    with h5py.File(frozen(version)) as file:
        series = {name: one for name, one in file["stimulus/presentation"].items() if "data" in one}
        assert len(series) == {"0.1.0": 4, "0.2.0": 7}[version]
        for name, one in series.items():
            stored = si_samples(one).T.ravel()
            np.testing.assert_allclose(
                rendered(frozen(version), tmp_path, "--series", name).ravel(),
                stored,
                atol=1e-9 * np.abs(stored).max(),
            )


@pytest.mark.parametrize("version", VERSIONS)
def test_every_parameter_reads_as_it_was_given(version, tmp_path):
    path, made = frozen(version), tmp_path / "new.nwb"
    stp = EXAMPLES / "ndx-stp/ndx-stp.namespace.yaml"
    nwbstim("create", path.with_suffix(".yaml"), "--extension", stp, "-o", made)
    if version != "0.1.0":
        nwbstim("annotate", made, "--infer", "--linked", "--sweep", 2, "--in-place")
    shown = nwbstim_json("show", path, "--no-fit")
    shown["series"] = [one for one in shown["series"] if one["origin"] == "protocol"]
    given = nwbstim_json("show", made, "--no-fit")
    for both in (shown, given):
        both["series"].sort(key=lambda one: one["name"])
    assert shown == given
    # The components are still stored under the same names, with the same types and values.
    old, new = snapshot(path), snapshot(made)
    kept = [
        key
        for key in old
        if key.startswith(("/stimulus/", "/general/stimulus_components/"))
        and "@" in key
        and not any(added in key for added in ("/columns", "/command"))
        and not key.endswith("@object_id")
        and not (key.count("/") == 3 and key.endswith("@description"))
    ]
    assert any(key.endswith("@amplitude") for key in kept)
    assert {key: new.get(key) for key in kept} == {key: old[key] for key in kept}


@pytest.mark.parametrize("version", VERSIONS)
def test_the_file_has_every_type_that_it_caches(version):
    used = set()
    with h5py.File(frozen(version)) as file:
        file.visititems(lambda _, item: used.add(item.attrs.get("neurodata_type")))
        sources = [
            cached[f"{name}.extensions"][()]
            for name, versions in file["specifications"].items()
            for cached in versions.values()
        ]
    defined = {
        group["neurodata_type_def"] for source in sources for group in json.loads(source)["groups"]
    }
    assert defined - used == {"StimulusComponent", "VisualStimulusComponent"}


@pytest.mark.parametrize("version", VERSIONS)
def test_it_can_be_annotated_further_and_stripped(version, tmp_path):
    path = writable_copy(frozen(version), tmp_path)
    before = nwbstim_json("show", path)
    nwbstim("annotate", path, "--infer", "--linked", "--intervals", "--sweep", 1, "--in-place")
    assert nwbstim_json("show", path) == before
    nwbstim("validate", path)
    assert pynwb_errors(path) == []
    with h5py.File(path) as file:
        assert list(file[OURS]) == list(file[OURS + "-visual"]) == [VERSIONS[-1]]
    nwbstim("strip", path, "--in-place")
    stripped = nwbstim_json("show", path)["series"]
    assert stripped and not any(series["components"] for series in stripped)
    assert pynwb_errors(path) == []


def test_a_newer_file_is_read_as_far_as_its_types_are_known(tmp_path):
    path = writable_copy(frozen("0.1.0"), tmp_path)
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
