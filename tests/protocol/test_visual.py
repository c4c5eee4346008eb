"""Visual protocols, from YAML and from Stytra."""

import csv
import json

import numpy as np
import pytest
from support.files import pynwb_errors, rendered
from support.tool import DATA, EXAMPLES, data_files, needs_data, nwbstim, nwbstim_json

GRATING = EXAMPLES / "moving_grating.yaml"


def visual(path):
    return nwbstim_json("show", path)["visual_protocols"][0]


def import_log(log, folder):
    if not hasattr(log, "exists"):
        (folder / "log.json").write_text(json.dumps({"stimulus": {"log": log}}))
        log = folder / "log.json"
    messages = nwbstim("import", "stytra", log, "-o", folder / "out.nwb").stderr
    return folder / "out.nwb", messages


def test_a_parameter_has_a_time_course(tmp_path):
    nwbstim("create", GRATING, "-o", tmp_path / "out.nwb")
    t = np.arange(1100) / 100
    for source in (GRATING, tmp_path / "out.nwb"):
        x = rendered(source, tmp_path, "--parameter", "forward grating/x", "--rate", "100")
        np.testing.assert_allclose(x, 0.01 * (t - 2) * ((t >= 2) & (t < 7)), atol=1e-12)
    theta = rendered(tmp_path / "out.nwb", tmp_path, "--parameter", "theta", "--rate", "100")
    np.testing.assert_allclose(theta, np.pi / 6 * np.sin(np.pi * (t - 7)) * (t >= 7), atol=1e-12)
    render = ["render", tmp_path / "out.nwb", "-o", tmp_path / "x.csv"]
    assert "--parameter" in nwbstim(*render, status=2).stderr
    assert "on at once" in nwbstim(*render, "--parameter", "period", status=1).stderr
    assert 'did you mean "theta"' in nwbstim(*render, "--parameter", "thta", status=1).stderr
    rows = list(
        csv.DictReader(
            nwbstim("table", tmp_path / "out.nwb", "--where", "period == 10 mm").stdout.splitlines()
        )
    )
    assert [(row["name"], row["time"]) for row in rows] == [("forward grating", "2")]


def test_every_visual_type_is_valid_nwb(tmp_path):
    flicker = {"type": "square_wave", "duration": 1, "frequency": 2, "amplitude": 0.5}
    stimuli = [
        {
            "type": "full_field",
            "name": "f",
            "color": [[flicker, {"type": "offset", "amplitude": 0.5}], 0, 0],
        },
        {"type": "tiled_image", "image": "pebbles.png", "tile_width": "2 cm"},
        {
            "type": "random_dots",
            "density": "0.03 /mm²",
            "radius": "1 mm",
            "velocity": "3 mm/s",
            "coherence": "-50 %",
        },
    ]
    protocol = {"display": "screen", "components": [{**one, "duration": 1} for one in stimuli]}
    (tmp_path / "p.json").write_text(json.dumps(protocol))
    nwbstim("create", tmp_path / "p.json", "-o", tmp_path / "out.nwb")
    assert pynwb_errors(tmp_path / "out.nwb") == []
    dots = visual(tmp_path / "out.nwb")["components"][1]
    assert (dots["density"], dots["coherence"]) == (30_000, -0.5)
    assert list(
        rendered(tmp_path / "out.nwb", tmp_path, "--parameter", "f/color[0]", "--rate", "4")
    ) == [1, 0, 1, 0]


@pytest.mark.parametrize("log", data_files("stytra/*.json"))
def test_a_real_log_loses_no_parameter(log, tmp_path):
    path, _ = import_log(log, tmp_path)
    assert pynwb_errors(path) == []
    nwbstim("validate", path, "--strict")
    protocol = visual(path)
    rebuilt = json.loads(protocol["source_metadata"])
    rebuilt["stimulus"]["log"] = [
        json.loads(c["source_parameters"]) for c in protocol["components"]
    ]
    assert rebuilt == json.loads(log.read_text())
    for entry, stimulus in zip(rebuilt["stimulus"]["log"], protocol["components"], strict=True):
        assert (stimulus["name"], stimulus["start_time"]) == (entry["name"], entry["t_start"])
        assert stimulus["duration"] == pytest.approx(entry["t_stop"] - entry["t_start"])


@needs_data
def test_the_windmill_turns_and_comes_back(tmp_path):
    path, _ = import_log(DATA / "stytra/pause_then_windmill_metadata.json", tmp_path)
    (driver,) = visual(path)["components"][1]["components"]
    assert (driver["name"], driver["times"], driver["values"]) == ("theta", [0, 4, 8], [0, 1, 0])
    theta = rendered(path, tmp_path, "--parameter", "theta")
    np.testing.assert_allclose(
        theta, np.interp(np.arange(len(theta)) / 1000 - 10.013865, [0, 4, 8], [0, 1, 0]), atol=1e-9
    )


def test_velocities_units_and_odd_entries(tmp_path):
    grating = {
        "name": "gratings",
        "grating_period": 10,
        "color_1": [255, 0, 0],
        "color_2": 0,
        "x": 99,
        "t_start": 1,
        "t_stop": 5,
        "df_param": {"t": [0, 2, 2, 4], "vel_x": [10, 10, 0, -10], "label": ["a", "b", "c", "d"]},
    }
    log = [
        grating,
        {},
        {**grating, "t_start": 5, "t_stop": 0, "duration": 4},
        {"name": "windmill", "n_arms": 2.5, "t_start": 9, "t_stop": 10},
    ]
    path, messages = import_log(log, tmp_path)
    assert all(words in messages for words in ("is empty", '"label"', "no t_stop", "other_visual"))
    first, second, third = visual(path)["components"]
    assert (first["period"], first["color_1"], second["name"], third["source_class"]) == (
        0.01,
        [1, 0, 0],
        "gratings_2",
        "windmill",
    )
    tau = np.arange(40) / 10
    expected = np.where(tau < 2, 10 * tau, 20 - 2.5 * (tau - 2) ** 2) / 1000
    np.testing.assert_allclose(
        rendered(path, tmp_path, "--parameter", "x", "--rate", "10")[10:50], expected, atol=1e-6
    )
