"""The bases of every result: of a fitted model, of estimates by horizon, and of a plain table."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from erpt_widgets.charts.axes import scales_note
from erpt_widgets.charts.chart import Chart, Panel, grid_columns
from erpt_widgets.charts.summary import Summary, Table, number, spec_for
from erpt_widgets.core import options
from erpt_widgets.core.spellings import older_spelling
from erpt_widgets.data.glossary import Glossary

from .coefficients import Degrees, estimates_frame, two_sided_pvalues
from .intervals import Interval, band_name
from .sentences import Quote

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ONE_SD = "one standard deviation"


class Summarised(ABC):
    """A notebook shows its summary, and so does `print`."""

    @abstractmethod
    def summary(self) -> Summary:
        """Words and tables, with `as_text()`, `as_html()` and `as_latex()`."""

    def __repr__(self) -> str:
        return self.summary().as_text()

    def _repr_html_(self) -> str:
        return self.summary().as_html()


class Result(Summarised):
    """An immutable answer, with a table and a picture."""

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """The numbers, as a new table."""

    @abstractmethod
    def _chart(self) -> Chart:
        """The picture, as data for either renderer."""

    def _brief(self) -> Summary:
        """What goes with the chart in an explorer or a report."""
        return self.summary()

    def plot(self, ax: "Axes | Iterable[Axes] | None" = None) -> "Figure":
        """Draw the result with matplotlib.

        Parameters
        ----------
        ax
            Where to draw, in a figure of your own: one Axes for each of the chart's panels, as
            `plt.subplots` gives them. By default the chart gets a new figure, with a title.

        Returns
        -------
        Figure
            Save it with `.savefig()`, as PNG, SVG or PDF.

        Examples
        --------
        >>> from matplotlib.figure import Figure
        >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
        >>> shocks = ew.VAR(ew.transforms.log_difference(levels)).fit().recursive()
        >>> left, right = Figure(figsize=(8, 3), layout="constrained").subplots(1, 2)
        >>> figure = shocks.irf(shocks="brl_per_usd").plot(ax=[left, right])
        """
        from erpt_widgets.charts import static

        return static.draw(self._chart()) if ax is None else static.draw_on(self._chart(), ax)


@dataclass(frozen=True, eq=False, repr=False)
class TabulatedResult(Result):
    """A result with no more than a table, a summary and a chart."""

    _frame: pd.DataFrame
    _summary: Summary
    _picture: Chart

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings given on the way to this result."""
        return self._summary.warnings

    def to_frame(self) -> pd.DataFrame:
        return self._frame.copy()

    def summary(self) -> Summary:
        return self._summary

    def _chart(self) -> Chart:
        return self._picture


class ModelResult(Result):
    """A fitted model. Each table is a new copy."""

    @property
    @abstractmethod
    def params(self) -> Any:
        """The coefficients: a Series for one equation, or regressors by equations."""

    @property
    @abstractmethod
    def bse(self) -> Any:
        """Standard errors of `params`."""

    @property
    @abstractmethod
    def nobs(self) -> int:
        """Observations explained, after trimming and lags."""

    @property
    @abstractmethod
    def resid(self) -> Any:
        """The residuals, on the sample's own index."""

    @property
    @abstractmethod
    def fittedvalues(self) -> Any:
        """The outcome less `resid`."""

    @abstractmethod
    def cov_params(self) -> pd.DataFrame:
        """The covariance of `params`, whose diagonal is `bse` squared."""

    @property
    def tvalues(self) -> Any:
        """`params` over `bse`."""
        return self.params / self.bse

    @property
    def pvalues(self) -> Any:
        """Two-sided: from Student's t for a linear VAR or distributed lag, and else the normal."""
        table = self.tvalues
        table[:] = two_sided_pvalues(table.to_numpy(), self._df)
        return table

    @older_spelling("level", "alpha", lambda level: 1 - options.between("level", level, 0, 1))
    def conf_int(self, alpha: float = 0.05, *, level: float = 0.95) -> pd.DataFrame:
        """Confidence intervals for the coefficients.

        Parameters
        ----------
        alpha
            The chance that an interval misses: 0.05 gives 95% intervals.
        level
            1 − alpha, for those who would rather give that.

        Returns
        -------
        DataFrame
            Columns lower and upper, with a row a coefficient.

        Examples
        --------
        >>> us = ew.datasets.load("us_pricing_chain").eval("e = 1 / dollar_index")
        >>> roles = {"exchange_rate": "e", "prices": "import_prices", "controls": "oil_price"}
        >>> changes = ew.transforms.log_difference(us[list(roles.values())])
        >>> ew.DistributedLag(changes, **roles).fit().conf_int(0.1).loc["L1.e"].round(3).tolist()
        [0.066, 0.177]
        """
        level = 1 - options.between("alpha", alpha, 0, 1)
        self._interval_warnings()
        return self._estimates_frame(level)[["lower", "upper"]]

    def to_frame(self) -> pd.DataFrame:
        """A row a coefficient: estimate, se, t or z, pvalue, and the 95% lower and upper.

        Where `params` is a table, the first columns say which equation and regressor each is.
        """
        frame = self._estimates_frame(0.95)
        return frame.reset_index() if self.params.ndim > 1 else frame

    def _interval_warnings(self) -> None:
        """Warn if this model's intervals do not hold on these data."""

    @property
    def _df(self) -> Degrees:
        """The degrees of freedom of Student's t, or None for the normal."""
        return None

    def _chart(self) -> Chart:
        """Unless a model has a better picture: its coefficients, apart from the constant."""
        frame, summary = self._estimates_frame(0.95), self.summary()
        frame = frame[frame.index.get_level_values(-1) != "const"]
        names = [", ".join(map(str, options.several(key))) for key in frame.index]
        estimates = Interval(*frame[["estimate", "lower", "upper"]].to_numpy().T)
        panel = estimates.intervals("Coefficients", "estimate", names)
        return Chart(summary.title, "With 95% confidence intervals.", (panel,), 1, summary.notice)

    def _estimates_frame(self, level: float) -> pd.DataFrame:
        params = self.params
        index = params.index if params.index.names[-1] else params.index.rename("regressor")
        if params.ndim > 1:
            rows = index.to_frame().to_numpy().tolist()
            keys = [(*row[:-1], equation, row[-1]) for equation in params for row in rows]
            index = pd.MultiIndex.from_tuples(
                keys, names=[*index.names[:-1], "equation", "regressor"]
            )
        estimates, errors = (table.to_numpy().T.ravel() for table in (params, self.bse))
        return estimates_frame(estimates, errors, index, level, self._df)


