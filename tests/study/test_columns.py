"""However a series is written down, the answer is that of its plain level. Data are simulated."""

import numpy as np
import pandas as pd
import pytest

import erpt_widgets as ew
from benchmarks.economies import ECONOMIES
from erpt_widgets.errors import DataError, ErptWarning, OptionError
from tests import support

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")

LEVELS = ECONOMIES["A commodity moves both"].levels(20, 12, np.random.default_rng(0))
LEVELS["cpi"] *= np.resize(1 + np.arange(12) / 400, len(LEVELS))
PAIR = LEVELS[["rate", "cpi"]]


def answer(data, **settings):
    return ew.Study(data, **settings).pass_through().to_frame().iloc[:, 2:].to_numpy()


def said(data, check, **settings):
    table = ew.Study(data, **settings).checks.to_frame()
    return table[table["check"] == check]


def same(one, other):
    np.testing.assert_allclose(one, other, atol=1e-9)


FORMS = {
    "yoy": lambda x: 100 * x.pct_change(12),
    "change": lambda x: 100 * x.pct_change(),
    "yoy as a fraction": lambda x: x.pct_change(12),
    "change as a fraction": lambda x: x.pct_change(),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("column", ["cpi", "commodity_usd", "rate"])
def test_changes_are_known_by_their_values_and_give_exactly_the_levels_answer(column, form):
    changed = LEVELS.assign(**{column: FORMS[form](LEVELS[column])})
    same(answer(changed), answer(LEVELS))
    same(answer(changed[12:]), answer(LEVELS[12:]))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("CPI, same month of previous year = 100", 100 * PAIR["cpi"] / PAIR["cpi"].shift(12)),
        ("CPI, previous month = 100", 100 * PAIR["cpi"] / PAIR["cpi"].shift()),
        ("log_cpi", np.log(PAIR["cpi"])),
        ("ln cpi", 100 * np.log(PAIR["cpi"])),
        ("inflation", PAIR["cpi"]),
        ("CPI, % m/m annualised", 100 * (PAIR["cpi"] / PAIR["cpi"].shift()) ** 12 - 100),
        ("Import prices ($)", PAIR["cpi"] / 100),
    ],
)
def test_other_ways_to_publish_a_price(name, values):
    same(answer(PAIR[["rate"]].assign(**{name: values})), answer(PAIR))


def test_inflation_that_never_falls_below_zero_is_not_taken_for_an_index():
    levels = PAIR.assign(cpi=PAIR["cpi"] * 1.02 ** np.arange(len(PAIR)))
    yearly = levels.assign(cpi=FORMS["yoy"](levels["cpi"]))
    assert yearly["cpi"].min() > 10
    same(answer(yearly), answer(levels))


def test_a_form_can_be_overruled_and_the_doubt_is_stated():
    yearly = PAIR.assign(cpi=FORMS["yoy"](PAIR["cpi"]))
    assert answer(yearly, forms={"cpi": "change"})[11, 0] > 3 * answer(PAIR)[11, 0] > 0
    assert said(yearly, "form", forms={"cpi": "change"})["severity"].tolist()[-1] == "warning"
    same(answer(yearly, changes=["cpi"]), answer(PAIR))
    with pytest.raises(OptionError, match="'cpj'"):
        ew.Study(PAIR, forms={"cpj": "yoy"})


def test_a_sheet_of_logs_is_known_by_its_values_and_says_so():
    logs = np.log(PAIR.assign(rate=PAIR["rate"] / 100))
    same(answer(logs), answer(PAIR))
    assert set(said(logs, "form")["severity"]) == {"warning"}


def test_small_percents_and_large_fractions_are_told_apart_and_a_given_form_is_in_percent():
    calm, wild = 25 * PAIR["cpi"] ** 0.3, PAIR["cpi"] ** 3 * 1.02 ** np.arange(len(PAIR))
    same(answer(PAIR.assign(cpi=100 * calm.pct_change(12))), answer(PAIR.assign(cpi=calm)))
    fractions = PAIR.assign(cpi=wild.pct_change(12))
    same(answer(fractions), answer(PAIR.assign(cpi=wild)))
    assert "looks like a change on the year, as a fraction" in " ".join(
        ew.Study(fractions, forms={"cpi": "yoy"}).checks.warnings
    )


