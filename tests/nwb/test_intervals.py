"""The table of intervals, as PyNWB reads it."""

import h5py
import numpy as np
import pynwb
import pytest
from support.files import pynwb_errors, snapshot, write_protocol, write_sweeps
from support.sweeps import LEVELS, SHAPE, write_family, write_joined_sweeps
from support.tool import nwbstim

TABLE = "intervals/stimulus_components"


def read_rows(path, *columns):
    """Those columns of each row, and then the samples that it refers to."""
    with pynwb.NWBHDF5IO(path) as io:
        table = io.read().intervals["stimulus_components"]
        assert type(table) is pynwb.epoch.TimeIntervals
        return [
            (*(row[name] for name in columns), row["timeseries"][0].data.tolist())
            for _, row in table.to_dataframe().iterrows()
        ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("timestamps", [False, True], ids=["rate", "timestamps"])
def test_a_row_has_the_session_times_and_the_samples_of_its_component(timestamps, tmp_path):
    path = write_joined_sweeps(tmp_path / "cell.nwb", timestamps)
    before = snapshot(path)
    protocol = write_family(tmp_path / "p.json", role="main")
    nwbstim("annotate", path, "--protocol", protocol, "--intervals", "--in-place")
    starts = [7.01, 12.01, 17.01] if timestamps else [7.01, 7.11, 7.21]
    columns = ("start_time", "stop_time", "component_name", "component_type", "role")
    assert read_rows(path, *columns) == [
        (start, pytest.approx(start + 0.02), "step", "square_pulse", "main", [level] * 20)
        for start, level in zip(starts, LEVELS, strict=True)
    ]
    assert pynwb_errors(path) == []
    nwbstim("validate", path, "--strict")
    nwbstim("strip", path, "--in-place")
    assert snapshot(path) == before


def test_rows_are_cut_to_what_was_played(tmp_path):
    path = write_sweeps(tmp_path / "cell.nwb", {"a": {"data": np.zeros(100)}})
    pulse = {"type": "square_pulse", "duration": "10 ms", "amplitude": "1 pA"}
    components = [
        {"type": "offset", "name": "holding", "start_time": "-1 s", "amplitude": "1 pA"},
        {"type": "sum", "start_time": "20 ms", "components": [{**pulse, "start_time": "5 ms"}]},
        {**pulse, "name": "cut", "start_time": "95 ms"},
        {**pulse, "name": "never", "start_time": "100 ms"},
    ]
    protocol = write_protocol(tmp_path / "p.json", components, clamp="current")
    nwbstim("annotate", path, "--protocol", protocol, "--intervals", "--force", "--in-place")
    assert read_rows(path, "component_name", "parent_component", "start_time", "stop_time") == [
        ("holding", "", 0, 0.1, [0] * 100),
        ("sum", "", 0.025, 0.035, [0] * 10),
        ("square_pulse", "sum", 0.025, 0.035, [0] * 10),
        ("cut", "", 0.095, 0.1, [0] * 5),
    ]


def test_the_table_follows_later_edits(tmp_path):
    path = write_sweeps(tmp_path / "cell.nwb", {name: {"data": SHAPE * 5e-11} for name in "ab"})
    with h5py.File(path, "r+") as file:
        file.create_group("intervals")  # which was there before, and so stays
    before = snapshot(path)
    for command, sweeps in [
        (["annotate", "--infer", "--series", "a"], []),
        (["annotate", "--infer", "--series", "a", "--intervals"], ["a"]),
        (["annotate", "--infer"], ["a", "b"]),
        (["strip", "--series", "a"], ["b"]),
    ]:
        nwbstim(*command, path, "--in-place")
        with h5py.File(path) as file:
            has_table = TABLE in file
        assert ([row[0] for row in read_rows(path, "sweep_name")] if has_table else []) == sweeps
    nwbstim("strip", path, "--in-place")
    assert snapshot(path) == before


def test_a_table_that_someone_added_to_is_kept(tmp_path):
    path = write_sweeps(tmp_path / "cell.nwb", {"a": {"data": SHAPE * 5e-11}})
    nwbstim("annotate", path, "--infer", "--intervals", "--in-place")
    with h5py.File(path, "r+") as file:
        file[TABLE + "/n_spikes"] = [3]
    refused = nwbstim("annotate", path, "--infer", "--intervals", "--in-place", status=1)
    assert "rename" in refused.stderr
    assert "stays" in nwbstim("strip", path, "--in-place").stderr
    with h5py.File(path) as file:
        assert file[TABLE + "/n_spikes"][0] == 3
