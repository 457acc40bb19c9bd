import numpy as np
import pandas as pd
import pytest

from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.papers.spans import require

MONTHS = pd.date_range("2000-01", "2000-12", freq="MS")


@pytest.mark.parametrize(
    ("blank", "words"),
    [
        ([0, 1, 2], "2000-01 to 2000-03"),
        ([11], "2000-12"),
        ([3, 6, 7], "2000-04 and 2000-07 to 2000-08"),
        (list(range(12)), "2000-01 to 2000-12"),
    ],
)
def test_a_shortfall_names_the_column_and_the_months(blank, words):
    frame = pd.DataFrame({"cpi": 1.0, "ppi": 1.0, "spare": np.nan}, MONTHS)
    needs = dict.fromkeys(["cpi", "ppi"], MONTHS)
    require(frame, needs, "romania")
    frame.loc[MONTHS[blank], "ppi"] = np.nan
    with pytest.raises(DataNotFoundError, match=f"needs: 'ppi' has no value for {words}\\. "):
        require(frame, needs, "romania")


def test_absent_rows_and_columns_count_as_blank():
    days = pd.bdate_range("2001-01-01", "2001-01-12")
    words = "'rate' has no value for 2001-01-12; 'target' has no value for 2001-01-01 to 2001-01-12"
    with pytest.raises(DataNotFoundError, match=words):
        require(pd.DataFrame({"rate": 1}, days[:-1]), {"rate": days, "target": days}, "desk")


def test_columns_that_lack_the_same_months_are_named_together():
    frame = pd.DataFrame({"cpi": 1.0, "ppi": 1.0}, MONTHS[1:])
    with pytest.raises(DataNotFoundError, match="'cpi' and 'ppi' have no value for 2000-01"):
        require(frame, dict.fromkeys(frame, MONTHS), "romania")
