"""Describes an experiment's stimulus as components that sum to its waveform.

>>> import nwbstim
>>> pulse = nwbstim.SquarePulse(start_time="100 ms", duration=0.03, amplitude="-50 pA")
>>> pulse.render("20 kHz", "1 s").shape
(20000,)

Numbers are in SI. Wherever one is taken, text with a unit will do.
"""

from . import _core, batch, components, simulators
from .abf import AbfFile, import_abf
from .component import Component, make_component
from .components import *  # noqa: F403
from .errors import (
    AccessError,
    ArgumentError,
    CheckError,
    ComponentError,
    Error,
    InputError,
    MissingFileError,
    OutputExistsError,
    StimulusWarning,
)
from .extensions import load_extension, types
from .inference import compare, infer, read_waveforms
from .plotting import plot
from .protocol import Protocol, Sweep, parse_protocol, read_protocol
from .records import Edited, Finding, Inference, ValidationReport
from .series import read
from .stimulus import Stimulus
from .stored_series import Series, SeriesList
from .tables import table
from .traces import Fit, Trace
from .validation import validate
from .visual import VisualProtocol
from .waveform import Breakpoints, Pulse, Waveform
from .writing import annotate, create, label, strip

__version__ = _core.version()

render = Waveform.render
breakpoints = Waveform.breakpoints

__all__ = [
    "AbfFile",
    "AccessError",
    "ArgumentError",
    "Breakpoints",
    "CheckError",
    "Component",
    "ComponentError",
    "Edited",
    "Error",
    "Finding",
    "Fit",
    "Inference",
    "InputError",
    "MissingFileError",
    "OutputExistsError",
    "Protocol",
    "Pulse",
    "Series",
    "SeriesList",
    "Stimulus",
    "StimulusWarning",
    "Sweep",
    "Trace",
    "ValidationReport",
    "VisualProtocol",
    "Waveform",
    "annotate",
    "batch",
    "breakpoints",
    "compare",
    "create",
    "import_abf",
    "infer",
    "label",
    "load_extension",
    "make_component",
    "parse_protocol",
    "plot",
    "read",
    "read_protocol",
    "read_waveforms",
    "render",
    "simulators",
    "strip",
    "table",
    "types",
    "validate",
]
__all__ += components.__all__
