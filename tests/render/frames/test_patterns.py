"""Periods, angles and speeds, measured from the pixels. By default, 400 pixels are 100 mm."""

import numpy as np
import nwbstim
import pytest
from PIL import Image
from scipy import ndimage
from support.screens import grey, places, ramp, screen, shift_between

MM = places(400, 100)
DOTS = {"type": "random_dots", "density": "0.04 /mm²", "radius": "0.75 mm", "velocity": "10 mm/s"}


def wave_vector(frame):
    """Cycles per millimetre to the right and downward, from the peak of the spectrum."""
    window = np.outer(*[np.hanning(400)] * 2)
    power = np.abs(np.fft.rfft2((grey(frame) - 0.5) * window)) ** 2
    down, right = np.unravel_index(power.argmax(), power.shape)
    rows, columns = down + np.arange(-2, 3), right + np.arange(-2, 3)
    near = power[np.ix_(rows % 400, columns)]
    cycles = near.sum(0) @ columns / near.sum(), near.sum(1) @ rows / near.sum()
    return np.array([cycles[0], (cycles[1] + 200) % 400 - 200]) / 100


def around_centre(frame):
    """The brightness on a circle, clockwise from the top, in steps of half a degree."""
    angles = np.radians(np.arange(720) / 2)
    at = [199.5 - 180 * np.cos(angles), 199.5 + 180 * np.sin(angles)]
    return ndimage.map_coordinates(grey(frame), at, order=1)


@pytest.mark.parametrize("shape", ["sine", "square"])
@pytest.mark.parametrize(("period", "angle", "theta"), [(10, 0, 0), (7.3, 20, 15), (4, -70, 10)])
def test_the_period_angle_and_speed_of_a_grating(shape, period, angle, theta):
    keys = {"period": f"{period} mm", "angle": f"{angle} deg", "theta": f"{theta} deg"}
    protocol = screen({"type": "grating", "wave_shape": shape, "x": ramp("6 mm/s"), **keys})
    first, second = protocol.frames(4, start=1, until=1.5)
    right, down = wave_vector(first)
    assert 1 / np.hypot(right, down) == pytest.approx(period, rel=0.002)
    assert np.degrees(np.arctan2(down, right)) == pytest.approx(angle + theta, abs=0.1)
    probe = np.exp(2j * np.pi * (right * MM + down * MM[:, None]))
    a, b = (np.sum((grey(frame) - 0.5) * probe) for frame in (first, second))
    assert np.angle(b / a) / (2 * np.pi) * period * 4 == pytest.approx(6, rel=0.01)


def test_a_grating_starts_in_the_top_left_corner_with_its_first_colour():
    colours = {"color_1": [1, 0.2, 0], "color_2": [0, 0.6, 1]}
    grating = {"type": "grating", "period": "10 mm", "angle": "90 deg", "x": "2 mm", **colours}
    square = screen(grating).frame(0, size=(3, 40), field="1.5 mm")
    is_first = (places(40, 20) - 2) % 10 < 5
    assert (square == np.where(is_first[:, None, None], [255, 51, 0], [0, 153, 255])).all()
    sine = screen({**grating, "wave_shape": "sine", "angle": 2}).frame(
        0, size=(37, 20), field=0.037
    )
    u = places(37, 37) * np.cos(2) + places(20, 20)[:, None] * np.sin(2) - 2
    weight = (1 + np.sin(2 * np.pi * u / 10))[..., None] / 2
    expected = 255 * (weight * colours["color_1"] + (1 - weight) * colours["color_2"])
    assert np.abs(sine - expected).max() <= 1


@pytest.mark.parametrize("shape", ["sine", "square"])
@pytest.mark.parametrize("arms", [3, 8])
def test_a_windmill_starts_bright_at_the_top_and_turns_clockwise(shape, arms):
    protocol = screen({"type": "windmill", "n_arms": arms, "wave_shape": shape, "theta": ramp(0.1)})
    for time in (0, 3):
        spectrum = np.fft.rfft(around_centre(protocol.frame(time)) - 0.5)
        assert np.abs(spectrum).argmax() == arms
        assert -np.angle(spectrum[arms]) / arms == pytest.approx(0.1 * time, abs=0.003)


def test_the_shift_of_a_windmill_turns_with_it():
    keys = {"n_arms": 5, "wave_shape": "sine", "x": "20 mm", "y": "10 mm", "theta": "90 deg"}
    # A quarter turn takes the shift to 10 mm left and 20 mm down, and the top arm to the right.
    angle = np.arctan2(MM[:, None] - 70, MM - 40)
    frame = screen({"type": "windmill", **keys}).frame(0)
    assert np.abs(grey(frame) - (1 + np.cos(5 * angle)) / 2).max() < 1 / 255


