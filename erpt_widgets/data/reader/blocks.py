"""Several tables in one grid: side by side, each with its own dates, or one under another."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.errors import DataError, listing

from .dates.spelling import parse_date
from .dates.timeline import day_comes_first
from .layout import Layout, NoTableError, has_numbers
from .limits import check_cells
from .naming import unique
from .numbers import is_number
from .roles import as_text

Extract = Callable[[Layout, bool | None], pd.DataFrame]

_ABOUT_A_VALUE = re.compile(r"releas|publi|vintage|realtime|update|revis", re.I)
_SAMPLED = 12  # cells of each line


def every_block(layout: Layout, day_first: bool | None, extract: Extract) -> pd.DataFrame:
    """Read each table, and put them on one calendar."""
    starts = list(_starts(layout))
    if len(starts) < 2:
        return _stacked(layout, day_first, extract)
    edges = pairwise([0, *starts[1:], len(layout.lines)])
    frames = [_stacked(layout.part(*each), day_first, extract) for each in edges]
    return _joined(frames, unique([name for frame in frames for name in frame]))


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
        dated = 2 * len(found) > max(len(cells), 2) and spelled
        if k in layout.dated[1:]:
            continue
        if k in layout.dated or (dated and not _ABOUT_A_VALUE.search(title)):
            waiting = k if waiting is None else waiting
        elif waiting is not None and any(map(is_number, line[top:])):
            yield waiting
            waiting = None


def _stacked(layout: Layout, day_first: bool | None, extract: Extract) -> pd.DataFrame:
    """Tables under one another continue the same series, or give others for the same dates."""
    sections = list(_sections(layout))
    if len(sections) < 2:
        return extract(layout, day_first)
    if day_first is None and any(date.kind == "swap" for date in layout.dates):
        day_first = day_comes_first(layout.dates, layout.where_is_date)
    frames, names = list[pd.DataFrame](), list[str]()
    spans: dict[str, set[pd.Timestamp]] = {}  # the dates that each name has so far
    for section, title in sections:
        try:
            frame = extract(section, day_first)
        except NoTableError:
            continue
        dates = set(frame.index)
        if frames and spans.keys().isdisjoint(frame) and dates.isdisjoint(frames[-1].index):
            changed = (k for k, _ in enumerate(layout.lines) if section.title(k) != layout.title(k))
            line = next(changed, layout.dated[0])
            raise DataError(
                f"{layout.where(section.head[-1], line)} heads a second table. Put the tables "
                "side by side, or in files of their own."
            )
        again = any(not dates.isdisjoint(spans.get(name, ())) for name in frame)
        for name in frame:
            names.append(f"{title or f'table {len(frames) + 1}'} | {name}" if again else name)
            while not dates.isdisjoint(spans.setdefault(names[-1], set())):
                names[-1] += f" ({len(frames) + 1})"
            spans[names[-1]] |= dates
        frames.append(frame)
    return _joined(frames, names) if frames else extract(layout, day_first)


def _sections(layout: Layout) -> Iterator[tuple[Layout, str]]:
    """A table ends at words, if they are other headings or the dates start again after them."""
    rows, start, head, title = layout.rows, 0, layout.head, ""
    seen, checked = set[object](), 0
    for stop in (np.flatnonzero(np.diff(rows) > 1) + 1).tolist():
        gap = range(rows[stop - 1] + 1, rows[stop])
        seen.update(layout.dates[checked:stop])
        checked = stop
        again = layout.dates[stop] in seen and 1 < len(seen) == stop - start
        heading = next((row for row in gap[::-1] if _is_heading(layout, row, head, again)), None)
        words = _caption(layout, range(gap.start, gap.stop if heading is None else heading))
        changed = heading is not None and any(
            line[heading] not in ("", *line[head.start : head.stop]) for line in layout.lines
        )
        if changed or (again and (words or heading is not None)):
            yield _section(layout, start, stop, head), title
            start, title, seen = stop, words, set()
            if heading is not None:
                totals = [
                    x for x in gap if x < heading and has_numbers(layout.lines, layout.dated, x)
                ]
                head = range(max(totals, default=gap.start - 1) + 1, heading + 1)
    yield _section(layout, start, len(rows), head), title


def _section(layout: Layout, start: int, stop: int, head: range) -> Layout:
    return replace(layout, rows=layout.rows[start:stop], dates=layout.dates[start:stop], head=head)


def _is_heading(layout: Layout, row: int, head: range, again: bool) -> bool:
    """It has the first heading's word for the dates; or, where they start `again`, just words."""
    own = layout.lines[layout.dated[0]]
    if own[row] != "":
        return own[row] in own[head.start : head.stop]
    cells = [line[row] for line in layout.lines if line[row] != ""]
    return again and len(cells) > 1 and not any(map(is_number, cells))


def _caption(layout: Layout, rows: range) -> str:
    """The last row's words, among those that have no numbers."""
    for row in rows[::-1]:
        words = [as_text(line[row]) for line in layout.lines if line[row] != ""]
        if words and not has_numbers(layout.lines, layout.dated, row):
            return " ".join(words)[:80]
    return ""


def _joined(frames: list[pd.DataFrame], names: list[str]) -> pd.DataFrame:
    """`names` has one for each column of each frame. Columns of one name are one series."""
    nouns = dict.fromkeys(Calendar.of(frame.index).noun for frame in frames if len(frame) > 1)
    if len(nouns) > 1:
        raise DataError(
            f"It holds series by {listing(nouns)}. Save each frequency in a file of its own."
        )
    index = pd.DatetimeIndex(np.unique(np.concatenate([x.index for x in frames])), name="date")
    places = {name: k for k, name in enumerate(dict.fromkeys(names))}
    check_cells(len(index) * len(places))
    values, renamed = np.full((len(index), len(places)), np.nan), iter(names)
    about: dict[str, dict[str, str]] = {}
    for frame in frames:
        new = {name: next(renamed) for name in frame}
        values[np.ix_(index.get_indexer(frame.index), [places[x] for x in new.values()])] = frame
        for key in {"labels", "units"} & frame.attrs.keys():
            about.setdefault(key, {}).update({new[x]: text for x, text in frame.attrs[key].items()})
    notes = [note for frame in frames for note in frame.attrs["notes"]]
    notes.append(f"There are {len(frames)} tables, each with its own dates.")
    joined = pd.DataFrame(values, index, list(places))
    joined.attrs = {"notes": list(dict.fromkeys(notes)), **about}
    return joined
