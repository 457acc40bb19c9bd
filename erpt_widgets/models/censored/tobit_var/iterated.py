"""The three estimators of Ordoñez-Callamand et al. (2017). The censored variable comes first."""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.kernels.censored.tobit_var import fill, two_step
from erpt_widgets.kernels.jit import plain
from erpt_widgets.models.var.reduced_form.design import stacked

MOST_ITERATIONS = 200
TOLERANCE = 1e-4  # on the latent series, in standard deviations of its error


@dataclass(frozen=True, eq=False)
class CensoredSample:
    """y[lags + T, n], with censored values at the threshold, and terms[lags + T, m]."""

    y: np.ndarray
    terms: np.ndarray
    lags: int
    threshold: float

    @property
    def censored(self) -> np.ndarray:
        return self.y[:, 0] <= self.threshold

    @property
    def shape(self) -> tuple[int, int, int]:
        """Observations, regressors and variables."""
        n = self.y.shape[1]
        return len(self.y) - self.lags, self.terms.shape[1] + self.lags * n, n

    def columns(self, latent: np.ndarray) -> np.ndarray:
        """The regressors and then the outcomes, with this series for the censored one."""
        return stacked(self.terms, np.column_stack([latent, self.y[:, 1:]]), self.lags)


@dataclass(frozen=True, eq=False)
class TobitVAREstimates:
    """coefficients[regressor, equation], and a covariance corrected for degrees of freedom.

    `history` has, for each iteration, the coefficients and the latent series that they imply.
    The estimates' covariance is either `parameter_covariance`, or is made from `covariance_parts`:
    the delta method's three, or a bootstrap's one, which is its square root.
    """

    coefficients: np.ndarray
    covariance: np.ndarray
    errors: np.ndarray
    covariance_errors: np.ndarray
    latent: np.ndarray
    history: tuple[tuple[np.ndarray, np.ndarray], ...]
    converged: bool
    parameter_covariance: np.ndarray | None = None
    covariance_parts: tuple[np.ndarray, ...] = ()

    def coefficient_covariance(self) -> np.ndarray:
        """Of the coefficients, equation by equation."""
        size, k = self.coefficients.size, len(self.coefficients)
        if self.parameter_covariance is not None:
            return self.parameter_covariance[:size, :size]
        if len(self.covariance_parts) == 1:
            return self.covariance_parts[0] @ self.covariance_parts[0].T
        # All equations share least squares' errors, and the first has the Tobit's as well.
        shared, inverse_products, tobit = self.covariance_parts
        covariance = np.kron(shared, inverse_products)
        covariance[:k, :k] += tobit
        return covariance


def iterate(
    problem: CensoredSample, method: str, tolerance: float = TOLERANCE
) -> TobitVAREstimates | None:
    """'naive', 'step1' or 'iitv'. None if a regression or the Tobit is singular."""
    (nobs, k, n), joint = problem.shape, method != "naive"
    y, observed = np.array(problem.y, order="C"), plain(problem.y[problem.lags :, 0])
    # Centring spares the cross-products' digits. The constant is put right afterwards.
    means = np.concatenate([[0], problem.terms[problem.lags :, 1:].mean(axis=0), y.mean(axis=0)])
    level = means[-n:]
    centre = np.concatenate([means[:-n], *[level] * problem.lags])
    y -= level
    data = y, plain(problem.terms - means[:-n]), observed - level[0], problem.threshold - level[0]
    size = k + (n - 1) * joint + 1
    s, theta, tobit = np.empty((k + n - 1, k + n - 1)), np.zeros(size), np.empty((size, size))
    history, converged = [], method != "iitv"
    for number in range(1 if converged else MOST_ITERATIONS):
        if not two_step(*data, joint, s, theta, tobit):
            return None
        # Full steps can swing to and fro for ever. Half steps have the same fixed point.
        change = fill(*data, s, theta, 1.0 if number < 30 else 0.5)
        a = np.column_stack([theta[:k], s[:k, k:]])
        a[0] += level - centre @ a
        history.append((a, y[:, 0] + level[0]))
        if converged := converged or change < tolerance:
            break
    if not np.isfinite(change):
        return None

    # Equations 5 to 7, and the delta method on them.
    uncentre, correction = np.eye(k), nobs / (nobs - k)
    uncentre[0] -= centre
    b, others = theta[k:-1] if joint else np.zeros(n - 1), s[k:, k:] / (nobs - k)
    weights = np.vstack([b, np.eye(n - 1)])
    shared = weights @ others @ weights.T
    covariance = shared.copy()
    covariance[0, 0] += correction * theta[-1] ** 2
    variances = np.outer(((uncentre @ s[:k, :k]) * uncentre).sum(axis=1), np.diag(shared))
    variances[:, 0] += correction * ((uncentre @ tobit[:k, :k]) * uncentre).sum(axis=1)
    slopes = np.column_stack([weights @ others, np.zeros(n)])[:, k + n - size :]
    slopes[0] *= 2
    slopes[0, -1] = 2 * correction * theta[-1]
    spread = (np.outer(np.diag(shared), np.diag(shared)) + shared**2) / (nobs - k)
    spread[0] += ((slopes @ tobit[k:, k:]) * slopes).sum(axis=1)
    spread[:, 0] = spread[0]
    latent = history[-1][1]
    ols, own = (uncentre @ part[:k, :k] @ uncentre.T for part in (s, tobit))
    return TobitVAREstimates(
        a,
        covariance,
        variances**0.5,
        spread**0.5,
        latent,
        tuple(history),
        converged,
        covariance_parts=(shared, ols, correction * own),
    )
