"""A fitted Tobit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary
from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications
from erpt_widgets.core.spellings import older_spelling
from erpt_widgets.errors import DataError, EstimationError, OptionError, warn
from erpt_widgets.inference.coefficients import estimates_frame
from erpt_widgets.inference.criteria import akaike, criteria_text, information_criteria, schwarz
from erpt_widgets.inference.hac import lags_of
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest
from erpt_widgets.models.censored.likelihood import TobitEstimates, fit_tobit
from erpt_widgets.models.censored.model import require_estimable
from erpt_widgets.models.censored.normal import KINDS, Censored, Kind
from erpt_widgets.models.censored.regression import Regression
from erpt_widgets.models.censored.result import CensoredResult

from .bootstrap import coefficient_draws
from .covariance import TobitCovariance
from .marginal_effects import marginal_effects
from .paths import SimulatedTobitPath, forecast, impulse_response
from .specification_tests import specification_tests

At = Literal["overall", "mean"]


def estimate(data: Regression) -> TobitEstimates:
    fit = fit_tobit(data.x, data.y, data.left, data.right, data.weights)
    require_estimable(data, fit)
    if fit:
        return fit
    raise EstimationError(
        f"The likelihood has no maximum: the regressors fit the uncensored values of {data.name!r} "
        "exactly. Leave out any that is made from it."
    )


def weights_are_counts(data: Regression, cov_type: str) -> bool:
    """Whether each weight is read as the number of times that its row was seen."""
    return data.weights is None or (cov_type == "hessian" and data.could_be_counts)


@dataclass(frozen=True, eq=False, repr=False)
class TobitResult(CensoredResult):
    """What `Tobit.fit` gives: the latent equation's coefficients, and the errors' spread σ.

    With weights, `nobs` and `n_censored` count the rows whose weight is above 0. `llf` is weighted,
    and if the weights are whole numbers the criteria take their sum in place of `nobs`.
    """

    _fit: TobitEstimates
    _errors: TobitCovariance

    _corrects_bias = True

    @property
    def bandwidth(self) -> float | None:
        """That of HAC errors, which is `hac_lags` + 1, and None for the others."""
        return self._errors.bandwidth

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
        return schwarz(self.llf, len(self._params) + 1, self._data.size)

    @property
    def criteria(self) -> dict[str, float]:
        """'aic', 'sc' and 'hq', each (−2 `llf` + penalty) / `nobs`. `aic` and `bic` are totals."""
        return information_criteria(self.llf, len(self._params) + 1, self._data.size)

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
            or from a column 'trend'. Limits by row are in a column 'left' or 'right', or one named
            as the sample's were. By default the predictions are for the sample.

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
        data = self._data
        limits = (data.left, data.right) if exog is None else data.limits_at(self._expanded(exog))
        normal = Censored(x @ self._params, self.sigma, *limits)
        return pd.DataFrame({kind: normal.value(kind) for kind in KINDS}, index)

    def marginal_effects(self, *, kind: Kind = "censored_mean", at: At = "overall") -> pd.DataFrame:
        """Each variable's effect on one of `predict`'s columns, with delta-method errors.

        The effect runs through every interaction, power and spline that holds the variable, so it
        does not depend on how a formula is spelled. A 0/1 variable is switched from 0 to 1, and a
        category from its base level to each other one. A lag is a variable of its own. So is a
        step such as x > 1, and a transform such as np.log(x) gets a row beside x if nothing else
        uses x. Limits are held fixed.

        Parameters
        ----------
        kind
            'latent_mean', 'censored_mean', 'conditional_mean' or 'probability'.
        at
            'overall' averages the effect over the sample, and 'mean' takes it at the variables'
            means and the categories' shares. Both use the weights.

        Returns
        -------
        DataFrame
            A row a variable: estimate, se, z, pvalue, the 95% lower and upper, and dummy, which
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
        data, formula = self._data, self._formula
        return marginal_effects(data, formula, self._fit, self._covariance, kind, at_mean)

    def lr_test(self, regressors: str | Sequence[str]) -> ChiSquareTest:
        """Test that these coefficients are all zero, by refitting without them on the same rows.

        It needs independent rows, and weights that count them. Otherwise use `wald_test`.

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
        if self._errors.clusters or not weights_are_counts(self._data, self.cov_type):
            raise OptionError(
                "The likelihood ratio is not χ² with clusters, or with weights that do not count "
                "rows. Use wald_test."
            )
        statistic = 2 * (self.llf - estimate(self._data.without(names)).llf)
        return ChiSquareTest(
            "LR test", " = ".join([*names, "0"]), statistic, len(names), self.warnings
        )

    def specification_tests(self) -> pd.DataFrame:
        """Test that the errors are homoskedastic and normal. A small p-value rejects the Tobit.

        The first is the LM test of de Jong and Herrera (2009) against σ² exp(δ′x), and the second a
        conditional-moment test. Jarque-Bera on y − clip(x′β) rejects even when the errors are
        normal, and is here only because de Jong and Herrera report it. It is left out when
        weights are relative.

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
        data = self._data
        if self._errors.clusters:
            warn(
                "These tests take the rows as independent. If errors are correlated within the "
                "clusters, the p-values are too small: trust only a strong rejection."
            )
        return specification_tests(data, self._fit, weights_are_counts(data, self.cov_type))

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
            carried on from the sample. Limits by row go in it too, as for `predict`.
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
        limits = data.left, data.right
        if names or data.limits_vary:
            frame = None if exog is None else self._expanded(exog)
            if frame is None or len(frame) != horizon:
                raise DataError(
                    f"A forecast needs exog, with a row for each of the {horizon} periods."
                )
            future[:, 1:], limits = self._columns(frame, names), data.limits_at(frame)
        path = forecast(data, self._fit, future, limits, draws, level, options.seed(seed))
        return replace(path, warnings=self.warnings)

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
        data, series = self._data, self._data.terms.series
        horizon, paths = options.whole("horizon", horizon), options.whole("paths", paths, 1)
        draws, level = options.whole("draws", draws), options.between("level", level, 0, 1)
        options.within_limit(paths=paths, horizons=horizon + 1, regressors=len(self._params))
        shock = None if shock is None else options.choice("shock", shock, series[1:])
        size = (1.0 if shock else self.sigma) if size is None else options.finite("size", size)
        flags = self._formula.held_by(shock, series[1:]) if self._formula and shock else ()
        draws, seed = draws and options.whole("draws", draws, 10), options.seed(seed)
        path = impulse_response(
            data, self._fit, self._covariance, shock, size, horizon, paths, draws, level, seed
        )
        return replace(path, warnings=self.warnings + flags)

    def summary(self) -> Summary:
        values, errors = np.append(self._params, self.sigma), np.sqrt(np.diag(self._covariance))
        frame = estimates_frame(values, errors, (*self._data.names, "σ"))
        frame.iloc[-1, 2:] = np.nan
        criteria = criteria_text(self.criteria)
        note = f"Standard errors are {self._errors.how}."
        if self._data.weights is not None:
            note += f" The rows' weights sum to {self._data.total_weight:,.6g}."
        reading = f"Log-likelihood {self.llf:.3f}; {criteria}."
        latent = "Coefficients are of the latent equation."
        return self._summarised("Tobit", reading, frame, note, latent)

    @property
    def _covariance(self) -> np.ndarray:
        return self._errors.matrix

    @property
    def _fitted(self) -> tuple[str, np.ndarray]:
        return "Censored mean", self.predict()["censored_mean"].to_numpy()

    def _bootstrap(self, draws: int, seed: int) -> Replications:
        plain = self._data.weights is None and not self._errors.clusters
        return coefficient_draws(
            self._data, self._fit, None if plain else self._covariance, draws, seed
        )

    def _require_testable(self, restrictions: int) -> None:
        if (clusters := self._errors.clusters) and restrictions >= clusters:
            raise OptionError(
                f"With {clusters} clusters at most {clusters - 1} can be tested together, and the "
                f"hypothesis has {restrictions} restrictions. Test fewer."
            )
