import numpy as np
import pandas as pd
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


def test_the_likelihood_criteria_and_residuals_equal_statsmodels():
    fit = ew.DistributedLag(FRAME, **ROLES, controls="ppi", lags=3, control_lags=1).fit(hac_lags=5)
    x = np.hstack([shifted(FRAME["e"], range(4)), shifted(FRAME["ppi"], range(2))])
    theirs = hac(FRAME["cpi"], pd.DataFrame(x, FRAME.index), 5)
    assert_allclose([fit.llf, fit.aic, fit.bic], [theirs.llf, theirs.aic, theirs.bic])
    assert_allclose(fit.cov_params(), theirs.cov_params())
    copy = fit.resid
    copy[:] = 0
    for name in "fittedvalues", "resid":
        assert_allclose(getattr(fit, name), getattr(theirs, name))
        assert getattr(fit, name).index.equals(FRAME.index[3:])


def test_andrews_lags_equal_r():
    # From sandwich 3.0-2: bwAndrews and kernHAC with the Bartlett kernel, prewhite = 0 and
    # adjust = FALSE. The constant has no weight, and each other score 1 / variance².
    model = ew.DistributedLag(FRAME, **ROLES, lags=2)
    fit = model.fit(hac_lags="andrews")
    assert fit.hac_lags + 1 == pytest.approx(3.02410964123)
    assert_allclose(fit.bse, [0.0648714374371, 0.0282620578826, 0.0190091042858, 0.0267524080267])
    assert model.fit(hac_lags=fit.hac_lags).bse.equals(fit.bse)
    assert "with 2.0 lags" in str(fit)


@pytest.mark.parametrize("hac_lags", [-1, "auto", True, np.nan, np.inf, [4]])
def test_bad_hac_lags_are_named(hac_lags):
    with pytest.raises(ew.errors.OptionError, match=r"hac_lags.*'andrews'"):
        ew.DistributedLag(FRAME, **ROLES).fit(hac_lags=hac_lags)
