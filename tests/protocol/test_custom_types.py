"""A lab's own types, defined in YAML alone."""

import json

import h5py
import numpy as np
import pynwb
import pytest
import yaml
from support.files import pynwb_errors, rendered, writable_copy, write_protocol
from support.tool import DATA, EXAMPLES, needs_data, nwbstim, nwbstim_json

pytestmark = pytest.mark.filterwarnings("ignore")
STP = ["--extension", EXAMPLES / "ndx-stp/ndx-stp.namespace.yaml"]
PROBE = "stimulus/presentation/sweep_001/stimulus_components/probe"


@pytest.fixture
def stp_file(tmp_path):
    nwbstim("create", EXAMPLES / "ndx-stp/stp.yaml", *STP, "-o", tmp_path / "stp.nwb")
    return tmp_path / "stp.nwb"


def write_extension(
    folder,
    recipes,
    name="ndx-lab",
    fields=({"name": "size", "dtype": "float64", "doc": "Unit: seconds."},),
):
    """A namespace with a type for each recipe."""
    groups = [
        {
            "neurodata_type_def": f"{kind}StimulusComponent",
            "neurodata_type_inc": "SumStimulusComponent",
            "doc": "A test.",
            "attributes": [
                *fields,
                {"name": "recipe", "dtype": "text", "doc": "-", "value": yaml.safe_dump(recipe)},
            ],
        }
        for kind, recipe in recipes.items()
    ]
    (folder / f"{name}.extensions.yaml").write_text(json.dumps({"groups": groups}))
    schema = [{"namespace": "ndx-stimulus-components"}, {"source": f"{name}.extensions.yaml"}]
    namespace = {
        "name": name,
        "version": "1.0.0",
        "doc": "-",
        "author": ["a lab"],
        "contact": ["-"],
        "schema": schema,
    }
    (folder / f"{name}.namespace.yaml").write_text(json.dumps({"namespaces": [namespace]}))
    return ["--extension", folder / f"{name}.namespace.yaml"]


def pulse(duration, **keys):
    return {"type": "square_pulse", "duration": duration, "amplitude": 1, **keys}


@pytest.mark.parametrize(
    "plain",
    [
        EXAMPLES / "multipatch.yaml",
        pytest.param(DATA / "protocols/multipatch.yaml", marks=needs_data),
    ],
)
def test_stp_gives_the_very_samples_of_the_plain_protocol(stp_file, plain, tmp_path):
    assert rendered(stp_file, tmp_path).tobytes() == rendered(plain, tmp_path).tobytes()


def test_a_reader_needs_no_extension(stp_file):
    nwbstim("validate", stp_file, "--strict")
    assert "recovery_delay 250 ms" in nwbstim("show", stp_file).stdout
    assert "0.25" in nwbstim("table", stp_file, "--where", "recovery_delay > 0.2").stdout
    assert pynwb_errors(stp_file) == []
    with pynwb.NWBHDF5IO(stp_file) as io:
        components = io.read().stimulus["sweep_001"].stimulus_components.children
        assert next(c for c in components if c.name == "probe").recovery_delay == 0.25


def test_an_exported_component_is_valid_in_a_protocol(stp_file, tmp_path):
    components = nwbstim_json("show", stp_file)["series"][0]["components"]
    protocol = write_protocol(
        tmp_path / "p.json", components, clamp="current", rate=20_000, duration=3
    )
    np.testing.assert_array_equal(rendered(protocol, tmp_path, *STP), rendered(stp_file, tmp_path))
    assert "--extension" in nwbstim("render", protocol, "-o", tmp_path / "x.npy", status=2).stderr
    components[1]["recovery_delay"] = 0.5
    write_protocol(protocol, components, clamp="current", rate=20_000, duration=3)
    assert (
        "not those that its parameters give"
        in nwbstim("render", protocol, *STP, "-o", tmp_path / "x.npy", status=2).stderr
    )


def test_types_of_several_labs_build_on_each_other(tmp_path):
    first = write_extension(tmp_path, {"Blip": [pulse("size / 2")]}, "ndx-z")
    recipe = [
        {
            "type": "repeat",
            "count": "floor(0.35 / size)",
            "interval": "size",
            "components": [{"type": "blip", "size": "size"}],
        }
    ]
    second = write_extension(tmp_path, {"Blips": recipe}, "ndx-a")
    protocol = write_protocol(
        tmp_path / "p.json", [{"type": "blips", "size": "100 ms"}], rate=20, duration=0.4
    )
    nwbstim("create", protocol, *first, *second, "-o", tmp_path / "out.nwb")
    assert list(rendered(tmp_path / "out.nwb", tmp_path)) == [1, 0, 1, 0, 1, 0, 0, 0]
    assert pynwb_errors(tmp_path / "out.nwb") == []
    nwbstim("validate", tmp_path / "out.nwb", "--strict")


