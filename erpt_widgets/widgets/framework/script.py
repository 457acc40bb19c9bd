"""A calculation as data, which can be run or printed as a plain script.

An explorer states its calculation once, as a `Script`. The result on screen and the text of
"show code" both come from it, so they cannot disagree.
"""

import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.sample import Sample, as_frame, as_table
from erpt_widgets.data.tables import date_columns, is_foreign, to_pandas
from erpt_widgets.data.time_order import looks_like_dates
from erpt_widgets.errors import collect_warnings

_WIDTH = 88

Scope = Mapping[str, Any]

Memo = dict[str, tuple[tuple[str, ...], Any, list[str]]]
"""For each name: the statements that led to it, its value, and the warnings on the way."""


class Term:
    """An expression that is built by using it, as in `ew.VAR(frame, lags=2).fit()`."""

    def __init__(self, name: str, steps: tuple[tuple[str, Any], ...] = ()) -> None:
        self._name, self._steps = name, steps

    def __getattr__(self, attribute: str) -> "Term":
        if attribute.startswith("_"):
            raise AttributeError(attribute)
        return Term(self._name, (*self._steps, ("attribute", attribute)))

    def __getitem__(self, key: Any) -> "Term":
        return Term(self._name, (*self._steps, ("item", key)))

    def __call__(self, *args: Any, **keywords: Any) -> "Term":
        return Term(self._name, (*self._steps, ("call", (args, keywords))))

    def __repr__(self) -> str:
        return _source(self)


ew = Term("ew")


class Code(str):
    """Text that a notebook shows as lines, not as a quoted string."""

    def __repr__(self) -> str:
        return str(self)


@dataclass
class Script:
    """Tables given by the user, then assignments. The last is to `result`.

    `notes` and `warnings` are about the tables, and are shown with the result's own.
    """

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    tidying: dict[str, tuple[str, ...]] = field(default_factory=dict)
    statements: dict[str, Term] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def given(self, name: str, table: "Table") -> Term:
        self.tables[name], self.tidying[name] = table.frame, table.tidying
        self.notes, self.warnings = self.notes + table.notes, self.warnings + table.warnings
        return Term(name)

    def let(self, name: str, term: Term) -> Term:
        self.statements[name] = term
        return Term(name)

    def returning(self, term: Term) -> "Script":
        self.let("result", term)
        return self

    def run(self, memo: Memo) -> tuple[Scope, list[str]]:
        """Every value, and the warnings. Statements before the first change are not redone."""
        scope: dict[str, Any] = {"ew": import_module("erpt_widgets"), **self.tables}
        history: tuple[str, ...] = ()
        warnings = list(self.warnings)
        for name, term in self.statements.items():
            history += (repr(term),)
            known = memo.get(name)
            if known is None or known[0] != history:
                with collect_warnings() as messages:
                    known = memo[name] = history, _evaluate(term, scope), messages
            scope[name] = known[1]
            warnings += known[2]
        return scope, warnings

    def text(self, *, with_data: bool) -> Code:
        lines = ["import pandas as pd", ""] * bool(self.tables and with_data)
        lines += ["import erpt_widgets as ew", ""]
        for name, table in self.tables.items():
            given = f"# `{name}` is the table that the explorer was given."
            given += "".join(f"\n{name} = {name}{step}" for step in self.tidying.get(name, ()))
            lines.append(_table_source(name, table) if with_data else given)
        lines += [_assignment(name, term) for name, term in self.statements.items()]
        return Code("\n".join([*lines, "print(result)", ""]))


@dataclass(frozen=True, eq=False)
class Table:
    """A user's columns as a printed script would rebuild them, and the calls that get them so.

    `notes` and `warnings` say how the workbench read them, from `attrs['understood']`.
    """

    frame: pd.DataFrame
    tidying: tuple[str, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, data: Any, columns: list[str], *, ordered: bool = True) -> "Table":
        """Unless `ordered`, rows without dates may be a cross-section."""
        frame = as_frame(data)[columns]
        ordered = ordered or looks_like_dates(frame.index)
        frame = (Sample.of(frame) if ordered else Sample.unordered(frame)).to_frame()
        index, tidying = _index_values(frame), _tidying(data)
        said = getattr(data, "attrs", {}).get("understood", ())
        if isinstance(index[0], str):
            return cls(frame.set_axis(pd.to_datetime(index)), tuple(tidying), *said)
        if not pd.api.types.is_integer_dtype(frame.index):
            if ordered:
                Calendar.of(frame.index).require_consecutive()
            tidying.append(".reset_index(drop=True)")
        return cls(frame.set_axis(pd.Index(index)), tuple(tidying), *said)


