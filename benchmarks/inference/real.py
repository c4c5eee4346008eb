"""How many recorded command channels `infer` and its peers get right, by the data's own scoring."""

import importlib.util
import json
import multiprocessing
import os
import resource
from collections import Counter
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import numpy as np
import ruptures
from measure import ROOT, TOOL, print_table

from inference.formulas import Component, Samples
from inference.harness import Sweep, peers

MONITORS = ROOT / os.environ.get("NWBSTIM_TEST_DATA", "../shared") / "monitors"
PEER_BYTES = 4 << 30
PEER_SECONDS = 20
Detector = Callable[[Sweep], Samples]


def with_ruptures(sweep: Sweep) -> Samples:
    """PELT on the mean, with the BIC penalty and the noise from successive differences."""
    changes = np.diff(sweep.samples)
    sigma = (1.4826 * np.median(np.abs(changes)) or changes.std()) / np.sqrt(2)
    scaled = (sweep.samples - sweep.samples.mean()) / sigma
    ends = ruptures.KernelCPD(kernel="linear").fit_predict(scaled, pen=2 * np.log(len(scaled)))
    parts = np.split(sweep.samples, ends[:-1])
    return np.concatenate([np.full(len(part), part.mean()) for part in parts])


def from_pulses(detect: Callable[[Sweep], list[Component]]) -> Detector:
    """A peer that finds only pulses is given the level of the first samples for free."""

    def describe(sweep: Sweep) -> Samples:
        described = np.full(len(sweep.samples), np.median(sweep.samples[:10]))
        for pulse in detect(sweep):
            begin = round(pulse["start_time"] * sweep.rate)
            described[begin : begin + round(pulse["duration"] * sweep.rate)] += pulse["amplitude"]
        return described

    return describe


def judged(score: Any, describe: Detector, name: str, truth: dict[str, Any]) -> str:
    """Runs a peer in a process of its own, with limits on memory and time."""

    def work(result: Connection) -> None:
        resource.setrlimit(resource.RLIMIT_AS, (PEER_BYTES, PEER_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (PEER_SECONDS, PEER_SECONDS))
        samples = np.load(MONITORS / f"{name}.npy").astype(float) * score.TO_SI[truth["unit"]]
        result.send(score.judge(describe(Sweep(samples, truth["rate"])), samples, truth))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=work, args=(sender,))
    process.start()
    process.join()
    return str(receiver.recv()) if receiver.poll() else "failed"


def accuracy() -> None:
    spec = importlib.util.spec_from_file_location("score", MONITORS / "score.py")
    if not MONITORS.is_dir() or spec is None or spec.loader is None:
        print("\nThere are no recorded command channels: set NWBSTIM_TEST_DATA.")
        return
    score = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(score)
    truths = json.loads((MONITORS / "truth.json").read_text())
    ours = score.score_all(str(TOOL), MONITORS).values()
    counts = {"nwbstim": Counter(result for result, _ in ours)}
    detectors = {name: from_pulses(detect) for name, detect in peers(noisy=True).items()}
    for peer, describe in {"ruptures": with_ruptures, **detectors}.items():
        counts[peer] = Counter(judged(score, describe, *sweep) for sweep in truths.items())
    outcomes = ["right", "missed", "extra", "level", "sampled", "mismatch", "failed"]
    rows = [
        [tool, *(str(count[outcome]) for outcome in outcomes)] for tool, count in counts.items()
    ]
    print_table([f"{len(truths)} real sweeps", *outcomes], rows)
    print(f"\nnwbstim took {sum(seconds for _, seconds in ours):.1f} s of CPU time.")
