"""Makes protocols and plain NWB files for tests, and looks into HDF5 files."""

import hashlib
import json
import shutil
import subprocess
from datetime import UTC, datetime

import h5py
import numpy as np
from support.tool import nwbstim

CURRENT = "CurrentClampStimulusSeries"


def write_protocol(path, components, **keys):
    """A JSON protocol. Without `clamp` it is in pure numbers, so amplitudes may be of any size."""
    domain = {} if "clamp" in keys or "unit" in keys else {"unit": "none"}
    path.write_text(json.dumps({**domain, **keys, "components": components}))
    return path


def rendered(source, folder, *options):
    """The samples that the tool renders from a protocol or a file."""
    nwbstim("render", source, "-o", folder / "rendered.npy", "--force", *options)
    return np.load(folder / "rendered.npy")


def render(folder, components, **keys):
    return rendered(write_protocol(folder / "protocol.json", components, **keys), folder)


def c_library(source, folder):
    """A library for LD_PRELOAD, whose functions stand in for those of the system."""
    command = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", folder / "mock.so"]
    subprocess.run(command, input=source, text=True, check=True)
    return folder / "mock.so"


def writable_copy(path, folder):
    return shutil.copyfile(path, folder / path.name)


def write_plain_file(path, add):
    """Has PyNWB write a file, after `add(nwbfile, electrode)`."""
    import pynwb

    nwbfile = pynwb.NWBFile("a test", "test", datetime(2026, 1, 1, tzinfo=UTC))
    device = nwbfile.create_device(name="amplifier")
    add(nwbfile, nwbfile.create_icephys_electrode(name="pipette", description="-", device=device))
    with pynwb.NWBHDF5IO(path, "w") as io:
        io.write(nwbfile)
    # PyNWB caches every extension that this process has loaded, which depends on the other tests.
    with h5py.File(path, "r+") as file:
        for name in set(file["specifications"]) - {"core", "hdmf-common", "hdmf-experimental"}:
            del file["specifications"][name]
    return path


def write_sweeps(path, sweeps, series_type=CURRENT):
    """A plain file with a stimulus series for each name and its keywords."""
    import pynwb.icephys

    def add(nwbfile, electrode):
        for name, keys in sweeps.items():
            timing = {} if "timestamps" in keys else {"rate": 1000.0}
            series = getattr(pynwb.icephys, series_type)
            nwbfile.add_stimulus(series(name=name, electrode=electrode, **{**timing, **keys}))

    return write_plain_file(path, add)


def si_samples(series):
    data = series["data"]
    conversion, offset = (
        np.float64(np.squeeze(data.attrs.get(key, absent)))
        for key, absent in (("conversion", 1), ("offset", 0))
    )
    return data[()].astype(float) * conversion + offset


def _value(file, value):
    """A value that compares by content, with each reference as the object that it leads to."""
    if isinstance(value, h5py.Reference):
        return ("reference", h5py.h5o.get_info(file[value].id).addr if value else None)
    if isinstance(value, h5py.Empty):
        return ("empty", str(value.dtype))
    array = np.asarray(value)
    if array.dtype.names:
        return [_value(file, array[name]) for name in array.dtype.names]
    if array.dtype == object:
        return [
            item if isinstance(item, str | bytes) else _value(file, item) for item in array.flat
        ]
    return (str(array.dtype), array.shape, hashlib.sha1(array.tobytes()).hexdigest())


def snapshot(path):
    """Every link, object and attribute of a file, by path."""
    found = {}

    def visit(file, item, name):
        found[name] = ("object", h5py.h5o.get_info(item.id).addr)
        for key in item.attrs:
            found[f"{name}@{key}"] = _value(file, item.attrs[key])
        if isinstance(item, h5py.Dataset):
            found[f"{name}#data"] = (_value(file, item[()]), item.chunks, item.compression)
            return
        for key in item:
            link = item.get(key, getlink=True)
            if isinstance(link, h5py.HardLink):
                visit(file, item[key], f"{name}/{key}")
            else:
                found[f"{name}/{key}"] = repr(link)

    with h5py.File(path) as file:
        visit(file, file, "")
    return found


def kinds_of_type_string(path):
    """Whether the file's `neurodata_type` attributes are of "fixed" or "variable" length."""
    kinds = set()

    def add(_, item):
        if "neurodata_type" in item.attrs:
            kinds.add("variable" if isinstance(item.attrs["neurodata_type"], str) else "fixed")

    with h5py.File(path) as file:
        file.visititems(add)
    return kinds


def cached_includes(path, name):
    """What the one cached version of a namespace includes: some types of each, or None for all."""
    with h5py.File(path) as file:
        [version] = file["specifications"][name].values()
        parts = json.loads(version["namespace"][()])["namespaces"][0]["schema"]
    return {part["namespace"]: part.get("neurodata_types") for part in parts if "namespace" in part}


def pynwb_errors(path):
    """What PyNWB's validator reports, or None if it crashes."""
    import pynwb

    try:
        return sorted(f"{error.location}: {error.reason}" for error in pynwb.validate(path=path))
    except Exception:
        return None
