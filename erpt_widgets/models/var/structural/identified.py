"""A structural VAR that keeps its data, and so can be refitted on other samples and series."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Protocol

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import Horizons, Names
from erpt_widgets.core.runner import repeat
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import (
    DataError,
    ErptError,
    collect_warnings,
    quoted,
    warn,
)
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.inference.results import Provenance
from erpt_widgets.models.var.reduced_form.bayesian import estimate, prior_notes
from erpt_widgets.models.var.reduced_form.design import Design
from erpt_widgets.models.var.reduced_form.estimates import Estimates
from erpt_widgets.models.var.structural_form import StructuralForm, stability_warnings

from . import caveats
from .distribution import SamplingDistribution, Statistic
from .history import HistoricalDecomposition, History, decomposition
from .model import StructuralVAR
from .ratio import Ratio
from .rolling import RollingPassThrough, checked_window, moving_windows, window_warnings


class Identification(Protocol):
    """A rule that turns least-squares estimates into a structural form, and draws of it."""

    @property
    def description(self) -> str: ...

    @property
    def method(self) -> str:
        """What the draws are, as in 'draws of the residual bootstrap'."""

    def shocks(self, variables: tuple[str, ...]) -> tuple[str, ...]: ...

    @property
    def level(self) -> float:
        """The customary level of its bands."""

    def point(self, estimates: Estimates) -> StructuralForm | None:
        """None if the shocks are only set-identified, so that the estimate is the draws' median."""

    def draw(self, estimates: Estimates, draws: int, seed: int) -> StructuralForm: ...


