"""Shows how many files are done."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[int, int], None]
"""Is told how many files of how many are done."""

# In seconds: quick work shows nothing, and a notebook is not flooded.
_FIRST_SHOWN_AFTER = 0.5
_SHOWN_EVERY = 0.2


class _Line:
    def __init__(self) -> None:
        self._due = time.monotonic() + _FIRST_SHOWN_AFTER
        self._is_shown = False

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() >= self._due or (self._is_shown and done == total):
            end = "\n" if done == total else ""
            print(f"\r{done} of {total} files", end=end, file=sys.stderr, flush=True)
            self._due, self._is_shown = time.monotonic() + _SHOWN_EVERY, True


def reporter(progress: Progress | bool | None) -> Progress:
    """True is a line on stderr. None is that line in a terminal or a notebook, and else nothing."""
    if callable(progress):
        return progress
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return _Line() if progress else lambda done, total: None
