"""The simultaneous Tobit: speed, coverage, size and power."""

import warnings
from typing import Any

import numpy as np

import erpt_widgets as ew
from erpt_widgets.papers import akashi

from .harness import seconds, within
from .var import study


def speed() -> None:
    data = akashi.daily(or_simulate=True)

    def everything() -> None:
        model = ew.SimultaneousTobit.from_daily(data, **akashi.ROLES, sample=akashi.PERIODS[0])
        model.fit().summary()

    with warnings.catch_warnings(action="ignore"):
        within(
            "The paper's model, from daily levels to its summary",
            *seconds(everything, repeats=21),
            0.05,
        )


def _fit(
    rng: np.random.Generator, rows: int, reaction: float, effect: float, correlation: float
) -> Any:
    process = {"reaction": reaction, "effect": effect, "correlation": correlation}
    frame = ew.SimultaneousTobit.simulate(
        **process, nobs=rows, seed=int(rng.integers(2**32))
    ).to_frame()
    roles = {"censored": "I", "continuous": "dp", "censored_exog": "z1", "continuous_exog": "z2"}
    return ew.SimultaneousTobit(frame, **roles).fit(starts=1)


def size() -> None:
    """Rejections at 5%, in percent of 500 samples."""
    print("T: z(1) size, power; z(2) size, power; change by LR, Wald: size, power; exclusion power")
    for rows in 200, 1000:

        def one(rng: np.random.Generator, rows: int = rows) -> np.ndarray:
            # z(1)'s null holds with no effect and no correlation; z(2)'s with no reaction and none.
            processes = (
                (0.5, 0, 0),
                (0.5, 0, 0.3),
                (0, -1, 0),
                (0, -1, 0.3),
                (0, -1.3, 0),
                (0, -1, 0),
            )
            fits = [_fit(rng, rows, *process) for process in processes]
            found = [
                fit.endogeneity_tests()["pvalue"].iloc[k // 2] for k, fit in enumerate(fits[:4])
            ]
            found += [
                fits[2].structural_change(other, method=method).pvalue
                for other in (fits[5], fits[4])
                for method in ("lr", "wald")
            ]
            return np.array([*found, fits[2].exclusion_test().pvalue]) < 0.05

        print(f"{rows}:", *study(one, 500).round(1), flush=True)


def coverage() -> None:
    """Of 95% intervals, in percent of 500 samples, with slopes 0.5 and −1 and correlation 0.3."""
    from erpt_widgets.models.censored.simultaneous.profile import Profile

    every = ew.SimultaneousTobit.simulate(nobs=10**6).to_frame()
    treated = every[every["I"] > 0]
    truth = [
        (every["dp_with"] - every["dp_without"]).mean(),
        (treated["dp"] - treated["dp_without"]).mean(),
        treated["dp"].var() - treated["dp_without"].var(),
    ]
    print(
        "T: both slopes by Wald and by profile; ATE, ATE1 and VTE1, independent and HAC; the path"
    )
    for rows in 200, 1000:

        def one(rng: np.random.Generator, rows: int = rows) -> np.ndarray:
            fit = _fit(rng, rows, 0.5, -1, 0.3)
            hits = [*(abs(fit.params.iloc[[0, 3]] - [0.5, -1]) < 1.96 * fit.bse.iloc[[0, 3]])]
            hits += [
                Profile(fit._fit, name).ratio(x) < 3.8415
                for name, x in (("reaction", 0.5), ("effect", -1))
            ]
            for kind in "independent", "hac":
                table = fit.treatment_effects(cov_type=kind).iloc[[0, 1, 4]]
                hits += [*((table["lower"] < truth) & (truth < table["upper"]))]
            path = fit.counterfactual(level=0.95).to_frame()
            end, without = path.iloc[-1], path["actual"].iloc[-1] + path["intervention"].sum()
            return np.array([*hits, end["lower"] < without < end["upper"]])

        print(f"{rows}:", *study(one, 500).round(1), flush=True)
