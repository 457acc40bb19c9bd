import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import erpt_widgets as ew
from tests import support
from tests.models.regression.ols import hac, shifted

FRAME = support.simulate(200, 0)


@pytest.mark.parametrize("state", [None, "ppi"])
def test_projections_equal_statsmodels(state):
    model = ew.LocalProjections(
        FRAME[["ppi", "e", "cpi"]], exchange_rate="e", prices="cpi", state=state, threshold=0.2
    )
    x = pd.DataFrame(np.hstack([FRAME[["e", "ppi"]], shifted(FRAME, [1, 2])]), FRAME.index)
    if state:  # the first slope is then that above the threshold
        x = pd.concat([x, x.assign(c=1).mul(FRAME["ppi"].shift() <= 0.2, axis=0)], axis=1)
    price, rate = (
        hac(FRAME[name].rolling(4).sum().shift(-3).to_numpy(), x.to_numpy(), 6)
        for name in ("cpi", "e")
    )
    plain, relative = (
        model.fit(relative=x, hac_lags=6).pass_through(horizons=4, level=0.95).to_frame().iloc[-1]
        for x in (False, True)
    )
    assert_allclose(plain[["lower", "upper"]].astype(float), price.conf_int()[1])
    assert relative["estimate"] == pytest.approx(price.params[1] / rate.params[1])
    if state:
        gap = (
            model.fit(relative=False, hac_lags=6)
            .pass_through_difference(horizons=4, level=0.95)
            .to_frame()
        )
        assert_allclose(gap[["upper", "lower"]].iloc[0], -price.conf_int()[9])


@pytest.mark.parametrize(
    ("state", "errors"), [(None, [0.0707118357404]), ("ppi", [0.1091643873537, 0.0848781421484])]
)
def test_andrews_lags_equal_r(state, errors):
    # From sandwich 3.0-2: bwAndrews and kernHAC with the Bartlett kernel, prewhite = 0 and
    # adjust = FALSE. The constants have no weight, and each other score 1 / variance².
    model = ew.LocalProjections(
        FRAME, exchange_rate="e", prices="cpi", lags=1, state=state, threshold=0.2
    )
    fit = model.fit(relative=False, hac_lags="andrews")
    table = fit.pass_through(horizons=[1, 4], level=0.95).to_frame().query("horizon == 4")
    assert_allclose((table["upper"] - table["estimate"]) / norm.ppf(0.975), errors)


@pytest.mark.parametrize("hac_lags", ["andrews", "andrews_unscaled", 4])
def test_the_summary_says_when_a_rule_chose_the_lags(hac_lags, frame):
    fit = ew.LocalProjections(frame, exchange_rate="e", prices="cpi").fit(hac_lags=hac_lags)
    assert ("Andrews' rule" in str(fit.pass_through(horizons=2))) == (hac_lags != 4)
