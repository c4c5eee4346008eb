"""Runs the benchmarks that are named, or all, and prints Markdown tables."""

import importlib
import sys

# A child process starts with the peak memory of its parent, so NumPy is imported only after those.
BENCHMARKS = {
    "memory": ("commands", "memory"),
    "abf-memory": ("abf_import", "memory"),
    "abf": ("abf_import", "against_neuroconv"),
    "growth": ("commands", "growth"),
    "commands": ("commands", "against_pynwb"),
    "rendering": ("rendering", "main"),
    "validate": ("validate_speed", "main"),
    "infer-growth": ("inference.report", "scaling"),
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
