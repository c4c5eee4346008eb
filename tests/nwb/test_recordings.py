"""Real recordings: annotating them adds components, and changes nothing else."""

import h5py
import numpy as np
import pynwb
import pytest
from pynwb.icephys import CurrentClampStimulusSeries, VoltageClampStimulusSeries
from support.files import (
    kinds_of_type_string,
    pynwb_errors,
    rendered,
    si_samples,
    snapshot,
    write_protocol,
)
from support.peers import import_peer
from support.tool import DATA, data_files, needs_data, nwbstim, nwbstim_json

pytestmark = pytest.mark.filterwarnings("ignore")
STEPS = DATA / "recordings/ipfx_2.0b_cc_steps.nwb"


@needs_data
def test_the_main_job(tmp_path):
    out = tmp_path / "out.nwb"
    nwbstim("annotate", STEPS, "--protocol", DATA / "protocols/steps.yaml", "-o", out)
    assert "-20 pA to 100 pA in steps of 10 pA" in nwbstim("show", out).stdout
    assert "exact" in nwbstim("validate", out).stdout
    assert [s["fit"]["verdict"] for s in nwbstim_json("show", out)["series"]] == ["exact"] * 13
    nwbstim("render", out, "--series", "index_12", "-o", tmp_path / "sweep.csv")
    time, current = np.loadtxt(tmp_path / "sweep.csv", delimiter=",", skiprows=1).T
    with h5py.File(STEPS) as file:
        np.testing.assert_allclose(current, si_samples(file["stimulus/presentation/index_12"]))
    np.testing.assert_array_equal(time, np.arange(100_000) / 20_000)


@needs_data
def test_a_ramp_from_a_protocol(tmp_path):
    components = [
        {
            "type": "square_pulse",
            "start_time": 19062 / 5e4,
            "duration": "15 ms",
            "amplitude": "50 pA",
        },
        {"type": "ramp", "start_time": 69812 / 5e4, "duration": "8 s", "slope": "25 pA/s"},
    ]
    protocol = write_protocol(tmp_path / "ramp.json", components, clamp="current")
    recording = DATA / "recordings/ipfx_2.0b_cc_ramp.nwb"
    nwbstim("annotate", recording, "--protocol", protocol, "-o", tmp_path / "out.nwb")


def stimuli_in_pynwb(path):
    """Each stimulus series with whether it has components, or None if PyNWB cannot read it."""
    try:
        with pynwb.NWBHDF5IO(path) as io:
            kinds = (CurrentClampStimulusSeries, VoltageClampStimulusSeries)
            found = [item for item in io.read().all_children() if isinstance(item, kinds)]
            return {item.name: hasattr(item, "stimulus_components") for item in found}
    except Exception:
        return None


def sweeps_in_ipfx(path):
    create = import_peer("ipfx.dataset.create").create_ephys_data_set
    try:
        data = create(str(path))._data
        return [data.get_sweep_data(int(n))["stimulus"].tobytes() for n in data.sweep_numbers]
    except Exception:
        return None


def check_only_components_were_added(before, after, nested):
    retyped = {f"{path}@{key}" for path in nested for key in ("neurodata_type", "namespace")}
    assert {key for key in before if after.get(key) != before[key]} == retyped
    holders = ("/general", "/intervals", *nested)
    allowed = ("/specifications", "@.specloc", *(f"{path}/stimulus_components" for path in holders))
    assert {key for key in after if key not in before and not key.startswith(allowed)} <= {
        "/intervals"
    }


def findings(path):
    [report] = nwbstim_json("validate", path, status=None)["files"]
    return {(one["code"], one["path"], one["attribute"]) for one in report["findings"]}


@pytest.mark.parametrize(
    "recording",
    [
        *data_files("recordings/*.nwb"),
        *data_files("recordings/sweeps-in-one-series/*_steps.nwb"),
        *data_files("recordings/sweeps-in-one-series/*_measured.nwb", pytest.mark.slow),
        *data_files("recordings/measured/*.nwb", pytest.mark.slow),
    ],
)
def test_annotating_changes_nothing_else_and_strip_undoes_it(recording, tmp_path):
    before, known = snapshot(recording), findings(recording)
    errors, stimuli = pynwb_errors(recording), stimuli_in_pynwb(recording)
    sweeps = sweeps_in_ipfx(recording)
    # A peer that cannot read a recording is not asked about it. All three can read this one.
    assert recording != STEPS or (errors is not None and stimuli and sweeps)
    out, plain = tmp_path / "out.nwb", tmp_path / "plain.nwb"
    can_nest = recording.parent.name != "sweeps-in-one-series"
    for is_nested in [True, False] if can_nest else [False]:
        options = ["--linked"] if can_nest and not is_nested else []
        nwbstim("annotate", recording, "--infer", "--intervals", "--overwrite", "-o", out, *options)
        assert findings(out) <= known
        assert kinds_of_type_string(out) == kinds_of_type_string(recording)
        shown = nwbstim_json("show", out, "--no-fit")["series"]
        nested = [series["path"] for series in shown if is_nested]
        check_only_components_were_added(before, snapshot(out), nested)

        assert errors is None or pynwb_errors(out) == errors
        assert stimuli is None or stimuli_in_pynwb(out) == dict.fromkeys(stimuli, is_nested)
        assert sweeps is None or sweeps_in_ipfx(out) == sweeps
        nwbstim("strip", out, "--force", "-o", plain)
        assert snapshot(plain) == before

    if "measured" not in str(recording.relative_to(DATA)):
        with h5py.File(recording) as file:
            samples = si_samples(file[shown[-1]["path"]])[shown[-1]["first_sample"] :]
        rebuilt = rendered(out, tmp_path, "--series", shown[-1]["name"])
        np.testing.assert_allclose(rebuilt, samples, atol=1e-6 * np.abs(samples).max())


@needs_data
@pytest.mark.parametrize(
    ("name", "status", "cause"),
    [
        ("mies_1.0.5_vc_2023.nwb", 2, "NWB 1"),
        ("mies_2.2.4_vc_gzipped.nwb", 2, "gzip"),
        ("mies_2.9.0_no_series.nwb", 1, "no stimulus series"),
    ],
)
def test_files_that_cannot_be_annotated_say_why(name, status, cause, tmp_path):
    for command in (["show"], ["annotate", "--infer", "-o", tmp_path / "out.nwb"]):
        done = nwbstim(*command, DATA / "recordings/edge" / name, status=status)
        assert cause in done.stderr and done.stderr.count("\n") == 1
    assert list(tmp_path.iterdir()) == []
