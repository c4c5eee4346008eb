"""Protocols as pCLAMP and PatchMaster state them: levels, ranges, repeats and channels."""

import numpy as np
import pytest
from support.files import rendered
from support.tool import EXAMPLES, nwbstim, nwbstim_json

PAIRED = EXAMPLES / "paired_with_led.yaml"
HEAD = "clamp: voltage\nrate: 1 kHz\nduration: 10 ms\n"
STEP = "components:\n  - type: square_pulse\n    start_time: 2 ms\n    duration: 3 ms\n"


def written(folder, text):
    (folder / "p.yaml").write_text(HEAD + text)
    return folder / "p.yaml"


def millivolts(folder, text):
    return np.atleast_2d(rendered(written(folder, text), folder)) * 1e3


def test_levels_are_absolute(tmp_path):
    protocol = """holding: {values: [-70 mV, -50 mV]}
sweeps: 2
components:
  - type: sequence
    start_time: 1 ms
    components:
      - {type: square_pulse, duration: 1 ms, level: -100 mV}
      - {type: ramp, duration: 4 ms, initial_level: -100 mV, final_level: 60 mV}
      - {type: pulse_train, n_pulses: 2, pulse_duration: 1 ms, frequency: 500 Hz, level: 0 mV}
"""
    expected = [[h, -100, -100, -60, -20, 20, 0, h, 0, h] for h in (-70, -50)]
    np.testing.assert_allclose(millivolts(tmp_path, protocol), expected, atol=1e-9)


def test_a_level_is_stored_as_the_amplitude_that_it_stands_for(tmp_path):
    offset = "  - {type: offset, name: holding, role: holding, amplitude: -70 mV}\n"
    shown = []
    for text in (
        "holding: -70 mV\n" + STEP + "    level: -60 mV\n",
        STEP + "    level: -60 mV\n" + offset,
        STEP + "    amplitude: 10 mV\n" + offset,
    ):
        nwbstim("create", written(tmp_path, text), "-o", tmp_path / "a.nwb", "--force")
        shown.append(nwbstim_json("show", tmp_path / "a.nwb"))
    assert shown[0] == shown[1] == shown[2]
    assert "amplitude 10 mV (level -60 mV)" in nwbstim("show", tmp_path / "a.nwb").stdout


@pytest.mark.parametrize(
    ("family", "levels"),
    [
        ("{first: -30 mV, last: 30 mV, step: 20 mV}", [-30, -10, 10, 30]),
        ("{first: 0.3 mV, last: 0 mV, step: -0.1 mV}", [0.3, 0.2, 0.1, 0]),
        ("{first: 5 mV, last: 40 mV, factor: 2}", [5, 10, 20, 40]),
        ("{first: 1 mV, last: 2 mV, step: 1 mV}\nrepeats: 3", [1, 2, 1, 2, 1, 2]),
    ],
)
def test_a_range_sets_the_sweeps(family, levels, tmp_path):
    np.testing.assert_allclose(millivolts(tmp_path, f"{STEP}    level: {family}\n")[:, 3], levels)


