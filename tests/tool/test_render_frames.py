"""The files that `render` writes for a visual protocol, read back by Pillow and NumPy."""

import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageSequence
from support.screens import places, ramp, screen_file
from support.tool import EXAMPLES, nwbstim

GRATING = EXAMPLES / "moving_grating.yaml"
TILED = {"type": "tiled_image", "image": "tile.png", "tile_width": "100 mm"}


def gif_frames(path):
    with Image.open(path) as gif:
        frames = [(one.convert("RGB"), one.info["duration"]) for one in ImageSequence.Iterator(gif)]
    return np.array([picture for picture, _ in frames]), [duration for _, duration in frames]


def test_one_frame_from_a_protocol_and_from_a_file(tmp_path):
    nwbstim("create", GRATING, "-o", tmp_path / "grating.nwb")
    options = ["--at", "6.25 s", "--size", "30x80", "--field", "15 mm", "--force", "-o"]
    # After 4.25 s at 10 mm/s, the stripes have moved 42.5 mm downward.
    expected = 255 * ((places(80, 40) - 42.5) % 10 < 5)[:, None, None] * np.ones((80, 30, 3))
    for source in (GRATING, tmp_path / "grating.nwb"):
        for name in ("a.png", "a.npy", "a.gif"):
            assert "for 15 by 40 mm" in nwbstim("render", source, *options, tmp_path / name).stderr
        assert np.array_equal(Image.open(tmp_path / "a.png"), expected)
        assert np.array_equal(np.load(tmp_path / "a.npy"), expected)
        assert np.array_equal(gif_frames(tmp_path / "a.gif")[0], [expected])


def test_a_movie_has_the_same_frames_in_both_formats_and_keeps_time(tmp_path):
    grating = {"type": "grating", "period": "40 mm", "wave_shape": "sine", "x": ramp("10 mm/s")}
    source = screen_file(tmp_path, {**grating, "angle": 0.3, "color_2": [0, 0.3, 0.7]})
    options = ["--rate", "30 Hz", "--from", "1 s", "--until", "3 s", "--size", "50x40", "-o"]
    for name in ("a.npy", "a.gif"):
        nwbstim("render", source, *options, tmp_path / name)
    movie = np.load(tmp_path / "a.npy")
    assert (movie.shape, movie.dtype) == ((60, 40, 50, 3), np.uint8)
    u = 1 * np.cos(0.3) + 1 * np.sin(0.3) - 10 * (1 + np.arange(60) / 30)
    assert movie[:, 0, 0, 0] == pytest.approx(127.5 * (1 + np.sin(2 * np.pi * u / 40)), abs=0.51)
    frames, milliseconds = gif_frames(tmp_path / "a.gif")
    assert np.array_equal(frames, movie)
    assert np.cumsum(milliseconds) == pytest.approx(np.arange(1, 61) * 1000 / 30, abs=5)


def test_an_npy_file_gets_frames_unless_a_parameter_is_named(tmp_path):
    source = screen_file(tmp_path, {"type": "windmill", "n_arms": 2, "duration": 0.2})
    nwbstim("render", source, "-o", tmp_path / "frames.npy")
    nwbstim("render", source, "--parameter", "theta", "-o", tmp_path / "theta.npy")
    assert np.load(tmp_path / "frames.npy").shape == (5, 400, 400, 3)
    assert np.load(tmp_path / "theta.npy").shape == (200,)


def test_a_condition_is_switched_on_by_name(tmp_path):
    options = ["--at", "1 s", "--force", "-o", tmp_path / "a.npy"]
    assert '"fish is near the wall" is off' in nwbstim("render", GRATING, *options).stderr
    assert not np.load(tmp_path / "a.npy").any()
    nwbstim("render", GRATING, "--condition", "fish is near the wall", *options)
    assert np.load(tmp_path / "a.npy").mean() == pytest.approx(127.5, abs=5)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "L", "P", "1", "I;16"])
