"""The Tobit-VAR: speed, bias and coverage, in the paper's calibrated design."""

import numpy as np

import erpt_widgets as ew
from erpt_widgets.models.censored.tobit_var.process import Process, flat

from .harness import seconds, within
from .var import study

PROCESS = Process(0.4)


def _model(nobs: int, seed: int) -> ew.TobitVAR:
    data = ew.TobitVAR.simulate(nobs=nobs, seed=seed).to_frame()
    return ew.TobitVAR(
        data[["fxi", "rate"]], censored="fxi", exog=data[["z1", "z2", "z3"]], threshold=1.75
    )


def speed() -> None:
    model = _model(1000, 0)
    within("IITV, T = 1000", *seconds(model.fit, repeats=21), 0.015)
    within("Exact, T = 1000", *seconds(lambda: model.fit(method="exact"), repeats=3), 2)


def bias() -> None:
    """Over 100 samples of T = 5000."""
    misses = study(
        lambda rng: PROCESS.estimates(5000, ("iitv", "exact"), rng, 1000) - PROCESS.truth, 100
    )
    for name, iitv, exact in zip(PROCESS.names, *misses / 100, strict=True):
        print(f"{name}: IITV {iitv:.4f}, exact {exact:.4f}")


def coverage() -> None:
    """At T = 1000: 95% intervals for each parameter, and 90% bands for one response."""
    truth = (
        ew.TobitVAR.simulate().recursive().irf(horizon=4, shocks="fxi", responses="fxi").to_frame()
    )
    print(*PROCESS.names, "horizons 0 to 4")
    for method, samples, draws in ("exact", 400, 1000), ("iitv", 100, 50):

        def one(rng: np.random.Generator, method: str = method, draws: int = draws) -> np.ndarray:
            fit = _model(1000, int(rng.integers(2**32))).fit(method=method)
            miss = flat(fit.params.to_numpy(), fit.sigma_u.to_numpy()) - PROCESS.truth
            errors = flat(fit.bse.to_numpy(), fit.sigma_u_bse.to_numpy())
            band = (
                fit.recursive()
                .irf(horizon=4, shocks="fxi", responses="fxi", draws=draws)
                .to_frame()
            )
            return np.append(
                abs(miss) < 1.96 * errors, truth["estimate"].between(band["lower"], band["upper"])
            )

        print(f"{method}:", *study(one, samples).round(1), flush=True)
