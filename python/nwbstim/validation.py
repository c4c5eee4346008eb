"""Checks a whole NWB file."""

import os
import pickle
import subprocess
import sys

from . import _core, arguments, catalog
from .arguments import PathLike
from .errors import Error, MissingFileError
from .records import ValidationReport

# A new interpreter inherits no locks or open files, and even a daemonic worker may start one. A
# zero byte sets its answer apart from whatever site hooks print.
_CHILD = r"""
import sys
sys.path[:] = sys.argv[1:]
import pickle
from nwbstim import _core
sys.stdout.buffer.write(b"\0" + _core.pickled_report(*pickle.load(sys.stdin.buffer)))
"""


def validate(path: PathLike, *, strict: bool = False, isolate: bool = True) -> ValidationReport:
    """Checks a file against the specifications that it caches, and components against samples.

    What is wrong is in the report, even that the file is damaged or is not NWB. Only a local file
    that does not exist raises `MissingFileError`. With `strict`, warnings fail too. For folders,
    see `nwbstim.batch`.

    A damaged file can crash or hang HDF5, so the check runs in a process of its own, and raises
    `Error` if that cannot be started. ``isolate=False`` saves the time to start it, for files that
    are known to be intact.
    """
    if not (arguments.is_url(path) or os.path.exists(path)):
        raise MissingFileError(f"{path}: cannot be read: No such file or directory")
    task = arguments.location(path), bool(strict), catalog.current()
    if not isolate:
        return _core.validate(*task)
    command = [sys.executable, "-c", _CHILD, *map(str, sys.path)]
    done = subprocess.run(command, input=pickle.dumps(task), capture_output=True, check=False)
    if done.returncode != 0:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise Error(f"{sys.executable} could not run the check ({cause}); give isolate=False")
    report: ValidationReport = pickle.loads(done.stdout.partition(b"\0")[2])
    return report
