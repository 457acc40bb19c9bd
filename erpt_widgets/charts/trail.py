"""What a live chart remembers from move to move: its axes, the result before, and a pinned one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from . import axes
from .chart import NEUTRAL, Chart, EarlierLine, Line, Panel, Range

_MOST_POINTS = 250  # a longer line is a series of data, and its ghost would only be clutter
_MOST_NAMED = 2  # settings, in a legend's entry


@dataclass(frozen=True)
class Shown:
    """A chart, and the settings that gave it: each control's label, with its value in words."""

    chart: Chart
    settings: Mapping[str, str]


class Trail:
    """The memory of one view."""

    def __init__(self) -> None:
        self.current: Shown | None = None
        self.previous: Shown | None = None
        self.pinned: Shown | None = None
        self._held: tuple[Panel, ...] = ()

    def before_a_move(self) -> None:
        self.previous = self.current

    def follow(self, shown: Shown, *, preview: bool = False) -> Chart:
        """The chart to draw. A preview lacks its bands, so the axes do not close in on it."""
        if self.current and self.pinned is self.current and shown.settings == self.pinned.settings:
            self.pinned = shown  # the full result of a preview that was pinned
        self.current = shown
        self._held = tuple(self._panel(k, preview) for k in range(len(shown.chart.panels)))
        return replace(shown.chart, panels=self._held)

    def _panel(self, place: int, preview: bool) -> Panel:
        assert self.current
        panels = self.current.chart.panels
        panel, pinned = panels[place], tuple(self._earlier(self.pinned, place))
        x, y = own = axes.ranges(panel)
        if pinned:
            theirs = axes.ranges(replace(panel, marks=pinned, x_range=None, y_range=None))
            x, y = axes.hull([x, theirs[0]]), axes.hull([y, theirs[1]])
        if held := _counterpart(self._held, panels, place):
            before = axes.ranges(held)
            x, y = _kept(before[0], x, preview), _kept(before[1], y, preview)
        faint = () if self.previous is self.pinned else self._earlier(self.previous, place)
        marks = *panel.marks, *pinned, *faint
        return replace(axes.on_ranges(replace(panel, x_range=own[0]), x, y), marks=marks)

    def _earlier(self, earlier: Shown | None, place: int) -> Iterator[EarlierLine]:
        """Those of its lines, in the panel that stands for number `place`, that have moved."""
        assert self.current
        now = self.current.chart.panels
        if not earlier or not (changed := _changed(earlier.settings, self.current.settings)):
            return
        panel, pinned = _counterpart(earlier.chart.panels, now, place), earlier is self.pinned
        label = f"{'Pinned' if pinned else 'Before'}: {changed}"
        for line in estimates(panel) if panel else ():
            if not any(_same(line, other) for other in estimates(now[place])):
                style = "dashed" if pinned and line.style == "solid" else line.style
                # A dot cannot be dashed, so a pinned one is grey.
                colour = NEUTRAL if pinned and style == "points" else line.colour
                yield EarlierLine(line.x, line.y, label, colour, style, pinned)


def estimates(panel: Panel) -> list[Line]:
    """The lines worth remembering. An upright one is an interval, and would hide the new one."""
    lines = (mark for mark in panel.marks if isinstance(mark, Line))
    return [
        line
        for line in lines
        if 0 < len(line.x) <= _MOST_POINTS and (line.style == "points" or line.x[0] != line.x[-1])
    ]


def _same(one: Line, other: Line) -> bool:
    """Whether one lies on the other, as it does when only the horizon has changed."""
    count = min(len(one.x), len(other.x))
    return np.array_equal(one.x[:count], other.x[:count]) and np.allclose(
        one.y[:count], other.y[:count], rtol=1e-9, atol=0, equal_nan=True
    )


def _changed(then: Mapping[str, str], now: Mapping[str, str]) -> str:
    named = [f"{label} {text}" for label, text in then.items() if now.get(label) != text]
    return ", ".join(named[:_MOST_NAMED]) + " and more" * (len(named) > _MOST_NAMED)


def _counterpart(old: tuple[Panel, ...], new: tuple[Panel, ...], place: int) -> Panel | None:
    """The old panel with the same title, or else the one that this has taken the place of."""
    panel, titles = new[place], [each.title for each in new]
    found = [each for each in old if each.title == panel.title and titles.count(panel.title) == 1]
    if len(old) == len(new):
        found.append(old[place])

    def scales(each: Panel) -> tuple[object, ...]:
        return each.x_label, each.y_label, each.categories, axes.has_dates(each)

    return found[0] if found and scales(found[0]) == scales(panel) else None


def _kept(held: Range, wanted: Range, preview: bool) -> Range:
    both = axes.hull([held, wanted])
    return both if preview or axes.height(wanted) >= axes.EMPTY * axes.height(both) else wanted
