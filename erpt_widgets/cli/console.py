"""Printing that never stops a command, whatever its output has been redirected to."""

import os
import sys
import unicodedata
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

_PLAIN = {"−": "-", "–": "-", "—": "-", "×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "∞": "inf"}
_PLAIN |= {"←": "<-", "→": "->", "²": "^2", "‘": "'", "’": "'", "“": '"', "”": '"'}


def with_safe_output(command: Callable[[], int]) -> int:
    """Run a command to its end, so that it saves its files. Lost output makes its status 1."""
    output, errors = _Stream(sys.stdout), _Stream(sys.stderr)
    with redirect_stdout(output), redirect_stderr(errors):
        try:
            status = command()
        finally:
            output.flush()
        if output.failure is None or isinstance(output.failure, BrokenPipeError):  # as with `head`
            return status
        reason = output.failure.strerror
        print(f"erpt: Cannot print the output: {reason}. Send it elsewhere.", file=sys.stderr)
        return status or 1


class _Stream:
    """It spells out what its encoding lacks, and falls silent once it cannot be written to."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.failure: OSError | None = None

    def write(self, text: str) -> int:
        encoding = getattr(self._stream, "encoding", None) or "utf-8"
        self._attempt(lambda stream: stream.write(_spelled(text, encoding)))
        return len(text)

    def flush(self) -> None:
        self._attempt(lambda stream: stream.flush())

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, action: Callable[[TextIO], object]) -> None:
        if self._stream is None or self.failure:
            return
        try:
            action(self._stream)
        except OSError as error:
            self.failure = error
            # Python would try what is left in the buffer again as it exits, and complain.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())


def _spelled(text: str, encoding: str) -> str:
    """'ρ ≤ 1' becomes 'rho <= 1', and 'ă' becomes 'a'. What has no plain form is escaped."""
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        if len(text) > 1:
            return "".join(_spelled(letter, encoding) for letter in text)
        name = unicodedata.name(text, "")
        greek = name.split()[-1].lower() if name.startswith("GREEK") else ""
        bare = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        plain = _PLAIN.get(text) or (greek.title() if text.isupper() else greek) or bare
        return plain.replace("lamda", "lambda") or ascii(text)[1:-1]
    return text
