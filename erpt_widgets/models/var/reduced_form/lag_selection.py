"""A VAR refitted at each lag length, on one common sample."""

from dataclasses import replace

from erpt_widgets.core import options
from erpt_widgets.inference.criteria import LagSelection, criteria_table

from .design import Design
from .estimates import Estimates


def select_order(design: Design, max_lags: int | None) -> LagSelection:
    n, terms = len(design.names), len(design.term_names)
    if max_lags is None:
        # Near the longest possible lag, the fit is almost exact and every criterion collapses.
        max_lags = max(1, min(12, (len(design.sample) - terms) // (3 * n + 1)))
    longest = design.with_lags(options.whole("max_lags", max_lags, 1))
    longest.require_enough_rows()
    llfs = [
        Estimates.of(replace(longest, lags=lags).rows(longest.lags - lags)).llf
        for lags in range(longest.lags + 1)
    ]
    terms = len(longest.rows(0).term_names)
    table = criteria_table(llfs, nobs=longest.nobs, variables=n, terms=terms)
    return LagSelection(table, longest.calendar.span, design.sample.glossary.notice)
