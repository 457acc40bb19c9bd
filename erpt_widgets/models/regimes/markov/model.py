"""The Markov-switching VAR."""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.core.options import Trend
from erpt_widgets.errors import (
    ConvergenceWarning,
    DataError,
    EstimationError,
    LimitError,
    Message,
    OptionError,
    WeakIdentificationWarning,
    listing,
    remedy,
    warn,
)
from erpt_widgets.kernels.regimes.markov_em import COLLAPSED, UNFINISHED
from erpt_widgets.kernels.regimes.markov_filter import Layout
from erpt_widgets.models.regimes.constant import (
    WHERE_IT_MOVES,
    constant_variables,
    constant_warnings,
)
from erpt_widgets.models.regimes.names import RegimeName, markov_names, what_switches
from erpt_widgets.models.regimes.result import instability_warnings
from erpt_widgets.models.regimes.system import fat_tailed
from erpt_widgets.models.var.reduced_form.design import Design
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .dynamics import MarkovDynamics
from .estimation import LOST, EMRun, Estimator
from .information import count_parameters
from .result import MarkovSwitchingVARResult

Initial = Literal["ergodic", "free"]
Switching = Literal[
    "MSI", "MSIH", "MSIA", "MSIAH",
    "MSM", "MSMH", "MSMA", "MSMAH",
    "MSH", "MSA", "MSAH",
    "MSH-MVAR", "MSA-MVAR", "MSAH-MVAR",
    "MSM-MVAR", "MSMH-MVAR", "MSMA-MVAR", "MSMAH-MVAR",
]  # fmt: skip

MOST_STATES = 1024
_ROWS_A_PARAMETER = 4


_LESS = "choose fewer parts in {switching}"