def test_noisy_import_prices_with_a_base_of_one_are_levels():
    panel = pd.read_csv(support.folder("ERPT_DATA_DIR") / "world" / "panel_monthly.csv")
    for country in "AUS", "BEL", "NZL", "RUS":
        rows = panel[panel["country"] == country].set_index("date")[-120:]
        table = rows[["country", "lcu_per_usd", "import_price_usd"]]
        in_home_currency = 100 * rows["import_price_usd"] * rows["lcu_per_usd"]
        same(answer(table), answer(rows[["lcu_per_usd"]].assign(imports=in_home_currency)))


@pytest.mark.parametrize(
    "decoy",
    [
        "consumption",
        "consumer_confidence",
        "ea_hicp",
        "inflation_expectations",
        "import_volume",
        "fx_debt",
        "import_price_usd",
    ],
)
def test_a_column_that_only_sounds_right_gets_no_role(decoy):
    table = LEVELS.set_axis(["neer", "CPI excluding oil", decoy], axis=1).iloc[:, ::-1]
    assert list(ew.Study(table).levels) == ["neer", "CPI excluding oil"]


def test_guesses_stay_within_one_country():
    names = [f"{country}_{x}" for country in ("canada", "japan") for x in ("per_usd", "cpi")]
    table = pd.concat([PAIR, PAIR**2], axis=1).set_axis(names, axis=1)
    for given in {"exchange_rate": names[2]}, {"prices": names[3]}:
        assert list(ew.Study(table, **given).levels) == names[2:]


def test_files_of_many_countries_are_paired_by_country(tmp_path):
    rates, prices = (PAIR.iloc[:, [k, k]] for k in (0, 1))
    rates.set_axis(["Chile", "Peru"], axis=1).to_csv(tmp_path / "neer.csv")
    prices.set_axis(["Peru", "Chile"], axis=1).to_csv(tmp_path / "cpi.csv")
    study = ew.Workbench(tmp_path / "neer.csv", tmp_path / "cpi.csv").study
    assert list(study.levels) == ["neer.csv: Chile", "cpi.csv: Chile"]


def test_a_currency_that_the_rate_cannot_convert_is_a_warning():
    table = LEVELS.set_axis(["neer", "import_price_usd", "oil_eur"], axis=1)
    found = said(table, "currency").query("severity == 'warning'")
    assert set(found["column"]) == {"import_price_usd", "oil_eur"}


@pytest.mark.parametrize("factor", [1.5, 10])
def test_a_devaluation_that_reaches_prices_at_once_is_not_spliced(factor):
    table = PAIR.copy()
    table.loc["2009-07":] *= [factor, factor**0.8]
    same(ew.Study(table).levels, table)


def test_a_stray_zero_in_an_index_is_an_error_and_not_a_change():
    with pytest.raises(DataError, match="'cpi' is zero or negative at 2005-03"):
        ew.Study(PAIR.assign(cpi=PAIR["cpi"].mask(PAIR.index == "2005-03-01", 0)))


def test_real_prices_in_each_form_are_told_apart_without_a_name():
    panel = pd.read_csv(support.folder("ERPT_DATA_DIR") / "world" / "panel_monthly.csv")
    wrong = []
    for country, rows in panel.query("country not in ('AUS', 'NZL')").groupby("country"):
        table = rows.set_index("date")[["neer", "cpi"]].dropna()
        for form in "level", "change", "yoy":
            values = FORMS.get(form, lambda x: x)(table["cpi"])
            if ew.Study(table.assign(cpi=values))._analysis.data.forms["cpi"] != form:
                wrong.append((country, form))
    assert not wrong


