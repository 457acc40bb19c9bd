"""Single series from their publishers, against a server of our own on loopback."""

import json

import pandas as pd
import pytest

import erpt_widgets as ew
from erpt_widgets.data.downloads import cache, client
from erpt_widgets.errors import DataNotFoundError, DownloadError, OptionError
from tests.mirror import serving

FRED = b"observation_date,X\n2005-01-03,1.500\n2005-01-04,\n2005-01-05,2.500\n"
MINISTRY = (
    'title,,,,,,,,\n平成15年,1月,15日,2003,Jan,15,"1,083",a,'
    "the US dollar (bought) the Japanese yen (sold)\n"
    ',,15日,,,15,17,a,the Euro (bought) the Japanese yen (sold)\n期計,,,,,,"1,100",,\n'
    ",2月,3日,,Feb,3,50,a,the US dollar (sold) the Japanese yen (bought)\n"
).encode("cp932")


def cube(times):
    axes = {"geo": {"RO": 0}, "time": {time: k for k, time in enumerate(times)}}
    dimension = {name: {"category": {"index": index}} for name, index in axes.items()}
    return json.dumps(
        {"id": list(axes), "dimension": dimension, "value": {"0": 1.5, "2": 2.5}}
    ).encode()


def published(path):
    if "mof.go.jp" in path:
        return MINISTRY
    if "boj" in path:
        values = {"SURVEY_DATES": [20050103, 20050104, 20050105], "VALUES": [1.5, None, 2.5]}
        return json.dumps({"RESULTSET": [{"VALUES": values}]}).encode()
    if "statistics/1.0" in path:
        return cube(["2005-01", "2005-02", "2005-03"])
    if "fred" in path:
        return FRED
    header = b"KEY,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS\n"
    return header + b"K,M,2005-01,1.5,A,4\nK,M,2005-03,2.5,E,4\n"


@pytest.fixture
def server(monkeypatch, tmp_path):
    """`server.replies["/"]` are used up first; after them it answers as each publisher does."""
    with serving(monkeypatch, tmp_path) as mirror:
        mirror.replies = {"/": [], "": published}
        mirror.file = lambda path: FRED
        yield mirror


@pytest.mark.parametrize(
    ("publisher", "key", "path"),
    [
        ("fred", "X", "/fred.stlouisfed.org/graph/fredgraph.csv?id=X"),
        ("ecb", "EXR.M.RON.EUR.SP00.A", "/service/data/EXR/M.RON.EUR.SP00.A?format=csvdata"),
        ("eurostat", "irt_st_m?geo=RO", "/statistics/1.0/data/irt_st_m?geo=RO"),
        ("eurostat", "irt_st_m/M..RO", "/sdmx/2.1/data/irt_st_m/M..RO?format=SDMX-CSV"),
        ("boj", "FM01/STRDCLUCON", "getDataCode?db=FM01&code=STRDCLUCON&format=json"),
    ],
)
def test_a_series_is_downloaded_once_and_then_read_offline(
    publisher, key, path, server, monkeypatch
):
    first = ew.datasets.fetch(publisher, key)
    assert first.dropna().to_numpy().tolist() == [[1.5], [2.5]]
    monkeypatch.setenv("ERPT_OFFLINE", "1")
    pd.testing.assert_frame_equal(ew.datasets.fetch(publisher, key), first)
    (asked,) = server.asked
    assert asked.endswith(path)
    assert first.attrs["retrieved"] in first.attrs["source"]


