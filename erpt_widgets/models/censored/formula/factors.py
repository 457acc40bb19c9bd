"""One factor of a formula: its Python expression, and what it keeps from the sample."""

import ast
import io
import pickle
from collections.abc import Mapping, Sized
from functools import partial
from types import FrameType
from typing import Any

import numpy as np
import pandas as pd

from .categories import MISSING, Categorical, base_and_others, contrast_columns, is_categorical
from .transforms import BUILT_IN, STATEFUL, State, memorised


class Factor:
    """A name is looked up among the columns, then the caller's variables, then the built-ins.

    Of the caller's variables, it holds only those that the expression needs.
    """

    def __init__(self, code: str, data: pd.DataFrame, caller: FrameType) -> None:
        self.code, self._states = code, dict[int, State]()
        self._levels: tuple[Any, ...] | None = None
        self._shape: tuple[int, ...] | None = None
        self._contrast: Any = None
        self._has_fixed_levels, self._unused = False, tuple[Any, ...]()
        tree, scope = ast.parse(code.strip(), mode="eval"), {**caller.f_globals, **caller.f_locals}
        self._variables = {
            name: scope[name]
            for name in _names(tree) & scope.keys()
            if (name not in data or _stateful(scope[name])) and not _replaced(name, scope[name])
        }

    def __getstate__(self) -> bytes:
        """cloudpickle can hold a lambda, a local function or a module, as pickle cannot."""
        import cloudpickle

        class Pickler(cloudpickle.Pickler):
            def reducer_override(self, value: Any) -> Any:
                if _is_from_patsy(type(value)):  # its contrasts are plain data, yet refuse
                    return object.__new__, (type(value),), vars(value)
                return super().reducer_override(value)

        Pickler(file := io.BytesIO()).dump(vars(self))
        return file.getvalue()

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))

    @property
    def is_categorical(self) -> bool:
        return self._levels is not None

    @property
    def levels(self) -> list[Any]:
        return list(self._levels or ())

    def switches(self) -> tuple[dict[int, str], bool]:
        return base_and_others(self._contrast, self.levels)

    def on(self, data: pd.DataFrame) -> np.ndarray:
        """The factor on these rows, as `read` gives it."""
        tree, scope, _ = self.prepared(data)
        return self.read(eval(compile(tree, "<formula>", "eval"), scope), data)

    def read(self, value: Any, rows: pd.DataFrame | pd.Series) -> np.ndarray:
        """numbers[column, row], or each row's place among the levels.

        The first call fixes the factor's kind and its levels.
        """
        marked = Categorical.of(value)
        _require_rows_of(rows, marked.data)
        if self._levels is None and self._shape is None and is_categorical(value):
            self._levels, self._contrast = marked.found_levels(), marked.contrast
            self._has_fixed_levels = marked.has_fixed_levels
        if self._levels is None:
            return self._numbers(value)
        codes = marked.codes(self._levels + self._unused)
        return np.where(codes < len(self._levels), codes, MISSING)

    def drop_unused_levels(self, data: pd.DataFrame, complete: np.ndarray) -> bool:
        """Keep the levels that the `complete` rows have, as R does, and say whether any went.

        A level that only other rows have counts as missing from then on.
        """
        if self._levels is None or self._has_fixed_levels:
            return False
        levels, codes = self._levels, self.on(data)
        used, seen = set(codes[complete].tolist()), set(codes.tolist()) - {MISSING}
        if not 1 < len(used - {MISSING}) < len(levels):  # a lone level is for the model to refuse
            return False
        self._levels = tuple(level for k, level in enumerate(levels) if k in used)
        self._unused = tuple(levels[k] for k in sorted(seen - used))
        return True

    def coded(self, state: np.ndarray) -> Any:
        """What `read` gives, for formulaic. A category may instead be at shares[level, row]."""
        from formulaic.materializers import FactorValues

        if self._levels is None:
            columns = dict(enumerate(state)) if len(state) != 1 else state[0]
            return FactorValues(columns, kind="numerical")

        def encoder(_: Any, reduced_rank: bool, **unused: Any) -> Any:
            coded = {  # the code of a missing category picks the last entry
                suffix: np.append(column, np.nan)[state] if state.ndim == 1 else column @ state
                for suffix, column in contrast_columns(
                    self._contrast, self.levels, reduced_rank
                ).items()
            }
            return FactorValues(coded, kind="categorical", format="{name}{field}")

        rows = np.zeros(state.shape[-1])
        return FactorValues(rows, kind="categorical", spans_intercept=True, encoder=encoder)

    def _numbers(self, value: Any) -> np.ndarray:
        if is_categorical(value):
            raise ValueError("it must hold numbers, as it does in the sample.")
        values = np.asarray(value)
        if values.ndim > 2 or values.dtype.kind == "c":
            raise ValueError("it must be columns of real numbers.")
        columns = np.atleast_2d(values.T).astype(float)
        self._shape = self._shape or columns.shape
        if len(columns) != self._shape[0]:
            raise ValueError(f"it has {len(columns)} columns, and {self._shape[0]} in the sample.")
        return columns

    def prepared(self, data: pd.DataFrame) -> tuple[ast.Expression, dict[str, Any], dict[Any, str]]:
        """The expression, the scope to run it in, and how each call in it was spelled."""
        tree, known = ast.parse(self.code.strip(), mode="eval"), BUILT_IN | self._variables
        columns = {name: data[name] for name in _names(tree) if name in data}
        scope = {"Q": partial(_quoted, data, known)} | known | columns
        calls = {node: ast.unparse(node) for node in ast.walk(tree) if isinstance(node, ast.Call)}
        for place, call in enumerate(calls):
            if isinstance(call.func, ast.Name) and (use := _stateful(known.get(call.func.id))):
                call.func.id = f"transform {place}"  # each call has a state of its own
                scope[call.func.id] = partial(use, _state=self._states.setdefault(place, {}))
        return tree, scope, calls

    def named_columns(self, data: pd.DataFrame) -> set[str]:
        """The columns that it may read, by name or through `Q`."""
        tree = ast.parse(self.code.strip(), mode="eval")
        texts = {str(node.value) for node in ast.walk(tree) if isinstance(node, ast.Constant)}
        named = {name for name in _names(tree) | texts if name in data.columns}
        calls = [x for x in ast.walk(tree) if isinstance(x, ast.Call) and _names(x.func) == {"Q"}]
        computed = any(not isinstance(each, ast.Constant) for x in calls for each in x.args)
        return set(data.columns) if computed else named


