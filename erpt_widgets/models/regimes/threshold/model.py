"""The threshold VAR, and its special case the self-exciting one (SETAR)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.core.options import Trend
from erpt_widgets.data.collinearity import surely_full_rank, triangular_factor
from erpt_widgets.errors import (
    DataError,
    Message,
    OptionError,
    WeakIdentificationWarning,
    listing,
    message_of,
    remedy,
    warn,
)
from erpt_widgets.models.regimes.constant import (
    WHERE_IT_MOVES,
    constant_variables,
    constant_warnings,
)
from erpt_widgets.models.regimes.result import instability_warnings
from erpt_widgets.models.var.reduced_form.design import Design
from erpt_widgets.models.var.reduced_form.estimates import Estimates

from .covariance import CovType
from .dummies import narrowed_search, with_outliers_settled
from .dynamics import ThresholdDynamics
from .estimation import CRITERIA, Criterion, Estimator
from .result import ThresholdVARResult
from .split import NO_DELAY, Split

Covariance = Literal["switching", "common"]


class ThresholdVAR:
    """A VAR for each range of a threshold variable q.

        y[t] = termsₛ + Aₛ₁ y[t − 1] + … + Aₛₚ y[t − p] + u[t]

    The regime s is the number of thresholds below q[t − delay], so regime 0 is at or below the
    first. If q is one of the VAR's own variables, the model is self-exciting (SETAR).

    Parameters
    ----------
    data, lags, trend, seasonal, exog
        As for `VAR`. Every coefficient switches. A dummy for one period, as from
        `transforms.event_dummies`, takes that period out of the estimates and the search instead:
        its residual is zero, and `params` has no row for it. A dummy for a few periods does the
        same, with a warning, if a regime has none of them.
    threshold_variable
        A column of the data, 'date', or a Series from outside, which shocks are taken not to move.
    delay
        The regime depends on that variable this many periods before. 0, for a column of the data,
        selects on the shock and is warned of.
    absolute
        Use the variable's size, whatever its sign.
    threshold
        One or two given values; for 'date', the last period of the earlier regime. None searches
        every observed value.
    regimes
        2 or 3. By default 2, or as many as `threshold` makes.
    trim
        The least share of the sample that the search leaves in each regime.
    criterion
        What the search minimises: 'logdet', of the pooled covariance; 'ssr', the sum of squared
        residuals, as in R's tsDyn; or 'likelihood', with a covariance for each regime.
    covariance
        'switching' estimates one for each regime, so that shocks' impact can differ. 'common' pools
        them, which needs fewer observations.

    Examples
    --------
    Pass-through to US import prices after the dollar has risen (0) and fallen (1):

    >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
    >>> levels = ew.datasets.load("us_pricing_chain")
    >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
    >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
    >>> fit = ew.ThresholdVAR(changes, threshold_variable="dollar_index", threshold=0).fit()
    >>> fit.recursive().pass_through(**roles, horizons=12, draws=200).to_frame().round(2)
       regime          price  horizon  estimate  lower  upper
    0       0  import_prices       12      0.90   0.49   1.22
    1       1  import_prices       12      0.15  -0.08   0.36

    Each row supposes that its regime lasts all year, which exaggerates the gap. The `generalised`
    responses let the regime change.

    References
    ----------
    Hansen, B. E. (2000). Sample splitting and threshold estimation. Econometrica 68, 575-603.

    Cozmâncă, B.-O. and F. Manea (2009). Exchange rate pass-through into Romanian price indices: a
    VAR approach. Working paper.
    """

    def __init__(
        self,
        data: pd.DataFrame,
        *,
        threshold_variable: str | pd.Series,
        lags: int = 2,
        delay: int = 1,
        absolute: bool = False,
        threshold: Any = None,
        regimes: int | None = None,
        trim: float = 0.15,
        criterion: Criterion = "logdet",
        covariance: Covariance = "switching",
        trend: Trend = "c",
        seasonal: bool | int = False,
        exog: pd.DataFrame | pd.Series | str | Sequence[str] | None = None,
    ) -> None:
        design = Design.of(data, lags, trend, seasonal, exog)
        split = Split.of(design, threshold_variable, delay, absolute)
        given = None if threshold is None else split.read(threshold)
        implied = 2 if given is None else len(given) + 1
        regimes = implied if regimes is None else options.whole("regimes", regimes, 2, 3)
        if given is not None and regimes != implied:
            raise OptionError(f"{regimes} regimes need {counted(regimes - 1, 'threshold')}.")
        if regimes == 3:
            options.within_limit(**{"first thresholds": design.nobs, "second ones": design.nobs})
        ordinary, kept = split.design.without_events()
        self._estimator = Estimator(
            replace(split, design=ordinary),
            regimes,
            given,
            options.between("trim", trim, 0, 1 / regimes),
            options.choice("criterion", criterion, CRITERIA),
            options.choice("covariance", covariance, get_args(Covariance)) == "switching",
            kept,
            split.design,
        )

    def fit(self, *, cov_type: CovType = "nonrobust") -> ThresholdVARResult:
        """Search for the threshold, unless it is given, and fit each regime by least squares.

        Parameters
        ----------
        cov_type
            The coefficients' standard errors. 'nonrobust' gives those of least squares in each
            regime, and `conf_int` warns where they are too small. 'robust' allows for
            heteroskedasticity (HC3) and for the search for the threshold.

        Returns
        -------
        ThresholdVARResult
            The threshold, each period's regime, and each regime's coefficients and covariance.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> fit = ew.ThresholdVAR(changes, threshold_variable="dollar_index").fit()
        >>> round(fit.threshold, 2), fit.regimes.value_counts().to_dict()
        (-0.9, {1: 235, 0: 99})

        References
        ----------
        Hansen, B. E. (2000). Sample splitting and threshold estimation. Econometrica 68, 575-603.
        """
        cov_type = options.choice("cov_type", cov_type, get_args(CovType))
        estimator, flags = with_outliers_settled(self._estimator)
        split, thresholds = estimator.split, estimator.thresholds()
        dynamics = None if thresholds is None else ThresholdDynamics.at(estimator, thresholds)
        if not (dynamics and surely_full_rank(dynamics.factors)):
            Estimates.of(estimator.linear)  # names any series that is collinear in the whole sample
        if thresholds is None or not dynamics:
            raise _refusal(estimator, thresholds)
        regimes = np.searchsorted(thresholds, split.values)
        flags += constant_warnings(constant_variables(split.design, regimes))
        flags += narrowed_search(estimator) + _peg_in_the_search(estimator)
        flags += _warnings(estimator, _counts(estimator, regimes))
        flags += instability_warnings(dynamics.system, split.names(estimator.regimes))
        return ThresholdVARResult._of(dynamics, flags, cov_type)


def _counts(estimator: Estimator, regimes: np.ndarray) -> np.ndarray:
    return np.bincount(regimes[estimator.kept], minlength=estimator.regimes)


def _refusal(estimator: Estimator, thresholds: np.ndarray | None) -> DataError:
    """Where the search found nothing, an even split shows what stood in its way."""
    split, shares = estimator.split, np.arange(1, estimator.regimes) / estimator.regimes
    tried = np.quantile(split.values, shares, method="lower") if thresholds is None else thresholds
    regimes, cuts = np.searchsorted(tried, split.values), listing(map(split.text, tried))
    counts, nothing = _counts(estimator, regimes), f"No threshold on {split.description}"
    if counts.min() >= estimator.needed and (cause := _cause(estimator, regimes)):
        lead = f"{nothing} can be estimated. At {cuts}, for one: " * (thresholds is None)
        return DataError(lead + cause)
    if thresholds is not None:
        problem = f"A threshold of {cuts} leaves regimes of {listing(counts)} rows"
    elif (ties := np.sum(split.values == tried[0])) > len(split.values) / 2:
        return DataError(
            f"{nothing} can be estimated, since it is {split.text(tried[0])} in {ties} of the "
            f"{len(split.values)} rows."
            + remedy(
                "Fit the periods in which it moves, or split on another variable.",
                *WHERE_IT_MOVES.steps,
                "change {threshold_variable}",
            )
        )
    else:
        problem = f"{nothing} can be estimated"
    least = estimator.least_in_search if estimator.given is None else estimator.needed
    return DataError(
        f"{problem}. Each regime needs at least {least} of the {estimator.rows} rows, with no "
        "series constant or collinear in it."
        + remedy(
            "Use another threshold, fewer lags or regimes, or covariance='common'.",
            "move {threshold}",
            "lower {lags}",
            "set {covariance:common}",
        )
    )


def _cause(estimator: Estimator, regimes: np.ndarray) -> str:
    """The series that is constant or collinear in a regime, if there is one."""
    design = estimator.split.design
    if constant := constant_variables(design, regimes):
        return (
            constant[0].words
            + ", so that regime cannot be estimated."
            + remedy(
                "Fit the periods in which it moves, or use another threshold.",
                *WHERE_IT_MOVES.steps,
                "move {threshold}",
            )
        )
    columns, names = design.columns(design.sample.values), design.regressor_names + design.names
    for regime in np.unique(regimes):
        rows = columns[(regimes == regime) & estimator.kept]
        phrase = estimator.split.names(estimator.regimes)[regime].phrase
        where = Message(f"In regime {regime}: ", f"In {phrase}: ")
        for name, term in zip(design.term_names, rows.T, strict=False):
            if name != "const" and not np.ptp(term) and (design.has_constant or not term.any()):
                return (
                    where + f"{name!r} never varies, and every regime has its own "
                    "coefficient on it."
                    + remedy("Leave it out of exog, or use another threshold.", "move {threshold}")
                )
        try:
            triangular_factor(rows[:, : len(rows)], names[: len(rows)])
        except DataError as error:
            return where + message_of(error)
    return ""


def _peg_in_the_search(estimator: Estimator) -> tuple[str, ...]:
    """The search passes over thresholds that leave a series constant in a regime."""
    design, values = estimator.split.design, estimator.split.values
    least = estimator.least_in_search
    if estimator.given is not None or (np.diff(design.outcomes, axis=0) == 0).sum() < least // 4:
        return ()
    for edge in np.sort(values)[[least - 1, -least - 1]]:
        for constant in constant_variables(design, (values > edge).astype(int)):
            side = "above" if constant.regime else "at or below"
            message = (
                f"{constant.name!r} is constant when {estimator.split.description} is {side} "
                f"{estimator.split.text(edge)}, as under a peg. No regime can lie within those "
                "periods, so the threshold may be misplaced."
            ) + WHERE_IT_MOVES
            return (warn(message, WeakIdentificationWarning),)
    return ()


def _warnings(estimator: Estimator, counts: np.ndarray) -> tuple[str, ...]:
    split, flags = estimator.split, list[str]()
    if split.on_the_shock:
        flags.append(
            NO_DELAY + f" the regime depends on {split.description}, and so on the shock "
            "itself. Regimes will differ even if the economy is linear, and only "
            + Message("linearity_test()", "the linearity test")
            + " allows for that."
            + remedy("Prefer delay=1.", "set {delay:1}")
        )
    if estimator.given is None and counts.min() <= estimator.least_in_search:
        flags.append(
            "The best threshold is at the edge of those tried, so it may only mark where the "
            "search was stopped."
            + remedy(
                "Look at the profile, and try another trim.",
                "look at {view:profile}",
                "change {trim}",
            )
        )
    regressors = len(split.design.regressor_names)
    flags += [
        split.names(len(counts))[regime].subject(regime)
        + f" has only {count} observations for {regressors} coefficients an "
        "equation. Its estimates are fragile"
        + Message(": use fewer lags or a larger trim.", ".", ("lower {lags}", "move {threshold}"))
        for regime, count in enumerate(counts)
        if count < 2 * regressors
    ]
    return tuple(warn(flag, WeakIdentificationWarning) for flag in flags)
