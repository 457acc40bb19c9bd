"""The decorator that compiles every kernel, and the cache that saves compiling it again."""

import hashlib
import os
import pickle
import re
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core import caching, serialize

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, which lets loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract"}

_KEPT_FOR = 30 * 24 * 3600  # seconds since another release's folder was last used
_FOLDER = re.compile(r"kernels-[0-9a-f]{16}")
_INSIDE = re.compile(r"\w+_[0-9a-f]{40}(/[^/]+\.nb[ic](\.tmp\.\w+)?)?")  # as numba names them


def kernel(function: F) -> F:
    """Compile `function` on first use, releasing the GIL, and cache it where that is possible.

    numba notices a change to a kernel's own file, but not to a helper in another. So the cache
    folder is named after the source of all kernels together.

    With NUMBA_DISABLE_JIT=1 it stays plain Python, for a debugger. Kernels report failure by NaN,
    and compiled code overflows and divides by zero in silence, so NumPy is told to do the same.
    """
    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)
    compiled = numba.njit(
        nogil=True,
        fastmath=_FAST_MATH,
        error_model="numpy",
        no_cfunc_wrapper=True,  # for passing a kernel as a value, which only slows compiling
    )(function)
    if folder := _cache_folder():
        with suppress(OSError, RuntimeError):  # numba found nowhere to write
            compiled._cache = _Cache(function, folder)
    return compiled


def plain(array: np.ndarray) -> np.ndarray:
    """Return writable C-order float64. Any other layout would compile a kernel a second time."""
    if array.dtype == np.float64 and array.flags.carray:
        return array
    return np.require(array, np.float64, ["C", "W", "A"])


class _Cache(caching.FunctionCache):
    """numba's cache, in a folder of ours. A full disk only means compiling again next time."""

    def __init__(self, function: Callable[..., Any], folder: str) -> None:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = usual
        if not Path(self.cache_path).is_relative_to(folder):  # numba's fallback would go stale
            self.disable()
        self._cache_file: Any = _CheckedFiles(self._cache_file)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _CheckedFiles:
    """A kernel's index and data files, in which anything damaged counts as absent.

    Damaged machine code would crash the process, so it has a checksum. It also has its key, since
    numba writes the index first, and a failure can leave that pointing at other arguments' code.
    """

    def __init__(self, files: caching.IndexDataCacheFile) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: Any, code: Any) -> None:
        content = serialize.dumps((key, code))
        self._files.save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        try:
            if stored := self._files.load(key):
                digest, content = stored
                if hashlib.sha256(content).digest() == digest:
                    its_key, code = pickle.loads(content)
                    return code if its_key == key else None
        except Exception:  # a damaged pickle can raise any kind
            with suppress(OSError):
                self.flush()  # or saving would trip over the same index
        return None


@cache
def _cache_folder() -> str | None:
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("erpt-widgets", appauthor=False)
    folder = Path(root, "kernels-" + hashlib.sha256(sources).hexdigest()[:16])
    _remove_unused(beside=folder)  # first, since it may make room
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(folder)  # tells other releases that it is in use
    return str(folder)


def _remove_unused(beside: Path) -> None:
    """Remove other releases' folders that have long lain unused, and hold only compiled kernels.

    Installs that are used side by side keep theirs. A process that outlives its folder has its
    kernels in memory, and compiles any others.
    """
    since = time.time() - _KEPT_FOR
    with suppress(OSError):
        for folder in beside.parent.iterdir():
            with suppress(OSError):
                if folder != beside and _is_abandoned(folder, since):
                    shutil.rmtree(folder)  # which refuses a link


def _is_abandoned(folder: Path, since: float) -> bool:
    if not _FOLDER.fullmatch(folder.name) or folder.stat().st_mtime > since:
        return False
    # Early releases do not mark their folders, but reading a file marks it on most systems.
    return all(
        _INSIDE.fullmatch(path.relative_to(folder).as_posix())
        and (path.is_dir() or max(path.stat().st_atime, path.stat().st_mtime) < since)
        for path in folder.rglob("*")
    )
