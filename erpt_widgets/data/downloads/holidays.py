"""The days on which the Federal Reserve Banks are closed."""

from copy import copy

import pandas as pd


def fed_holidays(first: pd.Timestamp, last: pd.Timestamp) -> pd.DatetimeIndex:
    """They are the federal holidays, but the Banks open on the Friday before a Saturday's."""
    from pandas.tseries import holiday

    rules = [copy(rule) for rule in holiday.USFederalHolidayCalendar.rules]
    for rule in rules:
        rule.observance = rule.observance and holiday.sunday_to_monday
    return holiday.AbstractHolidayCalendar(rules=rules).holidays(first, last)
