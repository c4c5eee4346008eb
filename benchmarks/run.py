"""Runs the benchmarks that are named, or all, and prints Markdown tables."""

import importlib
import sys

# A child process starts with the peak memory of its parent, so NumPy is imported only after those.
BENCHMARKS = {
    "memory": ("commands", "memory"),
    "movie-memory": ("movie_memory", "main"),
    "abf-memory": ("abf_import", "memory"),
    "abf": ("abf_import", "against_neuroconv"),
    "growth": ("commands", "growth"),
    "archive": ("archive", "growth"),
    "transfer": ("remote", "transfer"),
    "http": ("remote", "one_sweep"),
    "commands": ("commands", "against_pynwb"),
    "annotate": ("commands", "annotating"),
    "rendering": ("rendering", "main"),
    "frames": ("screen_frames", "main"),
    "validate": ("validate_speed", "main"),
    "infer-growth": ("inference.report", "scaling"),
    "infer-families": ("inference.families", "cost"),
    "infer-ideal": ("inference.report", "ideal_accuracy"),
    "infer-real": ("inference.real", "accuracy"),
    "infer-measured": ("inference.report", "measured_accuracy"),
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"unknown benchmark {', '.join(unknown)}; choose from {', '.join(BENCHMARKS)}")
    for name, (module, function) in BENCHMARKS.items():
        if name in sys.argv[1:] or len(sys.argv) == 1:
            getattr(importlib.import_module(module), function)()
