"""Dummies that mark several periods. Each regime needs some of them to estimate its coefficient."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.errors import WeakIdentificationWarning, warn

from .estimation import Estimator

_SHORT = 0.1  # of the sample, for all such dummies together: more is too much to leave out
_RULED_OUT = 0.25  # of the thresholds that the trim allows


def with_outliers_settled(estimator: Estimator) -> tuple[Estimator, tuple[str, ...]]:
    """A short dummy that some regime lacks becomes one for each of its periods, with a warning.

    Otherwise the search could only pick a threshold that cuts the dummy's periods in two.
    """
    marks = sorted(_dummies(estimator).items(), key=lambda item: item[1].sum())
    totals = np.cumsum([marked.sum() for _, marked in marks])
    short = dict(marks[: np.count_nonzero(totals <= _SHORT * estimator.rows)])
    if not short or (thresholds := _by_period(estimator, short).thresholds()) is None:
        return estimator, ()
    regimes = np.searchsorted(thresholds, estimator.split.values)
    if all(len(set(regimes[x])) == estimator.regimes for x in short.values()):
        return estimator, ()
    noun = estimator.linear.calendar.noun
    flags = tuple(
        warn(
            f"{name!r} marks {counted(int(x.sum()), noun)}, too few to have a coefficient in every "
            f"regime. Each of those {noun}s gets its own dummy, which takes it out of the "
            "estimates and the search."
        )
        for name, x in short.items()
    )
    return _by_period(estimator, short), flags


def narrowed_search(estimator: Estimator) -> tuple[str, ...]:
    """Warn of a long dummy that lies on one side of many thresholds, and so rules them out."""
    if estimator.given is not None:
        return ()
    values, least, flags = estimator.split.values, estimator.least_in_search, []
    tried = np.sort(values[estimator.kept])[least - 1 : -least]
    for name, marked in _dummies(estimator).items():
        sides = values[marked], values[~marked & estimator.kept]
        low, high = max(x.min() for x in sides), min(x.max() for x in sides)
        share = np.mean((tried < low) | (tried >= high))
        if share > _RULED_OUT and marked.sum() > _SHORT * estimator.rows:
            message = (
                f"{name!r} must vary within every regime, which rules out {share:.0%} of the "
                "thresholds. The best may be among them: compare a fit without that dummy."
            )
            flags.append(warn(message, WeakIdentificationWarning))
    return tuple(flags)


def _dummies(estimator: Estimator) -> dict[str, np.ndarray]:
    """For each term that is zero in some fitted periods, the fitted periods in which it is not."""
    design = estimator.split.design
    marks = (design.terms[design.lags :] != 0).T & estimator.kept
    return {
        name: marked
        for name, marked in zip(design.term_names, marks, strict=True)
        if 0 < marked.sum() < estimator.rows
    }


def _by_period(estimator: Estimator, names: Collection[str]) -> Estimator:
    linear, marks = estimator.linear, _dummies(estimator)
    rows = linear.lags + np.flatnonzero(np.any([marks[name] for name in names], axis=0))
    others = [k for k, name in enumerate(linear.term_names) if name not in names]
    linear = replace(
        linear,
        terms=np.hstack([linear.terms[:, others], np.arange(len(linear.terms))[:, None] == rows]),
        term_names=(
            *(linear.term_names[k] for k in others),
            *(f"outlier {linear.sample.calendar.label(row)}" for row in rows.tolist()),
        ),
    )
    ordinary, kept = linear.without_events()
    split = replace(estimator.split, design=ordinary)
    return replace(estimator, split=split, kept=kept, linear=linear)
