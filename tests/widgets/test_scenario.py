"""The scenario explorer gives the study's own numbers."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.errors import OptionError
from erpt_widgets.study.analysis import Analysis
from tests.widgets.test_explorer import check_every_view, run
from tests.widgets.test_workbench import LEVELS

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")


def agree(explorer, result):
    assert_frame_equal(explorer.result.to_frame(), result.to_frame())


def test_each_view_is_the_studys_answer_with_the_studys_settings():
    rate = (1 / LEVELS["fx"]).rename("neer")
    prices = pd.DataFrame({"cpi": 100 * LEVELS["cpi"].pct_change(12), "unused": LEVELS["oil"]})
    labels = {"cpi": "the basket", "unused": "nothing"}
    study = ew.Study(rate, prices, events="2010-04", level=0.8, labels=labels)
    explorer = ew.ScenarioExplorer(study, depreciation=9, spread_over=3)
    agree(explorer, study.scenario([3, 6, 9]))
    explorer.update(view="typed", totals="2; 4,5", quarterly=True)
    agree(explorer, study.scenario([2, 4.5], quarterly=True))
    explorer.update(view="since", since="2015-06", quarterly=False)
    agree(explorer, study.scenario(since="2015-06"))
    explorer.view = "explained"
    agree(explorer, study.contribution())
    explorer.view = "backtest"
    agree(explorer, study.backtest())
    explorer.view = "forecast"
    agree(explorer, study.forecast())
    for assumed, path in ("held", 0), ("size", [-3, -6] + [-9] * 22):  # the index falls
        explorer.assumed = assumed
        agree(explorer, study.forecast(conditions={"neer": path}))
    check_every_view(explorer)
    assert "unused" not in explorer.code()


@pytest.mark.parametrize(
    ("rule", "totals"),
    [
        ("MS", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]),
        ("QS", [3, 6, 9, 12, 9, 6, 3, 0]),
        ("YS", [12, 0]),
    ],
)
def test_a_drawn_path_is_straight_between_its_sliders_at_any_frequency(rule, totals):
    table = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]].resample(rule).mean()
    explorer = ew.ScenarioExplorer(table, view="path")
    drawn = {"quarter_1": 3, "quarter_2": 6, "quarter_3": 9, "quarter_4": 12, "quarter_6": 6}
    explorer.update(quarter_8=0, **{k: x for k, x in drawn.items() if k in explorer.settings})
    agree(explorer, ew.Study(table).scenario(totals))
    np.testing.assert_allclose(
        explorer._work.answer.chart.panels[0].marks[0].y[: len(totals)], totals
    )
    assert ("quarterly" in explorer.settings) == (rule == "MS")
    check_every_view(explorer)


def test_it_opens_calmly_on_brazil_and_a_slider_refits_nothing(monkeypatch):
    explorer = ew.ScenarioExplorer()
    assert not explorer._work.answer.summary.warnings
    assert "'brazil'" in explorer.code()
    agree(explorer, run(explorer.code()))
    monkeypatch.delattr(Analysis, "__init__")
    explorer.depreciation = -5
    assert explorer.error is None
    assert 'type="range"' in explorer.to_html()


def test_it_opens_on_the_studys_scenario_and_follows_the_workbench():
    assert ew.ScenarioExplorer(LEVELS, since="2015").view == "since"
    assert "foreign" not in ew.ScenarioExplorer(LEVELS, foreign=[]).code(with_data=False)
    with pytest.raises(OptionError, match="settled 'prices'"):
        ew.ScenarioExplorer(ew.Study(LEVELS), prices="oil")
    bench = ew.Workbench(LEVELS)
    explorer = bench.open("ScenarioExplorer")
    bench.update(depreciation="3, 8", frequency="quarterly", conditions={"oil": 20})
    agree(explorer, bench.study.scenario([3, 8]))
    explorer.view = "forecast"
    agree(explorer, bench.study.forecast())


def test_a_notebook_file_keeps_no_view_of_the_users_series():
    views = ew.ScenarioExplorer._declaration.views
    assert [x.name for x in views if not x.shows_data] == ["size", "path", "typed"]
