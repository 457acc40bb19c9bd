"""Whether intervention worked: known truths are recovered, and thin data get no verdict."""

import pickle
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

import erpt_widgets as ew
from benchmarks.accuracy.experiment import Sample
from benchmarks.accuracy.intervention import DAILY, MONTHLY
from erpt_widgets.study.intervention.effects import intervention_effects

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")

BAND = ["estimate", "lower", "upper"]
WORKING = replace(DAILY, later=4, calm=0.5)


def market(bank=WORKING, rows=2000):
    bought, moves = bank.history(Sample(rows, False, np.random.default_rng(0)))
    columns = {"usd_purchases": bought, "lcu_per_usd": 50 * np.exp(moves.cumsum() / 100)}
    return pd.DataFrame(columns, pd.date_range("2000", periods=rows, freq=bank.frequency))


def effects(*tables, prices="MS", **settings):
    dates = pd.date_range("2000", tables[-1].index[-1], freq=prices)
    inflation = np.random.default_rng(1).normal(0.003, 0.003, len(dates))
    cpi = pd.DataFrame({"cpi": 100 * np.exp(inflation.cumsum())}, dates)
    analysis = ew.Study(*tables, cpi, **settings)._analysis
    return intervention_effects(analysis.sources, analysis.settings)


def rows(result):
    return result.to_frame().set_index("question")


def same(one, other):
    pd.testing.assert_frame_equal(rows(one)[:3], rows(other)[:3], rtol=1e-6)


@pytest.fixture(scope="module")
def worked():
    return effects(market())


def within_three_errors(row, truth):
    return abs(row["estimate"] - truth) < 3 * (row["upper"] - row["lower"]) / (2 * 1.645)


def test_a_later_move_and_a_calmer_market_are_recovered(worked):
    found = rows(worked)
    assert within_three_errors(found.loc["afterwards"], 0.6 * 4)
    assert within_three_errors(found.loc["volatility"], 100 * (np.hypot(0.5, 0.4) - 1))
    assert found["verdict"].tolist()[:3] == ["cannot tell", "yes", "yes"]
    assert found.loc["first period", "upper"] < 0  # the bank leans against that day's move
    assert worked.summary().reading.startswith("The evidence is that intervention moved")


def test_a_move_the_wrong_way_is_not_called_a_success():
    result = effects(market(replace(DAILY, later=-4, calm=2)))
    assert rows(result)["verdict"].tolist()[1:3] == ["opposite", "opposite"]
    assert "the wrong way" in result.summary().reading


def test_episodes_and_their_first_move_are_those_counted_by_hand(worked):
    table = market()
    bought, moves = table["usd_purchases"], 100 * np.log(table["lcu_per_usd"]).diff()
    starts = [
        t for t in range(11, len(table) - 10) if bought.iloc[t] and not bought[t - 10 : t].any()
    ]
    episodes = worked._tables()["Intervention episodes"]
    assert episodes["start"].tolist() == table.index[starts].strftime("%Y-%m-%d").tolist()
    test = stats.ttest_1samp((np.sign(bought) * moves).iloc[starts], 0)
    found = rows(worked).loc["first period", ["lower", "upper", "pvalue"]]
    assert found.tolist() == pytest.approx([*test.confidence_interval(0.9), test.pvalue])


def test_the_move_afterwards_is_that_of_a_regression_in_statsmodels(worked):
    table = market()
    bought, moves = table["usd_purchases"], 100 * np.log(table["lcu_per_usd"]).diff()
    rested = (bought == 0).rolling(10).sum().shift() == 10
    signs, past = np.sign(bought) * rested, moves.shift()
    x = pd.concat([moves, past.rolling(10).sum(), past.rolling(60, 1).mean()], axis=1)
    x, after = sm.add_constant(x), moves.rolling(10).sum().shift(-10)
    kept = rested & x.notna().all(axis=1) & after.notna()
    exposure = (signs * kept).rolling(10, 1).sum().shift().rolling(10, 1).mean().shift(-10)
    scale = (past**2).rolling(60, 1).mean()[kept] ** 0.5
    quiet, starts = kept & (signs == 0), kept & (signs != 0)
    weights = scale.clip(scale.median() / 2)[quiet] ** -2

    def beyond(y):
        return (signs * (y - sm.WLS(y[quiet], x[quiet], weights).fit().predict(x)))[starts].mean()

    expected = beyond(after) / min(beyond(exposure), 1)
    assert rows(worked).loc["afterwards", "estimate"] == pytest.approx(expected)


@pytest.mark.parametrize("side", [1, -1])
def test_a_typical_operation_has_the_simulated_effect_on_either_side(side):
    table = market(replace(DAILY, threshold=1.8, sells=False, at_once=2), 600)
    bought = table["usd_purchases"]
    result = effects(
        table.assign(usd_purchases=side * bought, lcu_per_usd=table.iloc[:, 1] ** side)
    )
    fiml = result._tables()["Intervention estimators"].iloc[0]
    assert within_three_errors(fiml, 0.6 * 2 * bought[bought > 0].median())
    assert fiml["lower"] > 0


def test_instruments_stand_in_where_the_errors_are_not_normal():
    table = market(replace(DAILY, threshold=1.8, sells=False), 600)
    table.iloc[300:, 1] *= 1.06  # ten standard deviations in a day
    result = effects(table)
    assert "instrumental" in rows(result).loc["effect", "method"]
    assert not result._tables()["Intervention checks"]["passed"][1]


