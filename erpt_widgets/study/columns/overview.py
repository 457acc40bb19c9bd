"""What was read from a user's files, as a table."""

import numpy as np
import pandas as pd

from erpt_widgets.charts.summary import Summary, Table, counted, number
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.glossary import Glossary

_MOST_SHOWN = 40


def overview(table: pd.DataFrame, first: list[str]) -> Summary:
    """What was read. The columns in `first` come first."""
    calendar, rules = Calendar.of(table.index), table.attrs.get("rules", {})
    names = list(dict.fromkeys([*(name for name in first if name in table), *table.columns]))
    joined, rows = set(rules.values()) != {"as given"}, []
    for name in names[:_MOST_SHOWN]:
        known = np.flatnonzero(table[name].notna())
        if not len(known):
            rows.append((name, "empty", "", "", "", *[""] * joined))
            continue
        ends = (
            f"{calendar.label(k)}: {number(table[name].iloc[k], '.6g')}" for k in known[[0, -1]]
        )
        gaps = calendar.counts[known[-1]] - calendar.counts[known[0]] + 1 - len(known)
        rows.append((name, *ends, str(gaps or ""), *[rules[name]] * joined))
    header = ("", "First", "Last", "Missing inside", *["Rule"] * joined)
    reading = (
        f"{table.shape[1]:,} series over {counted(len(table), calendar.noun)}, {calendar.span}."
    )
    notes = (
        *table.attrs.get("notes", ()),
        *[f"The first {_MOST_SHOWN} are listed."] * (len(names) > _MOST_SHOWN),
    )
    cells = tuple(row[: len(header)] for row in rows)
    return Summary(
        "", reading, (Table("", header, cells),), notes, notice=Glossary.of(table).notice
    )