def test_any_kind_of_png_is_a_tile(mode, tmp_path):
    noise = np.random.default_rng(2).integers(0, 256, (20, 20, 4), np.uint8)
    tile = Image.fromarray(noise).convert("L" if mode == "I;16" else "RGBA")
    tile = tile if mode in ("RGBA", "I;16") else tile.convert("RGB").convert(mode)
    saved = Image.fromarray(np.asarray(tile, np.uint16) * 257) if mode == "I;16" else tile
    (tmp_path / "assets").mkdir()
    saved.save(tmp_path / "assets/tile.png")
    source = screen_file(tmp_path, {**TILED, "image": "C:\\rig\\tile.png"})
    options = ["--at", 0, "--size", "20x20", "--images", tmp_path / "assets"]
    nwbstim("render", source, *options, "-o", tmp_path / "a.npy")
    assert np.array_equal(np.load(tmp_path / "a.npy"), tile.convert("RGB"))


def test_a_gif_says_when_it_changes_colours(tmp_path):
    tile = np.random.default_rng(3).integers(0, 256, (40, 40, 3), np.uint8)
    Image.fromarray(tile).save(tmp_path / "tile.png")
    options = ["--size", "40x40", "--rate", 0.2, "-o", tmp_path / "a.gif"]
    said = nwbstim("render", screen_file(tmp_path, TILED), *options).stderr
    assert said.count("256 colours") == 1
    # 256 equal boxes in the cube of colours have sides of 40, and so a mean error of 10.
    assert np.abs(gif_frames(tmp_path / "a.gif")[0][0] - tile.astype(int)).mean() < 15


def png_that_claims(width, height):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT" + zlib.compress(b"\0"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, '"tile.png" is not in the folder'),
        (b"\xff\xd8\xff\xe0 JFIF", "is not a PNG file"),
        (png_that_claims(10, 10), "is a damaged PNG file"),
        (png_that_claims(100_000, 100_000), "100000 by 100000 pixels, beyond the limit"),
    ],
    ids=["missing", "jpeg", "cut off", "huge"],
)
def test_a_bad_image_gets_a_message_and_the_old_output_stays(content, message, tmp_path):
    if content:
        (tmp_path / "tile.png").write_bytes(content)
    source = screen_file(tmp_path, {"type": "pause", "duration": 1}, {**TILED, "start_time": 1})
    (tmp_path / "a.gif").write_text("mine")
    done = nwbstim("render", source, "-o", tmp_path / "a.gif", "--force", status=1)
    assert message in done.stderr and "from 1 s to 11 s" in done.stderr
    assert (tmp_path / "a.gif").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o a.png", "--at"),
        ("--at 1 -o a.jpg", ".png, .gif or .npy"),
        ("--size 4x4 -o a.mp4", ".gif or .npy"),
        ("--at 1 --rate 5 -o a.png", "for a movie"),
        ("--at 11s -o a.png", "until 11 s"),
        ("--at 3mm -o a.png", "--at"),
        ("--size 400 -o a.gif", "400x300"),
        ("--size 0x4 -o a.gif", "from 1 to"),
        ("--field 40 -o a.gif", "40mm"),
        ("--rate 200 -o a.gif", "an NPY file holds any"),
        ("--rate 1GHz -o a.npy", "a movie has 1 to"),
        ("--from 5 --until 4 -o a.npy", "0 frames"),
        ("--condition fish -o a.gif", "fish is near the wall"),
        ("--parameter theta -o a.gif", "--parameter"),
    ],
)
def test_wrong_usage(arguments, message, tmp_path):
    assert message in nwbstim("render", GRATING, *arguments.split(), status=2, cwd=tmp_path).stderr
    assert not list(tmp_path.iterdir())


def test_waveforms_have_no_frames_and_outputs_are_not_overwritten(tmp_path):
    options = ["--at", 1, "-o", tmp_path / "a.png"]
    said = nwbstim("render", EXAMPLES / "multipatch.yaml", *options, status=1).stderr
    assert "no visual protocol" in said
    (tmp_path / "a.png").write_text("mine")
    assert "exists already" in nwbstim("render", GRATING, *options, status=1).stderr
    assert (tmp_path / "a.png").read_text() == "mine"
