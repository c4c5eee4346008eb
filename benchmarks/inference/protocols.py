"""Random protocols of one to six components."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from inference.formulas import Component
from inference.harness import PICO


@dataclass
class Protocol:
    components: list[Component]
    rate: float
    n_samples: int


class Draw:
    """Three protocols in four have round numbers; the others have any, with times on samples."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.rate = self.random.choice([10_000, 20_000, 50_000])
        self.is_round = self.random.random() < 0.75

    def number(self, low: float, high: float, step: float) -> float:
        value = math.exp(self.random.uniform(math.log(low), math.log(high)))
        return round(round(value / step) * step, 12) if self.is_round else value

    def time(self, low: float, high: float, step: float = 1e-3) -> float:
        return round(self.number(low, high, step) * self.rate) / self.rate

    def amplitude(self) -> float:
        size = self.random.randrange(10, 501, 5) if self.is_round else self.random.uniform(10, 500)
        return self.random.choice([-1, 1]) * size * PICO

    def phase(self) -> float:
        if self.is_round:
            return self.random.choice([0, 0, 0, math.pi / 2])
        return self.random.uniform(-3, 3)

    # Each of these gives components that start at 0, and how long they last.

    def step(self, longest: float = 0.5) -> tuple[list[Component], float]:
        duration = self.time(0.001, longest)
        return [dict(type="square_pulse", duration=duration, amplitude=self.amplitude())], duration

    def train(self) -> tuple[list[Component], float]:
        n, width = self.random.randint(2, 20), self.time(0.0002, 0.005, 1e-4)
        interval = self.time(0.008, 0.04)
        if self.random.random() < 0.3:  # then no whole number of samples
            interval = 1 / self.number(25, 120, 5)
        train = dict(n_pulses=n, pulse_duration=width, interpulse_interval=interval)
        last = math.floor(((n - 1) * interval + width) * self.rate + 0.500001) / self.rate
        return [dict(type="pulse_train", amplitude=self.amplitude(), **train)], last

    def series(self) -> tuple[list[Component], float]:
        n, width = self.random.randint(5, 20), self.time(0.0005, 0.004, 1e-4)
        times = [0.0]
        while len(times) < n:
            times.append(times[-1] + self.time(0.006, 0.05, 1e-4))
        columns = dict(times=times, durations=[width] * n, amplitudes=[self.amplitude()] * n)
        return [dict(type="pulse_series", **columns)], times[-1] + width

    def ramp(self, longest: float = 0.5) -> tuple[list[Component], float]:
        duration = self.time(0.01, longest)
        initial = self.amplitude() if self.random.random() < 0.25 else 0.0
        ramp = dict(duration=duration, slope=self.amplitude() / duration, initial_amplitude=initial)
        return [dict(type="ramp", **ramp)], duration

    def triangle(self) -> tuple[list[Component], float]:
        period = self.time(0.01, 0.1, 0.01)
        duration = period * self.random.randint(1, 6)
        rise = self.random.choice([0.5, 0.5, 0.2, 0.8])
        wave = dict(duration=duration, frequency=1 / period, rise_fraction=rise)
        return [dict(type="triangle_wave", amplitude=self.amplitude(), **wave)], duration

    def biphasic(self) -> tuple[list[Component], float]:
        first, amplitude = self.time(0.0005, 0.005, 1e-4), self.amplitude()
        gap, ratio = self.random.choice([0, 0.0002]), self.random.choice([1, 1, 2, 4])
        phases = dict(phase_duration=first, gap=gap, second_phase_duration=first * ratio)
        heights = dict(amplitude=amplitude, second_amplitude=-amplitude / ratio)
        return [dict(type="biphasic_pulse", **phases, **heights)], first * (1 + ratio) + gap

    def motif(self) -> tuple[list[Component], float]:
        children, end = self.biphasic() if self.random.random() < 0.5 else self.step(0.02)
        children[0]["start_time"] = 0.0
        if children[0]["type"] == "square_pulse":
            more, length = self.random.choice([self.step, self.ramp])(0.02)
            start = end + self.random.choice([0, self.time(0.002, 0.01)])
            children.append(more[0] | {"start_time": start})
            end = start + length
        count, interval = self.random.randint(3, 8), end + self.time(0.01, 0.05)
        motif = dict(type="repeat", count=count, interval=interval, components=children)
        return [motif], (count - 1) * interval + end

    def wave(self, kind: str, duration: float, **frequencies: float) -> Component:
        common = dict(duration=duration, amplitude=abs(self.amplitude()))
        return dict(type=kind, initial_phase=self.phase(), **common, **frequencies)

    def sines(self, n: int = 1) -> tuple[list[Component], float]:
        """At least two cycles each, and a cycle apart."""
        duration = self.time(0.1, 0.6, 0.01)
        frequencies: list[float] = []
        while len(frequencies) < n:
            frequency = self.number(2 / duration + 0.5, 500, 1)
            if all(abs(frequency - other) * duration >= 1 for other in frequencies):
                frequencies.append(frequency)
        return [self.wave("sine_wave", duration, frequency=f) for f in frequencies], duration

    def chirp(self, exponential: bool) -> tuple[list[Component], float]:
        duration = self.time(0.2, 0.8, 0.01)
        first, last = self.number(1, 20, 1), self.number(40, 400, 10)
        if self.random.random() < 0.2:
            first, last = last, first
        kind = "exponential_chirp" if exponential else "chirp"
        sweep = {"final_frequency": last} if exponential else {"dfdt": (last - first) / duration}
        return [self.wave(kind, duration, initial_frequency=first, **sweep)], duration

    def element(self, room: int) -> tuple[list[Component], float]:
        kinds: list[Callable[[], tuple[list[Component], float]]] = [
            *[self.step] * 3,
            *[self.train, self.series, self.ramp, self.triangle, self.biphasic, self.motif],
            self.sines,
            lambda: self.sines(min(room, self.random.randint(2, 3))),
            lambda: self.chirp(exponential=False),
            lambda: self.chirp(exponential=True),
        ]
        return self.random.choice(kinds)()

    def place(self, length: float, last: tuple[float, float], end: float) -> float:
        """Apart from all before (55%), adjoining them, nested in the last, or overlapping it."""
        how = self.random.choices(["apart", "adjoining", "nested", "overlap"], [55, 15, 15, 15])[0]
        grid = 1000 if self.is_round else self.rate
        if how == "apart" or end == 0:
            return math.ceil(end * grid) / grid + self.time(0.01, 0.2)
        first, final = last[0], last[1]
        if how == "nested" and length < final - first:
            final -= length
        else:
            first = max(first, final - length)
        inside = range(math.floor(first * grid + 1e-6) + 1, math.ceil(final * grid - 1e-6))
        return end if how == "adjoining" or not inside else self.random.choice(inside) / grid

    def protocol(self) -> Protocol:
        count = self.random.randint(1, 6)
        components: list[Component] = []
        if count > 1 and self.random.random() < 0.4:
            components.append(dict(type="offset", start_time=0.0, amplitude=self.amplitude()))
        last, end = (0.0, 0.0), 0.0
        while len(components) < count:
            parts, length = self.element(count - len(components))
            start = self.place(length, last, end)
            components += [part | {"start_time": start} for part in parts]
            last, end = (start, start + length), max(end, start + length)
        return Protocol(components, self.rate, round((end + self.time(0.01, 0.1)) * self.rate))
