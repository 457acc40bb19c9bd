"""The settings that several explorers of a pricing chain have, and their place in the workbench."""

from typing import Any

from erpt_widgets.study.settings import Settings
from erpt_widgets.study.sources import Source
from erpt_widgets.study.study import Study
from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    Order,
    SampleRange,
    Slider,
    Switch,
    first_and_last,
)
from erpt_widgets.widgets.framework.controls.events import EventsBox
from erpt_widgets.widgets.framework.plan import Place
from erpt_widgets.widgets.framework.setting import Setting

from .chain import Chain

_LAGS = "How many past {period}s the model looks at."


def lags() -> Setting:
    note = "The default is that of `Study`: a year's, or as many as the sample allows."
    return Setting(
        Slider, "Lags", _LAGS, note=note, default=lambda chain: chain.opening.lags, least=1, most=12
    )


def few_lags(most: int) -> Setting:
    """For a model that has too many coefficients to take a year of lags."""
    return Setting(Slider, "Lags", _LAGS, default=2, least=1, most=most)


def horizon(place: Place = "main", *, years: int = 3) -> Setting:
    return Setting(
        Slider,
        "Horizon",
        "How many {period}s to follow.",
        note=f"The default is {years} years.",
        default=lambda chain: max(years * chain.year, 6),
        least=2,
        most=120,
        place=place,
    )


def sample(place: Place = "main") -> Setting:
    return Setting(
        SampleRange,
        "Sample",
        "The first and last {period} used, lags included.",
        note="A pair, as in ('2005-01', '2015-12'). It is cut after the transforms.",
        default=lambda chain: first_and_last(chain.calendar),
        calendar=lambda chain: chain.calendar,
        place=place,
    )


def price_measure(place: Place = "main") -> Setting:
    def labels(chain: Chain) -> dict[str, str]:
        return {name: chain.glossary.label(name) for name in chain.measures}

    return Setting(
        Choice,
        "Price measure",
        "The price index that ends the chain.",
        note="The last of `prices`, or one of `price_measures`.",
        default=lambda chain: chain.measures[0],
        choices=labels,
        place=place,
    )


def seasonal(tip: str = "Add seasonal dummies, for data not seasonally adjusted.") -> Setting:
    return Setting(
        Switch,
        "Seasonal dummies",
        tip,
        note="By default they are on if `Study` finds a series seasonal.",
        default=lambda chain: chain.opening.seasonal,
        place="folded",
    )


def events() -> Setting:
    return Setting(
        EventsBox,
        "Events",
        "One-off events, such as a tax rise. Each of their {period}s gets a dummy.",
        note="In Python, periods and spans, as in ['2014-04', ('2020-03', '2020-06')].",
        default=lambda chain: chain.opening.events,
        place="folded",
    )


def ordering() -> Setting:
    return Setting(
        Order,
        "Ordering",
        "Within a period, a shock moves only the variables after it. Pick one, and move it.",
        note="In Python, list every variable. The last of `prices` stands for the measure chosen.",
        default=lambda chain: tuple(chain.labels),
        choices=lambda chain: chain.labels,
        place="folded",
    )


def from_workbench(sources: list[Source], settings: Settings) -> dict[str, Any]:
    horizon = {"horizon": settings.horizon} if settings.horizon else {}
    return {"data": Study._of(sources, settings), "seed": settings.seed, **horizon}
