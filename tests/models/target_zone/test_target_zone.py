from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import erpt_widgets as ew
from erpt_widgets.errors import (
    DataError,
    EstimationError,
    InstabilityWarning,
    WeakIdentificationWarning,
)
from tests import support

FRAME = support.simulate(200, 0).set_axis(["reserves", "e", "rate"], axis=1)
FIT = ew.VAR(FRAME, lags=2, trend="ct", seasonal=True).fit()
SHOCKS = FIT.recursive()
ZONE = ew.TargetZone(SHOCKS, target="e", instrument="reserves")


@pytest.mark.parametrize(
    ("keywords", "low", "high"),
    [
        ({"half_width": 0.5}, -0.5, 0.5),
        ({"half_width": 0}, 0, 0),
        ({"half_width": (0.2, 1), "rule": "inside"}, -0.2, 1),
        ({"half_width": (None, 0.3), "coefficient_uncertainty": True}, -np.inf, 0.3),
        (
            {"half_width": 0.5, "centre": 1, "crawl": 0.1},
            0.6 + 0.1 * np.arange(12),
            1.6 + 0.1 * np.arange(12),
        ),
    ],
)
def test_no_path_leaves_the_band(keywords, low, high):
    run = ZONE.simulate(horizon=12, trials=200, **keywords)
    assert ((run.paths[..., 1] >= low - 1e-12) & (run.paths[..., 1] <= high + 1e-12)).all()
    assert run.interventions.any()


def residuals_of(paths):
    """Undo the VAR, with the trend and the dummies carried past the sample."""
    y = np.concatenate([np.tile(FRAME[-2:], (len(paths), 1, 1)), paths], axis=1)
    time = np.arange(200, 200 + paths.shape[1])
    terms = np.column_stack([time**0, time + 1, (time[:, None] % 12 == np.arange(1, 12)) - 1 / 12])
    a = FIT.params.to_numpy()
    return paths - terms @ a[:13] - y[:, 1:-1] @ a[13:16] - y[:, :-2] @ a[16:]


def test_a_float_is_the_plain_bootstrap():
    run = ZONE.simulate(half_width=None, trials=50)
    distances = np.abs(residuals_of(run.paths).reshape(-1, 1, 3) - FIT.resid.to_numpy()).max(axis=2)
    assert distances.min(axis=1).max() < 1e-9
    assert len(set(distances.argmin(axis=1))) > 190
    assert not run.interventions.any()


def test_the_recursion_is_the_papers_moving_average_formula_on_the_same_draws():
    free, interval = (ZONE.simulate(half_width=x, horizon=10, trials=20) for x in (None, 0.4))
    d = (
        support.cube(SHOCKS.irf(horizon=10, shocks="reserves", draws=0))[..., 0]
        / SHOCKS.impact.iloc[0, 0]
    )
    for trial, path in enumerate(free.paths.copy()):
        for t in range(10):  # equations 6 and 7, as a change to the drawn shock
            more = (path[t, 1].clip(-0.4, 0.4) - path[t, 1]) / d[0, 1]
            path[t:] += more * d[: 10 - t]
            assert interval.policy_shocks[trial, t] == pytest.approx(
                free.policy_shocks[trial, t] + more
            )
        assert_allclose(interval.paths[trial], path, atol=1e-10)


def test_targeting_the_actual_path_reproduces_the_data():
    actual = FRAME.loc["2010":"2012"]
    run = ZONE.simulate(half_width=0, centre=actual["e"], start="2010-01", actual_shocks=True)
    assert_allclose(run.paths[0], actual, atol=1e-8)
    # The same, when the instrument's own shocks are not known.
    futures = ZONE._futures(36, 1000, 118, True, False, 0)
    futures = replace(futures, inputs=futures.inputs - futures.policy[..., None] * futures.push)
    assert_allclose(futures.run(run._zone)[0][0], actual, atol=1e-8)


def test_each_rule_in_its_first_periods():
    free = ZONE.simulate(half_width=None, horizon=2).paths[..., 1]
    first = {
        rule: ZONE.simulate(half_width=0.4, horizon=2, rule=rule, share=0.25)
        for rule in ("inside", "gradual", "late")
    }
    out, edge = np.abs(free[:, 0]) > 0.4, free[:, 0].clip(-0.4, 0.4)
    assert_allclose(first["inside"].paths[out, 0, 1], 0.75 * edge[out])
    assert_allclose(first["gradual"].paths[:, 0, 1], 0.75 * free[:, 0] + 0.25 * edge)
    late = ZONE.simulate(half_width=0.4, trials=4000, rule="late")
    before, after = late.paths[:, :-1, 1], late.paths[:, 1:, 1]
    assert_array_equal(late.interventions[:, 1:], np.sign(before) * (np.abs(before) > 0.4))
    assert after[before > 0.4].mean() == pytest.approx(0.4, abs=0.015)


