"""The Hodrick-Prescott gap and seasonal adjustment."""

import warnings

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import Message, OptionError, warn

from .elementary import Data, by_column, labelled_like, require_positive


def hp_gap(
    data: Data,
    *,
    smoothing: float | None = None,
    pad: int = 0,
    pad_order: tuple[int, int, int] = (1, 1, 0),
) -> Data:
    """Take each series less its Hodrick-Prescott trend, in its own units.

    The trend τ minimises Σ (x − τ)² + λ Σ (Δ²τ)². For a gap in percent, pass `100 * log(output)`.

    Parameters
    ----------
    data
        One series or several, with no value missing between a series' first and last.
    smoothing
        λ. By default 14,400 for monthly data, 1,600 for quarterly and 100 for annual.
    pad
        Periods of forecast to add before filtering and drop after. The filter is two-sided, so
        without them the trend chases the last observations.
    pad_order
        The (p, d, q) of the ARIMA that forecasts. It has a mean if d = 0 and a drift if d = 1.

    Returns
    -------
    Series or DataFrame
        The gaps, in the shape of `data`.

    Examples
    --------
    US industrial production was furthest below its trend at the end of the recession of 2009.

    >>> output = ew.datasets.load("us_pricing_chain")["industrial_production"]
    >>> gap = ew.transforms.hp_gap(100 * ew.transforms.log(output))
    >>> print(f"{gap.min():.1f}% in {gap.idxmin():%Y-%m}")
    -8.2% in 2009-06

    References
    ----------
    Hodrick, R. J. and Prescott, E. C. (1980). Postwar U.S. business cycles: an empirical
    investigation. Carnegie Mellon University discussion paper 451.
    """
    sample = Sample.of(data)
    if smoothing is None:
        smoothing = 100 * _per_year(sample, "smoothing") ** 2
    weight = options.between("smoothing", smoothing, 0, 1e13)
    pad = options.whole("pad", pad, 0, 1000)
    order = tuple(
        options.whole("pad_order", k, 0, 24) for k in options.several(pad_order, "pad_order")
    )
    if len(order) != 3 or order[1] > 2:
        raise OptionError(f"pad_order must be (p, d, q) with d at most 2, not {pad_order!r}.")

    def gap(x: np.ndarray) -> np.ndarray:
        padded = np.concatenate([x, _forecast(x, pad, order)]) if pad else x
        return _hp_cycle(padded, weight)[: len(x)]

    gaps = by_column(sample, gap, least=10 + sum(order) if pad else 4)
    return labelled_like(data, sample, gaps, "gap from trend")


def seasonally_adjust(
    data: Data, *, period: int | None = None, multiplicative: bool = True, robust: bool = False
) -> Data:
    """Remove each series' seasonal component, as STL estimates it with a window of 13 cycles.

    Parameters
    ----------
    data
        One series or several, each with at least three seasonal cycles.
    period
        Periods in a seasonal cycle. By default 12 for monthly data and 4 for quarterly.
    multiplicative
        Adjust the logarithm, as suits a price index. Pass False for a series that can be zero.
    robust
        Keep outliers from bending the seasonal pattern. On a few years of data this adds noise.

    Returns
    -------
    Series or DataFrame
        The adjusted series, in the shape and units of `data`.

    Examples
    --------
    Brazil's money stock is about 11% above its adjusted level each December.

    >>> money = ew.datasets.load("brazil")["m1"]
    >>> factors = money / ew.transforms.seasonally_adjust(money)
    >>> print(factors[factors.index.month == 12].mean().round(2))
    1.11

    References
    ----------
    Cleveland, R. B., Cleveland, W. S., McRae, J. E. and Terpenning, I. (1990). STL: a
    seasonal-trend decomposition procedure based on loess. Journal of Official Statistics 6.
    """
    from statsmodels.tsa.seasonal import STL

    sample = Sample.of(data)
    period = options.whole("period", _per_year(sample, "period") if period is None else period, 2)
    robust = options.flag("robust", robust)
    if options.flag("multiplicative", multiplicative):
        require_positive(sample)

    def adjust(x: np.ndarray) -> np.ndarray:
        stl = STL(np.log(x) if multiplicative else x, period=period, seasonal=13, robust=robust)
        seasonal = stl.fit().seasonal
        return x / np.exp(seasonal) if multiplicative else x - seasonal

    return labelled_like(data, sample, by_column(sample, adjust, least=3 * period), None)


def _per_year(sample: Sample, option: str) -> int:
    if sample.calendar.per_year is None:
        raise OptionError(f"The data have no monthly, quarterly or annual dates, so give {option}.")
    return sample.calendar.per_year


def _hp_cycle(x: np.ndarray, smoothing: float) -> np.ndarray:
    """D'(I/λ + DD')⁻¹Dx, where D takes second differences.

    This is on the way to an explorer's first chart, which cannot wait for statsmodels to import.
    """
    from scipy.linalg import solveh_banded

    bands = np.outer([1, -4, 6 + 1 / smoothing], np.ones(len(x) - 2))
    return np.convolve(solveh_banded(bands, np.diff(x, 2)), [1, -2, 1])


def _forecast(x: np.ndarray, steps: int, order: tuple[int, ...]) -> np.ndarray:
    from statsmodels.tsa.arima.model import ARIMA

    # The optimiser's tolerances are absolute, so it is given changes of a standard size.
    scale = np.diff(x).std() or 1.0
    with warnings.catch_warnings(action="ignore"):
        fit = ARIMA((x - x[0]) / scale, order=order, trend="ctn"[order[1]]).fit()
    if not fit.mle_retvals["converged"]:
        warn(
            Message(
                f"The ARIMA{order} behind pad did not converge. Try a simpler pad_order.",
                "The forecast that extends output did not converge, so the gap's ends are rough.",
            )
        )
    return x[0] + scale * fit.forecast(steps)
