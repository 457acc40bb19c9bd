import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.filters.hp_filter import hpfilter

import erpt_widgets as ew
from erpt_widgets.errors import DataError, OptionError
from tests import support

T = ew.transforms
MONTHS = pd.date_range("2000-01", periods=120, freq="MS")


@pytest.fixture
def steady():
    """Grows by exactly 1 log point a month."""
    return pd.Series(50 * np.exp(0.01 * np.arange(120)), MONTHS, name="p")


def test_differences_of_steady_growth(steady):
    assert_allclose(T.log_difference(steady).iloc[1:], 1)
    assert_allclose(T.log_difference(steady, periods=12).iloc[12:], 12)
    assert_allclose(T.difference(T.log(steady)).iloc[1:], 0.01)
    assert T.log_difference(steady, periods=12).isna().sum() == 12
    assert T.log(steady).name == "p"


def test_each_column_keeps_its_own_span(steady):
    table = pd.DataFrame({"long": steady, "short": steady.iloc[10:-5]})
    assert T.log_difference(table).count().tolist() == [119, 104]


def test_newest_first_gives_the_same_changes(steady):
    pd.testing.assert_series_equal(
        T.log_difference(steady[::-1]), T.log_difference(steady), check_freq=False
    )


@pytest.mark.parametrize(
    "transform", [T.difference, T.log_difference, T.hp_gap, T.seasonally_adjust]
)
def test_nothing_reaches_across_a_hole(transform, steady):
    with pytest.raises(DataError, match="skip 2003-05"):
        transform(steady.drop(MONTHS[40]))
    with pytest.raises(DataError, match="'p' has no value for 2003-05"):
        transform(steady.mask(MONTHS[40] == MONTHS))


@pytest.mark.parametrize(
    "transform", [T.log, T.log_difference, T.invert_quote, T.seasonally_adjust]
)
def test_a_value_with_no_logarithm_is_named(transform, steady):
    steady.iloc[3] = 0
    with pytest.raises(DataError, match="'p' is zero or negative at 2000-04"):
        transform(steady)


@pytest.mark.parametrize(
    ("base", "rows"),
    [(2001, slice(12, 24)), ("2001-03", slice(14, 15)), (("2000-02", "2000-04"), slice(1, 4))],
)
def test_a_rebased_series_averages_100_in_its_base(base, rows, steady):
    rebased = T.rebase(steady, base=base)
    assert rebased.iloc[rows].mean() == pytest.approx(100)
    assert_allclose(rebased / rebased.iloc[0], steady / 50)


def test_a_base_outside_the_data_is_refused(steady):
    with pytest.raises(OptionError, match=r"1990.*2000-01 to 2009-12"):
        T.rebase(steady, base=1990)


def test_baskets_and_quotes():
    rates = pd.DataFrame({"eur": [4.0, 16.0], "usd": [1.0, 1.0], "note": ["a", "b"]})
    assert_allclose(T.basket(rates, weights={"eur": 1, "usd": 1}), [2, 4])
    assert_allclose(T.basket(rates, weights={"eur": 70, "usd": 30}, mean="arithmetic"), [3.1, 11.5])
    assert_allclose(T.invert_quote(rates["eur"]), [0.25, 0.0625])
    with pytest.raises(OptionError, match="gbp"):
        T.basket(rates, weights={"gbp": 1})


def test_hp_gap_equals_the_stored_answer():
    case, data = support.reference("hp_canada")
    gap = T.hp_gap(data["prod"], smoothing=1600)
    assert_allclose(gap, case["results"]["cycle"], rtol=0, atol=case["tolerance"]["atol"])


@pytest.mark.parametrize(("frequency", "smoothing"), [("MS", 14400), ("QS", 1600), ("YS", 100)])
def test_hp_smoothing_follows_the_frequency(frequency, smoothing):
    walk = np.random.default_rng(0).normal(size=60).cumsum()
    series = pd.Series(walk, pd.date_range("1950", periods=60, freq=frequency))
    assert_allclose(T.hp_gap(series), hpfilter(walk, smoothing)[0], atol=1e-8)


def test_padding_with_a_random_walk_extends_the_mean_drift():
    walk = np.random.default_rng(0).normal(0.3, 1, 120).cumsum()
    padded = np.append(walk, walk[-1] + np.diff(walk).mean() * np.arange(1, 13))
    gap = T.hp_gap(pd.Series(walk, MONTHS), pad=12, pad_order=(0, 1, 0))
    # The drift comes from a numerical optimiser.
    assert_allclose(gap, hpfilter(padded, 14400)[0][:120], atol=1e-3)


def test_seasonal_adjustment_removes_a_known_pattern(steady):
    pattern = np.tile(0.05 * np.sin(np.arange(12) * np.pi / 6), 10)
    assert_allclose(T.seasonally_adjust(steady * np.exp(pattern)), steady, rtol=1e-6)
    line = pd.Series(np.arange(120.0) - 60, MONTHS)
    assert_allclose(T.seasonally_adjust(line + pattern, multiplicative=False), line, atol=1e-6)


def test_undated_data_must_give_the_frequency(steady):
    with pytest.raises(OptionError, match="give smoothing"):
        T.hp_gap(steady.to_numpy())


def test_the_pricing_chain_is_the_textbook_transform(us):
    levels = ew.datasets.load("us_pricing_chain")
    expected = 100 * np.log(levels).diff()
    expected["dollar_index"] *= -1
    expected["fed_funds_rate"] = levels["fed_funds_rate"]
    expected["industrial_production"] = hpfilter(
        100 * np.log(levels["industrial_production"]), 14400
    )[0]
    pd.testing.assert_frame_equal(us, expected.iloc[1:], atol=1e-7)


def test_a_column_cannot_have_two_roles():
    with pytest.raises(OptionError, match="'e' has two roles"):
        T.pricing_chain(support.levels(), exchange_rate="e", prices=["e", "cpi"])


def test_hp_gap_equals_mfilter_on_simulated_data():
    case, data = support.reference("peers/series/hp")
    gap = ew.transforms.hp_gap(data["level"], smoothing=1600)
    assert_allclose(gap, case["results"]["cycle"], rtol=0, atol=1e-7)
