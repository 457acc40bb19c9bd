import csv
import io
import re
import threading

import pandas as pd
import pytest
from ipywidgets.widgets.widget import _instances as all_widgets
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.errors import DataError, OptionError, collect_warnings
from erpt_widgets.widgets.framework.worker import Worker
from tests import support
from tests.support import HOSTILE

VIEWS = ["pass_through", "responses", "variance", "rolling", "measures", "data", "diagnostics"]


def own_data(names=support.NAMES, **settings):
    levels = support.levels(names=names).assign(core=support.levels(seed=2)["cpi"].iloc[9:])
    roles = {"exchange_rate": names[0], "prices": names[1:], "price_measures": "core"}
    return ew.PassThroughExplorer(levels, **roles, **{"draws": 50} | settings)


def shown(explorer):
    assert explorer.widget
    return explorer._work.screen


def check_every_view(explorer):
    """Each draws, and its script gives exactly its result."""
    shown(explorer)
    for view in explorer._plan.views:
        explorer.view = view
        assert explorer.error is None
        again = run(explorer.code())
        assert_frame_equal(again.to_frame(), explorer.result.to_frame(), check_exact=True)
        assert again.summary().warnings == explorer.result.summary().warnings


def run(code):
    scope = {}
    with collect_warnings():  # as the explorer does, which shows those of the result
        exec(code, scope)
    return scope["result"]


def delivered(explorer, kind):
    files = []
    shown(explorer).downloader.deliver = lambda name, content: files.append(content)
    explorer._download(kind)
    return files[0]


def test_it_opens_on_the_us_data():
    explorer = ew.PassThroughExplorer()
    assert explorer.lags == 12
    explorer.lags = 2
    table = explorer.result.to_frame().query("horizon == 12")
    assert table["estimate"].round(2).tolist() == [0.35, 0.12, 0.05]
    assert (table["lower"] < table["upper"]).all()


def test_every_setting_reaches_the_model():
    explorer = own_data()
    explorer.lags = 3
    explorer.sample = 2001, "2011-06"
    explorer.update(horizon=9, price_measure="core", ordering=["ppi", "e", "cpi"], level=0.68)
    explorer.update(trend="ct", seasonal=True, bootstrap="block", bias_correct=True, seed=4)
    levels = (
        support.levels().assign(cpi=support.levels(seed=2)["cpi"]).rename(columns={"cpi": "core"})
    )
    frame = ew.transforms.log_difference(levels)["2001-01":"2011-06"]
    fit = ew.VAR(frame, lags=3, trend="ct", seasonal=True).fit()
    shocks = fit.recursive(order=["ppi", "e", "core"], bootstrap="block", bias_correct=True)
    expected = shocks.pass_through(
        exchange_rate="e",
        prices=["ppi", "core"],
        horizons=range(1, 10),
        draws=50,
        level=0.68,
        seed=4,
    )
    assert_frame_equal(explorer.result.to_frame(), expected.to_frame())


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.InstabilityWarning")
@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "make", [lambda: ew.PassThroughExplorer(draws=50), lambda: own_data(HOSTILE)]
)
def test_the_code_reproduces_each_view_exactly(view, make):
    explorer = make()
    explorer.update(view=view, lags=1, seed=3)
    assert_frame_equal(
        run(explorer.code()).to_frame(), explorer.result.to_frame(), check_exact=True
    )


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(160),
        pd.period_range("1970", periods=160, freq="Q"),
        pd.date_range("1850", periods=160, freq="YE"),
        pd.date_range("2000-01-03 17:00", periods=160, freq="B"),
        pd.Index([f"t{k}" for k in range(160)]),
    ],
)
def test_any_kind_of_index_works(index):
    explorer = ew.PassThroughExplorer(
        support.levels().set_axis(index),
        exchange_rate="e",
        prices="cpi",
        lags=2,
        draws=0,
        horizon=5,
    )
    monthly = ew.transforms.log_difference(support.levels())[["e", "cpi"]]
    expected = (
        ew.VAR(monthly).fit().recursive().pass_through(exchange_rate="e", prices="cpi", horizons=5)
    )
    assert shown(explorer).reading.value
    for result in explorer.result, run(explorer.code()):
        assert result.to_frame()["estimate"].iloc[-1] == expected.to_frame()["estimate"].iloc[0]


