"""Other labs' ABF files, against pyABF and against the commands that their rigs recorded."""

import functools
import shutil
import warnings

import h5py
import numpy as np
import pytest
from support.files import pynwb_errors, rendered, si_samples
from support.tool import DATA, EXAMPLES, data_files, needs_data, nwbstim, nwbstim_json

pytestmark = needs_data
ABF = DATA / "abf"
JOINED = DATA / "recordings/sweeps-in-one-series"
SI = {"pA": 1e-12, "nA": 1e-9, "mV": 1e-3, "um": 1e-6}


def peer(name):
    import pyabf

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pyabf.ABF(ABF / f"{name}.abf")


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("imported")

    @functools.cache
    def convert(*names):
        output = folder / f"{'+'.join(names)}.nwb"
        files = [ABF / f"{name}.abf" for name in names]
        nwbstim(
            "import", "abf", *files, "--metadata", EXAMPLES / "pclamp/session.yaml", "-o", output
        )
        return output

    return convert


def sweeps_of(path, group, channel=""):
    """The samples of one channel in each sweep, in SI."""
    with h5py.File(path) as file:
        names = sorted(name for name in file[group] if name[10:] == channel)
        assert names, list(file[group])
        return [si_samples(file[group][name]) for name in names]


def commands(path, output=""):
    return sweeps_of(path, "stimulus/presentation", output)


@pytest.mark.parametrize("path", data_files("abf/*.abf"))
def test_recorded_samples_equal_pyabfs_in_a_valid_file(path, imported):
    output, abf = imported(path.stem), peer(path.stem)
    nwbstim("validate", "--strict", output)
    with h5py.File(output) as file:
        assert len(file["acquisition"]) == abf.channelCount * abf.sweepCount
        series = file["acquisition"].values()
        assert {int(one["starting_time"].attrs["rate"]) for one in series} == {abf.dataRate}
    for k, (name, unit) in enumerate(zip(abf.adcNames, abf.adcUnits, strict=True)):
        name = name.strip("\0 ?") or f"IN {k}"
        ours = np.concatenate(sweeps_of(output, "acquisition", name)) / SI.get(unit, 1)
        # pyABF computes in float32.
        np.testing.assert_allclose(ours, abf.data[k], rtol=0, atol=3e-7 * np.abs(ours).max())


def require_peers_accept(path):
    from nwbinspector import Importance, inspect_nwbfile

    assert pynwb_errors(path) == []
    assert not list(inspect_nwbfile(path, importance_threshold=Importance.CRITICAL))


@pytest.mark.parametrize("path", data_files("abf/*.abf", pytest.mark.slow))
def test_pynwb_and_the_inspector_accept_each_file(path, imported):
    require_peers_accept(imported(path.stem))


def test_several_files_make_one_session(imported):
    import pynwb

    names = ["18702001-cosTrain", "18702001-ramp"]
    output = imported(*names)
    require_peers_accept(output)
    late, early = map(peer, names)
    with pynwb.NWBHDF5IO(output) as io:
        file = io.read()
        assert file.subject.species == "Mus musculus"
        assert list(file.icephys_sequential_recordings["stimulus_type"][:]) == [late.protocol] * 2
        assert len(file.icephys_simultaneous_recordings) == 6
        table = file.intracellular_recordings.to_dataframe()
        pairs = zip(table["stimuli", "stimulus"], table["responses", "response"], strict=True)
        assert [(a.timeseries.name, b.timeseries.name) for a, b in pairs] == [
            (f"sweep_00{sweep}_Cmd {k}", f"sweep_00{sweep}_IN {k}")
            for sweep in range(1, 7)
            for k in range(2)
        ]
        # The earlier file comes first, although it was given last.
        wait = (late.abfDateTime - early.abfDateTime).total_seconds()
        times = [file.acquisition[f"sweep_00{k}_IN 0"].starting_time for k in range(1, 7)]
        assert times == pytest.approx([0, 1, 2, wait, wait + 1, wait + 2], abs=1e-6)


def pyabf_commands(name, output):
    abf = peer(name)
    for sweep in abf.sweepList:
        abf.setSweep(sweep, output)
        yield abf.sweepC * SI[abf.dacUnits[output]]


@pytest.mark.parametrize(
    ("name", "output", "channel"),
    [
        ("File_axon_5", 0, ""),
        ("171116sh_0018", 0, ""),
        ("DM1_0000", 0, "Cmd 0"),
        ("2015_09_10_0001", 0, "Cmd 0"),
        ("18425108", 1, "ME1"),
        ("18702001-pulseTrain", 1, "Cmd 1"),
        ("18702001-biphasicTrain", 1, "Cmd 1"),
        *(("14o16001_vc_pair_step", k, f"Cmd {k}") for k in range(2)),
        *(("2018_12_15_0000", k, f"Cmd {k}") for k in range(4)),
    ],
)
def test_steps_and_pulses_equal_pyabfs(name, output, channel, imported):
    theirs = np.array(list(pyabf_commands(name, output)))
    np.testing.assert_allclose(commands(imported(name), channel), theirs, rtol=1e-7, atol=1e-18)


