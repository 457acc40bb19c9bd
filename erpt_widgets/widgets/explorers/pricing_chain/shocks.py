"""The explorer of shock-dependent pass-through."""

from typing import Any

from erpt_widgets.errors import OptionError
from erpt_widgets.papers import forbes
from erpt_widgets.widgets.framework.controls.basic import Choice, Slider, Switch, band_controls
from erpt_widgets.widgets.framework.controls.grid import Grid
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.explorer import Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, Term, ew

from .base import ChainExplorer
from .chain import Chain

_VIEWS = {
    "pass_through": View("Pass-through", ("shown",), "lags"),
    "responses": View("Responses", ("shock",)),
    "history": View("History", shows_data=True),
}


class ShockExplorer(ChainExplorer):
    """Ask which shock moved the currency. It opens on the scheme of Forbes, Hjortsoe and Nenova.

    It needs the roles `foreign`, `output` and `interest_rate` too. Output enters as a growth rate.
    A shock whose row is all free is left out.
    """

    signs, long_run, sign_horizon, small_economy, minnesota, seasonal = (
        Setting() for _ in range(6)
    )
    shown, shock = Setting(), Setting()

    _usual_data = "brazil"  # the scheme is for a small open economy

    def _script(self, settings: Settings) -> Script:
        chain, script = self._chain, Script()
        shocks = script.let("shocks", identified(chain, script, settings))
        bands, summed = pick(settings, "draws", "level", "seed"), _levels(chain, settings)
        if settings["view"] == "history":
            names = [chain.roles["exchange_rate"], chain.prices(settings)[-1]]
            return script.returning(
                shocks.historical_decomposition(
                    variables=names, window=chain.calendar.per_year or 1
                )
            )
        if settings["view"] == "responses":
            return script.returning(
                shocks.irf(
                    shocks=settings["shock"],
                    horizon=settings["horizon"],
                    accumulate=summed,
                    **bands,
                )
            )
        shown = [name for name in settings["shown"] if settings["signs"][name]]
        return script.returning(
            shocks.pass_through_by_shock(**chain.ratio(settings), shocks=shown, **bands)
        )

    def _make_plan(self, chain: Chain) -> Plan:
        if not (usual := preset(chain)):
            raise OptionError(
                "This explorer needs the roles foreign, output and interest_rate too."
            )
        shocks = {name: name.capitalize() for name in usual["signs"]}
        columns = chain.labels | {chain.roles["output"]: "Output"}
        tip = "Press to change: free, +, − or 0 on impact."
        return Plan(
            "Which shock moved the currency?",
            _VIEWS,
            main=[
                Grid(
                    "signs", "Short run", usual["signs"], tip, tuple(shocks), columns, ("+", "-", 0)
                ),
                chain.lag_control(6),
                Slider(
                    "sign_horizon",
                    "Signs last",
                    usual["sign_horizon"],
                    "Periods after the impact.",
                    0,
                    12,
                ),
            ],
            by_view=[
                Several("shown", "Show", tuple(shocks)[1:4], "Show or hide it.", shocks),
                Choice("shock", "Shock", "exchange rate", "The shock to follow.", shocks),
            ],
            folded=[
                Grid(
                    "long_run",
                    "Long run",
                    usual["long_run"],
                    "Press for no lasting effect on the level.",
                    tuple(shocks),
                    columns,
                    (0,),
                ),
                chain.horizon_control(),
                chain.sample_control(),
                chain.measure_control(),
                *band_controls(level=0.68),
                Switch(
                    "small_economy",
                    "Foreign prices are exogenous",
                    True,
                    "No domestic lag moves them. To turn this off, free their long-run zeros too.",
                ),
                Switch("minnesota", "Minnesota prior", True, "As in the paper."),
                chain.seasonal_control(),
            ],
            preview_draws=100,
        )


def preset(chain: Chain) -> dict[str, Any]:
    """The paper's settings for these roles, or nothing if a role is missing."""
    roles = chain.roles
    if not all(roles.get(role) for role in ("foreign", "output", "interest_rate")):
        return {}
    named = pick(roles, "exchange_rate", "output", "interest_rate") | {
        "prices": roles["prices"][-1],
        "foreign": roles["foreign"][0],
    }
    scheme = forbes.scheme(
        **named, global_shocks=min(2, len(chain.labels) - 3 - len(roles["foreign"]))
    )
    zeros = dict.fromkeys(roles["foreign"], 0)
    signs = {
        name: cells | (zeros if 0 in cells.values() else {})
        for name, cells in scheme["shocks"].items()
    }
    quarter = max((chain.calendar.per_year or 12) // 4, 1)
    return {
        "signs": signs,
        "long_run": scheme["long_run"],
        "sign_horizon": quarter,
        "small_economy": True,
        "minnesota": True,
    }


def identified(chain: Chain, script: Script, settings: Settings) -> Term:
    frame = chain.write(script, settings, "changes", output_as="growth")[1]
    model = pick(settings, "lags", "seasonal") | (
        {"exogenous_block": chain.roles["foreign"]} if settings["small_economy"] else {}
    )
    if settings["minnesota"]:
        model["prior"] = ew.Minnesota(own_lag={chain.roles["interest_rate"]: 1.0})
    signs = {
        shock: {chain.named(k, settings): x for k, x in cells.items()}
        for shock, cells in settings["signs"].items()
        if cells
    }
    long_run = {
        shock: [chain.named(k, settings) for k in cells]
        for shock, cells in settings["long_run"].items()
        if cells and shock in signs
    }
    fit = script.let("fit", ew.VAR(frame, **model).fit())
    return fit.zeros_and_signs(
        signs,
        long_run=long_run,
        horizon=settings["sign_horizon"],
        accumulate=_levels(chain, settings),
    )


def _levels(chain: Chain, settings: Settings) -> list[str]:
    return [*chain.differenced(settings), chain.roles["output"]]
