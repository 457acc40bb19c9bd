"""Linear hypotheses on coefficients, such as 'a = b = 0, c + d = 1'."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError, quoted

from .parsing import signs_marked, with_signs

_NUMBER = r"\d*\.?\d+(?:[eE][-+]?\d+)?"


def linear_constraints(hypothesis: str, names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """R and q of Rβ = q. An expression with no equals sign is set to zero."""
    from formulaic.errors import FormulaicError

    # A name may hold any character, as C(day)[T.2] does, so the longest is tried first.
    known = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    pieces = re.findall(rf"{known}|{_NUMBER}|\S", hypothesis)
    try:
        rows = [_row(equation, names) for equation in _equations(pieces)]
    except (FormulaicError, ArithmeticError, RuntimeError, ValueError) as error:
        raise OptionError(
            f"hypothesis cannot be read: {error}\nThe names are {quoted(names)}."
        ) from None
    matrix, values = zip(*rows, strict=True)
    return np.vstack(matrix), np.hstack(values)


def _equations(pieces: list[str]) -> Iterator[list[str]]:
    """Each equation, as an expression that is zero."""
    pieces = _unwrapped(pieces)
    if len(parts := _split(pieces, ",")) > 1:
        for part in parts:
            yield from _equations(part)
        return
    sides = _sides(pieces)
    if not all(sides):
        raise ValueError("an equation, or one side of it, is empty.")
    if len(sides) == 1:
        yield pieces
    for left, right in pairwise(sides):
        yield ["(", *left, ")", "-", "(", *right, ")"]


def _sides(pieces: list[str]) -> list[list[str]]:
    """The expressions of a chain such as a = b = 0."""
    parts = _split(_unwrapped(pieces), "=")
    return parts if len(parts) == 1 else [side for part in parts for side in _sides(part)]


def _unwrapped(pieces: list[str]) -> list[str]:
    while pieces[:1] == ["("] and pieces[-1] == ")" and 0 not in _depths(pieces)[:-1]:
        pieces = pieces[1:-1]
    return pieces


def _depths(pieces: list[str]) -> list[int]:
    return list(accumulate((piece == "(") - (piece == ")") for piece in pieces))


def _split(pieces: list[str], sign: str) -> list[list[str]]:
    """At each sign outside parentheses."""
    cuts = [k for k, depth in enumerate(_depths(pieces)) if pieces[k] == sign and not depth]
    return [pieces[start + 1 : stop] for start, stop in pairwise([-1, *cuts, len(pieces)])]


def _row(pieces: list[str], names: Sequence[str]) -> Any:
    from formulaic.utils.constraints import ConstraintToken, LinearConstraintParser

    def token(piece: str) -> Any:
        if piece in names:
            return ConstraintToken(piece, kind="name")
        if re.fullmatch(_NUMBER, piece):
            return ConstraintToken(repr(options.finite("A number", float(piece))), kind="value")
        if piece not in ("+", "-", "*", "/", "(", ")"):
            raise ValueError(f"{piece!r} is out of place, or starts an unknown name.")
        return ConstraintToken(piece, kind="context" if piece in "()" else "operator")

    class Parser(LinearConstraintParser):
        def get_tokens(self, formula: str) -> list[Any]:
            return signs_marked(map(token, pieces))

    parser = Parser(names)
    with_signs(parser.operator_resolver)
    return parser.get_matrix("")
