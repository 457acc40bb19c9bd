from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import log_ndtr

import erpt_widgets as ew
from erpt_widgets import errors
from erpt_widgets.kernels.censored.tobit import normal_tail
from erpt_widgets.models.censored.normal import KINDS, Censored
from erpt_widgets.models.censored.tobit.error_check import statistics
from erpt_widgets.models.censored.tobit.simulation import Process


@pytest.fixture
def data():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"x": rng.normal(size=400), "d": 1.0 * (rng.random(400) < 0.4)})
    latent = 0.5 + frame["x"] * (1 + frame["d"] / 2) - frame["d"] + rng.normal(size=400)
    return frame.assign(y=latent.clip(0, 2)).set_axis(pd.date_range("1980", periods=400, freq="MS"))


@pytest.fixture
def fit(data):
    return ew.Tobit(data["y"], data[["x", "d"]], right=2, interactions=[("x", "d")]).fit()


@pytest.mark.parametrize("u", [-1e6, -300, -38, -6.01, -5.99, 0, 7, 40])
def test_the_tail_is_accurate_however_far_out(u):
    value, slope, bend = normal_tail(float(u))
    assert value == pytest.approx(log_ndtr(u), rel=1e-12, abs=1e-15)
    if u > -100:
        assert slope == pytest.approx(np.exp(stats.norm.logpdf(u) - log_ndtr(u)), rel=1e-10)
        assert bend == pytest.approx(1 - stats.truncnorm(-np.inf, u).var(), abs=1e-8)
    else:
        assert (slope, bend) == pytest.approx((-u - 1 / u, 1 - 1 / u**2), rel=1e-8)


def test_without_limits_it_is_least_squares(data):
    exog = sm.add_constant(data[["x", "d"]])
    ours = ew.Tobit(data["y"], exog, left=None).fit(cov_type="sandwich")
    theirs = sm.OLS(data["y"], exog).fit(cov_type="HC0")
    assert_allclose([*ours.params, *ours.bse, ours.llf], [*theirs.params, *theirs.bse, theirs.llf])


@pytest.mark.parametrize("model", [ew.Tobit, ew.CLAD])
def test_scales_shifts_and_mirrors_give_the_same_answer(model, data):
    plain = model(data["y"], data[["x", "d"]], lags=1, right=2).fit(cov_type="hac")
    exog = data[["x", "d"]] * [1e-9, 1e9] + [0, 1e13]
    wild = model(7 - 1e6 * data["y"], exog, lags=1, left=7 - 2e6, right=7).fit(cov_type="hac")
    assert_allclose(wild.params.iloc[1:] * [1, -1e-15, -1e3], plain.params.iloc[1:], rtol=1e-6)
    # An origin 10,000 standard deviations away costs eight of the sixteen digits.
    assert_allclose(wild.tvalues.abs().iloc[1:], plain.tvalues.abs().iloc[1:], rtol=1e-6)
    assert wild.hac_lags == pytest.approx(plain.hac_lags, rel=1e-8)


def test_an_origin_does_not_move_hac_errors_when_dummies_stand_for_the_constant(data):
    one, two = (
        ew.Tobit.from_formula("y ~ C(d) + x + x.shift() - 1", frame, right=2).fit(cov_type="hac")
        for frame in (data, data.assign(x=data["x"] + 100))
    )
    assert one.hac_lags > 0
    assert_allclose(one.bse.iloc[2:], two.bse.iloc[2:], rtol=1e-8)


def test_a_censored_row_far_in_the_tail_does_no_harm():
    x = np.random.default_rng(0).normal(size=20_000)
    y = np.maximum(0, 5 + x + 0.01 * np.sin(np.arange(20_000)))
    y[0] = 0
    with pytest.warns(ew.ErptWarning, match="not normal"):
        fit = ew.Tobit(y, x).fit()
    assert fit.generalised_resid[0] / fit.sigma < -100
    assert_allclose(fit.params, [5, 1], atol=0.01)


@pytest.mark.parametrize("limits", [(0, np.inf), (-np.inf, 2), (0, 2)])
@pytest.mark.parametrize("index", [-30.0, 0.4, 25.0])
def test_predictions_equal_scipys_truncated_normal(limits, index):
    normal, whole = Censored(np.array([index]), 1.5, *limits), stats.norm(index, 1.5)
    inside = stats.truncnorm(*(np.subtract(limits, index) / 1.5), index, 1.5)
    mean = whole.expect(lambda v: np.clip(v, *limits), lb=index - 20, ub=index + 20)
    assert normal.value("conditional_mean") == pytest.approx(inside.mean())
    assert normal.value("censored_mean") == pytest.approx(mean, abs=1e-7)
    assert normal.value("probability") == pytest.approx(np.diff(whole.cdf(limits)))


