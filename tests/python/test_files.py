"""Reading, annotating, inferring, validating, tabulating and drawing from Python."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import nwbstim
import pynwb
import pytest
from matplotlib.figure import Figure
from nwbstim import SquarePulse, Sweep
from support.files import c_library, write_plain_file
from support.sweeps import LEVELS, SHAPE, write_joined_sweeps
from support.tool import DATA, EXAMPLES, data_files, needs_data, nwbstim_json

SERIES = "/stimulus/presentation/sweep_001"


def test_the_main_job(plain):
    assert nwbstim.read(plain)[0].stimulus is None
    edited = nwbstim.annotate(plain, EXAMPLES / "multipatch.yaml", output="described.nwb")
    assert edited.series[0].fit.verdict == "exact"
    series = nwbstim.read("described.nwb")["sweep_001"]
    assert series.stimulus["induction train"].frequency == pytest.approx(50)
    with h5py.File(plain) as file:
        assert np.array_equal(series.render(), file[SERIES]["data"])
    assert np.array_equal(pickle.loads(pickle.dumps(series)).recorded().values, series.render())
    assert nwbstim.validate("described.nwb", strict=True)


def test_a_mismatch_raises_and_writes_nothing(plain):
    wrong = SquarePulse(start_time=0.1, duration=0.03, amplitude="-60 pA")
    with pytest.raises(nwbstim.CheckError, match="accept_mismatch=True"):
        nwbstim.annotate(plain, wrong, output="out.nwb")
    assert not Path("out.nwb").exists()
    nwbstim.annotate(plain, wrong, output="out.nwb", accept_mismatch=True)
    report = nwbstim.validate("out.nwb")
    assert not report and report.series[0].fit.departure.first_sample == 2000
    assert report.findings[0].code in str(report)


@pytest.mark.parametrize(
    "call",
    [
        nwbstim.read,
        nwbstim.infer,
        nwbstim.validate,
        nwbstim.table,
        nwbstim.read_protocol,
        nwbstim.read_waveforms,
        nwbstim.load_extension,
        lambda path: nwbstim.annotate(path, infer=True, in_place=True),
        lambda path: nwbstim.create(EXAMPLES / "multipatch.yaml", path),
    ],
)
def test_a_missing_file_is_a_file_not_found_error(call):
    with pytest.raises(FileNotFoundError, match=r"nowhere/x\.nwb"):
        call("nowhere/x.nwb")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_table_of_no_readable_file_raises_the_first_error_in_its_class(jobs):
    with pytest.raises(FileNotFoundError, match=r"first\.nwb"):
        nwbstim.table(["first.nwb", "second.nwb"], jobs=jobs)
    Path("text.nwb").write_text("This is no HDF5 file.")
    with pytest.raises(nwbstim.InputError, match=r"text\.nwb") as raised:
        nwbstim.table(["text.nwb", "second.nwb"], jobs=jobs)
    assert not isinstance(raised.value, FileNotFoundError)


def test_the_class_of_an_error_does_not_follow_its_words(plain, annotated):
    with pytest.raises(nwbstim.CheckError) as raised:
        nwbstim.read(plain, series="x: exists already;")
    assert not isinstance(raised.value, FileExistsError)
    annotated.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        nwbstim.strip(annotated, in_place=True)


def test_nothing_is_overwritten_unasked(plain, annotated):
    before = plain.read_bytes(), annotated.read_bytes()
    with pytest.raises(FileExistsError, match="overwrite=True"):
        nwbstim.annotate(plain, infer=True, output=annotated)
    with pytest.raises(TypeError, match="in_place"):
        nwbstim.annotate(plain, infer=True)
    with pytest.raises(ValueError, match="the input itself"):
        nwbstim.strip(annotated, output=annotated, overwrite=True)
    with pytest.raises(ValueError, match="empty"):
        nwbstim.strip(annotated, output="")
    assert (plain.read_bytes(), annotated.read_bytes()) == before


def test_a_damaged_file_is_a_value_error_or_a_report(annotated):
    annotated.write_bytes(annotated.read_bytes()[:5000])
    with pytest.raises(ValueError, match="truncated"):
        nwbstim.read(annotated)
    assert nwbstim.validate(annotated).status == "unreadable"


def test_a_file_that_crashes_hdf5_does_not_end_the_interpreter(annotated, monkeypatch, tmp_path):
    assert nwbstim.validate(annotated, isolate=False)
    # Which damage crashes HDF5 depends on its version, so a stand-in crashes where it would.
    crash = "int H5Aiterate2(void) { __builtin_trap(); }"
    monkeypatch.setenv("LD_PRELOAD", str(c_library(crash, tmp_path)))
    report = nwbstim.validate(annotated)
    assert report.status == "unreadable" and "crashed" in report.findings[0].message


def test_a_full_disk_does_not_crash_the_interpreter_at_exit(plain):
    script = f"""
import nwbstim, resource
resource.setrlimit(resource.RLIMIT_FSIZE, ({plain.stat().st_size + 2000},) * 2)
try:
    nwbstim.annotate("plain.nwb", infer=True, in_place=True)
