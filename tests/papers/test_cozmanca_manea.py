import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.papers.cozmanca_manea.claims import CLAIMS
from tests.papers.judging import judged

paper = ew.papers.cozmanca_manea


def test_the_printed_tables_follow_from_the_printed_model(no_outside_data):
    replication = ew.papers.replicate("cozmanca_manea")
    assert replication.claims()["verdict"].tolist() == ["not tested"] * 5
    table = replication.to_frame()
    assert list(table)[:7] == ["table", "item", "published", "ours", "tolerance", "data", "verdict"]
    matches = table.query("verdict == 'matches'")["evidence"].value_counts()
    assert matches.to_dict() == {"printed": 171, "fitted": 35}
    ratios = table[table["data"].str.contains("calibrated impact")]
    assert ratios["table"].value_counts().to_dict() == {"Table 1": 15, "Table 3": 20}
    assert_allclose(ratios["ours"], ratios["published"], rtol=0, atol=0.01)
    lags = table[table["data"] == "printed log-likelihoods"].set_index(["table", "item"])
    assert lags["verdict"].value_counts().to_dict() == {"matches": 4 * 34 + 7 * 5}
    assert lags.loc[("Appendix 5", "Fit, Davies' bound"), "ours"] == pytest.approx(0.0038, abs=5e-5)
    assert lags.loc[("Table 7", "Lag 1, LR"), "ours"] == pytest.approx(517.606, abs=0.002)
    assert lags.loc[("Table 7", "Chosen, LR"), "ours"] == 2
    assert set(table[table["data"].str.contains("rebuilt|correlations")]["verdict"]) == {
        "not comparable"
    }


def test_the_calibrated_impact_equals_an_independent_fit():
    impact = paper.printed_model().impact["exchange_rate"]
    assert_allclose(impact, [0, 0, 1, 0.689, 0.181, 0.095, 0.109], atol=0.001)


def test_the_calibrated_covariance_keeps_what_the_paper_prints():
    impact = paper.calibrated_model().impact.to_numpy()
    assert np.linalg.det(impact @ impact.T) == pytest.approx(10.76906, rel=1e-3)
    assert_allclose(np.linalg.norm(impact, axis=1)[[0, 2, 5]], [4.295788, 1.475881, 0.488008])


def test_rebuilt_data_stand_beside_the_paper(outside_data):
    levels = paper.levels()
    changes = np.log(levels["exchange_rate"]).diff()["2000-04":]
    assert (len(changes), (changes > 0).sum()) == (105, 68)  # as in Appendix 7
    replication = ew.papers.replicate("cozmanca_manea")
    assert "not tested" not in set(replication.claims()["verdict"])
    table = replication.to_frame()
    rebuilt = table[table["data"].str.contains("rebuilt")]
    assert rebuilt["ours"].notna().all()
    far = (rebuilt["ours"] - rebuilt["published"]).abs() > rebuilt["tolerance"]
    assert far.any()
    assert (rebuilt["verdict"] == "differs").equals(far)


def test_simulated_data_never_pass_for_real(no_outside_data):
    with pytest.raises(DataNotFoundError):
        paper.levels()
    levels = paper.levels(or_simulate=True)
    assert "Simulated" in ew.papers.banner(levels)._repr_html_()
    explorer = ew.PassThroughExplorer(
        levels,
        exchange_rate="exchange_rate",
        prices="consumer_price",
        price_measures="producer_price",
        output="output",
        draws=0,
    )
    for view in explorer._plan.views:
        explorer.view = view
        assert "Simulated" in explorer.result._chart().notice
        assert "Simulated" in str(explorer.result)


def test_without_data_a_table_shows_every_row_that_the_paper_prints(no_outside_data):
    text = str(ew.papers.replicate("cozmanca_manea", tables="Table 4").table("Table 4"))
    assert [text.count(f"{kind} prices") for kind in ("Import", "Producer", "Consumer")] == [1] * 3


