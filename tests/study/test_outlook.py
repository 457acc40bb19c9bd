"""Paths, the exchange rate's part in inflation, the forecast, the ranking and the back-test."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import erpt_widgets as ew
from benchmarks.economies import ECONOMIES, FAST
from erpt_widgets.errors import DataError, OptionError

LEVELS = ECONOMIES["Fast"].levels(20, 12, np.random.default_rng(0))
ROLES = {"exchange_rate": "rate", "prices": "cpi"}
STUDY = ew.Study(LEVELS, **ROLES)
pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")


def quiet_economy(weights=FAST, noise=0.002, seed=0):
    """Prices are a known moving sum of depreciations, and almost nothing else."""
    rate, errors = np.random.default_rng(seed).normal(size=(2, 240)) * [[2.5], [noise]]
    changes = pd.DataFrame({"rate": rate, "cpi": 0.25 + lfilter(weights, [1], rate) + errors})
    return 100 * np.exp(changes.set_axis(LEVELS.index).cumsum() / 100)


def paths(result, column="estimate"):
    return result.to_frame().pivot(index="horizon", columns="measure", values=column)


def test_a_path_is_the_sum_of_its_steps_each_with_the_true_response():
    found = paths(ew.Study(quiet_economy(), **ROLES).scenario([3, 7, 10, 4]))
    level = lfilter(FAST, [1], [3, 7, 10, *[4] * 24])
    assert_allclose(found["level"], level, atol=0.02)
    assert_allclose(found["yoy"], level - np.r_[np.zeros(12), level[:-12]], atol=0.02)


def test_a_path_that_waits_has_the_same_band_later():
    late, now = (paths(STUDY.scenario(x), "upper") for x in ([0, 0, 10], 10))
    assert_allclose(late[2:], now)


@pytest.mark.parametrize(
    "typed", ["3, 7, 10", "3 7 10", "3,7,10", "3, 7,10", "3,7, 10", "3,0; 7,0; 10", "3%, 7%, 10%"]
)
def test_a_path_may_be_typed(typed):
    pd.testing.assert_frame_equal(*(STUDY.scenario(x).to_frame() for x in (typed, [3, 7, 10])))


def test_what_happened_since_a_date_is_set_against_a_rate_that_stayed_in_true_percentages():
    stayed = quiet_economy()
    stayed.loc["2018-03":, "rate"] *= np.exp(0.05 * np.arange(1, 23))
    moves = np.diff(np.log(stayed["rate"]["2018-02":]))
    levels = quiet_economy()
    pushed = np.exp(lfilter(FAST, [1], np.full(22, 0.05)).cumsum())
    levels.loc["2018-03":, "cpi"] *= pushed
    levels["rate"] = 1 / stayed["rate"]
    without = levels["cpi"].copy()
    without["2018-03":] /= np.exp(lfilter(FAST, [1], moves).cumsum())
    found = ew.Study(levels, **ROLES, up_is="appreciation").scenario(since="2018-02")
    gap = 100 * (levels["cpi"] / without - 1)[-22:]
    assert gap.iloc[-1] > 30
    assert_allclose(paths(found)["level"][:22], gap, atol=0.2)
    gap = 100 * (levels["cpi"].pct_change(12) - without.pct_change(12))[-22:]
    assert_allclose(paths(found)["yoy"][:22], gap, atol=0.2)
    assert found.to_frame()["period"].iloc[[0, -1]].tolist() == ["2018-03", "2021-12"]
    assert f"lost {-100 * np.expm1(-moves.sum()):.1f}% in value" in found.summary().reading


def test_quarters_are_means_of_months_and_real_ones_follow_the_calendar():
    months, quarters = (STUDY.scenario(10, quarterly=x) for x in (False, True))
    assert_allclose(paths(quarters), paths(months).to_numpy().reshape(8, 3, 2).mean(axis=1))
    months, quarters = (STUDY.scenario(since="2019-02", quarterly=x) for x in (False, True))
    assert quarters.to_frame()["period"].iloc[0] == "2019Q1"
    level, means = (np.log1p(paths(x)["level"].to_numpy() / 100) for x in (months, quarters))
    assert_allclose(means[:2], [level[0] / 3, level[1:4].mean()])


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"depreciation": "ten"}, "Give a percent"),
        ({"depreciation": "2,5"}, "one number or two"),
        ({"depreciation": []}, "0 values"),
        ({"depreciation": [5, np.nan]}, "must be a number"),
        ({"since": "2019-12"}, "to 2019-11"),
        ({"since": "1980"}, "from 2000-02"),
        ({"since": "last week"}, "one period"),
        ({"since": "2019-01", "depreciation": 5}, "not both"),
    ],
)
def test_a_bad_path_is_named(asked, words):
    with pytest.raises(OptionError, match=words):
        STUDY.scenario(**asked)


def test_without_the_exchange_rates_part_only_the_steady_inflation_is_left():
    levels = quiet_economy()
    table = ew.Study(levels, **ROLES).contribution().to_frame()
    past = table.dropna()
    assert_allclose(past["inflation"], 100 * levels["cpi"].pct_change(12)[-len(past) :])
    assert past["period"].iloc[-1] == "2019-12"
    assert_allclose(past["inflation"] - past["estimate"], 100 * np.expm1(0.03), atol=0.1)
    moves = np.r_[np.diff(np.log(levels["rate"])), np.zeros(24)]
    truth = 100 * np.expm1(lfilter(FAST, [1], moves)[-24:].cumsum())
    assert_allclose(table.query("measure == 'to come'")["estimate"], truth, atol=0.05)


def test_the_newest_rate_and_prices_count_though_another_column_ends_sooner():
    levels = quiet_economy().assign(oil=LEVELS["rate"][::-1].to_numpy())
    levels.loc["2017":, "oil"] = levels.loc["2019-12":, "cpi"] = np.nan
    fallen = levels.copy()
    fallen.loc["2019-12":, "rate"] *= np.exp(0.1)
    before, after = (ew.Study(x, **ROLES, foreign="oil") for x in (levels, fallen))
    first, second = (x.contribution().to_frame() for x in (before, after))
    assert first.dropna()["period"].iloc[-1] == "2019-11"
    gain = np.log((100 + second["estimate"].iloc[-1]) / (100 + first["estimate"].iloc[-1]))
    assert gain == pytest.approx(0.1 * FAST[:24].sum(), abs=5e-4)
    first, second = (x.forecast().to_frame().iloc[11] for x in (before, after))
    assert first["period"] == "2020-11"
    assert 2 < second["estimate"] - first["estimate"] < 5  # 3 points, and more as the rate goes on


def test_steady_inflation_with_a_season_is_forecast_as_the_ordinary_percent():
    rng = np.random.default_rng(0)
    changes = 1 + np.sin(np.arange(240) * np.pi / 6) + 0.01 * rng.normal(size=240)
    levels = LEVELS.assign(cpi=np.exp(changes.cumsum() / 100))
    table = ew.Study(levels, **ROLES, forms={"cpi": "level"}).forecast().to_frame()
    assert_allclose(table["estimate"], 100 * np.expm1(0.12), atol=0.2)
    assert table["period"].iloc[[0, -1]].tolist() == ["2020-01", "2021-12"]


def test_a_forecast_follows_the_path_given_for_any_column():
    study = ew.Study(quiet_economy(noise=0.05), **ROLES)
    still, weaker = (study.forecast(conditions={"rate": x}).to_frame().iloc[11] for x in (0, 10))
    truth = 0.3 * 10
    assert 100 * np.log((100 + weaker["estimate"]) / (100 + still["estimate"])) == pytest.approx(
        truth, rel=0.15
    )
    nowcast = study.forecast(conditions={"cpi": [2]}).to_frame().iloc[0]
    cpi = study.levels["cpi"]
    expected = 100 * (1.02 * cpi.iloc[-1] / cpi.iloc[-12] - 1)
    assert_allclose(nowcast[["estimate", "lower", "upper"]].astype(float), expected)
    with pytest.raises(OptionError, match="cannot be 'oil'"):
        study.forecast(conditions={"oil": 5})


def test_a_condition_is_in_its_columns_own_direction_and_is_stated():
    turned = ew.Study(LEVELS.assign(rate=1 / LEVELS["rate"]), **ROLES, up_is="appreciation")
    found = turned.forecast(conditions={"rate": -10})
    assert_allclose(
        found.to_frame()["upper"], STUDY.forecast(conditions={"rate": 10}).to_frame()["upper"]
    )
    assert "a fall of 10% in the exchange rate from January 2020" in found.summary().reading


def test_a_condition_that_cannot_be_used_is_refused():
    levels = LEVELS.assign(oil=quiet_economy()["rate"][:"2018"], food=LEVELS["cpi"])
    with pytest.raises(OptionError, match="'oil' is over a quarter out of date"):
        ew.Study(levels, **ROLES, foreign="oil").forecast(conditions={"oil": 5})
    with pytest.raises(OptionError, match="cannot be 'food'"):
        ew.Study(levels, **ROLES, components="food", conditions={"food": 5})
    with pytest.raises(OptionError, match="room for 0 months"):
        ew.Study(LEVELS.assign(cpi=LEVELS["cpi"][:-30]), **ROLES).forecast(conditions={"rate": 5})


def test_a_hole_after_the_regressions_sample_is_named():
    levels = LEVELS.assign(oil=quiet_economy()["rate"][:"2018"])
    levels.loc["2019-05", "cpi"] = np.nan
    warnings = ew.Study(levels, **ROLES, foreign="oil").checks.warnings
    assert any("'cpi' has no usable value for 2019-05" in text for text in warnings)


def test_no_forecast_is_judged_on_an_event():
    taxed = LEVELS.assign(cpi=LEVELS["cpi"] * np.where(LEVELS.index >= "2015-04", 1.2, 1))
    asked = ROLES | {"events": "2015-04", "splice": False}
    plain, found = (ew.Study(x, **asked).backtest() for x in (LEVELS, taxed))
    pd.testing.assert_frame_equal(plain.to_frame(), found.to_frame())
    assert STUDY.backtest().to_frame()["forecasts"][0] == found.to_frame()["forecasts"][0] + 12
    assert found._chart().panels[0].marks[0].y.max() > 15


def test_the_whole_basket_leads_whatever_its_place_or_its_label():
    table = LEVELS.rename(columns={"cpi": "CPI, all goods and services"})
    table.insert(0, "CPI core", LEVELS["cpi"] ** 0.5)
    assert ew.Study(table, exchange_rate="rate").settings["prices"] == (table.columns[-1],)
    roles = {"exchange_rate": "rate", "prices": [table.columns[-1], "CPI core"]}
    study = ew.Study(table, **roles, labels={table.columns[-1]: "the basket"})
    assert "raises the basket" in study.scenario().summary().reading


def test_the_back_test_is_statsmodels_autoregression_and_never_sees_the_future():
    levels = ECONOMIES["Slow"].levels(20, 4, np.random.default_rng(0))
    result = ew.Study(levels, **ROLES).backtest()
    price = 100 * np.log(levels["cpi"]).diff().dropna()
    x = pd.get_dummies(price.index.quarter, dtype=float).set_axis(price.index)
    x = x.assign(one=price.shift(), rest=price.shift(2).rolling(3).sum())
    row = result.to_frame().iloc[0]
    errors = [
        price.iloc[t] - sm.OLS(price[window], x[window]).fit().params @ x.iloc[t]
        for t in range(len(price) - 3 - row["forecasts"], len(price) - 3)
        for window in [slice(max(t - 60, 4), t)]
    ]
    assert (row["model"], row["horizon"]) == ("autoregression", 1)
    assert row["rmse"] == pytest.approx(np.sqrt(np.mean(np.square(errors))), rel=1e-9)
    later = levels.copy()
    later.iloc[-4:] *= 1.05
    lines, moved = (x._chart().panels[0].marks for x in (result, ew.Study(later).backtest()))
    same = [np.allclose(a.y, b.y) for a, b in zip(lines, moved, strict=True)]
    assert same == [False, True, True, False]  # the outcome, and the model that is told the rate


def test_the_back_test_finds_pass_through_and_refuses_a_short_sample():
    table = STUDY.backtest().to_frame().query("model == 'actual rate'")
    assert (table["ratio"] < 0.7).all()
    assert set(table["verdict"]) == {"yes"}
    with pytest.raises(DataError, match="needs 110 months, and the sample has 90"):
        ew.Study(LEVELS[:90], **ROLES).backtest()


def basket():
    parts = {"CPI: Food": 0.5, "CPI, all items (2015=100)": 0.3, "Services": 0.1, "core_cpi": 0.2}
    prices = {name: quiet_economy(FAST * x / 0.3)["cpi"] for name, x in parts.items()}
    return pd.DataFrame({"lcu_per_usd": quiet_economy()["rate"], **prices}), parts


def test_components_are_found_and_ranked_each_on_its_own_sample():
    table, truths = basket()
    table.loc[:"2009", "Services"] = np.nan
    table["core_cpi"] = 100 * table["core_cpi"].pct_change(12)
    table["Energy"] = table["CPI: Food"]["2019":]
    study = ew.Study(table.assign(services_exports=table["lcu_per_usd"]))
    assert study.settings["prices"] == ("CPI, all items (2015=100)",)
    assert "2000-02 to" in study.pass_through().summary().title
    found = study.ranking().to_frame().query("years == 1").set_index("price")
    assert list(found.index) == sorted(truths, key=truths.get, reverse=True)
    assert_allclose(found["estimate"], 10 * pd.Series(truths)[found.index], atol=0.03)
    assert found.loc["Services", "sample"].startswith("2010-02")
    assert any("'Energy' is left out. Too few rows" in x for x in study.ranking().warnings)
    assert study.ranking()._chart().title == "The effect is largest for food"
    assert ew.Study(table, components=()).settings["components"] == ()


def test_an_upstream_price_that_is_out_of_date_does_not_hold_the_headline_back():
    table = LEVELS.assign(ppi=quiet_economy()["cpi"][:"2016"])
    study = ew.Study(table)
    assert (study.settings["prices"], study.settings["components"]) == (("cpi",), ("ppi",))


@pytest.mark.parametrize(
    ("heading", "role", "name"),
    [
        ("colombia_cpi", "prices", "consumer prices"),
        ("Germany | Prices, Consumer Price Index, All items, Index", "prices", "consumer prices"),
        ("Índice de Precios al Consumidor (IPC)", "prices", "consumer prices"),
        ("HICP - Overall index, 2015=100, not seasonally adjusted", "prices", "consumer prices"),
        ("[Producer Price Index] All commodities", "prices", "producer prices"),
        ("CPI: Bananas", "prices", "consumer prices (bananas)"),
        ("Hungary", "prices", "prices"),
        ("M,RCH_A,CP01,HU", "components", "food"),
        ("PPIFGS", "prices", "producer prices"),
        ("hicp_core", "components", "core consumer prices"),
        ("CPIMEDSL", "components", "medical care"),
        (
            "Consumer Price Index for All Urban Consumers: All Items Less Food and Energy in U.S. "
            "City Average",
            "components",
            "CPI less food and energy",
        ),
        ("Clothing and footwear (2015=100)", "components", "Clothing and footwear"),
    ],
)
def test_a_publishers_heading_is_tidied(heading, role, name):
    table = LEVELS.rename(columns={"cpi": "p"}).assign(**{heading: LEVELS["cpi"]})
    study = ew.Study(table, **{"exchange_rate": "rate", "prices": "p", role: heading})
    assert name.lower() in [row[0].lower() for row in study.ranking().summary().tables[0].rows]
