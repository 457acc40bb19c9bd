"""Which estimate of the effect to trust: FIML's if the errors are normal, or else IV's."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Table, number
from erpt_widgets.core import options
from erpt_widgets.data.glossary import CHANGE
from erpt_widgets.errors import (
    ErptError,
    ErptWarning,
    EstimationError,
    Message,
    WeakIdentificationWarning,
    collect_warnings,
    listing,
    remedy,
    warn,
)
from erpt_widgets.inference.hac import long_run
from erpt_widgets.inference.hypothesis_tests import ChiSquareTest, chi2_pvalue
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.models.censored.tobit.model import Tobit

from .estimates import Estimates
from .instrument import Instrumented, ReducedForm

Estimator = Literal["auto", "fiml", "iv"]

_NORMALITY_SIZE = 0.025  # for each of two tests
_REMEDY = remedy(
    "Try a longer sample, or a regressor that moves the bank and not the market.", "widen {sample}"
)


@dataclass(frozen=True, eq=False)
class MarketEquation:
    """(β₂, γ₂) by FIML, or by `instrumented` if there is one. `influence` is each row's on β₂."""

    params: np.ndarray
    covariance: np.ndarray
    influence: np.ndarray
    instrumented: Instrumented | None
    reliable: bool
    warnings: tuple[str, ...] = ()

    @property
    def effect(self) -> float:
        return float(self.params[0])

    @property
    def error(self) -> float:
        return float(np.sqrt(self.covariance[0, 0]))

    @property
    def label(self) -> str:
        return ("IV" if self.instrumented else "FIML") + ", unreliable" * (not self.reliable)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Both estimates, and the tests that choose between them. `covariance` is FIML's."""

    fit: Estimates
    covariance: np.ndarray
    instrumented: Instrumented | None
    normality: dict[str, ChiSquareTest]

    @classmethod
    def of(cls, fit: Estimates, cov_type: str) -> "Evidence":
        data, reduced, tests = fit.data, ReducedForm.of(fit.data), {}
        if reduced:
            with collect_warnings(), suppress(ErptError):
                tobit = Tobit(data.y[0], reduced.x[:, 1:]).fit()
                tests[data.censored] = tobit.specification_tests().loc["normality", "statistic"]
        u = fit.residuals[1] / fit.residuals[1].std()
        tests[data.continuous] = len(u) * (np.mean(u**3) ** 2 + (np.mean(u**4) - 3) ** 2 / 4) / 6
        return cls(
            fit,
            fit.inverse_information if cov_type == "hessian" else long_run(fit.influence, 1),
            Instrumented.of(data, reduced) if reduced else None,
            {
                name: ChiSquareTest(name, "The errors are normal", float(statistic), 2)
                for name, statistic in tests.items()
            },
        )

    @property
    def normal(self) -> bool:
        return all(test.pvalue >= _NORMALITY_SIZE for test in self.normality.values())

    @property
    def strong(self) -> bool:
        return self.instrumented is not None and not self.instrumented.weakness

    def require_instrument(self) -> Instrumented:
        if self.instrumented is None:
            raise EstimationError(
                f"There is no instrument for {self.fit.data.censored!r}. Add to censored_exog a "
                "column that is not in continuous_exog."
            )
        return self.instrumented

    def market(self, estimator: Estimator = "auto") -> MarketEquation:
        """Where neither estimator is reliable, 'auto' gives FIML: a weak IV can be any size."""
        options.choice("estimator", estimator, get_args(Estimator))
        if estimator == "iv" or (estimator == "auto" and self.strong and not self.normal):
            iv = self.require_instrument()
            covariance, influence = long_run(iv.influence, 1), iv.influence[:, 0]
            flags = self.warn_if_weak()
            return MarketEquation(iv.fit.params, covariance, influence, iv, self.strong, flags)
        fit, rows = self.fit, slice(self.fit.split, -3)
        covariance, influence = self.covariance[rows, rows], fit.influence[:, fit.split]
        return MarketEquation(fit.theta[rows], covariance, influence, None, self.normal)

    def warn_if_weak(self) -> tuple[str, ...]:
        if not (cause := self.require_instrument().weakness):
            return ()
        message = (
            f"The instrument is weak: {cause}. Trust the interval and p-value of "
            + Message("instrumental_variables()", "instrumental variables")
            + ", and nothing that rests on its estimate."
            + _REMEDY
        )
        return (warn(message, WeakIdentificationWarning),)

    def warn_if_not_normal(self) -> tuple[str, ...]:
        if self.normal:
            return ()
        kind = ErptWarning if self.strong else WeakIdentificationWarning
        return (warn(self.doubts[0], kind),)

    @property
    def doubts(self) -> tuple[str, ...]:
        """What to tell a reader if the errors are not normal."""
        if self.normal:
            return ()
        data, iv = self.fit.data, self.instrumented
        owners = {data.censored: "bank", data.continuous: "market"}
        found = listing(f"{x.pvalue:.3f} for the {owners[k]}" for k, x in self.normality.items())
        fault = (
            f"The errors are not normal (p = {found}). FIML then finds effects that are not "
            "there, so do not trust its coefficients, intervals or tests"
        )
        if self.strong:
            return (
                f"{fault}. Use instrumental variables (IV), as the treatment effects and the "
                "counterfactual now do. Of those effects, read ATE₁: the ATE over all periods and "
                "VTE₁ are less sure than their intervals say.",
            )
        lack = (
            f"Trust only the interval by instrumental variables (IV), though the instrument is "
            f"weak: {iv.weakness}."
            if iv
            else "There is no instrument to use in its place."
        )
        return (f"{fault}, or its treatment effects and counterfactual. {lack}" + _REMEDY,)

    @property
    def reading(self) -> str:
        if not self.normal:
            return f"FIML needs normal errors, and these are not. {self.instrumented_reading(0.95)}"
        market, period = self.market(), self.fit.data.sample.glossary.period
        return (
            f"One {self._unit} of {self._changes} by {number(market.effect)}{self._sign} "
            f"(standard error {number(market.error)}) within the {period}."
        )

    def instrumented_reading(self, level: float) -> str:
        iv, period = self.instrumented, self.fit.data.sample.glossary.period
        if iv is None or np.isinf(iv.interval(level)).any():
            reading = f"Instrumental variables cannot tell how much, or which way, {self._changes}"
            some = iv is not None and iv.pvalue < 1 - level
            return reading + ", though they reject no effect at all" * some + "."
        lower, upper = iv.interval(level)
        ends, interval = f"{number(lower)} to {number(upper)}", f"{100 * level:g}% interval"
        size = (
            f"anything from {ends}{self._sign} ({interval})"
            if iv.weakness
            else f"{number(iv.effect)}{self._sign} ({interval} {ends})"
        )
        reading = f"By instrumental variables, one {self._unit} of {self._changes} by {size}"
        doubt = " That is no evidence of an effect." * (lower <= 0 <= upper)
        return f"{reading} within the {period}.{doubt}"

    def table(self, level: float = 0.95) -> Table:
        """The effect by each estimator."""
        fiml, iv = self.market("fiml"), self.instrumented
        wald = Interval.normal(fiml.params[:1], np.array([fiml.error]), level).stacked()[:, 0]
        found = {fiml.label: [*wald, chi2_pvalue((fiml.effect / fiml.error) ** 2, 1)]}
        if iv:
            found["IV" + ", weak" * (not self.strong)] = [iv.effect, *iv.interval(level), iv.pvalue]
        rows = tuple(
            (name, number(value), f"{number(lower)} to {number(upper)}", number(pvalue, ".3f"))
            for name, (value, lower, upper, pvalue) in found.items()
        )
        header = ("", "Estimate", f"{100 * level:g}% interval", "p-value of no effect")
        return Table("Effect, β₂", header, rows)

    def normality_frame(self) -> pd.DataFrame:
        rows = {name: (x.statistic, x.df, x.pvalue) for name, x in self.normality.items()}
        return pd.DataFrame.from_dict(rows, "index", columns=["statistic", "df", "pvalue"])

    @property
    def _unit(self) -> str:
        """Such as 'trillion yen', where the data's units are known."""
        data = self.fit.data
        unit = data.sample.glossary.unit(data.censored)
        if "units" in unit:
            return "unit"
        return unit if re.match("thousand|[mb]illion|trillion", unit) else f"unit ({unit})"

    @property
    def _sign(self) -> str:
        data = self.fit.data
        return "%" * (data.sample.glossary.unit(data.continuous) == CHANGE)

    @property
    def _changes(self) -> str:
        data = self.fit.data
        phrase = data.sample.glossary.phrase
        return f"{phrase(data.censored)} changes {phrase(data.continuous)}"
