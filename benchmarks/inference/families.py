"""A family inferred together, against its sweeps inferred one by one."""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import h5py
import numpy as np
from measure import TOOL, print_table, run

from inference.harness import PICO, Sweep, write_nwb

ROUNDS = 5
FAMILIES = [("ideal", 0, 9), ("ideal", 0, 300), *(("measured", 2, n) for n in (3, 9, 30))]


def write_family(path: Path, n_sweeps: int, noise: float, together: bool = True) -> Path:
    """Sweeps of 1 s at 20 kHz: a test pulse, a step that passes through zero, and a tail."""
    random = np.random.default_rng(1)
    sweeps = []
    for k in range(n_sweeps):
        levels = [0, -20, 0, 25 * (k % 15 - 4), 50, 0]
        samples = np.repeat(levels, [1000, 600, 2400, 10_000, 3000, 3000]).astype(float)
        samples += random.normal(0, noise, len(samples))
        sweeps.append(Sweep(samples.astype(np.float32), 20_000, PICO))
    write_nwb(path, sweeps)
    if not together:  # each sweep of a protocol of its own is a family of one
        with h5py.File(path, "r+") as file:
            for name, series in file["stimulus/presentation"].items():
                series.attrs["stimulus_description"] = name
    return path


def cpu_seconds(path: Path) -> float:
    before = sum(os.times()[2:4])
    run([TOOL, "infer", path])
    return sum(os.times()[2:4]) - before


def megabytes(path: Path) -> float:
    """A child starts with the peak memory of its parent, so a small process starts this one."""
    code = "import sys, measure; print(measure.peak_megabytes(sys.argv[1:]))"
    command = [sys.executable, "-c", code, str(TOOL), "infer", str(path)]
    return float(subprocess.check_output(command, cwd=Path(__file__).parents[1]))


def cost() -> None:
    rows: list[list[str | float]] = []
    with TemporaryDirectory() as name:
        folder = Path(name)
        for kind, noise, n_sweeps in FAMILIES:
            paths = [
                write_family(folder / f"{together}.nwb", n_sweeps, noise, together)
                for together in (True, False)
            ]
            times = np.mean([[cpu_seconds(path) for path in paths] for _ in range(ROUNDS)], axis=0)
            rows.append([f"{n_sweeps} {kind} sweeps", times[0], times[1], times[0] / times[1]])
        print_table(["family", "together, CPU s", "one by one", "ratio"], rows)
        sizes = [megabytes(write_family(folder / "a.nwb", n, 2)) for n in (30, 300)]
        print_table(["peak MB, 30 measured sweeps", "300"], [sizes])
