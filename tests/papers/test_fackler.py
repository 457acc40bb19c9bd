import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

import erpt_widgets as ew
from erpt_widgets.papers import fackler
from erpt_widgets.papers.cells import Basis, TableCell
from erpt_widgets.papers.fackler.claims import CLAIMS
from erpt_widgets.papers.fackler.specification import identified
from tests import support

FILE = "exchange-rate-bands/five_countries_monthly.csv"
MONTHS = pd.date_range("1971", "2006", freq="MS")


def test_table_1_and_japans_interventions():
    support.folder("ERPT_DATA_DIR")
    spreads = [fackler.variables(x)["exchange_rate"].std() for x in ("japan", "canada")]
    assert spreads == pytest.approx([0.047, 0.014], abs=0.002)
    found = fackler.target_zone("japan").compare_widths([0.01, 0.02, 0.05, 0.1]).statistics()
    assert list(found["mean_interventions"]) == pytest.approx([24.8, 18.0, 6.5, 0.6], abs=1.5)


@pytest.fixture
def five_countries(simulated_data_set):
    return simulated_data_set("five_countries", FILE, MONTHS)


def test_the_variables_are_gaps_and_changes_over_a_year(five_countries):
    found, raw = fackler.variables("uk"), five_countries["1974":"2001"]
    assert found.index[[0, -1]].strftime("%Y-%m").tolist() == ["1975-01", "1998-12"]
    for name, expected in {
        "exchange_rate": hpfilter(-np.log(raw["uk_usd_per_gbp"]), 1600)[0],
        "prices": np.log(raw["uk_cpi"]).diff(12),
        "foreign_rate": raw["us_rate"].diff(12) / 100,
    }.items():
        assert_allclose(found[name], expected["1975":"1998"], atol=1e-9)


def without(name, months):
    """The keyword of `simulated_data_set` that blanks a column in some months."""
    return {name: lambda table: table[name].drop(table.loc[months].index)}


@pytest.mark.parametrize(
    ("country", "column", "months", "reason"),
    [
        ("germany", "germany_money", slice("1989"), "1974-01 to 1989-12"),
        ("japan", "japan_ip", slice("2001", None), "2001-01 to 2001-12"),
        ("uk", "uk_usd_per_gbp", "1986-04", "1986-04"),
        ("canada", "canada_m2plus", slice(None), "1974-01 to 2001-12"),
        ("france", "france_money", slice("1977"), "1977-12"),
        ("france", "france_rate", "1987-04", "1987-04"),
    ],
)
def test_an_incomplete_country_says_what_it_lacks(
    simulated_data_set, country, column, months, reason
):
    simulated_data_set("five_countries", FILE, MONTHS, **without(column, months))
    assert set(fackler.available()) == {"brazil", "canada", "japan", "uk", "germany", "france"} - {
        country
    }
    for function in fackler.variables, fackler.target_zone:
        with pytest.raises(
            ew.errors.DataNotFoundError, match=f"'{column}' has no value for {reason}"
        ):
            function(country)
    replication = ew.papers.replicate("fackler", tables="Table 1")
    cells = replication.to_frame()
    own = cells["data"].str.lower().str.contains(country)
    assert (cells["verdict"] == "not comparable").equals(own)
    assert f"'{column}' has no value for {reason}" in replication.summary().notes[1]


def test_reserves_have_gold_unless_only_those_without_it_are_complete(simulated_data_set):
    blank = without("uk_reserves_with_gold_usd_mn", slice(None))
    raw = simulated_data_set("five_countries", FILE, MONTHS, **blank)["1974":"2001"]
    japan, uk = fackler.levels("japan"), fackler.levels("uk")
    assert_allclose(japan["reserves"], raw["japan_reserves_with_gold_usd_mn"])
    assert_allclose(uk["reserves"], raw["uk_reserves_usd_mn"])
    assert "leave out gold" in fackler.variables("uk").attrs["source"]
    assert "leave out gold" not in japan.attrs["source"]


def test_france_starts_with_its_money_and_its_rate_is_interpolated(simulated_data_set):
    gaps = without("france_money", slice("1977-11"))
    gaps |= without("france_rate", slice("1986-03", "1986-05"))
    rate = simulated_data_set("five_countries", FILE, MONTHS, **gaps)["france_rate"]
    assert_allclose(
        fackler.levels("france")["rate"]["1986-02":"1986-06"],
        np.linspace(rate["1986-02-01"], rate["1986-06-01"], 5),
    )
    found = fackler.variables("france")
    assert found.index[[0, -1]].strftime("%Y-%m").tolist() == ["1978-12", "1995-12"]
    words = set(ew.papers.replicate("fackler", tables="Table 1").to_frame()["data"])
    assert "France, from 1978-12, with a gap in its interest rate interpolated" in words


