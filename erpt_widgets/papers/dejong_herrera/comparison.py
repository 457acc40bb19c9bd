"""The tables of de Jong and Herrera (2009) beside ours."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core.runner import repeat
from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.models.censored.clad.estimation import fit_each
from erpt_widgets.models.censored.clad.model import CLAD
from erpt_widgets.models.censored.likelihood import fit_tobit
from erpt_widgets.models.censored.stationarity import smallest_root
from erpt_widgets.models.censored.tobit.model import Tobit
from erpt_widgets.models.censored.tobit.simulation import Process
from erpt_widgets.papers.cells import PUBLISHED, Basis, TableCell, TableGroup, published

from .claims import CLAIMS as CLAIMS
from .claims import LARGEST_BIAS, TESTS
from .desk import operations, specification

TITLE = "de Jong and Herrera (2009)"

_PAPER_SAMPLES = 10_000
_DESK = Basis("data", "the same desk, 2000 to 2008")
_NAMES = {"const": "constant", "rho_1": "ρ₁", "rho_2": "ρ₂", "x": "x", "sigma2": "σ²"}


def table_groups(full: bool, seed: int) -> Iterator[TableGroup]:
    samples = _PAPER_SAMPLES if full else 200
    roots = (
        "Roots are recomputed from the printed lag coefficients, within what their rounding allows."
    )
    yield TableGroup(("Table 1", "Table 2", "Table 3"), _roots, (roots,))
    desk = (
        "We lack the paper's data, 1984 to 2000. Ours are the same desk from 2000 to 2008, so no "
        "figure is comparable, and the claims about the desk are put to a new sample."
    )
    try:
        days = operations()
        notes = [f"{desk} {days.attrs['departures']}".strip()]
    except DataNotFoundError as error:
        days, notes = None, [desk, str(error)]
    yield TableGroup(("Table 2",), partial(_desk, days, seed), tuple(notes))
    note = (
        f"Biases are over {samples:,} samples a design, after a burn-in. A cell matches within 3.5 "
        "Monte Carlo standard errors, ours and the paper's combined."
    )
    for table in 4, 5:
        yield TableGroup((f"Table {table}",), partial(_monte_carlo, table, samples, seed), (note,))


def _roots() -> Iterator[TableCell]:
    for table, rows in published("dejong_herrera").items():
        for row, columns in rows.items():
            for column, (*rho, printed) in columns.items():
                ours, highest = (smallest_root(np.array(rho) - shift) for shift in (0, 0.0005))
                tolerance = 0.0005 + (highest - ours if np.isfinite(ours) else 0)
                yield TableCell(
                    f"Table {table}",
                    row,
                    column,
                    printed,
                    ours,
                    tolerance,
                    Basis("printed", "printed coefficients"),
                    ".3f",
                )


def _desk(days: pd.DataFrame | None, seed: int) -> Iterator[TableCell]:
    from scipy.stats import chi2

    fits: dict[str, Any] = {}
    ratios = dict.fromkeys(TESTS, np.nan)
    if days is not None:
        model = specification(days)
        fits = {"Tobit": Tobit(**model).fit(), "CLAD": CLAD(**model).fit(seed=seed)}
        tests = fits["Tobit"].specification_tests()
        ratios = dict(tests["statistic"] / chi2.isf(0.01, tests["df"]))
    for test in TESTS:
        yield TableCell("Table 2", test, "Tobit", np.nan, ratios[test], None, _DESK, ".1f")
    for name, printed in published("dejong_herrera")["2"]["Smallest root"].items():
        ours = np.full(4, np.nan)
        if fits:
            ours[:3] = fits[name].params[["L1.repos", "L2.repos", "L3.repos"]]
            ours[3] = smallest_root(ours[:3])
        for row, theirs, value in zip(
            ("Lag 1", "Lag 2", "Lag 3", "Smallest root"), printed, ours, strict=True
        ):
            yield TableCell("Table 2", row, name, theirs, value, None, _DESK, ".3f")


def _monte_carlo(table: int, samples: int, seed: int) -> Iterator[TableCell]:
    cells = pd.read_csv(PUBLISHED / "dejong_herrera_monte_carlo.csv").query(f"table == {table}")
    designs = list(cells.groupby(["rho_1", "rho_2", "nobs"], dropna=False, sort=False))
    processes = [Process(1.0, tuple(x for x in key[:2] if not np.isnan(x))) for key, _ in designs]

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        misses = np.zeros((len(_NAMES), len(numbers)))
        for k, number in enumerate(numbers):
            process, (key, _) = processes[number // samples], designs[number // samples]
            x, y = process.regression(int(key[2]), rng)
            if not (tobit := fit_tobit(x, y, 0, np.inf)):
                misses[:, k] = np.nan
                continue
            params = tobit.params
            if table == 5:  # one descent a sample, as in the paper
                params = fit_each(x[None], y[None], 0, np.inf, params, 1, rng)[0]
            misses[[0, *range(1, len(params) - 1), 3], k] = params - process.truth
            misses[4, k] = tobit.sigma**2 - 1
        return (misses,)

    done = repeat(
        task,
        samples * len(designs),
        chunk=100,
        seed=2 * seed + table % 2,
        what=f"samples for Table {table}",
        durable=[(len(_NAMES),)],
    )
    slopes = []
    for place, (process, (_, rows)) in enumerate(zip(processes, designs, strict=True)):
        misses = done.arrays[0][:, done.kept // samples == place]
        count = misses.shape[1]
        for cell in rows.itertuples():
            each = misses[list(_NAMES).index(cell.parameter)]
            tolerance = 3.5 * each.std() * np.sqrt(1 / count + 1 / _PAPER_SAMPLES)
            row = f"ρ = {', '.join(f'{x:g}' for x in process.rho)}: {_NAMES[cell.parameter]}"
            data = "simulated, as in the paper" + f" ({samples - count} samples failed)" * (
                count < samples
            )
            if cell.nobs >= 300 and cell.parameter not in ("const", "sigma2"):
                slopes.append(abs(each.mean()))
            yield TableCell(
                f"Table {table}",
                row,
                f"T = {cell.nobs}",
                cell.bias,
                each.mean(),
                tolerance,
                Basis("simulated", data),
                ".4f",
            )
    basis = Basis("simulated", "simulated, as in the paper")
    yield TableCell(f"Table {table}", *LARGEST_BIAS, np.nan, np.max(slopes), None, basis)