@pytest.mark.parametrize(
    ("name", "size", "up_is"),
    [
        ("US Dollar per Domestic Currency", 0.3, "appreciation"),
        ("Domestic Currency per U.S. Dollar", 3, "depreciation"),
        ("US$/A$", 0.7, "appreciation"),
        ("A$1=USD", 0.7, "appreciation"),
        ("AUSTRALIA -- SPOT EXCHANGE RATE, US$/AUSTRALIAN $", 0.7, "appreciation"),
        ("JAPAN -- SPOT EXCHANGE RATE, YEN/US$", 110, "depreciation"),
        ("Canadian dollars per US dollar", 1.3, "depreciation"),
        ("U.S. Dollars to U.K. Pound Sterling Spot Exchange Rate", 1.5, "appreciation"),
        ("R$/US$", 4, "depreciation"),
        ("usd_per_gbp", 1.5, "appreciation"),
        ("lei per euro", 4, "depreciation"),
        ("EURUSD", 1.2, "appreciation"),
        ("USD/EUR", 1.2, "appreciation"),
        ("USD/EUR", 0.85, "depreciation"),
        ("USD/JPY", 110, "depreciation"),
        ("JPY/USD", 110, "depreciation"),
        ("MXNUSD", 0.05, "appreciation"),
        ("DEXUSAL", 0.7, "appreciation"),
        ("DEXMXUS", 17, "depreciation"),
        ("neer", 100, "appreciation"),
        ("NEER (increase = depreciation)", 100, "depreciation"),
        ("Trade-weighted index", 60, "appreciation"),
        ("Tipo de cambio", 900, "depreciation"),
        ("RXI$US_N.M.EU", 1.2, "appreciation"),
        ("USD to INR", 70, "depreciation"),
        ("Dollar/yen", 110, "depreciation"),
        ("Euro/dollar", 1.15, "appreciation"),
        ("EUR/ALL", 120, "depreciation"),
        ("EUR/CHF", 0.95, "depreciation"),
        ("chf_eur", 1.08, "depreciation"),
        ("USD/AZN", 0.8, "depreciation"),
        ("Namibia dollar per euro", 15, "depreciation"),
        ("Pesos ($) por euro", 20, "depreciation"),
        ("NEER (+ = depreciation)", 100, "depreciation"),
        ("NEER (decrease = appreciation)", 100, "depreciation"),
        ("KIX effective exchange rate", 110, "depreciation"),
    ],
)
def test_which_way_a_rate_is_quoted(name, size, up_is):
    rate = PAIR["rate"] ** (-1 if up_is == "appreciation" else 1)
    table = PAIR[["cpi"]].assign(**{name: size * rate / rate[-60:].median()})
    assert ew.Study(table).settings["up_is"] == up_is
    same(answer(table), answer(PAIR))


def test_american_prices_make_the_dollar_the_home_currency():
    for name, up_is in ("DEXUSEU", "depreciation"), ("yen per dollar", "appreciation"):
        assert ew.Study(PAIR.set_axis([name, "CPIAUCSL"], axis=1)).settings["up_is"] == up_is


def test_a_wrong_sign_is_flagged_beside_the_number_and_names_the_rate():
    backwards = LEVELS.assign(rate=1 / LEVELS["rate"])
    with pytest.warns(ErptWarning, match="wrong sign.*'rate' is really an appreciation"):
        result = ew.Study(backwards).pass_through()
    assert "wrong sign" in result.summary().as_text()
    assert said(backwards, "wrong sign").iloc[0, 1:3].tolist() == ["rate", "warning"]
    same(answer(backwards, up_is="appreciation"), answer(LEVELS))
    neer = backwards.rename(columns={"rate": "neer"})
    assert said(neer, "quote", up_is="depreciation")["severity"].item() == "warning"
    assert "not believable" in said(LEVELS.assign(cpi=LEVELS["cpi"] ** 6), "size")["message"].item()


@pytest.mark.parametrize("name", ["oil_brl", "Oil, in reais", "commodities, local currency"])
def test_a_foreign_price_in_home_currency_is_turned_back(name):
    table = PAIR.rename(columns={"rate": "brl_per_usd"})
    table[name] = LEVELS["commodity_usd"] * LEVELS["rate"]
    same(answer(table), answer(LEVELS))
    assert not np.allclose(answer(table, currencies={name: "foreign"}), answer(LEVELS))
    same(answer(ew.Study(table).levels), answer(LEVELS))


def test_a_price_in_foreign_currency_is_turned_into_the_home_one():
    table = pd.DataFrame({"ron_per_eur": PAIR["rate"], "imports_eur": PAIR["cpi"] / PAIR["rate"]})
    same(answer(table), answer(PAIR))


