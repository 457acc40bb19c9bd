"""Running each method on the same data."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations
from typing import Any, cast

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import Horizons, checked_horizons
from erpt_widgets.data.sample import as_frame
from erpt_widgets.data.transforms.events import Events, event_dummies
from erpt_widgets.errors import (
    ErptError,
    LimitError,
    OptionError,
    collect_warnings,
    message_of,
    warn,
)
from erpt_widgets.inference.comparison import compare
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.inference.pass_through import PassThrough
from erpt_widgets.models.regimes.markov.model import MarkovSwitchingVAR
from erpt_widgets.models.regimes.threshold.model import ThresholdVAR
from erpt_widgets.models.regression.distributed_lag import DistributedLag
from erpt_widgets.models.regression.local_projections import (
    LocalProjections,
    LocalProjectionsResult,
)
from erpt_widgets.models.var.model import VAR
from erpt_widgets.models.var.reduced_form.minnesota import Minnesota
from erpt_widgets.models.var.result import VARResult
from erpt_widgets.models.var.structural_form import StructuralForm

from .result import METHODS, USUAL, Method, MethodComparison


def compare_methods(
    data: pd.DataFrame,
    *,
    exchange_rate: str,
    prices: str | Sequence[str],
    methods: Method | Sequence[Method] = USUAL,
    others: Mapping[str, PassThrough] | None = None,
    lags: int = 2,
    seasonal: bool = False,
    events: Events = (),
    horizons: Horizons = range(1, 25),
    draws: int = 1000,
    level: float = 0.9,
    seed: int | None = 0,
) -> MethodComparison:
    """Estimate pass-through to one price by several methods, for one table and one chart.

    A method that fails is left out, with a warning. The summary's range of estimates leaves out
    those that sign restrictions or a prior shape, and shows them apart.

    Parameters
    ----------
    data
        A table of changes, such as `pricing_chain`'s.
    exchange_rate, prices
        The column in which a rise is a depreciation, and one price.
    methods
        'recursive', in the columns' order; 'orderings', the range over every order; 'minnesota';
        'signs', a shock that raises the rate and the price for half a year; 'distributed_lag', with
        the columns before the rate as controls; 'local_projections'; and by regime, 'markov' and
        'threshold'. The last splits on the sign of the rate's change in the period before, which
        does not compare depreciations with appreciations. By default all but the last two.
    others
        Further results of `pass_through`, by name, for the same price and horizons.
    lags
        The lags of the VARs, and of the single equations' controls. The distributed lag has a
        year's lags of the exchange rate.
    seasonal
        Dummies in the VARs. The single equations have none.
    events
        One-off events such as a tax rise, as periods and spans: ['2014-04', ('2020-03',
        '2020-06')]. Every method gets a dummy for each of their periods.
    horizons
        Periods summed: 3 is the period of the shock and the next two. Local projections stop at the
        longest that the sample allows.
    draws, level
        The draws behind the VARs' bands, and the coverage of every method's pointwise band.
    seed
        The same seed gives the same draws. None takes a fresh one.

    Returns
    -------
    MethodComparison
        Its table has columns method, price, horizon, estimate, lower and upper.

    Examples
    --------
    >>> roles = {"exchange_rate": "dollar_index", "prices": "import_prices"}
    >>> levels = ew.datasets.load("us_pricing_chain")
    >>> others = {"up_is": "appreciation", "foreign": "oil_price"}
    >>> changes = ew.transforms.pricing_chain(levels, **roles, **others)
    >>> table = ew.compare_methods(changes, **roles, lags=6, horizons=6, draws=200).to_frame()
    >>> table[["method", "estimate", "lower", "upper"]].round(2)
                  method  estimate  lower  upper
    0      Recursive VAR      0.50   0.30   0.74
    1      All orderings      0.50   0.39   0.65
    2    Minnesota prior      0.40   0.25   0.53
    3  Sign restrictions      1.03   0.42   4.13
    4    Distributed lag      0.32   0.13   0.51
    5  Local projections      0.48   0.20   0.77

    References
    ----------
    Campa, J. and L. Goldberg (2005). Exchange rate pass-through into import prices. Review of
    Economics and Statistics 87, 679-690.

    Cozmâncă, B.-O. and F. Manea (2009). Exchange rate pass-through into Romanian price indices: a
    VAR approach. Working paper.

    Jordà, Ò. (2005). Estimation and inference of impulse responses by local projections. American
    Economic Review 95, 161-182.

    Uhlig, H. (2005). What are the effects of monetary policy on output? Results from an agnostic
    identification procedure. Journal of Monetary Economics 52.
    """
    frame, steps = as_frame(data), checked_horizons(horizons).tolist()
    others = options.mapping("others", others, "{'Mine': result}")
    exog = event_dummies(frame, events)
    names, terms = list(frame.columns), dict[str, Any](lags=lags, seasonal=seasonal, exog=exog)
    fit = VAR(frame, **terms).fit()
    rate = options.choice("exchange_rate", str(exchange_rate), names)
    price = options.one("prices", prices, [name for name in names if name != rate])
    ratio: dict[str, Any] = {"exchange_rate": rate, "prices": price, "horizons": steps}
    asked: dict[str, Any] = ratio | {"draws": draws, "level": level, "seed": options.seed(seed)}
    half = max((fit._estimates.design.calendar.per_year or 12) // 2 - 1, 0)
    single: dict[str, Any] = {"horizons": steps, "level": level}
    recipes: dict[Method, Callable[[], Any]] = {
        "recursive": lambda: fit.recursive().pass_through(**asked),
        "orderings": lambda: over_orderings(fit, ratio),
        "minnesota": lambda: (
            VAR(frame, **terms, prior=_prior(frame)).fit().recursive().pass_through(**asked)
        ),
        "signs": lambda: fit.sign_restricted(
            {rate: "+", price: "+"}, horizon=half, accumulate=True
        ).pass_through(**asked),
        "distributed_lag": lambda: (
            DistributedLag(
                frame,
                exchange_rate=rate,
                prices=price,
                controls=[x for x in names[: names.index(rate)] if x != price],
                control_lags=lags,
                exog=exog,
            )
            .fit()
            .pass_through(**single)
        ),
        "local_projections": lambda: _within_reach(
            LocalProjections(frame, exchange_rate=rate, prices=price, lags=lags, exog=exog).fit(),
            **single,
        ),
        "threshold": lambda: (
            ThresholdVAR(frame, **terms, threshold_variable=rate, threshold=0)
            .fit()
            .recursive()
            .pass_through(**asked)
        ),
        "markov": lambda: (
            MarkovSwitchingVAR(frame, **terms)
            .fit(seed=asked["seed"])
            .recursive()
            .pass_through(**asked)
        ),
    }
    results, flags = dict[Any, Any](), list[str]()
    for name in cast(tuple[Method, ...], options.names("methods", methods, list(METHODS))):
        if not lags and name in ("local_projections", "threshold", "markov"):
            flags.append(warn(f"{METHODS[name]}: It is left out, because it needs lags."))
            continue
        with collect_warnings() as messages:
            try:
                results[METHODS[name]] = recipes[name]()
            except ErptError as error:
                if isinstance(error, OptionError) and not isinstance(error, LimitError):
                    raise
                messages.append("It is left out. " + message_of(error))
        if name == "minnesota" and METHODS[name] in results:
            continue  # it stays out of the range, so what there is to doubt in it is a note
        flags += [warn(f"{METHODS[name]}: " + message) for message in messages]
    for label, result in others.items():
        if (
            not isinstance(result, PassThrough)
            or result._prices != (price,)
            or result._horizons.tolist() != steps
        ):
            raise OptionError(
                f"others[{label!r}] must be pass-through to {price!r} alone, at the same horizons."
            )
        results[label] = result
        flags += [f"{label}: " + message for message in result.warnings]
    if not results:
        raise OptionError(
            reduce(lambda text, flag: text + " " + flag, flags, "No method gave a result.")
        )
    joined = compare(results, by="method")
    return MethodComparison(
        "method", joined._keys, joined._labels, joined._parts, _flags=(*fit.warnings, *flags)
    )


def over_orderings(fit: VARResult, ratio: dict[str, Any]) -> PassThrough:
    """Only which variables come before the rate matters, so there are 2ⁿ⁻¹ cases and not n!."""
    shocks, estimates = fit.recursive(), fit._estimates
    given, sigma = shocks.pass_through(**ratio, draws=0), estimates.covariance
    places = shocks._ratio(ratio["exchange_rate"], ratio["prices"], ratio["horizons"], None, True)
    i, n = places.exchange_rate, len(sigma)
    if n > 14:
        raise LimitError(f"{n} variables have too many orderings. The most is 14.")
    sets = [list(x) for size in range(n) for x in combinations(np.delete(range(n), i), size)]
    impact = np.array(
        [
            sigma[:, i] - sigma[:, x] @ np.linalg.solve(sigma[np.ix_(x, x)], sigma[x, i])
            for x in sets
        ]
    )
    form = StructuralForm(
        np.repeat(estimates.lag_matrices[..., None], len(sets), axis=-1), impact.T[:, None], None
    )
    ratios = replace(places, shock=0).of(form)[0]
    return replace(
        given, _values=Interval(given._values.estimate, ratios.min(axis=-1), ratios.max(axis=-1))
    )


def _within_reach(fit: LocalProjectionsResult, horizons: list[int], level: float) -> Any:
    """Projections stop where the sample does, if they reach the horizon that sentences quote."""
    reach = fit._projection.reach(horizons[-1])
    year = fit._projection.design.sample.glossary.year
    quoted = min(horizons, key=lambda horizon: abs(horizon - year))
    kept = [horizon for horizon in horizons if horizon <= max(reach, quoted)]
    return fit.pass_through(horizons=kept, level=level)


def _prior(frame: pd.DataFrame) -> Minnesota:
    """Persistent series, such as an interest rate, are pulled toward a random walk."""
    return Minnesota(own_lag={name: 1.0 for name in frame if frame[name].autocorr() > 0.8})
