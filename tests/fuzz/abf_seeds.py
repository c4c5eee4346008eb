"""Writes small ABF files into a folder, as seeds. A real file is too long to be one."""

import struct
import sys
from pathlib import Path

from support.abf import Epoch, Output, Recording, write_abf, write_short_abf1

folder = Path(sys.argv[1])
epochs = [Epoch(kind, 10 * kind, 8, 1, 1, period=4, width=2) for kind in range(1, 8)]
table = Output(holding=-70, epochs=epochs, user_list=(22, True, "1, 2"))
patterns = [(1, 2, 4, 8)] * len(epochs)
write_abf(folder / "table.abf", Recording([table], lengths=[70, 70], patterns=patterns))
# It plays a stimulus file, and gives the block of its own samples as the copy of that.
player = Output(fields={32: ("i", 6), 36: ("i", 1), 42: ("h", 2), 118: ("", "wave.atf")})
write_abf(folder / "file.abf", Recording([player], lengths=[64]))
short = Recording([Output(epochs=epochs[:2])], lengths=[64, 64], tags=[(5, "drug")])
head = bytearray(write_short_abf1(folder / "short.abf", short).read_bytes()[:2048])
# The same with the long header of version 1.8, which reaches to the samples.
struct.pack_into("<f", head, 4, 1.8)
struct.pack_into("<i", head, 40, 12)
(folder / "long.abf").write_bytes(head + bytes(4096 + 256))
