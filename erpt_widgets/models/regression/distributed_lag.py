"""The distributed-lag regression of Campa and Goldberg (2005)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.data.sample import Sample, are_names, as_frame
from erpt_widgets.errors import DataError, quoted
from erpt_widgets.inference.hac import newey_west_lags
from erpt_widgets.inference.least_squares import least_squares
from erpt_widgets.models.var.reduced_form.design import with_exog

from .cosine import CosineErrors
from .covariance import CovType, HacLags, checked_covariance, chosen_hac_lags
from .distributed_lag_result import DistributedLagResult
from .regressors import lagged, require_enough_rows

_SIDES = ("depreciation", "appreciation")


class DistributedLag:
    """The regression of a price's change on current and past depreciations.

        Δp[t] = const + Σ aⱼ Δe[t − j] + Σ bⱼ′ controls[t − j] + error

    Pass-through after h periods is a₀ + … + aₕ₋₁. The exchange rate is taken as exogenous.

    Parameters
    ----------
    data
        A table of changes, such as `pricing_chain`'s.
    exchange_rate
        The column of Δe, in which a rise is a depreciation.
    prices
        The column of Δp. It takes one price.
    controls
        Further columns, such as foreign prices and output.
    lags, control_lags
        The last j of each sum. By default a year's lags for the rate, and as many for the controls.
    asymmetric
        Give depreciations and appreciations their own coefficients.
    exog
        Other regressors, matched to the data by period and entered without lags, as for `VAR`.
        With `transforms.event_dummies`, the price's change in an event's period plays no part.

    Examples
    --------
    >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
    >>> levels = ew.datasets.load("us_pricing_chain")
    >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
    >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
    >>> fit = ew.DistributedLag(changes, **roles, controls="oil_price").fit()
    >>> fit.elasticities()["estimate"].round(2).to_dict()
    {'short_run': 0.07, 'long_run': 0.32}

    References
    ----------
    Campa, J. and L. Goldberg (2005). Exchange rate pass-through into import prices. Review of
    Economics and Statistics 87, 679-690.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        *,
        exchange_rate: str,
        prices: str | Sequence[str],
        controls: str | Sequence[str] = (),
        lags: int | None = None,
        control_lags: int | None = None,
        asymmetric: bool = False,
        exog: pd.DataFrame | pd.Series | str | Sequence[str] | None = None,
    ) -> None:
        frame = as_frame(data)
        roles = [
            options.one(k, x, list(frame.columns))
            for k, x in (("prices", prices), ("exchange_rate", exchange_rate))
        ]
        known = list(frame.columns)
        names = options.names(
            "controls", [*roles, *options.listed("controls", controls, known)], known
        )
        outside = options.listed("exog", exog, known) if are_names(exog) else []
        used = options.names("exog", [*names, *outside], known)
        sample, exog = Sample.of(frame[list(used)]).apart(exog)
        self._lags = options.whole(
            "lags", (sample.calendar.per_year or 4) if lags is None else lags
        )
        self._control_lags = (
            self._lags if control_lags is None else options.whole("control_lags", control_lags)
        )
        self._sides = _SIDES if options.flag("asymmetric", asymmetric) else ("all",)
        self._first = max(self._lags, self._control_lags * (len(names) > 2))
        self._sample, self._exog = with_exog(sample, exog, self._first)

    def fit(
        self, *, cov_type: CovType | None = None, hac_lags: HacLags = None
    ) -> DistributedLagResult:
        """Estimate by least squares, with errors robust to heteroskedasticity and autocorrelation.

        Parameters
        ----------
        cov_type
            'ewc' gives equal-weighted cosine errors from HC3 residuals, with Student's t. It is the
            default unless `hac_lags` is given. 'hac' gives Newey and West's with the normal, as in
            statsmodels; their intervals are too narrow in a short sample.
        hac_lags
            The lags in the Newey-West errors, whose Bartlett bandwidth is hac_lags + 1. By default
            the whole part of 4 (T/100)^(2/9), for T observations. 0 gives White's errors, and
            'andrews' lets Andrews' (1991) AR(1) rule choose. That rule sees only each regressor's
            own score, so it takes too few lags for a sum of coefficients when the rate's changes
            are nearly unpredictable and the errors are persistent.

        Returns
        -------
        DistributedLagResult
            The coefficients, and the elasticities and pass-through that follow from them.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.DistributedLag(changes, **roles, controls="oil_price").fit(hac_lags="andrews")
        >>> round(fit.hac_lags, 1)
        4.4

        References
        ----------
        Lazarus, E., D. J. Lewis, J. H. Stock and M. W. Watson (2018). HAR inference:
        recommendations for practice. Journal of Business & Economic Statistics 36, 541-559.

        Newey, W. K. and K. D. West (1987). A simple, positive semi-definite, heteroskedasticity and
        autocorrelation consistent covariance matrix. Econometrica 55, 703-708.

        Andrews, D. W. K. (1991). Heteroskedasticity and autocorrelation consistent covariance
        matrix estimation. Econometrica 59, 817-858.
        """
        sample, first = self._sample, self._first
        if first >= len(sample):
            raise DataError(
                f"Too few rows: {counted(first, 'lag')} leave none of the {len(sample)}."
            )
        price, rate = sample.values[:, :2].T
        parts = [rate.clip(0), rate.clip(None, 0)] if len(self._sides) > 1 else [rate]
        labels = list(self._sides) if len(parts) > 1 else [sample.names[1]]
        series = [(name, x, self._lags) for name, x in zip(labels, parts, strict=True)]
        series += [
            (name, x, self._control_lags)
            for name, x in zip(sample.names[2:], sample.values.T[2:], strict=True)
        ]
        x = np.column_stack(
            [
                np.ones(len(sample) - first),
                *(lagged(x, range(last + 1), first) for _, x, last in series),
                *(values[first:] for values in self._exog.values()),
            ]
        )
        names = (
            "const",
            *(f"L{j}.{name}" if j else name for name, _, last in series for j in range(last + 1)),
        )
        if taken := [name for name in self._exog if name in (*names, *sample.names)]:
            raise DataError(
                f"exog has {quoted(taken)}, and so has the regression. Rename or drop it."
            )
        newey_west, hac_lags = checked_covariance(cov_type, hac_lags)
        require_enough_rows(x)
        fit = least_squares(x, price[first:], (*names, *self._exog))
        hac = chosen_hac_lags(hac_lags, newey_west_lags(len(x)), fit, names)
        cosine = None if newey_west else CosineErrors.of(fit, fit.weights)
        scores = cosine.scores(fit.resid[:, None]) if cosine else None
        return DistributedLagResult(
            sample[first:],
            (*names, *self._exog),
            self._sides,
            self._lags,
            hac,
            fit.params,
            fit.robust_covariance(hac) if scores is None else scores.T @ scores,
            fit.resid,
            cosine,
        )
