"""The linear VAR's bands and tests, with and without outliers or a prior, and unit-root tests."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import erpt_widgets as ew
from benchmarks.var import CHAIN, IMPACT
from erpt_widgets.errors import collect_warnings

from .chains import ROLES, Chain, MovingSum, dated
from .experiment import Experiment, Finding, Sample, band, holds, rejections, says

_CHAIN, _SLOW = Chain(), MovingSum()
_TWO_LAGS = Chain(np.stack([CHAIN, -0.2 * np.eye(3)]))
_RATIO, _PATHS = _CHAIN.pass_through(12), _CHAIN.responses(4)
_DOUBTS = "variance changes", "too near zero", "prior drives", "too few lags"


def _found(
    name: str,
    result: Any,
    truth: float,
    row: int = 0,
    doubts: tuple[str, ...] = _DOUBTS,
    **more: Any,
) -> Finding:
    covers = holds(result.to_frame().iloc[row], truth)
    return band(name, covers, warned=says(result, *doubts), **more)


def _ratio(name: str, shocks: Any, sample: Sample, truth: float = _RATIO, **more: Any) -> Finding:
    result = shocks.pass_through(**ROLES, horizons=12, draws=500, seed=sample.seed())
    return _found(name, result, truth, **more)


def bands(sample: Sample) -> Iterator[Finding]:
    frame, size = _CHAIN.draw(sample)
    fit, same = ew.VAR(frame).fit(), {"draws": 500, "seed": sample.seed()}
    shocks, cpi = fit.recursive(), {"shocks": "e", "responses": "cpi"}
    with collect_warnings() as messages:
        covers = holds(fit.conf_int().loc["cpi", "L1.e"], CHAIN[2, 0])
    yield band("Coefficient", covers, level=0.95, warned=bool(messages))
    ratios = shocks.pass_through(**ROLES, horizons=[3, 12], **same)
    yield _found("Pass-through after 3 months", ratios, _CHAIN.pass_through(3))
    yield _found("Pass-through after a year", ratios, _RATIO, 1)
    paths = shocks.irf(horizon=3, **cpi, **same)
    yield _found("Response on impact", paths, size * _PATHS[0, 2])
    yield _found("Response at horizon 3", paths, size * _PATHS[3, 2], 3)
    own = shocks.irf(horizon=0, shocks="e", responses="e", **same)
    yield _found("A shock's own size", own, size * IMPACT[0, 0])
    shares = shocks.fevd(horizon=12, **cpi, **same)
    yield _found("Variance share after a year", shares, _CHAIN.variance_share(12), -1)
    held = shocks.scenario(**ROLES, horizon=11, **same)
    yield _found("Scenario after a year", held, _CHAIN.scenario(12), -1)
    windows = shocks.rolling_pass_through(**ROLES, window=sample.rows * 2 // 3, step=999, **same)
    yield _found("Pass-through in a window of two thirds", windows, _RATIO)
    other = shocks.compare_price_measures(
        frame["cpi"].rename("core") / 2, exchange_rate="e", price="cpi", horizons=12, **same
    )
    yield _found("Pass-through to another measure", other, _RATIO / 2, -1)
    for name, scheme in {
        "wild": {"bootstrap": "wild"},
        "residual": {"bootstrap": "residual"},
        "block": {"bootstrap": "block"},
        "bias-corrected": {"bootstrap": "residual", "bias_correct": True},
    }.items():
        shocks = fit.recursive(**scheme)
        ratios = shocks.pass_through(**ROLES, horizons=12, **same)
        yield _found(f"Pass-through after a year, {name}", ratios, _RATIO, default=False)
        paths = shocks.irf(horizon=3, **cpi, **same)
        yield _found(f"Response at horizon 3, {name}", paths, size * _PATHS[3, 2], 3, default=False)


def wrong_lags(sample: Sample) -> Iterator[Finding]:
    frame, truth = _SLOW.draw(sample), _SLOW.pass_through(12)
    for name, settings in {
        "12 lags": {"lags": 12},
        "2 lags, too few": {},
        "12 lags and a Minnesota prior": {"lags": 12, "prior": ew.Minnesota()},
    }.items():
        yield _ratio(name, ew.VAR(frame, **settings).fit().recursive(), sample, truth)
    fixed = ew.VAR(frame, lags=12, prior=ew.Minnesota(tightness=0.2)).fit().recursive()
    yield _ratio("The same with a tightness of 0.2", fixed, sample, truth, default=False)


def posterior(sample: Sample) -> Iterator[Finding]:
    frame, size = _CHAIN.draw(sample)
    shocks = ew.VAR(frame, prior=ew.Minnesota()).fit().recursive()
    yield _ratio("Minnesota prior: pass-through after a year", shocks, sample)
    paths = shocks.irf(horizon=3, shocks="e", responses="cpi", draws=500, seed=sample.seed())
    yield _found("Minnesota prior: response at horizon 3", paths, size * _PATHS[3, 2], 3)
    alone = Chain(np.tril(CHAIN)[None])
    shocks = ew.VAR(alone.draw(sample)[0], exogenous_block="e").fit().recursive()
    truth = alone.pass_through(12)
    yield _ratio("Exogenous block: pass-through after a year", shocks, sample, truth)


def outliers(sample: Sample) -> Iterator[Finding]:
    rows, extra = sample.rng.choice(np.arange(2, sample.rows), 3, False), np.zeros((sample.rows, 3))
    extra[rows] = 8 * sample.rng.choice([-1, 1], (3, 3))
    spikes = _CHAIN.draw(sample)[0] + extra * np.linalg.norm(IMPACT, axis=1)
    for name, frame, after in ("Shocks", _CHAIN.draw(sample, extra)[0], 0), ("Spikes", spikes, 2):
        yield _ratio(name, ew.VAR(frame).fit().recursive(), sample, doubts=("Outliers in",))
        months = frame.index.to_period("M")[rows]
        dummies = ew.transforms.event_dummies(frame, [(str(x), str(x + after)) for x in months])
        shocks = ew.VAR(frame, exog=dummies).fit().recursive()
        yield _ratio(f"{name}, with dummies", shocks, sample, default=False)


def tests(sample: Sample) -> Iterator[Finding]:
    right, wrong = (ew.VAR(x.draw(sample)[0], lags=1) for x in (_CHAIN, _TWO_LAGS))
    fit = ew.VAR(_CHAIN.draw(sample)[0]).fit()
    for name, kind in ("Granger causality", "nonrobust"), ("The same, HC3", "HC3"):
        true, false = (fit.test_causality(x, "ppi", cov_type=kind) for x in ("e", "cpi"))
        warned = says(true, "variance changes")
        yield rejections(name, true.pvalue, false.pvalue, warned=warned, default=kind != "HC3")
    table = fit.granger_tests()
    pvalues = table.to_frame().query("causing == 'ppi'")["pvalue"]
    yield rejections("The same, in the table", *pvalues, warned=says(table, "from 'ppi' to 'e'"))
    true, false = (x.select_order(max_lags=2) for x in (right, wrong))
    pvalues = (x.to_frame().loc[2, "lr_pvalue"] for x in (true, false))
    yield rejections("LR for one more lag", *pvalues, warned=says(true, "variance changes"))
    fits = right.fit(), wrong.fit()
    with collect_warnings() as messages:
        kept = fits[0].residual_tests()["pvalue"]
    rejected = fits[1].residual_tests()["pvalue"]
    for name, row in {
        "Portmanteau": "portmanteau",
        "Adjusted portmanteau": "portmanteau_adjusted",
        "Breusch-Godfrey LM": "breusch_godfrey",
        "Edgerton-Shukur F": "edgerton_shukur",
    }.items():
        default = row != "portmanteau"
        yield rejections(name, kept[row], rejected[row], warned=bool(messages), default=default)
    if not sample.fat:
        skewed = dated(sample.rng.chisquare(8, (sample.rows, 3)))
        rejected = ew.VAR(skewed, lags=1).fit().residual_tests()["pvalue"]
        for row in "jarque_bera", "skewness", "kurtosis":
            yield rejections(row.title().replace("_", "-"), kept[row], rejected[row])


def unit_roots(sample: Sample) -> Iterator[Finding]:
    errors = sample.errors(sample.rows, 2).T
    series = {root: lfilter([1], [1, -root], x) for root, x in zip((1.0, 0.9), errors, strict=True)}
    with collect_warnings() as messages:
        table = ew.unit_root_tests(pd.DataFrame(series).rename(columns=str), differences=0)
    warned = any("'1.0'" in message for message in messages)
    yield rejections("Augmented Dickey-Fuller", *table["adf_pvalue"], warned=warned)
    yield rejections("Phillips-Perron", *table["pp_pvalue"], warned=warned)


_SIZES = 108, 300
EXPERIMENTS = (
    Experiment(
        "VAR bands",
        "The chain is a VAR(1) of the rate, producer prices and consumer prices, with roots up to "
        "0.6, fitted with two lags. Bands are for consumer prices after a shock to the rate, from "
        "500 draws. Where the variance changes, a shock of one standard deviation is one of the "
        "sample's mean variance, and not the population's.",
        bands,
        _SIZES,
        1000,
        (
            "ModelResult.conf_int",
            *(f"StructuralVAR.{x}" for x in ("irf", "fevd", "pass_through", "scenario")),
            "IdentifiedVAR.rolling_pass_through",
            "IdentifiedVAR.compare_price_measures",
        ),
    ),
    Experiment(
        "VAR with three months at 8 standard deviations",
        "Pass-through after a year in the chain, where every variable has an outlier of random "
        "sign in three months. Shocks carry on through the lags; spikes do not, and so their "
        "dummies cover two more months.",
        outliers,
        _SIZES,
        1000,
    ),
    Experiment(
        "VAR with a prior or a block",
        "The chain, in which for the block the rate follows its own lag alone.",
        posterior,
        _SIZES,
        1000,
    ),
    Experiment(
        "VAR with slow pass-through",
        "Pass-through after a year in the study's slow economy, which no VAR fits exactly.",
        wrong_lags,
        _SIZES,
        1000,
    ),
    Experiment(
        "VAR tests",
        "The chain. Granger's alternative is a coefficient of 0.2. That of the tests for lags and "
        "autocorrelation is a second own lag of −0.2, with one fitted. That of the normality tests "
        "is χ²(8) errors; under fat tails their hypothesis is false, and they have no size. The "
        "plain portmanteau is in `residual_tests` only for comparison with other programs.",
        tests,
        _SIZES,
        2000,
        (
            *(f"ReducedFormResult.{x}" for x in ("test_causality", "granger_tests")),
            "ReducedFormResult.residual_tests",
            "VAR.select_order",
        ),
    ),
    Experiment(
        "Unit roots",
        "A random walk, against a root of 0.9.",
        unit_roots,
        _SIZES,
        2000,
        ("unit_root_tests",),
    ),
)
