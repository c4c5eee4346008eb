"""A damaged or hostile file gets a finding, and costs a batch nothing but itself."""

import gzip
import json
import random
import re
import shutil

import h5py
import pytest
from support.tool import nwbstim
from validate.reports import codes, findings, report_on
from validate.sample_files import STIMULUS, cache, typed

from validate import defects


def groups(*types):
    return json.dumps({"groups": types})


def derived(name, parent, **fields):
    return {"neurodata_type_def": name, "neurodata_type_inc": parent, **fields}


def doubling(k):
    members = [{"name": name, "neurodata_type_inc": f"T{k + 1}"} for name in "ab"]
    return derived(f"T{k}", "NWBContainer", groups=members)


SOURCES = {
    "not JSON": '{"groups": [',
    "wrong JSON type": '{"groups": [{"neurodata_type_def": "T0", "attributes": {"name": 1}}]}',
    "deep nesting": '{"groups": [' * 50_000,
    "too many values": '{"groups": [' + "0," * 1_000_000 + "0]}",
    "too large": " " * (17 << 20),
    "type cycle": groups(derived("T0", "T1"), derived("T1", "T0")),
    "endless ancestry": groups(*(derived(f"T{k}", f"T{k + 1}") for k in range(5000))),
}


@pytest.mark.parametrize("name", SOURCES)
def test_an_unusable_spec_is_an_error_and_the_rest_is_still_checked(name, edited):
    def edit(file):
        cache(file, SOURCES[name], "ndx-bad")
        typed(file.create_group("analysis/x"), "T0", "ndx-bad")
        del file[f"{STIMULUS}/data"]

    assert codes(report_on(edited(edit)), "error") == {"invalid-spec", "missing-dataset"}


def test_namespaces_that_include_each_other(edited):
    def edit(file):
        cache(file, "{}", "ndx-a", depends_on=["ndx-b"])
        cache(file, "{}", "ndx-b", depends_on=["ndx-a"])

    paths = [error["path"] for error in findings(report_on(edited(edit)), "error")]
    assert paths == ["/specifications/ndx-a", "/specifications/ndx-b"]


def test_types_and_links_that_double_at_each_level(edited):
    def edit(file):
        cache(file, groups(*map(doubling, range(100)), derived("T100", "Device")), "ndx-tree")
        group = typed(file.create_group("analysis/x"), "T0", "ndx-tree")
        for k in range(1, 100):
            group["b"] = typed(group.create_group("a"), f"T{k}", "ndx-tree")
            group = group["a"]

    paths = [error["path"] for error in findings(report_on(edited(edit)), "error")]
    assert paths == ["/analysis/x" + "/a" * 99 + name for name in ("/a", "/b")]


def test_groups_nested_without_end(edited):
    path = edited(lambda file: file.create_group("analysis" + "/level" * 2000))
    assert codes(report_on(path), "error") == {"limit"}


def test_datasets_that_claim_to_be_huge(edited):
    def edit(file):
        for path, dtype in [
            ("file_create_date", defects.TEXT),
            (defects.DATA, "f8"),
            (f"{defects.ELECTRODES}/group", h5py.ref_dtype),
        ]:
            old = file.pop(path)
            file.create_dataset(path, (10**15,), dtype, chunks=(1000,)).attrs.update(old.attrs)

    assert report_on(edited(edit))["status"] == "valid"


def test_names_stay_text(edited):
    name = '\x1b[2J"\n'
    path = edited(defects.assign(STIMULUS, name, 1))
    assert "\x1b" not in nwbstim("validate", path).stdout
    assert report_on(path)["findings"][0]["attribute"] == name


@pytest.mark.parametrize(
    ("words", "spoil"),
    [
        ("not an HDF5 file", lambda content: b"time,value\n" * 100),
        ("gzip", lambda content: gzip.compress(content, 1)),
        ("truncated", lambda content: content[: len(content) // 2]),
        ("empty", lambda content: b""),
    ],
)
def test_input_that_cannot_be_read_gets_one_message(words, spoil, sound_file, tmp_path):
    path = tmp_path / "spoilt.nwb"
    path.write_bytes(spoil(sound_file.read_bytes()))
    done = nwbstim("validate", path, status=2)
    assert done.stdout == ""
    [message] = done.stderr.splitlines()
    assert words in message and message.count("spoilt.nwb") == 1


def test_randomly_damaged_files_do_not_end_the_batch(sound_file, tmp_path):
    sound = sound_file.read_bytes()
    # Damage to a global heap can make HDF5 loop, and the test would wait for the tool's patience.
    places = set(range(100, len(sound)))
    for heap in re.finditer(b"GCOL", sound):
        size = int.from_bytes(sound[heap.start() + 8 : heap.start() + 16], "little")
        places -= set(range(heap.start(), heap.start() + size))
    places, generator = sorted(places), random.Random(1)
    for k in range(20):
        content = bytearray(sound)
        for at in generator.sample(places, 30):
            content[at] = generator.randrange(256)
        (tmp_path / f"{k}.nwb").write_bytes(content)
    shutil.copy(sound_file, tmp_path / "last.nwb")
    reports = json.loads(nwbstim("validate", tmp_path, "--json", status=None).stdout)["files"]
    assert len(reports) == 21
    assert any(report["status"] != "valid" for report in reports)
    assert reports[-1]["status"] == "valid"
