"""Table 1 and the tests of Akashi, Shimizu and Murakoshi (2015) beside ours."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.models.censored.simultaneous.model import SimultaneousTobit
from erpt_widgets.models.censored.simultaneous.result import SimultaneousTobitResult
from erpt_widgets.papers.cells import Basis, TableCell, TableGroup, published

from .claims import CLAIMS
from .japan import PERIODS, ROLES, daily

__all__ = ["CLAIMS", "TITLE", "table_groups"]

TITLE = "Akashi, Shimizu and Murakoshi (2015)"

_CLOSE = Basis("data", "Japan's intervention, with closing rates")
_NOON = Basis("data", "Japan's intervention, with New York noon rates")
_BESIDE = Basis("data", "the same with New York noon rates")
_ON_CLOSE = (
    "The paper's exchange rate is New York's close. Our close is from a public file that names "
    "neither its vendor nor its hour. Table 1 is also shown with the Federal Reserve's noon rate, "
    "which is not counted. The later period's effect is then smaller, and not significant."
)
_NOTES = (
    "Our Japanese interest rate is monthly. These need the japan_intervention data set.",
    "The figures and claims are FIML's, as the paper's are, and rest on normal errors. In the "
    "later period the bank's errors are not normal, and in neither can instrumental variables "
    "bound the effect.",
    "An estimate matches within half the paper's standard error, a t or z statistic within 0.5, "
    "and other figures within 0.05.",
    "The paper's structural-change statistic has a scaling error, so ours is not comparable.",
)
_EQUATIONS = {"I": "Reaction", "dp": "Market", "errors": "Errors", "effects": "Effects"}
_SYMBOLS = {"ate_treated": "ATE₁", "vte_treated": "VTE₁"}


def table_groups(full: bool, seed: int) -> Iterator[TableGroup]:
    tables = "Table 1", "Tests"
    try:
        data = daily()
    except DataNotFoundError as error:
        yield TableGroup(tables, partial(_figures, None, _CLOSE), (str(error), *_NOTES))
        return
    if data.attrs["rate"] == "noon":
        note = "The paper's exchange rate is New York's close. Ours is at noon, for want of it."
        yield TableGroup(tables, partial(_figures, data, _NOON), (note, *_NOTES))
        return
    yield TableGroup(tables, partial(_figures, data, _CLOSE), (_ON_CLOSE, *_NOTES))
    yield TableGroup(("Table 1",), _at_noon)


def _at_noon() -> Iterator[TableCell]:
    with suppress(DataNotFoundError):
        cells = _figures(daily(rate="noon"), _BESIDE)
        yield from (
            replace(cell, tolerance=None, counted=False)
            for cell in cells
            if cell.table == "Table 1"
        )


def _figures(data: pd.DataFrame | None, basis: Basis) -> Iterator[TableCell]:
    paper, fits, roles = published("akashi"), [], dict[str, Any](ROLES)
    if data is not None:
        fits = [SimultaneousTobit.from_daily(data, **roles, sample=days).fit() for days in PERIODS]
    for k, period in enumerate(("earlier", "later")):
        printed, column = paper[period], period.capitalize()
        estimates, others = _ours(fits[k]) if fits else ({}, {})
        for equation, title in _EQUATIONS.items():
            for name, (value, t) in printed[equation].items():
                ours, z = estimates.get((equation, name), (np.nan, np.nan))
                row = f"{title}: {_SYMBOLS.get(name, name)}"
                spec = ".3f" if equation == "effects" else ".2f"
                yield TableCell(
                    "Table 1", row, column, value, ours, abs(value / t) / 2, basis, spec
                )
                yield TableCell("Table 1", row, f"{column}, t", t, z, 0.5, basis)
        for table, key in ("Table 1", "others"), ("Tests", "tests"):
            for row, value in printed[key].items():
                spec = ".0f" if isinstance(value, int) else ".3f"
                tolerance = 0.5 if row.startswith("z") else 0.05
                yield TableCell(
                    table, row, column, value, others.get(row, np.nan), tolerance, basis, spec
                )
    q = fits[0].structural_change(fits[1], method="wald").statistic if fits else np.nan
    yield TableCell("Tests", "Structural change, q", "Both", paper["q"], q, None, basis, ".1f")


def _ours(fit: SimultaneousTobitResult) -> tuple[dict[Any, Any], dict[str, float]]:
    effects, z = fit.treatment_effects(estimator="fiml"), fit.endogeneity_tests()["z"]
    estimates = {key: (row["estimate"], row["z"]) for key, row in fit.to_frame().iterrows()}
    estimates |= {("effects", key): (row["estimate"], row["z"]) for key, row in effects.iterrows()}
    slopes = fit.compare_estimators().to_frame()
    others = {
        "α₁.₁": effects.loc["mean_with", "estimate"],
        "α₀.₁": effects.loc["mean_without", "estimate"],
        "Days": fit.nobs,
        "Days with intervention": (fit._fit.data.y[0] > 0).sum(),
        "1 − β₁β₂": fit.coherence,
        "R², reaction": fit.rsquared["I"],
        "R², market": fit.rsquared["dp"],
        "z, reaction": z["I"],
        "z, market": z["dp"],
        "β₂ by least squares": slopes.set_index("estimator").loc["OLS", "estimate"],
    }
    return estimates, others
