"""Fitting text into a number of letters' room, where a Chinese character takes two."""

import textwrap
import unicodedata
from typing import Any

_FILLER = "\0"


def length(text: str) -> int:
    """The room that text takes. An accent or a Thai vowel over its letter takes none."""
    return len(text) if text.isascii() else sum(map(_room, text))


def start(text: str, most: int) -> str:
    """As much of the text as fits."""
    used = 0
    for place, letter in enumerate(text):
        if (used := used + _room(letter)) > most:
            return text[:place]
    return text


def shortened(text: str, most: int) -> str:
    return text if length(text) <= most else start(text, most - 1) + "…"


def wrapped(text: str, most: int, **options: Any) -> list[str]:
    """The lines of `textwrap.wrap`, which by itself counts every character as one."""
    padded = "".join(_FILLER * (_room(letter) == 2) + letter for letter in text)
    return [line.replace(_FILLER, "") for line in textwrap.wrap(padded, most, **options)]


def _room(letter: str) -> int:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(letter) in ("W", "F") else 1
