"""The pinned copies, served on loopback from the archive in ERPT_DATA_DIR."""

import json
import shutil

import pandas as pd
import pytest

import erpt_widgets as ew
from erpt_widgets.cli import main
from erpt_widgets.data.datasets import file_of
from erpt_widgets.data.downloads import client, layouts
from erpt_widgets.data.downloads.pins import pins
from erpt_widgets.data.downloads.recipes import recipes
from erpt_widgets.errors import DataNotFoundError
from tests import support
from tests.data.downloads.test_recipes import loaded, rising
from tests.mirror import GITHUB, JSDELIVR, operations, serving


@pytest.fixture(scope="module")
def data():
    return support.folder("ERPT_DATA_DIR")


@pytest.fixture
def server(data, monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path / "cache", data) as mirror:
        yield mirror


@pytest.fixture(scope="module")
def fetched(data, tmp_path_factory):
    """A cache that `erpt data fetch` has filled."""
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch, serving(patch, folder, data) as mirror:
        assert main(["data", "fetch"]) == 0
        assert mirror.count(JSDELIVR) == len(pins())
        assert mirror.count(GITHUB) == 0
    return folder


@pytest.fixture
def filled(server, fetched, tmp_path):
    shutil.copytree(fetched, tmp_path / "cache")
    return server


def tidy(data, name):
    return pd.read_csv(data / file_of(name), index_col="date", parse_dates=True)


@pytest.mark.parametrize("name", list(recipes()))
def test_the_copies_give_the_files_behind_the_scorecard(name, data, filled):
    frame, expected = ew.datasets.load(name), tidy(data, name)
    pinned = [column for pin in recipes()[name].copies for column in pin.columns]
    # The file's Colombian prices are on another base, and its production another vintage.
    same = [x for x in pinned if x not in ("colombia_cpi", "colombia_ip_sa_usd_bn")]
    same += ["fed_holiday"] * (name == "fed_operations")
    ours = frame[same].where(expected[same].notna())
    pd.testing.assert_frame_equal(
        ours, expected[same], check_dtype=False, check_freq=False, check_index_type=False, rtol=1e-9
    )
    assert "pinned copies" in frame.attrs["source"]
    assert not filled.asked


def test_colombias_prices_and_production_are_close_to_the_files(data, filled):
    ratio = ew.datasets.load("colombia") / tidy(data, "colombia")
    assert ratio["colombia_cpi"].std() < 1e-4
    assert ratio["colombia_ip_sa_usd_bn"].between(0.9, 1.1).all()


@pytest.mark.parametrize("fault", [404, 503, "dropped", "silent", "cut", "unframed", "altered"])
def test_the_second_host_makes_up_for_the_first(fault, data, server, monkeypatch):
    monkeypatch.setattr(client, "SILENCE", 1 if fault == "silent" else 15)
    server.replies = {JSDELIVR: fault}
    frame = ew.datasets.load("fed_operations")
    assert frame.loc["2001-09-14", "repo_accepted_bn"] == pytest.approx(81.25)
    assert server.count(GITHUB) == 3
    assert server.count(JSDELIVR) == (1 if fault in ("silent", "dropped") else 3)


@pytest.mark.parametrize(
    ("fault", "words"), [(404, "404"), ("altered", "wrong SHA-256"), ("cut", "cut the connection")]
)
def test_a_column_whose_copy_is_gone_comes_from_its_publisher(fault, words, server):
    server.replies = {"DFEDTAR.csv": fault, "fred.": rising}
    with pytest.warns(ew.ErptWarning, match=f"'fed_funds_target' fell back.*{words}"):
        frame = ew.datasets.load("fed_operations")
    assert frame["fed_funds_target"].iloc[0] == 63.4  # 134 weekdays into 2000
    assert "'DFEDTAR' from FRED" in frame.attrs["source"]
    assert server.count("fred.") == 1
    server.replies = {}
    assert ew.datasets.load("fed_operations")["fed_funds_target"].iloc[0] == 6.5


def test_a_file_with_the_wrong_hash_is_neither_parsed_nor_kept(server, monkeypatch, tmp_path):
    monkeypatch.setattr(layouts, "read", lambda *_: pytest.fail("It was parsed."))
    server.replies = dict.fromkeys([JSDELIVR, GITHUB], "altered")
    with pytest.raises(DataNotFoundError, match="wrong SHA-256"):
        ew.datasets.load("romania")
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text.replace(b"2003-01-15,USD", b"2002-01-15,USD"),
        lambda text: text.replace(b"8072.2", b"807.22"),
        lambda text: text[: text.index(b"2022-09-22")],
        lambda text: b"<html>Not here</html>\n",
        lambda text: b"\x80\x04\x95",
    ],
)
def test_the_list_of_interventions_is_checked_by_its_totals(spoil, data, server):
    server.replies = {"mof_interventions": spoil(operations(data))}
    with pytest.raises(DataNotFoundError, match=r"wrong total|another layout"):
        ew.datasets.load("japan_intervention")


def test_silent_hosts_are_asked_once_for_all_loads(server, monkeypatch):
    monkeypatch.setattr(client, "SILENCE", 0.1)
    server.replies = {"": "silent"}
    for name in "fed_operations", "five_countries", "fed_operations":
        with pytest.raises(DataNotFoundError, match="did not answer in time"):
            ew.datasets.load(name)
    assert [path.split("/")[1] for path in server.asked] == [
        JSDELIVR,
        GITHUB,
        "fred.stlouisfed.org",
    ]


