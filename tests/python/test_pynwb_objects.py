"""PyNWB's objects give what their file gives, and so does a URL."""

import pickle
import warnings
from dataclasses import replace

import fsspec
import h5py
import numcodecs
import numpy as np
import nwbstim
import pynwb
import pytest
import remfile
from hdmf_zarr import NWBZarrIO
from pynwb.icephys import CurrentClampStimulusSeries
from pynwb.testing.mock.file import mock_NWBFile
from pynwb.testing.mock.icephys import mock_IntracellularElectrode
from support.serving import Reply, serving
from support.sweeps import LEVELS, ROWS, SHAPE, write_joined_sweeps
from support.tool import DATA, EXAMPLES, needs_data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:pynwb", "ignore::UserWarning:hdmf")


def assert_same(held, stored):
    assert len(held) == len(stored) > 0
    for one, other in zip(held, stored, strict=True):
        assert replace(one, fit=None, notes=[]) == replace(other, fit=None, notes=[])
        assert (one.fit and one.fit.verdict) == (other.fit and other.fit.verdict)
    for one, other in [(held[0], stored[0]), (held[-1], stored[-1])]:
        np.testing.assert_allclose(one.recorded().values, other.recorded().values, rtol=1e-15)
        np.testing.assert_array_equal(one.recorded().times, other.recorded().times)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", nwbstim.StimulusWarning)
            response, expected = one.response(), other.response()
        assert (response is None) == (expected is None)
        if expected is not None:
            np.testing.assert_allclose(response.values, expected.values, rtol=1e-15)


@needs_data
@pytest.mark.parametrize(
    "name",
    [
        "mies_2.2.4_vc",
        "ipfx_2.0b_cc_steps",
        "bbp_2.4.0_cc_steps",
        "sweeps-in-one-series/neuroconv_cc_steps",
    ],
)
def test_real_recordings(name):
    path = DATA / "recordings" / f"{name}.nwb"
    with pynwb.NWBHDF5IO(path) as io:
        assert_same(nwbstim.infer(io.read()), nwbstim.infer(path))


@pytest.mark.parametrize("linked", [False, True])
def test_components_in_either_layout(linked):
    nwbstim.create(EXAMPLES / "theta_burst.yaml", "made.nwb")
    nwbstim.annotate("made.nwb", infer=True, output="cell.nwb", linked=linked, replace=True)
    with pynwb.NWBHDF5IO("cell.nwb") as io:
        held = nwbstim.read(io.read())
        assert_same(held, nwbstim.read("cell.nwb"))
        assert (held[0].is_linked, held[0].compare().verdict) == (linked, "exact")


def test_the_light_comes_with_its_sweep():
    nwbstim.create(EXAMPLES / "paired_with_led.yaml", "cell.nwb")
    with pynwb.NWBHDF5IO("cell.nwb") as io:
        kinds = [one.kind for one in nwbstim.read(io.read(), sweep=2)]
    assert sorted(kinds) == ["current_clamp", "optogenetic", "voltage_clamp"]


def test_a_visual_protocol():
    nwbstim.create(EXAMPLES / "moving_grating.yaml", "cell.nwb")
    with pynwb.NWBHDF5IO("cell.nwb") as io:
        assert nwbstim.read(io.read()).visual == nwbstim.read("cell.nwb").visual != []


@pytest.mark.parametrize("timestamps", [False, True])
def test_several_sweeps_in_one_series(tmp_path, timestamps):
    path = write_joined_sweeps(tmp_path / "cell.nwb", timestamps, response_delay=7)
    step = nwbstim.SquarePulse(start_time="10 ms", duration="20 ms", amplitude=LEVELS[1])
    with pynwb.NWBHDF5IO(path) as io:
        nwbfile = io.read()
        command = nwbfile.stimulus["command"]
        assert_same(nwbstim.infer(command), nwbstim.infer(path))
        assert_same(nwbstim.read(nwbfile, series="*_sweep_2"), nwbstim.read(path, sweep=2))
        verdicts = [nwbstim.compare(step, nwbfile, sweep=k).verdict for k in (1, 2)]
        assert verdicts == ["mismatch", "exact"]
        with pytest.raises(nwbstim.CheckError, match="3 sweeps"):
            nwbstim.compare(step, command)
        with pytest.raises(nwbstim.CheckError, match="it has command"):
            nwbstim.read(nwbfile, sweep=4)


