"""The functions that every formula can call.

One with a `_state` learns it from the sample, and applies it unchanged to new rows.
"""

from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.time_order import in_time_order

from .categories import Categorical, ContrastMatrix, Diff, Helmert, Poly, Sum, Treatment

State = dict[str, Any]


def lag(series: pd.Series, periods: int = 1) -> pd.Series:
    """The series `periods` earlier. It is missing where that period is."""
    ordered = in_time_order(pd.DataFrame({"value": series, "place": range(len(series))}))
    counts = Calendar.of(ordered.index).counts
    earlier = ordered["value"].set_axis(counts).reindex(counts - periods).to_numpy()
    return pd.Series(earlier[ordered["place"].to_numpy().argsort()], series.index)


def identity(x: Any) -> Any:
    """Shield arithmetic from the formula's own operators."""
    return x


def center(x: Any, *, _state: State) -> Any:
    """x less the sample's mean, in the precision that x has."""
    values = np.asarray(x)
    precision = values.dtype if values.dtype.kind == "f" else float
    mean = _state.setdefault("mean", np.nanmean(values.astype(np.longdouble), 0).astype(precision))
    return _like(x, values - mean)


def standardize(
    x: Any, center: bool = True, rescale: bool = True, ddof: int = 0, *, _state: State
) -> Any:
    """x less the sample's mean, over its standard deviation."""
    values = np.asarray(x, dtype=np.longdouble)
    if not _state:
        _state.update(mean=np.nanmean(values, 0), spread=np.nanstd(values, 0, ddof=ddof))
    centred = values - _state["mean"] if center else values
    return _like(x, (centred / _state["spread"] if rescale else centred).astype(float))


def bs(
    x: Any,
    df: int | None = None,
    knots: Any = None,
    degree: int = 3,
    include_intercept: bool = False,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    *,
    _state: State,
) -> Any:
    """A B-spline basis. It refuses values beyond its bounds, by default the sample's range."""
    from formulaic.transforms import basis_spline

    values = _one_column(x)
    if df is None and knots is None:
        raise ValueError("give df or knots.")
    if degree < 0 or degree % 1:
        raise ValueError("degree must be a whole number of at least 0.")
    low = _state.get("lower_bound", np.nanmin(values) if lower_bound is None else lower_bound)
    high = _state.get("upper_bound", np.nanmax(values) if upper_bound is None else upper_bound)
    inner = [] if knots is None or _state else sorted(knots)
    if any(((each < low) | (each > high)).any() for each in (values, np.array(inner))):
        raise ValueError(
            f"some values or knots lie outside {low:g} to {high:g}. Give a wider lower_bound and "
            "upper_bound."
        )
    settings = {"df": df} if knots is None else {"knots": inner}
    basis = basis_spline(
        values,
        degree=int(degree),
        include_intercept=include_intercept,
        lower_bound=low,
        upper_bound=high,
        _state=_state,
        **settings,
    )
    return _columns(x, basis, df)


def cr(x: Any, *arguments: Any, _state: State, **settings: Any) -> Any:
    """A natural cubic regression spline."""
    return _cubic_spline(False, _state, x, *arguments, **settings)


def cc(x: Any, *arguments: Any, _state: State, **settings: Any) -> Any:
    """A cyclic cubic regression spline."""
    return _cubic_spline(True, _state, x, *arguments, **settings)


def te(*bases: Any, constraints: Any = None, _state: State) -> np.ndarray:
    """The tensor product of spline bases, with linear constraints or 'center' absorbed."""
    blocks = [np.asarray(basis, dtype=float).reshape(len(basis), -1) for basis in bases]
    product = reduce(lambda a, b: (a[:, :, None] * b[:, None]).reshape(len(a), -1), blocks)
    if constraints is None:
        return product
    if not _state:
        centred = isinstance(constraints, str) and constraints == "center"
        rows = np.atleast_2d(product.mean(axis=0) if centred else constraints)
        _state["free"] = np.linalg.qr(rows.T, mode="complete")[0][:, len(rows) :]
    return product @ _state["free"]


def memorised(kind: type, *arguments: Any, _state: State, **settings: Any) -> Any:
    """A transform of the user's own, written as a class for `patsy.stateful_transform`."""
    if not _state:
        _state["learned"] = kind()
        _state["learned"].memorize_chunk(*arguments, **settings)
        _state["learned"].memorize_finish()
    return _state["learned"].transform(*arguments, **settings)


def _cubic_spline(
    cyclic: bool,
    state: State,
    x: Any,
    df: int | None = None,
    knots: Any = None,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    constraints: Any = None,
) -> Any:
    from formulaic.transforms import cyclic_cubic_spline, natural_cubic_spline

    spline = cyclic_cubic_spline if cyclic else natural_cubic_spline
    size = df if knots is None else None
    basis = spline(_one_column(x), size, knots, lower_bound, upper_bound, constraints, _state=state)
    return _columns(x, basis, df)


def _one_column(x: Any) -> np.ndarray:
    values = np.asarray(x, dtype=float)
    if values.size != len(values):
        raise ValueError("a spline takes one column.")
    return values.ravel()


def _columns(x: Any, basis: dict[int, np.ndarray], df: int | None) -> Any:
    if df not in (None, len(basis)):
        raise ValueError(f"df is {df}, and the other arguments make {len(basis)} columns.")
    return _like(x, np.column_stack(list(basis.values())))


def _like(x: Any, values: np.ndarray) -> Any:
    """Keep the index of x, which `lag` needs."""
    if not isinstance(x, pd.Series | pd.DataFrame):
        return values
    return (pd.Series if values.ndim == 1 else pd.DataFrame)(values, x.index)


STATEFUL = {"center": center, "standardize": standardize, "scale": standardize} | {
    spline.__name__: spline for spline in (bs, cr, cc, te)
}
BUILT_IN: dict[str, Any] = {
    "np": np,
    "lag": lag,
    "I": identity,
    "C": Categorical.of,
    **{kind.__name__: kind for kind in (Treatment, Sum, Helmert, Diff, Poly, ContrastMatrix)},
    **STATEFUL,
}
