"""The simultaneous-equation Tobit model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import ConvergenceWarning, OptionError, WeakIdentificationWarning, warn

from .daily import daily_model
from .equations import Equations
from .estimates import Estimates
from .profile import SLOPES, Profile
from .result import SimultaneousTobitResult
from .simulation import InterventionSimulation


class SimultaneousTobit:
    """Intervention and the exchange rate, each answering the other within the period.

    The model of Akashi, Shimizu and Murakoshi (2015), with jointly normal errors:
    y₁ = max(0, β₁y₂ + γ₁′z₁ + u₁) and y₂ = β₂y₁ + γ₂′z₂ + u₂.

    Parameters
    ----------
    censored, continuous
        The columns y₁ and y₂.
    censored_exog, continuous_exog
        The columns z₁ and z₂. Each equation also gets a constant. To identify β₁, z₂ needs a column
        that is not in z₁.
    triangular
        Fix β₁ at zero. The errors may still be correlated.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        *,
        censored: str,
        continuous: str,
        censored_exog: str | Sequence[str] = (),
        continuous_exog: str | Sequence[str] = (),
        triangular: bool = False,
    ) -> None:
        self._data = Equations.of(data, censored, continuous, censored_exog, continuous_exog)
        self._triangular, self._warnings = options.flag("triangular", triangular), tuple[str, ...]()
        if not (self._data.excluded or self._triangular):
            raise OptionError(
                "The reaction is not identified: continuous_exog needs a column that is not in "
                "censored_exog, such as the interest differential. Or pass triangular=True."
            )

    @classmethod
    def from_daily(
        cls,
        data: pd.DataFrame,
        *,
        intervention: str,
        exchange_rate: str,
        up_is: str = "depreciation",
        side: str = "sell",
        foreign_rate: str | None = None,
        home_rate: str | None = None,
        lags: int = 2,
        long_lags: Sequence[int] = (7, 30),
        trends: Sequence[Sequence[int]] = ((3, 7), (8, 30)),
        sample: Sequence[Any] | None = None,
        triangular: bool = False,
    ) -> "SimultaneousTobit":
        """The paper's equations 5.33 and 5.35, for any country. `.data` has the regressors.

        `I` is intervention, and `dp` the home currency's appreciation in percent. Rates are carried
        over holidays, and a weekday with no row has no intervention.

        Parameters
        ----------
        intervention
            Home currency sold, and negative when it is bought.
        up_is
            What a rise in `exchange_rate` means: 'depreciation' or 'appreciation'.
        side
            'sell' or 'buy': which operations in the home currency to study.
        foreign_rate, home_rate
            Interest rates. The change in their difference, `dr`, enters the market's equation.
        lags, long_lags
            Lags of both variables in both equations; further lags of `I` in the market's.
        trends
            For the reaction: (3, 7) is the appreciation from seven days ago to three days ago.
        sample
            The first and last day. Lags come from before it.
        """
        table, first, second, flags = daily_model(
            data,
            intervention=intervention,
            exchange_rate=exchange_rate,
            up_is=up_is,
            side=side,
            foreign_rate=foreign_rate,
            home_rate=home_rate,
            lags=lags,
            long_lags=long_lags,
            trends=trends,
            sample=sample,
        )
        roles = {"censored": "I", "continuous": "dp"}
        model = cls(
            table, **roles, censored_exog=first, continuous_exog=second, triangular=triangular
        )
        model._warnings = flags
        return model

    @property
    def data(self) -> pd.DataFrame:
        """The rows and columns in use."""
        return self._data.sample.to_frame()

    def fit(self, *, cov_type: str = "hessian", starts: int = 3) -> SimultaneousTobitResult:
        """Maximise the likelihood from `starts` points. `cov_type` is 'hessian' or 'sandwich'."""
        options.choice("cov_type", cov_type, ("hessian", "sandwich"))
        fit = Estimates.of(self._data, self._triangular, options.whole("starts", starts, 1, 100))
        flags = list(self._warnings)
        if not fit.peak.converged or (np.diag(fit.inverse_information) < 0).any():
            message = "The search stopped short of a maximum. Try more starts, or fewer regressors."
            flags.append(warn(message, ConvergenceWarning))
        for name in list(SLOPES)[self._triangular :]:
            if cause := Profile(fit, name).weakness():
                message = (
                    f"The {name}, {SLOPES[name][-2:]}, is weakly identified: {cause}. Trust the "
                    "profile interval, not the standard error."
                )
                flags.append(warn(message, WeakIdentificationWarning))
        return SimultaneousTobitResult(fit, cov_type, tuple(flags))

    @staticmethod
    def simulate(
        *,
        reaction: float = 0.5,
        effect: float = -1.0,
        correlation: float = 0.3,
        nobs: int = 500,
        seed: int | None = 0,
    ) -> InterventionSimulation:
        """Simulate I = max(0, reaction × dp + z1 + u₁) and dp = effect × I + z2 + u₂.

        z1, z2, u₁ and u₂ are standard normal, and `correlation` is that of u₁ and u₂.
        """
        return InterventionSimulation._of(reaction, effect, correlation, nobs, seed)
