"""Size and power of the Granger tests, also where the VAR is wrong."""

import numpy as np
import pandas as pd

import erpt_widgets as ew
from erpt_widgets.inference.hypothesis_tests import FTest, wald
from erpt_widgets.inference.least_squares import least_squares

from .var import study

CASES = ("normal", "t(3)", "outliers", "GARCH", "break", "too few lags", "power")
_BURN_IN = 50


def _simulate(case: str, n: int, rows: int, rng: np.random.Generator) -> np.ndarray:
    """Only in the case 'power' does another variable Granger-cause the first."""
    z = rng.standard_normal((_BURN_IN + rows, n))
    if case == "t(3)":
        z /= np.sqrt(rng.chisquare(3, (len(z), 1)))
    elif case == "outliers":
        z[rng.random(len(z)) < 0.02] *= 6
    elif case == "break":
        z[-rows // 4 :] *= 3
    elif case == "GARCH":
        variance = 1.0
        for row in z:
            row *= np.sqrt(variance)
            variance = 0.05 + 0.15 * row[0] ** 2 + 0.8 * variance
    y, first = z @ np.linalg.cholesky(0.5 + 0.5 * np.eye(n)).T, 0.5 * np.eye(n)
    first[1, 0], first[0, 1] = 0.3, 0.2 * (case == "power")
    for t in range(3, len(y)):
        y[t] += first @ y[t - 1]
        y[t, 0] += 0.4 * y[t - 3, 0] * (case == "too few lags")
    return y[_BURN_IN:]


def _rejections(case: str, n: int, nobs: int, causes: int) -> np.ndarray:
    causing = [f"y{k + 2}" for k in range(causes)]
    rows = [2 + lag * n + k for lag in range(2) for k in range(causes)]

    def one(rng: np.random.Generator) -> np.ndarray:
        y = _simulate(case, n, nobs + 2, rng)
        fit = ew.VAR(y, lags=2).fit()
        plain, hc3 = (fit.test_causality("y1", causing, cov_type=x) for x in ("nonrobust", "HC3"))
        alone = least_squares(np.column_stack([np.ones(nobs), y[1:-1], y[:-2]]), y[2:, 0], ())
        white = wald(alone.params[rows], alone.robust_covariance()[np.ix_(rows, rows)])
        hc0 = FTest("", "", white / len(rows), (len(rows), n * (nobs - 2 * n - 1)))
        return np.array([plain.pvalue, hc0.pvalue, hc3.pvalue]) < 0.05

    return study(one, 2000)


def size_and_power() -> None:
    """Rejections by the F test at 5%, in percent of 2,000 samples: nonrobust / HC0 / HC3."""
    columns = {
        f"{n} variables, {2 * causes} coefficients, T = {nobs}": [
            " / ".join(f"{x:.1f}" for x in _rejections(case, n, nobs, causes)) for case in CASES
        ]
        for n, causes in ((3, 1), (7, 6))
        for nobs in (108, 300)
    }
    print(pd.DataFrame(columns, CASES).to_string())
