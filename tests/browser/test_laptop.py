"""Explorers on a student's laptop, and on a phone, in real JupyterLab."""

import io
import re

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

import erpt_widgets as ew
from tests.browser import driver

LAPTOP = {"width": 1366, "height": 768}
LINES = """e => [...e.querySelector(".bqplot").querySelectorAll("path.line")].map(
    path => [path.getAttribute("d"), Number(path.getAttribute("opacity") ?? path.style.opacity)])"""


@pytest.fixture(scope="module")
def page(browser, tmp_path_factory):
    with driver.erpt_lab(tmp_path_factory.mktemp("laptop")) as url:
        page = browser.new_page(viewport=LAPTOP)
        driver.open_notebook(page, url())
        yield page
        page.close()


def opened(page, call, then=""):
    source = f"import erpt_widgets as ew; display(explorer := ew.{call}); {then}"
    explorer = driver.rerun_first_cell(page, source)
    driver.wait_until_idle(page)
    return explorer


def press(explorer, name):
    explorer.get_by_role("button", name=name).first.click()


def lines(explorer):
    """The first panel's paths, each with its opacity."""
    return dict(explorer.evaluate(LINES))


def fits(explorer):
    """The whole of it is in 620 px, and not by leaving the plots no room."""
    lowest = min(plot.bounding_box()["height"] for plot in explorer.locator(".bqplot").all())
    chart, footer = (explorer.locator(f".erpt-{x}").bounding_box() for x in ("panels", "footer"))
    assert explorer.bounding_box()["height"] <= 620
    assert chart["y"] + chart["height"] <= footer["y"]
    assert lowest >= 65
    return True


@pytest.mark.parametrize("kind", [x for x in ew.__all__ if x.endswith("Explorer")])
def test_each_explorer_fits_the_pane_and_answers_a_drag(kind, page):
    control = next(iter(getattr(ew, kind)._declaration.views[0].sliders))
    control = "threshold" if control == "iteration" else control  # that one moves no table
    explorer = opened(page, f"{kind}()")
    assert fits(explorer)
    table = explorer.locator(".erpt-details")
    expect(table).to_be_hidden()
    before = table.text_content()
    driver.drag(page, explorer, control, 0.0 if control == "lags" else 0.8)
    expect(table).not_to_have_text(before, timeout=driver.SLOW)
    assert "javascript error" not in explorer.text_content()
    assert not explorer.locator(".erpt-error").count()
    assert fits(explorer)


def test_the_views_with_most_panels_fit_and_warnings_take_one_line(page):
    explorer = opened(page, "ThresholdExplorer('brazil', view='residuals', draws=50)")
    for view, title in ("Residuals", "esiduals"), ("Regimes", "egime"), ("Responses", "esponses"):
        explorer.locator(".erpt-view").get_by_role("button", name=view).click()
        expect(explorer.locator(".erpt-chart-title")).to_contain_text(title)
        assert fits(explorer)
    caution, warning = explorer.locator(".erpt-caution"), explorer.locator(".erpt-warning").first
    assert caution.bounding_box()["height"] < 30
    expect(warning).to_be_hidden()
    caution.click()
    expect(warning).to_be_visible()
    expect(caution).to_contain_text(warning.inner_text())


def test_a_move_leaves_a_faint_line_on_still_axes_and_a_pin_outlasts_it(page):
    explorer = opened(page, "PassThroughExplorer()")
    ticks = explorer.locator(".bqplot").first.locator(".tick text")
    legend, box = explorer.locator(".erpt-legend"), explorer.locator(".erpt-lags .widget-readout")
    labels, estimate = ticks.all_text_contents(), [*lines(explorer)][-1]
    box.fill("6")
    box.press("Enter")
    expect(legend).to_contain_text("90% bandBefore: Lags 12")
    assert ticks.all_text_contents() == labels
    assert lines(explorer)[estimate] < 0.5

    press(explorer, "Pin")
    pinned = [*lines(explorer)][-1]
    for lags in "4", "2":
        page.wait_for_timeout(800)  # or the two count as one drag
        box.fill(lags)
        box.press("Enter")
        expect(explorer.locator(".erpt-subtitle")).to_contain_text(f"{lags} lags")
    expect(legend).to_contain_text("90% bandPinned: Lags 6Before: Lags 4")
    assert lines(explorer)[pinned] == 1
    press(explorer, "Unpin")
    expect(legend).not_to_contain_text("Pinned")


