import numpy as np
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from tests import support
from tests.models.regression.ols import hac, shifted

FRAME = support.simulate(200, 0)
ROLES = {"exchange_rate": "e", "prices": "cpi"}


def test_the_distributed_lag_equals_statsmodels():
    fit = ew.DistributedLag(
        FRAME, **ROLES, controls="ppi", lags=3, control_lags=1, asymmetric=True
    ).fit(hac_lags=5)
    parts = FRAME["e"].clip(0), FRAME["e"].clip(None, 0)
    theirs = hac(
        FRAME["cpi"].to_numpy(),
        np.hstack([*(shifted(x, range(4)) for x in parts), shifted(FRAME["ppi"], range(2))]),
        5,
    )
    assert_allclose([fit.params, fit.bse], [theirs.params, theirs.bse])
    total = np.r_[0, [1] * 4, [0] * 6]
    row = fit.elasticities().loc["long_run_depreciation"]
    tests = [theirs.t_test((total, x)) for x in (0, 1)]
    assert_allclose(row, np.r_[tests[0].effect, tests[0].sd[0], tests[0].pvalue, tests[1].pvalue])
    assert fit.symmetry_test().pvalue == pytest.approx(
        theirs.t_test(total - np.roll(total, 4)).pvalue
    )


def test_a_single_equation_takes_one_price():
    with pytest.raises(ew.ErptError, match="Choose 'ppi' or 'cpi'"):
        ew.DistributedLag(FRAME, exchange_rate="e", prices=["ppi", "cpi"])