def test_statistics_and_the_loss_by_hand():
    run = ZONE.simulate(half_width=0.8, trials=40)
    acted = np.isclose(np.abs(run.paths[..., 1]), 0.8)
    longest = [max(map(len, "".join("x" if x else " " for x in row).split(" "))) for row in acted]
    found = run.statistics()
    assert (found["mean_interventions"], found["mean_longest_run"]) == pytest.approx(
        (acted.sum() / 40, np.mean(longest))
    )
    assert found["at_upper"] == np.isclose(run.paths[..., 1], 0.8).sum()
    widths = ZONE.compare_widths([0.8, None], trials=40, weights={"e": 3, "rate": 1})
    spreads = [
        x.paths[:, -24:].std(axis=1, ddof=1).mean(axis=0)
        for x in (run, ZONE.simulate(half_width=None, trials=40))
    ]
    assert widths.loss[0.8] == pytest.approx((spreads[0] / spreads[1]) ** 2 @ [0, 0.75, 0.25])
    assert widths.best == 0.8
    assert ZONE.compare_widths([0.2, None], weights={"reserves": 1}).best == np.inf


def test_levels_are_rebuilt_to_count_negative_rates_and_exhausted_reserves():
    frame, levels = FRAME - FRAME.mean(), pd.DataFrame(0.0, FRAME.index, ["reserves", "rate"])
    for t in range(12, 200):
        levels.iloc[t] = levels.iloc[t - 12] + frame[["reserves", "rate"]].iloc[t]
    levels = pd.DataFrame(
        {
            "reserves": np.exp(levels["reserves"] / 2),
            "rate": levels["rate"] - levels["rate"][-12:].min() + 1,
        }
    )
    roles = {"target": "e", "instrument": "reserves", "interest_rate": "rate"}
    shocks = ew.VAR(frame[12:]).fit().recursive()
    zone = ew.TargetZone(shocks, **roles, levels=levels)
    with pytest.warns(ew.ErptWarning, match="Reserves fall"):
        run, fewer = (
            zone.simulate(half_width=1, horizon=24, drop_negative_rates=x) for x in (False, True)
        )
    years = run.paths.reshape(1000, 2, 12, 3).cumsum(axis=1)
    negative = (years[..., 2] + levels["rate"][-12:].to_numpy() < 0).any(axis=(1, 2))
    reserves = np.exp(years[..., 0] / 2) * levels["reserves"][-12:].to_numpy()
    assert 0 < run.negative_rates == negative.sum() == fewer.dropped
    assert run.exhausted == (reserves < 0.1 * levels["reserves"].iloc[-1]).any(axis=(1, 2)).sum()
    assert_array_equal(fewer.paths, run.paths[~negative])
    with pytest.raises(DataError, match="not that column"):
        ew.TargetZone(shocks, **roles, levels=levels**3 + 1)


def test_a_powerless_instrument_and_explosive_paths_are_reported():
    with pytest.raises(EstimationError, match="order it before"):
        ew.TargetZone(SHOCKS, target="e", instrument="rate")
    impact = np.array([[2, 0], [0.04, 0.8]])
    shocks = (
        ew.VAR(support.simulate(5000, 0, support.LAG[:2, :2], impact), lags=1).fit().recursive()
    )
    with pytest.warns(WeakIdentificationWarning, match="powerless"):
        zone = ew.TargetZone(shocks, target="ppi", instrument="e")
    assert zone.peg_root > 1
    with pytest.warns(InstabilityWarning, match="explosive"):
        assert zone.simulate(half_width=0, horizon=12).explosive == 1000


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
def test_a_draw_of_the_model_that_overflows_costs_its_own_trial_alone():
    zone, lost = ew.papers.fackler.target_zone(), []
    sample_spread = ew.papers.fackler.variables("brazil")["reserves"].std()
    for seed in range(5):  # Brazil's instrument is weak, so some of 5,000 draws overflow
        run = zone.simulate(half_width=0.02, coefficient_uncertainty=True, seed=seed)
        assert np.isfinite(run.statistics()).all()
        assert run.volatility()["reserves"] < 10 * sample_spread
        lost.append(1000 - len(run.paths))
        told = f"overflow in {lost[-1]} of 1,000 trials" in " ".join(run.warnings)
        assert told == bool(lost[-1])
    assert 0 < sum(lost) < 50


def test_a_warning_that_holds_at_several_widths_is_told_once():
    with pytest.warns(ew.ErptWarning, match="Outliers"):
        zone = ew.papers.fackler.target_zone(lags=2)
    with pytest.warns(ew.ErptWarning) as caught:
        zone.compare_widths([0.01, 0.02, 0.05], coefficient_uncertainty=True, trials=100)
    (message,) = (str(each.message) for each in caught if "explosive" in str(each.message))
    assert message.startswith("At ±1%:")
    assert message.endswith("also happens at ±2% and ±5%.")
