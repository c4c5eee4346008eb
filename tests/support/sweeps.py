"""Has PyNWB write several sweeps into one series, as NeuroConv does."""

import numpy as np
from support.files import write_plain_file, write_protocol

SHAPE = np.repeat([0, 1, 0], [10, 20, 70])
LEVELS = [10e-12, 20e-12, 30e-12]
JOINED = "/stimulus/presentation/command"
ROWS = "general/intracellular_ephys/intracellular_recordings"


def write_joined_sweeps(path, timestamps=False, response_delay=0):
    """Three sweeps of 100 samples at 1 kHz, from 7 s on. With timestamps they are 5 s apart.

    The response counts its own samples in mV, and has `response_delay` more of them at its start.
    """
    from pynwb.icephys import CurrentClampSeries, CurrentClampStimulusSeries

    def timing(extra):
        times = (7 + 5 * np.arange(3)[:, None] + np.arange(100) / 1000).ravel()
        if timestamps:
            return {"timestamps": np.r_[np.arange(extra) / 1000, times]}
        return {"rate": 1000.0, "starting_time": 7.0}

    def add(nwbfile, electrode):
        stimulus = CurrentClampStimulusSeries(
            name="command", data=np.outer(LEVELS, SHAPE).ravel(), electrode=electrode, **timing(0)
        )
        response = CurrentClampSeries(
            name="voltage",
            data=np.arange(300 + response_delay) / 1000,
            electrode=electrode,
            **timing(response_delay),
        )
        for k in (1, 0, 2):
            nwbfile.add_intracellular_recording(
                electrode=electrode,
                stimulus=stimulus,
                stimulus_start_index=100 * k,
                stimulus_index_count=100,
                response=response,
                response_start_index=100 * k + response_delay,
                response_index_count=100,
            )

    return write_plain_file(path, add)


def write_family(path, **keys):
    """The protocol of those sweeps."""
    step = {"type": "square_pulse", "name": "step", "start_time": "10 ms", "duration": "20 ms"}
    family = {**step, "amplitude": {"first": "10 pA", "step": "10 pA"}, **keys}
    return write_protocol(path, [family], clamp="current", sweeps=3)
