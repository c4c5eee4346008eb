"""Reading files from a server that is slow to answer."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from archive import ARCHIVE, search
from commands import PYNWB
from measure import TOOL, Command, cpu_seconds, print_table, run
from server import Server, serving

DELAY = 0.03
"""Seconds that the server adds to each request, as a distant one would."""


def served(server: Server, command: Command) -> tuple[float, ...]:
    """Requests, megabytes, seconds and CPU seconds.

    remfile learns the size from a request for the whole file that it breaks off. That one's bytes
    are not counted.
    """
    server.reset()
    start, cpu = time.perf_counter(), cpu_seconds()
    run(command)
    seconds = time.perf_counter() - start
    return len(server.paths), server.bytes_in_ranges / 1e6, seconds, cpu_seconds() - cpu


def one_sweep(rounds: int = 3) -> None:
    os.environ["no_proxy"] = "*"
    rows: list[list[str | float]] = []
    with tempfile.TemporaryDirectory() as name, serving(Path(name), DELAY) as server:
        for job, label in {"record": "with responses", "create": "stimuli alone"}.items():
            path, url = Path(name, f"{job}.nwb"), f"{server.url}/{job}.nwb"
            run([*PYNWB, job, path])
            size = path.stat().st_size / 1e6
            readers: dict[str, Command] = {
                "PyNWB with remfile": [*PYNWB, "stream", url, "150"],
                "`nwbstim infer --sweep`": [TOOL, "infer", url, "--sweep", "150"],
            }
            turns = [[served(server, one) for one in readers.values()] for _ in range(rounds)]
            medians = [
                [statistics.median(figure) for figure in zip(*runs, strict=True)]
                for runs in zip(*turns, strict=True)
            ]
            for reader, (requests, sent, seconds, cpu) in zip(readers, medians, strict=True):
                share, ratio = f"{sent / size:.0%}", medians[0][2] / seconds
                rows.append(
                    [f"{label}, {size:.3g} MB", reader, requests, sent, share, seconds, cpu, ratio]
                )
    print_table(
        ["file", "reader", "requests", "MB", "of the file", "s", "CPU s", "times faster"], rows
    )


def transfer() -> None:
    """For the benchmark's own recording, and for other labs' where they are at hand."""
    os.environ["no_proxy"] = "*"
    data = Path(os.environ.get("NWBSTIM_TEST_DATA", "../shared")).resolve() / "recordings"
    real = {
        "ipfx_2.0b_cc_steps.nwb": 13,
        "bbp_2.4.0_cc_steps.nwb": 16,
        "measured/lantyer_vc_steps.nwb": 14,
    }
    rows: list[list[str | float]] = []
    with tempfile.TemporaryDirectory() as name, serving(Path(name), DELAY) as server:
        run([*PYNWB, "record", Path(name, "generated.nwb")])
        sweeps = {Path(name, "generated.nwb"): 300}
        if not data.is_dir():
            print("no real recordings: set NWBSTIM_TEST_DATA", file=sys.stderr)
        for file, count in real.items() if data.is_dir() else ():
            sweeps[link := Path(name, Path(file).name)] = count
            link.symlink_to(data / file)
        for path, count in sweeps.items():
            requests, sent, _, cpu = served(server, search(f"{server.url}/{path.name}"))
            scale, size = ARCHIVE / count, path.stat().st_size / 1e6
            rows.append(
                [
                    f"{path.stem}, {count} sweeps",
                    cpu * scale / 3600,
                    size * scale / 1e3,
                    sent * scale / 1e3,
                    requests * scale / 1e6,
                ]
            )
    print_table(
        [
            "a million sweeps like those of",
            "core-hours",
            "GB stored",
            "GB sent",
            "million requests",
        ],
        rows,
    )
