"""A known table, written in a layout drawn at random, reads back the same."""

import csv
import gzip
import html
import io
import os
import random
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import erpt_widgets as ew

SEEDS = int(os.environ.get("ERPT_LAYOUTS", "300"))
SPELLINGS = {
    "MS": "%Y-%m|%YM%m|%Y:{m}|%Y%m|%b %Y|{name} %Y|%Y {name}|%b-%y|%m/%Y|%d.%m.%Y|{m}/{d}/%Y|%Y/%m"
    "|{serial}|%Y-M%m|year rows|year once|year column",
    "QS": "%YQ{q}|Q{q} %Y|%Y-Q{q}|%Y:{q}|%Y-%m-%d|year rows|year once|year column",
    "B": "%Y-%m-%d|%d.%m.%Y|%d/%m/%y|{m}/{d}/%Y|%Y%m%d|%d %b %Y|%Y-%m-%d 00:00:00|{serial}"
    "|%YM%mD%d|{d} {name} %Y",
}
# Each language's word for the dates, its names for three series, its months and its old encoding.
LANGUAGES = [
    (
        "Date",
        "Exchange rate|Consumer prices|Oil",
        "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
        "cp1252",
    ),
    (
        "Período",
        "Tipo de cambio|Índice de precios|Petróleo",
        "ene feb mar abr may jun jul ago sep oct nov dic",
        "cp1252",
    ),
    (
        "Období",
        "Směnný kurz|Spotřebitelské ceny|Ropa",
        "led úno bře dub kvě čvn čvc srp zář říj lis pro",
        "cp1250",
    ),
    (
        "Дата",
        "Курс доллара|Индекс цен|Цена нефти",
        "янв фев мар апр май июн июл авг сен окт ноя дек",
        "cp1251",
    ),
    (
        "时间",
        "人民币汇率|居民消费价格指数|原油价格",
        " ".join(f"{k}月" for k in range(1, 13)),
        "gbk",
    ),
]


def written_dates(dates, spelling, months, across):
    """For each row, the cells of its date, and the date if it has values."""
    last = None
    for date in dates:
        name = f"Q{date.quarter}" if "Q" in dates.freqstr else months[date.month - 1]
        year, last = str(date.year) * (date.year != last), date.year
        if spelling == "year rows":
            yield from [([year], None)] * bool(year)
            yield [name], date
        elif spelling == "year once":
            yield [f"{year} {name}".strip()], date
        elif spelling == "year column":
            yield [year if across else str(date.year), name], date
        else:
            serial = (date - pd.Timestamp("1899-12-30")).days
            fields = {"m": date.month, "d": date.day, "q": date.quarter, "name": name}
            yield [date.strftime(spelling).format(serial=serial, **fields)], date


def as_file(grid, pick, encoding):
    kind = pick("csv", "csv", "csv", "gzip", "html")
    if kind == "html":
        rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in grid)
        text = f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
    else:
        ends = pick("\n", "\r\n", "\r")
        csv.writer(file := io.StringIO(), delimiter=pick(*",;\t|"), lineterminator=ends).writerows(
            grid
        )
        text = file.getvalue()
    content = text.encode(pick("utf-8", "utf-8-sig", "utf-16", encoding, encoding))
    return gzip.compress(content) if kind == "gzip" else content


def random_file(seed):
    draw = random.Random(seed)

    def pick(*choices):
        return draw.choice(choices)

    word, names, months, encoding = pick(*LANGUAGES)
    names, frequency = names.split("|")[: pick(1, 2, 3)], pick(*SPELLINGS)
    means = draw.sample([1500, 0, 60], 3)
    dates = pd.date_range(
        f"2004-{draw.randint(1, 12)}", periods=draw.randint(15, 40), freq=frequency
    )
    values = np.random.default_rng(seed).normal(means, np.divide(means, 5) + 2, (len(dates), 3))
    table = pd.DataFrame(values[:, : len(names)].round(2), dates.rename("date"), names)
    table.iloc[draw.randrange(1, len(table) - 1), -1] = np.nan
    marks, grouped = str.maketrans(",.", pick(",.", ".,", " ,")), pick("", ",")
    blank, flag = pick("", ".", "n/a", ":", "N/E", "-", "closed"), pick("", "", " p", "*")
    cells = table.map(
        lambda x: blank if np.isnan(x) else f"{x:{grouped}.2f}".translate(marks) + flag
    )

    layout, spelling = (
        pick("down", "down", "across", "long"),
        pick(*SPELLINGS[frequency].split("|")),
    )
    if encoding == "gbk":
        spelling = spelling.replace("{d} {name} %Y", "%Y年{name}{d}日")
    if layout == "long" and (len(names) == 1 or spelling in ("year rows", "year once")):
        layout = "down"
    rows = list(written_dates(dates[:: pick(1, -1)], spelling, months.split(), layout == "across"))
    side = [""] * (len(rows[0][0]) - 1)
    if layout == "long":
        grid = [[word, *side, "series", pick("value", "x")]]
        grid += [[*own, name, cells.at[date, name]] for name in names for own, date in rows]
    else:
        facts = [
            ["Source", "A bank"],
            ["Last update", "02.03.2024 10:15"],
            ["Frequency", "Regular"],
        ]
        facts = [
            [label, *side, *[fact] * len(names)]
            for label, fact in draw.sample(facts, pick(0, 0, 2, 3))
        ]
        heading = [[pick(word, "Title"), *side, *names]]
        grid = heading + facts if pick(True, False) else facts + heading
        grid += [[*own, *(cells.loc[date] if date else [""] * len(names))] for own, date in rows]
    if layout == "across":
        grid = list(map(list, zip(*grid, strict=True)))
    elif pick(True, False, False):
        grid[len(grid) // 2] += ["", "", "61.25"]
    margin = [""] * pick(0, 0, 1)
    title = pick(
        [], [["Table 3. Prices"], []], [["Prices and rates"], ["Published 5 May 2024"], []]
    )
    footer = pick([], [[], ["Source: our own, 2024"]], [["* Provisional"]])
    grid = [margin + row for row in title + grid + footer]
    return as_file(grid, pick, encoding), table


@pytest.mark.parametrize("batch", range(10))
def test_a_table_in_a_random_layout_reads_back_the_same(batch):
    for seed in range(batch, SEEDS, 10):
        content, table = random_file(seed)
        found = ew.read_table(content)
        assert_frame_equal(
            found, table, check_freq=False, check_index_type=False, obj=f"seed {seed}"
        )


@pytest.mark.parametrize("seed", [630, 3765, 6136])
def test_layouts_whose_encoding_is_hard_to_tell(seed):
    content, table = random_file(seed)
    assert list(ew.read_table(content)) == list(table)


def test_a_damaged_file_is_read_or_refused_in_our_own_words():
    outcomes = []
    for seed in range(SEEDS):
        content, draw = bytearray(random_file(seed)[0]), random.Random(seed)
        for _ in range(draw.randint(1, 20)):
            start, other = (draw.randrange(len(content)) for _ in range(2))
            content[start : start + draw.randrange(9)] = content[other : other + draw.randrange(30)]
        with suppress(ew.ErptError):
            found = ew.read_table(bytes(content))
            outcomes.append(found.index.is_monotonic_increasing and found.index.is_unique)
    assert len(outcomes) > SEEDS / 10
    assert all(outcomes)
