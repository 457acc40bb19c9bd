import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats
from statsmodels.tools.numdiff import approx_fprime

import erpt_widgets as ew
from erpt_widgets.errors import DataError, OptionError, WeakIdentificationWarning

ROLES = {"censored": "I", "continuous": "dp", "censored_exog": "z1", "continuous_exog": "z2"}


def economy(rows, seed=0, reaction=0.5, effect=-1.0, covariance=0.3, excluded=1.0):
    """Solved by trying no intervention first, without the package."""
    rng = np.random.default_rng(seed)
    z1, z2 = rng.standard_normal((2, rows))
    u1, u2 = rng.multivariate_normal([0, 0], [[1.44, covariance], [covariance, 0.64]], rows).T
    without = 0.1 + excluded * z2 + u2
    wish = -0.2 + z1 + u1 + reaction * without
    amount = np.where(wish > 0, wish / (1 - reaction * effect), 0)
    columns = {"I": amount, "dp": without + effect * amount, "z1": z1, "z2": z2}
    return pd.DataFrame(columns | {"without": without, "latent": wish / (1 - reaction * effect)})


def fitted(frame, **keywords):
    return ew.SimultaneousTobit(frame, **ROLES | keywords).fit()


def shocks(theta, frame):
    u1 = frame["I"] - theta[0] * frame["dp"] - theta[1] - theta[2] * frame["z1"]
    u2 = frame["dp"] - theta[3] * frame["I"] - theta[4] - theta[5] * frame["z2"]
    return u1.to_numpy(), u2.to_numpy()


def rows_llf(theta, frame):
    """Equation A.3, row by row."""
    (u1, u2), (s1, s2, s12) = shocks(theta, frame), theta[6:]
    given = stats.norm(s12 / s2**2 * u2, np.sqrt(s1**2 - s12**2 / s2**2))
    seen = given.logpdf(u1) + np.log(1 - theta[0] * theta[3])
    return stats.norm.logpdf(u2, scale=s2) + np.where(frame["I"] > 0, seen, given.logcdf(u1))


@pytest.mark.filterwarnings("ignore:.*errors are not normal")  # a false alarm in this sample
def test_the_likelihood_is_the_integral_in_equation_4_18():
    fit = fitted(frame := economy(120))
    density = stats.multivariate_normal([0, 0], fit.sigma_u).pdf
    terms = [
        (1 - fit.reaction * fit.effect) * density([u1, u2])
        if amount
        else integrate.quad(lambda u, u2=u2: density([u, u2]), -15, u1)[0]
        for amount, u1, u2 in zip(frame["I"], *shocks(fit.params.to_numpy(), frame), strict=True)
    ]
    assert fit.llf == pytest.approx(np.log(terms).sum(), abs=1e-7)


def test_scores_and_information_are_the_numerical_derivatives():
    frame = economy(200)
    likelihood = ew.SimultaneousTobit(frame, **ROLES)._data.likelihood
    point = likelihood.start(-0.7, 0.3) + 0.05
    scores, information = likelihood.derivatives(point)
    by_row = approx_fprime(
        point, lambda x: rows_llf(likelihood.natural(x)[0], frame), centered=True
    )
    assert_allclose(scores, by_row, atol=1e-6)
    bends = approx_fprime(point, lambda x: likelihood.derivatives(x)[0].sum(axis=0), centered=True)
    assert_allclose(information, -bends, atol=1e-5)


def test_both_covariances_follow_from_the_papers_own_parameters():
    model = ew.SimultaneousTobit(frame := economy(400), **ROLES)
    theta = model.fit().params.to_numpy()
    scores = approx_fprime(theta, rows_llf, args=(frame,), centered=True)
    bread = np.linalg.inv(-sm.tools.numdiff.approx_hess(theta, lambda x: rows_llf(x, frame).sum()))
    assert_allclose(scores.sum(axis=0), 0, atol=1e-5)
    assert_allclose(model.fit().cov_params(), bread, atol=1e-6)
    assert_allclose(
        model.fit(cov_type="sandwich").cov_params(), bread @ scores.T @ scores @ bread, atol=1e-6
    )


