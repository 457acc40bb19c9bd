"""The pass-through explorer."""

from erpt_widgets.widgets.framework.controls.basic import Choice, Slider, Switch, band_controls
from erpt_widgets.widgets.framework.explorer import Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, ew

from .base import ChainExplorer
from .chain import Chain

_VIEWS = {
    "pass_through": View("Pass-through", slider="lags"),
    "responses": View("Responses", ("shock", "accumulate"), slider="lags"),
    "variance": View("Variance shares", ("shock", "all_shocks"), slider="lags"),
    "rolling": View("Rolling", ("window", "rolling_horizon")),
    "measures": View("Price measures"),
    "data": View("Data", shows_data=True),
    "diagnostics": View("Diagnostics"),
}
_TRENDS = {"n": "None", "c": "Constant", "ct": "Constant and trend", "ctt": "Quadratic trend"}
_BOOTSTRAPS = {"residual": "Residual", "block": "Moving block"}
_MOST_WINDOWS = 80


class PassThroughExplorer(ChainExplorer):
    """Refit a recursive VAR as you move its controls, and read off pass-through with bands."""

    shock, accumulate, all_shocks = Setting(), Setting(), Setting()
    window, rolling_horizon = Setting(), Setting()
    ordering, trend, seasonal, bootstrap, bias_correct = (Setting() for _ in range(5))

    def _script(self, settings: Settings) -> Script:
        chain, script, view = self._chain, Script(), settings["view"]
        if view == "measures":
            settings = {**settings, "price_measure": chain.measures[0]}
        levels, frame = chain.write(script, settings)
        model = script.let("model", ew.VAR(frame, **pick(settings, "lags", "trend", "seasonal")))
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
            result = shocks.irf(
                shocks=shock, horizon=settings["horizon"], accumulate=summed, **bands
            )
        elif view == "variance":
            which = {"draws": 0} if settings["all_shocks"] else {"shocks": shock, **bands}
            result = shocks.fevd(responses=ratio["prices"], horizon=settings["horizon"], **which)
        elif view == "rolling":
            # Each window costs a bootstrap, and more windows than this add nothing to the eye.
            rows = len(chain.calendar[chain.calendar.between(*settings["sample"])])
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

    def _make_plan(self, chain: Chain) -> Plan:
        calendar, rate = chain.calendar, chain.roles["exchange_rate"]
        periods, year, rows = f"{calendar.noun}s", calendar.per_year or 12, len(calendar)
        window = max(10, min(max(10 * year, 8 * len(chain.labels)), 3 * rows // 4))
        return Plan(
            "Exchange-rate pass-through",
            {
                name: view
                for name, view in _VIEWS.items()
                if name != "measures" or chain.measures[1:]
            },
            main=[
                chain.lag_control(),
                chain.horizon_control(),
                chain.sample_control(),
                chain.measure_control(),
            ],
            by_view=[
                Choice("shock", "Shock", rate, "The shock to follow.", chain.labels),
                Switch("accumulate", "Accumulate, to show levels", False, "Sum the responses."),
                Switch("all_shocks", "Stack all shocks", False, "Show every shock's share."),
                Slider(
                    "window", "Window", window, f"The {periods} in each fit.", 10, max(rows, 10)
                ),
                Slider("rolling_horizon", "Measured after", year, f"In {periods}.", 1, 60),
            ],
            folded=[
                chain.order_control(),
                *band_controls(),
                Choice(
                    "bootstrap", "Bootstrap", "residual", "How residuals are drawn.", _BOOTSTRAPS
                ),
                Choice("trend", "Trend", "c", "Deterministic terms.", _TRENDS),
                chain.seasonal_control(),
                Switch("bias_correct", "Correct the bands for bias", False, "As in Kilian (1998)."),
            ],
        )
