"""The latest change wins, whichever calculation ends last."""

import threading

import pytest

import erpt_widgets as ew
from erpt_widgets.errors import DataError
from tests import support


def finish_background_work():
    for thread in threading.enumerate():
        if thread.name == "erpt-explorer":
            thread.join(60)


@pytest.mark.parametrize("fails", [False, True], ids=["answer", "error"])
def test_a_slow_drag_that_ends_late_does_not_replace_a_later_change(fails, monkeypatch):
    started, release, fit = threading.Event(), threading.Event(), ew.VAR.fit

    def slow_in_the_background(model):
        if threading.current_thread() is not threading.main_thread():
            started.set()
            assert release.wait(60)
            if fails:
                raise DataError("The overtaken fit failed.")
        return fit(model)

    explorer = ew.PassThroughExplorer(support.levels(), exchange_rate="e", prices="cpi", draws=0)
    assert explorer.widget
    screen = explorer._work.screen
    monkeypatch.setattr(ew.VAR, "fit", slow_in_the_background)
    screen.controls["lags"].widget.value = 5  # as from the browser
    assert started.wait(60)
    explorer.lags = 9
    latest = screen.reading.value, screen.details.value, ""
    release.set()
    finish_background_work()

    # Asking for `result` would compute afresh, so it is the screen that tells.
    assert (screen.reading.value, screen.details.value, screen.messages.value) == latest
    assert explorer._work.answer.settings["lags"] == 9