def _tidying(data: Any) -> list[str]:
    """The calls that give a pandas table with text for column names and dates as its index."""
    foreign, steps = is_foreign(data), []
    if foreign:
        steps.append(".collect().to_pandas()" if hasattr(data, "collect") else ".to_pandas()")
    names = getattr(data := to_pandas(data), "columns", ())
    if isinstance(names, pd.MultiIndex):
        steps.append(".pipe(lambda table: table.set_axis(list(map(str, table)), axis=1))")
    elif not all(isinstance(name, str) for name in names):
        steps.append(".rename(columns=str)")
    if dates := date_columns(as_table(data), foreign=foreign):
        steps.append(f".set_index({dates!r})")
    return steps


def _evaluate(value: Any, scope: Scope) -> Any:
    if isinstance(value, dict):
        return {key: _evaluate(item, scope) for key, item in value.items()}
    if not isinstance(value, Term):
        return value
    result = scope[value._name]
    for kind, detail in value._steps:
        if kind == "attribute":
            result = getattr(result, detail)
        elif kind == "item":
            result = result[_evaluate(detail, scope)]
        else:
            args, keywords = detail
            keywords = {key: _evaluate(item, scope) for key, item in keywords.items()}
            result = result(*(_evaluate(item, scope) for item in args), **keywords)
    return result


def _arguments(detail: tuple[tuple[Any, ...], dict[str, Any]]) -> list[str]:
    return [*map(repr, detail[0]), *(f"{key}={item!r}" for key, item in detail[1].items())]


def _source(term: Term, spread: int | None = None) -> str:
    """The term as Python, with the arguments of step `spread` on a line each."""
    text = term._name
    for k, (kind, detail) in enumerate(term._steps):
        if kind == "attribute":
            text += f".{detail}"
        elif kind == "item":
            is_slice = isinstance(detail, slice)
            text += f"[{detail.start!r}:{detail.stop!r}]" if is_slice else f"[{detail!r}]"
        elif k == spread:
            text += "(\n" + "".join(f"    {item},\n" for item in _arguments(detail)) + ")"
        else:
            text += f"({', '.join(_arguments(detail))})"
    return text


def _assignment(name: str, term: Term) -> str:
    line = f"{name} = {_source(term)}"
    sizes = {k: len(repr(detail)) for k, (kind, detail) in enumerate(term._steps) if kind == "call"}
    if len(line) <= _WIDTH or not sizes:
        return line
    return f"{name} = {_source(term, max(sizes, key=sizes.__getitem__))}"


def _index_values(table: pd.DataFrame) -> list[Any]:
    index = table.index
    if isinstance(index, pd.DatetimeIndex):
        return index.strftime("%Y-%m-%d").tolist()
    return index.tolist() if pd.api.types.is_integer_dtype(index) else list(range(len(index)))


def _table_source(name: str, table: pd.DataFrame) -> str:
    def block(values: list[Any]) -> str:
        items = " ".join(f"{value!r}," for value in values)
        pad = " " * 8
        wrapped = textwrap.fill(
            items, _WIDTH, initial_indent=pad, subsequent_indent=pad, break_on_hyphens=False
        )
        return f"[\n{wrapped}\n    ]"

    columns = "".join(
        f"    {column!r}: {block([None if pd.isna(x) else x for x in values.tolist()])},\n"
        for column, values in table.items()
    )
    index = _index_values(table)
    kind = "pd.to_datetime" if isinstance(index[0], str) else "pd.Index"
    text = f"{name} = pd.DataFrame({{\n{columns}}}, dtype=float, index={kind}({block(index)}))"
    return text + (f"\n{name}.attrs = {table.attrs!r}" if table.attrs else "")
