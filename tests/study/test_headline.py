"""The headline and its verdicts. The economies are simulated, unless a data set is named."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

import erpt_widgets as ew
from benchmarks.economies import ALTERNATIVES, ECONOMIES, Economy
from erpt_widgets.errors import DataError, EstimationError, collect_warnings
from tests import support

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")


def sample(name="Slow", years=25, per_year=12, seed=0):
    economy = (ECONOMIES | ALTERNATIVES)[name] if isinstance(name, str) else name
    return economy.levels(years, per_year, np.random.default_rng(seed))


def after(study, horizon=12):
    return study.pass_through(horizons=horizon).to_frame().iloc[-1, 2:].to_numpy(float)


def test_it_equals_statsmodels_with_hc3_errors_a_dummy_and_the_delta_method():
    levels = sample("A commodity moves both")
    changes = 100 * np.log(levels).diff()[1:]
    event = changes.index == "2010-04-01"
    month = changes.index.month
    centred = changes - changes[~event].groupby(month[~event]).mean().loc[month].to_numpy()
    centred.loc[event, "cpi"] = 0
    edges = {
        "rate": [*range(13), 18, 24],
        "cpi": [1, 2, 3, 13],
        "commodity_usd": [0, 1, 2, 3, 6, 9, 12],
    }
    x = pd.DataFrame(
        {
            (name, a, b): sum(centred[name].shift(j, fill_value=0) for j in range(a, b))
            for name, cuts in edges.items()
            for a, b in pairwise(cuts)
        }
    )
    terms = np.c_[x, pd.get_dummies(month)].astype(float)[11:]
    y, kept = changes["cpi"].to_numpy()[11:], ~event[11:]
    fit = sm.OLS(y[kept], terms[kept]).fit(cov_type="HC3")
    dummied = sm.OLS(y, np.c_[terms, event[11:]]).fit()
    np.testing.assert_allclose(fit.params, dummied.params[:-1], atol=1e-10)

    def path(params):
        lags = {"rate": np.zeros(24), "cpi": np.zeros(13), "commodity_usd": np.zeros(12)}
        for (name, a, b), value in zip(x.columns, params, strict=False):
            lags[name][a:b] = value
        return lfilter(lags["rate"], np.r_[1, -lags["cpi"][1:]], np.ones(24))

    steps = 1e-6 * np.eye(len(fit.params))
    slopes = np.array([path(fit.params + h) - path(fit.params - h) for h in steps]).T / 2e-6
    errors = np.sqrt(np.diag(slopes @ fit.cov_params() @ slopes.T))
    trending = sm.OLS(y[kept], np.c_[terms, np.arange(len(y))][kept]).fit()
    share = np.r_[np.zeros(12), np.arange(1, 13) / 12]
    errors = np.hypot(errors, share * (path(trending.params) - path(fit.params)))
    ours = ew.Study(levels, events="2010-04").pass_through().to_frame()
    np.testing.assert_allclose(ours["estimate"], path(fit.params), rtol=1e-9)
    np.testing.assert_allclose(ours["upper"] - ours["estimate"], 1.6448536 * errors, rtol=1e-6)


@pytest.mark.parametrize(("per_year", "years"), [(12, 10), (4, 25)])
def test_bands_cover_and_verdicts_keep_their_size_where_the_model_is_wrong(per_year, years):
    """270 samples, so each bound is over three standard errors from the nominal rate."""
    covered, rejected = [], []
    for k, economy in enumerate(list(ECONOMIES.values()) * 30):
        study = ew.Study(sample(economy, years, per_year, seed=k))
        _, lower, upper = after(study, per_year)
        covered.append(lower <= economy.truth() <= upper)
        rejected.append(study.verdicts().to_frame()["verdict"] == "yes")
    assert 0.84 < np.mean(covered) < 0.97
    assert (np.abs(np.mean(rejected, axis=0) - 0.05) < 0.045).all()


@pytest.mark.parametrize(("question", "truth"), [("asymmetry", [0, 0.5]), ("change", [0.5, 0.125])])
def test_a_true_difference_is_found_the_right_way_round(question, truth):
    found = [ew.Study(sample(question, seed=k)).verdicts() for k in range(20)]
    tables = pd.concat(each.to_frame() for each in found).set_index("question")
    assert (tables.loc[question, "verdict"] == "yes").mean() >= 0.8
    assert (tables.drop(question)["verdict"] == "yes").mean() <= 0.25
    sides = [x[x["question"] == question] for x in (each.estimates() for each in found)]
    np.testing.assert_allclose(np.mean([x["estimate"] for x in sides], axis=0), truth, atol=0.06)
    if question == "change":
        assert np.median([int(x["side"].iloc[1][5:9]) for x in sides]) == 2012
        assert "probably came between" in found[0].summary().reading


def test_both_are_found_where_both_are_true():
    both = replace(ALTERNATIVES["asymmetry"], later=0.25)
    tables = [ew.Study(sample(both, seed=k)).verdicts().to_frame() for k in range(50)]
    assert (np.mean([table["verdict"] == "yes" for table in tables], axis=0) >= 0.8).all()


def test_a_shift_in_mean_inflation_or_in_the_weight_of_commodities_is_no_change():
    verdicts = []
    for k in range(20):
        levels = sample("A commodity moves both", seed=k)
        logs = np.log(levels["commodity_usd"])
        later = np.arange(len(levels)) >= 150
        levels["cpi"] *= np.exp(np.cumsum(later * (0.1 * logs.diff().fillna(0) - 0.002)))
        verdicts.append(ew.Study(levels).verdicts().to_frame()["verdict"][1])
    assert verdicts.count("yes") <= 4


def test_a_disinflation_is_not_taken_for_pass_through():
    """The rate and prices slow together from 2% a month. Without a trend, the mean is near 0.4."""
    economy = Economy(ECONOMIES["Fast"].weights, disinflation=True, persistence=0)
    estimates = [after(ew.Study(sample(economy, years=10, seed=k)))[0] for k in range(30)]
    assert np.mean(estimates) == pytest.approx(0.3, abs=0.04)


def test_no_evidence_is_kept_for_data_that_could_have_shown_it():
    strong = Economy(3 * ECONOMIES["Fast"].weights)
    sharp, blunt = (
        pd.concat(ew.Study(sample(economy, years, seed=k)).verdicts().to_frame() for k in range(5))
        for economy, years in ((strong, 25), ("None", 6))
    )
    assert set(sharp["verdict"]) - {"yes"} == {"no evidence"}
    assert set(blunt["verdict"]) - {"yes"} == {"cannot tell"}
    assert list(sharp) == ["question", "price", "verdict", "pvalue"]


def test_a_currency_that_only_falls_cannot_show_asymmetry():
    levels = sample()
    levels["rate"] *= np.exp(0.08 * np.arange(len(levels)))
    verdicts = ew.Study(levels).verdicts()
    assert np.isnan(verdicts.to_frame()["pvalue"][0])
    assert "rose too seldom" in verdicts.summary().reading


def test_the_scenario_is_the_headline_scaled_and_inflation_is_its_change_on_the_year():
    study = ew.Study(sample(per_year=4), horizon=3)
    table = study.scenario(-20).to_frame().set_index(["measure", "horizon"])
    ratios = study.pass_through(horizons=range(1, 9)).to_frame()
    level = -20 * ratios["estimate"]
    np.testing.assert_allclose(table.loc["level", "estimate"], level)
    np.testing.assert_allclose(table.loc["level", "lower"], -20 * ratios["upper"])
    np.testing.assert_allclose(table.loc["yoy", "estimate"], level - level.shift(4, fill_value=0))
    assert "A 20% appreciation" in study.scenario(-20).summary().reading


def test_brazil_has_the_sign_and_size_that_others_find():
    """A regression on twelve months with the index in dollars gives 0.08 [0.04, 0.13]."""
    estimate, lower, upper = after(study := ew.Study("brazil"))
    assert 0.04 < lower < estimate < 0.13
    assert upper - lower < 1.2 * 0.09
    assert not study.checks.warnings
    assert "with 2 lags it is lower" in " ".join(study.checks.notes)
    assert "Short lags" in " ".join(ew.Study("brazil", lags=2).checks.warnings)


def test_the_second_opinion_is_the_var_with_a_year_of_lags():
    levels = sample("Seasons and tax rises")
    fit = ew.VAR(100 * np.log(levels).diff(), lags=12, seasonal=True).fit()
    expected = fit.recursive().pass_through(exchange_rate="rate", prices="cpi", horizons=12)
    ours = ew.Study(levels).pass_through(horizons=12, method="var")
    pd.testing.assert_frame_equal(ours.to_frame(), expected.to_frame())


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        ((3 * 1.005 ** np.arange(300)).round(4), "crawls by a steady 0.50% a month"),
        (3.75 + 1e-4 * (np.arange(300) % 37 == 5), "is pegged"),
        (np.full(300, 7.8), "is pegged"),
        (np.exp(np.repeat([0.012, 0.002], 150).cumsum()), "only its pace changes"),
    ],
)
def test_a_peg_gets_no_answer_and_the_reason(rate, words):
    study = ew.Study(sample().assign(rate=rate))
    for ask in study.pass_through, study.scenario, study.to_html:
        with pytest.raises(EstimationError, match=words):
            ask()
    assert study.checks.to_frame().iloc[0, :3].tolist() == ["peg", "rate", "warning"]
    assert set(study.verdicts().to_frame()["verdict"]) == {"cannot tell"}
    assert "no answer" in repr(study)


def test_short_samples_get_a_simpler_model_and_then_a_refusal():
    levels = sample("Fast")
    for months in 30, 48, 66:
        study = ew.Study(levels[:months])
        assert np.isfinite(after(study)).all()
        assert "short sample" in set(study.checks.to_frame()["check"])
    with pytest.raises(DataError, match="needs 26 months, and the sample has 20"):
        ew.Study(levels[:20]).pass_through()


def test_annual_data_count_the_year_of_the_shock_as_the_first():
    economy = replace(ECONOMIES["None"], weights=np.r_[np.zeros(12), 0.3, np.zeros(23)])
    study = ew.Study(sample(economy, years=80, per_year=1))
    assert abs(after(study, 1)[0]) < 0.06
    assert abs(after(study, 2)[0] - 0.3) < 0.1
    first = 10 * after(study, 1)[0]
    assert f"by {first:z.1f}%" in study.scenario().summary().reading


@pytest.mark.parametrize("rate", ["neer", "lcu_per_usd"])
def test_every_economy_of_the_world_gets_an_answer_or_a_reason(rate):
    panel = pd.read_csv(support.folder("ERPT_DATA_DIR") / "world" / "panel_monthly.csv")
    estimates, refused = [], []
    for country, rows in panel.groupby("country"):
        study = ew.Study(rows.set_index("date")[[rate, "cpi"]])
        flags = set(study.checks.to_frame().query("severity == 'warning'")["check"])
        try:
            estimate = after(study, 4 if country in ("AUS", "NZL") else 12)[0]
        except EstimationError:
            refused.append(country)
            continue
        assert ("wrong sign" in flags) == (estimate < 0)
        assert ("size" in flags) == (estimate > 1)
        assert "form" not in flags
        assert "spliced" not in " ".join(study.checks.warnings)
        estimates.append(estimate)
    assert refused == ([] if rate == "neer" else ["ARE", "HKG", "SAU", "USA"])
    assert 0 < np.median(estimates) < 0.2  # Ha, Stocker and Yilmazkuday (2020) find 0 to 0.08


def test_the_second_years_band_allows_for_a_disinflation_that_goes_unseen():
    economy, rng, hits = ECONOMIES["Disinflation"], np.random.default_rng(0), []
    for _ in range(300):
        with collect_warnings():
            row = ew.Study(economy.levels(10, 12, rng)).pass_through(horizons=24).to_frame().iloc[0]
        hits.append(row["lower"] < economy.truth(24) < row["upper"])
    assert 0.84 < np.mean(hits) < 0.96  # 0.9, give or take 3.5 standard errors
