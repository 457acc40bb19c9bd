"""Long tables, in which a row is one observation and other columns say of which series."""

import re
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataError, listing

from .columns import Columns
from .dates.months import plain
from .limits import check_cells
from .naming import unique
from .roles import TRADE_VERB, Role, as_text, heads_dates, role_of, trade_words

_VALUE = re.compile(
    r"(obs|data)[_ ]?value\b.*|value|valore?|valeur|wert|observation|waarde|verdi|varde|wartosc"
    r"|hodnota|ertek|deger|nilai|значение|値|数值|값"
)
_ATTRIBUTE = re.compile(r"^obs_|status|flag|conf|note|comment|update|break|decimals", re.I)
_AMOUNT = re.compile(r"amount|monto|montant|importe|betrag|interven|金額", re.I)
_KEY = re.compile(r"([A-Zv\d_.:/-]| \| )*|true|false")
_MOST_IN_A_LABEL = 3
_RARE = 0.01  # of the rows


def value_lines(columns: Columns) -> list[int]:
    """The line that is headed as the observations are, if any, and then other measurements."""
    lines = columns.of_kind("numbers")
    value = [k for k in lines if _VALUE.fullmatch(plain(columns.titles[k]))][:1]
    others = (k for k in lines if k not in value and not _ATTRIBUTE.search(columns.titles[k]))
    return value and value + [k for k in others if _is_measured(columns, k)]


def side_line(columns: Columns) -> list[int]:
    """In a list of operations, the line that says of each whether it is a purchase or a sale."""
    for k in reversed(columns.of_kind("words")):  # in two languages, English comes last
        if not re.search(
            TRADE_VERB, trade_words(as_text(next(filter(None, columns.cells[k]), "")))
        ):
            continue
        said = {trade_words(as_text(cell)) for cell in set(columns.cells[k])} - {""}
        amounts = len(said) > 1 or any(map(_AMOUNT.search, columns.titles.values()))
        if amounts and all(re.search(TRADE_VERB, text) for text in said):
            return [k]
    return []


