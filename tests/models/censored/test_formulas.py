"""Formulas and hypotheses, against patsy, whose conventions they keep."""

import pickle
import subprocess
import sys
import threading
from decimal import Decimal

import numpy as np
import pandas as pd
import patsy
import polars as pl
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import DataError, OptionError
from erpt_widgets.models.censored.formula.constraints import linear_constraints

ORDER = ["c", "a", "b"]
IMPORTED = patsy.Treatment("c")


class ShareOfLargest:
    def memorize_chunk(self, x):
        self.largest = x.max()

    def memorize_finish(self):
        pass

    def transform(self, x):
        return x / self.largest


share = patsy.stateful_transform(ShareOfLargest)


@pytest.fixture(scope="module")
def data():
    """Simulated."""
    rng, rows = np.random.default_rng(0), 300
    frame = pd.DataFrame(rng.normal(size=(rows, 4)), columns=["x", "z", "w", "my x"])
    return frame.assign(
        y=(2 + frame["x"] + rng.normal(size=rows)).clip(0),
        a=rng.choice(list("bac"), rows),
        b=rng.choice(["u", "v"], rows),
        k=rng.integers(1, 7, rows),
        flag=rng.random(rows) < 0.5,
        size=pd.Categorical(rng.choice(["low", "high"], rows), ["low", "high"]),
    )


TERMS = [
    *("1", "x - 1", "0 + x", "x + 0", "(x + z - 1)", "x + (z - 1)", "x - 1 + 1", "x + z - z"),
    *("x * z", "x:z", "a / x", "(a + b) / x", "x + a + z:b", "(x + z + w)**2", "(a + b + flag)**3"),
    *("a", "a + b - 1", "a:b", "a:b - 1", "a:b:flag", "x:a", "flag * x", "size", "x>0"),
    *("C(k)", "C(a, Treatment('b'))", 'C(a,Treatment(reference = "c"))', "C(k, Treatment(-1))"),
    *("C(a, levels=ORDER)", "C(C(a, Sum), levels=ORDER)", "C(a, Sum('a'))", "C(a, Sum) - 1"),
    *("C(k, Helmert)", "C(a, Helmert) - 1", "C(k, Diff)", "C(a, Diff) - 1", "C(k, Poly)"),
    *("C(a, Poly([1, 2, 10])) - 1", "C(a, [[1], [2], [4]])", "C(a, IMPORTED)"),
    *("C(a, ContrastMatrix([[1], [2], [4]], ['[dose]']))", "I(x**2) + I(x ** 2)", "I(x*-z)"),
    *(
        "Q('my x')",
        "np.log( k+1 )",
        "np.column_stack([x,z]):b",
        "I(a.isin(['a', ')']))",
        "share(x)",
    ),
    *("center(x)", "I(center(x) * center(x))", "scale(x)", "standardize(x, ddof=1)"),
    *("bs(x, 5)", "bs(x, knots=[0.5, -0.5], degree=2)", "bs(x, 4, include_intercept=True) - 1"),
    *("cr(x, 4) - 1", "cc(x, df=4, constraints='center')"),
    "te(cr(x, 3), cc(z, 3), constraints='center')",
]


@pytest.mark.parametrize("formula", [*(f"y ~ {terms}" for terms in TERMS), "np.log1p(y) ~ x"])
def test_columns_are_patsys_on_the_sample_and_after_a_pickle_on_new_rows(formula, data):
    y, x = patsy.dmatrices(formula, data, return_type="dataframe")
    fit = ew.Tobit.from_formula(formula, data, left=None).fit()
    assert list(fit.params.index) == [name.replace("Intercept", "const") for name in x]
    assert_allclose(fit.params, np.linalg.lstsq(x, y.iloc[:, 0])[0], atol=1e-9)
    new = data[:3].assign(x=[0.3, -0.2, 1.0])
    (expected,) = patsy.build_design_matrices([x.design_info], new)
    predicted = pickle.loads(pickle.dumps(fit)).predict(new)
    assert_allclose(predicted["latent_mean"], expected @ fit.params.to_numpy())


