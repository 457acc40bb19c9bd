"""Warnings about an estimated VAR's bands: draws off centre, too few lags, a prior that rules."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.errors import DataError, listing, quoted, remedy, warn
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.least_squares import least_squares
from erpt_widgets.models.var.reduced_form.bayesian import estimate
from erpt_widgets.models.var.reduced_form.design import Design
from erpt_widgets.models.var.reduced_form.estimates import Estimates
from erpt_widgets.models.var.reduced_form.minnesota import Minnesota
from erpt_widgets.models.var.reduced_form.residual_checks import variance_changes, variance_warning
from erpt_widgets.models.var.structural_form import StructuralForm

from .ratio import Ratio

_TOO_FEW = 1.96  # standard errors, for a one-sided test at 2.5%
_LOOSEN = remedy(
    "To see the data's own answer, raise its tightness or leave it out.",
    "to see the data's own answer, turn off {minnesota}",
)


def off_centre(estimates: Estimates, draws: StructuralForm) -> tuple[str, ...]:
    """Least squares understates persistence, and draws built on it do so twice over.

    A bias of a sixth of a standard error in the own lags then costs a 90% band about 5 points, as
    does one of 0.4 in the shocks' size, which is not doubled. A ratio hardly suffers.
    """
    design = estimates.design
    own = np.einsum("liid->id", draws.lag_matrices - estimates.lag_matrices[..., None])
    slow = bool(design.lags) and np.mean(own.mean(axis=1) / own.std(axis=1)) < -0.17
    if not slow and len(estimates.coefficients) < 0.4 * np.sqrt(2 * design.nobs):
        return ()
    persistent = bool(estimates.root_moduli[0] > 0.9)
    message = (
        f"With {design.nobs:,} observations, the residual bootstrap's bands for responses lie too "
        "near zero, and often miss."
    ) + remedy(
        "Use recursive(bootstrap='wild'" + ", bias_correct=True" * persistent + ").",
        "set {bootstrap:wild}" + " and turn on {bias_correct}" * persistent,
    )
    return (warn(message),)


def constant_variance(estimates: Estimates) -> tuple[str, ...]:
    """For bands from a posterior."""
    if not variance_changes(estimates):
        return ()
    consequence = (
        "these bands, which take it as constant, are too narrow. Those of a recursive VAR without "
        "a prior or an exogenous block allow for it."
    )
    return (variance_warning(consequence),)


def too_few_lags(design: Design, ratio: Ratio) -> tuple[str, ...]:
    """Test each price's equation for the rest of the past year's depreciation, as one regressor.

    Slow pass-through is many small coefficients of one sign, which lag criteria leave out.
    """
    year, lags = design.calendar.per_year or 0, design.lags
    if not ratio.accumulate or year - 2 <= lags or ratio.horizons.max() <= lags + 1:
        return ()
    past = np.convolve(
        design.sample.values[:, ratio.exchange_rate], np.ones(year - 1 - lags), "valid"
    )
    later, slow = design.rows(year - 1 - lags) if len(past) > 4 * year else None, []
    if later is None or later.nobs < 2 * len(later.regressor_names):
        return ()
    x = np.column_stack([later.regressors(), past[: later.nobs]])
    with suppress(DataError):
        fit = least_squares(x, later.outcomes[:, ratio.prices], (*later.regressor_names, "past"))
        errors = np.linalg.norm((fit.weights[:, -1] / fit.room)[:, None] * fit.resid, axis=0)
        found = fit.params[-1] > _TOO_FEW * errors
        slow = [design.names[k] for k, x in zip(ratio.prices, found, strict=True) if x]
    if not slow:
        return ()
    message = (
        f"The VAR has too few lags for pass-through to {quoted(slow)}: depreciations of "
        f"{lags + 1} to {year - 1} {design.calendar.noun}s before still raise prices, which the "
        "estimate and its band leave out."
    ) + remedy(f"Use {year} lags, or a Study.", f"raise {{lags:{year}}}")
    return (warn(message),)


def unshrunk(design: Design) -> Estimates:
    """The VAR without its prior, or with a very loose one if the sample is too short for that."""
    assert design.prior
    try:
        (plain := replace(design, prior=None)).require_enough_rows()
        return estimate(plain)
    except DataError:
        loose = Minnesota(tightness=5, own_lag=design.prior.own_lag, decay=design.prior.decay)
        return estimate(replace(design, prior=loose))


def prior_drives_ratios(
    values: Interval, loose: np.ndarray, prices: list[str], horizons: np.ndarray, design: Design
) -> tuple[str, ...]:
    """From the ratios[horizon, price] with the prior and without, at the nearest to a year.

    A gap of half the band's margin is a bias that costs a 90% band over 10 points.
    """
    glossary = design.sample.glossary
    at = int(np.abs(horizons - glossary.year).argmin())
    moved = [
        f"{loose[at, k]:z.2f} to {prices[k]!r}, against {values[at, k].text()} with it"
        for k in np.flatnonzero(
            np.abs(loose - values.estimate)[at] > (values.upper - values.lower)[at] / 4
        )
    ]
    if not moved:
        return ()
    message = (
        "The prior drives this answer. Without it, pass-through after "
        f"{counted(int(horizons[at]), glossary.period)} is {listing(moved)}. It pulls slow effects "
        "toward zero, and the band does not allow for that."
    ) + _LOOSEN
    return (warn(message),)


def prior_drives_responses(values: Interval, loose: np.ndarray, year: int) -> tuple[str, ...]:
    """From the responses[horizon, ...] with the prior and without, in the year after the impact."""
    slack = 1e-9 * np.abs(values.estimate).max()
    outside = ((loose < values.lower - slack) | (loose > values.upper + slack))[1 : year + 1]
    if not outside.size or outside.mean() <= 1 / 3:
        return ()
    message = (
        f"The prior drives this answer. Without it, {outside.mean():.0%} of the first responses "
        f"after the impact lie outside these bands."
    ) + _LOOSEN
    return (warn(message),)
