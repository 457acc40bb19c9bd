import pytest

import erpt_widgets as ew
from tests.widgets.test_explorer import check_every_view, shown

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.errors.ErptWarning")

EXPLORERS = {
    ew.PassThroughExplorer: {"data": "us_pricing_chain", "prices": ["consumer_prices"]},
    ew.ComparisonExplorer: {"methods": ["zeros", "distributed_lag"]},
    ew.ShockExplorer: {},
    ew.SignRestrictionExplorer: {},
    ew.ThresholdExplorer: {"test_draws": 3},
    ew.MarkovSwitchingExplorer: {"switching": "MSH", "starts": 2, "test_draws": 2},
}


@pytest.mark.parametrize("kind", EXPLORERS)
def test_events_reach_every_view_and_its_code(kind):
    explorer = kind(**{"data": "brazil", "draws": 20, "sample": ("2005", "2016")} | EXPLORERS[kind])
    before = explorer.result.to_frame()
    assert "event" not in explorer.code()
    explorer.events = ["1950-01", "2005-01", "2017-01"]  # outside the sample, or only a lag
    assert explorer.result.to_frame().equals(before)
    explorer.events = ["2005-01", ("2008-10", "2008-11")]
    assert not explorer.result.to_frame().equals(before)
    check_every_view(explorer)
    for view in explorer._plan.views:
        assert "('2008-10', '2008-11')" in explorer._script(
            explorer.settings | {"view": view}
        ).text(with_data=False)
    explorer.close()


def test_events_are_typed_as_text_and_bad_text_is_refused_in_place():
    explorer = ew.PassThroughExplorer("brazil", draws=0)
    screen = shown(explorer)
    box = screen.controls["events"].widget
    box.value = "2014-04,2020-03 to 2020-06"
    assert explorer.events == ("2014-04", ("2020-03", "2020-06"))
    explorer.events = ["2015-01"]
    assert box.value == "2015-01"
    box.value = "April"
    assert "events cannot hold" in screen.messages.value
    assert explorer.events == ("2015-01",)
    explorer.close()
