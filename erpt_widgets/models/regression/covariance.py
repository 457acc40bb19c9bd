"""Which standard errors a single equation gets, and the lags of Newey and West's."""

from collections.abc import Sequence
from typing import Literal, get_args

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.hac import HACRule, checked_hac_lags, chosen_bandwidth, lags_of
from erpt_widgets.inference.least_squares import LeastSquares

CovType = Literal["ewc", "hac"]
HacLags = float | HACRule | None


def checked_covariance(cov_type: CovType | None, hac_lags: HacLags) -> tuple[bool, HacLags]:
    """Whether Newey-West errors are asked for, by name or by giving their lags, and those lags."""
    if cov_type is not None:
        options.choice("cov_type", cov_type, get_args(CovType))
    if hac_lags is None:
        return cov_type == "hac", None
    if cov_type == "ewc":
        raise OptionError("hac_lags needs cov_type='hac', and cov_type is 'ewc'.")
    return True, checked_hac_lags(hac_lags)


def chosen_hac_lags(
    hac_lags: HacLags, default: int, fit: LeastSquares, names: Sequence[str]
) -> float:
    """The lags for one regression.

    Andrews' rule ignores the instruments named 'const', and those past the last of `names`: the
    score of a dummy for one period is only rounding error. It takes the others about their means,
    so that their origins do not matter. R's rule, 'andrews_unscaled', does not.
    """
    if hac_lags is None:
        return default
    if not isinstance(hac_lags, str):
        return hac_lags
    z = fit.instruments
    if hac_lags == "andrews":
        # A constant marks the rows of its state, and states share no rows.
        constants = z[:, [k for k, name in enumerate(names) if name == "const"]]
        z = z - constants @ (constants.T @ z / constants.sum(axis=0)[:, None])
    return lags_of(chosen_bandwidth(hac_lags, z * fit.resid[:, None], tuple(names)))
