"""The sign-restriction explorer."""

from typing import ClassVar

from erpt_widgets.widgets.framework.controls.basic import Choice, Slider, Switch
from erpt_widgets.widgets.framework.controls.toggles import Signs
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.plan import Settings, View, pick
from erpt_widgets.widgets.framework.script import Script, ew
from erpt_widgets.widgets.framework.setting import Setting, band_draws, band_level, random_seed

from . import shared
from .base import YearOfLagsExplorer
from .chain import Chain, event_terms

_SLIDERS = {"sign_horizon": (0, 2, 5, 11), "lags": (2, 6)}
_VIEWS = (
    View("pass_through", "Pass-through", _SLIDERS),
    View("responses", "Responses", _SLIDERS),
    View("variance", "Variance shares", _SLIDERS),
    View("set", "Identified set"),
    View("impacts", "Impacts"),
)
_FORMS = {
    "differences": "Differences",
    "levels": "Levels",
    "levels_accumulated": "Levels, with a ratio of sums",
}
_METHODS = {"pure": "Pure signs", "penalty": "Penalty function"}


def _script(chain: Chain, settings: Settings) -> Script:
    script, view = Script(), settings["view"]
    changes, rate = settings["form"] == "differences", chain.roles["exchange_rate"]
    _, frame = chain.write(script, settings, differences=changes)
    terms = pick(settings, "lags", "seasonal") | event_terms(script, frame, settings)
    fit = script.let("fit", ew.VAR(frame, **terms).fit())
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
    recursive = getattr(fit.recursive(order=chain.order(settings)), method)(**arguments, draws=0)
    both = {
        "Signs": script.let("signs", result),
        "Recursive": script.let("recursive", recursive),
    }
    return script.returning(ew.compare(both))


def _labels(chain: Chain) -> dict[str, str]:
    """Output is a gap only in some forms of the VAR."""
    output = chain.roles.get("output")
    return chain.labels | ({output: "Output"} if output else {})


class SignRestrictionExplorer(
    YearOfLagsExplorer,
    title="Sign restrictions",
    views=_VIEWS,
    script=_script,
    preview_draws=100,
    workbench=MenuEntry("Sign restrictions", shared.from_workbench, rank=5),
):
    """Say which way each variable moves after an exchange-rate shock, and see what follows.

    The method is that of Uhlig (2005). The signs are those of levels, whatever the VAR's `form`.

    With no arguments at all, it opens on US data with `sign_horizon=11` and `horizon=24`. Signs
    that hold for less than a year admit depreciations that soon reverse, and so give no ratio.

    Examples
    --------
    >>> signs = {"dollar_index": "+", "import_prices": "+"}
    >>> explorer = ew.SignRestrictionExplorer(signs=signs, overlay=False, draws=200)
    >>> table = explorer.result.to_frame().query("price == 'import_prices' and horizon == 6")
    >>> bool(table["lower"].item() > 0)
    True
    """

    _worked_example: ClassVar[Settings] = {"sign_horizon": 11, "horizon": 24}

    signs = Setting(
        Signs,
        "Signs",
        "Which way the shock moves each variable.",
        note="In Python, {variable: '+' or '-'}. For the exchange rate, '+' is a depreciation.",
        default=lambda chain: dict.fromkeys([chain.rate, *chain.roles["prices"]], "+"),
        choices=_labels,
    )
    sign_horizon = Setting(
        Slider,
        "Signs hold to K",
        "The signs must hold on impact and for this many {period}s more.",
        default=5,
        least=0,
        most=24,
    )
    lags = shared.lags()

    overlay = Setting(
        Switch,
        "Overlay the recursive result",
        "Also show the result of a Cholesky ordering.",
        default=True,
        place=("pass_through", "responses", "variance"),
    )

    horizon = shared.horizon("folded")
    sample = shared.sample("folded")
    method = Setting(
        Choice,
        "Method",
        "How a shock is chosen among those that fit.",
        default="pure",
        choices=_METHODS,
        place="folded",
    )
    form = Setting(
        Choice,
        "VAR in",
        "How the series enter. Cozmâncă and Manea (2009) use levels, with a ratio of sums.",
        default="differences",
        choices=_FORMS,
        place="folded",
    )
    price_measure = shared.price_measure("folded")
    level = band_level(0.68)
    draws = band_draws()
    seed = random_seed()
    seasonal = shared.seasonal()
    events = shared.events()
    ordering = shared.ordering()
