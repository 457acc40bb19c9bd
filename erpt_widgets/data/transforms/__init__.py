"""Transforms of time series. Each returns a new Series or DataFrame, oldest first."""

from .chain import pricing_chain
from .disaggregation import chow_lin
from .elementary import basket, difference, invert_quote, log, log_difference, rebase
from .events import event_dummies
from .filters import hp_gap, seasonally_adjust
from .joining import join
from .meetings import by_meeting

__all__ = [
    "basket",
    "by_meeting",
    "chow_lin",
    "difference",
    "event_dummies",
    "hp_gap",
    "invert_quote",
    "join",
    "log",
    "log_difference",
    "pricing_chain",
    "rebase",
    "seasonally_adjust",
]
