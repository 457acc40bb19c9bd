"""Every model, transform and explorer gives the same answer from every kind of table and week."""

import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets import transforms
from erpt_widgets.errors import DataError, OptionError
from tests import support

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")

CHANGES = support.simulate(160, seed=1).assign(ppi=lambda x: x["ppi"].clip(0))
LEVELS = support.levels()
TRADING = pd.bdate_range("2019-01-02", periods=168).delete([13, 33, *range(83, 89)])


def flat(table):
    return table[::-1].reset_index(names="date")


def with_name(table, name):
    two_levels = isinstance(table, pd.DataFrame) and table.columns.nlevels > 1
    return ("Close", name) if two_levels else name


KINDS = {
    "a date column": flat,
    "nullable, with text dates": lambda x: flat(x).astype({"date": str}).convert_dtypes(),
    "Arrow columns": lambda x: flat(x).convert_dtypes(dtype_backend="pyarrow").set_index("date"),
    "polars": lambda x: pl.from_pandas(flat(x)).with_columns(pl.col("date").cast(pl.Date)),
    "lazy polars": lambda x: pl.from_pandas(flat(x)).lazy(),
    "an Arrow table": lambda x: pa.table(flat(x)),
    "two levels": lambda x: pd.concat({"Close": x}, axis=1),
}
WEEKS = {
    "no rows on holidays": lambda x: x.set_axis(TRADING),
    "blank holidays": lambda x: x.set_axis(TRADING).asfreq("B"),
    "blank weekends too": lambda x: x.set_axis(TRADING).asfreq("D"),
    "Sunday to Thursday": lambda x: x.set_axis(TRADING - pd.Timedelta(days=1)),
}


def roles(table):
    return {"exchange_rate": with_name(table, "e"), "prices": with_name(table, "cpi")}


def ratio(result, **asked):
    return result.pass_through(horizons=[3], **asked).to_frame()["estimate"]


def simultaneous(x):
    e, ppi, cpi = (with_name(x, name) for name in ("e", "ppi", "cpi"))
    exog = {"censored_exog": [cpi], "continuous_exog": []}
    return ew.SimultaneousTobit(x, censored=ppi, continuous=e, triangular=True, **exog).fit().params


def formula(x):
    e, ppi = (f"Q({with_name(x, name)!r})" for name in ("e", "ppi"))
    return ew.Tobit.from_formula(f"{ppi} ~ {e}", x, lags=1).fit().params


ON_CHANGES = {
    "VAR": lambda x: ratio(ew.VAR(x).fit().recursive(), **roles(x), draws=0),
    "exog": lambda x: ew.VAR(x, exog=with_name(x, "ppi")).fit().params,
    "threshold": lambda x: (
        ew.ThresholdVAR(x, threshold_variable=with_name(x, "e"), lags=1).fit().resid
    ),
    "Markov": lambda x: ew.MarkovSwitchingVAR(x, lags=1).fit(starts=2).llf,
    "lags": lambda x: (
        ew.DistributedLag(x, **roles(x), controls=with_name(x, "ppi"), lags=2).fit().params
    ),
    "projections": lambda x: ratio(
        ew.LocalProjections(x, **roles(x), state=with_name(x, "e")).fit()
    ),
    "Tobit-VAR": lambda x: ew.TobitVAR(x, censored=with_name(x, "ppi")).fit(method="naive").params,
    "simultaneous": simultaneous,
    "formula": formula,
    "unit roots": lambda x: ew.unit_root_tests(x, lags=1).select_dtypes(float),
    "methods": lambda x: ew.compare_methods(
        x, **roles(x), methods=["recursive"], horizons=[3], draws=20
    ).to_frame()["estimate"],
    "Tobit explorer": lambda x: (
        ew.DynamicTobitExplorer(x, y=with_name(x, "ppi"), lags=1)
        .result.to_frame()
        .select_dtypes(float)
    ),
}
ON_LEVELS = {
    "log_difference": lambda x: transforms.log_difference(x).dropna(),
    "hp_gap": lambda x: transforms.hp_gap(x, smoothing=100).dropna(),
    "pricing_chain": lambda x: transforms.pricing_chain(x, **roles(x), foreign=with_name(x, "ppi")),
    "basket": lambda x: transforms.basket(x, weights={with_name(x, "e"): 1}).dropna(),
}
ON_MONTHS = {
    "join": lambda x: transforms.join(x, frequency="annual"),
    "Study": lambda x: ew.Study(x, **roles(x), foreign=with_name(x, "ppi")).levels,
    "explorer": lambda x: ew.PassThroughExplorer(x, **roles(x), draws=0).result.to_frame()[
        "estimate"
    ],
}
USES = ON_CHANGES | ON_LEVELS | ON_MONTHS


@pytest.mark.parametrize("use", USES)
def test_every_kind_of_table_gives_what_plain_pandas_does(use):
    table = CHANGES if use in ON_CHANGES else LEVELS
    expected = USES[use](table)
    for kind, made in KINDS.items():
        assert_allclose(USES[use](made(table)), expected, rtol=1e-9, err_msg=kind)


@pytest.mark.parametrize("use", ON_CHANGES | ON_LEVELS)
def test_trading_days_give_what_numbered_rows_do(use):
    table = CHANGES if use in ON_CHANGES else LEVELS
    expected = USES[use](table.reset_index(drop=True))
    for week, made in WEEKS.items():
        assert_allclose(USES[use](made(table)), expected, rtol=1e-9, err_msg=week)