class IdentifiedVAR(StructuralVAR):
    """An estimated VAR with identified shocks, as `fit.recursive()` gives.

    It keeps its data, so beside responses and pass-through it has the shocks that happened, and
    can be fitted again on other windows and other prices.
    """

    def __init__(
        self, estimates: Estimates, identification: Identification, warnings: tuple[str, ...]
    ) -> None:
        design = estimates.design
        super().__init__(
            design.names,
            identification.shocks(design.names),
            identification.point(estimates),
            description=f"{design.description}, {identification.description}",
            glossary=design.sample.glossary,
            warnings=warnings,
            sampler=partial(identification.draw, estimates),
            method=identification.method,
            level=identification.level,
        )
        self._estimates, self._design, self._identification = estimates, design, identification
        self._about = replace(self._about, notes=prior_notes(estimates))
        if self._point is None or design.prior:
            self._about = replace(self._about, assumption="prior" if self._point else "signs")

    @property
    def structural_shocks(self) -> pd.DataFrame:
        """The shocks in the sample, in standard deviations, as periods by shocks."""
        return pd.DataFrame(
            self._history.shocks.copy(), self._design.calendar.index, list(self._shocks)
        )

    def historical_decomposition(
        self, *, variables: Names | None = None, start: Any = None, window: int = 1
    ) -> HistoricalDecomposition:
        """Each variable as its base projection plus what each shock has added since `start`.

        The base projection is the path that it would have taken with no shocks. A set-identified
        model uses its median-target draw.

        Parameters
        ----------
        variables
            The names of those to decompose. By default, all.
        start
            The first period whose shocks count, such as '2015-01'. By default, the sample's first.
        window
            Sum over so many periods: 12 turns monthly changes into annual ones.

        Returns
        -------
        HistoricalDecomposition
            Its `to_frame()` has the columns variable, period, part and value.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> shocks = ew.VAR(changes, lags=6).fit().recursive()
        >>> parts = shocks.historical_decomposition(variables="import_prices", window=12)
        >>> parts.to_frame().set_index("period").loc["2015-06", ["part", "value"]].round(1)
                               part  value
        period
        2015-06-01  base projection    1.1
        2015-06-01        oil_price   -8.8
        2015-06-01                e   -4.4
        2015-06-01    import_prices    1.7
        """
        names = (
            self._variables
            if variables is None
            else options.names("variables", variables, self._variables)
        )
        first = 0 if start is None else self._history.row(start)
        window = options.whole("window", window, 1, self._design.nobs - first)
        return decomposition(self._history, self._shocks, names, first, window, self._about)

    @cached_property
    def _history(self) -> History:
        return History(self._design, self._representative())

    def rolling_pass_through(
        self,
        *,
        exchange_rate: str,
        prices: Names,
        window: int,
        horizons: Horizons = 12,
        step: int = 1,
        shock: str | None = None,
        accumulate: bool = True,
        draws: int = 0,
        level: float | None = None,
        seed: int | None = 0,
    ) -> RollingPassThrough:
        """Pass-through from the same model refitted on each run of `window` observations.

        Each window is the fit that its rows, and the lags before them, would give alone.

        Parameters
        ----------
        window
            The observations in each window, not counting the lags.
        step
            The periods between one window and the next. The last ends with the sample.
        draws
            How many draws each window's band comes from. Bands cost a bootstrap a window, so they
            are off by default.
        exchange_rate, prices, horizons, shock, accumulate, level, seed
            As for `pass_through`.

        Returns
        -------
        RollingPassThrough
            Its `to_frame()` has the columns start, end, price, horizon, estimate, lower, upper and
            largest_root.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "import_prices"]])
        >>> shocks = ew.VAR(changes, lags=6).fit().recursive()
        >>> roles = {"exchange_rate": "e", "prices": "import_prices"}
        >>> rolled = shocks.rolling_pass_through(**roles, window=240, step=45).to_frame()
        >>> rolled[["start", "end", "estimate"]].round({"estimate": 2})
               start        end  estimate
        0 1989-07-01 2009-06-01      0.42
        1 1993-04-01 2013-03-01      0.54
        2 1997-01-01 2016-12-01      0.58

        References
        ----------
        Cozmâncă, B.-O. and F. Manea (2009). Exchange rate pass-through into Romanian price indices:
        a VAR approach. Working paper.
        """
        design, methods = self._design, set()
        ratio = self._ratio(exchange_rate, prices, horizons, shock, accumulate)
        about = self._settings(draws, level, seed, int(ratio.horizons.max()), 1)
        window = checked_window(window, design)
        starts = np.arange(design.nobs - window, -1, -options.whole("step", step, 1))[::-1]
        shape = (3, len(ratio.horizons), len(ratio.prices))
        options.within_limit(windows=len(starts), horizons=shape[1], prices=shape[2])
        moving, pegs = moving_windows(design, ratio, starts, window)

        def task(numbers: range, _: np.random.Generator) -> tuple[np.ndarray, ...]:
            values, facts = np.zeros((*shape, len(numbers))), np.zeros((3, len(numbers)))
            for k, start in enumerate(starts[moving[numbers.start : numbers.stop]]):
                try:
                    with collect_warnings():
                        fit = estimate(design.rows(start, start + design.lags + window))
                        model = self._refitted(fit, draws)
                        distribution, own = model._distribution(
                            draws, about.level, about.seed, 1, 1
                        )
                    interval, doubtful = ratio.evaluate(distribution)
                except (DataError, ArithmeticError):
                    facts[:, k] = np.nan
                    continue
                methods.add(own.method)
                values[..., k] = np.nan_to_num(interval.stacked())
                facts[:, k] = fit.root_moduli[0], len(doubtful), own.failed
            return values, facts

        done = repeat(task, len(moving), chunk=2 if draws else 32, seed=0, what="rolling windows")
        values, roots = np.full((*shape, len(starts)), np.nan), np.full(len(starts), np.nan)
        bounds = 3 if draws else 1
        values[:bounds, ..., moving[done.kept]] = done.arrays[0][:bounds]
        roots[moving[done.kept]], doubtful, failed = done.arrays[1]
        flags = pegs + done.warnings + window_warnings(roots, doubtful, int(failed.sum()))
        about = replace(about, warnings=about.warnings + flags, failed=int(failed.sum()))
        about = replace(about, method=" or the ".join(sorted(methods)) or about.method)
        names = tuple(self._variables[k] for k in ratio.prices)
        return RollingPassThrough(
            Interval(*values), ratio.horizons, about, names, design.calendar, starts, window, roots
        )

    def compare_price_measures(
        self,
        measures: pd.DataFrame | pd.Series,
        *,
        exchange_rate: str,
        price: str,
        horizons: Horizons = range(1, 61),
        shock: str | None = None,
        accumulate: bool = True,
        draws: int = 1000,
        level: float | None = None,
        seed: int | None = 0,
    ) -> PassThrough:
        """Pass-through to `price`, and to each column of `measures` when it takes that place.

        Every VAR is fitted on the sample that all have in common, so that only the measure differs,
        as in Table 3 of Cozmâncă and Manea (2009).

        Parameters
        ----------
        measures
            Other price indices, by period. They must be transformed as `price` was.
        price
            The variable whose place they take.
        exchange_rate, horizons, shock, accumulate, draws, level, seed
            As for `pass_through`.

        Returns
        -------
        PassThrough
            Its `to_frame()` has the columns price, horizon, estimate, lower and upper, where price
            names the measure.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> changes = ew.transforms.log_difference(us[["oil_price", "e", "consumer_prices"]])
        >>> others = ew.transforms.log_difference(ew.datasets.load("us_price_measures"))
        >>> compare = ew.VAR(changes, lags=6).fit().recursive().compare_price_measures
        >>> ratios = compare(others, exchange_rate="e", price="consumer_prices", horizons=12)
        >>> ratios.to_frame().round(2)
                     price  horizon  estimate  lower  upper
        0  consumer_prices       12      0.09   0.04   0.14
        1       pce_prices       12      0.08   0.04   0.12
        2    cpi_less_food       12      0.09   0.04   0.15
        3        cpi_goods       12      0.16   0.07   0.24
        4     cpi_services       12      0.03  -0.00   0.06

        References
        ----------
        Cozmâncă, B.-O. and F. Manea (2009). Exchange rate pass-through into Romanian price indices:
        a VAR approach. Working paper.
        """
        price = options.choice("price", str(price), self._variables)
        ratio = self._ratio(exchange_rate, price, horizons, shock, accumulate)
        about = self._settings(draws, level, seed, int(ratio.horizons.max()), 1)
        design, candidates = _with_measures(self._design, price, measures)
        columns, flags, failed, methods = [], [], 0, set()
        for name, series in zip(candidates.names, candidates.values.T, strict=True):
            values, names = design.sample.values.copy(), list(design.names)
            values[:, ratio.prices[0]], names[ratio.prices[0]] = series, name
            sample = replace(design.sample, values=values, names=tuple(names))
            fit = estimate(replace(design, sample=sample))
            with collect_warnings() as messages:
                stability_warnings(fit.root_moduli[0])
                model = self._refitted(fit, about.draws)
                result = model._pass_through(ratio, about.draws, about.level, about.seed)
            columns.append(result._values)
            flags += [warn(f"With {name!r}: " + message) for message in messages]
            failed += result.failed
            methods.add(model._about.method)
        about = replace(
            about,
            model=model._about.model,
            glossary=candidates.glossary,
            warnings=tuple(flags),
            failed=failed,
            method=" or the ".join(sorted(methods)),
        )
        return PassThrough(
            Interval.joined(columns),
            ratio.horizons,
            about,
            candidates.names,
            ratio.accumulate,
            "Pass-through by price measure",
        )

    def _refitted(self, fit: Estimates, draws: int) -> "IdentifiedVAR":
        """The same identification on other data, which choose their own default bootstrap."""
        settle = getattr(self._identification, "settled_for", None)
        return IdentifiedVAR(fit, settle(fit) if settle and draws else self._identification, ())

    def _distribution(
        self, draws: int, level: float | None, seed: int | None, horizons: int, shocks: int
    ) -> tuple[SamplingDistribution, Provenance]:
        distribution, about = super()._distribution(draws, level, seed, horizons, shocks)
        if about.draws and self._point and "bootstrap" not in about.method:
            about = about.warned(*caveats.constant_variance(self._estimates))
        return distribution, about

    def _response_warnings(
        self, values: Interval, statistics: Sequence[Statistic], distribution: SamplingDistribution
    ) -> tuple[str, ...]:
        if not (distribution.draws and distribution.level):
            return ()
        if getattr(self._identification, "unasked", False):
            return caveats.off_centre(self._estimates, distribution.draws)
        if not self._point:  # the variance hardly matters to its ratios, but does to responses
            return caveats.constant_variance(self._estimates)
        if not (form := self._unshrunk):
            return ()
        loose = np.concatenate([each(form)[..., 0] for each in statistics], axis=-1)
        return caveats.prior_drives_responses(values, loose, self._about.glossary.year)

    def _ratio_warnings(self, ratio: Ratio, distribution: SamplingDistribution) -> tuple[str, ...]:
        if not (distribution.level and self._point):
            return ()
        flags = caveats.too_few_lags(self._design, ratio)
        if form := self._unshrunk:
            values, loose = ratio.evaluate(distribution)[0], ratio.of(form)[0][..., 0]
            prices = [self._variables[k] for k in ratio.prices]
            flags += caveats.prior_drives_ratios(
                values, loose, prices, ratio.horizons, self._design
            )
        return flags

    @cached_property
    def _unshrunk(self) -> StructuralForm | None:
        """The same shocks without the prior, if there is one and they have a point estimate."""
        if not (self._design.prior and self._point):
            return None
        with collect_warnings(), suppress(ErptError):
            return self._identification.point(caveats.unshrunk(self._design))
        return None


def _with_measures(design: Design, price: str, measures: object) -> tuple[Design, Sample]:
    """The design on the common sample, and the price beside its alternatives on the same rows."""
    own = design.sample.select((price,))
    others = Sample.of(measures, option="measures").aligned_to(own.calendar, option="measures")
    if taken := [name for name in others.names if name in design.names]:
        raise DataError(f"measures has {quoted(taken)}, and so has the VAR. Rename or drop it.")
    candidates = Sample(
        np.hstack([own.values, others.values]),
        own.names + others.names,
        own.calendar,
        own.glossary.merged(others.glossary),
    )
    rows = candidates.common_rows()
    candidates[rows].require_complete()
    replace(design, sample=design.sample[rows]).require_enough_rows()
    return design.rows(rows.start, rows.stop), candidates[rows]