def test_attributes_of_every_kind(tmp_path):
    fields = [
        {"name": "onsets", "dtype": "float64", "shape": [None], "doc": "Unit: seconds."},
        {"name": "inverted", "dtype": "bool", "doc": "-"},
        {"name": "shift", "dtype": "int32", "default_value": -1, "doc": "-"},
        {"name": "drug", "dtype": "text", "doc": "Choices: TTX, none."},
    ]
    recipe = [
        {
            "type": "pulse_series",
            "times": "onsets",
            "durations": "100 ms",
            "amplitudes": "(inverted ? -2 : 2) + shift",
        }
    ]
    extension = write_extension(tmp_path, {"Mix": recipe}, fields=fields)
    mix = {"type": "mix", "onsets": ["100 ms", 0.3], "inverted": True, "drug": "TTX"}
    nwbstim(
        "create",
        write_protocol(tmp_path / "p.json", [mix], rate=10, duration=0.5),
        *extension,
        "-o",
        tmp_path / "out.nwb",
    )
    assert list(rendered(tmp_path / "out.nwb", tmp_path)) == [0, -3, 0, -3, 0]
    assert pynwb_errors(tmp_path / "out.nwb") == []


@pytest.mark.parametrize(
    ("recipes", "cause"),
    [
        ({"A": [pulse("2 * sise")]}, '"sise" is no parameter of a; did you mean "size"'),
        ({"A": [{"type": "a", "size": "size"}]}, "a refers to itself"),
        (
            {"A": [{"type": "b", "size": 1}], "B": [{"type": "a", "size": 1}]},
            "refers to itself, through",
        ),
        ({"A": [pulse("1 / (size - 1)")]}, "not a finite number"),
        ({"A": [pulse("sqrt(-size)")]}, "not a finite number"),
        ({"A": [pulse("size +")]}, "no valid expression"),
        ({"A": [pulse("-size")]}, "duration is -1 s"),
        ({"A": [{"type": "wobble"}]}, "no type of component"),
        ({"A": [pulse(1)], "Ramp": [pulse(1)]}, "RampStimulusComponent"),
        (
            {k: [{"type": chr(ord(k) + 1), "size": 1}] * 10 for k in "ABCDEFGH"}
            | {"I": [pulse(1)]},
            "limit",
        ),
    ],
)
def test_a_faulty_recipe_says_what_is_wrong(recipes, cause, tmp_path):
    protocol = write_protocol(tmp_path / "p.json", [{"type": "a", "size": 1}], rate=10, duration=1)
    assert (
        cause
        in nwbstim(
            "create",
            protocol,
            *write_extension(tmp_path, recipes),
            "-o",
            tmp_path / "out.nwb",
            status=2,
        ).stderr
    )


def test_a_type_that_cannot_be_rendered_is_shown_and_kept(stp_file, tmp_path):
    with h5py.File(stp_file, "r+") as file:
        file[PROBE].attrs["neurodata_type"] = "MysteryStimulusComponent"
        file.copy("stimulus/presentation/sweep_001", "stimulus/presentation/other")
    shown = nwbstim("show", stp_file).stdout
    assert "mystery" in shown and "recovery_delay 0.25" in shown and "cannot be rendered" in shown
    assert (
        "MysteryStimulusComponent"
        in nwbstim("render", stp_file, "-o", tmp_path / "x.npy", status=1).stderr
    )
    assert not (tmp_path / "x.npy").exists()
    nwbstim("strip", stp_file, "--series", "other", "--in-place")
    assert "mystery" in nwbstim("table", stp_file).stdout


@needs_data
@pytest.mark.parametrize("name", ["bbp_2.4.0_cc_steps", "ipfx_2.0b_cc_steps", "pynwb_2.0b_toy_cc"])
def test_a_custom_type_in_an_old_file(name, tmp_path):
    path = writable_copy(DATA / f"recordings/{name}.nwb", tmp_path)
    nwbstim(
        "annotate", path, "--protocol", EXAMPLES / "ndx-stp/stp.yaml", *STP, "--force", "--in-place"
    )
    assert pynwb_errors(path) == []
    with pynwb.NWBHDF5IO(path) as io:
        assert any(getattr(item, "recovery_delay", 0) == 0.25 for item in io.read().all_children())
    nwbstim("strip", path, "--in-place")
    with h5py.File(path) as file:
        assert "specifications/ndx-stp" not in file


def test_a_recipe_may_give_roles_and_a_parameter_may_be_named_role(tmp_path):
    """A lab could have such a parameter before every component had a role."""
    recipe = "[{type: square_pulse, role: test_pulse, duration: 1, amplitude: role}]"
    attributes = [
        {"name": "role", "dtype": "float64", "doc": "A size. Unit: series unit."},
        {"name": "recipe", "dtype": "text", "doc": "The recipe.", "value": recipe},
    ]
    names = {"neurodata_type_def": "OddStimulusComponent", "doc": "A test."}
    odd = {**names, "neurodata_type_inc": "SumStimulusComponent", "attributes": attributes}
    parts = [{"namespace": "ndx-stimulus-components"}, {"source": "odd.yaml"}]
    entry = {"name": "ndx-odd", "version": "1.0.0", "doc": "A test.", "schema": parts}
    (tmp_path / "odd.yaml").write_text(json.dumps({"groups": [odd]}))
    (tmp_path / "odd.namespace.yaml").write_text(json.dumps({"namespaces": [entry]}))
    protocol = write_protocol(
        tmp_path / "p.json", [{"type": "odd", "role": 3}], rate=10, duration=2
    )
    created = tmp_path / "odd.nwb"
    nwbstim("create", protocol, "--extension", tmp_path / "odd.namespace.yaml", "-o", created)
    assert "1 series exact" in nwbstim("validate", created, status=None).stdout
    [stored] = nwbstim_json("show", created)["series"][0]["components"]
    assert stored["role"] == stored["components"][0]["amplitude"] == 3
    assert stored["components"][0]["role"] == "test_pulse"