def test_all_of_it_works_by_keyboard(page):
    explorer = opened(page, "PassThroughExplorer()")
    cells = page.evaluate("jupyterapp.shell.currentWidget.model.cells.length")
    explorer.get_by_role("button", name="More settings").focus()

    def tab_to(selector):
        for _ in range(25):
            page.keyboard.press("Tab")
            if page.evaluate("s => document.activeElement.matches(s)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to(".erpt-lags .noUi-handle[aria-label=Lags]")
    page.keyboard.press("ArrowDown")  # which JupyterLab has for the next cell
    page.keyboard.press("x")  # and this for cutting a cell
    expect(explorer.locator(".erpt-subtitle")).to_contain_text("11 lags")
    assert page.evaluate("jupyterapp.shell.currentWidget.model.cells.length") == cells
    tab_to(".erpt-sample input")
    page.keyboard.type("1995-2010-06\n")
    expect(explorer.locator(".erpt-subtitle")).to_contain_text("2010-06")
    tab_to(".erpt-view button")
    page.keyboard.press("ArrowRight")
    expect(explorer.locator(".erpt-chart-title")).to_contain_text("Impulse responses")
    tab_to(".erpt-focus")
    page.keyboard.press("End")
    expect(explorer.locator(".erpt-tip")).to_contain_text("36")
    tab_to(".erpt-fold")
    page.keyboard.press("Enter")
    expect(explorer.locator(".erpt-details table")).to_be_visible()


@pytest.mark.parametrize("theme", ["Dark", "Light"])
def test_hover_and_a_plot_follow_the_theme_and_panels_stack_on_a_phone(theme, page):
    driver.command(page, "apputils:change-theme", theme=f"JupyterLab {theme}")
    expect(page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    explorer = opened(page, "PassThroughExplorer()", "explorer.result.plot()")
    row = ew.PassThroughExplorer().result.to_frame().query("horizon == 12").iloc[0]
    plots, tip = explorer.locator(".plotarea_background"), explorer.locator(".erpt-tip")
    plots.first.scroll_into_view_if_needed()
    area = plots.first.bounding_box()
    page.mouse.move(area["x"] + area["width"] * 11 / 35, area["y"] + 20)
    expect(tip).to_have_text(
        f"Months since the shock: 12Estimate{row.estimate:.2f}"
        f"90% band{row.lower:.2f} to {row.upper:.2f}"
    )
    colours = tip.evaluate("e => { const s = getComputedStyle(e); return s.color + s.background }")
    ink, paper = (int(red) for red in re.findall(r"rgba?\((\d+)", colours)[:2])
    assert (paper - ink) * (1 if theme == "Light" else -1) > 150

    plot = page.locator("img[srcset][alt^='Pass-through from']")
    assert round(255 * np.median(imread(io.BytesIO(plot.screenshot()))[..., :3])) == (
        255 if theme == "Light" else 17
    )

    driver.command(page, "application:toggle-left-area")
    page.set_viewport_size({"width": 390, "height": 800})
    try:
        page.wait_for_function(
            """() => new Set([...document.querySelectorAll(".erpt-panel")].map(
                each => each.getBoundingClientRect().x)).size === 1"""
        )
        assert explorer.evaluate("e => e.scrollWidth <= e.clientWidth")
        explorer.locator(".erpt-panel").first.scroll_into_view_if_needed()
        page.wait_for_function(
            """e => e.getBoundingClientRect().right
                < e.closest(".erpt-panel").getBoundingClientRect().right""",
            arg=plots.first.element_handle(),
        )
    finally:
        page.set_viewport_size(LAPTOP)
        driver.command(page, "application:toggle-left-area")