def keys_of(days: np.ndarray, columns: Columns, series: list[int], explicit: bool) -> list[int]:
    """The fewest lines that tell the series apart. Whole numbers serve if words do not."""
    usable = [
        k
        for k, kind in columns.kinds.items()
        if kind != "dates"
        and not _ATTRIBUTE.search(columns.titles[k])
        and not (kind == "numbers" and heads_dates(columns.titles[k]))
    ]
    counts = {
        k: columns.codes(k).max() + 1
        for k in usable
        if k not in (series if explicit else series[-1:])
    }
    lines = [k for k, count in counts.items() if 1 < count <= max(len(days) // 2, 2)]

    words = [k for k in lines if k not in series and (explicit or columns.kinds[k] != "numbers")]
    coded = [k for k in lines if k not in words and _are_codes(columns.cells[k])]
    groups, chosen = pd.factorize(days)[0], list[int]()
    if (
        explicit and not side_line(columns) and groups.max() + 1 == len(days)
    ):  # series that never overlap
        runs = {k: np.count_nonzero(np.diff(columns.codes(k))) + 1 for k in words}
        return [k for k in words if runs[k] == counts[k] and not _is_about(columns, k)][:1]
    for candidates in words, coded:
        while candidates and groups.max() + 1 < len(days):
            finer = {k: _finer(groups, columns.codes(k)) for k in candidates}
            best = min(finer, key=lambda k: (-finer[k].max(), counts[k], _is_about(columns, k)))
            if finer[best].max() == groups.max():
                break
            groups, chosen = finer[best], sorted([*chosen, best])
    # Without its side, a sale would count as a purchase.
    sides = [k for k in side_line(columns) if not any(_tells(columns, j, k) for j in chosen)]
    return sorted([*chosen, *sides])


def added_by_day(frame: pd.DataFrame, columns: Columns, keys: list[int]) -> pd.DataFrame | None:
    """If amounts differ on one day, each of its rows has their sum, and the mean of the rest."""
    amounts = [name for name in frame if _AMOUNT.search(name)]
    if not amounts or frame.index.is_month_start.all():
        return None
    days = frame.groupby([frame.index, _groups(columns, keys, len(frame))])
    if not (days[amounts].nunique() > 1).any(axis=None):
        return None
    return days.transform("mean").assign(**days[amounts].transform("sum", min_count=1))


def widened(frame: pd.DataFrame, columns: Columns, keys: list[int], explicit: bool) -> pd.DataFrame:
    """A column for each series, with the label and unit that its rows give it.

    If the first column is `explicit`ly the value, its name is left out of theirs.
    """
    groups = _groups(columns, keys, len(frame))
    firsts = np.unique(groups, return_index=True)[1]
    names = [" | ".join(as_text(columns.cells[k][row]) for k in keys) for row in firsts]
    frame = frame if explicit else _without_codes(frame, groups)
    dates, days = pd.factorize(frame.index, sort=True)
    check_cells(len(names) * len(days) * frame.shape[1])
    cells, notes = one_value_each(
        frame, dates * len(names) + groups, lambda row: names[groups[row]]
    )
    values = np.full((len(days) * len(names), frame.shape[1]), np.nan)
    values[cells.index] = cells
    short = explicit or frame.shape[1] == 1
    every = unique(
        [x if short and not k else f"{x} | {y}" for x in names for k, y in enumerate(frame)]
    )
    wide = pd.DataFrame(values.reshape(len(days), -1), days.rename("date"), every)
    if short:
        wide.attrs = described(every[:: frame.shape[1]], columns, groups, keys)
        if unit := re.search(r"\((.+)\)$", frame.columns[0]):  # its heading is gone from the names
            wide.attrs["units"] = wide.attrs["units"] or dict.fromkeys(wide, unit[1])
    wide.attrs["notes"] = notes
    return wide


def one_value_each(
    frame: pd.DataFrame, places: np.ndarray | pd.Index, series: Callable[[int], str] | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each of the `places`. A rare date with two values is mistyped, and has none."""
    frame, dates = frame.set_axis(places), frame.index
    if not frame.index.has_duplicates:
        return frame, []
    lowest, highest = (getattr(frame.groupby(level=0), how)() for how in ("min", "max"))
    clash = highest > lowest
    rows = np.flatnonzero(frame.index.isin(lowest.index[clash.any(axis=1)])).tolist()
    if not rows:
        return lowest, []
    name = f" for {series(rows[0])!r}" if series else ""
    own = [row for row in rows if not series or series(row) == series(rows[0])]
    days = listing(dates[own].unique().strftime("%Y-%m-%d"))
    said = f"It has different values{name} on the same date: {days}."
    if len(rows) > _RARE * len(frame):
        raise DataError(f"{said} Keep one row a date.")
    return lowest.mask(clash), [f"{said} Such values are taken as missing."]


def described(
    names: list[str], columns: Columns, groups: np.ndarray, keys: list[int]
) -> dict[str, Any]:
    """Labels and units, from the lines of words that never change within a series."""
    firsts = np.unique(groups, return_index=True)[1]
    texts = {}
    for k in columns.of_kind("words"):
        codes = columns.codes(k)
        if (codes == codes[firsts][groups]).all() and not _ATTRIBUTE.search(columns.titles[k]):
            texts[k] = [as_text(columns.cells[k][row]) for row in firsts]
    roles = {k: _role(columns, k) for k in texts}
    units = max((texts[k] for k in texts if roles[k] == "unit"), key=_length, default=[])
    told = [
        k for k in texts if roles[k] in ("title", "") and k not in keys and not _are_keys(texts[k])
    ]
    if len(names) > 1:
        told = [k for k in told if len(set(texts[k])) > 1 and _are_keys(names)]
    else:
        told = [k for k in told if roles[k] == "title"] or told
    parts = zip(*(texts[k] for k in told[:_MOST_IN_A_LABEL]), strict=True)
    labels = [", ".join(dict.fromkeys(filter(None, each))) for each in parts]
    return {
        key: {name: text for name, text in zip(names, each, strict=False) if text and text != name}
        for key, each in (("labels", labels), ("units", units))
    }


def own_name(columns: Columns) -> str | None:
    """The key of the one series that a long table holds."""
    for k in columns.of_kind("words"):
        title = columns.titles[k]
        if re.match(r"key\b|series", title, re.I) and role_of(title) in ("code", "title"):
            return as_text(columns.cells[k][0]) or None
    return None


def _groups(columns: Columns, keys: list[int], rows: int) -> np.ndarray:
    return reduce(_finer, map(columns.codes, keys), np.zeros(rows, int))


def _tells(columns: Columns, line: int, other: int) -> bool:
    """Whether a line's cell is enough to know the other's."""
    return bool(
        _finer(columns.codes(line), columns.codes(other)).max() == columns.codes(line).max()
    )


def _finer(groups: np.ndarray, codes: np.ndarray) -> np.ndarray:
    return pd.factorize(groups * (codes.max() + 1) + codes)[0]


def _are_codes(cells: tuple[Any, ...]) -> bool:
    """Such as 111, '01' or '3M'."""
    return not any(re.search(r"^$|\d[.,]\d|^-", as_text(cell)) for cell in set(cells))


def _is_measured(columns: Columns, k: int) -> bool:
    """It has fractions, and is no code such as 1.1.2 or a year."""
    distinct = {as_text(cell) for cell in columns.cells[k][:500]}
    fractions = sum(bool(re.search(r"\d[.,]\d", text)) for text in distinct)
    return (
        not role_of(columns.titles[k])
        and 2 * fractions > len(distinct) > len(columns.cells[k][:500]) / 4
    )


def _is_about(columns: Columns, k: int) -> bool:
    return role_of(columns.titles[k]) in ("about", "stamp")


def _role(columns: Columns, k: int) -> Role:
    """SDMX has each code, under a heading in capitals, just before its words."""
    title, before = columns.titles[k], columns.titles.get(k - 1, "")
    paired = before.isupper() and not title.isupper()
    return (paired and role_of(before)) or role_of(title)


def _are_keys(texts: list[str]) -> bool:
    return all(_KEY.fullmatch(text) for text in texts)


def _length(texts: list[str]) -> int:
    return len("".join(texts))


def _without_codes(frame: pd.DataFrame, groups: np.ndarray) -> pd.DataFrame:
    """A number that is the same throughout each series, and whole, is a code for it."""
    values = frame.to_numpy()
    first = values[np.unique(groups, return_index=True)[1]][groups]
    codes = ((values == first) & (values == values.round())).all(axis=0)
    return frame if codes.all() else frame.loc[:, ~codes]
