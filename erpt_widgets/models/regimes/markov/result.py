"""A fitted Markov-switching VAR."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Line, Panel
from erpt_widgets.charts.summary import Summary
from erpt_widgets.core import options
from erpt_widgets.core.spellings import older_spelling
from erpt_widgets.errors import WeakIdentificationWarning, listing, warn
from erpt_widgets.kernels.regimes.markov_chain import ergodic
from erpt_widgets.kernels.regimes.markov_em import COLLAPSED, CONVERGED
from erpt_widgets.kernels.regimes.markov_filter import Parameters
from erpt_widgets.models.regimes.constant import ConstantVariable, constant_variables
from erpt_widgets.models.regimes.linearity import (
    FREE_VOLATILITY,
    LinearityTest,
    Null,
    same_coefficients,
)
from erpt_widgets.models.regimes.result import PASS_THROUGH, RegimeSwitchingVARResult
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .dynamics import MarkovDynamics
from .estimation import EMRun
from .information import covariance_root
from .volatility import VolatilityModel

Bootstrap = Literal["wild", "normal"]

_NO_ERRORS = (
    "The likelihood is flat or still rising in some direction, so there are no standard errors. "
    "Use fewer regimes, or let less switch."
)


@dataclass(frozen=True, eq=False, repr=False)
class MarkovSwitchingVARResult(RegimeSwitchingVARResult):
    """Each regime's VAR and probabilities, from `MarkovSwitchingVAR.fit`.

    `regimes` is each period's likeliest given all the data. `sigma_u` is maximum likelihood, and
    standard errors are from the observed information. In the mean form, the first row of each
    regime's `params` is 'mean', not 'const'.
    """

    _dynamics: MarkovDynamics
    _linear: Estimates
    _runs_of_em: tuple[EMRun, ...]

    @property
    def transition(self) -> np.ndarray:
        """The probability of moving from the row's regime to the column's. Each row sums to 1."""
        return self._dynamics.theta.transition.copy()

    @property
    def transition_bse(self) -> np.ndarray:
        """Standard errors of `transition`. A probability at zero has none."""
        return self._uncertainty.transition.copy()

    @property
    def sigma_u_bse(self) -> pd.DataFrame:
        """Standard errors of `sigma_u`."""
        return self._by_regime(self._uncertainty.covariance, self._design.names, "variable")

    @property
    def predicted(self) -> pd.DataFrame:
        """Each regime's probability, given the data before the period."""
        return self._by_period(self._dynamics.expected.predicted)

    @property
    def filtered(self) -> pd.DataFrame:
        """Each regime's probability, given the data up to and including the period."""
        return self._by_period(self._dynamics.expected.filtered)

    @property
    def smoothed(self) -> pd.DataFrame:
        """Each regime's probability, given all the data."""
        return self._by_period(self._dynamics.expected.smoothed)

    @property
    def durations(self) -> np.ndarray:
        """The expected spell in each regime, in periods. Infinite if it is never left."""
        leaving = 1 - np.diag(self.transition)
        return np.where(leaving > 1e-8, 1 / leaving, np.inf)

    @property
    def ergodic(self) -> np.ndarray:
        """The share of time in each regime, in the long run."""
        shares = np.empty(len(self._labels))
        ergodic(self.transition, shares, self.transition)
        return shares

    @property
    def converged(self) -> bool:
        """Whether EM ended at a maximum."""
        return self._runs_of_em[0].ending == CONVERGED

    @property
    def llf_history(self) -> np.ndarray:
        """The log-likelihood after each step of EM, from the start that won."""
        return self._runs_of_em[0].llfs.copy()

    @older_spelling("steps", "horizon")
    def forecast_probabilities(
        self, horizon: int = 12, *, regime: int | None = None, steps: int = 12
    ) -> pd.DataFrame:
        """Forecast each regime's probability, by powers of the transition matrix.

        Parameters
        ----------
        horizon
            The last period ahead.
        regime
            Start in this regime. By default start from the probabilities at the sample's end.
        steps
            The older spelling of `horizon`.

        Returns
        -------
        DataFrame
            A column a regime, and a row for each of 1 to `horizon` periods ahead.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.MarkovSwitchingVAR(ew.transforms.log_difference(levels)).fit()
        >>> fit.forecast_probabilities(horizon=12, regime=1).loc[[1, 12], 1].round(2).tolist()
        [0.9, 0.39]
        """
        count, transition = len(self._labels), self.transition
        chances = self.filtered.to_numpy()[-1]
        if regime is not None:
            chances = np.eye(count)[options.whole("regime", regime, 0, count - 1)]
        ahead = pd.RangeIndex(1, options.whole("horizon", horizon, 1, 100_000) + 1, name="steps")
        return pd.DataFrame([chances := chances @ transition for _ in ahead], ahead)

    def linearity_test(
        self,
        *,
        draws: int = 199,
        seed: int | None = 0,
        order: Sequence[str] | None = None,
        bootstrap: Bootstrap = "wild",
    ) -> LinearityTest:
        """Test whether the coefficients are the same in every regime.

        If the covariance switches, they include the shocks' effects within the period. Calm and
        volatile spells alone are no regimes, since they leave pass-through as it was. So the
        likelihood ratio is against a VAR in which only the shocks' sizes switch.

        Parameters
        ----------
        draws
            Bootstrap samples, each fitted from as many starts as the data were. 0 leaves only the
            large-sample p-values.
        seed
            The same seed gives the same draws. None takes a fresh one.
        order
            Every variable once, as for `recursive`. By default the columns' order.
        bootstrap
            'wild' keeps the size of each period's shocks. 'normal' tests a linear VAR with normal
            errors of constant variance, so fat tails and volatile spells count as regimes. It is
            also used for one series in which only the variance switches.

        Returns
        -------
        LinearityTest
            The bootstrap's `pvalue`. Its summary states the hypothesis.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.MarkovSwitchingVAR(ew.transforms.log_difference(levels)).fit(starts=6)
        >>> fit.linearity_test(draws=19).pvalue
        0.25
        >>> fit.linearity_test(draws=19, bootstrap="normal").pvalue  # volatility does switch
        0.05

        References
        ----------
        Davies, R. B. (1987). Hypothesis testing when a nuisance parameter is present only under the
        alternative. Biometrika 74, 33-43.
        """
        estimator, n = self._dynamics.estimator, len(self._design.names)
        layout = estimator.layout
        places, starts = options.places("order", order, self._design.names), len(self._runs_of_em)
        wild = options.choice("bootstrap", bootstrap, get_args(Bootstrap)) == "wild"
        ratio = 2 * (self.llf - self._linear.llf)
        if wild and (layout.switching or layout.means > 1 or n > 1):
            simpler = VolatilityModel.beside(self._dynamics, self._dynamics.past, places)
            null = Null(
                same_coefficients(impacts=layout.covariance and n > 1),
                "coefficients' LR",
                2 * (self.llf - simpler.llf),
                partial(simpler.null_statistics, starts),
                chunk=5,
                notes=(FREE_VOLATILITY,),
            )
        else:
            null = Null(
                "the VAR is linear, with normal errors of constant variance",
                "LR",
                ratio,
                partial(self._dynamics.null_statistics, self._linear, starts),
                chunk=5,
                method="Normal bootstrap",
                notes=("Fat tails and changing volatility count as regimes.",),
            )
        return LinearityTest._of(
            ratio,
            estimator.own_parameters * (estimator.regimes - 1),
            null,
            draws,
            seed,
            name="LR",
            model=self._description,
            glossary=self._design.sample.glossary,
        )

    def summary(self) -> Summary:
        summary = super().summary()
        missing = bool(np.isnan(self._uncertainty.covariance).all())
        return replace(summary, warnings=summary.warnings + (_NO_ERRORS,) * missing)

    @cached_property
    def _covariance_root(self) -> np.ndarray:
        if (root := covariance_root(self._dynamics)) is not None:
            return root
        warn(_NO_ERRORS, WeakIdentificationWarning)
        return np.full((1, len(self._dynamics.store)), np.nan)

    @cached_property
    def _uncertainty(self) -> Parameters:
        """Standard errors, in the shape of the parameters."""
        return self._dynamics.estimator.parameters(np.linalg.norm(self._covariance_root, axis=0))

    def _coefficient_covariance(self) -> np.ndarray:
        root = self._with_means(self._dynamics.estimator.parameters(self._covariance_root))
        root = root.reshape(len(root), -1)
        return root.T @ root

    @property
    def _constant(self) -> tuple[ConstantVariable, ...]:
        collapsed = self._runs_of_em[0].ending == COLLAPSED
        return constant_variables(self._design, self._dynamics.regimes, collapsed=collapsed)

    @property
    def _regressor_names(self) -> tuple[str, ...]:
        names = self._design.regressor_names
        return ("mean", *names[1:]) if self._dynamics.estimator.layout.means else names

    @property
    def _coefficients(self) -> np.ndarray:
        return self._with_means(self._dynamics.theta)

    @property
    def _response_caveat(self) -> str:
        fewest = self._probabilities.sum(axis=0).min()
        caveat = (
            f"With {fewest:.0f} observations in a regime, the bands of responses and variance "
            "shares are too narrow. Those of " + PASS_THROUGH + " hold better."
        )
        return caveat if fewest < 250 else ""

    @property
    def _standard_errors(self) -> np.ndarray:
        return self._with_means(self._uncertainty)

    @property
    def _probabilities(self) -> np.ndarray:
        return self._dynamics.by_regime(self._dynamics.expected.smoothed)

    def _with_means(self, theta: Parameters) -> np.ndarray:
        table = self._dynamics.in_design_order(theta)
        if self._dynamics.estimator.layout.means:
            table[..., 0, :] = theta.mean
        return table

    def _by_period(self, by_state: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(self._dynamics.by_regime(by_state), self._design.calendar.index)

    def _errors(self) -> tuple[np.ndarray, np.ndarray]:
        dynamics = self._dynamics
        variances = self._probabilities @ np.diagonal(dynamics.theta.covariance, axis1=1, axis2=2)
        errors = dynamics.mean_residuals(dynamics.expected.predicted)
        return errors, dynamics.residuals / np.sqrt(variances)

    def _brief(self) -> Summary:
        rows = self._probabilities.sum(axis=0)
        table = pd.DataFrame(
            {"Observations": rows, "Long-run share": self.ergodic, "Duration": self.durations}
        )
        table[[f"To {name.label.lower()}" for name in self._names]] = self.transition
        pairs = zip(rows / self.nobs, self._names, strict=True)
        shares = listing(f"{share:.0%} ({name.label.lower()})" for share, name in pairs)
        spells = f"{listing(f'{x:.3g}' for x in self.durations)} {self._design.calendar.noun}s"
        reading = f"The regimes take up {shares} of the sample, and last {spells} on average."
        if np.isinf(self.durations).any():
            reading = f"The regimes take up {shares} of the sample. One is never left."
        sound = [run.llfs[-1] for run in self._runs_of_em if run.ending != COLLAPSED]
        reached = sum(llf > max(sound) - 0.1 for llf in sound)
        note = (
            f"Of {len(self._runs_of_em)} starts, {reached} reached this maximum and "
            f"{len(self._runs_of_em) - len(sound)} collapsed."
        )
        return self._overview(reading, table, note)

    def _deciding_panel(self) -> Panel:
        x, chances = self._design.calendar.axis, self._probabilities.T
        lines = tuple(Line(x, y, colour=m) for m, y in enumerate(chances) if m)
        return Panel("The shaded regime", "", "smoothed probability", lines)
