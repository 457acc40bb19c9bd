"""A fitted simultaneous-equation Tobit."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.errors import EstimationError, OptionError
from erpt_widgets.inference.coefficients import estimates_frame, estimates_table
from erpt_widgets.inference.hac import (
    HACRule,
    accepts_bandwidth,
    bandwidth_for,
    chosen_bandwidth,
    long_run,
)
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest, wald

from . import comparison
from . import treatment_effects as statistics
from .coefficients import SimultaneousCoefficients
from .comparison import FittedSample, InstrumentedEffect, SlopeComparison, TreatmentEffectComparison
from .counterfactual import InterventionCounterfactual, counterfactual
from .evidence import Estimator, MarketEquation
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
_NO_CHANGE_TEST = (
    "The errors are not normal, so this test finds changes that are not there. Use "
    "compare_samples, which then tests the effect alone, by instrumental variables."
)


@dataclass(frozen=True, eq=False, repr=False)
class SimultaneousTobitResult(SimultaneousCoefficients):
    """What `SimultaneousTobit.fit` gives: estimates by full-information maximum likelihood.

    `params` and `bse` are indexed by (equation, regressor). The last three, under 'errors', are
    sigma_1, sigma_2 and sigma_12. Equations are numbered as in
    Akashi, Shimizu and Murakoshi (2015). FIML needs normal errors: see `normality_tests`, and
    `instrumental_variables` for an estimate that does not.
    """

    cov_type: str
    warnings: tuple[str, ...]

    def normality_tests(self) -> pd.DataFrame:
        """Test each equation's errors. If a p-value is below 0.025, `fit` warns against FIML.

        Returns
        -------
        DataFrame
            A row an equation: statistic, df and pvalue. The market's is Jarque and Bera's test of
            u₂. The bank's is that of `Tobit.specification_tests`, in a Tobit on all the regressors.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> fit = ew.SimultaneousTobit(sample, **roles).fit()
        >>> fit.normality_tests()["pvalue"].round(2).to_dict()
        {'I': 0.34, 'dp': 0.27}
        """
        return self._evidence.normality_frame()

    def instrumental_variables(self, *, level: float = 0.95) -> InstrumentedEffect:
        """The effect, β₂, by instrumental variables (IV), which need no normal errors.

        The instrument is the censored variable's mean, from a Tobit on all the regressors. The
        interval is Anderson and Rubin's: if the instrument is weak it is wide, or infinite.

        Parameters
        ----------
        level
            The interval's coverage.

        Returns
        -------
        InstrumentedEffect
            Columns estimate, se, pvalue, lower, upper and first_stage_f.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> found = ew.SimultaneousTobit(sample, **roles).fit().instrumental_variables()
        >>> found.to_frame().loc["effect", ["estimate", "lower", "upper"]].round(2).tolist()
        [-0.89, -1.17, -0.66]
        """
        return comparison.instrumented_effect(self._evidence, options.between("level", level, 0, 1))

    @accepts_bandwidth
    def treatment_effects(
        self,
        *,
        cov_type: EffectsCovType = "independent",
        hac_lags: float | HACRule | None = "andrews",
        bandwidth: float | HACRule = "andrews",
        estimator: Estimator = "auto",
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
        estimator
            Of β₂: 'fiml', or 'iv' for `instrumental_variables`. 'auto' is 'iv' if the errors are
            not normal and the instrument is strong. The row ate needs normal errors with either.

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
        market = self._evidence.market(estimator)
        if estimator == "auto" and not market.reliable:
            self._evidence.warn_if_not_normal()
        return self._effects(market, wanted if hac else 1)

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
        df, doubts = len(data.excluded), self._evidence.doubts
        return ChiSquareTest("Exclusion restriction", hypothesis, statistic, df, doubts)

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
        hypothesis = "Both samples have the same parameters"
        normal = self._evidence.normal and other._evidence.normal
        return ChiSquareTest(
            name, hypothesis, statistic, len(free), (_NO_CHANGE_TEST,) * (not normal)
        )

    def compare_samples(
        self, other: "SimultaneousTobitResult", *, estimator: Estimator = "auto"
    ) -> TreatmentEffectComparison:
        """The effect, ATE₁ and VTE₁ here and in `other`, with the test of `structural_change`.

        Where IV stands in for FIML, the test is Wald's of the effect alone.

        Parameters
        ----------
        other
            The same model, fitted to a sample that does not overlap this one.
        estimator
            'fiml', 'iv' or 'auto', as in `treatment_effects`.

        Returns
        -------
        TreatmentEffectComparison
            Columns statistic, sample, estimate, and the 95% lower and upper.
        """
        test = self.structural_change(other)
        return comparison.samples(self._compared(estimator), other._compared(estimator), test)

    def compare_estimators(self) -> SlopeComparison:
        """Both slopes beside IV, and beside least squares and a Tobit, which ignore feedback."""
        return comparison.estimators(self._evidence, self._effects_table(), self.warnings)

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
        level = options.between("level", level, 0, 1)
        return profile(self._fit, level, self.warnings, self._evidence.normal)

    def counterfactual(
        self,
        *,
        draws: int = 1000,
        level: float = 0.9,
        seed: int | None = 0,
        estimator: Estimator = "auto",
    ) -> InterventionCounterfactual:
        """The continuous variable summed over time, as it was and without intervention.

        Regressors that are lags of either variable follow the new path.

        Parameters
        ----------
        draws, level, seed
            The band is for the coefficients' uncertainty. It comes from `draws` normal draws of
            them, and has this coverage. With 0 draws there is none.
        estimator
            'fiml', 'iv' or 'auto', as in `treatment_effects`.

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
        seed, market = options.seed(seed), self._evidence.market(estimator)
        return counterfactual(self._fit.data, market, draws, level, seed, self.warnings)

    def summary(self) -> Summary:
        data, tests = self._fit.data, self.endogeneity_tests()
        glossary, evidence = data.sample.glossary, self._evidence
        titles = [
            f"{role}: {glossary.phrase(name)} ({evidence.market('fiml').label})"
            for role, name in zip(("Reaction", "Market"), self._outcomes, strict=True)
        ]
        frame = estimates_frame(
            self._fit.theta, self.bse.to_numpy(), self._index.get_level_values(1)
        )
        whole, split = estimates_table("", frame), self._fit.split
        parts = whole.rows[:split], whole.rows[split:-3], whole.rows[-3:]
        tables = [
            Table(title, whole.header, rows)
            for title, rows in zip((*titles, "Errors"), parts, strict=True)
        ]
        normal = {name: test.pvalue for name, test in evidence.normality.items()}
        cells = tuple(
            (name, *(number(x, ".3f") for x in (z, pvalue, share, normal.get(name, np.nan))))
            for (name, _, z, pvalue), share in zip(tests.itertuples(), self.rsquared, strict=True)
        )
        header = "", "Endogeneity z", "p-value", "R²", "Normality p-value"
        equations = Table("Equations", header, cells)
        note = (
            f"{self.nobs:,} observations, {int((data.y[0] > 0).sum()):,} above zero. "
            f"Log-likelihood {self.llf:.3f}; 1 − β₁β₂ = {number(self.coherence)}. Errors are from "
            f"the {'Hessian' if self.cov_type == 'hessian' else 'sandwich'}."
        )
        return Summary(
            f"Simultaneous Tobit, {data.description}",
            evidence.reading,
            (evidence.table(), *tables, self._effects_table(), equations),
            (note, *comparison.instrument_notes(evidence)),
            self.warnings,
            glossary.notice,
        )

    def _compared(self, estimator: Estimator) -> FittedSample:
        market = self._evidence.market(estimator)
        return FittedSample(self._fit.data, market, self._effects(market), self.warnings)

    def _effects(self, market: MarketEquation, hac: float | HACRule = 1) -> pd.DataFrame:
        effects = statistics.treatment_effects(self._fit, market)
        values, influence = map(np.array, zip(*effects.values(), strict=True))
        covariance = long_run(influence.T, chosen_bandwidth(hac, influence.T, tuple(effects)))
        return estimates_frame(values, np.sqrt(np.diag(covariance)), list(effects))

    def _effects_table(self) -> Table:
        market = self._evidence.market()
        title = f"Treatment effects ({market.label})"
        return estimates_table(title, self._effects(market).rename(_EFFECTS))
