"""Data sets from their publishers, whose replies are simulated here. No copy is served."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import erpt_widgets as ew
from erpt_widgets.data.downloads import cache
from erpt_widgets.data.downloads.columns import shortfall
from erpt_widgets.data.downloads.pins import pins
from erpt_widgets.data.downloads.recipes import recipes
from erpt_widgets.errors import DataNotFoundError, OptionError, collect_warnings
from tests.mirror import serving

# The first dates that the publishers' own records give. Other series start early enough.
STARTS = {
    "IRSTCI01CAM156N": "1975-01",
    "IRSTCI01JPM156N": "1985-07",
    "PALLFNFINDEXM": "2003-01",
    "sts_inppd_m": "2005-01",
    "RPTTLD": "2000-07-07",
    "RRPTTLD": "2003-02-07",
}


def rising(path):
    """A series that starts at 50 and rises by 0.1 a period, in its publisher's layout."""
    key = re.search(r"id=(\w+)|/data/(\w+)", path)
    key = key[1] or key[2]
    if key == "MANMM101DEM189S":
        return 404
    daily = re.fullmatch(r"DFF|DFEDTAR|R?RP\w+", key)
    start = STARTS.get(key, "2000" if daily else "1970")
    dates = pd.date_range(start, "2010" if daily else "2025-06", freq="B" if daily else "MS")
    values = (50 + np.arange(len(dates)) / 10).round(1)
    if "eurostat" in path:
        index = {f"{date:%Y-%m}": k for k, date in enumerate(dates)}
        axes = {"geo": {"category": {"index": {"RO": 0}}}, "time": {"category": {"index": index}}}
        return json.dumps({"id": list(axes), "dimension": axes, "value": list(values)}).encode()
    return pd.Series(values, dates, name="X").to_csv(index_label="date").encode()


@pytest.fixture
def server(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path) as mirror:
        mirror.replies = dict.fromkeys(["fred.", "ecb.", "ec.europa"], rising)
        yield mirror


def loaded(name, **how):
    with collect_warnings() as warnings:
        frame = ew.datasets.load(name, **how)
    return frame, " ".join(warnings)


def test_recipes_and_pins_name_only_the_catalogues_columns():
    assert {pin.name for x in recipes().values() for pin in x.copies} == set(pins())
    for name, recipe in recipes().items():
        copied = {column for pin in recipe.copies for column in pin.columns}
        assert {*recipe.steps, *copied} <= set(ew.datasets.describe(name).columns.index)
        assert {*recipe.essential, *recipe.amounts, *recipe.monthly} <= copied


def test_the_bands_paper_gets_whole_series_for_canada_and_japan(server):
    frame, warning = loaded("five_countries")
    needed = ["canada_tbill_3m", "japan_rate", "germany_money", "uk_reserves_with_gold_usd_mn"]
    assert frame.loc["1974":"1998", needed].notna().all(axis=None)
    assert "fell back to the publisher" in warning
    assert frame.attrs["labels"]["japan_rate"] == "Japan: discount rate"
    for text in warning, frame.attrs["source"]:
        assert "In place of 'japan_rate': Japan: discount rate" in text
    assert ew.datasets.available().loc["five_countries", "found"] == "cache"


def test_a_late_series_is_given_as_it_is_with_the_reason(server):
    frame, warning = loaded("romania")
    assert frame["ppi"].first_valid_index() == pd.Timestamp("2005-01")
    for text in warning, frame.attrs["source"]:
        assert "starts in 2005-01, where the paper needs 2000-01" in text
        assert "starts in 2003-01, where the paper needs 2000-01" in text


def test_an_index_is_put_on_the_base_that_its_units_state(server):
    frame, _ = loaded("romania")
    for column, year in ("ppi", "2010"), ("hicp", "2015"), ("commodity_index_usd", "2016"):
        assert frame.attrs["units"][column].startswith(f"{year} = 100")
        assert frame.loc[year, column].mean() == pytest.approx(100)


