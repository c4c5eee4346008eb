"""Runs `validate`, `infer` or `table` over many files. Every file gets exactly one result.

`executor` is any `concurrent.futures.Executor`, or a `dask.distributed.Client`, whose workers need
nwbstim and the same paths. By default it is `jobs` local processes, one for each core; these are
replaced if a file crashes one, or takes longer than `timeout` seconds.
"""

from __future__ import annotations

import faulthandler
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from . import _core, arguments, catalog
from .arguments import PathLike
from .errors import Error, InputError
from .inference import infer_file
from .records import Table, ValidationReport
from .series import SeriesList
from .tables import as_frame, tabulate

T = TypeVar("T")
Paths = PathLike | Iterable[PathLike]


@dataclass(frozen=True)
class Result(Generic[T]):
    """What became of one file: its `value`, or else an `error` that names file and cause."""

    path: Path
    value: T | None = None
    error: str = ""

    @property
    def ok(self) -> bool:
        """Whether the work was done. An invalid file has a report, and so is ok."""
        return not self.error


def _attempt(task: Callable[[Path], T], path: Path, timeout: float | None) -> Result[T]:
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


def _submit(pool: Executor, work: Callable[[Path], T], path: Path) -> Future[T]:
    try:
        return pool.submit(work, path)
    except RuntimeError as error:  # it is broken, or has been shut down
        failed: Future[T] = Future()
        failed.set_exception(error)
        return failed


def _gather(
    pool: Executor, work: Callable[[Path], Result[T]], files: Sequence[Path]
) -> dict[Path, Result[T] | Exception]:
    futures = {path: _submit(pool, work, path) for path in files}
    outcomes: dict[Path, Result[T] | Exception] = {}
    try:
        for path, future in futures.items():
            try:
                outcomes[path] = future.result()
            except Exception as error:
                outcomes[path] = error
    except KeyboardInterrupt:
        for future in futures.values():
            future.cancel()
        raise
    return outcomes


def run(
    task: Callable[[Path], T],
    paths: Paths,
    executor: Any = None,
    *,
    jobs: int | None = None,
    timeout: float = 3600,
) -> list[Result[T]]:
    """Calls `task` with each file, and with each .nwb file below each folder, in that order.

    A file whose worker was lost is tried once more, alone, so `task` must be safe to repeat.
    """
    files = [path.absolute() for path in _core.find_nwb_files(arguments.path_list(paths))]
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

    results: dict[Path, Result[T]] = {}
    while waiting := [path for path in files if path not in results]:
        with pool_of(min(jobs, len(waiting))) as pool:
            outcomes = _gather(pool, work, waiting)
        results |= {path: one for path, one in outcomes.items() if isinstance(one, Result)}
        # A pool that loses a process fails all its files. The first of them were the ones at work.
        for path in [path for path in waiting if path not in results][:jobs]:
            with pool_of(1) as pool:
                outcome = _gather(pool, work, [path])[path]
            results[path] = outcome if isinstance(outcome, Result) else _lost(path, outcome)
    return [results[path] for path in files]


def _lost(path: Path, cause: Exception) -> Result[Any]:
    return Result(
        path,
        error=f"{path}: its worker crashed, hung or was lost ({type(cause).__name__}: {cause})",
    )


def _validate_file(path: Path, strict: bool, types: _core.TypeCatalog) -> ValidationReport:
    report = _core.validate(path, strict, types)
    if report.status == "unreadable":
        reason = report.findings[0].message
        raise InputError(reason if str(path) in reason else f"{path}: {reason}")
    return report


def validate(
    paths: Paths, executor: Any = None, *, strict: bool = False, **local: Any
) -> list[Result[ValidationReport]]:
    """The report of `nwbstim.validate` on each file. `local` are `jobs` and `timeout`."""
    task = partial(_validate_file, strict=bool(strict), types=catalog.current())
    return run(task, paths, executor, **local)


def infer(
    paths: Paths, executor: Any = None, *, series: str = "", sweep: int | None = None, **local: Any
) -> list[Result[SeriesList]]:
    """What `nwbstim.infer` recovers from each file. `local` are `jobs` and `timeout`."""
    arguments.selection(series, sweep)  # a wrong argument is the caller's fault, not each file's
    task = partial(infer_file, series=series, sweep=sweep, types=catalog.current())
    return run(task, paths, executor, **local)


def table(
    paths: Paths,
    executor: Any = None,
    *,
    where: str = "",
    pulses: bool = False,
    series: str = "",
    sweep: int | None = None,
    **local: Any,
) -> list[Result[Table]]:
    """The rows of `nwbstim.table` for each file, which `to_frame` joins."""
    arguments.selection(series, sweep)
    types = catalog.current()
    task = partial(tabulate, where=where, pulses=pulses, series=series, sweep=sweep, types=types)
    return run(task, paths, executor, **local)


def to_frame(results: Iterable[Result[Table]]) -> Any:
    """The rows of all the files that could be read, as `nwbstim.table` gives them."""
    tables = [result.value for result in results if result.value is not None]
    columns = dict.fromkeys(column for one in tables for column in one.columns)
    return as_frame(list(columns), [row for one in tables for row in one.rows])
