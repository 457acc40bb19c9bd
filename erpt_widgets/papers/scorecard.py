"""Several replications as one page of Markdown, with a chart each in a folder beside it."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from urllib.parse import quote

from erpt_widgets.charts.summary import Table
from erpt_widgets.core.files import check_writable, make_folder, save, standard_stream

from . import tally
from .cells import EVIDENCE
from .claims import score
from .replication import PaperReplication


def prepare(page: Path, papers: Iterable[str]) -> None:
    """Make the charts' folder, and refuse now what `write` would refuse after the work."""
    check_writable(page)
    for chart in _chart_paths(page, papers).values():
        make_folder(chart.parent)
        check_writable(chart)


def write(page: Path, replications: Mapping[str, PaperReplication], command: str) -> Path:
    """Save the page and its charts, once `prepare` has made room for them."""
    from erpt_widgets.charts import static

    charts = _chart_paths(page, replications)
    parts = [
        "# Scorecard",
        _filled(
            f"This page is written by `{command}`. Do not edit it. "
            "[Replications](replications.md) explains the verdicts, and why figures differ."
        ),
        _markdown(_overview(replications.values())),
        _filled(
            "Each count is of figures that match, out of those compared. The kinds of evidence "
            "are not added up, and only the first two bear on a claim. Figures whose tolerance "
            "also admits zero are left out here, and counted apart below."
        ),
    ]
    for paper, replication in replications.items():
        link = ""
        if paper in charts and replication._findings:
            chart = save(charts[paper], static.image(replication._chart(), "svg"))
            link = quote(f"{chart.parent.name}/{chart.name}")
        parts += _section(replication, link)
    return save(page, "\n\n".join(filter(None, parts)) + "\n")


def _chart_paths(page: Path, papers: Iterable[str]) -> dict[str, Path]:
    """A page that goes to a terminal or a pipe has nothing beside it, and so no charts."""
    page = page.expanduser()
    if standard_stream(page) or (page.exists() and not page.is_file()):
        return {}
    folder = page.with_name(page.stem if page.suffix else f"{page.name}-charts")
    return {paper: folder / f"{paper}.svg" for paper in papers}


def _overview(replications: Iterable[PaperReplication]) -> Table:
    rows = tuple(
        (each._title, score(each._findings), *tally.matched(each._figures)) for each in replications
    )
    return Table("", ("Paper", "Main claims", *EVIDENCE.values()), rows)


def _section(replication: PaperReplication, chart: str) -> Iterator[str]:
    yield f"## {replication._title}"
    yield "\n".join(
        _filled(f"{each.claim} **{each.verdict.capitalize()}:** {each.sentence}", f"{number}. ")
        for number, each in enumerate(replication._findings, 1)
    )
    if chart:
        yield f"![The paper's figures and ours, claim by claim]({chart})"
    yield _markdown(tally.by_evidence(replication._figures))
    yield "<details><summary>Table by table, with our methods</summary>"
    yield _markdown(tally.by_table(replication._figures))
    yield "\n".join(_filled(note, "- ") for note in replication._notes)
    yield "</details>"


def _filled(text: str, bullet: str = "") -> str:
    indent = " " * len(bullet)
    return textwrap.fill(
        text,
        100,
        initial_indent=bullet,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _markdown(table: Table) -> str:
    rows = table.header, ("---",) * len(table.header), *table.rows
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
