"""The explorer of shock-dependent pass-through."""

from typing import Any, ClassVar

from erpt_widgets.errors import OptionError
from erpt_widgets.papers import forbes
from erpt_widgets.widgets.framework.controls.basic import Choice, Slider, Switch
from erpt_widgets.widgets.framework.controls.grid import Grid
from erpt_widgets.widgets.framework.controls.toggles import Several
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.plan import Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, Term, ew
from erpt_widgets.widgets.framework.setting import Setting, band_draws, band_level, random_seed

from . import shared
from .base import ChainExplorer
from .chain import Chain, event_terms

_VIEWS = (
    View("pass_through", "Pass-through", {"lags": (1, 2, 4), "sign_horizon": (0, 1)}),
    View("responses", "Responses", {"shock": 6}),
    View("history", "History", shows_data=True),
)


def _script(chain: Chain, settings: Settings) -> Script:
    script = Script()
    shocks = script.let("shocks", identified(chain, script, settings))
    bands, summed = pick(settings, "draws", "level", "seed"), _levels(chain, settings)
    if settings["view"] == "history":
        names = [chain.roles["exchange_rate"], chain.prices(settings)[-1]]
        return script.returning(
            shocks.historical_decomposition(variables=names, window=chain.calendar.per_year or 1)
        )
    if settings["view"] == "responses":
        if not settings["signs"][settings["shock"]]:
            raise OptionError("This shock has no restrictions. Give it some in “Short run”.")
        return script.returning(
            shocks.irf(
                shocks=settings["shock"],
                horizon=settings["horizon"],
                accumulate=summed,
                **bands,
            )
        )
    if not (shown := [name for name in settings["shown"] if settings["signs"][name]]):
        raise OptionError("In “Show”, choose a shock that has restrictions.")
    return script.returning(
        shocks.pass_through_by_shock(**chain.ratio(settings), shocks=shown, **bands)
    )


def _usual(chain: Chain) -> dict[str, Any]:
    if not (usual := preset(chain)):
        raise OptionError("This explorer needs the roles foreign, output and interest_rate too.")
    return usual


def _shocks(chain: Chain) -> dict[str, str]:
    return {name: name.capitalize() for name in _usual(chain)["signs"]}


def _grid(name: str, label: str, tip: str, **fields: Any) -> Setting:
    return Setting(
        Grid,
        label,
        tip,
        default=lambda chain: _usual(chain)[name],
        rows=lambda chain: tuple(_shocks(chain)),
        columns=lambda chain: chain.labels | {chain.roles["output"]: "Output"},
        **fields,
    )


class ShockExplorer(
    ChainExplorer,
    title="Which shock moved the currency?",
    views=_VIEWS,
    script=_script,
    preview_draws=100,
    workbench=MenuEntry("Shocks", shared.from_workbench, rank=4),
):
    """Ask which shock moved the currency, and how much of each one's effect reaches prices.

    It opens on the zeros and signs of Forbes, Hjortsoe and Nenova (2018), and so needs the roles
    `foreign`, `output` and `interest_rate` too. Output enters as a growth rate. The signs bind on
    impact, unless `sign_horizon` says more. A shock whose row is all free is left out.

    With no arguments at all, it opens on Brazil with `sign_horizon=5` and `horizon=12`, over which
    each shock surely moves the currency. Its `events` then set aside the financial crisis, the
    lorry drivers' strike of 2018 and the first lockdown.

    Examples
    --------
    >>> explorer = ew.ShockExplorer("brazil", shown=["monetary policy", "exchange rate"], draws=200)
    >>> explorer.result.to_frame()["shock"].unique().tolist()
    ['monetary policy', 'exchange rate']
    """

    _usual_data = "brazil"  # the scheme is for a small open economy
    _brazils_foreign_price = "oil_price"  # which Brazil's own shocks do not move
    _worked_example: ClassVar[Settings] = {
        "sign_horizon": 5,
        "horizon": 12,
        "events": ["2008-12", ("2018-05", "2018-06"), ("2020-03", "2020-05")],
    }

    signs = _grid(
        "signs",
        "Short run",
        "How each shock moves each variable on impact. Press to change: free, +, − or 0.",
        note="In Python, {shock: {variable: '+', '-' or 0}}.",
        marks=("+", "-", 0),
    )
    lags = shared.few_lags(most=6)
    sign_horizon = Setting(
        Slider,
        "Signs last",
        "For how many {period}s after the impact the signs must hold.",
        default=lambda chain: _usual(chain)["sign_horizon"],
        least=0,
        most=12,
    )

    shown = Setting(
        Several,
        "Show",
        "The shocks to show.",
        default=lambda chain: tuple(_shocks(chain))[1:4],
        choices=_shocks,
        place=("pass_through",),
    )
    shock = Setting(
        Choice,
        "Shock",
        "The shock to follow.",
        default="exchange rate",
        choices=_shocks,
        place=("responses",),
    )

    long_run = _grid(
        "long_run",
        "Long run",
        "Which shocks have no lasting effect on which levels. Press to change.",
        note="In Python, {shock: [variables]}.",
        marks=(0,),
        place="folded",
    )
    horizon = shared.horizon("folded")
    sample = shared.sample("folded")
    price_measure = shared.price_measure("folded")
    level = band_level(0.68)
    draws = band_draws()
    seed = random_seed()
    small_economy = Setting(
        Switch,
        "Foreign prices are exogenous",
        "No domestic lag moves foreign prices. To turn this off, free their long-run zeros too.",
        default=True,
        place="folded",
    )
    minnesota = Setting(
        Switch,
        "Minnesota prior",
        "Shrink the lags with a Minnesota prior, as Forbes, Hjortsoe and Nenova (2018) do.",
        default=True,
        place="folded",
    )
    seasonal = shared.seasonal()
    events = shared.events()


def preset(chain: Chain) -> dict[str, Any]:
    """Forbes, Hjortsoe and Nenova's settings for these roles, or nothing if a role is missing."""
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
    return {
        "signs": signs,
        "long_run": scheme["long_run"],
        "sign_horizon": 0,  # as when the scheme is given to zeros_and_signs
        "small_economy": True,
        "minnesota": True,
    }


def identified(chain: Chain, script: Script, settings: Settings) -> Term:
    frame = chain.write(script, settings, "changes", output_as="growth")[1]
    model = pick(settings, "lags", "seasonal") | (
        {"exogenous_block": chain.roles["foreign"]} if settings["small_economy"] else {}
    )
    model |= event_terms(script, frame, settings)
    if settings["minnesota"]:
        model["prior"] = ew.Minnesota(own_lag={chain.roles["interest_rate"]: 1.0})
    signs = {
        shock: {chain.named(k, settings): x for k, x in cells.items()}
        for shock, cells in settings["signs"].items()
        if cells
    }
    if not signs:
        raise OptionError("No shock has restrictions. Give some in “Short run”.")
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
