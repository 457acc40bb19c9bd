"""Chow-Lin temporal disaggregation."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.errors import DataError, LimitError, OptionError

Conversion = Literal["sum", "mean", "first", "last"]

_LARGEST_RHO = 0.999
_MOST_PERIODS = 5000


@dataclass(frozen=True, eq=False)
class ChowLinResult:
    """A series spread over shorter periods by `ew.transforms.chow_lin`, and its regression.

    Attributes
    ----------
    series
        The high-frequency series.
    rho
        The autocorrelation of the regression's errors, from one short period to the next.
    params, bse
        The coefficients on the constant and the indicators, and their standard errors.
    llf
        The log-likelihood of the low-frequency series.
    """

    series: pd.Series
    rho: float
    params: pd.Series
    bse: pd.Series
    llf: float

    def to_frame(self) -> pd.DataFrame:
        """`series` as a table."""
        return self.series.to_frame()


class _GLSFit(NamedTuple):
    llf: float
    params: np.ndarray
    bse: np.ndarray
    series: np.ndarray


def chow_lin(
    series: pd.Series,
    indicators: pd.Series | pd.DataFrame,
    *,
    conversion: Conversion = "sum",
    rho: float | None = None,
    allow_negative_rho: bool = False,
    ratio: int | None = None,
) -> ChowLinResult:
    """Spread an annual or quarterly series over shorter periods, following indicators.

    The unseen series is a regression on a constant and the indicators, with AR(1) errors. The
    result agrees exactly with `series`, and runs on as far as the indicators do.

    Parameters
    ----------
    series
        The low-frequency series.
    indicators
        One or more high-frequency series that cover all its periods.
    conversion
        How short periods make a long one: 'sum' for flows, 'mean' for indices, 'first' or 'last'
        for stocks.
    rho
        The errors' autocorrelation. By default it maximises the likelihood.
    allow_negative_rho
        A negative estimate makes the series zigzag, so it is set to 0 unless this is True.
    ratio
        Short periods in a long one, for data without dates. Both then start together.

    Returns
    -------
    ChowLinResult
        The high-frequency `series`, with the regression's `params`, `bse`, `rho` and `llf`.

    Examples
    --------
    Recover monthly PCE prices from their quarterly means and the CPI. They are missed by 0.02
    index points on average.

    >>> us = ew.datasets.load("us_pricing_chain", "us_price_measures").loc["2005":"2016"]
    >>> quarterly = us["pce_prices"].resample("QS").mean()
    >>> result = ew.transforms.chow_lin(quarterly, us["consumer_prices"], conversion="mean")
    >>> print((result.series - us["pce_prices"]).abs().mean().round(2))
    0.02

    References
    ----------
    Chow, G. C. and Lin, A. (1971). Best linear unbiased interpolation, distribution, and
    extrapolation of time series by related series. Review of Economics and Statistics 53.
    """
    options.choice("conversion", conversion, get_args(Conversion))
    low = Sample.of(as_frame(series, option="series").dropna(), option="series").complete()
    high = Sample.of(indicators, option="indicators", prefix="x").complete()
    if len(low.names) > 1:
        raise DataError(f"series must be one column, not {len(low.names)}.")
    if len(high) > _MOST_PERIODS:
        raise LimitError(f"indicators has {len(high):,} rows, and the limit is {_MOST_PERIODS:,}.")
    names = ("const", *high.names)
    if len(low) < len(names) + 2:
        raise DataError(f"series has {len(low)} values, and at least {len(names) + 2} are needed.")
    aggregate = _aggregation(low, high, conversion, ratio)
    x = np.column_stack([np.ones(len(high)), high.values])
    triangular_factor(aggregate @ x, names)

    def fit(rho: float) -> _GLSFit:
        return _gls(low.values[:, 0], x, aggregate, rho)

    if rho is None:
        rho = _most_likely(fit)
        rho = rho if options.flag("allow_negative_rho", allow_negative_rho) else max(rho, 0.0)
    best = fit(options.between("rho", rho, -1, 1))
    glossary = low.glossary.merged(high.glossary)
    frame = replace(
        high, values=best.series[:, None], names=low.names, glossary=glossary
    ).to_frame()
    params, bse = pd.Series(best.params, names), pd.Series(best.bse, names)
    return ChowLinResult(frame.iloc[:, 0], float(rho), params, bse, best.llf)


def _aggregation(
    low: Sample, high: Sample, conversion: Conversion, ratio: int | None
) -> np.ndarray:
    """The matrix C that turns short periods into long ones."""
    long, short = low.calendar.per_year, high.calendar.per_year
    if long and short:
        if short <= long or ratio not in (None, short // long):
            raise OptionError(
                f"series has one row a {low.calendar.noun} and indicators one a "
                f"{high.calendar.noun}. The indicators must come more often; ratio is not needed."
            )
        if (low.calendar.index.month[0] - 1) % (12 // long) not in (0, 12 // long - 1):
            raise DataError(
                f"series is dated {low.calendar.index[0]:%Y-%m}, which neither starts nor ends a "
                f"calendar {low.calendar.noun}. For fiscal periods, pass both without dates, "
                "starting together, and give ratio."
            )
        ratio = short // long
        first = int(low.calendar.counts[0] * ratio - high.calendar.counts[0])
    elif ratio is None:
        raise OptionError("The data have no monthly, quarterly or annual dates, so give ratio.")
    else:
        ratio, first = options.whole("ratio", ratio, 2), 0
    if first < 0 or first + ratio * len(low) > len(high):
        raise DataError(
            f"series covers {low.calendar.span}, but indicators only {high.calendar.span}. "
            "Shorten series to the periods that the indicators cover in full."
        )
    weights = {
        "sum": np.ones(ratio),
        "mean": np.ones(ratio) / ratio,
        "first": np.eye(ratio)[0],
        "last": np.eye(ratio)[-1],
    }[conversion]
    aggregate = np.zeros((len(low), len(high)))
    aggregate[:, first : first + ratio * len(low)] = np.kron(np.eye(len(low)), weights)
    return aggregate


def _gls(y: np.ndarray, x: np.ndarray, aggregate: np.ndarray, rho: float) -> _GLSFit:
    from scipy.linalg import solve_triangular, toeplitz

    spread = toeplitz(rho ** np.arange(len(x))) @ aggregate.T
    root = np.linalg.cholesky(aggregate @ spread)
    white_y = solve_triangular(root, y, lower=True)
    white_x = solve_triangular(root, aggregate @ x, lower=True)
    q, r = np.linalg.qr(white_x)
    inverse = solve_triangular(r, np.eye(len(r)))
    params = inverse @ (q.T @ white_y)
    errors = white_y - white_x @ params
    squares = max(errors @ errors, np.finfo(float).tiny)  # zero if the indicators fit exactly
    llf = -len(y) / 2 * (1 + np.log(2 * np.pi * squares / len(y))) - np.log(np.diag(root)).sum()
    bse = np.sqrt((inverse**2).sum(axis=1) * squares / (len(y) - len(params)))
    return _GLSFit(float(llf), params, bse, x @ params + spread @ solve_triangular(root.T, errors))


def _most_likely(fit: Callable[[float], _GLSFit]) -> float:
    """The likelihood can have two peaks, so a grid finds the higher before it is refined."""
    from scipy.optimize import minimize_scalar

    grid = np.linspace(-_LARGEST_RHO, _LARGEST_RHO, 41)
    peak = int(np.argmax([fit(rho).llf for rho in grid]))
    bounds = grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)]
    search = minimize_scalar(lambda rho: -fit(rho).llf, bounds=bounds, options={"xatol": 1e-9})
    return float(search.x)
