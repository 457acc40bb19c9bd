"""The market's equation by instrumental variables, which need no normal errors.

The instrument for y₁ is its mean given every regressor, from a Tobit. Any function of the
regressors is uncorrelated with u₂, so that Tobit need not be the true model.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.data.collinearity import upper_factor
from erpt_widgets.errors import DataError
from erpt_widgets.inference.hypothesis_tests import chi2_pvalue
from erpt_widgets.inference.least_squares import LeastSquares, least_squares
from erpt_widgets.models.censored.likelihood import fit_tobit
from erpt_widgets.models.censored.normal import Censored

from .equations import Equations

STRONG = 10  # the first-stage F of Staiger and Stock (1997)


@dataclass(frozen=True, eq=False)
class ReducedForm:
    """A Tobit of y₁ on x[row, regressor]. influence[row, parameter] is on (π, ω)."""

    x: np.ndarray
    latent: Censored
    influence: np.ndarray

    @classmethod
    def of(cls, data: Equations) -> "ReducedForm | None":
        """With too few active periods for every regressor, it takes the reaction's alone."""
        y1 = data.y[0]
        for z in data.sample.values[:, 2:], data.x[0][:, 2:]:
            x = _basis(z, y1 > 0)
            if (y1 > 0).sum() >= x.shape[1] + 3 and (tobit := fit_tobit(x, y1, 0, np.inf)):
                influence = tobit.scores(x, y1, y1 > 0) @ tobit.covariance
                return cls(x, Censored(x @ tobit.params, tobit.sigma, 0.0, np.inf), influence)
        return None

    @property
    def gradient(self) -> np.ndarray:
        """[row, parameter]: the derivatives of y₁'s mean."""
        chance = self.latent.value("probability")
        return np.column_stack([chance[:, None] * self.x, self.latent.densities[0]])


@dataclass(frozen=True, eq=False)
class Instrumented:
    """(β₂, γ₂), and the Anderson-Rubin statistic of any β₂.

    With w = (1, −β₂), that is (w′score)² / w′variance w.
    """

    reduced: ReducedForm
    fit: LeastSquares
    first_stage_f: float
    score: np.ndarray
    variance: np.ndarray

    @classmethod
    def of(cls, data: Equations, reduced: ReducedForm) -> "Instrumented | None":
        """None if the instrument adds nothing to the market's own regressors."""
        (y1, y2), x = data.y, data.x[1]
        z = np.column_stack([reduced.latent.value("censored_mean"), x[:, 1:]])
        try:
            first = least_squares(z, y1, data.second)
        except DataError:
            return None
        strength = float((first.params[0] / first.robust_errors()[0]) ** 2)
        fit = least_squares(x, y2, data.second, instruments=z)
        return cls(reduced, fit, strength, *_anderson_rubin(data, reduced, z[:, 0]))

    @property
    def effect(self) -> float:
        return float(self.fit.params[0])

    @cached_property
    def influence(self) -> np.ndarray:
        """[row, parameter]. Its cross-product is White's covariance."""
        return self.fit.weights * self.fit.resid[:, None]

    @property
    def error(self) -> float:
        return float(np.linalg.norm(self.influence[:, 0]))

    @cached_property
    def weakness(self) -> str:
        """Why the estimate and its standard error mislead, if they do. The interval holds."""
        if self.first_stage_f < STRONG:
            return f"its first-stage F is only {self.first_stage_f:.1f}"
        # White's F is large, too, when a few periods of heavy intervention carry the instrument.
        lower, upper = self.interval(0.95)
        return "its strength comes from a few periods" * (upper - lower > 2 * 3.92 * self.error)

    def statistic(self, effects: np.ndarray) -> np.ndarray:
        w = np.array([np.ones_like(effects), -effects])
        return (self.score @ w) ** 2 / (w * (self.variance @ w)).sum(axis=0)

    @property
    def pvalue(self) -> float:
        """Of no effect."""
        return chi2_pvalue(float(self.statistic(np.zeros(1))[0]), 1)

    def interval(self, level: float) -> tuple[float, float]:
        """The least interval that holds every β₂ which the test accepts."""
        from scipy.special import chdtri

        form = np.outer(self.score, self.score) - chdtri(1, 1 - level) * self.variance
        (c, b), (_, a) = form  # accepted where a β₂² − 2 b β₂ + c ≤ 0
        if a <= 0:
            return -np.inf, np.inf
        root = np.sqrt(max(b * b - a * c, 0))
        return float((b - root) / a), float((b + root) / a)


def _anderson_rubin(
    data: Equations, reduced: ReducedForm, instrument: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The instrument's products with (y₂, y₁), net of z₂, and their robust covariance.

    The instrument was fitted to y₁, so it has a little of each row's own shock, which matters when
    it is weak. A jackknife takes that out, and the variance gains the term for pairs of rows.
    """
    basis = np.linalg.qr(data.x[1][:, 1:])[0]

    def net(values: np.ndarray) -> np.ndarray:
        return values - basis @ (basis.T @ values)

    y, gradient, influence = net(data.y[::-1].T), net(reduced.gradient), reduced.influence
    room = (1 - (basis**2).sum(axis=1)).clip(1e-8)
    own = (gradient * influence).sum(axis=1)
    terms = (net(instrument) - own / room)[:, None] * y
    moved = np.array([gradient.T @ (influence * column[:, None]) for column in y.T])
    pairs = np.einsum("aij,bji->ab", moved, moved) - (y.T * own**2) @ y
    root = upper_factor(y)  # so that dropping a negative part ignores units
    values, vectors = np.linalg.eigh(np.linalg.solve(root.T, np.linalg.solve(root.T, pairs).T))
    pairs = root.T @ (vectors * values.clip(0)) @ vectors.T @ root
    return terms.sum(axis=0), (terms.T / room) @ terms + pairs


def _basis(z: np.ndarray, active: np.ndarray) -> np.ndarray:
    """A constant and the combinations of z that vary while y₁ > 0. Others have no estimate."""
    z = (z - z[active].mean(axis=0)) / z.std(axis=0)
    _, sizes, directions = np.linalg.svd(z[active] / np.sqrt(active.sum()), full_matrices=False)
    kept = sizes > 1e-6
    return np.column_stack([np.ones(len(z)), z @ directions[kept].T / sizes[kept]])
