"""Runs each recipe of the cookbook, and checks its result without nwbstim."""

import contextlib
import csv
import io
import os
import re
import shutil
import subprocess
from datetime import datetime, timezone
from pathlib import Path

import h5py
import numpy as np
import pytest
from support.peers import import_peer
from support.tool import DATA, ROOT, TOOL, needs_data, nwbstim

PAGE = (ROOT / "docs/cookbook.md").read_text()
RECIPES = dict(section.split("\n", 1) for section in PAGE.split("\n## ")[1:])
BLOCK = re.compile(
    r"```(python|sh|matlab)\n(.*?)```\n(?:\n(?:The output includes:\n\n)?```text\n(.*?)```)?",
    re.DOTALL,
)
INTERPRETERS = {"sh": ["bash", "-ec"], "matlab": ["octave-cli", "--norc", "--eval"]}

CURRENT_STEPS = DATA / "recordings/ipfx_2.0b_cc_steps.nwb"
# As read off its samples: each sweep has its step on these samples, at 20 kHz.
STEP, PICOAMPERES = slice(11562, 25562), range(-20, 101, 10)


def follow(title, check_output=True):
    """Runs a recipe in the current folder, and gives the variables of its Python."""
    names = {}
    for language, code, shown in BLOCK.findall(RECIPES[title]):
        if language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(compile(code, title, "exec"), names)
            printed = output.getvalue()
        else:
            done = subprocess.run(
                [*INTERPRETERS[language], code],
                env=os.environ | {"PATH": f"{TOOL.parent}{os.pathsep}{os.environ['PATH']}"},
                capture_output=True,
                text=True,
            )
            printed = done.stdout + done.stderr
            assert done.returncode == 0, printed
        assert not check_output or shown.strip() in printed, printed
    return names


def make_cell(recording, *options):
    """Makes `cell.nwb` as the top of the page says."""
    if recording.suffix == ".abf":
        nwbstim("import", "abf", recording, "-o", "cell.nwb")
    else:
        nwbstim("annotate", recording, "--infer", "-o", "cell.nwb", *options)


def stored(path, group):
    """The samples of each series in SI, in order of name."""
    with h5py.File(path) as file:
        return [one["data"][:] * one["data"].attrs["conversion"] for one in file[group].values()]


@needs_data
def test_the_f_i_curve_has_the_spikes_that_ipfx_finds():
    spike_detector = import_peer("ipfx.spike_detector")
    make_cell(CURRENT_STEPS)
    names = follow("An f-I curve and the rheobase")
    counts = []
    for volts in stored(CURRENT_STEPS, "acquisition"):
        v, t = volts[STEP] * 1e3, np.arange(len(volts))[STEP] / 20e3
        onsets = spike_detector.detect_putative_spikes(v, t, filter=5)
        peaks = spike_detector.find_peak_indexes(v, t, onsets)
        counts.append(len(spike_detector.filter_putative_spikes(v, t, onsets, peaks, filter=5)[0]))
    currents, rates = np.transpose(names["curve"])
    assert currents * 1e12 == pytest.approx(PICOAMPERES)
    assert rates * 0.7 == pytest.approx(counts)
    assert min(names["firing"]) * 1e12 == pytest.approx(PICOAMPERES[np.flatnonzero(counts)[0]])


@needs_data
def test_the_i_v_curve_has_the_means_of_the_recorded_samples():
    recording = DATA / "recordings/measured/lantyer_vc_steps.nwb"
    make_cell(recording)
    voltages, currents = np.transpose(follow("An I-V curve")["curve"])
    late = slice(12250, 14750)  # the last 50 ms of a step from 45 to 295 ms, at 50 kHz
    for ours, group, error in [
        (voltages, "stimulus/presentation", 0.2e-3),
        (currents, "acquisition", 1e-12),
    ]:
        assert ours == pytest.approx([x[late].mean() for x in stored(recording, group)], abs=error)


