"""The one way to repeat work: bootstraps, rolling windows and Monte Carlo studies.

Work is cut into chunks of a fixed size, and chunk k draws from child k of the seed. So a seed
gives the same numbers on any number of workers.
"""

import os
import pickle
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from erpt_widgets.errors import EstimationError, OptionError, ReplicationWarning, warn

from . import blas, options
from .checkpoint import Checkpoint, Shapes

T = TypeVar("T")
U = TypeVar("U")
Task = Callable[[range, np.random.Generator], tuple[np.ndarray, ...]]
"""Does the numbered replications, which lie along the last axis of each array returned.

A replication with a value that is not finite has failed.
"""

Monitor = Callable[[str, int, int], None]
"""Hears (what, done, total) after each chunk, on the calling thread. It raises to interrupt."""

_monitor: ContextVar[Monitor | None] = ContextVar("monitor", default=None)
_executor: ContextVar[Executor | None] = ContextVar("executor", default=None)
_folder: ContextVar[Path | None] = ContextVar("folder", default=None)
_inside_task: ContextVar[bool] = ContextVar("inside_task", default=False)


@dataclass(frozen=True)
class Replications:
    """The replications that succeeded, their numbers, and how many did not."""

    arrays: tuple[np.ndarray, ...]
    kept: np.ndarray
    failed: int
    warnings: tuple[str, ...]


