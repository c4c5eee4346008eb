"""ABF files from Python. `examples/pclamp/steps.abf` has steps of -100 to 100 pA into 200 MΩ."""

import pickle

import numpy as np
import nwbstim
import pytest
from support.tool import EXAMPLES

EXAMPLE = EXAMPLES / "pclamp/steps.abf"
STEPS = np.arange(-100, 101, 50) * 1e-12


def amplitudes(series):
    return np.array([one.by_role("main").amplitude for one in series])


def test_reading():
    series = pickle.loads(pickle.dumps(nwbstim.read(EXAMPLE)))
    assert amplitudes(series) == pytest.approx(STEPS, abs=1e-18)
    steady = [one.response().values[1240] for one in series]
    assert steady == pytest.approx(-0.07 + 200e6 * STEPS, abs=1e-4)
    assert [sweep.stimulus for sweep in nwbstim.read_protocol(EXAMPLE).sweeps] == [
        one.stimulus for one in series
    ]
    file = nwbstim.AbfFile(EXAMPLE, channel_units={"Monitor": "nA"})
    assert file.inputs == ["Vm", "Monitor"]
    assert file.recorded(1)[0].values.min() == pytest.approx(-100e-9, rel=1e-3)


def test_inferring():
    assert amplitudes(nwbstim.infer(EXAMPLE, channel="Monitor")) == pytest.approx(STEPS, abs=1e-13)
    with pytest.raises(nwbstim.InputError, match="with channel=; it has"):
        nwbstim.infer(EXAMPLE)


def test_importing_and_annotating():
    nwbstim.import_abf(
        EXAMPLE, "cell.nwb", metadata=EXAMPLES / "pclamp/session.yaml", electrode={"name": "left"}
    )
    imported = nwbstim.read("cell.nwb")
    assert {one.electrode for one in imported} == {"left"}
    assert imported[0].response().values == pytest.approx(
        nwbstim.read(EXAMPLE)[0].response().values
    )
    nwbstim.strip("cell.nwb", in_place=True)  # noqa: B005
    edited = nwbstim.annotate("cell.nwb", EXAMPLE, in_place=True)
    assert {one.fit.verdict for one in edited.series} == {"exact"}
    assert amplitudes(nwbstim.read("cell.nwb")) == pytest.approx(STEPS, abs=1e-18)
    with pytest.warns(nwbstim.StimulusWarning, match="no time zone"):
        nwbstim.import_abf([EXAMPLE], "cell.nwb", overwrite=True, pairs={"Cmd 0": None})
    assert nwbstim.read("cell.nwb")[0].kind == "time_series"