def test_with_no_feedback_and_no_correlation_it_is_a_tobit_plus_least_squares():
    frame = economy(300)
    likelihood = ew.SimultaneousTobit(frame, **ROLES)._data.likelihood
    start = likelihood.start(-1.0)
    start[likelihood.d] = 0
    peak = likelihood.newton(start, np.delete(np.eye(9), [1, likelihood.d], axis=1))
    tobit = ew.Tobit(frame["I"], frame["z1"]).fit()
    ols = sm.OLS(frame["dp"], frame.assign(const=1)[["I", "const", "z2"]]).fit()
    assert peak.llf == pytest.approx(tobit.llf + ols.llf, abs=1e-8)
    assert_allclose(likelihood.natural(peak.working)[0][1:6], [*tobit.params, *ols.params])


def test_a_long_sample_recovers_the_parameters_and_the_potential_outcomes():
    fit = fitted(frame := economy(60_000))
    assert_allclose(fit.params, [0.5, -0.2, 1, -1, 0.1, 1, 1.2, 0.8, 0.3], atol=0.03)
    treated, effects = frame[frame["I"] > 0], fit.treatment_effects()
    truth = [
        -frame["latent"].mean(),
        (treated["dp"] - treated["without"]).mean(),
        treated["dp"].mean(),
        treated["without"].mean(),
        treated["dp"].var() - treated["without"].var(),
    ]
    assert_allclose(effects["estimate"], truth, atol=0.015)
    assert_allclose(
        fit.reduced_form().loc[["z1", "z2"]], np.array([[1, -1], [0.5, 1]]) / 1.5, atol=0.02
    )
    assert_allclose(fit.fittedvalues.mean(), frame[["I", "dp"]].mean(), atol=0.01)
    assert fit.rsquared["I"] == pytest.approx(frame["I"].corr(fit.fittedvalues["I"]) ** 2, abs=0.01)
    assert not fit.warnings


def test_influences_are_what_dropping_a_row_does():
    fit = fitted(frame := economy(3000))
    from erpt_widgets.models.censored.simultaneous import treatment_effects as statistics

    def every(fit):
        return [
            *statistics.treatment_effects(fit._fit, fit._evidence.market("fiml")).values(),
            *statistics.endogeneity_moments(fit._fit),
        ]

    values, influence = map(np.array, zip(*every(fit), strict=True))
    influence -= influence.mean(axis=1, keepdims=True)
    for row in range(6):
        shorter = fitted(frame.drop(row).reset_index(drop=True))
        assert_allclose(
            values - [x for x, _ in every(shorter)], influence[:, row], rtol=0.03, atol=3e-6
        )


def test_hac_errors_with_no_lags_are_the_independent_ones():
    fit = fitted(economy(300))
    assert_allclose(fit.treatment_effects(cov_type="hac", hac_lags=0), fit.treatment_effects())
    assert not np.allclose(
        fit.treatment_effects(cov_type="hac", bandwidth=9), fit.treatment_effects()
    )


@pytest.mark.parametrize(("name", "place"), [("reaction", 0), ("effect", 3)])
def test_at_a_profile_bound_the_ratio_is_the_critical_value(name, place):
    fit = fitted(frame := economy(250))
    for bound in fit.profile().intervals.loc[name, ["lower", "upper"]]:
        with np.errstate(invalid="ignore"):
            best = optimize.minimize(
                lambda x, bound=bound: -rows_llf(np.insert(x, place, bound), frame).sum(),
                np.delete(fit.params.to_numpy(), place),
                method="SLSQP",
            )
        assert 2 * (fit.llf + best.fun) == pytest.approx(3.8415, abs=0.005)


@pytest.mark.parametrize("seed", range(6))
def test_a_useless_instrument_warns_and_keeps_the_model_coherent(seed):
    with pytest.warns(WeakIdentificationWarning, match="reaction"):
        fit = fitted(economy(200, seed, excluded=0.0))
    assert fit.coherence > 0
    assert np.linalg.eigvalsh(fit.sigma_u).min() > 0
    assert abs(fit.effect + 1) < 3.5 * fit.bse["dp", "I"]


def test_the_triangular_model_needs_no_exclusion():
    frame = economy(5000, reaction=0.0)
    with pytest.raises(OptionError, match="not identified"):
        fitted(frame, censored_exog=["z1", "z2"])
    fit = fitted(frame, censored_exog=["z1", "z2"], triangular=True)
    assert fit.reaction == 0
    assert fit.effect == pytest.approx(-1, abs=0.05)
    assert list(fit.profile().intervals.index) == ["effect"]