def repeat(
    task: Task, total: int, *, chunk: int, seed: int, what: str, durable: Shapes = ()
) -> Replications:
    """Run `total` replications of `task`. `what` names them in the plural, for messages.

    If these arguments alone decide the results, a checkpoint can hold them. For that, `durable`
    gives their shapes, against which a checkpoint is checked.
    """
    starts = range(0, total, chunk)
    seeds = np.random.SeedSequence(seed).spawn(len(starts))
    jobs = [
        (range(start, min(start + chunk, total)), child)
        for start, child in zip(starts, seeds, strict=True)
    ]
    record = Checkpoint(_folder.get() if durable else None, what, total, chunk, seed)
    gathered = _Gathered(total)
    for part in record.earlier(durable):
        gathered.add(part)
    jobs = jobs[-(-gathered.count // chunk) :]
    with (
        blas.one_thread(),
        record,
        _progress(what, total) as advance,
        _in_order(task, jobs) as results,
    ):
        for part in results:
            record.add(part)
            gathered.add(part)
            advance(gathered.count)
    return gathered.without_failures(what)


def each(function: Callable[[T], U], items: Sequence[T]) -> list[U]:
    """Map over this computer's threads. It is for arrays too large to send, and draws nothing."""
    with blas.one_thread(), _on_threads([partial(function, item) for item in items]) as results:
        return list(results)


@contextmanager
def running_on(executor: Executor) -> Iterator[None]:
    """Within this block, run draws and Monte Carlo studies on any `concurrent.futures` executor.

    The numbers do not change, since they depend on the seed alone. Outside such a block, work runs
    on this computer's threads.

    Parameters
    ----------
    executor
        A pool of threads or of processes. For a Dask cluster, pass
        `client.get_executor(pure=False)`. It is left open when the block ends.

    Returns
    -------
    context manager
        For a `with` statement.

    Examples
    --------
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
    >>> model = ew.VAR(ew.transforms.log_difference(levels))
    >>> with ThreadPoolExecutor(2) as pool, ew.running_on(pool):
    ...     responses = model.fit().recursive().irf(horizon=12).to_frame()
    >>> responses.equals(model.fit().recursive().irf(horizon=12).to_frame())
    True
    """
    if not isinstance(executor, Executor):
        raise OptionError("executor must be a concurrent.futures.Executor.")
    with _setting(_executor, executor):
        yield


def checkpointed(folder: Path | None) -> AbstractContextManager[None]:
    """Keep durable replications in `folder`, and take up those that are already there."""
    return _setting(_folder, folder)


def monitored(monitor: Monitor) -> AbstractContextManager[None]:
    """Send this thread's progress to `monitor` in place of a text bar."""
    return _setting(_monitor, monitor)


def text_bar(what: str, **style: Any) -> Any:
    """A tqdm bar that leaves no trace."""
    # In a notebook, standard error is red, and stays as a red strip when the bar is gone.
    stream = sys.stdout if "ipykernel" in type(sys.stderr).__module__ else sys.stderr
    return _bar_type()(desc=what, file=stream, leave=False, miniters=1, **style)


@cache
def _bar_type() -> type:
    """A bar that reads the clock at every update needs no thread to watch over it."""
    from tqdm import tqdm

    return type("Bar", (tqdm,), {"monitor_interval": 0})


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _run(
    task: Task | bytes, numbers: range, seed: np.random.SeedSequence
) -> tuple[np.ndarray, ...]:
    with _setting(_inside_task, True), blas.one_thread():
        work = pickle.loads(task) if isinstance(task, bytes) else task
        return work(numbers, np.random.default_rng(seed))


def _workers() -> int:
    if _inside_task.get():
        return 1
    if text := os.environ.get("ERPT_WORKERS"):
        return options.whole("ERPT_WORKERS", int(text) if text.isdecimal() else text, 1)
    # A container may be allowed fewer cores than its host has.
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 8)


@contextmanager
def _in_order(
    task: Task, jobs: list[tuple[range, np.random.SeedSequence]]
) -> Iterator[Iterator[tuple[np.ndarray, ...]]]:
    if (executor := _executor.get()) and not _inside_task.get():
        import cloudpickle

        sent = cloudpickle.dumps(task)  # tasks are closures, which pickle alone cannot send
        with _awaited(executor.submit(_run, sent, *job) for job in jobs) as results:
            yield results
    else:
        with _on_threads([partial(_run, task, *job) for job in jobs]) as results:
            yield results


@contextmanager
def _on_threads(calls: list[Callable[[], T]]) -> Iterator[Iterator[T]]:
    results: Iterator[T] = (call() for call in calls)
    with ExitStack() as stack:
        if (workers := min(_workers(), len(calls))) > 1:
            pool = stack.enter_context(ThreadPoolExecutor(workers, "erpt-runner"))
            submitted = (pool.submit(copy_context().run, call) for call in calls)
            try:
                results = stack.enter_context(_awaited(submitted))
            except RuntimeError:  # a thread cannot start, as in a browser, so this one does it all
                pool.shutdown(cancel_futures=True)
        yield results


@contextmanager
def _awaited(submitted: Iterable[Future[T]]) -> Iterator[Iterator[T]]:
    """Results in order, each let go once it is taken. What is left at the end is cancelled."""
    waiting = deque[Future[T]]()
    try:
        waiting.extend(submitted)
        yield (waiting.popleft().result() for _ in range(len(waiting)))
    finally:
        for future in waiting:
            future.cancel()


@contextmanager
def _progress(what: str, total: int) -> Iterator[Callable[[int], None]]:
    monitor = _monitor.get()
    if _inside_task.get():
        yield lambda done: None
    elif monitor:
        yield lambda done: monitor(what, done, total)
    else:
        with ExitStack() as stack:
            bars: list[Any] = []

            def advance(done: int) -> None:
                # The clock starts after the first chunk, which may have waited for the compiler.
                if not bars:
                    bar = text_bar(what, total=total, initial=done, delay=2, unit="")
                    bars.append(stack.enter_context(bar))
                bars[0].update(done - bars[0].n)

            yield advance


class _Gathered:
    """Each part is put in place as it comes, while the next are computed."""

    def __init__(self, total: int) -> None:
        self.count, self._good, self._arrays = 0, np.ones(total, bool), list[np.ndarray]()

    def add(self, part: tuple[np.ndarray, ...]) -> None:
        size, total = part[0].shape[-1], len(self._good)
        place = slice(self.count, self.count + size)
        self._arrays = self._arrays or [np.empty((*x.shape[:-1], total), x.dtype) for x in part]
        for whole, piece in zip(self._arrays, part, strict=True):
            np.copyto(whole[..., place], piece, casting="safe")
            self._good[place] &= np.isfinite(piece).reshape(-1, size).all(axis=0)
        self.count += size

    def without_failures(self, what: str) -> Replications:
        total, kept = len(self._good), np.flatnonzero(self._good)
        if not (failed := total - len(kept)):
            return Replications(tuple(self._arrays), kept, 0, ())
        if failed == total:
            raise EstimationError(
                f"All {total:,} {what} failed. Use fewer lags or variables, or a longer sample."
            )
        message = (
            f"{failed:,} of {total:,} {what} failed, and {'is' if failed == 1 else 'are'} left out."
        )
        arrays = tuple(array.take(kept, axis=-1) for array in self._arrays)
        return Replications(arrays, kept, failed, (warn(message, ReplicationWarning),))
