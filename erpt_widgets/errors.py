"""One base error, one base warning, and their kinds."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

__all__ = [
    "ConvergenceWarning",
    "DataError",
    "DataNotFoundError",
    "DownloadError",
    "ErptError",
    "ErptWarning",
    "EstimationError",
    "InstabilityWarning",
    "LimitError",
    "OptionError",
    "ReplicationWarning",
    "WeakIdentificationWarning",
]


class ErptError(Exception):
    """Base of every error that the package raises on purpose."""


class DataError(ErptError, ValueError):
    """The data cannot be used as they are."""


class DataNotFoundError(ErptError, LookupError):
    """A data set is not on this computer."""


class DownloadError(DataNotFoundError):
    """A publisher did not give a series."""


class OptionError(ErptError, ValueError):
    """An option has a value that it cannot take."""


class LimitError(OptionError):
    """The request is past a documented limit of size."""


class EstimationError(ErptError, ArithmeticError):
    """The quantity asked for does not exist for this model and these data."""


class ErptWarning(UserWarning):
    """Base of every warning that the package gives."""


class InstabilityWarning(ErptWarning):
    """A VAR has a root on or outside the unit circle."""


class WeakIdentificationWarning(ErptWarning):
    """The data say little about the quantity asked for."""


class ConvergenceWarning(ErptWarning):
    """An iteration stopped short of a maximum."""


class ReplicationWarning(ErptWarning):
    """Some draws or windows failed, and were left out."""


_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)
_PACKAGE = str(Path(__file__).parent)


def warn(message: str, kind: type[ErptWarning] = ErptWarning) -> str:
    """Warn at the caller's own line, and return the message for a result to keep."""
    collector = _collector.get()
    if collector is not None:
        collector.append(message)
        return message
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, kind, stacklevel=level)
    return message


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Gather this thread's warnings. `warnings.catch_warnings` would take every thread's."""
    messages: list[str] = []
    token = _collector.set(messages)
    try:
        yield messages
    finally:
        _collector.reset(token)


def listing(items: Iterable[object], *, most: int = 8, last: str = "and") -> str:
    """Join items as a sentence does: 'a, b and c', or 'a, b and 7 more'."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(names: Iterable[object], *, most: int = 12, last: str = "and") -> str:
    """Join names as a sentence does, each in quotes."""
    return listing(map(repr, names), most=most, last=last)