def _names(tree: ast.AST) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _quoted(data: pd.DataFrame, known: Mapping[str, Any], name: Any) -> Any:
    """`Q` in a formula: a column whose name is not a Python name."""
    if name not in data and name not in known:
        raise NameError(f"there is no column {name!r}")
    return data[name] if name in data else known[name]


def _stateful(function: Any) -> Any:
    """The function as one that takes `_state`, or None if it learns nothing from the sample."""
    if kind := getattr(function, "__patsy_stateful_transform__", None):
        return partial(memorised, kind)
    is_ours = any(function is each for each in STATEFUL.values())
    return function if is_ours or hasattr(function, "__is_stateful_transform__") else None


def _replaced(name: str, value: Any) -> bool:
    """Whether the caller has merely imported what a formula has anyway."""
    return name in ("Q", *BUILT_IN) and _is_from_patsy(value)


def _is_from_patsy(value: Any) -> bool:
    return str(getattr(value, "__module__", "")).startswith("patsy.")


def _require_rows_of(data: pd.DataFrame | pd.Series, value: Any) -> None:
    rows = len(value) if isinstance(value, Sized) and not isinstance(value, str) else 1
    if rows != len(data):
        raise ValueError(f"its length is {rows}, and the data have {len(data)} rows.")
    if isinstance(value, pd.Series | pd.DataFrame) and not value.index.equals(data.index):
        raise ValueError("its index is not that of the data.")
