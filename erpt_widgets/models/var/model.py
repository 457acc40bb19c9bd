"""The vector autoregression."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import Trend
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.criteria import LagSelection

from .reduced_form.bayesian import estimate
from .reduced_form.design import Design
from .reduced_form.lag_selection import select_order
from .reduced_form.minnesota import Minnesota
from .reduced_form.overview import SeriesOverview
from .reduced_form.residual_checks import outlier_warnings
from .result import VARResult
from .structural_form import stability_warnings


class VAR:
    """y[t] = terms + A₁ y[t − 1] + ... + Aₚ y[t − p] + u[t], fitted by least squares.

    This is the vector autoregression in reduced form. For pass-through, give it the log differences
    that `ew.transforms.pricing_chain` makes, call `fit()`, and identify the shocks.

    Parameters
    ----------
    data
        A row a period and a column a variable. It is copied. Missing values at either end are
        trimmed; inside the sample they are an error.
    lags
        The lag length p. With 0, the variables are their terms plus u[t], and every response ends
        with the impact.
    trend
        'n' for no deterministic term, 'c' for a constant, 'ct' to add a linear trend and 'ctt' a
        quadratic one too. The trend is 1 in the first row of the sample.
    seasonal
        True adds centred dummies for months or quarters. A number gives the seasons in a cycle.
    exog
        Other regressors, matched to the data by period and entered without lags. A dummy for one
        period, as from `transforms.event_dummies`, is dropped if that period is not explained.
        Names pick columns of `data`, which are then not among the variables.
    prior
        A `Minnesota` prior, for a short sample.
    exogenous_block
        Variables that only their own lags move, such as a small economy's foreign ones. With this
        or a prior, bands are from the posterior, and lag selection ignores both.

    Examples
    --------
    >>> levels = ew.datasets.load("us_pricing_chain")
    >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
    >>> others = {"foreign": "oil_price", "up_is": "appreciation"}
    >>> fit = ew.VAR(ew.transforms.pricing_chain(levels, **roles, **others), lags=12).fit()
    >>> fit.recursive().pass_through(**roles, horizons=[3, 12]).to_frame().round(2)
               price  horizon  estimate  lower  upper
    0  import_prices        3      0.33   0.22   0.45
    1  import_prices       12      0.57   0.35   0.84

    References
    ----------
    Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.

    Zha, T. (1999). Block recursion and structural vector autoregressions. Journal of
    Econometrics 90.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        *,
        lags: int = 2,
        trend: Trend = "c",
        seasonal: bool | int = False,
        exog: pd.DataFrame | pd.Series | str | Sequence[str] | None = None,
        prior: Minnesota | None = None,
        exogenous_block: str | Sequence[str] = (),
    ) -> None:
        if not isinstance(prior, Minnesota | None):
            raise OptionError("prior must be None, or such as ew.Minnesota().")
        design = Design.of(data, lags, trend, seasonal, exog, least_lags=0, prior=prior)
        block = options.subset("exogenous_block", exogenous_block or (), design.names)
        if block.all():
            raise OptionError("exogenous_block holds every variable. Leave some out.")
        self._design = replace(design, block=tuple(np.flatnonzero(block).tolist()))

    def fit(self) -> VARResult:
        """Estimate the VAR. An explosive one is returned with a warning.

        So is one in which a few periods, each over five standard deviations out, make a quarter of
        the variance of an equation's residuals. The warning names them.

        Returns
        -------
        VARResult
            The coefficients, residuals and tests, and the methods that identify shocks. With a
            prior, the coefficients are the posterior mean.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=6).fit()
        >>> fit.nobs, fit.is_stable(), round(fit.aic, 2)
        (266, True, -0.09)

        References
        ----------
        Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.
        """
        estimates = estimate(self._design)
        flags = stability_warnings(estimates.root_moduli[0]) + outlier_warnings(estimates)
        return VARResult(estimates, flags)

    def select_order(self, *, max_lags: int | None = None) -> LagSelection:
        """Compare 0 to `max_lags` lags by LR, FPE, AIC, SC and HQ, on one common sample.

        The model's own `lags`, prior and exogenous block play no part.

        Parameters
        ----------
        max_lags
            The longest lag length tried. By default 12, or as many as leave three observations a
            regressor.

        Returns
        -------
        LagSelection
            `selected` has each criterion's choice, and `to_frame()` the criteria by lag length.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> ew.VAR(ew.transforms.log_difference(levels)).select_order(max_lags=8).selected
        {'lr': 7, 'fpe': 1, 'aic': 1, 'sc': 1, 'hq': 1}

        References
        ----------
        Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.
        """
        return select_order(self._design, max_lags)

    def describe(self) -> SeriesOverview:
        """The series on the sample used, with their unit-root tests.

        Returns
        -------
        SeriesOverview
            Its summary has each series' mean, standard deviation, and augmented Dickey-Fuller and
            Phillips-Perron tests. `plot()` draws the series.
        """
        return SeriesOverview._of(self._design.sample)

    def __repr__(self) -> str:
        return f"<{self._design.description}, not yet fitted>"