def test_the_uk_intervenes_as_in_the_paper_and_germany_and_france_warn(outside_data):
    found = fackler.target_zone("uk").compare_widths([0.05, 0.1]).statistics()
    assert list(found["mean_interventions"]) == pytest.approx([4.5, 0.4], abs=1.5)
    with pytest.warns(ew.ErptWarning) as told:
        fackler.target_zone("germany").simulate(half_width=0.02)
    assert any("explosive" in str(each.message) for each in told)
    with pytest.warns(ew.ErptWarning) as told:
        fackler.target_zone("france")  # the paper's g12 is negative too
    assert any("wrong sign" in str(each.message) for each in told)


@pytest.mark.filterwarnings("ignore:Outliers")
def test_japan_is_solved_where_the_usual_starts_fail(outside_data):
    """An exactly identified model is solved when its shocks are uncorrelated."""
    shocks = identified(fackler.variables("japan"), 2).structural_shocks
    assert_allclose(shocks.corr(), np.eye(10), atol=1e-6)


def test_the_replication_needs_no_reserves_without_gold(outside_data, monkeypatch, tmp_path):
    whole = ew.papers.replicate("fackler", tables="Table 2")
    table = pd.read_csv(outside_data / FILE)
    table[[f"{x}_reserves_usd_mn" for x in ("japan", "uk", "germany", "france")]] = np.nan
    (tmp_path / FILE).parent.mkdir()
    table.to_csv(tmp_path / FILE, index=False)
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path))
    blanked = ew.papers.replicate("fackler", tables="Table 2")
    pd.testing.assert_frame_equal(blanked.to_frame(), whole.to_frame())
    assert blanked.summary() == whole.summary()


def test_every_claim_is_tested_on_the_real_data(outside_data):
    verdicts = ew.papers.replicate("fackler").claims()["verdict"]
    assert len(verdicts) == len(CLAIMS)
    assert "not tested" not in set(verdicts)


def test_without_the_data_only_brazil_is_offered(monkeypatch, tmp_path):
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path))
    assert fackler.available() == ["brazil"]
    replication = ew.papers.replicate("fackler")
    assert set(replication.to_frame()["verdict"]) == {"not comparable"}
    assert list(replication.claims()["verdict"]) == ["not tested"] * len(CLAIMS)


@pytest.mark.parametrize(
    ("number", "values", "verdict"),
    [
        (0, {"": 1, "lower": 0.5, "later": 0.1}, "replicates"),
        (0, {"": 1, "lower": -0.5, "later": 0.1}, "replicates in part"),
        (0, {"": 1, "lower": 0.5, "later": 0.9}, "replicates in part"),
        (0, {"": 1, "lower": 0.5, "later": -0.9}, "replicates in part"),
        (0, {"": -1, "lower": -2}, "does not replicate"),
        (1, {"": 18, "±1%": 25, "±5%": 6, "±10%": 0.6}, "replicates"),
        (1, {"": 18, "±1%": 25, "±5%": 6, "±10%": 3}, "replicates in part"),
        (1, {"": 18}, "does not replicate"),
        (2, {"": 40, "explosive": 0}, "replicates"),
        (2, {"": 2, "explosive": 0}, "does not replicate"),
        (2, {"": 4000, "explosive": 900}, "does not replicate"),
        (3, {"": 3}, "replicates"),
        (3, {"": 3, "Output": 20}, "replicates in part"),
        (3, {"": -20}, "does not replicate"),
        (4, {"": 3, "France": 50}, "replicates"),
        (4, {"": 3, "France": 50, "UK": 50}, "replicates in part"),
        (4, {"": 20}, "does not replicate"),
    ],
)
def test_a_claim_is_judged_by_its_cells(number, values, verdict):
    """A cell takes the value of the longest key that ends its label."""
    claim, cells = CLAIMS[number], {}
    for label in {**claim.shown, **(claim.unshown or {})}:
        ours = values[max(filter(label.endswith, values), key=len)]
        cells[label] = TableCell("", "", "", np.nan, ours, None, Basis("data", ""))
    assert claim.judge(cells)[0] == verdict
