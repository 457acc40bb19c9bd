"""The distributed-lag regression of Campa and Goldberg (2005)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.core import options
from erpt_widgets.core.options import Horizons, checked_horizons
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.errors import DataError, quoted
from erpt_widgets.inference.comparison import Comparison, compare
from erpt_widgets.inference.criteria import akaike, schwarz
from erpt_widgets.inference.hac import checked_hac_lags, newey_west_lags
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest, chi2_pvalue, wald
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.least_squares import least_squares
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.inference.results import ModelResult, Provenance
from erpt_widgets.models.var.reduced_form.design import with_exog

from .newey_west import HacLags, chosen_hac_lags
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
        exog: pd.DataFrame | pd.Series | None = None,
    ) -> None:
        frame = as_frame(data)
        roles = [
            options.one(k, x, list(frame.columns))
            for k, x in (("prices", prices), ("exchange_rate", exchange_rate))
        ]
        names = options.names("controls", [*roles, *options.several(controls)], list(frame.columns))
        sample = Sample.of(frame[list(names)])
        self._lags = options.whole(
            "lags", (sample.calendar.per_year or 4) if lags is None else lags
        )
        self._control_lags = (
            self._lags if control_lags is None else options.whole("control_lags", control_lags)
        )
        self._sides = _SIDES if options.flag("asymmetric", asymmetric) else ("all",)
        self._first = max(self._lags, self._control_lags * (len(names) > 2))
        self._sample, self._exog = with_exog(sample, exog, self._first)

    def fit(self, *, hac_lags: HacLags = None) -> "DistributedLagResult":
        """Estimate the coefficients by least squares, with Newey-West standard errors.

        Parameters
        ----------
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
        hac_lags = None if hac_lags is None else checked_hac_lags(hac_lags)
        require_enough_rows(x)
        fit = least_squares(x, price[first:], (*names, *self._exog))
        hac = chosen_hac_lags(hac_lags, newey_west_lags(len(x)), fit, names)
        return DistributedLagResult(
            sample[first:],
            (*names, *self._exog),
            self._sides,
            self._lags,
            hac,
            fit.params,
            fit.robust_covariance(hac),
            fit.resid,
        )


