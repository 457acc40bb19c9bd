"""Ranges and ticks, worked out once so that both renderers draw the same axes.

Dates become days since 1970 and get their tick labels here. No browser ever parses a date, so
none can shift it to its own time zone.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from .chart import (
    Band,
    Bars,
    Chart,
    Line,
    Mark,
    NumberedBars,
    Panel,
    Range,
    RankedPanel,
    Rule,
    Spans,
)

_FLAT = 0.4  # a panel that fills less of its axis than this is hard to read
EMPTY = 0.25  # a result that fills less than this of a held axis gets a new one
_MOST_DAYS = 1_000_000  # from 1970. Past that, positions are labelled as numbers


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: tuple[float, ...]
    labels: tuple[str, ...]


def numeric(values: np.ndarray) -> np.ndarray:
    """Positions as floats, with dates as days since 1970."""
    if values.dtype.kind == "M":
        return values.astype("datetime64[D]").astype(np.int64).astype(float)
    return np.array(values, dtype=float)


def has_dates(panel: Panel) -> bool:
    return any(x.dtype.kind == "M" for mark in panel.marks for x in _extent(mark)[0])


def bar_width(bars: Bars) -> float:
    if isinstance(bars, NumberedBars):
        return bars.width
    return 0.75 * float(np.diff(numeric(bars.x)).min()) if len(bars.x) > 1 else 0.75


def x_axis(panel: Panel, columns: int) -> Axis:
    if places := len(panel.categories):
        return Axis(-0.5, places - 0.5, tuple(map(float, range(places))), panel.categories)
    low, high = panel.x_range or _x_range(panel)
    most = 10 if columns == 1 else 6 if columns < 4 else 5
    if has_dates(panel) and max(-low, high) < _MOST_DAYS:
        return _date_axis(low, high, most if columns < 4 else 4)
    whole = all(x.dtype.kind in "iu" for mark in panel.marks for x in _extent(mark)[0][:1])
    if whole and 12 < high - low < 96 * most and high <= 240:
        # Counts of periods read best in half-years and years.
        step = next(step for step in (3, 6, 12, 24, 48, 96) if (high - low) / step < most)
        return _stepped_axis(low, high, step)
    return _stepped_axis(low, high, max(_step(high - low, most), 1.0 if whole else 0.0))


def y_axis(panel: Panel, most: int = 6) -> Axis:
    if isinstance(panel, RankedPanel):
        places = tuple(map(float, range(len(panel.rows))))
        return Axis(-0.6, len(places) - 0.4, places, panel.rows)
    low, high = panel.y_range or _y_range([panel])
    return _stepped_axis(low, high, _step(high - low, most))


def sharing_y(panels: Sequence[Panel], within: Range = (-np.inf, np.inf)) -> tuple[Panel, ...]:
    """The panels on one vertical range, unless that would flatten one. Then each has its own."""

    def fitted(some: Sequence[Panel]) -> Range:
        low, high = _y_range(some)
        return (max(low, within[0]), min(high, within[1])) if _meet(low, high, within) else within

    shared, own = fitted(panels), [fitted([panel]) for panel in panels]
    if min(map(height, own)) >= _FLAT * height(shared):
        own = [shared] * len(panels)
    return tuple(replace(panel, y_range=y) for panel, y in zip(panels, own, strict=True))


def scales_note(panels: Sequence[Panel]) -> str:
    """For a subtitle, where panels that might have shared an axis do not."""
    return " Scales differ." * (len({panel.y_range for panel in panels} - {None}) > 1)


def _meet(low: float, high: float, other: Range) -> bool:
    return max(low, other[0]) < min(high, other[1])


def height(span: Range) -> float:
    return span[1] - span[0]


def on_common_axes(charts: Sequence[Chart], start: Chart) -> list[Chart]:
    """The charts on the same ranges, so that flipping through them shows only the change.

    Those ranges grow from `start`'s, to at most twice their height, and not so far that a chart on
    them lies flat. Any other chart keeps its own scale, and says so. Time is not shared, since a
    shorter sample should fill its axis.
    """
    common = opening = [ranges(panel) for panel in start.panels]
    alike = {x: [*map(ranges, x.panels)] for x in charts if len(x.panels) == len(opening)}

    def widened(by: Chart) -> list[tuple[Range, Range]]:
        pairs = zip(common, alike[by], strict=True)
        return [(hull([ours[0], its[0]]), hull([ours[1], its[1]])) for ours, its in pairs]

    def stretch(by: Chart) -> float:
        return max(height(a[1]) / height(b[1]) for a, b in zip(widened(by), opening, strict=True))

    def flat(chart: Chart, on: list[tuple[Range, Range]]) -> bool:
        pairs = zip(alike[chart], on, strict=True)
        return any(height(its[1]) < EMPTY * height(ours[1]) for its, ours in pairs)

    fitting: list[Chart] = []
    for chart in sorted(alike, key=stretch):
        wider = widened(chart)
        inside = all(new[1] == old[1] for new, old in zip(wider, common, strict=True))
        if inside or (stretch(chart) <= 2 and not any(flat(each, wider) for each in fitting)):
            common = wider
            fitting.append(chart)

    def aligned(chart: Chart) -> Chart:
        if chart not in fitting:
            return replace(chart, title=f"{chart.title} (on a scale of its own)")
        pairs = zip(chart.panels, common, strict=True)
        return replace(chart, panels=tuple(on_ranges(panel, *both) for panel, both in pairs))

    return [aligned(chart) for chart in charts]


def on_ranges(panel: Panel, x: Range, y: Range) -> Panel:
    """The panel on these ranges, except that an axis of dates or periods goes on fitting it."""
    timed = any(x.dtype.kind in "Miu" for mark in panel.marks for x in _extent(mark)[0][:1])
    return replace(panel, x_range=panel.x_range if timed else x, y_range=y)


def ranges(panel: Panel) -> tuple[Range, Range]:
    return panel.x_range or _x_range(panel), panel.y_range or _y_range([panel])


def _extent(mark: Mark) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The horizontal and the vertical positions that must be in view."""
    match mark:
        case Line():
            return [mark.x], [mark.y]
        case Band():
            return [mark.x], [mark.lower, mark.upper]
        case Bars():
            x, margin = numeric(mark.x), bar_width(mark) * 0.8
            return [mark.x, x - margin, x + margin], [mark.y, np.zeros(1)]
        case Spans():
            return [mark.starts, mark.stops], []
        case Rule(axis="x"):
            return [np.array([mark.value])], []
    return [], [np.array([mark.value])]


