"""The scenario explorer: a study's answers to a board's questions."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.study.analysis import Analysis
from erpt_widgets.study.headline.scenario import RatePath
from erpt_widgets.study.outlook.paths import Depreciation, Path
from erpt_widgets.study.outlook.wording import spoken
from erpt_widgets.study.settings import BY_COLUMN, CHAIN
from erpt_widgets.study.settings import Settings as StudySettings
from erpt_widgets.study.sources import Source, tables_of
from erpt_widgets.study.study import Study
from erpt_widgets.widgets.framework.controls.basic import Choice, DateSlider, Slider, Switch
from erpt_widgets.widgets.framework.controls.path import Change, PathBox
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.explorer import Explorer
from erpt_widgets.widgets.framework.plan import Settings, View
from erpt_widgets.widgets.framework.script import Scope, Script, Table, Term, ew
from erpt_widgets.widgets.framework.setting import Setting

_LEAST, _MOST = -50, 100  # percent, on the slider of the size
_QUARTERS = (1, 2, 3, 4, 6, 8)
_SIZES = (-10, -5, 5, 10, 15, 20, 30)
_VIEWS = (
    View("size", "Size", {"depreciation": _SIZES, "spread_over": (1, 2, 3, 6, 12)}),
    View("path", "Drawn path", {"quarter_4": (0, 5, 10, 20), "quarter_8": (0, 5, 10, 20)}),
    View("typed", "Typed path", {"quarterly": 2}),
    View("since", "What happened", {"since": 6, "quarterly": 2}, shows_data=True),
    View("explained", "Inflation explained", shows_data=True),
    View("forecast", "Forecast", {"assumed": 6}, shows_data=True),
    View("backtest", "Back-test", shows_data=True),
)
_SCENARIOS = {
    "size": ("depreciation", "spread_over"),
    "path": tuple(f"quarter_{k}" for k in _QUARTERS),
    "typed": ("totals",),
    "since": ("since",),
}
_ASSUMED = {
    "free": "left to the model",
    "held": "staying where it is",
    **{view.name: f"moving as on the tab “{view.label}”" for view in _VIEWS[:3]},
}
# These settings of a study bear on no view, or are given to each call instead.
_UNUSED = (
    *("components", "intervention", "positive_is", "blanks", "operations"),
    *("depreciation", "conditions", "title", "author"),
)


@dataclass(frozen=True, eq=False)
class _Subject:
    """A study, as the controls and the script need it."""

    analysis: Analysis

    @property
    def glossary(self) -> Glossary:
        return self.analysis.glossary

    @property
    def year(self) -> int:
        return self.analysis.data.year

    @cached_property
    def calendar(self) -> Calendar:
        """The periods after which the exchange rate has moves."""
        return self.analysis.data.depreciations.calendar[:-1]

    def write(self, script: Script) -> Term:
        """Start a script with the study."""
        tables = sum(isinstance(x, Table) for x in self._inputs)
        names = iter([f"table_{k + 1}" for k in range(tables)] if tables > 1 else ["table"])
        data = [x if isinstance(x, str) else script.given(next(names), x) for x in self._inputs]
        return script.let("study", ew.Study(*data, **self._keywords))

    @cached_property
    def _inputs(self) -> list[str | Table]:
        """A data set goes by its name, unless a column had to take its file's name."""
        sources, settings = self.analysis.sources, self.analysis.settings
        inputs: list[str | Table] = []
        for source, table in zip(sources, tables_of(sources, settings), strict=True):
            if used := [name for name in table if name in settings.columns(*CHAIN)]:
                named = source.is_data_set and set(used) <= set(source.table(settings))
                inputs.append(source.name if named else Table.of(table, used))
        return inputs

    @cached_property
    def _keywords(self) -> dict[str, Any]:
        settings, usual = self.analysis.settings, StudySettings().to_dict()
        used, given = settings.columns(*CHAIN), settings.to_dict()
        given |= {name: {k: x for k, x in given[name].items() if k in used} for name in BY_COLUMN}
        given["changes"] = tuple(name for name in settings.changes if name in used)
        return {
            name: list(value) if isinstance(value, tuple) and name != "sample" else value
            for name, value in given.items()
            if value != usual[name] and name not in _UNUSED
        }


