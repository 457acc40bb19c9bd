"""The effect of a typical operation within its period, from the simultaneous Tobit."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core.options import UpIs
from erpt_widgets.data.trading_days import LONGEST_HOLIDAY
from erpt_widgets.errors import ErptError, collect_warnings
from erpt_widgets.inference.coefficients import critical_value, estimates_frame
from erpt_widgets.inference.hypothesis_tests import chi2_pvalue
from erpt_widgets.models.censored.simultaneous.daily import REGRESSORS
from erpt_widgets.models.censored.simultaneous.instrument import STRONG, Instrumented
from erpt_widgets.models.censored.simultaneous.model import SimultaneousTobit
from erpt_widgets.models.censored.simultaneous.result import SimultaneousTobitResult
from erpt_widgets.study.headline.splits import SIZE
from erpt_widgets.study.settings import Operations

from .finding import Finding, judged
from .record import Record

FIML, IV = "Simultaneous Tobit, maximum likelihood", "Simultaneous Tobit, instrumental variables"
_UNIT = "percent for a typical operation"
_FEWEST = 15  # periods with an operation
# With a weak instrument the likelihood rests on its assumptions alone. A reaction slightly unlike
# the model's then makes a test at 5% reject two or three times too often.
_STRICT_SIZE = 0.005
_SHORT_LAGS: dict[str, Any] = {"lags": 1, "trends": ((2, 4),), "long_lags": (2,)}
_CHANCE = "it cannot be told apart from the market moves that prompt the bank"
_NARROW = (
    "The effect of a typical operation rests on the model's assumptions alone, since nothing in "
    "the data moves the bank strongly and leaves the market alone. Its band is probably too "
    "narrow, and its verdict is held to a stricter test."
)
_SIGNS = "the data suggest one but settle neither its size nor its direction"


@dataclass(frozen=True, eq=False)
class OperationEffect:
    """`typical` is the median amount in the periods with an operation on this `side`.

    If there is no fit, the tables are empty. `failure` then has any error's own message.
    """

    finding: Finding
    side: Operations = "purchases"
    typical: float = np.nan
    span: str = ""
    periods: int = 0
    operations: int = 0
    ignored: int = 0  # periods with an operation on the other side
    estimators: pd.DataFrame = field(default_factory=pd.DataFrame)
    coefficients: pd.DataFrame = field(default_factory=pd.DataFrame)
    checks: pd.DataFrame = field(default_factory=pd.DataFrame)
    doubts: tuple[str, ...] = ()
    failure: str = ""

    @classmethod
    def of(cls, record: Record, up_is: UpIs, level: float) -> "OperationEffect":
        """On the unbroken stretch of a floating rate that has the most operations."""
        if record.obstacle:
            return cls(_unknown(record.obstacle))
        stretches = np.where(record.floating, (~record.floating).cumsum(), -1)
        rows = np.flatnonzero(
            stretches == np.bincount(stretches[record.operations & record.floating]).argmax()
        )
        net = record.purchases[rows[rows >= record.first]]
        side = record.side or ("sales" if (net < 0).sum() > (net > 0).sum() else "purchases")
        if (count := int((net > 0 if side == "purchases" else net < 0).sum())) < _FEWEST:
            few = f"only {counted(count, record.period)} with {side}"
            return cls(
                _unknown(f"there {'is' if count == 1 else 'are'} {few}"), side, operations=count
            )
        try:
            with collect_warnings():  # its warnings speak of Python, and the checks say the same
                fit = _fitted(record, rows, side, up_is)
        except ErptError as error:
            reason = "the model of the bank and the market does not fit these data"
            return cls(_unknown(reason), side, failure=str(error))
        data = fit._fit.data
        amounts, moves = data.y
        typical = float(np.median(amounts[amounts > 0]))
        # The model's outcome is an appreciation, which purchases of foreign currency resist.
        scale = -typical if side == "purchases" else typical
        usual = float(np.median(np.abs(moves[moves != 0])))
        found = {FIML: _by_likelihood(fit, scale, level, usual)}
        if iv := fit._evidence.instrumented:
            found[IV] = _by_instrument(iv, scale, level, usual)
        trusted = found[FIML] if _likelihood_holds(fit) else found.get(IV, _unknown(_CHANCE))
        estimators = pd.DataFrame(map(vars, found.values()))
        estimators["trusted"] = [x is trusted for x in found.values()]
        return cls(
            trusted,
            side,
            typical,
            data.description,
            fit.nobs,
            int((amounts > 0).sum()),
            int((net != 0).sum()) - count,
            estimators[["method", "estimate", "lower", "upper", "pvalue", "trusted"]],
            _coefficients(fit, level),
            _checks(fit),
            (_NARROW,) * (trusted.method == FIML and not fit._evidence.strong),
        )


def _unknown(reason: str) -> Finding:
    return Finding("effect", "Simultaneous Tobit", _UNIT, reason=reason)


def _fitted(
    record: Record, rows: np.ndarray, side: Operations, up_is: UpIs
) -> SimultaneousTobitResult:
    """Lags come from before the sample, where `rows` reach back that far."""
    calendar, first = record.calendar, max(int(rows[0]), record.first)
    earliest = max(rows[0] - 1, first - record.pace.memory)
    levels = record.levels.loc[calendar.index[earliest] : calendar.index[rows[-1]]]
    amounts, rate, *policy = levels.columns
    levels = levels.assign(**{name: levels[name].ffill(limit=LONGEST_HOLIDAY) for name in policy})
    # An interest rate is only a control, and must not cost the fit any periods.
    whole = [x for x in policy if levels[x].notna().all() and levels[x].nunique() > 2]
    model = SimultaneousTobit.from_daily(
        levels,
        intervention=amounts,
        exchange_rate=rate,
        up_is=up_is,
        side="sell" if side == "purchases" else "buy",
        home_rate=next(iter(whole), None),
        sample=(calendar.label(first), calendar.label(rows[-1])),
        **({} if calendar.is_daily else _SHORT_LAGS),
    )
    return model.fit()


def _likelihood_holds(fit: SimultaneousTobitResult) -> bool:
    return fit._evidence.normal and _has_clear_peak(fit)


def _is_weak(fit: SimultaneousTobitResult, slope: str) -> bool:
    """Going by the fit's warnings, since a profile likelihood is slow to repeat."""
    return any(text.startswith(f"The {slope},") for text in fit.warnings)


