"""A family inferred together, against its sweeps inferred one by one."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import h5py
import numpy as np
from measure import TOOL, print_table, taking_turns

from inference.harness import PICO, Sweep, write_nwb

ROUNDS = 9
# What they are called, their number, the noise in pA, and the samples by which each step is longer
# than the one before.
FAMILIES = [
    *(("ideal sweeps", n, 0, 0) for n in (9, 300)),
    *(("measured sweeps", n, 2, 0) for n in (2, 3, 9, 30)),
    ("measured sweeps with a step that grows longer", 9, 2, 200),
]


def write_family(
    path: Path, n_sweeps: int, noise: float, growth: int = 0, together: bool = True
) -> Path:
    """Sweeps of 1 s at 20 kHz: a test pulse, a step that passes through zero, and a tail."""
    random = np.random.default_rng(1)
    sweeps = []
    for k in range(n_sweeps):
        levels = [0, -20, 0, 25 * (k % 15 - 4), 50, 0]
        lengths = [1000, 600, 2400, 10_000 + k * growth, 3000, 3000 - k * growth]
        samples = np.repeat(levels, lengths).astype(float)
        samples += random.normal(0, noise, len(samples))
        sweeps.append(Sweep(samples.astype(np.float32), 20_000, PICO))
    write_nwb(path, sweeps)
    if not together:  # each sweep of a protocol of its own is a family of one
        with h5py.File(path, "r+") as file:
            for name, series in file["stimulus/presentation"].items():
                series.attrs["stimulus_description"] = name
    return path


def megabytes(path: Path) -> float:
    """A child starts with the peak memory of its parent, so a small process starts this one."""
    code = "import sys, measure; print(measure.peak_megabytes(sys.argv[1:]))"
    command = [sys.executable, "-c", code, str(TOOL), "infer", str(path)]
    return float(subprocess.check_output(command, cwd=Path(__file__).parents[1]))


def cost() -> None:
    rows: list[list[str | float]] = []
    with TemporaryDirectory() as name:
        folder = Path(name)
        for kind, n_sweeps, noise, growth in FAMILIES:
            paths = [
                write_family(folder / f"{together}.nwb", n_sweeps, noise, growth, together)
                for together in (True, False)
            ]
            (_, joint), (_, alone) = taking_turns([[TOOL, "infer", one] for one in paths], ROUNDS)
            rows.append([f"{n_sweeps} {kind}", joint, alone, joint / alone])
        print_table(["family", "together, CPU s", "one by one", "ratio"], rows)
        sizes = [megabytes(write_family(folder / "a.nwb", n, 2)) for n in (30, 300)]
        print_table(["peak MB, 30 measured sweeps", "300"], [sizes])
