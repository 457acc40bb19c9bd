"""Exported pages, opened from a file with the network off."""

import itertools
import json
import re

import nbformat
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import erpt_widgets as ew
from erpt_widgets.charts.snapshot import MIME_TYPE
from erpt_widgets.cli import main
from erpt_widgets.report.exporter import ReportExporter
from tests import support

PHONE = {"width": 390, "height": 800}
SMALLEST_TEXT = """e => Math.min(...[...e.querySelectorAll("*")]
    .filter(x => x.checkVisibility() && [...x.childNodes].some(n => n.nodeType === 3))
    .map(x => parseFloat(getComputedStyle(x).fontSize) * (x.getScreenCTM?.().a ?? 1)))"""


def lines(figure):
    return figure.locator(".erpt-chart:visible").evaluate(
        "e => [...e.querySelectorAll('svg svg path')].map(path => path.getAttribute('d'))"
    )


def slider_changes_the_chart(figure):
    slider, output = (figure.locator(f"{tag}:visible").first for tag in ("input", "output"))
    before, label = lines(figure), output.inner_text()
    slider.press("ArrowLeft" if slider.input_value() != "0" else "ArrowRight")
    expect(output).not_to_have_text(label)
    return lines(figure) != before


@pytest.mark.parametrize(
    "notebook", sorted(support.ROOT.glob("tutorials/[0-9]*.ipynb")), ids=lambda path: path.stem
)
def test_each_lesson_exports_to_one_file_that_works_offline(
    notebook, offline, outside_data, tmp_path
):
    assert main(["export", str(notebook), f"--output-dir={tmp_path}"]) == 0
    (report,) = tmp_path.iterdir()
    assert report.stat().st_size < 5_000_000
    page = offline(report)
    figure = page.locator(".erpt-snapshot:has(input:visible)").first
    assert page.locator(".erpt-exercise").count() >= 4
    assert slider_changes_the_chart(figure)
    assert page.locator(".erpt-math svg").count()
    assert not page.locator(
        "code[title*='typeset'], .erpt-output .erpt-error, main > .erpt-error"
    ).count()
    page.evaluate("document.querySelectorAll('[role=tab]').forEach(tab => tab.click())")
    page.set_viewport_size(PHONE)
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
def test_the_fullest_brief_prints_on_two_pages_and_its_annex_has_a_slider(offline, tmp_path):
    """With high inflation, no foreign price, twelve components, intervention and an update."""
    rng, changes = np.random.default_rng(0), support.simulate(200, seed=1)[["e", "cpi"]]
    changes[-24:] += rng.uniform(0, 8, (24, 1))
    changes[[f"CPI: food and non-alcoholic beverages {k}" for k in range(12)]] = (
        changes[["cpi"]].to_numpy() + rng.normal(size=(200, 12)) / 5
    )
    table = 100 * np.exp(changes.cumsum() / 100)
    table["fx_sales"] = rng.exponential(size=200) * (np.arange(200) % 9 == 0)
    last = ew.Study(table[:-3].round(1), draws=0).to_html(brief=True).encode()
    title = "The exchange rate and inflation: a note for the Monetary Policy Committee"
    study = ew.Study(table, title=title, depreciation="since 2015-06", draws=0)
    page = offline(study.to_html(tmp_path / "brief.html", brief=True, since=last))
    expect(page.locator("h2")).to_have_count(5)
    printed = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", printed)) == 2
    assert re.search(rb"/MediaBox \[0 0 59[45]\.\d+ 84[12]\.\d+\]", printed)  # A4
    page = offline(study.to_html(tmp_path / "report.html"))
    figure = page.locator(".erpt-snapshot:has(input:visible)")
    assert slider_changes_the_chart(figure)
    row = study.scenario(5).to_frame().query("measure == 'level' and horizon == 12")
    expect(figure.locator(".erpt-reading")).to_contain_text(f"by {row['estimate'].item():.1f}%")
    page.set_viewport_size(PHONE)
    page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
    boxes = [x.bounding_box() for x in page.locator(".erpt-pair :is(b, svg)").all()]
    assert all(a["y"] + a["height"] <= b["y"] + 1 for a, b in itertools.pairwise(boxes))


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return ew.PassThroughExplorer(draws=100).to_html(tmp_path_factory.mktemp("page") / "r.html")


@pytest.fixture
def page(offline, report):
    page = offline(report)
    page.set_viewport_size({"width": 1366, "height": 768})
    return page


def test_every_view_is_a_tab_that_the_keyboard_reaches(page):
    tabs, panel = page.get_by_role("tab"), page.get_by_role("tabpanel")
    views = [view.label for view in ew.PassThroughExplorer._declaration.views]
    expect(tabs).to_have_text(views)
    tabs.first.focus()
    for label in [*views[1:], views[0]]:
        page.keyboard.press("ArrowRight")
        expect(page.get_by_role("tab", selected=True)).to_have_text(label)
        expect(panel).to_have_accessible_name(label)
        assert lines(panel)
    expect(panel).to_contain_text("You need the notebook to change Horizon, Price measure")
    page.get_by_role("link", name="Variance shares").click()
    expect(panel).to_have_accessible_name("Variance shares")


