"""Writes ABF files with what no recording at hand has. It needs no package, so benchmarks use it.

The tests have pyABF read these files too, so that the writer and nwbstim cannot share a mistake.
"""

import math
import struct
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

BLOCK = 512
STEP, RAMP, PULSES, TRIANGLES, COSINES, RESISTANCE, BIPHASIC = range(1, 8)
VARIABLE_LENGTH, GAP_FREE, EPISODIC = 1, 3, 5
MULTICLAMP = 24
# The places in the map of sections, each of which has a block, a size and a count.
PROTOCOL, INPUTS, OUTPUTS, PATTERNS, EPOCHS, LISTS = 0, 1, 2, 3, 5, 6
TEXTS, SAMPLES, TAGS, SWEEPS = 9, 10, 11, 15


@dataclass
class Epoch:
    type: int
    level: float
    length: int
    level_increment: float = 0
    length_increment: int = 0
    period: int = 0
    width: int = 0


@dataclass
class Output:
    name: str = "Cmd 0"
    unit: str = "mV"
    holding: float = 0
    epochs: Sequence[Epoch] = ()
    user_list: tuple[int, bool, str] | None = None
    """The parameter, whether it repeats, and its values."""
    fields: dict[int, tuple[str, object]] = field(default_factory=dict)
    """Further fields of its record: a format of `struct` and a value, by offset."""


@dataclass
class Input:
    name: str = "IN 0"
    unit: str = "pA"
    volts_per_unit: float = 0.01
    telegraph_mode: int | None = None


@dataclass
class Recording:
    outputs: Sequence[Output] = ()
    inputs: Sequence[Input] = (Input(),)
    lengths: Sequence[int] = (640, 640, 640)
    rate: float = 10_000
    mode: int = EPISODIC
    patterns: Sequence[tuple[int, int, int, int]] = ()
    """For each epoch, the digital lines that are high and that give trains; then the alternates."""
    tags: Sequence[tuple[int, str]] = ()
    """Each with its time in ticks of 10 µs."""
    date: int = 20260301
    milliseconds: int = 14 * 3_600_000
    fields: dict[int, tuple[str, object]] = field(default_factory=dict)
    """Further fields of the record of the protocol, or of the header of version 1."""

    def counts(self) -> Iterable[bytes]:
        """A sawtooth, in which each sample tells its place."""
        total = sum(self.lengths) * len(self.inputs)
        return [array("h", (k % 20_000 - 10_000 for k in range(total))).tobytes()]

    def sweep_list(self) -> list[bytes]:
        """A sweep every two seconds."""
        width = len(self.inputs)
        listed = [struct.pack("<II", k * 200_000, n * width) for k, n in enumerate(self.lengths)]
        return [] if self.mode == GAP_FREE else listed

    def tag_list(self) -> list[bytes]:
        return [
            struct.pack("<i56shh", t, text.ljust(56).encode("latin-1"), 1, 0)
            for t, text in self.tags
        ]


def _record(size: int, fields: dict[int, tuple[str, object]]) -> bytes:
    record = bytearray(size)
    for offset, (form, value) in fields.items():
        stored = value.encode("latin-1") if isinstance(value, str) else value
        struct.pack_into("<" + form, record, offset, stored)
    return bytes(record)


def _padded(content: bytes) -> bytes:
    return content + bytes(-len(content) % BLOCK)


class _Texts(list[str]):
    def record(self, size: int, fields: dict[int, tuple[str, object]]) -> bytes:
        """Version 2 stores a text as its number in this list."""
        numbered = dict(fields)
        for offset, (_, value) in fields.items():
            if isinstance(value, str):
                self.append(value)
                numbered[offset] = ("i", len(self))
        return _record(size, numbered)

    def section(self) -> bytes:
        joined = b"".join(text.encode("latin-1") + b"\0" for text in self)
        return struct.pack("<4s4I24x", b"SSCH", 1, len(self), 256, len(joined)) + joined


# fmt: off
def _sections(given: Recording, texts: _Texts) -> dict[int, list[bytes]]:
    width = len(given.inputs)
    # Every digitizer has at least four outputs.
    outputs = [*given.outputs, *(Output(f"OUT {k}", "V") for k in range(len(given.outputs), 4))]
    n_epochs = max(len(output.epochs) for output in outputs)
    return {
        PROTOCOL: [texts.record(BLOCK, {
            0: ("h", given.mode), 2: ("f", 1e6 / given.rate), 14: ("f", 10),
            22: ("i", given.lengths[0] * width), 30: ("i", len(given.lengths)), 34: ("i", 1),
            110: ("f", 10), 114: ("f", 10), 118: ("i", 32768), 122: ("i", 32768),
            140: ("h", bool(given.patterns)), 150: ("h", 1), **given.fields})],
        INPUTS: [texts.record(128, {
            0: ("h", k), 2: ("h", one.telegraph_mode is not None), 4: ("h", MULTICLAMP),
            6: ("f", 1), 18: ("h", one.telegraph_mode or 0), 28: ("f", 1),
            40: ("f", one.volts_per_unit), 48: ("f", 1), 74: ("", one.name), 78: ("", one.unit)})
            for k, one in enumerate(given.inputs)],
        OUTPUTS: [texts.record(256, {
            0: ("h", k), 8: ("f", 20), 12: ("f", one.holding), 16: ("f", 1), 24: ("", one.name),
            28: ("", one.unit), 40: ("h", k < len(given.outputs)), 42: ("h", 1), **one.fields})
            for k, one in enumerate(outputs)],
        PATTERNS: [struct.pack("<5h22x", k, *pattern)
                   for k, pattern in enumerate(given.patterns or [(0, 0, 0, 0)] * n_epochs)],
        EPOCHS: [struct.pack("<3h2f4i18x", k, n, e.type, e.level, e.level_increment, e.length,
                             e.length_increment, e.period, e.width)
                 for n, output in enumerate(outputs) for k, e in enumerate(output.epochs)],
        LISTS: [texts.record(64, {0: ("h", n), 4: ("h", one.user_list[0]),
                                  6: ("h", one.user_list[1]), 8: ("", one.user_list[2])})
                for n, one in enumerate(outputs) if one.user_list],
        TAGS: given.tag_list(),
        SWEEPS: given.sweep_list(),
    }


