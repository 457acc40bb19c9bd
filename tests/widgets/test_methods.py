import pytest

import erpt_widgets as ew
from tests.widgets.test_explorer import check_every_view, shown

pytestmark = pytest.mark.filterwarnings("ignore::erpt_widgets.errors.WeakIdentificationWarning")


@pytest.mark.parametrize(
    "make",
    [
        lambda: ew.ShockExplorer(draws=100),
        lambda: ew.ComparisonExplorer("brazil", draws=50, methods=["zeros", "orderings"]),
    ],
)
def test_every_view_draws_and_its_code_reproduces_it(make):
    check_every_view(make())


def test_pressing_a_cell_changes_its_restriction():
    explorer = ew.ShockExplorer(draws=50)
    cell, seen = shown(explorer).controls["signs"].widget.children[9], []  # supply's exchange rate
    for _ in range(4):
        cell.click()
        seen.append(explorer.signs["supply"].get("brl_per_usd"))
    explorer.close()
    assert seen == ["+", "-", 0, None]


def test_the_reading_of_responses_is_about_the_series_that_names_the_shock():
    reading = shown(ew.ShockExplorer(draws=100, view="responses")).reading.value
    assert "the exchange rate shock moves the series “Exchange rate”" in reading
