"""The test of a linear VAR against one with regimes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Bars, Chart, Mark, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.inference.hypothesis_tests import chi2_pvalue
from erpt_widgets.inference.results import Result


def davies_bound(statistic: float, df: int) -> float:
    """Davies' (1987) upper bound on the p-value, for a likelihood ratio with a single peak."""
    from scipy.special import gammaln, xlogy

    half = max(statistic, 0) / 2
    extra = 2 * np.exp(xlogy(df / 2, half) - half - gammaln(df / 2))
    return float(min(chi2_pvalue(statistic, df) + extra, 1))


@dataclass(frozen=True, eq=False, repr=False)
class LinearityTest(Result):
    """A test of a linear VAR against one with regimes, from a fit's `linearity_test`.

    `pvalue` is the bootstrap's, and the one to use. It is NaN if `draws` was 0. `df` is the number
    of restrictions, and `failed` the number of simulated samples left out.
    """

    statistic: float
    df: int
    failed: int
    warnings: tuple[str, ...]
    _null: np.ndarray
    _name: str
    _model: str
    _glossary: Glossary

    @classmethod
    def _of(
        cls,
        statistic: float,
        df: int,
        null_statistics: Callable[[int, np.random.Generator], np.ndarray],
        draws: int,
        seed: int | None,
        *,
        chunk: int,
        name: str,
        model: str,
        glossary: Glossary,
    ) -> "LinearityTest":
        """`null_statistics(count, rng)` repeats the whole estimation on linear samples."""
        seed = options.seed(seed)
        if not options.whole("draws", draws, 0, 1_000_000):
            return cls(statistic, df, 0, (), np.empty(0), name, model, glossary)
        done = repeat(
            lambda numbers, rng: (null_statistics(len(numbers), rng),),
            draws,
            chunk=chunk,
            seed=seed,
            what="linear samples",
        )
        return cls(statistic, df, done.failed, done.warnings, done.arrays[0], name, model, glossary)

    @property
    def pvalue(self) -> float:
        """The share of the linear samples, counting the data as one, with so large a statistic."""
        exceeding = 1 + int((self._null >= self.statistic).sum())
        return exceeding / (1 + len(self._null)) if len(self._null) else np.nan

    @property
    def chi2_pvalue(self) -> float:
        """The chi-square p-value: too small if a threshold or a transition matrix was estimated."""
        return chi2_pvalue(self.statistic, self.df)

    @property
    def davies_pvalue(self) -> float:
        """Davies' (1987) upper bound on the p-value, for a long sample."""
        return davies_bound(self.statistic, self.df)

    def to_frame(self) -> pd.DataFrame:
        """One row: statistic, df, chi2_pvalue, davies_pvalue, pvalue and draws."""
        names = "statistic", "df", "chi2_pvalue", "davies_pvalue", "pvalue"
        return pd.DataFrame(
            [{name: getattr(self, name) for name in names} | {"draws": len(self._null)}]
        )

    def summary(self) -> Summary:
        rows = (
            (f"Bootstrap, {len(self._null):,} linear samples", number(self.pvalue, ".4f")),
            ("Davies' bound", number(self.davies_pvalue, ".4f")),
            (f"Chi-square with {self.df} degrees of freedom", number(self.chi2_pvalue, ".4f")),
        )
        reading = f"The {self._name} statistic is {self.statistic:.2f}."
        if len(self._null):
            verdict = "rejected" if self.pvalue <= 0.05 else "not rejected"
            reading += f" At 5%, a linear VAR is {verdict} (bootstrap p-value {self.pvalue:.3f})."
        note = (
            "Use the bootstrap. The other two rely on large samples, and the chi-square also "
            "ignores the search for regimes."
        )
        table = Table("", ("Method", "p-value"), rows[not len(self._null) :])
        title = f"Linearity test: {self._model}"
        return Summary(title, reading, (table,), (note,), self.warnings, self._glossary.notice)

    def _chart(self) -> Chart:
        counts, edges = np.histogram(self._null, bins=20)
        bars = [Bars((edges[1:] + edges[:-1]) / 2, counts, "If the VAR were linear")]
        marks: tuple[Mark, ...] = (
            *bars[: len(self._null)],
            Rule(self.statistic, "x", "In the data", 1),
        )
        panel = Panel("", f"{self._name} statistic", "simulated samples", marks)
        title = "Could a linear VAR have produced these regimes?"
        return Chart(title, f"{self._model}.", (panel,), notice=self._glossary.notice)
