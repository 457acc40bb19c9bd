"""Whether intervention worked, in words: for a governor, and then for the annex."""

from collections.abc import Iterator

import numpy as np

from erpt_widgets.charts.summary import counted, number
from erpt_widgets.inference.intervals import band_name
from erpt_widgets.study.headline.splits import SIZE

from .episodes import FEWEST_EPISODES, EventStudy
from .finding import Finding
from .operation import FIML, OperationEffect

_SIMILAR = "similar spells without intervention"
_ANSWERS = {
    "yes": "The evidence is that intervention moved the currency as intended",
    "mixed": "The evidence on whether intervention moved the currency as intended is mixed",
    "opposite": "The currency kept moving against the bank despite intervention",
    "first": "The currency moved as intended when the bank stepped in, though that is not proof",
    "no evidence": "There is no evidence that intervention moved the currency",
    "no later": "There is no evidence of a continuing effect on the currency",
    "cannot tell": "These data cannot tell whether intervention moved the currency",
}


def answer(events: EventStudy, operation: OperationEffect) -> str:
    """The finding on the rate's level, from both methods, without its full stop."""
    later, now = events.findings[1].verdict, operation.finding.verdict
    if {later, now} == {"yes", "opposite"}:
        return _ANSWERS["mixed"]
    for verdict in "yes", "opposite":
        if verdict in (later, now):
            return _ANSWERS[verdict]
    first = events.findings[0]
    if first.pvalue <= SIZE and first.estimate > 0:
        return _ANSWERS["first"]
    if later == "no evidence" != now:  # the event study is blind to an effect that comes at once
        return _ANSWERS["no later"]
    return _ANSWERS[later if later == now else "cannot tell"]


def reading(events: EventStudy, operation: OperationEffect, period: str) -> str:
    """Three sentences at most, each with one figure at most."""
    first, later, calm = events.findings
    effect, start = operation.finding, answer(events, operation)
    if np.isnan(later.estimate) and effect.verdict == "cannot tell":
        same = later.reason == effect.reason
        rest = (
            " They say nothing of volatility either."
            if same
            else f" The immediate effect is not known either, as {effect.reason}."
        )
        return f"{start}, as {later.reason}.{rest}"
    moved, at_once = _later(later, period), _at_once(effect, operation, period)
    lead, rest = f"{start}: {moved}", at_once
    if effect.verdict in ("yes", "opposite") and later.verdict != "yes":
        lead, rest = f"{start}: {at_once}", moved
    elif start == _ANSWERS["first"]:
        lead = (
            f"The currency moved as intended when the bank stepped in, by {_size(first.estimate)} "
            f"on average within the {period.split()[-1]}, though that is not proof of an effect"
        )
        rest = _later(later, period, again=True)
    sentences = [lead, rest[0].upper() + rest[1:]]
    if not np.isnan(calm.estimate):
        sentences.append(_calm(calm))
    return ". ".join(sentences) + "."


def findings(
    events: EventStudy, operation: OperationEffect, period: str, level: float
) -> Iterator[str]:
    first, later, calm = events.findings
    window, effect = counted(events.window, period), operation.finding
    if np.isnan(later.estimate):
        yield f"There is no event study, as {later.reason}."
    else:
        yield (
            f"The event study has {counted(len(events.episodes), 'episode')}. In an episode's "
            f"first {period} the currency moved on average by {_banded(first, level)}, where "
            "positive is the way the bank intended. That is no estimate of an effect, as "
            f"{first.reason}."
        )
        yield (
            f"Over the next {window} it moved by {_banded(later, level)} beyond what followed "
            f"similar {period}s without intervention. Against them, its volatility changed by "
            f"{_banded(calm, level, '.0f')}."
        )
    if np.isnan(effect.lower):
        yield f"The effect within the {period} is not known, as {effect.reason}."
        return
    size = _banded(effect, level)
    doubt = f" The effect stays unknown, as {effect.reason}." * bool(effect.reason)
    if np.isnan(effect.estimate):
        size = f"anything from {effect.lower:z.2f}% to {effect.upper:z.2f}% ({band_name(level)})"
    yield (
        f"In the simultaneous model, a typical {operation.side[:-1]} of foreign currency moves the "
        f"currency the intended way by {size} within the {period}.{doubt}"
    )


