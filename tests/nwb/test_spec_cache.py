"""What joins a file's cache of specifications, and the kind of string that its types have."""

import json

import h5py
import numpy as np
import pytest
from support.files import (
    cached_includes,
    kinds_of_type_string,
    pynwb_errors,
    snapshot,
    write_sweeps,
)
from support.sweeps import SHAPE
from support.tool import ROOT, nwbstim

pytestmark = pytest.mark.filterwarnings("ignore")
OURS = "ndx-stimulus-components"
FOLDER = {
    "neurodata_type_def": "RigFolder",
    "neurodata_type_inc": "NWBContainer",
    "doc": "It holds itself.",
    "groups": [{"neurodata_type_inc": "RigFolder", "doc": "More of them.", "quantity": "*"}],
}
DEVICE = {"neurodata_type_def": "RigDevice", "neurodata_type_inc": "Device", "doc": "A device."}


@pytest.fixture
def plain(tmp_path):
    return write_sweeps(tmp_path / "cell.nwb", {name: {"data": SHAPE * 50e-12} for name in "ab"})


def cache_rig(path, types):
    schema = [{"namespace": "core"}, {"source": "rig"}]
    entry = {"name": "ndx-rig", "version": "1.0", "doc": "A rig.", "schema": schema}
    with h5py.File(path, "r+") as file:
        file["specifications/ndx-rig/1.0/namespace"] = json.dumps({"namespaces": [entry]})
        file["specifications/ndx-rig/1.0/rig"] = json.dumps({"groups": types})


def store_types_as(path, stored):
    def change(_, item):
        for key in {"neurodata_type", "namespace"} & set(item.attrs):
            item.attrs[key] = stored(item.attrs[key].encode())

    with h5py.File(path, "r+") as file:
        change("", file)
        file.visititems(change)


@pytest.mark.parametrize(
    ("types", "is_used", "includes"),
    [
        ([DEVICE], True, {"ndx-rig": None}),
        ([DEVICE, FOLDER], False, {"core": None}),
        ([DEVICE, FOLDER], True, {"core": None, "ndx-rig": ["RigDevice"]}),
    ],
)
def test_no_type_that_holds_itself_is_included(types, is_used, includes, plain):
    cache_rig(plain, types)
    if is_used:
        with h5py.File(plain, "r+") as file:
            device = file["general/devices/amplifier"]
            device.attrs.update(neurodata_type="RigDevice", namespace="ndx-rig")
    nwbstim("annotate", plain, "--infer", "--in-place")
    assert cached_includes(plain, OURS) == includes
    assert pynwb_errors(plain) == []


@pytest.mark.parametrize("options", [[], ["--linked"]])
@pytest.mark.parametrize("stored", [np.bytes_, lambda text: np.array(text, "S40")])
def test_types_keep_a_fixed_length(stored, options, plain):
    store_types_as(plain, stored)
    before = snapshot(plain)
    nwbstim("annotate", plain, "--infer", "--intervals", "--in-place", *options)
    assert kinds_of_type_string(plain) == {"fixed"}
    assert pynwb_errors(plain) == []
    nwbstim("strip", plain, "--in-place")
    assert snapshot(plain) == before


@pytest.mark.parametrize("command", [["annotate", "--infer"], ["strip", "--series", "a"]])
def test_what_format_0_1_0_did_to_a_mies_file_is_mended(command, plain):
    cache_rig(plain, [FOLDER])
    store_types_as(plain, np.bytes_)
    with h5py.File(plain, "r+") as file:
        for series in file["stimulus/presentation"].values():
            series.attrs["description"] = np.bytes_("a sweep")
    before = snapshot(plain)
    nwbstim("annotate", plain, "--infer", "--in-place")
    with h5py.File(plain, "r+") as file, h5py.File(ROOT / "tests/frozen/format-0.1.0.nwb") as old:

        def unfix(_, item):
            if item.attrs.get("namespace") == OURS.encode():
                item.attrs.update(
                    {k: item.attrs[k].decode() for k in ("neurodata_type", "namespace")}
                )

        file["stimulus"].visititems(unfix)
        del file["specifications"][OURS]
        file.copy(old["specifications"][OURS], "specifications/" + OURS)
        cached = file["specifications"][OURS]["0.1.0/namespace"]
        document = json.loads(cached[()])
        document["namespaces"][0]["schema"].insert(1, {"namespace": "ndx-rig"})
        cached[()] = json.dumps(document)
    assert kinds_of_type_string(plain) == {"fixed", "variable"}

    nwbstim(*command, plain, "--in-place")
    assert kinds_of_type_string(plain) == {"fixed"}
    assert command[0] == "strip" or cached_includes(plain, OURS) == {"core": None}
    nwbstim("strip", plain, "--in-place")
    assert snapshot(plain) == before
