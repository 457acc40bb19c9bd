"""Random damage to JSON that leaves it JSON, for the fuzzer and the property tests."""

import copy
from collections.abc import Iterator
from random import Random
from typing import Any

NUMBERS = [0, 1, -1, 2, 3, 12, 120, 0.5, -0.0, 1e-320, 1e-200, 1e15, 1e299, -1e308, 2**63, 10**400]
NUMBERS += [float("nan"), float("inf")]
WORDS = ["", " ", "\0", "\ud800", "\n", "$\\x{$", "<b>", "−é漢", "x" * 300, "nan", "-inf", "NaT"]
WORDS += ["0", "-1", "-5000", "1e-320", "1e299", "-1e308", "9" * 18, "9" * 30]
WORDS += ["0001-01-01", "9999-12-31", "99999999999-01-01", "0000", "2004", "2004Q2", "2004-13"]
ODD = [None, True, False, [], {}, [[]], [None, None], [1, 0], [0, 1e-9], *NUMBERS, *WORDS]


def damaged(document: Any, rng: Random, words: tuple[str, ...] = ()) -> Any:
    """A copy with one value changed, removed or repeated. `words` mean something in its format."""
    root = [copy.deepcopy(document)]
    places = list(_places(root))
    holder, key = rng.choice(places)
    other, its_key = rng.choice(places)
    match rng.randrange(10):
        case 0 if holder is not root:
            del holder[key]
        case 1 if isinstance(holder, list):
            holder.insert(key, copy.deepcopy(holder[key]))
        case 1:
            holder[rng.choice([*words, *WORDS])] = copy.deepcopy(holder[key])
        case 2:
            holder[key] = copy.deepcopy(other[its_key])
        case 3:
            holder[key] = rng.choice([[holder[key]], {"kind": holder[key]}])
        case 4:
            holder[key] = copy.deepcopy(rng.choice(ODD))
        case _:
            holder[key] = _alike(holder[key], rng, words or tuple(WORDS))
    return root[0]


def _places(holder: Any) -> Iterator[tuple[Any, Any]]:
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])


def _alike(value: Any, rng: Random, words: tuple[str, ...]) -> Any:
    """Another value of the same type, which gets past a check of types."""
    word = rng.choice(rng.choice([words, WORDS]))
    match value:
        case bool():
            return not value
        case int() | float():
            return rng.choice(NUMBERS)
        case str():
            parts = value.split(" ")
            if rng.random() < 0.2:
                return " ".join([word] * len(parts))
            parts[rng.randrange(len(parts))] = word
            return " ".join(parts)
        case list():
            return rng.choice([value[::-1], value[1:], [*value, word]])
        case dict():
            return value | {rng.choice(words): word}
    return rng.choice([word, rng.choice(NUMBERS), [rng.choice(NUMBERS), rng.choice(NUMBERS)]])
