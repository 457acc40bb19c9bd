"""A result's words as an explorer says them: with labels for columns, and controls for remedies."""

import re
from dataclasses import dataclass, replace
from string import Formatter

from erpt_widgets.charts.chart import Chart
from erpt_widgets.charts.summary import Summary, Table
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.errors import Message, OptionError

from .plan import Plan

_TERMS = {"const": "Constant", "trend": "Trend"}


@dataclass(frozen=True)
class Wording:
    """For one view of an explorer. `glossary` has the labels of those `columns` that have one."""

    plan: Plan
    view: str
    columns: frozenset[str]
    glossary: Glossary

    def message(self, text: str) -> str:
        """A warning, an error or a note, with only the remedies that this view has controls for."""
        text = Message.of(text)
        steps = list(filter(None, map(self._step, text.steps)))
        advice = ", or ".join(filter(None, [", ".join(steps[:-1]), *steps[-1:]]))
        return self._labelled(text.plain) + f" {advice[:1].upper()}{advice[1:]}." * bool(advice)

    def summary(self, summary: Summary) -> Summary:
        """The sentence and the tables. Warnings and notes each go through `message`."""
        tables = (
            Table(
                table.title,
                tuple(map(self._heading, table.header)),
                tuple((self._heading(first), *rest) for first, *rest in table.rows),
            )
            for table in summary.tables
        )
        return replace(summary, reading=self._labelled(summary.reading), tables=tuple(tables))

    def chart(self, chart: Chart) -> Chart:
        panels = tuple(replace(panel, title=self._heading(panel.title)) for panel in chart.panels)
        return replace(chart, panels=panels)

    def _heading(self, name: str) -> str:
        """The label of a column, a lag of one, or a deterministic term. Other text is kept."""
        if name in self.columns:
            return self.glossary.label(name)
        lag = re.fullmatch(r"L(\d+)\.(.+)", name, re.DOTALL)
        if lag:
            return f"{self.glossary.label(lag[2])}, lag {lag[1]}"
        return _TERMS.get(name, name)

    def _labelled(self, text: str) -> str:
        """Messages name a column by its `repr`."""
        if "'" not in text:
            return text
        lags = {"", *re.findall(r"L\d+\.", text)}
        names = [*_TERMS, *(lag + name for lag in lags for name in self.columns)]
        names += re.findall(r"'(L\d+\.\w+)'", text)  # a simulator has no table of columns
        spelt = {repr(name): name for name in sorted(names, key=len, reverse=True)}
        pattern = "|".join(map(re.escape, spelt))
        return re.sub(pattern, lambda found: f"“{self._heading(spelt[found[0]])}”", text)

    def _step(self, template: str) -> str:
        """The step of a remedy in words, or nothing if it cannot be taken from this view."""
        words = ""
        for text, name, value, _ in Formatter().parse(template):
            control = self._control(name, value or "") if name else ""
            if name and not control:
                return ""
            words += text + control
        return words

    def _control(self, name: str, value: str) -> str:
        plan = self.plan
        if name == "view":
            elsewhere = value in plan.views and value != self.view
            return f"the “{plan.views[value].label}” tab" if elsewhere else ""
        folded = name in plan.at("folded")
        if not (folded or name in plan.at("main") or name in plan.on(self.view)):
            return ""
        control = plan.controls[name]
        label = f"“{control.label}”" + " (under More settings)" * folded
        if not value:
            return label
        try:
            chosen = control.text(control.check(int(value) if value.isdigit() else value))
        except OptionError:
            return ""
        return f"{label} to " + (chosen if value.isdigit() else f"“{chosen}”")
