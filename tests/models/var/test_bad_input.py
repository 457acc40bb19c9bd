import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets import errors
from tests import support

RATIO = {"exchange_rate": "e", "prices": ["ppi", "cpi"]}


def with_value(frame, rows, value):
    frame = frame.astype({"ppi": type(value) if isinstance(value, float) else object})
    frame.loc[rows, "ppi"] = value
    return frame


def test_missing_ends_are_trimmed_and_the_sample_reported(frame):
    ragged = with_value(frame, slice(None, "2000-06"), np.nan)
    ragged.loc["2013-01":, "e"] = np.nan
    fit = ew.VAR(ragged).fit()
    assert_frame_equal(fit.params, ew.VAR(frame["2000-07":"2012-12"]).fit().params)
    assert "2000-09 to 2012-12" in fit.summary().as_text()


def test_exog_is_not_needed_where_the_data_serve_only_as_lags(frame):
    exog = pd.Series(np.sin(np.arange(160)), frame.index, name="oil").shift(2)
    model = ew.VAR(frame, lags=2, exog=exog[::-1])
    assert_frame_equal(model.fit().params, ew.VAR(frame, exog=exog.fillna(9)).fit().params)
    assert np.isfinite(model.select_order(max_lags=1).to_frame()["llf"]).all()


BAD_DATA = {
    "'ppi' has no value for 2005-03 and 2005-04, inside the sample. Fill them, or start the sample "
    "at 2005-05.": lambda f: with_value(f, slice("2005-03", "2005-04"), np.nan),
    "skip 2001-01 to 2001-03": lambda f: f.drop(f.index[12:15]),
    "skip 2001Q1": lambda f: f.set_axis(pd.period_range("2000", periods=160, freq="Q")).drop(
        "2001Q1"
    ),
    "skip row 7": lambda f: f.reset_index(drop=True).drop(7),
    "repeat 2000-05": lambda f: pd.concat([f, f.iloc[[4]]]),
    "repeat 2000-02": lambda f: f.rename({f.index[2]: pd.Timestamp("2000-02-15")}),
    "date is missing in row 3": lambda f: f.rename({f.index[2]: pd.NaT}),
    "'ppi' is infinite at 2002-02": lambda f: with_value(f, "2002-02", np.inf),
    "'ppi' holds text, such as 'n/a' at 2002-02": lambda f: with_value(f, "2002-02", "n/a"),
    "'again' holds dates": lambda f: f.assign(again=f.index),
    "'flat' never varies": lambda f: f.assign(flat=0.1),
    "'sum' is collinear with 'e' and 'cpi'": lambda f: f.assign(sum=f["e"] + 2 * f["cpi"] + 1),
    "'L2.e' is collinear with 'L1.late'": lambda f: f.assign(late=f["e"].shift()),
    "no values in 'void'": lambda f: f.assign(void=np.nan),
    "more than one column named 'e'": lambda f: f.set_axis(["e", "e", "cpi"], axis=1),
    "Too few rows.*'e', 'ppi' and 'cpi' need 12.*at most 1 lag": lambda f: f.iloc[:11],
    "is empty": lambda f: f.iloc[:0],
    "must be a DataFrame": lambda f: "prices.csv",
}


@pytest.mark.parametrize("message", BAD_DATA)
def test_bad_data_are_named(message, frame):
    with pytest.raises(errors.DataError, match=message):
        ew.VAR(BAD_DATA[message](frame)).fit()


BAD_CALLS = {
    "lags must be a whole number": lambda f: ew.VAR(f, lags=1.5),
    "trend cannot be 'const'": lambda f: ew.VAR(f, trend="const"),
    "seasonal=True needs": lambda f: ew.VAR(f.to_numpy(), seasonal=True),
    "exog has 5 rows": lambda f: ew.VAR(f, exog=np.arange(5)),
    "exog has 'e'": lambda f: ew.VAR(f, exog=f["e"]),
    "'one' never varies": lambda f: ew.VAR(f, exog=pd.Series(1, f.index, name="one")).fit(),
    "exog has one row a quarter": lambda f: ew.VAR(f, exog=f["e"].resample("QS").sum()),
    "Too few rows": lambda f: ew.VAR(f).select_order(max_lags=60),
    "order repeats 'e'": lambda f: ew.VAR(f).fit().recursive(order=["e", "e", "cpi"]),
    "needs bootstrap='block'": lambda f: ew.VAR(f).fit().recursive(block_length=4),
    "block_length must be": lambda f: (
        ew.VAR(f).fit().recursive(bootstrap="block", block_length=158).irf()
    ),
    "level must be a number between 0 and 1": lambda f: ew.VAR(f).fit().recursive().irf(level=90),
    "draws must be 0": lambda f: ew.VAR(f).fit().recursive().irf(draws=1),
    "seed must be": lambda f: ew.VAR(f).fit().recursive().irf(seed=-1),
    "horizons must be": lambda f: ew.VAR(f).fit().recursive().pass_through(horizons=[0], **RATIO),
    "prices cannot be 'gdp'": lambda f: (
        ew.VAR(f).fit().recursive().pass_through(exchange_rate="e", prices="gdp")
    ),
    "window is 500": lambda f: (
        ew.VAR(f).fit().recursive().rolling_pass_through(window=500, **RATIO)
    ),
    "the limit is 50,000,000": lambda f: ew.VAR(f).fit().recursive().irf(draws=10**9),
}


