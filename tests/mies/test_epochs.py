"""The records of MIES give names and roles, and the samples give the numbers."""

import h5py
import numpy as np
import pytest
from support.files import writable_copy, write_sweeps
from support.tool import DATA, needs_data, nwbstim, nwbstim_json


def annotated(path):
    """The components of each sweep, and the messages."""
    done = nwbstim("annotate", path, "--infer", "--in-place")
    series = nwbstim_json("show", path)["series"]
    assert {one["fit"]["verdict"] for one in series} == {"exact"}
    return sorted(series, key=lambda one: one["name"]), done.stderr


def labels(sweep):
    return [(part["name"], part.get("role") or None) for part in sweep["components"]]


def forget(file, key):
    for notebook in file["general/labnotebook"].values():
        keys = notebook["textualKeys"]
        keys[0, list(keys[0]).index(key)] = "forgotten"


@needs_data
@pytest.mark.parametrize("record", ["table", "notebook", "wave note"])
@pytest.mark.parametrize(
    ("name", "with_test_pulse", "width"), [("2.2.4", 2, 1001), ("2.2.0", 1, 4001)]
)
def test_each_record_is_enough(record, name, with_test_pulse, width, tmp_path):
    path = writable_copy(DATA / f"recordings/mies_{name}_vc.nwb", tmp_path)
    with h5py.File(path, "r+") as file:
        if record == "table" and "intervals" not in file:
            pytest.skip("this version of MIES wrote no table")
        if record != "table":
            file.pop("intervals", None)
        if record != "notebook":
            forget(file, b"Epochs")
        if record != "wave note":
            forget(file, b"Stim Wave Note")
    sweeps, _ = annotated(path)
    train, test_pulse = ("pulse train E0", "main"), ("test pulse", "test_pulse")
    expected = [[test_pulse, train]] * with_test_pulse + [[train]] * (len(sweeps) - with_test_pulse)
    assert [labels(sweep) for sweep in sweeps] == expected
    # The pulses are one sample longer than MIES says.
    assert sweeps[0]["components"][1]["pulse_duration"] * 200e3 == pytest.approx(width)


def with_notebook(path, samples, key, text, layer=0):
    """A file of one sweep on headstage 0, with one entry in its notebook."""
    write_sweeps(path, {"data_00007_DA0": {"data": samples * 1e-12, "sweep_number": np.uint32(7)}})
    with h5py.File(path, "r+") as file:
        file.move("general/intracellular_ephys/pipette", "general/intracellular_ephys/electrode_0")
        series = file["stimulus/presentation/data_00007_DA0"]
        del series["electrode"]
        series["electrode"] = h5py.SoftLink("/general/intracellular_ephys/electrode_0")
        texts, numbers = np.full((1, 2, 9), "", object), np.full((1, 2, 9), np.nan)
        texts[0, 0], texts[0, 1, layer] = "7", text
        numbers[0, 0], numbers[0, 1, 8] = 7, 100
        notebook = file.create_group("general/labnotebook/Dev1")
        notebook["textualKeys"], notebook["textualValues"] = [["SweepNum", key]], texts
        notebook["numericalKeys"] = [["SweepNum", "Delay onset auto"]]
        notebook["numericalValues"] = numbers
    return path


# The first pulse is the larger and the longer, so that nothing but MIES makes it the test pulse.
SAMPLES = np.repeat([0.0, 200, 0, 30, 0, 50, 0], [20, 60, 120, 20, 280, 40, 460])
NOTE = "".join(
    f"Sweep = 0;Epoch = {k};Type = Square pulse;Duration = {duration};\r"
    for k, duration in enumerate([100, 20, 280, 40, 460])
)


@pytest.mark.parametrize(
    ("note", "layer", "names"),
    [
        (NOTE, 0, ["square pulse E1", "square pulse E3"]),
        (NOTE + "Stimset;Flip = 1;", 0, ["square pulse E4", "square pulse E4 (2)"]),
        (NOTE, 1, ["step 2", "step 3"]),
    ],
    ids=["plain", "flipped", "another headstage"],
)
def test_a_wave_note_of_several_epochs(note, layer, names, tmp_path):
    [sweep], _ = annotated(
        with_notebook(tmp_path / "a.nwb", SAMPLES, "Stim Wave Note", note, layer)
    )
    assert labels(sweep)[0] == ("test pulse", "test_pulse")
    assert [name for name, _ in labels(sweep)[1:]] == names


def test_a_damaged_notebook_is_named_and_passed_over(tmp_path):
    path = with_notebook(tmp_path / "a.nwb", SAMPLES, "Epochs", "0,0.1,Inserted TP;,0,:")
    with h5py.File(path, "r+") as file:
        del file["general/labnotebook/Dev1/textualValues"]
        file["general/labnotebook/Dev1/textualValues"] = ["text"]
    [sweep], messages = annotated(path)
    assert "the names that MIES recorded are not used" in messages
    assert labels(sweep)[0][0] == "step"
