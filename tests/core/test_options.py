"""Options that are too long to spell out."""

import numpy as np
import pandas as pd
import pytest

import erpt_widgets as ew
from erpt_widgets.core import options
from erpt_widgets.errors import LimitError, OptionError
from tests import support

FRAME, LEVELS = support.simulate(80, seed=1), support.levels()
ROLES = {"exchange_rate": "e", "prices": "cpi"}


def structural():
    return ew.VAR(FRAME, lags=1).fit().recursive(order=["ppi", "e", "cpi"])


def zone():
    return ew.TargetZone(structural(), target="cpi", instrument="ppi")


CALLS = {
    "path": lambda x: structural().scenario(**ROLES, path=x),
    "horizons": lambda x: structural().pass_through(**ROLES, horizons=x),
    "shocks": lambda x: structural().irf(shocks=x),
    "ax": lambda x: structural().irf(draws=0).plot(x),
    "half_width": lambda x: zone().simulate(half_width=x),
    "centre": lambda x: zone().simulate(half_width=1, centre=x),
    "half_widths": lambda x: zone().compare_widths(x),
    "controls": lambda x: ew.DistributedLag(FRAME, **ROLES, controls=x),
    "events": lambda x: ew.Study(LEVELS, events=x),
    "prices": lambda x: ew.Study(LEVELS, prices=x),
    "meetings": lambda x: ew.transforms.by_meeting(LEVELS, x),
    "base": lambda x: ew.transforms.rebase(LEVELS, base=x),
}


def endless():
    yield from range(1, 10**6)
    pytest.fail("It was read far past the limit.")


@pytest.mark.parametrize("many", [lambda: range(1, 10**30), endless], ids=["range", "generator"])
@pytest.mark.parametrize("option", CALLS)
def test_too_many_values_are_refused_with_the_limit(option, many):
    with pytest.raises(OptionError, match=rf"^{option} .*(100,000 values|from 1 to 10000)"):
        CALLS[option](many())


def test_the_limit_itself_is_allowed():
    assert len(options.several(range(100_000))) == 100_000
    with pytest.raises(LimitError):
        options.several(range(100_001))


@pytest.mark.parametrize("option", ["half_width", "meetings", "events"])
def test_a_long_range_inside_a_list_is_refused(option):
    with pytest.raises(OptionError):
        CALLS[option]([range(10**15)])


def test_an_array_without_dimensions_is_one_value():
    assert options.several(np.array(3)) == [3]


def test_names_may_come_from_a_generator():
    daily = pd.DataFrame({"purchases": 10.0}, pd.bdate_range("2004-03-01", "2004-04-30"))
    table = ew.transforms.by_meeting(daily, ["2004-03-12", "2004-03-26"], sums=iter(["purchases"]))
    assert table["purchases"].tolist() == [100.0]


@pytest.mark.parametrize("check", [options.finite, options.flag, options.whole])
def test_a_number_too_long_to_print_is_refused(check):
    with pytest.raises(OptionError, match="thousands of digits"):
        check("size", -(10**5000))


def test_what_is_given_by_name_cannot_be_a_list():
    with pytest.raises(OptionError, match="rules must be given by name"):
        ew.transforms.join(LEVELS, rules=["last"])
