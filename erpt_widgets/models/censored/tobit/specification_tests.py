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


def specification_tests(data: Regression, fit: TobitEstimates) -> pd.DataFrame:
    from scipy.special import log_ndtr

    normal = Censored(data.x @ fit.params, fit.sigma, data.left, data.right)
    limits = normal.limits.clip(-1e4, 1e4)
    sides = np.array([[1], [-1]])
    mills = np.exp(-(limits**2) / 2 - log_ndtr(sides * limits)) / np.sqrt(2 * np.pi)
    beyond = -(sides * mills)[..., None] * hermevander(limits, 3)  # [side, row, polynomial]
    seen = hermevander((data.y - normal.index) / fit.sigma, 4)[:, 1:]
    for side, censored in enumerate((data.y <= data.left, data.y >= data.right)):
        seen[censored] = beyond[side, censored]
    variance = _inside_products(normal, limits) + np.einsum(
        "st,sti,stj->tij", normal.tails, beyond, beyond
    )

    x, ones = np.linalg.qr(data.x)[0], np.ones((len(data.y), 1))
    spread = data.x - data.x.mean(axis=0)
    spread = spread / np.abs(spread).max(axis=0).clip(1e-300)
    basis, sizes, _ = np.linalg.svd(spread, full_matrices=False)
    drivers = basis[:, sizes > 1e-8 * max(sizes[0], 1)]

    def score_test(
        name: str, hypothesis: str, extra: list[tuple[int, np.ndarray]]
    ) -> ChiSquareTest:
        blocks = [(0, x), (1, ones), *extra]
        information = np.block(
            [[a.T * variance[:, i, j] @ b for j, b in blocks] for i, a in blocks]
        )
        score = np.concatenate([seen[:, i] @ a for i, a in blocks])
        return ChiSquareTest(
            name, hypothesis, wald(score, information), len(score) - x.shape[1] - 1
        )

    tests = [
        score_test("heteroskedasticity", "The variance is constant", [(1, drivers)]),
        score_test("normality", "The errors are normal", [(2, ones), (3, ones)]),
        _jarque_bera(data.y - normal.index.clip(data.left, data.right)),
    ]
    return pd.concat([test.to_frame() for test in tests if test.df])


def _inside_products(normal: Censored, limits: np.ndarray) -> np.ndarray:
    """[row, i, j]: the integral of Heᵢ Heⱼ φ between the limits."""
    moments = [normal.value("probability")]
    for power in range(1, 9):
        ends = limits ** (power - 1) * normal.densities
        moments.append(ends[0] - ends[1] + ((power - 1) * moments[-2] if power > 1 else 0))
    products = np.array(moments)[np.add.outer(range(5), range(5))]
    return np.einsum("ia,abt,jb->tij", _HERMITE, products, _HERMITE, optimize=True)


def _jarque_bera(residuals: np.ndarray) -> ChiSquareTest:
    u = (residuals - residuals.mean()) / residuals.std()
    statistic = len(u) * ((u**3).mean() ** 2 / 6 + ((u**4).mean() - 3) ** 2 / 24)
    return ChiSquareTest("jarque_bera", "The censored residuals are normal", float(statistic), 2)
