"""The workbench and the explorers ask one study, and never show what is out of date."""

import numpy as np
import pandas as pd
import pytest

import erpt_widgets as ew
from benchmarks.economies import ECONOMIES
from erpt_widgets.errors import ErptWarning, OptionError
from tests import support

SIMULATED = ECONOMIES["A commodity moves both"].levels(20, 12, np.random.default_rng(0))
LEVELS = SIMULATED.set_axis(["fx", "cpi", "oil"], axis=1)[["fx", "oil", "cpi"]]


def shown(*data):
    bench = ew.Workbench(*data)
    assert bench.widget
    return bench, bench._panel


def at_12(explorer):
    return explorer.result.to_frame().query("horizon == 12")["estimate"].iloc[-1]


def upload(panel, name, table):
    content = table.to_csv().encode()
    panel._try(panel._uploaded, [(name, len(content), content)])


def test_an_open_explorer_follows_the_roles_in_place_and_keeps_moved_controls():
    bench, panel = shown(LEVELS)
    bench.update(draws=0)
    explorer = bench.open()
    explorer.update(lags=3, horizon=14)
    right, card = at_12(explorer), explorer.widget
    bench.update(up_is="appreciation")
    assert bench.explorer is explorer
    assert panel.place.children == (card,) == (explorer.widget,)
    assert at_12(explorer) == pytest.approx(-right)
    assert f"{-right:.2f}%" in explorer._work.screen.reading.value
    assert "wrong sign" in explorer._work.screen.warnings.value
    assert "wrong sign" in panel.answer.html
    bench.update(up_is=None, horizon=20, events="2010-04")
    assert (explorer.lags, explorer.horizon, explorer.events) == (3, 20, ("2010-04",))
    explorer._work.screen.controls["lags"].widget.value = 4
    assert explorer.lags == 4


def test_one_that_cannot_follow_is_stale_until_it_can():
    bench, _ = shown(LEVELS)
    explorer = bench.open("ThresholdExplorer")
    bench.update(sample=("2001-01", "2001-02"))
    explorer.lags = 1
    assert "erpt-stale" in explorer._work.screen.body._dom_classes
    with pytest.warns(ErptWarning, match="stale"):
        assert explorer.result
    bench.update(sample=None)
    assert explorer.error is None
    assert "erpt-stale" not in explorer._work.screen.body._dom_classes


def test_uploads_add_up_fill_empty_roles_and_can_be_removed():
    bench, panel = shown("brazil")
    upload(panel, "rate.csv", LEVELS[["fx"]])
    assert list(bench.table) == ["fx"]
    assert "Name the exchange rate and at least one price" in panel.answer.html
    upload(panel, "prices.csv", LEVELS[["cpi"]])
    upload(panel, "world.csv", LEVELS[["oil"]])
    upload(panel, "prices.csv", LEVELS[["cpi"]][:-1])
    assert list(bench.table) == ["fx", "oil", "cpi"]
    reading = ew.Study(LEVELS[:-1]).pass_through().summary().reading
    assert reading in panel.answer.html
    panel.files.children[1].click()
    assert (list(bench.table), bench.settings["foreign"]) == (["fx", "cpi"], ())


def test_choices_outlast_a_second_file_with_the_same_headings():
    bench, panel = shown()
    upload(panel, "a.csv", LEVELS)
    bench.update(foreign=[], labels={"cpi": "prices"}, events="2010-04")
    before = bench.settings
    upload(panel, "b.csv", LEVELS[["fx", "cpi"]] ** 2)
    assert bench.settings["prices"] == ("a.csv: cpi",)
    assert bench.settings["labels"] == {"a.csv: cpi": "prices"}
    panel.files.children[1].click()
    assert bench.settings == before