@pytest.mark.parametrize("message", BAD_CALLS)
def test_bad_options_are_named(message, frame):
    with pytest.raises(ew.ErptError, match=message):
        BAD_CALLS[message](frame)


@pytest.mark.parametrize(
    "relabel",
    [
        lambda f: f.to_period(),
        lambda f: f.set_axis(f.index + pd.offsets.MonthEnd(0)),
        lambda f: f.set_axis(f.index.strftime("%Y-%m"))[::-1],
        lambda f: f.set_axis(f.index.date),
        lambda f: f.tz_localize("Asia/Tokyo"),
        lambda f: f.sample(frac=1, random_state=0),
        lambda f: f.astype("Float64"),
    ],
)
def test_the_spelling_of_dates_and_numbers_does_not_matter(relabel, frame):
    expected = ew.VAR(frame, seasonal=True).fit().params
    assert_frame_equal(ew.VAR(relabel(frame), seasonal=True).fit().params, expected)


@pytest.mark.parametrize(
    "scheme", [{"bootstrap": "residual"}, {"bootstrap": "wild"}, {"bias_correct": True}]
)
def test_wild_scales_give_the_same_answer(scheme, frame):
    scale = np.array([1e-9, 1e12, 1])
    plain, wild = (ew.VAR(f, trend="ctt").fit() for f in (frame, frame * scale + [0, 0, 1e6]))
    for column in "estimate", "lower", "upper":
        ours, expected = (
            support.cube(fit.recursive(**scheme).irf(horizon=8, draws=100), column)
            for fit in (wild, plain)
        )
        assert_allclose(ours / scale[:, None], expected, atol=1e-7)
    assert_allclose(wild.residual_tests()["pvalue"], plain.residual_tests()["pvalue"], atol=1e-6)
    assert_allclose(wild.tvalues.iloc[3:], plain.tvalues.iloc[3:], atol=1e-6)


def test_an_explosive_var_gives_a_result_a_warning_and_a_flag():
    data = support.simulate(100, seed=0, lag=np.diag([1.04, 0.5, 0.5]))
    with pytest.warns(errors.InstabilityWarning, match="modulus 1.04") as caught:
        fit = ew.VAR(data, lags=1).fit()
    assert caught[0].filename == __file__
    assert not fit.is_stable()
    result = fit.recursive(bootstrap="residual").irf(draws=50)
    assert np.isfinite(result.to_frame()["upper"]).all()
    assert "Warning: The VAR is not stable" in str(fit)
    assert "Warning: The VAR is not stable" in str(result)


def test_overflow_is_an_error_not_a_nan():
    with pytest.warns(errors.InstabilityWarning):
        shocks = ew.StructuralVAR.from_coefficients(pd.DataFrame({"y": {"L1.y": 9}}), sigma_u=[[1]])
    for method in shocks.irf, shocks.fevd:
        with pytest.raises(errors.EstimationError, match="overflow"):
            method(horizon=1000)


def test_neither_the_input_nor_the_result_can_be_changed_through_the_other(frame):
    before = frame.copy()
    model = ew.VAR(frame)
    expected = model.fit().params
    assert_frame_equal(frame, before)
    frame.iloc[:] = 0
    fit = model.fit()
    params = fit.params
    params.iloc[:] = 0
    assert_frame_equal(fit.params, expected)
    with pytest.raises(AttributeError):
        fit.params = params


@pytest.mark.parametrize(
    ("message", "spoil"),
    [
        ("skip 2000-08", lambda f: f.drop(f.index[7])[::-1].reset_index(names="date")),
        (
            "'date' holds dates.*cannot be read safely",
            lambda f: f.assign(date=f.index.strftime("%d.%m.%y"))[::-1].reset_index(drop=True),
        ),
        ("skip 2000-08", lambda f: f.drop(f.index[7]).rename(lambda date: f"{date:%b %Y}")),
        ("skip row 2000.5", lambda f: f.set_axis(2000 + np.arange(160) / 12).drop(2000.5)),
    ],
)
def test_dates_are_never_passed_over(message, spoil):
    with pytest.raises(errors.DataError, match=message):
        ew.transforms.pricing_chain(spoil(support.levels()), **RATIO)
