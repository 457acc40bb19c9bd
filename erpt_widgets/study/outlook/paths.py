"""Paths as a user gives them: a number, several, or their text."""

import re
from typing import Any, TypeAlias

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.data.transforms.events import checked_events
from erpt_widgets.errors import OptionError

Path: TypeAlias = float | tuple[float, ...]
"""The total change so far, in each period. One number is a change that comes at once and lasts."""
Depreciation: TypeAlias = Path | str
"""A path, or a text such as 'since 2024-06' for the one that the exchange rate took."""

MOST_PERIODS = 120


def checked_path(option: str, value: Any) -> Path:
    if isinstance(value, str):
        value = _numbers(option, value)
    steps = tuple(options.between(option, x, -100, 1000) for x in options.several(value, option))
    if not 0 < len(steps) <= MOST_PERIODS:
        raise OptionError(f"{option} has {len(steps):,} values. Give from 1 to {MOST_PERIODS}.")
    return steps[0] if np.ndim(value) == 0 and len(steps) == 1 else steps


def checked_depreciation(value: Any) -> Depreciation:
    if isinstance(value, str) and re.match(r"(?i)\s*(since|(19|20)\d\d(\s*$|-|q))", value):
        return f"since {checked_period(re.sub('(?i)since', '', value))}"
    return checked_path("depreciation", value)


def checked_period(value: Any) -> str:
    try:
        (period,) = checked_events([str(value)[:10] if hasattr(value, "year") else str(value)])
    except ValueError:
        period = ("", "")
    if not isinstance(period, str):
        raise OptionError(
            f"since must be one period, such as 2024-06 or 2024Q2, not {options.shown(value)}."
        )
    return period


def path_text(path: Depreciation) -> str:
    """What the checks above read back."""
    if isinstance(path, str):
        return path
    return ", ".join(f"{x:.10g}" for x in options.several(path)) + "," * (np.shape(path) == (1,))


def _numbers(option: str, text: str) -> float | list[float]:
    """A comma inside a number is a decimal mark only if spaces or semicolons part them."""
    plain = re.sub(r"\s*%", "", text.replace("−", "-")).strip()
    if re.fullmatch(r"[-+]?\d+,\d+", plain):
        raise OptionError(
            f"{option} {text!r} could be one number or two. Write {plain.replace(',', '.')}, or "
            f"{plain.replace(',', ', ')}."
        )
    spaced = re.search(r"[;\s]", plain) and not re.search(r"\d,\d+,\d|,\s", plain)
    pieces = re.split(r"[;\s]+" if spaced else r"[,;\s]+", plain)
    try:
        numbers = [float(x.replace(",", ".")) for x in pieces if x]
    except ValueError:
        raise OptionError(
            f"{option} cannot be {options.shown(text)}. Give a percent such as 10, or the total so "
            "far in each period, such as 3, 7, 10."
        ) from None
    return numbers[0] if len(pieces) == len(numbers) == 1 else numbers
