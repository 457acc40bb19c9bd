import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from tests import support

ROLES = {"exchange_rate": "e", "prices": "cpi"}


def test_a_scenario_is_the_var_run_with_the_shocks_that_hold_the_path():
    params = pd.DataFrame(support.LAG.T, [f"L1.{x}" for x in support.NAMES], support.NAMES)
    shocks = ew.StructuralVAR.from_coefficients(params, sigma_u=support.IMPACT @ support.IMPACT.T)
    y, path = np.zeros(3), []
    for change in 10, -4, 0, 0:
        y = support.LAG @ y
        y = y + support.IMPACT[:, 0] * (change - y[0]) / support.IMPACT[0, 0]
        path.append(y)
    result = shocks.scenario(exchange_rate="e", prices=["ppi", "cpi"], path=[10, 6], horizon=3)
    assert_allclose(support.cube(result)[..., 0], np.cumsum(path, axis=0))


def test_a_scenario_warns_of_a_shock_that_may_not_move_the_rate():
    frame = support.simulate(200, 0, impact=np.eye(3))
    shocks = ew.VAR(frame).fit().recursive(order=["ppi", "e", "cpi"])
    with pytest.warns(ew.errors.WeakIdentificationWarning, match="'ppi' may not move 'e'"):
        assert shocks.scenario(**ROLES, shock="ppi", horizon=2, level=0.99).warnings
