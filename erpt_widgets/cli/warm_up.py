"""Compiling the explorers' kernels before they are asked for.

`python -m erpt_widgets.cli.warm_up` does it in the foreground, as when an image is built. It is
safe beside notebooks that compile too: the cache replaces whole files, and checks what it reads.
"""

import hashlib
import os
import subprocess
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba

from erpt_widgets.core import runner
from erpt_widgets.core.version import __version__
from erpt_widgets.errors import ErptError
from erpt_widgets.kernels import jit
from erpt_widgets.widgets import explorers

# The first lesson's, and then the slowest to compile.
_FIRST = ("PassThroughExplorer", "MarkovSwitchingExplorer")
# Some containers ignore priorities. With no core to spare, the first chart gets a head start.
_BUSY_CORES, _HEAD_START = 3, 20  # the server's, the browser's and the kernel's; seconds


@contextmanager
def in_background() -> Iterator[None]:
    """Compile in an idle process, which ends with the block or with a program that replaces us."""
    marker = _marker()
    if os.environ.get("ERPT_WARM_UP") == "0" or marker is None or marker.exists():
        yield
        return
    apart: dict[str, Any] = {"start_new_session": True}  # so that Ctrl-C reaches the server alone
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.IDLE_PRIORITY_CLASS}
    wait = _HEAD_START * (runner._workers() <= _BUSY_CORES)
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(wait)],  # -P: import nothing from this folder
        env=os.environ | {"ERPT_OFFLINE": "1", "ERPT_WORKERS": "1", "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **apart,
    ) as child:
        _lower_priority(child.pid)
        assert child.stdin
        os.set_inheritable(child.stdin.fileno(), True)  # the server holds it open after exec
        yield


def compile_all() -> int:
    """Compute every explorer's opening view, and then its others. Returns the exit status."""
    marker = _marker()
    if marker is None or marker.exists():
        return 0
    failures: list[str] = []
    opened = []
    for name in dict.fromkeys([*_FIRST, *dir(explorers)]):
        with _carrying_on(failures):
            opened.append(getattr(explorers, name)())
    for explorer in opened:
        for view in explorer._plan.views:
            with _carrying_on(failures):
                explorer.update(view=view)
    if failures:
        print(*failures, file=sys.stderr)
        return 1
    with suppress(OSError):
        marker.parent.mkdir(exist_ok=True)
        marker.touch()
    return 0


@contextmanager
def _carrying_on(failures: list[str]) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"), suppress(ErptError):
            yield
    except Exception:
        failures.append(traceback.format_exc())


def _marker() -> Path | None:
    """The file that says that all is compiled, or None if nothing compiled could be kept.

    Its name follows whatever makes numba compile again. It is named like numba's own files, so
    that whatever clears those clears it too.
    """
    if numba.config.DISABLE_JIT or not (folder := jit._cache_folder()):
        return None
    sources = sorted(Path(jit.__file__).parent.rglob("*.py"))
    state = (
        (__version__, numba.__version__, sys.version, dir(explorers)),
        numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name(),
        [(str(path), path.stat().st_mtime) for path in sources],
    )
    return Path(folder, f"warm_{hashlib.sha256(repr(state).encode()).hexdigest()[:40]}", "all.nbi")


def _lower_priority(pid: int) -> None:
    """From outside, since importing the package already takes the child a second or two."""
    with suppress(AttributeError, OSError):  # each is missing on some systems
        os.setpriority(os.PRIO_PROCESS, pid, 19)
        os.sched_setscheduler(pid, os.SCHED_IDLE, os.sched_param(0))
        Path(f"/proc/{pid}/autogroup").write_bytes(b"19")  # Linux may share out by session first


def _end_when_input_closes() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    if sys.argv[1:]:  # from `in_background`
        threading.Thread(target=_end_when_input_closes, daemon=True).start()
        time.sleep(int(sys.argv[1]))
    sys.exit(compile_all())
