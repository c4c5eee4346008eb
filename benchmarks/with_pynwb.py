"""What the tool's commands do, as PyNWB scripts: `with_pynwb.py JOB PATH`."""

import sys
import time
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pynwb
from pynwb.icephys import CurrentClampSeries, CurrentClampStimulusSeries

SWEEPS, RATE = 300, 20_000


def compressed(samples: object) -> object:
    return pynwb.H5DataIO(samples, compression="gzip", compression_opts=1)


def create(path: Path, responses: bool = False) -> None:
    """The sweeps of `commands.FAMILY`, with the same compression, but without components."""
    nwbfile = pynwb.NWBFile("a benchmark", "benchmark", datetime.now(UTC))
    device = nwbfile.create_device(name="amplifier")
    electrode = nwbfile.create_icephys_electrode(name="pipette", description="-", device=device)
    noise = np.random.default_rng(1)
    for k in range(SWEEPS):
        samples = np.zeros(3 * RATE)
        samples[2000:2600] = -50e-12
        for onset in [*range(40_000, 43_200, 400), *range(48_200, 49_800, 400)]:
            samples[onset : onset + 40] = (1000 + 2 * k) * 1e-12
        common = {
            "name": f"sweep_{k + 1:03}",
            "electrode": electrode,
            "rate": float(RATE),
            "starting_time": 3.0 * k,
            "sweep_number": np.uint32(k + 1),
        }
        stimulus = CurrentClampStimulusSeries(data=compressed(samples), **common)
        response = None
        if responses:
            counts = noise.normal(-2300, 10, len(samples)).astype(np.int16)
            response = CurrentClampSeries(data=compressed(counts), conversion=3e-5, **common)
        nwbfile.add_intracellular_recording(
            electrode=electrode, stimulus=stimulus, response=response
        )
    with pynwb.NWBHDF5IO(path, "w") as io:
        io.write(nwbfile)


def record(path: Path) -> None:
    """The same with a noisy response to each sweep, as a rig would store them."""
    create(path, responses=True)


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


def stream(url: str, sweep: str) -> None:
    """Reads the samples of one stimulus over HTTP."""
    import h5py
    import remfile

    with h5py.File(remfile.File(url), "r") as file, pynwb.NWBHDF5IO(file=file) as io:
        stimuli = io.read().stimulus.values()
        print([len(series.data[:]) for series in stimuli if series.sweep_number == int(sweep)])


if __name__ == "__main__":
    job, *arguments = sys.argv[1:]
    if job == "stream":
        stream(*arguments)
    else:
        jobs = (create, record, read, opening, table)
        {one.__name__: one for one in jobs}[job](Path(*arguments))
