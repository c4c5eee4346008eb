"""Checks a whole NWB file."""

import os
from pathlib import Path

from . import _core, catalog
from .arguments import PathLike
from .errors import MissingFileError
from .records import ValidationReport


def validate(path: PathLike, *, strict: bool = False) -> ValidationReport:
    """Checks a file against the specifications that it caches, and components against samples.

    What is wrong is in the report, even that the file is damaged or no NWB; only a file that does
    not exist raises. With `strict`, warnings fail too. For folders, see `nwbstim.batch`.
    """
    if not os.path.exists(path):
        raise MissingFileError(f"{path}: cannot be read: No such file or directory")
    return _core.validate(Path(path), bool(strict), catalog.current())
