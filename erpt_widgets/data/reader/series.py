"""From a layout to one column a series, whether the file is wide, long, or a year a row."""

import re
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataError, listing, quoted

from .blocks import each_with_its_dates
from .dates import parse_date, part_of_year
from .layout import Layout, NoTableError
from .limits import check_cells
from .naming import headings, unique
from .numbers import convert, is_missing, split
from .timeline import period_starts, resolve

_VALUE = re.compile(r"obs[_ ]?value\b.*|value|valor|valeur|wert|observation", re.I)
_EVENING_IN_UTC = re.compile(r"[ T](1[2-9]|2\d):[03]0[:0.]* ?(Z|UTC|\+00:?00)$", re.I)
_ATTRIBUTE = re.compile(r"^obs_|status|flag|conf|note|comment|update|break|decimals", re.I)


def extract(
    grid: list[list[Any]], day_first: bool | None, decimal: str | None, separator: str
) -> pd.DataFrame:
    """`attrs` has the labels, the units, and notes on what was understood."""
    return each_with_its_dates(Layout.of(grid), lambda x: _series(x, day_first, decimal, separator))


def _series(
    layout: Layout, day_first: bool | None, decimal: str | None, separator: str
) -> pd.DataFrame:
    rows = layout.rows
    days, finest, order = resolve(
        layout.dates, day_first, lambda k: layout.where(rows[k], layout.dated[0])
    )
    notes = [f"Dates run {'across' if layout.across else 'down'}.", order]
    if _EVENING_IN_UTC.search(str(layout.lines[layout.dated[0]][rows[0]])):
        notes.append("Dates are as written, in UTC. East of Greenwich each may mean the next day.")
    if left := int((~finest).sum()) + layout.skipped:
        notes.append(f"{left} totals or values for longer periods are left out.")
    kept = [row for row, keep in zip(rows, finest, strict=True) if keep]
    days = period_starts(days[finest])
    body = {
        k: [line[row] for row in kept]
        for k, line in enumerate(layout.lines)
        if k not in layout.dated
    }
    kinds = {k: _kind(cells) for k, cells in body.items()}
    if layout.across:  # titles and footnotes lie where series would
        kinds = {
            k: kind
            for k, kind in kinds.items()
            if kind in ("numbers", "marks") and not _is_remark(layout, k, body[k])
        }
    lines = [
        k
        for k, kind in kinds.items()
        if kind != "blank" or (rows[0] and any(layout.lines[k][: rows[0]]))
    ]
    if "numbers" not in kinds.values():
        raise NoTableError("There are dates, but no numbers beside them.")
    titles = {
        k: str(next((x for x in layout.lines[k][: rows[0]][::-1] if x != ""), "")) for k in lines
    }
    repeats = len(set(days)) < len(days)
    words = [k for k in lines if kinds[k] == "words"]
    value = [
        k
        for k in lines
        if kinds[k] == "numbers" and _VALUE.fullmatch(titles[k]) and (words or repeats)
    ]
    series = value[:1] or [
        k
        for k in lines
        if kinds[k] not in ("words", "dates")
        and (kinds[k] == "numbers" or not re.search(r"flag|status|note", titles[k], re.I))
    ]
    if not layout.across:
        series = _without_row_numbers(series, body, titles)
    names, labels, units = headings(layout, series)
    if any(names) and separator == ",":
        _refuse_spills(layout, series, names, body, kept)
    values, marks = convert(
        [body[k] for k in series],
        decimal,
        separator,
        lambda row, k: layout.where(kept[row], series[k]),
    )
    notes += ["The decimal mark is a comma."] * ("," in marks)
    frame = pd.DataFrame(
        values, pd.DatetimeIndex(days.astype("datetime64[us]"), name="date"), unique(names)
    )
    attrs = {
        key: {name: text for name, text in zip(frame, texts, strict=True) if text}
        for key, texts in (("labels", labels), ("units", units))
    }
    keys = {
        k: [str(x).removesuffix(".0") for x in body[k]]
        for k in lines
        if k not in series and kinds[k] != "dates" and not _ATTRIBUTE.search(titles[k])
    }
    if (repeats or value) and (chosen := _keys(days, keys, bool(value))):
        frame, attrs = _widened(frame, [keys[k] for k in chosen]), {}
        notes.append(
            f"A row is one observation. Series are named by {quoted(titles[k] for k in chosen)}."
        )
    elif value and (key := [k for k in keys if re.match(r"key\b|series", titles[k], re.I)]):
        frame.columns = pd.Index([keys[key[0]][0]])
    elif words and not value:
        notes.append(f"Text is left out: {quoted(titles[k] or f'column {k + 1}' for k in words)}.")
    frame = _by_calendar(_once(frame))
    twins = [
        name
        for name in frame
        if (twin := re.fullmatch(r"(.*) \(\d+\)", name))
        and twin[1] in frame
        and frame[name].equals(frame[twin[1]])
    ]
    frame = frame.drop(columns=twins)
    notes += [f"{len(twins)} exact copies of a series are left out."] * bool(twins)
    frame.attrs = {key: entry for key, entry in attrs.items() if entry} | {
        "notes": list(filter(None, notes))
    }
    return frame


