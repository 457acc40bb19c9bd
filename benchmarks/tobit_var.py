"""The Tobit-VAR: speed, in the paper's calibrated design."""

import erpt_widgets as ew

from .harness import seconds, within


def _model(nobs: int, seed: int) -> ew.TobitVAR:
    data = ew.TobitVAR.simulate(nobs=nobs, seed=seed).to_frame()
    return ew.TobitVAR(
        data[["fxi", "rate"]], censored="fxi", exog=data[["z1", "z2", "z3"]], threshold=1.75
    )


def speed() -> None:
    model = _model(1000, 0)
    within("IITV, T = 1000", *seconds(model.fit, repeats=21), 0.015)
    within("Exact, T = 1000", *seconds(lambda: model.fit(method="exact"), repeats=3), 2)