def test_a_forecast_centres_on_the_samples_mean(data):
    future = pd.DataFrame({"x": [3.0, 4.0]})
    centred = ew.Tobit.from_formula("y ~ center(x)", data, lags=1).fit()
    plain = ew.Tobit(data["y"], data["x"], lags=1).fit()
    assert_allclose(*(fit.forecast(2, exog=future).to_frame() for fit in (centred, plain)))


def test_a_pickle_holds_local_functions_and_nothing_that_the_formula_does_not_name(data):
    lock, x, power = threading.Lock(), threading.Lock(), 3  # noqa: F841  (neither can be pickled)
    cube = lambda values: values**power  # noqa: E731, F841
    model = pickle.loads(pickle.dumps(ew.CLAD.from_formula("y ~ cube(x)", data)))
    fit = pickle.loads(pickle.dumps(model.fit()))
    predicted = fit.predict(pd.DataFrame({"x": [2.0]}))["latent_median"]
    assert_allclose(predicted, fit.params @ [1, 8])


@pytest.mark.parametrize("terms", ["x * a", "C(a, Sum) + flag", "size:x + C(k)"])
@pytest.mark.parametrize(
    "held",
    [
        lambda x: x,
        lambda x: x.convert_dtypes(),
        lambda x: x.convert_dtypes(dtype_backend="pyarrow"),
        pl.from_pandas,
    ],
)
def test_a_missing_category_is_a_missing_value_in_every_kind_of_column(terms, held, data):
    holed = data.assign(**{name: data[name].drop([7, 50]) for name in ("a", "flag", "size")})
    ours = ew.Tobit.from_formula(f"y ~ {terms}", held(holed), missing="drop").fit()
    complete = data.drop([7, 50]).reset_index(drop=True)
    expected = ew.Tobit.from_formula(f"y ~ {terms}", complete).fit()
    assert ours.nobs == 298
    assert_allclose(ours.fittedvalues, expected.fittedvalues, rtol=1e-7)
    if held is not pl.from_pandas:  # whose categories have no order
        assert list(ours.params.index) == list(expected.params.index)
        pd.testing.assert_frame_equal(ours.marginal_effects(), expected.marginal_effects())
    with pytest.raises(DataError, match=r"no value for row 7 and row 50.*missing='drop'"):
        ew.Tobit.from_formula(f"y ~ {terms}", held(holed))


@pytest.mark.parametrize("terms", ["x + a", "x * C(a, Sum)"])
def test_a_level_that_no_complete_row_has_is_dropped(terms, data):
    rest = data["a"] != "a"
    expected = ew.Tobit.from_formula(f"y ~ {terms}", data[rest]).fit()
    for table in data.astype({"a": "category"})[rest], data.assign(y=data["y"].where(rest)):
        fit = ew.Tobit.from_formula(f"y ~ {terms}", table, missing="drop").fit()
        pd.testing.assert_series_equal(fit.params, expected.params)
        pd.testing.assert_frame_equal(fit.marginal_effects(), expected.marginal_effects())
        with pytest.raises(ew.ErptError, match=r"not among the levels|no value"):
            fit.predict(data)


@pytest.mark.parametrize("term", ["center(x)", "standardize(x)", "bs(x, 4)", "cr(x, 4) - 1"])
def test_a_transform_learns_from_the_values_that_are_there(term, data):
    holed = data.assign(x=data["x"].drop(50)).convert_dtypes()
    fit = ew.Tobit.from_formula(f"y ~ {term}", holed, missing="drop").fit()
    assert_allclose(fit.params, ew.Tobit.from_formula(f"y ~ {term}", data.drop(50)).fit().params)


def test_decimals_are_numbers(data):
    exact = data.assign(x=data["x"].map(Decimal))
    fits = (ew.Tobit.from_formula("y ~ x", table).fit() for table in (data, exact))
    assert_allclose(*(fit.params for fit in fits))