@pytest.mark.parametrize("kind", KINDS)
def test_marginal_effects_are_changes_in_predictions(kind, fit, data):
    def effects(fit):
        def mean(**values):
            return fit.predict(data.assign(**values))[kind].mean()

        return np.array(
            [(mean(x=data["x"] + 1e-4) - mean(x=data["x"] - 1e-4)) / 2e-4, mean(d=1) - mean(d=0)]
        )

    table, base, slopes = fit.marginal_effects(kind=kind), effects(fit), []
    assert_allclose(table["estimate"], base, rtol=1e-6)
    for k in range(5):
        step = 1e-5 * np.eye(5)[k]
        moved = replace(
            fit, _params=fit._params + step[:4], _fit=replace(fit._fit, sigma=fit.sigma + step[4])
        )
        slopes.append((effects(moved) - base) / 1e-5)
    assert_allclose(
        table["se"] ** 2, np.diag(np.transpose(slopes) @ fit._covariance @ slopes), rtol=1e-3
    )


def test_a_formula_gives_the_same_model(data):
    data["z"] = np.sin(np.arange(400.0) ** 2)
    shift = 3  # noqa: F841  (the formula finds it here)
    ours = ew.Tobit.from_formula(
        "y ~ x * C(d) + lag(z, 2) + I(z + shift)", data[::-1], lags=1, right=2
    ).fit()
    exog = data[["d", "x", "z"]]
    same = ew.Tobit(
        data["y"], exog, lags=1, right=2, exog_lags={"z": [0, 2]}, interactions=[("x", "d")]
    ).fit()
    assert (ours.nobs, ours.llf) == (398, pytest.approx(same.llf))
    assert ours.marginal_effects().loc["x", "estimate"] == pytest.approx(
        same.marginal_effects().loc["x", "estimate"]
    )
    new = data.assign(**{"L1.y": data["y"].shift()})
    simple = ew.Tobit.from_formula("y ~ np.arcsinh(x) + C(d)", data, lags=1, right=2).fit()
    assert_allclose(simple.predict(new.iloc[1:]), simple.predict())


def test_a_cross_section_may_come_in_any_order(data, fit):
    rows = data.set_axis(np.arange(400) % 7).sample(frac=1, random_state=0)
    other = ew.Tobit(rows["y"], rows[["x", "d"]], right=2, interactions=[("x", "d")]).fit()
    assert_allclose(other.params, fit.params)


def test_dropping_never_lags_across_a_hole(data):
    holed = data.drop(data.index[100])
    with pytest.raises(errors.DataError, match=r"skip 1988-05.*missing='drop'"):
        ew.Tobit(holed["y"], holed["x"], lags=2)
    fit = ew.Tobit(holed["y"], holed["x"], lags=2, missing="drop").fit()
    assert data.index.difference(fit.predict().index).equals(data.index[[0, 1, 100, 101, 102]])
    assert fit.smallest_root(draws=20).failed == 0


def test_wald_and_likelihood_ratio_tests(fit, data):
    assert fit.wald_test("x:d").statistic == pytest.approx(fit.tvalues["x:d"] ** 2)
    assert fit.wald_test("x = 1").statistic == pytest.approx(
        ((fit.params["x"] - 1) / fit.bse["x"]) ** 2
    )
    smaller = ew.Tobit(data["y"], data["x"], right=2).fit()
    test = fit.lr_test(["d", "x:d"])
    assert test.pvalue == pytest.approx(stats.chi2(2).sf(2 * (fit.llf - smaller.llf)))


def test_lag_selection_finds_the_true_length():
    sample = ew.Tobit.simulate(rho=[0.3, 0.3], nobs=2000).to_frame()
    assert ew.Tobit(sample["y"], sample["x"], lags=5).select_order().selected["sc"] == 2


def test_forecasts_and_responses_equal_closed_forms(data):
    fit = ew.Tobit(data["y"], data["x"], lags=1, exog_lags={"x": 1}).fit()
    first = fit.forecast(3, exog=pd.DataFrame({"x": [1.0, 0, 0]}), draws=40_000).to_frame().iloc[0]
    row = pd.DataFrame({"L1.y": data["y"].iloc[-1:], "L1.x": data["x"].iloc[-1:], "x": 1.0})
    exact = fit.predict(row).iloc[0]
    assert (first["estimate"], first["censored"]) == pytest.approx(
        (exact["censored_mean"], 1 - exact["probability"]), abs=0.01
    )
    linear = ew.Tobit(data["y"], data["x"], lags=1, exog_lags={"x": 1}, left=None).fit()
    _, rho, now, later = linear.params
    table = linear.irf(shock="x", horizon=2, paths=5, draws=2000).to_frame()
    assert_allclose(table["estimate"], [now, rho * now + later, rho * (rho * now + later)])
    assert table["upper"][0] == pytest.approx(now + 1.645 * linear.bse["x"], abs=0.005)


def test_the_smallest_root_ignores_negative_lags():
    sample = ew.Tobit.simulate(rho=[0.8, -0.3], nobs=3000).to_frame()
    fit = ew.Tobit(sample["y"], sample["x"], lags=2).fit()
    root = fit.smallest_root(draws=99)
    assert root.estimate == pytest.approx(1 / fit.params["L1.y"])
    assert root.lower == pytest.approx(1 / fit.conf_int().loc["L1.y", "upper"], rel=0.02)


