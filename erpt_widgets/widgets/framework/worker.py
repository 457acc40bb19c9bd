"""Latest-wins work on one background thread."""

import threading
from collections.abc import Callable


class Superseded(BaseException):
    """Raised inside a job that is no longer wanted. Like an interrupt, it is not an error."""


Job = Callable[[threading.Event], None]
"""Is given the event that is set once it has been superseded."""


def started(thread: threading.Thread) -> bool:
    """Start it, unless this Python has no threads, as in a browser, or may have no more."""
    thread.daemon = True
    try:
        thread.start()
    except RuntimeError:
        return False
    return True


class Worker:
    """Runs one job at a time, and of those that arrive meanwhile only the last."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: Job | None = None
        self._superseded = threading.Event()
        self._running = False

    def submit(self, job: Job | None) -> bool:
        """Supersede all earlier jobs. None just cancels them. False if no thread can start."""
        with self._lock:
            self._superseded.set()
            self._waiting = job
            if job and not self._running:
                self._running = started(threading.Thread(target=self._run, name="erpt-explorer"))
            return self._running

    def _run(self) -> None:
        while True:
            with self._lock:
                job, self._waiting = self._waiting, None
                self._running = job is not None
                if job is None:
                    return
                superseded = self._superseded = threading.Event()
            try:
                job(superseded)
            except Superseded:
                continue
            except BaseException:
                with self._lock:
                    self._running = False
                raise
