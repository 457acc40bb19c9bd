"""The threshold's profile, and the confidence set read from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Mark, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, counted
from erpt_widgets.errors import DataError, Message, remedy, warn
from erpt_widgets.inference.results import Result
from erpt_widgets.models.regimes.system import fat_tailed

from .critical_value import true_ratios
from .dynamics import ThresholdDynamics
from .split import NO_DELAY, Split

_ORDINALS = ("Lower threshold", "Upper threshold")
_VOLATILE = (
    "The shocks have fat tails or changing volatility, which "
    + Message("criterion='likelihood'", "the likelihood")
    + " takes for "
    "evidence of the threshold. So this set is too small."
    + remedy("Use criterion='logdet'.", "set {criterion:logdet}")
)
_SELECTED = (
    NO_DELAY + " the search sorts the shocks themselves, and finds a sharp threshold even in "
    "linear data. So this set does not have its stated coverage."
    + remedy("Use delay=1.", "set {delay:1}")
)


@dataclass(frozen=True, eq=False, repr=False)
class ThresholdProfile(Result):
    """How much worse each candidate threshold fits than the best, from a fit's `profile`.

    The measure is a likelihood ratio (Hansen, 2000). Candidates at or below `critical_value` make
    up the confidence set at `level`. With two thresholds, each is profiled with the other at its
    best.
    """

    level: float
    critical_value: float
    warnings: tuple[str, ...]
    _split: Split
    _candidates: np.ndarray
    _ratios: np.ndarray
    _chosen: np.ndarray
    _model: str

    @classmethod
    def _of(
        cls, dynamics: ThresholdDynamics, level: float, draws: int, seed: int, model: str
    ) -> "ThresholdProfile":
        estimator, search = dynamics.estimator, dynamics.search
        if not np.isfinite(search.costs).any():
            raise DataError(
                f"No threshold leaves each regime a share of {estimator.trim:g}."
                + remedy("Lower trim.", "lower {trim}")
            )
        critical = float(-2 * np.log(1 - np.sqrt(level)))
        if draws:
            heights = true_ratios(estimator, search, draws, seed).arrays[0]
            # Weibull's positions count the data as one more draw, as a bootstrap p-value does.
            quantiles = np.quantile(heights, level, axis=1, method="weibull")
            critical = max(critical, float(quantiles.max()))
        ratios, chosen = estimator.ratios(search)[0], dynamics.system.switch
        misled = estimator.criterion == "likelihood" and fat_tailed(dynamics.shocks)
        doubts = [_SELECTED] * estimator.split.on_the_shock + [_VOLATILE] * misled
        flags = tuple(warn(doubt) for doubt in doubts if draws)
        candidates = search.candidates[0]
        return cls(level, critical, flags, estimator.split, candidates, ratios, chosen, model)

    @property
    def confidence_set(self) -> pd.DataFrame:
        """The rows of `to_frame()` that cannot be rejected. They need not be one interval."""
        return self.to_frame().query("inside").drop(columns="inside").reset_index(drop=True)

    def to_frame(self) -> pd.DataFrame:
        """Columns which (0 for the lower threshold), threshold, lr and inside."""
        which, places = np.nonzero(np.isfinite(self._ratios))
        ratios = self._ratios[which, places]
        values = map(self._split.public, self._candidates[places])
        columns = {"which": which, "threshold": list(values), "lr": ratios}
        return pd.DataFrame(columns | {"inside": ratios <= self.critical_value})

    def summary(self) -> Summary:
        text, rows, sentences = self._split.text, [], []
        for name, ratios in zip(self._names, self._ratios, strict=True):
            inside = self._candidates[ratios <= self.critical_value]
            best = text(self._candidates[ratios.argmin()])
            low = text(inside[0])
            high = text(inside[-1])
            rows.append((name, best, low, high, f"{len(inside)} of {np.isfinite(ratios).sum()}"))
            sentences.append(
                f"The best {name.lower()} is {best}. Its {100 * self.level:g}% confidence set has "
                f"{counted(len(inside), 'candidate')}, from {low} to {high}."
            )
        table = Table("", ("", "Best", "Set from", "Set to", "Candidates in the set"), tuple(rows))
        notice = self._split.design.sample.glossary.notice
        title, reading = f"Threshold profile: {self._model}", " ".join(sentences)
        return Summary(title, reading, (table,), (), self.warnings, notice)

    @property
    def _names(self) -> tuple[str, ...]:
        return _ORDINALS if len(self._ratios) == 2 else ("Threshold",)

    def _panel(self, *, critical: bool = True) -> Panel:
        split, marks = self._split, list[Mark]()
        x = split.design.calendar.axis if split.is_date else self._candidates
        for k, ratios in enumerate(self._ratios):
            tried = np.isfinite(ratios)
            marks.append(
                Line(x[tried], ratios[tried], self._names[k] * (len(self._names) > 1), 7 + k)
            )
        if critical:
            label = f"{100 * self.level:g}% critical value"
            marks.append(Rule(self.critical_value, label=label, style="dashed"))
        for value in self._chosen:
            at = x[int(value)].astype(float) if split.is_date else value
            marks.append(Rule(float(at), "x", "Threshold in use", 4))
        x_label = (
            "last period of the earlier regime" if split.is_date else f"{split.name}, {split.unit}"
        )
        return Panel("Profile of the threshold", x_label, "likelihood ratio", tuple(marks))

    def _chart(self) -> Chart:
        subtitle = f"Candidates below the dashed line are in the confidence set. {self._model}."
        notice = self._split.design.sample.glossary.notice
        return Chart("Where is the threshold?", subtitle, (self._panel(),), notice=notice)
