"""The `hac_lags` of a single equation: a number, or the rule that chooses one."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, Literal, get_args

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.hac import chosen_bandwidth
from erpt_widgets.inference.least_squares import LeastSquares

LagRule = Literal["andrews"]
HacLags = float | LagRule | None


def checked_hac_lags(value: Any) -> HacLags:
    """A fraction is allowed, so that what Andrews' rule chose can be given again."""
    if value is None:
        return None
    if isinstance(value, str):
        return options.choice("hac_lags", value, get_args(LagRule))
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < 1e300:
        raise OptionError(f"hac_lags must be a number of at least 0, or 'andrews', not {value!r}.")
    return int(float(value)) if float(value).is_integer() else float(value)


def chosen_hac_lags(
    hac_lags: HacLags, default: int, fit: LeastSquares, names: Sequence[str]
) -> float:
    """The lags for one regression. Andrews' rule ignores the instruments named 'const'."""
    if hac_lags is None:
        return default
    if not isinstance(hac_lags, str):
        return hac_lags
    scores = fit.instruments * fit.resid[:, None]
    # Any bandwidth up to 1 gives White's errors.
    return max(chosen_bandwidth(hac_lags, scores, tuple(names)) - 1, 0.0)