def _has_clear_peak(fit: SimultaneousTobitResult) -> bool:
    flat = _is_weak(fit, "effect")
    return bool(fit._fit.peak.converged and not flat and fit._evidence.market("fiml").error > 0)


def _by_likelihood(
    fit: SimultaneousTobitResult, scale: float, level: float, usual: float
) -> Finding:
    market = fit._evidence.market("fiml")
    estimate, error = scale * market.effect, abs(scale) * market.error
    margin, pvalue = critical_value(level, None) * error, chi2_pvalue((estimate / error) ** 2, 1)
    verdict = judged(estimate, pvalue, critical_value(1 - SIZE, None) * error, usual)
    if not fit._evidence.strong and _STRICT_SIZE < pvalue <= SIZE:
        verdict = "cannot tell", "the signs of one rest too much on the model's assumptions"
    band = float(estimate - margin), float(estimate + margin)
    return Finding("effect", FIML, _UNIT, estimate, *band, pvalue, *verdict)


def _by_instrument(iv: Instrumented, scale: float, level: float, usual: float) -> Finding:
    """A weak instrument's estimate can be any size, so only its band and its test are kept."""
    (lower, upper), (least, most) = (
        sorted(scale * end for end in iv.interval(x)) for x in (level, 1 - SIZE)
    )
    estimate = np.nan if iv.weakness else scale * iv.effect
    if np.isinf(upper):
        lower = upper = np.nan
    if np.isinf(most):  # even a rejection then leaves the direction open
        reason = _SIGNS if iv.pvalue <= SIZE else _CHANCE
        return Finding("effect", IV, _UNIT, estimate, lower, upper, iv.pvalue, reason=reason)
    verdict = judged((least + most) / 2, iv.pvalue, (most - least) / 2, usual)
    if iv.weakness and iv.pvalue > SIZE:  # the test then has next to no power
        verdict = "cannot tell", _CHANCE
    return Finding("effect", IV, _UNIT, estimate, lower, upper, iv.pvalue, *verdict)


def _coefficients(fit: SimultaneousTobitResult, level: float) -> pd.DataFrame:
    """By maximum likelihood, and in the file's own units."""
    frame = estimates_frame(fit.params.to_numpy(), fit.bse.to_numpy(), fit.params.index, level)
    frame = frame.drop(columns="z").reset_index()
    frame["equation"] = frame["equation"].replace({"I": "bank", "dp": "market"})
    frame["regressor"] = frame["regressor"].map(_in_words)
    return frame


def _in_words(regressor: str) -> str:
    lag, _, name = regressor.rpartition(".")
    if ":" in name:
        return "appreciation from lag {1} to lag {0}".format(*name[2:].split(":"))
    words = {"const": "constant", "dr": "fall in the interest rate"}
    return words.get(name, REGRESSORS.phrase(name)) + f", lag {lag[1:]}" * bool(lag)


def _checks(fit: SimultaneousTobitResult) -> pd.DataFrame:
    evidence, owners = fit._evidence, {"I": "bank", "dp": "market"}
    rows = [
        (f"The {owners[name]}'s errors are normal", x.statistic, x.pvalue, x.pvalue >= SIZE / 2)
        for name, x in evidence.normality.items()
    ]
    rows.append(
        ("The likelihood has a clear peak in the effect", np.nan, np.nan, _has_clear_peak(fit))
    )
    check = "The bank's reaction is well identified"
    rows.append((check, np.nan, np.nan, not _is_weak(fit, "reaction")))
    if iv := evidence.instrumented:
        check = f"The instrument is strong: F of {STRONG} or more, not from a few periods"
        rows.append((check, iv.first_stage_f, np.nan, evidence.strong))
    test = fit.exclusion_test()
    check = "Exclusion: what the bank's equation omits moves the market"
    rows.append((check, test.statistic, test.pvalue, test.pvalue <= SIZE))
    return pd.DataFrame(rows, columns=["check", "statistic", "pvalue", "passed"])
