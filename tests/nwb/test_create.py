"""Created files, as PyNWB and NWB Inspector see them."""

import h5py
import numpy as np
import pynwb
import pytest
from nwbinspector import Importance, inspect_nwbfile
from pynwb.icephys import CurrentClampStimulusSeries, VoltageClampStimulusSeries
from pynwb.ogen import OptogeneticSeries
from support.files import pynwb_errors, rendered, write_protocol
from support.tool import EXAMPLES, nwbstim, nwbstim_json


def create(protocol, folder, *options):
    nwbstim("create", protocol, "-o", folder / "created.nwb", *options)
    return folder / "created.nwb"


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
def test_each_example_is_valid_and_exports_itself(example, tmp_path):
    created = create(example, tmp_path)
    assert pynwb_errors(created) == []
    with pynwb.NWBHDF5IO(created) as io:
        assert io.read().stimulus
    nwbstim("validate", created, "--strict")
    (tmp_path / "exported.yaml").write_text(nwbstim("show", created, "--yaml").stdout)
    nwbstim("create", tmp_path / "exported.yaml", "-o", tmp_path / "again.nwb")
    assert nwbstim_json("show", tmp_path / "again.nwb") == nwbstim_json("show", created)


def test_pynwb_reads_the_components_and_the_session(tmp_path):
    created = create(EXAMPLES / "multipatch.yaml", tmp_path)
    with pynwb.NWBHDF5IO(created) as io:
        nwbfile = io.read()
        series = nwbfile.stimulus["sweep_001"]
        assert isinstance(series, CurrentClampStimulusSeries)
        assert (series.rate, series.stimulus_description) == (20_000, "short-term plasticity")
        train = {c.name: c for c in series.stimulus_components.children}["induction train"]
        assert (train.n_pulses, train.interpulse_interval, train.amplitude) == (8, 0.02, 1.6e-9)
        assert series.data.compression == "gzip"
        assert np.count_nonzero(series.data[:] == 1.6e-9) == 12 * 40
        row = nwbfile.intracellular_recordings.to_dataframe().iloc[0]
        assert row["stimuli", "stimulus"].timeseries is series
        assert row["electrodes", "electrode"].device.name == "amplifier"
        assert nwbfile.subject.species == "Mus musculus"
        assert nwbfile.session_start_time.isoformat() == "2026-01-01T09:00:00+00:00"
        assert nwbfile.sweep_table.get_series(1) == [series]
    messages = list(inspect_nwbfile(created))
    assert [m for m in messages if m.importance.value >= Importance.CRITICAL.value] == []
    with h5py.File(created) as file:
        assert set(file["specifications"]) == {"core", "hdmf-common", "ndx-stimulus-components"}


@pytest.mark.filterwarnings("error")
def test_nothing_deprecated_or_undescribed_is_left_to_the_user(tmp_path):
    step = {"type": "square_pulse", "duration": 0.1, "amplitude": "1 pA"}
    keys = {"device": {"manufacturer": "Axon", "model": "700B"}, "subject": {"sex": "F"}}
    protocol = write_protocol(
        tmp_path / "p.json", [step], clamp="current", rate=10, duration=1, **keys
    )
    created = create(protocol, tmp_path)
    with pynwb.NWBHDF5IO(created) as io:
        device = io.read().devices["device"]
        assert (device.model.name, device.model.manufacturer) == ("700B", "Axon")
    with h5py.File(created) as file:
        assert "manufacturer" not in file["general/devices/device"].attrs
    assert pynwb_errors(created) == []
    nwbstim("create", EXAMPLES / "moving_grating.yaml", "-o", tmp_path / "visual.nwb")
    for path in (created, tmp_path / "visual.nwb"):
        assert [m for m in inspect_nwbfile(path) if "description" in m.check_function_name] == []


def test_a_role_is_stored_shown_and_exported(tmp_path):
    pulse = {"type": "square_pulse", "duration": 0.1, "amplitude": 1}
    components = [{**pulse, "name": "a", "role": "test_pulse"}, {**pulse, "name": "b"}]
    created = create(write_protocol(tmp_path / "p.json", components, rate=10, duration=1), tmp_path)
    with h5py.File(created) as file:
        assert (
            file["stimulus/presentation/sweep_001/stimulus_components/a"].attrs["role"]
            == "test_pulse"
        )
    [series] = nwbstim_json("show", created)["series"]
    assert [part.get("role") for part in series["components"]] == ["test_pulse", None]
    assert "[test_pulse]" in nwbstim("show", created).stdout
    assert "role: test_pulse" in nwbstim("show", created, "--yaml").stdout
    for options in ([], ["--pulses"]):
        rows = nwbstim_json("table", created, "--where", 'role == "test_pulse"', *options)
        assert [row["name"] for row in rows] == ["a"]


