"""The linear VAR's bootstrap: speed."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

import erpt_widgets as ew
from erpt_widgets.core.runner import repeat

from .harness import faster, peer, seconds

# A three-variable pricing chain: depreciation, producer inflation and consumer inflation.
CHAIN = np.array([[0.3, 0.0, 0.1], [0.2, 0.4, 0.0], [0.05, 0.2, 0.5]])
IMPACT = np.array([[2.0, 0.0, 0.0], [0.4, 0.8, 0.0], [0.1, 0.2, 0.4]])


def simulate(
    lags: np.ndarray, impact: np.ndarray, rows: int, rng: np.random.Generator
) -> np.ndarray:
    """From lags[n, p n] side by side, after 200 periods of burn-in."""
    y, p = rng.standard_normal((rows + 200, len(impact))) @ impact.T, lags.shape[1] // len(impact)
    for t in range(p, len(y)):
        y[t] += lags @ y[t - p : t][::-1].ravel()
    return y[200:]


def study(one: Callable[[np.random.Generator], np.ndarray], samples: int) -> np.ndarray:
    """The mean of `one` over simulated samples, in percent."""

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        return (np.stack([one(rng) for _ in numbers], axis=-1).astype(float),)

    with warnings.catch_warnings(action="ignore", category=ew.ErptWarning):
        done = repeat(task, samples, chunk=10, seed=0, what="samples")
    if done.failed:
        print(f"{done.failed} of {samples} samples failed.")
    return 100 * done.arrays[0].mean(axis=-1)


def bootstrap_speed() -> None:
    if not (tsecon := peer("tsecon")):
        return
    data = simulate(0.5 * np.eye(7), np.tril(np.ones((7, 7))), 108, np.random.default_rng(0))

    def ours() -> pd.DataFrame:
        return ew.VAR(data, lags=2).fit().recursive(bootstrap="residual").irf(horizon=60).to_frame()

    def theirs() -> dict:
        settings = {"orth": True, "method": "bootstrap", "alpha": 0.1, "n_boot": 1000, "seed": 0}
        return tsecon.var_irf_bands(data, lags=2, horizon=60, **settings)

    table = ours()
    answer = {key: np.array(theirs()[key]).T.ravel() for key in ("point", "lower", "upper")}
    np.testing.assert_allclose(table["estimate"], answer["point"], atol=1e-9)
    widths = (table["upper"] - table["lower"]) / pd.Series(answer["upper"] - answer["lower"])
    # Far out, a response is a root to a high power, which magnifies the noise of 1,000 draws.
    assert 0.9 < widths[table["horizon"] <= 12].median() < 1.1, "the bands disagree"
    mine, other = seconds(ours, theirs)
    faster("1,000 draws, 7 variables, 2 lags, T = 108, horizon 60", mine, "tsecon", other, 10)