@needs_data
def test_the_input_resistance_is_that_of_pyabfs_epochs():
    import pyabf

    recording = DATA / "abf/14o16001_vc_pair_step.abf"
    make_cell(recording)
    ours = follow("Input resistance from the test pulse")["resistances"]
    abf, expected = pyabf.ABF(recording), []
    for sweep in abf.sweepList:
        abf.setSweep(sweep)
        start, end = abf.sweepEpochs.p1s[2], abf.sweepEpochs.p2s[2]  # epoch B
        n = (end - start) // 4
        millivolts = abf.sweepC[start] - abf.sweepC[0]
        picoamperes = abf.sweepY[end - n : end].mean() - abf.sweepY[start - n : start].mean()
        expected.append(1e9 * millivolts / picoamperes)
    assert ours == pytest.approx(expected, rel=0.01)


@needs_data
@pytest.mark.parametrize(
    ("title", "recording", "lacks"),
    [
        ("An f-I curve and the rheobase", "recordings/measured/lantyer_vc_steps.nwb", "current"),
        ("An I-V curve", "recordings/ipfx_2.0b_cc_steps.nwb", "voltage"),
        ("Input resistance from the test pulse", "abf/2018_12_15_0000.abf", "test_pulse"),
    ],
)
def test_a_recipe_says_what_a_recording_lacks(title, recording, lacks):
    make_cell(DATA / recording)
    with pytest.raises(AssertionError, match=f"needs sweeps in {lacks}|has the role {lacks}"):
        follow(title, check_output=False)


def write_recording(sweeps):
    """Makes `cell.nwb` at 20 kHz. Each sweep maps electrodes to (clamp, stimulus, response)."""
    from pynwb import NWBHDF5IO, NWBFile, icephys

    nwb = NWBFile("Simulated.", "simulated", datetime(2026, 1, 1, tzinfo=timezone.utc))
    device = nwb.create_device(name="amplifier")
    for name in sweeps[0]:
        nwb.create_icephys_electrode(name=name, description="Simulated.", device=device)
    for n, sweep in enumerate(sweeps):
        for name, (clamp, stimulus, response) in sweep.items():
            common = dict(name=f"{name}_{n}", electrode=nwb.icephys_electrodes[name], rate=20e3)
            nwb.add_intracellular_recording(
                stimulus=getattr(icephys, f"{clamp}ClampStimulusSeries")(data=stimulus, **common),
                response=getattr(icephys, f"{clamp}ClampSeries")(data=response, **common),
            )
    with NWBHDF5IO("simulated.nwb", "w") as file:
        file.write(nwb)
    make_cell(Path("simulated.nwb"))


SAMPLES = np.arange(10_000)


def pulse(first, end):
    return 1.0 * ((first <= SAMPLES) & (end > SAMPLES))


def decay(first, time_constant):
    """Goes from 1 to 0 from sample `first` on, and is 1 before."""
    return np.exp(-np.maximum(SAMPLES - first, 0) / 20e3 / time_constant)


def test_the_input_resistance_in_current_clamp_is_that_of_the_membrane():
    def sweep(amperes):
        current = -20e-12 * pulse(1000, 3000) + amperes * pulse(5000, 9000)
        charge = -20e-12 * (decay(3000, 0.01) - decay(1000, 0.01))
        charge += amperes * (decay(9000, 0.01) - decay(5000, 0.01))
        return {"electrode_0": ("Current", current, -0.07 + 150e6 * charge)}

    write_recording([sweep(50e-12), sweep(100e-12)])
    names = follow("Input resistance from the test pulse", check_output=False)
    assert names["resistances"] == pytest.approx([150e6] * 2, rel=1e-3)


def test_the_paired_pulse_ratio_is_that_of_the_synapse():
    def epsc(first):
        return decay(first + 60, 5e-3) - decay(first + 60, 0.5e-3)

    def sweep(first_size, second_size):
        train = 1e-9 * (pulse(2000, 2040) + pulse(3000, 3040))
        current = -30e-12 - first_size * epsc(2000) - second_size * epsc(3000)
        rest = np.full(len(SAMPLES), -0.07)
        return {"pre": ("Current", train, rest), "post": ("Voltage", rest, current)}

    write_recording([sweep(80e-12, 170e-12), sweep(120e-12, 130e-12)])
    assert follow("Paired-pulse ratio")["ratio"] == pytest.approx(300 / 200, rel=1e-3)


