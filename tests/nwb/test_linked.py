"""The linked layout: writing it, moving to it, and what `validate` finds in it."""

import h5py
import numpy as np
import pynwb
import pytest
from support.files import pynwb_errors, snapshot, write_protocol, write_sweeps
from support.sweeps import JOINED, SHAPE, write_joined_sweeps
from support.tool import nwbstim, nwbstim_json

pytestmark = pytest.mark.filterwarnings("ignore")
LINKED = "/general/stimulus_components"


@pytest.fixture
def plain(tmp_path):
    return write_sweeps(tmp_path / "cell.nwb", {name: {"data": SHAPE * 50e-12} for name in "ab"})


@pytest.fixture
def joined(tmp_path):
    path = write_joined_sweeps(tmp_path / "joined.nwb")
    nwbstim("annotate", path, "--infer", "--in-place")
    return path


def layouts(path):
    with h5py.File(path) as file:
        nested = [k for k, v in file["stimulus/presentation"].items() if "stimulus_components" in v]
        return nested, list(file.get(LINKED, []))


def errors(path):
    [report] = nwbstim_json("validate", path, status=1)["files"]
    return {(f["code"], f["path"]) for f in report["findings"] if f["severity"] == "error"}


def test_the_stored_layout(joined):
    with h5py.File(joined) as file:
        assert file[LINKED].attrs["neurodata_type"] == "StimulusDescriptions"
        second = file[LINKED]["command_sweep_2"]
        assert second.attrs["neurodata_type"] == "LinkedStimulusComponents"
        assert (second.attrs["first_sample"], second.attrs["n_samples"]) == (100, 100)
        assert second.get("series", getlink=True).path == JOINED
        assert second["step"].attrs["amplitude"] == 20e-12
    with pynwb.NWBHDF5IO(joined) as io:
        nwbfile = io.read()
        described = {one.name: one for one in nwbfile.lab_meta_data["stimulus_components"].children}
        assert described["command_sweep_2"].series is nwbfile.stimulus["command"]
        assert type(nwbfile.stimulus["command"]).__name__ == "CurrentClampStimulusSeries"


def test_a_series_is_described_in_one_layout_and_reads_the_same_in_both(plain):
    before = snapshot(plain)
    nwbstim("annotate", plain, "--infer", "--in-place")
    nested = nwbstim_json("show", plain)
    assert layouts(plain) == (["a", "b"], [])
    moved = nwbstim("annotate", plain, "--infer", "--linked", "--series", "a", "--in-place")
    assert "moved" in moved.stderr and layouts(plain) == (["b"], ["a"])
    assert nwbstim_json("show", plain) == nested
    nwbstim("validate", plain, "--strict")
    nwbstim("annotate", plain, "--infer", "--replace", "--in-place")  # it is linked already
    assert layouts(plain) == ([], ["a", "b"])
    assert nwbstim_json("show", plain) == nested
    after = snapshot(plain)
    assert {key: after[key] for key in before} == before
    nwbstim("strip", plain, "--series", "a", "--in-place")
    assert layouts(plain) == ([], ["b"]) and pynwb_errors(plain) == []
    nwbstim("strip", plain, "--in-place")
    assert snapshot(plain) == before


@pytest.mark.parametrize("options", [[], ["--linked"]])
def test_components_may_have_the_names_of_the_layout(options, plain, tmp_path):
    names = ["column", "first_sample", "n_samples", "role", "series"]
    parts = [{"type": "offset", "name": name, "amplitude": "1 pA"} for name in names]
    protocol = write_protocol(tmp_path / "p.json", parts, clamp="current")
    nwbstim("annotate", plain, "--protocol", protocol, "--force", "--in-place", *options)
    assert [c["name"] for c in nwbstim_json("show", plain)["series"][0]["components"]] == names
    with pynwb.NWBHDF5IO(plain) as io:
        assert sum("Offset" in type(one).__name__ for one in io.read().all_children()) == 10


def test_what_others_stored_under_our_names_is_left_alone(plain):
    with h5py.File(plain, "r+") as file:
        file["stimulus/presentation/a/stimulus_components"] = [1, 2]
    nwbstim("annotate", plain, "--infer", "--in-place")
    assert layouts(plain) == (["a", "b"], ["a"])
    nwbstim("strip", plain, "--in-place")
    with h5py.File(plain, "r+") as file:
        np.testing.assert_array_equal(file["stimulus/presentation/a/stimulus_components"], [1, 2])
        file[LINKED] = "a note"
    before = plain.read_bytes()
    assert LINKED in nwbstim("annotate", plain, "--infer", "--in-place", status=1).stderr
    assert plain.read_bytes() == before


def test_a_dangling_link_is_an_error_that_strip_removes(plain):
    nwbstim("annotate", plain, "--infer", "--linked", "--in-place")
    with h5py.File(plain, "r+") as file:
        del file["stimulus/presentation/a"]
    assert ("dangling-link", LINKED + "/a/series") in errors(plain)
    assert "leads nowhere" in nwbstim("show", plain).stderr
    nwbstim("strip", plain, "--in-place")
    assert layouts(plain) == ([], [])
    nwbstim("validate", plain, "--strict")


@pytest.mark.parametrize(
    ("attributes", "words"),
    [
        ({"n_samples": np.uint64(101)}, "samples 200 to 301, but the series has only 300"),
        ({"first_sample": np.uint64(2**63)}, "no range"),
        ({"n_samples": np.uint64(0)}, "no range"),
        ({"column": np.uint64(1)}, "column 1"),
    ],
)
def test_a_range_outside_the_series_is_an_error(attributes, words, joined):
    with h5py.File(joined, "r+") as file:
        file[LINKED + "/command_sweep_3"].attrs.update(attributes)
    assert errors(joined) == {("bad-range", LINKED + "/command_sweep_3")}
    assert words in nwbstim("show", joined, status=1).stderr
    nwbstim("strip", joined, "--in-place")
    assert layouts(joined) == ([], [])


def test_a_wrong_range_inside_the_series_is_a_mismatch_and_a_repeat(joined):
    with h5py.File(joined, "r+") as file:
        file[LINKED + "/command_sweep_3"].attrs["first_sample"] = np.uint64(150)
    assert {code for code, _ in errors(joined)} == {"mismatch", "described-twice"}


@pytest.mark.parametrize("second", ["linked", "nested"])
def test_a_series_that_is_described_twice_is_an_error(second, plain, tmp_path):
    nwbstim("annotate", plain, "--infer", "--linked", "-o", tmp_path / "linked.nwb")
    nwbstim(
        "annotate", plain, "--infer", "--in-place", *(["--linked"] if second == "linked" else [])
    )
    with h5py.File(plain, "r+") as file, h5py.File(tmp_path / "linked.nwb") as other:
        if second == "linked":
            file.copy(other[LINKED + "/a"], LINKED + "/again")
        else:
            file.copy(other[LINKED], LINKED)
    assert {code for code, _ in errors(plain)} == {"described-twice"}
    assert "described twice" in nwbstim("show", plain, status=1).stderr
    nwbstim("annotate", plain, "--infer", "--replace", "--in-place")
    assert layouts(plain) == ([], ["a", "b"])
    nwbstim("validate", plain, "--strict")