def test_the_latest_vintage_takes_a_copy_in_place_of_a_late_series(data, filled):
    filled.replies = dict.fromkeys(["fred.", "ecb.", "ec.europa"], rising)
    frame, warning = loaded("romania", vintage="latest")
    assert frame["ron_per_eur"].last_valid_index() == pd.Timestamp("2025-06")
    assert frame.loc["2000-01-01", "ppi"] == pytest.approx(tidy(data, "romania")["ppi"].iloc[12])
    assert "'ppi' and 'commodity_index_usd' fell back to pinned copies" in warning
    assert "starts in 2005-01" in warning


def test_a_refresh_that_fails_loses_nothing(filled):
    before = ew.datasets.load("fed_operations")
    filled.replies = {"": 503}
    pd.testing.assert_frame_equal(ew.datasets.load("fed_operations", refresh=True), before)
    assert filled.count(JSDELIVR)


def test_the_list_tells_what_is_here_and_what_a_download_costs(server, capsys):
    assert main(["data", "fetch", "fed_operations"]) == 0
    assert "Got 'DFF.csv' from hussamalazzawi/Dissertation, 397 kB" in capsys.readouterr().out
    assert main(["data"]) == 0
    lines = {line.split()[0]: line for line in capsys.readouterr().out.splitlines() if line}
    assert "bundled" in lines["brazil"]
    assert "in the cache" in lines["fed_operations"]
    assert "to download, 4.7 MB" in lines["romania"]


def test_a_set_that_fails_does_not_stop_the_others(server, capsys):
    server.replies = {"mof_interventions": 404}
    assert main(["data", "fetch", "japan_intervention", "fed_operations"]) == 1
    assert "404" in capsys.readouterr().err
    assert ew.datasets.available().loc["fed_operations", "found"] == "cache"


def test_a_packed_folder_gives_the_same_tables_with_no_network(filled, tmp_path, monkeypatch):
    expected = {name: ew.datasets.load(name) for name in recipes()}
    assert main(["data", "pack", str(tmp_path / "room")]) == 0
    shutil.rmtree(tmp_path / "cache")
    monkeypatch.setenv("ERPT_OFFLINE", "1")
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path / "room"))
    for name, frame in expected.items():
        found = ew.datasets.load(name)
        pd.testing.assert_frame_equal(found, frame, rtol=1e-14, check_freq=False)
        assert found.attrs == frame.attrs


def test_packing_again_spares_a_file_that_was_edited(filled, tmp_path, capsys):
    command, path = ["data", "pack", str(tmp_path), "colombia"], tmp_path / file_of("colombia")
    assert main(command) == main(command) == 0
    assert json.loads(path.with_suffix(".json").read_text())["format"] == 1
    path.write_text(edited := path.read_text().replace("1998-01-01", "1997-12-01"))
    assert main(command) == 1
    assert "has been edited" in capsys.readouterr().err
    assert path.read_text() == edited


def test_an_incomplete_set_fails_and_does_not_replace_a_whole_one(
    filled, tmp_path, capsys, monkeypatch
):
    command = ["data", "pack", str(tmp_path / "room"), "fed_operations"]
    assert main(command) == 0
    whole = (tmp_path / "room" / file_of("fed_operations")).read_bytes()
    shutil.rmtree(tmp_path / "cache")
    filled.replies = {"DFEDTAR": 404}
    monkeypatch.setenv("ERPT_DATA_DIR", str(tmp_path / "room"))
    assert main([*command, "--refresh"]) == 1
    assert "Incomplete: 7 series" in capsys.readouterr().out
    assert (tmp_path / "room" / file_of("fed_operations")).read_bytes() == whole


def test_fetching_fails_if_nothing_can_be_kept(server, tmp_path, capsys):
    (tmp_path / "cache").write_text("in the way")
    assert main(["data", "fetch", "fed_operations"]) == 1
    assert "was not kept" in capsys.readouterr().err


def test_a_replication_says_when_its_data_are_not_the_scorecards(server):
    server.replies = {"USDJPY.csv": 404, "DFF.csv": 404}
    summary = ew.papers.replicate("akashi").summary()
    assert "not the scorecard's" in summary.reading
    assert "'fed_funds_rate' and 'jpy_per_usd_close' had to be left blank" in summary.notes[-1]


@pytest.mark.parametrize(
    ("paper", "tables"),
    [
        ("cozmanca_manea", None),
        ("dejong_herrera", ["Table 2"]),
        ("akashi", None),
        ("ordonez", ["Table 7"]),
        ("fackler", None),
    ],
)
def test_the_mirror_alone_gives_the_verdicts_of_the_files(paper, tables, data, filled, monkeypatch):
    ours = ew.papers.replicate(paper, tables=tables)
    monkeypatch.setenv("ERPT_DATA_DIR", str(data))
    theirs = ew.papers.replicate(paper, tables=tables)
    assert ours.to_frame()["verdict"].tolist() == theirs.to_frame()["verdict"].tolist()
    assert ours.claims()["verdict"].tolist() == theirs.claims()["verdict"].tolist()
    assert ours.to_frame().query("evidence == 'data'")["ours"].notna().any()
    assert ours.summary().reading == theirs.summary().reading
