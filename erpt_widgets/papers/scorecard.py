"""Several replications as one page of Markdown."""

import textwrap
from collections.abc import Iterable

from .replication import PaperReplication


def scorecard(replications: Iterable[PaperReplication], command: str) -> str:
    parts = [
        "# Scorecard",
        f"This page is written by `{command}`. Do not edit it. "
        "[Replications](replications.md) explains the verdicts, and why figures differ.",
    ]
    for replication in replications:
        summary = replication.summary()
        table = summary.tables[1]
        rows = [("Table", "Data", *table.header[1:]), ("---",) * 5]
        rows += [(*row[0].split(": ", 1), *row[1:]) for row in table.rows]
        rows.append(
            ("All", "", *(str(sum(int(row[k] or 0) for row in table.rows)) for k in (1, 2, 3)))
        )
        notes = (
            textwrap.fill(note, 100, initial_indent="- ", subsequent_indent="  ")
            for note in summary.notes
        )
        parts += [
            f"## {summary.title}",
            "\n".join(f"| {' | '.join(row)} |" for row in rows),
            "\n".join(notes),
        ]
    return "\n\n".join(parts) + "\n"