def test_two_controls_together_give_the_models_own_numbers(page):
    panel = page.get_by_role("tabpanel")
    ticks = panel.locator(".erpt-panel").first.locator("text")
    labels = ticks.all_text_contents()
    panel.get_by_role("slider", name="Lags").press("Home")
    before = panel.locator(".erpt-mark-line").first.get_attribute("d")
    panel.get_by_role("combobox", name="Sample").select_option(index=2)
    assert ticks.all_text_contents() == labels
    expect(panel.locator(".erpt-earlier").first).to_have_attribute("d", before)
    expect(panel.locator(".erpt-legend")).to_contain_text("Before: Sample 1989-01 to 2016-12")

    sample = panel.get_by_role("combobox", name="Sample").input_value().split(" to ")
    expected = ew.PassThroughExplorer(lags=1, sample=sample, draws=100).result.to_frame()
    with page.expect_download() as started:
        panel.get_by_role("button", name="Download CSV").click()
    table = pd.read_csv(started.value.path())
    numbers = expected[["estimate", "lower", "upper"]]
    assert_allclose(table[["value", "lower", "upper"]], numbers, rtol=1e-5)
    assert set(table["band"]) == {"90% band"}

    area, row = panel.locator(".plotarea_background").first.bounding_box(), expected.iloc[11]
    page.mouse.move(area["x"] + area["width"] * 11 / 35, area["y"] + 20)
    expect(panel.locator(".erpt-tip")).to_contain_text(
        f": 12Estimate{row.estimate:.2f}90% band{row.lower:.2f} to {row.upper:.2f}Before"
    )
    page.get_by_role("tab", name="Responses").click()
    expect(panel.locator(".erpt-subtitle")).to_contain_text("1 lag,")
    expect(panel.locator(".erpt-behind")).to_be_hidden()
    page.get_by_role("tab", name="Diagnostics").click()
    expect(panel.locator(".erpt-behind")).to_contain_text("It stays at Lags 12")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_on_a_phone_the_panels_stack_and_stay_legible(scheme, page):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size(PHONE)
    for tab in page.get_by_role("tab").all():
        tab.click()
        panel = page.get_by_role("tabpanel")
        lefts = panel.locator(".erpt-panel").evaluate_all(
            "all => all.map(each => each.getBoundingClientRect().x)"
        )
        assert len(set(lefts)) == 1
        assert panel.evaluate(SMALLEST_TEXT) >= 10.99
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
    fill = panel.locator(".erpt-panel text").first.evaluate("e => getComputedStyle(e).fill")
    assert (int(fill[4:].split(",")[0]) > 128) == (scheme == "dark")


def test_a_view_already_drawn_at_its_new_width_is_not_drawn_again(page):
    kept = """async figure => {
      const frame = () => new Promise(requestAnimationFrame);
      await frame();
      figure.style.width = "350.5px";
      await new Promise(resized => new ResizeObserver(resized).observe(figure));
      figure.querySelector("[role=tab]").click();
      const panel = figure.querySelector(".erpt-chart .erpt-panel");
      for (let k = 0; k < 3; k++) await frame();
      return panel.isConnected;
    }"""
    assert page.locator(".erpt-snapshot").evaluate(kept)


def test_paper_gets_every_view_and_the_static_chart_until_a_control_moves(page):
    still = page.locator(".erpt-still svg")
    expect(still).to_be_hidden()
    page.emulate_media(media="print")
    expect(still).to_be_visible()
    expect(page.locator(".erpt-chart:visible .erpt-panels")).to_have_count(6)
    page.emulate_media(media="screen")
    assert slider_changes_the_chart(page.get_by_role("tabpanel"))
    page.emulate_media(media="print")
    expect(still).to_be_hidden()
    expect(page.locator(".erpt-held").first).to_contain_text("Lags: 6")


def test_with_no_script_there_is_a_chart_and_no_dead_control(browser, report):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(report.as_uri())
        expect(page.locator(".erpt-still svg")).to_be_visible()
        expect(page.locator(".erpt-reading:visible")).to_have_count(7)
        expect(page.locator(":is(input, select, button):visible")).to_have_count(0)


def test_a_snapshot_in_format_1_exports_with_its_slider(offline, tmp_path):
    stored = json.loads((support.ROOT / "tests/charts/snapshot-1.json").read_text())
    outputs = [nbformat.v4.new_output("display_data", {MIME_TYPE: stored})]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("x", outputs=outputs)])
    (tmp_path / "n.html").write_text(ReportExporter().from_notebook_node(notebook)[0], "utf-8")
    figure = offline(tmp_path / "n.html").locator(".erpt-snapshot")
    assert len(lines(figure)) == 5
    assert "NaN" not in "".join(lines(figure))
    expect(figure).to_contain_text("caption")
    figure.get_by_role("slider", name="Lags").press("ArrowRight")
    expect(figure.locator(".erpt-error")).to_have_text("error")


def test_an_explorers_report_keeps_hostile_names_as_text(offline, tmp_path):
    names = [*support.HOSTILE[1::-1], support.HOSTILE[2] + "</script><!--"]
    explorer = ew.PassThroughExplorer(
        support.levels(names=names), exchange_rate=names[1], prices=names[::2], lags=2, draws=50
    )
    page = offline(explorer.to_html(tmp_path / "report.html"))
    panel = page.get_by_role("tabpanel")
    assert slider_changes_the_chart(panel)
    expect(panel.locator(".erpt-panel-title")).to_have_text(names[::2])
    with page.expect_download() as started:
        panel.get_by_role("button", name="Download CSV").click()
    assert set(pd.read_csv(started.value.path())["panel"]) == {f"'{names[0]}", names[2]}
    for tab in page.get_by_role("tab").all():
        tab.click()
        panel.locator(".erpt-panel").first.hover()
        assert not page.locator("img").count()
