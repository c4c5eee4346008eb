"""What `test_readers.py` asks of other tools. `jobs.py JOB PATH...` prints each result."""

import hashlib
import json
import sys
import tempfile
from datetime import datetime, timezone
from pathlib import Path


def digest(array):
    return hashlib.sha1(array.tobytes()).hexdigest()


def ipfx_data(path):
    from ipfx.dataset.create import create_ephys_data_set

    return create_ephys_data_set(path)._data


def ipfx_sweeps(path):
    data = ipfx_data(path)
    # The MIES file repeats its sweep numbers, which `get_sweep_data` refuses.
    found = [data.nwb.sweep_table.get_series(int(n)) for n in data.sweep_numbers]
    return [[digest(s.data[:]) for s in sweep if isinstance(s, data.STIMULUS)] for sweep in found]


def ipfx_levels(path):
    """A created file has no responses, which `get_sweep_data` needs."""
    data = ipfx_data(path)
    return {int(n): data._get_series(n, data.STIMULUS).data[5000] for n in data.sweep_numbers}


def pynwb_errors(path):
    import pynwb

    return [str(error) for error in pynwb.validate(path=path)]


def convert(path):
    """Writes both layouts with the PyNWB classes, and reads them with the module."""
    import ndx_stimulus_components as ndx
    import nwbstim
    import pynwb

    nwbfile = pynwb.NWBFile("a test", "test", datetime(2026, 1, 1, tzinfo=timezone.utc))
    step = nwbstim.SquarePulse(start_time=1, duration=2, amplitude="2 W")
    first, second = (
        pynwb.TimeSeries(name=name, data=[0.0, 2, 2, 0], rate=1.0, unit="watts") for name in "ab"
    )
    ndx.add_composed_series(nwbfile, first, step)
    nwbfile.add_stimulus(second)
    ndx.add_linked_components(nwbfile, second, step)
    with pynwb.NWBHDF5IO(path, "w") as io:
        io.write(nwbfile)
    return [series.compare().verdict for series in nwbstim.read(path)]


def dandi_asset(path):
    from dandi.metadata.nwb import nwb2asset
    from dandi.misctypes import DUMMY_DANDI_ETAG

    asset = nwb2asset(path, digest=DUMMY_DANDI_ETAG)
    return {
        "variables": sorted(variable.value for variable in asset.variableMeasured),
        "techniques": sorted(technique.name for technique in asset.measurementTechnique),
    }


def dandi_organize(path):
    """The name that the file gets in a dandiset. That takes a subject with an identifier."""
    import h5py
    from dandi.organize import FileOperationMode, organize

    with h5py.File(path, "r+") as file:
        file["general/subject"].pop("subject_id", None)
        file["general/subject/subject_id"] = "mouse"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "dandiset.yaml").write_text("identifier: '000000'\n")
        organize([path], folder, files_mode=FileOperationMode.COPY, devel_debug=True)
        return [file.name for file in Path(folder).rglob("*.nwb")]


def neo_signals(path):
    from neo.io import NWBIO

    [block] = NWBIO(path, "r").read_all_blocks()
    return [(one.name, digest(one.magnitude)) for one in block.segments[0].analogsignals]


if __name__ == "__main__":
    print(json.dumps([globals()[sys.argv[1]](path) for path in sys.argv[2:]]))
