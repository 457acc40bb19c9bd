"""What regimes are called, in the order of their numbers."""

from typing import NamedTuple

from erpt_widgets.errors import Message, listing

_PARTS = {"I": "intercept", "M": "mean", "A": "lags", "H": "covariance"}


class RegimeName(NamedTuple):
    """As a legend has it, and as a sentence does."""

    label: str
    phrase: str

    def subject(self, regime: int) -> Message:
        """At the start of a message, which in Python gives the regime's number."""
        return Message(f"Regime {regime}", self.phrase.capitalize())


def threshold_names(count: int, *, by_date: bool) -> tuple[RegimeName, ...]:
    if count == 3:
        return _described(*(("early", "middle", "late") if by_date else ("low", "middle", "high")))
    cut, sides = ("break", ("before", "after")) if by_date else ("threshold", ("below", "above"))
    return tuple(
        RegimeName(f"{x.capitalize()} the {cut}", f"the regime {x} the {cut}") for x in sides
    )


def markov_names(count: int, switching: str) -> tuple[RegimeName, ...]:
    """By what a fit sorts them on: volatility, the first mean or intercept, or persistence."""

    ends = {
        "H": ("calm", "volatile"),
        "M": ("low-mean", "high-mean"),
        "I": ("low-intercept", "high-intercept"),
        "A": ("less persistent", "more persistent"),
    }
    first, last = next(pair for letter, pair in ends.items() if letter in _letters(switching))
    if count <= 3:
        return _described(first, *["middle"] * (count - 2), last)
    between = (RegimeName(f"Regime {k}", f"regime {k}") for k in range(1, count - 1))
    return *_described(first), *between, *_described(last)


def what_switches(switching: str) -> str:
    """Krolzig's code in words: 'MSIH' is 'intercept and covariance'."""
    return listing(_PARTS[letter] for letter in _letters(switching))


def _letters(switching: str) -> str:
    return switching.removeprefix("MS").partition("-")[0]


def _described(*adjectives: str) -> tuple[RegimeName, ...]:
    return tuple(RegimeName(word.capitalize(), f"the {word} regime") for word in adjectives)
