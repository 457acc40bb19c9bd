"""How time and memory grow with ten times the sample or the draws, and with a second thread."""

import os
import warnings
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd

import erpt_widgets as ew
from erpt_widgets.core.runner import each
from erpt_widgets.data.reader.dates.spelling import _parse_text

from .harness import faster, judge, peak_megabytes, seconds
from .regimes import economy
from .var import simulate

Job = Callable[[], object]
_RATIO = {"exchange_rate": "y1", "prices": "y7", "horizons": 12}


def _fit(rows: int) -> object:
    data = simulate(0.5 * np.eye(7), np.tril(np.ones((7, 7))), rows, np.random.default_rng(0))
    return ew.VAR(data, lags=2).fit()


def _bootstrap(rows: int = 300, draws: int = 1000) -> Job:
    fit = _fit(rows)
    return lambda: fit.recursive().pass_through(**_RATIO, draws=draws)


def _responses(draws: int = 1000) -> Job:
    fit = _fit(108)
    return lambda: fit.recursive().irf(horizon=60, draws=draws)


def _signs(draws: int) -> Job:
    fit, signs = _fit(300), {"y1": "+", "y7": "+"}
    return lambda: fit.sign_restricted(signs, horizon=2).pass_through(**_RATIO, draws=draws)


def _threshold(rows: int) -> Job:
    data = economy(False, 1, rows, np.random.default_rng(0))
    return ew.ThresholdVAR(data, lags=1, threshold_variable="y1").fit


def _markov(rows: int) -> Job:
    return ew.MarkovSwitchingVAR(economy(True, 1, rows, np.random.default_rng(0)), lags=1).fit


def _censored(model: type, rows: int) -> Job:
    sample = ew.Tobit.simulate(nobs=rows).to_frame()
    return model(sample["y"], sample["x"], lags=1).fit


def _tobit_var(rows: int) -> Job:
    sample = ew.TobitVAR.simulate(nobs=rows).to_frame()
    exog = sample[["z1", "z2", "z3"]]
    return ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi", exog=exog, threshold=1.75).fit


def _zone(trials: int) -> Job:
    zone = ew.papers.fackler.target_zone()
    return lambda: zone.simulate(half_width=0.05, trials=trials, seed=None)


def _reading(rows: int) -> Job:
    values = np.random.default_rng(0).normal(100, 9, (rows, 10)).round(2)
    content = pd.DataFrame(values, pd.date_range("1880", periods=rows)).add_prefix("x").to_csv()

    def read() -> object:
        _parse_text.cache_clear()  # or a small file's dates would be remembered from the last run
        return ew.read_table(content.encode())

    return read


def tenfold() -> None:
    """Every job here is linear, or nearly. The goal leaves a fifth for the timer's noise."""
    warnings.simplefilter("ignore", ew.ErptWarning)
    jobs = [
        ("Bootstrap", "rows", _bootstrap, 300),
        ("Bootstrap", "draws", lambda draws: _bootstrap(draws=draws), 1000),
        ("Bands of all responses", "draws", _responses, 1000),
        ("Sign restrictions", "draws", _signs, 1000),
        ("Threshold search", "rows", _threshold, 300),
        ("Markov switching", "rows", _markov, 300),
        ("Tobit", "rows", partial(_censored, ew.Tobit), 1000),
        ("CLAD", "rows", partial(_censored, ew.CLAD), 1000),
        ("Tobit-VAR", "rows", _tobit_var, 1000),
        ("Target zone", "trials", _zone, 1000),
        ("Reading a CSV file", "rows", _reading, 5000),
    ]
    for name, what, make, size in jobs:
        pair = make(size), make(10 * size)
        (short, long), (small, large) = seconds(*pair, repeats=5), map(peak_megabytes, pair)
        judge(
            f"{name}, {size:,} {what} and ten times as many: {long / short:.1f} times as long "
            f"({1000 * long:,.0f} ms), {large / small:.1f} times the memory ({large:.0f} MB)",
            "12",
            max(long / short, large / small) <= 12,
        )


def threads() -> None:
    tobit, tobit_var = ew.Tobit.simulate(nobs=1000), ew.TobitVAR.simulate(nobs=1000)
    split, chain = _threshold(300)(), _markov(300)()
    clad, latent = _censored(ew.CLAD, 1000), _tobit_var(1000)()
    jobs = {
        "A bootstrap of pass-through": _bootstrap(draws=4000),
        "A bootstrap of all responses": _responses(4000),
        "A threshold VAR's bootstrap": lambda: split.recursive().irf(horizon=12, draws=500),
        "A Markov-switching VAR's bootstrap": lambda: chain.recursive().irf(horizon=12, draws=200),
        "CLAD's bootstrap": lambda: clad(cov_type="bootstrap", draws=200).bse,
        "The Tobit-VAR's bootstrap": lambda: latent.recursive().irf(horizon=12, draws=100),
        "A Monte Carlo study of Tobit and CLAD": partial(tobit.monte_carlo, replications=200),
        "A Monte Carlo study of the Tobit-VAR": partial(tobit_var.monte_carlo, replications=100),
    }
    matrices = [np.random.default_rng(0).random((200, 200))] * 200
    control = partial(each, lambda x: (x @ x)[0, 0], matrices)
    for name, job in jobs.items():
        runs = (partial(_on, workers, task) for task in (job, control) for workers in "12")
        one, two, alone, together = seconds(*runs, repeats=15)
        faster(f"{name} on two threads", two, "one thread", one, 1.6)
        print(f"  Matrix products, which never wait for Python, gained {alone / together:.2f}.")


def _on(workers: str, job: Job) -> None:
    with patch.dict(os.environ, ERPT_WORKERS=workers):
        job()
