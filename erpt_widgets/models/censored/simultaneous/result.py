"""A fitted simultaneous-equation Tobit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Bars, Chart, Line, Panel
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.errors import EstimationError, OptionError
from erpt_widgets.inference.coefficients import estimates_frame, estimates_table
from erpt_widgets.inference.criteria import akaike, schwarz
from erpt_widgets.inference.hac import (
    HACRule,
    accepts_bandwidth,
    bandwidth_for,
    chosen_bandwidth,
    long_run,
)
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest, wald
from erpt_widgets.inference.results import ModelResult

from . import comparison
from . import treatment_effects as statistics
from .comparison import FittedSample, SlopeComparison, TreatmentEffectComparison
from .counterfactual import InterventionCounterfactual, counterfactual
from .estimates import Estimates
from .profile import SlopeProfiles, profile

EffectsCovType = Literal["independent", "hac"]
ChangeMethod = Literal["lr", "wald"]

_EFFECTS = {
    "ate": "ATE, over all periods",
    "ate_treated": "ATE₁, when it intervenes",
    "mean_with": "α₁.₁, the mean change then",
    "mean_without": "α₀.₁, the same had it not",
    "vte_treated": "VTE₁, on the variance",
}


@dataclass(frozen=True, eq=False, repr=False)
class SimultaneousTobitResult(ModelResult):
    """What `SimultaneousTobit.fit` gives: estimates by full-information maximum likelihood.

    `params` and `bse` are indexed by (equation, regressor). The last three, under 'errors', are
    sigma_1, sigma_2 and sigma_12. Equations are numbered as in
    Akashi, Shimizu and Murakoshi (2015).
    """

    _fit: Estimates
    cov_type: str
    warnings: tuple[str, ...]

    @property
    def reaction(self) -> float:
        """β₁: how the wish to intervene answers the same period's change."""
        return self._fit.reaction

    @property
    def effect(self) -> float:
        """β₂: the change that a unit of intervention causes in the same period."""
        return self._fit.effect

    @property
    def coherence(self) -> float:
        """1 − β₁β₂, which is positive."""
        return self._fit.coherence

    @property
    def llf(self) -> float:
        """The log-likelihood."""
        return self._fit.peak.llf

    @property
    def aic(self) -> float:
        """Akaike's criterion, −2 `llf` + 2k. k counts `params`, less β₁ if it is fixed at zero."""
        return akaike(self.llf, len(self._fit.free))

    @property
    def bic(self) -> float:
        """Schwarz's criterion, −2 `llf` + k log `nobs`, with k as in `aic`."""
        return schwarz(self.llf, len(self._fit.free), self.nobs)

    @property
    def nobs(self) -> int:
        return len(self._fit.data.sample)

    @property
    def params(self) -> pd.Series:
        return pd.Series(self._fit.theta.copy(), self._index)

    @property
    def bse(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self._covariance)), self._index)

    @property
    def sigma_u(self) -> pd.DataFrame:
        """The covariance of u₁ and u₂."""
        return pd.DataFrame(self._fit.sigma, self._outcomes, self._outcomes)

    @property
    def fittedvalues(self) -> pd.DataFrame:
        """Each variable's mean, given the regressors alone."""
        index = self._fit.data.sample.calendar.index
        return pd.DataFrame(self._fit.fitted.T.copy(), index, self._outcomes)

    @property
    def resid(self) -> pd.DataFrame:
        """Each variable less `fittedvalues`. These are not the structural errors u₁ and u₂."""
        return self._fit.data.y.T - self.fittedvalues

    @property
    def rsquared(self) -> pd.Series:
        """The variance of `fittedvalues` over that of the data, equation A.27."""
        return pd.Series(
            self._fit.fitted.var(axis=1) / self._fit.data.y.var(axis=1), self._outcomes
        )

    def cov_params(self) -> pd.DataFrame:
        """The covariance of `params`."""
        return pd.DataFrame(self._covariance.copy(), self._index, self._index)

    def reduced_form(self) -> pd.DataFrame:
        """π₁ and π₂ of equation 4.17: regressors by equations, for periods with intervention."""
        fit, data = self._fit, self._fit.data
        names = list(dict.fromkeys([*data.first[1:], *data.second[1:]]))
        gammas = np.zeros((len(names), 2))
        gammas[list(map(names.index, data.first[1:])), 0] = fit.theta[1 : fit.split]
        gammas[list(map(names.index, data.second[1:])), 1] = fit.theta[fit.split + 1 : -3]
        return pd.DataFrame(gammas @ fit.inverse_b.T, names, self._outcomes)

    @accepts_bandwidth
    def treatment_effects(
        self,
        *,
        cov_type: EffectsCovType = "independent",
        hac_lags: float | HACRule | None = "andrews",
        bandwidth: float | HACRule = "andrews",
    ) -> pd.DataFrame:
        """Intervention's average effects on the continuous variable, with delta-method errors.

        Parameters
        ----------
        cov_type
            'independent' treats the periods so, as Akashi, Shimizu and Murakoshi (2015) do. 'hac'
            allows for runs of intervention.
        hac_lags
            For 'hac', a number of lags, 'andrews' or 'andrews_unscaled', as in `Tobit.fit`.
        bandwidth
            The older spelling of `hac_lags`. As a number it is `hac_lags` + 1.

        Returns
        -------
        DataFrame
            Rows ate, over all periods; and over those with intervention, ate_treated (ATE₁),
            mean_with (α₁.₁), mean_without (α₀.₁) and vte_treated, the effect on the variance.
            Columns estimate, se, z, pvalue, and the 95% lower and upper.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> fit = ew.SimultaneousTobit(sample, **roles).fit()
        >>> fit.treatment_effects().loc["ate_treated", ["estimate", "se"]].round(2).tolist()
        [-0.88, 0.09]
        """
        hac = options.choice("cov_type", cov_type, get_args(EffectsCovType)) == "hac"
        wanted = bandwidth_for(hac_lags, cov_type)
        effects = statistics.treatment_effects(self._fit)
        values, influence = map(np.array, zip(*effects.values(), strict=True))
        width = chosen_bandwidth(wanted, influence.T, tuple(effects)) if hac else 1
        return estimates_frame(
            values, np.sqrt(np.diag(long_run(influence.T, width))), list(effects)
        )

    def endogeneity_tests(self) -> pd.DataFrame:
        """For each equation, whether the other variable is uncorrelated with its error.

        Returns
        -------
        DataFrame
            A row an equation: covariance, z and pvalue, from equations 4.19 and 4.20 of
            Akashi, Shimizu and Murakoshi (2015).

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> fit = ew.SimultaneousTobit(sample, **roles).fit()
        >>> fit.endogeneity_tests().round(2)
            covariance     z  pvalue
        I        -0.17 -2.15    0.03
        dp        0.25  6.73    0.00
        """
        values, influence = map(
            np.array, zip(*statistics.endogeneity_moments(self._fit), strict=True)
        )
        frame = estimates_frame(values, np.linalg.norm(influence, axis=1), self._outcomes)
        return frame[["estimate", "z", "pvalue"]].rename(columns={"estimate": "covariance"})

    def exclusion_test(self) -> ChiSquareTest:
        """Whether the regressors left out of the reaction have no effect. If so, β₁ is lost.

        Returns
        -------
        ChiSquareTest
            Wald's test of their coefficients in the market's equation.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> fit = ew.SimultaneousTobit(sample, **roles).fit()
        >>> round(fit.exclusion_test().pvalue, 3)  # z2 does move the market
        0.0
        """
        data = self._fit.data
        if not data.excluded:
            raise EstimationError("Every regressor of the second equation is in the first too.")
        statistic = self._fit.exclusion_statistic(self._covariance)
        hypothesis = f"The regressors left out of the reaction do not move {data.continuous}"
        return ChiSquareTest("Exclusion restriction", hypothesis, statistic, len(data.excluded))

    def structural_change(
        self, other: "SimultaneousTobitResult", *, method: ChangeMethod = "lr"
    ) -> ChiSquareTest:
        """Test whether the parameters are the same in another sample.

        Parameters
        ----------
        other
            The same model, fitted to a sample that does not overlap this one.
        method
            'lr' is the likelihood ratio against a pooled fit. 'wald' is equation A.22 of
            Akashi, Shimizu and Murakoshi (2015) with its scaling corrected, and loses its size when
            β₁ is weakly identified.

        Returns
        -------
        ChiSquareTest
            The statistic, with a degree of freedom for each free parameter.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> early = ew.SimultaneousTobit(sample[:250], **roles).fit()
        >>> late = ew.SimultaneousTobit(sample[250:], **roles).fit()
        >>> round(early.structural_change(late).pvalue, 2)
        0.76
        """
        fit, method = self._fit, options.choice("method", method, get_args(ChangeMethod))
        if not isinstance(other, type(self)) or not (
            other._index.equals(self._index) and other._fit.triangular == fit.triangular
        ):
            raise OptionError("other must be a fit of the same model, with the same regressors.")
        ours, theirs = (each._fit.data.sample.calendar for each in (self, other))
        if ours.frequency and len(shared := ours.index.intersection(theirs.index)):
            raise OptionError(f"The samples share {len(shared)} periods. They must not overlap.")
        free = fit.free
        if method == "wald":
            covariance = (self._covariance + other._covariance)[np.ix_(free, free)]
            statistic = wald((fit.theta - other._fit.theta)[free], covariance)
        else:
            statistic = 2 * (self.llf + other.llf - fit.pooled_llf(other._fit))
        name = f"Structural change ({'Wald' if method == 'wald' else 'likelihood ratio'})"
        return ChiSquareTest(name, "Both samples have the same parameters", statistic, len(free))

    def compare_samples(self, other: "SimultaneousTobitResult") -> TreatmentEffectComparison:
        """The effect, ATE₁ and VTE₁ here and in `other`, with the test of `structural_change`.

        Parameters
        ----------
        other
            The same model, fitted to a sample that does not overlap this one.

        Returns
        -------
        TreatmentEffectComparison
            Columns statistic, sample, estimate, and the 95% lower and upper.
        """
        test = self.structural_change(other)
        return comparison.samples(self._compared(), other._compared(), test)

    def compare_estimators(self) -> SlopeComparison:
        """Both slopes beside least squares and a single-equation Tobit, which ignore feedback."""
        return comparison.estimators(self._compared(), self._reading, self._effects_table())

    def profile(self, *, level: float = 0.95) -> SlopeProfiles:
        """Profile likelihoods of β₁ and β₂, and the confidence intervals that they give.

        Parameters
        ----------
        level
            The intervals' coverage.

        Returns
        -------
        SlopeProfiles
            Columns parameter, value and lr. Its `intervals` has the bounds, which can be infinite.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> fit = ew.SimultaneousTobit(sample, **roles).fit()
        >>> fit.profile().intervals.loc["effect", ["lower", "upper"]].round(2).tolist()
        [-1.15, -0.76]
        """
        return profile(self._fit, options.between("level", level, 0, 1), self.warnings)

    def counterfactual(
        self, *, draws: int = 1000, level: float = 0.9, seed: int | None = 0
    ) -> InterventionCounterfactual:
        """The continuous variable summed over time, as it was and without intervention.

        Regressors that are lags of either variable follow the new path.

        Parameters
        ----------
        draws, level, seed
            The band is for the coefficients' uncertainty. It comes from `draws` normal draws of
            them, and has this coverage. With 0 draws there is none.

        Returns
        -------
        InterventionCounterfactual
            Columns intervention, actual, estimate, lower and upper.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> fit = ew.SimultaneousTobit(sample, **roles).fit()
        >>> fit.counterfactual().to_frame().iloc[-1][["actual", "estimate"]].round().tolist()
        [-294.0, -83.0]
        """
        draws, level = options.whole("draws", draws), options.between("level", level, 0, 1)
        seed = options.seed(seed)
        return counterfactual(self._fit, self._covariance, draws, level, seed, self.warnings)

    def summary(self) -> Summary:
        data, frame, tests = self._fit.data, self.to_frame(), self.endogeneity_tests()
        glossary = data.sample.glossary
        titles = [
            f"{role}: {glossary.phrase(name)}"
            for role, name in zip(("Reaction", "Market"), self._outcomes, strict=True)
        ]
        parts = np.split(np.arange(len(frame)), [self._fit.split, len(frame) - 3])
        tables = [
            estimates_table(title, frame.iloc[rows].droplevel(0))
            for title, rows in zip((*titles, "Errors"), parts, strict=True)
        ]
        tests = tests.assign(r2=self.rsquared).drop(columns="covariance")
        tests.columns = pd.Index(["Endogeneity z", "p-value", "R²"])
        note = (
            f"{self.nobs:,} observations, {int((data.y[0] > 0).sum()):,} above zero. "
            f"Log-likelihood {self.llf:.3f}; 1 − β₁β₂ = {number(self.coherence)}. Errors are from "
            f"the {'Hessian' if self.cov_type == 'hessian' else 'sandwich'}."
        )
        return Summary(
            f"Simultaneous Tobit, {data.description}",
            self._reading,
            (*tables, self._effects_table(), Table.of("Equations", tests)),
            (note,),
            self.warnings,
            glossary.notice,
        )

    @property
    def _reading(self) -> str:
        data = self._fit.data
        glossary, error = data.sample.glossary, self.bse.iloc[self._fit.split]
        return (
            f"One unit of {glossary.phrase(data.censored)} changes "
            f"{glossary.phrase(data.continuous)} by {number(self.effect)} (standard error "
            f"{number(error)}) within the {glossary.period}."
        )

    def _compared(self) -> FittedSample:
        return FittedSample(self._fit, self.bse.to_numpy(), self.treatment_effects(), self.warnings)

    def _effects_table(self) -> Table:
        return estimates_table("Treatment effects", self.treatment_effects().rename(_EFFECTS))

    def _chart(self) -> Chart:
        data = self._fit.data
        x, glossary = data.sample.calendar.axis, data.sample.glossary
        panels = tuple(
            Panel(
                glossary.label(name),
                "",
                glossary.unit(name),
                (Bars(x, y, "Observed", NEUTRAL), Line(x, fitted, "Expected beforehand")),
            )
            for name, y, fitted in zip(self._outcomes, data.y, self._fit.fitted, strict=True)
        )
        return Chart("Simultaneous Tobit", f"{data.description}.", panels, 1, glossary.notice)

    @property
    def _outcomes(self) -> list[str]:
        return [self._fit.data.censored, self._fit.data.continuous]

    @cached_property
    def _covariance(self) -> np.ndarray:
        fit = self._fit
        return fit.inverse_information if self.cov_type == "hessian" else long_run(fit.influence, 1)

    @cached_property
    def _index(self) -> pd.MultiIndex:
        data = self._fit.data
        keys = [(data.censored, name) for name in data.first]
        keys += [(data.continuous, name) for name in data.second]
        keys += [("errors", f"sigma_{suffix}") for suffix in (1, 2, 12)]
        # Levels in order of appearance keep the index sorted, as pandas needs for look-ups.
        levels = [list(dict.fromkeys(level)) for level in zip(*keys, strict=True)]
        codes = [[level.index(key[k]) for key in keys] for k, level in enumerate(levels)]
        return pd.MultiIndex(levels, codes, names=["equation", "regressor"])
