"""Runs `validate`, `infer` or `table` over many files. Every file gets exactly one result.

`executor` is any `concurrent.futures.Executor`, or a `dask.distributed.Client`, whose workers need
nwbstim and the same paths. By default it is `jobs` local processes, one for each core; these are
replaced if a file crashes one, or takes longer than `timeout` seconds.
"""

from __future__ import annotations

import faulthandler
import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import asdict, dataclass, fields
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from . import _core, arguments, catalog
from .arguments import PathLike
from .errors import Error, InputError, warn_caller
from .inference import infer_file
from .progress import Progress, reporter
from .records import Finding, Table, ValidationReport
from .series import SeriesList
from .tables import Search, as_frame, joined, warnings_of

T = TypeVar("T")
Location = Path | str
"""A path, or the text of a URL."""
Paths = PathLike | Iterable[PathLike]


@dataclass(frozen=True)
class Result(Generic[T]):
    """What became of one file: its `value`, or else an `error` that names file and cause."""

    path: Any
    """A `Path`, or the text of a URL."""
    value: T | None = None
    error: str = ""

    @property
    def ok(self) -> bool:
        """Whether the work was done. An invalid file has a report, and so is ok."""
        return not self.error


def _attempt(task: Callable[[Any], T], path: Location, timeout: float | None) -> Result[T]:
    """Runs in the worker. So an exception that reaches the executor means a lost worker."""
    if timeout is not None:  # nothing but the end of the process stops HDF5 in a loop
        faulthandler.dump_traceback_later(timeout, exit=True)
    try:
        return Result(path, task(path))
    except Error as error:
        return Result(path, error=str(error))
    except Exception as error:
        return Result(path, error=f"{path}: {type(error).__name__}: {error}")
    finally:
        if timeout is not None:
            faulthandler.cancel_dump_traceback_later()


@contextmanager
def _local_processes(jobs: int) -> Iterator[Executor]:
    # These start afresh, so they inherit no lock, and do not run the caller's script again.
    import loky

    pool = loky.ProcessPoolExecutor(jobs)
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()


def _submit(pool: Executor, work: Callable[[Any], T], path: Location) -> Future[T]:
    try:
        return pool.submit(work, path)
    except RuntimeError as error:  # it is broken, or has been shut down
        failed: Future[T] = Future()
        failed.set_exception(error)
        return failed


def _gather(
    pool: Executor,
    work: Callable[[Any], Result[T]],
    files: Sequence[Location],
    count: Callable[[], None],
) -> dict[Location, Result[T] | Exception]:
    futures = {path: _submit(pool, work, path) for path in files}
    outcomes: dict[Location, Result[T] | Exception] = {}
    try:
        for path, future in futures.items():
            try:
                outcomes[path] = future.result()
            except Exception as error:
                outcomes[path] = error
            else:
                count()
    except KeyboardInterrupt:
        for future in futures.values():
            future.cancel()
        raise
    return outcomes


def run(
    task: Callable[[Any], T],
    paths: Paths,
    executor: Any = None,
    *,
    jobs: int | None = None,
    timeout: float = 3600,
    progress: Progress | bool | None = None,
) -> list[Result[T]]:
    """Calls `task` with each file, and with each .nwb file below each folder, in that order.

    A file whose worker was lost is tried once more, alone, so `task` must be safe to repeat. It
    gets a `Path`, or the text of a URL. `progress` is a function that is told how many files of how
    many are done, or True for a line on stderr. By default a terminal or a notebook gets that line.
    """
    files = [
        arguments.absolute_location(one) for one in _core.find_nwb_files(arguments.path_list(paths))
    ]
    report, done = reporter(progress), itertools.count(1)

    def count() -> None:
        report(next(done), len(files))

    pool_of: Callable[[int], AbstractContextManager[Executor]]
    if executor is None:
        if not timeout > 0:
            raise InputError(f"timeout is {timeout}, but must be above 0")
        jobs = os.cpu_count() or 1 if jobs is None else arguments.whole_number(jobs, "jobs", 1)
        pool_of, work = _local_processes, partial(_attempt, task, timeout=min(timeout, 1e9))
    elif jobs is not None:
        raise TypeError("jobs is for the local processes; an executor has its own workers")
    else:
        given = executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor
        pool_of, work = lambda _: nullcontext(given), partial(_attempt, task, timeout=None)
        jobs = len(files)

    results: dict[Location, Result[T]] = {}
    while waiting := [path for path in files if path not in results]:
        with pool_of(min(jobs, len(waiting))) as pool:
            outcomes = _gather(pool, work, waiting, count)
        results |= {path: one for path, one in outcomes.items() if isinstance(one, Result)}
        # A pool that loses a process fails all its files. The first of them were the ones at work.
        for path in [path for path in waiting if path not in results][:jobs]:
            with pool_of(1) as pool:
                outcome = _gather(pool, work, [path], lambda: None)[path]
            results[path] = outcome if isinstance(outcome, Result) else _lost(path, outcome)
            count()
    return [results[path] for path in files]


