"""The tables of Ordoñez-Callamand and others (2017) beside ours."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from erpt_widgets.papers.cells import PUBLISHED, TableGroup

from .claims import CLAIMS
from .estimates import table_7, table_8
from .simulations import long_samples, monte_carlo

__all__ = ["CLAIMS", "TITLE", "table_groups"]

TITLE = "Ordoñez-Callamand, Hernandez-Leal and Villamizar-Villegas (2017)"

_ONE_REGRESSOR = "Tables 21 to 23 use an unstated regressor, so ours are not comparable."
_COLOMBIA = (
    "Table 7 is re-estimated on public data: months for board meetings, 13.1 billion dollars of "
    "spot purchases for the paper's 22.8, our own measures of output and misalignment, and no net "
    "position. help(ew.papers.ordonez.colombia) has each substitution.",
    "There a coefficient matches within half the paper's standard error. The constant, output and "
    "misalignment are not comparable, nor the shocks' covariances, which have no printed standard "
    "error. Exact maximum likelihood is shown against the paper's IITV, and is not judged.",
    "Table 7's naive -1.150 for purchases in 2007 looks like a misprint: its IITV has 0.284.",
)
_TURKEY = ("The Turkish data are proprietary, so Table 8 is not re-estimated.",)


def table_groups(full: bool, seed: int) -> Iterator[TableGroup]:
    samples = 5000 if full else 200
    notes = (
        "The paper states neither its threshold nor its regressors' process. Our ten numbers for "
        "them are fitted to Step 1 at T = 1000 in Tables 2 and 5, so those figures are no "
        "evidence. The naive method fits the rate's equation just as Step 1 does, so those figures "
        "are counted once.",
        f"Simulated figures are over {samples:,} samples a design. A slope's bias matches within "
        "0.01, another bias within 0.03 and an RMSE within 25%, or within 3.5 of our Monte Carlo "
        "standard errors.",
        "A sample fails if it has too few uncensored rows, or IITV does not settle.",
    )
    cells = pd.read_csv(PUBLISHED / "ordonez_monte_carlo.csv")
    groups = cells.groupby(
        ["n_exog", "errors", cells["shock_cov"].where(cells["n_exog"] > 1, 0)], sort=False
    )
    for number, (_, rows) in enumerate(groups):
        tables = tuple(f"Table {table}" for table in rows["table"].unique())
        figures = partial(monte_carlo, rows, samples, 100 * seed + number)
        yield TableGroup(tables, figures, notes + (_ONE_REGRESSOR,) * (len(tables) == 1))
    yield TableGroup(("Table 5",), partial(long_samples, samples // 20, 100 * seed + len(groups)))
    yield TableGroup(("Table 7",), partial(table_7, seed), _COLOMBIA)
    yield TableGroup(("Table 8",), table_8, _TURKEY)
