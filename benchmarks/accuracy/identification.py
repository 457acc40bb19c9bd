"""Short-run restrictions, sign restrictions, and zeros with signs."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import norm

import erpt_widgets as ew
from benchmarks.var import CHAIN, IMPACT
from erpt_widgets.errors import collect_warnings

from .experiment import Experiment, Finding, Sample, band, holds, rejections, says

CYCLE = {"a": ["b"], "b": ["c"], "c": ["d"], "d": ["a"]}
CYCLE_IMPACT = np.linalg.inv(np.eye(4) - 0.4 * np.roll(np.eye(4), 1, axis=1))
NAMES = ["e", "ppi", "cpi"]
DRAWS, BURN_IN = 200, 50
WARNING = "variance changes"


def cycle(sample: Sample) -> ew.results.VARResult:
    y = lfilter([1], [1, -0.5], sample.errors(sample.rows + BURN_IN, 4) @ CYCLE_IMPACT.T, axis=0)
    return ew.VAR(pd.DataFrame(y[BURN_IN:], columns=list(CYCLE)), lags=1).fit()


def short_run(sample: Sample) -> Iterator[Finding]:
    fit = cycle(sample)
    true, false = (fit.short_run(x, starts=4) for x in (CYCLE, CYCLE | {"d": []}))
    with collect_warnings() as messages:
        estimate = true.coefficients["estimate"].iloc[0]
    for cov_type, words in ("nonrobust", ""), ("sandwich", ", sandwich"):
        kept, rejected = (x.overidentification_test(cov_type=cov_type) for x in (true, false))
        name, default = f"Over-identification test{words}", not words
        warned = says(kept, "Fat tails")
        yield rejections(name, kept.pvalue, rejected.pvalue, warned=warned, default=default)
        margin = norm.ppf(0.975) * true.standard_errors(cov_type=cov_type).iloc[0]
        covers, warned = abs(estimate - 0.4) < margin, default and bool(messages)
        yield band(f"Coefficient{words}", covers, level=0.95, warned=warned, default=default)


def short_run_band(sample: Sample) -> Iterator[Finding]:
    shocks = cycle(sample).short_run(CYCLE, starts=4)
    paths = shocks.irf(horizon=1, shocks="b", responses="a", draws=DRAWS, seed=sample.seed())
    covers = holds(paths.to_frame().iloc[1], 0.5 * CYCLE_IMPACT[0, 1])
    yield band("Response at horizon 1", covers, warned=says(paths, WARNING))


def chain(sample: Sample, impact: np.ndarray) -> ew.results.VARResult:
    y = sample.errors(sample.rows + BURN_IN, 3) @ impact.T
    for t in range(1, len(y)):
        y[t] += CHAIN @ y[t - 1]
    return ew.VAR(pd.DataFrame(y[BURN_IN:], columns=NAMES), lags=1).fit()


def rotated(rng: np.random.Generator, *, zero: bool) -> np.ndarray:
    """An impact whose first shock raises e and cpi, uniform among those that do.

    With `zero`, that shock leaves ppi as it is on impact. The prior is on the impact's inverse, in
    which the zero's gradient is as long as the shock's impact, and so weighs it by that length.
    """
    while True:
        directions, still = rng.standard_normal((3, 3)), IMPACT[1]
        directions[:, 0] -= zero * still * (still @ directions[:, 0]) / (still @ still)
        q, r = np.linalg.qr(directions)
        impact = IMPACT @ q * np.sign(np.diag(r))
        weight = np.linalg.norm(impact[:, 0]) / np.linalg.norm(IMPACT, 2)
        if (impact[[0, 2], 0] > 0).all() and (not zero or rng.random() < weight):
            return impact


def posterior_bands(
    shocks: ew.StructuralVAR, impact: np.ndarray, seed: int, *, default: bool = True
) -> Iterator[Finding]:
    how, words = (
        {"draws": DRAWS if default else 40, "seed": seed},
        ", penalty function" * (not default),
    )
    summed = (np.eye(3) + CHAIN + CHAIN @ CHAIN) @ impact[:, 0]
    paths = shocks.irf(horizon=1, responses="cpi", **how)
    ratio = shocks.pass_through(exchange_rate="e", prices="cpi", horizons=3, **how)
    for name, result, truth in (
        ("Response at horizon 1", paths, CHAIN[2] @ impact[:, 0]),
        ("Pass-through", ratio, summed[2] / summed[0]),
    ):
        covers, warned = holds(result.to_frame().iloc[-1], truth), says(result, WARNING)
        yield band(name + words, covers, level=0.68, warned=warned, default=default)


def signs(sample: Sample) -> Iterator[Finding]:
    impact = rotated(sample.rng, zero=False)
    fit = chain(sample, impact)
    for method in "pure", "penalty":
        shocks = fit.sign_restricted({"e": "+", "cpi": "+"}, horizon=0, method=method)
        yield from posterior_bands(shocks, impact, sample.seed(), default=method == "pure")


def zeros(sample: Sample) -> Iterator[Finding]:
    impact = rotated(sample.rng, zero=True)
    shocks = chain(sample, impact).zeros_and_signs({"currency": {"e": "+", "ppi": 0, "cpi": "+"}})
    yield from posterior_bands(shocks, impact, sample.seed())


EXPERIMENTS = (
    Experiment(
        "Short-run restrictions",
        "A VAR(1) in four variables, each moved within the period by 0.4 of the next, in a cycle. "
        "The true pattern has two restrictions to spare, and the false one leaves out a link. "
        "The search has 4 starts, not 20.",
        short_run,
        (108, 300),
        800,
        (
            "ShortRunVAR.overidentification_test",
            "ShortRunVAR.standard_errors",
            "ShortRunVAR.coefficients",
        ),
    ),
    Experiment(
        "Short-run restrictions' bands",
        f"The same cycle, with the true pattern. The band has {DRAWS} draws of the posterior.",
        short_run_band,
        (108, 300),
        300,
        ("VARResult.short_run",),
    ),
    Experiment(
        "Sign restrictions",
        "A three-variable pricing chain with one lag, and a shock that raises the exchange rate "
        "and consumer prices on impact. These are posterior intervals of a set-identified model, "
        "so each sample draws its true shock from the prior's uniform rotations that have the "
        "signs. They claim that average coverage, and none for any one true shock. The bands are "
        f"for consumer prices, with {DRAWS} draws, or 40 for the penalty function.",
        signs,
        (108, 300),
        500,
        ("VARResult.sign_restricted",),
    ),
    Experiment(
        "Zeros and signs",
        "The same, with a shock that also leaves producer prices unchanged on impact. The true "
        "shock is drawn from the rotations that meet the zero and the signs, as the prior weighs "
        "them: by the length of their impact. Weighed equally, they are covered less often.",
        zeros,
        (108, 300),
        500,
        ("VARResult.zeros_and_signs", "ZeroSignVAR.pass_through_by_shock"),
    ),
)
