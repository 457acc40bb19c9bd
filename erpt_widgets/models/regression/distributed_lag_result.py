"""A fitted distributed lag: its elasticities, pass-through and test of symmetry."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.core import options
from erpt_widgets.core.options import Horizons, checked_horizons
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import DataError
from erpt_widgets.inference.coefficients import Degrees, critical_value, two_sided_pvalues
from erpt_widgets.inference.comparison import Comparison, compare
from erpt_widgets.inference.criteria import akaike, schwarz
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.inference.results import ModelResult, Provenance

from .cosine import CosineErrors


@dataclass(frozen=True, eq=False, repr=False)
class DistributedLagResult(ModelResult):
    """Coefficients with robust standard errors, from `DistributedLag.fit`.

    `lags` is the last lag of the exchange rate. `hac_lags` is the number of lags in Newey-West
    errors, which is seldom whole if Andrews' rule chose it; cosine errors make no use of it.
    The ratio that `to_frame()` calls z is then referred to Student's t. `plot()` draws
    the running sum of the exchange rate's coefficients.
    """

    _sample: Sample
    _names: tuple[str, ...]
    _sides: tuple[str, ...]
    lags: int
    hac_lags: float
    _params: np.ndarray
    _covariance: np.ndarray
    _residuals: np.ndarray
    _cosine: CosineErrors | None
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
        """The robust covariance of `params`, with a row and a column for each."""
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
        short_run      0.07  0.04         0.12              0.0
        long_run       0.32  0.13         0.03              0.0

        References
        ----------
        Campa, J. and L. Goldberg (2005). Exchange rate pass-through into import prices. Review of
        Economics and Statistics 87, 679-690.
        """
        rows = {}
        for k, side in enumerate(self._sides):
            values, errors, df = self._estimates(self._sums(k, np.array([1, self.lags + 1])))
            pvalues = (two_sided_pvalues((values - null) / errors, df) for null in (0, 1))
            for run, *row in zip(("short_run", "long_run"), values, errors, *pvalues, strict=True):
                rows[run if side == "all" else f"{run}_{side}"] = row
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
            The statistic, with one degree of freedom, and its p-value. With cosine errors, the
            p-value is from Student's t, and the statistic is the χ² that has that p-value.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.DistributedLag(changes, **roles, controls="oil_price", asymmetric=True).fit()
        >>> round(fit.symmetry_test().pvalue, 2)
        0.92
        """
        from scipy.special import chdtri

        if len(self._sides) < 2:
            raise DataError("The test needs DistributedLag(..., asymmetric=True).")
        at = np.array([self.lags + 1 if horizon is None else options.whole("horizon", horizon, 1)])
        gap, error, df = self._estimates(self._sums(0, at) - self._sums(1, at))
        ratio = gap / error
        statistic = (ratio**2 if df is None else chdtri(1, two_sided_pvalues(ratio, df))).item()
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
        0  import_prices        1      0.07  -0.00   0.14
        1  import_prices       12      0.36   0.12   0.59

        References
        ----------
        Campa, J. and L. Goldberg (2005). Exchange rate pass-through into import prices. Review of
        Economics and Statistics 87, 679-690.
        """
        steps = checked_horizons(range(1, self.lags + 2) if horizons is None else horizons)
        level, parts = options.between("level", level, 0, 1), {}
        note = f"In brackets: the {100 * level:g}% interval, from {self._errors}."
        about = Provenance(self._title, self._sample.glossary, "", 0, level, 0, notes=(note,))
        for k, side in enumerate(self._sides):
            sums, errors, df = self._estimates(self._sums(k, steps))
            margin = critical_value(level, df) * errors
            values = Interval(sums, sums - margin, sums + margin)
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
        note = f"{self.nobs:,} observations, and {self._errors}."
        title = f"Pass-through to {glossary.phrase(self._sample.names[0])}: {self._title}"
        return Summary(
            title, reading, (Table.of("", table, formats),), (note,), notice=glossary.notice
        )

    def _chart(self) -> Chart:
        return self.pass_through()._chart()

    @property
    def _title(self) -> str:
        return f"Regression on {counted(self.lags, 'lag')}, {self._sample.calendar.span}"

    @property
    def _errors(self) -> str:
        if self._cosine:
            return "equal-weighted cosine errors with Student's t"
        lags = self.hac_lags
        span = counted(lags, "lag") if isinstance(lags, int) else f"{lags:.1f} lags"
        return f"Newey-West errors with {span}"

    @property
    def _df(self) -> Degrees:
        return self._estimates(np.eye(len(self._params)))[2]

    def _estimates(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, Degrees]:
        """Sums by weights[sum, coefficient], with their errors and degrees of freedom."""
        errors = np.sqrt((weights @ self._covariance * weights).sum(axis=1))
        df = self._cosine.degrees(weights) if self._cosine else None
        return weights @ self._params, errors, df

    def _by_period(self, values: np.ndarray) -> pd.Series:
        return pd.Series(values, self._sample.calendar.index, name=self._sample.names[0])

    def _sums(self, side: int, horizons: np.ndarray) -> np.ndarray:
        """[horizon, coefficient]: which to add up."""
        lag = np.arange(len(self._params)) - 1 - side * (self.lags + 1)
        return 1.0 * ((lag >= 0) & (lag < horizons.clip(None, self.lags + 1)[:, None]))
