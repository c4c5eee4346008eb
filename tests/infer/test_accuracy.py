"""The quick part of the accuracy benchmark."""

import importlib
import sys

import pytest
from support.peers import require_peers
from support.tool import ROOT

sys.path.append(str(ROOT / "benchmarks"))
ideal = importlib.import_module("inference.ideal")
measured = importlib.import_module("inference.measured")


@pytest.fixture(scope="module")
def ideal_counts():
    return ideal.run(40)


@pytest.fixture(scope="module")
def step_counts():
    return measured.run(50, measured.Simulation.with_steps)


def test_random_protocols_come_back(ideal_counts):
    for storage in ideal.STORAGES:
        assert ideal_counts["nwbstim", storage]["wrong"] == 0
        assert ideal_counts["nwbstim", storage]["same"] >= 39


def test_measured_steps_are_found(step_counts):
    ours = step_counts["nwbstim"]
    assert ours["within noise"] == 50
    assert ours["steps"] >= 50
    assert ours["found"] >= 0.93 * ours["steps"]  # 97%, less two standard errors of this sample


@pytest.mark.parametrize("peer", ["neuroanalysis", "IPFX"])
def test_a_peer_finds_less(peer, ideal_counts, step_counts):
    require_peers()
    # A peer that finds nothing at all was not run properly, and beating it would show nothing.
    assert 0 < ideal_counts[peer, "float64"]["same"] < ideal_counts["nwbstim", "float64"]["same"]
    assert step_counts[peer]["steps"] == step_counts["nwbstim"]["steps"]
    assert step_counts[peer]["found"] < step_counts["nwbstim"]["found"]


def test_steps_of_an_imperfect_rig_are_found():
    ours = measured.run(30, measured.Simulation.imperfect_rig)["nwbstim"]
    assert ours["found"] >= 28


def test_noise_alone_gives_no_pulse():
    ours = measured.run(30, measured.Simulation.noise_alone)["nwbstim"]
    assert (ours["extra"], ours["within noise"]) == (0, 30)
