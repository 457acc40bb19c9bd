"""Estimates in a sentence, each with its band."""

from collections.abc import Iterable
from typing import NamedTuple

from erpt_widgets.errors import listing


class Quote(NamedTuple):
    """An estimate in words, the ends of its band if it has one, and that band's name."""

    figure: str
    ends: str
    band: str
    label: str = ""


def with_bands(quotes: Iterable[Quote]) -> str:
    """The end of a sentence: '0.30 (90% band 0.20 to 0.39) and 0.10 (0.05 to 0.15).'

    A band is named only where it differs from the one before.
    """
    quotes, items, named = list(quotes), [], ""
    some = any(quote.ends for quote in quotes)
    for figure, ends, band, label in quotes:
        if ends and band != named:
            ends, named = f"{band} {ends}", band
        aside = "; ".join(filter(None, [label, ends or "no band" * some]))
        items.append(f"{figure} ({aside})" if aside else figure)
    return f"{listing(items)}{'' if some else ', with no band'}."
