"""Whether a data set's columns cover the dates that a paper needs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from erpt_widgets.errors import DataNotFoundError, listing, quoted


def require(frame: pd.DataFrame, needs: Mapping[str, pd.DatetimeIndex], data_set: str) -> None:
    """Treat a data set as missing unless each column in `needs` has a value on all its dates."""
    by_gaps: dict[str, list[str]] = {}
    for column, dates in needs.items():
        by_gaps.setdefault(_gaps(frame, column, dates), []).append(column)
    if faults := [_clause(columns, gaps) for gaps, columns in by_gaps.items() if gaps]:
        raise DataNotFoundError(
            f"The data set {data_set!r} lacks values that the paper needs: {'; '.join(faults)}. "
            f"If a download failed, run `erpt data fetch {data_set}` later. "
            f"ew.datasets.describe({data_set!r}) names the publishers."
        )


def shortfall(frame: pd.DataFrame, column: str, dates: pd.DatetimeIndex) -> str:
    """What a column lacks of `dates`, as a clause. It is empty if nothing is lacking."""
    gaps = _gaps(frame, column, dates)
    return gaps and _clause([column], gaps)


def _clause(columns: list[str], gaps: str) -> str:
    return f"{quoted(columns)} {'has' if len(columns) == 1 else 'have'} no value for {gaps}"


def _gaps(frame: pd.DataFrame, column: str, dates: pd.DatetimeIndex) -> str:
    blank = frame.reindex(index=dates, columns=[column])[column].isna().to_numpy()
    labels = dates.strftime("%Y-%m" if (dates.day == 1).all() else "%Y-%m-%d")
    edges = np.flatnonzero(np.diff(blank, prepend=False, append=False)).reshape(-1, 2)
    runs = [" to ".join(dict.fromkeys(labels[[start, stop - 1]])) for start, stop in edges]
    return listing(runs, most=4)
