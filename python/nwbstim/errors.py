"""The exceptions of nwbstim. Each is also the built-in exception that Python code expects."""

import re
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of all that nwbstim raises. The message names the place and the cause."""


class InputError(Error, ValueError):
    """Wrong usage, or input that cannot be read."""


class CheckError(Error, ValueError):
    """The request was understood, and fails a check: components do not match samples, say."""


class ComponentError(InputError):
    """A component that cannot exist as described."""

    parameters: tuple[str, ...] = ()
    """The parameters that are at fault."""


class ArgumentError(ComponentError, TypeError):
    """A keyword that the component's type does not have, or one that is missing."""


class MissingFileError(InputError, FileNotFoundError):
    """A file, or the folder for one, does not exist."""


class AccessError(InputError, PermissionError):
    """A file may not be read or written."""


class OutputExistsError(CheckError, FileExistsError):
    """The output exists, and `overwrite` was not given."""


class StimulusWarning(UserWarning):
    """Something is valid, but likely not meant; or a series or a file was passed over."""


# The library's messages name an option as C++ does, in backquotes.
_KEYWORDS = {
    "accept_mismatch": "accept_mismatch=True",
    "electrode": "electrode=",
    "families": "families=True",
    "findings": "findings",
    "input": "channel=",
    "output": "output=",
    "overwrite": "overwrite=True",
    "pairs": "pairs=",
    "pattern": "series=",
    "protocol_name": "protocol_name=",
    "pulses": "pulses=True",
    "rate": "rate=",
    "replace": "replace=True",
    "stimulus_file": "stimulus_file=",
    "time_unit": "time_unit=",
    "types": "load_extension()",
    "unit": "unit=",
    "units": "channel_units=",
    "where": "where",
}
_OPTION = re.compile(f"`({'|'.join(_KEYWORDS)})`")


def in_python_terms(message: str) -> str:
    """A message of the library, with Python's keyword in place of each option that it names."""
    return _OPTION.sub(lambda match: _KEYWORDS[match[1]], message)


def from_library(kind: type[Error], message: str, parameters: Iterable[str] = ()) -> Error:
    """The exception that stands for one of the C++ library."""
    error = kind(in_python_terms(message.encode(errors="backslashreplace").decode()))
    if isinstance(error, ComponentError):
        error.parameters = tuple(parameters)
    return error


def warn_caller(messages: Iterable[str]) -> None:
    """Warns of each message of the library, at the line that called the calling function."""
    for message in messages:
        warnings.warn(in_python_terms(message), StimulusWarning, stacklevel=3)
