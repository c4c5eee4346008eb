"""How often steps are found in simulated measurements, and how often noise passes for one."""

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import signal

from inference.formulas import Component, Samples, edge, pulses_of
from inference.harness import PICO, Sweep, infer, peers

SIGMA = 2 * PICO


@dataclass
class Step:
    begin: int
    end: int
    amplitude: float
    error: float = 0  # the standard error of the amplitude


@dataclass
class Simulation:
    seed: int
    steps: list[Step] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.random = np.random.default_rng(self.seed)
        self.rate = float(self.random.choice([10_000, 20_000, 50_000]))

    def between(self, low: float, high: float) -> float:
        return math.exp(self.random.uniform(math.log(low), math.log(high)))

    def height(self) -> float:
        return float(self.random.choice([-1, 1]) * self.between(3, 100) * SIGMA)

    def draw_steps(self) -> Samples:
        """One to three steps; a quarter of those that have the room hold another."""
        end = 200
        for _ in range(self.random.integers(1, 4)):
            begin = end + round(self.between(200, 4000))
            end = begin + round(self.between(50, 10_000))
            self.steps.append(Step(begin, end, self.height()))
            if end - begin > 1000 and self.random.random() < 0.25:
                length = round(self.between(50, (end - begin) / 2))
                inner = int(self.random.integers(begin + 200, end - 200 - length))
                self.steps.append(Step(inner, inner + length, self.height()))
        command = np.zeros(end + round(self.between(200, 4000)))
        for step in self.steps:
            command[step.begin : step.end] += step.amplitude
        for step in self.steps:
            on, under = (np.sum(command == command[i]) for i in (step.begin, step.begin - 1))
            step.error = SIGMA * math.sqrt(1 / on + 1 / under)
        return command

    def filtered(self, command: Samples) -> Samples:
        """Edges of 3 to 30 samples, shifted so that they are at half height where they were."""
        width = self.between(3, 30)
        b, a = [
            (np.ones(round(width)) / round(width), [1.0]),
            ([1 - math.exp(-3 / width)], [1, -math.exp(-3 / width)]),  # RC, to 95%
            signal.bessel(4, 1 / width, norm="mag"),
            signal.butter(4, 1.2 / width),  # overshoots by 11%
        ][self.random.integers(4)]
        delay = int(np.argmax(signal.lfilter(b, a, np.ones(200)) >= 0.5))
        return np.asarray(signal.lfilter(b, a, np.r_[command, np.zeros(delay)])[delay:])

    def spikes(self, n: int) -> Samples:
        """On half of the steps: up to 40, at 100 Hz at most, of 2 to 6 times the step."""
        out = np.zeros(n)
        for step in self.steps:
            width = self.random.uniform(0.15e-3, 0.4e-3) * self.rate
            x = np.arange(-round(4 * width), round(4 * width)) / width
            shape = np.exp(-x * x / 2) * (1 if self.random.random() < 0.5 else -x * math.exp(0.5))
            slot = max(0.01 * self.rate, (step.end - step.begin) / self.random.integers(1, 41))
            size = self.random.uniform(2, 6) * abs(step.amplitude) * self.random.integers(2)
            for first in np.arange(step.begin + 0.002 * self.rate, step.end - slot, slot):
                at = round(first + self.random.uniform(0, slot / 4))
                out[at : at + len(x)] += size * shape
        return out

    def digitise(self, current: Samples, noise: Samples) -> Sweep:
        """Adds a baseline and, to half of the traces, hum; one count is 0.1 to 1 sigma."""
        mains = self.random.choice([50, 60]) * self.random.uniform(0.998, 1.002)
        angle = 2 * np.pi * (mains * np.arange(len(current)) / self.rate + self.random.random())
        hum = self.random.integers(2) * self.random.uniform(0, 2) * SIGMA * np.sin(angle)
        total = current + noise + hum + self.random.uniform(-50, 50) * SIGMA
        count = self.between(0.1, 1) * SIGMA
        return Sweep(np.round(total / count).astype(np.int16), self.rate, count)

    def with_steps(self) -> Sweep:
        command = self.draw_steps()
        current = self.filtered(command) + self.spikes(len(command))
        return self.digitise(current, self.random.normal(0, SIGMA, len(command)))

    def noise_alone(self) -> Sweep:
        """A third each: white, low-passed, and white with a drift of half a sigma."""
        n = round(self.between(2000, 60_000))
        noise = self.random.normal(0, SIGMA, n)
        if self.seed % 3 == 1:
            noise = signal.lfilter(*signal.bessel(4, 1 / self.between(3, 30), norm="mag"), noise)
            noise *= SIGMA / noise.std()
        elif self.seed % 3 == 2:
            walk = np.cumsum(self.random.normal(size=n))
            noise += 0.5 * SIGMA * walk / walk.std()
        return self.digitise(np.zeros(n), noise)


def pulses_in(components: list[Component], rate: float) -> list[Step]:
    """Two equal steps may have been written as a train."""
    return [
        Step(edge(c["start_time"] + begin, rate), edge(c["start_time"] + end, rate), amplitude)
        for c in components
        if c["type"] != "offset"
        for begin, end, amplitude in pulses_of(c) or []
    ]


def score(steps: list[Step], found: list[Step]) -> Counter[str]:
    counts = Counter(steps=len(steps), extra=max(0, len(found) - len(steps)))
    for step in steps:
        placed = [f for f in found if abs(f.begin - step.begin) <= 3 and abs(f.end - step.end) <= 3]
        counts["placed"] += bool(placed)
        counts["found"] += any(abs(f.amplitude - step.amplitude) <= 3 * step.error for f in placed)
    return counts


def detections(sweeps: list[Sweep]) -> dict[str, list[dict[str, Any]]]:
    found = {"nwbstim": infer(sweeps)}
    for name, detect in peers(noisy=True).items():
        found[name] = [{"components": detect(sweep)} for sweep in sweeps]
    return found


def run(n_traces: int, with_steps: bool, first_seed: int = 0) -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = {}
    for first in range(first_seed, first_seed + n_traces, 100):
        truths = [Simulation(s) for s in range(first, min(first + 100, first_seed + n_traces))]
        sweeps = [truth.with_steps() if with_steps else truth.noise_alone() for truth in truths]
        for tool, reports in detections(sweeps).items():
            total = counts.setdefault(tool, Counter())
            for truth, report in zip(truths, reports, strict=True):
                total.update(score(truth.steps, pulses_in(report["components"], truth.rate)))
                total["within noise"] += report.get("fit", {}).get("verdict") == "within_noise"
                total["other"] += any(pulses_of(c) is None for c in report["components"])
    return counts