def test_an_error_shows_in_place_and_keeps_the_chart_and_the_settings():
    explorer = own_data()
    screen, good = shown(explorer), explorer.result
    line = screen.chart.panels[0].figure.marks[-1].y
    explorer.sample = "2005-01", "2005-08"
    assert isinstance(explorer.error, DataError)
    assert "Too few rows" in screen.messages.value
    assert "erpt-stale" in screen.body._dom_classes
    assert (screen.chart.panels[0].figure.marks[-1].y == line).all()
    assert (
        screen.controls["sample"].widget.children[0].value
        == explorer.sample
        == ("2005-01", "2005-08")
    )
    with pytest.warns(ew.ErptWarning, match="stale"):
        assert explorer.result is good
    explorer.reset()
    assert explorer.error is None
    assert (screen.messages.value, screen.body._dom_classes) == ("", ("erpt-body",))


def test_even_an_unexpected_error_does_not_vanish(monkeypatch):
    explorer = own_data()
    screen = shown(explorer)
    monkeypatch.setattr(ew.VAR, "fit", lambda self: 1 / 0)
    screen.controls["lags"].widget.value = 5
    assert isinstance(explorer.error, ZeroDivisionError)
    assert "ZeroDivisionError" in screen.messages.value


def test_an_unstable_var_is_flagged():
    levels = support.levels().assign(
        rate=1.05 ** pd.RangeIndex(160) + support.simulate(160, 3)["e"]
    )
    explorer = ew.PassThroughExplorer(levels, exchange_rate="e", prices="cpi", interest_rate="rate")
    assert "not stable" in shown(explorer).warnings.value


@pytest.mark.parametrize(
    "settings",
    [
        {"lags": 0},
        {"lag": 3},
        {"view": "irf"},
        {"sample": (1950, 1960)},
        {"ordering": ["e"]},
        {"level": 90},
    ],
)
def test_a_bad_setting_is_refused_and_changes_nothing(settings):
    explorer = own_data()
    before = explorer.settings
    ((name, value),) = settings.items()
    with pytest.raises(OptionError, match=name):
        setattr(explorer, name, value)
    with pytest.raises(OptionError, match=name):
        explorer.update(horizon=5, **settings)
    assert explorer.settings == before


def test_data_without_roles_lists_the_columns():
    with pytest.raises(OptionError, match="'a', 'b' and 'c'"):
        ew.PassThroughExplorer(support.levels(names=list("abc")))


def test_refits_make_no_new_widgets_and_closing_releases_them_all():
    before = set(all_widgets)
    explorer = own_data()
    assert explorer.widget

    def tour(lags):
        for view in VIEWS:
            explorer.update(view=view, lags=lags)
        return len(all_widgets)

    tour(1)  # which leaves no earlier lines yet
    assert tour(2) == tour(3) == tour(4)
    explorer.close()
    assert set(all_widgets) <= before


def test_of_many_moves_only_the_last_waits():
    worker, ran = Worker(), []
    started, release, finished = (threading.Event() for _ in range(3))

    def slow(superseded):
        started.set()
        release.wait(60)
        ran.append(superseded.is_set())

    worker.submit(slow)
    assert started.wait(60)
    for k in range(5):
        worker.submit(lambda _, k=k: (ran.append(k), finished.set()))
    release.set()
    assert finished.wait(60)
    assert ran == [True, 4]


