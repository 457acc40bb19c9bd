"""The linear VAR's bands and tests."""

from collections.abc import Iterator

import numpy as np

import erpt_widgets as ew
from benchmarks.var import CHAIN, IMPACT

from .experiment import Experiment, Finding, Sample, band, holds, rejections, says


def simulate(sample: Sample, lags: np.ndarray = CHAIN, impact: np.ndarray = IMPACT) -> np.ndarray:
    """From lags[n, p n] side by side, after 100 periods of burn-in."""
    y, p = sample.errors(sample.rows + 100, len(impact)) @ impact.T, lags.shape[1] // len(impact)
    for t in range(p, len(y)):
        y[t] += lags @ y[t - p : t][::-1].ravel()
    return y[100:]


def chain(sample: Sample) -> Iterator[Finding]:
    fit = ew.VAR(simulate(sample), lags=1).fit()
    responses = fit.recursive().irf(horizon=1, shocks="y1", responses="y3", seed=sample.seed())
    covers = holds(responses.to_frame().iloc[0], IMPACT[2, 0])
    yield band("Response on impact", covers, warned=says(responses, "variance"))
    true, false = fit.test_causality("y1", "y2"), fit.test_causality("y2", "y1")
    yield rejections("Granger F", true.pvalue, false.pvalue)


EXPERIMENTS = (Experiment("VAR", "A three-variable VAR(1).", chain, (108, 300), 1000),)
