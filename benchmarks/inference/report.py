"""Prints the accuracy of `infer`, and how its time grows."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from measure import TOOL, print_table, run

from inference import ideal, measured
from inference.formulas import Samples
from inference.harness import PICO, Sweep, write_nwb

# Development used the seeds below this.
FIRST_SEED = 400_000


def percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f}%"


def ideal_accuracy(n: int = 2000) -> None:
    outcomes = ["same", "as short", "longer", "wrong"]
    rows = [
        [tool, storage, percent(counts["same"], n), *(str(counts[name]) for name in outcomes[1:])]
        for (tool, storage), counts in sorted(ideal.run(n, FIRST_SEED).items(), reverse=True)
    ]
    print_table([f"{n} protocols", "stored as", *outcomes], rows)


def measured_accuracy(n: int = 1000) -> None:
    simulation = measured.Simulation
    spiking = measured.run(n, simulation.with_steps, FIRST_SEED)
    imperfect = measured.run(n, simulation.imperfect_rig, FIRST_SEED)
    noise = measured.run(n, simulation.noise_alone, FIRST_SEED)
    rows = []
    for tool in spiking:
        both = spiking[tool] + imperfect[tool]
        found = [percent(c["found"], c["steps"]) for c in (both, spiking[tool], imperfect[tool])]
        rows.append([tool, *found, str(both["extra"]), str(noise[tool]["extra"])])
    header = ["all steps", "small steps and spikes", "imperfect rig", "extra pulses", "in noise"]
    print_table([f"{n} simulated traces each", *header], rows)
    for counts in (spiking, imperfect, noise):
        print(dict(counts["nwbstim"]))


def long_traces(n: int, rate: float) -> dict[str, Samples]:
    times = np.arange(n) / rate
    train = 100.0 * (np.arange(n) % 20_000 >= 15_000)
    noise = np.random.default_rng(1).normal(0, 2, n)
    middle = (times >= 0.1 * times[-1]) & (times < 0.9 * times[-1])
    return {
        "pulse train": train,
        "ramp": middle * times,
        "chirp": middle * 50 * np.sin(2 * np.pi * (times + 100 * times**2 / times[-1])),
        "frozen noise": middle * noise,
        "measured train": train + noise,
    }


def scaling() -> None:
    seconds: dict[str, list[float]] = {}
    with TemporaryDirectory() as folder:
        path = Path(folder) / "long.nwb"
        for n in (10**6, 10**7):
            for name, samples in long_traces(n, 20_000).items():
                write_nwb(path, [Sweep(samples.astype(np.float32), 20_000, PICO)])
                before = sum(os.times()[2:4])
                run([TOOL, "infer", path])
                seconds.setdefault(name, []).append(sum(os.times()[2:4]) - before)
    print_table(
        ["CPU seconds", "1 million samples", "10 million", "ratio"],
        [[name, short, long, long / short] for name, (short, long) in seconds.items()],
    )
