"""A panel's ticks, grid and baseline in matplotlib, in two ways that look alike."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN
from matplotlib.ticker import FixedFormatter, FixedLocator
from matplotlib.transforms import offset_copy

from . import theme
from .axes import Axis

Scale = Callable[[Axes, Axis, Axis], None]
TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}  # a $ in a name is just a $
_SIZE, _TICK, _GAP, _THIN = 8, 3, 3.5, 0.7  # points


def adjustable(ax: Axes, x: Axis, y: Axis) -> None:
    """matplotlib's own, for a figure that a user may go on to change."""
    ax.set(facecolor="white", axisbelow=True)
    for side, axis in (ax.xaxis, x), (ax.yaxis, y):
        side.set_major_locator(FixedLocator(axis.ticks))
        side.set_major_formatter(FixedFormatter([x.replace("$", r"\$") for x in axis.labels]))
    ax.tick_params(
        labelsize=_SIZE, labelcolor=theme.MUTED, color=theme.GREY, length=_TICK, width=_THIN
    )
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="y", color=theme.GRID, linewidth=_THIN)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.spines["bottom"].set(color=theme.GREY, linewidth=_THIN)


def fixed(ax: Axes, x: Axis, y: Axis) -> None:
    """Plain lines and text, for a picture. matplotlib's ticks take half the time of a chart."""
    ax.set_axis_off()
    along, up = ax.get_xaxis_transform(), ax.get_yaxis_transform()
    grid = np.tile([0, 1, np.nan], len(y.ticks)), np.repeat(y.ticks, 3)
    thin: dict[str, Any] = {"lw": _THIN, "ls": "-", "zorder": 0.5, "clip_on": False}
    ax.add_artist(Line2D(*grid, transform=up, color=theme.GRID, **thin))
    base = [x.low, *x.ticks, x.high]
    ticks: dict[str, Any] = {
        "marker": TICKDOWN,
        "ms": _TICK,
        "mew": _THIN,
        "markevery": slice(1, -1),
    }
    ax.add_artist(Line2D(base, [0] * len(base), transform=along, color=theme.GREY, **thin, **ticks))
    style = {"size": _SIZE, "color": theme.MUTED, **TEXT}
    figure = ax.figure.figure
    under = offset_copy(along, figure, y=-_TICK - _GAP, units="points")
    for place, label in zip(x.ticks, x.labels, strict=True):
        ax.text(place, 0, label, transform=under, ha="center", va="top", **style)
    beside = offset_copy(up, figure, x=-_GAP, units="points")
    for place, label in zip(y.ticks, y.labels, strict=True):
        ax.text(0, place, label, transform=beside, ha="right", va="center_baseline", **style)
    for name in ax.xaxis.label, ax.yaxis.label:  # which are hidden with their axis
        ax.add_artist(name).set_clip_on(False)
