"""The table in docs/accuracy.md, from the counts in `measured/`."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from .experiment import SIZE, Experiment

FAMILIES = (
    "study",
    "forecasts",
    "intervention",
    "regression",
    "var",
    "identification",
    "regimes",
    "tobit",
    "simultaneous",
    "tobit_var",
)
MEASURED = Path(__file__).with_name("measured")
PAGE = Path(__file__).parents[2] / "docs" / "accuracy.md"
MARK = "<!-- The rest is written by python -m benchmarks.accuracy. -->"
_HEADER = (
    "| Band or test | Level | Short, normal | Short, fat | Long, normal | Long, fat |\n"
    "|---|---|---|---|---|---|"
)


def experiments(family: str) -> tuple[Experiment, ...]:
    return import_module(f"{__package__}.{family}").EXPERIMENTS


def measured(family: str) -> pd.DataFrame:
    path = MEASURED / f"{family}.csv"
    return pd.read_csv(path) if path.exists() else pd.DataFrame(columns=["experiment"])


def meets_level(cell: Any) -> bool:
    """Within 5 points of a band's level or 3 of a test's, or else warned of.

    Too many errors are warned of if those with no warning are within the bound. Too few are, if
    most samples warn.
    """
    rate, slack = (SIZE, 0.03) if cell.level == SIZE else (1 - cell.level, 0.05)
    least, most = (round(cell.samples * (rate + side * slack), 6) for side in (-1, 1))
    return bool(cell.silent <= most and (cell.wrong >= least or 2 * cell.warned > cell.samples))


def _text(cell: Any) -> str:
    wrong, power, warned = (100 * x / cell.samples for x in (cell.wrong, cell.power, cell.warned))
    text = f"{wrong:.1f} / {power:.0f}" if cell.level == SIZE else f"{100 - wrong:.1f}"
    if cell.default and not meets_level(cell):
        text = f"**{text}**"
    decisive = cell.default and not meets_level(cell._replace(silent=cell.wrong, warned=0))
    remarks = [f"warns {warned:.0f}"] * (warned >= 5 or (decisive and warned >= 0.5))
    remarks += [f"of {cell.samples:,}"] * (cell.samples < 0.98 * cell.tried)
    return f"{text} ({', '.join(remarks)})" if remarks else text


def rows(counts: pd.DataFrame) -> Iterator[str]:
    """One experiment's part of the table."""
    sizes = sorted(set(counts["rows"]))
    heads = (f"T = {size:,}" for size in sizes for _ in range(2))
    yield f"| **{counts['experiment'].iloc[0]}** | | {' | '.join(heads)} |"
    for name, group in counts.groupby("name", sort=False):
        cells = {(x.rows, x.fat): _text(x) for x in group.itertuples()}
        texts = (cells.get((size, fat), "") for size in sizes for fat in (False, True))
        label = name if group["default"].all() else f"*{name}*"
        yield f"| {label} | {group['level'].iloc[0]:.0%} | {' | '.join(texts)} |"


def text() -> str:
    """The page: its own introduction, then the table and each experiment's design."""
    table, designs = [_HEADER], []
    for family in FAMILIES:
        counts = measured(family)
        for each in experiments(family):
            own = counts[counts["experiment"] == each.title]
            table += rows(own)
            designs.append(f"- **{each.title}** ({own['tried'].iloc[0]:,} samples). {each.design}")
    introduction = PAGE.read_text("utf-8").partition(MARK)[0]
    return "\n".join([introduction + MARK, "", *table, "", "## The designs", "", *designs, ""])