def test_the_seed_alone_decides_the_order(tmp_path):
    def order(seed):
        family = f"{{first: 1 mV, last: 4 mV, step: 1 mV}}\nrepeats: 2\nshuffle: {seed}\n"
        return list(millivolts(tmp_path, f"{STEP}    level: {family}")[:, 3].round())

    assert sorted(order(1)) == sorted([1, 2, 3, 4] * 2)
    assert order(1) == order(1) != order(2)
    # With key 0, Philox begins 6627e8d5, e169c58d: the published answer of Random123.
    assert order(0)[:2] == [1 + (0x6627E8D5 * 8 >> 32) % 4, 1 + (1 + (0xE169C58D * 7 >> 32)) % 4]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (STEP + "    amplitude: 1 mV\n    level: 1 mV\n", 9, "either level or amplitude"),
        (STEP + "    level: 5 pA\n", 8, "level is 5 pA, but voltage clamp needs volts"),
        ("holding: -70\ncomponents: []\n", 4, "holding is -70, which without a unit"),
        (STEP + "    level: {first: 0 mV, last: 25 mV, step: 10 mV}\n", 8, "20 mV and 30 mV"),
        (STEP + "    level: {first: 0 mV, last: 20 mV, step: -10 mV}\n", 8, "never lead to"),
        (STEP + "    level: {first: 0 mV, last: 2 pA, step: 1 mV}\n", 8, "last is 2 pA"),
        (STEP + "    level: {first: 0 mV, last: 2 mV, step: 1 mV}\nsweeps: 5\n", 8, "takes 3"),
        (STEP + "    level: 1 mV\nshuffle: yes\n", 9, "must be a seed"),
        (STEP + "    level: 1 mV\nrepeats: 1.5\n", 9, "whole number"),
        ("channels: [{name: a, holding: 0}]\n", 1, 'cannot stand beside "channels"'),
        (
            "components:\n- type: sum\n  gain: 2\n  components:\n"
            "  - {type: square_pulse, duration: 1 ms, level: 1 mV}\n",
            8,
            "level is absolute",
        ),
    ],
)
def test_a_slip_is_named_with_its_line(text, line, cause, tmp_path):
    message = nwbstim("create", written(tmp_path, text), "-o", tmp_path / "a.nwb", status=2).stderr
    assert f"p.yaml:{line}:" in message and cause in message


