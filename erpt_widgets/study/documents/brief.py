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
    fixed,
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
_UNSURE = ", but that is uncertain"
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
    figures["Bands' coverage, percent"] = 100 * settings.level
    sentences = answer(sections, figures)
    blocks = [("How sure we are", _confidence(sections, figures))]
    blocks += [("What to distrust", cautions(sections, figures))]
    news = []
    if sections.measured and (so_far := sections.contribution.result):
        news.append(("How much is still to come?", (so_far._ahead,)))
    if changes:
        summary = changes.summary()
        news.append((summary.title, (" ".join([summary.reading, *summary.findings]),)))
        figures |= changes._figures
    if sections.has_intervention and (found := sections.intervention.result):
        news.append(("Did intervention work?", (found.summary().reading,)))
        figures["Episodes of intervention"] = len(found._events.episodes)
        figures["Periods with an operation"] = found._operation.operations
        for x in found.to_frame().dropna(subset="lower").itertuples():
            value = Interval(x.estimate, x.lower, x.upper)
            figures |= with_ends(f"Intervention, {x.question}, percent", value)
    rate = study.glossary.phrase(data.rate)
    latest = f"Data to {spoken(now := data.recent.calendar.label(-1))}"
    if (moved := data.depreciations.calendar.label(-1)) != now:
        latest += f", and the exchange rate to {spoken(moved)}"
    usual = f"{data.country}: the" if data.country else "The"
    return Brief(
        settings.title or f"{usual} exchange rate and inflation",
        " · ".join(filter(None, [settings.author, latest])),
        study.glossary.notice,
        sentences,
        _charts(sections),
        _table(scenario, figures),
        tuple(news),
        tuple(blocks),
        f"Exchange rate: {rate}. " * (rate != "the exchange rate") + study.headline.method,
        figures | {"Lags of depreciation": study.headline.form.rate[-1].stop},
    )


def answer(sections: Sections, figures: Figures) -> tuple[str, str, str]:
    """The three sentences. What they quote is added to `figures`."""
    return *_scenario(sections, figures), _recent(sections, figures)


def _quoted(scenario: StudyScenario) -> tuple[int, int]:
    """The rows for inflation and for the price level. A move of the last months is given a year."""
    first, second = scenario._anchors
    return max(first, scenario._about.glossary.year - 1), second


def _value(scenario: StudyScenario, measure: int) -> tuple[Interval, str]:
    """The figure that is quoted, and when it holds."""
    row = _quoted(scenario)[measure == _LEVEL]
    when = ("after two years", "after a year")[measure]
    when = f"in {spoken(scenario._periods[row])}" if scenario._path.since else when
    return scenario._values[row, measure, scenario._lead], when


def _scenario(sections: Sections, figures: Figures) -> tuple[str, str]:
    scenario = sections.scenario
    path, glossary = scenario._path, scenario._about.glossary
    (total, later), (yearly, when) = (_value(scenario, x) for x in (_LEVEL, _YEARLY))
    price, cause = glossary.phrase(scenario._prices[scenario._lead]), scenario._cause.capitalize()
    bound = ""
    if path.since:
        change = figures["Change in the currency's value, percent"] = path.change_in_value
        way = "lost" if change < 0 else "gained"
        cause = f"Since {spoken(path.since)} the currency has {way} {percent(change)}, and its path"
        bound = found._bound if (found := sections.contribution.result) and change < 0 else ""
    else:
        figures |= {"Depreciation, percent": path.size, "At its furthest, percent": path.peak}
        figures[f"{glossary.period.capitalize()}s that it takes"] = path.moving
    if not sections.measured:
        rest = (
            "so the figures below should not be used"
            if is_clear(yearly)
            else "and cannot be told from no effect at all"
        )
        first = f"These data do not show that a weaker currency raises {price}."
        return first, f"The estimate has the wrong sign, {rest}."
    size = points(yearly.estimate)
    effect = f"adds {bound}{size} to" if yearly.estimate >= 0 else f"takes {size} off"
    doubt = ", though the data cannot rule out no effect" * (not is_clear(yearly))
    start = "If it stays where it is, it" if path.since else "It"
    return (
        f"{cause} {effect} annual inflation {when}{doubt}.",
        f"{start} leaves the level of {price} {bound}{percent(total.estimate)} "
        f"{'higher' if total.estimate >= 0 else 'lower'} {later}{_UNSURE * (not is_clear(total))}.",
    )


