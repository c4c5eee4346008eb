"""Coloured noise and Poisson trains from Python, in PyNWB and in the simulators' helpers."""

import numpy as np
import nwbstim
import pynwb
import pytest
from nwbstim import OUNoise, PoissonTrain, PowerLawNoise, SquarePulse, simulators

COMMON = {"name": "random", "duration": "200 ms", "random_seed": 3}
RANDOM = [
    OUNoise(**COMMON, amplitude="50 pA", time_constant="3 ms"),
    PowerLawNoise(**COMMON, amplitude="50 pA", low_frequency=5, high_frequency="300 Hz"),
    PoissonTrain(
        **COMMON, event_rate=50, components=[SquarePulse(duration=0.01, amplitude="1 nA")]
    ),
]
pytestmark = pytest.mark.parametrize("component", RANDOM, ids=lambda one: type(one).__name__)


def test_blocks_in_any_order_equal_the_whole(component):
    late = component.render(5000, n_samples=700, first_sample=555)
    early = component.render(5000, n_samples=555)
    whole = component.render(5000, n_samples=1255)
    assert whole.std() > 0 and np.array_equal(np.r_[early, late], whole)


def test_pynwb_keeps_it_when_it_exports_the_file(component):
    nwbstim.create(nwbstim.Sweep(component, 5000, 0.3, kind="current_clamp"), "a.nwb")
    with pynwb.NWBHDF5IO("a.nwb") as source, pynwb.NWBHDF5IO("b.nwb", "w") as target:
        target.export(source, source.read())
    (series,) = nwbstim.read("b.nwb")
    assert series.stimulus == nwbstim.read("a.nwb")[0].stimulus
    assert series.compare().verdict == "exact"


def test_a_simulator_gets_the_same_charge(component):
    sweep = nwbstim.Sweep(component, 100_000, 0.3, kind="current_clamp")
    milliseconds, nanoamperes = simulators.neuron_points(sweep)
    charge = np.trapezoid(np.abs(nanoamperes), milliseconds) * 1e-12
    assert charge == pytest.approx(np.abs(sweep.render()).sum() / 100_000, rel=1e-3, abs=0)
