"""`import abf` against NeuroConv, and its memory for a recording of 1 GB."""

import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from array import array
from itertools import repeat
from pathlib import Path

from measure import BIN, ROOT, TOOL, Command, peak_megabytes, print_table

sys.path.append(str(ROOT / "tests"))
from support.abf import EPISODIC, GAP_FREE, STEP, Epoch, Output, Recording, write_abf

NEUROCONV = ["neuroconv==0.10.2", "neo==0.14.6"]
DATA = ROOT / os.environ.get("NWBSTIM_TEST_DATA", "../shared") / "abf"
# NeuroConv converts one input at a time, so these files have one.
REAL = {
    "File_axon_5": ["_Ipatch", "Cmd 0", "current_clamp"],
    "171116sh_0018": ["IN0", "Cmd 0", "current_clamp"],
    "18808025": ["IN0", "Cmd 0", "voltage_clamp"],
}
SWEEP = 500_000
"""Samples in each sweep of a simulated recording, which is 1 MB."""


def simulate(path: Path, megabytes: int, mode: int) -> Path:
    """Noise of 20 counts, which deflates about as well as a real recording."""
    noise = random.Random(1)
    sweep = array("h", (round(noise.gauss(0, 20)) for _ in range(SWEEP))).tobytes()
    lengths = [SWEEP] * megabytes if mode == EPISODIC else [SWEEP * megabytes]
    output = Output(holding=-70, epochs=[Epoch(STEP, -100, SWEEP // 2, level_increment=0.1)])
    recording = Recording([output], lengths=lengths, rate=250_000, mode=mode)
    return write_abf(path, recording, repeat(sweep, megabytes))


def importing(path: Path, folder: Path) -> Command:
    return [TOOL, "import", "abf", path, "-o", folder / "ours.nwb", "--force"]


def neuroconv_python() -> Path:
    """NeuroConv has pins of its own, so it gets an environment in the build."""
    folder = BIN.parent / "readers" / "neuroconv"
    python, pins = folder / "bin/python", folder / "pins"
    if not pins.exists() or pins.read_text() != str(NEUROCONV):
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *NEUROCONV], check=True)
        pins.write_text(str(NEUROCONV))
    return python


def timed(command: Command, rounds: int) -> tuple[float, float, str]:
    """The medians of its time on the wall and on the CPU, and what it last printed."""

    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    walls, cpus = [], []
    for _ in range(rounds):
        start, before = time.perf_counter(), used()
        printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        walls.append(time.perf_counter() - start)
        cpus.append(used() - before)
    return statistics.median(walls), statistics.median(cpus), printed


def against_neuroconv() -> None:
    peer: Command = [neuroconv_python(), ROOT / "benchmarks" / "with_neuroconv.py"]
    rows: list[list[str | float]] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = {DATA / f"{stem}.abf": channels for stem, channels in REAL.items() if DATA.is_dir()}
        files[simulate(folder / "simulated.abf", 50, EPISODIC)] = ["IN0", "Cmd 0", "voltage_clamp"]
        for path, channels in files.items():
            wall, cpu, printed = timed([*peer, path, folder / "theirs.nwb", *channels], 3)
            own_wall, own_cpu, _ = timed(importing(path, folder), 5)
            converting = float(printed.split()[-1])
            size = path.stat().st_size / 1e6
            ratios = [wall / own_wall, cpu / own_cpu, converting / own_cpu]
            rows.append([f"`{path.stem}`", size, cpu, own_cpu, *ratios])
    times = ["NeuroConv, CPU s", "nwbstim, CPU s"]
    print_table(["file", "MB", *times, "times faster", "in CPU time", "after its imports"], rows)


def memory() -> None:
    """It needs 2 GB of disk."""
    rows: list[list[str | float]] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for label, mode in {"1,000 sweeps with a command": EPISODIC, "gap-free": GAP_FREE}.items():
            path = simulate(folder / "long.abf", 1000, mode)
            rows.append([label, peak_megabytes(importing(path, folder))])
            (folder / "ours.nwb").unlink()
    print_table(["`import abf` of 1 GB", "peak MB"], rows)
