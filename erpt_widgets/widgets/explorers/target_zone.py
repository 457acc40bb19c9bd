"""The target-zone explorer."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data import datasets
from erpt_widgets.data.downloads.client import is_offline
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.models.target_zone.band import RULES
from erpt_widgets.papers.fackler.countries import BRAZIL_EVENTS, LABELS, SAMPLES
from erpt_widgets.study.intervention import tables
from erpt_widgets.study.settings import Settings as WorkbenchSettings
from erpt_widgets.study.sources import Source
from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    NumberBox,
    Percent,
    Slider,
    Steps,
    Switch,
    Tabs,
)
from erpt_widgets.widgets.framework.controls.events import EventsBox
from erpt_widgets.widgets.framework.controls.toggles import Weights
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.explorer import Explorer
from erpt_widgets.widgets.framework.plan import Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, Table, Term, ew
from erpt_widgets.widgets.framework.setting import Setting, random_seed

_VIEWS = (
    View("band", "The band", {"half_width": 8, "rule": 4}),
    View("widths", "Which width?", {"lags": (1, 2, 4), "rule": 4}),
)
_PERCENTS = (0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20)
_WEIGHED = ("exchange_rate", "reserves", "money", "rate", "output", "prices")
_TRIED = (1, 2, 3, 5, 7, 10, 15)


@dataclass(frozen=True, eq=False)
class _Data:
    """With no tables, the script loads a country. The band's notches are multiples of `unit`."""

    centre: float
    labels: dict[str, str]  # of the variables that can be weighed in the loss
    tables: dict[str, Table] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    equations: Mapping[str, Any] | None = None
    unit: float = 0.01
    in_logs: bool = True
    glossary: Glossary = field(default_factory=Glossary)

    @property
    def dated(self) -> bool:
        return not self.tables or isinstance(self.tables["data"].frame.index, pd.DatetimeIndex)

    @property
    def widths(self) -> dict[float | None, str]:
        notches: dict[float | None, str] = {
            round(x * self.unit, 12): f"±{x:g}%" if self.in_logs else f"±{x * self.unit:g}"
            for x in _PERCENTS
        }
        return notches | {0: "Hard peg", None: "Float"}

    @property
    def weights(self) -> dict[str, float]:
        return dict.fromkeys(self.labels, 0.0) | dict.fromkeys(list(self.labels)[:2], 0.5)


def _own_data(
    data: pd.DataFrame, levels: pd.DataFrame | None, roles: dict[str, str], **rest: Any
) -> _Data:
    frame = as_frame(data)
    if "target" not in roles or "instrument" not in roles:
        raise OptionError(f"Name the target and the instrument, from {quoted(frame.columns)}.")
    target, *others = (options.choice(role, name, frame.columns) for role, name in roles.items())
    tables = {"data": Table.of(data, list(frame.columns))}
    if levels is not None:
        tables["levels"] = Table.of(levels, [x for x in as_frame(levels) if x in others])
    glossary, weighed = Glossary.of(frame), list(dict.fromkeys([target, *others, *frame]))[:8]
    in_logs = "log points" in glossary.unit(target)
    spread = tables["data"].frame[target].std() or 1
    return _Data(
        labels={name: glossary.label(name) for name in weighed},
        tables=tables,
        roles=roles,
        unit=0.01 if in_logs else 10.0 ** np.round(np.log10(spread / 5)).item(),
        in_logs=in_logs,
        **rest,
    )


def _script(given: _Data, settings: Settings) -> Script:
    script = Script()
    zone = script.let("zone", _zone(given, script, settings))
    how = pick(
        settings,
        "rule",
        "share",
        "horizon",
        "trials",
        "drop_negative_rates",
        "coefficient_uncertainty",
        "seed",
    )
    how |= {"centre": given.centre} if given.centre else {}
    if settings["view"] == "band":
        return script.returning(zone.simulate(half_width=settings["half_width"], **how))
    widths = [*(round(x * given.unit, 12) for x in _TRIED), None]
    return script.returning(zone.compare_widths(widths, weights=dict(settings["weights"]), **how))


def _zone(given: _Data, script: Script, settings: Settings) -> Term:
    events, model = list(settings.get("events", ())), pick(settings, "lags")
    if not given.tables:
        model |= {"events": events} if events else {}
        return ew.papers.fackler.target_zone(settings["country"], **model)
    tables = {name: script.given(name, table) for name, table in given.tables.items()}
    if events:
        model["exog"] = script.let("dummies", ew.transforms.event_dummies(tables["data"], events))
    fit = ew.VAR(tables.pop("data"), **model).fit()
    shocks = script.let(
        "shocks", fit.short_run(given.equations) if given.equations else fit.recursive()
    )
    return ew.TargetZone(shocks, **given.roles, **tables)


def _implied(changed: Settings) -> Settings:
    """Brazil's sample is short, and the replication has six lags. Events are one country's own."""
    if "country" not in changed:
        return {}
    return {"lags": 2} if changed["country"] == "brazil" else {"lags": 6, "events": ()}


