"""Files go both ways between the PyNWB classes and the C++ library."""

import os
import subprocess
import sys
from datetime import datetime, timezone

import numpy as np
import nwbstim
import pynwb
import pytest
import yaml
from support.tool import BUILD, DATA, EXAMPLES, ROOT, needs_data

STEP = {"type": "square_pulse", "name": "a: b/c", "start_time": 0.1, "duration": 0.2}


@pytest.fixture(scope="module")
def ndx():
    import ndx_stimulus_components

    return ndx_stimulus_components


@pytest.fixture
def nwbfile():
    return pynwb.NWBFile(
        session_description="a test",
        identifier="test",
        session_start_time=datetime(2026, 1, 1, tzinfo=timezone.utc),
    )


def clamp_series(nwbfile, data, **fields):
    device = nwbfile.create_device(name="amplifier")
    electrode = nwbfile.create_icephys_electrode(name="e", description="a pipette", device=device)
    return pynwb.icephys.CurrentClampStimulusSeries(
        name="s", data=data, rate=1000.0, electrode=electrode, **fields
    )


def written(nwbfile, path="written.nwb"):
    with pynwb.NWBHDF5IO(path, "w") as io:
        io.write(nwbfile)
    report = nwbstim.validate(path)
    assert report, str(report)
    return nwbstim.read(path)


def test_pynwb_writes_and_cpp_renders(ndx, nwbfile):
    picoamperes = np.zeros(1000)
    picoamperes[100:300] = 50
    picoamperes[[500, 600, 700]] = 900
    train = ndx.PulseTrainStimulusComponent(
        name="train",
        start_time=0.5,
        n_pulses=3,
        pulse_duration=0.001,
        interpulse_interval=0.1,
        amplitude=9e-10,
    )
    series = clamp_series(nwbfile, picoamperes, conversion=1e-12, starting_time=10.5)
    composed = ndx.add_composed_series(nwbfile, series, [{**STEP, "amplitude": 5e-11}, train])
    nwbfile.add_intracellular_recording(stimulus=composed)
    (read,) = written(nwbfile)
    np.testing.assert_allclose(read.render(), picoamperes * 1e-12, rtol=1e-15)
    assert [part.name for part in read.stimulus] == ["a: b/c", "train"]
    assert read.starting_time == 10.5


def test_components_of_nwbstim_go_through_pynwb_unchanged(ndx, nwbfile):
    noise = nwbstim.WhiteNoise(name="count", duration=0.1, amplitude="1 mV", random_seed=2**64 - 1)
    envelope = nwbstim.Piecewise(name="description", times=[0, 1], values=[0, 1])
    stimulus = nwbstim.Repeat(count=3, interval=0.2, components=noise) * envelope + "-70 mV"
    series = pynwb.TimeSeries(name="v", data=stimulus.render(1000, 1), rate=1000.0, unit="volts")
    ndx.add_composed_series(nwbfile, series, stimulus)
    assert written(nwbfile)[0].stimulus == stimulus.for_series("V", 1000)


def test_a_visual_protocol_goes_both_ways(ndx, nwbfile):
    ramp = nwbstim.Ramp(duration=2, slope="5 mm/s")
    grating = nwbstim.Grating(name="drift", duration=2, period="10 mm", layer=-1, x=ramp)
    nwbfile.add_stimulus(
        ndx.VisualProtocol(
            name="screen",
            starting_time=0,
            display="projector",
            visual_stimulus_components=ndx.to_containers(grating),
        )
    )
    assert written(nwbfile).visual[0].stimuli["drift"] == grating
    with pynwb.NWBHDF5IO("written.nwb") as io:
        (entry,) = ndx.to_dicts(io.read().stimulus["screen"])
    assert nwbstim.make_component(**entry) == grating


def test_cpp_writes_pynwb_reads_and_an_export_keeps_the_components(ndx, lab_namespace):
    doublet = nwbstim.load_extension(lab_namespace).Doublet(delay=0.1, amplitude="1 nA")
    stimulus = nwbstim.read_protocol(EXAMPLES / "multipatch.yaml").sweeps[0].stimulus + doublet
    nwbstim.create(nwbstim.Sweep(stimulus, 1000, 3, kind="current_clamp"), "made.nwb")
    with pynwb.NWBHDF5IO("made.nwb") as io, pynwb.NWBHDF5IO("exported.nwb", "w") as exported:
        series = io.read().stimulus["sweep_001"]
        assert isinstance(series, ndx.ComposedCurrentClampStimulusSeries)
        assert series.stimulus_components["induction train"].n_pulses == 8
        entries = ndx.to_dicts(series)
        assert nwbstim.Stimulus(nwbstim.make_component(**entry) for entry in entries) == stimulus
        exported.export(src_io=io)
    assert nwbstim.read("exported.nwb")[0].stimulus == stimulus
    assert nwbstim.validate("exported.nwb")


