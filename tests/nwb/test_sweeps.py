"""What counts as a sweep: ranges and columns of a series do, and templates do not."""

import h5py
import numpy as np
import pynwb
import pytest
import yaml
from pynwb.icephys import CurrentClampStimulusSeries, PatchClampSeries
from support.files import pynwb_errors, rendered, snapshot, write_plain_file, write_protocol
from support.sweeps import JOINED, LEVELS, ROWS, SHAPE, write_family, write_joined_sweeps
from support.tool import DATA, needs_data, nwbstim, nwbstim_json

pytestmark = pytest.mark.filterwarnings("ignore")
NEUROCONV = DATA / "recordings/sweeps-in-one-series"


def listed(path, *keys, options=()):
    return [tuple(s.get(k) for k in keys) for s in nwbstim_json("show", path, *options)["series"]]


def pulses(series):
    return [
        (c["start_time"], c["duration"], c["amplitude"])
        for c in series["components"]
        if c["type"] == "square_pulse"
    ]


def set_ranges(path, ranges):
    with h5py.File(path, "r+") as file:
        column = file[ROWS + "/stimuli/stimulus"]
        rows = column[()]
        rows["idx_start"], rows["count"] = zip(*ranges, strict=True)
        column[()] = rows


@pytest.mark.parametrize("timestamps", [False, True], ids=["rate", "timestamps"])
def test_each_range_is_a_sweep_in_every_command(timestamps, tmp_path):
    path = write_joined_sweeps(tmp_path / "cell.nwb", timestamps)
    before = snapshot(path)
    starts = [7, 12, 17] if timestamps else [7, 7.1, 7.2]
    assert listed(path, "path", "name", "first_sample", "n_samples", "starting_time") == [
        (JOINED, f"command_sweep_{k + 1}", 100 * k, 100, starts[k]) for k in range(3)
    ]
    protocol = yaml.safe_load(nwbstim("infer", path, "--yaml").stdout)
    assert (protocol["rate"], protocol["duration"], protocol["sweeps"]) == ("1 kHz", "100 ms", 3)

    nwbstim("annotate", path, "--protocol", write_family(tmp_path / "p.json"), "--in-place")
    assert pynwb_errors(path) == []
    [report] = nwbstim_json("validate", path, "--strict")["files"]
    assert [(s["first_sample"], s["fit"]["verdict"]) for s in report["series"]] == [
        (first, "exact") for first in (0, 100, 200)
    ]
    rows = nwbstim_json("table", path)
    assert [(row["first_sample"], row["time"]) for row in rows] == [
        (100 * k, 0.01) for k in range(3)
    ]
    assert [row["session_time"] for row in rows] == pytest.approx(np.add(starts, 0.01))
    nwbstim("render", path, "-o", tmp_path / "all.csv")
    table = np.loadtxt(tmp_path / "all.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(table[:, 0], np.arange(100) / 1000, atol=1e-12)
    np.testing.assert_array_equal(table[:, 1:].T, np.outer(LEVELS, SHAPE))
    for selection in (["--sweep", 2], ["--series", "command_sweep_2"], ["--series", "*_2"]):
        np.testing.assert_array_equal(rendered(path, tmp_path, *selection), LEVELS[1] * SHAPE)
    nwbstim("plot", path, "-o", tmp_path / "page.html")
    assert "command_sweep_3" in (tmp_path / "page.html").read_text()

    nwbstim("strip", path, "--sweep", 2, "--in-place")
    assert listed(path, "origin") == [("protocol",), (None,), ("protocol",)]
    nwbstim("strip", path, "--in-place")
    assert snapshot(path) == before


@pytest.mark.parametrize(
    ("ranges", "sweeps", "is_told"),
    [
        ([(0, 300)] * 3, [(0, 300)], False),
        ([(-1, -1)] * 3, [(0, 300)], False),
        ([(100, 100), (100, 100), (-1, -1)], [(100, 100)], False),
        ([(0, 200), (100, 200), (0, 0)], [(0, 200), (100, 200)], False),
        ([(0, 250), (250, 250), (500, 250)], [(0, 250), (250, 50)], True),
    ],
    ids=["whole", "no stimulus", "repeated", "overlapping", "stopped early"],
)
def test_rows_that_are_not_one_after_the_other(ranges, sweeps, is_told, tmp_path):
    path = write_joined_sweeps(tmp_path / "cell.nwb")
    set_ranges(path, ranges)
    told = nwbstim("annotate", path, "--infer", "--in-place").stderr
    assert ("goes past the 300 samples" in told) == is_told
    assert listed(path, "first_sample", "n_samples") == sweeps
    nwbstim("validate", path)


def test_a_series_that_was_described_whole_is_divided_on_request(tmp_path):
    path = write_joined_sweeps(tmp_path / "cell.nwb")
    before = snapshot(path)
    set_ranges(path, [(0, 300)] * 3)
    nwbstim("annotate", path, "--infer", "--in-place")
    set_ranges(path, [(100, 100), (0, 100), (200, 100)])
    assert "--replace" in nwbstim("show", path).stderr
    np.testing.assert_allclose(rendered(path, tmp_path), np.outer(LEVELS, SHAPE).ravel())
    family = write_family(tmp_path / "p.json")
    assert (
        "already" in nwbstim("annotate", path, "--protocol", family, "--in-place", status=1).stderr
    )
    assert "kept" in nwbstim("annotate", path, "--infer", "--in-place").stderr
    nwbstim("annotate", path, "--protocol", family, "--in-place", "--replace")
    assert listed(path, "first_sample", "origin") == [(100 * k, "protocol") for k in range(3)]
    nwbstim("validate", path, "--strict")
    nwbstim("strip", path, "--in-place")
    assert snapshot(path) == before


def test_each_column_is_read_and_described_alone(tmp_path):
    def add(nwbfile, _):
        data = np.outer(SHAPE, [2.0, -3.0])
        nwbfile.add_stimulus(pynwb.TimeSeries(name="field", data=data, unit="V/m", rate=1000.0))
        nwbfile.add_stimulus(
            pynwb.TimeSeries(name="movie", data=np.zeros((4, 3, 2)), unit="none", rate=1.0)
        )

    path = write_plain_file(tmp_path / "cell.nwb", add)
    before = snapshot(path)
    assert "shape 4 × 3 × 2" in nwbstim("infer", path, "--series", "movie", status=2).stderr
    nwbstim("annotate", path, "--infer", "--series", "field_column_1", "--in-place")
    assert listed(path, "name", "column") == [("field_column_1", 1)]
    nwbstim("annotate", path, "--infer", "--series", "field", "--in-place")
    np.testing.assert_array_equal(rendered(path, tmp_path), np.outer([2, -3], SHAPE))
    assert pynwb_errors(path) == []
    assert "column 1: exact" in nwbstim("validate", path, "--strict").stdout
    nwbstim("strip", path, "--in-place")
    assert snapshot(path) == before


def test_a_template_is_a_sweep_only_if_it_was_presented_or_is_named(tmp_path):
    def add(nwbfile, electrode):
        for name, level in zip(("played", "unused", "reused"), LEVELS, strict=True):
            series = CurrentClampStimulusSeries(
                name=name, data=level * SHAPE, rate=1000.0, electrode=electrode
            )
            (nwbfile.add_stimulus if name == "played" else nwbfile.add_stimulus_template)(series)

    path = write_plain_file(tmp_path / "cell.nwb", add)
    assert listed(path, "name") == listed(path, "name", options=["--series", "*"]) == [("played",)]
    with h5py.File(path, "r+") as file:
        file["stimulus/presentation/reused"] = h5py.SoftLink("/stimulus/templates/reused")
        file["stimulus/templates/a_copy"] = file["stimulus/presentation/played"]
    assert listed(path, "path") == [
        ("/stimulus/presentation/played",),
        ("/stimulus/templates/reused",),
    ]
    nwbstim("annotate", path, "--infer", "--series", "unused", "--in-place")
    assert listed(path, "name") == [("played",), ("reused",), ("unused",)]
    assert "3 sweeps for 2 series" in (
        nwbstim(
            "annotate",
            path,
            "--protocol",
            write_family(tmp_path / "p.json"),
            "--in-place",
            status=1,
        ).stderr
    )


def test_a_plain_patch_clamp_series_is_a_stimulus_by_its_place_and_its_unit(tmp_path):
    def add(nwbfile, electrode):
        keys = {"electrode": electrode, "rate": 1000.0, "gain": 1.0}
        nwbfile.add_stimulus(PatchClampSeries(name="i", data=SHAPE * 50.0, unit="pA", **keys))
        nwbfile.add_acquisition(PatchClampSeries(name="v", data=SHAPE * 0.1, unit="volts", **keys))

    path = write_plain_file(tmp_path / "cell.nwb", add)
    step = {"type": "square_pulse", "start_time": 0.01, "duration": 0.02, "amplitude": "50 pA"}
    protocol = write_protocol(tmp_path / "p.json", [step], clamp="current")
    done = nwbstim("annotate", path, "--protocol", protocol, "--in-place")
    assert "exact" in done.stdout and "read as a current-clamp stimulus" in done.stderr
    assert listed(path, "name", "unit") == [("i", "amperes")]
    assert "1 series exact" in nwbstim("validate", path).stdout
    assert pynwb_errors(path) == []


@needs_data
def test_neuroconv_steps(tmp_path):
    step = {"type": "square_pulse", "start_time": "215.6 ms", "duration": "500 ms"}
    step["amplitude"] = {"first": "-100 pA", "step": "50 pA"}
    protocol = write_protocol(tmp_path / "p.json", [step], clamp="current", sweeps=9)
    recording, out = NEUROCONV / "neuroconv_cc_steps.nwb", tmp_path / "out.nwb"
    assert (
        '"step cclamp"' in nwbstim("annotate", recording, "--protocol", protocol, "-o", out).stdout
    )
    assert "9 series exact" in nwbstim("validate", out).stdout
    assert [pulses(series) for series in nwbstim_json("infer", recording)["series"]] == [
        [(0.2156, 0.5, float(f"{level}e-12"))] for level in range(-100, 301, 50)
    ]
    assert "rate: 20 kHz" in nwbstim("infer", recording, "--yaml").stdout


@needs_data
def test_neuroconv_two_steps(tmp_path):
    out = tmp_path / "out.nwb"
    nwbstim("annotate", NEUROCONV / "neuroconv_cc_two_steps.nwb", "--infer", "-o", out)
    found = nwbstim_json("show", out)["series"]
    assert all(len(s["components"]) <= 3 and s["fit"]["verdict"] == "exact" for s in found)
    # The middles of the three epochs in the source's table, which last 0.5 s each.
    levels = rendered(out, tmp_path)[:, [8000, 28000, 38000]] * 1e12
    np.testing.assert_allclose(levels, [[k, -100, k] for k in range(-100, 301, 25)])


@needs_data
def test_neuroconv_measured_pulse():
    found = nwbstim_json("infer", NEUROCONV / "neuroconv_cc_pulse_measured.nwb")["series"]
    assert len(found) == 32
    for series in found:
        _, duration, amplitude = max(pulses(series), key=lambda pulse: pulse[2])
        assert (duration * 1e3, amplitude * 1e9) == pytest.approx((2, 2), rel=0.03)
    assert max(len(series["components"]) for series in found) <= 2