@pytest.mark.parametrize(
    ("reply", "words", "attempts"),
    [
        (404, "404", 1),
        (503, "503", 3),
        (b"", "empty", 1),
        (b"<html>Try later</html>", "web page", 1),
        ("cut", "cut", 3),
        ("unframed", "cut", 3),
        ("silent", "in time", 1),
        ("dropped", "could not be reached", 3),
        (403, "blocks some networks", 1),
        (b'{"id": ["time"], "value": {}, "size": [0]}', "unknown code", 1),
    ],
)
def test_a_bad_reply_says_why_and_leaves_the_cache_whole(
    reply, words, attempts, server, tmp_path, monkeypatch
):
    ew.datasets.fetch("fred", "X")
    before = {path: path.read_bytes() for path in tmp_path.glob("*/*")}
    monkeypatch.setattr(client, "SILENCE", 0.1 if reply == "silent" else 20)
    server.replies["/"] = [reply] * 9
    with pytest.raises(DownloadError, match=words):
        ew.datasets.fetch("fred", "X", refresh=True)
    assert len(server.asked) == 1 + attempts
    assert {path: path.read_bytes() for path in tmp_path.glob("*/*")} == before


def test_a_passing_fault_is_retried_and_a_damaged_cache_replaced(server):
    server.replies["/"] = [500, "cut"]
    assert len(ew.datasets.fetch("fred", "X")) == 3
    cache.path_of("fred", "X").write_text("{")
    with pytest.warns(ew.ErptWarning, match="damaged"):
        assert len(ew.datasets.fetch("fred", "X")) == 3


@pytest.mark.parametrize("damage", [{"retrieved": None}, {"dates": [], "series": {"X": []}}])
def test_a_record_with_no_date_or_no_values_counts_as_damaged(damage, server):
    ew.datasets.fetch("fred", "X")
    path = cache.path_of("fred", "X")
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    with pytest.warns(ew.ErptWarning, match="damaged"):
        assert len(ew.datasets.fetch("fred", "X")) == 3


def test_offline_and_bad_ids_ask_for_nothing(server, monkeypatch):
    with pytest.raises(OptionError, match="look like"):
        ew.datasets.fetch("fred", "X&y=1")
    monkeypatch.setenv("ERPT_OFFLINE", "1")
    with pytest.raises(DataNotFoundError, match="ERPT_OFFLINE"):
        ew.datasets.load("romania")
    assert not server.asked


def test_version_1_of_the_cache_opens(server):
    (path := cache.path_of("fred", "X")).parent.mkdir()
    assert path.name == "fred-4b68ab3847feda7d6c62.json"
    path.write_text(
        '{"format": 1, "source": "X", "url": "u", "retrieved": "2026-01-02", '
        '"dates": ["2005-01-01", "2005-02-01"], "series": {"X": [null, 2.0]}}'
    )
    assert ew.datasets.fetch("fred", "X")["X"]["2005-02-01"] == 2
    assert not server.asked


@pytest.mark.parametrize("status", [200, 413])
def test_eurostat_is_asked_again_while_it_prepares_a_table(status, server):
    wait = b'{"warning": {"status": 413, "label": "ASYNCHRONOUS_RESPONSE"}}'
    server.replies["/"] = [(status, wait)] * 2
    assert len(ew.datasets.fetch("eurostat", "irt_st_m?geo=RO").dropna()) == 2


def test_a_silent_host_is_not_asked_again_until_refresh(server, monkeypatch):
    monkeypatch.setattr(client, "SILENCE", 0.1)
    server.replies["/"] = ["silent"]
    for key, words in ("X", "in time"), ("Y", "earlier. Pass refresh=True"):
        with pytest.raises(DownloadError, match=words):
            ew.datasets.fetch("fred", key)
    assert server.count("fred") == 1
    monkeypatch.setattr(client, "SILENCE", 15)
    assert len(ew.datasets.fetch("ecb", "EXR.M.RON.EUR.SP00.A").dropna()) == 2
    assert len(ew.datasets.fetch("fred", "Y", refresh=True)) == 3


def test_the_ministrys_own_list_is_summed_by_day(server):
    sold = ew.datasets.fetch("mof", "intervention")
    assert sold.index.strftime("%Y-%m-%d").tolist() == ["2003-01-15", "2003-02-03"]
    assert sold.to_numpy().tolist() == [[1083, 1100], [-50, -50]]
