"""What an explorer's class declares beside its settings, as keywords of its `class` line."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from erpt_widgets.charts.chart import Chart
from erpt_widgets.study.settings import Settings as WorkbenchSettings
from erpt_widgets.study.sources import Source

from .controls.basic import Control, Tabs
from .plan import Place, Plan, Settings, View, resolved
from .script import Scope, Script
from .setting import Setting


@dataclass(frozen=True)
class MenuEntry:
    """An explorer in the workbench's menu, which is sorted by `rank`.

    `arguments` turns the workbench's files and settings into the explorer's keywords. It may serve
    several explorers, each of which is given only those that it takes.
    """

    label: str
    arguments: Callable[[list[Source], WorkbenchSettings], dict[str, Any]]
    rank: int = 100


@dataclass(frozen=True)
class Declaration:
    """Below, `data` is what the explorer's constructor made of its arguments.

    Parameters
    ----------
    title
        The heading, or a function of `data` that gives it.
    views
        The tabs. It opens on the first.
    script
        From `data` and the settings, the calculation in terms of the public interface.
    chart
        From the result's own chart, the settings and the script's values, the chart to show.
    implied
        From the settings just changed, others that change with them unless they are given too.
    preview_draws
        While slow draws are made, the result of this many is shown. An estimate that is itself the
        draws' median needs some.
    workbench
        Its entry in the workbench's menu, if it has one.
    """

    title: str | Callable[[Any], str] = ""
    views: Sequence[View] = ()
    script: Callable[[Any, Settings], Script] | None = None
    chart: Callable[[Chart, Settings, Scope], Chart] = lambda chart, settings, scope: chart
    implied: Callable[[Settings], Settings] = lambda changed: {}
    preview_draws: int = 0
    workbench: MenuEntry | None = None

    def plan(self, settings: Mapping[str, Setting], data: Any) -> Plan:
        views = {view.name: view for view in self.views if resolved(view.when, data)}
        if not views or self.script is None:
            raise TypeError("An explorer needs views=... and script=... on its class line.")
        labels = {name: view.label for name, view in views.items()}
        controls: dict[str, Control] = {"view": Tabs("view", "", next(iter(views)), "", labels)}
        places: dict[str, Place] = {}
        for name, setting in settings.items():
            if place := resolved(setting.place, data):
                if place not in ("main", "folded") and not set(place) <= set(views):
                    raise TypeError(f"{name!r} is placed on {place!r}. The views are {[*views]}.")
                controls[name], places[name] = setting.control(data), place
        return Plan(resolved(self.title, data), views, controls, places)
