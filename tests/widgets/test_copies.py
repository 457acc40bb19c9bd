"""The copy of an explorer that reports are made from, and that a notebook keeps."""

import queue
import threading

import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.charts.snapshot import MIME_TYPE, Snapshot
from erpt_widgets.charts.trail import estimates
from erpt_widgets.widgets.framework.copies import lull, notebook
from erpt_widgets.widgets.framework.copies.frames import Freezer
from tests import support


def small(**settings):
    return ew.PassThroughExplorer(
        support.levels(), exchange_rate="e", prices="cpi", **{"lags": 2, "draws": 0} | settings
    )


@pytest.fixture
def saved(monkeypatch):
    """As in JupyterLab. Each snapshot that reaches the notebook is put here, with its thread."""
    snapshots = queue.Queue()

    def keep(handle, bundle, raw):
        snapshots.put((Snapshot.from_json(bundle[MIME_TYPE]), threading.current_thread()))

    monkeypatch.setattr(notebook, "_someone_is_waiting", lambda: True)
    monkeypatch.setattr(notebook, "display", lambda *_, **__: None)
    monkeypatch.setattr(notebook.DisplayHandle, "display", keep)
    monkeypatch.setattr(notebook.DisplayHandle, "update", keep)
    monkeypatch.setattr(lull, "_SETTLE", 0.01)
    return snapshots


def whole(saved):
    while (snapshot := saved.get(timeout=60))[0].remark:
        pass
    return snapshot


def test_each_frame_of_the_grid_is_the_model_at_its_stops():
    explorer = small()
    tab = Freezer(explorer._plan).freeze(explorer.settings, explorer._work.solver).tabs[0]
    lags, samples = (control.stops for control in tab.controls)
    changes = ew.transforms.log_difference(support.levels())[["e", "cpi"]]
    assert len(tab.frames) == len(lags) * len(samples) >= 12
    for k, frame in enumerate(tab.frames):
        first, last = samples[k % len(samples)].split(" to ")
        fit = ew.VAR(changes[first:last], lags=int(lags[k // len(samples)])).fit()
        expected = fit.recursive().pass_through(
            exchange_rate="e", prices="cpi", horizons=range(1, explorer.horizon + 1), draws=0
        )
        assert_allclose(estimates(frame.chart.panels[0])[0].y, expected.to_frame()["estimate"])


def test_a_change_from_python_leaves_the_copy_and_says_so(saved):
    explorer = small()
    explorer._ipython_display_()
    whole(saved)
    explorer.lags = 3
    assert "earlier settings" in explorer._work.screen.copy.value
    assert saved.empty()


def test_the_cell_ends_before_the_copy_is_made_and_the_copy_waits_for_a_lull(saved):
    explorer = small()
    with lull.lull.broken():
        explorer._ipython_display_()
        first, _ = saved.get_nowait()
        assert (len(first.tabs), first.tabs[0].controls) == (1, ())
        assert "before this explorer's copy" in first.remark
        explorer._work.screen.controls["lags"].widget.value = 6
        assert "6 lags" in str(explorer.result)
        with pytest.raises(queue.Empty):
            saved.get(timeout=0.3)
    snapshot, thread = whole(saved)
    assert thread is not threading.main_thread()
    assert "6 lags" in snapshot.tabs[0].opening.chart.subtitle
    assert [tab.label for tab in snapshot.tabs if tab.absent] == ["Data"]


@pytest.mark.parametrize("kind", [ew.PassThroughExplorer, ew.ThresholdExplorer])
def test_with_no_threads_an_explorer_computes_inline(kind, saved, monkeypatch):
    expected = kind(lags=3, draws=300).result.to_frame()

    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    explorer = kind(draws=300)
    explorer._ipython_display_()
    screen = explorer._work.screen
    screen.controls["lags"].widget.value = 3
    assert screen.messages.value == ""
    assert explorer._work.answer.result.to_frame().equals(expected)
    assert "3 lags" in saved.queue[-1][0].tabs[0].opening.chart.subtitle
