"""A VAR refitted at each lag length, on one common sample."""

from dataclasses import replace

from erpt_widgets.core import options
from erpt_widgets.inference.criteria import LagSelection, chosen_lags, criteria_table
from erpt_widgets.inference.hypothesis_tests import chi2_pvalue

from .design import Design
from .estimates import Estimates
from .residual_checks import inflation, variance_warning


def select_order(design: Design, max_lags: int | None) -> LagSelection:
    n, terms = len(design.names), len(design.term_names)
    if max_lags is None:
        # Near the longest possible lag, the fit is almost exact and every criterion collapses.
        max_lags = max(1, min(12, (len(design.sample) - terms) // (3 * n + 1)))
    longest = design.with_lags(options.whole("max_lags", max_lags, 1))
    longest.require_enough_rows()
    fits = [
        Estimates.of(replace(longest, lags=lags).rows(longest.lags - lags))
        for lags in range(longest.lags + 1)
    ]
    terms = len(longest.rows(0).term_names)
    table = criteria_table([fit.llf for fit in fits], nobs=longest.nobs, variables=n, terms=terms)
    flags: tuple[str, ...] = ()
    if lags := chosen_lags(table)["lr"]:
        excess = inflation(fits[lags - 1].residuals, lags)[-1]
        clear = excess > 1 + max(0.1, 4 / n / longest.nobs**0.5)  # two standard errors
        if clear and chi2_pvalue(table["lr"][lags] / excess, n * n) > 0.05:
            consequence = (
                f"the LR test takes too many lags. That could explain its choice of {lags}."
            )
            flags = (variance_warning(consequence),)
    return LagSelection(table, longest.calendar.span, design.sample.glossary.notice, flags)
