"""Pass-through over rolling windows: the checks of the windows, and the result."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.axes import sharing_y
from erpt_widgets.charts.chart import Chart, Mark, Panel, Rule, Spans
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.errors import (
    DataError,
    InstabilityWarning,
    Message,
    OptionError,
    ReplicationWarning,
    WeakIdentificationWarning,
    listing,
    remedy,
    warn,
)
from erpt_widgets.inference.pass_through import RATIO_UNIT, is_pegged
from erpt_widgets.inference.results import HorizonResult
from erpt_widgets.inference.sentences import with_bands
from erpt_widgets.models.var.reduced_form.design import Design

from .ratio import Ratio

_WINDOW = Message("window", "The window")
_LONGER = "lengthen {window}", "lower {lags}"


@dataclass(frozen=True, eq=False, repr=False)
class RollingPassThrough(HorizonResult):
    """Pass-through by window, from `rolling_pass_through()`.

    A window that could not be fitted, or in which the rate is pegged, is NaN, with a warning.
    """

    _prices: tuple[str, ...]
    _calendar: Calendar
    _starts: np.ndarray
    _window: int
    _roots: np.ndarray

    def to_frame(self) -> pd.DataFrame:
        """Columns start, end, price, horizon, estimate, lower, upper and largest_root."""
        axes = {"horizon": self._horizons, "price": self._prices, "k": range(len(self._starts))}
        frame = self._values.to_frame(axes, self._about.glossary.notice)
        k = frame.pop("k").to_numpy()
        frame.insert(0, "start", self._calendar.index[self._starts[k]])
        frame.insert(1, "end", self._calendar.index[self._ends[k]])
        frame["largest_root"] = self._roots[k]
        return frame

    def summary(self) -> Summary:
        glossary = self._about.glossary
        fitted = np.flatnonzero(np.isfinite(self._roots))
        shown = fitted[np.unique(np.linspace(0, len(fitted) - 1, 5).round().astype(int))]
        header = ("Window ending", *(self._calendar.label(end) for end in self._ends[shown]))
        tables = [
            Table(
                f"After {counted(horizon, glossary.period)}",
                header,
                tuple(
                    (glossary.label(name), *(self._values[h, p, k].text() for k in shown))
                    for p, name in enumerate(self._prices)
                ),
            )
            for h, horizon in enumerate(self._horizons.tolist())
        ]
        ends = with_bands(
            self._quote(self._values[-1, -1, k], f" in the window ending {when}")
            for k, when in {shown[0]: header[1], shown[-1]: header[-1]}.items()
        )
        reading = (
            f"After {counted(int(self._horizons[-1]), glossary.period)}, pass-through to "
            f"{glossary.phrase(self._prices[-1])} is {ends}"
        )
        return self._summarised("Rolling pass-through", reading, tables)

    @property
    def _ends(self) -> np.ndarray:
        return self._starts + self._window - 1

    def _chart(self) -> Chart:
        glossary, x = self._about.glossary, self._calendar.axis[self._ends]
        panels = []
        for p, name in enumerate(self._prices):
            marks: list[Mark] = [Rule(0), *self._unstable(x)]
            for h, horizon in enumerate(self._horizons.tolist()):
                label = f"After {counted(horizon, glossary.period)}"
                marks += self._values[h, p].marks(x, self._about.band_label, label=label, colour=h)
            panels.append(
                Panel(glossary.label(name), "end of the window", RATIO_UNIT, tuple(marks))
            )
        subtitle = f"{counted(len(x), 'window')} of {counted(self._window, glossary.period)}."
        low, high = self._usual_range()
        cut = bool(((self._values.stacked() < low) | (self._values.stacked() > high)).any())
        subtitle += " Some run off the chart." * cut
        return self._charted("Rolling pass-through", subtitle, sharing_y(panels, (low, high)))

    def _usual_range(self) -> tuple[float, float]:
        """A few weak windows have wild ratios and bands, which would flatten all the others."""
        values = self._values.stacked()[..., np.isfinite(self._roots)]
        low = min(float(np.nanquantile(np.nanmin(values, axis=0), 0.25, axis=-1).min()), 0)
        high = max(float(np.nanquantile(np.nanmax(values, axis=0), 0.75, axis=-1).max()), 0)
        return 2 * low - high, 2 * high - low

    def _unstable(self, x: np.ndarray) -> list[Spans]:
        edges = np.flatnonzero(np.diff(np.concatenate([[0], self._roots >= 1, [0]])))
        if not len(edges):
            return []
        return [Spans(x[edges[::2]], x[np.minimum(edges[1::2], len(x) - 1)], "VAR not stable")]


def checked_window(window: int, design: Design) -> int:
    window = options.whole("window", window, 1)
    least = len(design.regressor_names) + len(design.names)
    if window > design.nobs:
        raise OptionError(
            _WINDOW
            + f" is {window}, and the sample has only {design.nobs} observations."
            + remedy("Shorten it.", "shorten {window}", "widen {sample}")
        )
    if window < least:
        raise OptionError(
            _WINDOW + f" is {window}, and {counted(design.lags, 'lag')} need at least {least} "
            "observations." + remedy("Lengthen it, or use fewer lags.", *_LONGER)
        )
    return window


def moving_windows(
    design: Design, ratio: Ratio, starts: np.ndarray, window: int
) -> tuple[np.ndarray, tuple[str, ...]]:
    """The places in `starts` of the windows in which the rate moves, and a warning of the rest."""
    rate, name = design.sample.values[:, ratio.exchange_rate], design.names[ratio.exchange_rate]
    changes = (rate if ratio.accumulate else np.diff(rate, prepend=rate[0]))[design.lags :]
    pegged = np.array([is_pegged(changes, start + np.arange(window)) for start in starts])
    if not pegged.any():
        return np.arange(len(starts)), ()
    words = f"{name!r} is constant, or nearly so, in"
    if pegged.all():
        raise DataError(
            f"{words} every window, so there is no pass-through. Fit the periods in which it moves."
        )
    ends = design.calendar[starts + window - 1].runs(pegged)
    dates = listing((run.span if len(run) > 1 else run.label(0) for run in ends), most=4)
    message = (
        f"{words} {pegged.sum()} of {len(starts)} windows (ending {dates}). Such a window has no "
        "pass-through, and is left out."
    )
    return np.flatnonzero(~pegged), (warn(message, ReplicationWarning),)


def window_warnings(roots: np.ndarray, doubtful: np.ndarray, failed: int) -> tuple[str, ...]:
    flags = []
    if explosive := int((roots >= 1).sum()):
        message = f"The VAR is not stable in {explosive} of {len(roots)} windows."
        flags.append(
            warn(
                message + remedy("Use longer windows or fewer lags.", *_LONGER), InstabilityWarning
            )
        )
    if weak := np.count_nonzero(doubtful):
        message = f"In {weak} of {len(roots)} windows the exchange rate's response may be zero,"
        flags.append(warn(f"{message} and a ratio to it says little.", WeakIdentificationWarning))
    if failed:
        flags.append(warn(f"{failed:,} draws failed over all windows, and are left out."))
    return tuple(flags)
