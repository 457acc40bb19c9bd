"""Weights, clusters and limits by row, against identities. The data are simulated."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.errors import DataError, OptionError, WeakIdentificationWarning

ROWS = 360


@pytest.fixture
def data():
    rng = np.random.default_rng(0)
    x, floor = rng.normal(size=ROWS), rng.uniform(-0.5, 0.5, ROWS)
    latent = 0.3 + x + rng.normal(size=ROWS)
    columns = {"x": x, "floor": floor, "latent": latent, "y": latent.clip(0)}
    columns |= {"raised": latent.clip(floor), "w": rng.integers(1, 4, ROWS)}
    frame = pd.DataFrame(columns, pd.date_range("1990", periods=ROWS, freq="MS"))
    return frame.assign(g=[f"half {k // 6}" for k in range(ROWS)])


def test_whole_weights_are_repeated_rows(data):
    data = data.reset_index(drop=True).assign(w=lambda x: x["w"] - 1, d=lambda x: x.index % 2)
    repeated = data.loc[data.index.repeat(data["w"])]
    ours = ew.Tobit(data["y"], data[["x", "d"]], weights=data["w"]).fit()
    same = ew.Tobit(repeated["y"], repeated[["x", "d"]]).fit()
    assert ours.nobs == (data["w"] > 0).sum()
    assert_allclose(*([x.llf, x.aic, x.bic, x.lr_test("d").statistic] for x in (ours, same)))
    assert_frame_equal(ours.to_frame(), same.to_frame())
    assert_frame_equal(ours.specification_tests(), same.specification_tests())
    for at in "overall", "mean":
        assert_frame_equal(ours.marginal_effects(at=at), same.marginal_effects(at=at))


def test_a_response_is_averaged_by_the_weights(data):
    fit = ew.Tobit(data["y"], data["x"], weights=1 + (data["x"] > 0)).fit()
    rise = (fit.predict(data.assign(x=data["x"] + 1)) - fit.predict())["censored_mean"]
    found = fit.irf(shock="x", horizon=0, paths=200 * ROWS, draws=0).to_frame()["estimate"][0]
    assert found == pytest.approx(np.average(rise, weights=1 + (data["x"] > 0)), abs=0.005)
    assert found > rise.mean() + 0.03


@pytest.mark.parametrize("cov_type", ["sandwich", "hac"])
def test_robust_results_do_not_depend_on_the_scale_of_the_weights(cov_type, data):
    one, two = (
        ew.Tobit(data["y"], data["x"], lags=1, weights=scale * data["w"]).fit(cov_type=cov_type)
        for scale in (1e-9, 1e9)
    )
    assert_frame_equal(one.to_frame(), two.to_frame())
    assert_frame_equal(one.specification_tests(), two.specification_tests())
    assert_frame_equal(*(fit.smallest_root(draws=50).to_frame() for fit in (one, two)))
    with pytest.raises(OptionError, match="Use wald_test"):
        one.lr_test("x")


def test_weights_that_cannot_be_counts_are_not_read_so_in_silence(data):
    model = ew.Tobit(data["y"], data["x"], lags=1, weights=data["w"] / 3)
    with pytest.warns(ew.ErptWarning, match="not whole numbers. Use cov_type='sandwich'"):
        assert "weights sum to" in str(model.fit())
    with pytest.raises(OptionError, match="not whole numbers"):
        model.select_order()


def test_without_limits_clustered_errors_are_those_of_weighted_least_squares(data):
    model = ew.Tobit(data["latent"], data["x"], left=None, weights=data["w"])
    theirs = sm.WLS(data["latent"], sm.add_constant(data["x"]), data["w"]).fit(
        cov_type="cluster", cov_kwds={"groups": pd.factorize(data["g"])[0]}
    )
    ours = model.fit(cov_type="cluster", groups=data["g"])
    assert_allclose(ours.cov_params() * (ROWS - 1) / (ROWS - 2), theirs.cov_params())
    assert "clustered in 60 groups" in str(ours)


def test_every_way_of_giving_rows_lines_up_with_lags_trimming_and_holes(data):
    holed = data.assign(
        x=data["x"].drop(data.index[[0, 1, 100]]), w=data["w"].drop(data.index[200])
    )
    by_hand = holed.assign(lag=data["raised"].shift()).dropna().reset_index(drop=True)
    expected = ew.Tobit(
        by_hand["raised"], by_hand[["lag", "x"]], left=by_hand["floor"], weights=by_hand["w"]
    ).fit(cov_type="cluster", groups=by_hand["g"])
    mixed, common = holed.sample(frac=1, random_state=0), {"lags": 1, "missing": "drop"}
    arrays, backwards = {name: list(mixed[name]) for name in mixed}, holed[::-1]
    fits = [
        ew.Tobit(mixed["raised"], mixed["x"], left=x["floor"], weights=x["w"], **common).fit(
            cov_type="cluster", groups=x["g"]
        )
        for x in (arrays, backwards[:-2], holed.to_period())
    ]
    model = ew.Tobit.from_formula("raised ~ x", mixed, left="floor", weights="w", **common)
    fits.append(pickle.loads(pickle.dumps(model)).fit(cov_type="cluster", groups="g"))
    for fit in fits:
        assert_allclose(fit.to_frame(), expected.to_frame(), rtol=1e-7)
        assert_allclose(fit.fittedvalues, expected.fittedvalues)


@pytest.mark.parametrize("dated", [True, False])
def test_weights_that_cover_only_some_rows_are_warned_of(dated, data):
    data = data if dated else data.reset_index(drop=True)
    with pytest.warns(ew.ErptWarning, match=f"weights lacks {ROWS - 100} rows of y"):
        fit = ew.Tobit(data["y"], data["x"], weights=data["w"].iloc[:100]).fit()
    assert fit.nobs == 100
    assert "weights lacks" in str(fit)


def test_a_cross_section_is_matched_by_its_labels(data):
    data = data.set_axis([f"firm {k}" for k in range(ROWS)])
    one, two = (
        ew.Tobit(data["y"], data["x"], weights=x["w"]).fit(cov_type="cluster", groups=x["g"])
        for x in (data, data[::-1])
    )
    assert_frame_equal(one.to_frame(), two.to_frame())


def test_beside_arrays_a_series_goes_by_position(data):
    rows = data.reset_index(drop=True).sort_values("x")
    y, x, groups = (
        rows["y"].to_numpy(),
        rows[["x"]].to_numpy(),
        pd.Series(rows.index // 5, rows.index),
    )
    fits = (ew.Tobit(y, x).fit(cov_type="cluster", groups=g) for g in (groups, groups.to_numpy()))
    assert_allclose(*(fit.bse for fit in fits))


def test_a_limit_by_row_is_a_shift_of_the_outcome(data):
    """With the limit among the regressors, y − limit is a Tobit censored at zero."""
    exog, future = data[["x", "floor"]], pd.DataFrame({"x": [0.0, 1], "floor": [2.0, -1]})
    ours = ew.Tobit(data["raised"], exog, left=data["floor"]).fit()
    same = ew.Tobit((data["raised"] - data["floor"]).rename("raised"), exog).fit()
    assert_allclose(ours.params - same.params, [0, 0, 1], atol=1e-9)
    assert_allclose(ours.resid, same.resid, atol=1e-9)
    assert_allclose(
        ours.predict(future) - same.predict(future), np.outer([2, -1], [1, 1, 1, 0]), atol=1e-9
    )
    assert_frame_equal(ours.specification_tests(), same.specification_tests())
    for at in "overall", "mean":
        assert_allclose(*(fit.marginal_effects(at=at).loc["x", "estimate"] for fit in (ours, same)))
    one, two = (fit.forecast(2, exog=future).to_frame() for fit in (ours, same))
    assert_allclose(one - two, np.outer([2, -1], [0, 1, 1, 1, 0]), atol=1e-9)
    assert_allclose(*(x.irf(shock="x", draws=0).to_frame() for x in (ours, same)), atol=1e-9)
    assert "censored at their own left limits" in str(ours)


def test_limits_that_are_all_alike_give_the_same_dynamics(data):
    holed, common = data.drop(data.index[50]), {"lags": 1, "missing": "drop"}
    one, two = (ew.Tobit(holed["y"], left=x, **common).fit() for x in (0, np.zeros(ROWS - 1)))
    assert_frame_equal(*(fit.smallest_root(draws=20).to_frame() for fit in (one, two)))
    assert_frame_equal(*(fit.irf(draws=10, paths=50).to_frame() for fit in (one, two)))
    future = pd.DataFrame({"left": [0, 0, 0]})
    assert_frame_equal(one.forecast(3).to_frame(), two.forecast(3, exog=future).to_frame())
    with pytest.raises(DataError, match="needs a column 'left'"):
        two.predict(pd.DataFrame({"L1.y": [0]}))


def test_with_clusters_the_root_has_the_clustered_interval(data):
    sample = ew.Tobit.simulate(errors="autocorrelated").to_frame()
    model = ew.Tobit(sample["y"], sample["x"], lags=1)
    fit = model.fit(cov_type="cluster", groups=sample.index // 10)
    root = fit.smallest_root(draws=20_000)
    assert_allclose([1 / root.upper, 1 / root.lower], fit.conf_int().loc["L1.y"], atol=0.002)
    with pytest.warns(ew.ErptWarning, match="take the rows as independent"):
        fit.specification_tests()
    with pytest.raises(OptionError, match="Use wald_test"):
        fit.lr_test("x")


def test_few_or_very_unequal_clusters_warn(data):
    model, rows = ew.Tobit(data["y"], data["x"]), np.arange(ROWS)
    with pytest.warns(WeakIdentificationWarning, match="count as about 4"):
        model.fit(cov_type="cluster", groups=rows.clip(max=180))
    with pytest.warns(WeakIdentificationWarning, match="only 2 clusters"):
        fit = model.fit(cov_type="cluster", groups=rows % 2)
    with pytest.raises(OptionError, match="at most 1"):
        fit.wald_test(["const", "x"])


def spoilt(value):
    return [*np.ones(12), value, *np.ones(ROWS - 13)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"weights": spoilt(-1)}, "'weights' is negative or infinite at 1991-01"),
        ({"weights": spoilt(np.inf)}, "negative or infinite"),
        ({"weights": spoilt("a")}, "'weights' holds text at 1991-01"),
        ({"weights": spoilt(np.nan)}, "'weights' has no value for 1991-01.*missing='drop'"),
        ({"weights": np.zeros(ROWS)}, "No row has a positive weight"),
        ({"weights": np.arange(ROWS) < 3}, "3 have a positive weight"),
        ({"weights": np.ones(5)}, "weights has 5 rows and y 360"),
        ({"weights": 2}, "weights must be one column"),
        ({"weights": "w"}, "only in a model made by from_formula"),
        ({"weights": pd.Series(np.ones(ROWS))}, "Give both the same index"),
        ({"left": np.zeros((ROWS, 2))}, "left must be one column"),
        ({"left": spoilt(np.nan), "right": 0.5}, "left must be below right"),
        ({"right": spoilt(0)}, "left must be below right, and is not at 1991-01"),
        ({"left": np.full(ROWS, np.nan)}, "no values in 'left'"),
    ],
)
def test_bad_weights_and_limits_are_named(settings, message, data):
    with pytest.raises(ew.ErptError, match=message):
        ew.Tobit(data["y"], data["x"], **settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"groups": None}, "go together"),
        ({"groups": "g", "cov_type": "sandwich"}, "go together"),
        ({"groups": "nope"}, "no such column"),
        ({"groups": spoilt(None)}, "groups has no value for 1991-01"),
        ({"groups": spoilt(1)}, "groups has one value"),
        ({"groups": np.ones((ROWS, 2))}, "one column"),
        ({"groups": "g", "hac_lags": 3}, "hac_lags needs"),
    ],
)
def test_bad_groups_are_named(settings, message, data):
    with pytest.raises(ew.ErptError, match=message):
        ew.Tobit.from_formula("y ~ x", data).fit(**{"cov_type": "cluster"} | settings)


@pytest.mark.parametrize("option", ["left", "weights"])
def test_clad_says_that_it_takes_neither(option, data):
    settings = {option: np.ones(ROWS)}
    with pytest.raises(OptionError, match="CLAD"):
        ew.CLAD(data["y"] + 1, data["x"], **settings)
    with pytest.raises(OptionError, match="CLAD"):
        ew.Tobit(data["y"] + 1, data["x"], **settings).compare_estimators()


@pytest.mark.parametrize("model", [ew.Tobit, ew.CLAD])
@pytest.mark.parametrize("limit", [0.1, 0.7])  # as a float32, one rounds up and the other down
def test_a_float32_at_the_limit_is_censored(model, limit, data):
    frame = data.assign(y=data["latent"].clip(limit, limit + 2))
    limits, single = {"left": limit, "right": limit + 2}, frame.astype({"y": "float32"})
    expected = (frame["y"] == limit).sum(), (frame["y"] == limit + 2).sum()
    assert model(single["y"], frame["x"], **limits).fit().n_censored == expected
    assert model.from_formula("y ~ x", single, **limits).fit().n_censored == expected
    narrow = {side: np.float32(value) for side, value in limits.items()}
    assert model(frame["y"], frame["x"], **narrow).fit().n_censored == expected


def test_a_float32_is_at_its_own_rows_limit_and_a_float64_near_one_is_not(data):
    expected = ((data["raised"] == data["floor"]).sum(), 0)
    for y, left in ("float32", "float64"), ("float64", "float32"):
        model = ew.Tobit(data["raised"].astype(y), data["x"], left=data["floor"].astype(left))
        assert model.fit().n_censored == expected
    near = data["latent"].clip(0.1).mask(data.index == data.index[0], 0.1 + 1e-10)
    assert ew.Tobit(near, data["x"], left=0.1).fit().n_censored[0] == (near == 0.1).sum()


@pytest.mark.parametrize("model", [ew.Tobit, ew.CLAD])
def test_a_fit_with_no_censored_row_warns_and_suggests_the_limit(model, data):
    with pytest.warns(ew.ErptWarning, match=r"nothing is treated as censored.*left=0\.25"):
        assert model(data["latent"].clip(0.25), data["x"]).fit().warnings
    assert not model(data["latent"], data["x"], left=None).fit().warnings
