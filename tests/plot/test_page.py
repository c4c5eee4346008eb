"""The HTML page, used as a person would in headless Chromium."""

import json

import h5py
import numpy as np
import pytest
from support.browser import CHROMIUM, Browser
from support.hostile import HOSTILE_DESCRIPTION, HOSTILE_NAMES, hostile_protocol
from support.tool import DATA, needs_data, nwbstim

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

LEFT, RIGHT = 84, 24
SUM = ".lane.sum canvas"
PULSE = {"type": "square_pulse", "name": "brief", "duration": "2 ms", "amplitude": "1.5 nA"}


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def page(chromium, tmp_path):
    def open_plot(source):
        nwbstim("plot", source, "-o", tmp_path / "page.html")
        chromium.open(tmp_path / "page.html")
        return chromium

    yield open_plot
    chromium.screenshot(tmp_path / "page.png")
    assert chromium.complaints() == []


def protocol(tmp_path, **keys):
    path = tmp_path / "protocol.json"
    path.write_text(json.dumps({"name": "trial", "clamp": "current", **keys}))
    return path


def view(browser):
    return browser.evaluate("[state.view.from, state.view.to]")


def spot(browser, selector, time):
    box, (start, end) = browser.box(selector), view(browser)
    share = (time - start) / (end - start)
    return box["x"] + LEFT + share * (box["width"] - LEFT - RIGHT), box["y"] + box["height"] / 2


def crossings(browser, selector):
    """The times at which ink crosses the middle of a canvas."""
    row = browser.evaluate(
        f"(c => [...c.getContext('2d').getImageData(0, c.height / 2, c.width, 1).data])"
        f"(document.querySelector('{selector}'))"
    )
    pixels = np.reshape(row, (-1, 4))[LEFT:-RIGHT]
    inked = np.flatnonzero((pixels[:, 3] > 100) & (pixels[:, 0] < 128))
    start, end = view(browser)
    return start + inked / len(pixels) * (end - start)


def test_zooming_reveals_the_edges_of_a_brief_pulse(page, tmp_path):
    components = [{**PULSE, "start_time": 31.5}]
    browser = page(protocol(tmp_path, rate=20000, duration=60, components=components))
    assert crossings(browser, SUM) == pytest.approx(31.5, abs=0.15)
    assert len(crossings(browser, SUM)) > 0
    for margin in (0.5, 0.02, 0.003):
        (x, y), (to_x, _) = (spot(browser, SUM, 31.501 + side * margin) for side in (-1, 1))
        browser.drag(x, to_x, y)
    assert set(np.round(crossings(browser, SUM) * 20000)) == {630_000, 630_040}

    start, end = view(browser)
    browser.drag(600, 500, y, modifiers=8)  # Shift
    assert start < view(browser)[0] < end
    browser.mouse("Wheel", 600, y, deltaX=0, deltaY=200, modifiers=2)  # Ctrl
    assert np.diff(view(browser)) > 2 * (end - start)
    browser.click("#zoom-all")
    assert view(browser) == [0, 60]


def test_hover_and_click_give_the_parameters_of_one_among_many(page, tmp_path):
    components = [
        {**PULSE, "name": f"p{i}", "start_time": i / 10, "amplitude": f"{i + 1} pA"}
        for i in range(100)
    ]
    browser = page(protocol(tmp_path, rate=10000, duration=10, components=components))
    x, y = spot(browser, ".lane.component canvas", 4.2)
    browser.mouse("Moved", x, y)
    assert browser.texts("#tip h3") == ["p42"]
    readings = dict(zip(browser.texts("#tip dt"), browser.texts("#tip dd"), strict=True))
    assert readings == {"start_time": "4.2 s", "duration": "2 ms", "amplitude": "43 pA"}
    browser.drag(x, x, y)
    assert browser.texts("#pinned h3") == ["p42"]
    browser.click("#pinned button")
    assert view(browser) == pytest.approx([4.1998, 4.2022])
    browser.press("Escape")
    assert browser.texts("#pinned h3") == []