except nwbstim.InputError as error:
    print(error, len(nwbstim.read("plain.nwb")))
raise SystemExit(7)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (7, "") and "cannot be written" in done.stdout


def test_it_shares_a_process_and_a_file_with_h5py(annotated):
    with h5py.File(annotated) as file:
        series = nwbstim.read(annotated)
        with series, ThreadPoolExecutor(4) as pool:
            ours = pool.map(lambda _: series[0].recorded().values, range(8))
            theirs = pool.map(lambda _: file[SERIES]["data"][:], range(8))
            assert np.array_equal(list(ours), list(theirs))
    with h5py.File(annotated, "r+") as file:  # no lock is left behind
        file[SERIES]["data"][100] = 1e-9
    assert series[0].compare().verdict == "mismatch"


def test_create_takes_sweeps_and_metadata():
    steps = [SquarePulse(start_time=0.1, duration=0.2, amplitude=f"{a} mV") for a in (10, 20)]
    sweeps = [Sweep(step, "10 kHz", "500 ms", kind="voltage_clamp") for step in steps]
    nwbstim.create(sweeps, "steps.nwb", subject={"subject_id": "m1"})
    with h5py.File("steps.nwb") as file:
        assert file["general/subject/subject_id"][()] == b"m1"
        assert file["stimulus/presentation/sweep_002/data"][999:1001].tolist() == [0, 0.02]
    protocol = nwbstim.read("steps.nwb").to_protocol()
    assert nwbstim.parse_protocol(protocol.to_yaml()).sweeps == sweeps
    with pytest.warns(nwbstim.StimulusWarning, match="starts at 100 ms"):
        nwbstim.create(Sweep(steps[0], 1000, 0.05, kind="voltage_clamp"), "short.nwb")


def test_create_refuses_what_a_protocol_file_could_not_say():
    bare = SquarePulse(duration=1, amplitude=-20)
    with pytest.raises(ValueError, match="beyond any patch amplifier"):
        nwbstim.create(Sweep(bare, 1000, 1, kind="current_clamp"), "x.nwb")
    with pytest.raises(ValueError, match="needs a kind"):
        nwbstim.create(Sweep(bare, 1000, 1), "x.nwb")
    with pytest.raises(ValueError, match="curent_clamp"):
        nwbstim.create(Sweep(bare, 1000, 1, kind="curent_clamp"), "x.nwb")
    with pytest.raises(ValueError, match="start_time"):
        nwbstim.create(EXAMPLES / "multipatch.yaml", "x.nwb", session={"start_time": "today"})
    assert not Path("x.nwb").exists()


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int16])
def test_infer_on_an_array(dtype):
    picoamperes = np.zeros(20_000, dtype)
    picoamperes[2000:2600] = -50
    for start in range(10_000, 13_000, 400):
        picoamperes[start : start + 40] = 1600
    found = nwbstim.infer(picoamperes, "20 kHz", unit="pA")
    pulse, train = found.stimulus
    assert found.fit.verdict == "exact" and found.stimulus.unit == "amperes"
    assert (pulse.start_time, pulse.duration, pulse.amplitude) == (0.1, 0.03, -50e-12)
    assert (train.type, train.n_pulses, train.interpulse_interval) == ("pulse_train", 8, 0.02)
    assert nwbstim.compare(pulse, picoamperes, 20e3, unit="pA").departure.first_sample == 10_000


def test_infer_on_timestamps_and_a_strided_array():
    times = 100 + np.arange(1000) / 1000
    both = np.stack([times, (times > 100.1995) * (times < 100.4995) * 0.25], axis=1)
    (pulse,) = nwbstim.infer(both[:, 1], timestamps=both[:, 0], unit="V").stimulus
    assert (pulse.start_time, pulse.duration, pulse.amplitude) == pytest.approx((0.2, 0.3, 0.25))
    for wrong, cause in (
        ({"timestamps": times[1:]}, "timestamps for"),
        ({"timestamps": times[::-1]}, "rising order"),
        ({"rate": 0}, "rate is 0"),
    ):
        with pytest.raises(nwbstim.InputError, match=cause):
            nwbstim.infer(both[:, 1], **wrong)
    with pytest.raises(ValueError, match="one dimension"):
        nwbstim.infer(both, 1000)


@pytest.mark.parametrize("path", data_files("recordings/*_steps.nwb"))
def test_infer_on_a_recording_is_what_the_command_prints(path):
    printed = nwbstim_json("infer", path)["series"]
    found = nwbstim.infer(path)
    assert [[part.to_dict() for part in one.stimulus] for one in found] == [
        one["components"] for one in printed
    ]


@needs_data
def test_a_waveform_file_asks_for_keywords():
    path = DATA / "waveforms/beattie_sine_wave.csv"
    with pytest.raises(ValueError, match="unit="):
        nwbstim.read_waveforms(path)
    assert nwbstim.read_waveforms(path, unit="mV", time_unit="ms")[0].values[0] == -0.08


