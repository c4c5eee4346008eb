"""Recorded samples, and how well components describe them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from . import _core
from .arguments import Samples


@dataclass(frozen=True, eq=False)
class Trace:
    """Recorded samples, in the SI unit `unit`. NaN means not recorded.

    `rate` is in hertz. It is 0 where the samples have `timestamps`, which are in seconds from the
    first sample.
    """

    name: str
    unit: str
    rate: float
    values: Samples
    timestamps: Samples | None = None

    @property
    def times(self) -> Samples:
        """The time of each sample, in seconds from the first."""
        if self.timestamps is not None:
            return self.timestamps
        return np.arange(len(self.values), dtype=np.float64) / self.rate


def load_trace(trace: _core.Trace) -> Trace:
    timestamps = None if trace.rate else trace.times()
    return Trace(trace.name, trace.unit, trace.rate, trace.samples(), timestamps)


@dataclass(frozen=True)
class Departure:
    """The first stretch of samples where the components and the samples differ.

    It runs from `first_sample` up to but not including `end_sample`. `time` is that of its first
    sample in seconds, and `described` and `recorded` are the two values there, in SI.
    """

    first_sample: int
    end_sample: int
    time: float
    described: float
    recorded: float


@dataclass(frozen=True)
class Fit:
    """How well components describe samples.

    The residual is the difference between the two. `rms` is its root mean square and `max` its
    largest magnitude, in the SI unit of the samples. A mismatch has a `departure`.

    `sampled_fraction` is the share of the sweep where the components only copy samples. For the
    verdict `within_noise`, the trace changes `gain` times as much as the description, lies `offset`
    above it where the description begins, and follows it `delay` seconds later.
    """

    verdict: Literal["exact", "within_noise", "mismatch"]
    rms: float
    max: float
    departure: Departure | None = None
    sampled_fraction: float = 0.0
    gain: float = 1.0
    offset: float = 0.0
    delay: float = 0.0
