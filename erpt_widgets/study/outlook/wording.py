"""Dates and figures as a brief says them."""

import re

import numpy as np

from erpt_widgets.inference.intervals import Interval

_MONTHS = "January February March April May June July August September October November December"

Figures = dict[str, float]
"""The numbers that some sentences quote, by what they are."""


def spoken(period: str, *, short: bool = False) -> str:
    """'September 2025' for '2025-09', and '2025 Q3' for '2025Q3'."""
    if month := re.fullmatch(r"(\d+)-(0[1-9]|1[0-2])", period):
        return f"{_MONTHS.split()[int(month[2]) - 1][: 3 if short else None]} {month[1]}"
    return period.replace("Q", "\N{NO-BREAK SPACE}Q")


def rounded(value: float | np.ndarray) -> str:
    """One decimal, or two where one would leave nothing. The minus is a true one."""
    return fixed(value, 2 if 0.005 <= abs(float(value)) < 0.05 else 1)


def fixed(value: float | np.ndarray, places: int = 1) -> str:
    return f"{float(value):z.{places}f}".replace("-", "−")


def points(value: float | np.ndarray) -> str:
    """The size alone, since the sentence's verb has the sign."""
    return f"{rounded(abs(float(value)))} points"


def percent(value: float | np.ndarray) -> str:
    return f"{rounded(abs(float(value)))}%"


def ends(value: Interval) -> str:
    return f"{rounded(value.lower)} to {rounded(value.upper)}"


def is_clear(value: Interval) -> bool:
    """Whether the band leaves out zero, or has no width since nothing has moved yet."""
    return bool(value.lower > 0 or value.upper < 0 or value.lower == value.upper)


def with_ends(what: str, value: Interval) -> Figures:
    labels = (what, f"{what}: lower end", f"{what}: upper end")
    return dict(zip(labels, value.stacked().tolist(), strict=True))