def test_an_unnamed_currency_is_changed_only_to_mend_a_wrong_sign():
    brazil = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices", "commodity_prices"]]
    expected = answer(brazil)
    np.testing.assert_allclose(expected, answer("brazil"), atol=1e-5)
    brazil.attrs = {}
    same(answer(brazil), expected)
    assert said(brazil, "currency")["severity"].item() == "warning"

    table = PAIR.assign(oil=support.levels(240)["e"].to_numpy() * PAIR["rate"])
    same(answer(table), answer(table, currencies={"oil": "foreign"}))
    other = answer(table, currencies={"oil": "home"})[11, 0]
    assert f"becomes {other:.2f}" in said(table, "currency")["message"].item()


@pytest.mark.parametrize("layout", ["first", "last", "repeated"])
def test_a_quarterly_price_in_a_monthly_sheet(layout):
    quarterly = PAIR.resample("QS").mean()
    cpi = quarterly["cpi"].reindex(PAIR.index)
    cpi = {"first": cpi, "last": cpi.shift(2), "repeated": cpi.ffill()}[layout]
    same(answer(PAIR.assign(cpi=cpi)), answer(quarterly))
    assert "cpi" in set(said(PAIR.assign(cpi=cpi), "frequency")["column"])


def test_what_only_the_var_uses_never_touches_the_headline():
    other = support.levels(240).set_axis(PAIR.index)
    gdp = other["ppi"].where(PAIR.index.month % 3 == 1)
    table = PAIR.assign(gdp=gdp, policy_rate=other["cpi"][:-24])
    same(answer(table), answer(PAIR))
    assert ew.Study(table).levels.shape[1] == 4
    assert "costs the VAR 24 months" in " ".join(said(table, "sample")["message"])
    holed = table.assign(policy_rate=table["policy_rate"].mask(PAIR.index.year == 2005))
    same(answer(holed), answer(PAIR))
    assert "no VAR" in said(holed, "VAR")["message"].item()


def test_the_column_that_shortens_the_sample_is_named():
    table = LEVELS.assign(commodity_usd=LEVELS["commodity_usd"]["2010":])
    row = said(table, "sample", foreign="commodity_usd").iloc[0]
    assert (row["column"], row["severity"]) == ("commodity_usd", "warning")
    assert "starts in 2010-01, which costs the sample 120 months" in row["message"]
    assert ew.Study(table).settings["foreign"] == ()
    assert "'commodity_usd' looks like a foreign price" in " ".join(ew.Study(table).checks.notes)


@pytest.mark.parametrize(
    ("column", "factor", "exact"),
    [("rate", 1e4, True), ("rate", 0.01, True), ("rate", 13.7603, False), ("cpi", 1.4, False)],
)
def test_a_new_unit_or_base_is_spliced_and_named(column, factor, exact):
    table = LEVELS.copy()
    table.loc[:"2009-06", column] *= factor
    # Unless the factor is a power of ten, that one period's true change is lost.
    np.testing.assert_allclose(answer(table), answer(LEVELS), atol=1e-9 if exact else 0.02)
    assert "at 2009-07" in said(table, "jump")["message"].item()
    assert np.abs(answer(table, splice=False) - answer(LEVELS)).max() > 0.05


def test_a_slipped_decimal_point_is_mended_and_a_real_devaluation_is_kept():
    slipped, crash = LEVELS.copy(), LEVELS.copy()
    slipped.loc["2009-07", "cpi"] *= 10
    np.testing.assert_allclose(answer(slipped), answer(LEVELS), atol=0.02)
    crash.loc["2009-07":, "rate"] *= 3
    same(ew.Study(crash).levels["rate"], crash["rate"])
    assert said(crash, "one episode")["column"].item() == "rate"


def test_a_tax_rise_is_named_and_as_an_event_its_size_does_not_matter():
    def taxed(percent):
        return LEVELS.assign(cpi=LEVELS["cpi"] * (1 + percent / 100 * (LEVELS.index >= "2014-04")))

    assert "spike in 2014-04" in said(taxed(3), "spike")["message"].item()
    events = ["2014-04", ("2016-03", "2016-06")]
    same(answer(taxed(3), events=events), answer(taxed(9), events=events))
    assert said(taxed(3), "spike", events=events).empty
    assert "outside the sample" in said(LEVELS, "events", events="1990-01")["message"].item()


