"""The first tutorial in real JupyterLab, started by `erpt lab`."""

from contextlib import contextmanager

import pandas as pd
import pytest
from playwright.sync_api import expect

import erpt_widgets as ew
from tests import support
from tests.browser import driver


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    with driver.erpt_lab(tmp_path_factory.mktemp("lab")) as url:
        # West of Greenwich, a date read as midnight UTC would fall in the year before.
        size = {"width": 1280, "height": 1000}
        page = browser.new_page(viewport=size, timezone_id="America/Los_Angeles")
        driver.open_notebook(page, url())
        driver.command(page, "notebook:run-cell-and-select-next")
        driver.command(page, "notebook:run-cell")
        yield page
        page.close()


@pytest.fixture
def explorer(page):
    explorer = driver.first_explorer(page)
    press(explorer, "Reset")
    expect(explorer.locator(".erpt-reading")).to_contain_text("0.54% for import prices")
    expect(explorer.locator(".erpt-subtitle")).to_contain_text("12 lags, 1990-01")
    expect(explorer.locator(".erpt-legend")).to_contain_text("90% band")
    return explorer


def press(explorer, name):
    explorer.get_by_role("button", name=name).first.click()


def scrolls_sideways(explorer):
    return explorer.evaluate(
        "e => [e, ...e.querySelectorAll('.erpt-table')].some(x => x.scrollWidth > x.clientWidth)"
    )


def download(page, explorer, kind):
    with page.expect_download(timeout=driver.SLOW) as started:
        press(explorer, kind)
    return started.value.path()


def test_moving_a_slider_refits_and_redraws(page, explorer):
    line = explorer.locator(".bqplot").first.locator("path.line").last  # over the faint one
    before = line.get_attribute("d")
    driver.drag(page, explorer, "lags", 0.0)
    expect(explorer.locator(".erpt-subtitle")).to_contain_text("with 1 lag,")
    expect(line).not_to_have_attribute("d", before)
    expect(explorer.locator(".erpt-legend")).to_contain_text("90% band")
    expected = ew.PassThroughExplorer(lags=1).result.to_frame()
    pd.testing.assert_frame_equal(pd.read_csv(download(page, explorer, "CSV")), expected)


def test_an_error_appears_in_place(page, explorer):
    driver.drag(page, explorer, "sample", 0.98)
    expect(explorer.locator(".erpt-error")).to_contain_text("Too few rows")
    expect(explorer.locator(".erpt-stale .bqplot").first).to_be_visible()


def test_the_ordering_can_be_changed_and_shows_in_the_code(explorer):
    for name in "More settings", "Show code", "Exchange rate", "Later":
        press(explorer, name)
    expect(explorer.locator(".erpt-code")).to_contain_text("'import_prices', 'dollar_index'")
    expect(explorer.locator(".erpt-details td").first).to_contain_text("0.00[0.00, 0.00]")
    for name in "More settings", "Show code":
        press(explorer, name)


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ("Responses", "Impulse responses"),
        ("Variance shares", "Variance due"),
        ("Rolling", "Rolling"),
        ("Price measures", "by price measure"),
        ("Data", "The series"),
        ("Diagnostics", "Stability"),
    ],
)
def test_each_view_draws_without_scrolling_sideways(view, words, explorer):
    press(explorer, view)
    expect(explorer.locator(".erpt-chart-title")).to_contain_text(words, timeout=driver.SLOW)
    expect(explorer.locator(".erpt-error")).to_have_count(0)
    assert not scrolls_sideways(explorer)
    if view == "Data":
        ticks = explorer.locator(".bqplot").first.locator(".tick text")
        expect(ticks.filter(has_text="2000")).to_have_count(1)


def test_png_and_html_downloads(page, explorer):
    assert download(page, explorer, "PNG").read_bytes().startswith(b"\x89PNG")
    assert 'type="range"' in download(page, explorer, "HTML").read_text(encoding="utf-8")


def test_the_export_menu_gives_the_explorer_as_it_was_left(page, explorer, offline, tmp_path):
    driver.drag(page, explorer, "lags", 0.0)
    expect(explorer.locator(".erpt-subtitle")).to_contain_text("with 1 lag,")
    expect(explorer.locator(".erpt-copy")).to_contain_text("ready", timeout=driver.SLOW)
    page.get_by_role("menuitem", name="File").click()
    page.locator(".lm-Menu-itemLabel", has_text="Save and Export Notebook As").click()
    with page.expect_download(timeout=driver.SLOW) as started:
        page.locator(".lm-Menu-itemLabel", has_text="Erpt").click()
    started.value.save_as(tmp_path / "export.html")
    expect(offline(tmp_path / "export.html").locator("output").first).to_have_text("1")


