"""Stops edits at random moments."""

import random
import signal
import subprocess
import time

from support.tool import TOOL, nwbstim_json


def start(*arguments):
    # A shell has its background jobs ignore SIGINT, which Wine too turns into Ctrl-C.
    return subprocess.Popen(
        [TOOL, *arguments],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def exact_verdicts(path):
    """For each series, whether it has components that give its samples."""
    series = nwbstim_json("show", path)["series"]
    return [one.get("fit", {}).get("verdict") == "exact" for one in series]


def stopped_edits(cell, begin, stop, rounds):
    """Edits the same file again and again, and yields after each round whether it has changed.

    `begin` starts an edit, and returns its process once it is under way.
    """
    old = cell.read_bytes()
    moments = random.Random(1)
    length, stopped = 0.03, 0
    for _ in range(rounds):
        cell.write_bytes(old)
        cell.with_name(f".{cell.name}.nwbstim-part").unlink(missing_ok=True)
        process = begin()
        time.sleep(moments.random() * length)
        process.send_signal(stop)
        # The moments spread over the whole edit, however fast this machine is.
        was_stopped = process.wait() != 0
        stopped += was_stopped
        length *= 1.1 if was_stopped else 0.6
        yield cell.read_bytes() != old
    assert stopped > 0
