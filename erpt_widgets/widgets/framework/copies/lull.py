"""Work that nobody is waiting for runs only in a lull: while no cell runs and no control moves."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from erpt_widgets.core.runner import monitored
from erpt_widgets.widgets.framework.worker import Superseded

T = TypeVar("T")
_SETTLE = 1.0  # seconds at rest that make a lull
_GLANCE = 0.05  # seconds between looks at whether one has come


class _Disturbed(BaseException):
    """The lull has ended. It is not an error, so no model's handler takes it for one."""


class _Lull:
    def __init__(self) -> None:
        self._reasons: set[object] = set()
        self._since = 0.0
        self._turn = threading.Lock()  # many explorers may have work, and one core is enough

    def begin(self, reason: object) -> None:
        self._reasons.add(reason)

    def end(self, reason: object) -> None:
        self._since = time.monotonic()
        self._reasons.discard(reason)

    @contextmanager
    def broken(self) -> Iterator[None]:
        self.begin(reason := object())
        try:
            yield
        finally:
            self.end(reason)

    def run(self, work: Callable[[], T], superseded: threading.Event) -> T:
        """Wait for a lull. If it ends while the work draws, drop that and start it in the next."""

        def check(*_: object) -> None:
            if superseded.is_set():
                raise Superseded
            if self._reasons or time.monotonic() - self._since < _SETTLE:
                raise _Disturbed

        while True:
            try:
                with self._turn, monitored(check):
                    check()
                    return work()
            except _Disturbed:
                superseded.wait(_GLANCE)


lull = _Lull()
