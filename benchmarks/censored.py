"""Tobit and CLAD: speed beside R."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import erpt_widgets as ew

from .harness import faster, seconds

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
