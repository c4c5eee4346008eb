"""The formulas of the component types in NumPy, as a check that owes nothing to the library."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Component = dict[str, Any]
Samples = NDArray[np.float64]


def edge(time: float, rate: float) -> int:
    return math.floor(time * rate + 0.5 + 1e-6)


def pulses_of(c: Component) -> list[tuple[float, float, float]] | None:
    """Begin, end and amplitude of each pulse, for the types that are made of pulses."""
    match c["type"]:
        case "offset":
            return [(0, 1e6, c["amplitude"])]
        case "square_pulse":
            return [(0, c["duration"], c["amplitude"])]
        case "pulse_train":
            onsets = [k * c["interpulse_interval"] for k in range(c["n_pulses"])]
            cut = c.get("duration", math.inf)
            return [(t, min(t + c["pulse_duration"], cut), c["amplitude"]) for t in onsets]
        case "pulse_series":
            rows = zip(c["times"], c["durations"], c["amplitudes"], strict=True)
            return [(t, t + d, a) for t, d, a in rows]
        case "biphasic_pulse":
            second = c["phase_duration"] + c["gap"]
            return [
                (0, c["phase_duration"], c["amplitude"]),
                (second, second + c["second_phase_duration"], c["second_amplitude"]),
            ]
        case "square_wave":
            period, cut = 1 / c["frequency"], c["duration"]
            halves = [(0, c["duty_cycle"], 1), (c["duty_cycle"], 1, -1)]
            return [
                ((k + begin) * period, min((k + end) * period, cut), sign * c["amplitude"])
                for k in range(math.ceil(cut / period))
                for begin, end, sign in halves
            ]
    return None


def curve_of(c: Component, tau: Samples) -> Any:
    match c["type"]:
        case "ramp":
            return c["initial_amplitude"] + c["slope"] * tau
        case "piecewise" if c["interpolation"] == "linear":
            return np.interp(tau + 1e-13, c["times"], c["values"])
        case "piecewise":
            return np.array(c["values"])[np.searchsorted(c["times"], tau + 1e-9) - 1]
        case "triangle_wave":
            part, rise = (tau * c["frequency"] + 1e-12) % 1, c["rise_fraction"]
            up, down = part / max(rise, 1e-30), (1 - part) / max(1 - rise, 1e-30)
            return c["amplitude"] * np.where(part < rise, up, down)
        case "sine_wave":
            cycles = c["frequency"] * tau
        case "chirp":
            cycles = c["initial_frequency"] * tau + c["dfdt"] * tau**2 / 2
        case _:
            growth = math.log(c["final_frequency"] / c["initial_frequency"]) / c["duration"]
            cycles = c["initial_frequency"] * np.expm1(growth * tau) / growth
    return c["amplitude"] * np.sin(c["initial_phase"] + 2 * np.pi * cycles)


def add(out: Samples, c: Component, rate: float, origin: float) -> None:
    start = origin + c["start_time"]

    def samples(begin: float, end: float) -> slice:
        first, last = (min(max(edge(start + t, rate), 0), len(out)) for t in (begin, end))
        return slice(first, last)

    if c["type"] == "repeat":
        for k in range(c["count"]):
            for child in c["components"]:
                add(out, child, rate, start + k * c["interval"])
    elif c["type"] == "sampled":
        values = np.repeat(c["values"], round(rate / c["sample_rate"]))
        out[samples(0, len(values) / rate)] += values
    elif (pulses := pulses_of(c)) is not None:
        for begin, end, amplitude in pulses:
            out[samples(begin, end)] += amplitude
    else:
        span = samples(0, c["duration"])
        out[span] += curve_of(c, np.arange(span.start, span.stop) / rate - start)


def render(components: list[Component], rate: float, n_samples: int) -> Samples:
    out = np.zeros(n_samples)
    for component in components:
        add(out, component, rate, 0)
    return out
