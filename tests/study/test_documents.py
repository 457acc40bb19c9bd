"""The brief, its Word file and the workbook, read back with other libraries; and updates."""

import base64
import json
import re
import zipfile
import zlib
from pathlib import Path

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import erpt_widgets as ew
from benchmarks.economies import ECONOMIES
from erpt_widgets.cli import main
from erpt_widgets.errors import DataError, OptionError
from tests import support

LEVELS = ECONOMIES["Slow"].levels(14, 12, np.random.default_rng(0)).round(3)
STORED = Path(__file__).with_name("report_v1.html")
pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")


def report(*arguments):
    return main(["report", *map(str, arguments)])


def brief_of(study, **more):
    return BeautifulSoup(study.to_html(brief=True, **more), "html.parser").article


def sheet(path, name):
    """The table under a sheet's title and sentences."""
    rows = list(openpyxl.load_workbook(path)[name].values)
    top = next(k for k, row in enumerate(rows) if not any(row)) + 1
    return pd.DataFrame(rows[top + 1 :], columns=rows[top]).dropna(axis=1, how="all")


def numbers_in(text):
    """Less dates, as printed."""
    text = re.sub(r"\b(19|20)\d\d\b(\sQ\d)?", "", text)
    return re.findall(r"\d+(?:\.\d+)?", text)


def turkish():
    changes = np.log(LEVELS).diff().fillna(0)
    changes["2012":] += np.random.default_rng(0).uniform(0, 0.08, (24, 1))
    return 100 * np.exp(changes.cumsum())


CASES = {
    "Brazil": lambda: ew.Study("brazil", draws=0),
    "since": lambda: ew.Study(LEVELS, depreciation="since 2012-06", draws=0),
    "a path in quarters": lambda: ew.Study(LEVELS[::3], depreciation=[4, -7], level=0.8, draws=0),
    "high inflation": lambda: ew.Study(turkish(), draws=0),
    "conditions": lambda: ew.Study(LEVELS, conditions={"rate": [5, -12.5]}, draws=0),
    "intervention": lambda: ew.Study(LEVELS.assign(fx_sales=np.arange(168) % 50 // 49), draws=0),
    "wrong sign": lambda: ew.Study(LEVELS, up_is="appreciation", draws=0),
    "years": lambda: ew.Study(ECONOMIES["Fast"].levels(30, 1, np.random.default_rng(0)), draws=0),
}


@pytest.mark.parametrize("case", CASES)
def test_every_number_in_the_brief_is_one_of_the_workbooks_few_figures(case, tmp_path):
    study = CASES[case]()
    brief = brief_of(study)
    assert len(brief.select(".erpt-lead p")) == 3
    assert len(brief.select("figure svg")) in (3, 4)
    figures = sheet(study.to_excel(tmp_path / "a.xlsx"), "Brief")["Value"].abs()
    assert len(figures) < 60
    text = " ".join(x.text for x in brief.select("p, figure > b, figure > small, td"))
    assert len(numbers_in(text)) > 20
    for shown in numbers_in(text):
        places = len(shown.partition(".")[2])
        assert shown in {f"{x:.{places}f}" for x in figures}, shown


def test_the_brief_gives_the_studys_own_answers_in_a_readers_words():
    study = ew.Study(
        "brazil", title="The real", author="Research", labels={"consumer_prices": "IPCA"}
    )
    brief = brief_of(study)
    first, second, third = (x.text for x in brief.select(".erpt-lead p"))
    table = study.scenario(10).to_frame().set_index(["measure", "horizon"])["estimate"]
    assert f"adds {table['yoy', 12]:.1f} points to annual inflation" in first
    assert f"IPCA {table['level', 24]:.1f}% higher" in second
    cpi = ew.datasets.load("brazil")["consumer_prices"]
    now, part = 100 * cpi.pct_change(12).iloc[-1], study.contribution().to_frame().dropna()
    assert f"{now - part['estimate'].iloc[-1]:.1f}% rather than {now:.1f}%" in third
    assert brief.h1.text == "The real"
    assert "Research · Data to September 2025" in brief.text
    assert not re.search(r"\w_\w|HC3|p = ", brief.text)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("wrong sign", ["do not show", "should not be used", "upside down"]),
        ("high inflation", ["as low as", "chased each other", "as published"]),
        ("since", ["Simulated data.", "No commodity or foreign price"]),
    ],
)
def test_the_brief_says_what_to_distrust(case, words):
    text = brief_of(CASES[case]()).text
    assert [x for x in words if x not in text] == []


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """Every document of one run, with markup and formulas wherever a user can put them."""
    folder, (rate, cpi, core) = tmp_path_factory.mktemp("documents"), support.HOSTILE
    table = LEVELS.set_axis([rate, cpi], axis=1).assign(**{core: LEVELS["cpi"] ** 0.5})
    table["=Data!$A$1"] = LEVELS["cpi"] ** 0.2
    table.to_csv(data := folder / "data.csv")
    roles = [
        "--exchange-rate",
        rate,
        "--prices",
        cpi,
        "--components",
        core,
        "=Data!$A$1",
        "--draws",
        50,
    ]
    words = ["--title", '=HYPERLINK("x")\x07', "--author", "<r>@SUM(1)</r>"]
    words += ["--labels", f"{cpi}=Data!$A$2", "--depreciation", 3, 7, 10]
    files = ["-o", folder / "a.html", "--word", folder / "a.docx", "--excel", folder / "a.xlsx"]
    assert report(data, *roles, *words, *files, "--conditions", f"{rate}=5,8,10") == 0
    study = ew.Study(table, exchange_rate=rate, prices=cpi, conditions={rate: [5, 8, 10]})
    return folder, study, table


