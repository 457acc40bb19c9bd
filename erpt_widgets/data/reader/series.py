"""From a layout to one column a series, whether the file is wide, long, or a year a row."""

import re

import numpy as np
import pandas as pd

from erpt_widgets.errors import quoted

from . import long
from .columns import Columns, series_among
from .dates.lines import parts_of
from .layout import Layout
from .limits import check_cells
from .naming import headings, unique
from .numbers import convert
from .rows import observations


def series_of(
    layout: Layout, day_first: bool | None, decimal: str | None, separator: str
) -> pd.DataFrame:
    """`attrs` has the labels, the units, and notes on what was understood."""
    rows, days, notes = observations(layout, day_first)
    columns, index = Columns.of(layout, rows), pd.DatetimeIndex(days.astype("M8[us]"), name="date")
    words, repeats = columns.of_kind("words"), index.has_duplicates
    value = long.value_line(columns) if words or repeats else []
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
    if value and not keys:
        names = [long.own_name(columns) or names[0]]
    frame = pd.DataFrame(values, index, unique(names))
    attrs = {
        key: {name: text for name, text in zip(frame, texts, strict=True) if text}
        for key, texts in (("labels", labels), ("units", units))
    }
    if repeats and (added := long.added_by_day(frame, columns, keys)) is not None:
        frame = added
        notes.append("Amounts on the same day are added.")
    if keys:
        frame = long.widened(frame, columns, keys)
        attrs = frame.attrs
        notes.append(f"A row is one observation. Series are named by {columns.named(keys)}.")
    elif value:
        own = long.described(list(frame), columns, np.zeros(len(frame), int), [])
        attrs = {key: attrs[key] | own[key] for key in attrs}
    elif words:
        notes.append(f"Text is left out: {columns.named(words)}.")
    frame = _without_copies(_by_calendar(_once(frame), notes), notes)
    kept = {key: {x: texts[x] for x in frame if x in texts} for key, texts in attrs.items()}
    frame.attrs = {key: texts for key, texts in kept.items() if texts}
    frame.attrs["notes"] = list(filter(None, notes))
    return frame


def _once(frame: pd.DataFrame) -> pd.DataFrame:
    """Oldest first. A date may repeat only with the same values, or with none."""
    if frame.index.has_duplicates:
        by_date = frame.groupby(level=0)
        frame, highest = by_date.min(), by_date.max()
        if (clash := (highest > frame).any(axis=1)).any():
            long.refuse_repeats(frame.index[clash])
    return frame.sort_index()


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


def _by_calendar(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """A row a year and a column a month, or a quarter, is one series; or one for each heading."""
    if (frame.index.day_of_year > 1).any():
        return frame
    split = [name.rpartition(" | ") for name in frame]
    parts = parts_of([last for _, _, last in split])
    series: dict[tuple[str, bool], dict[int, str]] = {}
    for (above, _, _), part, name in zip(split, parts, frame, strict=True):
        if part and part[0] != "H":
            month = 3 * part[1] if part[0] == "Q" else part[1]
            series.setdefault((above or "value", part[0] == "Q"), {}).setdefault(month, name)
    for length in 1, 3:
        whole = {key[0]: x for key, x in series.items() if _months_in_each(list(x)) == length}
        if whole:
            used = {name for names in whole.values() for name in names.values()}
            if rest := [name for name in frame if name not in used]:
                notes.append(f"These are not of one period each, and are left out: {quoted(rest)}.")
            years = frame.index.to_numpy().astype("M8[M]")[:, None]
            check_cells(len(years) * 12 // length * len(whole))
            columns = {
                above: pd.Series(
                    frame[list(names.values())].to_numpy().ravel(),
                    (years + (np.array(list(names)) - 1) // length * length)
                    .ravel()
                    .astype("M8[us]"),
                )
                for above, names in whole.items()
            }
            return pd.DataFrame(columns).sort_index().rename_axis("date")
    return frame


def _months_in_each(months: list[int]) -> int | None:
    """Of the periods whose columns are named for these months. Some of a year's may be absent."""
    if months in ([1, 4, 7, 10], [3, 6, 9, 12]):
        return 3
    return 1 if months[:2] == [1, 2] and months == sorted(months) and months[-1] > 4 else None