@pytest.mark.parametrize("kind", KINDS)
def test_an_explorers_code_runs_on_the_table_that_it_was_given(kind):
    data = KINDS[kind](LEVELS)
    explorer, scope = ew.PassThroughExplorer(data, **roles(data), draws=0), {"levels": data}
    exec(explorer.code(with_data=False).replace("print(result)", ""), scope)
    assert_frame_equal(scope["result"].to_frame(), explorer.result.to_frame())


@pytest.mark.parametrize("library", [pl.from_pandas, pa.table])
def test_columns_without_dates_go_with_the_rows_of_the_table(library):
    data = CHANGES.assign(w=1 + np.arange(160) % 3, g=np.arange(160) % 40)
    table = library(flat(data))
    ours = ew.Tobit(table["ppi"], table.select(["date", "e"]), lags=1, weights=table["w"])
    plain = ew.Tobit(data["ppi"], data["e"], lags=1, weights=data["w"])
    assert_allclose(
        ours.fit(cov_type="cluster", groups=table["g"]).to_frame(),
        plain.fit(cov_type="cluster", groups=data["g"]).to_frame(),
    )
    fit = ew.VAR(table.select(["date", "e", "cpi"]), exog=table["ppi"]).fit()
    assert_allclose(fit.params, ew.VAR(data[["e", "cpi"]], exog=data["ppi"]).fit().params)
    assert transforms.difference(table["w"]).tolist()[1:3] == [2, -1]


def test_a_pandas_outcome_takes_the_dates_among_its_regressors():
    table = flat(CHANGES)
    fit = ew.Tobit(table["ppi"], table[["date", "e"]], lags=1).fit()
    assert_allclose(fit.params, ew.Tobit(CHANGES["ppi"], CHANGES["e"], lags=1).fit().params)


def test_new_rows_can_be_polars_and_take_their_trend_from_a_date_column():
    fit = ew.Tobit.from_formula("ppi ~ e", CHANGES, trend="ct").fit()
    new = pl.from_pandas(flat(CHANGES[:3])).lazy()
    assert_allclose(fit.predict(new), fit.predict()[2::-1])
    assert len(fit.forecast(3, exog=new).to_frame()) == 3


@pytest.mark.parametrize("library", [pd.DataFrame, pl.from_pandas])
def test_numbered_dates_in_columns_are_not_fitted_backwards(library):
    dates, expected = CHANGES.index, ew.VAR(CHANGES).fit().params
    for columns in (
        {"date": 100 * dates.year + dates.month},
        {"Year": dates.year, "Month": dates.month},
        {"year": np.arange(1850, 2010)},
    ):
        table = library(CHANGES.assign(**columns)[::-1].reset_index(drop=True))
        assert_frame_equal(ew.VAR(table).fit().params, expected)


def test_other_columns_are_not_taken_for_dates():
    table = CHANGES.reset_index(drop=True).assign(
        year=np.arange(1850, 2010), era=np.repeat(["pre-2008", "post-2008"], 80)
    )
    fit = ew.Tobit.from_formula("ppi ~ year + era", table, lags=1).fit()
    assert fit.resid.index.equals(table.index[1:])
    assert "year" in ew.Tobit(table["ppi"], pl.from_pandas(table[["e", "year"]])).fit().params


def test_dates_that_repeat_or_stand_in_two_columns_are_refused():
    with pytest.raises(DataError, match="dates in 'date' repeat 2013-04-01"):
        ew.VAR(flat(pd.concat([CHANGES, CHANGES])))
    with pytest.raises(DataError, match="dates in 'date' and 'released'"):
        ew.VAR(flat(CHANGES).assign(released=lambda x: x["date"] + pd.Timedelta(days=40)))


def test_polars_needs_no_pyarrow_and_the_package_neither():
    program = """
import sys; sys.modules["pyarrow"] = None
import datetime, erpt_widgets as ew
assert "polars" not in sys.modules
import polars as pl
days = [datetime.date(2005, month, 1) for month in (3, 2, 1)]
changes = ew.transforms.difference(pl.DataFrame({"date": days, "x": [4, 2, 1]}))
assert changes["x"].tolist()[1:] == [1, 2]
"""
    subprocess.run([sys.executable, "-c", program], check=True, cwd=support.ROOT)


@pytest.mark.parametrize(
    "fitted",
    [
        lambda x, exog: ew.VAR(x, exog=exog).fit().params,
        lambda x, exog: ew.ThresholdVAR(x, threshold_variable="ppi", exog=exog).fit().resid,
        lambda x, exog: ew.TobitVAR(x, censored="ppi", exog=exog, exog_lags=1).fit().params,
        lambda x, exog: (
            ew.DistributedLag(x, exchange_rate="ppi", prices="cpi", exog=exog).fit().params
        ),
        lambda x, exog: ratio(
            ew.LocalProjections(x, exchange_rate="ppi", prices="cpi", exog=exog).fit()
        ),
    ],
)
def test_exog_can_name_columns_of_the_data(fitted):
    assert_allclose(fitted(CHANGES, ["e"]), fitted(CHANGES[["ppi", "cpi"]], CHANGES["e"]))
    with pytest.raises(OptionError, match="exog cannot be 'oil'"):
        fitted(CHANGES, ["oil"])


def test_a_tobit_points_names_to_its_formula():
    with pytest.raises(OptionError, match="from_formula"):
        ew.Tobit(CHANGES["ppi"], ["e"])
