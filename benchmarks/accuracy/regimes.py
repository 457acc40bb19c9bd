"""The bands and tests of threshold and Markov-switching VARs."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

import erpt_widgets as ew
from benchmarks.regimes import HIGH
from benchmarks.var import CHAIN, IMPACT
from erpt_widgets.errors import collect_warnings

from .experiment import Experiment, Finding, Sample, band, holds, rejections, says

EXTRA = (HIGH - CHAIN)[:, 0]  # what regime 1 adds to each equation's slope on the rate
RATIO = {"exchange_rate": "y1", "prices": "y3", "horizons": 12}
SIZES, BURN_IN, TEST_DRAWS = (108, 300), 50, 19
_DOUBTS = "fat tails or changing volatility", "too narrow"


def _run(errors: np.ndarray, slope: float, jump: float = 0, delay: int = 1) -> np.ndarray:
    """From errors[period, ..., variable]. Prices gain slope × EXTRA × a positive rate."""
    y = errors @ IMPACT.T
    for t in range(1, len(y)):
        y[t] += y[t - 1] @ CHAIN.T
        if slope:
            rate = y[t - delay, ..., :1]
            y[t] += (rate > 0) * (slope * rate + jump / 0.2) * EXTRA
    return y[BURN_IN:]


def economy(sample: Sample, slope: float = 1, **split: Any) -> np.ndarray:
    return _run(sample.errors(sample.rows + BURN_IN, 3), slope, **split)


def markov_economy(sample: Sample, n: int = 3, high: np.ndarray = HIGH) -> np.ndarray:
    """Regimes last 20 periods on average, and regime 1 has shocks twice as large."""
    regimes = np.cumsum(sample.rng.random(sample.rows + BURN_IN) < 0.05) % 2
    y = sample.errors(len(regimes), n) @ IMPACT[:n, :n].T * (1 + regimes[:, None])
    for t in range(1, len(y)):
        y[t] += (high if regimes[t] else CHAIN)[:n, :n] @ y[t - 1]
    return y[BURN_IN:]


def _responses(lags: np.ndarray) -> np.ndarray:
    """[horizon, variable, shock]."""
    return np.array([np.linalg.matrix_power(lags, h) @ IMPACT for h in range(12)])


def _ratio(paths: np.ndarray) -> float:
    return float(paths[:, 2].sum() / paths[:, 0].sum())


LOW_RATIO, HIGH_RATIO = (_ratio(_responses(lags)[..., 0]) for lags in (CHAIN, HIGH))
SHARE = (_responses(HIGH)[:, 2, 0] ** 2).sum() / (_responses(HIGH)[:, 2] ** 2).sum()


@cache
def _generalised_ratio(fat: bool) -> float:
    """From 20,000 true futures, with and without a depreciation of two standard deviations."""
    sample = Sample(0, fat, np.random.default_rng(0))
    errors = sample.errors(20_000 * (BURN_IN + 12), 3).reshape(20_000, -1, 3).swapaxes(0, 1)
    shocked = errors.copy()
    shocked[BURN_IN, :, 0] += 2
    return _ratio((_run(shocked, 1) - _run(errors, 1)).mean(axis=1))


def _fit(y: np.ndarray, cov_type: Any = "nonrobust", **split: Any) -> Any:
    return ew.ThresholdVAR(y, lags=1, **{"threshold_variable": "y1"} | split).fit(cov_type=cov_type)


def _tests(sample: Sample, fits: list[Any], **how: Any) -> list[Any]:
    return [fit.linearity_test(draws=TEST_DRAWS, seed=sample.seed(), **how) for fit in fits]


def _published(name: str, tests: list[Any]) -> Iterator[Finding]:
    yield rejections(f"{name}Davies' bound", *(x.davies_pvalue for x in tests), default=False)
    yield rejections(f"{name}chi-square", *(x.chi2_pvalue for x in tests), default=False)


def _tested(name: str, sample: Sample, pair: Any, old: bool, **split: Any) -> Iterator[Finding]:
    fits = [_fit(y, **split) for y in pair]
    tests = _tests(sample, fits)
    yield rejections(name, *(x.pvalue for x in tests))
    if old:
        resampled = (x.pvalue for x in _tests(sample, fits, bootstrap="residual"))
        yield rejections(f"{name}, residual bootstrap", *resampled, default=False)
        yield from _published(f"{name}, ", tests)


def linearity(sample: Sample) -> Iterator[Finding]:
    pair = economy(sample, 0), economy(sample)
    yield from _tested("Threshold given", sample, pair, False, threshold=0)
    yield from _tested("Threshold estimated", sample, pair, True)


def linearity_today(sample: Sample) -> Iterator[Finding]:
    pair = economy(sample, 0), economy(sample, delay=0)
    test, sign = partial(_tested, sample=sample, delay=0), {"threshold": 0}
    yield from test("Split by sign", pair=pair, old=True, **sign)
    yield from test("Split by size", pair=pair, old=False, threshold=1.3, absolute=True)
    yield from test("Threshold estimated", pair=pair, old=False)
    for name, order in ("second", [1, 0, 2]), ("last", [1, 2, 0]):
        moved, rate = [y[:, order] for y in pair], f"y{order.index(0) + 1}"
        name = f"Split by sign, the rate ordered {name}"
        yield from test(name, pair=moved, old=False, threshold_variable=rate, **sign)


def confidence_set(sample: Sample) -> Iterator[Finding]:
    for name, jump in ("At a kink", 0), ("At a jump", 0.6):
        fit = _fit(economy(sample, jump=jump))
        table = fit.profile(draws=59, seed=sample.seed()).to_frame()
        true = table.iloc[max(table["threshold"].searchsorted(0, "right") - 1, 0)]
        yield band(name, true["inside"], level=0.95)
        covers = true["lr"] <= -2 * np.log(1 - np.sqrt(0.95))
        yield band(f"{name}, Hansen's critical value", covers, level=0.95, default=False)


def _coefficient(name: str, fit: Any, **how: Any) -> Finding:
    table = fit.to_frame().set_index(["regime", "equation", "regressor"])
    return band(name, holds(table.loc[1, "y2", "L1.y1"], HIGH[1, 0]), level=0.95, **how)


def _bands(fit: Any, sample: Sample, draws: int, scale: float = 1) -> Iterator[Finding]:
    shocks, how = fit.recursive(), {"draws": draws, "seed": sample.seed()}
    one = {"shocks": "y1", "responses": "y3", **how}
    results = {
        "Pass-through in regime 0": (shocks[0].pass_through(**RATIO, **how), LOW_RATIO),
        "Pass-through in regime 1": (shocks[1].pass_through(**RATIO, **how), HIGH_RATIO),
        "Their difference": (
            shocks.pass_through_difference(**RATIO, **how),
            HIGH_RATIO - LOW_RATIO,
        ),
        "Response in regime 1": (
            shocks[1].irf(horizon=3, **one),
            scale * _responses(HIGH)[3, 2, 0],
        ),
        "Variance share in regime 1": (shocks[1].fevd(horizon=12, **one), SHARE),
    }
    for name, (result, truth) in results.items():
        yield band(name, holds(result.to_frame().iloc[-1], truth), warned=says(result, *_DOUBTS))
    with collect_warnings() as messages:
        fit.conf_int()
    yield _coefficient("A coefficient", fit, warned=bool(messages) or says(fit, *_DOUBTS))


def threshold_bands(threshold: float | None, sample: Sample) -> Iterator[Finding]:
    y = economy(sample)
    yield from _bands(_fit(y, threshold=threshold), sample, 199)
    fit = _fit(y, "robust", threshold=threshold)
    yield _coefficient("A coefficient, cov_type='robust'", fit, default=False)


def generalised(sample: Sample) -> Iterator[Finding]:
    shocks = _fit(economy(sample), threshold=0).recursive()
    futures = shocks.generalised(sizes=2, paths=sample.rows, seed=sample.seed())
    row = futures.pass_through(**RATIO, draws=59, seed=sample.seed()).to_frame().iloc[0]
    yield band("Generalised pass-through", holds(row, _generalised_ratio(sample.fat)))


def markov_bands(sample: Sample) -> Iterator[Finding]:
    fit = ew.MarkovSwitchingVAR(markov_economy(sample), lags=1).fit(starts=6)
    yield from _bands(fit, sample, 79, scale=2)


def markov_linearity(sample: Sample) -> Iterator[Finding]:
    pair = (markov_economy(sample, 2, high) for high in (CHAIN, 2 * HIGH - CHAIN))
    fits = [ew.MarkovSwitchingVAR(y, lags=1).fit(starts=1) for y in pair]
    tests = _tests(sample, fits)
    yield rejections("Linearity test", *(x.pvalue for x in tests))
    yield from _published("Linearity test, ", tests)


_CHAIN = "A VAR(1) in a rate and two prices"
_KINK = f"{_CHAIN}, whose slopes on last period's rate are 0.2 higher when it is above 0."
_QUANTITIES = (
    "Pass-through and the variance share are the last price's at 12 periods, and its response is "
    "at 3. The coefficient is the first price's on the rate, in regime 1."
)
_BANDS = (
    "StructuralVARGroup.pass_through",
    "StructuralVARGroup.irf",
    "StructuralVARGroup.fevd",
    "StructuralVARByRegime.pass_through_difference",
    "ModelResult.conf_int",
)
EXPERIMENTS = (
    Experiment(
        "Threshold VAR: linearity",
        f"{_CHAIN}, split by last period's rate. In the alternative, the prices' slopes on it are "
        f"0.2 higher above 0. Each test has {TEST_DRAWS} draws, which costs some power.",
        linearity,
        SIZES,
        500,
        ("ThresholdVARResult.linearity_test",),
    ),
    Experiment(
        "Threshold VAR: linearity with no delay",
        f"{_CHAIN}, split by this period's rate. In the alternative, 0.2 more of a depreciation "
        "reaches prices at once. The rate's shock comes "
        f"first in truth, wherever it is ordered. Each test has {TEST_DRAWS} draws.",
        linearity_today,
        SIZES,
        400,
    ),
    Experiment(
        "Threshold VAR: the threshold's confidence set",
        f"{_KINK} At the jump, their intercepts are also 0.6 higher. Each set has 59 draws.",
        confidence_set,
        SIZES,
        400,
        ("ThresholdVARResult.profile",),
    ),
    Experiment(
        "Threshold VAR: threshold given",
        f"{_KINK} {_QUANTITIES} Bands have 199 draws.",
        partial(threshold_bands, 0),
        SIZES,
        300,
        _BANDS,
    ),
    Experiment(
        "Threshold VAR: threshold estimated",
        "The same economy and quantities, with the threshold estimated. The regimes meet in a "
        "kink, so the data say little of where.",
        partial(threshold_bands, None),
        SIZES,
        300,
    ),
    Experiment(
        "Threshold VAR: generalised responses",
        "The same economy, with the threshold given. Pass-through is at 12 periods, after a "
        "depreciation of two standard deviations. Bands have 59 draws, of one future a date.",
        generalised,
        SIZES,
        300,
        ("StructuralVARByRegime.generalised",),
    ),
    Experiment(
        "Markov-switching VAR: bands",
        f"{_CHAIN}, with regimes that last 20 periods on average. In regime 1 shocks are twice as "
        f"large, and the prices' slopes on the rate 0.2 higher. {_QUANTITIES} MSIAH is fitted from "
        "6 starts, and bands have 79 draws.",
        markov_bands,
        SIZES,
        300,
    ),
    Experiment(
        "Markov-switching VAR: linearity",
        "A VAR(1) in a rate and a price, whose shocks are twice as large in spells of 20 periods "
        "on average. In the alternative, the price's slope on the rate is also 0.4 higher in "
        f"them. MSIAH is fitted from one start, and the test has {TEST_DRAWS} draws.",
        markov_linearity,
        SIZES,
        300,
        ("MarkovSwitchingVARResult.linearity_test",),
    ),
)