def test_the_workbook_has_each_result_to_the_digit_with_a_native_chart(hostile):
    folder, study, table = hostile
    book = openpyxl.load_workbook(path := folder / "a.xlsx")
    for name, result in {
        "Scenario": study.scenario([3, 7, 10]),
        "Scenario by quarter": study.scenario([3, 7, 10], quarterly=True),
        "Contribution": study.contribution(),
        "Forecast": study.forecast(),
        "Pass-through": study.pass_through(),
    }.items():
        ours = sheet(path, name)[["Estimate", "Lower", "Upper"]]
        np.testing.assert_allclose(ours, result.to_frame()[["estimate", "lower", "upper"]], 1e-12)
        assert book[name]._charts
    cells = book["Forecast"]._charts[0].series[0].val.numRef.f.partition("!")[2].replace("$", "")
    drawn = [row[0].value for row in book["Forecast"][cells]]
    np.testing.assert_allclose(drawn, study.forecast().to_frame()["estimate"])
    np.testing.assert_allclose(ew.read_table(path, sheet="Data"), table)
    assert "3.0, 7.0, 10.0" in sheet(path, "Settings")["Value"].tolist()


def test_a_users_text_stays_text(hostile):
    folder = hostile[0]
    cells = [x for page in openpyxl.load_workbook(folder / "a.xlsx") for row in page for x in row]
    assert {x.data_type for x in cells} == {"s", "n"}
    assert {"=1+1", "=Data!$A$1"} <= {x.value for x in cells}
    with zipfile.ZipFile(folder / "a.xlsx") as parts:
        charts = b"".join(parts.read(x) for x in parts.namelist() if "/charts/" in x)
    assert not re.search(rb"<c:f>[^<]*(Data|1\+1)", charts)
    page = BeautifulSoup((folder / "a.html").read_text(), "html.parser")
    assert not page.select("img, r, .erpt-error")
    assert "<r>@SUM(1)</r>" in page.text


def test_the_word_file_has_the_pages_words_as_text_and_its_table_as_a_table(hostile):
    document = docx.Document(hostile[0] / "a.docx")
    brief = BeautifulSoup((hostile[0] / "a.html").read_text(), "html.parser").article
    texts = [x.text for x in document.paragraphs]
    assert [x.text for x in brief.select("p:not(.erpt-credit), h2") if x.text not in texts] == []
    assert texts[0] == '=HYPERLINK("x")'
    rows = [[cell.text for cell in row.cells] for row in document.tables[1].rows]
    assert rows == [[x.text for x in row.select("th, td")] for row in brief.select("tr")]
    assert len(document.inline_shapes) == 4
    assert round(document.sections[0].page_height.mm) == 297


def test_an_update_takes_the_last_settings_and_says_what_changed(tmp_path, capsys):
    data, page, book = tmp_path / "data.csv", tmp_path / "brief.html", tmp_path / "a.xlsx"
    LEVELS[:-2].to_csv(data)
    flags = "--title", "Ours", "--events", "2005-03", "--draws", 0
    assert report(data, "--brief", "-o", page, "--excel", book, *flags) == 0
    revised = LEVELS.copy()
    revised.loc["2013-10", "cpi"] += 0.5
    revised.to_csv(data)
    capsys.readouterr()
    assert report(data, "--brief", "-o", page, "--since", page) == 0
    said, text = (
        capsys.readouterr().out,
        BeautifulSoup(page.read_text(), "html.parser").article.text,
    )
    for words in "2 new months of data, to December 2013", "One earlier value was revised":
        assert words in said
        assert words in text
    assert text.startswith("Ours")
    assert "settings differ" not in text

    then, now = (ew.Study(x, events="2005-03", draws=0) for x in (LEVELS[:-2], revised))
    rows = now.changes_since(book).to_frame().set_index(["change", "name", "period"]).sort_index()
    rows = rows[["then", "now"]]
    old = LEVELS.loc["2013-10-01", "cpi"]
    assert rows.loc["revised"].to_numpy().tolist() == [[old, old + 0.5]]
    assert len(rows.loc["new"]) == 4
    after = [x.pass_through(horizons=12).to_frame()["estimate"].item() for x in (then, now)]
    np.testing.assert_allclose(rows.loc["pass-through after a year", "cpi", ""], after)
    came = then.forecast().to_frame()["estimate"][1], 100 * revised["cpi"].pct_change(12).iloc[-1]
    np.testing.assert_allclose(rows.loc["forecast", "cpi", "2013-12"], came)


