"""In a browser's Python, starting a thread raises RuntimeError."""

import signal
import threading
import warnings

import pandas as pd
import pytest

import erpt_widgets as ew
from erpt_widgets.core import interrupts
from erpt_widgets.core.runner import each, repeat, text_bar


@pytest.fixture
def ration(monkeypatch):
    """Lets so many more threads start. Gives the list of those that were refused."""
    monkeypatch.setenv("ERPT_WORKERS", "3")
    start = threading.Thread.start

    def allow(most):
        started, refused = [], []

        def rationed(thread):
            if len(started) == most:
                refused.append(thread)
                raise RuntimeError("can't start new thread")
            started.append(thread)
            start(thread)

        monkeypatch.setattr(threading.Thread, "start", rationed)
        return refused

    return allow


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
@pytest.mark.parametrize(
    "compute",
    [
        lambda frame: ew.VAR(frame).fit().recursive().irf(horizon=6, draws=600),
        lambda frame: (
            ew.VAR(frame)
            .fit()
            .recursive()
            .rolling_pass_through(exchange_rate="e", prices="cpi", window=120, step=4, draws=20)
        ),
    ],
    ids=["bootstrap", "rolling"],
)
def test_a_model_gives_the_same_numbers(compute, frame, ration):
    threaded = compute(frame).to_frame()
    refused = ration(0)
    pd.testing.assert_frame_equal(compute(frame).to_frame(), threaded, check_exact=True)
    assert refused


def test_no_work_is_lost_when_only_the_first_thread_starts(ration):
    refused = ration(1)

    def square(x):
        while not refused:  # busy, so that the pool asks for a second thread
            threading.Event().wait(0.001)
        return x * x

    assert each(square, range(5)) == [0, 1, 4, 9, 16]


def test_a_task_that_raises_a_runtime_error_is_not_run_again(ration):
    tried = []

    def task(numbers, rng):
        tried.append(numbers.start)
        raise RuntimeError("the task's own")

    with pytest.raises(RuntimeError, match="own"):
        repeat(task, 4, chunk=1, seed=0, what="draws")
    assert tried.count(0) == 1


def test_a_progress_bar_asks_for_no_thread(ration, capsys):
    refused = ration(0)
    with warnings.catch_warnings(action="error"), text_bar("draws", total=2, mininterval=0) as bar:
        bar.update()
    assert "1/2" in capsys.readouterr().err
    assert not refused


def test_a_ctrl_c_that_a_callback_drops_still_sets_the_status_quietly(ration, capsys):
    class Dropping:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    refused, before = ration(0), signal.signal(signal.SIGINT, interrupts._exit_at_once)
    try:
        status = interrupts.interruptible(lambda: Dropping() and 0)
    finally:
        signal.signal(signal.SIGINT, before)
    assert (status, len(refused), capsys.readouterr().err) == (130, 1, "")