@pytest.mark.parametrize(
    ("velocity", "distance"),
    [("-3 mm/s", lambda t: -3 * t), (ramp("0.2 mm/s/s", 40), lambda t: 0.1 * t**2)],
)
def test_rings_move_outward_by_the_integral_of_their_velocity(velocity, distance):
    keys = {"period": "8 mm", "velocity": velocity, "x": "5 mm", "y": "-10 mm", "duration": 40}
    protocol = screen({"type": "radial_sine", **keys})
    radius = np.hypot(MM - 55, MM[:, None] - 40)
    for time in (0, 0.7, 35):
        expected = (1 + np.sin(2 * np.pi * (radius - distance(time)) / 8)) / 2
        assert np.abs(grey(protocol.frame(time)) - expected).max() < 1 / 255


def test_an_image_is_tiled_shifted_and_turned(tmp_path):
    tile = np.random.default_rng(1).integers(0, 256, (5, 8, 3), np.uint8)
    Image.fromarray(tile).save(tmp_path / "tile.png")

    def frame(**keys):
        protocol = screen({"type": "tiled_image", "image": "tile.png", **keys})
        return protocol.frame(1, size=(40, 40), field="40 mm", images=tmp_path)

    tiled = np.tile(tile, (8, 5, 1))
    moved = {"tile_width": "8 mm", "x": ramp("3 mm/s"), "y": "1 mm"}
    assert (frame(**moved) == np.roll(tiled, (1, 3), (0, 1))).all()
    assert (frame(**moved, theta="90 deg") == np.rot90(np.roll(tiled, (1, 3), (0, 1)), -1)).all()
    assert (frame(tile_width="16 mm") == tiled.repeat(2, 0).repeat(2, 1)[:40, :40]).all()
    with pytest.warns(nwbstim.StimulusWarning, match="no tile_width, so a tile is 800 µm wide"):
        frame()


def test_the_number_size_and_colours_of_dots():
    dots = {**DOTS, "color_1": [0, 1, 0], "color_2": [0.2, 0, 0], "lifetime": 0.1}
    frames = screen(dots).frames(2)
    assert {tuple(pixel) for pixel in frames[0].reshape(-1, 3)} == {(0, 255, 0), (51, 0, 0)}
    # Discs at random places leave this share of the plane uncovered.
    assert (frames[..., 1] == 0).mean() == pytest.approx(np.exp(-0.04 * np.pi * 0.75**2), abs=0.001)
    labels, _ = ndimage.label(frames[0, ..., 1])
    assert np.median(np.bincount(labels.ravel())[1:]) == pytest.approx(np.pi * 3**2, abs=1.5)


@pytest.mark.parametrize(
    ("coherence", "direction", "shift"), [(1, 0, (20, 0)), (0.5, 90, (0, 20)), (-0.7, 0, (-20, 0))]
)
def test_the_speed_direction_and_coherence_of_dots(coherence, direction, shift):
    protocol = screen({**DOTS, "coherence": coherence, "direction": f"{direction} deg"})
    moved, share = shift_between(protocol.frame(1.004), protocol.frame(1.504))
    assert moved == shift
    # A twentieth of the dots leaves the field.
    assert share == pytest.approx(0.95 * abs(coherence), abs=0.07)


def test_incoherent_dots_diffuse():
    # One dot at a time: after n steps of length s, its mean squared distance is n s².
    protocol = screen({**DOTS, "density": 100, "velocity": "30 mm/s"})
    moves = []
    for seed in range(150):
        frames = protocol.frames(2, until=1, size=(100, 100), seed=seed)
        if frames.any(axis=(1, 2, 3)).all():
            moves.append(np.diff([np.argwhere(grey(one)).mean(0) for one in frames], axis=0)[0])
    squares = np.sum(np.square(moves), axis=1)
    assert squares[squares < 50**2].mean() == pytest.approx(30 * 0.5**2, rel=0.25)


def test_dots_live_for_a_uniform_share_of_their_lifetime():
    protocol = screen({**DOTS, "velocity": 0, "lifetime": 2})
    # Of lives that are uniform up to L, a share (1 - t / L)² of those under way lasts t longer.
    for later in (0.5, 1, 2.1):
        a, b = (grey(protocol.frame(time)).ravel() for time in (6, 6 + later))
        assert np.corrcoef(a, b)[0, 1] == pytest.approx(max(0, 1 - later / 2) ** 2, abs=0.06)


