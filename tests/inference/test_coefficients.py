"""What every fit offers under the same names."""

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy.stats import norm

import erpt_widgets as ew

FITS = {
    "threshold": lambda f: ew.ThresholdVAR(f, threshold_variable="e", threshold=0, lags=1).fit(),
    "distributed lag": lambda f: ew.DistributedLag(f, exchange_rate="e", prices="cpi").fit(
        cov_type="hac"
    ),
    "tobit": lambda f: ew.Tobit(f["e"].clip(0), f[["ppi"]]).fit(),
    "tobit-var": lambda f: ew.TobitVAR(f.assign(e=f["e"].clip(0)), censored="e").fit(),
    "simultaneous": lambda _: ew.SimultaneousTobit(
        ew.SimultaneousTobit.simulate().to_frame(),
        censored="I",
        continuous="dp",
        censored_exog="z1",
        continuous_exog="z2",
    ).fit(),
}


@pytest.mark.parametrize("name", FITS)
def test_each_row_of_the_table_belongs_to_the_coefficient_that_it_names(name, frame):
    fit = FITS[name](frame)
    table = fit.to_frame()
    assert len(table) == fit.params.size
    for key, row in table.iterrows():
        if fit.params.ndim > 1:
            rows = (row["regime"], row["regressor"]) if "regime" in row else row["regressor"]
            key = rows, row["equation"]
        estimate, error = fit.params.loc[key], fit.bse.loc[key]
        assert_allclose([row["lower"], row["upper"]], norm.interval(0.95, estimate, error))
        assert_allclose([row["pvalue"], fit.pvalues.loc[key]], 2 * norm.sf(abs(estimate / error)))


def test_a_vars_intervals_are_those_of_least_squares(frame):
    peer = sm.OLS(frame["cpi"][1:], sm.add_constant(frame.shift()[1:])).fit()
    ours = ew.VAR(frame, lags=1).fit().conf_int(level=0.8).loc["cpi"]
    assert_allclose(ours, np.asarray(peer.conf_int(0.2)))
