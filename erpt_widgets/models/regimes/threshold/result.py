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
    """The threshold and each regime's VAR, from `ThresholdVAR.fit`.

    Standard errors take the threshold as known. `sigma_u` allows for degrees of freedom.
    """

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
        count += n * (nobs - estimator.rows)  # the events' dummies
        description = f"Threshold {split.design.description}, split by {split.description}"
        labels = split.labels(system.switch)
        return cls(dynamics, description, labels, float(llf), count, warnings)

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

        Hansen's (2000) critical value is too small when the regimes differ little beside the number
        of coefficients. So it is raised to the bootstrap's, if that is larger.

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
        [-1.63, 0.72]

        References
        ----------
        Hansen, B. E. (2000). Sample splitting and threshold estimation. Econometrica 68, 575-603.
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

        Parameters
        ----------
        draws
            Samples simulated from the linear VAR. 0 leaves only the large-sample p-values.
        seed
            The same seed gives the same draws. None takes a fresh one.

        Returns
        -------
        LinearityTest
            The statistic, its bootstrap `pvalue`, and Davies' bound.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.ThresholdVAR(changes, threshold_variable="dollar_index").fit()
        >>> fit.linearity_test(draws=99).pvalue
        0.01

        References
        ----------
        Davies, R. B. (1987). Hypothesis testing when a nuisance parameter is present only under the
        alternative. Biometrika 74, 33-43.
        """
        estimator, linear = self._dynamics.estimator, Estimates.of(self._dynamics.estimator.linear)
        n = len(self._design.names)
        each = self._coefficients[0].size + (estimator.criterion == "likelihood") * n * (n + 1) // 2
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
    def _regime_notes(self) -> tuple[str, ...]:
        split = self._dynamics.estimator.split
        note = (
            f"The threshold VAR's regime goes by {split.description}, not by the shock. Within a "
            "regime, rises and falls act alike."
        )
        return (note,) * (split.column >= 0 and split.delay > 0)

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
        return Panel(
            f"Split by {split.description}", "", split.unit, (Line(x, split.values), *rules)
        )
