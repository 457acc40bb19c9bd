import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import erpt_widgets as ew
from erpt_widgets.cli import main
from erpt_widgets.errors import OptionError
from erpt_widgets.widgets.workbench.workspace import menu
from tests import support

STORED = Path(__file__).with_name("settings_v1.json")


def report(*arguments):
    return main(["report", *map(str, arguments)])


def test_the_report_has_the_models_figure_and_its_settings_reproduce_it(tmp_path):
    levels, (rate, *prices) = support.levels(names=support.HOSTILE), support.HOSTILE
    out = tmp_path / "a.html"
    levels[[rate]].to_csv(first := tmp_path / "rate.csv")
    levels[prices].to_csv(second := tmp_path / "prices.csv", sep=";", decimal=",")
    assert (
        report(
            first,
            second,
            "--exchange-rate",
            rate,
            "--prices",
            *prices,
            "--draws",
            50,
            "-o",
            out,
        )
        == 0
    )
    page = BeautifulSoup(text := out.read_text(), "html.parser")
    (saved := tmp_path / "settings.json").write_text(page.find(id="settings").text)
    study = ew.Study(levels, exchange_rate=rate, prices=prices)
    assert page.li.text.startswith(study.pass_through().summary().reading)
    assert rate in page.text
    assert not page.select("img, .erpt-error")
    assert report(first, second, "--settings", saved, "-o", out) == 0
    assert out.read_text() == text


def test_a_failed_run_leaves_the_old_report_and_speaks_in_flags(tmp_path, capsys):
    (out := tmp_path / "report.html").write_text("the old one")
    (data := tmp_path / "a.csv").write_text("d,e,p\n01/02/2005,1,2\n01/03/2005,2,3\n")
    for more, words in ([], "--no-day-first"), (["--day-first"], "rows"):
        assert report(data, "--exchange-rate", "e", "--prices", "p", "-o", out, *more) == 1
        assert words in capsys.readouterr().err
    assert report(data, "-o", data) == 1
    assert out.read_text() == "the old one"


def test_version_1_of_the_settings_opens_whole_and_a_later_one_is_refused(tmp_path):
    bench = ew.Workbench(support.levels(), settings=STORED)
    stored = json.loads(STORED.read_text())
    assert (
        json.loads(bench.save_settings(tmp_path / "s.json").read_text())["settings"].items()
        >= stored["settings"].items()
    )
    assert "2001-02 to" in bench.report()
    for wrong, words in (stored | {"version": 99}, "Upgrade"), ([1], "not a file of"):
        with pytest.raises(OptionError, match=words):
            bench.load_settings(json.dumps(wrong).encode())


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
def test_version_1_keeps_its_meaning_where_a_study_would_now_read_the_columns_otherwise():
    """The release took each column as the settings said, and fitted this VAR."""
    levels = support.levels(names=["neer", "oil_lcu", "cpi"])
    table = levels.assign(cpi=100 * levels["cpi"].pct_change())[1:]
    table.loc[:"2004", "oil_lcu"] *= 1000
    settings = {"exchange_rate": "neer", "up_is": "depreciation", "prices": ["cpi"], "lags": 3}
    settings |= {"foreign": ["oil_lcu"], "changes": ["cpi"], "seasonal": "none", "draws": 0}
    bench = ew.Workbench(table)
    stored = {"format": "erpt-widgets settings", "version": 1, "settings": settings}
    bench.load_settings(json.dumps(stored).encode())
    frame = 100 * np.log(table.assign(cpi=levels["cpi"])[["oil_lcu", "neer", "cpi"]]).diff()
    shocks = ew.VAR(frame, lags=3).fit().recursive()
    expected = shocks.pass_through(
        exchange_rate="neer", prices="cpi", horizons=range(1, 37), draws=0
    )
    pd.testing.assert_frame_equal(bench.open().result.to_frame(), expected.to_frame())
    flagged = bench.study.checks.to_frame().query("severity == 'warning'")["check"]
    assert {"quote", "currency", "jump"} <= set(flagged)


@pytest.mark.parametrize("version", [2, 3, 4])
def test_later_versions_of_the_settings_open_whole(version, tmp_path):
    stored = STORED.with_name(f"settings_v{version}.json")
    table = support.levels().assign(spot=0.0, options=0.0)
    saved = ew.Workbench(table, settings=stored).save_settings(tmp_path / "s.json")
    now, then = (json.loads(path.read_text()) for path in (saved, stored))
    assert now["settings"].items() >= then["settings"].items()
    assert (now == then) == (version == 4)


