"""Augmented Dickey-Fuller and Phillips-Perron tests in one table."""

from inspect import signature
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.transforms.elementary import Data
from erpt_widgets.errors import DataError, quoted, warn

from .hac import newey_west_lags

UnitRootTrend = Literal["n", "c", "ct"]  # the Phillips-Perron test has no quadratic trend
PPTest = Literal["tau", "rho"]


def unit_root_tests(
    data: Data,
    *,
    trend: UnitRootTrend = "c",
    lags: int | None = None,
    max_lags: int | None = None,
    differences: int = 1,
    pp_test: PPTest = "tau",
) -> pd.DataFrame:
    """Test each series, and its differences, for a unit root. A small p-value rejects one.

    The tests are the augmented Dickey-Fuller (ADF) and the Phillips-Perron. Both reject too often
    in a short sample with fat tails, so a narrow rejection there gives a warning.

    Parameters
    ----------
    data
        One series or several. Each is tested on its own span.
    trend
        'n' for no deterministic term, 'c' for a constant, 'ct' for a constant and a trend.
    lags
        The ADF's lagged differences, and the lags of Phillips and Perron's Newey-West variance. By
        default the ADF chooses by AIC up to `max_lags`, and the other has 4 (T/100)^(2/9).
    max_lags
        By default 12 (T/100)^(1/4).
    differences
        Test the level and up to this many differences, at most 2.
    pp_test
        'tau' for the t statistic, 'rho' for the normalised coefficient.

    Returns
    -------
    DataFrame
        Rows are (variable, differences). Columns are `adf`, `adf_pvalue`, `adf_lags`, `adf_nobs`,
        the ADF's critical values `adf_1%`, `adf_5%` and `adf_10%`, and `pp`, `pp_pvalue` and
        `pp_lags`.

    Examples
    --------
    A unit root is not rejected for the exchange rate's level, and is for its change.

    >>> rate = ew.transforms.log(ew.datasets.load("brazil")["brl_per_usd"])
    >>> ew.unit_root_tests(rate)["adf_pvalue"].round(2).tolist()
    [0.87, 0.0]

    References
    ----------
    Dickey, D. A. and Fuller, W. A. (1979). Distribution of the estimators for autoregressive time
    series with a unit root. Journal of the American Statistical Association 74.

    Phillips, P. C. B. and Perron, P. (1988). Testing for a unit root in time series regression.
    Biometrika 75.
    """
    options.choice("trend", trend, get_args(UnitRootTrend))
    options.choice("pp_test", pp_test, get_args(PPTest))
    differences = options.whole("differences", differences, 0, 2)
    lags = None if lags is None else options.whole("lags", lags)
    max_lags = None if max_lags is None else options.whole("max_lags", max_lags)
    least = 2 * (lags or max_lags or 0) + 12 + differences
    sample = Sample.of(data)
    rows, doubtful = {}, []
    for name in sample.names:
        level = sample.select((name,)).complete().values[:, 0]
        if len(level) < least:
            raise DataError(f"{name!r} has {len(level)} values, and at least {least} are needed.")
        for order in range(differences + 1):
            x = np.diff(level, order)
            _require_noise(x, name)
            # Neither test depends on the scale, but the peers' rank checks do.
            x = (x - x.mean() * (trend != "n")) / x.std()
            rows[name, order] = _adf(x, trend, lags, max_lags) | _pp(x, trend, lags, pp_test)
            doubtful += [name] * _rejects_narrowly(x, rows[name, order])
    if doubtful:
        warn(
            f"The unit root in {quoted(dict.fromkeys(doubtful))} is rejected only narrowly. In a "
            "short sample with fat tails, as here, the 5% tests reject a true one nearly twice as "
            "often as they should. Ask for a p-value under 0.025."
        )
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["variable", "differences"])


def _rejects_narrowly(x: np.ndarray, row: dict[str, Any]) -> bool:
    """In under 200 periods, whose changes have a kurtosis above 4."""
    changes = np.diff(x) - np.diff(x).mean()
    fat = len(x) < 200 and np.mean(changes**4) > 4 * changes.var() ** 2
    return bool(fat) and any(0.025 < row[f"{test}_pvalue"] <= 0.05 for test in ("adf", "pp"))


def _require_noise(x: np.ndarray, name: str) -> None:
    columns = np.column_stack([np.ones(len(x) - 1), np.arange(len(x) - 1), x[:-1], x[1:]])
    try:
        triangular_factor(columns, ["const", "trend", "lag", name])
    except DataError:
        raise DataError(
            f"{name!r} is constant or follows an exact rule, so there is nothing to test. "
            "Leave it out."
        ) from None


def _adf(x: np.ndarray, trend: str, lags: int | None, max_lags: int | None) -> dict[str, Any]:
    from statsmodels.tsa.stattools import adfuller

    most, rule = (max_lags, "AIC") if lags is None else (lags, None)
    # statsmodels 0.15 announces that this tuple will become an object, and 0.14 has only the tuple.
    as_tuple = {"result_object": False} if "result_object" in signature(adfuller).parameters else {}
    statistic, pvalue, used, nobs, critical, *_ = adfuller(x, most, trend, rule, **as_tuple)
    row = {"adf": statistic, "adf_pvalue": pvalue, "adf_lags": used, "adf_nobs": nobs}
    return row | {f"adf_{size}": value for size, value in critical.items()}


def _pp(x: np.ndarray, trend: UnitRootTrend, lags: int | None, kind: PPTest) -> dict[str, Any]:
    from arch.unitroot import PhillipsPerron

    lags = newey_west_lags(len(x)) if lags is None else lags
    test = PhillipsPerron(x, lags=lags, trend=trend, test_type=kind)
    return {"pp": test.stat, "pp_pvalue": test.pvalue, "pp_lags": test.lags}
