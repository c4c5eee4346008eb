"""Runs a task on many files in other processes, and survives those that crash or hang."""

from __future__ import annotations

import faulthandler
import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from . import _core, arguments
from .arguments import PathLike
from .errors import Error, InputError
from .progress import Progress, reporter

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
    error_class: type[Error] = field(default=InputError, compare=False, repr=False)
    """The class in which to raise `error`. It is `InputError` if the cause was no `Error`."""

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
        return Result(path, error=str(error), error_class=type(error))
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
    """Calls `task` with each file, and with each .nwb file below each folder.

    It returns one `Result` for each file, in that order. What `task` raises goes into the result.
    `task` gets a `Path`, or the text of a URL. A file whose worker was lost is tried once more,
    alone, so `task` must be safe to repeat.

    Without an `executor`, the work runs in `jobs` local processes, by default one for each core. A
    process is replaced if one file takes it more than `timeout` seconds. `progress` is a function
    that is told how many files of how many are done, or True for a line on stderr. By default a
    terminal or a notebook gets that line.

    It raises `InputError` if there is no file, or `jobs` or `timeout` is not above 0. It raises
    `TypeError` if both `jobs` and an `executor` are given.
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
