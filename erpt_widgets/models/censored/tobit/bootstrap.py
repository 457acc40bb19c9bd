"""Draws of a Tobit's coefficients."""

import numpy as np

from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.inference.coefficients import normal_errors
from erpt_widgets.models.censored.likelihood import TobitEstimates, fit_tobit
from erpt_widgets.models.censored.limits import on_rows
from erpt_widgets.models.censored.regression import Regression

from .paths import run_forward


def coefficient_draws(
    data: Regression, fit: TobitEstimates, covariance: np.ndarray | None, draws: int, seed: int
) -> Replications:
    """params[regressor, draw]: normal with this covariance, or without one from a bootstrap.

    That rebuilds the outcome from independent normal shocks, with other regressors as they were.
    """
    observed = data.factors
    # After a hole, the simulation starts again from the observed lags.
    spells = np.split(np.arange(len(data.y)), np.flatnonzero(np.diff(data.calendar.counts) > 1) + 1)

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        if covariance is not None:
            errors = normal_errors(covariance, len(numbers), rng)[:-1]
            return (fit.params[:, None] + errors,)
        factors = np.tile(observed, (len(numbers), 1, 1))
        y = fit.sigma * rng.standard_normal(factors.shape[:2])
        for rows in (slice(spell[0], spell[-1] + 1) for spell in spells):
            limits = on_rows(data.left, rows), on_rows(data.right, rows)
            y[:, rows] = run_forward(data.terms, factors[:, rows], fit.params, y[:, rows], *limits)
        out = np.full((len(fit.params), len(numbers)), np.nan)
        for k in np.flatnonzero((np.abs(y) < 1e100).all(axis=1)):
            again = fit_tobit(data.terms.products(factors[k]), y[k], data.left, data.right)
            if again and again.well_posed:
                out[:, k] = again.params
        return (out,)

    chunk = int(np.clip(2_000_000 // observed.size, 1, 250))
    return repeat(task, draws, chunk=chunk, seed=seed, what="bootstrap draws")