def _totals(subject: _Subject, settings: Settings, view: str) -> Path:
    """The total depreciation in each period, as one of the first three views gives it."""
    if view == "typed":
        return settings["totals"]
    if view == "size":
        knots = {settings["spread_over"]: settings["depreciation"]}
    else:
        drawn = zip(_QUARTERS, _SCENARIOS["path"], strict=True)
        knots = {k * subject.year // 4: settings[name] for k, name in drawn if name in settings}
    totals = np.interp(np.arange(max(knots)) + 1, [0, *knots], [0, *knots.values()])
    first, *later = totals.round(10).tolist()
    return (first, *later) if later else first


def _conditions(subject: _Subject, settings: Settings) -> dict[str, Any]:
    """A forecast leaves the periods after a path free. Here the rate stays, as in a scenario."""
    analysis, assumed = subject.analysis, settings["assumed"]
    if assumed in ("free", "study"):
        return dict(analysis.settings.conditions) if assumed == "study" else {}
    path = 0.0 if assumed == "held" else _totals(subject, settings, assumed)
    if isinstance(path, tuple):
        known = int(subject.calendar.counts[-1] + 1 - analysis.data.recent.calendar.counts[-1])
        room = max(max(analysis.horizon, 2 * subject.year) - known, 1)
        path = (path + path[-1:] * room)[:room]
    own = (analysis.settings.sign * np.array(path) + 0.0).tolist()  # in the column's direction
    return {analysis.data.rate: tuple(own) if isinstance(path, tuple) else own}


def _script(subject: _Subject, settings: Settings) -> Script:
    script, view = Script(), settings["view"]
    study = subject.write(script)
    if view == "explained":
        return script.returning(study.contribution())
    if view == "backtest":
        return script.returning(study.backtest())
    if view == "forecast":
        paths = _conditions(subject, settings)
        return script.returning(study.forecast(conditions=paths) if paths else study.forecast())
    means = {"quarterly": True} if settings.get("quarterly") else {}
    if view == "since":
        return script.returning(study.scenario(since=settings["since"], **means))
    return script.returning(study.scenario(_totals(subject, settings, view), **means))


def _chart(chart: Chart, settings: Settings, scope: Scope) -> Chart:
    """A forecast says which path it was given, since that was set on another tab."""
    view, assumed = settings["view"], settings["assumed"]
    if view in _SCENARIOS:
        return scope["result"]._with_path()
    if view != "forecast" or assumed in ("free", "study"):
        return chart
    subject = _Subject(scope["study"]._analysis)
    data, move = subject.analysis.data, "no move of the exchange rate"
    if assumed != "held":
        move = RatePath.of(_totals(subject, settings, assumed), data, 1).cause(data.glossary.period)
    price, last = data.glossary.label(data.lead), spoken(subject.calendar.following(1).label(0))
    return replace(chart, subtitle=f"{price}, with {move} after {last}.")


def _opening(depreciation: Depreciation) -> dict[str, Any]:
    """The controls that show a study's own scenario."""
    if isinstance(depreciation, str):
        return {"since": depreciation.removeprefix("since ")}
    if isinstance(depreciation, tuple) or not _LEAST <= depreciation <= _MOST:
        return {"totals": depreciation}
    return {"depreciation": depreciation}


def _after(quarters: int, label: str, default: int) -> Setting:
    return Setting(
        Change,
        f"After {label}",
        f"The total depreciation after {label}, in percent.",
        note="Annual data do not have it." * bool(quarters % 4),
        default=default,
        least=-30,
        most=50,
        step=1,
        place=lambda subject: None if quarters * subject.year % 4 else ("path",),
    )


def _assumptions(subject: _Subject) -> dict[str, str]:
    own = {"study": "and other series as the study has them"}
    return _ASSUMED | own if subject.analysis.settings.conditions else _ASSUMED


def _from_workbench(sources: list[Source], settings: StudySettings) -> dict[str, Any]:
    return {"data": Study._of(sources, settings)}


class ScenarioExplorer(
    Explorer,
    title="The exchange rate and inflation",
    views=_VIEWS,
    script=_script,
    chart=_chart,
    workbench=MenuEntry("Scenarios and forecast", _from_workbench, rank=2),
):
    """Give the exchange rate a path, and see what it does to prices and to inflation.

    The path is a size, is drawn or typed, or is the one that the rate took. Other views show how
    much of inflation the exchange rate explains, a forecast, and whether the rate has helped to
    forecast. Every number is that of `Study`.

    Examples
    --------
    >>> explorer = ew.ScenarioExplorer("brazil", depreciation=10, spread_over=3)
    >>> table = explorer.result.to_frame().query("horizon == 24")
    >>> table.set_index("measure")["estimate"].round(1).to_dict()
    {'level': 1.4, 'yoy': 0.5}
    """

    depreciation = Setting(
        Change,
        "Depreciation",
        "The total in percent, which then lasts. Below zero, an appreciation.",
        default=10,
        least=_LEAST,
        most=_MOST,
        step=1,
        place=("size",),
    )
    spread_over = Setting(
        Slider,
        "Over, in {period}s",
        "The {period}s that it takes, in equal steps. With 1 it comes at once.",
        default=1,
        least=1,
        most=lambda subject: max(2 * subject.year, 4),
        place=("size",),
    )
    quarter_1 = _after(1, "1 quarter", 4)
    quarter_2 = _after(2, "2 quarters", 7)
    quarter_3 = _after(3, "3 quarters", 9)
    quarter_4 = _after(4, "a year", 10)
    quarter_6 = _after(6, "6 quarters", 10)
    quarter_8 = _after(8, "2 years", 10)
    totals = Setting(
        PathBox,
        "Total so far, %",
        "The total depreciation in each {period}, such as 3, 7, 10. The last one lasts.",
        note="In Python, a list or a text.",
        default=(3.0, 7.0, 10.0),
        place=("typed",),
    )
    since = Setting(
        DateSlider,
        "Since",
        "What the exchange rate did after this {period}, against its staying where it was.",
        note="The default is a year before its last value.",
        default=lambda subject: subject.calendar.label(-min(subject.year, len(subject.calendar))),
        calendar=lambda subject: subject.calendar,
        place=("since",),
    )
    quarterly = Setting(
        Switch,
        "Show quarters",
        "Give the means of quarters in place of months.",
        note="Only monthly data have it.",
        default=False,
        place=lambda subject: tuple(_SCENARIOS) if subject.year == 12 else None,
    )
    assumed = Setting(
        Choice,
        "Exchange rate",
        "What the forecast takes as given.",
        note="'free'; 'held'; 'size', 'path' or 'typed' for the path of that view; or 'study' for "
        "the study's `conditions`, which is the default if it has any.",
        default=lambda subject: "study" if subject.analysis.settings.conditions else "free",
        choices=_assumptions,
        place=("forecast",),
    )

    def __init__(
        self, data: Study | pd.DataFrame | str | os.PathLike[str] | None = None, **settings: Any
    ) -> None:
        """Open the explorer.

        Parameters
        ----------
        data
            A `Study`, or a table, a path or the name of a data set to make one of. By default,
            'brazil'. The explorer opens on the study's own `depreciation`.
        **settings
            Opening values of the controls, such as `since='2024-06'`, which also opens that view.
            Each is an attribute too. Other keywords of `Study`, such as `prices`, go to it.
        """
        keywords = StudySettings().to_dict().keys() - set(self.trait_names())
        passed = {name: settings.pop(name) for name in [*settings] if name in keywords}
        if not isinstance(data, Study):
            data = Study("brazil" if data is None else data, **passed)
        elif passed:
            raise OptionError(f"The study has settled {quoted(passed)}. Give that to ew.Study.")
        own = _opening(data._analysis.settings.depreciation)
        view = next(k for x in (*settings, *own) for k, names in _SCENARIOS.items() if x in names)
        super().__init__(_Subject(data._analysis), {"view": view} | own | settings)
