"""Tests of a Tobit's assumptions: constant variance and normality.

Both are score tests on generalised residuals, the conditional means of the Hermite polynomials of
ε given what was seen (Chesher and Irish, 1987; Pagan and Vella, 1989). Their variance is the exact
one given the regressors. The usual outer product of the scores rejects far too often.
"""

import numpy as np
import pandas as pd
from numpy.polynomial.hermite_e import hermevander

from erpt_widgets.inference.hypothesis_tests import ChiSquareTest, wald
from erpt_widgets.models.censored.likelihood import TobitEstimates
from erpt_widgets.models.censored.normal import Censored
from erpt_widgets.models.censored.regression import Regression

# He₁ to He₄ in powers of ε.
_HERMITE = np.array([[0, 1, 0, 0, 0], [-1, 0, 1, 0, 0], [0, -3, 0, 1, 0], [3, 0, -6, 0, 1]])


def specification_tests(data: Regression, fit: TobitEstimates, counts: bool) -> pd.DataFrame:
    """`counts` is whether the weights, if there are any, say how often each row was seen."""
    normal = Censored(data.x @ fit.params, fit.sigma, data.left, data.right)
    beyond, variance = _moments(normal)
    seen = hermevander((data.y - normal.index) / fit.sigma, 4)[:, 1:]
    for side, censored in enumerate((data.y <= data.left, data.y >= data.right)):
        seen[censored] = beyond[side, censored]
    weights = np.ones(len(data.y)) if data.weights is None else data.weights

    x, ones = np.linalg.qr(data.x)[0], np.ones((len(data.y), 1))
    spread = data.x - data.x.mean(axis=0)
    spread = spread / np.abs(spread).max(axis=0).clip(1e-300)
    basis, sizes, _ = np.linalg.svd(spread, full_matrices=False)
    drivers = basis[:, sizes > 1e-8 * max(sizes[0], 1)]

    def score_test(
        name: str, hypothesis: str, extra: list[tuple[int, np.ndarray]]
    ) -> ChiSquareTest:
        blocks = [(0, x), (1, ones), *extra]

        def information(w: np.ndarray) -> np.ndarray:
            rows = [[a.T * (w * variance[:, i, j]) @ b for j, b in blocks] for i, a in blocks]
            return np.block(rows)

        score = np.concatenate([weights * seen[:, i] @ a for i, a in blocks])
        fitted, covariance = x.shape[1] + 1, information(weights)
        df = len(score) - fitted
        if not counts:  # the scores' variance is no longer their slope, so it takes a sandwich
            explained = np.linalg.solve(covariance[:fitted, :fitted], covariance[:fitted, fitted:])
            net = np.vstack([-explained, np.eye(df)])
            score, covariance = score @ net, net.T @ information(weights**2) @ net
        return ChiSquareTest(name, hypothesis, wald(score, covariance) if df else 0.0, df)

    tests = [
        score_test("heteroskedasticity", "The variance is constant", [(1, drivers)]),
        score_test("normality", "The errors are normal", [(2, ones), (3, ones)]),
    ]
    if counts:
        tests.append(_jarque_bera(data.y - normal.index.clip(data.left, data.right), weights))
    return pd.concat([test.to_frame() for test in tests if test.df])


def left_censored_covariance(limits: np.ndarray) -> np.ndarray:
    """[limit, i, j]: that of the four moments, for a standard normal censored at each limit."""
    return _moments(Censored(-limits, 1.0, 0.0, np.inf))[1]


def _moments(normal: Censored) -> tuple[np.ndarray, np.ndarray]:
    """The polynomials' means beyond a limit, [side, row, i], and their covariance, [row, i, j]."""
    from scipy.special import log_ndtr

    limits = normal.limits.clip(-1e4, 1e4)
    sides = np.array([[1], [-1]])
    mills = np.exp(-(limits**2) / 2 - log_ndtr(sides * limits)) / np.sqrt(2 * np.pi)
    beyond = -(sides * mills)[..., None] * hermevander(limits, 3)
    outside = np.einsum("st,sti,stj->tij", normal.tails, beyond, beyond)
    return beyond, _inside_products(normal, limits) + outside


def _inside_products(normal: Censored, limits: np.ndarray) -> np.ndarray:
    """[row, i, j]: the integral of Heᵢ Heⱼ φ between the limits."""
    moments = [normal.value("probability")]
    for power in range(1, 9):
        ends = limits ** (power - 1) * normal.densities
        moments.append(ends[0] - ends[1] + ((power - 1) * moments[-2] if power > 1 else 0))
    products = np.array(moments)[np.add.outer(range(5), range(5))]
    return np.einsum("ia,abt,jb->tij", _HERMITE, products, _HERMITE, optimize=True)


def _jarque_bera(residuals: np.ndarray, counts: np.ndarray) -> ChiSquareTest:
    u = residuals - np.average(residuals, weights=counts)
    second, third, fourth = (np.average(u**power, weights=counts) for power in (2, 3, 4))
    statistic = counts.sum() * (third**2 / second**3 / 6 + (fourth / second**2 - 3) ** 2 / 24)
    return ChiSquareTest("jarque_bera", "The censored residuals are normal", float(statistic), 2)