def test_repos_are_the_totals_and_are_not_made_up_before_a_late_series_starts(server, monkeypatch):
    monkeypatch.setitem(STARTS, "RRPTTLD", "2005-01-03")
    frame, _ = loaded("fed_operations")
    assert server.count("id=RPTTLD") == 1
    assert server.count("RPONTSYD") == 0
    assert frame["repo_accepted_bn"].iloc[0] == 50
    assert frame["reverse_repo_accepted_bn"].first_valid_index() == pd.Timestamp("2005-01-03")
    # Three Fridays before a Saturday's holiday, and the Monday after a Sunday's.
    days = ["2000-11-10", "2004-12-24", "2006-11-10", "2004-07-05"]
    assert frame.loc[days, "fed_holiday"].tolist() == [0, 0, 0, 1]


def test_a_list_of_operations_that_is_cut_short_is_not_padded_with_zeros(server):
    whole = rising("id=RPTTLD")
    server.replies = {"id=RPTTLD": whole[: whole.index(b"2005-01-03")]} | server.replies
    frame, warning = loaded("fed_operations")
    assert frame["repo_accepted_bn"].last_valid_index() == pd.Timestamp("2004-12-31")
    assert "ends in 2004-12, and should reach 2008-12" in warning
    assert frame.attrs["incomplete"] == ["repo_accepted_bn"]


def test_series_that_version_1_kept_still_make_their_data_set_offline(server, monkeypatch):
    dates = pd.bdate_range("2000-07-03", "2008-12-31").strftime("%Y-%m-%d").tolist()
    cache.folder().mkdir()
    for key in "RPONTSYD", "RRPONTSYD", "DFF", "DFEDTAR":
        record = {"format": 1, "source": key, "url": "u", "retrieved": "2026-01-02", "dates": dates}
        record["series"] = {key: [2.0] * len(dates)}
        cache.path_of("fred", key).write_text(json.dumps(record))
    monkeypatch.setenv("ERPT_OFFLINE", "1")
    frame, _ = loaded("fed_operations")
    assert frame.loc["2005-01-03"].iloc[[0, 1, 5, 6]].tolist() == [2, 2, 2, 2]
    assert "overnight repos on Treasuries alone" in frame.attrs["source"]


def test_the_latest_vintage_runs_on_and_is_asked_for_once_a_day(server):
    assert loaded("romania", vintage="latest")[0].index[-1] == pd.Timestamp("2025-06")
    assert "ecb" in server.asked[0]
    loaded("romania", vintage="latest")
    assert server.count("M.USD.EUR") == 1
    path = cache.path_of("ecb", "EXR.M.USD.EUR.SP00.A")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"retrieved": "2020-01-01"}))
    server.replies = {"M.USD.EUR": [404]} | server.replies
    frame, warning = loaded("romania", vintage="latest")
    assert "retrieved 2020-01-01" in frame.attrs["source"]
    assert "'ron_per_usd' could not be renewed" in warning
    assert "retrieved 2020-01-01" not in loaded("romania", vintage="latest")[0].attrs["source"]


def test_with_nothing_to_be_had_the_error_names_every_host(server):
    server.replies = {}
    with pytest.raises(DataNotFoundError, match=r"jsdelivr.*github.*404.*ecb.*erpt data pack"):
        ew.datasets.load("romania")
    assert len(server.asked) == 3


def test_a_bundled_set_has_one_vintage_and_an_unknown_vintage_is_refused():
    with pytest.warns(ew.ErptWarning, match="only the vintage that comes with"):
        ew.datasets.load("brazil", vintage="latest")
    with pytest.raises(OptionError, match="'latest'"):
        ew.datasets.load("brazil", vintage="newest")


@pytest.mark.parametrize(
    ("dates", "words"),
    [
        (pd.date_range("1999", "2010", freq="MS"), "^$"),
        (pd.date_range("1999", "2010", freq="QS"), "^$"),
        (pd.date_range("1999", "2010", freq="MS").delete(3), "^$"),
        (pd.date_range("2000-02", "2010", freq="MS"), "starts in 2000-02"),
        (pd.date_range("1999", "2008-11", freq="MS"), "ends in 2008-11"),
        (pd.date_range("1999", "2010", freq="MS").delete(13), "hole before 2000-03"),
    ],
)
def test_a_span_is_short_at_either_end_or_inside(dates, words):
    assert re.search(words, shortfall(pd.Series(1.0, dates), "2000-01-01", "2008-12-01"))
