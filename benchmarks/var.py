"""The linear VAR: the bootstrap's speed, its bands' coverage, and the tests' size."""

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
SCHEMES = {"residual": {}, "block": {"bootstrap": "block"}, "corrected": {"bias_correct": True}}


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


def coverage() -> None:
    """Of 90% bands, in percent of 1,000 samples, for the last price."""
    us = ew.PassThroughExplorer(view="data").result.to_frame()
    fit = ew.VAR(us, lags=2).fit()
    economies = {
        "chain": (CHAIN, IMPACT, 0, 2),
        "US": (fit.params.iloc[1:].to_numpy().T, fit.recursive().impact.to_numpy(), 2, 5),
    }
    cases = [("chain", 300, scheme) for scheme in SCHEMES] + [("chain", 108, "residual")]
    cases += [("US", 300, "residual"), ("US", 108, "residual")]
    print(
        "economy, T, bootstrap: pass-through at 3, 12, 60; response at 0, 3; variance share at 12"
    )
    for name, rows, scheme in cases:
        shares = _coverage(*economies[name], rows, SCHEMES[scheme])
        print(f"{name}, {rows}, {scheme}:", *(f"{share:.1f}" for share in shares), flush=True)


def _coverage(
    lags: np.ndarray, impact: np.ndarray, rate: int, price: int, rows: int, scheme: dict
) -> np.ndarray:
    n, size = lags.shape
    companion = np.vstack([lags, np.eye(size)[: size - n]])
    paths = np.array([np.linalg.matrix_power(companion, h)[:n, :n] @ impact for h in range(60)])
    sums = paths[..., rate].cumsum(axis=0)[[2, 11, 59]]
    squares = (paths[:12, price] ** 2).sum(axis=0)
    truth = [
        *sums[:, price] / sums[:, rate],
        *paths[[0, 3], price, rate],
        squares[rate] / squares.sum(),
    ]
    e, p = f"y{rate + 1}", f"y{price + 1}"

    def one(rng: np.random.Generator) -> np.ndarray:
        shocks = ew.VAR(simulate(lags, impact, rows, rng), lags=size // n).fit().recursive(**scheme)
        same = {"draws": 500, "seed": int(rng.integers(2**32))}
        bands = np.hstack(
            [
                shocks.pass_through(
                    exchange_rate=e, prices=p, horizons=[3, 12, 60], **same
                )._values.stacked()[..., 0],
                shocks.irf(horizon=3, shocks=e, responses=p, **same)._values.stacked()[
                    :, [0, 3], 0, 0
                ],
                shocks.fevd(horizon=12, shocks=e, responses=p, **same)._values.stacked()[
                    :, [11], 0, 0
                ],
            ]
        )
        return (bands[1] <= truth) & (truth <= bands[2])

    return study(one, 1000)


def size() -> None:
    """Rejections of a true hypothesis at 5%, in percent of 1,000 samples."""
    columns = {}
    for n, rows in (3, 300), (7, 108):

        def one(rng: np.random.Generator, n: int = n, rows: int = rows) -> np.ndarray:
            model = ew.VAR(simulate(0.5 * np.eye(n), np.eye(n), rows, rng), lags=1)
            lr = model.select_order(max_lags=2).to_frame().loc[2, "lr_pvalue"]
            roots = ew.unit_root_tests(rng.standard_normal(rows).cumsum(), differences=0).iloc[0]
            tests = model.fit().residual_tests()["pvalue"]
            return np.array([*tests, lr, roots["adf_pvalue"], roots["pp_pvalue"]]) < 0.05

        columns[f"{n} variables, T = {rows}"] = study(one, 1000)
    names = "portmanteau adjusted breusch_godfrey edgerton_shukur jarque_bera skewness kurtosis"
    print(pd.DataFrame(columns, index=[*names.split(), "lag_lr", "adf", "pp"]).round(1))
