"""The verdict, and the place of each error, are PyNWB's."""

import re

import h5py
import pynwb
import pytest
from hdmf.validate import ValidatorMap, errors
from pynwb.validation import get_cached_namespaces_to_validate
from support.tool import data_files
from validate.reports import codes, findings, report_on

from validate import defects, sample_files

pytestmark = pytest.mark.filterwarnings("ignore")
VALIDATORS = {}


def place(*parts):
    """PyNWB writes an attribute as `object.name`, or as `object/name` if it is missing."""
    return tuple(re.findall(r"[^/.]+", "/".join(part or "" for part in parts)))


def pynwb_place(error):
    if isinstance(error, errors.MissingError | errors.IllegalLinkError):
        return place(error.location, error.name.split("/")[-1])
    if isinstance(error, errors.MissingDataType):
        return place(error.location, *re.findall(r"\((.*)\)", error.reason))
    return place(error.location)


def pynwb_places(path):
    """What `pynwb.validate` does, but loading each set of cached namespaces only once."""
    with h5py.File(path) as file:
        cached = repr({name: list(group) for name, group in file.get("specifications", {}).items()})
    if cached == "{}":
        return {pynwb_place(error) for error in pynwb.validate(path=path)}
    if cached not in VALIDATORS:
        names, manager, _ = get_cached_namespaces_to_validate(str(path))
        spaces = map(manager.namespace_catalog.get_namespace, names)
        VALIDATORS[cached] = manager, [ValidatorMap(space) for space in spaces]
    manager, validators = VALIDATORS[cached]
    with pynwb.NWBHDF5IO(path, "r", manager=manager) as io:
        root = io.read_builder()
        return {pynwb_place(error) for each in validators for error in each.validate(root)}


def error_places(report):
    return {place(error["path"], error["attribute"]) for error in findings(report, "error")}


def assert_agreement(report, expected):
    assert error_places(report) == expected
    assert report["status"] == ("invalid" if expected else "valid")


@pytest.mark.parametrize("path", data_files("recordings/**/*.nwb"))
def test_real_files(path):
    report = report_on(path)
    if path.name in ("mies_1.0.5_vc_2023.nwb", "mies_2.2.4_vc_gzipped.nwb"):
        assert report["status"] == "unreadable"
    elif path.name == "ipfx_2.0b_cc_ramp.nwb":
        # PyNWB cannot load the core 1.2.0 that this caches, but can check it against its own,
        # in which only the index of the sweep table has changed.
        theirs = pynwb.validate(path=path, use_cached_namespaces=False)
        places = {pynwb_place(error) for error in theirs}
        # What it finds are numbers of another width, which in a draft of NWB 2 are warnings.
        found = [one for one in findings(report, "warning") if one["code"] == "wrong-dtype"]
        assert found
        assert {place(one["path"], one["attribute"]) for one in found} == {
            where for where in places if "series_index" not in where
        }
        assert_agreement(report, set())
    else:
        assert_agreement(report, pynwb_places(path))


@pytest.mark.parametrize("kind", sample_files.KINDS)
def test_files_that_pynwb_writes_have_no_finding(kind, tmp_path):
    path = sample_files.write(tmp_path / "a.nwb", kind)
    assert pynwb_places(path) == set()
    assert report_on(path)["findings"] == []


def test_a_file_with_an_extension_has_no_finding(sound_file):
    assert pynwb_places(sound_file) == set()
    report = report_on(sound_file)
    assert report["findings"] == []
    assert "ndx-lab 0.1.0" in report["namespaces"]


def overlap(places, others):
    return any(a[: len(b)] == b[: len(a)] for a in places for b in others)


def test_planted_errors(edited):
    """PyNWB is slow, so it gets the defects several at a time, each in another part of the file."""
    rounds = []
    for name, (code, edit) in defects.ERRORS.items():
        report = report_on(edited(edit))
        assert (report["status"], codes(report, "error")) == ("invalid", {code}), name
        places = error_places(report)
        free = [each for each in rounds if not overlap(places, each[1])]
        if not free:
            rounds.append(([], set()))
        edits, all_places = (free or rounds[-1:])[0]
        edits.append(edit)
        all_places |= places
    for edits, all_places in rounds:
        assert pynwb_places(edited(defects.together(edits))) == all_places


@pytest.mark.parametrize("name", defects.WARNINGS)
def test_what_pynwb_overlooks_is_a_warning(name, edited):
    code, edit = defects.WARNINGS[name]
    report = report_on(edited(edit))
    assert code in codes(report, "warning")
    assert report["status"] == "valid"


def test_pynwb_does_overlook_them(edited):
    path = edited(defects.together([edit for _, edit in defects.WARNINGS.values()]))
    assert pynwb_places(path) == set()


@pytest.mark.parametrize("name", defects.CRASHES)
def test_there_is_a_verdict_where_pynwb_has_none(name, edited):
    code, is_valid, edit = defects.CRASHES[name]
    report = report_on(edited(edit))
    assert code in codes(report, "warning" if is_valid else "error")
    assert report["status"] == ("valid" if is_valid else "invalid")
