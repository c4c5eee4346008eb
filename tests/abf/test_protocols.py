"""What no recording at hand has, in files that the tests write. Samples come from Axon's rules."""

import h5py
import numpy as np
import pytest
from support.abf import (
    BIPHASIC,
    COSINES,
    GAP_FREE,
    PULSES,
    RAMP,
    RESISTANCE,
    STEP,
    TRIANGLES,
    VARIABLE_LENGTH,
    Epoch,
    Input,
    Output,
    Recording,
    write_abf,
    write_example,
    write_short_abf1,
)
from support.files import pynwb_errors, rendered, si_samples, write_sweeps
from support.tool import EXAMPLES, nwbstim, nwbstim_json

# Sweeps have 640 samples, so the first epoch starts at sample 10.
TWO_STEPS = [Epoch(STEP, 10, 100), Epoch(STEP, 20, 50)]


@pytest.fixture
def convert(tmp_path):
    """Imports a recording, and gives the open file and the messages."""
    opened = []

    def run(recording, *options, write=write_abf):
        output = tmp_path / f"{len(opened)}.nwb"
        done = nwbstim(
            "import", "abf", write(tmp_path / "cell.abf", recording), "-o", output, *options
        )
        opened.append(h5py.File(output))
        return opened[-1], done.stderr

    yield run
    for file in opened:
        file.close()


def played(file, channel="", scale=1e3):
    group = file["stimulus/presentation"]
    return np.array([si_samples(group[name]) for name in group if name[10:] == channel]) * scale


def sweep(*parts, holding=0):
    """The lead-in, then the parts, then the holding level."""
    start = np.concatenate([np.full(10, holding), *parts])
    return np.concatenate([start, np.full(640 - len(start), holding)])


def test_the_example_is_that_of_the_writer_and_pyabf_agrees(tmp_path):
    import pyabf

    example = EXAMPLES / "pclamp/steps.abf"
    assert write_example(tmp_path / "steps.abf").read_bytes() == example.read_bytes()
    abf = pyabf.ABF(example)
    abf.setSweep(4)
    assert rendered(example, tmp_path, "--sweep", 5).ravel() * 1e12 == pytest.approx(abf.sweepC)
    assert abf.data[1, -1600:] == pytest.approx(abf.sweepC, abs=0.02)