def _is_remark(layout: Layout, k: int, cells: list[Any]) -> bool:
    """A sentence that a separator has cut, as in 'Source: our own, 2024'."""
    words = " ".join(map(str, layout.lines[k][: layout.rows[0]]))
    apart = k < layout.dated[0] or not any(layout.lines[k - 1]) or ": " in words
    return apart and len(cells) > 4 and all(cell == "" for cell in cells[2:])


def _kind(cells: list[Any]) -> str:
    spread = [cell for cell in cells[:: len(cells) // 5000 + 1] if not is_missing(cell)]
    sample = spread if len(spread) >= 500 else [cell for cell in cells if not is_missing(cell)]
    if not sample:
        return "marks" if any(cell != "" for cell in cells) else "blank"
    sample = sample[:: len(sample) // 500 + 1]
    if 2 * sum(split(cell) is not None for cell in sample) >= len(sample):
        return "numbers"
    if 2 * sum(
        bool(re.fullmatch(r"[-+]?\d[\d., ]*\s?[a-zA-Z]{1,3}", str(cell))) for cell in sample
    ) > len(sample):
        return "numbers"  # such as '5k', which must be refused and not passed over
    return (
        "dates"
        if 2 * sum(parse_date(cell) is not None for cell in sample) > len(sample)
        else "words"
    )


def _without_row_numbers(
    series: list[int], body: dict[int, list[Any]], titles: dict[int, str]
) -> list[int]:
    first = series[0]
    numbers = [str(cell).removesuffix(".0") for cell in body[first]]
    counts = any(numbers == list(map(str, range(k, k + len(numbers)))) for k in (0, 1))
    return (
        series[1:]
        if counts and first == 0 and titles[first] in ("", "index", "Unnamed: 0") and series[1:]
        else series
    )


def _refuse_spills(
    layout: Layout, series: list[int], names: list[str], body: dict[int, list[Any]], rows: list[int]
) -> None:
    """Numbers past the last heading mean that commas within numbers have shifted the row."""
    last = max(k for k, name in zip(series, names, strict=True) if name)
    headed = any(layout.lines[series[-1]][: layout.rows[0]])
    if not layout.across and (series[-1] > last or not headed):
        row = next(row for row, cell in zip(rows, body[series[-1]], strict=True) if cell != "")
        raise DataError(
            f"{layout.where(row, series[-1])} has no heading. If numbers hold commas, save the "
            "file with semicolons. If not, name the column."
        )


def _keys(days: np.ndarray, columns: dict[int, list[str]], explicit: bool) -> list[int]:
    """The fewest columns that tell the series apart."""
    table, chosen = pd.DataFrame(columns, range(len(days))).assign(date=days), list[int]()
    counts = {k: table[k].nunique() for k in columns}
    candidates = [k for k in columns if 1 < counts[k] <= max(len(days) // 2, 2)]
    clashes = table.duplicated("date").sum()
    if explicit and not clashes:  # series that never overlap
        return [k for k in candidates if (table[k] != table[k].shift()).sum() == counts[k]][:1]
    while clashes and candidates:
        best = min(
            candidates, key=lambda k: (table.duplicated(["date", *chosen, k]).sum(), counts[k])
        )
        if (left := table.duplicated(["date", *chosen, best]).sum()) == clashes:
            break
        chosen, clashes = sorted([*chosen, best]), left
    return chosen


def _widened(frame: pd.DataFrame, keys: list[list[str]]) -> pd.DataFrame:
    names = np.array([" | ".join(parts) for parts in zip(*keys, strict=True)])
    check_cells(len(set(names)) * frame.index.nunique() * frame.shape[1])
    parts = {name: _once(part, f" for {name!r}") for name, part in frame.groupby(names, sort=False)}
    wide = pd.concat(parts, axis=1, sort=True)
    return wide.set_axis(
        unique([f"{key} | {name}" if frame.shape[1] > 1 else str(key) for key, name in wide]),
        axis=1,
    )


def _once(frame: pd.DataFrame, what: str = "") -> pd.DataFrame:
    """Oldest first. A date may repeat only with the same values."""
    if frame.index.has_duplicates:
        frame = frame[
            ~frame.reset_index(allow_duplicates=True)
            .set_axis(range(frame.shape[1] + 1), axis=1)
            .duplicated()
            .to_numpy()
        ]
    if frame.index.has_duplicates:
        dates = listing(frame.index[frame.index.duplicated()].unique().strftime("%Y-%m-%d"))
        raise DataError(
            f"It has different values{what} on the same date: {dates}. Keep one row a date."
        )
    return frame.sort_index()


def _by_calendar(frame: pd.DataFrame) -> pd.DataFrame:
    """A row a year and a column a month, or a quarter, is one series."""
    parts = {name: part for name in frame if (part := part_of_year(name))}
    months = [3 * number - 2 if kind == "Q" else number for kind, number in parts.values()]
    if months not in ([1, 4, 7, 10], list(range(1, 13))) or (frame.index.day_of_year > 1).any():
        return frame
    dates = [pd.Timestamp(year, month, 1) for year in frame.index.year for month in months]
    return pd.DataFrame(
        {"value": frame[list(parts)].to_numpy().ravel()},
        pd.DatetimeIndex(dates, name="date").as_unit("us"),
    )
