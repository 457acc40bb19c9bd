"""The variable that decides a threshold VAR's regime."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.data.sample import Sample
from erpt_widgets.data.tables import to_pandas
from erpt_widgets.errors import DataError, Message, OptionError
from erpt_widgets.models.regimes.names import RegimeName, threshold_names
from erpt_widgets.models.var.reduced_form.design import Design

NO_DELAY = Message("With delay=0", "With no delay")


@dataclass(frozen=True, eq=False)
class Split:
    """values[observation], already delayed. For a split by date they are row numbers.

    `column` is the variable's place in the VAR, or −1 if it is outside. `past` is the sample with
    the earlier rows that the delay reaches.
    """

    design: Design
    values: np.ndarray
    past: np.ndarray
    column: int
    delay: int
    absolute: bool
    name: str
    unit: str

    @classmethod
    def of(cls, design: Design, variable: Any, delay: int, absolute: bool) -> "Split":
        delay = options.whole("delay", delay, 0, len(design.sample) - 1)
        absolute, sample = options.flag("absolute", absolute), design.sample
        is_series = isinstance(to_pandas(variable), pd.Series | pd.DataFrame | np.ndarray | list)
        if is_series and (twin := _twin(_outside(variable, sample, 0).values, sample)):
            variable, absolute, is_series = twin[0], absolute or twin[1], False
        if is_series:
            source, column = _outside(variable, sample, delay), -1
            covered = source.common_rows()
            first, stop = max(covered.start, design.lags), covered.stop
            source[first:stop].require_complete()
            values, depth = source.values[first:stop, 0], design.lags
        else:
            name = options.choice("threshold_variable", str(variable), (*design.names, "date"))
            if name not in design.names:
                return cls(
                    design, np.arange(design.nobs, dtype=float), sample.values, -1, 0, False, "", ""
                )
            source, column = sample.select((name,)), design.names.index(name)
            first = depth = max(design.lags, delay)
            stop = len(sample)
            values = source.values[first - delay : stop - delay, 0]
        replace(design, sample=sample[first - design.lags : stop]).require_enough_rows()
        glossary, name = source.glossary, source.names[0]
        return cls(
            design.rows(first - design.lags, stop),
            np.abs(values) if absolute else values,
            sample.values[first - depth : stop],
            column,
            delay,
            absolute,
            f"|{glossary.phrase(name)}|" if absolute else glossary.phrase(name),
            glossary.unit(name),
        )

    @property
    def is_date(self) -> bool:
        return not self.name

    @property
    def can_kink(self) -> bool:
        """Whether the variable is a regressor, so that regimes can differ and yet meet."""
        return self.column >= 0 and not self.absolute and 0 < self.delay <= self.design.lags

    @property
    def on_the_shock(self) -> bool:
        """Whether the regime goes by this period's value of one of the VAR's own variables."""
        return self.column >= 0 and not self.delay

    @property
    def description(self) -> str:
        if self.is_date:
            return "date"
        noun = self.design.calendar.noun
        when = f"{counted(self.delay, noun)} before" if self.delay else f"in the same {noun}"
        return f"{self.name} {when}"

    def values_in(self, past: np.ndarray) -> np.ndarray:
        """The values for past[sample, row, variable]. An outside variable is kept."""
        rows, stop = len(self.values), past.shape[1] - self.delay
        if self.column < 0:
            return np.broadcast_to(self.values, (len(past), rows))
        values = past[:, stop - rows : stop, self.column]
        return np.abs(values) if self.absolute else values

    def read(self, threshold: Any) -> np.ndarray:
        """Thresholds as the user gives them, as ascending numbers."""
        given = options.several(threshold, "threshold")
        if self.is_date:
            calendar = self.design.calendar
            first = calendar.label(0) if calendar.frequency else calendar.index[0]
            numbers = [calendar.between(first, date).stop - 1.0 for date in given]
            if any(row < 0 for row in numbers):
                raise OptionError(
                    Message("threshold", "The threshold")
                    + f" must be a period in {calendar.span}, not {threshold!r}."
                )
        else:
            numbers = [options.finite("threshold", value) for value in given]
        if len(numbers) not in (1, 2) or len(set(numbers)) < len(numbers):
            raise OptionError(
                Message(
                    f"threshold must be one value or two different ones, not {threshold!r}.",
                    "The two thresholds must differ.",
                    ("move one {threshold}",),
                )
            )
        return np.sort(numbers)

    def public(self, value: float) -> Any:
        """A threshold as the user sees it: a number, or the last period of the earlier regime."""
        return self.design.calendar.index[int(value)] if self.is_date else float(value)

    def text(self, value: float) -> str:
        return self.design.calendar.label(int(value)) if self.is_date else f"{value:z.4g}"

    def names(self, regimes: int) -> tuple[RegimeName, ...]:
        return threshold_names(regimes, by_date=self.is_date)

    def labels(self, thresholds: np.ndarray) -> tuple[str, ...]:
        cuts = [self.text(value) for value in thresholds]
        low, high = ("to", "after") if self.is_date else (f"{self.name} ≤", f"{self.name} >")
        middle = [f"between {cuts[0]} and {cuts[-1]}"] * (len(cuts) - 1)
        ranges = [f"{low} {cuts[0]}", *middle, f"{high} {cuts[-1]}"]
        return tuple(f"Regime {regime}, {words}" for regime, words in enumerate(ranges))


def _twin(values: np.ndarray, sample: Sample) -> tuple[str, bool] | None:
    """The column that a series repeats, and whether as its size. Shocks move such a series."""
    for absolute in False, True:
        same = (values == (np.abs(sample.values) if absolute else sample.values)).all(axis=0)
        if same.any():
            return sample.names[same.argmax()], absolute
    return None


def _outside(variable: Any, sample: Sample, delay: int) -> Sample:
    """An outside series on the sample's rows, delayed. Its own earlier values are used."""
    option = "threshold_variable"
    source = sample.companion(variable, option=option, prefix="z")
    if len(source.names) > 1:
        raise DataError(f"{option} must be one series, not {len(source.names)}.")
    if sample.calendar.frequency:
        return source.aligned_to(sample.calendar, option=option, delay=delay)
    source = source.aligned_to(sample.calendar, option=option)
    return replace(source, values=pd.DataFrame(source.values).shift(delay).to_numpy())
