"""How often the components of a random protocol come back from its samples."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from inference.formulas import Component, Samples, render
from inference.harness import PICO, Sweep, infer, peers
from inference.protocols import Draw, Protocol

STORAGES = ["float64", "float32", "int16"]
COUNT = 5000 * PICO / 2**15 / 2  # 76 fA: 16 bits over ±2.5 nA
TIMES = {"start_time", "duration", "pulse_duration", "phase_duration", "second_phase_duration"}
LEVELS = {"amplitude", "amplitudes", "initial_amplitude", "second_amplitude"}


def store(samples: Samples, rate: float, storage: str) -> Sweep:
    if storage == "int16":
        count = max(COUNT, float(np.abs(samples).max()) / 32767)
        return Sweep(np.round(samples / count).astype(np.int16), rate, count)
    return Sweep((samples / PICO).astype(storage), rate, PICO)


def resolution(sweep: Sweep) -> float:
    """One count, or a millionth of the largest value."""
    floats = 1e-6 * float(np.abs(sweep.samples).max())
    return floats + (sweep.conversion if sweep.data.dtype == np.int16 else 0)


def reconstructs(components: list[Component], sweep: Sweep) -> bool:
    error = render(components, sweep.rate, len(sweep.data)) - sweep.samples
    return bool(np.abs(error).max() <= 0.76 * resolution(sweep))


def margin(name: str, drawn: Component, rate: float, level: float) -> float:
    """Times to within a sample, levels to the resolution, and phases to 0.01 rad throughout."""
    length = drawn.get("duration", 1)
    if name in TIMES | {"gap", "times", "durations"}:
        return 0.999 / rate
    if name in ("interpulse_interval", "interval"):
        return 0.999 / rate / float((drawn.get("n_pulses") or drawn["count"]) - 1)
    cycles = 0.01 / (2 * math.pi) / length
    margins: dict[str, float] = {
        "slope": level / length,
        "initial_phase": 0.01,
        "rise_fraction": 0.999 / rate * drawn.get("frequency", 0),
        "dfdt": cycles / length,
    }
    return margins.get(name, level if name in LEVELS else cycles if "frequency" in name else 0)


def is_same(drawn: Component, found: Component, rate: float, level: float) -> bool:
    def agrees(name: str, value: Any) -> bool:
        if name == "components":
            return are_same(value, found[name], rate, level)
        other = found.get(name, 0)
        return np.shape(value) == np.shape(other) and bool(
            np.all(np.abs(np.subtract(value, other)) <= margin(name, drawn, rate, level))
        )

    return drawn["type"] == found["type"] and all(
        agrees(name, value) for name, value in drawn.items() if name != "type"
    )


def are_same(drawn: list[Component], found: list[Component], rate: float, level: float) -> bool:
    return len(drawn) == len(found) and all(
        any(is_same(one, other, rate, level) for other in found) for one in drawn
    )


def outcome(protocol: Protocol, sweep: Sweep, found: list[Component]) -> str:
    if not reconstructs(found, sweep):
        return "wrong"
    # A difference of two rounded levels is open by two counts.
    if are_same(protocol.components, found, sweep.rate, 2 * resolution(sweep)):
        return "same"
    tabulated = any(c["type"] in ("sampled", "piecewise") for c in found)
    return "longer" if tabulated or len(found) > len(protocol.components) else "as short"


def outcomes(seeds: range, storage: str) -> Iterator[tuple[str, int, str]]:
    """The tool, the seed and the outcome, for each tool and each protocol."""
    protocols = [Draw(seed).protocol() for seed in seeds]
    sweeps = [store(render(p.components, p.rate, p.n_samples), p.rate, storage) for p in protocols]
    for seed, protocol, sweep, report in zip(seeds, protocols, sweeps, infer(sweeps), strict=True):
        exact = report["fit"]["verdict"] == "exact"
        yield "nwbstim", seed, outcome(protocol, sweep, report["components"]) if exact else "wrong"
        # The peers give pulses over the first sample's level. A thousand are no description.
        level = sweep.samples[0]
        holding = [dict(type="offset", start_time=0.0, amplitude=level)] if level else []
        for name, detect in peers(noisy=False).items():
            hopeless = np.count_nonzero(np.diff(sweep.data)) > 1000
            yield (
                name,
                seed,
                "wrong" if hopeless else outcome(protocol, sweep, holding + detect(sweep)),
            )


def run(n_protocols: int, first_seed: int = 0) -> dict[tuple[str, str], Counter[str]]:
    counts: dict[tuple[str, str], Counter[str]] = {}
    for storage in STORAGES:
        for first in range(first_seed, first_seed + n_protocols, 100):
            seeds = range(first, min(first + 100, first_seed + n_protocols))
            for tool, _, result in outcomes(seeds, storage):
                counts.setdefault((tool, storage), Counter())[result] += 1
    return counts