def _lost(path: Location, cause: Exception) -> Result[Any]:
    return Result(
        path,
        error=f"{path}: its worker crashed, hung or was lost ({type(cause).__name__}: {cause})",
    )


def _validate_file(path: Location, strict: bool, types: _core.TypeCatalog) -> ValidationReport:
    report = _core.validate(path, strict, types)
    if report.status == "unreadable":
        reason = report.findings[0].message
        raise InputError(reason if str(path) in reason else f"{path}: {reason}")
    return report


def validate(
    paths: Paths, executor: Any = None, *, strict: bool = False, **local: Any
) -> list[Result[ValidationReport]]:
    """The report of `nwbstim.validate` on each file. `local` are the keywords of `run`."""
    task = partial(_validate_file, strict=bool(strict), types=catalog.current())
    return run(task, paths, executor, **local)


def infer(
    paths: Paths,
    executor: Any = None,
    *,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    **local: Any,
) -> list[Result[SeriesList]]:
    """What `nwbstim.infer` recovers from each file. `local` are the keywords of `run`."""
    chosen = series, sweep, electrode, protocol_name
    arguments.selection(*chosen)  # a wrong argument is the caller's fault, not each file's
    return run(
        partial(infer_file, chosen=chosen, types=catalog.current()), paths, executor, **local
    )


def table(
    paths: Paths,
    executor: Any = None,
    *,
    where: str = "",
    pulses: bool = False,
    families: bool = False,
    infer: bool = False,
    series: str = "",
    sweep: int | None = None,
    electrode: str = "",
    protocol_name: str = "",
    **local: Any,
) -> list[Result[Table]]:
    """The rows of `nwbstim.table` for each file, which `to_frame` joins."""
    search = Search(where, pulses, families, infer, series, sweep, electrode, protocol_name)
    return run(search.in_files, paths, executor, **local)


def _findings(report: ValidationReport) -> Table:
    columns = ["file", "status", *(one.name for one in fields(Finding))]
    about = {"file": report.file, "status": report.status}
    return Table(columns, [about | asdict(one) for one in report.findings] or [about], [], 0)


def to_frame(
    results: Iterable[Result[Any]], *, where: str = "", pulses: bool = False, families: bool = False
) -> Any:
    """The results of all the files that could be read, as one DataFrame.

    Those of `table` and `infer` give the rows of `nwbstim.table`; the keywords choose the rows for
    `infer`. Those of `validate` give a row for each finding, or one for a file that has none.
    """
    search = Search(where, pulses, families)
    tables = []
    for result in results:
        if isinstance(value := result.value, SeriesList):
            tables.append(search.in_series(result.path, value))
        elif value is not None and (where or pulses or families):
            raise TypeError("where, pulses and families go with the results of batch.infer")
        elif isinstance(value, Table | ValidationReport):
            tables.append(value if isinstance(value, Table) else _findings(value))
        elif value is not None:
            raise TypeError(
                f"to_frame takes results of table, infer or validate, not a {type(value).__name__}"
            )
    found = joined(tables)
    warn_caller(warnings_of(found))
    return as_frame(found.columns, found.rows)
