import pytest
from playwright.sync_api import expect

import erpt_widgets as ew
from erpt_widgets.cli import main
from tests import support


def slider_changes_the_chart(figure):
    chart, slider = figure.locator(".erpt-frame:visible > svg"), figure.locator("input")
    before, label = chart.screenshot(), figure.locator("output").inner_text()
    slider.press("ArrowLeft" if slider.input_value() != "0" else "ArrowRight")
    expect(figure.locator("output")).not_to_have_text(label)
    return chart.screenshot() != before


@pytest.mark.parametrize(
    "notebook", sorted(support.ROOT.glob("tutorials/*.ipynb")), ids=lambda path: path.stem
)
def test_each_tutorial_exports_to_one_file_that_works_offline(
    notebook, offline, outside_data, tmp_path
):
    assert main(["export", str(notebook), f"--output-dir={tmp_path}"]) == 0
    (report,) = tmp_path.iterdir()
    assert report.stat().st_size < 5_000_000
    page = offline(report)
    assert slider_changes_the_chart(page.locator(".erpt-snapshot:has(input)").first)
    assert page.locator(".erpt-math svg").count()
    assert not page.locator("code[title*='typeset'], .erpt-output .erpt-error").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280


def test_an_explorers_report_keeps_hostile_names_as_text(offline, tmp_path):
    names = support.HOSTILE
    levels = support.levels(names=names)
    explorer = ew.PassThroughExplorer(
        levels, exchange_rate=names[1], prices=names[::2], lags=2, draws=50
    )
    page = offline(explorer.to_html(tmp_path / "report.html"))
    figure = page.locator(".erpt-snapshot").first
    assert slider_changes_the_chart(figure)
    expect(figure.locator(".erpt-frame:visible > svg")).to_contain_text(names[0])
    expect(figure.locator(".erpt-frame:visible > svg")).to_contain_text("VAR with 1 lag,")
    assert not page.locator("img").count()
    assert page.locator(".erpt-frame:visible > svg").count() == 6
