"""Did intervention work? An event study, volatility and the simultaneous model, as one result."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import NEUTRAL, Chart, Line, NumberedBars, Panel, Rule
from erpt_widgets.charts.summary import Summary, Table, number
from erpt_widgets.core import blas
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import warn
from erpt_widgets.inference.intervals import Interval, band_name
from erpt_widgets.inference.results import Result
from erpt_widgets.study.settings import Settings
from erpt_widgets.study.sources import Source

from . import wording
from .episodes import FEWEST_EPISODES, EventStudy
from .finding import Finding
from .operation import OperationEffect
from .record import Record

_BAND = ["estimate", "lower", "upper"]
_VOLATILITY = {"before": "Before", "expected": "Expected after", "after": "Actual after"}


@dataclass(frozen=True, eq=False, repr=False)
class InterventionEffects(Result):
    """Whether intervention moved the exchange rate as intended, and whether it calmed the market.

    `Study.intervention_effects` gives one. An event study sets what followed the start of each
    episode against similar periods when the bank stayed out. The simultaneous Tobit of
    Akashi, Shimizu and Murakoshi (2015) gives the effect of a typical operation within its period.

    A verdict is 'yes' or 'opposite' if a test rejects at 5%, in the direction that the bank
    intended or against it. 'no evidence' needs the data to rule out an effect as large as the
    rate's usual move, or a fall in volatility by a quarter. If not, it is 'cannot tell'.
    """

    _events: EventStudy
    _operation: OperationEffect
    _operations: pd.Series  # the sample's net purchases, by date
    _glossary: Glossary
    _level: float
    _notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """A row a finding: question, method, unit, estimate, lower, upper, pvalue and verdict.

        The questions are these. A positive move is in the direction that the bank intended.

        - 'first period': the percent move as an episode starts. The bank reacts to it, so its
          verdict is always 'cannot tell'.
        - 'afterwards': the percent move over the following window, beyond that expected.
        - 'volatility': its percent change in that window, against that expected. 'yes' is a fall.
        - 'effect': the percent move that a typical operation causes within its period. With a weak
          instrument it has no estimate, and a band only if that is bounded.
        """
        frame = pd.DataFrame(map(vars, self._findings)).drop(columns="reason")
        frame.attrs = self._glossary.notice_attrs()
        return frame

    def summary(self) -> Summary:
        parts = self._events, self._operation, self._glossary.period
        return Summary(
            "Did intervention work?",
            wording.reading(*parts),
            (self._verdicts(), *self._model_tables()),
            (*wording.notes(*parts, self._level), *self._notes),
            self.warnings,
            self._glossary.notice,
            tuple(wording.findings(*parts, self._level)),
        )

    @property
    def _findings(self) -> tuple[Finding, ...]:
        return *self._events.findings, self._operation.finding

    def _tables(self) -> dict[str, pd.DataFrame]:
        """For a workbook, by the sheet's title. A part that has no answer has no sheet."""
        events, operation = self._events, self._operation
        period = self._glossary.period
        facts = {
            "Episodes": len(events.episodes),
            "Fewest episodes for an event study": FEWEST_EPISODES,
            f"Window, in {period}s": events.window,
            f"Quiet {period}s compared": events.quiet,
            **{f"Volatility {k}, % a {period}": x for k, x in events.volatility.items()},
            "Typical operation, in the file's units": operation.typical,
            "Periods in the simultaneous model": operation.periods,
            "Of those, with an operation": operation.operations,
            "Of those, with one on the other side": operation.ignored,
            "Coverage of the bands, %": 100 * self._level,
        }
        tables = {
            "Intervention facts": pd.DataFrame(facts.items(), columns=["item", "value"]).dropna(),
            "Intervention path": events.path,
            "Intervention episodes": events.episodes,
            "Intervention estimators": operation.estimators,
            "Intervention coefficients": operation.coefficients,
            "Intervention checks": operation.checks,
        }
        return {title: table.copy() for title, table in tables.items() if len(table)}

    def _verdicts(self) -> Table:
        period = self._glossary.period
        names = (
            f"Move in the first {period} (not an effect)",
            "Move afterwards, beyond that expected",
            "Volatility afterwards, against that expected",
            f"Effect of a typical operation within the {period}",
        )
        rows = tuple(
            (name, _cell(x.estimate, x.lower, x.upper), number(x.pvalue, ".3f"), x.verdict)
            for name, x in zip(names, self._findings, strict=True)
        )
        return Table("Findings", ("", "Percent", "p-value", "Verdict"), rows)

    def _model_tables(self) -> tuple[Table, ...]:
        operation = self._operation
        if not operation.periods:
            return ()
        estimators = tuple(
            (method, _cell(*band), number(pvalue, ".3f"), number(trusted))
            for method, *band, pvalue, trusted in operation.estimators.itertuples(index=False)
        )
        checks = operation.checks.set_index("check").rename_axis(None)
        checks.columns = ["Statistic", "p-value", "Passed"]
        return (
            Table(
                "Effect of a typical operation",
                ("", "Percent", "p-value", "Band holds"),
                estimators,
            ),
            Table.of("The model's checks", checks, {"Statistic": ",.1f", "p-value": ".3f"}),
        )

    def _chart(self) -> Chart:
        events, band = self._events, band_name(self._level)
        if len(events.path):
            panels: tuple[Panel, ...] = (self._path_panel(band), self._volatility_panel(band))
            subtitle = (
                f"The average of {len(events.episodes)} episodes, against what followed similar "
                f"{self._glossary.period}s without intervention."
            )
        else:
            panels = (self._operations_panel(),)
            subtitle = f"There is no event study, as {events.findings[1].reason}."
        title = wording.answer(events, self._operation)
        return Chart(title, subtitle, panels, 2, self._glossary.notice)

    def _path_panel(self, band: str) -> Panel:
        path = self._events.path
        after = path[path["period"] >= 0]
        beyond = Interval(*after[_BAND].to_numpy().T)
        marks = (
            Rule(0),
            Line(path["period"].to_numpy(), path["actual"].to_numpy(), "Actual", NEUTRAL, "dashed"),
            *beyond.marks(after["period"].to_numpy(), band, label="Beyond that expected"),
        )
        x_label = f"{self._glossary.period.capitalize()}s from the first operation"
        return Panel("The currency: up is the intended way", x_label, "percent", marks)

    def _volatility_panel(self, band: str) -> Panel:
        found = self._events.findings[2]
        bars = tuple(
            NumberedBars(np.array([k]), np.array([x]), colour=0 if name == "after" else NEUTRAL)
            for k, (name, x) in enumerate(self._events.volatility.items())
        )
        title = (
            f"Volatility: {found.estimate:+z.0f}% ({band} {found.lower:+z.0f} to "
            f"{found.upper:+z.0f})"
        )
        unit = f"percent a {self._glossary.period}"
        heights = 0, 1.15 * max(self._events.volatility.values())
        return Panel(title, "", unit, bars, y_range=heights, categories=tuple(_VOLATILITY.values()))

    def _operations_panel(self) -> Panel:
        dates = self._operations.index.to_numpy().astype("datetime64[D]")
        total = self._operations.fillna(0).cumsum().to_numpy()
        power = int(np.log10(max(np.abs(total).max(), 1))) // 3 * 3
        unit = f"{10**power:,} × " * bool(power) + "the file's unit"
        title = "Net purchases of foreign currency, cumulated"
        return Panel(title, "", unit, (Rule(0), Line(dates, total / 10.0**power)))


