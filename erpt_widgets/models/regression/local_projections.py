"""Local projections (Jordà, 2005) of cumulative pass-through."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.core import options
from erpt_widgets.core.options import Horizons, checked_horizons
from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.errors import DataError, OptionError, remedy, warn
from erpt_widgets.inference.comparison import Comparison, compare
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.pass_through import (
    PassThrough,
    PassThroughDifference,
    horizon_runs,
    weak_denominator,
)
from erpt_widgets.inference.results import Provenance, Result
from erpt_widgets.models.var.reduced_form.design import Design

from .covariance import CovType, HacLags, checked_covariance
from .projection import Projection

P = TypeVar("P", bound=PassThrough)
_USUAL = range(1, 25)  # these alone are cut to the sample: horizons that were asked for are not


class LocalProjections:
    """For each horizon, regress the price's change until then on today's depreciation.

        p[t + h − 1] − p[t − 1] = const + βₕ (e[t + h − 1] − e[t − 1]) + controls + error

    Today's depreciation is the instrument for the rate's change, or with `fit(relative=False)`
    takes its place. Controls are `lags` of every column, and the current values of those before the
    exchange rate, as in a recursive VAR in the columns' order.

    Parameters
    ----------
    data
        A table of changes, such as `pricing_chain`'s.
    exchange_rate
        The column in which a rise is a depreciation.
    prices
        One or more columns, each with its own regressions.
    lags
        How many lags of every column are controls.
    state, threshold
        A column's name or an outside series. Every coefficient differs by whether its value in the
        period before was above `threshold`.
    exog
        Other regressors, matched to the data by period, such as `transforms.event_dummies`. Each is
        summed over the horizon, as the price's change is, and has one coefficient in both states.
        An event's own depreciation plays no part.

    Examples
    --------
    >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
    >>> levels = ew.datasets.load("us_pricing_chain")
    >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
    >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
    >>> ew.LocalProjections(changes, **roles).fit().pass_through(horizons=12).to_frame().round(2)
               price  horizon  estimate  lower  upper
    0  import_prices       12      0.56   0.27   0.96

    References
    ----------
    Jordà, Ò. (2005). Estimation and inference of impulse responses by local projections. American
    Economic Review 95, 161-182.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        *,
        exchange_rate: str,
        prices: str | Sequence[str],
        lags: int = 2,
        state: Any = None,
        threshold: float = 0.0,
        exog: pd.DataFrame | pd.Series | str | Sequence[str] | None = None,
    ) -> None:
        whole = Design.of(data, lags, "c", False, exog)
        self._exog = whole.terms[whole.lags :, 1:]
        triangular_factor(whole.terms[whole.lags :], whole.term_names)
        self._design = design = replace(whole, terms=whole.terms[:, :1], term_names=("const",))
        sample, names = design.sample, design.names
        self._rate = names.index(options.choice("exchange_rate", str(exchange_rate), names))
        self._prices = options.names("prices", prices, [x for x in names if x != names[self._rate]])
        self._states = {"": np.ones(design.nobs, bool)}
        if state is not None:
            if isinstance(state, str | tuple):
                given = sample.select((options.choice("state", state, names),))
            else:
                given = sample.companion(state, option="state", prefix="state").aligned_to(
                    sample.calendar, option="state"
                )
            (before := given[design.lags - 1 : -1]).require_complete()
            above = before.values[:, 0] > (limit := options.finite("threshold", threshold))
            label = given.glossary.phrase(given.names[0])
            self._states = {f"{label} ≤ {limit:g}": ~above, f"{label} > {limit:g}": above}
            if (fewest := min(above.sum(), (~above).sum())) < len(design.regressor_names) + len(
                names
            ) + 5:
                raise DataError(
                    f"One state has only {fewest} periods. Move the threshold, or use fewer lags."
                )

    def fit(
        self,
        *,
        relative: bool = True,
        cov_type: CovType | None = None,
        hac_lags: HacLags = None,
    ) -> "LocalProjectionsResult":
        """Choose the estimator. Each horizon's regression is run when that horizon is asked for.

        Parameters
        ----------
        relative
            Divide by the exchange rate's own projection, as the VAR's ratio does. That is two-stage
            least squares, with today's depreciation as the instrument. False gives least squares:
            the price's response to a 1% depreciation today, however much of it lasts.
        cov_type
            'ewc' gives equal-weighted cosine errors from HC3 residuals. Its intervals for the ratio
            are Anderson and Rubin's, which are lopsided, and infinite where the rate's own
            projection may be zero. It is the default unless `hac_lags` is given. 'hac' gives
            Newey-West errors and symmetric intervals, which are too narrow in a short sample.
        hac_lags
            The lags in the Newey-West errors, whose Bartlett bandwidth is hac_lags + 1. By default
            the horizon less one, plus the whole part of 4 (T/100)^(2/9). 'andrews' lets Andrews'
            (1991) AR(1) rule choose for each horizon and price.

        Returns
        -------
        LocalProjectionsResult
            Its `pass_through` gives the estimates at any horizons.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.LocalProjections(changes, **roles).fit(relative=False, hac_lags="andrews")
        >>> fit.pass_through(horizons=[1, 12]).to_frame().round(2)
                   price  horizon  estimate  lower  upper
        0  import_prices        1      0.06   0.01   0.12
        1  import_prices       12      0.78   0.44   1.12

        References
        ----------
        Lazarus, E., D. J. Lewis, J. H. Stock and M. W. Watson (2018). HAR inference:
        recommendations for practice. Journal of Business & Economic Statistics 36, 541-559.

        Anderson, T. W. and H. Rubin (1949). Estimation of the parameters of a single equation in a
        complete system of stochastic equations. Annals of Mathematical Statistics 20, 46-63.

        Newey, W. K. and K. D. West (1987). A simple, positive semi-definite, heteroskedasticity and
        autocorrelation consistent covariance matrix. Econometrica 55, 703-708.

        Andrews, D. W. K. (1991). Heteroskedasticity and autocorrelation consistent covariance
        matrix estimation. Econometrica 59, 817-858.
        """
        data = self._design, self._rate, self._prices, self._states, self._exog
        errors = checked_covariance(cov_type, hac_lags)
        return LocalProjectionsResult(
            Projection(*data, options.flag("relative", relative), *errors)
        )