@pytest.mark.parametrize(
    ("number", "ours", "verdict"),
    [  # Each claim's first row has the paper's own figures, where it prints any.
        (0, (0.86, 0.77, 0.74, 0.78, 0.81), "replicates"),
        (0, (0.3, 0.5, 0.7, 0.8, 0.9), "replicates in part"),
        (0, (0.0, 0.2, 0.5, 1.5, 2.0), "does not replicate"),
        (1, (0.35, 0.41, 0.15, 0.30), "replicates"),
        (1, (0.35, 0.9, 0.3, 0.3), "replicates in part"),
        (1, (0.0, 1.0, -0.3, 0.8), "does not replicate"),
        (2, (0.40, 0.14, 0.46, 0.11), "replicates"),
        (2, (0.40, 0.39, 0.46, 0.11), "replicates in part"),
        (2, (0.14, 0.40, 0.3, 0.3), "does not replicate"),
        (3, (0.61, 0.11, 0.59, 0.32), "replicates"),
        (3, (0.11, 0.61, 0.32, 0.59), "does not replicate"),
        (4, (0.1, 0.4, 0.1, 0.4), "replicates"),
        (4, (0.4, 0.1, 0.0, 0.0), "does not replicate"),
    ],
)
def test_each_claim_can_hold_and_can_fail(number, ours, verdict):
    assert judged(CLAIMS[number], *ours)[0] == verdict


def test_a_sentence_says_which_way_regimes_differ():
    sentence = judged(CLAIMS[4], 0.4, 0.1, 0.2, 0.25)[1]
    assert "lower for producer prices (0.10 against 0.40) and about the same for" in sentence


@pytest.fixture
def romania(simulated_data_set):
    """`make(column=(first, last))` writes the data set with those months blank."""
    months = pd.date_range("1999-01", "2009-12", freq="MS")

    def write(**columns):
        file = "romania-pass-through/romania_monthly.csv"
        return simulated_data_set("romania", file, months, **columns)

    def make(splice=0.0, **blanks):
        table = write()
        table.loc[months.month % 3 != 1, "real_gdp_quarterly_sa"] = np.nan
        table.loc["2005-01":, "ppi"] *= np.exp(splice)
        for column, span in blanks.items():
            table.loc[slice(*span), column] = np.nan
        return write(**table)

    return make


@pytest.mark.parametrize(
    ("column", "span", "months"),
    [
        ("ppi", (None, "2000-05"), "2000-01 to 2000-05"),
        ("deposit_rate", ("2008-07", None), "2008-07 to 2008-12"),
        ("ron_per_usd", ("2004-03", "2004-03"), "2004-03"),
        ("industrial_production_sa", (None, None), "2000-01 to 2008-12"),
    ],
)
def test_a_needed_series_that_falls_short_counts_as_missing_data(romania, column, span, months):
    romania(**{column: span})
    reason = f"'{column}' has no value for {months}."
    with pytest.raises(DataNotFoundError, match=reason):
        paper.levels()
    replication = ew.papers.replicate("cozmanca_manea", tables="Appendix 6")
    assert set(replication.to_frame().query("evidence == 'data'")["verdict"]) == {"not comparable"}
    assert reason in str(replication)


def test_the_stand_in_says_what_the_data_lack(romania):
    romania(cpi=("2003-02", "2003-04"))
    banner = str(ew.papers.banner(paper.levels(or_simulate=True)))
    assert "Simulated" in banner
    assert "'cpi' has no value for 2003-02 to 2003-04" in banner


def test_optional_series_that_fall_short_do_not_sink_the_rest(romania):
    raw = romania(
        import_unit_value_eur=("2004-06", "2004-06"),
        hicp=(None, None),
        hicp_core=("2001-06", "2001-06"),
        real_gdp_quarterly_sa=("2008-10", None),
        money_market_rate_3m=(None, None),
        commodity_index_usd_2005=(None, None),
    )
    levels = paper.levels()
    assert not {"import_price", "hicp"} & set(levels)
    assert levels["hicp_core"].dropna().index.equals(levels["2001-07":].index)
    assert_allclose(levels["output"], raw.loc["2000":"2008", "industrial_production_sa"])
    replication = ew.papers.replicate("cozmanca_manea", tables=["Table 1", "Table 4"])
    for text in str(ew.papers.banner(levels)), str(replication):
        assert "no value for 2004-06, so it is left out" in text
        assert "no value for 2001-06, so it is used from 2001-07 to 2008-12" in text
        assert "no value for 2008-10, so output is industrial production" in text
    assert (replication.claims()["verdict"] == "not tested").tolist() == [True, False]


def test_producer_prices_are_smoothed_only_where_they_jump(romania):
    raw = romania()
    untouched = ew.transforms.seasonally_adjust(raw.loc["2000":"2008", ["ppi"]])["ppi"]
    assert_allclose(paper.levels()["producer_price"], untouched)
    assert "splice" not in str(ew.papers.banner(paper.levels()))
    romania(splice=0.11)
    assert np.log(paper.levels()["producer_price"]).diff()["2005-01-01"] < 0.03
    assert "splice" in str(ew.papers.banner(paper.levels()))
