"""The target-zone explorer."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError, quoted
from erpt_widgets.models.target_zone.band import RULES
from erpt_widgets.papers import fackler
from erpt_widgets.papers.fackler.countries import LABELS
from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    Control,
    NumberBox,
    Percent,
    Slider,
    Steps,
    Switch,
    Tabs,
    seed_control,
)
from erpt_widgets.widgets.framework.controls.toggles import Weights
from erpt_widgets.widgets.framework.explorer import Explorer, Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, Table, Term, ew

_VIEWS = {
    "band": View("The band", ("half_width",), "half_width"),
    "widths": View("Which width?", ("weights",), "lags"),
}
_PERCENTS = (0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20)
_TRIED = (1, 2, 3, 5, 7, 10, 15)


class TargetZoneExplorer(Explorer):
    """Drag a currency band, and see what defending it takes.

    Parameters
    ----------
    data
        With None, the model of Fackler, Filer and Kim (2003) for Brazil, or for the paper's
        countries whose data are at hand. Otherwise your VAR's variables, already transformed.
    equations
        For `fit.short_run`. With None, shocks are recursive in the order of the columns.
    target, instrument, interest_rate, levels
        As for `TargetZone`. The band is centred on `centre`.
    """

    half_width, country, lags, rule, share, weights, horizon = (Setting() for _ in range(7))
    trials, drop_negative_rates, coefficient_uncertainty, seed = (Setting() for _ in range(4))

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
        self._roles = {role: str(name) for role, name in named.items() if name is not None}
        self._tables: dict[str, Table] = {}
        self._centre = options.finite("centre", centre)
        self._equations = deepcopy(equations)
        if data is None:
            if self._roles or equations is not None or levels is not None:
                raise OptionError("Columns are named, and no data were given.")
            countries = {
                name: "UK" if name == "uk" else name.capitalize() for name in fackler.available()
            }
            main = [
                Choice(
                    "country",
                    "Country",
                    "brazil",
                    "The paper's appear if their data are at hand.",
                    countries,
                )
            ]
            shown = ("exchange_rate", "reserves", "money", "rate", "output", "prices")
            labels = {name: LABELS[name].capitalize() for name in shown}
            self._unit = 0.01
            percent = True
        else:
            frame, main = as_frame(data), []
            if target is None or instrument is None:
                raise OptionError(
                    f"Name the target and the instrument, from {quoted(frame.columns)}."
                )
            first = [
                options.choice(role, name, frame.columns) for role, name in self._roles.items()
            ]
            self._tables["data"] = Table.of(data, list(frame.columns))
            if levels is not None:
                self._tables["levels"] = Table.of(
                    levels, [x for x in as_frame(levels) if x in first[1:]]
                )
            glossary = Glossary.of(frame)
            labels = {
                name: glossary.label(name) for name in list(dict.fromkeys([*first, *frame]))[:8]
            }
            percent = "log points" in glossary.unit(first[0])
            spread = self._tables["data"].frame[first[0]].std() or 1
            self._unit = 0.01 if percent else 10.0 ** np.round(np.log10(spread / 5)).item()
        super().__init__(_plan(main, labels, self._unit, percent), settings)

    def _implied(self, changed: Settings) -> Settings:
        """Brazil's sample is short, and the replication of the paper has six lags."""
        return {"lags": 2 if changed["country"] == "brazil" else 6} if "country" in changed else {}

    def _script(self, settings: Settings) -> Script:
        script = Script()
        zone = script.let("zone", self._zone(script, settings))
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
        how |= {"centre": self._centre} if self._centre else {}
        if settings["view"] == "band":
            return script.returning(zone.simulate(half_width=settings["half_width"], **how))
        widths = [*(round(x * self._unit, 12) for x in _TRIED), None]
        return script.returning(
            zone.compare_widths(widths, weights=dict(settings["weights"]), **how)
        )

    def _zone(self, script: Script, settings: Settings) -> Term:
        if not self._tables:
            return ew.papers.fackler.target_zone(settings["country"], lags=settings["lags"])
        given = {name: script.given(name, table) for name, table in self._tables.items()}
        fit = ew.VAR(given.pop("data"), lags=settings["lags"]).fit()
        shocks = script.let(
            "shocks", fit.short_run(self._equations) if self._equations else fit.recursive()
        )
        return ew.TargetZone(shocks, **self._roles, **given)


def _plan(main: list[Choice], labels: Mapping[str, str], unit: float, percent: bool) -> Plan:
    widths: dict[Any, str] = {
        round(x * unit, 12): f"±{x:g}%" if percent else f"±{x * unit:g}" for x in _PERCENTS
    }
    widths |= {0: "Hard peg", None: "Float"}
    weights = dict.fromkeys(labels, 0.0) | dict.fromkeys(list(labels)[:2], 0.5)
    by_view: list[Control] = [
        Steps("half_width", "Band", round(5 * unit, 12), "How far the target may stray.", widths),
        Weights(
            "weights", "Weights in the loss", weights, "How much its volatility matters.", labels
        ),
    ]
    controls = [
        *main,
        Slider("lags", "Lags", 2, "Of the VAR.", 1, 12),
        Tabs(
            "rule",
            "Return",
            "edge",
            "Where the bank takes a rate that would leave the band.",
            RULES,
        ),
    ]
    folded = [
        Percent(
            "share",
            "Share",
            0.5,
            "Of the way inside, or of the gap closed gradually.",
            0.05,
            1,
            0.05,
        ),
        Slider("horizon", "Horizon", 36, "Periods simulated.", 6, 120),
        NumberBox("trials", "Trials", 1000, "How many futures.", 10, 100_000, 100),
        seed_control(),
        Switch(
            "drop_negative_rates", "Drop trials with a negative rate", False, "As the paper does."
        ),
        Switch(
            "coefficient_uncertainty",
            "Coefficient uncertainty",
            False,
            "Each trial draws its model.",
        ),
    ]
    return Plan("How wide should the band be?", _VIEWS, controls, by_view, folded)
