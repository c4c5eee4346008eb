"""Figures, read back from their SVG."""

import base64
import io
import json
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image
from support.hostile import HOSTILE_NAMES, hostile_protocol
from support.tool import EXAMPLES, ROOT, data_files, nwbstim

SVG = "{http://www.w3.org/2000/svg}"
LEFT, RIGHT = 72, 700


def figure(tmp_path, source, *options):
    nwbstim("plot", source, "-o", tmp_path / "figure.svg", "--force", *options)
    return ET.parse(tmp_path / "figure.svg").getroot()


def protocol(tmp_path, **keys):
    (tmp_path / "protocol.json").write_text(json.dumps({"name": "trial", **keys}))
    return tmp_path / "protocol.json"


def words(element):
    return "\n".join(" ".join(text.itertext()) for text in element.iter(f"{SVG}text"))


def lanes(root):
    groups = root.findall(f"{SVG}g/{SVG}g")
    return {group.find(f"{SVG}title").text: group for group in groups}


def points(path):
    x = y = 0
    for command, numbers in re.findall("([Mlhv])([^Mlhv]+)", path.get("d")):
        step = [float(number) for number in numbers.split()]
        dx, dy = {"h": (*step, 0), "v": (0, *step)}.get(command, step)
        x, y = (dx, dy) if command == "M" else (x + dx, y + dy)
        yield x, y


def test_the_readme_figure_is_current(tmp_path):
    figure(tmp_path, EXAMPLES / "multipatch.yaml")
    assert (tmp_path / "figure.svg").read_text() == (
        ROOT / "docs/images/multipatch.svg"
    ).read_text(), (
        "run: nwbstim plot examples/multipatch.yaml -o docs/images/multipatch.svg --force"
    )


def test_a_brief_pulse_in_a_long_noisy_sweep_is_visible_in_a_small_file(tmp_path):
    components = [
        {"type": "white_noise", "duration": 60, "amplitude": "5 pA", "random_seed": 1},
        {"type": "square_pulse", "start_time": 45, "duration": "2 ms", "amplitude": "1 nA"},
    ]
    components[0]["start_time"] = 0
    source = protocol(tmp_path, clamp="current", rate=20000, duration=60, components=components)
    drawn = list(points(lanes(figure(tmp_path, source))["Sum of components"].find(f"{SVG}path")))
    x, top = min(drawn, key=lambda point: point[1])
    assert (x - LEFT) / (RIGHT - LEFT) == pytest.approx(45 / 60, abs=1e-3)
    assert drawn[0][1] - top > 80
    assert (tmp_path / "figure.svg").stat().st_size < 80_000


def test_a_family_is_overlaid_and_says_what_varies(tmp_path):
    pulse = {"type": "square_pulse", "duration": 0.1, "amplitude": "-10 mV"}
    steps = {"amplitude": {"first": "-20 mV", "step": "15 mV"}, "start_time": 0.3}
    components = [{**pulse, "name": "test", "start_time": 0.1}, {**pulse, "name": "step", **steps}]
    source = protocol(
        tmp_path, clamp="voltage", rate=1000, duration=0.5, sweeps=5, components=components
    )
    drawn = lanes(figure(tmp_path, source))
    assert len({path.get("stroke") for path in drawn["step"].iter(f"{SVG}path")}) == 5
    assert len(drawn["test"].findall(f"{SVG}path")) == 1
    assert "amplitude −20 mV to 40 mV" in words(drawn["step"])
    assert "Voltage (mV)" in words(drawn["Sum of components"])
    assert "amplitude 10 mV," in words(figure(tmp_path, source, "--sweep", 3))


@pytest.mark.parametrize(
    ("unit", "amplitude", "label"),
    [("watts", "5 mW", "Power (mW)"), ("V/m", "2 V/m", "Field (V/m)"), ("lux", 30, "lux")],
)
def test_any_unit_and_no_rate(tmp_path, unit, amplitude, label):
    pulse = {"type": "square_pulse", "start_time": 1, "duration": 1, "amplitude": amplitude}
    assert label in words(figure(tmp_path, protocol(tmp_path, unit=unit, components=[pulse])))


def test_names_stay_text(tmp_path):
    root = figure(tmp_path, hostile_protocol(tmp_path))
    plain = {"svg", "title", "rect", "g", "text", "tspan", "line", "path"}
    assert {element.tag.removeprefix(SVG) for element in root.iter()} <= plain
    assert set(HOSTILE_NAMES[:3]) <= set(lanes(root))


@pytest.mark.parametrize("recording", data_files("recordings/*.nwb"))
def test_real_recordings(tmp_path, recording):
    assert set(lanes(figure(tmp_path, recording))) == {"Recorded samples"}
    nwbstim("annotate", recording, "--infer", "-o", tmp_path / "described.nwb")
    drawn = lanes(figure(tmp_path, tmp_path / "described.nwb"))
    assert "exact" in words(drawn["Residual"])
    assert (tmp_path / "figure.svg").stat().st_size < 150_000


def grating(name, start, **more):
    driver = {"type": "ramp", "name": "x", "start_time": 0, "duration": 2, "slope": "10 mm/s"}
    keys = {"name": name, "start_time": start, "duration": 2, "period": "10 mm"}
    return {"type": "grating", **keys, "components": [driver], **more}


