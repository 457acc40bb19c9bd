"""A formula's factor as a function of the variables that it is made from."""

import ast
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .factors import Factor

_NEW_VARIABLES = ("Q", "lag", "shift")  # calls whose value is a variable in its own right


class Expression(ast.NodeTransformer):
    """`variables` are the columns that a factor names, and their lags, on all the data's rows.

    A single number that it computes from them, such as x.mean(), keeps its value in the sample.
    `is_plain` says that the factor is one variable, at most inside C(). `is_rowwise` says that each
    row of it depends on that row of the variables alone, as is not so for x.diff().
    """

    def __init__(self, factor: Factor, data: pd.DataFrame) -> None:
        self.factor, self.variables, self._data = factor, dict[str, pd.Series](), data
        tree, self._scope, self._spellings = factor.prepared(data)
        self.observed = factor.read(self._run(tree.body, {}), data)
        self._body = inner = self.visit(tree.body)
        while isinstance(inner, ast.Call) and _called(inner) == "C" and inner.args:
            inner = inner.args[0]
        self.is_plain = isinstance(inner, ast.Name) and inner.id.startswith("variable ")
        self.is_rowwise = bool(self.variables) and (self.is_plain or self._same_on_some_rows())

    def at(self, values: Mapping[str, pd.Series]) -> np.ndarray:
        """What `Factor.read` gives, for other values of the variables."""
        named = {f"variable {name}": values[name] for name in self.variables}
        return self.factor.read(self._run(self._body, named), next(iter(named.values())))

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return self._variable(node, node.id, self._scope.get(node.id))

    def visit_Call(self, node: ast.Call) -> ast.AST:
        try:
            value = self._run(node, {})
        except NameError:  # it is inside a lambda or a comprehension
            return self.generic_visit(node)
        if _called(node) in _NEW_VARIABLES:
            return self._variable(node, self._spellings[node], value)
        if np.isscalar(value):
            self._scope[name := f"constant {len(self._scope)}"] = value
            return ast.Name(name, ast.Load())
        return self.generic_visit(node)

    def _variable(self, node: ast.AST, name: str, value: Any) -> ast.AST:
        if not isinstance(value, pd.Series | np.ndarray) or value.shape != (len(self._data),):
            return node
        self.variables[name] = pd.Series(value).reset_index(drop=True)
        return ast.Name(f"variable {name}", ast.Load())

    def _run(self, body: ast.expr, variables: Mapping[str, pd.Series]) -> Any:
        code = compile(ast.fix_missing_locations(ast.Expression(body)), "<formula>", "eval")
        with np.errstate(all="ignore"):
            return eval(code, {**self._scope, **variables})

    def _same_on_some_rows(self) -> bool:
        rows = np.random.default_rng(0).permutation(len(self._data))[::2]
        try:
            some = self.at({name: taken(x, rows) for name, x in self.variables.items()})
        except Exception:  # the user's code, which may need all the rows
            return False
        return np.allclose(some, self.observed[..., rows], 1e-9, 0, equal_nan=True)


def taken(values: pd.Series, rows: np.ndarray) -> pd.Series:
    return values.iloc[rows].reset_index(drop=True)


def _called(node: ast.Call) -> str:
    return getattr(node.func, "id", getattr(node.func, "attr", ""))
