import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import EstimationError, OptionError, WeakIdentificationWarning
from tests import support

NAMES = ["output", "exchange_rate", "reserves", "money", "rate", "foreign_rate"]
TRUTH = {
    "g12": 0.3,
    "g13": 0.6,
    "g14": -0.8,
    "g21": -1.0,
    "g31": -0.2,
    "g34": -0.5,
    "g41": 0.4,
    "g42": -0.3,
    "g43": 0.2,
    "g45": 0.1,
}


def economy(rows, seed=0):
    g = np.zeros((6, 6))
    g[1:, 0] = 0.5
    for label, value in TRUTH.items():
        g[int(label[1]), int(label[2])] = value
    g[[1, 3], 5] = -g[[1, 3], 4]
    y = np.random.default_rng(seed).standard_normal((rows, 6)) @ np.linalg.inv(np.eye(6) - g).T
    for t in range(1, rows):
        y[t] += 0.5 * y[t - 1]
    return pd.DataFrame(y, columns=NAMES)


@pytest.mark.filterwarnings("ignore:The shocks have fat tails")
def test_it_equals_r_vars():
    case, data = support.reference("svar_canada_nonrecursive")
    theirs, fit = case["results"], ew.VAR(data[case["spec"]["variables"]], lags=2).fit()
    shocks = fit.short_run({"e": ["rw"], "prod": [], "rw": ["U"], "U": ["e", "prod"]})
    places, close = ([0, 2, 3, 3], [2, 3, 0, 1]), {"rtol": 1e-5, "atol": 1e-7}
    assert_allclose(shocks.coefficients["estimate"], -np.array(theirs["A"])[places], **close)
    assert_allclose(shocks.coefficients["se"], np.array(theirs["A_se"])[places], rtol=1e-3)
    assert_allclose(shocks.shock_sd["estimate"], np.diag(theirs["B"]), **close)
    assert_allclose(shocks.shock_sd["se"], np.diag(theirs["B_se"]), rtol=1e-3)
    assert_allclose(support.cube(shocks.irf(horizon=20, draws=0)), theirs["irf"], **close)
    assert_allclose(support.cube(shocks.fevd(horizon=20, draws=0)), theirs["fevd"], **close)
    test = shocks.overidentification_test()
    assert_allclose(
        [test.statistic, test.df, test.pvalue],
        list(theirs["lr_overidentification"].values()),
        **close,
    )


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.WeakIdentificationWarning")
def test_the_papers_pattern_is_recovered_with_uncorrelated_shocks_in_any_units():
    frame = economy(40_000)
    shocks = ew.VAR(frame, lags=1).fit().short_run(ew.papers.fackler.pattern())
    assert_allclose(shocks.coefficients["estimate"], list(TRUTH.values()), atol=0.04)
    assert_allclose(shocks.structural_shocks.corr(), np.eye(6), atol=1e-9)
    scaled = (
        ew.VAR(frame * [1, 1e-4, 1e5, 3, 1e-2, 1e-2], lags=1)
        .fit()
        .short_run(ew.papers.fackler.pattern())
    )
    assert_allclose(scaled.coefficients["t"], shocks.coefficients["t"], rtol=1e-6)
    with pytest.raises(EstimationError, match="exactly identified"):
        shocks.overidentification_test()


def volatile_together(rows, impact):
    """Shocks of unit variance, with E[ε₁² ε₂²] = (0.2² + 1.8²) / 2 = 1.64."""
    rng = np.random.default_rng(0)
    shocks = rng.standard_normal((rows, 3)) * rng.choice([0.2, 1.8], (rows, 1)) ** 0.5
    return pd.DataFrame(shocks @ impact.T, columns=support.NAMES)


def test_in_a_recursive_pattern_the_sandwich_errors_are_whites():
    import statsmodels.api as sm

    frame = volatile_together(2000, support.IMPACT)
    shocks = ew.VAR(frame, lags=0).fit().short_run({"ppi": [], "cpi": ["ppi"]})
    white = sm.OLS(frame["cpi"], sm.add_constant(frame[["e", "ppi"]])).fit(cov_type="HC2")
    assert shocks.standard_errors().iloc[0] == pytest.approx(white.bse["ppi"], rel=0.003)
    with pytest.warns(ew.ErptWarning, match=r"fat tails.*'cpi ← ppi' should be up to 1.[23] times"):
        assert shocks.coefficients["se"].item() < white.bse["ppi"] / 1.2


