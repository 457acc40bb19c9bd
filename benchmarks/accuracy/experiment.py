"""A simulation experiment: its four cases, what a sample yields, and the tally over samples."""

import warnings
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import erpt_widgets as ew
from benchmarks.economies import fat_tailed

SIZE = 0.05


@dataclass(frozen=True)
class Sample:
    """What a trial is given: a length, a kind of error, and random numbers of its own."""

    rows: int
    fat: bool
    rng: np.random.Generator

    def errors(self, rows: int, columns: int) -> np.ndarray:
        """[row, column], uncorrelated and with unit variance."""
        return self.errors_and_volatility(rows, columns)[0]

    def errors_and_volatility(self, rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
        if self.fat:
            return fat_tailed(self.rng, rows, columns)
        return self.rng.standard_normal((rows, columns)), np.ones(rows)

    def seed(self) -> int:
        return int(self.rng.integers(2**32))


@dataclass(frozen=True)
class Finding:
    """What one band or test did in one sample. `wrong` is a miss or a false rejection."""

    name: str
    level: float
    default: bool
    wrong: bool
    warned: bool
    power: float = np.nan


def band(
    name: str, covers: Any, *, level: float = 0.9, warned: bool = False, default: bool = True
) -> Finding:
    return Finding(name, level, default, not bool(covers), warned)


def rejections(
    name: str, true: float, false: float, *, warned: bool = False, default: bool = True
) -> Finding:
    """From the p-values of a true and of a false hypothesis. `warned` is about the true one."""
    return Finding(name, SIZE, default, bool(true <= SIZE), warned, float(false <= SIZE))


def holds(row: Any, truth: float) -> bool:
    """Whether a table's row, with its lower and upper, holds the truth."""
    return bool(row["lower"] <= truth <= row["upper"])


def says(result: Any, *phrases: str) -> bool:
    """Whether one of a result's warnings has one of these phrases. Other warnings do not count."""
    return any(phrase in message for message in result.warnings for phrase in phrases)


@dataclass(frozen=True)
class Experiment:
    """`design` tells a reader the true model, the fitted one and the alternatives.

    `offers` names what is measured, as 'Class.method' for the class that defines the method.
    """

    title: str
    design: str
    trial: Callable[[Sample], Iterable[Finding]]
    sizes: tuple[int, int]
    samples: int
    offers: tuple[str, ...] = ()

    def measure(self, pool: Executor, samples: int | None = None) -> pd.DataFrame:
        """A row a band or test, and case, with counts of samples."""
        count, records = samples or self.samples, []
        for rows in self.sizes:
            for fat in False, True:
                trials = list(pool.map(partial(self._one, rows, fat), range(count), chunksize=5))
                case = {"experiment": self.title, "rows": rows, "fat": fat, "tried": count}
                records += [case | vars(finding) for found in trials for finding in found]
        table = pd.DataFrame(records).assign(silent=lambda x: x["wrong"] & ~x["warned"])
        keys = ["experiment", "name", "level", "default", "rows", "fat", "tried"]
        totals = {name: (name, "sum") for name in ("wrong", "warned", "silent", "power")}
        tally = table.groupby(keys, sort=False).agg(samples=("wrong", "size"), **totals)
        return tally.astype(int).reset_index()

    def _one(self, rows: int, fat: bool, number: int) -> list[Finding]:
        """A sample that the model refuses yields nothing more, and so shows in the count."""
        rng = np.random.default_rng([zlib.crc32(self.title.encode()), rows, fat, number])
        found: list[Finding] = []
        with (
            warnings.catch_warnings(action="ignore", category=ew.ErptWarning),
            suppress(ew.errors.EstimationError, ew.errors.DataError),
        ):
            found.extend(self.trial(Sample(rows, fat, rng)))
        return found
