"""Annotating files as other labs write them."""

import h5py
import numpy as np
import pynwb
import pytest
from support.files import pynwb_errors, rendered, write_plain_file, write_protocol, write_sweeps
from support.tool import nwbstim, nwbstim_json

pytestmark = pytest.mark.filterwarnings("ignore")
PULSE = {"type": "square_pulse", "name": "step", "start_time": "10 ms", "duration": "20 ms"}
SHAPE = np.repeat([0, 1, 0], [10, 20, 70])
SERIES = "stimulus/presentation/a"


def annotate(path, amplitude="50 pA", *options, status=0, **keys):
    protocol = write_protocol(
        path.with_suffix(".json"),
        [{**PULSE, "amplitude": amplitude}],
        **{"clamp": "current", **keys},
    )
    return nwbstim("annotate", path, "--protocol", protocol, "--in-place", *options, status=status)


def amplitudes(path):
    return {
        s["name"]: [c["amplitude"] for c in s["components"]]
        for s in nwbstim_json("show", path)["series"]
    }


@pytest.fixture
def plain(tmp_path):
    return write_sweeps(tmp_path / "cell.nwb", {"a": {"data": SHAPE * 50e-12}})


@pytest.mark.parametrize(
    "keys",
    [
        {"data": (SHAPE * 100).astype("int16"), "conversion": 0.5e-12},
        {"data": (SHAPE * 50 + 100).astype("uint8"), "conversion": 1e-12, "offset": -1e-10},
        {"data": (SHAPE * 50).astype(">f4"), "conversion": float(np.float32(1e-12))},
        {"data": (SHAPE * 50).astype("float16"), "conversion": 1e-12, "gain": 400.0},
        {"data": SHAPE * 50e-12, "starting_time": 10_500.0},
        {"data": SHAPE * 50e-12, "timestamps": 10_500 + np.arange(100) / 1000},
        {"data": np.where(np.arange(100) < 20, SHAPE * 50e-12, np.nan)},
        {"data": SHAPE[:15] * 50e-12},
        {"data": SHAPE[:5] * 50e-12},
    ],
    ids=["int16", "offset", "big-endian", "float16", "late", "timestamps", "nan", "cut", "short"],
)
def test_every_way_to_store_samples(keys, tmp_path):
    path = write_sweeps(tmp_path / "cell.nwb", {"a": keys})
    assert "exact" in annotate(path).stdout
    np.testing.assert_array_equal(rendered(path, tmp_path), SHAPE[: len(keys["data"])] * 50e-12)


@pytest.mark.parametrize(("unit", "conversion"), [("pA", 1.0), ("pA", 1e-12), ("Amps", 1e-12)])
def test_units_and_strings_in_other_forms(plain, unit, conversion):
    with h5py.File(plain, "r+") as file:
        data = file[SERIES + "/data"]
        data[:] = SHAPE * 50
        data.attrs.update(unit=np.array([unit], "S8"), conversion=[conversion])
        file[SERIES].attrs["neurodata_type"] = np.array([b"CurrentClampStimulusSeries"], "S40")
    assert "exact" in annotate(plain).stdout


@pytest.mark.parametrize(
    "orders",
    [
        {
            "c": {"sweep_number": np.uint32(7), "starting_time": 9.0},
            "b": {"sweep_number": np.uint32(8)},
            "a": {"sweep_number": np.uint32(20)},
        },
        {"c": {"starting_time": 1.0}, "b": {"starting_time": 2.0}, "a": {"starting_time": 10.0}},
        {"s1": {}, "s2": {}, "s10": {}},
    ],
    ids=["number", "time", "name"],
)
def test_sweeps_go_to_series_in_order(orders, tmp_path):
    sweeps = {
        name: {"data": SHAPE * k * 1e-11, **keys}
        for k, (name, keys) in enumerate(orders.items(), 1)
    }
    path = write_sweeps(tmp_path / "cell.nwb", sweeps)
    family = {"first": "10 pA", "step": "10 pA"}
    assert "4 sweeps for 3 series" in annotate(path, family, sweeps=4, status=1).stderr
    annotate(path, family, sweeps=3)
    assert amplitudes(path) == dict(zip(orders, ([1e-11], [2e-11], [3e-11]), strict=True))


def test_series_are_found_anywhere_and_once(plain):
    with h5py.File(plain, "r+") as file:
        file.copy(SERIES, "acquisition/elsewhere")
        file["analysis/soft"] = h5py.SoftLink("/" + SERIES)
        file["analysis/hard"] = file[SERIES]
        file["analysis/loop"] = file["analysis"]
        file["analysis/dangling"] = h5py.SoftLink("/nowhere")
        file["stimulus/templates/outside"] = h5py.ExternalLink("other.nwb", "/x")
    assert "another file" in annotate(plain).stderr
    assert [s["path"] for s in nwbstim_json("show", plain)["series"]] == [
        "/" + SERIES,
        "/acquisition/elsewhere",
    ]


