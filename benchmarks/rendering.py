"""A million samples of each shape, against NumPy and neuroanalysis."""

import json
import statistics
import subprocess
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from measure import BIN, median_seconds, print_table
from scipy import signal

N, RATE = 1_000_000, 100_000
ROUNDS = 9


def our_seconds() -> dict[str, float]:
    options = ["--benchmark_format=json", "--benchmark_min_time=0.05"]
    output = subprocess.check_output(
        [BIN / "benchmark_render", *options], stderr=subprocess.DEVNULL
    )
    return {row["run_name"]: row["real_time"] * 1e-9 for row in json.loads(output)["benchmarks"]}


def peers() -> dict[str, tuple[str, Callable[[], object]]]:
    """NumPy is given its times ready-made, and works in place."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from neuroanalysis import data, stimuli
    out, t = np.zeros(N), np.arange(N) / RATE
    trace = data.TSeries(np.zeros(N), sample_rate=RATE)
    ramp, chirp = stimuli.Ramp(0, 10, 1 / RATE), stimuli.Chirp(0, 10, 1, 1000, 1)
    generator = np.random.default_rng(1)

    def sine() -> None:
        np.sin(np.multiply(t, 2 * np.pi * 1000, out=out), out=out)

    def linear_chirp() -> None:
        np.add(np.multiply(t, np.pi * 100, out=out), 2 * np.pi, out=out)
        np.sin(np.multiply(out, t, out=out), out=out)

    def ou_noise() -> object:
        a = np.exp(-1 / (RATE * 0.005))
        return signal.lfilter([np.sqrt(1 - a * a)], [1, -a], generator.standard_normal(out=out))

    def pink_spectrum(harmonics: int) -> Any:
        spectrum = np.zeros(N // 2 + 1, complex)
        phases = np.exp(2j * np.pi * generator.random(harmonics))
        spectrum[1 : harmonics + 1] = phases / np.sqrt(np.arange(1, harmonics + 1))
        return spectrum

    narrow = pink_spectrum(10_000)

    return {
        "ou_noise": ("NumPy and `lfilter`", ou_noise),
        "power_law_noise to 1 kHz": ("NumPy's `irfft` alone", lambda: np.fft.irfft(narrow)),
        "power_law_noise, all frequencies": (
            "NumPy's spectrum and `irfft`",
            lambda: np.fft.irfft(pink_spectrum(N // 2 - 1)),
        ),
        "ramp": ("neuroanalysis", lambda: ramp.eval(trace=trace)),
        "sine": ("NumPy", sine),
        "chirp": ("NumPy", linear_chirp),
        "exponential_chirp": ("neuroanalysis", lambda: chirp.eval(trace=trace)),
        "noise": ("NumPy `standard_normal`", lambda: generator.standard_normal(out=out)),
    }


def main() -> None:
    calls = peers()
    our_rounds, their_rounds = [], []
    for _ in range(ROUNDS):  # taking turns spreads a change of the machine's speed over both
        our_rounds.append(our_seconds())
        their_rounds.append({name: median_seconds(call, 3) for name, (_, call) in calls.items()})
    ours, medians = (
        {name: statistics.median(one[name] for one in rounds) for name in rounds[0]}
        for rounds in (our_rounds, their_rounds)
    )
    theirs = {name: ("a plain fill", ours["fill"]) for name in ("pulse", "train")}
    theirs |= {name: (peer, medians[name]) for name, (peer, _) in calls.items()}
    print_table(
        ["work", "peer", "peer, ns per sample", "nwbstim, ns per sample", "times faster"],
        [
            [name, peer, time * 1e9 / N, ours[name] * 1e9 / N, time / ours[name]]
            for name, (peer, time) in theirs.items()
        ],
    )
    pairs = [
        ("100,000 pulses", "10,000 pulses"),
        ("repeat of a million", "repeat of 100,000"),
        ("late slice of 100,000 pulses", "slice of 100 pulses"),
        ("late slice of a repeat of a million", "slice of a repeat of 100"),
        ("late slice of a sine", "early slice of a sine"),
        ("ou_noise in 1,000 blocks", "ou_noise in 100 blocks"),
        ("noise on all cores", "noise on one thread"),
    ]
    print_table(
        ["work", "µs", "against", "µs", "ratio"],
        [[a, ours[a] * 1e6, b, ours[b] * 1e6, ours[a] / ours[b]] for a, b in pairs],
    )
