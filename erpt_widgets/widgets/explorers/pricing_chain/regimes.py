"""What the explorers of threshold and Markov-switching VARs have in common."""

from collections.abc import Callable

from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    NumberBox,
    Tabs,
)
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.plan import Place, Settings, Sliders, View, pick
from erpt_widgets.widgets.framework.script import Script, Term
from erpt_widgets.widgets.framework.setting import Setting, band_draws, band_level, random_seed

from . import shared
from .base import ChainExplorer
from .chain import Chain, event_terms
from .regime_controls import UNNAMED, Regimes, StartingRegime

_SIZES = {size: f"{size:+d}".replace("-", "−") for size in (-3, -2, -1, 1, 2, 3)}


def regime_script(model: Callable[..., Term], chain: Chain, settings: Settings) -> Script:
    """The views of a fit are the same, whichever `model` writes it."""
    script, view = Script(), settings["view"]
    frame = chain.write(script, settings)[1]
    fit = script.let("fit", model(chain, frame, settings, **event_terms(script, frame, settings)))
    script.warnings += chain.opening.short_lags
    if view == "regimes":
        return script.returning(fit)
    if view == "profile":
        return script.returning(fit.profile(seed=settings["seed"]))
    if view == "residuals":
        return script.returning(fit.residual_plots(chain.named(settings["variable"], settings)))
    if view == "linearity":
        return script.returning(
            fit.linearity_test(
                draws=settings["test_draws"], seed=settings["seed"], order=chain.order(settings)
            )
        )
    shocks = script.let("shocks", fit.recursive(order=chain.order(settings)))
    ratio, bands = chain.ratio(settings), pick(settings, "draws", "level", "seed")
    shown = [regime for regime in settings["shown"] if regime < settings["regimes"]] or [0, 1]
    if view == "difference":
        pair = [shown[-1], shown[0]] if len(shown) > 1 else None
        result = shocks.pass_through_difference(**ratio, regimes=pair, **bands)
    elif view == "responses":
        paths = {"shocks": ratio["exchange_rate"], "horizon": settings["horizon"]}
        result = shocks.irf(only=shown, **paths, **bands)
    elif view == "generalised":
        start = settings["start"] if settings["start"] in range(settings["regimes"]) else None
        futures = shocks.generalised(regime=start, **pick(settings, "sizes", "seed"))
        result = futures.pass_through(**ratio)
    else:
        result = shocks.pass_through(only=shown, **ratio, **bands)
    return script.returning(result)


def regime_views(sliders: Sliders) -> tuple[View, ...]:
    return (
        View("pass_through", "Pass-through", sliders),
        View("difference", "Difference", sliders),
        View("responses", "Responses", sliders),
        View("generalised", "Generalised"),
        View("regimes", "Regimes", shows_data=True),
        View("residuals", "Residuals", shows_data=True),
        View("linearity", "Linearity test", slow=True),
    )


def after_recount(changed: Settings) -> Settings:
    """With another number of regimes, those chosen before are no longer the same ones."""
    return {"shown": (0, 1, 2), "start": "any"} if "regimes" in changed else {}


def regime_count(place: Place = "main") -> Setting:
    tip = "How many regimes there are."
    return Setting(Tabs, "Regimes", tip, default=2, choices={2: "2", 3: "3"}, place=place)


def linearity_draws(default: int) -> Setting:
    tip = "How many linear samples the test of linearity simulates."
    return Setting(
        NumberBox,
        "Samples",
        tip,
        default=default,
        least=0,
        most=9999,
        step=20,
        place=("linearity",),
    )


class RegimeExplorer(ChainExplorer, implied=after_recount):
    """An explorer of pass-through by regime."""

    shown = Setting(
        Regimes,
        "Show",
        "The regimes to show.",
        note="In Python, their numbers.",
        default=(0, 1, 2),
        choices=UNNAMED,
        place=("pass_through", "difference", "responses"),
    )
    sizes = Setting(
        Several,
        "Shock, in s.d.",
        "The sizes of shock to compare, in standard deviations.",
        default=(-2, -1, 1, 2),
        choices=_SIZES,
        place=("generalised",),
    )
    start = Setting(
        StartingRegime,
        "Starting from",
        "The dates at which the shock strikes: any, or those in one regime.",
        default="any",
        choices={"any": "Any date", **UNNAMED},
        place=("generalised",),
    )
    variable = Setting(
        Choice,
        "Variable",
        "Whose residuals to show.",
        default=lambda chain: chain.measures[0],
        choices=lambda chain: chain.labels,
        place=("residuals",),
    )
    test_draws = linearity_draws(199)

    horizon = shared.horizon("folded")
    sample = shared.sample("folded")
    price_measure = shared.price_measure("folded")
    level = band_level()
    draws = band_draws(500)
    seed = random_seed()
    seasonal = shared.seasonal()
    events = shared.events()
    ordering = shared.ordering()
