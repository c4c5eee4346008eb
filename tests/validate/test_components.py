"""Stored components, alone and against their samples."""

import numpy as np
import pytest
from support.tool import DATA, data_files, needs_data, nwbstim
from validate.defects import ERRORS, assign, put, together, unset
from validate.reports import findings, report_on
from validate.sample_files import cache

SERIES = "/stimulus/presentation/sweep_001"
PULSE = f"{SERIES}/stimulus_components/pulse"
TRAIN = f"{SERIES}/stimulus_components/train"
PROTOCOL = """
name: test
clamp: current
rate: 10 kHz
duration: 1 s
components:
- {type: square_pulse, name: pulse, start_time: 0.1, duration: 0.05, amplitude: -50 pA}
- {type: pulse_train, name: train, start_time: 0.5, n_pulses: 4, pulse_duration: 0.01,
   interpulse_interval: 0.05, amplitude: 1 nA}
"""
LAB_NAMESPACE = """
namespaces:
- name: ndx-lab
  version: 0.1.0
  doc: A lab's types.
  schema: [{namespace: ndx-stimulus-components}, {source: lab.types.yaml}]
"""
LAB_TYPES = """
groups:
- neurodata_type_def: BlipStimulusComponent
  neurodata_type_inc: SumStimulusComponent
  doc: A short pulse.
  attributes:
  - {name: height, dtype: float64, doc: "Its level. Unit: series unit."}
  - name: recipe
    dtype: text
    doc: "What it stands for. Unit: none."
    value: "[{type: square_pulse, start_time: 0, duration: 5 ms, amplitude: height}]"
"""


def create(folder, protocol, *options):
    (folder / "protocol.yaml").write_text(protocol)
    nwbstim("create", folder / "protocol.yaml", "-o", folder / "created.nwb", *options)
    return folder / "created.nwb"


@pytest.fixture(scope="module")
def created(tmp_path_factory):
    return create(tmp_path_factory.mktemp("components"), PROTOCOL)


def listed(report, severity="error"):
    return {(f["code"], f["path"], f["attribute"]) for f in findings(report, severity)}


def test_a_created_file_is_exact_and_has_no_finding(created):
    assert nwbstim("validate", created, "--strict").stdout == (
        f"{created}: valid; 1 series exact\n  {SERIES}: exact\n"
    )


def test_a_mismatch_says_where_the_two_part(created, edited):
    report = report_on(edited(assign(PULSE, "duration", 0.06), created))
    assert listed(report) == {("mismatch", SERIES, None)}
    assert "150 ms" in report["findings"][0]["message"]
    fit = report["series"][0]["fit"]
    assert fit["verdict"] == "mismatch"
    assert (fit["departure"]["first_sample"], fit["departure"]["end_sample"]) == (1500, 1600)
    assert fit["max"] * 1e12 == pytest.approx(50)


def test_every_problem_of_every_component_is_reported_once(created, edited):
    def edit(file):
        file[PULSE].attrs.update(duration=-1.0, amplitude=np.nan)
        file[TRAIN].attrs["pulse_duration"] = np.inf
        del file[TRAIN].attrs["amplitude"]

    report = report_on(edited(edit, created))
    assert listed(report) == {
        ("bad-component", PULSE, "duration"),
        ("bad-component", PULSE, "amplitude"),
        ("bad-component", TRAIN, "pulse_duration"),
        ("missing-attribute", TRAIN, "amplitude"),
    }
    assert report["errors"] == 4 and report["series"] == []


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (assign(TRAIN, "pulse_duration", 0.2), ("bad-component", TRAIN)),
        (assign(PULSE, "amplitude", "-50 pA"), ("wrong-dtype", PULSE)),
        (assign(PULSE, "neurodata_type", "Mystery"), ("unknown-component", PULSE)),
        (unset(PULSE, "neurodata_type"), ("bad-component", PULSE)),
        (assign(f"{SERIES}/starting_time", "rate", 0.0), ("not-compared", SERIES)),
        (put(f"{SERIES}/data", np.zeros(10_000)), ("mismatch", SERIES)),
    ],
)
def test_planted_faults(edit, expected, created, edited):
    assert {error[:2] for error in listed(report_on(edited(edit, created)))} == {expected}


def test_a_declared_type_without_a_waveform_is_a_warning(created, edited):
    def edit(file):
        later = {"neurodata_type_def": "Later", "neurodata_type_inc": "StimulusComponent"}
        cache(file, {"groups": [later]}, depends_on=["ndx-stimulus-components"])
        file[PULSE].attrs.update(neurodata_type="Later", namespace="ndx-lab")

    report = report_on(edited(edit, created))
    assert ("unknown-component", PULSE, None) in listed(report, "warning")
    assert report["status"] == "valid" and report["series"] == []


def test_children_that_disagree_with_their_recipe(edited, tmp_path):
    (tmp_path / "lab.namespace.yaml").write_text(LAB_NAMESPACE)
    (tmp_path / "lab.types.yaml").write_text(LAB_TYPES)
    protocol = PROTOCOL + "- {type: blip, name: blip, start_time: 0.9, height: 20 pA}"
    path = create(tmp_path, protocol, "--extension", tmp_path / "lab.namespace.yaml")
    assert report_on(path)["findings"] == []
    blip = f"{SERIES}/stimulus_components/blip"
    report = report_on(edited(assign(blip, "height", 30e-12), path))
    assert listed(report) == {("recipe-mismatch", blip, None)}
    assert report["series"][0]["fit"]["verdict"] == "exact"


def test_old_faults_do_not_block_annotating(edited, tmp_path):
    faults = ["no identifier", "no link", "not a date", "signed for unsigned", "float ids"]
    path = edited(together([ERRORS[name][1] for name in faults]))
    nwbstim("annotate", path, "--infer", "-o", tmp_path / "out.nwb")
    before, after = report_on(path), report_on(tmp_path / "out.nwb")
    assert before["errors"] == len(faults) and after["findings"] == before["findings"]
    assert after["series"][0]["fit"]["verdict"] == "exact"


@needs_data
def test_all_13_real_sweeps_are_exact(tmp_path):
    recording = DATA / "recordings/ipfx_2.0b_cc_steps.nwb"
    out = tmp_path / "out.nwb"
    nwbstim("annotate", recording, "--protocol", DATA / "protocols/steps.yaml", "-o", out)
    assert [series["fit"]["verdict"] for series in report_on(out)["series"]] == ["exact"] * 13


@pytest.mark.parametrize("path", data_files("recordings/*.nwb"))
def test_annotating_adds_no_finding(path, tmp_path):
    nwbstim("annotate", path, "--infer", "-o", tmp_path / "out.nwb")
    before, after = report_on(path), report_on(tmp_path / "out.nwb")
    assert after["series"] and after["status"] == before["status"]
    for severity in ("error", "warning"):
        assert listed(after, severity) <= listed(before, severity)
