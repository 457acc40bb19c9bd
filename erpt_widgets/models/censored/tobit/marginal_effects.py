"""A Tobit's marginal effects, with delta-method errors."""

from dataclasses import replace

import numpy as np
import pandas as pd

from erpt_widgets.inference.coefficients import estimates_frame
from erpt_widgets.models.censored.likelihood import TobitEstimates
from erpt_widgets.models.censored.normal import Censored
from erpt_widgets.models.censored.regression import Regression

_STEP = 1e-5  # in units of σ


def marginal_effects(
    data: Regression, fit: TobitEstimates, covariance: np.ndarray, kind: str, at_mean: bool
) -> pd.DataFrame:
    """A row a factor. Its effect runs through every product that holds it."""
    terms = data.terms
    observed = terms.lagged(data.source.values, data.source.calendar.counts)[data.rows]
    factors = observed.mean(axis=0, keepdims=True) if at_mean else observed
    groups = [label.partition("[")[0] for label in terms.labels]  # the levels of one category

    def at(x: np.ndarray, quantity: str) -> tuple[np.ndarray, np.ndarray]:
        """The value or slope of each row, and its gradient in (β, σ)."""
        normal, step = Censored(x @ fit.params, fit.sigma, data.left, data.right), _STEP * fit.sigma

        def moved(index: float, sigma: float) -> np.ndarray:
            other = replace(normal, index=normal.index + index, sigma=fit.sigma + sigma)
            return getattr(other, quantity)(kind)

        by_index, by_sigma = moved(step, 0) - moved(-step, 0), moved(0, step) - moved(0, -step)
        return moved(0, 0), np.column_stack([by_index[:, None] * x, by_sigma]) / (2 * step)

    slope, slope_gradient = at(terms.products(factors), "slope")
    effects, gradients, dummies = [], [], []
    for k in range(len(terms.factors)):
        dummies.append(bool(np.isin(observed[:, k], (0, 1)).all()))
        off, on = factors.copy(), factors.copy()
        if dummies[-1]:
            off[:, np.equal(groups, groups[k])] = on[:, np.equal(groups, groups[k])] = 0
            on[:, k] = 1
            (high, rising), (low, falling) = (at(terms.products(x), "value") for x in (on, off))
            effects.append((high - low).mean())
            gradients.append((rising - falling).mean(axis=0))
            continue
        width = 1e-4 * observed[:, k].std()
        on[:, k], off[:, k] = factors[:, k] + width, factors[:, k] - width
        rates = (terms.products(on) - terms.products(off)) / (on[:, [k]] - off[:, [k]])
        push = rates @ fit.params
        effects.append((slope * push).mean())
        gradients.append((push @ slope_gradient + np.append(slope @ rates, 0)) / len(push))
    jacobian = np.reshape(gradients, (len(effects), len(covariance)))
    errors = np.sqrt(np.einsum("ij,jk,ik->i", jacobian, covariance, jacobian))
    return (
        estimates_frame(np.array(effects), errors, terms.labels)
        .assign(dummy=dummies)
        .rename_axis(kind)
    )
