import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import fft, stats

import erpt_widgets as ew
from benchmarks.accuracy.chains import MovingSum
from benchmarks.accuracy.experiment import Sample
from benchmarks.economies import FAST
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
    # adjust = FALSE. The constant has no weight, and each other score 1 / variance². The bandwidth
    # is that of the regression on centred regressors.
    model = ew.DistributedLag(FRAME, **ROLES, lags=2)
    fit = model.fit(hac_lags="andrews")
    assert fit.hac_lags + 1 == pytest.approx(2.944719551856)
    assert_allclose(fit.bse, [0.0644969900017, 0.0282706910133, 0.0191234171066, 0.0266866823326])
    assert model.fit(hac_lags=fit.hac_lags).bse.equals(fit.bse)
    assert "with 1.9 lags" in str(fit)


@pytest.mark.parametrize("hac_lags", [-1, "auto", True, np.nan, np.inf, [4]])
def test_bad_hac_lags_are_named(hac_lags):
    with pytest.raises(ew.errors.OptionError, match=r"hac_lags.*'andrews'"):
        ew.DistributedLag(FRAME, **ROLES).fit(hac_lags=hac_lags)


def test_andrews_lags_do_not_depend_on_a_regressors_origin():
    fits = [
        ew.DistributedLag(FRAME.assign(ppi=FRAME["ppi"] + x), **ROLES, controls="ppi", lags=2)
        for x in (0, 100)
    ]
    assert_allclose(*(each.fit(hac_lags="andrews").bse[1:] for each in fits), rtol=1e-8)


def test_newey_west_errors_by_name_have_the_usual_lags():
    model = ew.DistributedLag(FRAME, **ROLES, lags=2)
    theirs = hac(FRAME["cpi"].to_numpy(), shifted(FRAME["e"], range(3)), 4)  # 4 (198/100)^(2/9)
    assert_allclose(model.fit(cov_type="hac").conf_int(), theirs.conf_int())
    with pytest.raises(ew.errors.OptionError, match="hac_lags needs cov_type='hac'"):
        model.fit(cov_type="ewc", hac_lags=4)
    with pytest.raises(ew.errors.OptionError, match="'ewc' or 'hac'"):
        model.fit(cov_type="HC0")


def test_cosine_errors_are_those_of_the_leave_one_out_changes():
    fit = ew.DistributedLag(FRAME, **ROLES, lags=2).fit()
    x = sm.add_constant(shifted(FRAME["e"], range(3))[2:])
    changes = sm.OLS(FRAME["cpi"].to_numpy()[2:], x).fit().get_influence().dfbeta
    slow = fft.dct(changes, norm="ortho", axis=0)[1:14]  # 0.4 × 198^(2/3) is 13.6
    assert_allclose(fit.cov_params(), slow.T @ slow * 198 / 13)
    # The constant's scores are spread evenly, so it has nearly all 13 degrees of freedom.
    margins = (fit.conf_int()["upper"] - fit.params) / fit.bse
    assert stats.t.ppf(0.975, 13) <= margins["const"] < stats.t.ppf(0.975, 12)
    row = fit.elasticities().loc["short_run"]
    assert row["pvalue_zero"] == pytest.approx(fit.pvalues["e"])


def test_nine_years_of_months_are_enough_for_the_band_and_the_symmetry_test():
    rng, found = np.random.default_rng(0), []
    for _ in range(600):
        frame = MovingSum(FAST).draw(Sample(108, True, rng))
        row = ew.DistributedLag(frame, **ROLES).fit().pass_through(horizons=12).to_frame().iloc[0]
        test = ew.DistributedLag(frame, **ROLES, asymmetric=True).fit().symmetry_test()
        found.append([row["lower"] < 0.3 < row["upper"], test.pvalue < 0.05])
    coverage, size = np.mean(found, axis=0)
    assert 0.85 < coverage < 0.95
    assert 0.02 < size < 0.08