def test_the_sandwich_and_the_scaled_ratio_follow_the_shocks_fourth_moments():
    frame = volatile_together(100_000, np.linalg.inv(np.eye(3) - 0.5 * np.eye(3, k=-1)))
    shocks = ew.VAR(frame, lags=0).fit().short_run({"e": [], "ppi": ["e"], "cpi": ["ppi"]})
    ratios = shocks.standard_errors() / shocks.standard_errors(cov_type="nonrobust")
    assert_allclose(ratios**2, [1.64] * 2 + [(3 * 1.64 - 1) / 2] * 3, rtol=0.05)
    plain, scaled = (
        shocks.overidentification_test(cov_type=x).statistic for x in ("nonrobust", "sandwich")
    )
    assert plain / scaled == pytest.approx(1.64, rel=0.05)
    with pytest.raises(OptionError, match="cov_type"):
        shocks.standard_errors(cov_type="HC3")


def test_a_recursive_pattern_is_cholesky():
    fit = ew.VAR(support.simulate(300, 0)).fit()
    assert_allclose(
        fit.short_run({"ppi": [], "cpi": ["ppi"]}).impact, fit.recursive().impact, atol=1e-10
    )


def test_both_solutions_of_a_cycle_are_found_and_reported():
    impact = np.linalg.inv(np.eye(3) - 0.5 * np.roll(np.eye(3), 1, axis=1))
    fit = ew.VAR(support.simulate(5000, 0, impact=impact)).fit()
    cycle = {"e": ["ppi"], "ppi": ["cpi"], "cpi": ["e"]}
    with pytest.warns(WeakIdentificationWarning, match="2 sets"):
        first, second = (fit.short_run(cycle, solution=k) for k in (0, 1))
    assert_allclose(first.solutions, [[0.5, 2]] * 3, rtol=0.12)
    assert_allclose(second.impact @ second.impact.T, fit.sigma_u)


@pytest.mark.parametrize(
    "equations",
    [
        {"e": [], "ppi": ["e"], "cpi": {"e": 0.0, "ppi": "b"}},
        {"e": [], "ppi": {"e": "b"}, "cpi": {"ppi": "b"}},
    ],
)
def test_in_a_long_sample_the_posterior_has_the_standard_errors_spread(equations):
    impact = np.linalg.inv(np.eye(3) - 0.5 * np.eye(3, k=-1))
    shocks = ew.VAR(support.simulate(3000, 0, impact=impact), lags=1).fit().short_run(equations)
    drawn = shocks._sampler(3000, 0).impact
    slope, expected = drawn[2, 1] / drawn[1, 1], shocks.coefficients.iloc[-1]
    assert slope.mean() == pytest.approx(expected["estimate"], abs=0.1 * expected["se"])
    assert slope.std() == pytest.approx(expected["se"], rel=0.06)
    assert drawn[0, 0].std() == pytest.approx(shocks.shock_sd.loc["e", "se"], rel=0.06)


@pytest.mark.parametrize(
    ("equations", "words"),
    [
        ({"e": ["ppi"], "ppi": ["e"]}, "order condition"),
        ({"e": ["ppi"], "ppi": ["e"], "cpi": []}, "rank condition fails.*'e ← ppi'"),
        ({"ppi": ["e"], "cpi": []}, "fundamental"),
        ({"e": ["e"], "cpi": []}, "Choose from 'cpi'"),
        (["e"], "must map"),
    ],
)
def test_a_bad_pattern_says_why(equations, words):
    with pytest.raises(OptionError, match=words):
        ew.VAR(support.simulate(100, 0)).fit().short_run(equations)


@pytest.mark.parametrize(
    "identify", [lambda x: x.recursive(), lambda x: x.sign_restricted({"e": "+"}, horizon=0)]
)
def test_the_historical_decomposition_adds_up_and_follows_the_responses(identify):
    frame = support.simulate(90, 0)
    shocks = identify(ew.VAR(frame, trend="ct", seasonal=True).fit())
    table = shocks.historical_decomposition(start="2003-01").to_frame()
    assert_allclose(
        table.pivot_table("value", "period", "variable", "sum")[frame.columns], frame.loc["2003":]
    )
    name, happened = shocks.impact.columns[0], shocks.structural_shocks.loc["2003":].iloc[:, 0]
    response = shocks._representative().responses(len(happened), [0], accumulate=False)[:, 2, 0, 0]
    part = table.loc[(table["variable"] == "cpi") & (table["part"] == name), "value"]
    assert_allclose(part, np.convolve(response, happened)[: len(happened)], atol=1e-10)
