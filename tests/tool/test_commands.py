"""What all commands share, and the forms that `show`, `infer` and `render` print."""

import re

import numpy as np
import pytest
import yaml
from support.files import rendered, write_protocol
from support.tool import DATA, EXAMPLES, ROOT, needs_data, nwbstim, nwbstim_json

COMMANDS = "create annotate infer show render validate table plot import strip types".split()  # noqa: SIM905


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command):
    assert re.search(rf"Examples?:\n  nwbstim {command} ", nwbstim(command, "--help").stdout)
    assert f"nwbstim {command}" in (ROOT / "docs/tool.md").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["anotate"], '"annotate"'),
        (["annotate", "x.nwb", "--infer"], "-o OUT.nwb or --in-place"),
        (["annotate", "x.nwb", "--in-place"], "--protocol"),
        (["show"], "FILE is required"),
        (["types", "sine"], "sine_wave"),
        (["render", EXAMPLES / "multipatch.yaml", "-o", "x.csv", "--rate", "3 mV"], "--rate"),
        (["render", EXAMPLES / "multipatch.yaml", "-o", "x.csv", "--sweep", "x"], "--sweep"),
    ],
)
def test_wrong_usage(arguments, cause, tmp_path):
    done = nwbstim(*arguments, status=2, cwd=tmp_path)
    assert cause in done.stderr and not done.stdout and list(tmp_path.iterdir()) == []


def test_the_notices_of_the_embedded_schemas_are_carried():
    assert nwbstim("licences").stdout.count("Redistributions in binary form") == 2


def test_annotate_suggests_the_flag_that_only_overwrites(tmp_path):
    protocol = write_protocol(tmp_path / "p.json", [], clamp="current", rate=10, duration=1)
    nwbstim("create", protocol, "-o", tmp_path / "cell.nwb")
    (tmp_path / "out.nwb").write_text("precious")
    done = nwbstim(
        "annotate", tmp_path / "cell.nwb", "--infer", "-o", tmp_path / "out.nwb", status=1
    )
    assert "give --overwrite" in done.stderr


def test_nothing_is_overwritten_unasked(tmp_path):
    protocol = write_protocol(tmp_path / "p.csv", [], rate=10, duration=1)
    (tmp_path / "out.csv").write_text("precious")
    done = nwbstim("render", protocol, "-o", tmp_path / "out.csv", status=1)
    assert "exists already" in done.stderr
    assert (tmp_path / "out.csv").read_text() == "precious"
    assert "input itself" in nwbstim("render", protocol, "-o", protocol, "--force", status=2).stderr


def test_render_chooses_a_sweep_and_a_rate(tmp_path):
    family = EXAMPLES / "iv_family.yaml"
    nwbstim("create", family, "-o", tmp_path / "iv.nwb")
    for source in (family, tmp_path / "iv.nwb"):
        samples = rendered(source, tmp_path, "--sweep", 2, "--rate", "10 Hz")
        np.testing.assert_allclose(samples, [-0.07] + [-0.09] * 5 + [-0.07])
        assert (
            "1 to 15"
            in nwbstim("render", source, "--sweep", 16, "-o", tmp_path / "x.csv", status=1).stderr
        )


def test_breakpoints(tmp_path):
    out = tmp_path / "points.csv"
    nwbstim("render", EXAMPLES / "iv_family.yaml", "--sweep", 1, "--breakpoints", "-o", out)
    np.testing.assert_allclose(
        np.loadtxt(out, delimiter=",", skiprows=1),
        [[0, -0.07], [0.1, -0.07], [0.1, -0.1], [0.6, -0.1], [0.6, -0.07]],
    )
    nwbstim(
        "render",
        EXAMPLES / "ramped_sine.yaml",
        "--breakpoints",
        "--tolerance",
        "1pA",
        "-o",
        out,
        "--force",
    )
    times, values = np.loadtxt(out, delimiter=",", skiprows=1).T
    samples = rendered(EXAMPLES / "ramped_sine.yaml", tmp_path)
    assert np.abs(np.interp(np.arange(len(samples)) / 50e3, times, values) - samples).max() < 1e-12


def test_shown_components_are_valid_in_a_protocol(tmp_path):
    nwbstim("create", EXAMPLES / "ramped_sine.yaml", "-o", tmp_path / "a.nwb")
    (series,) = nwbstim_json("show", tmp_path / "a.nwb")["series"]
    assert (series["unit"], series["rate"], series["n_samples"]) == ("amperes", 50_000, 15_000)
    protocol = write_protocol(
        tmp_path / "p.json", series["components"], clamp="current", rate=50_000, duration=0.3
    )
    np.testing.assert_array_equal(
        rendered(protocol, tmp_path), rendered(tmp_path / "a.nwb", tmp_path)
    )


@needs_data
@pytest.mark.parametrize(
    ("name", "documents"),
    [
        ("ipfx_2.0b_cc_steps", 1),
        ("bbp_2.4.0_cc_steps", 1),
        ("mies_2.2.4_vc", 4),
        ("pynwb_2.0b_toy_cc", 1),
    ],
)
def test_an_inferred_protocol_describes_its_recording(name, documents, tmp_path):
    recording = DATA / f"recordings/{name}.nwb"
    text = nwbstim("infer", recording, "--yaml").stdout
    families = list(yaml.safe_load_all(text))
    assert len(families) == documents
    if "steps" in name:
        first, step = ("-2 nA", "200 pA") if "bbp" in name else ("-20 pA", "10 pA")
        assert families[0]["components"][-1]["amplitude"] == {"first": first, "step": step}
    (tmp_path / "p.yaml").write_text(text)
    nwbstim("create", tmp_path / "p.yaml", "-o", tmp_path / "new.nwb")
    nwbstim("annotate", recording, "--protocol", tmp_path / "p.yaml", "-o", tmp_path / "out.nwb")
