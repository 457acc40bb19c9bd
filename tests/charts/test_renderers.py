import json

import matplotlib as mpl
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import erpt_widgets as ew
from erpt_widgets.charts import axes, static
from erpt_widgets.charts.chart import Band, Bars, Chart, Line, Panel, Rule, Spans
from erpt_widgets.charts.live import LiveChart
from erpt_widgets.charts.snapshot import VERSION, Frame, Snapshot
from erpt_widgets.charts.static import image
from erpt_widgets.errors import DataError
from tests import support

X = np.array(["1999-06-01", "2000-01-01", "2001-01-01", "2003-02-01"], "datetime64[D]")
Y = np.array([1.0, 3.0, np.nan, 2.0])
MARKS = (Line(X, Y, "a"), Band(X, Y - 1, Y + 1), Bars(X, Y), Spans(X[:1], X[1:2]), Rule(0))
CHART = Chart("Title", "Subtitle", (Panel("Panel", "date", "percent", MARKS),))


def test_both_renderers_draw_the_band_that_is_exported(frame):
    result = ew.VAR(frame).fit().recursive().pass_through(exchange_rate="e", prices="cpi")
    table, live = result.to_frame(), LiveChart()
    live.show(result._chart())
    band, _, line = live.panels[0].figure.marks
    ax = result.plot().axes[0]
    assert_array_equal(line.y, table["estimate"])
    assert_array_equal(ax.lines[0].get_ydata(), table["estimate"])
    bounds = {*table["lower"], *table["upper"]}
    assert set(band.y) == set(ax.collections[0].get_paths()[0].vertices[:, 1]) == bounds


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_every_mark_goes_into_every_file_type(kind, start):
    assert image(CHART, kind).startswith(start)


def test_a_gap_in_a_band_stays_empty():
    live = LiveChart()
    live.show(CHART)
    band = live.panels[0].figure.marks[0]
    upper, lower = band.y[: len(band.y) // 2], band.y[len(band.y) // 2 :][::-1]
    across = np.flatnonzero(np.diff(band.x[: len(upper)]) > 1000)[0]
    assert (upper - lower)[across : across + 2].tolist() == [0, 0]


def test_dates_are_labelled_before_they_reach_a_browser():
    live = LiveChart()
    live.show(CHART)
    labels = live.panels[0].figure.axes[0].tick_labels
    assert labels == {"10957": "2000", "11323": "2001", "11688": "2002", "12053": "2003"}


def test_axes_give_units_and_the_size_of_the_shock(us):
    figure = (
        ew.VAR(us).fit().recursive().irf(shocks="dollar_index", accumulate=True, draws=0).plot()
    )
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_ylabel()) == (
        "months after the shock",
        "percent",
    )
    assert "one standard deviation" in figure.texts[1].get_text()


def test_frames_share_axes_unless_one_would_flatten_the_rest():
    def chart(height):
        return Chart("T", "", (Panel("", "", "", (Line(np.arange(2), np.array([0, height])),)),))

    charts = [chart(height) for height in (1.0, 1.5, 100.0)]
    first, second, wild = axes.on_common_axes(charts, charts[0])
    assert first.panels[0].y_range == second.panels[0].y_range
    assert 1.5 <= first.panels[0].y_range[1] < 2
    assert "scale of its own" in wild.title
    # Each of these is little taller than the first, but together they would flatten it.
    charts = [chart(height) for height in (1.0, 1.5, -1.5)]
    first, _, below = axes.on_common_axes(charts, charts[0])
    assert first.panels[0].y_range[0] > -0.5
    assert "scale of its own" in below.title
    charts = [chart(height) for height in (1.0, 0.3, 1.8)]
    assert "scale of its own" in axes.on_common_axes(charts, charts[0])[2].title


def test_saving_a_chart_keeps_what_another_thread_sets_meanwhile(monkeypatch):
    def saving(*_, **__):
        mpl.rcParams["lines.linewidth"] = 7

    monkeypatch.setattr(static.ChartFigure, "savefig", saving)
    with mpl.rc_context({"svg.fonttype": "path"}):
        static.image(CHART, "svg")
        assert (mpl.rcParams["lines.linewidth"], mpl.rcParams["svg.fonttype"]) == (7, "path")


def test_hostile_names_stay_text(frame):
    fit = ew.VAR(frame.set_axis(support.HOSTILE, axis=1)).fit()
    result = fit.recursive().irf(shocks=support.HOSTILE[0], horizon=3, draws=0)
    assert [ax.get_title("left") for ax in result.plot().axes][1:] == support.HOSTILE[1:]
    for html in fit._repr_html_(), result._repr_html_(), image(result._chart(), "svg").decode():
        assert "<img" not in html
        assert "&lt;img" in html
    assert r"\$\textbackslash{}oops\{\$" in fit.summary().as_latex()
    assert r"50\% \&\_\#" in fit.summary().as_latex()


def test_a_snapshot_survives_strict_json():
    stored = json.dumps(Snapshot.of(Frame(CHART, None)).to_json(), allow_nan=False)
    assert image(Snapshot.from_json(json.loads(stored)).tabs[0].opening.chart, "svg") == image(
        CHART, "svg"
    )


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_snapshot_saved_in_any_format_still_opens(version):
    stored = json.loads((support.ROOT / f"tests/charts/snapshot-{version}.json").read_text())
    tab = Snapshot.from_json(stored).tabs[0]
    frame = tab.frames[0]
    assert (stored["version"], tab.controls[0].label, tab.controls[0].stops) == (
        version,
        "Lags",
        ("1", "2"),
    )
    assert image(frame.chart, "svg") == image(CHART, "svg")
    assert frame.summary.tables[0].rows == (("cpi", "0.05"),)


@pytest.mark.parametrize("stored", [{"version": 99}, {"version": 1, "snapshot": {"kind": "?"}}, []])
def test_an_unreadable_snapshot_says_what_to_do(stored):
    with pytest.raises(DataError, match="cell again"):
        Snapshot.from_json(stored)
