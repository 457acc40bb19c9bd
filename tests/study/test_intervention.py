"""One bank's operations, published in many ways, must reach the models as the same numbers."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.cli import main
from erpt_widgets.errors import DataError, OptionError
from erpt_widgets.study.intervention import tables
from tests import support

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")


def market():
    """The bank leans against the past week, and each unit that it buys depreciates by 0.3%."""
    rng, days = np.random.default_rng(0), pd.bdate_range("2010-01-04", periods=1500, name="date")
    change, net = np.zeros((2, len(days)))
    for t in range(len(days)):
        wish = -0.8 * change[max(t - 5, 0) : t].sum() + rng.normal()
        net[t] = round(max(wish - 0.8, 0) + min(wish + 1.8, 0), 3)
        change[t] = 0.3 * net[t] + 0.5 * rng.normal()
    return pd.Series(net, days), pd.DataFrame(
        {"jpy_per_usd": np.exp(4.6 + change.cumsum() / 100)}, days
    )


NET, RATE = market()
BOUGHT, SOLD = NET.clip(0), -NET.clip(None, 0)
SPOT = BOUGHT.where(NET.index.day % 2 == 0, 0)


def listed(columns):
    """With rows only on days of operations, and blanks for the other columns."""
    return pd.DataFrame(columns).replace(0, np.nan).dropna(how="all")


def daily(bench):
    return tables.daily_levels(bench._workspace.sources, bench._workspace.understood())


def said(bench):
    assert bench.widget
    return bench._panel.amounts.html


@pytest.mark.parametrize(
    "columns",
    [
        {"Yen sold (100 million yen)": NET},
        {"Yen bought": -NET},
        {"Dollars sold, net": -NET},
        {"Net purchases of foreign currency, JPY bn": NET},
        {"Sales (+) / purchases (-)": -NET},
        {"Sales (-) / purchases (+)": NET},
        {"Intervention (negative = sales)": NET},
        {"Purchases": BOUGHT, "Sales": SOLD},
        {"Purchases": BOUGHT, "Sales": -SOLD},
        {"purchases_jpy_bn": BOUGHT, "sales_jpy_bn": SOLD},
        {"sell_JPY_buy_USD": BOUGHT, "sell_USD_buy_JPY": SOLD},
        {"Contado | Compras": SPOT, "Subasta | Compras": BOUGHT - SPOT, "Subasta | Ventas": SOLD},
        {"Spot purchases": SPOT, "Put options": BOUGHT - SPOT, "Call options": SOLD},
        {"Purchases": BOUGHT, "Sales": SOLD, "Net purchases": NET},
        {"Spot purchases": SPOT, "Total purchases": BOUGHT, "Total sales": SOLD},
        {"Spot purchases": SPOT, "Total purchases": BOUGHT, "Sales": SOLD},
        {"Net purchases, USD mn": NET, "Net purchases, JPY bn": NET * RATE["jpy_per_usd"] / 1000},
        {"Amount": NET},
        {"Amount": -NET},
        {"Sales/purchases of USD": NET},
        {"Purchases": BOUGHT, "Sales": SOLD, "Total": BOUGHT + SOLD},
        {"米ドル買い・日本円売り": BOUGHT, "米ドル売り・日本円買い": SOLD},
    ],
    ids=lambda columns: ", ".join(columns),
)
def test_a_list_of_operations_becomes_net_purchases_within_its_dates(columns, tmp_path):
    (table := listed(columns)).to_csv(path := tmp_path / "operations.csv")
    frame, operations = daily(ew.Workbench(path, RATE))
    assert_allclose(frame.iloc[:, 0], NET[table.index[0] : table.index[-1]], atol=1e-12)
    assert operations == "purchases"


def test_a_column_of_words_gives_the_side_and_a_days_operations_are_added():
    rows = pd.concat([BOUGHT / 4, 3 * BOUGHT / 4, SOLD], keys=["Buy", "Buy", "Sell"])
    table = rows[rows > 0].rename("Amount").rename_axis(["Side", "date"]).reset_index("Side")
    net = daily(ew.Workbench(table, RATE))[0].iloc[:, 0].dropna()
    assert_allclose(net, NET[table.index.min() : table.index.max()])


def test_a_few_operations_are_not_taken_for_months_and_a_saturdays_counts_on_monday():
    days = pd.to_datetime(["2010-03-09", "2010-09-15", "2011-03-19", "2011-08-04", "2011-08-23"])
    table = pd.DataFrame({"Dollars sold": [1.0, 2, 3, 4, 5]}, days)
    frame, operations = daily(ew.Workbench(table, RATE))
    assert frame.index.equals(pd.bdate_range(days[0], days[-1]))
    assert frame.iloc[:, 0].loc[["2010-09-14", "2010-09-15", "2011-03-21"]].tolist() == [0, -2, -3]
    assert operations == "sales"


@pytest.mark.parametrize(("heading", "sign"), [("Dollars bought", -1), ("Dollars sold", 1)])
def test_a_bank_that_only_buys_weakens_its_currency_and_one_that_only_sells_lifts_it(heading, sign):
    rate = 100 * (RATE * np.exp(0.003 * SOLD.cumsum()).to_numpy()[:, None] / 100) ** -sign
    bench = ew.Workbench(listed({heading: BOUGHT}), rate)
    effects = bench.open("InterventionExplorer").result.to_frame().query("parameter == 'effect'")
    assert effects.set_index("estimator").loc["FIML", "estimate"] == pytest.approx(
        0.3 * sign, abs=0.1
    )
    censored = tables.changes(bench._workspace.sources, bench._workspace.understood())
    assert censored[heading].sum() == pytest.approx(BOUGHT.sum())


def test_the_workbench_says_how_it_reads_and_takes_another_word():
    table = listed({"Purchases": BOUGHT, "Sales": SOLD})
    bench, idle = ew.Workbench(table, RATE), (NET[table.index[0] : table.index[-1]] == 0).sum()
    for words in "currency sold in &#x27;Sales", "2 columns are added", f"{idle:,} days in all":
        assert words in said(bench)
    bench._panel.fields._ways.children[3].value = "home_sold"
    assert "may be read backwards" in said(bench)
    bench.update(blanks="zero")
    assert_allclose(daily(bench)[0].iloc[:, 0], BOUGHT + SOLD)
    bench._panel.fields._ways.children[0].click()
    assert bench.settings["intervention"] == "Sales"


def test_a_second_file_of_operations_is_added_to_the_first():
    bench = ew.Workbench(RATE)
    assert bench.widget
    for name, amounts in ("Purchases", BOUGHT), ("Sales", SOLD):
        content = listed({name: amounts}).to_csv().encode()
        bench._panel._uploaded([(f"{name}.csv", len(content), content)])
    net = daily(bench)[0].iloc[:, 0].dropna()
    assert_allclose(net, NET[net.index])
    assert net.index[0] == max(x[x > 0].index[0] for x in (BOUGHT, SOLD))


def test_blanks_before_a_file_that_writes_its_zeros_are_not_zeros():
    frame, _ = daily(ew.Workbench(RATE.assign(intervention=NET["2012":])))
    assert frame["intervention"].first_valid_index() == pd.Timestamp("2012-01-02")


def test_amounts_are_summed_to_months_but_keep_their_days_for_the_daily_model():
    prices = support.levels(240)[["cpi"]]
    bench = ew.Workbench(listed({"Purchases": BOUGHT}), RATE, prices)
    assert bench.table.loc["2012-03-01", "Purchases"] == pytest.approx(BOUGHT["2012-03"].sum())
    assert daily(bench)[0].loc["2012"].index.equals(RATE.loc["2012"].index)


def test_the_study_and_the_report_say_it_and_can_be_overruled(tmp_path):
    levels = support.levels(names=["fx", "ppi", "cpi"])
    levels["intervention"] = np.where(np.arange(len(levels)) % 3, np.nan, 5.0)
    checks = ew.Study(levels, positive_is={"intervention": "home_bought"}).checks
    assert any("home currency bought in 'intervention', as you said" in x for x in checks.notes)
    assert any("106 months in all" in x for x in checks.notes)
    assert "'typo'" in ew.Study(levels, intervention="typo").checks.warnings[-1]
    levels.to_csv(path := tmp_path / "all.csv")
    flags = ["--positive-is", "intervention=foreign_sold", "--blanks", "missing", "--draws", "0"]
    assert main(["report", str(path), "-o", str(out := tmp_path / "r.html"), *flags]) == 0
    for words in (
        "is foreign currency sold",
        "Blanks are taken as missing",
        "sales of foreign currency",
    ):
        assert words in out.read_text("utf-8")


@pytest.mark.parametrize("version", [1, 2])
def test_older_settings_keep_their_column_as_it_stood(version):
    bench = ew.Workbench(RATE.assign(sales=(-NET).mask(NET.index == "2012-03-01")))
    settings = {"exchange_rate": "jpy_per_usd", "intervention": "sales"}
    stored = {"format": "erpt-widgets settings", "version": version, "settings": settings}
    bench.load_settings(json.dumps(stored).encode())
    frame, operations = daily(bench)
    assert_allclose(frame["sales"], (-NET).mask(NET.index == "2012-03-01"))
    assert operations == "purchases"


def test_reserves_are_for_the_band_and_are_no_amounts():
    brazil = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices", "reserves"]]
    with pytest.raises(OptionError, match="'reserves' is the level of reserves"):
        ew.Workbench(brazil).open("DynamicTobitExplorer")
    bench = ew.Workbench(brazil.assign(fx_purchases=brazil["reserves"].diff().clip(0)))
    assert bench.settings["intervention"] == "fx_purchases"
    levels = tables.band_levels(bench._workspace.sources, bench._workspace.understood())
    assert_allclose(levels.iloc[:, 0], brazil["reserves"])
    bench.load(brazil.rename(columns={"reserves": "holdings"}))
    bench.update(intervention="holdings")
    assert not said(bench)


def test_weekly_totals_are_not_put_on_one_day():
    weeks = NET.resample("W-FRI").sum().to_frame("Intervention")
    with pytest.raises(DataError, match="'Intervention' has one value a week"):
        ew.Workbench(weeks, RATE).open("InterventionExplorer")


def test_other_series_are_not_taken_for_intervention():
    months, week = support.levels(), RATE.asfreq("D")["jpy_per_usd"]
    rounded = (months["cpi"].pct_change() * 100).round()
    released = months.set_axis(months.index + pd.to_timedelta(8 + np.arange(160) % 9, "D"))
    for table in (
        week.to_frame("USD spot").assign(Compra=week * 0.99, Venta=week * 1.01),
        months.assign(**{"Total CPI": rounded, "Car sales": months["ppi"]}),
        released.rename(columns={"ppi": "Total"}),
    ):
        bench = ew.Workbench(table)
        assert bench.settings["intervention"] is None
        assert len(bench.table) == len(table)


def test_of_an_auction_only_the_amount_allotted_counts_and_its_rate_is_not_the_markets():
    amounts = {
        "Monto ofrecido": 9.0 * (SOLD > 0),
        "Monto demandado": 3 * SOLD,
        "Monto asignado": SOLD,
    }
    auctions = listed(amounts).assign(**{"Tipo de cambio ponderado": RATE["jpy_per_usd"]})
    settings = ew.Workbench([auctions, RATE])._workspace.settings
    assert (settings.intervention, settings.exchange_rate) == ("Monto asignado", "jpy_per_usd")


def test_a_report_survives_a_column_with_two_roles():
    roles = {"exchange_rate": "e", "prices": "cpi", "interest_rate": "ppi", "intervention": "ppi"}
    assert "3 series over" in ew.Study(support.levels(), **roles, draws=0).to_html()
