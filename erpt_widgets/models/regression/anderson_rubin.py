"""Intervals for a ratio of two estimates that hold however uncertain the denominator is."""

import numpy as np

from erpt_widgets.inference.intervals import Interval


def ratio_interval(
    ratio: float, denominator: float, scores: np.ndarray, critical: float
) -> Interval:
    """The values that Anderson and Rubin's (1949) test accepts, which is Fieller's interval.

    scores[any, 2] are those of numerator − ratio × denominator, and of the denominator. If the
    denominator may be zero the values are unbounded, and the whole line is given.
    """
    (own, cross), (_, lower) = critical**2 * scores.T @ scores
    # A value ratio + d is accepted if (d × denominator)² ≤ own − 2 d cross + d² lower.
    if (curvature := denominator**2 - lower) <= 0:
        return Interval(*np.array([ratio, -np.inf, np.inf]))
    half = np.sqrt(cross**2 + curvature * own)
    return Interval(*(ratio + np.array([0, -cross - half, -cross + half]) / curvature))


def difference(first: Interval, second: Interval) -> Interval:
    """Of two independent estimates whose intervals may be lopsided (Zou and Donner, 2008)."""
    gap = first.estimate - second.estimate
    below = np.hypot(first.estimate - first.lower, second.upper - second.estimate)
    above = np.hypot(first.upper - first.estimate, second.estimate - second.lower)
    return Interval(gap, gap - below, gap + above)