def test_table_is_a_data_frame_or_else_plain_rows(annotated, monkeypatch):
    Path("bad.nwb").write_text("not HDF5")
    with pytest.warns(nwbstim.StimulusWarning, match=r"bad\.nwb"):
        frame = nwbstim.table(".", where='type == "pulse_train"')
    assert frame.n_pulses.tolist() == [8, 4]
    assert frame.charge.tolist() == pytest.approx([8 * 3.2e-12, 4 * 3.2e-12], rel=1e-9, abs=0)
    monkeypatch.setitem(sys.modules, "pandas", None)
    rows = nwbstim.table(annotated, pulses=True)
    assert [row["time"] for row in rows[:3]] == [0.1, 2, 2.02] and len(rows) == 13


def test_a_seed_keeps_its_digits_in_a_table():
    noise = nwbstim.WhiteNoise(duration=1, amplitude="1 pA", random_seed=2**64 - 3)
    nwbstim.create(Sweep(noise + "1 pA", 100, 1, kind="current_clamp"), "noise.nwb")
    assert nwbstim.table("noise.nwb").random_seed.dropna().tolist() == [2**64 - 3]


def test_plot_draws_the_waveform_on_the_axes_that_it_is_given(annotated):
    ax = Figure().subplots()
    assert nwbstim.read(annotated)[0].plot(ax=ax, components=True, color="k") is ax
    total, *parts = ax.lines
    assert [part.get_label() for part in parts][:2] == ["test pulse", "induction train"]
    drawn = np.interp([0.05, 0.11, 2.001, 2.003, 2.99], *total.get_data())
    assert drawn.tolist() == [0, -50e-12, 1.6e-9, 0, 0] and total.get_color() == "k"
    ax.figure.draw_without_rendering()
    assert "1 nA" in [label.get_text() for label in ax.get_yticklabels()]


def test_plot_begins_at_the_holding_level():
    [line] = nwbstim.Offset(amplitude="-70 mV").plot(Figure().subplots()).lines
    assert set(line.get_ydata()) == {-0.07}


def test_plot_keeps_names_as_text_and_shows_a_series_without_components(plain):
    ax = SquarePulse(name="_$\\bad$", duration=1, amplitude=1).plot(
        Figure().subplots(), components=True
    )
    ax.figure.draw_without_rendering()
    assert len(ax.get_legend().get_texts()) == 1
    (line,) = nwbstim.plot(nwbstim.read(plain), ax=Figure().subplots()).lines
    assert line.get_ydata().max() == 1.6e-9


@pytest.mark.parametrize("timestamps", [False, True], ids=["rate", "timestamps"])
def test_each_range_is_a_series_with_its_range_of_the_response(timestamps):
    write_joined_sweeps("joined.nwb", timestamps, response_delay=7)
    edited = nwbstim.annotate("joined.nwb", infer=True, in_place=True, intervals=True)
    sweeps = nwbstim.read("joined.nwb")
    assert [one.stimulus for one in edited.series] == [one.stimulus for one in sweeps]
    assert sweeps["command_sweep_2"] is sweeps[1]
    for k, sweep in enumerate(sweeps):
        assert (sweep.first_sample, sweep.is_range, sweep.is_linked) == (100 * k, True, True)
        np.testing.assert_array_equal(sweep.recorded().values, LEVELS[k] * SHAPE)
        np.testing.assert_array_equal(sweep.render(), LEVELS[k] * SHAPE)
        response = sweep.response()
        np.testing.assert_array_equal(response.values, (7 + 100 * k + np.arange(100)) / 1000)
        np.testing.assert_allclose(response.times, np.arange(100) / 1000, atol=1e-12)
    assert [fit.first_sample for fit in nwbstim.validate("joined.nwb").series] == [0, 100, 200]


def test_the_linked_layout_and_a_role():
    step = nwbstim.SquarePulse(role="main", duration=0.1, amplitude="1 pA")
    nwbstim.create(nwbstim.Sweep(step, 100, 1, kind="current_clamp"), "made.nwb")
    [edited] = nwbstim.annotate("made.nwb", step, in_place=True, linked=True).series
    [read] = nwbstim.read("made.nwb")
    assert edited.nwb_type == read.nwb_type == "CurrentClampStimulusSeries"
    assert read.is_linked and read.stimulus[0].role == step.replace(duration=1).role == "main"
    assert step != step.replace(role="tail")


def test_a_plain_patch_clamp_series_has_its_response():
    def add(nwbfile, electrode):
        keys = {"electrode": electrode, "rate": 1000.0, "gain": 1.0, "sweep_number": np.uint32(4)}
        series = pynwb.icephys.PatchClampSeries
        nwbfile.add_stimulus(series(name="i", data=SHAPE * 50.0, unit="pA", **keys))
        nwbfile.add_acquisition(series(name="v", data=SHAPE * 20.0, unit="mV", **keys))

    [sweep] = nwbstim.read(write_plain_file("plain.nwb", add))
    assert (sweep.kind, sweep.response().unit) == ("current_clamp", "volts")
    np.testing.assert_allclose(sweep.response().values, SHAPE * 0.02)
