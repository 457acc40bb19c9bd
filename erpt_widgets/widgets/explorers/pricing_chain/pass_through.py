"""The pass-through explorer."""

from dataclasses import replace
from typing import Any

from erpt_widgets.charts.chart import Chart
from erpt_widgets.study.second_opinion import usual_window
from erpt_widgets.study.settings import Settings as WorkbenchSettings
from erpt_widgets.study.sources import Source
from erpt_widgets.widgets.framework.controls.basic import Choice, Slider, Switch
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.plan import Settings, Sliders, View, pick
from erpt_widgets.widgets.framework.script import Scope, Script, ew
from erpt_widgets.widgets.framework.setting import Setting, band_draws, band_level, random_seed

from . import shared
from .base import YearOfLagsExplorer
from .chain import Chain, event_terms

_SLIDERS: Sliders = {"lags": (1, 2, 4, 6, 12), "sample": 3}
_VIEWS = (
    View("pass_through", "Pass-through", _SLIDERS),
    View("responses", "Responses", _SLIDERS),
    View("variance", "Variance shares", _SLIDERS),
    View("rolling", "Rolling"),
    View("measures", "Price measures", when=lambda chain: chain.measures[1:]),
    View("data", "Data", shows_data=True),
    View("diagnostics", "Diagnostics"),
)
_TRENDS = {"n": "None", "c": "Constant", "ct": "Constant and trend", "ctt": "Quadratic trend"}
_BOOTSTRAPS = {"auto": "Automatic", "residual": "Residual", "block": "Moving block", "wild": "Wild"}
_MOST_WINDOWS = 80


def _script(chain: Chain, settings: Settings) -> Script:
    script, view = Script(), settings["view"]
    if view == "measures":
        settings = {**settings, "price_measure": chain.measures[0]}
    levels, frame = chain.write(script, settings)
    if view == "rolling" and settings["lags"] == chain.lags_within(chain.rows(settings["sample"])):
        fewer = min(settings["lags"], chain.lags_within(settings["window"]))
        settings = {**settings, "lags": fewer}
    terms = pick(settings, "lags", "trend", "seasonal") | event_terms(script, frame, settings)
    model = script.let("model", ew.VAR(frame, **terms))
    if view == "data":
        return script.returning(model.describe())
    fit = script.let("fit", model.fit())
    if view == "diagnostics":
        return script.returning(fit.diagnostics())
    scheme = pick(settings, "bootstrap", "bias_correct")
    shocks = script.let("shocks", fit.recursive(order=chain.order(settings), **scheme))

    bands, ratio = pick(settings, "draws", "level", "seed"), chain.ratio(settings)
    shock = chain.named(settings["shock"], settings)
    if view == "responses":
        summed = settings["accumulate"] and chain.differenced(settings)
        result = shocks.irf(shocks=shock, horizon=settings["horizon"], accumulate=summed, **bands)
    elif view == "variance":
        which = {"draws": 0} if settings["all_shocks"] else {"shocks": shock, **bands}
        result = shocks.fevd(responses=ratio["prices"], horizon=settings["horizon"], **which)
    elif view == "rolling":
        # Each window costs a bootstrap, and more windows than this add nothing to the eye.
        rows = chain.rows(settings["sample"])
        step = max(1, -(-(rows - settings["window"]) // _MOST_WINDOWS))
        ratio |= {"horizons": settings["rolling_horizon"], "window": settings["window"]}
        result = shocks.rolling_pass_through(**ratio, step=step, **bands)
    elif view == "measures":
        others = script.let("others", ew.transforms.log_difference(levels[chain.measures[1:]]))
        price = ratio.pop("prices")[-1]
        result = shocks.compare_price_measures(others, price=price, **ratio, **bands)
    else:
        result = shocks.pass_through(**ratio, **bands)
    return script.returning(result)


def _with_lags_allowed(chart: Chart, settings: Settings, scope: Scope) -> Chart:
    if settings["view"] != "rolling" or (used := scope["fit"].lags) == settings["lags"]:
        return chart
    allowed = f"a window allows {used} of the {settings['lags']} lags"
    return replace(chart, title=f"{chart.title}: {allowed}")


def _window(chain: Chain) -> int:
    return max(10, usual_window(len(chain.calendar), len(chain.labels), chain.year))


def _from_workbench(sources: list[Source], settings: WorkbenchSettings) -> dict[str, Any]:
    """It opens on the report's own VAR."""
    arguments = shared.from_workbench(sources, settings)
    return arguments | {"draws": settings.draws, "level": settings.level}


class PassThroughExplorer(
    YearOfLagsExplorer,
    title="Exchange-rate pass-through",
    views=_VIEWS,
    script=_script,
    chart=_with_lags_allowed,
    workbench=MenuEntry("Pass-through", _from_workbench, rank=1),
):
    """Refit a recursive VAR as you move its controls, and read off pass-through with bands.

    Pass-through is the percent rise in a price for each 1% of depreciation, after an exchange-rate
    shock. The model is the pricing chain of McCarthy (2000), as in Cozmâncă and Manea (2009).

    Examples
    --------
    >>> explorer = ew.PassThroughExplorer("us_pricing_chain", lags=6, draws=0)
    >>> table = explorer.result.to_frame().query("horizon == 12")
    >>> table.set_index("price")["estimate"].round(2).to_dict()
    {'import_prices': 0.44, 'producer_prices': 0.19, 'consumer_prices': 0.06}
    """

    lags = shared.lags()
    horizon = shared.horizon()
    sample = shared.sample()
    price_measure = shared.price_measure()

    shock = Setting(
        Choice,
        "Shock",
        "The variable whose shock is followed.",
        default=lambda chain: chain.rate,
        choices=lambda chain: chain.labels,
        place=("responses", "variance"),
    )
    accumulate = Setting(
        Switch,
        "Accumulate, to show levels",
        "Sum the responses.",
        default=False,
        place=("responses",),
    )
    all_shocks = Setting(
        Switch,
        "Stack all shocks",
        "Show every shock's share of the variance.",
        default=False,
        place=("variance",),
    )
    window = Setting(
        Slider,
        "Window",
        "The {period}s in each rolling fit.",
        note=f"Windows are spaced so that there are at most {_MOST_WINDOWS}.",
        default=_window,
        least=10,
        most=lambda chain: max(len(chain.calendar), 10),
        place=("rolling",),
    )
    rolling_horizon = Setting(
        Slider,
        "Measured after",
        "The {period}s after which each window's pass-through is read.",
        default=lambda chain: chain.year,
        least=1,
        most=60,
        place=("rolling",),
    )

    ordering = shared.ordering()
    level = band_level()
    draws = band_draws()
    seed = random_seed()
    bootstrap = Setting(
        Choice,
        "Bootstrap",
        "How residuals are drawn. Automatic is wild if their variance changes or the VAR is large.",
        default="auto",
        choices=_BOOTSTRAPS,
        place="folded",
    )
    trend = Setting(
        Choice, "Trend", "Deterministic terms.", default="c", choices=_TRENDS, place="folded"
    )
    seasonal = shared.seasonal()
    events = shared.events()
    bias_correct = Setting(
        Switch,
        "Correct the bands for bias",
        "Correct the bands for bias, as in Kilian (1998).",
        default=False,
        place="folded",
    )
