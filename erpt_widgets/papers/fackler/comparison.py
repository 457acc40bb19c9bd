"""The tables of Fackler, Filer and Kim (2003) beside ours, and the figures behind its claims."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataNotFoundError, listing
from erpt_widgets.models.target_zone.model import TargetZone
from erpt_widgets.models.target_zone.simulation import STATISTICS
from erpt_widgets.models.var.identification.short_run.model import ShortRunVAR
from erpt_widgets.papers.cells import Basis, TableCell, TableGroup, published

from .claims import CLAIMS, COUNT, MEDIAN, NAMES, STEADIED, WIDTHS
from .countries import LABELS, Country, estimation_sample, five_countries, transformed
from .sources import CountrySeries
from .specification import defended, identified

__all__ = ["CLAIMS", "TITLE", "table_groups"]

TITLE = "Fackler, Filer and Kim (2003)"

_NOTES = (
    "The paper gives neither its lag length nor its smoothing. We use 6 lags and 1600, and keep "
    "trials with a negative interest rate. Canada's money is M2+, and its rate the 3-month bill's. "
    "These need the five_countries data set.",
    "France's money starts in 1977-12, so its sample starts four years after the paper's, and its "
    "interest rate is interpolated from 1986-03 to 1986-05. As in the paper, buying reserves is "
    "estimated to strengthen the franc, which is the wrong sign.",
    "Germany's narrow bands explode. Buying reserves weakens the mark only a little, and "
    "strengthens it some months later, so each intervention calls for a larger one. The size of "
    "its shocks at those widths hangs on g12, which is barely identified, and means nothing.",
    "A standard deviation matches within 0.002, a coefficient within half the paper's standard "
    "error, a t within 0.5, a figure a trial within 1.5, a count of trials within 50, and a shock "
    "within 25%.",
)


@dataclass(frozen=True, eq=False)
class _Experiment:
    """A country's model, fitted once for all tables. Without `series`, ours are all NaN."""

    country: Country
    series: CountrySeries | None
    seed: int

    @cached_property
    def shocks(self) -> ShortRunVAR | None:
        return identified(estimation_sample(self.series), 6) if self.series else None

    @cached_property
    def zone(self) -> TargetZone | None:
        return defended(self.shocks, self.series.table) if self.series and self.shocks else None

    @cached_property
    def statistics(self) -> pd.DataFrame:
        if self.zone is None:
            return pd.DataFrame(np.nan, WIDTHS, [*STATISTICS, "explosive"])
        return self.zone.compare_widths(seed=self.seed).statistics().set_axis(WIDTHS)

    @cached_property
    def for_claims(self) -> pd.DataFrame:
        """Volatilities and counts. With the paper's 1,000 trials, the seed would decide claims."""
        if self.zone is None:
            return pd.DataFrame(np.nan, WIDTHS, [*LABELS, COUNT])
        widths = self.zone.compare_widths(trials=10_000, seed=self.seed)
        return widths.volatility().join(widths.statistics()[COUNT]).set_axis(WIDTHS)

    def basis(self, *more: str) -> Basis:
        departures = self.series.departures if self.series else ()
        return Basis("data", ", ".join([NAMES[self.country], *departures, *more]))


def table_groups(full: bool, seed: int) -> Iterator[TableGroup]:
    found, experiments, reasons = five_countries(), [], []
    for country in NAMES:
        try:
            if series := found.get(country):
                series.require_complete()
        except DataNotFoundError as error:
            series = None
            reasons.append(str(error))
        experiments.append(_Experiment(country, series, seed))
    notes = (*reasons, *_NOTES)
    by_country: dict[str, Callable[[_Experiment], Iterator[TableCell]]] = {
        "Table 1": _standard_deviations,
        "Table 2": _coefficients,
        "Table 3": _interventions,
        "Figure 1": partial(_responses, draws=1000 if full else 250),
    }
    for table, figures in by_country.items():
        for experiment in experiments:
            yield TableGroup((table,), partial(figures, experiment), notes)
    yield TableGroup(("Figure 2",), partial(_volatilities, experiments), notes)


