"""A frame of 400 by 400 pixels: a sine grating against NumPy, and each of the other types."""

import itertools
import statistics
import time
from collections.abc import Callable

import numpy as np
import nwbstim
from measure import ROOT, print_table
from numpy.typing import NDArray

SIDE, FIELD, PERIOD, ANGLE, SPEED = 400, 0.1, 0.01, 0.5, 0.01
ROUNDS, CALLS = 15, 20


def interleaved_milliseconds(calls: dict[str, Callable[[], object]]) -> dict[str, float]:
    """The median CPU time of each call. They take turns, so a busy machine slows them alike."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    for _, (name, call) in itertools.product(range(ROUNDS), calls.items()):
        start = time.process_time()
        for _ in range(CALLS):
            call()
        times[name].append((time.process_time() - start) / CALLS * 1e3)
    return {name: statistics.median(values) for name, values in times.items()}


def numpy_grating(dtype: type[np.floating], rgb: bool) -> Callable[[], NDArray[np.uint8]]:
    """NumPy gets the phase of each pixel ready-made, and works in place."""
    places = (np.arange(SIDE) + 0.5) * FIELD / SIDE
    across = places * np.cos(ANGLE) + places[:, None] * np.sin(ANGLE)
    phases = (2 * np.pi * across / PERIOD).astype(dtype)
    work = np.empty_like(phases)
    grey = np.empty((SIDE, SIDE), np.uint8)
    colour = np.empty((SIDE, SIDE, 3), np.uint8)

    def draw() -> NDArray[np.uint8]:
        np.sin(np.subtract(phases, 2 * np.pi * SPEED * 0.25 / PERIOD, out=work), out=work)
        np.add(np.multiply(work, 127.5, out=work), 128, out=work)
        np.copyto(grey, work, casting="unsafe")
        for channel in range(3 if rgb else 0):
            colour[..., channel] = grey
        return colour if rgb else grey

    return draw


def main() -> None:
    grating = {"type": "grating", "duration": 1, "period": PERIOD, "angle": ANGLE}
    grating |= {"wave_shape": "sine", "x": {"type": "ramp", "duration": 1, "slope": SPEED}}
    protocol = nwbstim.parse_protocol({"display": "screen", "components": [grating]}).visual[0]
    peers = {
        "float64, to RGB bytes": numpy_grating(np.float64, rgb=True),
        "float32, to RGB bytes": numpy_grating(np.float32, rgb=True),
        "float32, to grey bytes alone": numpy_grating(np.float32, rgb=False),
    }
    for peer in peers.values():
        assert np.abs(np.atleast_3d(peer()) - protocol.frame(0.25).astype(int)).max() <= 1
    ours = {
        "movie": protocol.iter_frames(ROUNDS * CALLS).__next__,
        "single": lambda: protocol.frame(0.25),
    }
    times = interleaved_milliseconds({**ours, **peers})
    print_table(
        ["nwbstim draws", "ms"],
        [["a frame of a movie", times["movie"]], ["a single frame", times["single"]]],
    )
    print_table(
        ["NumPy works in", "NumPy, ms", "times faster in a movie", "for a single frame"],
        [[name, times[name], *(times[name] / times[way] for way in ours)] for name in peers],
    )
    tour = nwbstim.read_protocol(ROOT / "examples/screen_types.yaml").visual[0]
    movies = {
        name: tour.iter_frames(ROUNDS * CALLS, start=start, until=start + 1).__next__
        for start, name in enumerate(["full field", "grating", "windmill", "rings", "dots"])
    }
    print_table(["type", "ms"], list(interleaved_milliseconds({**movies}).items()))
