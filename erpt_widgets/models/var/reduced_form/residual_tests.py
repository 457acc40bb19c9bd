"""Tests of a VAR's residuals, as in Lütkepohl (2005), sections 4.4 and 4.5."""

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.collinearity import upper_factor
from erpt_widgets.errors import OptionError

from .estimates import Estimates
from .residual_checks import inflation, variance_warning

_Row = tuple[float, float, float]  # the statistic, and its one or two degrees of freedom


def residual_tests(
    estimates: Estimates, portmanteau_lags: int | None, lm_lags: int | None
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The table of `VARResult.residual_tests`, and its warnings."""
    design = estimates.design
    nobs, n = estimates.residuals.shape
    if portmanteau_lags is None:
        portmanteau_lags = max(design.lags + 1, min(design.lags + 14, nobs // 4))
    portmanteau_lags = options.whole(
        "portmanteau_lags", portmanteau_lags, design.lags + 1, nobs - 1
    )
    most = estimates.df_resid // n - 1
    if most < 1:
        raise OptionError(
            f"Residual tests need {2 * n} more observations than regressors, and there are "
            f"{estimates.df_resid}. Use fewer lags or a longer sample."
        )
    lm_lags = options.whole("lm_lags", min(4, most) if lm_lags is None else lm_lags, 1, most)
    white = _whitened(estimates.residuals)
    rows = _portmanteau(white, portmanteau_lags, design.lags)
    rows |= _lagrange_multiplier(white, design.regressors(), lm_lags)
    rows |= _normality(_whitened(estimates.residuals - estimates.residuals.mean(axis=0)))
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["statistic", "df", "df_denom"])
    table["pvalue"] = [_pvalue(*row) for row in rows.values()]
    excess = inflation(white, max(portmanteau_lags, lm_lags))
    # The VAR's own lags absorb the first autocorrelations, so the portmanteau sees only the rest.
    times = [excess[design.lags : portmanteau_lags].mean()] * 2 + [excess[:lm_lags].mean()] * 2
    flags: tuple[str, ...] = ()
    clear = 1 + max(0.05, 2 / n / nobs**0.5)  # two standard errors of a mean over four lags
    if any(
        excess > clear and _pvalue(value, *df) < 0.05 and _pvalue(value / excess, *df) > 0.02
        for (value, *df), excess in zip(rows.values(), times, strict=False)
    ):
        consequence = "the tests find autocorrelation too often. That may explain it here."
        flags = (variance_warning(consequence),)
    table.insert(0, "lags", pd.array([portmanteau_lags] * 2 + [lm_lags] * 2 + [None] * 3, "Int64"))
    return table.astype({"df": int, "df_denom": "Int64"}).rename_axis("test"), flags


def _pvalue(value: float, df: float, denominator: float) -> float:
    from scipy.special import chdtrc, fdtrc

    return float(chdtrc(df, value) if np.isnan(denominator) else fdtrc(df, denominator, value))


def _whitened(residuals: np.ndarray) -> np.ndarray:
    """Residuals times the inverse Cholesky factor, so that U'U / T is the identity."""
    q, r = np.linalg.qr(residuals)
    return q * np.sign(np.diag(r)) * np.sqrt(len(q))


def _portmanteau(white: np.ndarray, lags: int, var_lags: int) -> dict[str, _Row]:
    nobs, n = white.shape
    steps = np.arange(1, lags + 1)
    squares = np.array([((white[k:].T @ white[:-k] / nobs) ** 2).sum() for k in steps])
    df = n * n * (lags - var_lags)
    return {
        "portmanteau": (nobs * squares.sum(), df, np.nan),
        "portmanteau_adjusted": (nobs**2 * (squares / (nobs - steps)).sum(), df, np.nan),
    }


def _lagrange_multiplier(white: np.ndarray, regressors: np.ndarray, lags: int) -> dict[str, _Row]:
    """Regress the residuals on their own lags too, with zeros before the sample."""
    nobs, n = white.shape
    lagged = [np.vstack([np.zeros((k, n)), white[:-k]]) for k in range(1, lags + 1)]
    left = upper_factor(np.hstack([regressors, *lagged, white]))[-n:, -n:]
    added = n * lags
    # Rao's F approximation, as Edgerton and Shukur (1999) apply it.
    spread = n * n + added**2 - 5
    root = np.sqrt(((n * added) ** 2 - 4) / spread) if spread > 0 else 1.0
    denominator = (
        (nobs - regressors.shape[1] - added - (n - added + 1) / 2) * root - n * added / 2 + 1
    )
    rao = (np.prod(np.diag(left) ** 2 / nobs) ** (-1 / root) - 1) * denominator / (n * added)
    return {
        "breusch_godfrey": (nobs * n - (left**2).sum(), n * added, np.nan),
        "edgerton_shukur": (rao, n * added, max(np.floor(denominator), 1)),
    }


def _normality(white: np.ndarray) -> dict[str, _Row]:
    nobs, n = white.shape
    skewness = nobs * ((white**3).mean(axis=0) ** 2).sum() / 6
    kurtosis = nobs * (((white**4).mean(axis=0) - 3) ** 2).sum() / 24
    return {
        "jarque_bera": (skewness + kurtosis, 2 * n, np.nan),
        "skewness": (skewness, n, np.nan),
        "kurtosis": (kurtosis, n, np.nan),
    }
