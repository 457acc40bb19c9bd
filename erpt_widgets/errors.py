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


class Message(str):
    """Text as Python gives it, which carries what an explorer says in its place.

    `plain` has no code in it, and `steps` are those of `remedy`. `kind` is set by `warn`. Join
    messages with +, since an f-string keeps only the text for Python.
    """

    plain: str
    steps: tuple[str, ...]
    kind: type[ErptWarning] | None

    def __new__(
        cls,
        text: str,
        plain: str = "",
        steps: tuple[str, ...] = (),
        kind: type[ErptWarning] | None = None,
    ) -> "Message":
        message = super().__new__(cls, text)
        message.plain, message.steps, message.kind = plain, steps, kind
        return message

    @classmethod
    def of(cls, text: str) -> "Message":
        """Ordinary text reads the same in an explorer."""
        return text if isinstance(text, Message) else cls(text, text)

    def __add__(self, other: str) -> "Message":
        other = Message.of(other)
        kind = self.kind or other.kind
        return Message(f"{self}{other}", self.plain + other.plain, self.steps + other.steps, kind)

    def __radd__(self, other: str) -> "Message":
        return Message.of(other) + self


def remedy(advice: str, *steps: str) -> Message:
    """The end of a message: `advice` in Python, and in an explorer a choice among `steps`.

    A step is a clause that names settings, as in 'lower {lags}', 'set {delay:1}' or
    'see {view:profile}'. An explorer puts in its labels, and drops the steps that it cannot take.
    """
    return Message(f" {advice}", "", steps)


def message_of(error: ErptError) -> str:
    """An error's text with its plain form, which `str` would lose."""
    text = next(iter(error.args), None)
    return text if isinstance(text, Message) else str(error)


_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)
_PACKAGE = str(Path(__file__).parent)


def warn(message: str, kind: type[ErptWarning] = ErptWarning) -> str:
    """Warn at the caller's own line, and return the message for a result to keep."""
    given = Message.of(message)
    message = Message(given, given.plain, given.steps, given.kind or kind)
    collector = _collector.get()
    if collector is not None:
        collector.append(message)
        return message
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(str(message), kind, stacklevel=level)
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
