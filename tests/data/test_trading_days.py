"""Holidays are passed over, and other holes are not."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import DataError
from tests import support


def market(closed, reopened, week="Mon Tue Wed Thu Fri"):
    """Simulated, on 160 trading days around one break."""
    days = pd.bdate_range(end=closed, periods=80, freq="C", weekmask=week)
    days = days.append(pd.bdate_range(reopened, periods=80, freq="C", weekmask=week))
    return support.simulate(160, seed=1).set_axis(days)


GOLDEN_WEEK = market("2019-04-26", "2019-05-07")
BREAKS = {
    "Golden Week": GOLDEN_WEEK,
    "the lunar new year in Taiwan": market("2023-01-17", "2023-01-30"),
    "January in Russia": market("2014-12-31", "2015-01-13", "Tue Wed Thu Fri Sat"),
    "Eid in the Gulf": market("2019-05-30", "2019-06-09", "Sun Mon Tue Wed Thu"),
    "a six-day week": market("2019-04-18", "2019-04-23", "Mon Tue Wed Thu Fri Sat"),
    "a working Saturday": GOLDEN_WEEK.rename({GOLDEN_WEEK.index[79]: pd.Timestamp("2019-04-27")}),
    "a short sample": GOLDEN_WEEK[74:86],
}


@pytest.mark.parametrize("name", BREAKS)
def test_trading_days_follow_one_another_and_keep_their_dates(name):
    rate = BREAKS[name]["e"]
    for given in rate, rate.asfreq("D"):
        changes = ew.transforms.difference(given)
        assert changes.index.equals(given.index)
        pd.testing.assert_series_equal(changes.dropna(), rate.diff().dropna(), check_freq=False)


EVERY_DAY = GOLDEN_WEEK.set_axis(pd.date_range("2019-01-01", periods=160))
HOLES = {
    "skip 2019-04-29 to 2019-05-10,": market("2019-04-26", "2019-05-13"),
    "skip 2019-06-02 to 2019-06-20,": market("2019-05-30", "2019-06-23", "Sun Mon Tue Wed Thu"),
    "no value for 2019-04-29": market("2019-04-26", "2019-05-20").asfreq("B"),
    "skip 2019-02-01,": EVERY_DAY.drop("2019-02-01"),
    "no value for 2019-02-01,": EVERY_DAY.drop("2019-02-01").asfreq("D"),
    "The data skip": GOLDEN_WEEK[np.arange(160) % 7 < 3],
    r"'e' has no value for 2019-05-07.*dropna\(\)": GOLDEN_WEEK.assign(
        e=GOLDEN_WEEK["e"].drop("2019-05-07")
    ),
}


@pytest.mark.parametrize("message", HOLES)
def test_other_holes_are_named(message):
    with pytest.raises(DataError, match=message):
        ew.VAR(HOLES[message])


def test_other_series_are_matched_by_date_whatever_their_holidays():
    days = pd.date_range("2018-12-01", "2019-12-01")
    oil = pd.Series(np.sin(np.arange(len(days)) ** 2), days, name="oil")
    expected = ew.VAR(GOLDEN_WEEK.to_numpy(), exog=oil[GOLDEN_WEEK.index].to_numpy()).fit()
    for given in oil, oil.asfreq("B"):
        fit = ew.VAR(GOLDEN_WEEK, exog=given).fit()
        assert_allclose(fit.params, expected.params)
        assert fit.resid.index.equals(GOLDEN_WEEK.index[2:])
    with pytest.raises(DataError, match="'oil' has no value for 2019-05-27"):
        ew.VAR(GOLDEN_WEEK, exog=oil.asfreq("B").drop("2019-05-27"))


def test_a_delay_and_a_formulas_lag_reach_the_last_trading_day():
    data, fits = GOLDEN_WEEK.assign(y=GOLDEN_WEEK["cpi"].clip(0)), []
    for table in data, data.reset_index(drop=True), data.asfreq("B"):
        split = {"threshold_variable": table["ppi"], "delay": 2, "threshold": 0.0}
        regimes = ew.ThresholdVAR(table[["e", "cpi"]], lags=1, **split).fit()
        tobit = ew.Tobit.from_formula("y ~ lag(e, 2)", table, lags=1).fit()
        fits.append([*regimes.resid["e"], *tobit.params])
    assert_allclose(fits[1:], [fits[0]] * 2)


def test_seasons_keep_to_the_days_of_the_week():
    dummies = pd.get_dummies(GOLDEN_WEEK.index.day_of_week, drop_first=True).set_axis(
        GOLDEN_WEEK.index
    )
    fits = ew.VAR(GOLDEN_WEEK, seasonal=5).fit(), ew.VAR(GOLDEN_WEEK, exog=dummies).fit()
    assert_allclose(*(fit.resid for fit in fits), atol=1e-10)


def test_a_trend_counts_trading_days_in_the_sample_and_weekdays_after_it():
    fit = ew.Tobit(GOLDEN_WEEK["cpi"].clip(0), GOLDEN_WEEK["e"], trend="ct").fit()
    dates = [*GOLDEN_WEEK.index[[79, 80]], GOLDEN_WEEK.index[-1] + pd.offsets.BDay(7)]
    predicted = fit.predict(pd.DataFrame({"e": 0.0}, dates))["latent_mean"]
    assert_allclose(predicted, fit.params["const"] + fit.params["trend"] * np.array([80, 81, 167]))


def test_daily_intervention_treats_a_sunday_week_as_it_does_a_monday_week():
    table = GOLDEN_WEEK.assign(sold=GOLDEN_WEEK["ppi"].clip(0), rate=np.exp(GOLDEN_WEEK["e"] / 100))
    monday, sunday, blank = (
        ew.SimultaneousTobit.from_daily(x, intervention="sold", exchange_rate="rate").data
        for x in (table, table.shift(-1, "D"), table.asfreq("D"))
    )
    assert_allclose([sunday, blank], [monday, monday])


def test_a_study_averages_the_trading_days_of_each_month():
    prices = support.levels()["cpi"]
    days = pd.bdate_range("2000-01-01", "2013-04-30")
    days = days[(days.month != 5) | (days.day > 6)]
    steps = np.random.default_rng(0).normal(0, 0.005, len(days))
    rate = pd.Series(np.exp(steps.cumsum()), days, name="e")
    study = ew.Study(rate, prices, exchange_rate="e", prices="cpi")
    assert_allclose(study.levels["e"], rate.resample("MS").mean())
