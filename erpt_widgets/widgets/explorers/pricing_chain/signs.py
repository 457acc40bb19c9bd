"""The sign-restriction explorer."""

from erpt_widgets.widgets.framework.controls.basic import Choice, Slider, Switch, band_controls
from erpt_widgets.widgets.framework.controls.toggles import Signs
from erpt_widgets.widgets.framework.explorer import Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, ew

from .base import ChainExplorer
from .chain import Chain

_VIEWS = {
    "pass_through": View("Pass-through", ("overlay",), slider="sign_horizon"),
    "responses": View("Responses", ("overlay",), slider="sign_horizon"),
    "variance": View("Variance shares", ("overlay",), slider="sign_horizon"),
    "set": View("Identified set"),
    "impacts": View("Impacts"),
}
_FORMS = {
    "differences": "Differences",
    "levels": "Levels",
    "levels_accumulated": "Levels, ratio of sums as in the paper",
}
_METHODS = {"pure": "Pure signs", "penalty": "Penalty function"}


class SignRestrictionExplorer(ChainExplorer):
    """Say which way each variable moves after an exchange-rate shock, and see what follows.

    The signs are those of levels, whichever `form` the VAR takes. `sign_horizon` is Uhlig's K.
    """

    signs, sign_horizon, method, form = Setting(), Setting(), Setting(), Setting()
    overlay, ordering, seasonal = Setting(), Setting(), Setting()

    def _script(self, settings: Settings) -> Script:
        chain, script, view = self._chain, Script(), settings["view"]
        changes, rate = settings["form"] == "differences", chain.roles["exchange_rate"]
        _, frame = chain.write(script, settings, differences=changes)
        fit = script.let("fit", ew.VAR(frame, **pick(settings, "lags", "seasonal")).fit())
        signs = {chain.named(name, settings): sign for name, sign in settings["signs"].items()}
        summed = changes and chain.differenced(settings)
        rule = {"horizon": settings["sign_horizon"], "accumulate": summed, "shock": rate}
        shocks = script.let("shocks", fit.sign_restricted(signs, **rule, method=settings["method"]))
        paths = {"horizon": settings["horizon"], "accumulate": summed}
        if view in ("set", "impacts"):
            found = shocks.identified_set(**paths, seed=settings["seed"])
            return script.returning(found.impacts if view == "impacts" else found)

        ratio = chain.ratio(settings) | {"accumulate": settings["form"] != "levels"}
        method, arguments = {
            "pass_through": ("pass_through", ratio),
            "responses": ("irf", {"shocks": rate, **paths}),
            "variance": (
                "fevd",
                {"shocks": rate, "responses": ratio["prices"], "horizon": paths["horizon"]},
            ),
        }[view]
        result = getattr(shocks, method)(**arguments, **pick(settings, "draws", "level", "seed"))
        # The recursive shock is a depreciation, and its responses would mirror an appreciation's.
        if not settings["overlay"] or (view == "responses" and signs.get(rate) == "-"):
            return script.returning(result)
        recursive = getattr(fit.recursive(order=chain.order(settings)), method)(
            **arguments, draws=0
        )
        both = {
            "Signs": script.let("signs", result),
            "Recursive": script.let("recursive", recursive),
        }
        return script.returning(ew.compare(both))

    def _make_plan(self, chain: Chain) -> Plan:
        rising = dict.fromkeys([chain.roles["exchange_rate"], *chain.roles["prices"]], "+")
        labels = dict(chain.labels)
        if output := chain.roles.get("output"):
            labels[output] = "Output"  # a gap only in some forms of the VAR
        tip = f"The signs must hold on impact and for this many {chain.calendar.noun}s more."
        return Plan(
            "Sign restrictions",
            _VIEWS,
            main=[
                Signs(
                    "signs",
                    "Signs",
                    rising,
                    "Which way the shock moves each variable.",
                    labels,
                ),
                Slider("sign_horizon", "Signs hold to K", 5, tip, 0, 24),
                chain.lag_control(),
            ],
            by_view=[
                Switch("overlay", "Overlay the recursive result", True, "From Cholesky ordering.")
            ],
            folded=[
                chain.horizon_control(),
                chain.sample_control(),
                Choice(
                    "method",
                    "Method",
                    "pure",
                    "How a shock is chosen among those that fit.",
                    _METHODS,
                ),
                Choice("form", "VAR in", "differences", "How the series enter.", _FORMS),
                chain.measure_control(),
                *band_controls(level=0.68),
                chain.seasonal_control(),
                chain.order_control(),
            ],
            preview_draws=100,
        )