@pytest.fixture(scope="module")
def paired(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paired")
    nwbstim("create", PAIRED, "-o", folder / "created.nwb")
    nwbstim("strip", folder / "created.nwb", "-o", folder / "plain.nwb")
    return folder


def test_pynwb_reads_the_channels_as_simultaneous(paired):
    import pynwb

    assert pynwb.validate(path=str(paired / "created.nwb")) == []
    with pynwb.NWBHDF5IO(paired / "plain.nwb") as io:
        nwbfile = io.read()
        pre, post, light = (nwbfile.stimulus[f"sweep_006_{n}"] for n in ("pre", "post", "LED"))
        assert len(nwbfile.stimulus) == 3 * 8
        assert pre.starting_time == post.starting_time == light.starting_time == pytest.approx(3)
        assert pre.sweep_number == post.sweep_number == 6
        assert (pre.electrode.cell_id, post.electrode.name) == ("cell 1", "pipette 2")
        assert post.data[[0, 500, 5000]] == pytest.approx([-0.07, -0.075, -0.07])
        assert (light.site.excitation_lambda, light.data[8050]) == (470, 2e-3)
        listed = nwbfile.intracellular_recordings.category_tables["electrodes"]["electrode"]
        assert [one.name for one in listed[:2]] == ["pipette 1", "pipette 2"]


def test_one_protocol_annotates_all_channels(paired, tmp_path):
    created = nwbstim_json("show", paired / "created.nwb")
    printed = tmp_path / "printed.yaml"
    printed.write_text(nwbstim("show", paired / "created.nwb", "--yaml").stdout)
    assert printed.read_text().count("channels:") == 1 and "repeats: 2" in printed.read_text()
    for protocol in (PAIRED, printed):
        out = tmp_path / "out.nwb"
        nwbstim("annotate", paired / "plain.nwb", "--protocol", protocol, "-o", out, "--force")
        assert nwbstim_json("show", out) == created


def test_the_samples_pair_channels_that_have_other_names(paired, tmp_path):
    renamed = PAIRED.read_text().replace("pipette", "headstage").replace("name: p", "name: the p")
    (tmp_path / "p.yaml").write_text(renamed.replace("name: LED", "name: light"))
    out = tmp_path / "out.nwb"
    done = nwbstim("annotate", paired / "plain.nwb", "--protocol", tmp_path / "p.yaml", "-o", out)
    assert 'the channel "the post" was paired with the electrode "pipette 2"' in done.stderr
    assert [s["fit"]["verdict"] for s in nwbstim_json("show", out)["series"]] == ["exact"] * 24


def test_interleaved_electrodes_are_inferred_and_printed_apart(paired, tmp_path):
    blocks = nwbstim("infer", paired / "plain.nwb").stdout.split("\n\n")
    assert len(blocks) == 2 and all("(8 sweeps)" in block for block in blocks)
    assert 'electrode "pipette 2"' in blocks[0] and 'varies: amplitude of "step 2"' in blocks[0]
    (tmp_path / "p.yaml").write_text(nwbstim("infer", paired / "plain.nwb", "--yaml").stdout)
    out = tmp_path / "out.nwb"
    nwbstim("annotate", paired / "plain.nwb", "--protocol", tmp_path / "p.yaml", "-o", out)


@pytest.mark.parametrize("source", ["file", "protocol"])
def test_an_electrode_or_a_protocol_name_selects(source, paired, tmp_path):
    path = PAIRED if source == "protocol" else paired / "created.nwb"
    steps = rendered(path, tmp_path, "--electrode", "* 2", "--protocol-name", "paired*")
    assert steps[:, 5000] == pytest.approx([-0.09, -0.07, -0.05, -0.03] * 2)
    done = nwbstim("render", path, "--protocol-name", "ramp", "-o", tmp_path / "none.csv", status=1)
    assert ("no series is selected" if source == "protocol" else '"ramp"') in done.stderr


def test_the_light_goes_with_the_sweep_that_it_starts_with(paired):
    def names(*selection):
        shown = nwbstim_json("show", paired / "created.nwb", *selection)
        return {series["name"] for series in shown["series"]}

    assert names("--sweep", "2") == {"sweep_002_pre", "sweep_002_post", "sweep_002_LED"}
    assert names("--protocol-name", "paired*") == names()
    assert names("--sweep", "2", "--electrode", "pipette 1") == {"sweep_002_pre"}


def test_a_selection_that_matches_nothing_lists_what_there_is(paired):
    message = nwbstim("show", paired / "created.nwb", "--electrode", "3", status=1).stderr
    assert 'electrode "3"' in message and '"pipette 1", "pipette 2"' in message


def test_each_channel_is_rendered_and_drawn(tmp_path):
    nwbstim("render", PAIRED, "--sweep", "2", "-o", tmp_path / "a.csv")
    header = (tmp_path / "a.csv").read_text().splitlines()[0]
    assert header == "time (s),sweep_002_pre (A),sweep_002_post (V),sweep_002_LED (W)"
    nwbstim("plot", PAIRED, "-o", tmp_path / "a.svg")
    for channel in ("pre", "post", "LED"):
        assert f"paired recording: {channel}" in (tmp_path / "a.svg").read_text()


PLAIN = """name: "a:\u00a0b"
description: |
  Note:\u00a0kept
session: {start_time: "2026-01-01T09:00:00+00:00"}
clamp: voltage
rate: 1 kHz
duration: 10 ms
components:
  - type: square_pulse
    duration: 3 ms
    amplitude: {first: 1 mV, last: 2 mV, step: 1 mV}
"""


@pytest.mark.parametrize(
    "typed",
    [
        PLAIN.replace("+00:00", "+0000"),
        PLAIN.replace("+00:00", " +00"),
        f"```yaml\n{PLAIN}```\n",
        f"\n~~~\n{PLAIN}~~~",
        PLAIN.replace(": ", ":\u00a0"),
        PLAIN.replace("clamp:", "clamp\u00a0:").replace("first:", "first\u202f:"),
        PLAIN.replace(" ", "\u00a0"),
    ],
)
def test_ordinary_spellings_give_the_same_file(typed, tmp_path):
    import h5py

    (tmp_path / "p.yaml").write_text(typed)
    nwbstim("create", tmp_path / "p.yaml", "-o", tmp_path / "a.nwb")
    with h5py.File(tmp_path / "a.nwb") as file:
        series = file["stimulus/presentation/sweep_002"]
        assert file["session_start_time"][()] == b"2026-01-01T09:00:00+00:00"
        assert series.attrs["stimulus_description"] == "a:\u00a0b"
        assert series.attrs["description"] == "Note:\u00a0kept\n"
        assert list(series["data"][2:4]) == [2e-3, 0]


@pytest.mark.parametrize("zone", ["+01:99", "+24:00", "+1", ""])
def test_a_zone_that_cannot_be_is_refused(zone, tmp_path):
    (tmp_path / "p.yaml").write_text(PLAIN.replace("+00:00", zone))
    done = nwbstim("create", tmp_path / "p.yaml", "-o", tmp_path / "a.nwb", status=2)
    assert "start_time" in done.stderr
