"""From a layout to one column a series, whether the file is wide, long, or a year a row."""

import re

import numpy as np
import pandas as pd

from erpt_widgets.errors import quoted

from . import long
from .columns import Columns, series_among
from .dates.pieces import NEXT_YEAR
from .dates.spelling import parts_of
from .layout import Layout
from .limits import check_cells
from .naming import headings, stated, unique
from .numbers import convert, is_number
from .rows import observations


def series_of(
    layout: Layout, day_first: bool | None, decimal: str | None, separator: str
) -> pd.DataFrame:
    """`attrs` has the labels, the units, and notes on what was understood."""
    rows, days, notes = observations(layout, day_first)
    columns, index = Columns.of(layout, rows), pd.DatetimeIndex(days.astype("M8[us]"), name="date")
    words, repeats = columns.of_kind("words"), index.has_duplicates
    value = long.value_lines(columns) if words or repeats else []
    series, left_out = (value, []) if value else series_among(columns, layout, rows, separator)
    keys = long.keys_of(days, columns, series, bool(value)) if repeats or words else []
    series = [k for k in series if k not in keys]
    values, read = convert(
        [columns.cells[k] for k in series],
        decimal,
        separator,
        lambda row, k: layout.where(rows[row], series[k]),
    )
    notes += read + left_out
    names, labels, units = headings(layout, series)
    own = ("" if is_number(columns.titles[k]) else columns.titles[k] for k in series)
    names = [name or other for name, other in zip(names, own, strict=True)]
    if value and not keys:
        names[0] = long.own_name(columns) or names[0]
    frame = pd.DataFrame(values, index, unique(names))
    attrs = {
        key: {name: text for name, text in zip(frame, texts, strict=True) if text}
        for key, texts in (("labels", labels), ("units", units))
    }
    if repeats and (added := long.added_by_day(frame, columns, keys)) is not None:
        frame = added
        notes.append("Amounts on the same day are added.")
    if keys:
        frame = long.widened(frame, columns, keys, bool(value))
        attrs = dict(frame.attrs)
        notes += attrs.pop("notes")
        notes.append(f"A row is one observation. Series are named by {columns.named(keys)}.")
    elif value:
        told = long.described(list(frame)[:1], columns, np.zeros(len(frame), int), [])
        attrs = {key: attrs[key] | told[key] for key in attrs}
    elif words:
        notes.append(f"Text is left out: {columns.named(words)}.")
    frame, repeated = long.one_value_each(frame, frame.index)
    notes += repeated
    frame = _without_copies(_by_calendar(frame.sort_index(), notes, numerals=not keys), notes)
    for key, role in ("labels", "title"), ("units", "unit"):
        if (key == "units" or frame.shape[1] == 1) and (text := stated(layout, role)):
            attrs[key] = {name: text for name in frame if name != text} | attrs.get(key, {})
    kept = {key: {x: texts[x] for x in frame if x in texts} for key, texts in attrs.items()}
    frame.attrs = {key: texts for key, texts in kept.items() if texts}
    frame.attrs["notes"] = list(filter(None, notes))
    return frame


def _without_copies(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    copies = [
        name
        for name in frame
        if (twin := re.fullmatch(r"(.*) \(\d+\)", name))
        and twin[1] in frame
        and frame[name].equals(frame[twin[1]])
    ]
    notes += [f"{len(copies)} exact copies of a series are left out."] * bool(copies)
    return frame.drop(columns=copies)


def _by_calendar(frame: pd.DataFrame, notes: list[str], *, numerals: bool) -> pd.DataFrame:
    """A row a year and a column a month, or a quarter, is one series; or one for each heading.

    With `numerals`, columns headed 1 to 12 are months.
    """
    if (frame.index.day_of_year > 1).any():
        return frame
    split = [name.rpartition(" | ") for name in frame]
    parts = parts_of([last for _, _, last in split])
    twelve = numerals and len({part for part in parts if part and part[0] == "either"}) == 12
    series: dict[tuple[str, bool], dict[int, str]] = {}
    for (above, _, _), part, name in zip(split, parts, frame, strict=True):
        if part and (part[0] in "MQ" or (part[0] == "either" and twelve)):
            month = 3 * part[1] if part[0] == "Q" else part[1]
            series.setdefault((above or "value", part[0] == "Q"), {}).setdefault(month, name)
    for length in 1, 3:
        whole = {key[0]: x for key, x in series.items() if _months_in_each(list(x)) == length}
        if whole:
            used = {name for names in whole.values() for name in names.values()}
            if rest := [name for name in frame if name not in used]:
                notes.append(f"These are not of one period each, and are left out: {quoted(rest)}.")
            years = frame.index.to_numpy().astype("M8[M]")[:, None]
            notes += [NEXT_YEAR] * any(list(x) != sorted(x) for x in whole.values())
            check_cells(len(years) * 12 // length * len(whole))
            columns = {
                above: pd.Series(
                    frame[list(names.values())].to_numpy().ravel(),
                    (years + _months_in(list(names)) // length * length).ravel().astype("M8[us]"),
                )
                for above, names in whole.items()
            }
            return pd.DataFrame(columns).sort_index().rename_axis("date")
    return frame


def _months_in(months: list[int]) -> np.ndarray:
    """From the start of the calendar year. A fiscal year runs on into the next."""
    return months[0] - 1 + (np.array(months) - months[0]) % 12


def _months_in_each(months: list[int]) -> int | None:
    """Of the periods whose columns are named for these months. Some of a year's may be absent."""
    steps = np.diff(_months_in(months))
    if steps.tolist() == [3, 3, 3]:
        return 3
    from_january = months[:2] == [1, 2] and months[-1] > 4
    return 1 if (steps > 0).all() and (from_january or len(months) == 12) else None
