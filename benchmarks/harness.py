"""Timing and printing, shared by the benchmarks."""

import importlib
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable, Mapping
from types import ModuleType

_missed: list[str] = []
USUAL_THREADS = dict.fromkeys(["ERPT_WORKERS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "")
"""For another process's environment: the threads that a user would have."""


def seconds(*tasks: Callable[[], object], repeats: int = 7) -> list[float]:
    """Each task's median time, after a warm-up. They take turns, so that noise hits all alike."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(repeats + 1):
        for task, record in zip(tasks, times, strict=True):
            started = time.perf_counter()
            task()
            record.append(time.perf_counter() - started)
    return [statistics.median(record[1:]) for record in times]


def peer(name: str) -> ModuleType | None:
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"Skipped: {name} is not installed.")
        return None


def within(what: str, ours: float, goal: float) -> None:
    judge(f"{what}: {1000 * ours:,.1f} ms", f"{1000 * goal:,.0f} ms", ours <= goal)


def faster(what: str, ours: float, name: str, theirs: float, goal: float) -> None:
    times = f"{1000 * ours:,.1f} ms; {name} {1000 * theirs:,.1f} ms"
    judge(f"{what}: {times}; {theirs / ours:.2f} times as fast", f"{goal:g}", theirs / ours >= goal)


def judge(finding: str, goal: str, met: bool) -> None:
    line = f"{finding} (goal {goal}, {'met' if met else 'MISSED'})"
    print(line, flush=True)
    if not met:
        _missed.append(line)


def peak_megabytes(task: Callable[[], object]) -> float:
    """The most that Python and NumPy hold at once. A kernel's own scratch space is not seen."""
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def run(parts: Mapping[str, Callable[[], None]]) -> None:
    """Run the parts named on the command line, or all."""
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(parts)}.")
    for name in sys.argv[1:] or parts:
        print(f"\n## {name}", flush=True)
        parts[name]()
    if _missed:
        print("\n## Goals missed", *_missed, sep="\n")
