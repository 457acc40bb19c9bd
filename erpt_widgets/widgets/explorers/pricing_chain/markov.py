"""The Markov-switching explorer."""

from functools import partial

from erpt_widgets.models.regimes.names import what_switches
from erpt_widgets.widgets.framework.controls.basic import Choice, NumberBox, Switch
from erpt_widgets.widgets.framework.declaration import MenuEntry
from erpt_widgets.widgets.framework.plan import Settings, pick
from erpt_widgets.widgets.framework.script import Term, ew
from erpt_widgets.widgets.framework.setting import Setting, band_draws

from . import shared
from .chain import Chain
from .regimes import RegimeExplorer, linearity_draws, regime_count, regime_script, regime_views

_FAMILY = {
    f"MS{code}": f"{what_switches(code).capitalize()} (MS{code})"
    for code in ("IAH", "IA", "IH", "I", "MAH", "MA", "MH", "M", "AH", "A", "H")
}


def _fit(chain: Chain, frame: Term, settings: Settings, **terms: Term) -> Term:
    model = pick(settings, "lags", "regimes", "switching", "independent", "seasonal")
    return ew.MarkovSwitchingVAR(frame, **model, **terms).fit(**pick(settings, "starts", "seed"))


class MarkovSwitchingExplorer(
    RegimeExplorer,
    title="Markov-switching pass-through",
    views=regime_views({"lags": (1, 2), "independent": 2}),
    script=partial(regime_script, _fit),
    workbench=MenuEntry("Markov switching", shared.from_workbench, rank=7),
):
    """Let the data find the regimes, and compare pass-through across them.

    The models are the Markov-switching VARs of Krolzig (1998).

    Examples
    --------
    >>> explorer = ew.MarkovSwitchingExplorer(switching="MSIH", starts=6, draws=0)
    >>> table = explorer.result.to_frame().query("price == 'import_prices' and horizon == 12")
    >>> table["estimate"].round(2).tolist()
    [0.27, 0.73]
    """

    lags = shared.few_lags(most=4)
    regimes = regime_count()
    switching = Setting(
        Choice,
        "What switches",
        "What differs by regime: intercept (I) or mean (M), lags (A), covariance (H).",
        default="MSIAH",
        choices=_FAMILY,
    )
    independent = Setting(
        Switch,
        "Regimes have no memory",
        "Draw the regime afresh each period, as a mixture.",
        default=False,
    )

    test_draws = linearity_draws(19)

    starts = Setting(
        NumberBox,
        "Starts",
        "Runs of EM, of which the best is kept.",
        default=60,
        least=1,
        most=1000,
        step=6,
        place="folded",
    )
    draws = band_draws(300)
