"""The quick part of the accuracy benchmark."""

import importlib
import sys

from support.tool import ROOT

sys.path.append(str(ROOT / "benchmarks"))
ideal = importlib.import_module("inference.ideal")
measured = importlib.import_module("inference.measured")


def test_random_protocols_come_back():
    counts = ideal.run(40)
    for storage in ideal.STORAGES:
        assert counts["nwbstim", storage]["wrong"] == 0
        assert counts["nwbstim", storage]["same"] >= 39


def test_measured_steps_are_found():
    counts = measured.run(50, measured.Simulation.with_steps)
    ours = counts.pop("nwbstim")
    assert ours["within noise"] == 50
    assert ours["found"] >= 0.93 * ours["steps"]  # 97%, less two standard errors of this sample
    assert set(counts) == {"neuroanalysis", "IPFX"}
    assert all(ours["found"] > peer["found"] for peer in counts.values())


def test_steps_of_an_imperfect_rig_are_found():
    ours = measured.run(30, measured.Simulation.imperfect_rig)["nwbstim"]
    assert ours["found"] >= 28


def test_noise_alone_gives_no_pulse():
    ours = measured.run(30, measured.Simulation.noise_alone)["nwbstim"]
    assert (ours["extra"], ours["within noise"]) == (0, 30)
