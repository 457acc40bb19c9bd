"""Each explorer, opened on the workbench's data and settings."""

from importlib import import_module
from typing import Any

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.transforms.filters import hp_gap
from erpt_widgets.errors import OptionError
from erpt_widgets.study.report import Study
from erpt_widgets.study.settings import Settings
from erpt_widgets.study.sources import Source, in_sample, joined, levels
from erpt_widgets.widgets.framework.explorer import Explorer

EXPLORERS = {
    "PassThroughExplorer": "Pass-through",
    "ComparisonExplorer": "Methods and scenarios",
    "ShockExplorer": "Shocks",
    "SignRestrictionExplorer": "Sign restrictions",
    "ThresholdExplorer": "Thresholds",
    "MarkovSwitchingExplorer": "Markov switching",
    "TargetZoneExplorer": "Currency band",
    "InterventionExplorer": "Intervention",
    "DynamicTobitExplorer": "Censored regression",
    "TobitVARExplorer": "Tobit-VAR",
}
_NEED_INTERVENTION = list(EXPLORERS)[-4:]


def opened(name: str, sources: list[Source], settings: Settings) -> Explorer:
    kind = getattr(import_module("erpt_widgets"), options.choice("explorer", name, EXPLORERS))
    if name in _NEED_INTERVENTION:
        data, roles = _with_intervention(name, sources, settings)
        return kind(data, **roles, seed=settings.seed)
    study = Study(levels(sources, settings), settings)
    wanted: dict[str, Any] = {"horizon": study.horizon, "seed": settings.seed}
    wanted |= {"seasonal": True} if settings.seasonal == "dummies" else {}
    if name == "PassThroughExplorer":  # the report's own model
        wanted |= {"lags": study.terms["lags"], "draws": settings.draws, "level": settings.level}
    return kind(study.levels, **settings.roles, **wanted)


def _with_intervention(
    name: str, sources: list[Source], settings: Settings
) -> tuple[Any, dict[str, Any]]:
    table = in_sample(joined(sources, settings, as_levels=name == "TargetZoneExplorer"), settings)
    if not (settings.intervention and settings.exchange_rate):
        raise OptionError(
            "This explorer needs an exchange rate, and a column of intervention or reserves."
        )
    acts = options.choice("intervention", settings.intervention, list(table))
    rate = options.choice("exchange_rate", settings.exchange_rate, [x for x in table if x != acts])
    policy = [
        options.choice("interest_rate", x, list(table))
        for x in filter(None, [settings.interest_rate])
    ]
    if name == "InterventionExplorer":
        return table, {
            "intervention": acts,
            "exchange_rate": rate,
            "up_is": settings.up_is,
            "home_rate": settings.interest_rate,
        }
    frame, glossary = table[[acts, rate, *policy]].copy(), Glossary.of(table)
    logged = [rate, acts] if name == "TargetZoneExplorer" else [rate]
    if (frame[logged] <= 0).any(axis=None):
        raise OptionError(
            "The exchange rate must be a level above zero, and for a band so must reserves."
        )
    logs = np.log(frame[rate].ffill(limit=10, limit_area="inside")) * (
        1 if settings.up_is == "depreciation" else -1
    )
    if name == "TargetZoneExplorer":  # recursive, with reserves first
        frame[rate], frame[acts] = hp_gap(logs, smoothing=1600), np.log(frame[acts]).diff()
        frame.attrs = (
            glossary.with_unit([rate], "log points from trend")
            .with_unit([acts], "log points, change")
            .attrs()
        )
        return frame, {"target": rate, "instrument": acts, "levels": table[[acts]]}
    frame[rate], frame[policy] = 100 * logs.diff(), frame[policy].diff()
    frame.attrs = glossary.with_unit([rate], "percent change").with_unit(policy, "change").attrs()
    return frame, {"y" if name == "DynamicTobitExplorer" else "censored": acts}
