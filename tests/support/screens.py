"""Visual protocols for tests, and measurements on their frames."""

import json

import numpy as np
import nwbstim


def screen(*stimuli):
    """A visual protocol. A stimulus lasts 10 s unless it says otherwise."""
    components = [{"duration": 10, **stimulus} for stimulus in stimuli]
    return nwbstim.parse_protocol({"display": "screen", "components": components}).visual[0]


def screen_file(folder, *stimuli):
    components = [{"duration": 10, **stimulus} for stimulus in stimuli]
    (folder / "screen.json").write_text(json.dumps({"display": "screen", "components": components}))
    return folder / "screen.json"


def ramp(slope, duration=10):
    return {"type": "ramp", "duration": duration, "slope": slope}


def grey(frames):
    """The red channel, from 0 to 1."""
    return frames[..., 0] / 255


def places(pixels, width):
    """The middle of each pixel along a side that is `width` long."""
    return (np.arange(pixels) + 0.5) * width / pixels


def shift_between(first, second):
    """The pixels (right, down) by which most of a picture has moved, and the share that has."""
    a, b = (np.fft.fft2(grey(frame) - grey(frame).mean()) for frame in (first, second))
    correlation = np.fft.fftshift(np.fft.ifft2(b * a.conj()).real) / grey(first).var() / a.size
    down, right = np.unravel_index(correlation.argmax(), correlation.shape)
    return (right - a.shape[1] // 2, down - a.shape[0] // 2), correlation.max()
