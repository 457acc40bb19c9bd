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
from erpt_widgets.errors import DataError, OptionError
from erpt_widgets.inference.comparison import Comparison, compare
from erpt_widgets.inference.hac import checked_hac_lags, long_run, newey_west_lags
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.least_squares import least_squares
from erpt_widgets.inference.pass_through import PassThrough, PassThroughDifference
from erpt_widgets.inference.results import Provenance, Result
from erpt_widgets.models.var.reduced_form.design import Design

from .newey_west import HacLags, chosen_hac_lags
from .regressors import require_enough_rows

P = TypeVar("P", bound=PassThrough)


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

    Examples
    --------
    >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
    >>> levels = ew.datasets.load("us_pricing_chain")
    >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
    >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
    >>> ew.LocalProjections(changes, **roles).fit().pass_through(horizons=12).to_frame().round(2)
               price  horizon  estimate  lower  upper
    0  import_prices       12      0.56   0.29   0.82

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
        exog: pd.DataFrame | pd.Series | None = None,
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
            if isinstance(state, str):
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

    def fit(self, *, relative: bool = True, hac_lags: HacLags = None) -> "LocalProjectionsResult":
        """Choose the estimator. Each horizon's regression is run when that horizon is asked for.

        Parameters
        ----------
        relative
            Divide by the exchange rate's own projection, as the VAR's ratio does. That is two-stage
            least squares, with today's depreciation as the instrument. False gives least squares:
            the price's response to a 1% depreciation today, however much of it lasts.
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
        1  import_prices       12      0.78   0.45   1.12

        References
        ----------
        Newey, W. K. and K. D. West (1987). A simple, positive semi-definite, heteroskedasticity and
        autocorrelation consistent covariance matrix. Econometrica 55, 703-708.

        Andrews, D. W. K. (1991). Heteroskedasticity and autocorrelation consistent covariance
        matrix estimation. Econometrica 59, 817-858.
        """
        return LocalProjectionsResult(
            self._design,
            self._rate,
            self._prices,
            self._states,
            options.flag("relative", relative),
            None if hac_lags is None else checked_hac_lags(hac_lags),
            self._exog,
        )


@dataclass(frozen=True, eq=False, repr=False)
class LocalProjectionsResult(Result):
    """Pass-through at any horizon, from `LocalProjections.fit`.

    Its table, summary and chart are those of `pass_through()`. Each horizon and price has its own
    regression on its own periods, so there is no one `params`, `resid` or likelihood.
    """

    _design: Design
    _rate: int
    _prices: tuple[str, ...]
    _states: dict[str, np.ndarray]
    _relative: bool
    _hac_lags: HacLags
    _exog: np.ndarray

    def pass_through(
        self, *, horizons: Horizons = range(1, 25), level: float = 0.9
    ) -> PassThrough | Comparison:
        """The rise in each price, in percent, for a 1% depreciation.

        Parameters
        ----------
        horizons
            Periods summed: 1 is the period of the shock, and 3 is that and the next two.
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
        0  import_prices        1      0.06   0.01   0.12
        1  import_prices       12      0.56   0.29   0.82

        References
        ----------
        Jordà, Ò. (2005). Estimation and inference of impulse responses by local projections.
        American Economic Review 95, 161-182.
        """
        parts = {
            name: self._result(PassThrough, contrast, horizons, level)
            for name, contrast in zip(self._states, np.eye(len(self._states)), strict=True)
        }
        return parts[""] if "" in parts else compare(dict(parts.items()), by="state")

    def pass_through_difference(
        self, *, horizons: Horizons = range(1, 25), level: float = 0.9
    ) -> PassThroughDifference:
        """Pass-through above the threshold, less that at or below it.

        Parameters
        ----------
        horizons
            Periods summed: 1 is the period of the shock, and 3 is that and the next two.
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
        0  import_prices       12      0.05   -0.2    0.3
        """
        if len(self._states) < 2:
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
        design, steps, i = self._design, checked_horizons(horizons), self._rate
        relative, level = self._relative, options.between("level", level, 0, 1)
        sums = np.vstack([np.zeros(len(design.names)), design.outcomes.cumsum(axis=0)])
        own = np.hstack([design.regressors(), design.outcomes[:, : i + 1]])
        states, size = np.array([*self._states.values()]).T, own.shape[1]
        own_names = (*design.regressor_names, *design.names[: i + 1])
        names = [f"{name} {state}".strip() for state in self._states for name in own_names]
        z = (states[:, :, None] * own[:, None]).reshape(len(own), -1)
        slopes = slice(size - 1, z.shape[1], size)
        values = np.zeros((2, len(steps), len(self._prices)))
        for row, h in enumerate(steps.tolist()):
            change = sums[h:] - sums[:-h]
            require_enough_rows(z[: len(change)])
            instruments = np.hstack([z[: len(change)], _summed(self._exog, h, z[: len(change)])])
            require_enough_rows(x := instruments.copy())
            if relative:
                x[:, slopes] = states[: len(x)] * change[:, [i]]
            usual = h - 1 + newey_west_lags(len(x))
            for k, price in enumerate(map(design.names.index, self._prices)):
                fit = least_squares(x, change[:, price], names, instruments=instruments)
                hac = chosen_hac_lags(self._hac_lags, usual, fit, own_names * len(self._states))
                scores = (fit.weights[:, slopes] @ contrast) * fit.resid
                variance = long_run(scores[:, None], hac + 1).item()
                values[:, row, k] = contrast @ fit.params[slopes], np.sqrt(abs(variance))
        title = f"Local projections with {counted(design.lags, 'lag')}, {design.calendar.span}"
        notes: tuple[str, ...] = (
            f"In brackets: the pointwise {100 * level:g}% interval, from Newey-West errors.",
        )
        notes += ("Andrews' rule sets their lags at each horizon.",) * isinstance(
            self._hac_lags, str
        )
        notes += ("Relative to the first period's depreciation alone.",) * (not relative)
        about = Provenance(title, design.sample.glossary, "", 0, level, 0, notes=notes)
        heading = (
            "Pass-through from the exchange rate to prices"
            if kind is PassThrough
            else "Pass-through above the threshold, less that below"
        )
        return kind(
            Interval.normal(values[0], values[1], level), steps, about, self._prices, True, heading
        )


def _summed(exog: np.ndarray, horizon: int, others: np.ndarray) -> np.ndarray:
    """Each column's sums over the horizon, less any that the other regressors already span.

    Seasonal dummies, for one, sum to a constant over a year.
    """
    sums = np.lib.stride_tricks.sliding_window_view(exog, horizon, axis=0).sum(axis=-1)
    if not sums.size:
        return sums
    kept, basis = [], np.linalg.qr(others)[0]
    for column, size in zip(sums.T, np.linalg.norm(exog, axis=0), strict=True):
        rest = column - basis @ (basis.T @ column)
        kept.append((length := np.linalg.norm(rest)) > 1e-6 * size)
        if kept[-1]:
            basis = np.column_stack([basis, rest / length])
    return sums[:, kept]
