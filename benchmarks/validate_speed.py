"""Times `nwbstim validate` against `pynwb-validate`, and against itself on ten times the series."""

import resource
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from measure import TOOL
from pynwb import NWBHDF5IO, NWBFile
from pynwb.icephys import CurrentClampSeries, CurrentClampStimulusSeries

SWEEPS = 300
SAMPLES = 10_000
LEAST_SPEED_UP = 15
MOST_GROWTH = 12


def write_sweeps(path: Path, sweeps: int) -> None:
    nwb = NWBFile("benchmark", "id", datetime(2024, 5, 17, tzinfo=UTC))
    device = nwb.create_device(name="amplifier")
    electrode = nwb.create_icephys_electrode(name="pipette", description="cell", device=device)
    step = np.repeat(np.array([0, 50e-12, 0, 0], "float32"), SAMPLES // 4)
    for k in range(sweeps):
        common = {"electrode": electrode, "gain": 1.0, "rate": 2e4, "sweep_number": np.uint32(k)}
        nwb.add_stimulus(CurrentClampStimulusSeries(name=f"stimulus_{k}", data=step, **common))
        nwb.add_acquisition(CurrentClampSeries(name=f"response_{k}", data=step * 1e8, **common))
    with NWBHDF5IO(path, "w") as io:
        io.write(nwb)


def seconds(command: list[str | Path], runs: int) -> tuple[float, float]:
    """The least CPU time and the least wall time of the whole process, workers included."""
    cpu, wall = [], []
    for _ in range(runs):
        before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        wall.append(time.perf_counter() - start)
        cpu.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(cpu), min(wall)


def measure(label: str, command: list[str | Path], path: Path, runs: int) -> float:
    cpu, wall = seconds([*command, path], runs)
    print(f"{label:17}{path.stem:>5} series {cpu:7.3f} s CPU {wall:7.3f} s wall")
    return cpu


def main() -> None:
    peer = Path(sys.executable).with_name("pynwb-validate")
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, f"{2 * SWEEPS}.nwb"), Path(folder, f"{20 * SWEEPS}.nwb")
        write_sweeps(small, SWEEPS)
        write_sweeps(large, 10 * SWEEPS)
        theirs = measure("pynwb-validate", [peer], small, runs=2)
        ours = measure("nwbstim validate", [TOOL, "validate"], small, runs=5)
        tenfold = measure("nwbstim validate", [TOOL, "validate"], large, runs=5)
    print(f"{theirs / ours:.1f} times faster than pynwb-validate (target: {LEAST_SPEED_UP})")
    print(f"{tenfold / ours:.1f} times as long for 10 times the series (target: {MOST_GROWTH})")
