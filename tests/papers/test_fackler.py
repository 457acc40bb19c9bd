import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

import erpt_widgets as ew
from erpt_widgets.papers import fackler
from tests import support


def test_table_1_and_japans_interventions():
    support.folder("ERPT_DATA_DIR")
    spreads = [fackler.variables(x)["exchange_rate"].std() for x in ("japan", "canada")]
    assert spreads == pytest.approx([0.047, 0.014], abs=0.002)
    found = fackler.target_zone("japan").compare_widths([0.01, 0.02, 0.05, 0.1]).statistics()
    assert list(found["mean_interventions"]) == pytest.approx([24.8, 18.0, 6.5, 0.6], abs=1.5)


@pytest.fixture
def five_countries(simulated_data_set):
    """Simulated, with German reserves from 1990 only, as in the real file."""
    return simulated_data_set(
        "five_countries",
        "exchange-rate-bands/five_countries_monthly.csv",
        pd.date_range("1971", "2006", freq="MS"),
        germany_reserves_usd_mn=lambda table: table["germany_reserves_usd_mn"]["1990":],
    )


def test_the_variables_are_gaps_and_changes_over_a_year(five_countries):
    found, raw = fackler.variables("uk"), five_countries["1974":"2001"]
    assert found.index[[0, -1]].strftime("%Y-%m").tolist() == ["1975-01", "1998-12"]
    for name, expected in {
        "exchange_rate": hpfilter(-np.log(raw["uk_usd_per_gbp"]), 1600)[0],
        "prices": np.log(raw["uk_cpi"]).diff(12),
        "foreign_rate": raw["us_rate"].diff(12) / 100,
    }.items():
        assert_allclose(found[name], expected["1975":"1998"], atol=1e-9)


def test_a_country_without_reserves_says_what_it_lacks(five_countries):
    assert "germany" not in fackler.available()
    with pytest.raises(ew.errors.DataNotFoundError, match="'reserves' must start in 1974"):
        fackler.variables("germany")


def test_germanys_table_1_once_reserves_are_given():
    support.folder("ERPT_DATA_DIR")
    table = fackler.levels("germany").assign(reserves=fackler.levels("japan")["reserves"])
    assert fackler.variables(table).loc[:"1995", "exchange_rate"].std() == pytest.approx(
        0.042, abs=0.002
    )


def test_without_the_data_only_brazil_is_offered(monkeypatch, tmp_path):
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path))
    assert fackler.available() == ["brazil"]
    assert set(ew.papers.replicate("fackler").to_frame()["verdict"]) == {"not comparable"}
