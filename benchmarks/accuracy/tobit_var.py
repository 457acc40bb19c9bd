"""The Tobit-VAR's intervals and bands, in the paper's calibrated design."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.stats import norm

import erpt_widgets as ew

from .experiment import Experiment, Finding, Sample, band, holds, says

THRESHOLD, DRAWS, BURN_IN = 1.75, 100, 50
TRUTH = ew.TobitVAR.simulate().params
SIGMA = np.array([[1, 0.4], [0.4, 1]])
LAG, IMPACT = TRUTH.to_numpy()[-2:].T, np.linalg.cholesky(SIGMA)
PATHS = np.array([np.linalg.matrix_power(LAG, h) @ IMPACT for h in range(5)])
RATIO = {"exchange_rate": "fxi", "prices": "rate", "horizons": 4}
WARNING = "not normal"


@dataclass(frozen=True)
class Economy:
    """`observed_impact` is what a shock adds to the expected purchases, over these periods."""

    model: ew.TobitVAR
    latent: np.ndarray
    observed_impact: float


def simulate(sample: Sample) -> Economy:
    rows = sample.rows + 1 + BURN_IN
    news = sample.rng.standard_normal((rows, 3)) * [1.6, 2.1, 2.2] * np.sqrt(1 - 0.35**2)
    z, errors = lfilter([1], [1, -0.35], news, axis=0), sample.errors(rows, 2) @ IMPACT.T
    y = TRUTH.to_numpy()[0] + z @ TRUTH.to_numpy()[1:4] + errors
    for t in range(1, rows):
        y[t] += LAG @ y[t - 1]
    latent, means = y[BURN_IN:, 0], (y - errors)[BURN_IN + 1 :, 0]
    outcomes = means[:, None] + sample.errors(200 * sample.rows, 1).reshape(-1, 200)
    effect = (outcomes + IMPACT[0, 0]).clip(THRESHOLD) - outcomes.clip(THRESHOLD)
    data = pd.DataFrame({"fxi": latent.clip(THRESHOLD), "rate": y[BURN_IN:, 1]})
    exog = pd.DataFrame(z[BURN_IN:], columns=["z1", "z2", "z3"])
    model = ew.TobitVAR(data, censored="fxi", exog=exog, threshold=THRESHOLD)
    return Economy(model, latent, effect.mean())


def intervals(fit: ew.results.TobitVARResult) -> dict[str, bool]:
    """Of the parameters for which the authors' delta method does worst."""
    miss = abs(fit.sigma_u.iloc[0, 1] - SIGMA[0, 1]) / fit.sigma_u_bse.iloc[0, 1]
    return {
        "Coefficient": holds(fit.conf_int().loc["rate", "const"], TRUTH.loc["const", "rate"]),
        "Covariance of the shocks": miss < norm.ppf(0.975),
    }


def findings(
    fit: ew.results.TobitVARResult, economy: Economy, default: bool, **how: int
) -> Iterator[Finding]:
    shocks, marks = fit.recursive(), {"warned": says(fit, WARNING), "default": default}
    for name, covers in intervals(fit).items():
        yield band(name, covers, level=0.95, **marks)
    own = {"shocks": "fxi", "responses": "fxi", **how}
    squares = (PATHS[:4, 1] ** 2).sum(axis=0)
    results = {
        "Response on impact": (
            shocks.irf(horizon=0, shocks="rate", responses="rate", **how),
            IMPACT[1, 1],
        ),
        "Response at horizon 4": (shocks.irf(horizon=4, **own), PATHS[4, 0, 0]),
        "Pass-through ratio": (
            shocks.pass_through(**RATIO, **how),
            PATHS[:4, 1, 0].sum() / PATHS[:4, 0, 0].sum(),
        ),
        "Variance share": (
            shocks.fevd(horizon=4, shocks="fxi", responses="rate", **how),
            squares[0] / squares.sum(),
        ),
        "Multiplier": (
            shocks.multipliers(horizon=2, exog="z1", **how),
            (LAG @ LAG @ TRUTH.loc["z1"])[1],
        ),
        "Observed response": (
            shocks.observed_irf(horizon=0, shocks="fxi", **how),
            economy.observed_impact,
        ),
        "Response at horizon 4, percentile band": (
            fit.recursive(bands="percentile").irf(horizon=4, **own),
            PATHS[4, 0, 0],
        ),
    }
    for name, (result, truth) in results.items():
        asked = {"default": default and "percentile" not in name}
        yield band(name, holds(result.to_frame().iloc[-1], truth), **marks | asked)


def iitv(sample: Sample) -> Iterator[Finding]:
    economy, how = simulate(sample), {"draws": DRAWS, "seed": sample.seed()}
    yield from findings(economy.model.fit(**how), economy, True, **how)


def exact(sample: Sample) -> Iterator[Finding]:
    economy, seed = simulate(sample), sample.seed()
    fit = economy.model.fit(method="exact", sweeps=600_000 // sample.rows, seed=seed)
    yield from findings(fit, economy, False, draws=500, seed=seed)
    row = sample.rng.choice(np.flatnonzero(economy.latent < THRESHOLD))
    covers = holds(fit.latent().iloc[row], economy.latent[row])
    yield band("Latent series", covers, warned=says(fit, WARNING), default=False)


def published(sample: Sample) -> Iterator[Finding]:
    fit = simulate(sample).model.fit(cov_type="delta")
    marks = {"warned": says(fit, WARNING), "default": False}
    for name, covers in intervals(fit).items():
        yield band(name, covers, level=0.95, **marks)
    shocks = fit.recursive(bootstrap="residual")
    paths = shocks.irf(horizon=4, shocks="fxi", responses="fxi", draws=25, seed=sample.seed())
    yield band("Response at horizon 4", holds(paths.to_frame().iloc[4], PATHS[4, 0, 0]), **marks)


EXPERIMENTS = (
    Experiment(
        "Tobit-VAR, IITV",
        "The calibrated design of `TobitVAR.simulate`: intervention, 80% censored, and an interest "
        "rate, with one lag and three regressors. The intervals are for the rate's constant and "
        "the shocks' covariance, and the impact is the rate's own: these suffer most from IITV's "
        f"bias. Later and observed responses are intervention's own. There are {DRAWS} draws.",
        iitv,
        (150, 1000),
        300,
        (
            "TobitVARResult.bse",
            "TobitVARResult.sigma_u_bse",
            "TobitVARResult.recursive",
            "LatentVAR.multipliers",
            "LatentVAR.observed_irf",
        ),
    ),
    Experiment(
        "Tobit-VAR, exact",
        "The same, with `method='exact'` and 500 draws. The long sample has 600 sweeps, not 4,000. "
        "The latent series' band is judged at one censored period, picked at random.",
        exact,
        (150, 1000),
        300,
        ("TobitVARResult.latent",),
    ),
    Experiment(
        "Tobit-VAR, IITV as published",
        "The same, with `cov_type='delta'` and `bootstrap='residual'`. The band is from the Sn "
        "scale of 25 draws.",
        published,
        (150, 1000),
        150,
    ),
)
