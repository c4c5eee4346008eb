"""Files of several kinds, written by PyNWB, and a lab's extension that uses the whole language."""

import json
from datetime import UTC, datetime

import h5py
import numpy as np
from pynwb import NWBHDF5IO, NWBFile, TimeSeries
from pynwb.behavior import Position, SpatialSeries
from pynwb.ecephys import LFP, ElectricalSeries
from pynwb.file import Subject
from pynwb.icephys import CurrentClampSeries, CurrentClampStimulusSeries
from pynwb.image import ImageSeries
from pynwb.ophys import ImageSegmentation, OpticalChannel, TwoPhotonSeries

STIMULUS = "/stimulus/presentation/step"
RESPONSE = "/acquisition/response"
ELECTRODE = "/general/intracellular_ephys/pipette"
RIG = "/analysis/rig"


def add_patch_clamp(nwb):
    device = nwb.create_device(name="amplifier")
    electrode = nwb.create_icephys_electrode(name="pipette", description="cell 1", device=device)
    common = {"electrode": electrode, "gain": 1.0, "rate": 1e4, "sweep_number": np.uint32(1)}
    step = np.repeat([0, 50e-12, 0, 0], 50)
    nwb.add_intracellular_recording(
        electrode=electrode,
        stimulus=CurrentClampStimulusSeries(name="step", data=step, **common),
        response=CurrentClampSeries(name="response", data=step * 1e8 - 0.07, **common),
    )


def add_extracellular(nwb):
    device = nwb.create_device(name="probe")
    group = nwb.create_electrode_group("shank", "one shank", "CA1", device)
    for _ in range(4):
        nwb.add_electrode(group=group, location="CA1")
    region = nwb.create_electrode_table_region([0, 1, 2, 3], "all")
    lfp = LFP()
    nwb.create_processing_module("ecephys", "filtered").add(lfp)
    data = np.zeros((10, 4), "int16")
    lfp.add_electrical_series(ElectricalSeries(name="lfp", data=data, electrodes=region, rate=1e3))


def add_imaging(nwb):
    plane = nwb.create_imaging_plane(
        name="plane",
        optical_channel=OpticalChannel(name="green", description="GCaMP", emission_lambda=510.0),
        description="layer 2",
        device=nwb.create_device(name="microscope"),
        excitation_lambda=920.0,
        indicator="GCaMP6f",
        location="V1",
    )
    frames = np.zeros((3, 4, 4), "uint16")
    nwb.add_acquisition(
        TwoPhotonSeries(name="movie", data=frames, unit="a.u.", rate=30.0, imaging_plane=plane)
    )
    video = {"external_file": ["a.avi"], "starting_frame": [0], "format": "external"}
    nwb.add_acquisition(ImageSeries(name="video", timestamps=[0.0, 0.1], **video))
    nwb.add_scratch(np.arange(3), name="notes", description="scratch data")
    segmentation = ImageSegmentation()
    nwb.create_processing_module("ophys", "segmented").add(segmentation)
    rois = segmentation.create_plane_segmentation("cells", plane, name="rois")
    rois.add_roi(pixel_mask=[(0, 0, 1.0), (1, 1, 0.5)])


def add_ragged_tables(nwb):
    speed = TimeSeries(name="speed", data=np.ones(5), unit="m/s", timestamps=np.arange(5.0))
    nwb.add_acquisition(speed)
    place = SpatialSeries(name="xy", data=np.ones((5, 2)), reference_frame="a", timestamps=speed)
    nwb.create_processing_module("behavior", "tracking").add(Position(place))
    nwb.add_trial_column("licks", "times of licks", index=True)
    for k in range(3):
        nwb.add_trial(float(k), k + 1.0, licks=[0.5] * (k + 1), tags=["go"], timeseries=[speed])
        nwb.add_unit(spike_times=[0.1] * (k + 1), obs_intervals=[[0.0, 1.0]])


