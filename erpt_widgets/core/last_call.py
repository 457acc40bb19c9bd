"""A cache of one call, which unlike `functools.lru_cache` can be pickled."""

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class LastCall(Generic[T]):
    """Call a function, or give its last answer again if the arguments are the same.

    A pickle leaves the answer out: draws are large, and their seed makes them again.
    """

    def __init__(self, function: Callable[..., T]) -> None:
        self._function = function
        self._last: tuple[tuple[Hashable, ...], T] | None = None

    def __call__(self, *arguments: Hashable) -> T:
        last = self._last  # read once, as another thread may replace it
        if last is None or last[0] != arguments:
            last = self._last = arguments, self._function(*arguments)
        return last[1]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._function,)
