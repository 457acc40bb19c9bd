"""A fitted threshold VAR."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal, TypeAlias, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.core import options
from erpt_widgets.errors import Message, listing, remedy, warn
from erpt_widgets.models.regimes.linearity import LinearityTest, Null
from erpt_widgets.models.regimes.result import PASS_THROUGH, RegimeSwitchingVARResult
from erpt_widgets.models.regimes.system import fat_tailed
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .covariance import CoefficientCovariance, CovType
from .dynamics import ThresholdDynamics
from .profile import ThresholdProfile
from .score_test import wild_null
from .split import NO_DELAY

Threshold: TypeAlias = float | pd.Timestamp | pd.Period
Bootstrap = Literal["wild", "residual"]

_CRITERIA = {
    "logdet": "the log determinant",
    "ssr": "the sum of squares",
    "likelihood": "likelihood",
}
_NO_POWER = (
    NO_DELAY + " the residual bootstrap resamples the asymmetry that it looks for, and almost "
    "never rejects."
    + remedy("Use delay=1, or bootstrap='wild' with two or more variables.", "set {delay:1}")
)


@dataclass(frozen=True, eq=False, repr=False)
class ThresholdVARResult(RegimeSwitchingVARResult):
    """The threshold and each regime's VAR, from `ThresholdVAR.fit`.

    Standard errors are as `fit` was asked for. `sigma_u` allows for degrees of freedom.
    """

    _dynamics: ThresholdDynamics
    _cov_type: CovType

    @classmethod
    def _of(
        cls, dynamics: ThresholdDynamics, warnings: tuple[str, ...], cov_type: CovType
    ) -> "ThresholdVARResult":
        estimator, system, residuals = dynamics.estimator, dynamics.system, dynamics.residuals
        split, (nobs, n) = estimator.split, residuals.shape
        groups = [residuals[dynamics.regimes == regime] for regime in range(estimator.regimes)]
        groups = groups if estimator.own_covariance else [residuals]
        spread = sum(len(u) * np.linalg.slogdet(u.T @ u / len(u))[1] for u in groups)
        llf = -(nobs * n * (1 + np.log(2 * np.pi)) + spread) / 2
        estimated = len(system.switch) * (estimator.given is None)
        count = system.coefficients.size + len(groups) * n * (n + 1) // 2 + estimated
        count += n * (nobs - estimator.rows)  # the events' dummies
        cuts = listing(map(split.text, system.switch))
        where = f"after {cuts}" if split.is_date else f"by {split.description} at {cuts}"
        description = f"Threshold {split.design.description}, split {where}"
        labels, names = split.labels(system.switch), split.names(estimator.regimes)
        return cls(dynamics, description, labels, names, float(llf), count, warnings, cov_type)

    @property
    def threshold(self) -> Threshold | tuple[Threshold, ...]:
        """The threshold, or a pair for three regimes.

        For a split by date, it is the last period of the earlier regime.
        """
        values = tuple(map(self._dynamics.estimator.split.public, self._dynamics.system.switch))
        return values[0] if len(values) == 1 else values

    @property
    def ssr(self) -> float:
        """The sum of squared residuals over all equations and regimes."""
        return float((self._dynamics.residuals**2).sum())

    def profile(
        self, *, level: float = 0.95, draws: int = 199, seed: int | None = 0
    ) -> ThresholdProfile:
        """The likelihood ratio at every candidate threshold, and the confidence set.

        Hansen's (2000) critical value is too small when the regimes meet in a kink, or differ
        little beside the number of coefficients. So it is raised to a bootstrap's, if that is
        larger. At a kink the set is often most of the candidates.

        Parameters
        ----------
        level
            The coverage of the confidence set.
        draws
            Bootstrap samples for the critical value. 0 keeps Hansen's.
        seed
            The same seed gives the same draws. None takes a fresh one.

        Returns
        -------
        ThresholdProfile
            Its table has columns which, threshold, lr and inside.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.ThresholdVAR(changes, threshold_variable="dollar_index").fit()
        >>> fit.profile(draws=99).confidence_set["threshold"].agg(["min", "max"]).round(2).tolist()
        [-1.63, 1.15]

        References
        ----------
        Hansen, B. E. (2000). Sample splitting and threshold estimation. Econometrica 68, 575-603.
        """
        level = options.between("level", level, 0, 1)
        draws = options.whole("draws", draws, 0, 10**6)
        return ThresholdProfile._of(
            self._dynamics, level, draws, options.seed(seed), self._description
        )

    def linearity_test(
        self,
        *,
        draws: int = 499,
        seed: int | None = 0,
        order: Sequence[str] | None = None,
        bootstrap: Bootstrap = "wild",
    ) -> LinearityTest:
        """Test whether the coefficients are the same in every regime.

        Unless the covariance is common, they include the shocks' effects within the period. A
        change in the shocks' sizes alone is no regime, since it leaves pass-through as it was.

        With `delay=0`, the test is of the equations after the splitting variable's in the order,
        given this period's values of it and of those before it. If it comes last, the test is of
        all the others, given its value.

        Parameters
        ----------
        draws
            Bootstrap samples. An estimated threshold is searched for again in each. 0 leaves only
            the large-sample p-values.
        seed
            The same seed gives the same draws. None takes a fresh one.
        order
            Every variable once, as for `recursive`. By default the columns' order.
        bootstrap
            'wild' uses a heteroskedasticity-robust LM statistic. 'residual' resamples the linear
            VAR's residuals and uses the statistic of `criterion`, so changing volatility counts
            as a regime. With `delay=0` it has almost no power.

        Returns
        -------
        LinearityTest
            The bootstrap's `pvalue`. Its summary states the hypothesis.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.ThresholdVAR(changes, threshold_variable="dollar_index").fit()
        >>> fit.linearity_test(draws=99).pvalue
        0.23
        >>> fit.linearity_test(draws=99, bootstrap="residual").pvalue  # counts volatility too
        0.01

        References
        ----------
        Davies, R. B. (1987). Hypothesis testing when a nuisance parameter is present only under the
        alternative. Biometrika 74, 33-43.
        """
        estimator, places = (
            self._dynamics.estimator,
            options.places("order", order, self._design.names),
        )
        wild = options.choice("bootstrap", bootstrap, get_args(Bootstrap)) == "wild"
        statistic = float(estimator.statistics(estimator.observed)[0])
        name = "sup-" * (estimator.given is None) + ("F" if estimator.criterion == "ssr" else "LR")
        if wild and not (estimator.split.on_the_shock and len(places) == 1):
            null = wild_null(estimator, places)
        else:
            null = Null(
                "the VAR is linear, with errors that are alike throughout",
                name,
                statistic,
                partial(estimator.null_statistics, Estimates.of(estimator.linear)),
                estimator.batch,
                "Residual bootstrap",
                ("Changing volatility counts as a regime.",),
                (_NO_POWER,) * estimator.split.on_the_shock,
            )
        return LinearityTest._of(
            statistic,
            estimator.restrictions,
            null,
            draws,
            seed,
            name=name,
            model=self._description,
            glossary=self._design.sample.glossary,
        )

    @property
    def _regime_notes(self) -> tuple[str, ...]:
        split = self._dynamics.estimator.split
        note = (
            f"The threshold VAR's regime goes by {split.description}, not by the shock. Within a "
            "regime, rises and falls act alike."
        )
        return (note,) * (split.column >= 0 and split.delay > 0)

    @cached_property
    def _uncertainty(self) -> CoefficientCovariance:
        return CoefficientCovariance(self._dynamics, self._cov_type)

    @property
    def _standard_errors(self) -> np.ndarray:
        return self._uncertainty.errors

    def _coefficient_covariance(self) -> np.ndarray:
        return self._uncertainty.matrix()

    @property
    def _response_caveat(self) -> str:
        if not fat_tailed(self._dynamics.shocks):
            return ""
        return (
            Message("", "These bands are too narrow. ")
            + "The shocks have fat tails or changing volatility, so their standard deviations are "
            "less certain than these bands allow. Those of "
            + PASS_THROUGH
            + " do not depend on them."
        )

    def _interval_warnings(self) -> None:
        if advice := self._uncertainty.advice:
            warn(advice)

    @property
    def _errors_note(self) -> str:
        return f"{self._uncertainty.note} {self._uncertainty.advice}".strip()

    @property
    def _deviations(self) -> np.ndarray:
        return np.sqrt(np.diagonal(self._dynamics.system.covariance, axis1=1, axis2=2))

    @property
    def _probabilities(self) -> np.ndarray:
        return np.eye(len(self._labels))[self._dynamics.regimes]

    def _errors(self) -> tuple[np.ndarray, np.ndarray]:
        residuals = self._dynamics.residuals
        return residuals, residuals / self._deviations[self._dynamics.regimes]

    def _brief(self) -> Summary:
        estimator, counts = self._dynamics.estimator, np.bincount(self._dynamics.regimes)
        cuts = listing(map(estimator.split.text, self._dynamics.system.switch))
        how = (
            "given"
            if estimator.given is not None
            else f"estimated by {_CRITERIA[estimator.criterion]}"
        )
        pairs = zip(counts, self._names, strict=True)
        held = listing(f"{count} ({name.label.lower()})" for count, name in pairs)
        reading = (
            f"The split, at {cuts}, is {how}. The regimes hold {held} of "
            f"{counted(self.nobs, self._design.calendar.noun)}."
        )
        spells = np.bincount(self.spells()["regime"])
        table = pd.DataFrame(
            {"Observations": counts, "Share": counts / self.nobs, "Spells": spells}
        )
        events = listing(self._design.calendar.labels(~estimator.kept))
        notes = [f"Events, left out of the estimates: {events}."] * bool(events)
        return self._overview(reading, table, *notes)

    def _deciding_panel(self) -> Panel:
        split, x = self._dynamics.estimator.split, self._design.calendar.axis
        if split.is_date:
            return Panel("Regime", "", "number", (Line(x, self._dynamics.regimes, colour=NEUTRAL),))
        rules = (
            Rule(float(value), "y", "Threshold", 4, "dashed")
            for value in self._dynamics.system.switch
        )
        return Panel("What decides the regime", "", split.unit, (Line(x, split.values), *rules))
