"""A study as one page: the answer, how sure it is, and then why."""

import platform
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from html import escape
from importlib.metadata import version
from typing import Any

import numpy as np

from erpt_widgets.charts.snapshot import Frame, Snapshot
from erpt_widgets.charts.summary import counted
from erpt_widgets.charts.web.figure import snapshot_html
from erpt_widgets.charts.web.page import page
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import ErptError, collect_warnings
from erpt_widgets.inference.results import Result

from .analysis import Analysis
from .columns.overview import overview
from .methods.compare import compare_methods
from .second_opinion import most_lags, usual_window
from .sources import joined

TITLE = "Exchange-rate pass-through"
_SIDE_DRAWS = 300


def write(study: Analysis) -> str:
    """A side analysis that fails leaves its reason in its place. A failed headline is an error."""
    with collect_warnings():  # each result shows its own
        answer, said = study.pass_through(), set(study.checks.warnings)
        points = [("", answer.summary().reading)]
        parts = [_section("Pass-through", "", lambda: answer, said, 0)[0]]
        for k, (title, guide, compute, is_point) in enumerate(_sections(study), 1):
            html, frame = _section(title, guide, compute, said, k)
            parts.append(html)
            if is_point and frame.summary:
                caution = " See the warning in its section." * bool(frame.summary.warnings)
                points.append((title * title.endswith("?"), frame.summary.reading + caution))
    points[2:2] = study.verdicts._answers()
    return page(TITLE, "\n".join([_opening(study, points), *parts, _ending(study)]))


def answer_html(points: list[tuple[str, str]], warnings: tuple[str, ...]) -> str:
    """Each point has a lead and a text. The first is the headline, with the warnings under it."""
    flags = "".join(f'<p class="erpt-warning"><mark>{escape(x)}</mark></p>' for x in warnings)
    items = (
        f"<li>{f'<b>{escape(lead)}</b> ' * bool(lead)}{escape(text)}{flags * (not k)}</li>"
        for k, (lead, text) in enumerate(points)
    )
    return f'<ul class="erpt-answer">{"".join(items)}</ul>'


def notes_html(notes: tuple[str, ...]) -> str:
    return f'<ul class="erpt-notes">{"".join(f"<li>{escape(text)}</li>" for text in notes)}</ul>'


def _sections(study: Analysis) -> Iterator[tuple[str, str, Callable[[], Result], bool]]:
    """A heading, how to read it, the result, and whether its sentence goes into the summary."""
    settings, opinion, year = study.settings, study.opinion, study.data.year
    fewer: dict[str, Any] = study.ratio | {"draws": min(settings.draws, _SIDE_DRAWS)}

    def methods() -> Result:
        price, steps = settings.prices[-1], np.arange(1, min(study.horizon, 2 * year) + 1)
        ours = study.pass_through(steps)
        about = replace(ours._about, warnings=())
        ours = replace(ours, _values=ours._values[:, -1:], _prices=(price,), _about=about)
        asked: dict[str, Any] = fewer | {"prices": price, "horizons": steps}
        return compare_methods(opinion.frame, **asked, **opinion.terms, others={"Headline": ours})

    def rolling() -> Result:
        rows, width = opinion.frame.shape
        window = usual_window(rows, width, year)
        lags = max(min(opinion.lags, most_lags(window, width, year if opinion.seasonal else 1)), 1)
        shocks, step = opinion.model(lags).fit().recursive(), max(1, (rows - window) // 40)
        return shocks.rolling_pass_through(**fewer, horizons=year, window=window, step=step)

    yield "A 10% depreciation", "", study.scenario, True
    yield "By direction, and over time", "", lambda: study.verdicts, False
    yield (
        "A second opinion: the VAR",
        _order(study),
        lambda: study.pass_through(var=True),
        False,
    )
    yield "Do other methods agree?", "", methods, True
    guide = "The VAR, refitted on a moving window with as many lags as that allows."
    yield "Window by window", guide, rolling, False
    guide = "Prices and the exchange rate are 100 × changes in logs. Output is a gap from trend."
    yield "Data", guide, lambda: opinion.model().describe(), False
    diagnostics, failed = cache(lambda: opinion.fit.diagnostics()), False
    with suppress(ErptError):  # which its section reports
        failed = bool(diagnostics().to_frame().loc["edgerton_shukur", "pvalue"] < 0.05)
    yield "Does the VAR pass its tests?", "", diagnostics, failed


def _order(study: Analysis) -> str:
    try:
        frame = study.opinion.frame
    except ErptError:
        return ""
    order = " → ".join(map(Glossary.of(frame).phrase, frame))
    return f"Within a {study.data.table.calendar.noun}, shocks pass one way: {order}."


def _section(
    title: str, guide: str, compute: Callable[[], Result], said: set[str], place: int
) -> tuple[str, Frame]:
    """Warnings that the summary has `said` are not repeated."""
    try:
        result = compute()
        summary = result._brief()
        new = tuple(text for text in summary.warnings if text not in said)
        frame = Frame(result._chart(), replace(summary, warnings=new))
    except ErptError as error:
        frame = Frame(None, None, f"This could not be computed. {error}")
    heading = f"<h2>{escape(title)}</h2>{f'<p>{escape(guide)}</p>' * bool(guide)}"
    return heading + snapshot_html(Snapshot.of(frame), f"s{place}"), frame


def _opening(study: Analysis, points: list[tuple[str, str]]) -> str:
    changes, checks = study.data.changes, study.checks
    notice = f"<mark>{escape(changes.glossary.notice)}</mark> " * bool(changes.glossary.notice)
    span = f"{counted(len(changes), changes.calendar.noun)} of changes, {changes.calendar.span}."
    return (
        f"<h1>{TITLE}</h1><p>{notice}{span}</p><h2>Summary</h2>"
        f"{answer_html(points, checks.warnings)}"
        f"<h2>What was understood</h2>{notes_html(checks.notes)}"
    )


def _ending(study: Analysis) -> str:
    settings, sources, read = study.settings, study.sources, ""
    packages = ("erpt-widgets", "numpy", "pandas", "scipy", "numba", "statsmodels")
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    with suppress(ErptError):  # a column that has no role may not fit the frequency
        table = joined(sources, settings)  # which may lack a column that only explorers use
        read = overview(
            table[[x for x in dict.fromkeys(settings.columns()) if x in table]], []
        ).as_html()
    return (
        f"<h2>To reproduce this</h2>{read}<p>Save the settings below as settings.json, and run "
        "<code>erpt report FILE --settings settings.json</code> on the same data:</p>"
        f"<ul>{''.join(f'<li>{escape(each.description)}</li>' for each in sources)}</ul>"
        f'<pre class="erpt-code" id="settings">{escape(settings.to_json())}</pre>'
        f"<p><small>Python {platform.python_version()}, {versions}.</small></p>"
    )
