"""Identified shocks in a VAR with regimes: each regime is a structural VAR."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from erpt_widgets.charts.summary import counted
from erpt_widgets.core import options
from erpt_widgets.core.last_call import LastCall
from erpt_widgets.core.options import Horizons, Names
from erpt_widgets.core.runner import Replications
from erpt_widgets.errors import Message, OptionError, remedy
from erpt_widgets.inference.pass_through import PassThroughDifference
from erpt_widgets.models.var.reduced_form.design import lag_matrices_of
from erpt_widgets.models.var.structural_form import StructuralForm, recursive_impact

from .constant import ConstantVariable
from .generalised import Experiment, SimulatedForm
from .group import RegimeVAR, StructuralVARGroup
from .names import RegimeName
from .system import Dynamics

FormOf = Callable[[Replications], StructuralForm]


class StructuralVARByRegime(StructuralVARGroup):
    """A recursive structural VAR for each regime, from a fit's `recursive`.

    `shocks[0]` is that of regime 0. A regime's responses suppose that it lasts, and `generalised`
    lets it change. Bands are from a bootstrap of the whole model.
    """

    def __init__(
        self,
        dynamics: Dynamics,
        order: tuple[int, ...],
        labels: Sequence[str],
        names: Sequence[RegimeName],
        description: str,
        warnings: tuple[str, ...],
        constant: tuple[ConstantVariable, ...] = (),
        notes: tuple[str, ...] = (),
        caveat: str = "",
    ) -> None:
        self._dynamics, self._order, self._warnings = dynamics, order, warnings
        self._description, self._constant, self._caveat = description, constant, caveat
        self._joint, self._names = LastCall(dynamics.draw), names
        members = {
            regime: self._structural(
                partial(self._form, regime),
                description,
                regime,
                Message(f" in regime {regime}", f" in {name.phrase}"),
                notes,
            )
            for regime, name in enumerate(names)
        }
        super().__init__("regime", members, {k: x.label for k, x in enumerate(names)}, labels)

    def pass_through_difference(
        self,
        *,
        exchange_rate: str,
        prices: Names,
        regimes: Sequence[int] | None = None,
        horizons: Horizons = range(1, 61),
        accumulate: bool = True,
        draws: int = 1000,
        level: float = 0.9,
        seed: int | None = 0,
    ) -> PassThroughDifference:
        """Pass-through in one regime less that in another.

        Both come from the same draws. Two bands can overlap while this one leaves out zero.

        Parameters
        ----------
        exchange_rate, prices
            The variable in which a rise is a depreciation, and one or more prices.
        regimes
            Two regimes: the second's pass-through is taken from the first's. By default the last
            regime and regime 0.
        horizons
            Periods summed: 3 is the period of the shock and the next two.
        accumulate
            Pass False for a VAR in log levels, whose responses are levels already.
        draws, level
            The bootstrap draws, and the coverage of the pointwise band. 0 draws give no band.
        seed
            The same seed gives the same draws. None takes a fresh one.

        Returns
        -------
        PassThroughDifference
            Its table has columns price, horizon, estimate, lower and upper.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> model = ew.ThresholdVAR(changes, threshold_variable="dollar_index", threshold=0)
        >>> shocks = model.fit().recursive()
        >>> shocks.pass_through_difference(**roles, horizons=12, draws=200).to_frame().round(2)
                   price  horizon  estimate  lower  upper
        0  import_prices       12     -0.75  -1.13  -0.27
        """
        pair = (
            [len(self._members) - 1, 0] if regimes is None else options.several(regimes, "regimes")
        )
        if len(pair) != 2 or pair[0] == pair[1]:
            raise OptionError(f"regimes must be two different regimes, not {regimes!r}.")
        ratio, _ = (self[k]._ratio(exchange_rate, prices, horizons, None, accumulate) for k in pair)
        size = (draws, level, options.seed(seed), int(ratio.horizons.max()), 1)
        (first, about), (second, _) = (self[regime]._distribution(*size) for regime in pair)
        point, spread = (
            a and b and ratio.of(a)[0] - ratio.of(b)[0]
            for a, b in ((first.point, second.point), (first.draws, second.draws))
        )
        names = tuple(self._dynamics.system.design.names[k] for k in ratio.prices)
        title = "Pass-through in " + " less that in ".join(self._names[int(k)].phrase for k in pair)
        values = first.summarised(point, spread)
        return PassThroughDifference(values, ratio.horizons, about, names, ratio.accumulate, title)

    def generalised(
        self,
        *,
        sizes: float | Iterable[float] = (-2, -1, 1, 2),
        regime: int | None = None,
        paths: int = 1000,
        seed: int | None = 0,
    ) -> StructuralVARGroup:
        """Responses when the regime may change, for shocks of each sign and size.

        Futures are simulated from the sample's dates, with and without the shock. Responses are
        divided by the size, so they coincide if sign and size do not matter. In a Markov-switching
        model they always do, since a shock cannot move the chain. Bands repeat the simulation for
        every draw, so `draws` is 0 unless you give it.

        Parameters
        ----------
        sizes
            In standard deviations of the shock, in the regime where it strikes.
        regime
            Start only from dates in this regime.
        paths
            Futures to average over.
        seed
            The same seed gives the same futures. None takes a fresh one.

        Returns
        -------
        StructuralVARGroup
            A member for each size, with `irf` and `pass_through` but no variance shares.

        Examples
        --------
        >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
        >>> levels = ew.datasets.load("us_pricing_chain")
        >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
        >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
        >>> model = ew.ThresholdVAR(changes, threshold_variable="dollar_index", threshold=0)
        >>> by_size = model.fit().recursive().generalised(sizes=[-2, 2])
        >>> by_size.pass_through(**roles, horizons=12).to_frame()[["size", "estimate"]].round(2)
           size  estimate
        0  -2.0      0.43
        1   2.0      0.28

        References
        ----------
        Koop, G., M. H. Pesaran and S. M. Potter (1996). Impulse response analysis in nonlinear
        multivariate models. Journal of Econometrics 74, 119-147.
        """
        dynamics, start = self._dynamics, "any date"
        dates = np.arange(len(dynamics.regimes))
        if regime is not None:
            dates = dates[dynamics.regimes == options.choice("regime", regime, self._members)]
            start = self._names[int(regime)].phrase
        if not len(dates):
            raise OptionError(
                "No date is most likely in "
                + Message(f"regime {regime}.", f"{start}.")
                + remedy("Choose another.", "change {start}")
            )
        amounts = [
            options.between("sizes", size, -1000, 1000) for size in options.several(sizes, "sizes")
        ]
        if not amounts or 0 in amounts:
            raise OptionError(
                Message(
                    "sizes must be one or more numbers other than 0, such as (-1, 1).",
                    "No size of shock is chosen.",
                    ("choose one in {sizes}",),
                )
            )
        paths, seed = options.whole("paths", paths, 1), options.seed(seed)
        change = "Regimes may change"
        if not dynamics.endogenous:
            change += ", but never because of the shock, so all sizes give one line"
        description = f"{self._description}. {counted(paths, 'path')} from {start}. {change}"
        members = {
            size: self._structural(
                partial(
                    self._simulated, Experiment(dynamics, self._order, dates, size, paths, seed)
                ),
                description,
                regime,
            )
            for size in amounts
        }
        labels = {size: f"{size:+g} s.d.".replace("-", "−") for size in amounts}
        return StructuralVARGroup("size", members, labels, draws=0)

    def _structural(
        self,
        form_of: FormOf,
        description: str,
        regime: int | None,
        where: str = "",
        notes: tuple[str, ...] = (),
    ) -> RegimeVAR:
        system = self._dynamics.system
        arrays = tuple(
            x[..., None] for x in (system.coefficients, system.covariance, system.switch)
        )
        return RegimeVAR(
            system.design.names,
            system.design.names,
            form_of(Replications(arrays, np.arange(1), 0, ())),
            description=description,
            glossary=system.design.sample.glossary,
            warnings=self._warnings,
            sampler=partial(self._drawn, form_of),
            method="bootstrap",
            where=where,
            constant={x.name: x.words for x in self._constant if x.regime == regime},
            notes=notes,
            caveat=self._caveat,
        )

    def _drawn(self, form_of: FormOf, draws: int, seed: int) -> StructuralForm:
        return form_of(self._joint(draws, seed))

    def _form(self, regime: int, done: Replications) -> StructuralForm:
        coefficients, covariance, _ = done.arrays
        lag_matrices = lag_matrices_of(coefficients[regime], self._dynamics.system.design.lags)
        impact = recursive_impact(covariance[regime], self._order)
        return StructuralForm(lag_matrices, impact, covariance[regime], done.failed, done.warnings)

    def _simulated(self, experiment: Experiment, done: Replications) -> StructuralForm:
        system = self._dynamics.system
        systems = [
            replace(system, coefficients=a, covariance=b, switch=c)
            for a, b, c in zip(*(np.moveaxis(x, -1, 0) for x in done.arrays), strict=True)
        ]
        # On impact the regime is that of the starting date, so the impact is a plain average.
        forms = [self._form(regime, done) for regime in self._members]
        shares = np.bincount(self._dynamics.regimes[experiment.dates], minlength=len(forms))
        impact = np.average([form.impact for form in forms], axis=0, weights=shares)
        return SimulatedForm(
            forms[0].lag_matrices,
            impact,
            None,
            done.failed,
            done.warnings,
            experiment=experiment,
            systems=systems,
        )
