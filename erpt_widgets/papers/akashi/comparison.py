"""Table 1 and the tests of Akashi, Shimizu and Murakoshi (2015) beside ours."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.models.censored.simultaneous.model import SimultaneousTobit
from erpt_widgets.models.censored.simultaneous.result import SimultaneousTobitResult
from erpt_widgets.papers.cells import Basis, TableCell, TableGroup, published

from .japan import PERIODS, ROLES, daily

TITLE = "Akashi, Shimizu and Murakoshi (2015)"
CLAIMS = ()

_DATA = Basis("data", "Japan's intervention, with New York noon rates")
_NOTES = (
    "The paper's exchange rate is New York's close and ours its noon rate, and our Japanese "
    "interest rate is monthly. These need the japan_intervention data set.",
    "An estimate matches within half the paper's standard error, a t or z statistic within 0.5, "
    "and other figures within 0.05.",
    "The paper's structural-change statistic has a scaling error, so ours is not comparable.",
)
_EQUATIONS = {"I": "Reaction", "dp": "Market", "errors": "Errors", "effects": "Effects"}
_SYMBOLS = {"ate_treated": "ATE₁", "vte_treated": "VTE₁"}


def table_groups(full: bool, seed: int) -> Iterator[TableGroup]:
    yield TableGroup(("Table 1", "Tests"), _figures, _NOTES)


def _figures() -> Iterator[TableCell]:
    paper, fits = published("akashi"), []
    with suppress(DataNotFoundError):
        data, roles = daily(), dict[str, Any](ROLES)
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
                    "Table 1", row, column, value, ours, abs(value / t) / 2, _DATA, spec
                )
                yield TableCell("Table 1", row, f"{column}, t", t, z, 0.5, _DATA)
        for table, key in ("Table 1", "others"), ("Tests", "tests"):
            for row, value in printed[key].items():
                spec = ".0f" if isinstance(value, int) else ".3f"
                tolerance = 0.5 if row.startswith("z") else 0.05
                yield TableCell(
                    table, row, column, value, others.get(row, np.nan), tolerance, _DATA, spec
                )
    q = fits[0].structural_change(fits[1], method="wald").statistic if fits else np.nan
    yield TableCell("Tests", "Structural change, q", "Both", paper["q"], q, None, _DATA, ".1f")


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
