"""What the brief says, as plain data for its page, its Word file and the workbook."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from erpt_widgets.charts.chart import Chart, Panel, Rule
from erpt_widgets.charts.lettering import length
from erpt_widgets.charts.summary import Table, counted
from erpt_widgets.errors import ErptError
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.study.headline.scenario import StudyScenario
from erpt_widgets.study.outlook.wording import (
    Figures,
    ends,
    is_clear,
    percent,
    points,
    rounded,
    spoken,
    with_ends,
)

from .cautions import cautions
from .changes import StudyChanges
from .findings import by_the_var
from .sections import Sections

TITLE = "Exchange-rate pass-through"
CHART_INCHES = 3.45, 2.6  # two abreast on A4
_MOST_RANKED, _MOST_COLUMNS = 9, 5
_ROOM = 1300, 1900  # letters of body text on each page, in a wide font
_LEVEL, _YEARLY = 0, 1

Block = tuple[str, tuple[str, ...]]
"""A heading and its paragraphs."""


@dataclass(frozen=True)
class Brief:
    """The first page has the answer, two charts, the table and `news`. The second has the rest."""

    title: str
    byline: str
    notice: str
    answer: tuple[str, ...]
    charts: tuple[Chart, ...]
    table: Table
    news: tuple[Block, ...]
    blocks: tuple[Block, ...]
    source: str
    figures: Figures

    @property
    def is_full(self) -> bool:
        """Whether it needs smaller type, and no break between its pages, to stay on two."""
        first = (self.title * 3, self.byline, *self.answer * 2, *(x[1][0] for x in self.news))
        second = (text for _, texts in self.blocks for text in texts)
        return sum(map(length, first)) > _ROOM[0] or sum(map(length, second)) > _ROOM[1]


def compose(sections: Sections, changes: StudyChanges | None) -> Brief:
    study, scenario, figures = sections.study, sections.scenario, Figures()
    settings, data = study.settings, study.data
    measured = sections.measured
    figures["Bands' coverage, percent"] = 100 * settings.level
    sentences = answer(sections, figures)
    blocks = [("How sure we are", _confidence(sections, figures))]
    blocks += [("What to distrust", cautions(sections, figures))]
    news = []
    if measured and (so_far := sections.contribution.result):
        news.append(("How much is still to come?", (so_far._ahead,)))
    if changes:
        summary = changes.summary()
        news.append((summary.title, (" ".join([summary.reading, *summary.findings]),)))
        figures |= changes._figures
    if sections.has_intervention and (found := sections.intervention.result):
        news.append(("Did intervention work?", (found.summary().reading,)))
        for x in found.to_frame().dropna(subset="lower").itertuples():
            figures |= with_ends(f"Intervention, {x.question}, percent", Interval(*x[4:7]))
    rate = study.glossary.phrase(data.rate)
    latest = f"Data to {spoken(data.recent.calendar.label(-1))}"
    return Brief(
        settings.title or "The exchange rate and inflation",
        " · ".join(filter(None, [settings.author, latest])),
        study.glossary.notice,
        sentences,
        _charts(sections, measured),
        _table(scenario, figures),
        tuple(news),
        tuple(blocks),
        f"Exchange rate: {rate}. " * (rate != "the exchange rate") + study.headline.method,
        figures | {"Lags of depreciation": study.headline.form.rate[-1].stop},
    )


def answer(sections: Sections, figures: Figures) -> tuple[str, str, str]:
    """The three sentences. What they quote is added to `figures`."""
    measured = sections.measured
    return *_scenario(sections.scenario, measured, figures), _recent(sections, measured, figures)


def _values(scenario: StudyScenario) -> tuple[Interval, Interval]:
    """[measure] at each of the two periods that are quoted."""
    first, second = (scenario._values[row, :, scenario._lead] for row in scenario._anchors)
    return first, second


def _scenario(scenario: StudyScenario, measured: bool, figures: Figures) -> tuple[str, str]:
    path, (first, second) = scenario._path, _values(scenario)
    price = scenario._about.glossary.phrase(scenario._prices[scenario._lead])
    yearly, total, cause = first[_YEARLY], second[_LEVEL], scenario._cause
    if path.since:
        figures["Change in the currency's value, percent"] = path.change_in_value
    else:
        figures["Depreciation, percent"] = path.size
        figures[f"{scenario._about.glossary.period.capitalize()}s that it takes"] = path.moving
    if not measured:
        return (
            f"These data do not show that a weaker currency raises {price}.",
            "The estimate has the wrong sign"
            + (
                ", so the figures below should not be used."
                if is_clear(yearly)
                else ", and cannot be told from no effect at all."
            ),
        )
    doubt = ", though the data cannot rule out no effect" * (not is_clear(yearly))
    up, side = yearly.estimate >= 0, "higher" if total.estimate >= 0 else "lower"
    if path.since:
        change = path.change_in_value
        return (
            f"Since {spoken(path.since)} the currency has {'lost' if change < 0 else 'gained'} "
            f"{percent(change)} in value, and its path has left annual inflation "
            f"{points(yearly.estimate)} {'higher' if up else 'lower'}{doubt}.",
            f"If it stays where it is, the level of {price} in two years will be "
            f"{percent(total.estimate)} {side} than without that move.",
        )
    effect = f"adds {points(yearly.estimate)} to" if up else f"takes {points(yearly.estimate)} off"
    return (
        f"{_capital(cause)} {effect} annual inflation after a year{doubt}.",
        f"After two years, it leaves the level of {price} {percent(total.estimate)} {side}.",
    )


def _recent(sections: Sections, measured: bool, figures: Figures) -> str:
    found = sections.contribution.result
    if found is None:
        return "How much of recent inflation the exchange rate explains cannot be measured."
    figures |= found._figures()
    whole = f"the {rounded(found._actual[-1])}% inflation of {found._when}"
    if not measured:
        return f"So the exchange rate's part in {whole} cannot be measured."
    value = found._yearly[found._now]
    size = points(value.estimate)
    part = f"account for {found._bound}{size} of" if value.estimate >= 0 else f"took {size} off"
    doubt = ", which is too uncertain to tell from zero" * (not is_clear(value))
    why = ", but the currency also falls because prices rise" * bool(found._bound)
    return f"Past moves of the currency {part} {whole}{doubt or why}."


def _confidence(sections: Sections, figures: Figures) -> tuple[str, ...]:
    study, scenario = sections.study, sections.scenario
    calendar, band = study.data.changes.calendar, scenario._about.band_label
    when = "now" if scenario._path.since else "after a year"
    said = [
        f"The {band} for the effect on inflation {when} runs from "
        f"{ends(_values(scenario)[0][_YEARLY])} points. It rests on the data from "
        f"{spoken(calendar.label(0))} to {spoken(calendar.label(-1))}."
    ]
    with suppress(ErptError):
        other, ours = (sections.size * ratio for ratio in by_the_var(study))
        figures["Depreciation that comes at once, percent"] = sections.size
        figures["Its effect on prices after a year, percent"] = ours
        figures["The same, by the VAR"] = other
        said.append(
            f"A second method, a vector autoregression, puts the effect of {sections.lasting} on "
            f"prices at {rounded(other)}% after a year, against our {rounded(ours)}%."
        )
    if backtest := sections.backtest.result:
        figures |= backtest._figures()
        said.append(backtest._reading)
    if (forecast := sections.forecast.result) and not sections.runaway:
        figures |= forecast._figures()
        value = forecast._in_a_year
        said.append(
            f"The forecast's {band} for inflation in a year runs from {rounded(value.lower)}% to "
            f"{rounded(value.upper)}%. It knows nothing of the central bank's target or plans."
        )
    return tuple(said)


def _charts(sections: Sections, measured: bool) -> tuple[Chart, ...]:
    charts = [_effect(sections.scenario, _YEARLY, measured)]
    if found := sections.contribution.result:
        chart, unknown = found._chart(), "The exchange rate's part in inflation cannot be measured"
        charts.append(chart if measured else replace(chart, title=unknown))
    if (forecast := sections.forecast.result) and not sections.runaway:
        charts.append(forecast._chart())
    ranking = sections.ranking.result
    if ranking and len(ranking._ranked) > 1:
        charts.append(ranking._chart(_MOST_RANKED))
    if len(charts) < 4:
        charts.insert(1, _effect(sections.scenario, _LEVEL, measured))
    return tuple(charts)


def _effect(scenario: StudyScenario, measure: int, measured: bool) -> Chart:
    about, (first, second) = scenario._about, _values(scenario)
    values, since = scenario._values[:, measure, scenario._lead], scenario._path.since
    value = (second[_LEVEL], first[_YEARLY])[measure]
    side = "higher" if value.estimate >= 0 else "lower"
    if not measured:
        title = f"No rise in {('prices', 'inflation')[measure]} can be measured"
    elif measure == _LEVEL:
        title = (
            f"Prices are {percent(value.estimate)} {side} {'in' if since else 'after'} two years"
        )
    else:
        title = f"Inflation is {points(value.estimate)} {side} {'now' if since else 'after a year'}"
    if measured and not is_clear(value):
        title += ", but that is uncertain"
    elif measured and measure == _YEARLY and 0 <= second[_YEARLY].estimate / value.estimate < 0.6:
        title += ", and the effect then fades"
    marks = (*values.marks(scenario._x, about.band_label), Rule(0))
    panel = Panel("", scenario._x_label, ("percent", "points")[measure], marks)
    what = ("the price level", "annual inflation")[measure]
    subtitle = f"The effect of {scenario._cause} on {what}."
    return Chart(title, subtitle, (panel,), 1, about.glossary.notice)


def _table(scenario: StudyScenario, figures: Figures) -> Table:
    glossary, places = scenario._about.glossary, scenario._landmarks
    places = [row for row in places if row <= scenario._anchors[1]]
    del places[1 : 1 + max(len(places) - _MOST_COLUMNS, 0)]
    header = [
        spoken(scenario._periods[row], short=True)
        if scenario._path.since
        else counted(row + 1, glossary.period)
        for row in places
    ]
    rows = []
    for measure, name in (_YEARLY, "Annual inflation, points"), (_LEVEL, "Price level, percent"):
        cells = [scenario._values[row, measure, scenario._lead] for row in places]
        rows.append((name, *(rounded(np.asarray(x.estimate)) for x in cells)))
        rows.append((scenario._about.band_label, *map(ends, cells)))
        for when, value in zip(header, cells, strict=True):
            figures |= with_ends(f"Effect on {name[0].lower()}{name[1:]}, {when}", value)
    first = "" if scenario._path.since else "After"
    return Table(f"The effect of {scenario._cause}", (first, *header), tuple(rows))


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