def test_units_change_the_slopes_and_nothing_else():
    frame = economy(300)
    plain, scaled = fitted(frame), fitted(frame * [1e7, 1e-3, 1e4, 1e-5, 1, 1])
    assert scaled.effect == pytest.approx(plain.effect * 1e-10)
    assert_allclose(scaled.to_frame()["z"], plain.to_frame()["z"], rtol=1e-5)
    assert_allclose(scaled.endogeneity_tests()["z"], plain.endogeneity_tests()["z"], rtol=1e-5)


@pytest.mark.parametrize("method", ["lr", "wald"])
def test_structural_change_is_found_where_it_is_whatever_the_lengths(method):
    first = fitted(economy(2000))
    same, other = fitted(economy(500, 1)), fitted(economy(500, 1, effect=-1.5))
    assert first.structural_change(same, method=method).pvalue > 0.01
    assert first.structural_change(other, method=method).pvalue < 1e-6
    assert first.structural_change(same, method=method).df == 9


def test_the_counterfactual_reruns_the_market_equation_without_intervention():
    frame = economy(300)
    frame = frame.assign(echo=frame["dp"].shift(), earlier=frame["I"].shift(3)).dropna()
    fit = fitted(frame, continuous_exog=["z2", "echo", "earlier"])
    b, path = fit.params["dp"], []
    for t, row in enumerate(frame.itertuples()):
        rest = row.dp - b["I"] * row.I - b["echo"] * row.echo - b["earlier"] * row.earlier
        path.append(
            rest + b["echo"] * (path[-1] if t else row.echo) + b["earlier"] * row.earlier * (t < 3)
        )
    table = fit.counterfactual().to_frame()
    assert_allclose(table["estimate"], np.cumsum(path))
    assert table["lower"].iloc[-1] < frame["without"].sum() < table["upper"].iloc[-1]


def test_the_simulator_solves_both_equations():
    frame = ew.SimultaneousTobit.simulate(
        reaction=1, effect=-0.5, correlation=-0.4, nobs=30_000
    ).to_frame()
    assert_allclose(fitted(frame).params, [1, 0, 1, -0.5, 0, 1, 1, 1, -0.4], atol=0.05)
    assert_allclose(frame["dp"], frame["dp_with"].where(frame["I"] > 0, frame["dp_without"]))
    with pytest.raises(OptionError, match="below 1"):
        ew.SimultaneousTobit.simulate(reaction=2, effect=1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda x: x.assign(I=x["I"] - 0.1), "negative"),
        (lambda x: x.assign(I=0.0), "above zero in 0"),
        (lambda x: x.assign(z1=x["dp"]), "z1"),
        (lambda x: x.assign(z1=x["z1"] * (x["I"] == 0)), "never varies while"),
        (lambda x: x.assign(z2=x["z2"].mask(x.index == 7)), "row 7"),
    ],
)
def test_bad_data_are_named(change, words):
    with pytest.raises(DataError, match=words):
        fitted(change(economy(100)))


def test_daily_regressors_for_a_buyer_quoting_the_other_way():
    rng, days = np.random.default_rng(0), pd.bdate_range("2020-01-01", periods=200)
    level, bought = rng.standard_normal(200).cumsum(), rng.standard_normal(200).clip(0)
    raw = pd.DataFrame(
        {"sold": -bought, "rate": np.exp(level / 100), "home": rng.random(200)}, days
    )
    roles = {"intervention": "sold", "exchange_rate": "rate", "home_rate": "home"}
    model = ew.SimultaneousTobit.from_daily(
        raw.drop(days[150]), **roles, side="buy", up_is="appreciation"
    )
    row = model.data.loc[days[100]]
    expected = {
        "I": bought[100],
        "dp": level[100] - level[99],
        "L30.I": bought[70],
        "dp3:7": level[97] - level[93],
    }
    assert_allclose(row[list(expected)], list(expected.values()))
    assert row["dr"] == pytest.approx(-raw["home"].diff().iloc[100])
    assert model.data.index[0] == days[30]
    assert not model.data.loc[days[150], ["I", "dp", "dr"]].any()
    with pytest.warns(ew.ErptWarning, match="other side"):
        ew.SimultaneousTobit.from_daily(raw.assign(sold=level - level.mean()), **roles)
