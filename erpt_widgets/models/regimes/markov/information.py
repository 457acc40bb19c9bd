"""The covariance of a Markov-switching VAR's estimates, from the observed information.

By Fisher's identity the score is the gradient of EM's expected log-likelihood, which has a closed
form. The Hessian is its central difference.
"""

import numpy as np

from erpt_widgets.kernels.regimes.markov_chain import ergodic
from erpt_widgets.kernels.regimes.markov_filter import Parameters

from .dynamics import MarkovDynamics
from .estimation import Estimator

_STEP = 1e-5
_BOUNDARY = 1e-6  # a smaller transition probability is held fixed, and has no standard error


def count_parameters(estimator: Estimator) -> int:
    regimes, layout, n = estimator.regimes, estimator.layout, len(estimator.design.names)
    coefficients = n * (len(estimator.columns) + (regimes - 1) * layout.switching + layout.means)
    covariances = n * (n + 1) // 2 * (regimes if layout.covariance else 1)
    chain = (regimes - 1) * (1 if layout.independent else regimes + layout.free_start)
    return coefficients + covariances + chain


def covariance_root(fit: MarkovDynamics) -> np.ndarray | None:
    """F[free direction, entry], where F′F is the covariance of the parameter vector.

    An entry that is not estimated has a column of NaN. None if the fit is not a strict maximum.
    """
    directions = _directions(fit)
    slopes = [
        directions @ (_score(fit, _STEP * each) - _score(fit, -_STEP * each)) / (2 * _STEP)
        for each in directions
    ]
    information = -(np.array(slopes) + np.array(slopes).T) / 2
    try:
        root = np.linalg.cholesky(information)
    except np.linalg.LinAlgError:
        return None
    return np.where(directions.any(axis=0), np.linalg.solve(root, directions), np.nan)


def _directions(fit: MarkovDynamics) -> np.ndarray:
    """The free directions in the parameter vector, each of a natural length."""
    layout, theta, rows = fit.estimator.layout, fit.theta, []
    regimes, n, k = theta.coefficients.shape
    spreads = np.sqrt(np.diagonal(theta.covariance, axis1=1, axis2=2))
    sizes = np.sqrt((fit.z**2).mean(axis=1))

    def new() -> Parameters:
        rows.append(np.zeros_like(fit.store))
        return fit.estimator.parameters(rows[-1])

    def groups(switches: bool) -> list[slice]:
        return [slice(m, m + 1) for m in range(regimes)] if switches else [slice(None)]

    for i in range(n):
        for c in range(k):
            for group in groups(c < layout.switching):
                new().coefficients[group, i, c] = spreads[group, i].min() / sizes[c]
        for j in range(i + 1):
            for group in groups(layout.covariance):
                new().covariance[group, [i, j], [j, i]] = (
                    spreads[group, i].min() * spreads[group, j].min()
                )
        for group in groups(layout.means > 1) if layout.means else ():
            new().mean[group, i] = spreads[group, i].min()
    for group in groups(not layout.independent):
        row = theta.transition[group][0]
        for j in np.flatnonzero((row > _BOUNDARY) & (np.arange(regimes) != row.argmax())).tolist():
            new().transition[group, [j, row.argmax()]] = row[j], -row[j]
    return np.array(rows)


def _score(fit: MarkovDynamics, step: np.ndarray) -> np.ndarray:
    """The gradient of the log-likelihood in every entry of the vector, a step from the fit."""
    estimator, layout = fit.estimator, fit.estimator.layout
    moved = MarkovDynamics(estimator, fit.z, fit.store + step)
    theta, gradient = moved.theta, np.zeros_like(fit.store)
    (regimes, n, k), score = theta.coefficients.shape, estimator.parameters(gradient)
    inverse, tied = np.zeros((regimes, regimes)), not layout.free_start
    if tied:
        ergodic(theta.transition, theta.initial, inverse)
    expected, (residuals, means) = moved.expected, moved.state_residuals()
    score.transition[:] = expected.moves / theta.transition
    if tied:
        score.transition[:] += np.outer(theta.initial, inverse @ (expected.first / theta.initial))

    precision = np.linalg.inv(theta.covariance)
    for state, weights in enumerate(expected.smoothed):
        m = state % regimes
        pulls = precision[m] @ residuals[state]
        weighted = pulls * weights
        total = weighted.sum(axis=1)
        score.coefficients[m] += weighted @ fit.z[:k].T - np.outer(total, means[state, :k])
        score.covariance[m] += (weighted @ pulls.T - weights.sum() * precision[m]) / 2
        score.mean[m] += total
        for lag in range(layout.lags if layout.means else 0):
            block = theta.coefficients[m, :, layout.first_lag + lag * n :][:, :n]
            score.mean[state // regimes ** (lag + 1) % regimes] -= total @ block
    return gradient
