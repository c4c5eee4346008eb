import shutil

import h5py
import pytest
from support.tool import EXAMPLES, nwbstim, nwbstim_json
from validate.sample_files import STIMULUS

from validate import defects


def test_strict_lets_warnings_fail(edited, sound_file):
    path = edited(defects.assign(STIMULUS, "mood", "good"))
    assert nwbstim("validate", path).stdout.startswith(f"{path}: valid, 1 warning\n")
    assert ": invalid, 1 warning" in nwbstim("validate", path, "--strict", status=1).stdout
    assert nwbstim("validate", sound_file, "--strict").stdout == f"{sound_file}: valid\n"


def test_repeats_are_grouped_in_text_and_complete_in_json(edited):
    def edit(file):
        del file[defects.DATA].attrs["unit"]
        for k in range(30):
            file.copy(STIMULUS, f"{STIMULUS}_{k}")

    path = edited(edit)
    lines = nwbstim("validate", path, status=1).stdout.splitlines()
    assert len(lines) == 3
    assert lines[1] == f"  error [missing-attribute] {defects.DATA}, attribute unit (and 30 more)"
    [report] = nwbstim_json("validate", path, status=1)["files"]
    assert len({finding["path"] for finding in report["findings"]}) == report["errors"] == 31


def test_a_folder_gives_the_same_with_any_number_of_jobs(edited, sound_file, tmp_path):
    edited(defects.remove("identifier"))
    (tmp_path / "day").mkdir()
    for k in (10, 9):
        shutil.copy(sound_file, tmp_path / f"day/cell{k}.nwb")
    nwbstim("validate", tmp_path, status=1)
    (tmp_path / "broken.nwb").write_text("no")
    reports = nwbstim_json("validate", tmp_path, "--jobs", 3, status=2)["files"]
    assert [(report["file"], report["status"]) for report in reports] == [
        (f"{tmp_path}/broken.nwb", "unreadable"),
        (f"{tmp_path}/day/cell9.nwb", "valid"),
        (f"{tmp_path}/day/cell10.nwb", "valid"),
        (f"{tmp_path}/edited.nwb", "invalid"),
    ]
    assert nwbstim_json("validate", tmp_path, status=2)["files"] == reports
    text = nwbstim("validate", tmp_path, status=2).stdout
    assert text.endswith("4 files: 2 valid, 1 invalid, 1 unreadable\n")


@pytest.mark.parametrize(
    ("date", "words"),
    [
        ("2020-01-31T10:00:00+0200", "no colon in its zone"),
        ("2020-01-31 10:00:00+02:00", "no capital T"),
        ("2020-01-31T10:00+02", "no seconds and no minutes in its zone"),
        ("20200131T100000+0200", "no hyphens"),
    ],
)
def test_an_unusual_date_and_an_unsigned_number_get_their_cause_and_remedy(date, words, tmp_path):
    nwbstim("create", EXAMPLES / "multipatch.yaml", "-o", tmp_path / "cell.nwb")
    with h5py.File(tmp_path / "cell.nwb", "r+") as file:
        file["session_start_time"][()] = date
        table = file["general/intracellular_ephys/sweep_table"]
        kept = dict(table.pop("id").attrs)
        table.create_dataset("id", data=[0], dtype="u8").attrs.update(kept)
    told = nwbstim("validate", tmp_path / "cell.nwb", status=1).stdout
    assert words in told and "write it as 2020-01-31T10:00:00+02:00" in told
    assert "uint64, which is unsigned, but the specification demands a signed integer" in told
    nwbstim("annotate", tmp_path / "cell.nwb", "--infer", "--replace", "--in-place")
