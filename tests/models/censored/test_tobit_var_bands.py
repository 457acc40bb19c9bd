import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import erpt_widgets as ew
from erpt_widgets.errors import OptionError, ReplicationWarning, collect_warnings
from erpt_widgets.inference.sn_scale import sn_scale
from tests import support
from tests.models.censored.test_tobit_var import economy, model

TRUTH = ew.TobitVAR.simulate().recursive()


def calibrated(nobs, seed=0):
    data = ew.TobitVAR.simulate(nobs=nobs, seed=seed).to_frame()
    return ew.TobitVAR(data.iloc[:, :2], censored="fxi", exog=data.iloc[:, 2:5], threshold=1.75)


def test_where_bias_dominates_the_band_reaches_from_the_estimate_back_past_the_bias():
    fits = [calibrated(6000, seed).fit() for seed in range(20)]
    misses = [x.recursive().impact.iloc[1, 1] - TRUTH.impact.iloc[1, 1] for x in fits]
    assert np.mean(misses) > 2 * np.std(misses)
    for bands, share in ("sn", 0.9), ("percentile", 0.95):
        row = fits[0].recursive(bands=bands).irf(horizon=0, draws=30).to_frame().iloc[-1]
        needed = stats.norm.ppf(share, np.mean(misses), np.std(misses))
        assert row["estimate"] - row["lower"] == pytest.approx(needed, rel=0.2)
        assert row["estimate"] <= row["upper"]


def test_the_errors_are_the_root_mean_squared_error_over_samples():
    with collect_warnings():
        fits = [calibrated(500, seed).fit(draws=50, seed=seed) for seed in range(200)]
    truth = np.vstack([ew.TobitVAR.simulate().params, [[1, 0.4], [0.4, 1]]])
    misses = np.array([np.vstack([x.params, x.sigma_u]) - truth for x in fits])
    errors = np.array([np.vstack([x.bse, x.sigma_u_bse]) for x in fits[:20]])
    # Either side has a relative standard error of about 5%.
    actual = np.sqrt((misses**2).mean(axis=0))
    assert_allclose(np.sqrt((errors**2).mean(axis=0)), actual, rtol=0.2)
    assert calibrated(500).fit(cov_type="delta").bse.iloc[0, 0] > 1.3 * actual[0, 0]


@pytest.mark.parametrize("method", ["naive", "step1", "iitv", "exact"])
@pytest.mark.parametrize("bands", ["sn", "percentile"])
def test_every_band_holds_its_estimate_and_shares_stay_shares(method, bands):
    shocks, how = model(300).fit(method=method, sweeps=500).recursive(bands=bands), {"draws": 50}
    shares = shocks.fevd(horizon=6, **how).to_frame()
    results = (
        shocks.irf(horizon=6, **how),
        shocks.multipliers(**how),
        shocks.observed_irf(size=-2, **how),
        shocks.pass_through(exchange_rate="e", prices="ppi", horizons=6, **how),
    )
    table = pd.concat([shares, *(each.to_frame() for each in results)])
    assert table["estimate"].between(table["lower"], table["upper"]).all()
    assert shares["lower"].min() >= 0
    assert shares["upper"].max() <= 1 + 1e-12


def test_the_published_band_is_the_estimate_and_a_normal_multiple_of_the_sn_scale():
    shocks = calibrated(300).fit().recursive(bootstrap="residual")
    row = shocks.irf(horizon=0, draws=30).to_frame().iloc[0]
    drawn = shocks._sampler(30, 0).impact[0, 0]
    margin = stats.norm.ppf(0.95) * sn_scale(drawn)
    assert_allclose([row["lower"], row["upper"]], row["estimate"] + margin * np.array([-1, 1]))
    with pytest.raises(OptionError, match="not bootstrapped"):
        calibrated(300).fit(method="exact").recursive(bootstrap="residual")


