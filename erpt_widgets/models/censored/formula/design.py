"""The outcome and the regressors of a formula."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.data.sample import Sample, as_table
from erpt_widgets.data.tables import date_columns, dated, is_foreign
from erpt_widgets.data.time_order import as_dates, looks_like_dates
from erpt_widgets.errors import DataError, OptionError, quoted, warn

from .factors import Factor
from .parsing import Term, parse


@dataclass(frozen=True, eq=False)
class Formula:
    """One side of a formula, with what it needs to make the same columns from new rows.

    `sample` has those of the data's columns that it names.
    """

    terms: list[Term]
    factors: dict[str, Factor]
    sample: pd.DataFrame

    @classmethod
    def of(cls, terms: list[Term], data: pd.DataFrame, caller: FrameType) -> "Formula":
        codes = dict.fromkeys(code for term in terms for code in term)
        factors = {code: Factor(code, data, caller) for code in codes}
        named = {name for factor in factors.values() for name in factor.named_columns(data)}
        return cls(terms, factors, data.loc[:, data.columns.isin(named)].copy())

    @property
    def has_base_level(self) -> bool:
        """Whether a term of categories alone leaves one level to the intercept."""
        return any(
            term and all(self.factors[x].is_categorical for x in term) for term in self.terms
        )

    def drop_unused_levels(self, complete: np.ndarray) -> bool:
        """Leave out the categories that no complete row of the sample has. True if any went."""
        dropped = [x.drop_unused_levels(self.sample, complete) for x in self.factors.values()]
        return any(dropped)

    def held_by(self, column: str, columns: Sequence[str]) -> tuple[str, ...]:
        """Warn if moving one column alone leaves behind others that are made from its variables."""
        words = {x: set(re.findall(r"\w+", re.sub(r"\[.*?\]", "", x))) for x in columns}
        own = words[column] & set(self.sample.columns)
        others = [x for x in columns if x != column and words[x] & own]
        if not others:
            return ()
        message = (
            f"The response holds {quoted(others)} fixed while {column!r} moves. For it to follow, "
            "give a square in interactions, a product as a * b, and lags in exog_lags."
        )
        return (warn(message),)

    def expand(self, data: pd.DataFrame) -> pd.DataFrame:
        """New data, with the formula's columns added."""
        frame = _table(data, "exog")
        with _reported("The formula cannot be applied to exog"):
            x = self.columns(frame)
        return pd.concat([x, frame.drop(columns=x.columns, errors="ignore")], axis=1)

    def columns(self, data: pd.DataFrame) -> pd.DataFrame:
        """Missing values pass through as NaN, for the model to judge."""
        states = {}
        for code, factor in self.factors.items():
            with _reported(f"in {code}"):
                states[code] = factor.on(data)
        return self.assembled(states, len(data)).set_axis(data.index)

    def assembled(
        self, states: Mapping[str, np.ndarray], rows: int, only: Collection[str] | None = None
    ) -> pd.DataFrame:
        """The columns from each factor's values; or `only` those that hold one of some factors."""
        import formulaic
        from formulaic.parser import types

        values = {code: self.factors[code].coded(state) for code, state in states.items()}
        intercept = [types.Factor("1", eval_method="literal")]
        terms = [
            types.Term([types.Factor(code, eval_method="lookup") for code in term] or intercept)
            for term in self._ordered()
        ]
        made = formulaic.Formula(terms, _ordering="none").get_model_matrix(
            pd.DataFrame(index=range(rows)), context=values, na_action="ignore", output="numpy"
        )
        frame = pd.DataFrame(np.array(made, float), columns=list(made.model_spec.column_names))
        if only is None:
            return frame
        parts = zip(self._ordered(), made.model_spec.structure, strict=True)
        return frame[[x for term, part in parts if set(term) & set(only) for x in part.columns]]

    def _ordered(self) -> list[Term]:
        """Grouped by their numerical factors, none first, and within a group by degree."""
        groups: dict[frozenset[str], list[Term]] = {frozenset(): []}
        for term in self.terms:
            numerical = frozenset(code for code in term if not self.factors[code].is_categorical)
            groups.setdefault(numerical, []).append(term)
        return [term for group in groups.values() for term in sorted(group, key=len)]


