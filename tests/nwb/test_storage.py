"""HDF5 can store one series in many ways. Each is read as h5py reads it, or is refused by name."""

import json
import os

import h5py
import numpy as np
import pytest
from support.files import c_library, rendered, si_samples, snapshot, write_protocol
from support.tool import nwbstim, nwbstim_json

SERIES = "stimulus/presentation/sweep_001"
COUNTS = np.r_[np.zeros(200), np.full(300, 50), np.zeros(500)]


@pytest.fixture(scope="module")
def annotated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("storage")
    step = {"type": "square_pulse", "start_time": 0.2, "duration": 0.3, "amplitude": 50e-12}
    protocol = write_protocol(folder / "p.json", [step], clamp="current", rate=1000, duration=1)
    nwbstim("create", protocol, "-o", folder / "annotated.nwb")
    with h5py.File(folder / "annotated.nwb", "r+") as file:
        del file["general/intracellular_ephys/intracellular_recordings"]
        del file["general/intracellular_ephys/sweep_table"]
    return folder / "annotated.nwb"


@pytest.fixture
def plain(annotated, tmp_path):
    nwbstim("strip", annotated, "-o", tmp_path / "plain.nwb")
    return tmp_path / "plain.nwb"


def rewrite(source, path, **options):
    """The same content, in a file that h5py makes with these options."""

    def copy(old, new):
        new.attrs.update({key: value for key, value in old.attrs.items() if key != ".specloc"})
        for name in old if isinstance(old, h5py.Group) else ():
            if isinstance(link := old.get(name, getlink=True), h5py.SoftLink):
                new[name] = link
            elif isinstance(old[name], h5py.Group):
                copy(old[name], new.create_group(name, track_order=options.get("track_order")))
            else:
                copy(old[name], new.create_dataset(name, data=old[name][()], dtype=old[name].dtype))

    with h5py.File(source) as old, h5py.File(path, "w", **options) as new:
        copy(old, new)
        new[SERIES].attrs.update({f"more_{k}": k for k in range(9)})  # past 8, a heap holds them
        new.attrs[".specloc"] = new["specifications"].ref
    return path


def replace_data(path, make, **attributes):
    """`make(series)` adds the new data, in pA."""
    with h5py.File(path, "r+") as file:
        kept = dict(file[SERIES].pop("data").attrs)
        make(file[SERIES])
        file[SERIES]["data"].attrs.update(kept | {"conversion": 1e-12} | attributes)


def dataset(values=COUNTS, **options):
    return lambda series: series.create_dataset("data", data=values, **options)


def compact(series):
    layout = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    layout.set_layout(h5py.h5d.COMPACT)
    series.create_dataset("data", data=COUNTS, dcpl=layout)


def linked(series):
    series.file["analysis/shared"] = COUNTS
    series["data"] = h5py.SoftLink("/analysis/shared")


def partly_written(series):
    series.create_dataset("data", COUNTS.shape, "f4", chunks=(100,), maxshape=(None,))[200:500] = 50


def virtual(series):
    source = series.file.filename + ".source"
    with h5py.File(source, "w") as other:
        other["values"] = COUNTS
    layout = h5py.VirtualLayout(COUNTS.shape, "f8")
    layout[:] = h5py.VirtualSource(source, "values", COUNTS.shape)
    series.create_virtual_dataset("data", layout)
    os.remove(source)  # HDF5 then gives zeros, and no error


def external(series):
    dataset(external=series.file.filename + ".raw")(series)


def unknown_filter(series):
    options = {"chunks": COUNTS.shape, "compression": 32015, "allow_unknown_filter": True}
    data = series.create_dataset("data", COUNTS.shape, "f8", **options)
    data.id.write_direct_chunk((0,), b"as if it were Zstandard")


def check_round_trip(path, folder):
    """Annotating gives the samples back, leaves the file valid, and is undone by `strip`."""
    before = snapshot(path)
    with h5py.File(path) as file:
        expected = si_samples(file[SERIES])
    nwbstim("annotate", path, "--infer", "--in-place")
    np.testing.assert_allclose(rendered(path, folder), expected, rtol=1e-6, atol=1e-18)
    [report] = nwbstim_json("validate", path)["files"]
    assert [series["fit"]["verdict"] for series in report["series"]] == ["exact"]
    nwbstim("strip", path, "--in-place")
    assert snapshot(path) == before


