"""The decorator that compiles every kernel."""

import hashlib
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, which lets loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract"}


def kernel(function: F) -> F:
    """Compile `function` on first use, releasing the GIL, and cache it where that is possible.

    numba notices a change to a kernel's own file, but not to a helper in another. So the cache
    folder is named after the source of all kernels together.

    With NUMBA_DISABLE_JIT=1 it stays plain Python, for a debugger. Kernels report failure by NaN,
    and compiled code overflows and divides by zero in silence, so NumPy is told to do the same.
    """
    if numba.config.DISABLE_JIT:
        return np.errstate(all="ignore")(function)
    folder = _cache_folder()
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or usual  # read once, while decorating
    try:
        decorate = numba.njit(
            nogil=True,
            cache=bool(folder),
            fastmath=_FAST_MATH,
            error_model="numpy",
            no_cfunc_wrapper=True,  # for passing a kernel as a value, which only slows compiling
        )
        return decorate(function)
    finally:
        numba.config.CACHE_DIR = usual


def plain(array: np.ndarray) -> np.ndarray:
    """Return writable C-order float64. Any other layout would compile a kernel a second time."""
    if array.dtype == np.float64 and array.flags.carray:
        return array
    return np.require(array, np.float64, ["C", "W", "A"])


@cache
def _cache_folder() -> str | None:
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("erpt-widgets", appauthor=False)
    folder = Path(root, "kernels-" + hashlib.sha256(sources).hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
