"""A VAR with several shocks identified by zeros and signs."""

from dataclasses import dataclass, replace

import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import Horizons, Names
from erpt_widgets.errors import OptionError, collect_warnings
from erpt_widgets.inference.comparison import Comparison
from erpt_widgets.models.var.structural.identified import IdentifiedVAR
from erpt_widgets.models.var.structural.model import LEAST_DRAWS, MEDIAN_DRAWS
from erpt_widgets.models.var.structural.ratio import Ratio
from erpt_widgets.models.var.structural_form import StructuralForm

from .sampler import WeightedForm, ZerosAndSigns


@dataclass(frozen=True, eq=False, repr=False)
class PassThroughByShock(Comparison):
    """Pass-through after each shock, from `pass_through_by_shock()`."""

    _weak: tuple[tuple[int, ...], ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """Columns shock, price, horizon, estimate, lower, upper and weak.

        `weak` is True where the exchange rate's own response may be zero.
        """
        frame, weak = super().to_frame(), dict(zip(self._keys, self._weak, strict=True))
        frame["weak"] = [
            h in weak[shock] for shock, h in zip(frame["shock"], frame["horizon"], strict=True)
        ]
        return frame


class ZeroSignVAR(IdentifiedVAR):
    """A VAR with shocks identified by zeros and signs, from `fit.zeros_and_signs(...)`.

    Each estimate is a pointwise posterior median. `impact` is the draw nearest the medians.
    """

    def effective_sample_size(self, *, draws: int = MEDIAN_DRAWS, seed: int | None = 0) -> float:
        """How many equally weighted draws the weighted ones are worth.

        Parameters
        ----------
        draws, seed
            Those of the bands in question.

        Returns
        -------
        float
            (Σ w)² / Σ w² over the importance weights w, which is at most `draws`. The weights are
            first truncated at √`draws` times their mean (Ionides, 2008).
        """
        form = self._distribution(options.whole("draws", draws, LEAST_DRAWS), None, seed, 1, 1)[
            0
        ].draws
        assert isinstance(form, WeightedForm)
        return form.effective

    def pass_through_by_shock(
        self,
        *,
        exchange_rate: str,
        prices: Names,
        shocks: Names | None = None,
        horizons: Horizons = range(1, 61),
        draws: int = 1000,
        level: float | None = None,
        seed: int | None = 0,
    ) -> PassThroughByShock:
        """For each shock, the prices' accumulated response over the exchange rate's.

        Where the rate's own band holds zero, the ratio says little: `weak` marks it, with a
        warning.

        Parameters
        ----------
        shocks
            The names of those wanted. By default, all. One that leaves the rate unchanged on impact
            has no ratio at horizon 1.
        exchange_rate, prices, horizons, draws, level, seed
            As for `pass_through`.

        Returns
        -------
        PassThroughByShock
            Its `to_frame()` has the columns shock, price, horizon, estimate, lower, upper and weak.

        Examples
        --------
        >>> levels = ew.datasets.load("brazil")[["oil_price", "brl_per_usd", "consumer_prices"]]
        >>> fit = ew.VAR(ew.transforms.log_difference(levels), lags=6).fit()
        >>> home = {"oil_price": 0, "brl_per_usd": "+", "consumer_prices": "+"}
        >>> signs = {"oil": {"oil_price": "+", "brl_per_usd": "-"}, "home": home}
        >>> by_shock = fit.zeros_and_signs(signs).pass_through_by_shock
        >>> ratios = by_shock(exchange_rate="brl_per_usd", prices="consumer_prices", horizons=3)
        >>> ratios.to_frame().round(2)
          shock            price  horizon  estimate  lower  upper   weak
        0   oil  consumer_prices        3     -0.07  -0.17   0.01  False
        1  home  consumer_prices        3      0.06   0.02   0.18  False
        """
        names = self._shocks if shocks is None else options.names("shocks", shocks, self._shocks)
        parts, weak, about, seed = [], [], self._about, options.seed(seed)
        for name in names:
            ratio = self._ratio(exchange_rate, prices, horizons, name, True)
            if name in self._stills(ratio.exchange_rate) and 1 in ratio.horizons:
                # A zero on impact leaves no ratio there.
                ratio = self._ratio(exchange_rate, prices, ratio.horizons[1:].tolist(), name, True)
            parts.append(
                self._pass_through(ratio, draws, level, seed, where=f" to the {name} shock")
            )
            with collect_warnings():
                weak.append(
                    tuple(
                        ratio.evaluate(
                            self._distribution(draws or MEDIAN_DRAWS, level, seed, 1, 1)[0]
                        )[1]
                    )
                )
        parts = [replace(part, _title="Pass-through by shock") for part in parts]
        return PassThroughByShock(
            "shock", names, tuple(map(about.glossary.label, names)), tuple(parts), _weak=tuple(weak)
        )

    def _stills(self, variable: int) -> list[str]:
        """The shocks that leave a variable as it is on impact."""
        assert isinstance(self._identification, ZerosAndSigns)
        return [shock.name for shock in self._identification.scheme if (variable, 0) in shock.zeros]

    def _ratio(
        self, exchange_rate: str, prices: Names, horizons: Horizons, shock: str | None, sums: bool
    ) -> Ratio:
        if shock is None and len(self._shocks) > 1 and exchange_rate not in self._shocks:
            raise OptionError("Say which shock, with shock=..., or use pass_through_by_shock.")
        ratio = super()._ratio(exchange_rate, prices, horizons, shock, sums)
        name = self._shocks[ratio.shock]
        if not self._design.lags and name in self._stills(ratio.exchange_rate):
            raise OptionError(
                f"The shock {name!r} does not move {exchange_rate!r} on impact, and with lags=0 it "
                "never does, so there is no ratio. Choose other shocks, or fit the VAR with lags."
            )
        return ratio

    def _representative(self) -> StructuralForm:
        form = self._distribution(MEDIAN_DRAWS, None, 0, 13, len(self._shocks))[0].draws
        assert form
        return form.nearest_to_medians(12, False)