@pytest.mark.parametrize(
    ("name", "output", "channel"),
    [
        ("18808025", 0, ""),
        ("17o05027_ic_ramp", 0, ""),
        ("2015_09_10_0001", 1, "piezo"),
        *((f"18702001-{kind}", 1, "Cmd 1") for kind in ("ramp", "triangleTrain", "cosTrain")),
    ],
)
def test_ramps_and_waves_are_within_one_sample_of_pyabfs(name, output, channel, imported):
    both = zip(commands(imported(name), channel), pyabf_commands(name, output), strict=True)
    for ours, theirs in both:
        near = np.array([ours[:-2], ours[1:-1], ours[2:]])
        # A peak may lie between two samples, and so a little above both.
        slack = 1e-3 * np.ptp(theirs)
        assert (near.min(axis=0) - slack <= theirs[1:-1]).all()
        assert (theirs[1:-1] <= near.max(axis=0) + slack).all()


def test_a_list_of_durations_and_ramps_equal_clampexs_own_record(imported):
    output = imported("user-list-durations")
    recorded = sweeps_of(output, "acquisition", "AO #0")
    np.testing.assert_allclose(commands(output), recorded, rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("name", "output", "monitor"),
    [
        ("2020_03_02_0000", "", "I_Com"),
        ("18425108", "ME1", "Imemb"),
        ("18425108_abf1", "ME1", "Imemb"),
        ("2015_09_10_0001", "Cmd 0", "V command"),
        ("2015_09_10_0001", "piezo", "piezzo"),
        ("DM1_0000", "P_com", "P_in"),
    ],
)
def test_commands_match_the_monitors_of_their_rigs(name, output, monitor, imported):
    path = imported(name)
    ours = np.concatenate(commands(path, output))
    recorded = np.concatenate(sweeps_of(path, "acquisition", monitor))
    # A monitor is filtered, and so lags by a sample or two.
    assert max(np.corrcoef(np.roll(ours, lag), recorded)[0, 1] for lag in range(3)) > 0.98
    levels, counts = np.unique(ours, return_counts=True)
    errors = [abs(np.median(recorded[ours == level]) - level) for level in levels[counts > 500]]
    assert len(errors) > 1 and max(errors) < 0.04 * np.ptp(ours)


def test_digital_outputs(imported):
    # 10 Hz and 2 ms for 5 s, as the name of the protocol says, after 1/64 of 20 s and 5 s more.
    light = commands(imported("opto_aps_bad_units"), "digital 4")[0]
    assert np.flatnonzero(np.diff(light) > 0) + 1 == pytest.approx(106_250 + 2000 * np.arange(50))
    assert light.sum() == 50 * 40
    # The stimulator that line 3 triggered was recorded, and fires three samples after each pulse.
    path = imported("File_axon_3")
    trigger, shock = commands(path, "digital 3")[0], sweeps_of(path, "acquisition", "stim")[0]
    assert np.flatnonzero(np.diff(trigger) < 0) + 3 == pytest.approx(
        np.flatnonzero(np.diff(shock) > 2)
    )
    abf = peer("2018_12_15_0000")
    abf.setSweep(0, 1)
    for line in range(8):
        ours = commands(imported("2018_12_15_0000"), f"digital {line}")[0]
        assert (ours == abf.sweepEpochs.getDigitalWaveform(line)).all()


def test_both_versions_of_one_recording_give_the_same_components():
    new, old = (nwbstim_json("show", ABF / f"18425108{end}.abf") for end in ("", "_abf1"))
    assert new == old
    # Output 0 has a stale table, and is switched off.
    assert [one["name"] for one in new["series"]] == ["sweep_001_ME1", "sweep_001_digital 0"]
    assert [one["name"] for one in new["series"][0]["components"]] == ["step B", "train F"]


WITHOUT_COMMAND = ["test_0001", "2020_06_16_0001", "File_axon_7", "invalidDate-abf1"]


@pytest.mark.parametrize("name", WITHOUT_COMMAND)
def test_a_file_without_a_command_is_imported_without_one(name, imported):
    with h5py.File(imported(name)) as file:
        assert list(file["stimulus/presentation"]) == []
    assert "has no command" in nwbstim("show", ABF / f"{name}.abf", status=1).stderr


def test_the_level_that_a_ramp_leaves_behind_is_not_its_main_component():
    last = nwbstim_json("show", ABF / "17o05027_ic_ramp.abf")["series"][-1]["components"]
    assert [(part["name"], part.get("role")) for part in last] == [
        ("ramp A", "main"),
        ("last level", None),
    ]


