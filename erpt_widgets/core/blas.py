"""Holding BLAS to one thread while we compute.

Our matrices are small, and its threads spin as they wait for each other. On a core that is shared
with a browser, or with the runner's own threads, that can make a job several times slower.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController


class _Limit:
    """BLAS has one setting for the process, so the first block in sets it and the last restores."""

    def __init__(self) -> None:
        self._lock, self._blocks, self._restore = threading.Lock(), 0, ExitStack()

    def forget(self) -> None:
        """For a forked worker, in which the blocks that it inherits would never end."""
        self._lock, self._blocks = threading.Lock(), 0
        self._restore.close()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._blocks:
                libraries = _libraries(with_scipy="scipy.linalg" in sys.modules)
                self._restore.enter_context(libraries.limit(limits=1))
            self._blocks += 1
        try:
            yield
        finally:
            with self._lock:
                self._blocks -= 1
                if not self._blocks:
                    self._restore.close()


@cache
def _libraries(*, with_scipy: bool) -> ThreadpoolController:
    """The search is slow, so it is repeated only once SciPy has loaded a BLAS of its own."""
    return ThreadpoolController().select(user_api="blas")


one_thread = _Limit()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=one_thread.forget)
