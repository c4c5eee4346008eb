"""Edits that plant one defect each in the sound file, and the code that each must be given."""

import h5py
import numpy as np
from validate.sample_files import ELECTRODE, RESPONSE, RIG, STIMULUS, typed

DATA = f"{STIMULUS}/data"
START = f"{STIMULUS}/starting_time"
LFP = "/processing/ecephys/LFP"
ELECTRODES = "/general/extracellular_ephys/electrodes"
RECORDINGS = "/general/intracellular_ephys/intracellular_recordings"
MASK = "/processing/ophys/ImageSegmentation/rois/pixel_mask"
XY = "/processing/behavior/Position/xy"
DEVICE = "/general/devices/probe"
TEXT = h5py.string_dtype()


def together(edits):
    return lambda file: [edit(file) for edit in edits]


def remove(path):
    return lambda file: file.__delitem__(path)


def unset(path, name):
    return lambda file: file[path].attrs.__delitem__(name)


def assign(path, name, value):
    return lambda file: file[path].attrs.__setitem__(name, resolve(file, value))


def resolve(file, value):
    return value(file) if callable(value) else value


def ref(path):
    return lambda file: file[path].ref


def refs(path, count):
    return lambda file: np.array([file[path].ref] * count, h5py.ref_dtype)


def put(path, value):
    """Replaces or adds a dataset or a link. A new dataset keeps the old one's attributes."""

    def edit(file):
        old = file.get(path)
        if old is not None:
            del file[path]
        file[path] = resolve(file, value)
        if isinstance(old, h5py.Dataset):
            file[path].attrs.update(old.attrs)

    return edit


def duplicate(path, name):
    return lambda file: file.copy(path, file[path].parent, name)


def group_for(path):
    return lambda file: (file.__delitem__(path), file.create_group(path))


def link_for(path):
    def edit(file):
        file.move(path, "/analysis/moved")
        file[path] = h5py.SoftLink("/analysis/moved")

    return edit


def mask(*dtypes, names=("x", "y", "weight")):
    def edit(file):
        put(MASK, np.zeros(2, list(zip(names, dtypes, strict=False))))(file)
        file[f"{MASK}_index"].attrs["target"] = file[MASK].ref

    return edit


# PyNWB rejects these.
ERRORS = {
    "no identifier": ("missing-dataset", remove("identifier")),
    "no data": ("missing-dataset", remove(DATA)),
    "no inherited dataset": ("missing-dataset", remove("/acquisition/movie/data")),
    "no typed column": ("missing-dataset", remove("/intervals/trials/start_time")),
    "no table id": ("missing-dataset", remove("/units/id")),
    "no dataset of a link's target": ("missing-dataset", remove(f"{ELECTRODE}/description")),
    "no top group": ("missing-group", remove("analysis")),
    "no nested group": ("missing-group", remove("stimulus/templates")),
    "no typed group": ("missing-group", remove(f"{RECORDINGS}/responses")),
    "no link": ("missing-link", remove(f"{STIMULUS}/electrode")),
    "required link dangles": ("missing-link", put(f"{STIMULUS}/electrode", h5py.SoftLink("/x"))),
    "no group attribute": ("missing-attribute", unset(STIMULUS, "stimulus_description")),
    "no fixed attribute": ("missing-attribute", unset(DATA, "unit")),
    "no rate": ("missing-attribute", unset(START, "rate")),
    "no colnames": ("missing-attribute", unset("/units", "colnames")),
    "no column description": ("missing-attribute", unset("/intervals/trials/licks", "description")),
    "no index target": ("missing-attribute", unset("/units/spike_times_index", "target")),
    "no attribute added in place": ("missing-attribute", unset(f"{RIG}/stage", "height")),
    "text for a float": ("wrong-dtype", assign(START, "rate", "fast")),
    "integer for a float": ("wrong-dtype", assign(START, "rate", 10000)),
    "attribute without a value": ("wrong-dtype", assign(DATA, "offset", h5py.Empty("f4"))),
    "half float": ("wrong-dtype", assign(DATA, "conversion", np.float16(1))),
    "number for text": ("wrong-dtype", assign(STIMULUS, "description", 3)),
    "signed for unsigned": ("wrong-dtype", assign(STIMULUS, "sweep_number", np.int32(1))),
    "narrow unsigned": ("wrong-dtype", assign(STIMULUS, "sweep_number", np.uint8(1))),
    "narrow signed": ("wrong-dtype", put(f"{RIG}/gains", np.array([1, 2], "int8"))),
    "unsigned for signed": ("wrong-dtype", put(f"{RIG}/gains", np.array([1, 2], "uint32"))),
    "narrow timestamps": ("wrong-dtype", put("/acquisition/speed/timestamps", np.ones(5, "f4"))),
    "narrower than refined": ("wrong-dtype", assign(f"{RIG}/laser", "power", np.float32(1))),
    "integer for a bool": ("wrong-dtype", assign(RIG, "cooled", 1)),
    "text for numeric": ("wrong-dtype", put(DATA, np.array(["a"], TEXT))),
    "bool for numeric": ("wrong-dtype", put(DATA, np.ones(4, bool))),
    "utf-8 for ascii": ("wrong-dtype", put(f"{RIG}/serials", np.array(["µ"], TEXT))),
    "float ids": ("wrong-dtype", put("/units/id", np.arange(3.0))),
    "number for a date": ("wrong-dtype", put("session_start_time", 1.7e9)),
    "compound member": ("wrong-dtype", mask("f4", "u4", "f4")),
    "compound for numeric": ("wrong-dtype", put(DATA, np.zeros(2, "f4,f4"))),
    "path for a reference": ("wrong-dtype", assign(RIG, "camera", DEVICE)),
    "numbers for references": ("wrong-dtype", put(f"{ELECTRODES}/group", np.arange(4))),
    "not a date": ("wrong-date", put("session_start_time", "17 May 2024")),
    "month 13": ("wrong-date", assign(RIG, "serviced", "2024-13-02T03:04:05Z")),
    "no time zone": ("wrong-date", put("session_start_time", "2024-05-17T10:00:00")),
    "not a list of dates": ("wrong-date", put("file_create_date", np.array(["today"], TEXT))),
    "too many dimensions": ("wrong-shape", put(DATA, np.zeros((4, 2)))),
    "too few dimensions": ("wrong-shape", put("/acquisition/movie/data", np.zeros((3, 4)))),
    "scalar for an array": ("wrong-shape", put("general/experimenter", "nobody")),
    "rank unlike dims": ("wrong-shape", put(f"{RIG}/serials", np.array([[b"a"]]))),
    "no alternative fits": ("wrong-shape", put(f"{RIG}/gains", np.ones((2, 3), "int16"))),
    "attribute length": ("wrong-shape", assign(RIG, "origin", np.zeros(2))),
    "scalar attribute": ("wrong-shape", assign("/units", "colnames", "spike_times")),
    "link to another type": ("wrong-type", put(f"{STIMULUS}/electrode", h5py.SoftLink(DEVICE))),
    "column without a type": ("wrong-type", unset("/intervals/trials/id", "neurodata_type")),
    "reference to another type": ("wrong-target", assign(RIG, "camera", ref(RESPONSE))),
    "none of one or more": ("wrong-quantity", remove(f"{LFP}/lfp")),
    "too few": ("wrong-quantity", remove(f"{RIG}/laser")),
    "too many": ("wrong-quantity", duplicate(f"{RIG}/lamp", "third")),
    "two of at most one": ("wrong-quantity", duplicate(f"{RIG}/stage", "second")),
    "no unnamed link": ("wrong-quantity", remove(f"{RIG}/monitor")),
    "forbidden link": ("illegal-link", link_for(f"{RIG}/gains")),
}