def _recent(sections: Sections, figures: Figures) -> str:
    found = sections.contribution.result
    if found is None:
        return "How much of recent inflation the exchange rate explains cannot be measured."
    figures |= found._figures()
    value, actual = found._yearly[found._now], float(found._actual[-1])
    whole = f"the {rounded(actual)}% inflation of {found._when}"
    if not sections.measured:
        return f"So the exchange rate's part in {whole} cannot be measured."
    without = figures["Inflation without the rate's part, percent"] = actual - float(value.estimate)
    if rounded(without) == rounded(actual):
        return f"Past moves of the currency made almost no difference to {whole}."
    verb, doubt = "would have been", _UNSURE * (not is_clear(value))
    if found._bound:
        verb, doubt = "might have been as low as", ", but the currency also falls as prices rise"
    return (
        f"Without the currency's past moves, inflation in {found._when} {verb} {rounded(without)}% "
        f"rather than {rounded(actual)}%{doubt}."
    )


def _confidence(sections: Sections, figures: Figures) -> tuple[str, ...]:
    study, scenario = sections.study, sections.scenario
    calendar, band = study.data.changes.calendar, scenario._about.band_label
    yearly, when = _value(scenario, _YEARLY)
    said = [
        f"The {band} for the effect on inflation {when} runs from "
        f"{ends(yearly)} points. It rests on the data from "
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


def _charts(sections: Sections) -> tuple[Chart, ...]:
    measured = sections.measured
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
    about, (value, when) = scenario._about, _value(scenario, measure)
    values = scenario._values[:, measure, scenario._lead]
    side = "higher" if value.estimate >= 0 else "lower"
    title = f"Prices are {percent(value.estimate)} {side} {when}"
    if measure == _YEARLY:
        title = f"Inflation is {points(value.estimate)} {side} {when}"
    first, last = _quoted(scenario)
    rest = values.estimate[first : last + 1] / (value.estimate or np.inf)
    if not measured:
        title = f"No rise in {('prices', 'inflation')[measure]} can be measured"
    elif not is_clear(value):
        title += _UNSURE
    elif measure == _YEARLY and value.estimate and rest.max() < 1.1 and abs(rest[-1]) < 0.6:
        title += ", and the effect then fades"
    marks = (*values.marks(scenario._x, about.band_label), Rule(0))
    panel = Panel("", scenario._x_label, ("percent", "points")[measure], marks)
    what = ("the price level", "annual inflation")[measure]
    subtitle = f"The effect of {scenario._cause} on {what}."
    return Chart(title, subtitle, (panel,), 1, about.glossary.notice)


def _table(scenario: StudyScenario, figures: Figures) -> Table:
    glossary, (first, last) = scenario._about.glossary, _quoted(scenario)
    places = sorted({first, *(row for row in scenario._landmarks if row <= last)})
    while len(places) > _MOST_COLUMNS:
        places.remove(next(row for row in places[1:] if row != first))
    header = [
        spoken(scenario._periods[row], short=True)
        if scenario._path.since
        else counted(row + 1, glossary.period)
        for row in places
    ]
    rows = []
    for measure, name in (_YEARLY, "Annual inflation, points"), (_LEVEL, "Price level, percent"):
        cells = [scenario._values[row, measure, scenario._lead] for row in places]
        rows.append((name, *(fixed(x.estimate) for x in cells)))
        rows.append(
            (scenario._about.band_label, *(f"{fixed(x.lower)} to {fixed(x.upper)}" for x in cells))
        )
        for when, value in zip(header, cells, strict=True):
            figures |= with_ends(f"Effect on {name[0].lower()}{name[1:]}, {when}", value)
    corner = "" if scenario._path.since else "After"
    return Table(f"The effect of {scenario._cause}", (corner, *header), tuple(rows))
