"""What a screen showed, and pictures of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core, arguments
from .arguments import PathLike, Quantity, Samples, quantity
from .errors import InputError, warn_caller
from .stimulus import Stimulus, as_stimulus

Pixels: TypeAlias = NDArray[np.uint8]


class _Screen:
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


@dataclass
class VisualProtocol:
    """What a screen showed. Its stimuli are components of the visual types.

    `display` names the screen, and `starting_time` is in seconds into the session.
    `source_metadata` is JSON with what the program that showed it recorded besides the stimuli.
    `path` is its place in the file that it was read from.
    """

    stimuli: Stimulus
    display: str
    name: str = ""
    description: str = ""
    starting_time: float = 0.0
    source_metadata: str = ""
    path: str = ""

    def __post_init__(self) -> None:
        self.stimuli = as_stimulus(self.stimuli)

    def time_course(self, parameter: str) -> Stimulus:
        """Returns a numeric parameter over time, such as "theta" or "left grating/x".

        The result is in SI, counts from the protocol's start, and is zero while no stimulus that
        has the parameter is on. It raises `CheckError` if no stimulus has the parameter, or if two
        that have it are on at once.
        """
        return _core.time_course(self, arguments.text(parameter, "parameter"))

    def frame(
        self,
        time: Quantity,
        *,
        size: tuple[int, int] = (400, 400),
        field: Quantity | None = None,
        conditions: str | Iterable[str] = (),
        images: PathLike = ".",
        seed: int = 0,
    ) -> Pixels:
        """Returns the screen at `time` from the protocol's start, as bytes of red, green and blue.

        The array has the shape (height, width, 3). `size` is the width and the height in pixels.
        `field` is the width of the screen, such as "40 mm"; by default it is the one that a Stytra
        log recorded, or else 100 mm. `conditions` names those that hold. Tiled images are PNG files
        in the folder `images`, and `seed` gives other random dots.

        It raises `InputError` for a time outside the protocol, a size beyond the limits or an
        unknown condition, and `CheckError` for a stimulus that cannot be drawn.
        """
        screen = _Screen(self, size, field, conditions, images, seed)
        pixels = screen.frame(quantity(time, "seconds", "time"))
        warn_caller(screen.source.take_notes())
        return pixels

    def frames(
        self,
        rate: Quantity = 25,
        *,
        start: Quantity = 0,
        until: Quantity | None = None,
        size: tuple[int, int] = (400, 400),
        field: Quantity | None = None,
        conditions: str | Iterable[str] = (),
        images: PathLike = ".",
        seed: int = 0,
    ) -> Pixels:
        """Returns a movie in one array of shape (frames, height, width, 3).

        Frame k is at ``start + k / rate`` seconds, up to but not at `until` or the end of the
        protocol. The other keywords and the errors are those of `frame`. It also raises
        `InputError` if the movie has no frames or no end.
        """
        screen = _Screen(self, size, field, conditions, images, seed)
        times = screen.movie_times(rate, start, until)
        movie = np.empty((len(times), *screen.shape), np.uint8)
        for time, pixels in zip(times, movie, strict=True):
            screen.source.draw(time, pixels)
        warn_caller(screen.source.take_notes())
        return movie

    def iter_frames(
        self,
        rate: Quantity = 25,
        *,
        start: Quantity = 0,
        until: Quantity | None = None,
        size: tuple[int, int] = (400, 400),
        field: Quantity | None = None,
        conditions: str | Iterable[str] = (),
        images: PathLike = ".",
        seed: int = 0,
    ) -> Iterator[Pixels]:
        """Yields the same as `frames` one at a time, for a movie that would not fit in memory."""
        screen = _Screen(self, size, field, conditions, images, seed)
        times = screen.movie_times(rate, start, until)

        def each_frame() -> Iterator[Pixels]:
            for time in times:
                pixels = screen.frame(time)
                warn_caller(screen.source.take_notes())
                yield pixels

        return each_frame()
