"""The `hac_lags` of a single equation: a number, or the rule that chooses one."""

from collections.abc import Sequence

from erpt_widgets.inference.hac import HACRule, chosen_bandwidth, lags_of
from erpt_widgets.inference.least_squares import LeastSquares

HacLags = float | HACRule | None


def chosen_hac_lags(
    hac_lags: HacLags, default: int, fit: LeastSquares, names: Sequence[str]
) -> float:
    """The lags for one regression.

    Andrews' rule ignores the instruments named 'const', and those past the last of `names`: the
    score of a dummy for one period is only rounding error.
    """
    if hac_lags is None:
        return default
    if not isinstance(hac_lags, str):
        return hac_lags
    scores = fit.instruments * fit.resid[:, None]
    return lags_of(chosen_bandwidth(hac_lags, scores, tuple(names)))
