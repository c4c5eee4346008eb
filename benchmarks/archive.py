"""Searching many files that are not annotated."""

import tempfile
import time
from pathlib import Path

from commands import FAMILY, create
from measure import TOOL, Command, cpu_seconds, peak_megabytes, print_table, run

SWEEPS_IN_FILE = 10
ARCHIVE = 1e6
"""The number of sweeps for which the cost is estimated."""


def search(path: str | Path) -> Command:
    return [TOOL, "table", path, "--infer", "--families"]


def growth() -> None:
    rows: list[list[str | float]] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(create(folder, "cell", FAMILY + f"sweeps: {SWEEPS_IN_FILE}"))
        run([TOOL, "strip", folder / "cell.nwb", "--in-place"])
        for n_files in (100, 1000):
            archive = folder / str(n_files)
            archive.mkdir()
            for k in range(n_files):
                (archive / f"cell_{k}.nwb").write_bytes((folder / "cell.nwb").read_bytes())
            start, cpu = time.perf_counter(), cpu_seconds()
            peak = peak_megabytes(search(archive))
            seconds, cpu = time.perf_counter() - start, cpu_seconds() - cpu
            hours = cpu / (n_files * SWEEPS_IN_FILE) * ARCHIVE / 3600
            rows.append([f"{n_files:,}", seconds, cpu, peak, hours])
    print_table(["files", "s", "CPU s", "peak MB", "core-hours for a million sweeps"], rows)