def _standard_deviations(run: _Experiment) -> Iterator[TableCell]:
    spreads = {}
    if run.series:
        frame, (first, last) = transformed(run.series.table), run.series.estimation
        spreads = {"Estimation": frame[first:last].std(), "Simulation": frame[-36:].std()}
    for name, pair in published("fackler")[run.country]["1"].items():
        for column, value in zip(("Estimation", "Simulation"), pair, strict=True):
            row, ours = LABELS[name].capitalize(), spreads[column][name] if spreads else np.nan
            yield TableCell("Table 1", row, column, value, ours, 0.002, run.basis(), ".3f")


def _coefficients(run: _Experiment) -> Iterator[TableCell]:
    table, data = run.shocks.coefficients if run.shocks else None, run.basis()
    for name, (value, t) in published("fackler")[run.country]["2"].items():
        ours, our_t = (np.nan, np.nan) if table is None else table.loc[name, ["estimate", "t"]]
        yield TableCell("Table 2", name, "Estimate", value, ours, abs(value / t) / 2, data)
        yield TableCell("Table 2", name, "|t|", t, abs(our_t), 0.5, data)


def _interventions(run: _Experiment) -> Iterator[TableCell]:
    explosive = run.statistics.index[run.statistics["explosive"] > 0]
    data = run.basis(*[f"with explosive trials at {listing(explosive)}"] * bool(len(explosive)))
    for name, values in published("fackler")[run.country]["3"].items():
        for width, value in zip(WIDTHS, values, strict=False):
            tolerance, spec = (0.25 * abs(value), ".3f") if "shock" in name else (1.5, ".1f")
            if name.startswith(("at_", "trials")):
                tolerance, spec = 1500 if name.startswith("at_") else 50, ".0f"
            ours = run.statistics[name][width]
            yield TableCell("Table 3", STATISTICS[name], width, value, ours, tolerance, data, spec)


def _responses(run: _Experiment, draws: int) -> Iterator[TableCell]:
    """The rate's response to the reserves shock, in percent. The paper draws it, with 95% bands."""
    values = (np.nan,) * 3
    if run.shocks:
        path = run.shocks.irf(
            horizon=6,
            shocks="reserves",
            responses="exchange_rate",
            draws=draws,
            level=0.95,
            seed=run.seed,
        ).to_frame()
        values = path["estimate"][0], path["lower"][0], path["estimate"][5]
    for column, value in zip(("Impact", "Lower bound", "Sixth month"), values, strict=True):
        yield TableCell("Figure 1", "Response", column, np.nan, 100 * value, None, run.basis())


def _volatilities(runs: list[_Experiment]) -> Iterator[TableCell]:
    """The paper prints money's standard deviation. The claims need the changes from a float."""
    changes = []
    for run in runs:
        spreads, data = run.for_claims[list(STEADIED)], run.basis()
        value, ours = published("fackler")["money"][run.country], spreads["money"].median()
        yield TableCell("Figure 2", "Money, s.d.", "Median band", value, ours, 0.002, data, ".3f")
        changes.append(100 * (spreads / spreads.iloc[-1] - 1))
        yield from _unprinted(changes[-1], data)
        yield from _unprinted(run.statistics[["explosive"]].join(run.for_claims[COUNT]), data)
    median = pd.DataFrame(np.median(changes, axis=0), WIDTHS, list(STEADIED))
    yield from _unprinted(median, Basis("data", MEDIAN))


def _unprinted(table: pd.DataFrame, data: Basis) -> Iterator[TableCell]:
    for name in table:
        for width in WIDTHS:
            yield TableCell("Figure 2", str(name), width, np.nan, table[name][width], None, data)
