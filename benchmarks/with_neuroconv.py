"""Converts an ABF file with NeuroConv, as its guide does. It runs in an environment of its own.

Usage: FILE.abf OUT.nwb INPUT OUTPUT MODE. It prints the CPU time that it took after its imports.
"""

import sys
import time

from neuroconv.datainterfaces import AxonIntracellularInterface

source, target, response, command, mode = sys.argv[1:]
start = time.process_time()
interface = AxonIntracellularInterface(
    source, response_channel_name=response, stimulus_command=command, mode=mode
)
interface.run_conversion(nwbfile_path=target, metadata=interface.get_metadata(), overwrite=True)
print(time.process_time() - start)
