"""Older spellings of arguments, which keep working."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

from erpt_widgets.errors import OptionError

P = ParamSpec("P")
T = TypeVar("T")


def older_spelling(
    old: str, new: str, convert: Callable[[Any], Any] = lambda value: value
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Pass the keyword `old` on as `new`, through `convert`, and refuse a call that gives both.

    The function keeps `old` in its signature, for help and type checkers, and reads only `new`.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        bind = signature(function).bind_partial

        @wraps(function)
        def call(*args: P.args, **kwargs: P.kwargs) -> T:
            if old in kwargs:
                if new in bind(*args, **kwargs).arguments:
                    raise OptionError(f"{old} and {new} set the same thing. Give only {new}.")
                kwargs[new] = convert(kwargs.pop(old))
            return function(*args, **kwargs)

        return call

    return decorate