def test_missing_numbers_are_left_to_the_model(data):
    holed = data.assign(x=data["x"].drop([0, 50]))
    with pytest.raises(DataError, match="'x' has no value for row 50"):
        ew.Tobit.from_formula("y ~ x * a", holed)
    assert ew.Tobit.from_formula("y ~ x * a", holed, missing="drop").fit().nobs == 298


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("x + z", "outcome on the left"),
        ("y + z ~ x", "must be one number"),
        ("y ~ nope", "'nope' is not defined"),
        ("y ~ Q('nope')", "no column 'nope'"),
        ("y ~ x +", "misplaced"),
        ("y ~ I(x", "brackets"),
        ("y ~ x z", "not Python"),
        ("y ~ 2:x", "inside I"),
        ("y ~ -x", r"write I\(-x\)"),
        ("y ~ x ** 0.5", "whole number"),
        ("y ~ C(a, Treatment('d'))", "'d' is not among the levels"),
        ("y ~ x.iloc[:5]", "length is 5"),
        ("y ~ x[::-1]", "index"),
        ("y ~ bs(x)", "df or knots"),
    ],
)
def test_a_bad_formula_is_explained(formula, message, data):
    with pytest.raises(OptionError, match=message):
        ew.Tobit.from_formula(formula, data)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"a": "d"}, "'d' is not among"), ({"x": 99.0}, "outside"), ({"z": "text"}, "hold numbers")],
)
def test_new_rows_unlike_the_sample_are_refused(change, message, data):
    fit = ew.Tobit.from_formula("y ~ a + bs(x, 4) + z", data).fit()
    with pytest.raises(OptionError, match=f"cannot be applied to exog.*{message}"):
        fit.predict(data.assign(**change))


NAMES = ["const", "x", "x:z", "L1.y", "I(x ** 2)", "C(a, Treatment(reference='b'))[T.c]"]


@pytest.mark.parametrize(
    "hypothesis",
    [
        *("x = 1", "x + x:z", "x = x:z = L1.y = 0", "x, L1.y = 2", "(x = 1), (const = 2)"),
        *("(x = const) = 1", "2 * -x = -1e-3", "x - -L1.y = .5", "(x + 1) * 2 = const / 4"),
        "I(x ** 2) = C(a, Treatment(reference='b'))[T.c], -(x + const) = 1",
    ],
)
def test_hypotheses_are_read_as_patsy_reads_them(hypothesis):
    expected = patsy.DesignInfo(NAMES).linear_constraint(hypothesis)
    matrix, values = linear_constraints(hypothesis, NAMES)
    assert_allclose(matrix, expected.coefs)
    assert_allclose(values, expected.constants[:, 0])


@pytest.mark.parametrize(
    "hypothesis", ["x * z", "1 / x", "x / 0", "w = 1", "x =", "(x", "2 x", "", "1 = 1", "x, x = 1"]
)
def test_a_bad_hypothesis_is_refused(hypothesis, data):
    with pytest.raises(OptionError, match="hypothesis"):
        ew.Tobit(data["y"], data[["x", "z"]]).fit().wald_test(hypothesis)


def test_formulas_work_without_patsy():
    program = (
        "import sys; sys.modules['patsy'] = None; import erpt_widgets as ew;"
        "sample = ew.Tobit.simulate().to_frame();"
        "ew.Tobit.from_formula('y ~ bs(x, 4) + C(x > 1, Sum)', sample).fit().wald_test('const = 1')"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_dropping_the_constant_under_a_base_level_is_flagged():
    data = ew.Tobit.simulate().to_frame().assign(day=lambda x: np.arange(len(x)) % 5)
    with pytest.warns(ew.ErptWarning, match="end it with '- 1'"):
        fit = ew.Tobit.from_formula("y ~ C(day)", data, trend="n").fit()
    assert "base level" in fit.warnings[0]
    assert len(ew.Tobit.from_formula("y ~ C(day) - 1", data).fit().params) == 5
    assert not ew.Tobit.from_formula("y ~ x", data, trend="n").fit().warnings
