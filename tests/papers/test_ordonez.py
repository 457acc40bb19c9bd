import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.models.censored.tobit_var.process import Regressors
from erpt_widgets.papers import ordonez
from erpt_widgets.papers.cells import PUBLISHED, Basis, TableCell
from erpt_widgets.papers.ordonez.claims import CLAIMS
from erpt_widgets.papers.ordonez.simulations import monte_carlo
from tests import support

COLOMBIA = "colombia", "colombia-policy/colombia_monthly.csv"
MONTHS = pd.date_range("1998-01", "2011-12", freq="MS")


@pytest.mark.filterwarnings("ignore::erpt_widgets.errors.ReplicationWarning")
def test_tables_3_and_6_at_t_500():
    cells = pd.read_csv(PUBLISHED / "ordonez_monte_carlo.csv").query(
        "table in (3, 6) and nobs == 500"
    )
    figures = list(monte_carlo(cells, 2000, 0))
    for figure in (each for each in figures if each.row.startswith("IITV")):
        bias = 0.03 if "const" in figure.row or "sigma" in figure.row else 0.01
        allowed = 0.25 * figure.published if "RMSE" in figure.column else bias
        assert abs(figure.ours - figure.published) <= allowed, figure
    rmse = {x.row: x.ours for x in figures if "RMSE" in x.column}
    for name in "const_1", "lag_fxi_1", "lag_rate_1", "sigma_11":
        assert rmse[f"IITV: {name}"] < rmse[f"Step 1: {name}"] < rmse[f"Naive: {name}"]


def test_the_regressors_have_the_moments_asked_for():
    persistence, deviations, correlations = (0.6, -0.2, 0.1), (1, 2, 3), (0.1, -0.4, 0.5)
    z = Regressors(persistence, deviations, correlations).draw(100_000, 3, np.random.default_rng(0))
    assert_allclose(z.std(axis=0), deviations, rtol=0.02)
    assert_allclose((z[1:] * z[:-1]).mean(axis=0) / z.var(axis=0), persistence, atol=0.02)
    news = np.corrcoef((z[1:] - persistence * z[:-1]).T)
    assert_allclose([news[0, 1], news[0, 2], news[1, 2]], correlations, atol=0.02)


def test_only_the_figures_behind_the_calibration_count_as_fitted():
    cells = pd.read_csv(PUBLISHED / "ordonez_monte_carlo.csv").query("table <= 6 and nobs >= 500")
    fitted = [x for x in monte_carlo(cells, 2, 0) if x.basis.evidence == "fitted" and x.counted]
    assert len(fitted) == 2 * 15
    places = {(x.table, x.row.split(":")[0], x.column.split(",")[0]) for x in fitted}
    assert places == {("Table 2", "Step 1", "T = 1000"), ("Table 5", "Step 1", "T = 1000")}


def test_colombias_variables_follow_their_definitions(simulated_data_set):
    t, event = np.arange(len(MONTHS)), MONTHS >= "2005-03"
    amounts = {"discretionary": 100, "auction": 20, "put_reserves": 3, "put_volatility": 4000}
    simulated_data_set(
        *COLOMBIA,
        MONTHS,
        **{f"fx_{name}_usd_mn": amount for name, amount in amounts.items()},
        colombia_policy_rate=6 + 0.25 * event,
        colombia_cpi=100 + 2 * event,
        colombia_ip_sa_usd_bn=np.exp(0.005 * t),
        cop_per_usd=3000 - t + 100 * (MONTHS == "2005-03"),
        colombia_reserves_usd_mn=np.nan,
    )
    months = ordonez.colombia()
    assert list(months.index[[0, -1]].strftime("%Y-%m")) == ["1999-12", "2010-02"]
    assert_allclose(months[["fxi", "output"]], [[0.123, 6]] * 123)
    assert_allclose(months.loc["2005-03-01", ["rate", "inflation", "misalignment"]], [0.25, 2, 1])
    assert months.loc["2006-03-01", "inflation"] == pytest.approx(-2)
    totals = months[["rate", "inflation", "misalignment", "year_2004"]].abs().sum()
    assert_allclose(totals, [0.25, 4, 1, 12])


@pytest.mark.parametrize(
    ("column", "blank", "reason"),
    [
        ("fx_auction_usd_mn", MONTHS.year > 0, "1999-12 to 2010-02"),
        ("colombia_cpi", MONTHS.year < 1999, "1998-11 to 1998-12"),
        ("cop_per_usd", MONTHS.year > 2008, "2009-01 to 2010-02"),
        ("colombia_policy_rate", MONTHS == "2005-03", "2005-03"),
    ],
)
def test_incomplete_data_are_as_good_as_absent(simulated_data_set, column, blank, reason):
    simulated_data_set(*COLOMBIA, MONTHS, **{column: np.where(blank, np.nan, 1)})
    with pytest.raises(DataNotFoundError, match=f"'{column}' has no value for {reason}"):
        ordonez.colombia()
    banner = repr(ew.papers.banner(ordonez.colombia(or_simulate=True)))
    assert banner.startswith("Simulated")
    assert reason in banner
    replication = ew.papers.replicate("ordonez", tables="Table 7")
    assert set(replication.to_frame()["verdict"]) == {"not comparable"}
    assert "Exact" not in repr(replication.table("Table 7"))
    assert set(replication.claims()["verdict"]) == {"not tested"}


