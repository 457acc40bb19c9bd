import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from erpt_widgets.papers import ordonez
from erpt_widgets.papers.cells import PUBLISHED
from erpt_widgets.papers.ordonez.comparison import monte_carlo
from tests import support


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.ReplicationWarning")
def test_tables_3_and_6_at_t_500():
    cells = pd.read_csv(PUBLISHED / "ordonez_monte_carlo.csv").query(
        "table in (3, 6) and nobs == 500"
    )
    figures = list(monte_carlo(cells, 2000, 0))
    for figure in (each for each in figures if each.row.startswith("IITV")):
        bias = 0.03 if "const" in figure.row or "sigma" in figure.row else 0.01
        allowed = 0.25 * figure.published if "RMSE" in figure.column else bias
        assert abs(figure.ours - figure.published) <= allowed, figure
    rmse = {x.row: x.ours for x in figures if "RMSE" in x.column}
    for name in "const_1", "lag_fxi_1", "lag_rate_1", "sigma_11":
        assert rmse[f"IITV: {name}"] < rmse[f"Step 1: {name}"] < rmse[f"Naive: {name}"]


def test_the_printed_responses_and_multipliers():
    lag = np.array([[-0.337, 0.259], [0.007, 0.184]])
    impact = np.linalg.cholesky([[0.423, 0.141], [0.141, 1.063]])
    assert_allclose(
        support.cube(ordonez.printed_model("turkey").irf(horizon=1)), [impact, lag @ impact]
    )
    multipliers = ordonez.printed_model("turkey", shocks="exogenous").irf(
        horizon=1, shocks="inflation"
    )
    assert_allclose(support.cube(multipliers)[1, :, 0], lag @ [-0.034, 0.169])