def test_names_stay_text(page, tmp_path):
    browser = page(hostile_protocol(tmp_path))
    assert browser.texts(".lane.component b")[:3] == HOSTILE_NAMES[:3]
    browser.click(".lane.component canvas")
    assert browser.texts("#pinned .description") == [HOSTILE_DESCRIPTION]
    assert browser.evaluate("document.title") == "<b>&.json"
    assert browser.evaluate("[document.images.length, document.scripts.length]") == [0, 2]


def test_a_mismatch_is_found_among_300_sweeps(page, tmp_path):
    step = {**PULSE, "start_time": 0.1, "amplitude": {"first": "1 pA", "step": "1 pA"}}
    source = protocol(tmp_path, rate=5000, duration=0.4, sweeps=300, components=[step])
    nwbstim("create", source, "-o", tmp_path / "cell.nwb")
    with h5py.File(tmp_path / "cell.nwb", "r+") as file:
        samples = file["stimulus/presentation/sweep_217/data"]
        samples[1500:1600] = samples[:].max()
    browser = page(tmp_path / "cell.nwb")
    assert browser.texts("#tally") == ["300 in all · 299 exact · 1 mismatch"]
    assert (tmp_path / "page.html").stat().st_size < 1_000_000
    browser.press("ArrowDown")
    assert browser.texts("#name") == ["sweep_002 trial"]

    browser.click("#filter")
    browser.call("Input.insertText", text="mism")
    assert browser.texts("#sweeps .name") == ["sweep_217"]
    browser.click("#sweeps button:not([hidden])")
    browser.click("#overlay")
    browser.click("#zoom-departure")
    assert np.mean(view(browser)) == pytest.approx(0.3)


@needs_data
def test_the_response_is_under_its_stimulus(page):
    path = DATA / "recordings" / "ipfx_2.0b_cc_steps.nwb"
    browser = page(path)
    browser.click("#sweeps button:last-child")
    assert browser.texts(".caption b") == ["Recorded samples", "Response"]
    with h5py.File(path) as file:
        data = max(file["acquisition"].values(), key=lambda s: s.attrs["sweep_number"])["data"]
        peak = np.nanmax(data) * data.attrs["conversion"]
    drawn = "unpacked(outlineOf(state.rows[1].lane)).values.reduce((a, b) => (b > a ? b : a))"
    assert browser.evaluate(drawn) == pytest.approx(peak, abs=1e-4)


def test_a_timeline_shows_frames_under_the_bars_and_in_the_tip(page, tmp_path):
    stimuli = [
        {"type": "full_field", "start_time": i, "duration": 1, "color": [i / 255, 1, 0]}
        for i in range(100)
    ]
    path = tmp_path / "screen.json"
    path.write_text(json.dumps({"display": "screen", "components": stimuli}))
    browser = page(path)

    def reds(selector):
        """Of the pixels of frames, in the row that is 50 from the top of a canvas."""
        browser.evaluate(
            "Promise.all([...decoded.values()].map(({ ready }) => ready)).then(() => 0)"
        )
        browser.settle()
        row = browser.evaluate(
            f"(c => [...c.getContext('2d').getImageData(0, 50, c.width, 1).data])"
            f"(document.querySelector('{selector}'))"
        )
        pixels = np.reshape(row, (-1, 4))
        return set(pixels[(pixels[:, 1] == 255) & (pixels[:, 2] == 0), 0].tolist())

    bars = ".lane.bars canvas"
    assert 10 < len(reds(bars)) < 30
    browser.mouse("Moved", *spot(browser, bars, 42.5))
    assert reds("#tip canvas") == {42}
    (x, y), (to_x, _) = spot(browser, bars, 60.2), spot(browser, bars, 65.8)
    browser.drag(x, to_x, y)
    assert reds(bars) == set(range(60, 66))
