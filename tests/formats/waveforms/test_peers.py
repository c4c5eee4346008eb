"""Waveform files against NumPy and pyABF, through `infer` and `render`."""

import numpy as np
import pyabf
import pytest
from support.tool import DATA, EXAMPLES, needs_data, nwbstim, nwbstim_json

STEPS = """
name: steps
clamp: {clamp}
rate: 20 kHz
duration: 50 ms
sweeps: 3
components:
  - {{type: square_pulse, start_time: 10 ms, duration: 20 ms,
     amplitude: {{first: -50 {unit}, step: 62.5 {unit}}}}}
"""
IN_PICOAMPERES = ("--unit", "pA", "--rate", "1kHz")


def step(amplitude=100):
    samples = np.zeros(200)
    samples[50:120] = amplitude
    return samples


def amplitudes_in(path, *options):
    """Of the step of `step` in each series."""
    amplitudes = []
    for series in nwbstim_json("infer", path, *options)["series"]:
        (pulse,) = series["components"]
        assert (series["rate"], series["n_samples"]) == (1000, 200)
        assert (pulse["start_time"], pulse["duration"]) == pytest.approx((0.05, 0.07))
        amplitudes.append(round(pulse["amplitude"] * 1e12, 6))
    return amplitudes


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    "code", ["?", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8", "g"]
)
def test_npy_of_any_dtype(tmp_path, order, code):
    amplitude = 1 if code == "?" else 100 if code[0] == "u" else -100
    np.save(tmp_path / "w.npy", step(amplitude).astype(order + code))
    assert amplitudes_in(tmp_path / "w.npy", *IN_PICOAMPERES) == [amplitude]


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("axis", [0, 1])
def test_npy_of_any_version_and_layout(tmp_path, version, order, axis):
    array = np.asarray(np.stack([step(10), step(20), step(30)], axis=axis), order=order)
    with (tmp_path / "w.npy").open("wb") as file:
        np.lib.format.write_array(file, array, version=version)
    assert amplitudes_in(tmp_path / "w.npy", *IN_PICOAMPERES) == [10, 20, 30]


@pytest.mark.parametrize(
    "header",
    [
        "{'descr': 'f8', 'fortran_order': False, 'shape': (200,)}",
        '{"shape":(200L,1L,), "fortran_order":True, "descr" : "=f8" }',
    ],
)
@pytest.mark.filterwarnings("ignore:Reading `.npy`")
def test_npy_headers_of_other_writers(tmp_path, header):
    path = tmp_path / "w.npy"
    path.write_bytes(b"\x93NUMPY\1\0\x76\0" + f"{header:117}\n".encode() + step().tobytes())
    assert amplitudes_in(path, *IN_PICOAMPERES) == [np.load(path).max()]


def test_times_beside_the_values(tmp_path):
    table = np.column_stack([np.arange(200) / 1000, step()])
    np.save(tmp_path / "w.npy", table.astype("f4"))
    np.savetxt(tmp_path / "w.txt", table, header="time (s) current (pA)")
    assert amplitudes_in(tmp_path / "w.npy", *IN_PICOAMPERES) == [100]
    assert amplitudes_in(tmp_path / "w.npy", "--unit", "pA", "--time-unit", "s") == [100]
    assert amplitudes_in(tmp_path / "w.txt") == [100]
    assert "--time-unit" in nwbstim("infer", tmp_path / "w.npy", "--unit", "pA", status=2).stderr


@pytest.mark.parametrize(
    ("array", "cut", "cause"),
    [
        (np.zeros(9, complex), 0, "real numbers"),
        (np.array(["a"]), 0, "real numbers"),
        (np.array([None]), 0, "real numbers"),
        (np.zeros(9, [("t", "f8"), ("v", "f8")]), 0, "named fields"),
        (np.zeros((2, 3, 4)), 0, "several have two"),
        (np.zeros(0), 0, "no samples"),
        (np.zeros(9), 1, "ends before"),
        (np.zeros(9), 150, "cut off"),
    ],
)
def test_npy_that_is_no_waveform(tmp_path, array, cut, cause):
    path = tmp_path / "w.npy"
    np.save(path, array)
    path.write_bytes(path.read_bytes()[: -cut or None])
    assert cause in nwbstim("infer", path, *IN_PICOAMPERES, status=2).stderr


@pytest.mark.parametrize(
    ("clamp", "unit", "size"), [("current", "pA", 1e-12), ("voltage", "mV", 1e-3)]
)
def test_peers_read_what_render_writes(tmp_path, clamp, unit, size):
    (tmp_path / "steps.yaml").write_text(STEPS.format(clamp=clamp, unit=unit))
    for name in ("w.atf", "w.npy", "w.csv"):
        nwbstim("render", tmp_path / "steps.yaml", "-o", tmp_path / name)
    expected = np.zeros((3, 1000))
    expected[:, 200:600] = [[-50], [12.5], [75]]

    atf = pyabf.ATF(tmp_path / "w.atf")
    assert (atf.dataRate, atf.sweepCount, atf.channelCount) == (20000, 3, 1)
    assert atf.sweepLabelY == f"Trace #1 ({unit})"
    np.testing.assert_array_equal(atf.data, expected)
    np.testing.assert_allclose(np.load(tmp_path / "w.npy"), expected * size, rtol=1e-15)
    table = np.loadtxt(tmp_path / "w.csv", delimiter=",", skiprows=1).T
    np.testing.assert_array_equal(table[0], np.arange(1000) / 20000)
    np.testing.assert_array_equal(table[1:], np.load(tmp_path / "w.npy"))


def test_one_series_is_a_vector(tmp_path):
    nwbstim("render", EXAMPLES / "multipatch.yaml", "-o", tmp_path / "w.npy")
    array = np.load(tmp_path / "w.npy")
    assert (array.ndim, array.dtype) == (1, np.float64)


@needs_data
def test_a_real_atf_file_reads_as_in_pyabf():
    path = DATA / "waveforms" / "LSFINEST.atf"
    (series,) = nwbstim_json("infer", path)["series"]
    peer = pyabf.ATF(path)
    assert (series["rate"], series["n_samples"]) == (peer.dataRate, peer.sweepPointCount)
    highest = max(component["amplitude"] for component in series["components"])
    assert highest * 1e12 == pytest.approx(peer.sweepY.max())