def test_a_series_described_as_a_whole_gets_the_response_that_its_rows_name(tmp_path):
    """Its keys pair it with nothing, and none of its rows has all of its samples."""
    path = write_joined_sweeps(tmp_path / "plain.nwb", response_delay=7)
    with h5py.File(path, "r+") as file:
        file["acquisition/voltage"].attrs["sweep_number"] = np.uint32(9)
        rows = file[f"{ROWS}/stimuli/stimulus"][:]
        whole = rows.copy()
        whole["idx_start"], whole["count"] = 0, 300
        file[f"{ROWS}/stimuli/stimulus"][:] = whole
    nwbstim.annotate(path, infer=True, output="cell.nwb")
    with h5py.File("cell.nwb", "r+") as file:
        file[f"{ROWS}/stimuli/stimulus"][:] = rows
    with pynwb.NWBHDF5IO("cell.nwb") as io:
        for source in ("cell.nwb", io.read()):
            [sweep] = nwbstim.read(source)
            np.testing.assert_allclose(sweep.response().values, np.arange(307) / 1000)


def counts_of_a_step(electrode, **keywords):
    """30 pA from 10 to 30 ms, on a holding level of -5 pA."""
    keywords = {
        "data": (60 * SHAPE).astype(np.int16),
        "conversion": 0.5e-12,
        "offset": -5e-12,
    } | keywords
    return CurrentClampStimulusSeries(name="command", electrode=electrode, rate=1e3, **keywords)


def assert_is_that_step(found):
    holding, step = found[0].stimulus
    assert (holding.amplitude, step.start_time, step.duration, step.amplitude) == (
        -5e-12,
        0.01,
        0.02,
        30e-12,
    )


def test_a_series_that_is_in_no_file():
    series = counts_of_a_step(mock_IntracellularElectrode())
    found = nwbstim.infer(series)
    assert_is_that_step(found)
    assert nwbstim.compare(found[0].stimulus, series).verdict == "exact"
    assert_is_that_step(pickle.loads(pickle.dumps(found)))
    heat = pynwb.TimeSeries(name="heater", data=[[0.0, 1], [2, 1], [2, 1]], rate=1.0, unit="mW")
    assert [one.recorded().values.tolist() for one in nwbstim.read(heat)] == [
        [0, 2e-3, 2e-3],
        [1e-3] * 3,
    ]
    with pytest.raises(TypeError, match="its own units"):
        nwbstim.infer(series, unit="pA")


def test_zarr():
    """Without a table of recordings, whose references hdmf-zarr would have to pickle."""
    nwbfile = mock_NWBFile()
    electrode = mock_IntracellularElectrode(nwbfile=nwbfile)
    nwbfile.add_stimulus(counts_of_a_step(electrode))
    assert_is_that_step(nwbstim.infer(nwbfile))
    with NWBZarrIO("cell.nwb.zarr", "w", object_codec_class=numcodecs.JSON) as io:
        io.write(nwbfile)
    with NWBZarrIO("cell.nwb.zarr", "r") as io:
        assert_is_that_step(nwbstim.infer(io.read()))


@pytest.mark.parametrize(
    "opener", [remfile.File, lambda url: fsspec.open(url).open()], ids=["remfile", "fsspec"]
)
def test_streamed_files(plain, opener):
    with (
        serving(plain.parent) as server,
        h5py.File(opener(f"{server.url}/{plain.name}"), "r") as file,
        pynwb.NWBHDF5IO(file=file) as io,
    ):
        assert_same(nwbstim.infer(io.read()), nwbstim.infer(plain))


def test_samples_of_a_file_that_has_been_closed(plain):
    with pynwb.NWBHDF5IO(plain) as io:
        nwbfile = io.read()
        [series] = nwbstim.read(nwbfile)
    for use in (series.recorded, lambda: nwbstim.infer(nwbfile)):
        with pytest.raises(nwbstim.InputError, match="still open"):
            use()


def test_urls(annotated):
    with serving(annotated.parent) as server:
        url = f"{server.url}/{annotated.name}"
        assert_same(nwbstim.infer(url), nwbstim.infer(annotated))
        remote = nwbstim.read(url)
        assert_same(remote, nwbstim.read(annotated))
        server.reset()
        assert remote[0].compare().verdict == "exact" and server.paths == []
        assert pickle.loads(pickle.dumps(remote))[0].compare().verdict == "exact"
        assert nwbstim.validate(url).status == "valid"
        assert set(nwbstim.table(url)["file"]) == {url}
        with pytest.raises(FileNotFoundError, match="HTTP 404"):
            nwbstim.table(url + "x")
        server.alter = lambda *_: Reply(403)
        with pytest.raises(PermissionError, match="HTTP 403"):
            nwbstim.read(url)
