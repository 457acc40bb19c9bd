"""A fitted Tobit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary
from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.core.spellings import older_spelling
from erpt_widgets.errors import DataError, EstimationError, OptionError, quoted, warn
from erpt_widgets.inference.coefficients import estimates_frame, normal_errors
from erpt_widgets.inference.criteria import akaike, criteria_text, information_criteria, schwarz
from erpt_widgets.inference.hac import hac_text, lags_of
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.models.censored.likelihood import TobitEstimates, fit_tobit
from erpt_widgets.models.censored.model import require_estimable
from erpt_widgets.models.censored.normal import KINDS, Censored, Kind
from erpt_widgets.models.censored.regression import Regression
from erpt_widgets.models.censored.result import CensoredResult

from .marginal_effects import marginal_effects
from .paths import SimulatedTobitPath, run_forward
from .specification_tests import specification_tests

At = Literal["overall", "mean"]

_ERRORS = {"hessian": "from the Hessian", "sandwich": "the sandwich"}


def estimate(data: Regression) -> TobitEstimates:
    fit = fit_tobit(data.x, data.y, data.left, data.right)
    require_estimable(data, fit)
    if fit:
        return fit
    raise EstimationError(
        f"The likelihood has no maximum: the regressors fit the uncensored values of {data.name!r} "
        "exactly. Leave out any that is made from it."
    )


@dataclass(frozen=True, eq=False, repr=False)
class TobitResult(CensoredResult):
    """What `Tobit.fit` gives: the latent equation's coefficients, and the errors' spread σ.

    `bandwidth` is that of HAC errors, which is `hac_lags` + 1, and None for the others.
    """

    bandwidth: float | None
    _fit: TobitEstimates
    _chosen_covariance: np.ndarray

    _corrects_bias = True

    @property
    def sigma(self) -> float:
        """The errors' standard deviation."""
        return self._fit.sigma

    @property
    def sigma_bse(self) -> float:
        """The standard error of `sigma`."""
        return float(np.sqrt(self._covariance[-1, -1]))

    @property
    def llf(self) -> float:
        """The log-likelihood."""
        return self._fit.llf

    @property
    def hac_lags(self) -> float | None:
        """The lags in HAC errors, and None for the others. Andrews' rule gives a fraction."""
        return None if self.bandwidth is None else lags_of(self.bandwidth)

    @property
    def aic(self) -> float:
        """Akaike's criterion, −2 `llf` + 2k, where k counts the coefficients and σ."""
        return akaike(self.llf, len(self._params) + 1)

    @property
    def bic(self) -> float:
        """Schwarz's criterion, −2 `llf` + k log `nobs`, where k counts the coefficients and σ."""
        return schwarz(self.llf, len(self._params) + 1, self.nobs)

    @property
    def criteria(self) -> dict[str, float]:
        """'aic', 'sc' and 'hq', each (−2 `llf` + penalty) / `nobs`. `aic` and `bic` are totals."""
        return information_criteria(self.llf, len(self._params) + 1, self.nobs)

    @property
    def generalised_resid(self) -> pd.Series:
        """The mean of each error given what was seen. It is the plain residual if uncensored."""
        return pd.Series(self.sigma * self._fit.residuals, self._data.calendar.index)

    def predict(self, exog: pd.DataFrame | None = None) -> pd.DataFrame:
        """Predict the latent outcome, the observed one, and the chance of no censoring.

        Parameters
        ----------
        exog
            New rows, whose lags are columns named like 'L1.y'. A trend is read from their dates,
            or from a column 'trend'. By default the predictions are for the sample.

        Returns
        -------
        DataFrame
            latent_mean is x′β. censored_mean is the mean of y, limits included. conditional_mean
            is its mean given that it is uncensored, and probability is the chance that it is.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> fit = ew.Tobit(sample["y"], sample["x"], lags=1).fit()
        >>> fit.predict(pd.DataFrame({"L1.y": [0], "x": [1]})).round(2)
           latent_mean  censored_mean  conditional_mean  probability
        0        -0.01           0.41              0.82          0.5
        """
        x, index = self._regressors(exog)
        normal = Censored(x @ self._params, self.sigma, self._data.left, self._data.right)
        return pd.DataFrame({kind: normal.value(kind) for kind in KINDS}, index)

    def marginal_effects(self, *, kind: Kind = "censored_mean", at: At = "overall") -> pd.DataFrame:
        """Each regressor's effect on one of `predict`'s columns, with delta-method errors.

        A 0/1 regressor is switched from 0 to 1. Interactions and a squared trend are allowed for,
        but other transforms in a formula count as regressors of their own.

        Parameters
        ----------
        kind
            'latent_mean', 'censored_mean', 'conditional_mean' or 'probability'.
        at
            'overall' averages the effect over the sample, and 'mean' takes it at the regressors'
            means.

        Returns
        -------
        DataFrame
            A row a regressor: estimate, se, z, pvalue, the 95% lower and upper, and dummy, which
            says whether it was switched.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> fit = ew.Tobit(sample["y"], sample["x"], lags=1).fit()
        >>> fit.marginal_effects()["estimate"].round(2).to_dict()  # smaller than the coefficients
        {'L1.y': 0.31, 'x': 0.59}
        """
        at_mean = options.choice("at", at, get_args(At)) == "mean"
        kind = options.choice("kind", kind, KINDS)
        series = self._data.terms.series[1:] if self._formula else ()
        if made := [
            x
            for x in series
            if set(re.findall(r"\w+", x)) & set(series) - {x} and not x.startswith("lag(")
        ]:
            warn(
                f"The effects hold {quoted(made)} fixed, as a regressor of its own. Use "
                "interactions=[('x', 'x')] for a square."
            )
        return marginal_effects(self._data, self._fit, self._covariance, kind, at_mean)

    def lr_test(self, regressors: str | Sequence[str]) -> ChiSquareTest:
        """Test that these coefficients are all zero, by refitting without them on the same rows.

        Parameters
        ----------
        regressors
            The names of the coefficients.

        Returns
        -------
        ChiSquareTest
            Twice the fall in the log-likelihood, with a degree of freedom for each name.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> fit = ew.Tobit(sample["y"], sample["x"], lags=2).fit()
        >>> round(fit.lr_test("L2.y").pvalue, 2)  # the process has one lag
        0.79
        """
        names = options.names("regressors", regressors, self._data.names)
        if len(names) == len(self._params):
            raise OptionError("regressors must leave at least one in the model.")
        statistic = 2 * (self.llf - estimate(self._data.without(names)).llf)
        return ChiSquareTest("LR test", " = ".join([*names, "0"]), statistic, len(names))

    def specification_tests(self) -> pd.DataFrame:
        """Test that the errors are homoskedastic and normal. A small p-value rejects the Tobit.

        The first is the LM test of de Jong and Herrera (2009) against σ² exp(δ′x), and the second a
        conditional-moment test. Jarque-Bera on y − clip(x′β) rejects even when the errors are
        normal, and is here only because de Jong and Herrera report it.

        Returns
        -------
        DataFrame
            Rows heteroskedasticity, normality and jarque_bera. Columns hypothesis, statistic, df
            and pvalue.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> fit = ew.Tobit(sample["y"], sample["x"], lags=1).fit()
        >>> fit.specification_tests()["pvalue"].round(2).to_dict()  # the errors are normal
        {'heteroskedasticity': 0.74, 'normality': 0.11, 'jarque_bera': 0.0}
        """
        return specification_tests(self._data, self._fit)

    @older_spelling("steps", "horizon")
    def forecast(
        self,
        horizon: int = 12,
        *,
        exog: pd.DataFrame | None = None,
        draws: int = 5000,
        level: float = 0.9,
        seed: int | None = 0,
        steps: int = 12,
    ) -> SimulatedTobitPath:
        """Simulate the observed outcome past the sample.

        The band holds the outcome itself, with the coefficients taken as known.

        Parameters
        ----------
        horizon
            How many periods ahead to go.
        exog
            The regressors, with a row for each of those periods in turn. Lags and a trend are
            carried on from the sample.
        draws, seed
            How many paths to simulate, and their seed.
        level
            The share of outcomes that the band holds.
        steps
            The older spelling of `horizon`.

        Returns
        -------
        SimulatedTobitPath
            Columns horizon, estimate (the mean), lower, upper, and censored, the chance of lying
            at a limit.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> fit = ew.Tobit(sample["y"], sample["x"], lags=1).fit()
        >>> fit.forecast(2, exog=pd.DataFrame({"x": [2.0, 0.0]})).to_frame().round(2)
           horizon  estimate  lower  upper  censored
        0        1      1.09    0.0   2.68      0.16
        1        2      0.27    0.0   1.40      0.65
        """
        data, horizon = self._data, options.whole("horizon", horizon, 1)
        draws, level = options.whole("draws", draws, 10), options.between("level", level, 0, 1)
        options.within_limit(draws=draws, horizons=horizon, regressors=len(self._params))
        future, names = np.zeros((horizon, len(data.source.names))), data.source.names[1:]
        if names:
            if exog is None or len(exog) != horizon:
                raise DataError(
                    f"A forecast needs exog, with a row for each of the {horizon} periods."
                )
            future[:, 1:] = self._columns(self._expanded(exog), names)
        past = data.source[: data.rows[-1] + 1]
        counts = np.append(
            past.calendar.counts, past.calendar.counts[-1] + np.arange(1, horizon + 1)
        )
        factors = data.terms.lagged(np.vstack([past.values, future]), counts)[-horizon:]
        if np.isnan(factors).any():
            raise DataError("A lag that the forecast needs is missing at the end of the sample.")

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
            shocks = self.sigma * rng.standard_normal((len(numbers), horizon))
            return (
                run_forward(data, np.tile(factors, (len(numbers), 1, 1)), self._params, shocks).T,
            )

        (y,) = repeat(task, draws, chunk=2500, seed=options.seed(seed), what="paths").arrays
        censored = ((y <= data.left) | (y >= data.right)).mean(axis=1)
        values, band = Interval.of(y.mean(axis=1), y, level), f"{100 * level:g}% of outcomes"
        note = f"From {draws:,} simulated paths. The band holds {band}."
        return SimulatedTobitPath(
            values, np.arange(1, horizon + 1), "Forecast", band, note, data, censored
        )

    def irf(
        self,
        *,
        shock: str | None = None,
        size: float | None = None,
        horizon: int = 12,
        paths: int = 1000,
        draws: int = 200,
        level: float = 0.9,
        seed: int | None = 0,
    ) -> SimulatedTobitPath:
        """The mean response of the observed outcome, over futures from the sample's own dates.

        Censoring makes the response depend on the shock's sign and size.

        Parameters
        ----------
        shock
            The regressor that rises for one period. With None it is the error that rises.
        size
            By how much: by default 1 for a regressor, and σ for the error.
        horizon
            The last period, where 0 is that of the shock.
        paths
            How many futures to average.
        draws, level, seed
            The band comes from `draws` normal draws of the coefficients, and has this coverage.
            With 0 draws there is none.

        Returns
        -------
        SimulatedTobitPath
            Columns horizon, estimate, lower and upper, in the outcome's units.

        Examples
        --------
        >>> sample = ew.Tobit.simulate(rho=0.5).to_frame()  # simulated
        >>> fit = ew.Tobit(sample["y"], sample["x"], lags=1).fit()
        >>> fit.irf(shock="x", horizon=3, draws=0).to_frame()["estimate"].round(2).tolist()
        [0.7, 0.27, 0.11, 0.04]
        """
        data, terms = self._data, self._data.terms
        horizon, paths = options.whole("horizon", horizon), options.whole("paths", paths, 1)
        draws, level = options.whole("draws", draws), options.between("level", level, 0, 1)
        options.within_limit(paths=paths, horizons=horizon + 1, regressors=len(self._params))
        place = (
            None
            if shock is None
            else terms.series.index(options.choice("shock", shock, terms.series[1:]))
        )
        size = (1.0 if place else self.sigma) if size is None else options.finite("size", size)
        seed = options.seed(seed)
        rng = np.random.default_rng([seed, 1])
        rows = np.minimum(
            np.resize(rng.permutation(self.nobs), paths)[:, None] + range(horizon + 1),
            self.nobs - 1,
        )
        calm = terms.lagged(data.source.values, data.source.calendar.counts)[data.rows][rows]
        pushed, noise, kick = calm.copy(), rng.standard_normal(rows.shape), np.zeros(horizon + 1)
        kick[0] = 0 if place else size
        for k, (series, lag) in enumerate(terms.factors):
            if series == place and lag <= horizon:
                pushed[:, lag, k] += size

        def response(theta: np.ndarray) -> np.ndarray:
            params, shocks = theta[:-1], abs(theta[-1]) * noise
            after = run_forward(data, pushed.copy(), params, shocks + kick)
            return (after - run_forward(data, calm.copy(), params, shocks)).mean(axis=0)

        theta, spread = np.append(self._params, self.sigma), None
        if draws:

            def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
                tries = theta + normal_errors(self._covariance, len(numbers), rng).T
                return (np.column_stack([response(each) for each in tries]),)

            (spread,) = repeat(
                task, options.whole("draws", draws, 10), chunk=20, seed=seed, what="draws"
            ).arrays
        cause = data.glossary.phrase(shock) if shock else "the error"
        note = f"A change of {size:+.3g} in {cause}, for one period. Mean over {paths:,} futures."
        values, band = Interval.of(response(theta), spread, level), f"{100 * level:g}% band"
        return SimulatedTobitPath(
            values, np.arange(horizon + 1), f"Response to {cause}", band, note, data
        )

    def summary(self) -> Summary:
        values, errors = np.append(self._params, self.sigma), np.sqrt(np.diag(self._covariance))
        frame = estimates_frame(values, errors, (*self._data.names, "σ"))
        frame.iloc[-1, 2:] = np.nan
        criteria = criteria_text(self.criteria)
        kind = _ERRORS[self.cov_type] if self.hac_lags is None else hac_text(self.hac_lags)
        note = f"Standard errors are {kind}."
        reading = f"Log-likelihood {self.llf:.3f}; {criteria}."
        latent = "Coefficients are of the latent equation."
        return self._summarised("Tobit", reading, frame, note, latent)

    @property
    def _covariance(self) -> np.ndarray:
        return self._chosen_covariance

    @property
    def _fitted(self) -> tuple[str, np.ndarray]:
        return "Censored mean", self.predict()["censored_mean"].to_numpy()

    def _bootstrap(self, draws: int, seed: int) -> Replications:
        """Rebuild the outcome from normal shocks, with the other regressors as they were."""
        data = self._data
        observed = data.terms.lagged(data.source.values, data.source.calendar.counts)[data.rows]
        # After a hole, the simulation starts again from the observed lags.
        holes = np.flatnonzero(np.diff(data.calendar.counts) > 1) + 1
        chunk = int(np.clip(2_000_000 // observed.size, 1, 250))

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
            factors = np.tile(observed, (len(numbers), 1, 1))
            shocks = self.sigma * rng.standard_normal(factors.shape[:2])
            spells = zip(
                np.split(factors, holes, axis=1), np.split(shocks, holes, axis=1), strict=True
            )
            y = np.hstack([run_forward(data, part, self._params, noise) for part, noise in spells])
            out = np.full((len(self._params), len(numbers)), np.nan)
            for k in np.flatnonzero((np.abs(y) < 1e100).all(axis=1)):
                fit = fit_tobit(data.terms.products(factors[k]), y[k], data.left, data.right)
                if fit and fit.well_posed:
                    out[:, k] = fit.params
            return (out,)

        return repeat(task, draws, chunk=chunk, seed=seed, what="bootstrap draws")