def _bounds(arrays: list[np.ndarray]) -> Range:
    values = np.concatenate([numeric(array) for array in arrays] or [np.zeros(1)])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    if high - low <= 1e-12 * abs(high):
        margin = max(1.0, 1e-6 * abs(high))
        return low - margin, high + margin
    return low, high


def hull(ranges: Sequence[Range]) -> Range:
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def _x_range(panel: Panel) -> Range:
    low, high = _bounds([x for mark in panel.marks for x in _extent(mark)[0]])
    # A dot or an upright rule at the very edge would be half hidden.
    exposed = (
        getattr(m, "style", "") == "points" or getattr(m, "axis", "") == "x" for m in panel.marks
    )
    margin = 0.03 * (high - low) * any(exposed)
    return low - margin, high + margin


def _y_range(panels: Sequence[Panel]) -> Range:
    low, high = _bounds([y for panel in panels for mark in panel.marks for y in _extent(mark)[1]])
    # Rounding outward keeps the axis still while a slider moves the lines a little.
    grain = _step(high - low, 6) / 2
    return grain * float(np.floor(low / grain - 0.2)), grain * float(np.ceil(high / grain + 0.2))


def _step(length: float, most: int) -> float:
    """The smallest of 1, 2, 5, 10, ... that cuts `length` into at most `most` parts."""
    power = 10.0 ** np.floor(np.log10(length / most))
    return float(next(m * power for m in (1, 2, 5, 10, 20) if length / (m * power) <= most))


def _stepped_axis(low: float, high: float, step: float) -> Axis:
    ticks = step * np.arange(np.ceil(low / step - 1e-9), np.floor(high / step + 1e-9) + 1) + 0.0
    decimals = max(0, -int(np.floor(np.log10(step) + 1e-9)))
    plain = decimals <= 4 and max(abs(low), abs(high)) < 1e5
    labels = (f"{tick:.{decimals}f}" if plain else f"{tick:.4g}" for tick in ticks)
    return Axis(low, high, tuple(ticks.tolist()), tuple(s.replace("-", "−") for s in labels))


def _date_axis(low: float, high: float, most: int) -> Axis:
    first, last = (np.datetime64(int(day), "D") for day in (np.ceil(low), np.floor(high)))
    steps = [("D", 1), ("D", 7), ("D", 14), ("M", 1), ("M", 3), ("M", 6), ("Y", 1), ("Y", 2)]
    for k in count():
        unit, step = steps[k] if k < len(steps) else ("Y", 5 * 2 ** (k - len(steps)))
        if high - low > (most + 2) * step * {"D": 1, "M": 31, "Y": 366}[unit]:
            continue  # plainly too many ticks, so they are not listed
        kind = f"datetime64[{unit}]"
        dates = np.arange(first.astype(kind), last.astype(kind) + 1)
        number = dates.astype(np.int64) + 1970 * (unit == "Y")
        dates = dates[(number % step == 0) & (dates >= first)]
        if len(dates) <= {"Y": most, "M": min(most - 2, 5), "D": max(most // 2, 2)}[unit]:
            break
    return Axis(low, high, tuple(numeric(dates).tolist()), tuple(map(str, dates)))
