"""A fitted threshold VAR."""

from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Line, Panel, Rule
from erpt_widgets.charts.summary import Summary, counted
from erpt_widgets.core import options
from erpt_widgets.errors import listing
from erpt_widgets.models.regimes.linearity import LinearityTest
from erpt_widgets.models.regimes.result import RegimeSwitchingVARResult
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .dynamics import ThresholdDynamics
from .profile import ThresholdProfile

Threshold: TypeAlias = float | pd.Timestamp | pd.Period


@dataclass(frozen=True, eq=False, repr=False)
class ThresholdVARResult(RegimeSwitchingVARResult):
    """Standard errors take the threshold as known. `sigma_u` allows for degrees of freedom."""

    _dynamics: ThresholdDynamics

    @classmethod
    def _of(cls, dynamics: ThresholdDynamics, warnings: tuple[str, ...]) -> "ThresholdVARResult":
        estimator, system, residuals = dynamics.estimator, dynamics.system, dynamics.residuals
        split, (nobs, n) = estimator.split, residuals.shape
        groups = [residuals[dynamics.regimes == regime] for regime in range(estimator.regimes)]
        groups = groups if estimator.own_covariance else [residuals]
        spread = sum(len(u) * np.linalg.slogdet(u.T @ u / len(u))[1] for u in groups)
        llf = -(nobs * n * (1 + np.log(2 * np.pi)) + spread) / 2
        estimated = len(system.switch) * (estimator.given is None)
        count = system.coefficients.size + len(groups) * n * (n + 1) // 2 + estimated
        description = f"Threshold {split.design.description}, split by {split.description}"
        labels = split.labels(system.switch)
        return cls(dynamics, description, labels, float(llf), count, warnings)

    @property
    def threshold(self) -> Threshold | tuple[Threshold, ...]:
        """The threshold, or a pair for three regimes."""
        values = tuple(map(self._dynamics.estimator.split.public, self._dynamics.system.switch))
        return values[0] if len(values) == 1 else values

    @property
    def ssr(self) -> float:
        """The sum of squared residuals over all equations and regimes."""
        return float((self._dynamics.residuals**2).sum())

    def profile(
        self, *, level: float = 0.95, draws: int = 199, seed: int | None = 0
    ) -> ThresholdProfile:
        """The fit at every candidate threshold, and the confidence set.

        Hansen's critical value is too small when the regimes differ little beside the number of
        coefficients. So it is raised to the bootstrap's, if that is larger; `draws=0` keeps it.
        """
        level = options.between("level", level, 0, 1)
        draws = options.whole("draws", draws, 0, 10**6)
        return ThresholdProfile._of(
            self._dynamics, level, draws, options.seed(seed), self._description
        )

    def linearity_test(self, *, draws: int = 499, seed: int | None = 0) -> LinearityTest:
        """Test the linear VAR against this model, searching again in each bootstrap sample.

        The statistic follows `criterion`. Only 'likelihood' counts a change of covariance as a
        regime; the other two take the errors to be alike throughout.
        """
        estimator, linear = self._dynamics.estimator, Estimates.of(self._design)
        n = len(self._design.names)
        each = linear.coefficients.size + (estimator.criterion == "likelihood") * n * (n + 1) // 2
        return LinearityTest._of(
            float(estimator.statistics(estimator.observed)[0]),
            each * (estimator.regimes - 1),
            partial(estimator.null_statistics, linear),
            draws,
            seed,
            chunk=estimator.batch,
            name="sup-" * (estimator.given is None)
            + ("F" if estimator.criterion == "ssr" else "LR"),
            model=self._description,
            glossary=self._design.sample.glossary,
        )

    @property
    def _standard_errors(self) -> np.ndarray:
        spread = np.linalg.norm(self._inverse_factors, axis=2)
        return spread[:, :, None] * self._deviations[:, None, :]

    def _coefficient_covariance(self) -> np.ndarray:
        from scipy.linalg import block_diag

        roots = self._inverse_factors
        return block_diag(*map(np.kron, roots @ roots.mT, self._dynamics.system.covariance))

    @property
    def _inverse_factors(self) -> np.ndarray:
        """For each regime R⁻¹, where R′R = X′X."""
        k = len(self._design.regressor_names)
        return np.linalg.inv(self._dynamics.factors[:, :k, :k])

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
        how = "given" if estimator.given is not None else f"estimated by {estimator.criterion}"
        reading = (
            f"The split, at {cuts}, is {how}. The regimes hold {listing(counts)} of "
            f"{counted(self.nobs, self._design.calendar.noun)}."
        )
        spells = np.bincount(self.spells()["regime"])
        table = pd.DataFrame(
            {"Observations": counts, "Share": counts / self.nobs, "Spells": spells}
        )
        return self._overview(reading, table)

    def _deciding_panel(self) -> Panel:
        split, x = self._dynamics.estimator.split, self._design.calendar.axis
        if split.is_date:
            return Panel("Regime", "", "number", (Line(x, self._dynamics.regimes, colour=NEUTRAL),))
        rules = (
            Rule(float(value), "y", "Threshold", 4, "dashed")
            for value in self._dynamics.system.switch
        )
        return Panel(
            f"Split by {split.description}", "", split.unit, (Line(x, split.values), *rules)
        )