@dataclass(frozen=True)
class Provenance:
    """How a result came about: the model, and the draws behind its bands."""

    model: str
    glossary: Glossary
    method: str
    draws: int
    level: float
    seed: int
    failed: int = 0
    warnings: tuple[str, ...] = ()
    shock_size: str = ONE_SD
    where: str = ""  # such as ' in regime 1'
    notes: tuple[str, ...] = ()
    assumption: Literal["", "signs", "prior"] = ""  # what shapes the estimate, beside the data

    def warned(self, *messages: str) -> "Provenance":
        return replace(self, warnings=(*self.warnings, *messages))

    @property
    def band_label(self) -> str:
        return band_name(self.level)

    @property
    def band_notes(self) -> tuple[str, ...]:
        if not self.draws:
            return ()
        return (
            f"In brackets: the pointwise {self.band_label}, from {self.draws:,} draws of the "
            f"{self.method} with seed {self.seed}.",
        )


def landmarks(horizons: np.ndarray) -> list[int]:
    """The places of the few horizons that a table shows."""
    if len(horizons) <= 6:
        return list(range(len(horizons)))
    marked = np.flatnonzero(np.isin(horizons, (3, 6, 12, 24))).tolist()
    return sorted({0, *marked, len(horizons) - 1})


@dataclass(frozen=True, eq=False, repr=False)
class HorizonResult(Result):
    """Estimates with bands, whose first axis is the horizon."""

    _values: Interval
    _horizons: np.ndarray
    _about: Provenance

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings given on the way to this result."""
        return self._about.warnings

    @property
    def failed(self) -> int:
        """How many draws failed, and are left out of the bands."""
        return self._about.failed

    def _headline(self) -> tuple[str, Quote] | None:
        """The start of a sentence and the figure that ends it, for comparing results."""
        return None

    def _quote(self, value: Interval, words: str = "", spec: str | None = ".2f") -> Quote:
        """One cell for a sentence. `words` follow the figure, as in '% for import prices'."""
        figure = number(float(value.estimate), spec) + words
        return Quote(figure, value.ends(spec), self._about.band_label)

    def _table(self, title: str, rows: list[tuple[str, Interval]], spec: str | None) -> Table:
        """A row a series, and a column for each of a few horizons."""
        places = landmarks(self._horizons)
        header = (f"{self._about.glossary.period.capitalize()}s", *map(str, self._horizons[places]))
        cells = tuple(
            (name, *(row[k].text(spec or spec_for(row.stacked())) for k in places))
            for name, row in rows
        )
        return Table(title, header, cells)

    def _summarised(self, title: str, reading: str, tables: list[Table], *notes: str) -> Summary:
        about = self._about
        notes = (*notes, *about.notes, *about.band_notes)
        title = f"{title}: {about.model}"
        return Summary(title, reading, tuple(tables), notes, about.warnings, about.glossary.notice)

    def _charted(
        self, title: str, subtitle: str, panels: tuple[Panel, ...], columns: int = 0
    ) -> Chart:
        subtitle = f"{subtitle} {self._about.model}.{scales_note(panels)}"
        columns = columns or grid_columns(len(panels))
        return Chart(title, subtitle, panels, columns, self._about.glossary.notice)