def test_japan_needs_its_call_rate_from_1991(simulated_data_set):
    days = pd.bdate_range("1991-04", "2005-01")
    simulated_data_set(
        "japan_intervention",
        "japan-intervention/japan_intervention_daily.csv",
        days,
        japan_call_rate_monthly_avg=np.where(days.year < 1998, np.nan, 0.5),
    )
    with pytest.raises(DataNotFoundError, match="monthly_avg' has no value for 1991-04 to 1997-12"):
        ordonez.japan()
    assert "Simulated" in ordonez.japan(or_simulate=True).attrs["notice"]


def test_table_7_on_colombias_purchases(outside_data):
    months = ordonez.colombia()
    assert months["fxi"].sum() == pytest.approx(13.1 + 3.3, abs=0.1)
    table = ew.papers.replicate("ordonez", tables="Table 7").to_frame().set_index("item")
    judged = table.index[table["verdict"] != "not comparable"]
    assert len(judged) == 6 * 4
    assert not judged.str.contains("Exact|const|output|misalignment").any()
    assert table.filter(like="Exact", axis=0)["ours"].count() == 9 * 2 + 3
    assert table.loc["L1.fxi, IITV, fxi", "tolerance"] == 0.102 / 2
    # The naive method's equation for the rate is least squares, on purchases as the paper
    # defines them: no less than the threshold, which is the smallest purchase.
    months["fxi"] = months["fxi"].clip(months.loc[months["fxi"] > 0, "fxi"].min())
    x = months.iloc[:, 2:].assign(const=1).join(months[["fxi", "rate"]].shift().add_prefix("L1."))
    expected = np.linalg.lstsq(x.iloc[1:], months["rate"].iloc[1:], rcond=None)[0]
    assert_allclose(table.loc[x.columns + ", Naive, rate", "ours"], expected, atol=1e-8)


@pytest.mark.parametrize(
    ("number", "ours", "verdict"),
    [
        (1, [0.143, 0.251, 0.051, 0.219, 0.058, 0.343], "replicates"),  # the paper's
        (1, [0.3, 0.2, 0.1, 0.2, 0.1, 0.2], "replicates in part"),
        (1, [0.3, 0.2, 0.3, 0.2, 0.2, 0.2], "does not replicate"),
        (2, [0.059, 0.146, 0.051, 0.211, 0.038, 0.261], "replicates"),  # the paper's
        (2, [0.1, 0.2, 0.1, 0.4, 0.1, 0.3], "replicates in part"),
        (2, [0.1, 0.4, 0.1, 0.3, 0.1, 0.2], "does not replicate"),
        (3, [0.06, 0.04, 0.005], "replicates"),
        (3, [0.06, 0.04, -0.03], "does not replicate"),
        (4, [0.104, 0.068, -0.01], "replicates"),  # the paper's
        (4, [0.104, 0.068, -0.03], "does not replicate"),
        (5, [0.214, 0.025, 0.095, 0.081], "replicates"),  # the paper's
        (5, [0.2, 0.2, 0.1, 0.1], "does not replicate"),
        (5, [-0.3, 0.0, 0.1, 0.1], "does not replicate"),
    ],
)
def test_each_claim_can_hold_and_can_fail(number, ours, verdict):
    claim, basis = CLAIMS[number - 1], Basis("data", "")
    labels = [*claim.shown, *(claim.unshown or ())]
    cells = [TableCell("", "", "", 1, value, None, basis) for value in ours]
    assert claim.judge(dict(zip(labels, cells, strict=True)))[0] == verdict


def test_the_printed_responses_and_multipliers():
    lag = np.array([[-0.337, 0.259], [0.007, 0.184]])
    impact = np.linalg.cholesky([[0.423, 0.141], [0.141, 1.063]])
    assert_allclose(
        support.cube(ordonez.printed_model("turkey").irf(horizon=1)), [impact, lag @ impact]
    )
    multipliers = ordonez.printed_model("turkey", shocks="exogenous").irf(
        horizon=1, shocks="inflation"
    )
    assert_allclose(support.cube(multipliers)[1, :, 0], lag @ [-0.034, 0.169])


def test_figures_that_the_paper_prints_twice_are_counted_once():
    """The naive method and Step 1 share the rate's equation, which has seven parameters."""
    replication = ew.papers.replicate("ordonez", tables=["Table 1", "Table 4"])
    cells = replication.to_frame()
    repeated = cells[~cells["counted"]]
    assert len(repeated) == 7 * 3 * 2  # by three sample sizes, for the bias and the RMSE
    printed = cells.set_index("item")["published"]
    twins = repeated["item"].str.replace("Naive", "Step 1")
    assert printed[twins].tolist() == repeated["published"].tolist()
    ((_, matches, *_),) = replication.summary().tables[0].rows
    assert int(matches) == len(cells.query("counted and verdict == 'matches' and not admits_zero"))
