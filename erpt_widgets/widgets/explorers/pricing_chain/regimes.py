"""What the explorers of threshold and Markov-switching VARs have in common."""

from erpt_widgets.widgets.framework.controls.basic import (
    Choice,
    Control,
    NumberBox,
    Tabs,
    band_controls,
)
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.explorer import Setting
from erpt_widgets.widgets.framework.plan import Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, Term

from .base import ChainExplorer
from .chain import Chain

_STARTS = {"any": "Any date", 0: "Regime 0", 1: "Regime 1", 2: "Regime 2"}
_SIZES = {size: f"{size:+d}".replace("-", "−") for size in (-3, -2, -1, 1, 2, 3)}


class RegimeExplorer(ChainExplorer):
    """A subclass writes the fit. The views of it are the same."""

    regimes, shown, sizes, start, variable = (Setting() for _ in range(5))
    ordering, seasonal, test_draws = Setting(), Setting(), Setting()

    def _fit(self, frame: Term, settings: Settings) -> Term:
        raise NotImplementedError

    def _implied(self, changed: Settings) -> Settings:
        return {"shown": (0, 1, 2), "start": "any"} if "regimes" in changed else {}

    def _script(self, settings: Settings) -> Script:
        chain, script, view = self._chain, Script(), settings["view"]
        fit = script.let("fit", self._fit(chain.write(script, settings)[1], settings))
        if view == "regimes":
            return script.returning(fit)
        if view == "profile":
            return script.returning(fit.profile(seed=settings["seed"]))
        if view == "residuals":
            return script.returning(fit.residual_plots(chain.named(settings["variable"], settings)))
        if view == "linearity":
            return script.returning(
                fit.linearity_test(draws=settings["test_draws"], seed=settings["seed"])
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


def views(slider: str) -> dict[str, View]:
    return {
        "pass_through": View("Pass-through", ("shown",), slider=slider),
        "difference": View("Difference", ("shown",), slider=slider),
        "responses": View("Responses", ("shown",), slider=slider),
        "generalised": View("Generalised", ("sizes", "start")),
        "regimes": View("Regimes", shows_data=True),
        "residuals": View("Residuals", ("variable",), shows_data=True),
        "linearity": View("Linearity test", ("test_draws",), slow=True),
    }


def regime_count() -> Control:
    return Tabs("regimes", "Regimes", 2, "How many regimes there are.", {2: "2", 3: "3"})


def view_controls(chain: Chain, *, test_draws: int) -> list[Control]:
    regimes = {regime: f"Regime {regime}" for regime in range(3)}
    return [
        Several(
            "shown", "Show", (0, 1, 2), "Show or hide it.", regimes, lambda s, k: k < s["regimes"]
        ),
        Several("sizes", "Shock, in s.d.", (-2, -1, 1, 2), "Add or remove this size.", _SIZES),
        Choice("start", "Starting from", "any", "The dates at which the shock strikes.", _STARTS),
        Choice("variable", "Variable", chain.measures[0], "Whose residuals to show.", chain.labels),
        NumberBox("test_draws", "Samples", test_draws, "Linear samples to simulate.", 0, 9999, 20),
    ]


def folded_controls(chain: Chain, *, draws: int) -> list[Control]:
    return [
        chain.horizon_control(),
        chain.sample_control(),
        chain.measure_control(),
        *band_controls(draws=draws),
        chain.seasonal_control(),
        chain.order_control(),
    ]
