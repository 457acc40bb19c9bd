"""New units and bases, found and joined up."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from erpt_widgets.data.transforms.breaks import jumps, usual_changes

from .column import Column

_TENFOLD = 100 * np.log(10)
_MOST_APPRECIATION = 35  # in one period, in percent. More, out of the blue, is a new currency.


@dataclass(frozen=True)
class Jump:
    """A change at `row`, of which `size`, as 100 × a log, is not a change in the thing measured."""

    row: int
    size: float
    kind: Literal["unit", "base", "slip", "real"]


def crises(rate: Column, depreciation: int) -> np.ndarray:
    """The months in which the currency lost a tenth or more, and those just after."""
    known = rate.values > 0
    falls = depreciation * np.diff(np.log(rate.values[known])) > 0.1
    months = rate.calendar.axis[known][1:][falls].astype("datetime64[M]")
    return np.concatenate([months + k for k in range(4)])


def jumps_in(column: Column, depreciation: int, crises: np.ndarray) -> list[Jump]:
    """For an exchange rate, `depreciation` is 1 if it rises in one, and −1 if it falls.

    For any other series it is 0, and a rise in the months of `crises` is real.
    """
    rows = np.flatnonzero(column.values > 0)
    levels = column.values[rows]
    changes = 100 * np.diff(np.log(levels))
    if len(changes) < 4:
        return []
    far = jumps(changes)
    if not depreciation:  # an index that starts again from 100 need not fall far
        far |= jumps(changes, 5) & (changes < 0) & (np.abs(levels[1:] - 100) < 2)
    gaps, found, done = changes - usual_changes(changes), [], -1
    for k in np.flatnonzero(far).tolist():
        if k <= done:
            continue
        gap, row = float(gaps[k]), int(rows[k + 1])
        around = np.abs(np.r_[gaps[max(k - 2, 0) : k], gaps[k + 1 : k + 3]]).max()
        zeros, month = round(gap / _TENFOLD), column.calendar.axis[row].astype("datetime64[M]")
        if k + 1 < len(far) and abs(gap + gaps[k + 1]) < 0.15 * abs(gap):
            found.append(Jump(row, (gap - gaps[k + 1]) / 2, "slip"))
            done = k + 1
        elif zeros * depreciation == 1 or (gap > 0 and month in crises and zeros < 2):
            found.append(Jump(row, 0, "real"))  # currencies have lost nine tenths overnight
        elif zeros and abs(gap - zeros * _TENFOLD) < 10 + 2 * min(around, 30):
            found.append(Jump(row, zeros * _TENFOLD, "unit"))
        elif around < abs(gap) / (3 if depreciation or gap < 0 else 10) and (
            not depreciation or depreciation * gap < -_MOST_APPRECIATION
        ):
            found.append(Jump(row, gap, "base"))
        else:
            found.append(Jump(row, 0, "real"))
    return found


def spliced(column: Column, found: list[Jump]) -> Column:
    """The earlier values in the latest unit."""
    values = column.values.copy()
    for jump in found:
        if jump.kind == "slip":
            values[jump.row] /= np.exp(jump.size / 100)
        else:
            values[: jump.row] *= np.exp(jump.size / 100)
    return column.with_values(values)