def test_what_cannot_be_composed_is_refused(ndx, nwbfile):
    series = clamp_series(nwbfile, np.zeros(10))
    for components, kind, words in [
        ([{**STEP, "amplitude": "5 pA"}], TypeError, "numbers in SI"),
        ([{"type": "square"}], ValueError, "no type of component"),
        ([{**STEP, "amplitude": 1}] * 2, ValueError, "two components are named"),
        ([nwbstim.Offset(amplitude="1 mV")], ValueError, "in volts"),
    ]:
        with pytest.raises(kind, match=words):
            ndx.compose(series, components)
    nwbfile.add_stimulus(series)
    with pytest.raises(ValueError, match="in a file already"):
        ndx.compose(series, [])


@needs_data
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name", ["bbp_2.4.0_cc_steps", "ipfx_2.0b_cc_ramp", "mies_2.2.4_vc", "pynwb_2.0b_toy_cc"]
)
def test_annotated_old_files_read_with_the_package_imported(ndx, name):
    edited = nwbstim.annotate(DATA / f"recordings/{name}.nwb", infer=True, output="old.nwb")
    with pynwb.NWBHDF5IO("old.nwb") as io:
        found = {
            one.name: one for one in io.read().all_children() if "Composed" in type(one).__name__
        }
        assert found and len(found) == len(edited.series)
        for series in edited.series:
            parts = [nwbstim.make_component(**entry) for entry in ndx.to_dicts(found[series.name])]
            assert nwbstim.Stimulus(parts) == series.stimulus


def test_the_catalog_record_has_the_version_of_the_namespace():
    folder = ROOT / "python/ndx-stimulus-components"
    record = yaml.safe_load((folder / "ndx-meta.yaml").read_text())
    namespace = yaml.safe_load((folder / f"spec/{record['name']}.namespace.yaml").read_text())
    assert set(record) == {"name", "version", "src", "pip", "license", "maintainers"}
    assert record["version"] == namespace["namespaces"][0]["version"]
    assert f'version = "{record["version"]}"' in (folder / "pyproject.toml").read_text()


def test_the_linked_layout_goes_both_ways(ndx, nwbfile):
    steps = [
        nwbstim.SquarePulse(
            name="series", role="main", start_time=0.1, duration=0.2, amplitude=size
        )
        for size in ("50 pA", "70 pA")
    ]
    series = clamp_series(nwbfile, np.concatenate([step.render(1000, 0.5) for step in steps]))
    with pytest.raises(ValueError, match="add it first"):
        ndx.add_linked_components(nwbfile, series, steps[0])
    nwbfile.add_stimulus(series)
    for k, step in enumerate(steps):
        ndx.add_linked_components(nwbfile, series, step, first_sample=500 * k, n_samples=500)
    for keys, words in [
        ({"first_sample": 500}, "already"),
        ({"first_sample": 900, "n_samples": 101}, "not within the 1000"),
        ({"column": 1}, "columns 0 to 0"),
    ]:
        with pytest.raises(ValueError, match=words):
            ndx.add_linked_components(nwbfile, series, steps[0], **keys)
    assert [(one.first_sample, one.stimulus[0]) for one in written(nwbfile)] == [
        (0, steps[0]),
        (500, steps[1]),
    ]
    with pynwb.NWBHDF5IO("written.nwb") as io, pynwb.NWBHDF5IO("exported.nwb", "w") as exported:
        series = io.read().stimulus["s"]
        entries = [ndx.to_dicts(linked)[0] for linked in ndx.linked_components(series)]
        assert [nwbstim.make_component(**entry) for entry in entries] == steps
        with pytest.raises(ValueError, match="2 parts"):
            ndx.to_dicts(series)
        exported.export(src_io=io)
    assert [one.stimulus[0] for one in nwbstim.read("exported.nwb")] == steps


def test_the_visual_namespace_is_cached_only_once_it_is_used():
    script = """
import datetime, h5py, pynwb, ndx_stimulus_components as ndx
for name in ("offset", "full_field"):
    nwbfile = pynwb.NWBFile("a test", "test", datetime.datetime.now().astimezone())
    [made] = ndx.to_containers({"type": name, "amplitude" if name == "offset" else "duration": 1})
    with pynwb.NWBHDF5IO("lazy.nwb", "w") as io:
        io.write(nwbfile)
    with h5py.File("lazy.nwb") as file:
        print("ndx-stimulus-components-visual" in file["specifications"])
print(*made.color, isinstance(made, ndx.FullFieldStimulusComponent))
"""
    environment = {**os.environ, "PYTHONPATH": str(BUILD / "python")}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.split() == ["False", "True", "1.0", "1.0", "1.0", "True"]


def test_every_default_is_a_scalar_that_matnwb_can_print():
    """Its generator pastes a default into MATLAB code, as one number or between single quotes."""
    defaults = [
        field[key]
        for source in (ROOT / "schema").glob("*.extensions.yaml")
        for group in yaml.safe_load(source.read_text())["groups"]
        for field in group.get("attributes", []) + group.get("datasets", [])
        for key in field.keys() & {"default_value", "value"}
    ]
    assert defaults and all(isinstance(one, int | float | str) for one in defaults)
    assert not any(letter in str(one) for one in defaults for letter in "'\n")