@needs_data
def test_the_file_for_dandi_passes_the_inspector_and_has_core_types():
    import pynwb
    from nwbinspector import Importance, inspect_nwbfile, load_config

    Path("cell").mkdir()
    for name in ("171116sh_0015-ATFwaveform.abf", "171116sh_0018.abf"):
        Path("cell", name).symlink_to(DATA / "abf" / name)
    follow("From ABF files to an NWB file for DANDI")
    assert not pynwb.validate(path="cell.nwb")
    dandi = dict(config=load_config("dandi"), importance_threshold=Importance.CRITICAL)
    assert not list(inspect_nwbfile("cell.nwb", skip_validate=True, **dandi))
    with h5py.File("cell.nwb") as file:
        namespaces = [one.attrs["namespace"] for one in file["stimulus/presentation"].values()]
        origins = [one.attrs["origin"] for one in file["general/stimulus_components"].values()]
    assert namespaces == ["core"] * (3 + 17) and origins == ["protocol"] * (3 + 17)


@needs_data
def test_wrong_notes_are_refused_where_the_step_ends():
    Path("recording.nwb").symlink_to(CURRENT_STEPS)
    title = "Checking a protocol against its recordings"
    follow(title)
    current = stored(CURRENT_STEPS, "stimulus/presentation")[0]
    assert f"(samples {np.flatnonzero(current)[-1] + 1} to " in RECIPES[title]


@needs_data
def test_the_only_ramp_of_the_archive_is_found():
    Path("archive/older").mkdir(parents=True)
    for place in ("ipfx_2.0b_cc_ramp.nwb", "older/ipfx_2.0b_cc_steps.nwb", "mies_2.2.0_vc.nwb"):
        Path("archive", place).symlink_to(DATA / "recordings" / Path(place).name)
    follow("Finding all ramps in an archive")
    [row] = csv.DictReader(Path("ramps.csv").read_text().splitlines())
    [current] = stored(row["file"], "stimulus/presentation")
    ramp = np.arange(69812, 469812)  # as read off the samples, at 50 kHz
    slope = np.polyfit(ramp / 50e3, current[ramp], 1)[0]
    found = [float(row[column]) for column in ("start_time", "duration", "slope")]
    assert found == pytest.approx([ramp[0] / 50e3, len(ramp) / 50e3, slope], rel=1e-4, abs=0)


@needs_data
def test_neuron_charges_the_membrane_as_the_formula_says():
    make_cell(DATA / "abf/File_axon_5.abf")
    names = follow("Replaying a sweep in NEURON")
    t, millivolts = np.array(names["t"]), np.array(names["voltage"])
    names.clear()  # NEURON simulates every section that is alive
    # -100 pA from 215.6 to 715.6 ms, into a cylinder of 1 S/m² with a time constant of 10 ms.
    height = 1e3 * -100e-12 / (np.pi * 50e-6**2)
    on, off = (np.exp(-np.maximum(t - edge, 0) / 10) for edge in (215.6, 715.6))
    assert t[-1] == pytest.approx(1000, abs=0.1)
    assert np.abs(millivolts - (-65 + height * (off - on))).max() < 0.005 * abs(height)


@needs_data
@pytest.mark.parametrize("layout", [(), ("--linked",)], ids=["nested", "linked"])
def test_what_h5py_reads_gives_the_samples(layout):
    make_cell(CURRENT_STEPS, *layout)
    sweeps = follow("Reading components with h5py alone", check_output=not layout)["sweeps"]
    recorded = stored(CURRENT_STEPS, "stimulus/presentation")
    for components, samples in zip(sweeps.values(), recorded, strict=True):
        total = np.zeros(len(samples))
        for part in components.values():
            start, end = part["start_time"], part["start_time"] + part["duration"]
            total[round(start * 20e3) : round(end * 20e3)] += part["amplitude"]
        assert np.abs(total - samples).max() < 1e-15


@needs_data
@pytest.mark.skipif(not shutil.which("octave-cli"), reason="GNU Octave is not installed")
def test_octave_prints_the_amplitudes_of_the_steps():
    make_cell(CURRENT_STEPS)
    title = "Reading components in MATLAB"
    follow(title)
    levels = [x[STEP].mean() * 1e12 for x in stored(CURRENT_STEPS, "stimulus/presentation")]
    shown = BLOCK.findall(RECIPES[title])[-1][2]
    assert [float(word) for word in shown.split()] == pytest.approx(levels, abs=1e-3)
