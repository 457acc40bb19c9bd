"""Long-run variances with the Bartlett kernel."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, get_args

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.core.spellings import older_spelling
from erpt_widgets.errors import OptionError

HACRule = Literal["andrews", "andrews_unscaled"]


@dataclass(frozen=True)
class _Bandwidth:
    """A value given as `bandwidth`. One below 1 is allowed, and is no number of lags."""

    value: Any


accepts_bandwidth = older_spelling("bandwidth", "hac_lags", _Bandwidth)
"""Decorates a function whose `hac_lags` goes to `bandwidth_for`."""


def checked_hac_lags(value: Any) -> float | HACRule:
    """A fraction is allowed, so that what Andrews' rule chose can be given again."""
    if isinstance(value, str):
        return options.choice("hac_lags", value, get_args(HACRule))
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < 1e300:
        raise OptionError(
            f"hac_lags must be a number of at least 0, 'andrews' or 'andrews_unscaled', not "
            f"{value!r}."
        )
    return int(float(value)) if float(value).is_integer() else float(value)


def bandwidth_for(hac_lags: Any, cov_type: str) -> float | HACRule:
    """The bandwidth that the option `hac_lags` asks for, or the rule that is to choose it."""
    bandwidth: float | HACRule
    if isinstance(hac_lags, _Bandwidth) and not isinstance(hac_lags.value, str):
        bandwidth = options.between("bandwidth, which is hac_lags + 1,", hac_lags.value, 0)
    else:
        given = hac_lags.value if isinstance(hac_lags, _Bandwidth) else hac_lags
        lags = checked_hac_lags("andrews" if given is None else given)
        bandwidth = lags if isinstance(lags, str) else lags + 1.0
    if bandwidth != "andrews" and cov_type != "hac":
        raise OptionError("hac_lags needs cov_type='hac'.")
    return bandwidth


def lags_of(bandwidth: float) -> float:
    """Any bandwidth up to 1 gives White's errors, which have no lags."""
    return max(bandwidth - 1, 0.0)


def hac_text(hac_lags: float) -> str:
    return f"HAC, with {hac_lags:.3g} lag{'s' * (hac_lags != 1)}"


def andrews_bandwidth(scores: np.ndarray, *, scaled: bool = True) -> float:
    """Andrews' (1991) AR(1) plug-in bandwidth for scores[row, column].

    His weights make it depend on the regressors' units. `scaled` gives each column unit variance
    first, so that it does not.
    """
    past, present = scores[:-1] - scores[:-1].mean(axis=0), scores[1:] - scores[1:].mean(axis=0)
    varying = (spread := (past**2).sum(axis=0)) > 0
    if not varying.any():
        return 1.0
    past, present, spread = past[:, varying], present[:, varying], spread[varying]
    rho = ((past * present).sum(axis=0) / spread).clip(-0.99, 0.99)
    noise = ((present - rho * past) ** 2).sum(axis=0) / (spread if scaled else spread.max())
    weights = noise**2 / (1 - rho) ** 4
    alpha = np.average(4 * rho**2 / (1 - rho**2) ** 2, weights=weights)
    return float(min(1.1447 * (alpha * len(scores)) ** (1 / 3), len(scores)))


def chosen_bandwidth(
    bandwidth: float | HACRule, scores: np.ndarray, names: tuple[str, ...]
) -> float:
    """A number as given, or Andrews' choice from the scores of all but the constant."""
    if not isinstance(bandwidth, str):
        return bandwidth
    slopes = [k for k, name in enumerate(names) if name != "const"] or [0]
    return andrews_bandwidth(scores[:, slopes], scaled=bandwidth == "andrews")


def regression_bandwidth(
    bandwidth: float | HACRule, x: np.ndarray, residuals: np.ndarray, names: tuple[str, ...]
) -> float:
    """`chosen_bandwidth` for scores that are x[row, regressor] times `residuals`.

    If the regressors hold a constant, or add up to one, their origins do not affect the fit. So
    'andrews' centres them, and then the bandwidth is not affected either.
    """
    if bandwidth == "andrews" and x.shape[1] > 1 and ("const" in names or _spans_constant(x)):
        x = x - x.mean(axis=0)
    return chosen_bandwidth(bandwidth, x * residuals[:, None], names)


def _spans_constant(x: np.ndarray) -> bool:
    basis = np.linalg.qr(x)[0]
    return bool(np.abs(basis @ basis.sum(axis=0) - 1).max() < 1e-7)


def long_run(scores: np.ndarray, bandwidth: float) -> np.ndarray:
    """Σⱼ (1 − |j| / bandwidth) Σₜ s[t] s[t − j]′. A bandwidth of 1 gives the outer product."""
    total = scores.T @ scores
    for lag in range(1, min(int(np.ceil(bandwidth)), len(scores))):
        cross = scores[lag:].T @ scores[:-lag]
        total += (1 - lag / bandwidth) * (cross + cross.T)
    return total


def newey_west_lags(rows: int) -> int:
    """The bandwidth of a long-run variance, by the rule of Newey and West (1994)."""
    return int(4 * (rows / 100) ** (2 / 9))
