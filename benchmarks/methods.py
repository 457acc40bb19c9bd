"""Zeros and signs: speed. The single equations and the posterior: coverage and size."""

import time
import warnings

import numpy as np
import pandas as pd

import erpt_widgets as ew

from .harness import within
from .var import study


def speed() -> None:
    roles = {"exchange_rate": "dollar_index", "interest_rate": "fed_funds_rate"}
    roles |= {"output": "industrial_production", "foreign": "oil_price"}
    chain = {
        "prices": ["import_prices", "consumer_prices"],
        "up_is": "appreciation",
        "output_as": "growth",
    }
    frame = ew.transforms.pricing_chain(ew.datasets.load("us_pricing_chain"), **roles, **chain)
    scheme = ew.papers.forbes.scheme(**roles, prices="consumer_prices")
    for block in "oil_price", ():
        shocks = ew.VAR(frame, exogenous_block=block).fit().zeros_and_signs(**scheme, horizon=1)
        with warnings.catch_warnings(action="ignore"):
            shocks.effective_sample_size(draws=10)
            started = time.perf_counter()
            effective = shocks.effective_sample_size()
        what = (
            f"1,000 draws of Forbes' six shocks, {'with' if block else 'no'} block, worth "
            f"{effective:.0f}"
        )
        within(what, time.perf_counter() - started, 10)


def accuracy() -> None:
    """500 samples of 300 months. An exogenous depreciation passes through by 0.2, 0.1 and 0.05."""

    def one(rng: np.random.Generator) -> np.ndarray:
        e, noise = rng.standard_normal((2, 302))
        p = np.convolve(e, [0.2, 0.1, 0.05], "valid") + 0.3 * noise[2:]
        frame = pd.DataFrame({"e": e[2:], "p": p}, pd.date_range("2000", periods=300, freq="MS"))
        ratio = {"exchange_rate": "e", "prices": "p", "horizons": 12}
        results = [
            ew.DistributedLag(frame, exchange_rate="e", prices="p").fit().pass_through(horizons=12),
            ew.LocalProjections(frame, exchange_rate="e", prices="p")
            .fit()
            .pass_through(horizons=12),
            ew.VAR(frame, prior=ew.Minnesota()).fit().recursive().pass_through(**ratio, draws=250),
            ew.VAR(frame, exogenous_block="e").fit().recursive().pass_through(**ratio, draws=250),
        ]
        bands = [each.to_frame().iloc[0] for each in results]
        symmetry = (
            ew.DistributedLag(frame, exchange_rate="e", prices="p", asymmetric=True)
            .fit()
            .symmetry_test()
        )
        return np.array([*(x["lower"] < 0.35 < x["upper"] for x in bands), symmetry.pvalue < 0.05])

    print(
        "90% bands at 12 months: regression, projections, prior, block; size of the symmetry test"
    )
    print(*study(one, 500).round(1))
