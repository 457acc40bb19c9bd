"""The explorer that compares methods, and draws a scenario."""

from erpt_widgets.study.methods import METHODS, USUAL
from erpt_widgets.widgets.framework.controls.basic import Real, Slider, band_controls
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.explorer import Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, ew

from . import shocks
from .base import ChainExplorer
from .chain import Chain

_VIEWS = {
    "methods": View("Methods", ("methods",), "lags"),
    "scenario": View("Scenario", ("depreciation", "spread_over"), "depreciation"),
}


class ComparisonExplorer(ChainExplorer):
    """Check the methods against one another, and follow prices after a depreciation."""

    methods, depreciation, spread_over, seasonal = (Setting() for _ in range(4))

    def _script(self, settings: Settings) -> Script:
        chain, script = self._chain, Script()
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
            recursive = script.let("shocks", ew.VAR(frame, **model).fit().recursive())
            which = pick(ratio, "exchange_rate", "prices")
            return script.returning(
                recursive.scenario(**which, path=path, horizon=settings["horizon"], **bands)
            )
        methods = [name for name in settings["methods"] if name != "zeros"]
        which = pick(ratio, "exchange_rate", "horizons") | {"prices": price, "methods": methods}
        return script.returning(ew.compare_methods(frame, **which, **others, **model, **bands))

    def _make_plan(self, chain: Chain) -> Plan:
        offered = METHODS | ({"zeros": "Zeros and signs"} if shocks.preset(chain) else {})
        horizon = chain.horizon_control(years=2)
        return Plan(
            "Pass-through, several ways",
            _VIEWS,
            main=[chain.lag_control(), horizon, chain.sample_control(), chain.measure_control()],
            by_view=[
                Several("methods", "Methods", USUAL, "Add or remove it.", offered),
                Real(
                    "depreciation",
                    "Depreciation, %",
                    10.0,
                    "It lasts. Below zero, an appreciation.",
                    -30,
                    50,
                    1,
                ),
                Slider(
                    "spread_over",
                    "Spread over",
                    1,
                    f"The {chain.calendar.noun}s that it takes.",
                    1,
                    24,
                ),
            ],
            folded=[
                *band_controls(draws=500),
                chain.seasonal_control("In the VARs."),
            ],
        )