def test_hostile_names_stay_text(page):
    source = f"""
import erpt_widgets as ew
names = {support.HOSTILE!r}
levels = ew.datasets.load("us_pricing_chain").iloc[:, 2:5].set_axis(names, axis=1)
ew.PassThroughExplorer(levels, exchange_rate=names[1], prices=names[::2], view="responses")"""
    explorer = driver.rerun_first_cell(page, source)
    expect(explorer.locator(".erpt-panel-title")).to_have_text(
        ["Exchange rate", *support.HOSTILE[::2]], timeout=driver.SLOW
    )
    press(explorer, "More settings")
    expect(explorer.locator(".erpt-order")).to_contain_text(support.HOSTILE[0])
    assert not explorer.locator("img, mjx-container").count()


def test_the_widest_table_wraps_rather_than_scrolls(page):
    source = "import erpt_widgets as ew; ew.ThresholdExplorer(view='responses', draws=50)"
    explorer = driver.rerun_first_cell(page, source)
    expect(explorer.locator(".erpt-details")).to_contain_text("Federal funds rate: above the")
    press(explorer, "Table and notes")
    expect(explorer.locator(".erpt-details")).to_be_visible()
    assert not scrolls_sideways(explorer)


@contextmanager
def still_running(page, gate, first, last=""):
    """An explorer on screen whose cell waits for the block to end, and then runs `last`."""
    source = f"""
import os, time, erpt_widgets as ew
display(explorer := {first})
while not os.path.exists({str(gate)!r}):
    time.sleep(0.05)
{last}"""
    try:
        explorer = driver.rerun_first_cell(page, source)
        explorer.locator(".erpt-main .noUi-handle").first.wait_for()
        yield explorer
    finally:
        gate.touch()


def test_a_drag_made_while_the_cell_still_runs_is_kept(page, tmp_path):
    with still_running(page, tmp_path / "gate", "ew.DynamicTobitExplorer()") as explorer:
        before = explorer.locator(".erpt-details").text_content()
        driver.drag(page, explorer, "censored", 1.2)
    expect(explorer.locator(".erpt-details")).not_to_have_text(before)
    expect(explorer.locator(".erpt-censored input")).to_have_value("85%")


def test_the_browser_leaves_values_from_python_as_they_were_given(page, tmp_path):
    first = "ew.DynamicTobitExplorer(rho_1=0.437)"
    last = "explorer.update(rho_2=0.25, censored=0.125)"
    with still_running(page, tmp_path / "gate", first, last) as explorer:
        pass
    for name, text in ("rho_1", "0.437"), ("rho_2", "0.25"), ("censored", "12.5%"):
        expect(explorer.locator(f".erpt-{name} input")).to_have_value(text)
    # The kernel answers in order, so it hears this after all that the sliders had to say.
    press(explorer, "Show code")
    expect(explorer.locator(".erpt-code")).to_contain_text("rho=[0.437, 0.25]")
    expect(explorer.locator(".erpt-code")).to_contain_text("censored=0.125")
    driver.drag(page, explorer, "censored", 1.2)
    expect(explorer.locator(".erpt-code")).to_contain_text("censored=0.85")


def test_the_threshold_stays_put_when_its_slider_gains_candidates(page, tmp_path):
    first = "ew.ThresholdExplorer(threshold=1.0, draws=0, sample=(2005, 2012))"
    with still_running(page, tmp_path / "gate", first, "explorer.sample = 1990, 2015") as explorer:
        pass
    expect(explorer.locator(".erpt-subtitle")).to_contain_text("2015-12")
    press(explorer, "Show code")
    expect(explorer.locator(".erpt-code")).to_contain_text("threshold=1.0,")
    box = explorer.locator(".erpt-threshold input").first
    expect(box).to_have_value("1")
    box.fill("0.123")
    box.press("Enter")
    expect(explorer.locator(".erpt-code")).to_contain_text("threshold=0.123,")
    expect(box).to_have_value("0.123")