FILES = {
    "user block": {"userblock_size": 1024},
    "format 1.10": {"libver": ("v110", "v110")},
    "creation order": {"track_order": True},
    "paged": {"fs_strategy": "page", "fs_persist": True, "libver": ("v110", "v110")},
}
DATA = {
    "big-endian integers": (dataset(dtype=">i2"), {}),
    "big-endian reals": (dataset(dtype=">f4"), {"conversion": np.array([1e-12], ">f4")}),
    "offset": (dataset(COUNTS + 100, dtype="u1"), {"offset": -120e-12}),
    "filters": (dataset(compression=9, shuffle=True, fletcher32=True, chunks=(7,)), {}),
    "lzf": (dataset(compression="lzf", shuffle=True, chunks=(300,)), {}),
    "lzf of a whole chunk": (dataset(dtype="i2", compression="lzf", fletcher32=True), {}),
    "uint64": (dataset(dtype="u8"), {}),
    "scale-offset": (dataset(dtype="i4", scaleoffset=0), {}),
    "compact": (compact, {"unit": np.array(b"amperes", "S20")}),
    "soft link": (linked, {}),
    "unwritten chunks": (partly_written, {}),
}


@pytest.mark.parametrize("name", FILES)
def test_each_form_of_file_is_read_and_edited(name, plain, tmp_path):
    path = rewrite(plain, tmp_path / "other.h5", **FILES[name])
    check_round_trip(path, tmp_path)


@pytest.mark.parametrize("name", DATA)
def test_each_form_of_samples_is_read(name, plain, tmp_path):
    make, attributes = DATA[name]
    replace_data(plain, make, **attributes)
    check_round_trip(plain, tmp_path)


@pytest.mark.parametrize(
    ("make", "words"),
    [(virtual, "virtual dataset"), (external, "other files"), (unknown_filter, "HDF5_PLUGIN_PATH")],
)
def test_samples_out_of_reach_are_refused_and_are_no_damage(make, words, annotated, tmp_path):
    path = rewrite(annotated, tmp_path / "far.nwb")
    replace_data(path, make)
    without_plugins = {**os.environ, "HDF5_PLUGIN_PRELOAD": "::"}
    assert words in nwbstim("infer", path, status=2, env=without_plugins).stderr
    [report] = nwbstim_json("validate", path, env=without_plugins)["files"]
    told = {one["code"] for one in report["findings"] if words in one["message"]}
    assert told == {"not-compared", "unreadable-samples"}


@pytest.mark.parametrize("n_attributes", [1, 9])
def test_a_newer_format_of_hdf5_is_read_or_is_named(n_attributes, plain):
    with h5py.File(plain, "r+", libver="latest") as file:
        file["analysis/table"] = np.zeros(2, [("a", "i4"), ("b", "f8")])
        flags = {f"flag_{k}": True for k in range(n_attributes)}
        file.create_group("analysis/flags").attrs.update(flags)
    [report] = nwbstim_json("validate", plain, status=None)["files"]
    errors = [one["message"] for one in report["findings"] if one["severity"] == "error"]
    assert all("newer HDF5" in text and "restore" not in text for text in errors), errors


def test_samples_in_a_newer_format_of_hdf5_are_read_or_get_a_remedy(plain):
    with h5py.File(plain, "r+", libver="latest") as file:
        kept = dict(file[SERIES].pop("data").attrs)
        file[SERIES].create_dataset("data", data=COUNTS * 1e-12, compression=1).attrs.update(kept)
    done = nwbstim("infer", plain, status=None)
    assert "50 pA" in done.stdout or ("newer HDF5" in done.stderr and "libver" in done.stderr)


def test_a_file_system_without_locks_is_named(plain, tmp_path):
    mock = "#include <errno.h>\nint flock(int fd, int how) { errno = ENOLCK; return -1; }"
    environment = {**os.environ, "LD_PRELOAD": str(c_library(mock, tmp_path))}
    told = nwbstim("show", plain, status=2, env=environment).stderr
    assert "HDF5_USE_FILE_LOCKING=FALSE" in told and "damaged" not in told
    environment["HDF5_USE_FILE_LOCKING"] = "FALSE"
    nwbstim("annotate", plain, "--infer", "--in-place", env=environment)


def test_a_subtype_is_found_through_a_spec_with_pythons_nan(plain):
    subtype = {
        "neurodata_type_def": "RigSeries",
        "neurodata_type_inc": "CurrentClampStimulusSeries",
        "attributes": [{"name": "bias", "dtype": "float", "default_value": float("nan")}],
    }
    with h5py.File(plain, "r+") as file:
        file["specifications/ndx-rig/1.0/types"] = json.dumps({"groups": [subtype]})
        file[SERIES].attrs["neurodata_type"] = "RigSeries"
    [series] = nwbstim_json("infer", plain)["series"]
    assert series["components"][0]["amplitude"] == pytest.approx(50e-12, abs=0)
