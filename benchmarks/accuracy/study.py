"""The study's bands and verdicts, when it is given a table of levels and nothing else."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

import erpt_widgets as ew
from benchmarks.economies import ALTERNATIVES, ECONOMIES, Economy

from .experiment import Experiment, Finding, Sample, band, holds, rejections


def _study(economy: Economy, year: int, sample: Sample) -> ew.Study:
    levels = replace(economy, fat_tails=sample.fat).levels(sample.rows // year, year, sample.rng)
    return ew.Study(levels, seed=sample.seed(), draws=500)


def _band(name: str, year: int, years: int, study: ew.Study) -> Finding:
    row = study.pass_through(horizons=years * year).to_frame().iloc[0]
    label = f"{name}: pass-through after {('a year', 'two years')[years - 1]}"
    return band(label, holds(row, ECONOMIES[name].truth(12 * years)))


def second_year(sample: Sample) -> Iterator[Finding]:
    for name in "Slow", "Drifting trend inflation", "Disinflation":
        yield _band(name, 12, 2, _study(ECONOMIES[name], 12, sample))


def economies(year: int, sample: Sample) -> Iterator[Finding]:
    for name, economy in ECONOMIES.items():
        if not economy.fat_tails:
            yield _band(name, year, 1, study := _study(economy, year, sample))
        if name == "Slow":
            path = study.scenario(10).to_frame().query("measure == 'level'").iloc[year - 1]
            yield band("Slow: scenario after a year", holds(path, 10 * economy.truth()))


def verdicts(year: int, sample: Sample) -> Iterator[Finding]:
    found = {name: _study(x, year, sample).verdicts() for name, x in ALTERNATIVES.items()}
    power = {name: x.to_frame().set_index("question")["pvalue"][name] for name, x in found.items()}
    for name in "Slow", "Disinflation":
        table = _study(ECONOMIES[name], year, sample).verdicts().to_frame()
        for question, pvalue in zip(table["question"], table["pvalue"], strict=True):
            yield rejections(f"{name}: no {question}", pvalue, power[question])
    for _, side in found["asymmetry"].estimates().query("side == 'for depreciations'").iterrows():
        truth = ALTERNATIVES["asymmetry"].truth(side["horizon"] * 12 // year)
        yield band("Pass-through of depreciations alone", holds(side, truth))
    if ends := found["change"]._verdicts[1].between:
        first, last = (pd.Period(x).start_time for x in ends)
        date = pd.Timestamp("2000") + pd.DateOffset(months=sample.rows // 2 * 12 // year)
        yield band("The date of a change that is found", first <= date <= last, level=0.95)


_OFFERS = "Study.pass_through", "Study.scenario"
EXPERIMENTS = (
    Experiment(
        "Study, months",
        "Inflation is a moving sum of up to three years of depreciation plus ARMA noise, so the "
        "study's regression is true in none of these economies. Monthly shocks are 2.5% to the "
        "rate and 0.3% to prices, and pass-through after a year is 0.3 unless there is none.",
        partial(economies, 12),
        (120, 300),
        500,
        _OFFERS,
    ),
    Experiment("Study, the second year", "Three of them, by month.", second_year, (120, 300), 500),
    Experiment("Study, quarters", "The same economies.", partial(economies, 4), (40, 100), 500),
    Experiment(
        "Study's verdicts, months",
        "The alternatives are 0.5 for depreciations and 0 for appreciations, and a fall from 0.5 "
        "to 0.125 half-way through. In both, most comes within half a year; slower is harder.",
        partial(verdicts, 12),
        (120, 300),
        500,
        ("Study.verdicts", "StudyVerdicts.estimates"),
    ),
    Experiment("Study's verdicts, quarters", "The same.", partial(verdicts, 4), (40, 100), 500),
)
