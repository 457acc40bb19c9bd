import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.errors import collect_warnings
from tests import support


def lagged(frame, lags):
    columns = {f"L{k}.{x}": frame[x].shift(k) for k in range(1, lags + 1) for x in frame}
    return sm.add_constant(pd.DataFrame(columns)).iloc[lags:]


def one_equation(y, x, tested, **options):
    fit = sm.OLS(y.loc[x.index], x).fit(**options)
    return fit.wald_test(np.eye(x.shape[1])[x.columns.isin(tested)], use_f=False, scalar=True)


@pytest.mark.parametrize("kind", ["f", "wald"])
@pytest.mark.parametrize(
    ("caused", "causing"), [("cpi", "e"), ("e", ["cpi", "ppi"]), (["cpi", "e"], "ppi")]
)
def test_it_equals_statsmodels(caused, causing, kind, frame):
    exog = pd.Series(np.sin(np.arange(160)), frame.index, name="oil")
    fit = ew.VAR(frame, lags=3, trend="ct", exog=exog).fit()
    peer = sm.tsa.VAR(frame, exog=exog).fit(3, trend="ct")
    ours, theirs = (each.test_causality(caused, causing, kind=kind) for each in (fit, peer))
    assert_allclose([ours.statistic, ours.pvalue], [theirs.test_statistic, theirs.pvalue])
    assert ours.df == theirs.df


def test_by_default_it_is_the_f_test_of_all_the_others(frame):
    test = ew.VAR(frame).fit().test_causality("cpi")
    theirs = sm.tsa.VAR(frame).fit(2).test_causality("cpi", ["e", "ppi"])
    row = test.to_frame().iloc[0]
    assert row["hypothesis"] == "e and ppi do not Granger-cause cpi"
    assert_allclose(row.iloc[1:].tolist(), [theirs.test_statistic, 4, 453, theirs.pvalue])
    assert f"Rejected at 5%: F(4, 453) = {theirs.test_statistic:.2f}" in str(test)


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC3"])
def test_the_table_has_each_equations_own_wald_tests(cov_type, frame):
    table = ew.VAR(frame).fit().granger_tests(cov_type=cov_type).to_frame()
    assert table["causing"].tolist()[:4] == ["ppi", "cpi", "all others", "e"]
    assert len(table) == 9
    for row in table.itertuples():
        causes = set(frame) - {row.caused} if row.causing == "all others" else [row.causing]
        tested = [f"L{k}.{name}" for k in (1, 2) for name in causes]
        theirs = one_equation(frame[row.caused], lagged(frame, 2), tested, cov_type=cov_type)
        assert_allclose([row.statistic, row.pvalue], [theirs.statistic, theirs.pvalue])
        assert row.df == len(tested)


def test_across_equations_hc3_is_the_jackknife(frame):
    x, y = lagged(frame, 1).to_numpy(), frame[["ppi", "cpi"]].to_numpy()[1:]
    whole = np.linalg.lstsq(x, y)[0][1]
    without = [np.linalg.lstsq(np.delete(x, t, 0), np.delete(y, t, 0))[0][1] for t in range(159)]
    changes = np.array(without) - whole
    fit = ew.VAR(frame, lags=1).fit()
    test = fit.test_causality(["ppi", "cpi"], "e", kind="wald", cov_type="HC3")
    assert_allclose(test.statistic, whole @ np.linalg.solve(changes.T @ changes, whole))


def test_a_period_with_a_dummy_of_its_own_is_as_if_left_out(frame):
    dummy = pd.Series(frame.index == "2005-03", frame.index, float, "crisis")
    test = ew.VAR(frame, lags=1, exog=dummy).fit().test_causality("cpi", "e", cov_type="HC3")
    x = lagged(frame, 1).drop(pd.Timestamp("2005-03"))
    theirs = one_equation(frame["cpi"], x, ["L1.e"], cov_type="HC3")
    assert_allclose(test.statistic, theirs.statistic)
    with pytest.warns(ew.ErptWarning, match="Outliers in 2005-03"):
        fit = ew.VAR(frame.join(dummy), lags=1).fit()
    with pytest.raises(ew.ErptError, match="rests on 2005-04 alone"):
        fit.granger_tests(cov_type="HC3")


