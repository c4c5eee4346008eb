"""The stimulus series that a file stores, and the way back to their samples."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _core, arguments, catalog
from .arguments import PathLike, Quantity, Samples
from .columns import component_columns
from .component import Component
from .curves import Curve, draw
from .errors import CheckError, warn_caller
from .protocol import Protocol, SeriesKind
from .stimulus import Stimulus
from .traces import Fit, Trace, load_trace
from .visual import VisualProtocol
from .waveform import curve_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Source:
    """Where series came from. The file is open only while it is read, unless it is `held`.

    A file on a server stays open, so that what has been fetched is not fetched again.
    """

    def __init__(self, path: PathLike, file: _core.NwbFile | None = None) -> None:
        self.path = arguments.absolute_location(path)
        self._remote = file if arguments.is_url(path) else None
        self.held: _core.NwbFile | None = None

    def open(self) -> _core.NwbFile:
        file = self.held or self._remote or _core.open_file(self.path, catalog.current())
        self._remote = file if arguments.is_url(self.path) else None
        return file

    def own(self, series: list[Series]) -> list[Series]:
        return [replace(one, _source=self) for one in series]

    def __reduce__(self) -> tuple[Any, ...]:
        return Source, (self.path,)


@dataclass(frozen=True)
class Series:
    """A stimulus series, with its components in `stimulus` if it has any.

    `unit` is in SI, and `rate` is in hertz, or 0 where the series has timestamps. `duration` is in
    seconds, `starting_time` in seconds into the session, and `wavelength` in meters. `error` says
    why the series or its components cannot be read, and `notes` what was odd about it. `fit` is set
    by `annotate` and `infer`.

    Where a series holds several sweeps, or has several columns, each is a `Series` with a `name` of
    its own and the `path` of the whole. `is_range` and `first_sample`, or `column`, say which part
    it is. `is_linked` says that its components are stored in the linked layout.
    """

    path: str
    name: str
    nwb_type: str
    kind: SeriesKind
    stimulus_description: str
    unit: str
    rate: float
    n_samples: int
    duration: float
    starting_time: float
    sweep_number: int | None
    site: str
    wavelength: float
    stimulus: Stimulus | None
    origin: Literal["protocol", "inferred"]
    error: str
    notes: list[str]
    fit: Fit | None
    sampled_fraction: float
    _source: Source | None = field(default=None, compare=False, repr=False)
    first_sample: int = 0
    is_range: bool = False
    column: int | None = None
    is_linked: bool = False
    electrode: str = ""

    def _file(self) -> _core.NwbFile:
        if self._source is None:
            raise CheckError(f"{self.name} is not from an NWB file; read_waveforms has its samples")
        return self._source.open()

    def require_stimulus(self) -> Stimulus:
        """Returns `stimulus`, or raises a `CheckError` that says why there is none."""
        if self.stimulus is None:
            raise CheckError(self.error or f"{self.path} has no components; annotate adds them")
        return self.stimulus

    def by_role(self, role: str) -> Component:
        """Returns the one component with this role, such as "main".

        It raises `CheckError` if there is none, or if there are several.
        """
        stimulus = self.require_stimulus()
        try:
            return stimulus.by_role(role)
        except CheckError as error:
            raise CheckError(f"{self.name}: {error}") from None

    def recorded(self) -> Trace:
        """Reads the samples that the file stores, in SI.

        It raises `InputError` if they cannot be read. It raises `CheckError` if the series was
        inferred from a waveform file or from an input of an ABF file, because it keeps no link to
        those.
        """
        return load_trace(self._file().trace(self))

    def response(self) -> Trace | None:
        """Reads what the cell did under this stimulus, in SI.

        The table of intracellular recordings pairs the two, or else their sweep number and
        electrode. Where that is impossible, a warning gives the reason and the result is None.

        It raises as `recorded` does.
        """
        file = self._file()
        trace = file.response(self)
        if trace is None:
            warn_caller([f"{self.name} has no response: {file.why_no_response(self)}"])
            return None
        return load_trace(trace)

    def render(self, rate: Quantity | None = None) -> Samples:
        """Returns samples in SI that are computed from the components alone.

        They are at the series' own times, or at another `rate` in hertz. It raises `CheckError` if
        the series has no components, or they cannot be rendered.
        """
        stimulus = self.require_stimulus()
        if rate is not None:
            return stimulus.render(rate, self.duration)
        if self.rate:
            return stimulus.render(self.rate, n_samples=self.n_samples)
        return stimulus.at(self._file().trace(self).times())

    def compare(self) -> Fit:
        """Returns how well the components describe the stored samples.

        It raises as `render` and `recorded` do. A mismatch is a result, not an error.
        """
        return _core.compare(self.require_stimulus(), self._file().trace(self))

    def plot(self, ax: Axes | None = None, **options: Any) -> Axes:
        """Draws it with Matplotlib, and returns the axes. See `nwbstim.plot` for the options."""
        return draw([curve_of_series(self)], ax, **options)

    def __str__(self) -> str:
        return _core.series_text([self], []).rstrip()


def curve_of_series(series: Series) -> Curve:
    """What to draw of a series. It raises `CheckError` if the series could not be read."""
    if series.error:
        raise CheckError(series.error)
    curve = Curve(series.name, series.unit, series.duration, recorded=series.recorded)
    if series.stimulus is None:
        return curve
    lines = curve_of(series.stimulus, series.rate)
    return replace(curve, described=lines.described, parts=lines.parts)


class SeriesList(Sequence[Series]):
    """Series in the order of their sweeps. Printing the list shows their components as a tree.

    Index it by place, by name or by path. A name that belongs to no series, or to several, raises
    `KeyError`.

    It keeps no file open, so each call that needs samples opens the file again. Inside a ``with``
    block the file stays open, which is faster where it has many series.
    """

    def __init__(
        self,
        series: Sequence[Series],
        visual: Sequence[VisualProtocol] = (),
        notes: Sequence[str] = (),
    ) -> None:
        self._series = list(series)
        self.visual = list(visual)
        """The file's visual protocols."""
        self.notes = list(notes)
        """What the user should know about the file."""

    def __len__(self) -> int:
        return len(self._series)

    def __iter__(self) -> Iterator[Series]:
        return iter(self._series)

    @overload
    def __getitem__(self, key: int | str) -> Series: ...
    @overload
    def __getitem__(self, key: slice) -> SeriesList: ...
    def __getitem__(self, key: int | str | slice) -> Series | SeriesList:
        if isinstance(key, slice):
            return SeriesList(self._series[key])
        if not isinstance(key, str):
            return self._series[key]
        found = [series for series in self if key in (series.name, series.path)]
        if len(found) != 1:
            keys = ", ".join(
                series.name if series.is_range or series.column is not None else series.path
                for series in (found or self._series)[:10]
            )
            raise KeyError(f"{len(found)} series are named {key!r}; there are {keys or 'none'}")
        return found[0]

    def __contains__(self, item: object) -> bool:
        return any(item in (series.name, series.path, series) for series in self)

    def to_protocol(self) -> Protocol:
        """Returns the protocol that would create the series that have components."""
        return replace(_core.to_protocol(self._series), visual=self.visual)

    def families(self) -> list[SeriesList]:
        """Returns the sweeps of each protocol and electrode, in the order of their first sweeps."""
        return [SeriesList([self[i] for i in family]) for family in _core.families(self._series)]

    def to_frame(self) -> pd.DataFrame:
        """Returns a pandas DataFrame with a row for each sweep, in SI, indexed by its name.

        The columns are `sweep_number`, `electrode` and `protocol_name`, and then one for each
        number of each component: "step.amplitude", "step.start_time", "step.level". A component
        also goes by its role if no other has that role: "main.amplitude".
        """
        import pandas as pd

        rows = [
            {
                "sweep_number": sweep.sweep_number,
                "electrode": sweep.electrode,
                "protocol_name": sweep.stimulus_description,
                **({} if sweep.stimulus is None else component_columns(sweep.stimulus)),
            }
            for sweep in self
        ]
        return pd.DataFrame(rows, index=pd.Index([sweep.name for sweep in self], name="series"))

    def _sources(self) -> set[Source]:
        return {series._source for series in self if series._source is not None}

    def __enter__(self) -> SeriesList:
        for source in self._sources():
            source.held = source.open()
        return self

    def __exit__(self, *exception: object) -> None:
        for source in self._sources():
            source.held = None

    def __repr__(self) -> str:
        return _core.series_text(self._series, self.visual).rstrip() or "no stimulus series"
