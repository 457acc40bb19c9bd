"""What in a VAR's residuals makes its usual bands and tests wrong: outliers, and volatility."""

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.errors import Message, listing, remedy, warn
from erpt_widgets.inference.least_squares import room_left

from .estimates import Estimates

_FAR = 5  # standard deviations
_DOMINANT = 0.25  # of the variance of an equation's residuals
OUTLIERS = "Outliers in"


def outlier_warnings(estimates: Estimates) -> tuple[str, ...]:
    """Name the few periods that dominate an equation, and return the warning for a result to keep.

    The standard deviation is judged from the 80th percentile, which they cannot move.
    """
    design, sizes = estimates.design, np.abs(estimates.residuals)
    ranked, most = np.sort(sizes, axis=0), min(max(3, design.nobs // 40), 6)
    if design.nobs < 10 * most or estimates.df_resid < 20:
        return ()
    spread = ranked[int(0.8 * design.nobs)] / 1.2816
    far = (sizes > _FAR * spread) & (sizes >= ranked[-most])
    shares = (sizes**2 * far).sum(axis=0) / (sizes**2).sum(axis=0)
    if not (hit := shares > _DOMINANT).any():
        return ()
    periods, worst = design.calendar.labels(far[:, hit].any(axis=1)), int(shares.argmax())
    others = [repr(name) for k, name in enumerate(design.names) if hit[k] and k != worst]
    dates, noun = listing(periods, most=12), design.calendar.noun
    few = counted(len(periods), f"outlying {noun}")
    opening = Message("", f"Estimates lean on {few}, and bands may miss. ")
    finding = (
        f"{OUTLIERS} {dates} make {shares[worst]:.0%} of the variance of the residuals of "
        f"{design.names[worst]!r}"
        + f", and over a quarter for {listing(others)}" * bool(others)
        + Message(". Estimates lean on them, and bands may miss.", ".")
    )
    after = f". For a spike that does not carry on, add the {counted(design.lags, noun)} after it"
    after *= 0 < design.lags <= 3
    advice = (
        remedy(
            "To set them aside, give them as events to a study or an explorer, or give the VAR "
            f"exog=ew.transforms.event_dummies(data, periods){after}.",
            "to set them aside, list them in {events}" + after,
        )
        if design.calendar.frequency
        else remedy(f"To set them aside, give the VAR a dummy for each in exog{after}.")
    )
    return (warn(opening + finding + advice),)


def variance_changes(estimates: Estimates, least: float = 0.2) -> bool:
    """Whether errors are large when the lags are, so that the usual variances are too small.

    The measure is the robust variance of the lags' coefficients over the usual one, in each
    equation and on average. It must pass 1 by more than chance explains, and on average by `least`.
    A fifth more variance costs a 90% band over 3 points.
    """
    design = estimates.design
    basis, residuals = estimates.regressions()[-1]
    leverage = basis**2
    lags = leverage[:, len(design.term_names) :].sum(axis=1)
    if not design.lags or not lags.any():
        return False
    scaled = residuals[:, residuals.any(axis=0)] / np.sqrt(room_left(leverage.sum(axis=1)))[:, None]
    excess = lags @ np.linalg.qr(scaled)[0] ** 2 / lags.mean() - 1
    chance = lags.std() / lags.mean() * np.sqrt(2 / design.nobs)
    together = excess.mean() > max(least, 2.5 * chance / np.sqrt(len(excess)))
    return bool(together or excess.max() > max(2.5 * least, 4 * chance))


def variance_warning(consequence: str) -> str:
    return warn(f"The residuals' variance changes over time, so {consequence}")


def inflation(residuals: np.ndarray, lags: int) -> np.ndarray:
    """How many times too large volatility makes a χ² for each of lags 1 to `lags`, on average.

    It is the mean product of the residuals' sizes that far apart, which is 1 if they are unrelated.
    """
    sizes = (np.linalg.qr(residuals)[0] ** 2).sum(axis=1)
    sizes /= sizes.mean()
    return np.array([np.mean(sizes[k:] * sizes[:-k]) for k in range(1, lags + 1)])
