"""A file has many cells and few different ones, so the work is done once for each."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import count
from typing import TypeVar

import numpy as np

T = TypeVar("T", bound=Hashable)


def numbered(items: Iterable[T]) -> tuple[np.ndarray, list[T]]:
    """Each item's place among the different ones, and those in the order in which they appear."""
    places: dict[T, int] = defaultdict(count().__next__)
    return np.fromiter(map(places.__getitem__, items), int), list(places)