def test_a_visual_protocol_is_a_timeline_in_painting_order(tmp_path):
    field = {"type": "full_field", "name": "ground", "start_time": 0, "duration": 4}
    stimuli = [{**field, "layer": 2}, grating("drift", 1, layer=1)]
    drawn = lanes(figure(tmp_path, protocol(tmp_path, display="screen", components=stimuli)))
    assert list(drawn) == ["drift", "x", "ground"]
    edges = pytest.approx([LEFT + (RIGHT - LEFT) * time / 4 for time in (1, 3)], abs=1)
    bar = drawn["drift"].find(f".//{SVG}rect")
    assert [float(bar.get("x")), float(bar.get("x")) + float(bar.get("width"))] == edges
    course = [x for x, _ in points(drawn["x"].findall(f"{SVG}path")[-1])]
    assert [course[0], course[-1]] == edges
    assert words(drawn["x"]).split()[-3:] == ["0", "20", "mm"]


def test_a_long_visual_protocol_shares_rows(tmp_path):
    stimuli = [grating(f"trial {i}", 3 * i) for i in range(200)]
    drawn = lanes(figure(tmp_path, protocol(tmp_path, display="screen", components=stimuli)))
    assert list(drawn) == ["Layer 1", "x"]
    assert len(drawn["Layer 1"].findall(f".//{SVG}rect")) == 200
    assert drawn["x"].findall(f"{SVG}path")[-1].get("d").count("M") == 200


def frames_in(element):
    """The left edge and the pixels of each small frame."""
    for image in element.iter(f"{SVG}image"):
        png = base64.b64decode(image.get("{http://www.w3.org/1999/xlink}href").split(",")[1])
        yield float(image.get("x")), np.asarray(Image.open(io.BytesIO(png)))


def test_each_stimulus_has_a_small_frame(tmp_path):
    drawn = lanes(figure(tmp_path, EXAMPLES / "moving_grating.yaml", "--field", "40 mm"))
    frames = {name: list(frames_in(lane)) for name, lane in drawn.items()}
    framed = [name for name, found in frames.items() if len(found) == 1]
    assert framed == ["rest", "forward grating", "rocking windmill", "centering"]
    ((left, stripes),) = frames["forward grating"]
    assert left + 20 == pytest.approx(LEFT + (RIGHT - LEFT) * 4.5 / 11, abs=1)
    # Halfway through, the four periods of 16 pixels have moved by two and a half.
    assert (stripes == 255 * (np.arange(64) % 16 >= 8)[:, None, None]).all()
    assert not frames["rest"][0][1].any()


def test_a_crowded_row_shows_each_different_frame_once(tmp_path):
    def row(n_colours):
        stimuli = [
            {
                "type": "full_field",
                "start_time": i,
                "duration": 1,
                "color": [i % n_colours / 255] * 3,
            }
            for i in range(40)
        ]
        return lanes(figure(tmp_path, protocol(tmp_path, display="s", components=stimuli)))[
            "Layer 1"
        ]

    assert [pixels[0, 0, 0] for _, pixels in frames_in(row(3))] == [0, 1, 2]
    full = row(40)
    lefts = [left for left, _ in frames_in(full)]
    assert np.diff([LEFT - 40, *lefts, RIGHT]).min() >= 40
    assert f"{40 - len(lefts)} more frames" in words(full)


def test_a_stimulus_without_a_picture_gets_a_note(tmp_path):
    other = {"type": "other_visual", "name": "<b>", "duration": 1, "source_class": "</text>"}
    tiled = {"type": "tiled_image", "duration": 1, "image": "absent.png"}
    root = figure(tmp_path, protocol(tmp_path, display="screen", components=[other, tiled]))
    assert not list(frames_in(root))
    assert all(text in words(root) for text in ('"<b>"', '"</text>"', '"absent.png"'))


def test_the_figure_of_the_visual_types_is_current(tmp_path):
    drawn = figure(tmp_path, EXAMPLES / "screen_types.yaml")
    kept = ET.parse(ROOT / "docs/images/screen_types.svg").getroot()
    assert words(drawn) == words(kept), "run ./dev docs"
    assert list(frames_in(kept))
    # The bytes of a PNG depend on the version of zlib, so the pixels are compared.
    for (_, ours), (_, theirs) in zip(frames_in(drawn), frames_in(kept), strict=True):
        assert np.abs(ours.astype(int) - theirs).mean() < 1, "run ./dev docs"


def test_refusals(tmp_path):
    source = EXAMPLES / "multipatch.yaml"
    assert ".svg or .html" in nwbstim("plot", source, "-o", tmp_path / "a.png", status=2).stderr
    done = nwbstim("plot", source, "--series", "none*", "-o", tmp_path / "a.svg", status=1)
    assert "no series is selected" in done.stderr
    assert not list(tmp_path.iterdir())
    (tmp_path / "a.svg").write_text("mine")
    assert "exists already" in nwbstim("plot", source, "-o", tmp_path / "a.svg", status=1).stderr
    assert (tmp_path / "a.svg").read_text() == "mine"
