"""Which rows are observations, and on what days."""

import re

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.errors import DataError

from .dates.spelling import part_of_year
from .dates.timeline import is_more_than_a_slip, period_starts, resolve
from .layout import Layout, has_numbers

_EVENING_IN_UTC = re.compile(r"[ T](1[2-9]|2\d):[03]0[:0.]* ?(Z|UTC|\+00:?00)$", re.I)
_SUBTOTAL = re.compile(
    r"total|sum|average|avg|mean|annu[ae]l|anual|year|promedio|m[eé]dia|moyenne|jahr|tahun|итого"
    r"|год|計|计|平均|합계|평균",
    re.I,
)


def observations(
    layout: Layout, day_first: bool | None
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """Their rows, their days, and notes on the rest."""
    rows, first = np.array(layout.rows), layout.dated[0]
    days, kept, order = resolve(layout.dates, day_first, layout.where_is_date)
    notes = [f"Dates run {'across' if layout.across else 'down'}.", order]
    if _EVENING_IN_UTC.search(layout.side(rows[0])):
        notes.append("Dates are as written, in UTC. East of Greenwich each may mean the next day.")
    totals, undated = _without_dates(layout)
    totals += sum(has_numbers(layout.lines, layout.dated, row) for row in rows[~kept])
    if totals:
        notes.append(f"{totals:,} totals or values for other periods are left out.")
    if slips := sorted([*undated, *rows[np.isnat(days)]]):
        what = f"{layout.where(slips[0], first)} is not a date"
        if is_more_than_a_slip(len(slips), len(rows) + len(undated)):
            raise DataError(f"{what}, and there are numbers beside it. Correct it, or remove them.")
        others = f", as are those beside {counted(len(slips) - 1, 'other cell')}" * (len(slips) > 1)
        notes.append(f"{what}. The numbers beside it are left out{others}.")
    kept &= ~np.isnat(days)
    if not kept.any():
        raise DataError(f"{layout.where(rows[0], first)} is not a date that exists.")
    return rows[kept], period_starts(days[kept]), notes


def _without_dates(layout: Layout) -> tuple[int, list[int]]:
    """Among the rows that have numbers and no date: how many are totals, and which are not."""
    first, last = layout.rows[0], layout.rows[-1]
    near = range(max(first - 1, 0), min(last + 2, len(layout.lines[0])))
    beside = [k for k in range(len(layout.lines)) if k not in layout.dated]
    headed = [k for k in beside if layout.title(k)]  # the others hold scratch work
    values = [layout.lines[k] for k in headed or beside]
    totals, undated = 0, []
    for row in np.setdiff1d(near, layout.rows, assume_unique=True).tolist():
        if not has_numbers(values, (), row):
            continue
        text = " ".join(str(layout.lines[k][row]) for k in layout.dated).strip()
        yearly = len(layout.dated) > 1 and re.fullmatch(r"\d{4}(\.0)?( M13| S03)?", text)
        mistyped = (sum(map(str.isdigit, text)) >= 4 and len(text) < 20) or part_of_year(text)
        if _SUBTOTAL.search(text) or yearly:
            totals += 1
        elif first < row < last or mistyped:
            undated.append(row)
    return totals, undated
