"""A structural form laid over its sample: the shocks that happened, and what each contributed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Band, Chart, Line, Mark, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.errors import OptionError
from erpt_widgets.inference.results import Provenance, TabulatedResult
from erpt_widgets.kernels.jit import plain
from erpt_widgets.kernels.var.simulation import recurse
from erpt_widgets.models.var.reduced_form.design import Design
from erpt_widgets.models.var.structural_form import StructuralForm


@dataclass(frozen=True, eq=False)
class History:
    """`form` is one model. The terms' coefficients are those that fit best, given its lags."""

    design: Design
    form: StructuralForm

    def term_coefficients(self, lag_matrices: np.ndarray) -> np.ndarray:
        """[draw, term, equation]."""
        m, n = len(self.design.term_names), len(self.design.names)
        columns = self.design.columns(self.design.sample.values)
        on_terms = np.linalg.lstsq(columns[:, :m], columns[:, m:])[0]
        return on_terms[:, -n:] - on_terms[:, :-n] @ slopes(lag_matrices[: self.design.lags])

    @cached_property
    def residuals(self) -> np.ndarray:
        matrices = self.form.lag_matrices[: self.design.lags]
        coefficients = np.vstack([self.term_coefficients(matrices)[0], slopes(matrices)[0]])
        return self.design.outcomes - self.design.regressors() @ coefficients

    @cached_property
    def weights(self) -> np.ndarray:
        """[shock, variable], which turn residuals into shocks, even if only some are identified."""
        assert self.form.covariance is not None
        return np.linalg.solve(self.form.covariance[..., 0], self.form.impact[..., 0]).T

    @cached_property
    def shocks(self) -> np.ndarray:
        return self.residuals @ self.weights.T

    def row(self, start: Any) -> int:
        """The observation that `start` names."""
        calendar = self.design.calendar
        rows = calendar.between(start, start)
        if rows.stop <= rows.start:
            raise OptionError(f"start must be a period within {calendar.span}, not {start!r}.")
        return rows.start

    def parts(self, first: int) -> np.ndarray:
        """[variable, period, part]: the base projection, each shock, and those not identified."""
        design, p, impact = self.design, self.design.lags, plain(self.form.impact[..., 0])
        shocks, residuals = self.shocks[first:], self.residuals[first:]
        y = np.zeros((len(impact), p + len(shocks), impact.shape[1] + 2))
        y[:, :p, 0] = design.sample.values[first : first + p].T
        y[:, p:, 0] = (
            design.terms[p + first :] @ self.term_coefficients(self.form.lag_matrices)[0]
        ).T
        y[:, p:, 1:-1] = impact[:, None] * shocks
        y[:, p:, -1] = residuals.T - impact @ shocks.T
        recurse(plain(self.form.lag_matrices[:p, ..., 0]), y)
        return y[:, p:, : -1 if impact.shape[1] == len(impact) else None]


def slopes(lag_matrices: np.ndarray) -> np.ndarray:
    """[draw, regressor, equation], with regressors as in a design: every variable at lag 1, ..."""
    return plain(lag_matrices.transpose(3, 0, 2, 1)).reshape(
        lag_matrices.shape[3], -1, lag_matrices.shape[1]
    )


class HistoricalDecomposition(TabulatedResult):
    """Each variable's history split among the shocks, from `historical_decomposition()`.

    `to_frame()` has the columns variable, period, part and value. The parts are 'base projection',
    each shock by name and, if only some shocks are identified, 'other shocks'. They are in the
    variable's units, and add up to the data.
    """


def decomposition(
    history: History,
    shocks: tuple[str, ...],
    names: tuple[str, ...],
    first: int,
    window: int,
    about: Provenance,
) -> HistoricalDecomposition:
    design, glossary = history.design, about.glossary
    parts = history.parts(first)[[design.names.index(name) for name in names]]
    parts = np.lib.stride_tricks.sliding_window_view(parts, window, axis=1).sum(axis=-1)
    calendar = design.calendar[first + window - 1 :]
    keys = ["base projection", *shocks, "other shocks"][: parts.shape[2]]
    index = pd.MultiIndex.from_product(
        [names, calendar.index, keys], names=["variable", "period", "part"]
    )
    frame = pd.DataFrame({"value": parts.ravel()}, index).reset_index()
    frame.attrs = glossary.notice_attrs()
    labels, x, panels = [glossary.label(key) for key in keys[1:]], calendar.axis, []
    labels = [x if x in design.names else x[:1].upper() + x[1:] for x in labels]
    labels[len(shocks) :] = ["Other shocks"] * (len(labels) - len(shocks))
    for name, values in zip(names, parts[..., 1:], strict=True):
        marks: list[Mark] = [
            Line(x, values.sum(axis=1), "Data less the base projection", NEUTRAL),
            Rule(0),
        ]
        for side in values.clip(0), values.clip(None, 0):
            low, high = np.sort([side.cumsum(axis=1) - side, side.cumsum(axis=1)], axis=0)
            marks += [
                Band(x, low[:, k], high[:, k], label, k, True) for k, label in enumerate(labels)
            ]
        panels.append(Panel(glossary.label(name), "", glossary.unit(name), tuple(marks)))
    sizes = np.sqrt((parts[..., 1:] ** 2).mean(axis=1))
    table = Table.of(
        "Root mean square of each shock's contribution",
        pd.DataFrame(sizes.T, labels, [glossary.label(x) for x in names]),
    )
    reading = (
        f"The shock that moved the series “{glossary.label(names[0])}” most is "
        f"“{labels[sizes[0].argmax()]}”."
    )
    summed = f" Summed over {window} {glossary.period}s." * (window > 1)
    title, subtitle = "Historical decomposition", f"{about.model}.{summed}"
    return HistoricalDecomposition(
        frame,
        Summary(title, reading, (table,), (), about.warnings, glossary.notice),
        Chart(title, subtitle, tuple(panels), 1 if len(panels) < 3 else 2, glossary.notice),
    )
