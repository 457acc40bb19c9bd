"""What the fuzzer calls. Each target takes a file's bytes, and may raise only `ErptError`."""

import json
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import erpt_widgets as ew
from erpt_widgets.charts import axes
from erpt_widgets.charts.chart import Band, Bars, Chart, Line, Panel, Rule
from erpt_widgets.charts.snapshot import Frame, PageControl, Snapshot, Tab, unpacked
from erpt_widgets.charts.summary import Summary
from erpt_widgets.charts.web.figure import snapshot_html
from erpt_widgets.study.settings import Settings
from erpt_widgets.study.sources import Source
from erpt_widgets.widgets.workbench.workspace import Workspace

TESTS = Path(__file__).parents[1] / "tests"


@dataclass(frozen=True)
class Target:
    """A format is JSON if it has `words`, which are the texts that mean something in it."""

    run: Callable[[bytes], object]
    seeds: list[bytes]
    words: tuple[str, ...] = ()


def use_settings(content: bytes) -> None:
    """Load them, save them again, and apply them to a small file."""
    settings = Settings.load(content)
    assert Settings.load(settings.to_json().encode()) == settings
    workspace = Workspace(Settings())
    workspace.sources = [_levels()]
    workspace.adopt(replace(settings, draws=min(settings.draws, 10)))
    workspace.understood()
    workspace.study().pass_through().summary().as_html().encode()
    if _one_in(40, content):
        str(workspace.study().to_html()).encode()


def use_snapshot(content: bytes) -> None:
    """Load it, and lay out its axes and tables. Drawing is slow, so only some are drawn."""
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError):  # reading the notebook is nbformat's work
        return
    snapshot = Snapshot.from_json(stored)
    frames = [frame for tab in snapshot.tabs for frame in tab.frames]
    charts = [frame.chart for frame in frames if frame.chart]
    for chart in axes.on_common_axes(charts, charts[0]) if charts else []:
        for panel in chart.panels:
            axes.x_axis(panel, chart.shape[1])
            axes.y_axis(panel)
    for summary in filter(None, (frame.summary for frame in frames)):
        summary.as_html().encode()
    if _one_in(6, content):
        snapshot_html(snapshot, "fuzz").encode()


def _one_in(count: int, content: bytes) -> bool:
    """It depends on the input alone, so that a failure repeats."""
    return zlib.crc32(content) % count == 0


@cache
def _levels() -> Source:
    steps = np.random.default_rng(0).normal(0.002, 0.01, (120, 4))
    dates = pd.date_range("2000-01", periods=len(steps), freq="MS", name="date")
    table = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), dates, ["e", "ppi", "cpi", "oil"])
    return Source("levels.csv", table.round(3).to_csv().encode())


def _responses() -> bytes:
    """What the stored snapshot lacks: counts of periods, categories, ranges and two charts."""
    x, y = np.arange(0, 25, 8), np.array([0.1, 0.3, 0.4, 0.35])
    path = Panel("Path", "months", "%", (Line(x, y), Band(x, y - 1, y + 1), Rule(8.0, "x")))
    bars = Panel("Bars", "", "%", (Bars(x[:1], y[:1], "a"),), (-1.0, 1.0), (0.0, 1.0), ("a",))
    frames = tuple(
        Frame(Chart("Title", "", (panel,)), Summary("Title", "Reading", ()))
        for panel in (path, bars)
    )
    tab = Tab("View", (PageControl("Lags", ("1", "2"), 0),), frames, (("Seed", "0"),))
    stored = Snapshot((tab, tab)).to_json()
    # It is given unpacked, so that edits reach what is inside.
    return json.dumps(stored | {"snapshot": unpacked(stored["snapshot"])}).encode()


TARGETS = {
    "settings": Target(
        use_settings,
        [path.read_bytes() for path in sorted(TESTS.glob("study/settings_v*.json"))],
        (
            *Settings().to_dict(),
            *("e", "ppi", "cpi", "oil", "date", "level", "log", "change", "yoy", "home", "last"),
            *("sum", "mean", "monthly", "quarterly", "annual", "adjust", "dummies", "none"),
            *("appreciation", ",", ";", '"', "utf-16", "cp1250", "hex", "idna", "undefined"),
            *("2000-01", "2003-02-30", "2009-06", "2002 to 2008", "1500", "2005-01-01 00:00Z"),
        ),
    ),
    "snapshot": Target(
        use_snapshot,
        [(TESTS / "charts/snapshot-1.json").read_bytes(), _responses()],
        (
            *("Line", "Band", "Bars", "Spans", "Rule", "dates", "floats", "integers", "x", "y"),
            *("points", "dashed", "x_range", "categories", "1970-01-01", "2000-01-01T10:00Z", "7"),
        ),
    ),
    "reader": Target(
        ew.read_table,
        [
            b"date,cpi,rate\n2005-01-31,100.4,3.1\n2005-02-28,101.2,3.2\n2005-03-31,101.9,3\n",
            "Índice\n\nmes;ipc\nMar 2005;1.101,9\nFeb 2005;..\nJan 2005;1.100,4\n".encode("cp1252"),
            "series\t2005Q1\t2005Q2\t2005Q3\ngdp\t1.5\t-\t2.5\n".encode("utf-16"),
            b'Year,Month,Rate\n2004,Nov,1\n2004,Dec,"2"\n2005,Jan,3\nSource: invented\n',
            b"Title,Prices\nUnit,Index\nLast update,02.03.2024\n"
            b"2019,\nNov,1.5K\nDec,N/E\n2020,\nJan,3",
            b"date,side,amount\n2005-01-04,Buy,3\n2005-01-04,Buy,2\n2005-01-21,Sell,5,,,7",
            b"<table><tr><th rowspan=2>Date<th colspan=2>USD<tr><th>bid"
            b"<tr><td>2005M01<td>1<tr><td>2005M02<td>2",
            "时间,汇率\n2005年1月,8.2\n2005年2月,8.1\n".encode("gbk"),
        ],
    ),
}
