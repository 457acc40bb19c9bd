"""Retake the README's screenshot in real JupyterLab: python -m scripts.screenshot"""

import tempfile
import time
from pathlib import Path

from tests.browser import driver

if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as home,
        driver.erpt_lab(Path(home)) as url,
        driver.chromium() as browser,
    ):
        page = browser.new_page(viewport={"width": 1400, "height": 1200}, device_scale_factor=1.5)
        driver.open_notebook(page, url())
        driver.command(page, "notebook:run-cell-and-select-next")
        driver.command(page, "notebook:run-cell")
        explorer = driver.first_explorer(page)
        time.sleep(3)
        explorer.screenshot(path=Path(__file__).parents[1] / "docs/explorer.png")
