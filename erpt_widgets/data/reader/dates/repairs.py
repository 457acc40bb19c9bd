"""Spellings that one cell cannot settle, and its whole line can."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from erpt_widgets.data.reader.roles import as_text

from .spelling import ROLLING, ParsedDate, ParsedDates, latest_year, parse_date
from .timeline import days_of

_SAMPLED = 200


def repaired(line: Sequence[Any], found: ParsedDates) -> ParsedDates:
    """`found` has each cell's date as it reads alone."""
    texts = [as_text(cell) for cell, date in zip(line[:_SAMPLED], found, strict=False) if date]

    def mostly(pattern: str) -> bool:
        return 2 * sum(bool(re.fullmatch(pattern, text)) for text in texts) > len(texts)

    if mostly(r"\d{4}([.,]\d+)?") and (fractions := _fractions_of_years(line)):
        return fractions
    if any(re.fullmatch(r"\d{4}[.,]0\d", text) for text in texts):
        return _with_octobers(line, found)
    if mostly(r"(19|20)\d\d([1-4]|[-/]0[1-4])"):
        return _as_quarters(line, found)
    if mostly(r"\d\d([-/.])\d\d\1\d\d"):
        found = _with_the_year_first(line, found)
    if mostly(r"[^\W\d]{3}-\d\d|\d\d-[^\W\d]{3}"):  # a spreadsheet turns Jan-01 into 1-Jan
        found = [date or parse_date(f"0{cell}") for cell, date in zip(line, found, strict=True)]
    if any(date and date.note == ROLLING for date in found[:_SAMPLED]):
        return [
            x and (x._replace(kind="M", month=3 * x.month) if x.kind == "Q" else x) for x in found
        ]
    return found if mostly(r".*\d{4}.*") else _across_a_century(found)


def _fractions_of_years(line: Sequence[Any]) -> ParsedDates | None:
    """2005, 2005.25, 2005.5 and so on, as R and MATLAB count time."""
    if not any(re.fullmatch(r"\d{4}[.,][27]50*", str(cell)) for cell in line[:_SAMPLED]):
        return None
    times = [str(cell).replace(",", ".") for cell in line]
    months = [12 * float(x) if re.fullmatch(r"[12]\d{3}(\.\d+)?", x) else None for x in times]
    known = np.array([x for x in months if x])
    steps = set(np.abs(np.diff(known.round())))
    if np.abs(known - known.round()).max(initial=0) > 0.05 or steps not in ({1}, {3}):
        return None
    return [ParsedDate("M", round(x) // 12, round(x) % 12 + 1) if x else None for x in months]


def _with_octobers(line: Sequence[Any], found: ParsedDates) -> ParsedDates:
    """After 2005.09 comes 2005.1."""
    return [
        date._replace(month=10) if date and as_text(cell)[4:] in (".1", ",1") else date
        for cell, date in zip(line, found, strict=True)
    ]


def _as_quarters(line: Sequence[Any], found: ParsedDates) -> ParsedDates:
    """20054 and then 20061, or 2005/04 and then 2006/01."""
    texts = [as_text(cell) if date else "" for cell, date in zip(line, found, strict=True)]
    if not all(re.fullmatch(r"(\d{4}([-/]0)?[1-4])?", text) for text in texts):
        return found
    note = "Each year has periods 1 to 4, which are taken as quarters."
    quarters = [ParsedDate("Q", int(x[:4]), int(x[-1]), note=note) if x else None for x in texts]
    pairs = {(x.year, x.month) for x in quarters if x}
    return quarters if any((year + 1, 1) in pairs for year, k in pairs if k == 4) else found


def _with_the_year_first(line: Sequence[Any], found: ParsedDates) -> ParsedDates:
    """As in 05/01/31, if only then are the dates in order."""
    note = "Dates have the year first, as only then are they in order."
    other: ParsedDates = [
        (x := date and parse_date(f"{latest_year(str(cell)[:2])}{str(cell)[2:]}"))
        and x._replace(note=note)
        if re.match(r"\d\d\D", str(cell))
        else None
        for cell, date in zip(line, found, strict=True)
    ]
    usual = any(_in_order(found, day_first) for day_first in (False, True))
    return other if not usual and _in_order(other, False) else found


def _in_order(found: ParsedDates, day_first: bool) -> bool:
    if len(known := list(filter(None, found))) < 2:
        return False
    days = days_of(known, day_first)
    steps = np.diff(days.astype(int) * ~np.isnat(days))
    return bool(min((steps > 0).mean(), (steps < 0).mean()) < 0.01 and not np.isnat(days).any())


def _across_a_century(found: ParsedDates) -> ParsedDates:
    """Years of two digits that run on from 1935 to 1945 do not jump from 2036 to 1937."""
    rows, last = [k for k, date in enumerate(found) if date], datetime.date.today().year + 10
    years = [date.year for date in found if date]
    jumps = [k for k, pair in enumerate(pairwise(years), 1) if {*pair} == {last, last - 99}]
    if len(jumps) != 1:
        return found
    early = set(rows[: jumps[0]] if years[jumps[0]] < last else rows[jumps[0] :])
    return [x._replace(year=x.year - 100) if x and k in early else x for k, x in enumerate(found)]