def test_with_nothing_censored_the_exact_bands_are_the_ordinary_vars():
    frame, how = support.simulate(800, 0), {"horizon": 2, "draws": 3000}
    ours = ew.TobitVAR(frame, censored="e").fit(method="exact").recursive(bands="percentile")
    theirs = ew.VAR(frame, lags=1).fit().recursive()
    widths = [
        support.cube(x, "upper") - support.cube(x, "lower")
        for x in (ours.irf(**how), theirs.irf(**how))
    ]
    assert_allclose(*widths, rtol=0.1)


def test_errors_and_bands_do_not_depend_on_the_series_units_or_levels():
    (frame, x, _), parts = economy(200), []
    for scale, level in (1, 0), (1e4, 1e7):
        data, exog = frame * [scale, 1] + [level, level / 1e4], x + level / 1e4
        fit = ew.TobitVAR(data, censored="e", exog=exog).fit(draws=30)
        shares = fit.recursive().fevd(horizon=3, draws=30)
        parts.append(np.append(fit.tvalues[1:], support.cube(shares, "upper")))
    assert_allclose(*parts, rtol=1e-5)


def shocked(errors):
    """A Tobit-VAR with these errors[1000, 2], about half censored."""
    y = errors @ support.IMPACT[:2, :2].T
    for t in range(1, len(y)):
        y[t] += 0.4 * y[t - 1]
    frame = pd.DataFrame({"rate": y[:, 1], "fxi": y[:, 0].clip(0)})
    return ew.TobitVAR(frame, censored="fxi", threshold=0)


@pytest.mark.parametrize("method", ["step1", "iitv", "exact"])
def test_shocks_that_are_not_normal_are_named_and_the_warning_reaches_the_bands(method):
    rng = np.random.default_rng(0)
    normal, fat = rng.standard_normal(1000), rng.standard_t(3, 1000)
    spells = rng.standard_normal(1000) * np.repeat([1, 2], 500)
    cases = {
        "fat tails in 'rate'": (normal, fat),
        "fat tails in 'fxi'": (fat, normal),
        "skewness in 'rate'": (normal, rng.chisquare(4, 1000)),
        "calm and wild spells in 'rate'": (normal, spells),
    }
    for words, errors in cases.items():
        with pytest.warns(ew.ErptWarning, match=words):
            fit = shocked(np.column_stack(errors)).fit(method=method, sweeps=200)
        assert words in fit.recursive().irf(draws=0).summary().as_text()


def test_normal_shocks_are_seldom_warned_of_even_with_a_persistent_latent_series():
    alarms = 0
    for seed in range(60):
        y = np.random.default_rng(seed).standard_normal((400, 2))
        for t in range(2, 400):
            y[t] += [0.5 * y[t - 1, 0] + 0.35 * y[t - 2, 0], 0.4 * y[t - 2, 0]]
        frame = pd.DataFrame({"fxi": y[:, 0].clip(0), "rate": y[:, 1]})
        with collect_warnings() as messages:
            ew.TobitVAR(frame, censored="fxi", lags=2, threshold=0).fit()
        alarms += any("not normal" in message for message in messages)
    assert alarms <= 6


def test_the_advised_root_of_a_skewed_variable_ends_the_warning():
    frame, x, _ = economy(1000, threshold=0)
    sizes = frame.assign(e=frame["e"] ** 2)
    with pytest.warns(ew.ErptWarning, match="skewness in 'e'"):
        ew.TobitVAR(sizes, censored="e", exog=x).fit()
    assert not ew.TobitVAR(sizes.assign(e=sizes["e"] ** 0.5), censored="e", exog=x).fit().warnings


def test_errors_from_a_bootstrap_that_often_fails_say_so():
    fit = calibrated(70, seed=3).fit()  # 11 uncensored rows, for 8 parameters
    with pytest.warns(ReplicationWarning, match="standard errors' 200 draws failed"):
        assert np.isfinite(fit.bse).all(axis=None)
    assert "draws failed" in fit.warnings[-1]
