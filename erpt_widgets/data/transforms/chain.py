"""From levels and the columns' roles to the variables of a pass-through VAR."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.options import UpIs
from erpt_widgets.data.glossary import CHANGE
from erpt_widgets.data.sample import Sample, as_frame
from erpt_widgets.errors import (
    DataError,
    Message,
    OptionError,
    WeakIdentificationWarning,
    remedy,
    warn,
)

from .breaks import jumps, peg_message
from .elementary import require_positive
from .filters import hp_gap

OutputAs = Literal["gap", "growth"]


def pricing_chain(
    levels: pd.DataFrame,
    *,
    exchange_rate: str,
    prices: str | Sequence[str],
    up_is: UpIs = "depreciation",
    foreign: str | Sequence[str] = (),
    output: str | None = None,
    interest_rate: str | None = None,
    output_as: OutputAs = "gap",
    smoothing: float | None = None,
    pad: int = 0,
    differences: bool = True,
) -> pd.DataFrame:
    """Make the variables of McCarthy's (2000) VAR, in its recursive order, from levels.

    Every role but the exchange rate and one price may be left out. It warns of a jump that looks
    like a new unit or base: one that differs from the changes around it by over 15%, and by ten
    times the 95th percentile of such differences. It also warns of a rate that hardly moves.

    Parameters
    ----------
    levels
        The series as published, a column each. The other arguments name its columns.
    exchange_rate
        Becomes 100 × log differences, signed so that a rise is a depreciation.
    prices
        Price indices from upstream to downstream, as 100 × log differences.
    up_is
        What a rise in the exchange rate as given means: 'depreciation' for home currency a unit of
        foreign, 'appreciation' for the inverse and for most effective indices.
    foreign
        Commodity or foreign prices. First in the order, as 100 × log differences.
    output
        Real output, which comes between those and the exchange rate.
    interest_rate
        Last in the order, and left as it is.
    output_as
        'gap' gives output's Hodrick-Prescott gap, in percent, and 'growth' 100 × log differences.
    smoothing, pad
        The filter's λ, and the periods of forecast added before filtering. See `hp_gap`.
    differences
        False gives a VAR in levels: 100 × the logarithm of everything but the interest rate.

    Returns
    -------
    DataFrame
        The variables on their common sample, ready for `ew.VAR`. Columns keep their names.

    Examples
    --------
    >>> levels = ew.datasets.load("brazil")
    >>> roles = {"exchange_rate": "brl_per_usd", "prices": "consumer_prices"}
    >>> chain = ew.transforms.pricing_chain(levels, **roles, foreign="oil_price")
    >>> chain.loc["2015-03-01"].round(2).to_dict()
    {'oil_price': -5.61, 'brl_per_usd': 10.86, 'consumer_prices': 1.31}

    References
    ----------
    McCarthy, J. (2000). Pass-through of exchange rates and import prices to domestic inflation in
    some industrialised economies. Federal Reserve Bank of New York Staff Report 111.
    """
    options.choice("up_is", up_is, get_args(UpIs))
    levels = as_frame(levels, option="levels")
    known = list(levels.columns)

    def role(option: str, value: object) -> tuple[str, ...]:
        return () if value is None else (options.choice(option, str(value), known),)

    rate = options.choice("exchange_rate", str(exchange_rate), known)
    abroad = () if foreign is None else tuple(options.several(foreign, "foreign"))
    abroad = abroad and options.names("foreign", abroad, known)
    gap, policy = role("output", output), role("interest_rate", interest_rate)
    names = (*abroad, *gap, rate, *options.names("prices", prices, known), *policy)
    if twice := [name for name in names if names.count(name) > 1]:
        raise OptionError(f"{twice[0]!r} has two roles. Give each column one.")

    sample = Sample.of(levels[list(names)], option="levels").complete()
    grows = options.choice("output_as", output_as, get_args(OutputAs)) == "growth"
    if not options.flag("differences", differences) or grows:
        gap = ()
    changes = [name for name in names if name not in gap + policy]
    logged = require_positive(sample.select(names[: len(names) - len(policy)]))
    if differences and len(sample) < 2:
        raise DataError(f"{changes[0]!r} has 1 value, and at least 2 are needed.")
    logs, values = 100 * np.log(logged.values), sample.values.copy()
    _warn_of_breaks(logged, np.diff(logs, axis=0), rate)
    for k, name in enumerate(logged.names):
        if name in gap:
            series = pd.Series(logs[:, k], sample.calendar.index, name=name)
            values[:, k] = hp_gap(series, smoothing=smoothing, pad=pad)
        else:
            values[:, k] = np.diff(logs[:, k], prepend=np.nan) if differences else logs[:, k]
    if up_is == "appreciation":
        values[:, names.index(rate)] *= -1

    glossary = sample.glossary.with_unit(changes, CHANGE if differences else "percent")
    glossary = glossary.with_unit(gap, "percent of trend")
    # A label such as 'dollar index' would name the series before it was turned round.
    labels = {**glossary.labels, **dict.fromkeys(gap, "output gap"), rate: "exchange rate"}
    glossary = replace(glossary.with_unit(policy, "percentage points"), labels=labels)
    return replace(sample, values=values, glossary=glossary)[int(differences) :].to_frame()


def _warn_of_breaks(levels: Sample, changes: np.ndarray, rate: str) -> None:
    for name, level, change in zip(levels.names, levels.values.T, changes.T, strict=True):
        if (far := jumps(change)).any():
            row = int(np.abs(change * far).argmax()) + 1
            warn(
                Message(repr(name), f"“{levels.glossary.label(name)}”")  # before it is transformed
                + f" jumps from {level[row - 1]:g} to {level[row]:g} at "
                f"{levels.calendar.label(row)}, and that one change will dominate the estimates. "
                "If it is a new unit or base, splice the series."
                + remedy(
                    "If it is real, try a sample without it.",
                    "if it is real, cut it out of {sample}",
                )
            )
        if name == rate and change.any() and (peg := peg_message(name, change, levels.calendar)):
            warn(peg, WeakIdentificationWarning)
