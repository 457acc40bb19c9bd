"""What the censored models share with statsmodels: trends, criteria, fits and spellings."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from statsmodels.tools import eval_measures
from statsmodels.tsa.ar_model import AutoReg

import erpt_widgets as ew
from erpt_widgets.errors import DataError, OptionError

ROLES = {"censored": "I", "continuous": "dp", "censored_exog": "z1", "continuous_exog": "z2"}


@pytest.fixture
def data():
    """Simulated."""
    rng, t = np.random.default_rng(0), np.arange(1.0, 241)
    x = rng.normal(size=240)
    y = (x - 0.5 + t / 100 + rng.normal(size=240)).clip(0)
    return pd.DataFrame({"y": y, "x": x, "t": t}, pd.date_range("2000", periods=240, freq="MS"))


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
def test_without_limits_a_trend_and_the_criteria_are_those_of_autoreg(trend, data):
    ours = ew.Tobit(data["y"], data["x"], lags=1, left=None, trend=trend).fit()
    theirs = AutoReg(data["y"], 1, trend, exog=data["x"]).fit()
    assert_allclose(ours.params, theirs.params)
    assert_allclose([ours.aic, ours.bic], [theirs.aic, theirs.bic])
    pd.testing.assert_series_equal(ours.resid, theirs.resid, check_freq=False)
    pd.testing.assert_series_equal(ours.fittedvalues, theirs.fittedvalues, check_freq=False)


def test_a_trend_is_time_as_a_regressor_even_across_a_hole(data):
    holed, common = data.drop(data.index[50:60]), {"lags": 1, "missing": "drop"}
    ours = ew.Tobit(holed["y"], holed["x"], trend="ctt", **common).fit()
    same = ew.Tobit(holed["y"], holed[["x", "t"]], interactions=[("t", "t")], **common).fit()
    names = {"t": "trend", "t:t": "trend_squared"}
    assert_allclose(ours.params, same.params.rename(names)[ours.params.index])
    effects = [fit.marginal_effects()[["estimate", "se"]].rename(names) for fit in (ours, same)]
    pd.testing.assert_frame_equal(*effects, check_like=True)
    future = pd.DataFrame({"x": [0.0, 1.0], "t": [241, 242]})
    assert_allclose(
        ours.forecast(2, exog=future[["x"]]).to_frame(), same.forecast(2, exog=future).to_frame()
    )
    assert_allclose(*(fit.smallest_root(draws=20).to_frame() for fit in (ours, same)))
    assert_allclose(
        *(fit.irf(shock="x", draws=0).to_frame()["estimate"] for fit in (ours, same)), atol=1e-12
    )


@pytest.mark.parametrize("frequency", ["YS", "QE", "MS", "W-WED", "B", "D"])
def test_new_rows_take_the_trend_from_their_dates(frequency, data):
    dates = pd.date_range("1950", periods=250, freq=frequency)
    frame = data.set_axis(dates[:240])
    fit = ew.CLAD.from_formula("y ~ x", frame, trend="ct", interactions=[("x", "trend")]).fit()
    rows = np.array([249, 3, 249])
    new = pd.DataFrame({"x": 1.0}, dates[rows])
    expected = [fit.params @ [1, t, 1, t] for t in rows + 1]
    assert_allclose(fit.predict(new)["latent_median"], expected)
    undated = new.reset_index(drop=True)
    assert_allclose(fit.predict(undated.assign(trend=rows + 1))["latent_median"], expected)
    with pytest.raises(DataError, match=r"needs a column 'trend'.*240 at"):
        fit.predict(undated)


def test_a_trend_needs_dates_or_lags(data):
    text, undated = data.set_axis(data.index.strftime("%Y-%m")), data.reset_index(drop=True)
    fits = (ew.Tobit(frame["y"], frame["x"], trend="ct").fit() for frame in (data, text[::-1]))
    assert_allclose(*(fit.params for fit in fits))
    with pytest.raises(OptionError, match="cross-section"):
        ew.Tobit(undated["y"], undated["x"], trend="ct")


def test_fitted_values_are_the_censored_mean_or_median(data):
    tobit, clad = (model(data["y"], data["x"]).fit() for model in (ew.Tobit, ew.CLAD))
    x = sm.add_constant(data["x"])
    z = x @ tobit.params / tobit.sigma
    assert_allclose(tobit.fittedvalues, tobit.sigma * (z * stats.norm.cdf(z) + stats.norm.pdf(z)))
    assert_allclose(clad.fittedvalues, (x @ clad.params).clip(0), atol=1e-12)
    assert clad.resid.abs().sum() == pytest.approx(clad.objective)


def test_hac_lags_are_those_of_newey_west(data):
    model = ew.Tobit(data["y"], data["x"], left=None)
    ours = model.fit(cov_type="hac", hac_lags=4)
    theirs = (
        sm.OLS(data["y"], sm.add_constant(data["x"]))
        .fit()
        .get_robustcov_results("HAC", maxlags=4, use_correction=False)
    )
    assert_allclose(ours.cov_params(), theirs.cov_params())
    assert (ours.hac_lags, ours.bandwidth, model.fit().hac_lags) == (4, 5, None)
    chosen = model.fit(cov_type="hac")
    assert_array_equal(model.fit(cov_type="hac", hac_lags=chosen.hac_lags).bse, chosen.bse)


@pytest.mark.filterwarnings("ignore:.*needs normal errors")  # the constant is wrongly left out
@pytest.mark.parametrize("model", [ew.Tobit, ew.CLAD])
def test_older_spellings_mean_the_same(model, data):
    old = model(data["y"], data["x"], constant=False).fit(cov_type="hac", bandwidth=5)
    new = model(data["y"], data["x"], trend="n").fit(cov_type="hac", hac_lags=4)
    pd.testing.assert_frame_equal(old.to_frame(), new.to_frame())
    assert list(model.from_formula("y ~ x", data, constant=False).fit().params.index) == ["x"]
    narrow = model(data["y"], data["x"]).fit(cov_type="hac", bandwidth=0.3)
    assert_array_equal(narrow.bse, model(data["y"], data["x"]).fit(cov_type="sandwich").bse)


def test_steps_is_the_horizon(data):
    fit = ew.Tobit(data["y"], lags=1).fit()
    assert fit.forecast(steps=3).to_frame().equals(fit.forecast(horizon=3).to_frame())
    with pytest.raises(OptionError, match="horizon must be"):
        fit.forecast(steps=0)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cov_type": "sandwich", "bandwidth": 3}, "hac_lags needs cov_type='hac'"),
        ({"cov_type": "hac", "hac_lags": -1}, "hac_lags must be"),
        ({"cov_type": "hac", "hac_lags": "auto"}, "hac_lags cannot be"),
        ({"cov_type": "hac", "hac_lags": 2, "bandwidth": 3}, "Give only hac_lags"),
    ],
)
@pytest.mark.parametrize("model", [ew.Tobit, ew.CLAD])
def test_bad_hac_lags_are_refused(model, settings, message, data):
    with pytest.raises(OptionError, match=message):
        model(data["y"], data["x"]).fit(**settings)


@pytest.mark.parametrize(("triangular", "count"), [(False, 9), (True, 8)])
def test_the_simultaneous_criteria_count_the_free_parameters(triangular, count):
    sample = ew.SimultaneousTobit.simulate().to_frame()
    fit = ew.SimultaneousTobit(sample, **ROLES, triangular=triangular).fit()
    assert fit.aic == pytest.approx(eval_measures.aic(fit.llf, 500, count))
    assert fit.bic == pytest.approx(eval_measures.bic(fit.llf, 500, count))
    assert_allclose(fit.fittedvalues + fit.resid, sample[["I", "dp"]], atol=1e-12)


def test_a_pickled_simultaneous_fit_gives_the_same_digits():
    fit = ew.SimultaneousTobit(ew.SimultaneousTobit.simulate().to_frame(), **ROLES).fit()
    assert_array_equal(pickle.loads(pickle.dumps(fit)).treatment_effects(), fit.treatment_effects())


def test_with_nothing_censored_the_tobit_var_has_the_vars_covariance_and_fit():
    frame = ew.TobitVAR.simulate().to_frame()[["rate", "latent", "z1"]]
    ours, theirs = ew.TobitVAR(frame, censored="latent", lags=2).fit(), sm.tsa.VAR(frame).fit(2)
    pd.testing.assert_frame_equal(ours.cov_params(), theirs.cov_params(), atol=1e-9)
    pd.testing.assert_frame_equal(ours.fittedvalues, theirs.fittedvalues)


@pytest.mark.parametrize("method", ["naive", "step1", "iitv", "exact"])
def test_the_tobit_vars_covariance_and_fit_agree_with_its_errors_and_data(method):
    sample = ew.TobitVAR.simulate(threshold=0).to_frame()
    frame = sample[["rate", "fxi"]]
    fit = ew.TobitVAR(frame, censored="fxi", exog=sample["z1"]).fit(method=method, sweeps=200)
    assert_allclose(np.diag(fit.cov_params()), fit.bse.stack() ** 2)
    recovered = frame.assign(fxi=frame["fxi"].where(frame["fxi"] > 0, fit.latent()["estimate"]))
    assert_allclose(fit.fittedvalues + fit.resid, recovered[1:], atol=1e-12)


@pytest.mark.parametrize("cov_type", ["bootstrap", "delta"])
def test_the_tobit_vars_covariance_between_equations_is_that_over_samples(cov_type):
    estimates, covariances = [], []
    for seed in range(200):
        sample = ew.TobitVAR.simulate(covariance=0.8, threshold=0, seed=seed).to_frame()
        model = ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi", exog=sample.filter(like="z"))
        with ew.errors.collect_warnings():  # a few samples look far from normal by chance
            fit = model.fit(cov_type=cov_type)
        estimates.append(fit.params.loc["z2"])
        if seed < 5:
            covariances.append(fit.cov_params().loc["z2", "z2"])
    # A covariance over 200 samples has a relative standard error of about 12%.
    assert_allclose(np.mean(covariances, axis=0), np.cov(np.transpose(estimates)), rtol=0.3)


def test_the_identified_tobit_var_keeps_no_draws_in_a_pickle():
    sample = ew.TobitVAR.simulate().to_frame()
    shocks = ew.TobitVAR(sample[["fxi", "rate"]], censored="fxi").fit().recursive()
    before, drawn = len(pickle.dumps(shocks._draws)), shocks._draws(20, 0)
    assert len(pickle.dumps(shocks._draws)) == before
    assert_array_equal(pickle.loads(pickle.dumps(shocks._draws))(20, 0).arrays[0], drawn.arrays[0])
