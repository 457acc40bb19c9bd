"""What the lesson on the brief says of its results."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import erpt_widgets as ew
from erpt_widgets.cli.parser import main
from tests.course.notebooks import Lesson

PHI = 0.3 * (0.6 - 0.5 * 0.8 ** np.arange(1, 301))


def measure(result, name, by="horizon"):
    return result.to_frame().query("measure == @name", local_dict={"name": name}).set_index(by)


def width(row):
    return row.upper - row.lower


class TestTheBrief(Lesson):
    name = "11-the-brief"

    def test_it_leaves_no_files(self, run):
        run.says("needs no files, and writes none")
        assert not list(Path.cwd().iterdir())

    def test_a_step_is_a_hump(self, run):
        run.says("For twelve months", "on inflation are equal", "although no price has fallen")
        assert run["phi"] == pytest.approx(PHI)
        level, hump = run["step"], run["on_the_year"](run["step"])
        assert hump[:12] == pytest.approx(level[:12])
        assert (np.diff(hump[11:]) < 0).all()
        assert (np.diff(level) > 0).all()

    def test_the_sum_by_hand_is_the_scenario(self, run):
        run.says(
            "Our sum is the study's estimate exactly",
            "in the first year's rows the 90% band holds the truth",
            "In the second year this sample overstates",
        )
        table = run["table"]
        truth = table["simulated truth"]
        assert table["by hand"].to_numpy() == pytest.approx(table["estimate"].to_numpy())
        assert truth[3] == pytest.approx(10 * (0.3 * PHI[2] + 0.4 * PHI[1] + 0.3 * PHI[0]))
        assert truth.between(table["lower"], table["upper"])[[3, 6, 12]].all()
        assert (table["estimate"] > truth)[[18, 24]].all()

    def test_a_slower_fall_is_a_lower_and_later_hump(self, run):
        run.says("the hump is lower and later", "still ends in about the same place")
        explorer = run.explorers[0]
        sudden = explorer.result
        explorer.spread_over = 12
        quick, slow = (measure(x, "yoy")["estimate"] for x in (sudden, explorer.result))
        ends = [measure(x, "level")["estimate"].iloc[-1] for x in (sudden, explorer.result)]
        explorer.reset()
        assert slow.max() < quick.max()
        assert slow.idxmax() > quick.idxmax()
        assert ends[1] == pytest.approx(ends[0], rel=0.1)

    def test_the_contribution_follows_the_truth(self, run):
        run.says(
            "The estimate follows the truth closely",
            "it is holding inflation down",
            "overstates what is still to come, and gives it a wider band",
            "explains most of the swings in Ruritania's inflation",
        )
        found, truth = run["found"], run["on_the_year"](run["part"])[-144:]
        assert np.corrcoef(found["estimate"], truth)[0, 1] > 0.95
        assert truth[-25] < 0
        assert (found["inflation"] - truth).var() < found["inflation"].var() / 2
        rest = run["study"].contribution().to_frame().iloc[-1]
        assert rest.estimate < run["to_come"] < 0
        assert width(rest) > width(found.iloc[-25])

    @pytest.mark.filterwarnings("ignore::erpt_widgets.ErptWarning")
    def test_the_bands_for_late_effects_hold_in_most_samples(self, run):
        run.says("even a sound band misses one time in ten")
        covered = np.zeros(2)
        for seed in range(1, 11):
            data = run["economy"].simulate(periods=240, seed=seed)
            moves = 100 * np.diff(np.log(data["exchange_rate"]))[::-1]
            truth = moves @ (PHI[24:] - PHI[:-24])[: len(moves)]
            study = ew.Study(data, **run["roles"])
            rest = study.contribution().to_frame().iloc[-1]
            late = measure(study.scenario(1), "yoy").loc[24]
            covered[0] += rest.lower < truth < rest.upper
            covered[1] += late.lower < PHI[23] - PHI[11] < late.upper
        assert covered.min() >= 7

    def test_the_futures_have_the_economys_own_shocks(self, run):
        run.says("We draw from Ruritania's true model")
        data = run["economy"].simulate(periods=3000, seed=0)
        changes = 100 * np.log(data).diff().dropna()
        moves = changes["exchange_rate"].to_numpy()
        other = changes["consumer_prices"] - np.convolve(moves, np.diff(PHI, prepend=0))[:2999]
        assert [moves.std(), other.std(), other.mean()] == pytest.approx(
            [run["RATE_SD"], run["OTHER_SD"], run["TREND"]], rel=0.05
        )

    def test_the_fan_is_as_wide_as_it_should_be(self, run):
        run.says("about as wide as the true one", "several times as wide as the scenario's band")
        fan = width(run["fan"].iloc[11])
        assert fan == pytest.approx(run["high"][11] - run["low"][11], rel=0.2)
        assert fan > 3 * width(run["table"].loc[12])

    def test_a_conditional_forecast_has_the_news_in_it(self, run):
        run.says(
            "The scenario finds the true effect",
            "is less than half of it",
            "Copper makes half of the variance",
            "1.7 − 1.0 = 0.7",
            "It grows to about the true effect",
        )
        truth, in_a_year = 10 * PHI[11], run["in_a_year"]
        assert round(truth, 1) == 1.7
        assert run["caused"].item() == pytest.approx(truth, abs=0.2)
        assert 0.4 < run["gap"] < truth / 2
        assert (0.5 * run["boom"]).var() == pytest.approx(run["past"].var(), rel=0.25)
        monthly = run["monthly"].dropna()
        slope = np.polyfit(monthly["exchange_rate"], monthly["copper"], 1)[0]
        assert slope == pytest.approx(-1, abs=0.15)
        held = in_a_year(exchange_rate=10, copper=0) - in_a_year(exchange_rate=0, copper=0)
        assert held == pytest.approx(truth, abs=0.3)

    def test_only_the_rates_future_helps_to_forecast(self, run):
        run.says("about a tenth of the variance", "gains next to nothing", "about in half")
        shares = run["variance"] / run["variance"].sum()
        assert shares["Past moves: known"] == pytest.approx(0.1, abs=0.02)
        ratios = run["study"].backtest().to_frame().query("horizon == 12").set_index("model")
        assert ratios.loc["past rate", "ratio"] > 0.95
        assert 0.4 < ratios.loc["actual rate", "ratio"] < 0.6

    def test_the_answer_for_brazil(self, run):
        run.says(
            "the price of a dollar in reais rose by 10%",
            "a loss of about 9%",
            "barely touched prices",
            "peaks at about 1 point in late 2025",
            "prices are still rising in the second year",
            "probably between 0.5 and 1.5",
            "under half a point, and prices remain about 1.4% higher",
        )
        rate = run["source"]["brl_per_usd"]
        assert rate["2024-12-01"] / rate["2024-09-01"] == pytest.approx(1.1, abs=0.002)
        level, hump = (measure(run["last_quarter"], x, "period") for x in ("level", "yoy"))
        assert level.loc["2024-12", "estimate"] < 0.15
        peak = hump["estimate"].idxmax()
        assert "2025-10" <= peak <= "2025-12"
        band = hump.loc[peak, ["lower", "estimate", "upper"]].tolist()
        assert band == pytest.approx([0.5, 1, 1.5], abs=0.1)
        assert 0.2 < hump.loc["2026-12", "estimate"] < 0.5
        assert level.loc["2026-12", "estimate"] == pytest.approx(1.4, abs=0.05)
        assert level["estimate"].is_monotonic_increasing

    def test_earlier_moves_leave_more_to_come(self, run):
        run.says("had also been falling earlier in 2024", "it finds more still to come")
        rate = run["source"]["brl_per_usd"]
        assert rate["2024-09-01"] > 1.1 * rate["2023-12-01"]
        rest = run["brazil"].contribution().to_frame()["estimate"].iloc[-1]
        assert rest > measure(run["last_quarter"], "level")["estimate"].iloc[-1]

    def test_brazils_forecast_is_uncertain(self, run):
        run.says(
            "has inflation rising, but its fan is over six points wide",
            "is over 2 points, and the exchange rate cuts it by less than a tenth",
            "even its future is of little help",
            "pass-through is slower than in Ruritania, and other shocks are far larger",
        )
        row, prices = run["outlook"].to_frame().iloc[11], run["source"]["consumer_prices"]
        assert row.estimate > 100 * prices.pct_change(12)["2024-12-01"] + 1
        assert width(row) > 6
        assert (run["record"]["rmse"] > 2).all()
        assert run["record"]["ratio"].iloc[1:].between(0.9, 1).all()
        assert run["record"]["rmse"].iloc[-1] > 3 * np.sqrt(12) * run["OTHER_SD"]
        early, late = run["brazil"].pass_through(horizons=[6, 24]).to_frame()["estimate"]
        assert early / late < PHI[5] / PHI[23] - 0.2

    def test_the_ranking_follows_the_pricing_chain(self, run):
        run.says("import prices, then producer prices, then goods", "all include zero")
        table = run["ranking"].to_frame().query("years == 1")
        order = table["price"].tolist()
        assert order[:3] == ["import_prices", "producer_prices", "cpi_goods"]
        assert order[-1] == "cpi_services"
        assert ((table["lower"] < 0) & (table["upper"] > 0)).iloc[2:].all()

    def test_the_update_is_down_to_the_currency(self, run):
        run.says(
            "Nothing was revised here",
            "Pass-through has hardly changed",
            "from over 2% to below zero, and inflation came in under the forecast",
            "had won back all of that quarter's fall",
        )
        table = run["news"].to_frame()
        assert "revised" not in set(table["change"])
        slopes = table[table["change"].str.contains("pass-through")]
        assert (slopes["now"] - slopes["then"]).abs().max() < 0.01
        rest = table[table["change"].str.contains("to come")].iloc[0]
        assert rest.then > 2
        assert rest.now < 0
        last = table.query("change == 'forecast'").iloc[-1]
        assert last.now < last.then
        rate = run["source"]["brl_per_usd"]
        assert rate["2025-09-01"] < rate["2024-09-01"]

    def test_the_monthly_command_runs(self, run, tmp_path, monkeypatch):
        (command,) = re.findall("^erpt (report .*)", run.prose, re.M)
        monkeypatch.chdir(tmp_path)
        Path("december.html").write_bytes(run["december"])
        run["source"].loc[:"2025-01"].to_excel("prices.xlsx")
        assert not main(shlex.split(command))
        assert "December 2024" in Path("january.html").read_text(encoding="utf-8")
        assert Path("january.docx").exists()

    def test_what_the_solutions_say(self, run):
        run.says("by nearly as much as it was higher in month 12", "over 4 of the 10.7 points")
        hump = measure(run["study"].scenario([10] * 12 + [0]), "yoy")["estimate"]
        assert 0.65 < -hump[24] / hump[12] < 1
        row = measure(run["brazil"].contribution(), "yoy", "period").loc["2015-12"]
        assert round(row.inflation, 1) == 10.7
        assert 4 < row.estimate < row.inflation / 2
        run.says("They were falling")
        assert run["source"]["commodity_prices_usd"].pct_change(12)["2015-12-01"] < -0.1
