"""Against R, statsmodels, tsecon, and an independent run on the US data."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR as PeerVAR

import erpt_widgets as ew
from tests import support
from tests.support import cube


@pytest.fixture(params=["peers/var/estimates", "var_canada_p2", "var_sim7_p2"])
def peer(request):
    case, data = support.reference(request.param)
    return case["results"], ew.VAR(data, lags=2), case["spec"]["horizon"]


def close(ours, theirs):
    assert_allclose(np.asarray(ours, dtype=float), theirs, rtol=1e-7, atol=1e-9)


def test_estimates(peer):
    expected, model, _ = peer
    fit = model.fit()
    rows = ["L{1}.{0}".format(*r.split(".l")) if ".l" in r else r for r in expected["regressors"]]
    assert fit.nobs == expected["nobs"]
    close(fit.params.loc[rows].T, expected["coef"])
    close(fit.bse.loc[rows].T, expected["se"])
    close(fit.sigma_u, expected["sigma_dof"])
    close(fit.resid.T @ fit.resid / fit.nobs, expected["sigma_ml"])
    close(fit.llf, expected["loglik"])
    close(fit.root_moduli, expected["root_moduli"])


def test_responses_and_variance_shares(peer):
    expected, model, horizon = peer
    fit = model.fit()
    shocks, same = fit.recursive(), {"horizon": horizon, "draws": 0}
    close(cube(shocks.irf(**same)), expected["irf_orth"])
    close(cube(shocks.irf(accumulate=True, **same)), expected["irf_orth_cumulative"])
    close(cube(shocks.fevd(**same)), expected["fevd"])
    unit = ew.StructuralVAR.from_coefficients(fit.params, impact=np.eye(len(fit.sigma_u)))
    close(cube(unit.irf(horizon=horizon)), expected["irf_unit"])


def test_lag_selection(peer):
    expected, model, _ = peer
    expected = expected["lag_selection"]
    selection = model.select_order(max_lags=expected["lag_max"])
    table = selection.to_frame().loc[1:]
    # vars leaves out the likelihood's constant, which EViews and the paper keep.
    constant = len(model.fit().sigma_u) * (1 + np.log(2 * np.pi))
    for name in "aic", "sc", "hq":
        close(table[name] - constant, expected[name])
    close(table["fpe"], expected["fpe"])
    assert expected["selected"].items() <= selection.selected.items()


def test_likelihood_ratios_between_lag_lengths():
    case, data = support.reference("peers/var/lm_tests")
    table = ew.VAR(data).select_order(max_lags=case["spec"]["max_lags"]).to_frame().loc[1:]
    close(table["lr"], case["results"]["lag_lr"]["statistic"])
    close(table["lr_pvalue"], case["results"]["lag_lr"]["p_value"])


@pytest.mark.parametrize(
    "name", ["peers/var/estimates", "peers/var/lm_tests", "var_canada_p2", "var_sim7_p2"]
)
def test_residual_tests(name):
    case, data = support.reference(name)
    fit, lm_lags = ew.VAR(data, lags=2).fit(), case["spec"].get("lm_lags", 4)
    table = fit.residual_tests(portmanteau_lags=16, lm_lags=lm_lags)
    for test, answer in case["results"]["tests"].items():
        row = table.loc[test.rstrip("_0123456789")]
        close(row[["statistic", "pvalue"]], [answer["statistic"], answer["p_value"]])
        assert row[["df", "df_denom"]].dropna().tolist() == answer["df"]


@pytest.mark.parametrize("name", ["peers/var/bootstrap", "var_canada_p2"])
def test_bootstrap_bands(name):
    case, data = support.reference(name)
    expected = {key: np.array(case["results"]["bootstrap"][key]) for key in ("lower", "upper")}
    allowed = case["tolerance"]["bootstrap_share_of_band_width"] * (
        expected["upper"] - expected["lower"]
    )
    with pytest.warns(ew.ErptWarning, match="too near zero"):  # R's share the fault
        result = ew.VAR(data).fit().recursive().irf(horizon=case["spec"]["horizon"], draws=4000)
    for key, bound in expected.items():
        assert (np.abs(cube(result, key) - bound) <= allowed).all()


@pytest.mark.filterwarnings("ignore:The shocks have fat tails")
def test_short_run_restrictions_equal_lavaans_path_model():
    case, data = support.reference("peers/var/short_run")
    theirs, fit = case["results"], ew.VAR(data, lags=2).fit()
    shocks = fit.short_run({"oil": [], "e": ["ppi"], "ppi": ["cpi"], "cpi": ["oil", "e"]})
    free, same = np.nonzero(theirs["coef"]), {"horizon": case["spec"]["horizon"], "draws": 0}
    close(shocks.coefficients["estimate"], np.array(theirs["coef"])[free])
    close(shocks.coefficients["se"], np.array(theirs["se"])[free])
    close(shocks.shock_sd["estimate"], theirs["shock_sd"])
    close(shocks.shock_sd["se"], theirs["shock_sd_se"])
    close(cube(shocks.irf(**same)), theirs["irf"])
    close(cube(shocks.fevd(**same)), theirs["fevd"])
    test = shocks.overidentification_test()
    close([test.statistic, test.df, test.pvalue], list(theirs["overidentification"].values()))


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("with_exog", [False, True])
def test_trends_and_exog_equal_statsmodels(trend, with_exog, frame):
    exog = pd.DataFrame({"oil": np.sin(np.arange(160))}, frame.index) if with_exog else None
    ours = ew.VAR(frame, lags=3, trend=trend, exog=exog).fit()
    theirs = PeerVAR(frame, exog=exog).fit(3, trend=trend)
    close(ours.params, theirs.params)
    close(ours.bse, theirs.bse)
    close(ours.llf, theirs.llf)
    close(ours.fittedvalues, theirs.fittedvalues)
    close(cube(ours.recursive().irf(horizon=8, draws=0)), theirs.orth_ma_rep(8))


def test_seasonal_dummies_follow_the_calendar(frame):
    frame = frame.iloc[4:]
    dummies = pd.get_dummies(frame.index.month).iloc[:, 1:].set_axis(frame.index) - 1 / 12
    ours = ew.VAR(frame, seasonal=True).fit()
    close(ours.params, PeerVAR(frame, exog=dummies).fit(2).params)
    assert ours.params.index[1] == "season.2"


def test_us_pass_through_after_a_year(us):
    shocks = ew.VAR(us, lags=2).fit().recursive()
    prices = support.US_ROLES["prices"]
    result = shocks.pass_through(
        exchange_rate="dollar_index", prices=prices, horizons=[12], draws=0
    )
    assert result.to_frame()["estimate"].round(2).tolist() == [0.35, 0.12, 0.05]