def train(kind, k, period, width, whole):
    """From 0 to 1. Only `whole` samples of the epoch hold pulses."""
    phase = k % period
    shape = {
        PULSES: phase < width,
        BIPHASIC: np.where(phase < width // 2, 1, np.where(phase < width, -1, 0)),
        TRIANGLES: np.interp(phase, [0, width, period], [0, 1, 0]),
        COSINES: (1 - np.cos(2 * np.pi * phase / period)) / 2,
    }[kind]
    return shape * (k < whole)


@pytest.mark.parametrize("kind", [PULSES, BIPHASIC, TRIANGLES, COSINES])
@pytest.mark.parametrize(("length", "width"), [(120, 10), (125, 11), (135, 11), (20, 1)])
def test_a_train_stands_on_the_epoch_before_it(kind, length, width, convert):
    epochs = [Epoch(STEP, -50, 30), Epoch(kind, -20, length, period=40, width=width)]
    file, _ = convert(Recording([Output(holding=-70, epochs=epochs)]))
    # A last pulse is given if it fits, and a last cycle of a wave never is.
    fits = kind in (PULSES, BIPHASIC) and length % 40 >= width
    shape = train(kind, np.arange(length), 40, width, length if fits else length // 40 * 40)
    assert played(file)[0] == pytest.approx(sweep([-50] * 30, -50 + 30 * shape, holding=-70))


def test_ramps_keep_their_levels_and_leave_no_gap(convert, tmp_path):
    epochs = [Epoch(STEP, -50, 30), Epoch(RAMP, 10, 20), Epoch(RESISTANCE, 10, 40)]
    file, _ = convert(Recording([Output(holding=-70, epochs=epochs)]))
    ramp = -50 + 60 * (np.arange(20) + 0.5) / 20
    assert played(file)[0] == pytest.approx(
        sweep([-50] * 30, ramp, [-70] * 20, [10] * 20, holding=-70)
    )
    # At ten times the rate, it still only rises from the step to the end of the ramp.
    fine = rendered(tmp_path / "cell.abf", tmp_path, "--sweep", 1, "--rate", "100kHz").ravel()
    assert (np.diff(fine[:595]) > -1e-12).all()
    assert fine.max() == pytest.approx(0.01, abs=0.06 / 199)


def test_an_epoch_whose_duration_shrinks_to_nothing(convert):
    epochs = [Epoch(STEP, 10, 40, length_increment=-30), Epoch(STEP, -5, 50, level_increment=5)]
    file, _ = convert(Recording([Output(epochs=epochs)]))
    expected = [sweep([10] * n, [level] * 50) for n, level in [(40, -5), (10, 0), (0, 5)]]
    assert played(file) == pytest.approx(np.array(expected))
    assert "step B" in file["stimulus/presentation/sweep_002/stimulus_components"]


@pytest.mark.parametrize(
    ("user_list", "levels", "lengths"),
    [
        ((22, False, "1.5, -2"), [1.5, -2, -2], [50] * 3),
        ((62, True, "1.5 +2,"), [1.5, 2, 1.5], [50] * 3),
        ((32, False, "5,6,7,8"), [20] * 3, [5, 6, 7]),
        ((112, False, "5,6,7,8"), [20] * 3, [5, 6, 7]),
    ],
)
def test_user_lists_in_both_numberings(user_list, levels, lengths, convert):
    file, _ = convert(Recording([Output(epochs=TWO_STEPS, user_list=user_list)]))
    expected = [sweep([10] * 100, [level] * n) for level, n in zip(levels, lengths, strict=True)]
    assert played(file) == pytest.approx(np.array(expected))


def test_alternating_outputs(convert):
    outputs = [Output(f"Cmd {k}", holding=-k, epochs=TWO_STEPS) for k in range(2)]
    patterns = [(0b01, 0, 0, 0), (0, 0, 0b10, 0)]
    file, _ = convert(Recording(outputs, patterns=patterns, fields={182: ("h", 1), 184: ("h", 1)}))
    for k in range(2):
        on, off = sweep([10] * 100, [20] * 50, holding=-k), sweep(holding=-k)
        assert played(file, f"Cmd {k}") == pytest.approx(
            np.array([off, on, off] if k else [on, off, on])
        )
    first, second = sweep([1] * 100), sweep([0] * 100, [1] * 50)
    assert (played(file, "digital 0", 1) == [first, sweep(), first]).all()
    assert (played(file, "digital 1", 1) == [sweep(), second, sweep()]).all()


@pytest.mark.parametrize("active_high", [True, False])
def test_digital_trains_are_cut_at_the_end_of_their_epoch(active_high, convert):
    output = Output(
        epochs=[Epoch(STEP, 0, 85, period=40, width=10)], user_list=(11, False, "*0, 01")
    )
    file, _ = convert(
        Recording([output], patterns=[(0, 0, 0, 0)], fields={150: ("h", active_high)})
    )
    pulses = (np.arange(85) % 40 < 10) == active_high
    assert (played(file, "digital 1", 1) == [sweep(pulses), sweep(), sweep()]).all()
    assert (played(file, "digital 0", 1) == [sweep(), sweep([1] * 85), sweep([1] * 85)]).all()


def test_the_level_after_a_conditioning_train_starts_the_sweep(convert):
    fields = {60: ("h", 1), 82: ("f", 100), 86: ("f", -90)}
    file, messages = convert(Recording([Output(holding=-70, epochs=TWO_STEPS, fields=fields)]))
    assert played(file)[0] == pytest.approx([-90] * 10 + [10] * 100 + [20] * 50 + [-70] * 480)
    assert "conditioning train" in messages


@pytest.mark.parametrize(
    ("output", "message", "n_commands"),
    [
        (Output(epochs=TWO_STEPS, fields={92: ("h", 1)}), "leak subtraction (P/N)", 3),
        (Output(epochs=TWO_STEPS, fields={90: ("h", 1)}), "membrane test", 3),
        (Output(epochs=[Epoch(STEP, 1, 1000)]), "past the end of a sweep", 3),
        (Output(unit="", epochs=TWO_STEPS), "has no clear unit", 3),
        (Output(epochs=[Epoch(9, 1, 10)]), "epoch of type 9", 0),
        (Output(epochs=[Epoch(PULSES, 1, 10)]), "a period of 0 samples", 0),
        (Output(epochs=TWO_STEPS, user_list=(22, False, "1, x")), '"x", which is not a number', 0),
        (
            Output(fields={42: ("h", 2), 118: ("", "C:\\a\\w.atf")}),
            '"w.atf", which was not found',
            0,
        ),
    ],
)
def test_what_is_not_described_is_named(output, message, n_commands, convert):
    file, messages = convert(Recording([output]))
    assert message in messages
    assert (len(file["stimulus/presentation"]), len(file["acquisition"])) == (n_commands, 3)


@pytest.mark.parametrize("form", ["atf", "abf"])
def test_a_stimulus_file_of_several_sweeps_and_signals(form, convert, tmp_path):
    values = np.random.default_rng(1).integers(-1000, 1000, (2, 600, 2))
    if form == "atf":
        # Clampex takes the numbers as they stand, whatever their unit and their times.
        head = 'ATF\t1.0\n1\t5\n"Signals="\t"a"\t"b"\t"a"\t"b"\n"Time (ms)"' + '\t"Trace (nA)"' * 4
        table = np.column_stack([np.arange(600), *values])
        np.savetxt(tmp_path / "wave.atf", table, "%d", "\t", header=head, comments="")
    else:
        inputs = [Input(name, "nA", 10 / 32768) for name in "ab"]
        wave = Recording(inputs=inputs, lengths=[600, 600])
        write_abf(tmp_path / "wave.abf", wave, [values.astype("<i2").tobytes()])
    fields = {
        42: ("h", 2),
        46: ("f", 0.5),
        50: ("f", -3),
        58: ("h", 1),
        118: ("", f"L:\\wave.{form}"),
    }
    file, _ = convert(Recording([Output(holding=-70, fields=fields)]))
    expected = [sweep(0.5 * values[k, 10:, 1] - 3, holding=-70) for k in (0, 1, 0)]
    assert played(file) == pytest.approx(np.array(expected), abs=0.25)


def test_the_short_header_of_old_files(convert, tmp_path):
    import pyabf

    output = Output(holding=-60, epochs=[Epoch(STEP, -80, 100, 10, 5)])
    recording = Recording([output], lengths=[640] * 8, date=970314, tags=[(1500, "10 µM TTX")])
    file, _ = convert(recording, write=write_short_abf1)
    expected = [sweep([-80 + 10 * k] * (100 + 5 * k), holding=-60) for k in range(8)]
    assert played(file) == pytest.approx(np.array(expected))
    assert file["session_start_time"][()].startswith(b"1997-03-14T14:00:00")
    abf = pyabf.ABF(tmp_path / "cell.abf")
    assert si_samples(file["acquisition/sweep_001_IN 0"]) * 1e12 == pytest.approx(abf.sweepY)
    assert file["events/tags/timestamp"][()] == pytest.approx(abf.tagTimesSec)
    assert file["events/tags/annotation"].asstr()[0] == "10 µM TTX"
    # The telegraph of input 0 reports a gain of 5.
    recording.fields = {262: ("h", 1), 268: ("f", 5)}
    file, _ = convert(recording, write=write_short_abf1)
    assert si_samples(file["acquisition/sweep_001_IN 0"]) * 5e12 == pytest.approx(abf.sweepY)


def test_a_long_recording_with_tags_and_a_comment(convert, tmp_path):
    import pyabf

    recording = Recording(
        inputs=[Input(), Input("bath/T", "°C")],
        lengths=[150_001],
        mode=GAP_FREE,
        tags=[(150_000, "drug on"), (900_000, "=wash")],
        fields={132: ("", "slice 2")},
    )
    file, _ = convert(recording, "--metadata", EXAMPLES / "pclamp/session.yaml")
    abf = pyabf.ABF(tmp_path / "cell.abf")
    current, bath = file["acquisition"].values()
    np.testing.assert_allclose(si_samples(current) * 1e12, abf.data[0], rtol=1e-6)
    np.testing.assert_allclose(si_samples(bath), abf.data[1], rtol=1e-6)
    assert current.attrs["comments"] == abf.abfFileComment == "slice 2"
    # The session starts at 13:45, and the recording at 14:00.
    assert current["starting_time"][()] == 900
    assert file["events/tags/timestamp"][()] - 900 == pytest.approx(abf.tagTimesSec)
    assert list(file["events/tags/annotation"].asstr()) == abf.tagComments
    assert pynwb_errors(file.filename) == []
    nwbstim("validate", "--strict", file.filename)


def pairs_in(file):
    table = file["general/intracellular_ephys/intracellular_recordings"]
    rows = zip(table["stimuli/stimulus"], table["responses/response"], strict=True)
    return {
        tuple(file[ref].name.split("_", 2)[-1] if count > 0 else None for _, count, ref in row)
        for row in rows
    }


def test_pairing_by_unit_by_telegraph_and_by_option(convert):
    outputs = [Output("A", "pA", epochs=TWO_STEPS), Output("B", "mV", epochs=TWO_STEPS)]
    inputs = [Input("monitor", "pA", telegraph_mode=1), Input("I", "pA", telegraph_mode=0)]
    inputs += [Input("trigger", "V"), Input("V", "mV")]
    file, messages = convert(Recording(outputs, inputs))
    assert pairs_in(file) == {("A", "V"), ("B", "I")}
    assert "--pair" not in messages

    alike = Recording([Output(n, epochs=TWO_STEPS) for n in "AB"], [Input("x"), Input("y")])
    file, messages = convert(alike)
    assert pairs_in(file) == {("A", "x"), ("B", "y")}
    assert "--pair" in messages
    assert pairs_in(convert(alike, "--pair", "A=y")[0]) == {("A", "y"), ("B", "x")}
    file, _ = convert(alike, "--pair", "1=none", "--pair", "none=y")
    assert pairs_in(file) == {("A", "x"), (None, "y")}
    assert file["stimulus/presentation/sweep_001_B"].attrs["neurodata_type"] == "ComposedTimeSeries"


def test_a_telegraph_that_contradicts_the_units(convert):
    inputs = [Input(telegraph_mode=1)]
    file, messages = convert(Recording([Output(epochs=TWO_STEPS)], inputs, lengths=[640]))
    assert pairs_in(file) == {("001", "IN 0")}
    assert "reported the other clamp mode" in messages
    file, messages = convert(Recording(inputs=inputs, mode=GAP_FREE))
    assert pairs_in(file) == {(None, "IN 0")}
    assert "current clamp records volts" in messages


@pytest.mark.parametrize("factor", [1, 10])
def test_events_of_unequal_length(factor, convert):
    recording = Recording(lengths=[30, 7], mode=VARIABLE_LENGTH)
    listed = Recording(lengths=[30 * factor, 7 * factor]).sweep_list()
    recording.sweep_list = lambda: listed
    first, second = convert(recording)[0]["acquisition"].values()
    assert list(first["data"]) + list(second["data"]) == list(range(-10_000, -10_000 + 37))
    assert (len(second["data"]), second["starting_time"][()]) == (7, 2)


def test_a_file_with_more_or_fewer_sweeps_than_its_protocol(convert):
    def edited(path, recording):
        content = bytearray(write_abf(path, recording).read_bytes())
        content[68] = 1  # the number of the text that names the program which saved it
        path.write_bytes(content)
        return path

    outputs = [Output(epochs=[Epoch(STEP, 10, 100, level_increment=10)])]
    file, messages = convert(Recording(outputs, fields={30: ("i", 2)}))
    assert played(file).max(axis=1) == pytest.approx([10, 20, 10])
    assert "taken for repeats" in messages
    assert (
        "3 of the protocol's 9"
        in convert(Recording(outputs, fields={30: ("i", 9)}), write=edited)[1]
    )


@pytest.mark.parametrize(
    ("ramp", "status", "message"),
    [
        (np.full(100, 50), 1, "it has flat steps in place of the ramps, as Neo does"),
        (np.linspace(0, 50, 100), 0, "as pyABF draws them"),
        (np.linspace(50, 0, 100), 1, "made from another recording"),
    ],
)
def test_annotating_what_a_converter_drew(ramp, status, message, tmp_path):
    abf = write_abf(
        tmp_path / "cell.abf",
        Recording([Output(unit="pA", epochs=[Epoch(RAMP, 50, 100)])], [Input(unit="mV")]),
    )
    stored = {"data": sweep(ramp) * 1e-12, "rate": 1e4}
    converted = write_sweeps(tmp_path / "cell.nwb", {f"stimulus {k}": stored for k in range(3)})
    output = tmp_path / "out.nwb"
    assert (
        message
        in nwbstim("annotate", converted, "--protocol", abf, "-o", output, status=status).stderr
    )
    assert output.exists() == (status == 0)
    if status == 0:
        assert {one["fit"]["verdict"] for one in nwbstim_json("show", output)["series"]} == {
            "exact"
        }


def test_table_and_plot(tmp_path):
    example = EXAMPLES / "pclamp/steps.abf"
    rows = nwbstim_json("table", example, "--where", 'role == "main"')
    assert [row["amplitude"] * 1e12 for row in rows] == pytest.approx(np.arange(-100, 101, 50))
    nwbstim("plot", example, "-o", tmp_path / "steps.svg")
    assert "step D" in (tmp_path / "steps.svg").read_text()
