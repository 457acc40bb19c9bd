"""How quickly an explorer answers: in the kernel, and in Chromium with a real JupyterLab."""

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import erpt_widgets as ew

from .harness import USUAL_THREADS, peer, seconds, within

_EXPLORERS = [name.removesuffix("Explorer") for name in ew.__all__ if name.endswith("Explorer")]
# The opening view's main slider is moved, except in these, where it would refit less.
_SLIDERS = {"TobitVAR": "covariance", "Threshold": "lags"}
_LAPTOP = {"width": 1366, "height": 768}
_REPAINT = """async ([key, control]) => {
  await new Promise(done => setTimeout(done, 300));
  const chart = document.querySelector(".erpt-chart"), started = performance.now();
  const watch = {attributeFilter: ["d"], subtree: true};
  const changed = new Promise((done, fail) => {
    setTimeout(fail, 20000);
    const lines = moved => moved.some(each => each.target.matches("path.line")) && done();
    new MutationObserver(lines).observe(chart, watch);
  });
  const handle = document.querySelector(`.erpt-${control} .noUi-handle`);
  handle.dispatchEvent(new KeyboardEvent("keydown", {key}));
  await changed;
  await new Promise(requestAnimationFrame);
  const took = performance.now() - started;
  // The bands of this move must not pass for the next one's repaint.
  do await new Promise(done => setTimeout(done, 400));
  while (document.querySelector(".erpt-status progress"));
  return took;
}"""

_PAGE_REPAINT = """async () => {
  const slider = document.querySelector("input[type=range]"), times = [];
  for (let k = 0; k < 41; k++) {
    await new Promise(done => requestAnimationFrame(() => setTimeout(done, 20)));
    // A message sent at the start of a frame arrives once that frame has been painted.
    await new Promise(requestAnimationFrame);
    const started = performance.now(), painted = new MessageChannel();
    slider.value = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
    for (const kind of ["input", "change"]) slider.dispatchEvent(new Event(kind, {bubbles: true}));
    await new Promise(done => { painted.port1.onmessage = done; painted.port2.postMessage(0); });
    times.push(performance.now() - started);
  }
  return times;
}"""
_FIRST_REPORT = """
import time, erpt_widgets as ew
explorer = ew.PassThroughExplorer()
started = time.perf_counter()
explorer.to_html()
print(time.perf_counter() - started)
"""


def refit() -> None:
    _moved(ew.PassThroughExplorer(draws=0), "lags", itertools.cycle([3, 2]))
    _moved(ew.ThresholdExplorer(draws=0), "threshold", itertools.cycle([0.5, 0.0]))


def _moved(explorer: Any, name: str, values: Iterator[float]) -> None:
    assert explorer.widget
    (took,) = seconds(lambda: setattr(explorer, name, next(values)), repeats=51)
    within(f"A move of {name}, with the charts updated", took, 0.05)


def pages() -> None:
    """Writing an explorer's report, with the usual threads, and moving its slider."""
    script = _FIRST_REPORT + _FIRST_REPORT
    runs = [
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | USUAL_THREADS)
        for _ in range(5)
    ]
    first, second = (
        statistics.median(map(float, x)) for x in zip(*map(bytes.split, runs), strict=True)
    )
    within("PassThroughExplorer().to_html(), the first in a process", first, 3)
    within("PassThroughExplorer().to_html(), of a second explorer", second, 3)
    if not (driver := _driver()):
        return
    with tempfile.TemporaryDirectory() as folder, driver.chromium() as browser:
        page = browser.new_page(viewport=_LAPTOP)
        for name in _EXPLORERS:
            report = getattr(ew, f"{name}Explorer")().to_html(Path(folder, f"{name}.html"))
            page.goto(report.as_uri())
            what = f"{name}: a page of {report.stat().st_size / 1e6:.1f} MB; slider to repaint"
            within(what, statistics.median(page.evaluate(_PAGE_REPAINT)) / 1000, 0.016)


def _driver() -> Any:
    if not peer("playwright"):
        return None
    from tests.browser import driver

    if not driver.find_chromium():
        print("Skipped: Chromium is not installed.")
        return None
    return driver


def in_the_browser() -> None:
    """Each in a new kernel, with the usual threads: first with no compiled kernels, then with."""
    if not (driver := _driver()):
        return
    with tempfile.TemporaryDirectory() as folder, driver.chromium() as browser:
        cache = Path(folder, "cache")
        with driver.erpt_lab(Path(folder), NUMBA_CACHE_DIR=str(cache), **USUAL_THREADS) as url:
            page = browser.new_page(viewport=_LAPTOP)
            driver.open_notebook(page, url())
            for name in os.environ.get("EXPLORERS", " ".join(_EXPLORERS)).split():
                for compiled in cache.rglob("*.nb?"):
                    compiled.unlink()
                cold, warm = (_first_chart(driver, page, name) for _ in range(2))
                keys = ["ArrowLeft", "ArrowRight"] * 4
                slider = _slider(name)
                times = [page.evaluate(_REPAINT, [key, slider]) for key in keys]
                what = (
                    f"{name}: first chart {cold:.1f} s cold, {warm:.1f} s warm; slider to repaint"
                )
                within(what, statistics.median(times) / 1000, 0.1)


def _slider(name: str) -> str:
    explorer = getattr(ew, f"{name}Explorer")()
    return _SLIDERS.get(name, next(iter(explorer._plan.views[explorer.view].sliders)))


def _first_chart(driver: Any, page: Any, name: str) -> float:
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    driver.wait_until_idle(page)
    time.sleep(2)  # JupyterLab is still loading its extensions
    started = time.perf_counter()
    driver.rerun_first_cell(page, f"import erpt_widgets as ew; ew.{name}Explorer()")
    took = time.perf_counter() - started
    driver.wait_until_idle(page)
    return took