def test_a_spell_of_peg_or_of_high_inflation_is_dated():
    changes = np.log(PAIR).diff().fillna(0)
    pegged, wild = changes.copy(), changes.copy()
    pegged.loc["2003-01":"2007-12", "rate"] = 0.004
    assert "from 2003-01 to 2007-12" in said(np.exp(pegged.cumsum()), "peg")["message"].item()
    wild.loc["2002-01":"2003-12"] += 0.06
    message = said(100 * np.exp(wild.cumsum()), "high inflation")["message"].item()
    first, last = message.split("With the sample ")[1][:18].split(" to ")
    calm = answer(100 * np.exp(wild.cumsum()), sample=(first, last))[11, 0]
    assert first > "2003-12"
    assert f"it is {calm:.2f}" in message


def test_a_crisis_long_past_is_left_out_unless_the_sample_asks_for_it():
    changes = np.log(PAIR).diff().fillna(0)
    changes.loc["2001":"2002"] += np.random.default_rng(0).uniform(0, 0.3, (24, 1))
    levels = 100 * np.exp(changes.cumsum())
    message = said(levels, "high inflation")["message"].item()
    first = message.split("With the sample ")[1][:7]
    assert "That sample is used" in message
    same(answer(levels), answer(levels[first:]))
    assert answer(levels)[11, 1] < 0.3 < answer(levels)[11, 2] < 0.5
    assert answer(levels, sample=("2000", None))[11, 0] > 0.5
    assert "That sample is used" not in said(levels[:"2010"], "high inflation")["message"].item()
    assert ew.PassThroughExplorer(levels, draws=0).sample[0] < "2001"
    bench = ew.Workbench(levels)
    bench.load_settings(b'{"format": "erpt-widgets settings", "version": 3, "settings": {}}')
    assert len(bench.study.levels) == len(levels)


def test_seasonality_and_autocorrelation_reach_the_summary():
    assert said(LEVELS, "seasonality")["column"].tolist() == ["cpi"]
    assert said(LEVELS, "seasonality", seasonal="none")["severity"].item() == "warning"
    noise = np.random.default_rng(0).normal(size=len(LEVELS) + 5)
    echoing = LEVELS.assign(cpi=LEVELS["cpi"] * np.exp(np.cumsum(noise[5:] - noise[:-5]) / 100))
    assert "autocorrelation" in " ".join(ew.Study(echoing).summary().warnings)


def test_named_roles_are_not_added_to_and_the_settings_give_the_study_again():
    assert ew.Study(LEVELS, exchange_rate="rate", prices="cpi").settings["foreign"] == ()
    assert ew.Study(LEVELS, foreign=()).settings["foreign"] == ()
    study = ew.Study(LEVELS, labels={"cpi": "the shops' prices"}, level=0.8, events="2010")
    assert "for the shops' prices (80% band" in study.summary().reading
    assert repr(ew.Study(LEVELS, **study.settings).pass_through()) == repr(study.pass_through())
    with pytest.raises(DataError, match="needs dates"):
        ew.Study(LEVELS.reset_index(drop=True))


def test_a_model_called_directly_hears_of_a_peg_and_of_zeros_struck_off_in_a_hyperinflation():
    roles = {"exchange_rate": "rate", "prices": "cpi"}
    for rate in (3 * 1.005 ** np.arange(240)).round(4), 3.75 + 1e-4 * (np.arange(240) % 37 == 5):
        with pytest.warns(ErptWarning, match="'rate' hardly moves"):
            ew.transforms.pricing_chain(PAIR.assign(rate=rate), **roles)
    wild = PAIR.mul(np.exp(0.5 * np.arange(240).clip(40, 100)), axis=0)
    expected = answer(wild)
    wild.iloc[70:, 0] /= 100
    with pytest.warns(ErptWarning, match="'rate' jumps .* at 2005-11"):
        ew.transforms.pricing_chain(wild, **roles)
    same(answer(wild), expected)