class MarkovSwitchingVAR:
    """A VAR whose regime s follows an unseen Markov chain.

    Either the intercept switches (I) or the mean does (M):

        y[t] = ν(s[t]) + Σₗ Aₗ(s[t]) y[t − l] + u[t]
        y[t] − μ(s[t]) = Σₗ Aₗ(s[t]) (y[t − l] − μ(s[t − l])) + u[t]

    The errors u[t] are normal, with covariance Σ(s[t]).

    Parameters
    ----------
    data, lags, trend, seasonal, exog
        As for `VAR`, and `lags` may be 0. Trends, dummies and `exog` do not switch.
    regimes
        How many there are.
    switching
        'MS' and then what switches: I for the intercept or M for the mean, A for the lag matrices
        and H for the covariance, as in 'MSIAH' or 'MSM'. Without I or M the intercept is common;
        add '-MVAR', as in 'MSA-MVAR', for a common mean instead.
    independent
        The regime is drawn afresh each period: a mixture, not a chain.
    initial
        The first regime's distribution: 'ergodic', the chain's long run, or 'free' to estimate it.
    trim
        The least share of the sample in a regime. A regime with its own covariance always needs its
        coefficients an equation, plus twice the variables, plus 2, in observations.

    Examples
    --------
    The probability that Brazil was in its volatile regime, before and during the crisis of 2008:

    >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
    >>> fit = ew.MarkovSwitchingVAR(ew.transforms.log_difference(levels)).fit()
    >>> fit.smoothed.loc[["2006-10", "2008-10"], 1].round(2).tolist()
    [0.0, 1.0]

    References
    ----------
    Hamilton, J. D. (1989). A new approach to the economic analysis of nonstationary time series and
    the business cycle. Econometrica 57, 357-384.

    Krolzig, H.-M. (1998). Econometric modelling of Markov-switching vector autoregressions using
    MSVAR for Ox. Department of Economics, University of Oxford.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        *,
        lags: int = 2,
        regimes: int = 2,
        switching: Switching = "MSIAH",
        independent: bool = False,
        initial: Initial = "ergodic",
        trim: float = 0.0,
        trend: Trend = "c",
        seasonal: bool | int = False,
        exog: pd.DataFrame | pd.Series | str | Sequence[str] | None = None,
    ) -> None:
        design = Design.of(data, lags, trend, seasonal, exog, least_lags=0)
        regimes = options.whole("regimes", regimes, 2, MOST_STATES)
        independent = options.flag("independent", independent)
        free = options.choice("initial", initial, get_args(Initial)) == "free" and not independent
        layout, columns = _layout(design, switching, regimes)
        trim = options.between("trim", trim, 0, 1 / regimes) if trim else 0.0
        layout = layout._replace(independent=independent, free_start=free)
        self._estimator = estimator = Estimator(design, regimes, layout, columns, trim)
        code = f"{switching.removesuffix('-MVAR')}({regimes}){' mixture' * independent}"
        self._description = f"{design.description}, switching {what_switches(switching)}, {code}"
        self._names = markov_names(regimes, switching)
        if estimator.states > MOST_STATES:
            raise LimitError(
                "A switching mean needs "
                + Message("regimes^(lags + 1) = ")
                + f"{estimator.states:,} states, and the "
                f"limit is {MOST_STATES:,}."
                + remedy(
                    "Use fewer lags, or a switching intercept (I).",
                    "lower {lags}",
                    "choose an intercept in {switching}",
                )
            )
        options.within_limit(states=estimator.states, rows=design.nobs, variables=len(design.names))
        if regimes * estimator.least_rows > design.nobs:
            raise DataError(
                f"Too few rows: {regimes} regimes"
                + Message(f" of {switching}")
                + f" need {estimator.least_rows:.0f} "
                f"observations each, and there are {design.nobs} in all."
                + remedy(
                    "Use fewer lags, variables or regimes, or let less switch.",
                    "lower {lags}",
                    _LESS,
                    "widen {sample}",
                )
            )

    def fit(self, *, starts: int = 60, seed: int | None = 0) -> MarkovSwitchingVARResult:
        """Maximise the likelihood by EM from several starts, and keep the best that is sound.

        Regimes are numbered from calm to volatile. With a common covariance they go by the first
        variable's intercept or mean, and failing that by persistence.

        Parameters
        ----------
        starts
            How many guessed paths of regimes EM sets out from. The likelihood can have many peaks.
        seed
            The same seed gives the same starts. None takes a fresh one.

        Returns
        -------
        MarkovSwitchingVARResult
            Each regime's coefficients and covariance, the transition matrix, and the regimes'
            probabilities in each period.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> fit = ew.MarkovSwitchingVAR(ew.transforms.log_difference(levels)).fit()
        >>> fit.transition.round(2).tolist()
        [[0.97, 0.03], [0.1, 0.9]]

        References
        ----------
        Krolzig, H.-M. (1998). Econometric modelling of Markov-switching vector autoregressions
        using MSVAR for Ox. Department of Economics, University of Oxford.
        """
        estimator, starts = self._estimator, options.whole("starts", starts, 1, 10_000)
        values, linear = estimator.design.sample.values, Estimates.of(estimator.design)
        # EM works on raw cross-products, in which a huge mean would drown the variation.
        remote = np.abs(values.mean(axis=0)) > 2e4 * np.sqrt(np.diag(linear.covariance))
        if remote.any():
            name = estimator.design.names[remote.argmax()]
            raise DataError(f"The level of {name!r} dwarfs its variation. Subtract its mean first.")
        runs = estimator.search(values, starts, options.seed(seed))
        best = runs[0]
        if not best.llfs[-1] > LOST:
            raise EstimationError(
                "No start gives a usable covariance." + remedy("Let less switch.", _LESS)
            )
        dynamics = MarkovDynamics(estimator, estimator.stacked(values), best.store)
        dynamics = dynamics.relabelled(np.argsort(_sort_keys(dynamics), kind="stable"))
        flags = _warnings(dynamics, best, starts, self._names) + _rivals(dynamics, runs)
        flags += _hidden_constants(dynamics, runs)
        flags += _doubtful_bands(dynamics, best, self._names)
        flags += instability_warnings(dynamics.system, self._names)
        labels = tuple(f"Regime {regime}" for regime in range(estimator.regimes))
        if estimator.layout.covariance:
            labels = (f"{labels[0]}, calm", *labels[1:-1], f"{labels[-1]}, volatile")
        llf, count = float(best.llfs[-1]), count_parameters(estimator)
        return MarkovSwitchingVARResult(
            dynamics, self._description, labels, self._names, llf, count, flags, linear, tuple(runs)
        )


def _layout(design: Design, switching: Switching, regimes: int) -> tuple[Layout, np.ndarray]:
    if str(switching) not in get_args(Switching):
        raise OptionError(
            f"switching cannot be {switching!r}. Write 'MS' and then what switches: I or M, then "
            "A, then H, as in 'MSIAH', 'MSIH' or 'MSM'."
        )
    letters, _, mean_form = switching.removeprefix("MS").partition("-")
    intercept, own_lags, covariance = (letter in letters for letter in "IAH")
    means = regimes if "M" in letters else int(bool(mean_form))
    if (intercept or means) and not design.has_constant:
        raise OptionError(f"{switching} needs a constant. Use trend='c'.")
    if own_lags and not design.lags:
        raise OptionError(f"{switching} needs lags to switch. Use lags=1 or more, or leave out A.")
    terms, total = len(design.term_names), len(design.regressor_names)
    own = [0] * intercept + list(range(terms, total)) * own_lags
    columns = own + [c for c in range(bool(means), total) if c not in own]
    first_lag = columns.index(terms) if design.lags else 0
    layout = Layout(len(own), first_lag, design.lags, means, covariance, False, False)
    return layout, np.array(columns, dtype=np.int64)


def _sort_keys(dynamics: MarkovDynamics) -> np.ndarray:
    layout, system = dynamics.estimator.layout, dynamics.system
    if layout.covariance:
        return np.linalg.slogdet(system.covariance)[1]
    if layout.means > 1:
        return dynamics.theta.mean[:, 0]
    if system.design.has_constant and np.ptp(system.coefficients[:, 0, 0]):
        return system.coefficients[:, 0, 0]
    return np.einsum("mlii->m", system.lag_matrices)


def _warnings(
    dynamics: MarkovDynamics, best: EMRun, starts: int, names: tuple[RegimeName, ...]
) -> tuple[str, ...]:
    estimator, collapsed = dynamics.estimator, best.ending == COLLAPSED
    constant = constant_variables(estimator.design, dynamics.regimes, collapsed=collapsed)
    flags = [] if collapsed else list(constant_warnings(constant))
    if collapsed and constant:
        clauses = [Message.of(each.words) for each in constant]
        message: str = (
            Message(listing(clauses), listing(each.plain for each in clauses))
            + ". So the likelihood has no maximum, and "
            "this is the last step before that variance collapsed." + WHERE_IT_MOVES
        )
        flags.append(warn(message, ConvergenceWarning))
    elif collapsed:
        message = (
            f"In all of {counted(starts, 'start')} a regime collapsed onto a few periods. This is "
            "the last step before it did, not a maximum."
        ) + remedy(
            "Look for outliers, use fewer regimes, or let less switch.",
            "list any outliers in {events}",
            _LESS,
        )
        flags.append(warn(message, ConvergenceWarning))
    if best.ending == UNFINISHED:
        message = (
            Message("EM", "The fit")
            + f" was still climbing after {len(best.llfs):,} steps, so the regimes are "
            "hard to tell apart." + remedy("Use fewer regimes.", "change {switching}")
        )
        flags.append(warn(message, ConvergenceWarning))
    enough = max(2 * estimator.layout.switching, 10)
    for regime, rows in enumerate(dynamics.by_regime(dynamics.expected.smoothed).sum(axis=0)):
        if rows < enough:
            message = (
                names[regime].subject(regime)
                + f" has only {rows:.1f} observations, so its estimates are fragile."
                + remedy("Raise trim, or let less switch.", _LESS)
            )
            flags.append(warn(message, WeakIdentificationWarning))
    return tuple(flags)


def _doubtful_bands(
    dynamics: MarkovDynamics, best: EMRun, names: tuple[RegimeName, ...]
) -> tuple[str, ...]:
    """Bands and standard errors describe one peak of a normal likelihood, and no other."""
    if best.ending == COLLAPSED:
        return ()
    estimator, flags = dynamics.estimator, []
    if fat_tailed(dynamics.shocks):
        flags.append(
            Message("Within", "Bands may be too narrow: within")
            + " the regimes, the shocks still have fat tails or changing volatility. The "
            "regimes may then sort periods by the size of their shocks, and bands and standard "
            "errors miss far too often."
            + remedy(
                "See whether linearity_test() finds more than volatility, "
                "and check the result with a ThresholdVAR, whose pass-through bands allow for it.",
                "see whether {view:linearity} finds more than volatility",
            )
        )
    rows, own = dynamics.by_regime(dynamics.expected.smoothed).sum(axis=0), estimator.own_parameters
    if rows.min() < _ROWS_A_PARAMETER * own:
        flags.append(
            names[rows.argmin()].subject(int(rows.argmin()))
            + f" has {rows.min():.0f} observations for {own} parameters of its own"
            + Message(".", ", which is too few.")
            + f" With under {_ROWS_A_PARAMETER * own}, bands and standard errors are too narrow."
            + remedy("Use fewer variables or lags, let less switch, or use a longer sample.", _LESS)
        )
    return tuple(warn(flag, WeakIdentificationWarning) for flag in flags)


def _hidden_constants(dynamics: MarkovDynamics, runs: list[EMRun]) -> tuple[str, ...]:
    """Warn if the starts that found a peg were set aside for it, in favour of one that did not."""
    lost = [run for run in runs if run.ending == COLLAPSED and run.llfs[-1] > runs[0].llfs[-1]]
    if not lost:
        return ()
    estimator = dynamics.estimator
    regimes = MarkovDynamics(estimator, dynamics.z, lost[0].store).regimes
    return tuple(
        warn(
            f"{each.name!r} is constant, or nearly so, in {each.dates}. No regime can have a "
            "variance of zero, so these regimes mix those periods with others." + WHERE_IT_MOVES,
            WeakIdentificationWarning,
        )
        for each in constant_variables(estimator.design, regimes, collapsed=True)
        if (regimes == each.regime).sum() >= 2 * estimator.least_rows
    )


def _rivals(dynamics: MarkovDynamics, runs: list[EMRun]) -> tuple[str, ...]:
    """Warn if no other start confirms the maximum, and the next best tells another story."""
    if len(runs) < 2 or runs[1].ending == COLLAPSED or runs[1].llfs[-1] > runs[0].llfs[-1] - 0.5:
        return ()
    rival = MarkovDynamics(dynamics.estimator, dynamics.z, runs[1].store)
    differing = (rival.matched_to(dynamics.regimes).regimes != dynamics.regimes).mean()
    if differing < 0.1:
        return ()
    message = (
        Message("", "These regimes may not be the best. ")
        + f"Only one of {len(runs)} starts reached this maximum, and the next best puts "
        f"{differing:.0%} of periods in another regime. Another seed may find other regimes"
        + Message(
            ": use more starts, or fewer variables or lags.",
            ".",
            ("raise {starts}", "lower {lags}", _LESS),
        )
    )
    return (warn(message, WeakIdentificationWarning),)
