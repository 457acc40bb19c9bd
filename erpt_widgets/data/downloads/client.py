"""Requests, with time-outs, bounded retries and progress."""

import logging
import os
import time
from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import urlsplit

from erpt_widgets.core.runner import text_bar
from erpt_widgets.data.reader.limits import MOST_BYTES
from erpt_widgets.errors import DownloadError, listing

ATTEMPTS = 3
PAUSE = 0.5  # seconds before the second attempt, doubled for the third
CONNECTING = 5.0  # seconds to open a connection
SILENCE = 15.0  # seconds without a byte
DEADLINE = 180.0  # seconds for one whole reply

LOG = logging.getLogger(__name__)

_SILENT, _UNREACHED, _CUT = "did not answer in time", "could not be reached", "cut the connection"
_PREPARING = b"ASYNCHRONOUS_RESPONSE"  # how Eurostat says "ask again"
_AGAIN = "Pass refresh=True to ask again."
_REFUSALS = {403: "It blocks some networks, so try another."}

_down: dict[str, str] = {}
"""The hosts that are not asked again while Python runs, with the reason."""


class _ReplyError(Exception):
    """What a host did in place of giving the file. If `final`, asking again would not help."""

    def __init__(
        self, cause: str, *, final: bool = False, remedy: str = "Try again later."
    ) -> None:
        self.cause, self.final, self.remedy = cause, final, remedy


def is_offline() -> bool:
    return os.environ.get("ERPT_OFFLINE", "").lower() not in ("", "0", "false", "no")


def forget_failures() -> None:
    _down.clear()


def get(urls: Sequence[str], what: str, fault: Callable[[bytes], str] | None = None) -> bytes:
    """The file from the first address that gives it whole.

    `fault` says what is wrong with some content, or nothing if it is right.
    """
    if is_offline():
        raise DownloadError(f"ERPT_OFFLINE forbids the download of {what}.")
    failures = {
        url: _ReplyError(f"{_down[_site(url)]} earlier", final=True)
        for url in urls
        if _site(url) in _down
    }
    for attempt in range(ATTEMPTS):
        hopeful = [url for url in urls if url not in failures or not failures[url].final]
        time.sleep(PAUSE * attempt * bool(hopeful))
        for url in hopeful:
            try:
                content = _ask(url, what, fault)
            except _ReplyError as failure:
                failures[url] = failure
                last = attempt == ATTEMPTS - 1 or len(urls) > 1
                if failure.cause == _SILENT or (failure.cause == _UNREACHED and last):
                    _down[_site(url)] = failure.cause
            else:
                _down.pop(_site(url), None)
                LOG.info("%s, %s kB", what, f"{max(len(content) / 1000, 1):,.0f}")
                return content
    hosts: dict[str, list[str]] = {}
    for url in urls:
        hosts.setdefault(failures[url].cause, []).append(urlsplit(url).netloc)
    causes = ", and ".join(f"{listing(names)} {cause}" for cause, names in hosts.items())
    remedy = _AGAIN if _site(urls[-1]) in _down else failures[urls[-1]].remedy
    raise DownloadError(f"{what} could not be downloaded: {causes}. {remedy}".strip())


def _address(url: str) -> str:
    mirror = os.environ.get("ERPT_MIRROR")
    return f"{mirror.rstrip('/')}/{url.split('://', 1)[1]}" if mirror else url


def _site(url: str) -> str:
    return _address(f"https://{urlsplit(url).netloc}")


def _ask(url: str, what: str, fault: Callable[[bytes], str] | None) -> bytes:
    import requests

    try:
        # FRED stalls for a user agent like a browser's, or a custom one, so we keep the default.
        waits = min(CONNECTING, SILENCE), SILENCE
        with requests.get(_address(url), stream=True, timeout=waits) as reply:
            status = reply.status_code
            content = _body(reply, what) if reply.ok or status == 413 else b""
    except requests.exceptions.ChunkedEncodingError:
        raise _ReplyError(_CUT) from None
    except requests.RequestException as error:
        silent = isinstance(error, requests.Timeout) or "timed out" in str(error)
        raise _ReplyError(_SILENT if silent else _UNREACHED, final=silent) from None
    if _PREPARING in content[:1000]:
        raise _ReplyError("is still preparing the table")
    answer = f"answered {status} {reply.reason}"
    if status >= 500 or status in (408, 429):
        raise _ReplyError(answer)
    if not reply.ok:
        remedy = _REFUSALS.get(status, "" if fault else "Check the id.")
        raise _ReplyError(answer, final=True, remedy=remedy)
    if fault and (wrong := fault(content)):
        raise _ReplyError(f"gave {wrong}", final=_is_framed(reply), remedy="")
    # A reply that states no length ends when the connection does, so only its last line can tell.
    if not fault and not _is_framed(reply) and content[-1:] not in b"\n\r}>":
        raise _ReplyError(_CUT)
    return content


def _is_framed(reply: Any) -> bool:
    headers = reply.headers
    return "content-length" in headers or "chunked" in headers.get("transfer-encoding", "")


def _body(reply: Any, what: str) -> bytes:
    content, started = bytearray(), time.monotonic()
    with text_bar(what, unit="B", unit_scale=True, delay=1) as bar:
        for chunk in reply.iter_content(4096):
            content += chunk
            bar.update(len(chunk))
            if len(content) > MOST_BYTES:
                cause = f"sent over {MOST_BYTES // 10**6} MB"
                raise _ReplyError(cause, final=True, remedy="Ask for fewer series.")
            if time.monotonic() - started > DEADLINE:
                raise _ReplyError(_SILENT, final=True)
    return bytes(content)
