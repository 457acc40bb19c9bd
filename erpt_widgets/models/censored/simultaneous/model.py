"""The simultaneous-equation Tobit model."""

from collections.abc import Sequence
from typing import Any, Literal, get_args

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import UpIs
from erpt_widgets.errors import (
    ConvergenceWarning,
    Message,
    OptionError,
    WeakIdentificationWarning,
    remedy,
    warn,
)

from .daily import Side, daily_model
from .equations import Equations
from .estimates import Estimates
from .evidence import Evidence
from .profile import SLOPES, Profile
from .result import SimultaneousTobitResult
from .simulation import InterventionSimulation

CovType = Literal["hessian", "sandwich"]


class _LeftOut(int):
    """A default that can be told from the same number given on purpose."""


_UNTIL_RECURS = _LeftOut(3)


class SimultaneousTobit:
    """Intervention and the exchange rate, each answering the other within the period.

    The model of Akashi, Shimizu and Murakoshi (2015), with jointly normal errors:
    y₁ = max(0, β₁y₂ + γ₁′z₁ + u₁) and y₂ = β₂y₁ + γ₂′z₂ + u₂.

    Parameters
    ----------
    data
        A row a period, oldest first.
    censored, continuous
        The columns y₁ and y₂.
    censored_exog, continuous_exog
        The columns z₁ and z₂. Each equation also gets a constant. To identify β₁, z₂ needs a column
        that is not in z₁.
    triangular
        Fix β₁ at zero. The errors may still be correlated.

    Examples
    --------
    >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
    >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
    >>> fit = ew.SimultaneousTobit(sample, **roles).fit()
    >>> round(fit.effect, 2)
    -0.95

    References
    ----------
    Akashi, K., Shimizu, J. and Murakoshi, M. (2015). Evaluating Japanese foreign exchange
    intervention: a simultaneous equation Tobit approach. Working paper, Gakushuin University.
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
                "The reaction is not identified: "
                + Message(
                    "continuous_exog needs a column that is not in "
                    "censored_exog, such as the interest differential. Or pass triangular=True.",
                    "it needs a regressor that moves the market and not the bank.",
                    ("turn on more {regressors}", "turn on {triangular}"),
                )
            )

    @classmethod
    def from_daily(
        cls,
        data: pd.DataFrame,
        *,
        intervention: str,
        exchange_rate: str,
        up_is: UpIs = "depreciation",
        side: Side = "sell",
        foreign_rate: str | None = None,
        home_rate: str | None = None,
        lags: int = 2,
        long_lags: Sequence[int] = (7, 30),
        trends: Sequence[Sequence[int]] = ((3, 7), (8, 30)),
        sample: Sequence[Any] | None = None,
        triangular: bool = False,
    ) -> "SimultaneousTobit":
        """Equations 5.33 and 5.35 of Akashi, Shimizu and Murakoshi (2015), for any country.

        `I` is intervention, and `dp` the home currency's appreciation in percent. Rates are carried
        over holidays, and a weekday with no row has no intervention.

        Parameters
        ----------
        data
            Daily levels, indexed by date.
        intervention
            Home currency sold, and negative when it is bought.
        exchange_rate
            The rate's level.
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
        triangular
            Fix β₁, the reaction to the same day's change, at zero.

        Returns
        -------
        SimultaneousTobit
            The model. Its `data` has the regressors.

        Examples
        --------
        >>> made = ew.SimultaneousTobit.simulate().to_frame()  # simulated
        >>> made.index = pd.bdate_range("2003", periods=len(made))
        >>> made["rate"] = np.exp(-made["dp"].cumsum() / 100)
        >>> model = ew.SimultaneousTobit.from_daily(made, intervention="I", exchange_rate="rate")
        >>> list(model.data)
        ['I', 'dp', 'L1.dp', 'L2.dp', 'L1.I', 'L2.I', 'dp3:7', 'dp8:30', 'L7.I', 'L30.I']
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

    def fit(
        self, *, cov_type: CovType = "hessian", starts: int = _UNTIL_RECURS
    ) -> SimultaneousTobitResult:
        """Maximise the full-information likelihood (FIML), and check its assumptions.

        It warns if a slope is weakly identified, or if the errors are not normal. FIML then finds
        effects that are not there, and the summary leads with `instrumental_variables` instead.

        Parameters
        ----------
        cov_type
            'hessian', or 'sandwich' for the quasi-likelihood errors. Neither mends the bias of
            errors that are not normal.
        starts
            How many points to search from. If it is left out, the search goes on from these three
            to a far one, and then to as many as 15, until the best peak has been reached twice.

        Returns
        -------
        SimultaneousTobitResult
            Both equations' coefficients, and the errors' covariance.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()  # simulated
        >>> roles = dict(censored="I", continuous="dp", censored_exog="z1", continuous_exog="z2")
        >>> fit = ew.SimultaneousTobit(sample, **roles).fit()
        >>> fit.params["dp"].round(2).to_dict()  # the market's equation
        {'I': -0.95, 'const': -0.07, 'z2': 1.03}
        """
        options.choice("cov_type", cov_type, get_args(CovType))
        count = None if starts is _UNTIL_RECURS else options.whole("starts", starts, 1, 100)
        fit = Estimates.of(self._data, self._triangular, count)
        evidence = Evidence.of(fit, cov_type)
        flags = [*self._warnings, *evidence.warn_if_not_normal()]
        if not fit.peak.converged:
            message: str = "The search stopped short of a maximum." + remedy(
                "Try more starts, or fewer regressors.",
                "turn off some {regressors}",
                "lower {lags}",
            )
            flags.append(warn(message, ConvergenceWarning))
        for name in list(SLOPES)[self._triangular :]:
            if cause := Profile(fit, name).weakness():
                advice = " Trust the profile interval, not the standard error." * evidence.normal
                if name == "reaction" and fit.at_edge:
                    advice += remedy(
                        "To fix β₁ at zero, pass triangular=True.", "turn on {triangular}"
                    )
                message = (
                    f"The {name}, {SLOPES[name][-2:]}, is weakly identified: {cause}." + advice
                )
                flags.append(warn(message, WeakIdentificationWarning))
        return SimultaneousTobitResult(evidence, cov_type, tuple(flags))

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

        z1, z2, u₁ and u₂ are standard normal.

        Parameters
        ----------
        reaction, effect
            β₁ and β₂. Their product must be below 1.
        correlation
            That of u₁ and u₂.
        nobs, seed
            The number of periods, and the seed.

        Returns
        -------
        InterventionSimulation
            Columns I, dp, z1 and z2, and the potential outcomes dp_with and dp_without.

        Examples
        --------
        >>> sample = ew.SimultaneousTobit.simulate(effect=-1).to_frame()
        >>> float(np.polyfit(sample["I"], sample["dp"], 1)[0].round(2))  # least squares is biased
        0.0
        """
        return InterventionSimulation._of(reaction, effect, correlation, nobs, seed)
