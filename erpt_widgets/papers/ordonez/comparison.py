"""The Monte Carlo tables of Ordoñez-Callamand and others (2017) beside ours."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from erpt_widgets.core.runner import repeat
from erpt_widgets.models.censored.tobit_var.estimation import METHODS
from erpt_widgets.models.censored.tobit_var.process import Process
from erpt_widgets.papers.cells import PUBLISHED, Basis, TableCell, TableGroup, published

TITLE = "Ordoñez-Callamand, Hernandez-Leal and Villamizar-Villegas (2017)"
CLAIMS = ()

_METHODS = ("iitv", "step1", "naive")
_DESIGN = ["errors", "shock_cov", "n_exog", "nobs"]


def table_groups(full: bool, seed: int) -> Iterator[TableGroup]:
    samples = 5000 if full else 200
    notes = (
        "The paper states neither its threshold nor its regressors' process. Ours are calibrated "
        "to Table 2 at T = 1000, so that part of it is no evidence.",
        f"Figures are over {samples:,} samples a design. A slope's bias matches within 0.01, "
        "another bias within 0.03 and an RMSE within 25%, or within 3.5 of our Monte Carlo "
        "standard errors.",
        "A sample fails if it has too few uncensored rows, or IITV does not settle.",
    )
    other = ("Tables 21 to 23 use an unstated regressor, so ours are not comparable.",)
    cells = pd.read_csv(PUBLISHED / "ordonez_monte_carlo.csv")
    groups = cells.groupby(
        ["n_exog", "errors", cells["shock_cov"].where(cells["n_exog"] > 1, 0)], sort=False
    )
    for number, (_, rows) in enumerate(groups):
        tables = tuple(f"Table {table}" for table in rows["table"].unique())
        figures = partial(monte_carlo, rows, samples, 100 * seed + number)
        yield TableGroup(tables, figures, notes + other * (len(tables) == 1))
    note = (
        "The Colombian and Turkish data are proprietary, so Tables 7 and 8 cannot be re-estimated."
    )
    yield TableGroup(("Table 7", "Table 8"), _proprietary, (note,))


def monte_carlo(cells: pd.DataFrame, samples: int, seed: int) -> Iterator[TableCell]:
    designs = list(cells.groupby(_DESIGN, sort=False))
    processes = [Process(key[1], key[0], regressors=key[2]) for key, _ in designs]

    def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray]:
        places = (number // samples for number in numbers)
        return (
            np.stack(
                [processes[k].estimates(designs[k][0][3], _METHODS, rng) for k in places], axis=-1
            ),
        )

    what = f"samples for Table {cells['table'].iloc[0]}"
    shape = len(_METHODS), len(processes[0].names)
    done = repeat(task, samples * len(designs), chunk=50, seed=seed, what=what, durable=[shape])
    data = (
        "simulated, calibrated design"
        + f" ({done.failed} of {samples * len(designs):,} samples failed)" * bool(done.failed)
    )
    for place, (process, (_, rows)) in enumerate(zip(processes, designs, strict=True)):
        misses = done.arrays[0][..., done.kept // samples == place] - process.truth[:, None]
        for cell in rows.itertuples():
            each = misses[_METHODS.index(cell.estimator), process.names.index(cell.parameter)]
            rmse, noise = np.sqrt(np.mean(each**2)), 3.5 / np.sqrt(len(each))
            close = 0.03 if cell.parameter.startswith(("const", "sigma")) else 0.01
            design = f"T = {cell.nobs}" if cell.n_exog > 1 else f"Covariance {cell.shock_cov:g}"
            for name, theirs, ours, tolerance in (
                ("bias", cell.bias, each.mean(), max(close, noise * each.std())),
                (
                    "RMSE",
                    cell.rmse,
                    rmse,
                    max(0.25 * cell.rmse, noise * np.std(each**2) / (2 * rmse)),
                ),
            ):
                row = f"{METHODS[cell.estimator]}: {cell.parameter}"
                limit = tolerance if cell.n_exog > 1 else None
                yield TableCell(
                    f"Table {cell.table}",
                    row,
                    f"{design}, {name}",
                    theirs,
                    ours,
                    limit,
                    Basis("simulated", data),
                    ".3f",
                )


def _proprietary() -> Iterator[TableCell]:
    for printed in published("ordonez").values():
        for method in "iitv", "naive":
            for row, pair in printed[method].items():
                for name, value in zip(("fxi", "rate"), pair, strict=True):
                    column = f"{METHODS[method]}, {name}"
                    yield TableCell(
                        f"Table {printed['table']}",
                        row,
                        column,
                        value,
                        np.nan,
                        None,
                        Basis("data", "proprietary data"),
                        ".3f",
                    )