def test_a_var_that_fails_its_test_says_so_in_the_summary():
    levels = support.levels(300)[["e", "cpi"]]
    noise = np.random.default_rng(0).normal(size=303)
    echoing = levels.assign(cpi=levels["cpi"] * np.exp(np.cumsum(noise[3:] + noise[:-3]) / 100))
    for table, fails in (levels, False), (echoing, True):
        page = BeautifulSoup(ew.Study(table, lags=1, draws=0).to_html(), "html.parser")
        assert ("finds autocorrelation" in page.ul.text) == fails


def test_the_command_needs_no_option_and_takes_the_new_ones(tmp_path, capsys):
    levels, out = support.levels(240), tmp_path / "a.html"
    table = pd.DataFrame({"neer": 1 / levels["e"], "cpi": 100 * levels["cpi"].pct_change(12)})
    table.to_csv(path := tmp_path / "mine.csv")

    def summary(*flags):
        assert report(path, "--draws", 0, "-o", out, *flags) == 0
        return BeautifulSoup(out.read_text(), "html.parser").li.text

    right = ew.Study(levels[["e", "cpi"]]).pass_through().summary().reading
    assert summary() == right
    assert summary("--exchange-rate", "neer", "--prices", "cpi", "--changes", "cpi").startswith(
        right
    )
    assert "wrong sign" in summary("--up-is", "depreciation")
    assert "wrong sign" in capsys.readouterr().err
    more = (
        "--forms",
        "cpi=yoy",
        "--labels",
        "cpi=prices",
        "--events",
        "2008-09:2008-12",
        "2010-01",
    )
    assert "for prices" in summary(*more, "--no-splice")
    assert "Dummies take out 2008-09 to 2008-12, 2010-01." in out.read_text()


def test_roles_are_guessed_and_changes_become_levels():
    guessed = ew.Workbench("us_pricing_chain").settings
    assert {role: list(np.ravel(guessed[role])) for role in support.US_ROLES} == {
        role: list(np.ravel(x)) for role, x in support.US_ROLES.items()
    }
    assert ew.Workbench("brazil").settings["prices"] == ("consumer_prices",)
    levels = support.levels(names=["EURUSD", "ppi", "cpi"])
    changes = levels.assign(cpi=100 * levels["cpi"].pct_change())[1:]
    results = [ew.Workbench(each).open().result.to_frame() for each in (levels[1:], changes)]
    pd.testing.assert_frame_equal(*results)


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
@pytest.mark.parametrize("name", menu())
def test_every_explorer_opens_on_it(name):
    data = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices", "selic_rate", "reserves"]]
    if name == "ShockExplorer":
        data = ew.datasets.load("brazil")
    if name != "TargetZoneExplorer":
        data["reserves"] = (data["reserves"].diff() / 1000).clip(0)
    bench = ew.Workbench(data)
    assert bench.widget.children[1].children == ()
    assert bench.open(name).error is None
    assert bench.widget.children[1].children == (bench.explorer.widget,)


def test_changes_are_compounded_before_their_frequency_is_lowered():
    levels = support.levels(rows=241, names=["fx", "ppi", "cpi"])
    changes = levels.assign(cpi=100 * levels["cpi"].pct_change())
    results = []
    for table, names in (levels, []), (changes, ["cpi"]):
        bench = ew.Workbench(table[3:])
        bench.update(changes=names, frequency="quarterly", draws=0)
        results.append(bench.open().result.to_frame()["estimate"])
    np.testing.assert_allclose(*results, rtol=1e-8)


def test_levels_given_as_changes_and_a_new_unit_are_named(tmp_path, capsys):
    levels, out = support.levels(), tmp_path / "a.html"
    levels.loc[:"2004-12", "e"] *= 10_000
    levels.to_excel(path := tmp_path / "mine.xlsx")
    roles = (path, "--exchange-rate", "e", "--prices", "cpi", "--sheet", 0, "-o", out)
    assert report(*roles, "--changes", "cpi") != 0
    assert "does not look like percent changes" in capsys.readouterr().err
    assert report(*roles, "--draws", 0) == 0
    marks = BeautifulSoup(out.read_text(), "html.parser").find_all("mark")
    assert any("'e' jumps" in mark.text and "at 2005-01" in mark.text for mark in marks)
