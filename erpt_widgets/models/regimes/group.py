"""Several structural VARs whose results are shown side by side."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any

from erpt_widgets.core import options
from erpt_widgets.core.options import Horizons, Names
from erpt_widgets.errors import EstimationError, OptionError, WeakIdentificationWarning, warn
from erpt_widgets.inference.comparison import Comparison
from erpt_widgets.models.var.structural.model import StructuralVAR
from erpt_widgets.models.var.structural.ratio import Ratio


class RegimeVAR(StructuralVAR):
    """One regime's structural VAR. It has no ratio to a variable that is constant in the regime."""

    def __init__(
        self,
        *names: Any,
        constant: dict[str, str],
        notes: tuple[str, ...],
        caveat: str,
        **parts: Any,
    ) -> None:
        super().__init__(*names, **parts)
        self._constant, self._about = constant, replace(self._about, notes=notes)
        self._caveat = caveat

    @wraps(StructuralVAR.irf)
    def irf(self, **settings: Any) -> Any:
        return self._with_caveat(super().irf(**settings))

    @wraps(StructuralVAR.fevd)
    def fevd(self, **settings: Any) -> Any:
        return self._with_caveat(super().fevd(**settings))

    def _with_caveat(self, result: Any) -> Any:
        if not (self._caveat and result._about.draws):
            return result
        flags = (*result.warnings, warn(self._caveat))
        return replace(result, _about=replace(result._about, warnings=flags))

    def _refusal(self, exchange_rate: Any) -> str:
        """Why there is no pass-through from this variable, if there is none."""
        words = self._constant.get(str(exchange_rate))
        return words + ", so that regime has no pass-through." if words else ""

    def _ratio(
        self, exchange_rate: str, prices: Names, horizons: Horizons, shock: str | None, sums: bool
    ) -> Ratio:
        if refusal := self._refusal(exchange_rate):
            raise EstimationError(refusal + " Choose a regime in which it moves.")
        return super()._ratio(exchange_rate, prices, horizons, shock, sums)


class StructuralVARGroup:
    """Structural VARs that are read side by side, such as one for each size of shock.

    `group[key]` is one of them, and iterating gives the keys. `irf`, `fevd` and `pass_through` take
    the options of `StructuralVAR`'s, and overlay the members.
    """

    def __init__(
        self,
        by: str,
        members: dict[Any, RegimeVAR],
        labels: dict[Any, str],
        numbered: Sequence[str] = (),
        **defaults: Any,
    ) -> None:
        self._numbered = numbered
        self._by, self._members, self._labels, self._defaults = by, members, labels, defaults

    def __getitem__(self, key: Hashable) -> StructuralVAR:
        return self._members[options.choice(self._by, key, self._members)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._members)

    def irf(self, *, only: Any = None, **settings: Any) -> Comparison:
        """Each member's impulse responses.

        Parameters
        ----------
        only
            The regimes or sizes to show. By default all.
        **settings
            The options of `StructuralVAR.irf`.

        Returns
        -------
        Comparison
            Its table has a column regime or size, and then those of `ImpulseResponses`.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> model = ew.ThresholdVAR(changes, threshold_variable="dollar_index", threshold=0)
        >>> paths = model.fit().recursive().irf(horizon=0, shocks="dollar_index", draws=0)
        >>> paths.to_frame()[["regime", "response", "estimate"]].round(2)
           regime       response  estimate
        0       0      oil_price      0.00
        1       0   dollar_index      1.50
        2       0  import_prices      0.11
        3       1      oil_price      0.00
        4       1   dollar_index      1.50
        5       1  import_prices      0.10
        """
        return self._each("irf", only, settings)

    def fevd(self, *, only: Any = None, **settings: Any) -> Comparison:
        """Each member's forecast error variance decomposition.

        Parameters
        ----------
        only
            The regimes or sizes to show. By default all.
        **settings
            The options of `StructuralVAR.fevd`.

        Returns
        -------
        Comparison
            Its table has a column regime or size, and then those of `VarianceDecomposition`.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> model = ew.ThresholdVAR(changes, threshold_variable="dollar_index", threshold=0)
        >>> shares = model.fit().recursive().fevd(horizon=12, shocks="dollar_index", draws=0)
        >>> shares.to_frame().query("horizon == 12")[["regime", "response", "estimate"]].round(2)
            regime       response  estimate
        11       0      oil_price      0.03
        23       0   dollar_index      0.90
        35       0  import_prices      0.19
        47       1      oil_price      0.01
        59       1   dollar_index      0.83
        71       1  import_prices      0.03
        """
        return self._each("fevd", only, settings)

    def pass_through(self, *, only: Any = None, **settings: Any) -> Comparison:
        """Each member's pass-through.

        A regime in which the exchange rate does not move is left out, with a warning.

        Parameters
        ----------
        only
            The regimes or sizes to show. By default all.
        **settings
            The options of `StructuralVAR.pass_through`.

        Returns
        -------
        Comparison
            Its table has a column regime or size, and then those of `PassThrough`.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> model = ew.ThresholdVAR(changes, threshold_variable="dollar_index", threshold=0)
        >>> shocks = model.fit().recursive()
        >>> shocks.pass_through(**roles, horizons=12, draws=200).to_frame().round(2)
           regime          price  horizon  estimate  lower  upper
        0       0  import_prices       12      0.90   0.49   1.22
        1       1  import_prices       12      0.15  -0.08   0.36
        """
        keys, rate = self._chosen(only), settings.get("exchange_rate")
        refusals = {key: self._members[key]._refusal(rate) for key in keys}
        moving = [key for key in keys if not refusals[key]]
        result = self._each("pass_through", moving or keys, settings)
        flags = tuple(
            warn(refusal + " It is left out.", WeakIdentificationWarning)
            for refusal in filter(None, refusals.values())
        )
        parts = tuple(
            replace(part, _about=replace(part._about, warnings=part.warnings + flags))
            for part in result._parts
        )
        return replace(result, _parts=parts)

    def __repr__(self) -> str:
        return (
            f"<Structural VARs by {self._by}: {'; '.join(self._numbered or self._labels.values())}>"
        )

    def _chosen(self, only: Any) -> list[Any]:
        known = list(self._members)
        keys = (
            known
            if only is None
            else [options.choice("only", k, known) for k in options.several(only, "only")]
        )
        if not keys:
            raise OptionError(f"Choose at least one {self._by} to show.")
        return keys

    def _each(self, method: str, only: Any, settings: dict[str, Any]) -> Comparison:
        known, keys = list(self._members), self._chosen(only)
        settings = self._defaults | settings | {"seed": options.seed(settings.get("seed", 0))}
        parts = tuple(getattr(self[key], method)(**settings) for key in keys)
        labels = tuple(self._labels[key] for key in keys)
        places = tuple(map(known.index, keys))
        numbered = tuple(self._numbered[k] for k in places if self._numbered)
        return Comparison(self._by, tuple(keys), labels, parts, places, _numbered=numbered)