@dataclass(frozen=True, eq=False, repr=False)
class DistributedLagResult(ModelResult):
    """Coefficients with Newey-West errors, from `DistributedLag.fit`.

    `lags` is the last lag of the exchange rate. `hac_lags` is the number of lags in the errors,
    which is seldom whole if Andrews' rule chose it. `plot()` draws the running sum of the exchange
    rate's coefficients.
    """

    _sample: Sample
    _names: tuple[str, ...]
    _sides: tuple[str, ...]
    lags: int
    hac_lags: float
    _params: np.ndarray
    _covariance: np.ndarray
    _residuals: np.ndarray
    warnings: tuple[str, ...] = ()

    @property
    def params(self) -> pd.Series:
        return pd.Series(self._params.copy(), list(self._names))

    @property
    def bse(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self._covariance)), list(self._names))

    @property
    def nobs(self) -> int:
        return len(self._sample)

    @property
    def fittedvalues(self) -> pd.Series:
        """The change in the price that the regression explains in each period."""
        return self._by_period(self._sample.values[:, 0] - self._residuals)

    @property
    def resid(self) -> pd.Series:
        """The change in the price less `fittedvalues`."""
        return self._by_period(self._residuals.copy())

    @property
    def llf(self) -> float:
        """The log-likelihood if the errors were independent and normal, as in statsmodels' OLS."""
        with np.errstate(divide="ignore"):  # an exact fit's is infinite
            return float(-self.nobs / 2 * (1 + np.log(2 * np.pi * np.mean(self._residuals**2))))

    @property
    def aic(self) -> float:
        """Akaike's criterion, −2 llf + 2 k for k coefficients. Compare fits on the same periods."""
        return akaike(self.llf, len(self._params))

    @property
    def bic(self) -> float:
        """Schwarz's criterion, −2 llf + k log(nobs). Compare fits on the same periods."""
        return schwarz(self.llf, len(self._params), self.nobs)

    def cov_params(self) -> pd.DataFrame:
        """The Newey-West covariance of `params`, with a row and a column for each."""
        return pd.DataFrame(self._covariance.copy(), list(self._names), list(self._names))

    def elasticities(self) -> pd.DataFrame:
        """Pass-through in the short run, a₀, and in the long run, Σ aⱼ.

        Returns
        -------
        DataFrame
            Rows short_run and long_run, for each direction if the model is asymmetric. The columns
            are estimate, se, and the p-values of no pass-through and of complete pass-through:
            pvalue_zero and pvalue_complete.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> ew.DistributedLag(changes, **roles, controls="oil_price").fit().elasticities().round(2)
                   estimate    se  pvalue_zero  pvalue_complete
        short_run      0.07  0.03         0.04              0.0
        long_run       0.32  0.09         0.00              0.0

        References
        ----------
        Campa, J. and L. Goldberg (2005). Exchange rate pass-through into import prices. Review of
        Economics and Statistics 87, 679-690.
        """
        rows = {}
        for k, side in enumerate(self._sides):
            for run, weights in zip(
                ("short_run", "long_run"), self._sums(k, np.array([1, self.lags + 1])), strict=True
            ):
                value, error = weights @ self._params, np.sqrt(weights @ self._covariance @ weights)
                pvalues = (chi2_pvalue(((value - null) / error) ** 2, 1) for null in (0, 1))
                rows[run if side == "all" else f"{run}_{side}"] = [value, error, *pvalues]
        return pd.DataFrame.from_dict(
            rows, "index", columns=["estimate", "se", "pvalue_zero", "pvalue_complete"]
        )

    def symmetry_test(self, *, horizon: int | None = None) -> ChiSquareTest:
        """Test whether depreciations and appreciations pass through alike.

        It is a Wald test that their coefficients have the same sum, and needs `asymmetric=True`.

        Parameters
        ----------
        horizon
            The periods summed, counting that of the shock. By default the long run.

        Returns
        -------
        ChiSquareTest
            The statistic, with one degree of freedom, and its p-value.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.DistributedLag(changes, **roles, controls="oil_price", asymmetric=True).fit()
        >>> round(fit.symmetry_test().pvalue, 2)
        0.89
        """
        if len(self._sides) < 2:
            raise DataError("The test needs DistributedLag(..., asymmetric=True).")
        at = np.array([self.lags + 1 if horizon is None else options.whole("horizon", horizon, 1)])
        gap = self._sums(0, at) - self._sums(1, at)
        statistic = wald(gap @ self._params, gap @ self._covariance @ gap.T)
        return ChiSquareTest(
            "Symmetry", "Depreciations and appreciations pass through alike", statistic, 1
        )

    def pass_through(
        self, *, horizons: Horizons | None = None, level: float = 0.9
    ) -> PassThrough | Comparison:
        """The rise in the price, in percent, after a lasting 1% depreciation.

        After h periods it is the sum of the first h coefficients, so it is flat after the last lag.

        Parameters
        ----------
        horizons
            Periods summed: 3 is the period of the shock and the next two. By default 1 to lags + 1.
        level
            The coverage of the pointwise confidence intervals.

        Returns
        -------
        PassThrough or Comparison
            Its table has columns price, horizon, estimate, lower and upper. An asymmetric model
            gives a Comparison, whose first column is side.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.DistributedLag(changes, **roles, controls="oil_price").fit()
        >>> fit.pass_through(horizons=[1, 12]).to_frame().round(2)
                   price  horizon  estimate  lower  upper
        0  import_prices        1      0.07   0.01   0.12
        1  import_prices       12      0.36   0.21   0.50

        References
        ----------
        Campa, J. and L. Goldberg (2005). Exchange rate pass-through into import prices. Review of
        Economics and Statistics 87, 679-690.
        """
        steps = checked_horizons(range(1, self.lags + 2) if horizons is None else horizons)
        level, parts = options.between("level", level, 0, 1), {}
        note = f"In brackets: the {100 * level:g}% interval, from Newey-West errors."
        about = Provenance(self._title, self._sample.glossary, "", 0, level, 0, notes=(note,))
        for k, side in enumerate(self._sides):
            weights = self._sums(k, steps)
            values = Interval.normal(
                weights @ self._params,
                np.sqrt((weights @ self._covariance * weights).sum(axis=1)),
                level,
            )
            parts[side] = PassThrough(
                values[:, None],
                steps,
                about,
                self._sample.names[:1],
                True,
                "Pass-through from the exchange rate to prices",
            )
        return parts["all"] if "all" in parts else compare(dict(parts.items()), by="side")

    def summary(self) -> Summary:
        table = self.elasticities().rename(
            lambda name: name.replace("_run", " run").replace("_", ", ").capitalize()
        )
        table.columns = pd.Index(["Estimate", "Std. error", "p, if none", "p, if complete"])
        glossary = self._sample.glossary
        reading = self.symmetry_test().summary().reading if len(self._sides) > 1 else ""
        formats = dict.fromkeys(table.columns, ".3f")
        lags = self.hac_lags
        span = counted(lags, "lag") if isinstance(lags, int) else f"{lags:.1f} lags"
        note = f"{self.nobs:,} observations. Newey-West errors, with {span}."
        title = f"Pass-through to {glossary.phrase(self._sample.names[0])}: {self._title}"
        return Summary(
            title, reading, (Table.of("", table, formats),), (note,), notice=glossary.notice
        )

    def _chart(self) -> Chart:
        return self.pass_through()._chart()

    @property
    def _title(self) -> str:
        return f"Regression on {counted(self.lags, 'lag')}, {self._sample.calendar.span}"

    def _by_period(self, values: np.ndarray) -> pd.Series:
        return pd.Series(values, self._sample.calendar.index, name=self._sample.names[0])

    def _sums(self, side: int, horizons: np.ndarray) -> np.ndarray:
        """[horizon, coefficient]: which to add up."""
        lag = np.arange(len(self._params)) - 1 - side * (self.lags + 1)
        return 1.0 * ((lag >= 0) & (lag < horizons.clip(None, self.lags + 1)[:, None]))
