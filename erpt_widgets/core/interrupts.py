"""Ctrl-C in the `erpt` command, which ends it with status 130 and no traceback.

The package imports this first, since the command cannot begin until the package has loaded, and
that takes a second. In any other program, importing it changes nothing.
"""

import _thread
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

INTERRUPTED = 130


def interruptible(command: Callable[[], int]) -> int:
    """Run a command that Ctrl-C unwinds, so that it saves its progress, and return its status.

    Libraries turn the interrupt into other errors, such as an `ImportError`, or drop it in a
    callback. So it is noted as it arrives, and raised again if it is dropped.
    """
    handler, hook, heard = signal.getsignal(signal.SIGINT), sys.unraisablehook, []

    def unwind(*_: object) -> None:
        heard.append(True)
        raise KeyboardInterrupt

    def dropped(event: Any) -> None:
        if event.exc_type is KeyboardInterrupt:
            with suppress(RuntimeError):  # without threads, the next Ctrl-C must do it
                threading.Timer(0.05, _thread.interrupt_main).start()  # once the callback is over
        else:
            hook(event)

    if is_ours := handler is _exit_at_once:
        signal.signal(signal.SIGINT, unwind)
        sys.unraisablehook = dropped
    try:
        status = command()
    except BaseException as error:
        if not heard and not isinstance(error, KeyboardInterrupt):
            raise
        return INTERRUPTED
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, handler)
            sys.unraisablehook = hook
    return INTERRUPTED if heard else status


def _exit_at_once(*_: object) -> None:
    """Before and after the command there is nothing to save."""
    os._exit(INTERRUPTED)


def _is_the_command() -> bool:
    """Whether Python was started as `erpt`, or as `python -m erpt_widgets.cli`."""
    if sys.argv[:1] == ["-m"]:  # while the module's package loads
        return sys.orig_argv[-len(sys.argv)].removeprefix("-m") == "erpt_widgets.cli"
    return bool(sys.argv) and Path(sys.argv[0]).name in ("erpt", "erpt.exe", "erpt-script.py")


# A shell has its background jobs ignore Ctrl-C, and that is left as it is.
if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _exit_at_once)
