"""Times calls and whole processes, and prints tables."""

import os
import resource
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(os.environ.get("NWBSTIM_BUILD", ROOT / "build")) / "bin"
TOOL = BIN / "nwbstim"
Command = Sequence[str | Path]


def median_seconds(call: Callable[[], object], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def run(command: Command) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def command_seconds(command: Command, rounds: int = 5) -> float:
    return median_seconds(lambda: run(command), rounds)


def cpu_seconds() -> float:
    """Of all the processes that have ended so far, with their workers."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def taking_turns(commands: Sequence[Command], rounds: int) -> list[tuple[float, float]]:
    """The median wall time and CPU time of each. Taking turns spreads other load over all."""
    wall: list[list[float]] = [[] for _ in commands]
    cpu: list[list[float]] = [[] for _ in commands]
    for _ in range(rounds):
        for k, command in enumerate(commands):
            before = cpu_seconds()
            wall[k].append(command_seconds(command, 1))
            cpu[k].append(cpu_seconds() - before)
    return [(statistics.median(w), statistics.median(c)) for w, c in zip(wall, cpu, strict=True)]


def peak_megabytes(command: Command) -> float:
    """The largest resident size of the process, or of any worker that it waited for."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return usage.ru_maxrss * 1024 / 1e6


def print_table(header: Sequence[str], rows: Sequence[Sequence[str | float]]) -> None:
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")
    for row in rows:
        cells = (cell if isinstance(cell, str) else f"{float(f'{cell:.3g}'):g}" for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
