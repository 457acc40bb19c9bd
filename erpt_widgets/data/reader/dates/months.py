"""What months and quarters are called, in the languages that central banks publish in."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any

from babel import Locale
from babel.units import format_unit

# A word that several languages have means what it does in the first, until its neighbours tell.
_LANGUAGES = tuple(
    """
    en es+es_PE pt fr de+de_AT it ro tr id ms nl da nb sv fi is et lv lt pl cs sk hu sl hr bs
    sr+sr_Latn mk bg sq el ru uk be kk ky uz+uz_Cyrl az hy ka he ar+ar_SY+ar_DZ+ar_MA fa ur hi bn
    th vi fil sw af ca mn zh
    """.split()  # noqa: SIM905
)
# Spellings in use that the Unicode locale data lack.
_ALSO = {
    "de+de_AT": {"maerz": 3, "mrz": 3},
    "id": {"peb": 2, "pebruari": 2, "agt": 8, "ags": 8, "agst": 8, "nop": 11, "nopember": 11},
    "ru": {"фвр": 2},
}
_QUARTER_WORDS = ("qtr", "qrt", "kw", "kv", "kva", "tr", "tw", "triwulan", "vj", "vierteljahr")
WORD = re.compile(r"[^\W\d_]+")


def plain(text: str) -> str:
    """In lower case, with no accents, and with one kind of dash."""
    if text.isascii():
        return text.lower()
    # One Thai vowel mark is all that tells March from January, so it becomes a letter.
    letters = unicodedata.normalize("NFKD", text.replace("ı", "i").replace("\u0e35", "ฮ"))
    bare = "".join(x for x in letters if unicodedata.category(x) not in ("Mn", "Mc", "Cf"))
    return re.sub("[‐‑–—−]", "-", unicodedata.normalize("NFC", bare).casefold())


@lru_cache(maxsize=2**10)
def month_named(word: str, language: str = "") -> int | None:
    """In that language or English, or with none given, in any. Several words are run together."""
    if len(word) < 3 and word.isascii():
        return None
    for each in (language, "en") if language in _LANGUAGES else _LANGUAGES:
        if month := _months(each).get(word):
            return month
    return None


def language_of(words: Iterable[str]) -> str:
    """The language with most of these words as months: 'listopad' is October only in Croatia."""
    known = {word for word in words if month_named(word)}
    if not known:
        return ""
    if known - {"avg"} <= _months("en").keys():  # an average, and not August in Slovene
        return "en"
    return max(_LANGUAGES, key=lambda each: len(known & _months(each).keys()))


def is_quarter_word(word: str) -> bool:
    return word in _QUARTER_WORDS or (
        not (word.isascii() and len(word) < 3) and word in _quarters()
    )


def is_month_word(word: str) -> bool:
    return word in _words_for_a_month()


def quarter_named(phrase: str) -> int | None:
    """One that is spelled out, with no numeral."""
    return _quarters().get(phrase) if len(phrase) > 3 else None


@cache
def _months(language: str) -> dict[str, int]:
    """Each name, and each start of one, of three letters or more, that no other month has."""
    names = {
        "".join(WORD.findall(re.sub(r"^d[e'’] ?(?=[agmfjson])(?<!de)", "", name))): month
        for month, name in _names(language, "months")
        if not any(map(str.isdigit, name))
    }
    starts: dict[str, set[int]] = {}
    for name, month in names.items():
        for length in range(3, len(name)):
            starts.setdefault(name[:length], set()).add(month)
    sure = {start: min(months) for start, months in starts.items() if len(months) == 1}
    return sure | names | _ALSO.get(language, {})


@cache
def _quarters() -> dict[str, int | None]:
    """Whole names, with their quarters; and the words for a quarter, with none."""
    known: dict[str, int | None] = dict.fromkeys(["분기", "四半期", "第四半期", "季度", "季", "кв"])
    for language in _LANGUAGES:
        names = [(quarter, WORD.findall(name)) for quarter, name in _names(language, "quarters")]
        for quarter, words in names:
            shared = [x for x in words if any(x in rest for k, rest in names if k != quarter)]
            word = max(shared, key=len, default="")
            known |= dict.fromkeys(word[:length] for length in range(4, len(word) + 1))
            if words != shared:
                known["".join(words)] = quarter
    return known | {
        f"{x}quarter": k for k, x in enumerate(("first", "second", "third", "fourth"), 1)
    }


@cache
def _words_for_a_month() -> frozenset[str]:
    codes = (language.partition("+")[0] for language in _LANGUAGES)
    texts = (format_unit(k, "duration-month", locale=code) for code in codes for k in (1, 2))
    return frozenset(max(WORD.findall(plain(text)), key=len, default="") for text in texts)


def _names(language: str, what: str) -> Iterator[tuple[int, str]]:
    for code in language.split("+"):
        names: Any = getattr(Locale.parse(code), what)
        for context in "format", "stand-alone":
            for width in "wide", "abbreviated":
                yield from ((k, plain(name)) for k, name in names[context][width].items())