def test_dots_depend_on_the_time_the_seed_and_the_trial_alone():
    dots = {**DOTS, "name": "first", "coherence": ramp(0.1), "lifetime": 0.7}
    dots["density"] = [{"type": "offset", "amplitude": 10_000}, ramp(5_000)]
    protocol = screen(dots, {**dots, "name": "second", "start_time": 10})
    movie = protocol.frames(7, until=3)
    assert all((movie[k] == protocol.frame(k / 7)).all() for k in (0, 1, 13, 20))
    for other in (protocol.frame(1, seed=1), protocol.frame(11)):
        assert abs(np.corrcoef(grey(other).ravel(), grey(movie[7]).ravel())[0, 1]) < 0.05


def field(level, **keys):
    return {"type": "full_field", "color": [level / 255] * 3, **keys}


@pytest.mark.filterwarnings("ignore::nwbstim.StimulusWarning")
def test_layers_groups_and_conditions():
    members = [field(30, duration=9, layer=-5), field(40, start_time=1, duration=1, condition="b")]
    protocol = screen(
        field(20, start_time=1, duration=1, layer=1),
        field(10, duration=6),
        {"type": "visual_group", "start_time": 2, "duration": 3, "layer": 2, "condition": "a"}
        | {"components": members},
        field(50, start_time=7, duration=1),
    )

    def seen(*conditions):
        return protocol.frames(1, size=(1, 1), conditions=conditions)[:, 0, 0, 0].tolist()

    assert seen() == seen("b") == [10, 20, 10, 10, 10, 10, 0, 50]
    assert seen("a") == [10, 20, 30, 30, 30, 10, 0, 50]
    assert seen("a", "b") == [10, 20, 30, 40, 30, 10, 0, 50]


def test_a_driven_colour_runs_on_the_clock_of_its_stimulus_and_is_cut_off():
    protocol = screen({"type": "full_field", "start_time": 2, "color": [ramp(0.2), ramp(-1), 1]})
    pixels = np.array(list(protocol.iter_frames(1, start=2, until=9, size=(2, 1))))[:, 0, 1]
    assert pixels.tolist() == [[min(51 * k, 255), 0, 255] for k in range(7)]


def test_what_cannot_be_drawn_matters_only_where_it_is_seen():
    other = {"type": "other_visual", "name": "loom", "source_class": "circle"}
    protocol = screen(other, field(9, duration=2, layer=1))
    assert (protocol.frames(until=2, size=(2, 2)) == 9).all()
    with pytest.raises(nwbstim.CheckError, match=r'"loom" \(from 0 s to 10 s\).*"circle"'):
        protocol.iter_frames()


@pytest.mark.parametrize(
    ("stimulus", "keys", "message"),
    [
        ({"type": "grating", "period": 0}, {}, "period is 0 m"),
        ({"type": "radial_sine", "period": ramp(-1)}, {}, "must be above 0"),
        ({"type": "windmill", "n_arms": 10**9}, {}, "arms"),
        ({**DOTS, "density": 1e12}, {}, "beyond the limit"),
        ({**DOTS, "duration": 1e6}, {"time": 9e5}, "steps to reach"),
        (field(0), {"time": 10}, "until 10 s"),
        (field(0), {"time": float("nan")}, "no frame"),
        (field(0), {"size": (9000, 1)}, "from 1 to 8192"),
        (field(0), {"size": 400}, "a width and a height"),
        (field(0), {"field": 0}, "above 0"),
        (field(0, condition="swimming"), {"conditions": "swiming"}, 'did you mean "swimming"'),
    ],
)
def test_refusals(stimulus, keys, message):
    with pytest.raises(nwbstim.Error, match=message):
        screen(stimulus).frame(**{"time": 1, **keys})


@pytest.mark.parametrize(
    ("stimulus", "message"),
    [
        ({"type": "grating", "period": "0.3 mm"}, "less than two pixels"),
        ({**DOTS, "radius": "0.05 mm"}, "smaller than a pixel"),
        (field(1, components=[{**ramp(1), "name": "flicker"}]), '"flicker" has no effect'),
        (field(1, start_time=2), "black while no stimulus is on"),
        (field(1, condition="near"), '"near" is off'),
    ],
)
def test_warnings(stimulus, message):
    with pytest.warns(nwbstim.StimulusWarning) as caught:
        screen(stimulus).frames(2, until=1)
    assert sum(message in str(warning.message) for warning in caught) == 1
