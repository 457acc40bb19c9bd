"""The series that go into a VAR, with their unit-root tests."""

from dataclasses import dataclass

import pandas as pd

from erpt_widgets.charts.chart import Chart, Line, Panel
from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.data.sample import Sample
from erpt_widgets.errors import collect_warnings, listing, warn
from erpt_widgets.inference.results import Result
from erpt_widgets.inference.unit_roots import unit_root_tests


@dataclass(frozen=True, eq=False, repr=False)
class SeriesOverview(Result):
    """The series in a VAR with their means and unit-root tests, from `ew.VAR(...).describe()`."""

    _sample: Sample
    _tests: pd.DataFrame
    _warnings: tuple[str, ...]

    @classmethod
    def _of(cls, sample: Sample) -> "SeriesOverview":
        with collect_warnings() as messages:
            tests = unit_root_tests(sample.to_frame(), differences=0).droplevel(1)
        return cls(sample, tests, tuple(map(warn, messages)))

    def to_frame(self) -> pd.DataFrame:
        """The series, on the sample used."""
        return self._sample.to_frame()

    def summary(self) -> Summary:
        sample, tests = self._sample, self._tests
        labels = [sample.glossary.label(name) for name in sample.names]
        columns = {
            "Mean": sample.values.mean(axis=0),
            "S.d.": sample.values.std(axis=0, ddof=1),
            "ADF": tests["adf"].to_numpy(),
            "ADF p-value": tests["adf_pvalue"].to_numpy(),
            "Phillips-Perron": tests["pp"].to_numpy(),
            "PP p-value": tests["pp_pvalue"].to_numpy(),
        }
        formats = dict.fromkeys(["ADF p-value", "PP p-value"], ".3f")
        table = Table.of("", pd.DataFrame(columns, index=labels), formats)
        unsure = (tests[["adf_pvalue", "pp_pvalue"]] >= 0.05).any(axis=1)
        suspects = listing(map(sample.glossary.phrase, tests.index[unsure]))
        reading = "At 5%, both tests reject a unit root in every series" + (
            f" except {suspects}." if suspects else "."
        )
        if unsure.all():
            reading = "At 5%, no series has a unit root rejected by both tests."
        note = "Both tests include a constant. A small p-value rejects a unit root."
        title = f"Data: {sample.calendar.span}"
        return Summary(title, reading, (table,), (note,), self._warnings, sample.glossary.notice)

    def _chart(self) -> Chart:
        sample, glossary = self._sample, self._sample.glossary
        panels = tuple(
            Panel(glossary.label(name), "", glossary.unit(name), (Line(sample.calendar.axis, y),))
            for name, y in zip(sample.names, sample.values.T, strict=True)
        )
        subtitle = f"{sample.calendar.span}."
        title = "The series in the VAR"
        return Chart(title, subtitle, panels, notice=glossary.notice)