@blas.one_thread()
def intervention_effects(sources: list[Source], settings: Settings) -> InterventionEffects:
    """`settings` are a study's, with the roles and `up_is` settled."""
    record = Record.of(sources, settings)
    events = EventStudy.of(record, settings.level)
    operation = OperationEffect.of(record, settings.up_is or "depreciation", settings.level)
    sample = slice(record.first, None)
    notes = [record.reading]
    if record.pegged[sample].any():
        notes.append("Spells in which the exchange rate was pegged are left out.")
    doubts = [*record.doubts, *operation.doubts]
    if len(events.path) and not record.closes:
        doubts.append(
            f"If the exchange rate is each {record.period}'s average, part of the move that "
            f"prompted the bank shows in the next {record.period}, and the event study "
            "understates the effect. Bring daily rates, or closing ones headed 'close'."
        )
    return InterventionEffects(
        events,
        operation,
        pd.Series(record.purchases, record.calendar.index)[sample],
        Glossary(notice=Glossary.of(record.levels).notice, period=record.period),
        settings.level,
        tuple(notes),
        tuple(map(warn, doubts)),
    )


def _cell(estimate: float, lower: float, upper: float) -> str:
    band = "" if np.isnan(lower) else f"[{lower:z.2f}, {upper:z.2f}]"
    return f"{number(estimate, '.2f')} {band}".strip()