def test_a_voltage_family(tmp_path):
    with pynwb.NWBHDF5IO(create(EXAMPLES / "iv_family.yaml", tmp_path)) as io:
        sweeps = sorted(io.read().stimulus.values(), key=lambda series: series.sweep_number)
        assert all(isinstance(series, VoltageClampStimulusSeries) for series in sweeps)
        np.testing.assert_allclose(
            [s.data[5000] for s in sweeps], np.arange(-100, 41, 10) / 1e3, atol=1e-15
        )
        np.testing.assert_allclose([s.starting_time for s in sweeps], 0.7 * np.arange(15))


def test_light_has_its_site_and_wavelength(tmp_path):
    with pynwb.NWBHDF5IO(create(EXAMPLES / "optogenetic_train.yaml", tmp_path)) as io:
        series = io.read().stimulus["blue_light"]
        assert isinstance(series, OptogeneticSeries)
        assert (series.site.location, series.site.excitation_lambda) == ("CA1", 470)
        assert series.data[:].sum() / series.rate == pytest.approx(10 * 5e-3 * 2e-3)


def test_the_composed_examples_follow_their_formulas(tmp_path):
    theta = rendered(EXAMPLES / "theta_burst.yaml", tmp_path)
    onsets = [
        10_000 + 200_000 * e + 4000 * b + 200 * p
        for e in range(3)
        for b in range(10)
        for p in range(4)
    ]
    assert list(np.flatnonzero(np.diff(theta) > 0) + 1) == onsets

    tau = np.arange(15_000) / 50e3 - 0.05
    expected = 200e-12 * np.sin(2e3 * np.pi * tau) * tau / 0.2 * ((tau > 0) & (tau < 0.2 - 1e-9))
    np.testing.assert_allclose(
        rendered(EXAMPLES / "ramped_sine.yaml", tmp_path), expected, atol=2e-19
    )

    train = rendered(EXAMPLES / "biphasic_train.yaml", tmp_path)
    assert ((train == -2e-9).sum(), (train == 5e-10).sum()) == (20 * 10, 20 * 40)


def test_ten_thousand_irregular_pulses_are_one_group(tmp_path):
    times = np.cumsum(np.random.default_rng(1).integers(3, 20, 10_000)) / 1000
    series = {"type": "pulse_series", "times": list(times), "durations": "1 ms", "amplitudes": 2}
    protocol = write_protocol(tmp_path / "p.json", [series], rate=1000, duration=times[-1] + 1)
    with h5py.File(create(protocol, tmp_path)) as file:
        sweep = file["stimulus/presentation/sweep_001"]
        assert sorted(sweep["stimulus_components/pulse_series"]) == [
            "amplitudes",
            "durations",
            "times",
        ]
        np.testing.assert_array_equal(np.flatnonzero(sweep["data"]), np.round(times * 1000))


def test_names_that_hdf5_or_pynwb_cannot_spell_are_kept(tmp_path):
    names = [
        "25 pA/s",
        "a:b",
        ".",
        "gain",
        "origin",
        "namespace",
        "µ 日本",
        "</svg>\n",
        "25 pA_s",
        "parent",
        "children",
    ]
    pulses = [{"type": "offset", "name": name, "amplitude": 1} for name in names]
    components = [*pulses, {"type": "sum", "name": "nested", "components": pulses}]
    created = create(write_protocol(tmp_path / "p.json", components, rate=10, duration=1), tmp_path)
    shown = {c["name"]: c for c in nwbstim_json("show", created)["series"][0]["components"]}
    assert (
        sorted(c["name"] for c in shown.pop("nested")["components"])
        == sorted(shown)
        == sorted(names)
    )
    assert pynwb_errors(created) == []
    with pynwb.NWBHDF5IO(created) as io:
        assert len(io.read().stimulus["sweep_001"].stimulus_components.children) == len(names) + 1


def test_what_is_likely_not_meant_is_pointed_out(tmp_path):
    components = [
        {"type": "square_pulse", "name": "late", "start_time": 100, "duration": 1, "amplitude": 1},
        {"type": "square_pulse", "name": "brief", "duration": "10 us", "amplitude": 1},
        {"type": "sine_wave", "name": "fast", "duration": 1, "frequency": 900, "amplitude": 1},
    ]
    protocol = write_protocol(tmp_path / "p.json", components, rate=1000, duration=1)
    messages = nwbstim("create", protocol, "-o", tmp_path / "out.nwb").stderr
    assert all(
        words in messages for words in ('"late" starts at 100 s', "shorter than a sample", "alias")
    )