@dataclass(frozen=True, eq=False, repr=False)
class LocalProjectionsResult(Result):
    """Pass-through at any horizon, from `LocalProjections.fit`.

    Its table, summary and chart are those of `pass_through()`. Each horizon and price has its own
    regression on its own periods, so there is no one `params`, `resid` or likelihood.
    """

    _projection: Projection

    def pass_through(
        self, *, horizons: Horizons = _USUAL, level: float = 0.9
    ) -> PassThrough | Comparison:
        """The rise in each price, in percent, for a 1% depreciation.

        It warns where the exchange rate's own projection, the ratio's denominator, may be zero.

        Parameters
        ----------
        horizons
            Periods summed: 1 is the period of the shock, and 3 is that and the next two. The
            default stops at the longest that the sample allows.
        level
            The coverage of the pointwise confidence intervals.

        Returns
        -------
        PassThrough or Comparison
            Its table has columns price, horizon, estimate, lower and upper. A model with states
            gives a Comparison, whose first column is state.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.LocalProjections(changes, **roles).fit()
        >>> fit.pass_through(horizons=[1, 12]).to_frame().round(2)
                   price  horizon  estimate  lower  upper
        0  import_prices        1      0.06  -0.01   0.14
        1  import_prices       12      0.56   0.27   0.96

        References
        ----------
        Jordà, Ò. (2005). Estimation and inference of impulse responses by local projections.
        American Economic Review 95, 161-182.
        """
        states = self._projection.states
        parts = {
            name: self._result(PassThrough, contrast, horizons, level)
            for name, contrast in zip(states, np.eye(len(states)), strict=True)
        }
        return parts[""] if "" in parts else compare(dict(parts.items()), by="state")

    def pass_through_difference(
        self, *, horizons: Horizons = _USUAL, level: float = 0.9
    ) -> PassThroughDifference:
        """Pass-through above the threshold, less that at or below it.

        Parameters
        ----------
        horizons
            Periods summed: 1 is the period of the shock, and 3 is that and the next two. The
            default stops at the longest that the sample allows.
        level
            The coverage of the pointwise confidence intervals.

        Returns
        -------
        PassThroughDifference
            Its table has columns price, horizon, estimate, lower and upper.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.LocalProjections(changes, **roles, state="dollar_index").fit()
        >>> fit.pass_through_difference(horizons=12).to_frame().round(2)
                   price  horizon  estimate  lower  upper
        0  import_prices       12      0.05  -0.55   0.74
        """
        if len(self._projection.states) < 2:
            raise OptionError("A difference needs LocalProjections(..., state=...).")
        return self._result(PassThroughDifference, np.array([-1, 1]), horizons, level)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of `pass_through()`."""
        return self.summary().warnings

    def to_frame(self) -> pd.DataFrame:
        return self.pass_through().to_frame()

    def summary(self) -> Summary:
        return self.pass_through().summary()

    def _chart(self) -> Chart:
        return self.pass_through()._chart()

    def _result(self, kind: type[P], contrast: np.ndarray, horizons: Horizons, level: float) -> P:
        model, steps = self._projection, checked_horizons(horizons)
        design, level = model.design, options.between("level", level, 0, 1)
        reach, cut = model.reach(int(steps[-1])), []
        if reach < steps[-1]:
            allowed = (
                f"With {design.nobs:,} observations and {counted(design.lags, 'lag')}, the longest "
                f"horizon is {counted(reach, design.calendar.noun)}."
            )
            if horizons is not _USUAL:
                raise DataError(
                    f"Too few rows for horizon {steps[-1]}. {allowed} Use a shorter horizon, fewer "
                    "lags or a longer sample."
                )
            steps, cut = steps[:reach], [allowed]
        ends, weak = zip(*(model.at(h, contrast, level) for h in steps.tolist()), strict=True)
        flags, rate = [], design.names[model.rate]
        if any(weak):
            state = [name for name, x in zip(model.states, contrast, strict=True) if x and name]
            where = f" where {state[0]}" if len(state) == 1 else ""
            flags.append(weak_denominator(rate, where, steps[list(weak)]))
        if not model.relative and (far := steps[steps * 11 > design.nobs]).size:
            flags.append(
                warn(
                    f"With {design.nobs:,} observations, least squares understates the response at "
                    f"{horizon_runs(far)}, and its interval often misses."
                    + remedy("Use relative=True, in which most of that bias cancels.")
                )
            )
        title = f"Local projections with {counted(design.lags, 'lag')}, {design.calendar.span}"
        method = "Anderson and Rubin's test with " * model.relative + "cosine errors"
        method = "Newey-West errors" if model.newey_west else method
        notes = (
            f"In brackets: the pointwise {100 * level:g}% interval, from {method}.",
            *["Andrews' rule sets their lags at each horizon."] * isinstance(model.hac_lags, str),
            *["Relative to the first period's depreciation alone."] * (not model.relative),
            *cut,
        )
        glossary = design.sample.glossary
        about = Provenance(title, glossary, "", 0, level, 0, warnings=tuple(flags), notes=notes)
        heading = (
            "Pass-through from the exchange rate to prices"
            if kind is PassThrough
            else "Pass-through above the threshold, less that below"
        )
        return kind(Interval(*np.stack(ends, axis=1)), steps, about, model.prices, True, heading)
