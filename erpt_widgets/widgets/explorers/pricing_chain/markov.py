"""The Markov-switching explorer."""

from erpt_widgets.widgets.framework.controls.basic import Choice, NumberBox, Switch
from erpt_widgets.widgets.framework.explorer import Setting
from erpt_widgets.widgets.framework.plan import Plan, Settings, pick
from erpt_widgets.widgets.framework.script import Term, ew

from .chain import Chain
from .regimes import RegimeExplorer, folded_controls, regime_count, view_controls, views

_PARTS = {"I": "intercept", "M": "mean", "A": "lags", "H": "covariance"}
_FAMILY = {
    f"MS{code}": f"MS{code}: {', '.join(_PARTS[letter] for letter in code)}"
    for code in ("IAH", "IA", "IH", "I", "MAH", "MA", "MH", "M", "AH", "A", "H")
}


class MarkovSwitchingExplorer(RegimeExplorer):
    """Let the data find the regimes, and compare pass-through across them."""

    switching, independent, starts = Setting(), Setting(), Setting()

    def _fit(self, frame: Term, settings: Settings) -> Term:
        model = pick(settings, "lags", "regimes", "switching", "independent", "seasonal")
        return ew.MarkovSwitchingVAR(frame, **model).fit(**pick(settings, "starts", "seed"))

    def _make_plan(self, chain: Chain) -> Plan:
        tip = "Draw the regime afresh each period, as a mixture."
        return Plan(
            "Markov-switching pass-through",
            views(slider="lags"),
            main=[
                chain.lag_control(most=4),
                regime_count(),
                Choice(
                    "switching", "What switches", "MSIAH", "Krolzig's family of models.", _FAMILY
                ),
                Switch("independent", "Regimes have no memory", False, tip),
            ],
            by_view=view_controls(chain, test_draws=19),
            folded=[
                NumberBox(
                    "starts", "Starts", 60, "Runs of EM, of which the best is kept.", 1, 1000, 6
                ),
                *folded_controls(chain, draws=300),
            ],
        )
