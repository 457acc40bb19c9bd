"""A user's files, as the variables of the models of intervention and of a currency band."""

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.data.transforms.filters import hp_gap
from erpt_widgets.errors import OptionError

from .settings import Settings
from .sources import Source, in_sample, joined


def table(sources: list[Source], settings: Settings, *, as_levels: bool = False) -> pd.DataFrame:
    """Intervention or reserves, the exchange rate, and the interest rate if there is one."""
    every = joined(sources, settings, as_levels=as_levels)
    every = every.iloc[in_sample(Calendar.of(every.index), settings)]
    if not (settings.intervention and settings.exchange_rate):
        raise OptionError(
            "This explorer needs an exchange rate, and a column of intervention or reserves."
        )
    acts = options.choice("intervention", settings.intervention, list(every))
    rate = options.choice("exchange_rate", settings.exchange_rate, [x for x in every if x != acts])
    policy = [settings.interest_rate] if settings.interest_rate else []
    return every[[acts, rate, *(options.choice("interest_rate", x, list(every)) for x in policy)]]


def changes(sources: list[Source], settings: Settings) -> pd.DataFrame:
    """Intervention, the percent depreciation, and the change in the interest rate."""
    frame = table(sources, settings).copy()
    glossary, (_, rate, *policy) = Glossary.of(frame), frame.columns
    frame[rate], frame[policy] = 100 * _log_rate(frame, settings).diff(), frame[policy].diff()
    frame.attrs = glossary.with_unit([rate], "percent change").with_unit(policy, "change").attrs()
    return frame


def band_variables(levels: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """From a `table`: the growth of reserves, the exchange rate's gap from trend, and the rest."""
    frame, (reserves, rate, *_) = levels.copy(), levels.columns
    if (frame[reserves] <= 0).any():
        raise OptionError(f"For a band, {reserves!r} must be the level of reserves, above zero.")
    frame[rate] = hp_gap(_log_rate(frame, settings), smoothing=1600)
    frame[reserves] = np.log(frame[reserves]).diff()
    glossary = Glossary.of(levels).with_unit([rate], "log points from trend")
    frame.attrs = glossary.with_unit([reserves], "log points, change").attrs()
    return frame


def _log_rate(frame: pd.DataFrame, settings: Settings) -> pd.Series:
    """It rises with a depreciation, and stands still over holidays."""
    rate = frame[settings.exchange_rate]
    if (rate <= 0).any():
        raise OptionError(f"The exchange rate {rate.name!r} must be a level above zero.")
    return settings.sign * np.log(rate.ffill(limit=10, limit_area="inside"))