def test_a_new_base_is_no_revision_and_other_settings_are_named():
    last = ew.Study(LEVELS).to_html(brief=True).encode()
    rebased = LEVELS.assign(cpi=(LEVELS["cpi"] / 1.37).round(1))
    rebased.loc["2010-05", "cpi"] *= 1.0123
    found = ew.Study(rebased[1:], events="2005-03").changes_since(last)
    table = found.to_frame().set_index("change")
    assert table.loc["rebased", "now"] == pytest.approx(1 / 1.37, rel=1e-3)
    assert (table.loc["revised", "period"], table.loc["setting", "name"]) == ("2010-05", "events")
    assert set(table.loc["removed", "period"]) == {"2000-01"}
    reading = ew.Study(LEVELS).changes_since(last).summary().reading
    assert reading.startswith("There are no new data. Nothing was revised.")


def test_an_update_survives_other_columns_and_leaves_a_dated_path_behind(tmp_path, capsys):
    data, page = tmp_path / "data.csv", tmp_path / "a.html"
    asked = {"conditions": {"rate": 30}, "components": "food", "draws": 0}
    ew.Study(LEVELS[:-1].assign(food=LEVELS["cpi"]), **asked).to_html(page, brief=True)
    pd.DataFrame({"neer": 1 / LEVELS["rate"], "hicp": LEVELS["cpi"]}).to_csv(data)
    update = data, "--brief", "--since", page, "-o", tmp_path / "b.html"
    assert report(*update) == 1
    assert "That report used 'rate' and 'cpi'" in capsys.readouterr().err
    assert report(*update, "--exc", "neer", "--prices", "hicp") == 0
    said, warned = capsys.readouterr()
    assert re.search(r"has gone from \d\d\.\d% to \d\d\.\d%", said)
    assert "that assumed a given path" in said
    assert "also used 'food'" in warned
    assert "It is not carried over" in warned
    assert report(data, "-o", tmp_path / "a.pdf") == 1
    assert "print the page from a browser" in capsys.readouterr().err


def test_a_file_of_several_countries_says_which_was_taken():
    names = [f"{land}_{series}" for land in ("canada", "japan") for series in ("per_usd", "cpi")]
    study = ew.Study(pd.concat([LEVELS] * 2, axis=1).set_axis(names, axis=1), draws=0)
    assert any("Canada and Japan, and Canada is taken" in x for x in study.checks.warnings)
    assert brief_of(study).h1.text == "Canada: the exchange rate and inflation"


def test_version_1_of_the_record_opens_and_others_are_refused_by_name(tmp_path):
    study = ew.Study(support.levels()[["e", "cpi"]].round(2))
    table = study.changes_since(STORED).to_frame()
    assert table.query("change == 'new'")["period"].min() == "2012-07"
    assert "revised" not in set(table["change"])
    start, packed, end = re.split("[<>]", STORED.read_text())[1:4]
    stored = json.loads(zlib.decompress(base64.b64decode(packed)))

    def with_record(value):
        text = base64.b64encode(zlib.compress(json.dumps(value).encode())).decode()
        return f"<{start}>{text}<{end}>".encode()

    for content, error, words in (
        (with_record(stored | {"version": 2}), OptionError, "Upgrade"),
        (with_record(stored | {"data": {"e": {"2001-01": "x"}}}), DataError, "damaged"),
        (with_record([1]), DataError, "damaged"),
        (STORED.read_bytes().replace(packed[50:60].encode(), b""), DataError, "damaged"),
        (b"<html>An older report</html>", OptionError, "holds no record"),
        (study.to_word(tmp_path / "a.docx").read_bytes(), OptionError, "holds no record"),
    ):
        with pytest.raises(error, match=words):
            study.changes_since(content)


def test_if_one_file_cannot_be_replaced_all_stay_as_they_were(tmp_path, monkeypatch, capsys):
    LEVELS[:100].to_csv(data := tmp_path / "data.csv")
    page, word, book = (tmp_path / f"a.{kind}" for kind in ("html", "docx", "xlsx"))
    page.write_text("old page")
    book.write_text("old book")
    replace = Path.replace

    def unless_open(draft, target):
        if target == book:
            raise PermissionError(13, "It is open in another program")
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", unless_open)
    assert report(data, "--brief", "--draws", 0, "-o", page, "--word", word, "--excel", book) == 1
    assert "a.xlsx: It is open" in capsys.readouterr().err
    assert (page.read_text(), book.read_text()) == ("old page", "old book")
    assert sorted(tmp_path.iterdir()) == [page, book, data]
    assert report(data, "-o", book, "--excel", book) == 1
    assert report(data, "-o", page, "--since", data) == 1
    assert page.read_text() == "old page"
