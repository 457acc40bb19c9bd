import numpy as np
import pandas as pd
import pytest

import erpt_widgets as ew
from tests import support

FRAME = support.simulate(200, 0)
RATIO = {"exchange_rate": "e", "prices": "cpi", "horizons": 12}
SHOCKS = ew.VAR(FRAME).fit().recursive()
REGIMES = ew.ThresholdVAR(FRAME, threshold_variable="e", threshold=0).fit().recursive()


@pytest.mark.parametrize(
    "make",
    [
        lambda **x: SHOCKS.pass_through(**RATIO | {"prices": ["ppi", "cpi"]}, **x),
        lambda **x: SHOCKS.rolling_pass_through(**RATIO, window=98, step=100, **x),
        lambda **x: REGIMES.pass_through(**RATIO, **x),
        lambda **x: REGIMES.pass_through_difference(**RATIO, **x),
        lambda **x: ew.compare_methods(FRAME, **RATIO, methods="recursive", **x),
    ],
)
def test_a_sentence_gives_each_estimates_band_or_says_that_there_is_none(make):
    result = make(draws=50, level=0.8)
    reading = result.summary().reading
    for row in result.to_frame().itertuples():
        assert f"{row.estimate:z.2f}" in reading
        assert f"{row.lower:z.2f} to {row.upper:z.2f})" in reading
    assert reading.count("80% band") == 1
    assert make(draws=0).summary().reading.endswith(", with no band.")


def test_results_with_different_bands_name_each():
    asked = {"a": {"level": 0.9}, "b": {"level": 0.68}, "c": {"draws": 0}}
    both = ew.compare({name: SHOCKS.pass_through(**RATIO, **x) for name, x in asked.items()})
    for words in "(a; 90% band ", "(b; 68% band ", "(c; no band)":
        assert words in both.summary().reading


def test_on_annual_data_a_scenario_and_pass_through_count_a_year_alike():
    # Prices answer only in the next year, so after one year nothing has passed through.
    rng = np.random.default_rng(0)
    e = rng.normal(size=60)
    cpi = 0.3 * np.append(0, e[:-1]) + 1e-4 * rng.normal(size=60)
    frame = pd.DataFrame({"e": e, "cpi": cpi}, pd.date_range("1960", periods=60, freq="YS"))
    shocks, roles = ew.VAR(frame, lags=1).fit().recursive(), {"exchange_rate": "e", "prices": "cpi"}
    ratio = shocks.pass_through(**roles, horizons=1).summary().reading
    assert ratio.startswith("After 1 year, a 1% depreciation means a price change of 0.00%")
    scenario = shocks.scenario(**roles, path=10, horizon=2)
    assert scenario.summary().reading == (
        "1 year after a 10% depreciation that lasts, the price change is 0.0% for cpi "
        "(90% band 0.0 to 0.0)."
    )
    (table,) = scenario.summary().tables
    assert table.header == ("Years", "1", "2", "3")
    assert [cell[:3] for cell in table.rows[0][1:]] == ["0.0", "3.0", "3.0"]
    assert scenario.to_frame()["horizon"].unique().tolist() == [0, 1, 2]


def test_a_split_on_the_last_change_says_that_it_is_not_on_the_shock():
    methods = ew.compare_methods(FRAME, **RATIO, methods="threshold", draws=0)
    for result in REGIMES.pass_through(**RATIO, draws=20), methods:
        assert "goes by e 1 month before, not by the shock" in " ".join(result.summary().notes)
