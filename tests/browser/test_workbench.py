"""From an upload to a downloaded report, in JupyterLab and in Voilà."""

import json

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests import support
from tests.browser import driver


@pytest.fixture
def upload(tmp_path):
    levels = support.levels(names=[f"fx {support.HOSTILE[0]}", "=1+1", "cpi"]).round(3)
    levels.iloc[0, 2] = 98.7654
    levels.to_csv(
        path := tmp_path / "mine.csv",
        sep=";",
        decimal=",",
        date_format="%d.%m.%Y",
        encoding="utf-16",
    )
    return path


def uploaded(page, path):
    bench = page.locator(".erpt-workbench")
    bench.locator("input[type=file]").first.set_input_files(path, timeout=45_000)
    expect(bench.locator(".erpt-details")).to_contain_text(
        "3 series over 160 months", timeout=driver.SLOW
    )
    return bench


def downloaded(page, bench, button):
    with page.expect_download(timeout=driver.SLOW) as started:
        bench.get_by_role("button", name=button).click()
    return started.value.path()


def test_from_the_launcher_to_a_report_with_no_data_left_in_the_notebook(
    browser, offline, upload, tmp_path
):
    with driver.erpt_lab(tmp_path) as url:
        page, alerts = browser.new_page(viewport={"width": 1280, "height": 1400}), []
        page.on("dialog", lambda dialog: (alerts.append(dialog.message), dialog.dismiss()))
        driver.open_notebook(page, url())
        driver.command(page, "launcher:create")
        page.locator(".jp-LauncherCard", has_text="Pass-through workbench").click()
        bench = uploaded(page, upload)
        for words in "98.7654", support.HOSTILE[0], "=1+1":
            expect(bench.locator(".erpt-details")).to_contain_text(words)
        bench.locator(".erpt-prices select").select_option(label="=1+1")
        expect(bench.locator(".erpt-prices button")).to_have_count(2)
        assert json.loads(downloaded(page, bench, "Save settings").read_text())["settings"][
            "prices"
        ] == ["cpi", "=1+1"]
        bench.get_by_role("button", name="Scenario and title").click()
        bench.get_by_label("Depreciation").fill("3, 7, 12")
        page.keyboard.press("Enter")
        expect(bench.locator(".erpt-result")).to_contain_text("A 12% depreciation over 3 months")
        report = downloaded(page, bench, "Download report").rename(tmp_path / "report.html")
        with page.expect_file_chooser() as chooser:
            bench.get_by_role("button", name="Load last report").click()
        chooser.value.set_files(report)
        expect(bench.locator(".erpt-news")).to_contain_text("There are no new data.")
        assert b"Nothing was revised." in downloaded(page, bench, "Download brief").read_bytes()
        bench.get_by_role("button", name="Open explorer").click()
        expect(page.locator(".erpt-reading")).to_contain_text("=1+1", timeout=driver.SLOW)
        expect(page.locator(".erpt-panels")).to_be_in_viewport(ratio=0.9)
        expect(bench.locator(".erpt-result")).to_contain_text("a price change of 0.")
        bench.locator(".erpt-up_is select").select_option(label="An appreciation")
        expect(bench.locator(".erpt-result")).to_contain_text("wrong sign")
        expect(page.locator(".erpt-reading")).to_contain_text("a price change of -0.")
        notebook = page.evaluate("JSON.stringify(jupyterapp.shell.currentWidget.model.toJSON())")
        assert "ew.Workbench()" in notebook
        assert not any(words in notebook for words in ("98.7654", "98,7654", "=1+1"))
        assert not alerts
        assert not page.locator(".erpt-explorer img").count()
        page.close()
    shown = offline(report)
    expect(shown.locator("li").first).to_contain_text("for =1+1")
    assert not shown.locator("img, .erpt-error").count()


def test_it_says_how_intervention_is_read_and_can_be_overruled(browser, tmp_path):
    days = pd.bdate_range("2010", periods=600, name="date")
    support.levels(600)["e"].set_axis(days).rename("jpy_per_usd").to_csv(rate := tmp_path / "e.csv")
    pd.Series(20.0, days[[3, 50, 51, 400]], name="Sales").to_csv(sales := tmp_path / "sales.csv")
    with driver.erpt_app(tmp_path) as url:
        page = browser.new_page()
        page.goto(url(), timeout=driver.SLOW)
        page.locator("input[type=file]").first.set_input_files([rate, sales], timeout=45_000)
        reading = page.locator(".erpt-amounts")
        expect(reading).to_contain_text("foreign currency sold in 'Sales'", timeout=driver.SLOW)
        expect(reading).to_contain_text("394 days in all")
        page.locator(".erpt-positive_is select").select_option(label="Positive: home currency sold")
        expect(reading).to_contain_text("home currency sold in 'Sales', as you said")
        page.close()


def test_erpt_app_serves_it_without_a_notebook_or_a_cdn(browser, upload, tmp_path):
    with driver.erpt_app(tmp_path) as url:
        page, outside = browser.new_page(viewport={"width": 1366, "height": 768}), []
        page.route(
            lambda address: not address.startswith("http://127.0.0.1:"),
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        assert page.goto(url().split("?")[0]).url.count("login")
        page.goto(url(), timeout=driver.SLOW)
        bench = uploaded(page, upload)
        assert b"erpt-widgets settings" in downloaded(page, bench, "Save settings").read_bytes()
        bench.get_by_role("button", name="Open explorer").click()
        page.locator(".bqplot path.line").first.wait_for(state="attached", timeout=driver.SLOW)
        page.evaluate("""document.body.insertAdjacentHTML("beforeend", '<i class="fa fa-eye">')""")
        page.wait_for_function(
            "[...document.fonts].some(x => x.family.includes('Awesome') && x.status === 'loaded')"
        )
        assert page.goto(url("no/such.png")).status == 404
        page.close()
    assert not outside
