"""Tables that lie side by side, each with its own dates, as a data terminal exports them."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.errors import DataError, listing

from .dates import parse_date
from .layout import Layout
from .naming import unique
from .numbers import split

_ABOUT_A_VALUE = re.compile(r"releas|publi|vintage|realtime|update|revis", re.I)
_SAMPLED = 12  # cells of each line


def each_with_its_dates(layout: Layout, extract: Callable[[Layout], pd.DataFrame]) -> pd.DataFrame:
    """Read every block, and put them on one calendar."""
    starts = list(_starts(layout))
    if len(starts) < 2:
        return extract(layout)
    edges = pairwise([0, *starts[1:], len(layout.lines)])
    frames = [extract(layout.part(*each)) for each in edges]
    nouns = dict.fromkeys(Calendar.of(frame.index).noun for frame in frames)
    if len(nouns) > 1:
        raise DataError(
            f"It holds series by {listing(nouns)}. Save each frequency in a file of its own."
        )
    joined = pd.concat(frames, axis=1, sort=True)
    joined.columns = pd.Index(unique(list(joined)))
    owners = [(frame, name) for frame in frames for name in frame]
    notes = [note for frame in frames for note in frame.attrs["notes"]]
    notes.append(f"There are {len(frames)} tables, each with its own dates.")
    joined.attrs = {"notes": list(dict.fromkeys(notes))}
    for key in "labels", "units":
        texts = (frame.attrs.get(key, {}).get(name) for frame, name in owners)
        if known := {name: text for name, text in zip(joined, texts, strict=True) if text}:
            joined.attrs[key] = known
    return joined


def _starts(layout: Layout) -> Iterator[int]:
    """The first of each run of dated lines that has numbers after it."""
    if len(set(layout.dates)) < len(layout.dates):  # a long table, with dates as attributes
        return
    top, waiting = layout.rows[0], None
    own = layout.lines[layout.dated[0]]
    for k, line in enumerate(layout.lines):
        cells = [cell for cell in line[top : top + _SAMPLED] if cell != ""]
        found = {each for each in map(parse_date, cells) if each}
        title = str(line[top - 1]) if top else ""
        # A year or a count of days could be a value, unless it is headed as the first dates are.
        spelled = not all(each.bare for each in found) or (title and title == own[top - 1])
        dated = 2 * len(found) > len(cells) and spelled and not _ABOUT_A_VALUE.search(title)
        if k in layout.dated or dated:
            waiting = k if waiting is None else waiting
        elif waiting is not None and any(split(cell) for cell in line[top:]):
            yield waiting
            waiting = None
