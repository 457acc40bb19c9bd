"""The names, labels and units in the rows above the values."""

import re
from collections import Counter
from typing import NamedTuple

from .layout import Layout
from .numbers import is_number
from .roles import Role, as_text, heads_dates, is_stamp, role_of

_CODE = re.compile(r"[A-Z][A-Z\d_.:$/]{3,}")
_UNIT = re.compile(r"[%=$€£/]|\b([mb]ill\w+|thousands?|percent|per)\b", re.I)
_LOOKED_AT = 200  # rows above the dates, or columns before them


class Heading(NamedTuple):
    """One row above the values: what stands at its side, and a cell for each series."""

    side: str
    role: Role
    cells: list[str]

    @property
    def is_distinct(self) -> bool:
        return all(self.cells) and len(set(self.cells)) == len(self.cells)

    @property
    def is_words(self) -> bool:
        """A maturity such as '3M' is, though a number may end so too."""
        return any(cell and (cell[-1].isalpha() or not is_number(cell)) for cell in self.cells)


def headings(layout: Layout, lines: list[int]) -> tuple[list[str], list[str], list[str]]:
    """A name for each line, and a label and a unit, which may be empty."""
    rows, blank = _rows(layout, lines), [""] * len(lines)
    units = next((row.cells for row in rows[::-1] if row.role == "unit"), None)
    undated = [row for row in rows if row.role != "stamp"]
    named = [row for row in undated if row.role != "unit"] or undated
    chosen = _chosen(named, len(lines), layout.across)
    if chosen is None:
        return _joined(named) or blank, blank, units or blank
    if chosen.role == "unit":
        units = None
    if units is None and not layout.across:
        below = rows[rows.index(chosen) + 1 :]
        units = next(
            (x.cells for x in below[::-1] if _may_be_units(x) and not _describes(x, chosen)), None
        )
    return chosen.cells, _labels(named, chosen) or blank, units or blank


def unique(names: list[str]) -> list[str]:
    seen, out, taken = Counter[str](), [], set(names)
    for k, name in enumerate(names, 1):
        name = name or f"series {k}"
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        out.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return out


def _rows(layout: Layout, lines: list[int]) -> list[Heading]:
    """Those that belong to the table. What lies above a blank row is the title, unless labelled."""
    rows, past_a_gap = list[Heading](), False
    for row in reversed(layout.head[-_LOOKED_AT:]):
        side, cells = layout.side(row), [as_text(layout.lines[k][row]) for k in lines]
        filled = [cell for cell in cells if cell]
        if filled:
            role = role_of(side)
            if past_a_gap and (role in ("", "dates") or 2 * len(filled) <= len(cells)):
                break
            if all(is_stamp(cell, side) for cell in filled):
                role = "stamp"
            elif role == "stamp":  # as 'End of period', above the dates
                role = "dates" if heads_dates(side) else ""
            rows.insert(0, Heading(side, role, cells))
        elif not layout.across and not side and any(each.is_words for each in rows):
            past_a_gap |= len(lines) > 1 or any(each.role == "dates" for each in rows)
    return [row for row in rows if row.is_words] or rows


def _chosen(rows: list[Heading], series: int, across: bool) -> Heading | None:
    """The row that names the series, if one does alone."""
    proper = [row for row in rows if row.role != "about"]
    distinct = [row for row in proper if row.is_distinct]
    titled = [row for row in proper if heads_dates(row.side)]
    varying = len(rows) > 1 and any(len(set(row.cells)) > 1 for row in rows)
    if titled and (titled[-1].is_distinct or not varying):
        return titled[-1]
    if distinct and not (titled and rows.index(distinct[0]) > rows.index(titled[-1])):
        return distinct[0] if series > 1 or across else _single(rows, distinct)
    if not proper and (distinct := [row for row in rows if row.is_distinct]):
        return distinct[0]
    return None if varying or not rows else (proper or rows)[-1]


def _single(rows: list[Heading], distinct: list[Heading]) -> Heading:
    """Every row is distinct when there is one series, so the labels must tell."""
    if said := [row for row in distinct if row.role in ("title", "code")]:
        return said[-1]
    if not distinct[0].side and len(rows) > len(distinct):  # a title, and then facts about it
        return distinct[0]
    return next((row for row in distinct[::-1] if row.side and "/" not in row.side), distinct[0])


def _joined(rows: list[Heading]) -> list[str]:
    varying = [
        x.cells if x.role == "about" else _spread(x.cells) for x in rows if len(set(x.cells)) > 1
    ]
    return [" | ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*varying, strict=True)]


def _labels(rows: list[Heading], chosen: Heading) -> list[str]:
    """The longest of the other rows that describe each series."""
    above, alone = rows[: rows.index(chosen)], len(chosen.cells) == 1

    others = [
        row.cells
        for row in rows
        if row is not chosen
        and row.is_distinct
        and row.role not in ("about", "code")
        and (
            (row.role == "title" and chosen.role != "title")
            or (row in above and not alone)
            or _describes(row, chosen)
        )
    ]
    return max(others, key=lambda cells: len("".join(cells)), default=[])


def _describes(row: Heading, chosen: Heading) -> bool:
    """Whether it says in words what the chosen row says in codes."""
    coded = chosen.role == "code" or all(re.fullmatch(r"[A-Z\d_.:$/'@-]+", x) for x in chosen.cells)
    text = " ".join(row.cells)
    wordy = text.count(" ") >= len(row.cells) and not (
        _UNIT.search(text) and len(text) < 30 * len(row.cells)
    )
    return coded and wordy and row.is_distinct and not row.side


def _may_be_units(row: Heading) -> bool:
    codes = row.is_distinct and all(map(_CODE.fullmatch, row.cells)) and "/" not in row.cells[0]
    return row.role in ("", "dates") and not codes


def stated(layout: Layout, role: str) -> str:
    """What the title gives for the whole table, as 'Unit: million yen' gives its unit."""
    top = range(min(layout.dated[0] + 2, len(layout.lines))) if layout.across else layout.head
    for row in top[-_LOOKED_AT:]:
        every = layout.lines[row] if layout.across else (line[row] for line in layout.lines)
        cells = [as_text(cell).replace("：", ":") for cell in every if cell != ""]
        pair = len(cells) == 2 and (
            (layout.across and row < layout.dated[0]) or cells[0].endswith(":")
        )
        for text in [":".join(cells)] if pair else cells if len(cells) <= 2 else []:
            label, _, said = text.strip("()（）").partition(":")
            if said and len(label) < 20 and role_of(label) == role:
                return said.strip(": ")
            if role == "unit" and re.fullmatch(r"\(?\d{4} ?= ?100\)?", text):
                return text.strip("()")
    return ""


def _spread(cells: list[str]) -> list[str]:
    """A merged heading stands over the blanks after it."""
    out = list(cells)
    for k in range(1, len(out)):
        out[k] = out[k] or out[k - 1]
    return out