def notes(
    events: EventStudy, operation: OperationEffect, period: str, level: float
) -> Iterator[str]:
    yield (
        f"In brackets: the {band_name(level)}. Tests are at 5%. A positive move is a depreciation "
        "after purchases of foreign currency, and an appreciation after sales."
    )
    yield (
        f"An episode starts with the first operation after {counted(events.window, period)} with "
        f"none, and at least {FEWEST_EPISODES} are needed. What follows is set against a "
        f"regression on that {period}'s move and on earlier trends and volatility, fitted to the "
        f"{period}s when the bank stayed out. So the event study misses whatever happens "
        f"within the first {period}, and takes news that only the bank foresaw for an effect."
    )
    if operation.failure:
        yield f"The simultaneous model was not fitted. {operation.failure}"
    if not operation.periods:
        return
    other = (
        f"Operations on the other side, in {counted(operation.ignored, period)}, count as none. "
    )
    other *= bool(operation.ignored)
    how = (
        "Maximum likelihood is quoted, since its checks pass."
        if operation.finding.method == FIML
        else "Maximum likelihood fails its checks, and then finds effects that are not there, so "
        "its coefficients are not to be trusted. Only instrumental variables are, and if the "
        "instrument is weak, only their band."
    )
    yield (
        f"The simultaneous Tobit of Akashi, Shimizu and Murakoshi (2015) is fitted to the bank's "
        f"{operation.side} of foreign currency, {operation.span}. A typical operation is the "
        f"median of the {period}s with one: {amount(operation.typical)} in the file's units. "
        f"{other}{how}"
    )


def amount(value: float) -> str:
    return number(value, ",.0f" if 100 <= value < 1e9 else ".3g")


def _later(found: Finding, period: str, *, again: bool = False) -> str:
    if np.isnan(found.estimate):
        return f"what happened later is not known, as {found.reason}"
    when = (
        f"in the {period.split()[-1]}s {'that followed' if again else 'after the bank stepped in'}"
    )
    if found.verdict == "cannot tell" and found.pvalue <= SIZE:
        return f"the currency seemed to keep moving the wrong way, but {found.reason}"
    if found.verdict == "cannot tell":
        return f"the episodes are too few or too varied to show what happened {when}"
    if found.verdict == "no evidence":
        return f"{when}, the currency did about as it does in {_SIMILAR}"
    way = "the intended way" if found.verdict == "yes" else "the wrong way"
    return f"{when}, the currency moved {_size(found.estimate)} further {way} than in {_SIMILAR}"


def _at_once(found: Finding, operation: OperationEffect, period: str) -> str:
    subject = f"a typical {operation.side[:-1]} of foreign currency"
    when = f"within the {period.split()[-1]}"
    if found.verdict == "cannot tell":
        return f"the effect {when} itself is not known, as {found.reason}"
    if found.verdict == "no evidence":
        return f"{subject} had no clear effect {when}"
    weaker = (found.verdict == "yes") == (operation.side == "purchases")
    size = _size(found.estimate)
    if np.isnan(found.estimate):
        size = f"at least {_size(min(found.lower, found.upper, key=abs))}"
    if found.verdict == "opposite":
        return f"{subject} went with a currency {size} {'weaker' if weaker else 'stronger'} {when}"
    return f"{subject} {'weakened' if weaker else 'strengthened'} the currency by {size} {when}"


def _calm(found: Finding) -> str:
    if found.verdict == "cannot tell":
        return "Whether intervention calmed the market is an open question"
    if found.verdict == "no evidence":
        return "There is no evidence that intervention made the market calmer or more volatile"
    state, way = ("calmer", "lower") if found.verdict == "yes" else ("no calmer", "higher")
    return (
        f"The market was {state} afterwards: volatility was {abs(found.estimate):.0f}% {way} than "
        f"in {_SIMILAR}"
    )


def _size(value: float) -> str:
    return f"{abs(value):.{1 if abs(value) >= 0.995 else 2}f}%"


def _banded(found: Finding, level: float, spec: str = ".2f") -> str:
    estimate, lower, upper = (number(x, spec) for x in (found.estimate, found.lower, found.upper))
    return f"{estimate}% ({band_name(level)} {lower} to {upper})"