KINDS = [add_patch_clamp, add_extracellular, add_imaging, add_ragged_tables]


def write(path, *kinds):
    nwb = NWBFile("a session", "id", datetime(2024, 5, 17, tzinfo=UTC), experimenter=["nobody"])
    nwb.subject = Subject(subject_id="1", date_of_birth=datetime(2024, 1, 1, tzinfo=UTC))
    for add in kinds:
        add(nwb)
    with NWBHDF5IO(path, "w") as io:
        io.write(nwb)
    return path


def documented(spec):
    """HDMF wants a doc on every field."""
    lists = {"groups", "datasets", "attributes", "links"}
    return {"doc": "a field"} | {
        key: list(map(documented, value)) if key in lists else value for key, value in spec.items()
    }


def cache(file, source, name="ndx-lab", depends_on=("core",)):
    """Caches a namespace of one source, given as a dict or as raw text."""
    schema = [{"namespace": other} for other in depends_on] + [{"source": f"{name}.types"}]
    entry = {"name": name, "version": "0.1.0", "doc": "a lab's types", "schema": schema}
    group = file.create_group(f"specifications/{name}/0.1.0")
    group["namespace"] = json.dumps({"namespaces": [entry]})
    group[f"{name}.types"] = source if isinstance(source, str) else json.dumps(documented(source))


def typed(node, neurodata_type, namespace="ndx-lab"):
    node.attrs.update(neurodata_type=neurodata_type, namespace=namespace, object_id=node.name)
    return node


LAB_TYPES = {
    "groups": [
        {
            "neurodata_type_def": "Lamp",
            "neurodata_type_inc": "NWBContainer",
            "attributes": [{"name": "power", "dtype": "float32"}],
        },
        {
            "neurodata_type_def": "Laser",
            "neurodata_type_inc": "Lamp",
            "attributes": [{"name": "power", "dtype": "float64"}],
        },
        {"neurodata_type_def": "Stage", "neurodata_type_inc": "NWBContainer"},
        {
            "neurodata_type_def": "Rig",
            "neurodata_type_inc": "NWBContainer",
            "attributes": [
                {"name": "cooled", "dtype": "bool"},
                {"name": "origin", "dtype": "float", "shape": [3]},
                {"name": "serviced", "dtype": "isodatetime"},
                {"name": "drift", "dtype": "float", "default_value": float("nan")},
                {"name": "camera", "dtype": {"target_type": "Device", "reftype": "object"}},
            ],
            "datasets": [
                {"name": "serials", "dtype": "ascii", "dims": ["part"]},
                {"name": "gains", "dtype": "int16", "shape": [[2], [2, 2]], "linkable": False},
            ],
            "groups": [
                {"neurodata_type_inc": "Lamp", "quantity": 2},
                {
                    "neurodata_type_inc": "Stage",
                    "quantity": "?",
                    "attributes": [{"name": "height", "dtype": "float"}],
                },
            ],
            "links": [{"target_type": "TimeSeries", "quantity": "+"}],
        },
    ]
}


def add_rig(path):
    with h5py.File(path, "r+") as file:
        cache(file, LAB_TYPES)
        rig = typed(file.create_group(RIG), "Rig")
        rig.attrs.update(cooled=True, origin=np.zeros(3), serviced="2024-01-02T03:04:05.6-07:00")
        rig.attrs["camera"] = file["general/devices/microscope"].ref
        rig["serials"] = np.array([b"a1", b"b2"])
        rig["gains"] = np.array([1, 2], "int32")
        rig["monitor"] = h5py.SoftLink(RESPONSE)
        typed(rig.create_group("lamp"), "Lamp").attrs["power"] = np.float32(1)
        typed(rig.create_group("laser"), "Laser").attrs["power"] = 1.0
        typed(rig.create_group("stage"), "Stage").attrs["height"] = 1.0
    return path
