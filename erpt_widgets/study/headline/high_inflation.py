"""Years of very high inflation, in which prices and the exchange rate chase each other."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from erpt_widgets.errors import ErptError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.study.checks import Check, figure, warning
from erpt_widgets.study.data import StudyData
from erpt_widgets.study.settings import Settings

from .estimates import Headline

HIGH_INFLATION = 40  # percent a year: an inflation crisis, for Bruno and Easterly (1998)
_YEARS_TO_QUOTE, _YEARS_TO_KEEP = 6, 10  # of calm


@dataclass(frozen=True, eq=False)
class Crisis:
    """With the longest calm stretch and its pass-through after a year, if it is long enough."""

    message: str
    calm: StudyData | None = None
    value: Interval | None = None

    @classmethod
    def of(cls, data: StudyData) -> "Crisis | None":
        price, year, calendar = data.lead, data.year, data.changes.calendar
        yearly = np.convolve(data.changes.select((price,)).values[:, 0], np.ones(year), "valid")
        high = np.flatnonzero(yearly > 100 * np.log1p(HIGH_INFLATION / 100)) + year - 1
        if len(calendar) < year or not len(high):
            return None
        when = " to ".join(dict.fromkeys(calendar.label(row) for row in high[[0, -1]]))
        text = (
            f"{price!r} rose by over {HIGH_INFLATION}% a year at times ({when}). Prices and the "
            "rate then chase each other, which overstates pass-through in calmer years."
        )
        edges = np.r_[0, np.c_[high - year + 1, high + 1].ravel(), len(calendar)].reshape(-1, 2)
        start, stop = edges[np.diff(edges).argmax()]
        if stop - start >= _YEARS_TO_QUOTE * year:
            span = calendar[start:stop]
            rows = data.table.calendar.between(span.label(0), span.label(-1))
            calm = replace(
                data, table=data.table[rows.start : rows.stop if stop < len(calendar) else None]
            )
            with suppress(ErptError):
                value = Headline(calm).fits[price].after_a_year(0.9)
                return cls(
                    f"{text} With the sample {span.span}, it is {figure(value)}.", calm, value
                )
        return cls(text)


def high_inflation(data: StudyData) -> list[Check]:
    crisis = Crisis.of(data)
    return [warning("high inflation", data.lead, crisis.message, crisis.value)] if crisis else []


def after_the_crisis(read: Callable[[Settings], StudyData], settings: Settings) -> StudyData:
    """The data, from after a crisis if that is ten years past and would sway the answer."""
    data = read(settings)
    with suppress(ErptError):
        crisis = Crisis.of(data) if settings.skip_crises and not settings.sample[0] else None
        if not (crisis and crisis.calm and crisis.value):
            return data
        calm, value = crisis.calm, crisis.value
        lasts = calm.changes.calendar.counts[-1] == data.changes.calendar.counts[-1]
        if not lasts or len(calm.changes) < _YEARS_TO_KEEP * data.year:
            return data
        whole = Headline(data).fits[data.lead].after_a_year(0.9)
        if abs(whole.estimate - value.estimate) > (value.upper - value.estimate) / 2:
            text = (
                f"{crisis.message} That sample is used. With the earlier years too, it would be "
                f"{figure(whole)}: to keep them, say where the sample starts."
            )
            calm = read(settings.changed(sample=(calm.table.calendar.label(0), settings.sample[1])))
            checks = (*calm.checks, warning("high inflation", data.lead, text))
            return replace(calm, settings=data.settings, checks=checks)
    return data