@pytest.mark.filterwarnings("ignore:.*needs normal errors")
def test_size_and_coverage_at_a_thousand_observations():
    process, rng, rejections, hits = Process(-1.0, (0.4,)), np.random.default_rng(0), [], []
    for _ in range(1000):
        x, y = process.regression(1000, rng)
        fits = ew.Tobit(y, x[:, 1:]).fit(), ew.CLAD(y, x[:, 1:]).fit(cov_type="hac", starts=2)
        hits.append([np.abs(fit._params - process.truth) < 1.96 * fit.bse for fit in fits])
        rejections.append(fits[0].specification_tests()["pvalue"] < 0.05)
    coverage, size = np.mean(hits, axis=0), np.mean(rejections, axis=0)
    assert ((coverage >= 0.92) & (coverage <= 0.97)).all(), coverage
    assert ((size[:2] >= 0.03) & (size[:2] <= 0.08)).all(), size
    assert size[2] > 0.9  # Jarque-Bera on censored residuals


@pytest.mark.parametrize(
    ("kind", "test", "words"),
    [("heteroskedastic", "heteroskedasticity", "with 'x'"), ("skewed", "normality", "not normal")],
)
def test_the_tests_find_what_they_look_for_and_every_result_says_so(kind, test, words):
    sample = ew.Tobit.simulate(errors=kind, nobs=1000).to_frame()
    model = ew.Tobit(sample["y"], sample["x"], lags=1)
    with pytest.warns(ew.ErptWarning, match=f"{words}.*Use CLAD"):
        fit = model.fit()
    assert fit.specification_tests().loc[test, "pvalue"] < 0.001
    with pytest.warns(ew.ErptWarning, match=words):
        model.select_order()
    with pytest.warns(ew.ErptWarning, match=f"Tobit: .*{words}"):
        results = [model.compare_estimators()]
    results += [fit, fit.wald_test("x"), fit.lr_test("x"), fit.smallest_root(draws=0)]
    for result in *results, fit.irf(draws=0), fit.forecast(1, exog=sample[:1], draws=10):
        assert words in result.warnings[0]
        assert words in result.summary().as_text()


@pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
@pytest.mark.parametrize("counts", [True, False])
@pytest.mark.parametrize(
    "settings",
    [{}, {"right": 1.5}, {"left": None, "right": 1}, {"weights": 1 + np.arange(400) % 3}],
)
def test_with_one_regressor_the_quick_check_is_the_full_test(settings, counts, data):
    fit = ew.Tobit(data["y"], data["x"], **settings).fit(cov_type="hessian" if counts else "hac")
    normality, variances = statistics(fit._data, fit._fit, counts)
    full = fit.specification_tests()["statistic"]
    # The check reads the moments' covariance from a table, in steps of σ / 32.
    assert_allclose([variances[-1], normality], full.iloc[:2], rtol=2e-3)


@pytest.mark.parametrize("weighted", [False, True])
def test_a_correct_tobit_is_seldom_warned_of(weighted):
    rng = np.random.default_rng(0)
    with errors.collect_warnings() as messages:
        for _ in range(500):
            x, weights = rng.normal(size=(200, 3)), rng.lognormal(size=200) if weighted else None
            y = (x[:, 0] + rng.normal(size=200)).clip(0)
            ew.Tobit(y, x, weights=weights).fit(cov_type="sandwich")
    assert len(messages) <= 0.03 * 500


@pytest.mark.parametrize("model", [ew.Tobit, ew.CLAD])
@pytest.mark.parametrize(
    ("message", "spoil"),
    [
        ("'y' has 0 uncensored values", lambda f: f.assign(y=0.0)),
        ("'d' separates", lambda f: f.assign(y=f["y"] * (1 - f["d"]))),
        ("'d' is collinear with 'x'", lambda f: f.assign(d=2 * f["x"])),
        ("'d' never varies", lambda f: f.assign(d=3.0)),
        ("'x' has no value for 1985-01", lambda f: f.assign(x=f["x"].drop(f.index[60]))),
        ("'x' holds text", lambda f: f.assign(x="a")),
        ("Too few rows", lambda f: f.iloc[:3]),
    ],
)
def test_bad_data_are_named(model, message, spoil, data):
    frame = spoil(data)
    with pytest.raises(errors.DataError, match=message):
        model(frame["y"], frame[["x", "d"]]).fit()


def test_an_exact_fit_is_an_error(data):
    with pytest.raises(errors.EstimationError, match="exactly"):
        ew.Tobit(data["x"].clip(0).rename("y"), data["x"]).fit()


def test_values_beyond_a_limit_warn_and_the_input_is_untouched(data):
    before = data.copy()
    with pytest.warns(ew.ErptWarning, match="beyond the limits"):
        ew.Tobit(data["y"], data["x"], right=1).fit()
    pd.testing.assert_frame_equal(data, before)
