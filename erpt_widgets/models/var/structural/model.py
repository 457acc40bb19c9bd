"""The structural VAR: responses, variance shares and pass-through, written once for all models."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.core import options
from erpt_widgets.core.last_call import LastCall
from erpt_widgets.core.options import MOST_HORIZON, Horizons, Names, checked_horizons
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import Message, OptionError, WeakIdentificationWarning, remedy, warn
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.pass_through import PassThrough, weak_denominator
from erpt_widgets.inference.results import ONE_SD, Provenance, Summarised
from erpt_widgets.models.var.structural_form import StructuralForm, root_moduli, stability_warnings

from .distribution import SamplingDistribution, Statistic
from .from_coefficients import read_coefficients
from .ratio import Ratio
from .responses import ImpulseResponses, VarianceDecomposition
from .scenario import Scenario, follow, path_of

LEAST_DRAWS = 10
MEDIAN_DRAWS = 1000  # behind an estimate that is itself a median, when no bands are asked for


class StructuralVAR(Summarised):
    """A VAR with named shocks. Get one from `fit.recursive()` or `from_coefficients`.

    The model is y[t] = A₁ y[t − 1] + ... + Aₚ y[t − p] + impact ε[t], where the shocks ε are
    uncorrelated and have unit variance.

    Every method takes `draws`, `level` and `seed`. Bands are pointwise, equal-tailed percentiles
    of `draws` draws, at 90% unless the model says otherwise; `draws=0` skips them. With the same
    `draws` and `seed`, all methods use the same draws. A model without sampling uncertainty has no
    bands.

    Parameters
    ----------
    variables, shocks, point, sampler, method, level
        Set by the method that makes the model: the names, the estimate, and how bands are
        drawn.
    description, glossary, warnings, shock_size, where
        Likewise, the words of its summaries and charts.

    Examples
    --------
    >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
    >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
    >>> shocks = ew.VAR(changes, lags=6).fit().recursive()
    >>> shocks.impact["e"].round(2).to_dict()
    {'oil_price': 0.0, 'e': 1.47, 'import_prices': 0.1}

    References
    ----------
    Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.
    """

    def __init__(
        self,
        variables: tuple[str, ...],
        shocks: tuple[str, ...],
        point: StructuralForm | None,
        *,
        description: str,
        glossary: Glossary,
        warnings: tuple[str, ...] = (),
        sampler: Callable[[int, int], StructuralForm] | None = None,
        method: str = "",
        shock_size: str = ONE_SD,
        level: float = 0.9,
        where: str = "",
    ) -> None:
        self._variables, self._shocks, self._point = variables, shocks, point
        self._sampler = LastCall(sampler) if sampler else None
        self._about = Provenance(
            description, glossary, method, 0, level, 0, 0, warnings, shock_size, where
        )

    @staticmethod
    def from_coefficients(
        params: pd.DataFrame,
        *,
        sigma_u: pd.DataFrame | np.ndarray | None = None,
        impact: pd.DataFrame | None = None,
        order: Sequence[str] | None = None,
        period: str = "period",
        shock_size: str = ONE_SD,
    ) -> "StructuralVAR":
        """Build a model from printed or assumed coefficients.

        Parameters
        ----------
        params
            Regressors by equations, as in a fit. Rows such as 'L1.name' give the lag matrices, and
            an absent one is zero. Other rows, such as 'const', do not affect responses.
        sigma_u
            The residuals' covariance. Without `impact`, shocks are recursive in `order`.
        impact
            Variables by shocks: the effect, within the period, of one standard deviation of each
            shock. Some columns are enough, but variance shares then need `sigma_u` too.
        order
            Every variable, the most exogenous first; by default as in the columns of `params`.
        period, shock_size
            What charts call a period, such as 'month', and the size of a column of `impact`.

        Returns
        -------
        StructuralVAR
            It has responses, variance shares and pass-through, without bands.

        Examples
        --------
        >>> params = pd.DataFrame({"e": [0, 0], "p": [0.1, 0.5]}, index=["L1.e", "L1.p"])
        >>> shocks = ew.StructuralVAR.from_coefficients(params, sigma_u=np.eye(2))
        >>> ratio = shocks.pass_through(exchange_rate="e", prices="p", horizons=[2, 60])
        >>> ratio.to_frame()["estimate"].round(2).tolist()
        [0.1, 0.2]
        """
        variables, shocks, point = read_coefficients(params, sigma_u, impact, order)
        return StructuralVAR(
            variables,
            shocks,
            point,
            description="VAR with given coefficients",
            glossary=Glossary.of(params, str(period)),
            warnings=stability_warnings(root_moduli(point.lag_matrices)[0, 0]),
            shock_size=str(shock_size),
        )

    @property
    def impact(self) -> pd.DataFrame:
        """Variables by shocks: the effect of one standard deviation within the period."""
        values = self._representative().impact[..., 0].copy()
        return pd.DataFrame(values, index=list(self._variables), columns=list(self._shocks))

    def irf(
        self,
        *,
        horizon: int = 60,
        shocks: Names | None = None,
        responses: Names | None = None,
        accumulate: bool | Names = False,
        draws: int = 1000,
        level: float | None = None,
        seed: int | None = 0,
    ) -> ImpulseResponses:
        """Impulse responses to shocks of one standard deviation, in each variable's own units.

        Parameters
        ----------
        horizon
            The last horizon. The first, 0, is the impact.
        shocks, responses
            The names of the shocks and of the variables wanted. By default, all.
        accumulate
            True sums the responses, which turns the response of a change into that of its level.
            Give names to sum only those variables.
        draws
            How many draws the bands come from. 0 gives no bands.
        level
            The bands' coverage, such as 0.9. By default 90%, or 68% under sign restrictions.
        seed
            The same seed gives the same draws. None picks one, which the summary reports.

        Returns
        -------
        ImpulseResponses
            Its `to_frame()` has the columns shock, response, horizon, estimate, lower and upper.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> shocks = ew.VAR(changes, lags=12).fit().recursive()
        >>> paths = shocks.irf(shocks="e", responses="import_prices", accumulate=True).to_frame()
        >>> paths.query("horizon in (0, 12)").round(2)
           shock       response  horizon  estimate  lower  upper
        0      e  import_prices        0      0.10   0.03   0.18
        12     e  import_prices       12      1.19   0.61   1.81

        References
        ----------
        Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.
        """
        horizon = options.whole("horizon", horizon, 0, MOST_HORIZON)
        summed = options.subset("accumulate", accumulate, self._variables)
        shocks, columns = _chosen("shocks", shocks, self._shocks)
        responses, rows = _chosen("responses", responses, self._variables)
        distribution, about = self._distribution(draws, level, seed, horizon + 1, len(columns))

        def paths(shock: int, form: StructuralForm) -> np.ndarray:
            return _rows(form.responses(horizon, [shock], accumulate=summed), rows)

        # One shock's draws at a time stay in the processor's cache.
        statistics = [partial(paths, k) for k in columns]
        values = Interval.joined(distribution.each(statistics))
        about = about.warned(*self._response_warnings(values, statistics, distribution))
        return ImpulseResponses(
            values, np.arange(horizon + 1), about, responses, shocks, summed[rows]
        )

    def fevd(
        self,
        *,
        horizon: int = 60,
        shocks: Names | None = None,
        responses: Names | None = None,
        draws: int = 1000,
        level: float | None = None,
        seed: int | None = 0,
    ) -> VarianceDecomposition:
        """The forecast-error variance decomposition: each shock's share, from 0 to 1.

        Parameters
        ----------
        horizon
            Shares are for forecasts from 1 to this many periods ahead.
        shocks, responses, draws, level, seed
            As for `irf`.

        Returns
        -------
        VarianceDecomposition
            Its `to_frame()` has the columns shock, response, horizon, estimate, lower and upper.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> shocks = ew.VAR(changes, lags=6).fit().recursive()
        >>> shares = shocks.fevd(horizon=12, responses="import_prices").to_frame()
        >>> shares.query("horizon == 12").set_index("shock")["estimate"].round(2).to_dict()
        {'oil_price': 0.63, 'e': 0.11, 'import_prices': 0.26}

        References
        ----------
        Lütkepohl, H. (2005). New Introduction to Multiple Time Series Analysis. Springer.
        """
        horizon = options.whole("horizon", horizon, 1, MOST_HORIZON)
        shocks, columns = _chosen("shocks", shocks, self._shocks)
        responses, rows = _chosen("responses", responses, self._variables)
        distribution, about = self._distribution(draws, level, seed, horizon, len(self._variables))
        values = distribution.interval(
            lambda form: _rows(form.variance_shares(horizon, columns), rows)
        )
        return VarianceDecomposition(values, np.arange(1, horizon + 1), about, responses, shocks)

    def pass_through(
        self,
        *,
        exchange_rate: str,
        prices: Names,
        horizons: Horizons = range(1, 61),
        shock: str | None = None,
        accumulate: bool = True,
        draws: int = 1000,
        level: float | None = None,
        seed: int | None = 0,
    ) -> PassThrough:
        """Each price's accumulated response over the exchange rate's own.

        This is the measure of Cozmâncă and Manea (2009), section III.3.2. The variables should be
        log differences. A ratio of 0.1 then says that prices rise by 0.1% for each 1% of
        depreciation. It warns where the exchange rate's own response may be zero.

        Parameters
        ----------
        exchange_rate
            The variable that is the exchange rate. A rise should be a depreciation.
        prices
            The name of one price, or several names.
        horizons
            Periods summed: 3 is the impact period and the next two.
        shock
            By default the one named after the exchange rate, or the only one.
        accumulate
            Pass False for a VAR in log levels, whose responses are levels already.
        draws, level, seed
            The bands' draws (0 for none), coverage and seed, as for `irf`.

        Returns
        -------
        PassThrough
            Its `to_frame()` has the columns price, horizon, estimate, lower and upper.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> shocks = ew.VAR(changes, lags=12).fit().recursive()
        >>> ratio = shocks.pass_through(exchange_rate="e", prices="import_prices", horizons=[3, 12])
        >>> ratio.to_frame().round(2)
                   price  horizon  estimate  lower  upper
        0  import_prices        3      0.33   0.22   0.45
        1  import_prices       12      0.57   0.35   0.84

        References
        ----------
        Cozmâncă, B.-O. and F. Manea (2009). Exchange rate pass-through into Romanian price indices:
        a VAR approach. Working paper.
        """
        ratio = self._ratio(exchange_rate, prices, horizons, shock, accumulate)
        return self._pass_through(ratio, draws, level, seed)

    def scenario(
        self,
        *,
        exchange_rate: str,
        prices: Names,
        path: float | Sequence[float] = 10.0,
        horizon: int = 36,
        shock: str | None = None,
        accumulate: bool = True,
        draws: int = 1000,
        level: float | None = None,
        seed: int | None = 0,
    ) -> Scenario:
        """The price levels when a run of one shock holds the exchange rate to a path.

        Levels are in percent, against what would otherwise have been. The band is for the model's
        uncertainty, not for other shocks.

        Parameters
        ----------
        path
            The depreciation so far, in percent, from the first period on. Its last value lasts, so
            10 is a lasting 10% and [10, 5, 0] one that reverses.
        horizon
            The last horizon. The first period is 0.
        exchange_rate, prices, shock, accumulate, draws, level, seed
            As for `pass_through`.

        Returns
        -------
        Scenario
            Its `to_frame()` has the columns shock, response, horizon, estimate, lower and upper.
            What its summary gives after 12 periods is horizon 11 there.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> shocks = ew.VAR(changes, lags=12).fit().recursive()
        >>> paths = shocks.scenario(exchange_rate="e", prices="import_prices", path=10)
        >>> paths.to_frame().query("horizon == 12").drop(columns="shock").round(1)
                 response  horizon  estimate  lower  upper
        12              e       12      10.0   10.0   10.0
        49  import_prices       12       5.8    3.6    8.2
        """
        horizon = options.whole("horizon", horizon, 1, 1000)
        ratio = self._ratio(exchange_rate, prices, 1, shock, accumulate)
        goals = path_of(path, horizon)
        distribution, about = self._distribution(draws, level, seed, horizon + 1, 2)
        names = tuple(self._variables[k] for k in (ratio.exchange_rate, *ratio.prices))
        values = distribution.interval(lambda form: follow(form, ratio, goals))
        if len(ratio.evaluate(distribution)[1]):
            message = (
                f"The shock {self._shocks[ratio.shock]!r} may not move {names[0]!r} on impact, so "
                "it cannot be relied on to hold a path."
            ) + remedy("Choose another.")
            about = about.warned(warn(message, WeakIdentificationWarning))
        yearly = replace(ratio, horizons=np.array([min(about.glossary.year, horizon)]))
        about = about.warned(*self._ratio_warnings(yearly, distribution))
        summed = np.full(len(names), ratio.accumulate)
        return Scenario(
            values, np.arange(horizon + 1), about, names, (self._shocks[ratio.shock],), summed
        )

    def summary(self) -> Summary:
        """The impact of each shock."""
        about = self._about
        table = Table.of(f"Impact. The shock is {about.shock_size}", self.impact)
        return Summary(about.model, "", (table,), (), about.warnings, about.glossary.notice)

    def _ratio(
        self, exchange_rate: str, prices: Names, horizons: Horizons, shock: str | None, sums: bool
    ) -> Ratio:
        rate = options.choice("exchange_rate", str(exchange_rate), self._variables)
        if shock is None:
            shock = self._shocks[0] if len(self._shocks) == 1 else rate
        shock = options.choice("shock", str(shock), self._shocks)
        return Ratio(
            self._shocks.index(shock),
            self._variables.index(rate),
            [
                self._variables.index(name)
                for name in options.names("prices", prices, self._variables)
            ],
            checked_horizons(horizons),
            options.flag("accumulate", sums),
        )

    def _pass_through(
        self, ratio: Ratio, draws: int, level: float | None, seed: int | None, where: str = ""
    ) -> PassThrough:
        distribution, about = self._distribution(draws, level, seed, int(ratio.horizons.max()), 1)
        values, doubtful = ratio.evaluate(distribution)
        if len(doubtful):
            rate = self._variables[ratio.exchange_rate]
            about = about.warned(weak_denominator(rate, where + about.where, doubtful))
        about = about.warned(*self._ratio_warnings(ratio, distribution))
        names = tuple(self._variables[k] for k in ratio.prices)
        kind = "Pass-through" if ratio.accumulate else "Level pass-through"
        title = f"{kind} from the exchange rate to prices"
        return PassThrough(values, ratio.horizons, about, names, ratio.accumulate, title)

    def _settings(
        self, draws: int, level: float | None, seed: int | None, horizons: int, shocks: int
    ) -> Provenance:
        """Check the options of the bands, and refuse too large a job before any of it is done."""
        if 0 < (draws := options.whole("draws", draws)) < LEAST_DRAWS:
            raise OptionError(
                Message("draws", "Draws")
                + f" must be 0, for no bands, or at least {LEAST_DRAWS}."
                + Message("", steps=("change {draws}",))
            )
        level = self._about.level if level is None else level
        level, draws = options.between("level", level, 0, 1), draws if self._sampler else 0
        variables = len(self._variables)
        options.within_limit(draws=draws, horizons=horizons, variables=variables, shocks=shocks)
        return replace(self._about, draws=draws, level=level, seed=options.seed(seed))

    def _distribution(
        self, draws: int, level: float | None, seed: int | None, horizons: int, shocks: int
    ) -> tuple[SamplingDistribution, Provenance]:
        about = self._settings(draws, level, seed, horizons, shocks)
        needed = about.draws or (MEDIAN_DRAWS if self._point is None else 0)
        if not (self._sampler and needed):
            return SamplingDistribution(self._point, None, None), about
        forms = self._sampler(needed, about.seed)
        flags = about.warnings + forms.warnings
        about = replace(about, failed=forms.failed, warnings=flags, notes=about.notes + forms.notes)
        return SamplingDistribution(self._point, forms, about.level if about.draws else None), about

    def _response_warnings(
        self, values: Interval, statistics: Sequence[Statistic], distribution: SamplingDistribution
    ) -> tuple[str, ...]:
        """A model that keeps its data may have reasons to doubt these bands."""
        return ()

    def _ratio_warnings(self, ratio: Ratio, distribution: SamplingDistribution) -> tuple[str, ...]:
        return ()

    def _representative(self) -> StructuralForm:
        """One model that stands for this one."""
        assert self._point
        return self._point


def _chosen(
    option: str, value: Names | None, known: tuple[str, ...]
) -> tuple[tuple[str, ...], list[int]]:
    names = known if value is None else options.names(option, value, known)
    return names, [known.index(name) for name in names]


def _rows(values: np.ndarray, rows: list[int]) -> np.ndarray:
    """Pick variables, without a copy if all are wanted."""
    return values if rows == list(range(values.shape[1])) else values.take(rows, axis=1)