def test_the_quote_the_unit_and_the_sign_of_the_amounts_do_not_matter(worked):
    bought, rate = market().T.to_numpy()
    other = pd.DataFrame({"usd_sales": -1e6 * bought, "rate": 1 / rate}, market().index)
    found = effects(other, exchange_rate="rate", up_is="appreciation")
    same(found, worked)


def test_a_rate_in_logs_or_in_a_new_unit_is_read_as_the_study_reads_it(worked):
    table = market()
    logs = table.assign(lcu_per_usd=np.log(table["lcu_per_usd"]))
    same(effects(logs, forms={"lcu_per_usd": "log"}), worked)
    table.iloc[1000:, 1] /= 1000
    assert within_three_errors(rows(effects(table)).loc["afterwards"], 0.6 * 4)


def test_an_operation_on_a_holiday_counts_on_the_next_trading_day(worked):
    table, day = market(), worked._tables()["Intervention episodes"]["start"][3]
    row = table.index.get_loc(day)
    moved = table.drop(table.index[row])
    moved.iloc[row, 0] += table.iloc[row, 0]
    table.iloc[row, 1] = np.nan
    same(effects(table), effects(moved))


def test_the_sample_and_the_side_choose_the_episodes(worked):
    every = worked._tables()["Intervention episodes"]
    wanted = every.query("'2002' < start < '2006-12-15' and side == 'sales'")
    found = effects(market(), sample=("2002-01", "2006-12"), operations="sales")
    assert found._tables()["Intervention episodes"]["start"].tolist() == wanted["start"].tolist()


def test_a_pegged_spell_is_left_out_and_a_hole_before_the_sample_does_no_harm():
    table = market()
    table.iloc[:500, 1] = table.iloc[500, 1]
    table.iloc[100:115, 1] = np.nan
    result = effects(table, sample=("2000-08", None))
    starts = pd.to_datetime(result._tables()["Intervention episodes"]["start"])
    assert starts.min() > table.index[500]
    assert any("pegged" in note for note in result.summary().notes)


@pytest.mark.parametrize(("frequency", "noun"), [("W-FRI", "week"), ("QS", "quarter")])
def test_weeks_and_quarters_keep_their_periods(frequency, noun):
    table = market(replace(MONTHLY, frequency=frequency, window=2, threshold=1.8), 240)
    assert f"{noun}s from the first" in effects(table)._chart().panels[0].x_label.lower()


def test_monthly_amounts_take_a_daily_rates_close_even_beside_quarterly_prices():
    days = market(rows=4000)[:"2015-04"]
    amounts = days[["usd_purchases"]].resample("MS").sum()
    result = effects(amounts, days[["lcu_per_usd"]], prices="QS")
    closes = effects(amounts, days[["lcu_per_usd"]].resample("MS").last())
    same(result, closes)
    warned = [any("average" in text for text in x.warnings) for x in (result, closes)]
    assert warned == [False, True]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"usd_purchases": lambda x: 1.0 + x["usd_purchases"].abs()}, "no episode"),
        ({"usd_purchases": lambda x: 1.0 * (np.arange(len(x)) % 300 == 99)}, "only 2 episodes"),
        ({"usd_purchases": 0.0}, "the sample has no operations"),
        ({"lcu_per_usd": 7.8}, "was pegged"),
    ],
)
def test_thin_data_get_a_reason_and_no_verdict(change, reason):
    result = effects(market(rows=600).assign(**change), intervention="usd_purchases")
    assert rows(result)["verdict"].tolist()[:3] == ["cannot tell"] * 3
    assert reason in result.summary().as_text()
    assert len(result._chart().panels) == 1


def test_no_amounts_and_years_are_refused():
    with pytest.raises(ew.ErptError, match="No column holds amounts of intervention"):
        effects(market()[["lcu_per_usd"]])
    with pytest.raises(ew.ErptError, match="one value a year"):
        effects(market(replace(MONTHLY, frequency="YS", threshold=1), 60), prices="YS")


def test_each_figure_in_a_sentence_is_a_cell(worked):
    tables = [worked.to_frame(), *worked._tables().values()]
    cells = np.abs(np.concatenate([x.select_dtypes("number").to_numpy().ravel() for x in tables]))
    summary = worked.summary()
    for figure in re.findall(r"\d+(?:\.\d+)?", " ".join([summary.reading, *summary.findings])):
        assert float(figure) in cells.round(len(figure.partition(".")[2]))
    sentences = summary.reading.split(". ")
    assert len(sentences) == 3
    assert all(len(re.findall(r"\d[\d.]*", x)) <= 1 for x in sentences)


def test_it_pickles_draws_and_hands_out_copies(worked):
    path = worked._tables()["Intervention path"]
    path["estimate"] = 0
    again = pickle.loads(pickle.dumps(worked))
    assert again.summary() == worked.summary()
    last = again._tables()["Intervention path"].iloc[-1]
    assert last[BAND].tolist() == rows(worked).loc["afterwards", BAND].tolist()
    assert len(worked.plot().axes) == 2


def test_simulated_data_keep_their_notice():
    table = market(rows=600)
    table.attrs["notice"] = "Simulated data."
    result = effects(table)
    assert result.summary().notice == result._chart().notice == "Simulated data."


def test_a_move_as_the_bank_steps_in_is_reported_and_not_called_an_effect():
    table = market(DAILY)
    jumps = np.sign(table["usd_purchases"]) * (table["usd_purchases"].shift() == 0)
    table["lcu_per_usd"] *= np.exp(0.03 * jumps.cumsum())
    result = effects(table)
    assert rows(result).loc["first period", "lower"] > 0
    assert "not proof of an effect" in result.summary().reading
