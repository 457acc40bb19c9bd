"""When an explorer computes, and which answer it keeps."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from erpt_widgets.core.runner import monitored
from erpt_widgets.errors import ErptError

from .copies.frames import Solver
from .copies.lull import lull
from .copies.notebook import Output
from .plan import Answer, Settings
from .screen.screen import Screen
from .script import Memo
from .worker import Superseded, Worker, started

_PATIENCE = 0.3  # seconds of work beyond which progress, and a preview, are shown
_PAINT = 0.06  # seconds in which a preview has the cores to itself, on its way to the screen


class Scheduler:
    """Computes settings inline or in the background. An older answer never replaces a newer."""

    def __init__(self, solve: Callable[[Settings, Memo], Answer], preview_draws: int) -> None:
        self.lock = threading.RLock()  # guards everything below, and the explorer's settings
        self.screen: Screen | None = None
        self.output: Output | None = None
        self.answer: Answer | None = None
        self.error: Exception | None = None
        self.outdated: Exception | None = None  # why it could not follow a change in its data
        self.answered: Settings | None = None
        self._solve, self._worker = solve, Worker()
        self._preview_draws, self._took = preview_draws, 0.0
        self._memo: Memo = {}
        self._asked = self._shown = 0

    def now(self, settings: Settings) -> None:
        self.cancel()
        try:
            self._compute(settings, self._next_turn(), threading.Event())
        except KeyboardInterrupt:
            self.show_error(ErptError("Interrupted."), stale=True)
            raise

    def soon(self, settings: Settings) -> None:
        """In the background, or at once where no thread can start."""
        eager = self._took > _PATIENCE / 6
        job = partial(self._compute, settings, self._next_turn(), eager=eager)
        if not self._worker.submit(job):
            job(threading.Event(), eager=False)
        if self.output:
            self.output.follow(settings)

    def cancel(self) -> None:
        self._worker.submit(None)

    def solver(self) -> Solver:
        """For other settings than the current ones. It leaves the current ones' steps cached."""
        memo = dict(self._memo)
        return lambda settings: self._solve(settings, memo)

    def redraw(self) -> None:
        with self.lock:
            if self.screen and self.answer:
                self.screen.show_answer(self.answer, preview=self.answered is None)
            if error := self.outdated or self.error:
                self.show_error(error, stale=True)

    def show_error(self, error: Exception, *, stale: bool = False) -> None:
        text = str(error) if isinstance(error, ErptError) else f"Unexpected error: {error!r}"
        if screen := self.screen:
            screen.show_error(text, stale=stale and self.answer is not None)

    @contextmanager
    def errors_in_place(self) -> Iterator[None]:
        """Show an error on the screen. Raised in a callback, it would vanish."""
        try:
            yield
        except Exception as error:
            self.show_error(error)

    @contextmanager
    def busy(self, what: str) -> Iterator[None]:
        """Show activity if the block takes long enough to be noticed."""
        timer = threading.Timer(_PATIENCE, self._show_progress, [what])
        timing = started(timer)
        try:
            with lull.broken():
                yield
        finally:
            timer.cancel()
            if timing:
                timer.join()
            self._show_progress()

    def _next_turn(self) -> int:
        with self.lock:
            self._asked += 1
            return self._asked

    def _compute(
        self, settings: Settings, turn: int, superseded: threading.Event, *, eager: bool = False
    ) -> None:
        """Quick work always finishes, so that a drag keeps redrawing. Slow work gives way.

        It shows a preview once the draws prove slow, or if `eager`, before it starts on them.
        """
        began = reported = time.perf_counter()
        previewed = not self.screen or settings.get("draws", 0) <= self._preview_draws

        def preview(memo: Memo) -> None:
            nonlocal previewed
            previewed = True
            self._keep(turn, self._preview(settings, memo), None)
            _give_way(superseded)

        def on_progress(what: str, done: int, total: int) -> None:
            nonlocal reported
            now = time.perf_counter()
            if (now - began) * total / done < _PATIENCE or not self.screen:
                return
            if not previewed and what.endswith("draws"):
                with monitored(lambda *_: None):
                    preview(dict(self._memo))
            if now - began > _PATIENCE:
                _give_way(superseded)
            if now - reported >= _PATIENCE / 3:  # each report costs the browser a repaint
                reported = now
                self._show_progress(what, done, total)

        try:
            with self.busy("Working…"), monitored(on_progress):
                if eager and not previewed:
                    preview(self._memo)
                    superseded.wait(_PAINT)
                    _give_way(superseded)
                outcome: Answer | Exception = self._solve(settings, self._memo)
        except Exception as error:
            outcome = error
        self._took = time.perf_counter() - began
        self._keep(turn, outcome, settings)

    def _preview(self, settings: Settings, memo: Memo) -> Answer:
        answer = self._solve({**settings, "draws": self._preview_draws}, memo)
        if not self._preview_draws:
            return answer
        # So few draws set off warnings of their own, which would only flash by.
        standing = self.answer.summary.warnings if self.answer else ()
        return replace(answer, summary=replace(answer.summary, warnings=standing))

    def _keep(self, turn: int, outcome: Answer | Exception, answered: Settings | None) -> None:
        with self.lock, self.errors_in_place():
            if turn < self._shown:
                return
            self._shown, self.answered = turn, answered
            if isinstance(outcome, Exception):
                self.error = outcome
            else:
                self.answer, self.error = outcome, None
            self.redraw()

    def show_copy(self, words: str) -> None:
        if screen := self.screen:
            screen.copy.value = words

    def _show_progress(self, what: str = "", done: int = 0, total: int = 0) -> None:
        if screen := self.screen:
            screen.show_progress(what, done, total)


def _give_way(superseded: threading.Event) -> None:
    if superseded.is_set():
        raise Superseded
