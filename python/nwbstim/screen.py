"""Checks what a caller says about a screen, for the frames of a `VisualProtocol`."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core, arguments
from .arguments import PathLike, Quantity, Samples
from .errors import InputError

if TYPE_CHECKING:
    from .protocol import VisualProtocol

Pixels: TypeAlias = NDArray[np.uint8]


class Screen:
    """Draws the frames of one protocol. The arguments are those of `VisualProtocol.frame`."""

    def __init__(
        self,
        protocol: VisualProtocol,
        size: tuple[int, int],
        field: Quantity | None,
        conditions: str | Iterable[str],
        images: PathLike,
        seed: int,
    ) -> None:
        if np.shape(size) != (2,) or not all(0 < side < 2**31 for side in size):
            raise InputError(f"size is {size!r}, but must be a width and a height in pixels")
        width, height = (arguments.whole_number(side, "size") for side in size)
        names = [conditions] if isinstance(conditions, str) else conditions
        self.shape = (height, width, 3)
        self.source = _core.FrameSource(
            protocol,
            width,
            height,
            arguments.optional_quantity(field, "meters", "field"),
            [arguments.text(name, "a condition") for name in names],
            Path(images),
            arguments.whole_number(seed, "seed"),
        )

    def frame(self, time: float) -> Pixels:
        pixels = np.empty(self.shape, np.uint8)
        self.source.draw(time, pixels)
        return pixels

    def movie_times(self, rate: Quantity, start: Quantity, until: Quantity | None) -> Samples:
        """The time of each frame. It raises now if a stimulus among them has no picture."""
        hertz = arguments.sample_rate(rate)
        first = arguments.quantity(start, "seconds", "start")
        last = arguments.optional_quantity(until, "seconds", "until")
        return first + np.arange(self.source.count_frames(hertz, first, last)) / hertz
