"""Regressors from a formula."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.data.calendar import Calendar, in_time_order
from erpt_widgets.data.sample import as_frame
from erpt_widgets.errors import OptionError


@dataclass(frozen=True, eq=False)
class Formula:
    """What patsy made of a formula. Products of its columns are kept as interactions."""

    y: pd.Series
    exog: pd.DataFrame
    interactions: list[tuple[str, ...]]
    constant: bool
    _recipe: Any

    @classmethod
    def of(cls, formula: str, data: pd.DataFrame, depth: int) -> "Formula":
        """`depth` counts the frames between this call and the user's, whose names are in scope."""
        import patsy

        frame = data if isinstance(data, pd.DataFrame) else as_frame(data)
        scope = patsy.EvalEnvironment.capture(depth + 1).with_outer_namespace(
            {"np": np, "lag": lag}
        )
        try:
            y, x = patsy.dmatrices(formula, frame, scope, _keep_missing(), "dataframe")
        except patsy.PatsyError as error:
            raise OptionError(f"The formula cannot be read: {error}") from None
        if y.shape[1] > 1:
            raise OptionError(f"The left of the formula must be one number, not {list(y.columns)}.")
        recipe, products = x.design_info, []
        for name in x.columns:
            parts = name.split(":")
            if len(parts) > 1 and set(parts) <= set(x.columns):
                products.append(tuple(parts))
        exog = x.drop(columns=["Intercept", *map(":".join, products)], errors="ignore")
        y = y.iloc[:, 0]
        y.attrs = frame.attrs
        return cls(y, exog, products, "Intercept" in x, recipe)

    def expand(self, data: pd.DataFrame) -> pd.DataFrame:
        """New data, with the formula's columns added."""
        import patsy

        try:
            (x,) = patsy.build_design_matrices([self._recipe], data, _keep_missing(), "dataframe")
        except patsy.PatsyError as error:
            raise OptionError(f"The formula cannot be applied to exog: {error}") from None
        return pd.concat([x, data.drop(columns=x.columns, errors="ignore")], axis=1)


def lag(series: pd.Series, periods: int = 1) -> pd.Series:
    """The series `periods` earlier. It is missing where that period is."""
    ordered = in_time_order(pd.DataFrame({"value": series, "place": range(len(series))}))
    counts = Calendar.of(ordered.index).counts
    earlier = ordered["value"].set_axis(counts).reindex(counts - periods).to_numpy()
    return pd.Series(earlier[ordered["place"].to_numpy().argsort()], series.index)


def _keep_missing() -> Any:
    """Missing values pass through as NaN, for the model to judge."""
    import patsy

    class Keep(patsy.NAAction):
        def handle_NA(self, values: Any, is_NAs: Any, origins: Any) -> Any:
            # patsy codes a missing category as −1 and cannot go on with it.
            for value, flags, origin in zip(values, is_NAs, origins, strict=True):
                if np.ndim(value) == 1 and np.any(flags):
                    raise patsy.PatsyError("a category is missing; drop those rows first", origin)
            return values

    return Keep()
