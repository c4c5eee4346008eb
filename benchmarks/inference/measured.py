"""How often steps are found in simulated measurements, and how often noise passes for one."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import signal

from inference.formulas import Component, Samples, edge, pulses_of
from inference.harness import PICO, Sweep, infer, peers

SIGMA = 2 * PICO
SECONDS = [(0.02, 0.3), (0.05, 1), (0.05, 0.5)]  # before, on and after the step of an imperfect rig


@dataclass
class Step:
    begin: int
    end: int
    amplitude: float
    error: float = 0  # the standard error of the amplitude
    leeway: float = 0  # the share by which the amplitude may be off, besides its standard errors
    slack: float = 3  # samples by which an edge may be off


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

    def filtered(self, command: Samples, width: float) -> Samples:
        """Edges of `width` samples, shifted so that they are at half height where they were."""
        b, a = [
            (np.ones(round(width)) / round(width), [1.0]),
            ([1 - math.exp(-3 / width)], [1, -math.exp(-3 / width)]),  # RC, to 95%
            signal.bessel(4, 1 / width, norm="mag"),
            signal.butter(4, 1.2 / width),  # overshoots by 11%
        ][self.random.integers(4)]
        delay = int(np.argmax(signal.lfilter(b, a, np.ones(2000)) >= 0.5))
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
        return Sweep(np.round(total / count).astype(np.int32), self.rate, count)

    def with_steps(self) -> Sweep:
        command = self.draw_steps()
        current = self.filtered(command, self.between(3, 30)) + self.spikes(len(command))
        return self.digitise(current, self.random.normal(0, SIGMA, len(command)))

    def ripple(self, n: int) -> Samples:
        """Of size 1 and 10 to 40% of the rate. Its size wanders by 30%, its frequency by 2%."""

        def wander() -> Samples:
            knots = np.clip(self.random.normal(size=self.random.integers(3, 20)), -2, 2)
            return np.interp(np.linspace(0, len(knots) - 1, n), np.arange(len(knots)), knots)

        cycles = np.cumsum(self.between(0.1, 0.4) * (1 + 0.02 * wander()))
        return np.asarray((1 + 0.3 * wander()) * np.sin(2 * np.pi * cycles))

    def imperfect_rig(self) -> Sweep:
        """One step of 50 to 1,000 ms under noise of 0.01 to 5% of it. Each of these is in 40% of
        the traces: an edge of 1 to 10 ms, a creep of up to 10%, a capacitive transient of 1 to 5
        times the step (unless the edge is slow), and wandering ripple of up to half the step."""
        begin, length, after = (round(self.between(low, high) * self.rate) for low, high in SECONDS)
        height = float(self.random.choice([-1, 1]) * SIGMA / self.between(1e-4, 0.05))
        step = Step(
            begin, begin + length, height, SIGMA * math.sqrt(1 / length + 1 / (begin + after))
        )
        self.steps.append(step)
        command = np.r_[np.zeros(begin), np.full(length, height), np.zeros(after)]

        def decay(seconds: float) -> Samples:
            return np.asarray(
                signal.lfilter([1, -1], [1, -math.exp(-1 / (seconds * self.rate))], command)
            )

        is_slow, creeps, has_transient, has_ripple = self.random.random(4) < 0.4
        creep = creeps * self.random.uniform(0, 0.1)
        step.leeway = 0.01 + creep
        width = self.between(1e-3, 10e-3) * self.rate if is_slow else self.between(3, 10)
        step.slack = max(3, width / 4)
        current = self.filtered(
            command - creep * decay(self.between(1e-3, length / self.rate / 2)), width
        )
        current += (
            (has_transient and not is_slow)
            * self.random.uniform(1, 5)
            * decay(self.between(0.1e-3, 2e-3))
        )
        current += has_ripple * self.between(0.01, 0.5) * height * self.ripple(len(command))
        return self.digitise(current, self.random.normal(0, SIGMA, len(command)))

    def noise_alone(self) -> Sweep:
        """A quarter each: white, low-passed, on a drift of half a sigma, and under ripple."""
        n = round(self.between(2000, 60_000))
        noise = self.random.normal(0, SIGMA, n)
        if self.seed % 4 == 1:
            noise = signal.lfilter(*signal.bessel(4, 1 / self.between(3, 30), norm="mag"), noise)
            noise *= SIGMA / noise.std()
        elif self.seed % 4 == 2:
            walk = np.cumsum(self.random.normal(size=n))
            noise += 0.5 * SIGMA * walk / walk.std()
        elif self.seed % 4 == 3:
            noise += self.between(1, 30) * SIGMA * self.ripple(n)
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
        placed = [
            f for f in found if max(abs(f.begin - step.begin), abs(f.end - step.end)) <= step.slack
        ]
        margin = 3 * step.error + step.leeway * abs(step.amplitude)
        counts["placed"] += bool(placed)
        counts["found"] += any(abs(f.amplitude - step.amplitude) <= margin for f in placed)
    return counts


def detections(sweeps: list[Sweep]) -> dict[str, list[dict[str, Any]]]:
    found = {"nwbstim": infer(sweeps)}
    for name, detect in peers(noisy=True).items():
        found[name] = [{"components": detect(sweep)} for sweep in sweeps]
    return found


def run(
    n_traces: int, kind: Callable[[Simulation], Sweep], first_seed: int = 0
) -> dict[str, Counter[str]]:
    counts: dict[str, Counter[str]] = {}
    for first in range(first_seed, first_seed + n_traces, 100):
        truths = [Simulation(s) for s in range(first, min(first + 100, first_seed + n_traces))]
        sweeps = [kind(truth) for truth in truths]
        for tool, reports in detections(sweeps).items():
            total = counts.setdefault(tool, Counter())
            for truth, report in zip(truths, reports, strict=True):
                total.update(score(truth.steps, pulses_in(report["components"], truth.rate)))
                total["within noise"] += report.get("fit", {}).get("verdict") == "within_noise"
                total["other"] += any(pulses_of(c) is None for c in report["components"])
    return counts
