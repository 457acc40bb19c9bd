"""Pinned copies: downloaded, checked, and then kept as the columns that we take from them."""

import hashlib
from functools import partial
from pathlib import Path

import pandas as pd

from erpt_widgets.errors import DownloadError

from . import cache, client, layouts
from .pins import Pin

_MISREAD = ValueError, LookupError, TypeError, AttributeError, OverflowError


def path_of(pin: Pin) -> Path:
    return cache.path_of("copy", f"{pin.name} {pin.sha256 or pin.commit}")


def kept(pin: Pin) -> pd.DataFrame | None:
    return cache.kept(path_of(pin), str(pin))


def download(pin: Pin) -> pd.DataFrame:
    content = client.get(pin.urls, str(pin), partial(_fault, pin))
    try:
        table = layouts.read(content, pin)
    except _MISREAD as error:  # the bytes are right, so a library has changed
        raise DownloadError(f"{pin} could not be read: {error}. Upgrade erpt-widgets.") from error
    return cache.keep(path_of(pin), table, str(pin), pin.urls[1])


def _fault(pin: Pin, content: bytes) -> str:
    """A file with a hash reaches no parser unless it has that hash."""
    if pin.sha256:
        is_right = hashlib.sha256(content).hexdigest() == pin.sha256
        return "" if is_right else "a file with the wrong SHA-256 hash"
    try:
        table = layouts.read(content, pin)
    except _MISREAD:
        return "a file in another layout"
    for column, first, last, days, total in pin.totals:
        amounts = table.loc[first:last, column]
        if (amounts != 0).sum() != days or not abs(amounts.sum() - total) < 0.5:
            return f"a file with the wrong total for {first} to {last}"
    return ""