def test_in_a_long_sample_hc3_has_its_size_when_the_variance_breaks():
    rng, rejected = np.random.default_rng(0), []
    for _ in range(400):
        noise = rng.standard_normal((800, 2)) * np.repeat([1, 3], [600, 200])[:, None]
        with collect_warnings():
            test = ew.VAR(noise, lags=2).fit().test_causality
        with collect_warnings() as messages:
            found = [test("y1", cov_type=x).pvalue < 0.05 for x in ("nonrobust", "HC3")]
        rejected.append([*found, found[0] and not messages])
    plain, robust, unwarned = np.mean(rejected, axis=0)
    assert plain > 0.2
    assert unwarned < 0.08
    assert abs(robust - 0.05) < 3 * np.sqrt(0.05 * 0.95 / 400)


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC3"])
def test_a_block_is_tested_as_the_var_that_it_is(cov_type, frame):
    tests = ew.VAR(frame, exogenous_block=["e", "ppi"]).fit().granger_tests(cov_type=cov_type)
    alone = ew.VAR(frame[["e", "ppi"]]).fit().granger_tests(cov_type=cov_type)
    assert_frame_equal(tests.to_frame().iloc[:4], alone.to_frame())
    assert tests.to_frame()["causing"].tolist()[4:] == ["e", "ppi", "all others"]


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC3"])
def test_outside_a_block_the_test_has_its_size(cov_type):
    # The errors are so correlated that the block's own sampling error is most of the variance.
    rng, mixing = np.random.default_rng(0), np.array([[1, 0.9], [0, 0.4]])
    fits = (
        ew.VAR(rng.standard_normal((150, 2)) @ mixing, exogenous_block="y1").fit()
        for _ in range(400)
    )
    size = np.mean([fit.test_causality("y2", cov_type=cov_type).pvalue < 0.05 for fit in fits])
    assert abs(size - 0.05) < 3 * np.sqrt(0.05 * 0.95 / 400)


@pytest.mark.parametrize("cov_type", ["nonrobust", "HC3"])
def test_wild_scales_give_the_same_tests(cov_type, frame):
    plain, wild = (
        ew.VAR(f).fit().test_causality(["e", "ppi"], cov_type=cov_type).statistic
        for f in (frame, frame * [1e-9, 1e12, 1] + [0, 0, 1e6])
    )
    assert_allclose(wild, plain, rtol=1e-6)


def test_the_table_reads_draws_and_pickles():
    lag = np.array([[0.3, 0.0], [0.5, 0.3]])
    fit = ew.VAR(support.simulate(300, 0, lag, np.eye(2)), lags=1).fit()
    tests = pickle.loads(pickle.dumps(fit.granger_tests()))
    assert tests.summary().reading == "At 5%, these are Granger-caused: ppi by e."
    bars, critical = tests._chart().panels[1].marks
    assert_allclose(bars.y, fit.test_causality("ppi").statistic)
    assert_allclose(critical.y, 1.959964**2, rtol=1e-6)
    assert len(tests.plot().axes) == 2


REFUSED = {
    "without a prior": lambda f: ew.VAR(f, prior=ew.Minnesota()).fit().granger_tests(),
    "has lags=0": lambda f: ew.VAR(f, lags=0).fit().test_causality("e"),
    "at least two variables": lambda f: ew.VAR(f[["e"]]).fit().granger_tests(),
    "lags of 'cpi' to zero": lambda f: (
        ew.VAR(f, exogenous_block=["e", "ppi"]).fit().test_causality("e")
    ),
    "both have 'e'": lambda f: ew.VAR(f).fit().test_causality("e", ["e", "cpi"]),
    "none is left to cause": lambda f: ew.VAR(f).fit().test_causality(list(f)),
    "causing cannot be 'gdp'": lambda f: ew.VAR(f).fit().test_causality("e", "gdp"),
    "kind cannot be 'lr'": lambda f: ew.VAR(f).fit().test_causality("e", kind="lr"),
    "cov_type cannot be 'HC0'": lambda f: ew.VAR(f).fit().granger_tests(cov_type="HC0"),
    "cannot test 50 coefficients": lambda f: (
        ew.VAR(f[:145], lags=25).fit().test_causality("e", cov_type="HC3")
    ),
}


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.InstabilityWarning")
@pytest.mark.parametrize("message", REFUSED)
def test_a_test_that_means_nothing_is_refused(message, frame):
    with pytest.raises(ew.ErptError, match=message):
        REFUSED[message](frame)


@pytest.mark.parametrize(("key", "cov_type"), [("wald", "nonrobust"), ("wald_hc3", "HC3")])
def test_it_equals_lmtest_and_sandwich(key, cov_type):
    case, data = support.reference("peers/var/granger")
    fit = ew.VAR(data, lags=case["spec"]["lags"]).fit()
    for each in case["results"]["cases"]:
        ours = fit.test_causality(each["caused"], each["causing"], kind="wald", cov_type=cov_type)
        expected = [each[key][name] for name in ("statistic", "df", "p_value")]
        assert_allclose([ours.statistic, ours.df, ours.pvalue], expected, rtol=1e-9)


def test_a_test_on_an_explosive_var_carries_the_warning(frame):
    with pytest.warns(ew.errors.InstabilityWarning):
        fit = ew.VAR(frame.assign(e=frame["e"] + 1.05 ** np.arange(160)), lags=1).fit()
    for kind in "f", "wald":
        assert fit.warnings[0] in str(fit.test_causality("cpi", kind=kind))
