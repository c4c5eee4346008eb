"""Families in files: what is stored, and how a user corrects it."""

import h5py
import numpy as np
import pytest
from support.files import write_protocol, write_sweeps
from support.tool import DATA, needs_data, nwbstim, nwbstim_json


def pulse(start, duration, amplitude):
    return dict(type="square_pulse", start_time=start, duration=duration, amplitude=amplitude)


@pytest.fixture(scope="module")
def described(tmp_path_factory):
    """Nine sweeps with a test pulse, a step through zero and a tail that the step equals once."""
    folder = tmp_path_factory.mktemp("family")
    step = {"first": "-40 mV", "last": "40 mV", "step": "10 mV"}
    pulses = [pulse(0.01, 0.02, "-5 mV"), pulse(0.1, 0.2, step), pulse(0.3, 0.2, "20 mV")]
    protocol = write_protocol(folder / "p.json", pulses, clamp="voltage", rate=1e4, duration=0.6)
    nwbstim("create", protocol, "-o", folder / "a.nwb")
    nwbstim("strip", folder / "a.nwb", "--in-place")
    nwbstim("annotate", folder / "a.nwb", "--infer", "--in-place")
    return folder / "a.nwb"


def test_the_file_stores_the_same_pulses_in_every_sweep(described):
    with h5py.File(described) as file:
        for k, level in enumerate(range(-40, 41, 10)):
            stored = file[f"stimulus/presentation/sweep_{k + 1:03}/stimulus_components"]
            keys = ("role", "start_time", "duration", "amplitude")
            assert {name: [one.attrs[key] for key in keys] for name, one in stored.items()} == {
                "step": ["test_pulse", 0.01, 0.02, -0.005],
                "step 2": ["main", 0.1, 0.2, level / 1e3],
                "step 3": ["tail", 0.3, 0.2, 0.02],
            }


# The file, the number of components, and the main step's onset and amplitudes, from the README.
REAL = [
    ("bbp_2.4.0_cc_steps", 1, 0.0312, np.arange(-10, 6) * 200e-12),
    ("ipfx_2.0b_cc_steps", 2, 0.5781, np.arange(-2, 11) * 10e-12),
    ("bbp_2.2.5_cc_simulated", 2, 0.175, None),
    ("measured/lantyer_vc_steps", 2, 0.045, np.arange(1, 15) * 10e-3),
    ("sweeps-in-one-series/neuroconv_cc_steps", 1, 0.2156, np.arange(-2, 7) * 50e-12),
    ("sweeps-in-one-series/neuroconv_cc_two_steps", 3, None, np.arange(-4, 13) * 25e-12),
    ("sweeps-in-one-series/neuroconv_cc_pulse_measured", 2, None, np.full(32, 2e-9)),
]


@needs_data
@pytest.mark.parametrize(("name", "count", "onset", "amplitudes"), REAL, ids=[r[0] for r in REAL])
def test_a_real_family_has_one_pattern(name, count, onset, amplitudes, tmp_path):
    recording = DATA / f"recordings/{name}.nwb"
    nwbstim("annotate", recording, "--infer", "-o", tmp_path / "a.nwb")
    sweeps = [series["components"] for series in nwbstim_json("show", tmp_path / "a.nwb")["series"]]
    keys = ("name", "type", "role", "start_time", "duration")
    patterns = {tuple(tuple(map(one.get, keys)) for one in sweep) for sweep in sweeps}
    assert len(patterns) == 1 and len(sweeps[0]) == count
    mains = [next(one for one in sweep if one.get("role") == "main") for sweep in sweeps]
    assert onset is None or mains[0]["start_time"] == pytest.approx(onset, abs=3e-5)
    if amplitudes is not None:
        np.testing.assert_allclose([one["amplitude"] for one in mains], amplitudes, rtol=0.01)


@needs_data
@pytest.mark.parametrize("name", [*(r[0] for r in REAL), "mies_2.2.4_vc", "ipfx_2.0b_cc_ramp"])
def test_the_inferred_protocol_is_accepted(name, tmp_path):
    recording = DATA / f"recordings/{name}.nwb"
    (tmp_path / "p.yaml").write_text(nwbstim("infer", recording, "--yaml").stdout)
    nwbstim("annotate", recording, "--protocol", tmp_path / "p.yaml", "-o", tmp_path / "a.nwb")


def test_each_protocol_is_a_family_of_its_own(tmp_path):
    def sweep(protocol, begin, level):
        data = np.zeros(100)
        data[begin : begin + 20] = level
        return {"data": data, "stimulus_description": protocol}

    levels = {"a": (10, [-1e-10, 0, 1e-10]), "b": (60, [0, 2e-10, 4e-10])}
    sweeps = {
        f"s{k}{protocol}": sweep(protocol, begin, all_levels[k])
        for k in range(3)
        for protocol, (begin, all_levels) in levels.items()
    }
    path = write_sweeps(tmp_path / "a.nwb", sweeps)
    found = {s["name"]: s["components"] for s in nwbstim_json("infer", path)["series"]}
    assert [(c["start_time"], c["amplitude"]) for c in found["s1a"] + found["s0b"]] == [
        (0.01, 0),
        (0.06, 0),
    ]
    assert nwbstim("infer", path).stdout.count("(3 sweeps)") == 2


@pytest.mark.parametrize("layout", [[], ["--linked", "--intervals"]])
def test_a_label_changes_only_what_it_names(layout, described, tmp_path):
    path = tmp_path / "a.nwb"
    nwbstim("annotate", described, "--infer", "--force", *layout, "-o", path)
    expected = nwbstim_json("show", path)
    label = ["--name", "I/V: step", "--role", "", "--description", "Opens the channels."]
    nwbstim("label", path, "step 2", *label, "--series", "sweep_00[1-4]", "--in-place")
    for series in expected["series"][:4]:
        series["components"][1] |= {"name": "I/V: step", "description": "Opens the channels."}
        del series["components"][1]["role"]
    assert nwbstim_json("show", path) == expected
    assert {series["origin"] for series in expected["series"]} == {"inferred"}
    nwbstim("validate", path)


def test_a_child_is_labelled_by_its_path(tmp_path):
    factors = [{**pulse(0, 0.01, "1 mV"), "name": "carrier"}, pulse(0, 0.01, 2)]
    product = {"type": "product", "name": "both", "components": factors}
    protocol = write_protocol(tmp_path / "p.json", [product], clamp="voltage", rate=1e3, duration=1)
    nwbstim("create", protocol, "-o", tmp_path / "a.nwb")
    nwbstim("label", tmp_path / "a.nwb", "both/carrier", "--name", "step", "--in-place")
    (series,) = nwbstim_json("show", tmp_path / "a.nwb")["series"]
    assert (series["components"][0]["unit_factor"], series["fit"]["verdict"]) == ("step", "exact")


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["stpe", "--role", "main"], 1, "step, step 2, step 3"),
        (["step", "--name", "step 2"], 1, '"step 2"'),
        (["step", "--name", ""], 2, "cannot be empty"),
        (["step"], 2, "nothing to change"),
    ],
)
def test_a_label_that_cannot_be_given_writes_nothing(arguments, status, cause, described, tmp_path):
    done = nwbstim("label", described, *arguments, "-o", tmp_path / "a.nwb", status=status)
    assert cause in done.stderr and list(tmp_path.iterdir()) == []
