"""Real JupyterLab on loopback, and Chromium to drive it. The benchmarks use these too."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import tomllib
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[2]
ERPT = [sys.executable, "-m", "erpt_widgets.cli"]
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
SLOW = 120_000  # milliseconds allowed for anything that may have to compile kernels


def find_chromium():
    names = os.environ.get("ERPT_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        expect.set_options(timeout=30_000)
        yield browser
        browser.close()


def erpt_lab(home, *, first_chart=False, **environment):
    """Run `erpt lab` with its settings and tutorials under `home`. Yields a URL maker.

    No cell runs by itself unless `first_chart`, and nothing is compiled in the background.
    """
    (settings := home / "jupyter_config_dir/labconfig").mkdir(parents=True, exist_ok=True)
    disabled = {"erpt-widgets:first-lesson": not first_chart}
    (settings / "page_config.json").write_text(json.dumps({"disabledExtensions": disabled}))
    return _lab(home, [*ERPT, "lab", f"--folder={home / 'work'}"], environment)


def jupyter_lab(home):
    """A plain `jupyter lab` on `home / "work"`."""
    plain = [sys.executable, "-m", "jupyterlab", "--allow-root"]
    return _lab(home, [*plain, f"--ServerApp.root_dir={home / 'work'}"], {})


def _lab(home, command, environment):
    environment["JUPYTER_PATH"] = str(_shared_data(home))
    options = [
        "--ip=127.0.0.1",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--LabApp.expose_app_in_browser=True",
    ]
    return _serving(home, command + options, "--IdentityProvider.token", "api/status", environment)


def _shared_data(home):
    """The checkout's extension, laid out as an install would. The installed one may be older."""
    build = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]
    for source, target in build["targets"]["wheel"]["shared-data"].items():
        shutil.copytree(ROOT / source, home / target, dirs_exist_ok=True)
    return home / "share/jupyter"


def erpt_app(home):
    return _serving(home, [*ERPT, "app"], "--token", "login", {})


@contextmanager
def _serving(home, command, token_option, status, environment):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex(8)
    private = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
    environment = {"ERPT_WARM_UP": "0"} | environment
    environment |= {name: str(home / name.lower()) for name in private}
    command = [*command, "--no-browser", f"--port={port}", f"{token_option}={token}"]

    def url(path=""):
        return f"http://127.0.0.1:{port}/{path}{'&' if '?' in path else '?'}token={token}"

    with (home / "server.log").open("w") as log:
        server = subprocess.Popen(command, env=os.environ | environment, stdout=log, stderr=log)
    try:
        _wait_for(url(status), server, home / "server.log")
        yield url
    finally:
        server.terminate()
        try:
            server.wait(10)
        except subprocess.TimeoutExpired:  # Jupyter can hang if stopped while a kernel starts
            server.kill()
            server.wait()


def _wait_for(url, server, log):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(600):
        try:
            direct.open(url, timeout=5).close()
            return
        except OSError:
            if server.poll() is not None:
                break
            time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")


def command(page, name, **arguments):
    page.evaluate("([n, a]) => { jupyterapp.commands.execute(n, a) }", [name, arguments])


def open_notebook(page, url):
    page.goto(url)
    wait_until_idle(page)


def wait_until_idle(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'",
        timeout=SLOW,
    )


def first_explorer(page):
    explorer = page.locator(".erpt-explorer").first
    explorer.locator(".bqplot path.line").first.wait_for(state="attached", timeout=SLOW)
    return explorer


def rerun_first_cell(page, source):
    cell = "jupyterapp.shell.currentWidget.model.cells.get(1)"
    page.evaluate(f"s => {{ {cell}.sharedModel.setSource(s); {cell}.outputs.clear() }}", source)
    page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 1")
    page.evaluate("jupyterapp.shell.currentWidget.content.scrollToItem(1, 'start')")
    command(page, "notebook:run-cell")
    return first_explorer(page)


def drag(page, explorer, control, share):
    """Drag a slider's first handle to a share of its length, with the mouse."""
    slider = explorer.locator(f".erpt-{control} .noUi-target").first
    slider.scroll_into_view_if_needed()
    track, handle = slider.bounding_box(), slider.locator(".noUi-handle").first.bounding_box()
    height = handle["y"] + handle["height"] / 2
    page.mouse.move(handle["x"] + handle["width"] / 2, height)
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], height, steps=8)
    page.mouse.up()