def test_sweeps_of_unequal_length(imported):
    listed = peer("2020_06_16_0001")._synchArraySection
    with h5py.File(imported("2020_06_16_0001")) as file:
        series = list(file["acquisition"].values())
        assert [len(one["data"]) for one in series] == listed.lLength
        assert [one["starting_time"][()] * 1e4 for one in series] == pytest.approx(listed.lStart)


@pytest.mark.parametrize("where", ["beside", "option", "absent", "changed"])
def test_a_stimulus_file(where, tmp_path):
    recording = shutil.copy(ABF / "171116sh_0015-ATFwaveform.abf", tmp_path)
    chirp, beside = (
        DATA / "waveforms/chirp_sine_sweep.atf",
        tmp_path / "sine sweep magnitude 20.atf",
    )
    if where in ("beside", "changed"):
        shutil.copy(chirp if where == "beside" else DATA / "waveforms/LSFINEST.atf", beside)
    options = ["--sweep", 3, *(["--stimulus-file", chirp] if where == "option" else [])]
    # The header scales the file by 0.25 and adds -70 mV. The ends stay at the holding level.
    expected = -70 + 0.25 * 20 * np.sin(10 * (np.arange(100_000) / 1e4) ** 2)
    expected[:1562] = expected[-1562:] = -70
    # One count of the converter is 0.006 mV.
    ours = rendered(recording, tmp_path, *options).ravel() * 1e3
    np.testing.assert_allclose(
        ours, expected, atol=1e-4 if where in ("beside", "option") else 0.004
    )
    shown = nwbstim("show", recording, *options)
    assert ("copy in the recording" in shown.stderr) == (where in ("absent", "changed"))
    assert "chirp" in shown.stdout


def test_the_cell_shows_that_the_ends_of_a_stimulus_file_are_not_played():
    current = peer("171116sh_0015-ATFwaveform").data[0].reshape(3, -1).mean(axis=0)
    assert np.ptp(current[:1560].reshape(-1, 20).mean(axis=1)) < 15
    assert current[1562:1582].mean() - current[1542:1562].mean() > 30
    assert current[-1000:].std() < current[-3000:-2000].std() / 20


def test_a_channel_with_the_wrong_unit(tmp_path):
    arguments = ["import", "abf", ABF / "opto_aps_bad_units.abf", "-o", tmp_path / "out.nwb"]
    assert "current clamp records volts" in nwbstim(*arguments).stderr
    assert len(nwbstim_json("show", tmp_path / "out.nwb")["series"]) == 6
    assert "records" not in nwbstim(*arguments, "--force", "--channel-unit", "IN 0=0.05 mV").stderr
    with h5py.File(tmp_path / "out.nwb") as file:
        response = file["acquisition/sweep_001_IN 0"]
        assert response.attrs["neurodata_type"] == "CurrentClampSeries"
        expected = peer("opto_aps_bad_units").sweepY * 0.05e-3
        np.testing.assert_allclose(si_samples(response), expected, rtol=1e-6)


@pytest.mark.parametrize(
    ("name", "converted"),
    [("File_axon_5", "neuroconv_cc_steps"), ("171116sh_0018", "neuroconv_cc_two_steps")],
)
def test_annotating_neuroconvs_files(name, converted, tmp_path):
    output = tmp_path / "out.nwb"
    nwbstim(
        "annotate", JOINED / f"{converted}.nwb", "--protocol", ABF / f"{name}.abf", "-o", output
    )
    series = nwbstim_json("show", output)["series"]
    assert len(series) == peer(name).sweepCount
    assert {one["fit"]["verdict"] for one in series} == {"exact"}


@pytest.mark.parametrize("path", data_files("abf/*.abf"))
def test_the_printed_protocol_describes_the_imported_file(path, imported, tmp_path):
    if path.stem in WITHOUT_COMMAND:
        pytest.skip("it has no command")
    shown = nwbstim("show", path, "--yaml")
    (tmp_path / "protocol.yaml").write_text(shown.stdout)
    options = ["--protocol", tmp_path / "protocol.yaml", "--replace", "-o", tmp_path / "out.nwb"]
    done = nwbstim("annotate", imported(path.stem), *options)
    assert f"annotated {len(nwbstim_json('show', path)['series'])} series" in done.stderr
    assert "within_noise" not in done.stdout


def test_inferring_from_a_chosen_input():
    path = ABF / "2020_03_02_0000.abf"
    assert '"I_Com" (pA)' in nwbstim("infer", path, status=2).stderr
    series = nwbstim_json("infer", path, "--channel", "I_Com", "--series", "sweep_00[123]*")[
        "series"
    ]
    steps = [next(part for part in one["components"] if part["role"] == "main") for one in series]
    assert [step["amplitude"] * 1e12 for step in steps] == pytest.approx([-200, -150, -100], abs=5)
