"""Hands traces to `nwbstim infer`, and to the detectors of neuroanalysis and IPFX."""

import functools
import importlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from measure import TOOL

from inference.formulas import Component, Samples

PEERS = Path(os.environ.get("NWBSTIM_PEERS", Path(sys.prefix) / "peers"))
PICO = 1e-12


@dataclass
class Sweep:
    data: Any
    rate: float
    conversion: float = 1.0

    @property
    def samples(self) -> Samples:
        return np.asarray(self.data, dtype=np.float64) * self.conversion


def write_nwb(path: Path, sweeps: list[Sweep]) -> None:
    """The least that an NWB file needs for its series to be read."""
    with h5py.File(path, "w") as file:
        file.attrs.update(nwb_version="2.7.0", neurodata_type="NWBFile", namespace="core")
        for number, sweep in enumerate(sweeps):
            series = file.create_group(f"stimulus/presentation/sweep_{number}")
            series.attrs.update(
                neurodata_type="CurrentClampStimulusSeries", namespace="core", sweep_number=number
            )
            series["data"] = sweep.data
            series["data"].attrs.update(unit="amperes", conversion=sweep.conversion)
            series["starting_time"] = 0.0
            series["starting_time"].attrs.update(rate=float(sweep.rate), unit="seconds")


def infer(sweeps: list[Sweep]) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sweeps.nwb"
        write_nwb(path, sweeps)
        done = subprocess.run([TOOL, "infer", path, "--json"], capture_output=True, text=True)
    if done.returncode not in (0, 1):
        raise RuntimeError(f"nwbstim infer ended with {done.returncode}: {done.stderr}")
    series: list[dict[str, Any]] = json.loads(done.stdout)["series"]
    assert len(series) == len(sweeps)
    return series


def pulse(start: float, duration: float, amplitude: float) -> Component:
    return dict(type="square_pulse", start_time=start, duration=duration, amplitude=amplitude)


@functools.cache
def peers(noisy: bool) -> dict[str, Callable[[Sweep], list[Component]]]:
    """Each peer's detector, as a function from a sweep to components. Empty without the peers."""
    if not (PEERS / "ipfx").is_dir():
        return {}
    sys.path.append(str(PEERS))
    stimuli = importlib.import_module("neuroanalysis.stimuli")
    features = importlib.import_module("ipfx.stim_features")

    def neuroanalysis(sweep: Sweep) -> list[Component]:
        trace = stimuli.TSeries(sweep.samples, sample_rate=sweep.rate)
        find = stimuli.find_noisy_square_pulses if noisy else stimuli.find_square_pulses
        return [pulse(p.start_time, p.duration, p.amplitude) for p in find(trace)]

    def ipfx(sweep: Sweep) -> list[Component]:
        current = sweep.samples - sweep.samples[: 200 if noisy else 1].mean()
        times = np.arange(len(current)) / sweep.rate
        start, duration, amplitude, *_ = features.get_stim_characteristics(current, times, False)
        return [] if start is None else [pulse(start, duration, amplitude)]

    return {"neuroanalysis": neuroanalysis, "IPFX": ipfx}
