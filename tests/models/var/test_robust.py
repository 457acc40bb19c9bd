"""The VAR's bands under changing variance, outliers, too few lags and a prior."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

import erpt_widgets as ew
from benchmarks.accuracy.chains import ROLES, Chain, MovingSum
from benchmarks.accuracy.experiment import Sample
from erpt_widgets.errors import collect_warnings

CHAIN, SLOW = Chain(), MovingSum()


def sample(rows, fat=False, seed=0):
    return Sample(rows, fat, np.random.default_rng(seed))


def turbulent(rows=400):
    """The last quarter has three times the standard deviation."""
    frame = CHAIN.draw(sample(rows))[0]
    return frame * np.repeat([1, 3], [3 * rows // 4, rows // 4])[:, None]


def ratio(shocks, **settings):
    return shocks.pass_through(**ROLES, horizons=12, **settings)


def test_the_wild_bootstrap_has_the_spread_of_robust_errors():
    frame = turbulent(2000)
    form = ew.VAR(frame, lags=1).fit().recursive(bootstrap="wild")._sampler(4000, 0)
    lags, now = sm.add_constant(frame.shift().to_numpy()[1:]), frame.to_numpy()[1:]
    theirs = sm.OLS(now[:, 2], lags).fit(cov_type="HC3")
    assert_allclose(form.lag_matrices[0, 2].std(axis=-1), theirs.bse[1:], rtol=0.06)
    assert (theirs.bse[1:] > 1.3 * sm.OLS(now[:, 2], lags).fit().bse[1:]).all()
    # A shock's impact on a later variable, per unit, is a coefficient on the current value.
    for shock, variable in (0, 1), (1, 2):
        x = np.column_stack([lags, now[:, : shock + 1]])
        theirs = sm.OLS(now[:, variable], x).fit(cov_type="HC3")
        draws = form.impact[variable, shock] / form.impact[shock, shock]
        assert draws.std() == pytest.approx(theirs.bse[-1], rel=0.06)
        assert draws.mean() == pytest.approx(theirs.params[-1], abs=0.1 * theirs.bse[-1])


@pytest.mark.parametrize(
    ("frame", "lags", "method"),
    [
        (CHAIN.draw(sample(300))[0], 2, "residual"),
        (turbulent(), 2, "wild"),
        (CHAIN.draw(sample(300))[0], 12, "wild"),
    ],
)
def test_the_default_is_wild_where_the_residual_bootstrap_fails(frame, lags, method):
    fit = ew.VAR(frame, lags=lags).fit()
    result = ratio(fit.recursive(), draws=50)
    assert f"draws of the {method} bootstrap" in str(result)
    assert result.to_frame().equals(ratio(fit.recursive(bootstrap=method), draws=50).to_frame())


def test_the_default_band_covers_under_fat_tails_and_changing_variance():
    given, hits = sample(108, fat=True), []
    with collect_warnings():
        for _ in range(600):
            shocks = ew.VAR(CHAIN.draw(given)[0]).fit().recursive()
            row = ratio(shocks, draws=250, seed=given.seed()).to_frame().iloc[0]
            hits.append(row["lower"] < CHAIN.pass_through(12) < row["upper"])
    assert 0.85 < np.mean(hits) < 0.95


def test_the_band_of_a_shocks_size_holds_its_estimate_with_a_year_of_lags():
    fit = ew.VAR(CHAIN.draw(sample(150))[0], lags=12).fit()
    usual, old = (
        fit.recursive(**scheme).irf(horizon=0).to_frame().query("shock == response")
        for scheme in ({}, {"bootstrap": "residual"})
    )
    assert usual["estimate"].between(usual["lower"], usual["upper"]).all()
    assert (old["upper"] < old["estimate"]).all()


def test_short_samples_are_told_of_bands_that_lie_too_near_zero():
    shocks = ew.VAR(CHAIN.draw(sample(80))[0], lags=1).fit().recursive()
    with pytest.warns(ew.ErptWarning, match=r"too near zero.*bootstrap='wild'"):
        assert shocks.irf(horizon=4).warnings
    assert not shocks.irf(draws=0).warnings
    assert not ew.VAR(CHAIN.draw(sample(600))[0], lags=1).fit().recursive().irf().warnings


def test_what_takes_the_variance_as_constant_warns_when_it_is_not():
    frame = turbulent()
    with pytest.warns(ew.ErptWarning, match=r"variance changes.*intervals are too narrow"):
        ew.VAR(frame).fit().conf_int()
    shocks = ew.VAR(frame, exogenous_block="e").fit().recursive()
    with pytest.warns(ew.ErptWarning, match=r"variance changes.*bands.*too narrow"):
        assert ratio(shocks).warnings
    assert not ratio(shocks, draws=0).warnings


def test_rejections_that_changing_variance_explains_are_warned_of():
    given, found = sample(300, fat=True), []
    for _ in range(150):
        with collect_warnings():
            fit = (model := ew.VAR(CHAIN.draw(given)[0], lags=1)).fit()
            lags = model.select_order(max_lags=2)
        with collect_warnings() as messages:
            pvalue = fit.residual_tests()["pvalue"]["edgerton_shukur"]
        rejected = np.array([pvalue < 0.05, lags.selected["lr"] == 2])
        found.append([rejected, rejected & ~np.array([bool(messages), bool(lags.warnings)])])
    rejections, unwarned = np.mean(found, axis=0)
    assert (rejections > 0.2).all()
    assert (unwarned < 0.05 + 3 * np.sqrt(0.05 * 0.95 / 150)).all()


@pytest.mark.parametrize("rows", [108, 300])
def test_outliers_are_named_and_their_dummies_end_the_warning(rows):
    extra = np.zeros((rows, 3))
    extra[[20, 50, 90], 2] = 9, -9, 9
    frame, months = CHAIN.draw(sample(rows), extra)[0], ["2001-09", "2004-03", "2007-07"]
    with pytest.warns(
        ew.ErptWarning, match=r"2001-09, 2004-03 and 2007-07 .* 'cpi'.*event_dummies"
    ):
        fit = ew.VAR(frame).fit()
    assert "Outliers in 2001-09" in str(ratio(fit.recursive(), draws=0))
    assert not ew.VAR(frame, exog=ew.transforms.event_dummies(frame, months)).fit().warnings


def test_normal_errors_have_no_outliers():
    given = sample(60)
    assert not any(ew.VAR(CHAIN.draw(given)[0]).fit().warnings for _ in range(200))


def test_too_few_lags_for_slow_pass_through_are_warned_of():
    frame = SLOW.draw(sample(400))
    with pytest.warns(ew.ErptWarning, match=r"too few lags .* 'cpi'.* 3 to 11 months.*12 lags"):
        short = ratio(ew.VAR(frame).fit().recursive()).to_frame().iloc[0]
    long = ratio(ew.VAR(frame, lags=12).fit().recursive()).to_frame().iloc[0]
    assert short["upper"] < SLOW.pass_through(12) < long["upper"]


def test_the_tightness_is_the_mode_of_its_posterior():
    # Given the first lag and a flat prior on Σ, one equation's evidence is a multivariate t's.
    y = CHAIN.draw(sample(60))[0]["cpi"]
    fit = ew.VAR(y, lags=3, trend="n", prior=ew.Minnesota()).fit()
    spread = np.std(
        sm.OLS(y.to_numpy()[1:], sm.add_constant(y.to_numpy()[:-1])).fit().resid, ddof=2
    )
    x = pd.concat([y.shift(k) / (k * spread) for k in (1, 2, 3)], axis=1).to_numpy()[3:]

    def density(tightness):
        shape = np.eye(57) + tightness**2 * x @ x.T
        evidence = stats.multivariate_t(shape=shape, df=1e-9).logpdf(y.to_numpy()[3:])
        return evidence + stats.gamma(1.6404, scale=0.3123).logpdf(tightness)

    assert fit.tightness == pytest.approx(max(np.arange(0.02, 2, 0.01), key=density), rel=0.08)
    assert f"tightness is {fit.tightness:g}, chosen from the data" in str(fit)
    given = ew.VAR(y, lags=3, trend="n", prior=ew.Minnesota(tightness=fit.tightness)).fit()
    assert given.params.equals(fit.params)
    assert ew.VAR(y).fit().tightness is None
    with pytest.raises(ew.ErptError, match=r"tightness.*'auto'"):
        ew.Minnesota(tightness="data")


def test_a_prior_that_drives_the_answer_says_so():
    frame = SLOW.draw(sample(200))
    free = ratio(ew.VAR(frame, lags=12).fit().recursive(), draws=0).to_frame()["estimate"][0]
    tight, loose = (
        ew.VAR(frame, lags=12, prior=ew.Minnesota(tightness=x)).fit().recursive() for x in (0.05, 9)
    )
    with pytest.warns(ew.ErptWarning, match=rf"prior drives.*12 months is {free:.2f} to 'cpi'"):
        ratio(tight)
    with pytest.warns(ew.ErptWarning, match=r"prior drives.*outside these bands"):
        tight.irf(shocks="e")
    assert not ratio(loose).warnings + loose.irf().warnings
