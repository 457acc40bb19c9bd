"""Installed fonts for the characters that matplotlib's own font lacks.

Each piece of text is given its own list of fonts, so matplotlib's settings stay as they are.
"""

import logging
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

# From matplotlib 3.11. Named in a list, it draws boxes without a warning for each.
_BOXES = "Last Resort High-Efficiency"
# These claim characters that they draw as boxes, as blanks, or as other symbols.
_FALSE_FONTS = re.compile(r"Last ?Resort|Blank|^cm[a-z]+10$|^STIX(NonUni|Size)")
_UNREADABLE = (OSError, RuntimeError, ValueError)


def cover(texts: Iterable[Text]) -> str:
    """Add the fonts that each text needs. Returns the characters that no font has."""
    needy = [(text, letters) for text in texts if (letters := _lacking(text))]
    if not needy:
        return ""
    families, absent = _fallbacks(frozenset().union(*(letters for _, letters in needy)))
    if absent and _BOXES in fontManager.get_font_names():
        families = (*families, _BOXES)
    for text, _ in needy:
        text.set_fontfamily([*text.get_fontfamily(), *families])
        _look_up_quietly(text.get_fontproperties(), families)
    return "".join(dict.fromkeys(x for text, _ in needy for x in text.get_text() if x in absent))


def _lacking(text: Text) -> frozenset[str]:
    letters = frozenset(x for x in text.get_text() if not x.isascii() and x.isprintable())
    if not letters:
        return letters
    font = font_manager.get_font(fontManager.findfont(text.get_fontproperties()))
    return frozenset(x for x in letters if not font.get_char_index(ord(x)))


@lru_cache(64)
def _fallbacks(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """A few families that have these letters between them, and the letters that none has."""
    _register_new_fonts()
    entries = sorted(fontManager.ttflist, key=_preference)
    offers: dict[str, frozenset[str]] = {}
    for entry in entries:
        if entry.name not in offers and not _FALSE_FONTS.search(entry.name):
            with suppress(*_UNREADABLE):
                font = FT2Font(entry.fname)
                offers[entry.name] = frozenset(x for x in letters if font.get_char_index(ord(x)))
    families = []
    while offers:
        counts = {name: len(offer & letters) for name, offer in offers.items()}
        if not counts[best := max(counts, key=counts.__getitem__)]:
            break
        families.append(best)
        letters -= offers.pop(best)
    return tuple(families), letters


def _preference(entry: FontEntry) -> tuple[bool, ...]:
    """Upright, regular and sans serif suit the rest of a chart."""
    is_sans = re.search("Sans|Gothic|Hei|UI", entry.name) and "Mono" not in entry.name
    return entry.style != "normal", entry.weight not in (400, "normal"), not is_sans


def _register_new_fonts() -> None:
    """matplotlib lists the fonts once, when it is first run, and misses any installed since."""
    known = {entry.fname for entry in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):
        with suppress(*_UNREADABLE):
            fontManager.addfont(path)


def _look_up_quietly(properties: FontProperties, families: Iterable[str]) -> None:
    """matplotlib logs a complaint when it first finds that a family has no bold. This is first."""
    log = logging.getLogger(font_manager.__name__)

    def is_news(record: logging.LogRecord) -> bool:
        return "font weight" not in record.getMessage()

    log.addFilter(is_news)
    try:
        for family in families:
            wanted = properties.copy()
            wanted.set_family(family)
            fontManager.findfont(wanted, fallback_to_default=False)
    finally:
        log.removeFilter(is_news)
