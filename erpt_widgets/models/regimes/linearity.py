"""The test of a linear VAR against one with regimes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Bars, Chart, Mark, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, counted, number
from erpt_widgets.core import options
from erpt_widgets.core.runner import Replications, repeat
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import warn
from erpt_widgets.inference.hypothesis_tests import chi2_pvalue
from erpt_widgets.inference.results import Result


def davies_bound(statistic: float, df: int) -> float:
    """Davies' (1987) upper bound on the p-value, for a likelihood ratio with a single peak."""
    from scipy.special import gammaln, xlogy

    half = max(statistic, 0) / 2
    extra = 2 * np.exp(xlogy(df / 2, half) - half - gammaln(df / 2))
    return float(min(chi2_pvalue(statistic, df) + extra, 1))


@dataclass(frozen=True, eq=False)
class Null:
    """A hypothesis as a clause, the data's statistic, and `statistics(count, rng)` if it holds."""

    hypothesis: str
    name: str
    statistic: float
    statistics: Callable[[int, np.random.Generator], np.ndarray]
    chunk: int
    method: str = "Wild bootstrap"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def same_coefficients(impacts: bool) -> str:
    also = ", and the shocks' effects within the period," * impacts
    return f"the coefficients{also} are the same in every regime"


FREE_VOLATILITY = "The shocks may have fat tails and change in size: neither counts as a regime."


@dataclass(frozen=True, eq=False, repr=False)
class LinearityTest(Result):
    """A test of a linear VAR against one with regimes, from a fit's `linearity_test`.

    `pvalue` is the bootstrap's, and the one to use. It is NaN if `draws` was 0. The summary states
    its hypothesis, and `bootstrap_statistic` is its statistic. `failed` is the number of simulated
    samples left out.

    `statistic` compares the fit with the linear VAR's, and has `df` restrictions. It and its
    `chi2_pvalue` and `davies_pvalue` are for comparison with published work.
    """

    statistic: float
    df: int
    failed: int
    warnings: tuple[str, ...]
    bootstrap_statistic: float
    _null: np.ndarray
    _name: str
    _bootstrap_name: str
    _method: str
    _hypothesis: str
    _notes: tuple[str, ...]
    _model: str
    _glossary: Glossary

    @classmethod
    def _of(
        cls,
        statistic: float,
        df: int,
        null: Null,
        draws: int,
        seed: int | None,
        *,
        name: str,
        model: str,
        glossary: Glossary,
    ) -> "LinearityTest":
        seed, done = options.seed(seed), Replications((np.empty(0),), np.empty(0), 0, ())
        if options.whole("draws", draws, 0, 1_000_000):
            done = repeat(
                lambda numbers, rng: (null.statistics(len(numbers), rng),),
                draws,
                chunk=null.chunk,
                seed=seed,
                what="linear samples",
            )
        flags = tuple(warn(text) for text in null.warnings if draws) + done.warnings
        words = name, null.name, null.method, null.hypothesis, null.notes, model, glossary
        return cls(statistic, df, done.failed, flags, null.statistic, done.arrays[0], *words)

    @property
    def pvalue(self) -> float:
        """The share of the linear samples, counting the data as one, with so large a statistic."""
        exceeding = 1 + int((self._null >= self.bootstrap_statistic).sum())
        return exceeding / (1 + len(self._null)) if len(self._null) else np.nan

    @property
    def chi2_pvalue(self) -> float:
        """The chi-square p-value. It is far too small in most uses: see `pvalue`."""
        return chi2_pvalue(self.statistic, self.df)

    @property
    def davies_pvalue(self) -> float:
        """Davies' (1987) bound, which needs a long sample, normal errors and a delay."""
        return davies_bound(self.statistic, self.df)

    def to_frame(self) -> pd.DataFrame:
        """One row: statistic, df, chi2_pvalue, davies_pvalue, pvalue and draws.

        The last column is bootstrap_statistic.
        """
        names = "statistic", "df", "chi2_pvalue", "davies_pvalue", "pvalue"
        row = {name: getattr(self, name) for name in names} | {"draws": len(self._null)}
        return pd.DataFrame([row | {"bootstrap_statistic": self.bootstrap_statistic}])

    def summary(self) -> Summary:
        header, ratio = ("Method", "Statistic", "p-value"), f"{self._name} {self.statistic:.2f}"
        published = (
            ("Davies' bound", ratio, number(self.davies_pvalue, ".4f")),
            (f"Chi-square, {self.df} degrees of freedom", ratio, number(self.chi2_pvalue, ".4f")),
        )
        tables = [Table("Only for comparison with published work", header, published)]
        reading, notes = "With no bootstrap draws there is no verdict.", list[str]()
        if len(self._null):
            verdict = "rejected" if self.pvalue <= 0.05 else "not rejected"
            reading = (
                f"The hypothesis is that {self._hypothesis}. At 5%, it is {verdict} (bootstrap "
                f"p-value {self.pvalue:.3f})."
            )
            row = (
                f"{self._method}, {counted(len(self._null), 'sample')}",
                f"{self._bootstrap_name} {self.bootstrap_statistic:.2f}",
                number(self.pvalue, ".4f"),
            )
            tables.insert(0, Table("The test", header, (row,)))
            notes += self._notes
        notes.append(
            "Davies' bound and the chi-square are not valid tests here: they find regimes in "
            "linear data with changing volatility, many coefficients or a split on the shock. The "
            "chi-square also ignores any search for regimes."
        )
        title, notice = f"Linearity test: {self._model}", self._glossary.notice
        return Summary(title, reading, tuple(tables), tuple(notes), self.warnings, notice)

    def _chart(self) -> Chart:
        counts, edges = np.histogram(self._null, bins=20)
        bars = [Bars((edges[1:] + edges[:-1]) / 2, counts, "If the VAR were linear")]
        marks: tuple[Mark, ...] = (
            *bars[: len(self._null)],
            Rule(self.bootstrap_statistic, "x", "In the data", 1),
        )
        panel = Panel("", f"{self._bootstrap_name} statistic", "simulated samples", marks)
        title = "Could a linear VAR have produced these regimes?"
        return Chart(title, f"{self._model}.", (panel,), notice=self._glossary.notice)
