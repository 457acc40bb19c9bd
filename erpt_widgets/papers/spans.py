"""Whether a data set's columns cover the dates that a paper needs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataNotFoundError, listing


def require(frame: pd.DataFrame, needs: Mapping[str, pd.DatetimeIndex], data_set: str) -> None:
    """Treat a data set as missing unless each column of `needs` has a value on each of its dates."""
    if faults := [fault for name in needs if (fault := shortfall(frame, name, needs[name]))]:
        raise DataNotFoundError(
            f"The data set {data_set!r} lacks values that the paper needs: {'; '.join(faults)}. "
            f"ew.datasets.describe({data_set!r}) names their publishers."
        )


def shortfall(frame: pd.DataFrame, column: str, dates: pd.DatetimeIndex) -> str:
    """What a column lacks of `dates`, as a clause. It is empty if nothing is lacking."""
    blank = frame.reindex(index=dates, columns=[column])[column].isna().to_numpy()
    labels = dates.strftime("%Y-%m" if (dates.day == 1).all() else "%Y-%m-%d")
    edges = np.flatnonzero(np.diff(blank, prepend=False, append=False)).reshape(-1, 2)
    runs = [" to ".join(dict.fromkeys(labels[[start, stop - 1]])) for start, stop in edges]
    return f"{column!r} has no value for {listing(runs, most=4)}" if runs else ""