def _countries(_: _Data) -> dict[str, str]:
    """The data are loaded when a country is chosen, so that the menu never waits for a download."""
    absent = is_offline() and datasets.available().loc["five_countries", "found"] == "not found"
    names = ["brazil"] if absent else list(SAMPLES)
    return {name: "UK" if name == "uk" else name.capitalize() for name in names}


def _from_workbench(sources: list[Source], settings: WorkbenchSettings) -> dict[str, Any]:
    """Shocks are recursive, with reserves first."""
    levels = tables.band_levels(sources, settings)
    return {
        "data": tables.band_variables(levels, settings),
        "target": settings.exchange_rate,
        "instrument": levels.columns[0],
        "levels": levels.iloc[:, :1],
        "seed": settings.seed,
    }


class TargetZoneExplorer(
    Explorer,
    title="How wide should the band be?",
    views=_VIEWS,
    script=_script,
    implied=_implied,
    workbench=MenuEntry("Currency band", _from_workbench, rank=8),
):
    """Drag a currency band, and see what defending it takes.

    Parameters
    ----------
    data
        With None, the model of Fackler, Filer and Kim (2003) for Brazil, or for their five
        countries if the data are at hand or can be downloaded. Otherwise your VAR's variables,
        already transformed. With no arguments at all, Brazil opens with 16 outlying months set
        aside as `events`, so its futures are calmer than its past.
    equations
        For `fit.short_run`. With None, shocks are recursive in the order of the columns.
    target, instrument, interest_rate, levels
        As for `TargetZone`.
    centre
        The middle of the band, in the target's units.

    Examples
    --------
    >>> explorer = ew.TargetZoneExplorer(half_width=0.1, trials=200)
    >>> int(explorer.result.statistics()["mean_interventions"])  # in 36 months, at ±10%
    2
    >>> explorer.half_width = 0.02
    >>> int(explorer.result.statistics()["mean_interventions"])
    20
    """

    country = Setting(
        Choice,
        "Country",
        "Those of Fackler, Filer and Kim (2003) appear if their data can be had.",
        note="With data of your own there is no such setting.",
        default="brazil",
        choices=_countries,
        place=lambda data: None if data.tables else "main",
    )
    lags = Setting(Slider, "Lags", "Lags of the VAR.", default=2, least=1, most=12)
    rule = Setting(
        Tabs,
        "Return",
        "Where the bank takes a rate that would leave the band.",
        default="edge",
        choices=RULES,
    )

    half_width = Setting(
        Steps,
        "Band",
        "How far the target may stray.",
        note="In the target's units: for a logarithm, 0.05 is ±5%. 0 is a peg, and None a float.",
        default=lambda data: round(5 * data.unit, 12),
        choices=lambda data: data.widths,
        place=("band",),
    )
    weights = Setting(
        Weights,
        "Weights in the loss",
        "How much a variable's volatility matters.",
        note="In Python, {variable: a weight from 0 to 1}.",
        default=lambda data: data.weights,
        choices=lambda data: data.labels,
        place=("widths",),
    )

    share = Setting(
        Percent,
        "Share",
        "The share of the way inside, or of the gap that is closed gradually.",
        default=0.5,
        least=0.05,
        most=1,
        step=0.05,
        place="folded",
    )
    horizon = Setting(
        Slider, "Horizon", "Periods simulated.", default=36, least=6, most=120, place="folded"
    )
    trials = Setting(
        NumberBox,
        "Trials",
        "How many futures to simulate.",
        default=1000,
        least=10,
        most=100_000,
        step=100,
        place="folded",
    )
    seed = random_seed()
    events = Setting(
        EventsBox,
        "Events",
        "One-off events, such as a strike. Each of their periods gets a dummy.",
        note="In Python, periods and spans, as in ['2008-12', ('2018-05', '2018-06')].",
        default=(),
        place=lambda data: "folded" if data.dated else None,
    )
    drop_negative_rates = Setting(
        Switch,
        "Drop trials with a negative rate",
        "Drop trials with a negative interest rate, as Fackler, Filer and Kim (2003) do.",
        default=False,
        place="folded",
    )
    coefficient_uncertainty = Setting(
        Switch,
        "Coefficient uncertainty",
        "Each trial draws its own coefficients.",
        default=False,
        place="folded",
    )

    def __init__(
        self,
        data: pd.DataFrame | None = None,
        *,
        target: str | None = None,
        instrument: str | None = None,
        equations: Mapping[str, Any] | None = None,
        interest_rate: str | None = None,
        levels: pd.DataFrame | None = None,
        centre: float = 0.0,
        **settings: Any,
    ) -> None:
        named = {"target": target, "instrument": instrument, "interest_rate": interest_rate}
        roles = {role: str(name) for role, name in named.items() if name is not None}
        centre = options.finite("centre", centre)
        if data is not None:
            given = _own_data(data, levels, roles, centre=centre, equations=deepcopy(equations))
        elif roles or equations is not None or levels is not None:
            raise OptionError("Columns are named, and no data were given.")
        else:
            glossary = Glossary(LABELS)
            given = _Data(centre, {x: glossary.label(x) for x in _WEIGHED}, glossary=glossary)
            settings = settings or ({} if centre else {"events": BRAZIL_EVENTS})
        super().__init__(given, settings)