def test_another_rate_is_read_afresh_and_no_price_means_no_answer():
    bench, panel = shown(LEVELS.assign(neer=1 / LEVELS["fx"]))
    bench.update(up_is="depreciation")
    bench.update(exchange_rate="neer")
    assert bench.settings["up_is"] == "appreciation"
    bench.update(prices=[])
    assert "Name the exchange rate and at least one price" in panel.answer.html


def test_a_data_set_that_fails_leaves_no_chart_under_its_name(monkeypatch):
    monkeypatch.delenv("ERPT_DATA_DIR", raising=False)
    bench, panel = shown("brazil")
    bench.open("ThresholdExplorer")
    panel.sets.value = "colombia"
    assert "is not on this computer" in panel.status.html
    assert (panel.sets.value, panel.place.children, bench.explorer) == ("", (), None)
    assert [chip.description for chip in panel.files.children] == ["brazil ✕"]


def test_what_was_detected_shows_and_can_be_overruled():
    table = LEVELS.rename(columns={"fx": "neer"}).assign(cpi=100 * LEVELS["cpi"].pct_change(12))
    bench, panel = shown(table)
    assert panel.fields._widgets["up_is"].label == "An appreciation (detected)"
    form = panel.fields._kinds.children[4]
    assert form.label == "A change on the year (detected)"
    form.value = "change"
    assert bench.settings["forms"] == {"cpi": "change"}
    assert "looks like a change on the year" in panel.answer.html
    bench.load(LEVELS)
    assert bench.settings["up_is"] == "depreciation"


def test_explorers_open_on_the_studys_var():
    expected = ew.Study("brazil", draws=0).pass_through(horizons=12, method="var").to_frame()
    for explorer in ew.PassThroughExplorer("brazil", draws=0), ew.Workbench("brazil").open():
        assert (explorer.lags, explorer.seasonal) == (12, True)
        assert at_12(explorer) == pytest.approx(expected["estimate"].item())
    with pytest.raises(OptionError, match="settled 'prices'"):
        ew.PassThroughExplorer(ew.Study("brazil"), prices="m1")


def test_a_model_with_few_lags_gives_the_studys_answer_where_those_mislead():
    for data, warned in ("brazil", True), (support.levels(), False):
        explorer = ew.ThresholdExplorer(data, draws=0)
        assert explorer.widget
        assert ("With few lags" in explorer._work.screen.warnings.value) == warned


def test_an_explorer_reads_a_table_as_the_study_does_and_its_code_says_how():
    table = pd.DataFrame({"neer": 1 / LEVELS["fx"], "cpi": 100 * LEVELS["cpi"].pct_change(12)})
    explorer = ew.PassThroughExplorer(table, draws=0)
    plain = ew.PassThroughExplorer(LEVELS[["fx", "cpi"]], draws=0, seasonal=True)
    assert at_12(explorer) == pytest.approx(at_12(plain))
    for with_data in True, False:
        exec(explorer.code(with_data=with_data), scope := {"levels": table})
        np.testing.assert_allclose(scope["result"].to_frame()["estimate"][11], at_12(plain))


def test_opening_lags_follow_the_sample_until_they_are_set():
    explorer = ew.PassThroughExplorer(draws=0, sample=(2009, 2016))
    assert explorer.lags == 5  # 96 rows, at 2.5 for each of 7 × 5 + 1 regressors
    explorer.sample = 1989, 2016
    assert explorer.lags == 12
    explorer.lags = 6
    explorer.sample = 2009, 2016
    assert explorer.lags == 6
    explorer.reset()
    explorer.sample = 2001, 2016
    assert explorer.lags == 10


def test_a_setting_that_names_brazils_oil_price_still_works():
    expected = ew.PassThroughExplorer("brazil", foreign="oil_price", draws=0, lags=2)
    later = ew.PassThroughExplorer("brazil", draws=0, lags=2)
    later.shock = "oil_price"
    at_once = ew.PassThroughExplorer("brazil", draws=0, lags=2, shock="oil_price")
    assert at_12(later) == at_12(at_once) == at_12(expected)