@dataclass(frozen=True, eq=False)
class FormulaData:
    """A formula on the sample. Products of its columns are kept apart, as interactions."""

    y: pd.Series
    exog: pd.DataFrame
    interactions: list[tuple[str, ...]]
    constant: bool
    formula: Formula
    table: pd.DataFrame

    @classmethod
    def of(cls, formula: str, data: Any, caller: FrameType, *, timed: bool) -> "FormulaData":
        """The formula can use the variables of `caller`. `timed` is for lags or a trend."""
        with _reported("The formula cannot be read"):
            text = formula.describe() if hasattr(formula, "describe") else formula
            if not isinstance(text, str):
                raise ValueError("it must be text, as in 'y ~ x'.")
        frame, lagged = _table(data, "data"), re.search(r"\blag\(", text)
        if timed or lagged:
            frame = _indexed_by_date(frame, foreign=is_foreign(data))
        if lagged:
            frame = _without_holidays(frame)
        with _reported("The formula cannot be read"):
            left, right = (Formula.of(terms, frame, caller) for terms in parse(text))
            y, x = left.columns(frame), right.columns(frame)
            if right.drop_unused_levels(~np.isnan(np.hstack([y, x])).any(axis=1)):
                x = right.columns(frame)
        if y.shape[1] != 1:
            raise OptionError(f"The left of the formula must be one number, not {list(y.columns)}.")
        products = []
        for name in x.columns:
            parts = name.split(":")
            if len(parts) > 1 and set(parts) <= set(x.columns):
                products.append(tuple(parts))
        exog = x.drop(columns=["Intercept", *map(":".join, products)], errors="ignore")
        outcome = y.iloc[:, 0]
        outcome.attrs = frame.attrs
        return cls(outcome, exog, products, "Intercept" in x, right, frame.copy())


def _table(data: Any, option: str) -> pd.DataFrame:
    """Columns keep their names for `Q`. Decimals become numbers, or they would be categories."""
    frame = data if isinstance(data, pd.DataFrame) else as_table(data, option=option)
    decimal = {
        name: float
        for name, column in frame.items()
        if column.dtype.kind == "O"
        and pd.api.types.infer_dtype(column.dropna().iloc[:100].tolist()) == "decimal"
    }
    return frame.astype(decimal) if decimal else frame


def _indexed_by_date(frame: pd.DataFrame, *, foreign: bool) -> pd.DataFrame:
    """The dates stay among the columns. A pandas table that runs oldest first keeps its index."""
    if not (names := date_columns(frame, foreign=foreign)):
        return frame
    for name in () if foreign else names:
        with suppress(DataError):
            if dated(frame, [name], "data").index.is_monotonic_increasing:
                return frame
    return frame.set_axis(dated(frame, names, "data").index)


def _without_holidays(frame: pd.DataFrame) -> pd.DataFrame:
    """`lag` sees one column, and so cannot tell a day off from a value that is missing."""
    blank = frame.isna().all(axis=1).to_numpy()
    if not (blank.any() and looks_like_dates(frame.index)):
        return frame
    marks = Sample.of(pd.Series(np.where(blank, np.nan, 1), frame.index))
    return frame[as_dates(frame.index).isin(marks.without_holidays().calendar.index)]


@contextmanager
def _reported(place: str) -> Iterator[None]:
    """A formula runs the user's code, which may raise anything."""
    try:
        yield
    except Exception as error:
        cause = f"{error.text!r} is not Python" if isinstance(error, SyntaxError) else error
        cause = f"there is no {error}" if isinstance(error, KeyError) else cause
        raise OptionError(f"{place}: {cause}") from None