def write_abf(path: Path, given: Recording, counts: Iterable[bytes] | None = None) -> Path:
    """Version 2. `counts` are the int16 samples, in pieces of any size."""
    texts = _Texts(["tests", "C:\\protocols\\steps.pro"])
    sections = _sections(given, texts)
    sections[TEXTS] = [texts.section()]
    head = bytearray(_record(BLOCK, {
        0: ("4s", "ABF2"), 7: ("b", 2), 8: ("I", BLOCK), 12: ("I", len(given.lengths)),
        16: ("I", given.date), 20: ("I", given.milliseconds), 60: ("I", 1), 72: ("I", 2)}))
    body = b""
    for place, records in sections.items():
        if records:
            count = len(texts) if place == TEXTS else len(records)
            block = 1 + len(body) // BLOCK
            struct.pack_into("<IIq", head, 76 + 16 * place, block, len(records[0]), count)
            body += _padded(b"".join(records))
    total = sum(given.lengths) * len(given.inputs)
    struct.pack_into("<IIq", head, 76 + 16 * SAMPLES, 1 + len(body) // BLOCK, 2, total)
    with path.open("wb") as file:
        file.write(head + body)
        file.writelines(given.counts() if counts is None else counts)
    return path


def write_short_abf1(path: Path, given: Recording) -> Path:
    """Version 1.5, whose header has room for one waveform. It takes one input and one output."""
    [source], [output] = given.inputs, given.outputs
    tags = _padded(b"".join(given.tag_list()))
    fields: dict[int, tuple[str, object]] = {
        0: ("4s", "ABF "), 4: ("f", 1.5), 8: ("h", given.mode), 10: ("i", sum(given.lengths)),
        16: ("i", len(given.lengths)), 20: ("i", given.date), 24: ("i", given.milliseconds // 1000),
        40: ("i", 4 + len(tags) // BLOCK), 44: ("i", 4), 48: ("i", len(given.tags)), 120: ("h", 1),
        122: ("f", 1e6 / given.rate), 138: ("i", given.lengths[0]), 146: ("i", len(given.lengths)),
        244: ("f", 10), 252: ("i", 32768), 442: ("10s", source.name), 602: ("8s", source.unit),
        730: ("f", 1), 922: ("f", source.volts_per_unit), 1050: ("f", 1),
        1306: ("10s", output.name), 1346: ("8s", output.unit), 1394: ("f", output.holding),
        1438: ("h", 1), **given.fields}
    for k, epoch in enumerate(output.epochs):
        fields |= {1444 + 2 * k: ("h", epoch.type), 1464 + 4 * k: ("f", epoch.level),
                   1504 + 4 * k: ("f", epoch.level_increment), 1544 + 2 * k: ("h", epoch.length),
                   1564 + 2 * k: ("h", epoch.length_increment)}
    path.write_bytes(_record(4 * BLOCK, fields) + tags + b"".join(given.counts()))
    return path
# fmt: on


def write_example(path: Path) -> Path:
    """The example: a family of steps into a membrane of 200 MΩ and 10 ms, at 5 kHz."""
    epochs = [Epoch(STEP, 0, 75), Epoch(STEP, -20, 150), Epoch(STEP, 0, 250)]
    epochs.append(Epoch(STEP, -100, 750, level_increment=50))
    counts = array("h")
    for sweep in range(5):
        # The first epoch starts after 1600 / 64 samples.
        command = [0.0] * 25
        for epoch in epochs:
            command += [epoch.level + sweep * epoch.level_increment] * epoch.length
        millivolts = -70.0
        for picoamperes in command + [0.0] * (1600 - len(command)):
            counts.extend([round(millivolts * 32.768), round(picoamperes * 32.768)])
            millivolts += (-70 + 0.2 * picoamperes - millivolts) * -math.expm1(-0.2 / 10)
    inputs = [Input("Vm", "mV", telegraph_mode=1), Input("Monitor", "pA")]
    recording = Recording([Output(unit="pA", epochs=epochs)], inputs, [1600] * 5, 5000)
    return write_abf(path, recording, [counts.tobytes()])
