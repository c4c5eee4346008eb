"""Whole commands against PyNWB scripts, their memory, and how they grow."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import (
    ROOT,
    TOOL,
    Command,
    command_seconds,
    peak_megabytes,
    print_table,
    run,
    taking_turns,
)

PYNWB: Command = [sys.executable, ROOT / "benchmarks" / "with_pynwb.py"]
MULTIPATCH = (ROOT / "examples" / "multipatch.yaml").read_text()
FAMILY = MULTIPATCH.replace("amplitude: 1.6 nA", "amplitude: {first: 1 nA, step: 2 pA}")
HOUR = """
clamp: current
rate: 200 kHz
duration: 1 h
components:
  - {type: pulse_train, n_pulses: 36000, frequency: 10 Hz, pulse_duration: 2 ms, amplitude: 1 nA}
  - {type: sine_wave, start_time: 59 min, duration: 1 min, frequency: 1 kHz, amplitude: 50 pA}
"""


def create(folder: Path, name: str, protocol: str) -> Command:
    (folder / f"{name}.yaml").write_text(protocol)
    return [TOOL, "create", folder / f"{name}.yaml", "-o", folder / f"{name}.nwb", "--force"]


def against_pynwb() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain, archive = folder / "plain.nwb", folder / "archive"
        archive.mkdir()
        run(create(folder, "cell", FAMILY + "sweeps: 10"))
        for k in range(100):
            shutil.copy(folder / "cell.nwb", archive / f"cell_{k}.nwb")
        jobs: list[tuple[str, Command, Command, int]] = [
            (
                "`create`, 300 sweeps",
                create(folder, "family", FAMILY + "sweeps: 300"),
                [*PYNWB, "create", plain],
                3,
            ),
            (
                "`table`, 100 files of 10 sweeps",
                [TOOL, "table", archive],
                [*PYNWB, "table", archive],
                1,
            ),
        ]
        rows: list[list[str | float]] = []
        for work, ours, theirs, rounds in jobs:
            peer, own = command_seconds(theirs, rounds), command_seconds(ours)
            rows.append([work, peer, own, peer / own])
        print_table(["work", "PyNWB, s", "nwbstim, s", "times faster"], rows)
        opening(plain)


def annotating() -> None:
    """Inferring and storing the components of 300 sweeps, against only reading their samples."""
    with tempfile.TemporaryDirectory() as name:
        plain, output = Path(name, "plain.nwb"), Path(name, "out.nwb")
        run([*PYNWB, "create", plain])
        ours: Command = [TOOL, "annotate", plain, "--infer", "-o", output, "--overwrite"]
        peer, own = taking_turns([[*PYNWB, "read", plain], ours], 5)
    print_table(
        ["300 sweeps", "PyNWB, s", "nwbstim, s", "times faster"],
        [
            [time, a, b, a / b]
            for time, a, b in zip(["wall time", "CPU time"], peer, own, strict=True)
        ],
    )


def opening(plain: Path) -> None:
    """What annotating adds to the time that PyNWB takes to open a file, and where that goes."""
    files = {"not annotated": plain}
    for layout, options in {"nested": [], "linked": ["--linked"]}.items():
        files[layout] = plain.with_name(f"{layout}.nwb")
        run([TOOL, "annotate", plain, "--infer", "-o", files[layout], *options])
    rounds: dict[str, list[list[float]]] = {layout: [] for layout in files}
    for _ in range(5):
        for layout, path in files.items():
            printed = subprocess.check_output([*PYNWB, "opening", path])
            rounds[layout].append([float(part) for part in printed.split()])
    seconds = {
        layout: [statistics.median(part) for part in zip(*measured, strict=True)]
        for layout, measured in rounds.items()
    }
    print_table(
        ["300 sweeps", "specifications, s", "HDF5, s", "objects, s", "times as long"],
        [
            [layout, *parts, sum(parts) / sum(seconds["not annotated"])]
            for layout, parts in seconds.items()
        ],
    )


def memory() -> None:
    """It needs 6 GB of disk for the rendered samples."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        hour = folder / "hour.nwb"
        jobs: dict[str, Command] = {
            "create": create(folder, "hour", HOUR),
            "render": [TOOL, "render", hour, "-o", folder / "hour.npy"],
            "validate": [TOOL, "validate", hour],
        }
        print_table(
            ["one hour at 200 kHz", "peak MB"],
            [[f"`{work}`", peak_megabytes(command)] for work, command in jobs.items()],
        )


def growth() -> None:
    def pulses(n: int) -> str:
        pulse = "- {{type: square_pulse, start_time: {} ms, duration: 1 ms, amplitude: 1 nA}}\n"
        head = f"clamp: current\nrate: 10 kHz\nduration: {2 * n} ms\ncomponents:\n"
        return head + "".join(pulse.format(2 * k) for k in range(n))

    sizes = {
        "300 sweeps": [FAMILY + f"sweeps: {n}" for n in (300, 3000)],
        "2,000 components": [pulses(n) for n in (2000, 20_000)],
        "5 minutes at 20 kHz": [
            MULTIPATCH.replace("duration: 3 s", f"duration: {n} min") for n in (5, 50)
        ],
    }
    rows: list[list[str | float]] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for size, protocols in sizes.items():
            creating = [create(folder, str(k), text) for k, text in enumerate(protocols)]
            validating: list[Command] = [[TOOL, "validate", folder / f"{k}.nwb"] for k in range(2)]
            for work, (usual, tenfold) in {"create": creating, "validate": validating}.items():
                time = command_seconds(tenfold, 3) / command_seconds(usual, 3)
                rows.append(
                    [f"`{work}`, {size}", time, peak_megabytes(tenfold) / peak_megabytes(usual)]
                )
    print_table(["at ten times the size", "time, times", "memory, times"], rows)
