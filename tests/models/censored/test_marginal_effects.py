"""Effects belong to the variables, however a formula is spelled. The data are simulated."""

import pickle

import numpy as np
import pandas as pd
import patsy
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import erpt_widgets as ew


@pytest.fixture(scope="module")
def data():
    rng, rows = np.random.default_rng(0), 400
    frame = pd.DataFrame(
        {
            "age": rng.uniform(1, 5, rows),
            "z": rng.normal(size=rows),
            "g": rng.choice(list("abc"), rows),
            "d": 1 * (rng.random(rows) < 0.4),
            "k": rng.integers(0, 4, rows),
            "w": rng.integers(1, 4, rows),
        },
        pd.date_range("1980", periods=rows, freq="MS"),
    )
    index = 0.3 * frame["age"] * (1 + (frame["g"] == "b")) - 1 + 0.3 * frame["z"] + frame["d"] / 4
    return frame.assign(y=(index + rng.normal(size=rows)).clip(0), e=1 * (frame["z"] > 0.2))


def effects(terms, data, at="overall", **settings):
    fit = ew.Tobit.from_formula(f"y ~ {terms}", data, **settings).fit()
    return fit.marginal_effects(at=at)[["estimate", "se"]]


@pytest.mark.parametrize("at", ["overall", "mean"])
@pytest.mark.parametrize(
    ("usual", "other"),
    [
        ("g * age", "g + g:age"),
        ("g * age", "g / age - 1"),
        ("g * age", "C(g, Sum) * center(age)"),
        ("g * age", "I(g == 'b') + I(g == 'c') + age + I((g == 'b') * age) + I((g == 'c') * age)"),
        ("age * z", "age + z + I(age * z)"),
        ("d * e", "d + e + I(d * e)"),
        ("g * d", "g:d + g"),
        ("age + I(age ** 2)", "bs(age, degree=2, df=2)"),
        ("age + I(age ** 2)", "I(age - age.mean()) + I((age - age.mean()) ** 2)"),
        ("lag(z, 1) + I(lag(z, 1) ** 2)", "I(lag(z, 1) + 1) + np.square(lag(z, 1) - 2)"),
    ],
)
def test_two_spellings_of_one_model_have_the_same_effects(usual, other, at, data):
    one, two = effects(usual, data, at), effects(other, data, at)
    assert len(one) == {"g": 3, "d": 2, "a": 1 + ("z" in usual), "l": 1}[usual[0]]
    assert_allclose(two.loc[one.index], one, rtol=1e-5)


@pytest.mark.parametrize(
    "terms", ["g + g:age", "g + np.log(age) + I(age ** 2)", "g * cr(age, 3, constraints='center')"]
)
def test_effects_equal_a_numerical_calculation_on_patsys_columns(terms, data):
    fit = ew.Tobit.from_formula(f"y ~ {terms}", data[::-1], weights="w").fit()
    design = patsy.dmatrix(terms, data).design_info
    order = [
        design.column_names.index(x.replace("const", "Intercept", x == "const"))
        for x in fit.params.index
    ]
    moves = [{"g": "b"}, {"g": "c"}, {"g": "a"}, *({"age": data["age"] + h} for h in (1e-4, -1e-4))]
    x = np.array([patsy.dmatrix(design, data.assign(**move)) for move in moves])[..., order]

    def by_hand(theta):
        u = x @ theta[:-1] / theta[-1]
        mean = theta[-1] * np.average(u * stats.norm.cdf(u) + stats.norm.pdf(u), 1, data["w"])
        return np.array([mean[0] - mean[2], mean[1] - mean[2], (mean[3] - mean[4]) / 2e-4])

    theta = np.append(fit.params, fit.sigma)
    slopes = np.array([by_hand(theta + h) - by_hand(theta - h) for h in 1e-4 * np.eye(len(theta))])
    table = fit.marginal_effects()
    assert table["dummy"].to_dict() == {"g[T.b]": True, "g[T.c]": True, "age": False}
    assert_allclose(table["estimate"], by_hand(theta), rtol=1e-6)
    assert_allclose(table["se"] ** 2, np.diag(slopes.T @ fit._covariance @ slopes) / 4e-8, 1e-4)


@pytest.mark.parametrize("at", ["overall", "mean"])
def test_a_formula_has_the_effects_of_the_same_columns_made_by_hand(at, data):
    exog = patsy.dmatrix("g + age", data, return_type="dataframe").iloc[:, 1:]
    products = [("age", "age"), ("L1.age", "L1.age"), ("g[T.b]", "age"), ("g[T.c]", "age")]
    plain = ew.Tobit(data["y"], exog, lags=1, exog_lags={"age": 1}, interactions=products).fit()
    lags = {"age": 1, "I(age ** 2)": 1}
    ours = effects("g * age + I(age ** 2)", data, at, lags=1, exog_lags=lags)
    pd.testing.assert_frame_equal(ours, plain.marginal_effects(at=at)[["estimate", "se"]])


@pytest.mark.parametrize(
    ("terms", "labels"),
    [
        ("C(g, Treatment('b'))", ["C(g, Treatment('b'))[T.a]", "C(g, Treatment('b'))[T.c]"]),
        ("C(d) + lag(z, 2) + Q('age')", ["C(d)[T.1]", "lag(z, 2)", "Q('age')"]),
        ("np.log(age)", ["np.log(age)"]),
        ("age + C(age > 3)", ["C(age > 3)[T.True]", "age"]),
        ("z + z.shift(1) + age.diff()", ["z", "z.shift(1)", "age.diff()"]),
    ],
)
def test_a_column_that_can_move_alone_keeps_its_label_and_its_coefficient(terms, labels, data):
    fit = pickle.loads(pickle.dumps(ew.Tobit.from_formula(f"y ~ {terms}", data).fit()))
    table = fit.marginal_effects(kind="latent_mean").loc[labels]
    assert_allclose(table[["estimate", "se"]], fit.to_frame().loc[labels, ["estimate", "se"]], 1e-6)


def test_rows_that_sit_on_a_jump_take_the_slope_of_their_own_side(data):
    fit = ew.Tobit.from_formula("y ~ age + k + I(k * (k > 1))", data).fit()
    expected = fit.params["k"] + fit.params["I(k * (k > 1))"] * (data["k"] > 1).mean()
    found = fit.marginal_effects(kind="latent_mean").loc["k", "estimate"]
    assert found == pytest.approx(expected, rel=1e-6)


def test_what_cannot_follow_its_variable_is_named(data):
    with pytest.warns(ew.ErptWarning, match=r"hold 'z.diff\(\)' fixed"):
        effects("age + z + z.diff()", data)
    fit = ew.Tobit.from_formula("y ~ g * age + z + I(z ** 2)", data).fit()
    assert not fit.irf(shock="age", draws=0).warnings
    with pytest.warns(ew.ErptWarning, match=r"holds 'I\(z \*\* 2\)' fixed"):
        fit.irf(shock="z", draws=0)
