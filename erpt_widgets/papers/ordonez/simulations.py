"""The Monte Carlo study of Ordoñez-Callamand and others (2017), run afresh."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.models.censored.tobit_var.estimation import METHODS
from erpt_widgets.models.censored.tobit_var.process import Process, Regressors
from erpt_widgets.papers.cells import Basis, TableCell

# The paper states none of these ten numbers. They are fitted to its figures for one method and
# design. `TobitVAR.simulate` has plainer ones, on which its samples by seed depend.
_THRESHOLD = 1.73
_EXOG = Regressors((0.37, -0.2, 0.18), (1.86, 2.2, 2.4), (0.07, -0.39, 0.39))
_FITTED_TO = "step1", ("normal", 0.4, 3, 1000)
_FITTED = Basis("fitted", "the figures to which the design is calibrated")

LONG = 20_000
_METHODS = ("iitv", "step1", "naive")
_DESIGN = ["errors", "shock_cov", "n_exog", "nobs"]


def monte_carlo(cells: pd.DataFrame, samples: int, seed: int) -> Iterator[TableCell]:
    """The bias and RMSE for each of these rows of the published figures."""
    designs = dict(list(cells.groupby(_DESIGN, sort=False)))
    runs = [(_process(*key[:3]), key[3]) for key in designs]
    done = _estimates(runs, _METHODS, samples, seed, f"samples for Table {cells['table'].iloc[0]}")
    # One count for all of a table's designs, since the tally has a row for each wording.
    failures = f" ({done.failed} of {samples * len(runs):,} samples failed)" * bool(done.failed)
    simulated = Basis("simulated", f"simulated, calibrated design{failures}")
    for place, ((process, _), (key, rows)) in enumerate(zip(runs, designs.items(), strict=True)):
        misses = done.arrays[0][..., done.kept // samples == place] - process.truth[:, None]
        for cell in rows.itertuples():
            each = dict(zip(_METHODS, misses[:, process.names.index(cell.parameter)], strict=True))
            # The naive method and Step 1 both fit the rate's equation by least squares.
            repeats = cell.estimator == "naive" and np.allclose(each["naive"], each["step1"])
            fitted = ("step1" if repeats else cell.estimator, key) == _FITTED_TO
            figures = _bias_and_rmse(cell, each[cell.estimator], _FITTED if fitted else simulated)
            yield from (replace(figure, counted=not repeats) for figure in figures)


def long_samples(samples: int, seed: int) -> Iterator[TableCell]:
    """IITV's bias in Table 5's design, with far more periods than the paper tried."""
    process = _process("normal", 0.4, 3)
    done = _estimates([(process, LONG)], ["iitv"], samples, seed, "long samples", chunk=2)
    basis = Basis("simulated", "simulated, calibrated design")
    for name, bias in zip(process.names, done.arrays[0][0].mean(-1) - process.truth, strict=True):
        yield TableCell("Table 5", f"IITV: {name}", f"T = {LONG}, bias", np.nan, bias, None, basis)


def _process(errors: Any, covariance: float, regressors: int) -> Process:
    return Process(covariance, errors, _THRESHOLD, regressors, _EXOG)


def _estimates(
    runs: Sequence[tuple[Process, int]],
    methods: Sequence[str],
    samples: int,
    seed: int,
    what: str,
    chunk: int = 50,
) -> Replications:
    """[method, parameter, sample], with the samples of each process and length in turn."""

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        chosen = (runs[number // samples] for number in numbers)
        return (np.stack([each.estimates(nobs, methods, rng) for each, nobs in chosen], axis=-1),)

    # A checkpoint is found by its seed, so that of another calibration is never taken up.
    seed = seed << 32 | zlib.crc32(repr((_THRESHOLD, _EXOG)).encode())
    shape = len(methods), len(runs[0][0].names)
    return repeat(task, samples * len(runs), chunk=chunk, seed=seed, what=what, durable=[shape])


def _bias_and_rmse(cell: Any, misses: np.ndarray, basis: Basis) -> Iterator[TableCell]:
    rmse, noise = np.sqrt(np.mean(misses**2)), 3.5 / np.sqrt(len(misses))
    close = 0.03 if cell.parameter.startswith(("const", "sigma")) else 0.01
    figures = {
        "bias": (cell.bias, misses.mean(), max(close, noise * misses.std())),
        "RMSE": (cell.rmse, rmse, max(0.25 * cell.rmse, noise * np.std(misses**2) / (2 * rmse))),
    }
    table, row = f"Table {cell.table}", f"{METHODS[cell.estimator]}: {cell.parameter}"
    design = f"T = {cell.nobs}" if cell.n_exog > 1 else f"Covariance {cell.shock_cov:g}"
    for name, (theirs, ours, tolerance) in figures.items():
        limit = tolerance if cell.n_exog > 1 else None
        yield TableCell(table, row, f"{design}, {name}", theirs, ours, limit, basis, ".3f")
