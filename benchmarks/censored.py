"""Tobit and CLAD: speed beside R, coverage and size."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import erpt_widgets as ew
from erpt_widgets.models.censored.tobit.simulation import Process

from .harness import faster, seconds
from .var import study

_PATIENCE = 65  # seconds for one task in R


def speed() -> None:
    check = ["Rscript", "-e", "library(AER); library(quantreg)"]
    if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
        print("Skipped: R with AER and quantreg (Debian's r-cran-aer and r-cran-quantreg).")
        return
    for rows, regressors in (1000, 4), (4000, 41):
        _beside_r(rows, regressors)


def _beside_r(rows: int, regressors: int) -> None:
    rng = np.random.default_rng(0)
    x = pd.DataFrame(rng.standard_normal((rows, regressors - 1))).add_prefix("x")
    index = 0.4 + x @ rng.normal(0, (regressors - 1) ** -0.5, regressors - 1)
    y = (index + rng.standard_normal(rows)).clip(0).rename("y")
    tobit, clad = ew.Tobit(y, x).fit(), ew.CLAD(y, x).fit()
    size = f"T = {rows}, {regressors} regressors"
    with tempfile.TemporaryDirectory() as folder:
        x.assign(y=y).to_csv(path := Path(folder, "data.csv"), index=False)
        (ours,) = seconds(lambda: ew.Tobit(y, x).fit(), repeats=101)
        theirs, llf = _in_r(path, "tobit")
        assert abs(tobit.llf - llf) < 1e-5
        faster(f"Tobit, {size}", ours, "AER", theirs, 10)
        # The number of starts depends on the seed, so the time is a mean over ten seeds.
        (ten,) = seconds(lambda: [ew.CLAD(y, x).fit(seed=k) for k in range(10)], repeats=3)
        (one,) = seconds(lambda: ew.CLAD(y, x).fit(starts=1))
        for name, what, ours, goal in (
            ("crq", "all starts", ten / 10, 20),
            ("rq.fit", "one start", one, 10),
        ):
            try:
                theirs, objective = _in_r(path, name)
            except subprocess.TimeoutExpired:
                print(
                    f"{name} was stopped, so the ratio is a lower bound and no answer is compared."
                )
                theirs = _PATIENCE - 5  # R takes a moment to start
            else:
                assert clad.objective <= objective * (1 + 1e-8)
                print(f"Objectives: ours {clad.objective:.4f}, {name} {objective:.4f}")
            faster(f"CLAD, {size}, {what}", ours, name, theirs, goal)


def _in_r(path: Path, task: str) -> tuple[float, float]:
    command = ["Rscript", Path(__file__).with_suffix(".R"), path, task]
    took, value = subprocess.check_output(command, text=True, timeout=_PATIENCE).split()
    return float(took), float(value)


def coverage() -> None:
    """Of 95% intervals for (const, lag, x) at T = 1000, in percent of samples."""
    cases = [
        ("Tobit", "normal", {"cov_type": kind}, 1000) for kind in ("hessian", "sandwich", "hac")
    ]
    cases += [
        ("CLAD", kind, {"cov_type": "hac"}, 1000)
        for kind in ("normal", "heavy_tailed", "skewed", "heteroskedastic")
    ]
    cases += [("CLAD", "normal", {"cov_type": "bootstrap", "draws": 50}, 300)]
    for name, errors, settings, samples in cases:
        process = Process(-1.0, (0.4,), errors)

        def one(
            rng: np.random.Generator,
            name: str = name,
            process: Process = process,
            settings: dict = settings,
        ) -> np.ndarray:
            x, y = process.regression(1000, rng)
            fit = getattr(ew, name)(y, x[:, 1:]).fit(**settings)
            return np.abs(fit.params - process.truth) < 1.96 * fit.bse

        print(
            f"{name}, {errors}, {settings['cov_type']}:", *study(one, samples).round(1), flush=True
        )

    def extras(rng: np.random.Generator) -> np.ndarray:
        x, _, y = Process(-1.0, (0.5, 0.2)).draw(1002, rng)
        true, seed = 2 / (0.5 + np.sqrt(0.25 + 0.8)), int(rng.integers(2**32))
        fits = ew.Tobit(y, x, lags=2).fit(), ew.CLAD(y, x, lags=2).fit(starts=2)
        roots = [fit.smallest_root(draws=99, seed=seed) for fit in fits]
        return np.array([root.lower <= true <= root.upper for root in roots])

    print("The smallest root, Tobit and CLAD:", *study(extras, 200).round(1))


def size() -> None:
    """Rejections at 5%, in percent of 1,000 samples from a correct Tobit."""
    print("T: heteroskedasticity, normality, Jarque-Bera, Wald, LR")
    for rows in 200, 1000:

        def one(rng: np.random.Generator, rows: int = rows) -> np.ndarray:
            x, _, y = Process(-1.0, (0.4,)).draw(rows + 2, rng)
            fit = ew.Tobit(y, x, lags=2).fit()
            others = fit.wald_test("L2.y").pvalue, fit.lr_test("L2.y").pvalue
            return np.array([*fit.specification_tests()["pvalue"], *others]) < 0.05

        print(f"{rows}:", *study(one, 1000).round(1), flush=True)
