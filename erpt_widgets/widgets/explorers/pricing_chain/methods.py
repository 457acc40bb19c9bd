"""The explorer that compares methods, and draws a scenario."""

from typing import Any, ClassVar

from erpt_widgets.errors import OptionError
from erpt_widgets.study.methods.result import METHODS, USUAL
from erpt_widgets.widgets.framework.controls.basic import Real, Slider
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.plan import Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, ew
from erpt_widgets.widgets.framework.setting import Setting, band_draws, band_level, random_seed

from . import shared, shocks
from .base import YearOfLagsExplorer
from .chain import Chain, event_terms

_VIEWS = (
    View("methods", "Methods", {"lags": (2, 6, 12), "sample": 3}),
    View("scenario", "Scenario", {"depreciation": (-10, 5, 20, 30), "spread_over": (1, 6, 12)}),
)


def _script(chain: Chain, settings: Settings) -> Script:
    script = Script()
    bands, ratio, others = pick(settings, "draws", "level", "seed"), chain.ratio(settings), {}
    model, price = pick(settings, "lags", "seasonal"), ratio["prices"][-1]
    if settings["view"] == "methods" and "zeros" in settings["methods"]:
        named = script.let(
            "named", shocks.identified(chain, script, {**settings, **shocks.preset(chain)})
        )
        found = named.pass_through(**ratio | {"prices": price}, shock="exchange rate", **bands)
        others = {"others": {"Zeros and signs": script.let("forbes", found)}}
    frame = chain.write(script, settings)[1]
    if settings["view"] == "scenario":
        steps = min(settings["spread_over"], settings["horizon"])
        path = [settings["depreciation"] * (k + 1) / steps for k in range(steps)]
        model |= event_terms(script, frame, settings)
        recursive = script.let("shocks", ew.VAR(frame, **model).fit().recursive())
        which = pick(ratio, "exchange_rate", "prices")
        return script.returning(
            recursive.scenario(**which, path=path, horizon=settings["horizon"], **bands)
        )
    if settings["events"]:
        model["events"] = list(settings["events"])
    if not (methods := [name for name in settings["methods"] if name != "zeros"]):
        besides = ", besides “Zeros and signs”" * bool(others)
        raise OptionError(f"Choose at least one of “Methods”{besides}.")
    which = pick(ratio, "exchange_rate", "horizons") | {"prices": price, "methods": methods}
    return script.returning(ew.compare_methods(frame, **which, **others, **model, **bands))


def _offered(chain: Chain) -> dict[Any, str]:
    return {**METHODS, **({"zeros": "Zeros and signs"} if shocks.preset(chain) else {})}


class ComparisonExplorer(
    YearOfLagsExplorer,
    title="Pass-through, several ways",
    views=_VIEWS,
    script=_script,
    workbench=MenuEntry("Methods compared", shared.from_workbench, rank=3),
):
    """Check the methods against one another, and follow prices after a depreciation.

    With no arguments at all, it opens on US data and leaves sign restrictions out of `methods`.
    There, their depreciation may be gone within the year, and a ratio to it says little.

    Examples
    --------
    The dollar falls by 10%. A year on, US import, producer and consumer prices are higher:

    >>> explorer = ew.ComparisonExplorer(view="scenario", depreciation=10, lags=6, draws=0)
    >>> explorer.result.to_frame().query("horizon == 11")["estimate"].round(1).tolist()
    [10.0, 4.2, 1.8, 0.6]
    """

    _worked_example: ClassVar[Settings] = {"methods": [x for x in USUAL if x != "signs"]}

    lags = shared.lags()
    horizon = shared.horizon(years=2)
    sample = shared.sample()
    price_measure = shared.price_measure()

    methods = Setting(
        Several,
        "Methods",
        "The methods to compare.",
        note="Those of `compare_methods`, and 'zeros' if the roles allow a `ShockExplorer`.",
        default=USUAL,
        choices=_offered,
        place=("methods",),
    )
    depreciation = Setting(
        Real,
        "Depreciation, %",
        "A lasting depreciation, in percent. Below zero, an appreciation.",
        default=10.0,
        least=-30,
        most=50,
        step=1,
        place=("scenario",),
    )
    spread_over = Setting(
        Slider,
        "Spread over",
        "The {period}s that the depreciation takes.",
        default=1,
        least=1,
        most=24,
        place=("scenario",),
    )

    level = band_level()
    draws = band_draws(500)
    seed = random_seed()
    seasonal = shared.seasonal("Add seasonal dummies to the VARs.")
    events = shared.events()
