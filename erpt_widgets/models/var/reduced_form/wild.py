"""A wild bootstrap with fixed regressors, whose bands allow the errors' variance to change.

The VAR is written as one regression a variable, on the lags and on the current values of the
variables before it. A draw multiplies each period's residuals by one normal number and estimates
those regressions again. So the impact is redrawn too, which flipping signs alone would not do.
"""

import numpy as np

from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.inference.least_squares import room_left

from .design import lag_matrices_of
from .estimates import Estimates

_CHUNK = 125


def wild_draws(estimates: Estimates, draws: int, seed: int) -> Replications:
    """Arrays lag_matrices[lag, n, n, draw] and covariance[n, n, draw], about the estimates."""
    design, (k, n) = estimates.design, estimates.coefficients.shape
    basis, factor = np.linalg.qr(design.columns(design.sample.values))
    room = room_left((basis**2).cumsum(axis=1) - basis**2)[:, k:]  # [row, equation]
    inverse, sizes = np.linalg.inv(factor), np.diag(factor)[k:]
    # HC3's residuals, whose variance is too large by about 1 / mean room. With none of that excess
    # the bands of a VAR with many lags are too narrow, and with all too wide, so half is kept.
    enlarged = basis[:, k:] * sizes / room * room.mean(axis=0) ** 0.25
    squares = basis[:, k:] ** 2 / room
    surprises = (squares / squares.mean(axis=0) - 1) / np.sqrt(design.nobs * estimates.df_resid)
    spreads = np.abs(sizes) / np.sqrt(estimates.df_resid)

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        multipliers = rng.standard_normal((len(numbers), design.nobs))
        scales = spreads * np.exp(multipliers @ surprises / 2)
        # Each variable in terms of the regressors and then of the shocks: [draw, any, variable].
        solved = np.zeros((len(numbers), k + n, n))
        for i in range(n):
            moved = factor[: k + i, k + i] + multipliers * enlarged[:, i] @ basis[:, : k + i]
            slopes = moved @ inverse[: k + i, : k + i].T
            solved[..., i] = (solved[..., :i] @ slopes[:, k:, None])[..., 0]
            solved[:, :k, i] += slopes[:, :k]
            solved[:, k + i, i] = scales[:, i]
        lag_matrices = lag_matrices_of(np.moveaxis(solved[:, :k], 0, -1), design.lags)
        return lag_matrices, (solved[:, k:].mT @ solved[:, k:]).T

    return repeat(task, draws, chunk=_CHUNK, seed=seed, what="bootstrap draws")
