"""From the text of a formula to its terms.

formulaic does the algebra. The text is cut up here, because a factor may be any Python expression,
and because its spelling becomes the name of a coefficient.
"""

import io
import tokenize
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

Term = tuple[str, ...]
"""The factors of a product. The intercept has none."""

_OPERATORS = {"~", "+", "-", "*", "/", ":", "**"}
_SPACED = {*"+-*/%&^|<>", "==", "!=", "<=", ">=", "<<", ">>", "**", "//"}
_WORDS = (tokenize.NAME, tokenize.NUMBER, tokenize.STRING)
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")


def parse(formula: str) -> tuple[list[Term], list[Term]]:
    """The terms on the left of the tilde, and those on its right."""
    from formulaic.parser import DefaultOperatorResolver
    from formulaic.parser.algos import tokens_to_ast
    from formulaic.parser.types import Operator

    resolver = with_signs(DefaultOperatorResolver())
    resolver.operator_table["**"] = [
        Operator("**", arity=2, precedence=500, associativity="left", to_terms=_power)
    ]
    tree = tokens_to_ast(signs_marked(_tokens(formula)), resolver)
    if _symbol(tree) != "~" or len(tree.args) < 2:
        raise ValueError("it needs the outcome on the left of a tilde, as in 'y ~ x'.")
    left, right = tree.args
    return _terms(left, _intercept(left) is True), _terms(right, _intercept(right) is not False)


def with_signs(resolver: Any) -> Any:
    """Teach formulaic a sign after another operator, as in 2 * -x, which `signs_marked` finds."""
    from formulaic.parser.types import Operator

    for sign in "+-":
        (unary,) = (each for each in resolver.operator_table[sign] if each.arity == 1)
        resolver.operator_table[f"sign {sign}"] = [
            Operator(sign, arity=1, precedence=600, fixity="prefix", to_terms=unary.to_terms)
        ]
    return resolver


def signs_marked(tokens: Iterable[Any]) -> list[Any]:
    marked = list(tokens)
    for before, token in pairwise(marked):
        if before.kind.value == "operator" and token.token in ("+", "-"):
            token.token = f"sign {token.token}"
    return marked


def _tokens(formula: str) -> Iterator[Any]:
    """Operators, grouping parentheses, and everything between them as one factor."""
    from formulaic.parser.types import Token

    def factor(pieces: list[tokenize.TokenInfo]) -> Iterator[Any]:
        if pieces:
            is_number = len(pieces) == 1 and pieces[0].type == tokenize.NUMBER
            yield Token(_spelled(pieces), kind="value" if is_number else "name")

    pieces, depth = list[tokenize.TokenInfo](), 0
    for piece in _python_tokens(formula):
        text = piece.string
        if not depth and (text in _OPERATORS or text == ")" or (text == "(" and not pieces)):
            yield from factor(pieces)
            yield Token(text, kind="operator" if text in _OPERATORS else "context")
            pieces = []
        else:
            depth += (text in _OPENING) - (text in _CLOSING)
            pieces.append(piece)
    yield from factor(pieces)


def _python_tokens(formula: str) -> list[tokenize.TokenInfo]:
    line = io.StringIO(formula.replace("\n", " ").strip())
    try:
        pieces = [piece for piece in tokenize.generate_tokens(line.readline) if piece.string]
    except tokenize.TokenError:
        raise ValueError("its brackets or quotes do not match.") from None
    for piece in pieces:
        if piece.type in (tokenize.ERRORTOKEN, tokenize.COMMENT) and piece.string.strip():
            raise ValueError(f"{piece.string!r} is out of place. Write an odd name as Q('name').")
    return pieces


def _spelled(pieces: list[tokenize.TokenInfo]) -> str:
    """The expression with regular spacing, so that I(x**2) and I(x ** 2) have one name."""
    text, brackets, last, after_word, gap = "", [""], "", False, False
    for piece in pieces:
        this, is_word = piece.string, piece.type in _WORDS
        is_sign = this in ("+", "-") and not (after_word or last == ")")
        is_unpacking = this in ("*", "**") and last in ("(", ",")
        is_binary = this in _SPACED and not (is_sign or is_unpacking)
        text += " " * (gap or is_binary or this == "~" or (is_word and after_word)) + this
        if this in _OPENING:
            brackets.append(this)
        elif this in _CLOSING and brackets[-1]:
            brackets.pop()
        gap = is_binary or this == "," or (this == ":" and brackets[-1] != "[")
        last, after_word = this, is_word
    return text


def _power(terms: Any, exponent: Any) -> Any:
    """(a + b + c) ** 2, with the main effects first. That decides the order of the columns."""
    text = "+".join(map(str, exponent))
    if not text.isdecimal() or not int(text):
        raise ValueError("** needs a positive whole number. For a square, write I(x ** 2).")
    products = terms
    for _ in range(min(int(text), len(terms)) - 1):
        products = products | type(terms)(a * b for a in terms for b in products)
    return products


def _terms(node: Any, intercept: bool) -> list[Term]:
    terms: list[Term] = [()] * intercept
    for term in node.to_terms():
        factors = tuple(factor.expr for factor in term.factors)
        if all(factor.eval_method.value != "literal" for factor in term.factors):
            terms.append(factors)
        elif "0" not in factors and factors != ("1",):
            raise ValueError("a number can only be 0, 1 or a power. Put arithmetic inside I().")
    return terms


def _intercept(node: Any) -> bool | None:
    """Whether this part of a formula asks for an intercept. None if it does not say."""
    symbol = _symbol(node)
    if not hasattr(node, "args"):
        return {"0": False, "1": True}.get(symbol)
    if symbol == "~":
        raise ValueError("it has more than one tilde.")
    if symbol not in ("+", "-"):
        return None
    *first, last = node.args
    said = _intercept(last)
    if not first and symbol == "-" and _symbol(last) not in ("0", "1"):
        raise ValueError("there is nothing to take a term from. For a negative, write I(-x).")
    if first and not (said or _symbol(last) == "0"):  # as in x + (z - 1), which keeps it
        return _intercept(first[0])
    return said if symbol == "+" else not said


def _symbol(node: Any) -> str:
    return node.operator.symbol if hasattr(node, "operator") else getattr(node, "token", "")
