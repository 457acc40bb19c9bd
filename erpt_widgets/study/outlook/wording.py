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


def rounded(value: float | np.ndarray, beside: float = 0) -> str:
    """One decimal, or two if that would leave nothing of it or of the number `beside` it."""
    places = 2 if 0.005 <= max(abs(float(value)), beside) < 0.05 else 1
    return f"{float(value):z.{places}f}".replace("-", "−")


def points(value: float | np.ndarray) -> str:
    """The size alone, since the sentence's verb has the sign."""
    return f"{rounded(abs(float(value)))} points"


def percent(value: float | np.ndarray) -> str:
    return f"{rounded(abs(float(value)))}%"


def ends(value: Interval) -> str:
    larger = float(max(-value.lower, value.upper))
    return f"{rounded(value.lower, larger)} to {rounded(value.upper, larger)}"


def is_clear(value: Interval) -> bool:
    """Whether the band leaves out zero."""
    return bool(value.lower > 0 or value.upper < 0)


def with_ends(what: str, value: Interval) -> Figures:
    labels = (what, f"{what}: lower end", f"{what}: upper end")
    return dict(zip(labels, value.stacked().tolist(), strict=True))
