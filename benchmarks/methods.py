"""Zeros and signs: speed."""

import time
import warnings

import erpt_widgets as ew

from .harness import within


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