# PyNWB lets these pass.
WARNINGS = {
    "extra attribute": ("undeclared", assign(STIMULUS, "mood", "good")),
    "extra dataset": ("undeclared", put(f"{STIMULUS}/notes", "text")),
    "type out of place": ("undeclared", lambda file: file.copy(DEVICE, file["acquisition"])),
    "unknown type": ("unknown-type", lambda file: typed(file.create_group("analysis/x"), "Nope")),
    "optional of another type": ("wrong-type", unset("/general/subject", "neurodata_type")),
    "dangling link": ("dangling-link", put("/acquisition/gone", h5py.SoftLink("/nowhere"))),
    "external link": ("external-link", put("/acquisition/far", h5py.ExternalLink("no.nwb", "/a"))),
    "fixed value": ("wrong-value", assign(f"{RESPONSE}/data", "unit", "V")),
    "fixed number": ("wrong-value", assign("/acquisition/speed/timestamps", "interval", 2)),
    "array for a scalar": ("wrong-shape", assign(START, "rate", [1.0, 2.0])),
    "references to another type": ("wrong-target", put(f"{ELECTRODES}/group", refs(DEVICE, 4))),
    "compound names": ("wrong-dtype", mask("u4", "u4", "f4", names=("y", "x", "weight"))),
    "short data": ("timestamps-length", put("/acquisition/speed/data", np.ones(4))),
    "linked timestamps": ("timestamps-length", put(f"{XY}/data", np.ones((2, 2)))),
    "picoamperes as amperes": ("implausible-size", assign(DATA, "conversion", 1e12)),
    "conversion applied twice": ("implausible-size", assign(DATA, "conversion", 1e-12)),
    "volts in current clamp": ("wrong-unit", assign(DATA, "unit", "volts")),
}

# PyNWB raises an exception on these: the code, and whether the file is valid.
CRASHES = {
    "group for a dataset": ("wrong-type", False, group_for("identifier")),
    "dataset for a group": ("wrong-type", False, put("analysis", 1)),
    "short compound": ("wrong-dtype", False, mask("u4", "u4")),
    "root of unknown type": ("unknown-type", False, assign("/", "neurodata_type", "Nope")),
    "hard link cycle": ("link-cycle", False, put("/analysis/up", lambda file: file["analysis"])),
    "soft link cycle": ("link-cycle", False, put("/analysis/up", h5py.SoftLink("/analysis"))),
    "links to each other": ("link-cycle", False, put(f"{ELECTRODE}/x", h5py.SoftLink(STIMULUS))),
    "link to itself": ("link-cycle", False, put("/analysis/me", h5py.SoftLink("me"))),
    "null reference": ("dangling-reference", True, assign(RIG, "camera", h5py.Reference())),
    "no hdmf-common": ("missing-dependency", True, remove("/specifications/hdmf-common")),
}
