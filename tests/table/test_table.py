import csv
import io
import shutil

import h5py
import pytest
from support.files import write_protocol
from support.tool import EXAMPLES, nwbstim, nwbstim_json


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    (folder / "deeper").mkdir()
    for name, where in [
        ("multipatch", ""),
        ("iv_family", ""),
        ("theta_burst", "deeper"),
        ("biphasic_train", ""),
    ]:
        nwbstim("create", EXAMPLES / f"{name}.yaml", "-o", folder / where / f"{name}.nwb")
    return folder


def names(folder, where):
    return sorted(row["name"] for row in nwbstim_json("table", folder, "--where", where))


def test_a_row_has_parameters_and_derived_values(folder):
    rows = list(csv.DictReader(io.StringIO(nwbstim("table", folder, "--jobs", 2).stdout)))
    assert len(rows) == 3 + 30 + 3 + 2
    train = next(row for row in rows if row["name"] == "induction train")
    assert (train["series"], train["sweep_number"], train["type"], train["n_pulses"]) == (
        "sweep_001",
        "1",
        "pulse_train",
        "8",
    )
    assert (float(train["frequency"]), float(train["charge"])) == (
        50,
        pytest.approx(8 * 2e-3 * 1.6e-9, abs=0),
    )
    charges = {row["name"]: row["charge"] for row in rows}
    assert (float(charges["episodes"]), charges["train"], charges["holding"]) == (
        pytest.approx(120 * 2e-12, abs=0),
        "0",
        "",
    )


def test_where(folder):
    assert names(folder, 'type == "pulse_train" && frequency >= 50') == [
        "burst",
        "induction train",
        "recovery train",
    ]
    assert names(folder, "frequency == 50 Hz and name != 'train' and n_pulses<5") == [
        "recovery train"
    ]
    assert names(folder, "amplitude == −50pA || (parent == 'episodes' && count > 1e0)") == [
        "bursts",
        "test pulse",
    ]
    assert names(folder, 'name == "nobody"') == []
    for where, cause in [
        ("frequncy > 1", '"frequency"'),
        ("type == ramp", "quotes"),
        ("type = 'ramp'", '"=="'),
        ("1 >", "expression"),
    ]:
        assert cause in nwbstim("table", folder, "--where", where, status=2).stderr


def test_pulses_in_the_series_and_in_the_session(folder, tmp_path):
    path = shutil.copy(folder / "deeper/theta_burst.nwb", tmp_path)
    with h5py.File(path, "r+") as file:
        series = file["stimulus/presentation/sweep_001"]
        series["starting_time"][()] = 10_500
        # Samples that cannot be read do not matter.
        series["data"].id.write_direct_chunk((0,), b"damaged")
    rows = nwbstim_json("table", path, "--pulses")
    onsets = [
        0.5 + 10 * e + 0.2 * b + 0.01 * p for e in range(3) for b in range(10) for p in range(4)
    ]
    assert [row["time"] for row in rows] == pytest.approx(onsets)
    assert [row["session_time"] - 10_500 for row in rows] == pytest.approx(onsets)
    assert [row["pulse"] for row in rows] == list(range(1, 121))


def test_a_broken_file_does_not_end_the_table(folder, tmp_path):
    (tmp_path / "broken.nwb").write_text("no")
    done = nwbstim("table", tmp_path / "broken.nwb", folder / "multipatch.nwb", status=2)
    assert "broken.nwb" in done.stderr and done.stdout.count("\n") == 4


def test_text_stays_text(tmp_path):
    hostile = '=cmd|"a",\n\x1b[2J\x9b\u202e<b>'
    pulse = {"type": "offset", "name": hostile, "description": hostile, "amplitude": -1}
    protocol = write_protocol(
        tmp_path / "p.json", [pulse], name=hostile, clamp="voltage", rate=10, duration=1
    )
    path = tmp_path / "out.nwb"
    nwbstim("create", protocol, "-o", path)
    (row,) = csv.DictReader(io.StringIO(nwbstim("table", path).stdout))
    assert row["name"].startswith('\'=cmd|"a",\n') and row["amplitude"] == "-1"
    assert nwbstim_json("table", path)[0]["description"] == hostile
    for command in (
        ["show"],
        ["show", "--yaml"],
        ["show", "--json"],
        ["table"],
        ["table", "--json"],
        ["validate"],
    ):
        assert not set(nwbstim(*command, path).stdout) & set("\x1b\x9b\u202e")
    assert nwbstim("show", path).stdout.count("\n") == 2
