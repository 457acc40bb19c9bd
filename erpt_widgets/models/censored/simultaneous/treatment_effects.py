"""Treatment effects and endogeneity moments, each with every row's influence on it.

A statistic is a pair (value, influence[row]). Its variance is the long-run variance of the
influence, which is the delta method of Akashi, Shimizu and Murakoshi (2015), equations A.16 and
A.21, written row by row.
"""

import numpy as np

from .estimates import Estimates
from .evidence import MarketEquation
from .instrument import Instrumented

Statistic = tuple[float, np.ndarray]


def treatment_effects(fit: Estimates, market: MarketEquation) -> dict[str, Statistic]:
    (y1, y2), beta, on_beta = fit.data.y, market.effect, market.influence
    weights = (y1 > 0) / (y1 > 0).sum()

    def mean(values: np.ndarray, slope: float = 0.0) -> Statistic:
        """Over the treated rows. `slope` is its derivative in β₂."""
        value = float(weights @ values)
        return value, weights * (values - value) + slope * on_beta

    size, without = weights @ y1, y2 - beta * y1
    spread, spread_without = y2 - weights @ y2, without - weights @ without
    return {
        "ate": _instrumented_average(iv) if (iv := market.instrumented) else _average_effect(fit),
        "ate_treated": mean(beta * y1, size),
        "mean_with": mean(y2),
        "mean_without": mean(without, -size),
        "vte_treated": mean(spread**2 - spread_without**2, 2 * weights @ (spread_without * y1)),
    }


def _average_effect(fit: Estimates) -> Statistic:
    """Equation 4.24: β₂ times the mean of π₁′z."""
    latent, beta, k = fit.inverse_b[0] @ fit.indices, fit.effect, fit.split
    level, (x1, x2) = latent.mean(), fit.data.x
    gradient = np.zeros(len(fit.theta))
    gradient[0] = beta * (fit.indices[1].mean() + beta * level)
    gradient[1:k] = beta * x1[:, 1:].mean(axis=0)
    gradient[k] = level
    gradient[k + 1 : -3] = beta * fit.reaction * x2[:, 1:].mean(axis=0)
    sampling = beta * (latent - level) / len(latent)
    return beta * level, sampling + fit.influence @ gradient / fit.coherence


def _instrumented_average(iv: Instrumented) -> Statistic:
    """The same, with π₁ from the reduced form's own Tobit."""
    reduced, latent = iv.reduced, iv.reduced.latent.index
    level = latent.mean()
    on_level = (latent - level) / len(latent) + reduced.influence[:, :-1] @ reduced.x.mean(axis=0)
    return iv.effect * level, level * iv.influence[:, 0] + iv.effect * on_level


def endogeneity_moments(fit: Estimates) -> tuple[Statistic, Statistic]:
    """The means in equations 4.19 and 4.20, which estimate E[y₂u₁] and E[y₁u₂]."""
    y1, (x1, x2), k, rows = fit.data.y[0], fit.data.x, fit.split, len(fit.influence)
    products = y1 * fit.residuals
    terms = np.array([fit.effect * products[0] + fit.theta[-1], products[1]])
    gradients = np.zeros((2, len(fit.theta)))
    gradients[0, :k] = -fit.effect * y1 @ x1 / rows
    gradients[0, [k, -1]] = products[0].mean(), 1
    gradients[1, k:-3] = -y1 @ x2 / rows
    influence = terms / rows + gradients @ fit.influence.T  # uncentred, as under the null
    return (terms[0].mean(), influence[0]), (terms[1].mean(), influence[1])
