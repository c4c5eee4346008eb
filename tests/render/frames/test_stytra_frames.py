"""Frames of imported logs, against the formulas that Stytra draws by."""

import json

import numpy as np
import nwbstim
import pytest
from support.screens import grey, places, screen, shift_between
from support.tool import DATA, needs_data
from support.tool import nwbstim as tool

pytestmark = pytest.mark.filterwarnings("error::nwbstim.StimulusWarning")

# A window of 200 pixels of 0.25 mm.
RIG = {"calibration_params": {"mm_px": 0.25}, "display_params": {"size": [200, 200]}}
SIZE = (200, 200)
MM = places(200, 50)


def imported(log, folder):
    if isinstance(log, dict):
        entry = {"t_start": 0, "t_stop": 5, "clip_mask": 0, **log}
        log = folder / "log.json"
        log.write_text(json.dumps({"stimulus": {"log": [entry], **RIG}}))
    tool("import", "stytra", log, "-o", folder / "log.nwb", "--force")
    return nwbstim.read(folder / "log.nwb").visual[0]


def wedges(arms, theta):
    """Where HighResWindmillStimulus paints, and where that is clear of an edge."""
    angle = np.arctan2(MM[:, None] - 25, MM - 25) - theta
    cycles = (angle - np.pi / 2 - np.pi / (2 * arms)) * arms / (2 * np.pi) % 1
    return cycles < 0.5, np.abs(np.sin(2 * np.pi * cycles)) > 1e-3


def test_a_grating_moves_along_its_own_axis(tmp_path):
    entry = {"name": "gratings", "grating_period": 10, "wave_shape": "sine", "theta": 2}
    entry["df_param"] = {"t": [0, 5], "vel_x": [3, 3]}
    u = MM * np.cos(2) + MM[:, None] * np.sin(2) - 3 * 1.5
    frame = imported(entry, tmp_path).frame(1.5, size=SIZE)
    assert np.abs(grey(frame) - (1 + np.sin(2 * np.pi * u / 10)) / 2).max() < 1 / 255


def test_rings_have_the_spacing_and_the_speed_that_stytra_gives_them(tmp_path):
    protocol = imported({"name": "radial_sine_centering", "period": 8, "velocity": 5}, tmp_path)
    radius = np.hypot(MM - 25, MM[:, None] - 25)
    expected = (1 + np.sin(radius * np.sqrt(2 * np.pi / 8) + 5 * 0.4)) / 2
    assert np.abs(grey(protocol.frame(0.4, size=SIZE)) - expected).max() < 1 / 255


@pytest.mark.parametrize("arms", [5, 8])
def test_the_windmill_of_wedges(arms, tmp_path):
    entry = {"name": "windmill", "n_arms": arms, "color": [255, 0, 0], "theta": 0.2}
    frame = imported(entry, tmp_path).frame(1, size=SIZE)
    painted, clear = wedges(arms, 0.2)
    assert (frame == painted[..., None] * [255, 0, 0])[clear].all()


@pytest.mark.parametrize(
    ("keys", "shift"),
    [
        ({"theta": 0}, (0, -12)),
        ({"theta": 9, "df_param": {"t": [0, 5], "theta": [np.pi / 2] * 2}}, (12, 0)),
        ({"theta": 0, "theta_relative": 0}, (12, 0)),
        ({"theta": np.pi / 4, "theta_relative": np.pi / 4}, (0, 12)),
    ],
)
def test_each_kinematogram_has_its_own_zero_direction(keys, shift, tmp_path):
    entry = {"name": "random_dots", "dot_density": 0.03, "dot_radius": 1, "velocity": 3}
    protocol = imported({**entry, "coherence": 1, **keys}, tmp_path)
    assert shift_between(*protocol.frames(1, until=2, size=SIZE))[0] == shift


@pytest.mark.parametrize(
    ("mask", "inside"),
    [
        (0.3, lambda x, y: np.hypot(x - 25, y - 25) < 15),
        ([0.1, 0.2, 0.5, 0.3], lambda x, y: (abs(x - 17.5) < 12.5) & (abs(y - 17.5) < 7.5)),
        ([[0, 0], [1, 0], [0, 0.5]], lambda x, y: x + 2 * y < 50),
    ],
)
def test_a_mask_clips_the_stimulus(mask, inside, tmp_path):
    protocol = imported({"name": "flash", "color": [255, 0, 0], "clip_mask": mask}, tmp_path)
    assert (grey(protocol.frame(0, size=SIZE)) == inside(MM, MM[:, None])).all()


@pytest.mark.parametrize(
    ("stimulus", "entry"),
    [
        ({"type": "radial_sine", "period": "8 mm"}, {"period": 8}),
        ({"type": "random_dots", "density": 1, "radius": 0, "velocity": 0}, {"theta": 0}),
        ({"type": "windmill", "n_arms": 8}, {"color": [255, 255, 255]}),
    ],
)
def test_an_import_that_was_not_converted_gets_a_warning(stimulus, entry):
    with pytest.warns(nwbstim.StimulusWarning, match="import the log again"):
        screen({**stimulus, "source_parameters": json.dumps(entry)}).frame(0)


def test_a_mask_of_another_form_is_refused(tmp_path):
    with pytest.raises(nwbstim.CheckError, match="clip_mask"):
        imported({"name": "flash", "clip_mask": [1, 2]}, tmp_path).frame(0)


@needs_data
def test_the_real_windmill(tmp_path):
    protocol = imported(DATA / "stytra/pause_then_windmill_metadata.json", tmp_path)
    assert not protocol.frame(4).any()
    painted, clear = wedges(8, theta=0.5)
    assert (grey(protocol.frame(10.013865 + 2, size=SIZE)) == painted)[clear].all()
    said = tool("render", tmp_path / "log.nwb", "--at", 12, "-o", tmp_path / "a.png").stderr
    assert f"{180 * 0.21642857:.4g} mm" in said


@needs_data
def test_the_real_closed_loop_gets_a_message_and_no_picture(tmp_path):
    imported(DATA / "stytra/closed_loop_grating_metadata.json", tmp_path)
    for arguments in (["--at", 1, "-o", tmp_path / "a.png"], ["-o", tmp_path / "a.gif"]):
        said = tool("render", tmp_path / "log.nwb", *arguments, status=1).stderr
        assert '"closed loop 1D"' in said and "no formula" in said
    assert [path.name for path in tmp_path.iterdir()] == ["log.nwb"]
