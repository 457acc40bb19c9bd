"""One request, with time-outs, bounded retries and progress."""

import os
import time
from typing import Any
from urllib.parse import urlsplit

from erpt_widgets.core.runner import text_bar
from erpt_widgets.data.reader.limits import MOST_BYTES
from erpt_widgets.errors import DownloadError

ATTEMPTS = 3
PAUSE = 1.0  # seconds before the second attempt, doubled for the third
SILENCE = 20.0  # seconds without a byte
DEADLINE = 180.0  # seconds for one whole reply


class RefusedError(DownloadError):
    """The publisher answered, and has no such series."""


def is_offline() -> bool:
    return os.environ.get("ERPT_OFFLINE", "").lower() not in ("", "0", "false", "no")


def get(url: str, what: str) -> bytes:
    import requests

    if is_offline():
        raise DownloadError(f"{what} is not in the cache, and ERPT_OFFLINE forbids downloads.")
    if mirror := os.environ.get("ERPT_MIRROR"):
        url = f"{mirror.rstrip('/')}/{url.split('://', 1)[1]}"
    host = urlsplit(url).netloc
    for attempt in range(ATTEMPTS):
        time.sleep(PAUSE * attempt)
        try:
            with requests.get(url, stream=True, timeout=SILENCE) as reply:
                cause = f"it answered {reply.status_code} {reply.reason}"
                if reply.ok:
                    return _body(reply, what)
                if reply.status_code < 500 and reply.status_code not in (408, 429):
                    raise RefusedError(f"{host} did not give {what}: {cause}. Check the id.")
        except requests.Timeout:
            cause = "it did not answer in time"
        except requests.exceptions.ChunkedEncodingError:
            cause = "the connection was cut"
        except requests.RequestException as error:
            cause = (
                "it did not answer in time"
                if "timed out" in str(error)
                else "it could not be reached"
            )
    raise DownloadError(
        f"{host} did not give {what} in {ATTEMPTS} attempts: {cause}. Try again later."
    )


def _body(reply: Any, what: str) -> bytes:
    import requests

    content, started = bytearray(), time.monotonic()
    with text_bar(what, unit="B", unit_scale=True, delay=1) as bar:
        for chunk in reply.iter_content(4096):
            content += chunk
            bar.update(len(chunk))
            if len(content) > MOST_BYTES:
                raise DownloadError(
                    f"{what} has over {MOST_BYTES // 10**6} MB. Ask for fewer series."
                )
            if time.monotonic() - started > DEADLINE:
                raise requests.Timeout
    # A reply that states no length ends when the connection does, so only its last line can tell.
    framed = "content-length" in reply.headers or "chunked" in reply.headers.get(
        "transfer-encoding", ""
    )
    if content and not framed and content[-1] not in b"\n\r}>":
        raise requests.exceptions.ChunkedEncodingError
    return bytes(content)