def test_a_mismatch_is_refused_unless_forced(plain):
    before = plain.read_bytes()
    message = annotate(plain, "55 pA", status=1).stderr
    assert all(words in message for words in ("/" + SERIES, "10 ms", "55 pA", "50 pA"))
    assert "volts" in annotate(plain, "50 mV", clamp="voltage", status=1).stderr
    assert "add the unit" in annotate(plain, 50, status=2).stderr
    assert plain.read_bytes() == before
    annotate(plain, "55 pA", "--force")
    assert "mismatch" in nwbstim("validate", plain, status=1).stdout
    assert rendered(plain, plain.parent).max() == 55e-12


def test_components_are_kept_unless_they_are_to_be_replaced(plain):
    annotate(plain, "55 pA", "--force")
    assert "already" in annotate(plain, status=1).stderr
    assert "kept" in nwbstim("annotate", plain, "--infer", "--in-place").stderr
    assert amplitudes(plain) == {"a": [55e-12]}
    nwbstim("annotate", plain, "--infer", "--in-place", "--replace")
    assert amplitudes(plain) == {"a": [50e-12]}
    assert nwbstim_json("show", plain)["series"][0]["origin"] == "inferred"


def test_a_bad_series_does_not_stop_the_others_and_a_foreign_one_is_linked(tmp_path):
    path = write_sweeps(tmp_path / "cell.nwb", {name: {"data": SHAPE * 50e-12} for name in "abc"})
    with h5py.File(path, "r+") as file:
        file["stimulus/presentation/b/starting_time"].attrs["rate"] = 0.0
        file["stimulus/presentation/c"].attrs.update(
            neurodata_type="LabSeries", namespace="ndx-lab"
        )
        cache = file.create_group("specifications/ndx-lab/1.0")
        cache["namespace"] = '{"namespaces": [{"name": "ndx-lab", "schema": [{"source": "lab"}]}]}'
        cache["lab"] = (
            '{"groups": [{"neurodata_type_def": "LabSeries",'
            ' "neurodata_type_inc": "CurrentClampStimulusSeries"}]}'
        )
    messages = nwbstim("annotate", path, "--infer", "--in-place", status=1).stderr
    assert "rate is 0" in messages
    with h5py.File(path) as file:
        assert [
            "stimulus_components" in series for series in file["stimulus/presentation"].values()
        ] == [True, False, False]
        assert file["stimulus/presentation/c"].attrs["neurodata_type"] == "LabSeries"
        assert list(file["general/stimulus_components"]) == ["c"]


def test_strip_keeps_the_namespace_while_a_series_needs_it(tmp_path):
    path = write_sweeps(tmp_path / "cell.nwb", {name: {"data": SHAPE * 50e-12} for name in "ab"})
    annotate(path)
    nwbstim("strip", path, "--series", "a", "--in-place")
    assert amplitudes(path) == {"a": [], "b": [50e-12]}
    assert pynwb_errors(path) == []


def test_other_series_are_annotated_when_they_are_named(tmp_path):
    def add(nwbfile, _):
        nwbfile.add_stimulus(
            pynwb.TimeSeries(name="field", data=SHAPE * 5.0, unit="mV/mm", rate=1000.0)
        )
        nwbfile.add_acquisition(
            pynwb.TimeSeries(name="bath", data=SHAPE + 30.0, unit="°C", rate=1000.0)
        )

    path = write_plain_file(tmp_path / "cell.nwb", add)
    assert "--series" in nwbstim("annotate", path, "--infer", "--in-place", status=1).stderr
    nwbstim("annotate", path, "--infer", "--series", "field", "--in-place")
    nwbstim("annotate", path, "--infer", "--series", "/acquisition/*", "--in-place")
    assert amplitudes(path) == {"bath": [30, 1], "field": [5]}
    assert pynwb_errors(path) == []


def test_bad_input_gets_one_message_and_leaves_nothing(plain, tmp_path):
    bad = tmp_path / "bad"
    bad.mkdir()
    (bad / "text.nwb").write_text("time,current\n" * 100)
    (bad / "empty.nwb").touch()
    (bad / "cut.nwb").write_bytes(plain.read_bytes()[:50_000])
    h5py.File(bad / "other.nwb", "w").close()
    causes = {
        "text": "not an HDF5",
        "empty": "is empty",
        "cut": "truncated",
        "other": "not NWB",
        "absent": "No such file",
    }
    for name, cause in causes.items():
        done = nwbstim("annotate", bad / f"{name}.nwb", "--infer", "-o", bad / "out.nwb", status=2)
        assert cause in done.stderr and done.stderr.count("\n") == 1 and not done.stdout
    assert len(list(bad.iterdir())) == 4
    assert "--force" in nwbstim("strip", plain, "-o", bad / "text.nwb", status=1).stderr
    assert "No such file" in nwbstim("strip", plain, "-o", bad / "no/out.nwb", status=2).stderr
    plain.chmod(0o444)
    assert "read-only" in annotate(plain, status=2).stderr


@pytest.mark.parametrize(("name", "mark"), [("a.nwb.zarr", ".zgroup"), ("a.nwb", "zarr.json")])
def test_a_zarr_folder_is_named_with_its_remedy(name, mark, tmp_path):
    (tmp_path / name).mkdir()
    (tmp_path / name / mark).write_text("{}")
    for command in ("show", "infer", "validate", "table", "render -o x.csv", "plot -o x.svg"):
        told = nwbstim(*command.split(), name, status=2, cwd=tmp_path).stderr
        assert "Zarr" in told and "NWBHDF5IO" in told