def test_slow_work_shows_the_estimate_first_and_then_progress(monkeypatch):
    monkeypatch.setattr("erpt_widgets.widgets.framework.scheduler._PATIENCE", 0)
    explorer = own_data(draws=250)
    screen, seen = shown(explorer), []
    screen.details.observe(lambda change: seen.append("[" in change.new), "value")
    screen.status.observe(lambda change: seen.append(change.new), "value")
    explorer.lags = 4
    assert [each for each in seen if isinstance(each, bool)] == [False, True]
    assert any("125 of 250 bootstrap draws" in str(each) for each in seen)
    assert screen.status.value == ""


def test_a_name_cannot_become_a_formula_in_a_download():
    explorer = own_data(HOSTILE)
    rows = list(csv.reader(io.StringIO(delivered(explorer, "CSV").decode("utf-8-sig"))))
    assert {row[0] for row in rows} == {"price", "'=1+1", HOSTILE[2]}
    assert float(rows[1][2]) == explorer.result.to_frame()["estimate"][0]
    explorer.view = "data"
    assert b",'=1+1," in delivered(explorer, "CSV").splitlines()[0]


def test_a_failed_report_leaves_the_old_one(tmp_path):
    report = tmp_path / "report.html"
    report.write_text("old")
    with pytest.raises(DataError):
        own_data(sample=("2005-01", "2005-08")).to_html(report)
    assert report.read_text() == "old"


def test_any_day_stands_for_its_month():
    assert own_data(sample=("2002-01-31", "2008-06-01")).sample == ("2002-01", "2008-06")


def test_the_script_without_data_runs_on_the_table_as_it_was_given():
    levels = support.levels(names=[0, 1, 2]).set_axis(2000 + pd.RangeIndex(160) / 12)
    explorer = ew.PassThroughExplorer(
        levels, exchange_rate=0, prices=1, price_measures=2, view="measures"
    )
    scope = {"levels": levels}
    exec(explorer.code(with_data=False), scope)
    assert_frame_equal(scope["result"].to_frame(), explorer.result.to_frame())


def test_after_slow_work_a_preview_comes_first_and_the_full_result_stays(monkeypatch):
    monkeypatch.setattr("erpt_widgets.widgets.framework.scheduler._PATIENCE", 0)
    explorer = ew.SignRestrictionExplorer("brazil", draws=300, overlay=False)
    screen, seen, finished = shown(explorer), [], threading.Event()

    def note(change):
        seen.append(re.search(r"from (\d+) draws", change.new)[1])
        if seen[-1] == "300":
            finished.set()

    screen.details.observe(note, "value")
    screen.controls["lags"].widget.value = 3
    assert finished.wait(60)
    assert seen == ["100", "300"]
    assert "from 300 draws" in str(explorer.result)


def test_a_slider_has_a_notch_for_an_unusual_value_while_it_shows_it():
    explorer = own_data(level=0.975)
    slider = shown(explorer).controls["level"].widget.children[0]
    assert (slider.label, len(slider.options)) == ("97.5%", 51)
    explorer.level = 0.68
    assert [label for label, _ in slider.options] == [f"{k}%" for k in range(50, 100)]
    slider.set_state({"index": 30})
    assert explorer.level == 0.8


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("level", "97.5%", 0.975),
        ("level", "68", 0.68),
        ("level", "0,8", 0.8),
        ("sample", "2002 to 2008-06", ("2002-01", "2008-06")),
    ],
)
def test_a_value_can_be_typed_beside_its_slider(name, typed, value):
    explorer = own_data()
    slider, box = shown(explorer).controls[name].widget.children
    box.value = typed
    assert getattr(explorer, name) == slider.value == value


@pytest.mark.parametrize(("name", "typed"), [("level", "150"), ("level", "x"), ("sample", "soon")])
def test_what_is_typed_and_refused_is_undone_and_explained(name, typed):
    explorer = own_data()
    screen, before = shown(explorer), explorer.settings
    box = screen.controls[name].widget.children[1]
    text, box.value = box.value, typed
    assert (explorer.settings, box.value) == (before, text)
    assert "erpt-error" in screen.messages.value
