"""What the tool's commands do, as PyNWB scripts: `with_pynwb.py JOB PATH`."""

import sys
import time
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pynwb
from pynwb.icephys import CurrentClampStimulusSeries

SWEEPS, RATE = 300, 20_000


def create(path: Path) -> None:
    """The sweeps of `commands.FAMILY`, with the same compression, but without components."""
    nwbfile = pynwb.NWBFile("a benchmark", "benchmark", datetime.now(UTC))
    device = nwbfile.create_device(name="amplifier")
    electrode = nwbfile.create_icephys_electrode(name="pipette", description="-", device=device)
    for k in range(SWEEPS):
        samples = np.zeros(3 * RATE)
        samples[2000:2600] = -50e-12
        for onset in [*range(40_000, 43_200, 400), *range(48_200, 49_800, 400)]:
            samples[onset : onset + 40] = (1000 + 2 * k) * 1e-12
        series = CurrentClampStimulusSeries(
            name=f"sweep_{k + 1:03}",
            data=pynwb.H5DataIO(samples, compression="gzip", compression_opts=1),
            electrode=electrode,
            rate=float(RATE),
            starting_time=3.0 * k,
            sweep_number=np.uint32(k + 1),
        )
        nwbfile.add_intracellular_recording(electrode=electrode, stimulus=series)
    with pynwb.NWBHDF5IO(path, "w") as io:
        io.write(nwbfile)


def read(path: Path) -> None:
    with pynwb.NWBHDF5IO(path) as io:
        print(sum(len(series.data[:]) for series in io.read().stimulus.values()))


def opening(path: Path) -> None:
    """Prints the CPU seconds for the cached specifications, for HDF5, and for PyNWB's objects."""
    marks = [time.process_time()]
    with pynwb.NWBHDF5IO(path) as io:
        marks.append(time.process_time())
        io.read_builder()
        marks.append(time.process_time())
        io.read()
        print(*np.diff([*marks, time.process_time()]))


def table(folder: Path) -> None:
    for path in sorted(folder.glob("*.nwb")):
        with pynwb.NWBHDF5IO(path) as io:
            for series in io.read().stimulus.values():
                for component in series.stimulus_components.children:
                    print(path, series.name, component.name, component.fields)


if __name__ == "__main__":
    {"create": create, "read": read, "opening": opening, "table": table}[sys.argv[1]](
        Path(sys.argv[2])
    )
