"""The workbench and the explorers ask one study, and never show what is out of date."""

import io
import zipfile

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


def typed(panel, text, name, column=None):
    box = panel.fields._words._boxes[name, column]
    box.value = text
    return box


def downloaded(panel, label):
    files = []
    panel._downloader.deliver = lambda _, content: files.append(content)
    next(x for x in panel._downloads() if x.description == label).click()
    return files[0]


def load_last(panel, content):
    about = {"k": 0, "at": 0, "last": True, "name": "last", "size": len(content)}
    panel._about_the_brief()[1]._handle_custom_msg(about, [content])


def test_the_briefs_answer_leads_and_follows_what_is_typed():
    bench, panel = shown(LEVELS)
    assert panel.fields._words._boxes["labels", "cpi"].placeholder == "consumer prices"
    typed(panel, "<b>the basket", "labels", "cpi")
    typed(panel, "3, 7, 10", "depreciation")
    typed(panel, "0", "conditions", "fx")
    typed(panel, "Our currency", "title")
    table = ew.Study(LEVELS).scenario([3, 7, 10]).to_frame()
    level = table.query("measure == 'level' and horizon == 24")["estimate"].item()
    sentence = f"It leaves the level of &lt;b&gt;the basket {level:.1f}% higher after two years."
    assert 0 < panel.answer.html.find(sentence) < panel.answer.html.find("a price change of")
    assert bench.settings["conditions"] == {"fx": 0}
    page = bench.report(brief=True)
    assert sentence in page
    assert "<title>Our currency" in page

    assert typed(panel, "ten", "depreciation").value == "3, 7, 10"
    assert "Give a percent" in panel.status.html
    typed(panel, "since 1950-01", "depreciation")
    assert all(x in panel.answer.html for x in ("since must be from", "a price change of"))
    assert typed(panel, "", "depreciation").value == "10"
    typed(panel, "", "labels", "cpi")
    assert bench.settings["labels"] == {}


def test_forty_components_take_one_row():
    parts = {f"x{k}": LEVELS["cpi"] ** (1 + k / 40) for k in range(40)}
    bench, panel = shown(LEVELS.assign(**parts))
    control = panel.fields._components
    control._adder.label = "All 40 columns with no role"
    assert bench.settings["components"] == tuple(parts)
    assert [x.description for x in control._row.children[1:-1]] == ["40 columns", "Remove all"]
    assert control._many.layout.display == "none"
    control._many.children[0].click()
    assert bench.settings["components"] == tuple(parts)[1:]
    control._clear.click()
    control._adder.label = "x7"
    assert [x.description for x in control._row.children[1:-1]] == ["x7 ✕"]


def test_other_data_leave_no_stale_components_or_conditions():
    bench, panel = shown(LEVELS.assign(core=LEVELS["cpi"] ** 0.5))
    bench.update(components="core", conditions={"oil": 5, "fx": 0}, depreciation="since 2015-01")
    bench.update(foreign=[])
    assert bench.settings["conditions"] == {"fx": 0}
    bench.load(LEVELS)
    assert (bench.settings["components"], bench.settings["conditions"]) == ((), {"fx": 0})
    bench.load("brazil")
    assert (bench.settings["conditions"], bench.settings["depreciation"]) == ({}, 10)
    assert "erpt-error" not in panel.answer.html


def test_the_last_report_gives_its_settings_and_every_download_says_what_changed():
    old = LEVELS.assign(core=LEVELS["cpi"] ** 0.5)[:-2]
    last = ew.Study(old, components="core", depreciation=7, draws=20).to_html(brief=True).encode()
    bench, panel = shown(LEVELS)
    load_last(panel, last)
    assert (bench.settings["depreciation"], bench.settings["components"]) == (7, ())
    assert "also used &#x27;core&#x27;" in panel.status.html
    news = "There are 2 new months of data"
    assert news in panel.news.html
    assert news.encode() in downloaded(panel, "Download brief")
    for label, part in ("Word", "word/document.xml"), ("Excel", "xl/sharedStrings.xml"):
        assert news.encode() in zipfile.ZipFile(io.BytesIO(downloaded(panel, label))).read(part)
    panel._forget.click()
    assert news not in panel.news.html + bench.report(brief=True)

    load_last(panel, last)
    bench.load("brazil")
    before = bench.settings
    for content, words in (last, "which these data do not have"), (b"<html>", "holds no record"):
        load_last(panel, content)
        assert words in panel.status.html
    assert (bench.settings, panel.news.html) == (before, "")
