"""One cell as a date, in any of its spellings."""

import datetime
import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any, NamedTuple, TypeVar

from .months import (
    WORD,
    is_month_word,
    is_quarter_word,
    language_of,
    month_named,
    plain,
    quarter_named,
)

_ROMAN = {x: k for k, x in enumerate("i ii iii iv v vi vii viii ix x xi xii".split(), 1)}  # noqa: SIM905
_TIME = r"(?:,?[ t]\d\d?:\d\d(?::[\d.]+)? ?(?:[ap]\.? ?m\.?|z|utc|[-+][\d:]+)?)?"
_TRIMMED = re.compile(
    r"(?:(?<=\d) ?(?:\*+|[pre]\))|(?<=[^\W_]) ?(?:[(\[](?:\w|yr\d{4}|prov\w*\.?)[)\]])"
    r"| [pre]| [\dp]/| /[pr]\d?|(?<=[a-z.]) ?\d\))$|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? "
    r"|^'|^x(?=\d{4}[.mq])"
)
_COMMON_DAY = re.compile(
    r"((?:1[89]|20)\d\d)[-/.](\d\d)[-/.](\d\d)(?:[ T]00:00:00)?"
    r"|(\d\d?)([-/. ])(?:(\d\d?)|([A-Za-z]{3}))\5((?:1[89]|20)\d\d)"
)
_ONLY_A_VALUE = re.compile(r"-.*|\d{1,3}[.,](?![12]\d{3}$)\d*|\d{4,}[.,](?!0+$)\d{3,}")
# Words that go with a date and say nothing of it: 'of', 'year', and marks of a provisional figure.
_FILLERS = frozenset(
    "de del of d e o er st nd rd th ke p r f 年 년 제 г гг год года р року roku gada nam".split()  # noqa: SIM905
)
_LETTERS = {
    **dict.fromkeys(["q", "t", "k", "c", "τ", "quy"], "Q"),
    **dict.fromkeys(["m", "mm", "month", "mes", "monat", "thang", "thg", "сар"], "M"),
    **dict.fromkeys(["月", "月份", "월"], "M"),
    **dict.fromkeys(["h", "s", "half", "sem", "semester", "semestre"], "H"),
}
ROLLING = "Each span of three months is dated by its last."
_PER_YEAR = {"M": 12, "Q": 4, "H": 2}
# The year before an era's first: Japan's Showa, Heisei and Reiwa, and Taiwan's.
_ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018, "s": 1925, "h": 1988, "r": 2018, "": 1911}
_ERA = re.compile(
    r"^(?:(昭和|平成|令和|[shr](?=\d+(?:年|\.\d+\.))) ?(\d\d?|元)|(?:民國)?(1[0-3]\d)(?=年|m\d\d$))"
)

_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/. 年년m] ?(\d\d?)[-/. 月월d] ?(\d\d?)[.日일]?{_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d)\.?{_TIME}")


class ParsedDate(NamedTuple):
    """`kind` is Y, H, Q, M or D; 'either', a month or a quarter; or 'swap', if day and month might.

    A `bare` date is only a number, such as 2005 or 38353, and could as well be a value.
    """

    kind: str
    year: int
    month: int = 1  # or the quarter, or the half
    day: int = 1
    bare: bool = False
    note: str = ""  # what a reader should be told of this reading


ParsedDates = list[ParsedDate | None]
Part = tuple[str, int]
T = TypeVar("T")


def dates_of(cells: Sequence[Any]) -> ParsedDates:
    return _each(parse_date, cells)


def parts_of(cells: Sequence[Any]) -> list[Part | None]:
    lone = {"x", "X", "v", "V"} if {"IX", "XI", "VI", "ix", "vi"}.isdisjoint(cells) else ()
    return _each(part_of_year, ["" if cell in lone else cell for cell in cells])


def period_named(heading: str) -> str:
    """M, Q or H, if it is the word for a month, a quarter or a half-year."""
    for word in WORD.findall(plain(heading[:40]))[:2]:
        kind = _LETTERS.get(word) or "M" * is_month_word(word) or "Q" * is_quarter_word(word)
        if kind and (len(word) > 1 or not word.isascii()):
            return kind
    return ""


def parse_date(cell: Any, language: str = "") -> ParsedDate | None:
    """With a `language`, the months of others are not known."""
    if isinstance(cell, str):
        if common := _common_day(cell, language):
            return common
        possible = 4 <= len(cell) <= 40 and not _ONLY_A_VALUE.fullmatch(cell)
        return _parse_text(cell, language) if possible else None
    if isinstance(cell, int | float):
        if 1 < cell < 12.3 and cell == round(cell, 4):  # 10.202 may be October 2020
            return parse_date(f"{cell:.4f}")
        return parse_date(f"{cell:.12g}") if 1000 <= cell < 1e8 else None
    if isinstance(cell, datetime.date):
        return ParsedDate("D", cell.year, cell.month, cell.day)
    return None


def part_of_year(cell: Any, language: str = "") -> Part | None:
    """A month, quarter or half without its year: 'Jan', 'M01', 'Q1', 'IV' or a number."""
    text = f"{cell:g}" if isinstance(cell, int | float) else str(cell)
    return _part(_TRIMMED.sub("", plain(text)), language) if len(text) <= 40 else None


def _each(parse: Callable[[Any, str], T | None], cells: Sequence[Any]) -> list[T | None]:
    """Each different cell is parsed once, and again if they prove to be in one language."""
    known = {cell: parse(cell, "") for cell in dict.fromkeys(cells)}
    parsed = list(compress(known, known.values()))
    if language := _language_in(parsed[:: len(parsed) // 2000 + 1]):
        known = {cell: found and parse(cell, language) for cell, found in known.items()}
    return list(map(known.__getitem__, cells))


def _language_in(cells: Iterable[Any]) -> str:
    """That of these dates' words, if it matters; or 'roman' if their Roman numerals are months."""
    words = set(WORD.findall(plain(" ".join(x for x in cells if isinstance(x, str)))))
    if sum(_ROMAN.get(word, 0) > 4 for word in words) > 1:
        return "roman"
    language = language_of(words)
    return language * any(month_named(x, language) != month_named(x) for x in words)


def _common_day(cell: str, language: str) -> ParsedDate | None:
    """Only days come by the ten thousand, so their usual spellings have a short way."""
    if not (found := _COMMON_DAY.fullmatch(cell)):
        return None
    year, month, day, first, mark, second, name, last = found.groups()
    if year:
        return ParsedDate("D", int(year), int(month), int(day))
    if second:
        return ParsedDate("swap", int(last), int(first), int(second)) if mark != " " else None
    named = month_named(name.lower(), language)
    return ParsedDate("D", int(last), named, int(first)) if named else None


@lru_cache(maxsize=2**14)
def _parse_text(cell: str, language: str) -> ParsedDate | None:
    text = _ERA.sub(_common_year, _TRIMMED.sub("", plain(cell)))
    found = _in_digits(text) or _in_words(text, language)
    if found and 2450 < found.year < 2650 and not found.bare:  # Thailand's Buddhist era
        return found._replace(year=found.year - 543)
    return found if found and 1500 <= found.year <= 2200 else None


def _common_year(found: re.Match[str]) -> str:
    return str(_ERAS[found[1] or ""] + int((found[2] or found[3]).replace("元", "1")))


def latest_year(digits: str) -> int:
    """Two digits are the latest such year that is not over ten years ahead."""
    if len(digits) == 4:
        return int(digits)
    latest = datetime.date.today().year + 10
    return latest - (latest - int(digits)) % 100


def _in_digits(text: str) -> ParsedDate | None:
    if found := _YEAR_LAST.fullmatch(text):
        return ParsedDate("swap", latest_year(found[4]), int(found[1]), int(found[3]))
    if found := re.fullmatch(r"(\d{4})[-. ]+([1-4])/4", text):  # as Korea writes a quarter
        return ParsedDate("Q", int(found[1]), int(found[2]))
    if (found := re.fullmatch(r"(\d{4})/ ?(\d\d?- ?\d\d?\.)", text)) and (
        part := _part(found[2], "")
    ):
        return ParsedDate("Q", int(found[1]), part[1])
    if found := _YEAR_FIRST.fullmatch(text):
        return ParsedDate("D", int(found[1]), int(found[2]), int(found[3]))
    if found := re.fullmatch(r"(\d{4,8})(?:\.0*)?", text):
        return _bare(found[1])
    if found := re.fullmatch(r"(\d{4})([.,]|[- ]?m)13", text):  # the year's total
        return ParsedDate("Y", int(found[1]), bare="m" not in text)
    if found := re.fullmatch(r"(\d{4})[.,](\d\d?)", text):  # 2005.1 is October, or a first quarter
        return ParsedDate("either", int(found[1]), int(found[2]), len(found[2]), bare=True)
    if found := re.fullmatch(r"(\d{4})([-/: _]|\. |[- ]?m|年)(\d\d?)[月.]?", text):
        either = found[2] in ": " or (found[2] in "-/" and len(found[3]) == 1)
        return ParsedDate("either" if either else "M", int(found[1]), int(found[3]))
    if found := re.fullmatch(r"(?:m|mo(?=\d{6}$))?(\d\d?)(?:[-/. ]|(?<=mo\d\d))(\d{4})", text):
        return ParsedDate("M", int(found[2]), int(found[1]), bare="." in text)
    if found := re.fullmatch(r"(?:[qtk]([1-4])|([1-4])[qt])[-/ .']?(\d{4}|\d\d)", text):
        return ParsedDate("Q", latest_year(found[3]), int(found[1] or found[2]))
    if found := re.fullmatch(r"(\d\d)(q[1-4]|m0[1-9]|m1[0-2])", text):
        return ParsedDate(found[2][0].upper(), latest_year(found[1]), int(found[2][1:]))
    if found := re.fullmatch(r"([12]\d{3})[- ]?w(0?[1-9]|[1-4]\d|5[0-3])", text):
        monday = datetime.date.fromisocalendar(int(found[1]), 1, 1)
        return parse_date(monday + datetime.timedelta(weeks=int(found[2]) - 1))
    if found := re.fullmatch(r"(?:[fc]y|yr) ?(\d{4})|(\d{4}) ?(?:年度?|년|jj00)", text):
        return ParsedDate("Y", int(found[1] or found[2]))
    return None


def _bare(digits: str) -> ParsedDate | None:
    if len(digits) == 5:  # a spreadsheet's count of days
        day = datetime.date(1899, 12, 30) + datetime.timedelta(int(digits))
        return ParsedDate("D", day.year, day.month, day.day, bare=True)
    if re.fullmatch(r"(0[1-9]|1[0-2])(19|20)\d\d", digits):
        return ParsedDate("M", int(digits[2:]), int(digits[:2]), bare=True)
    kind = {4: "Y", 6: "either", 8: "D"}.get(len(digits))
    month, day_number = int(digits[4:6] or 1), int(digits[6:] or 1)
    if kind and 1 <= month <= 12 and 1 <= day_number <= 31:
        return ParsedDate(kind, int(digits[:4]), month, day_number, bare=True)
    first, second = int(digits[:2]), int(digits[2:4])
    if kind == "D" and 0 < min(first, second) <= 12 and max(first, second) <= 31:
        return ParsedDate("swap", int(digits[4:]), first, second, bare=True)
    return None


def _in_words(text: str, language: str) -> ParsedDate | None:
    text = re.sub(f"{_TIME}$", "", text)
    numbers = list(re.finditer(r"\d+", text))
    if not 1 <= len(numbers) <= 2 or re.search("[=;|\t]", text) or not WORD.search(text):
        return None
    year = numbers.pop(0 if len(numbers[0][0]) == 4 else -1)
    rest = f"{text[: year.start()]} {text[year.end() :]}"
    if len(year[0]) not in (2, 4):
        return None
    words = [word for word in WORD.findall(rest) if word not in _FILLERS]
    if not words:
        return None if numbers or len(year[0]) < 4 else ParsedDate("Y", int(year[0]), bare=True)
    thai = len(year[0]) == 2 and "ก" <= words[0] <= "๛"
    number = 2500 + int(year[0]) if thai else latest_year(year[0])
    if month := _month([word for word in words if word != "m"], language):
        day = int(numbers[0][0]) if numbers else 1
        return ParsedDate("D" if numbers else "M", number, month, day) if day < 100 else None
    if (part := _part(rest, language)) and (len(year[0]) == 4 or len("".join(words)) > 3):
        return ParsedDate(part[0], number, part[1])
    last = None if numbers else _last_of_three(words, language)
    return ParsedDate("M", number, last, note=ROLLING) if last else None


def _month(words: list[str], language: str) -> int | None:
    """One name, which may have several words, or be given in two languages."""
    if len(words) < 2:
        return month_named(words[0], language) if words else None
    if len(words) > 3:
        return None
    months = {month_named(word) for word in words}
    return month_named("".join(words)) or (months.pop() if len(months) == 1 else None)


@lru_cache(maxsize=2**12)
def _part(text: str, language: str) -> Part | None:
    if found := re.fullmatch(r"(\d\d?)\.?", text):
        return ("either", int(found[1])) if 1 <= int(found[1]) <= 12 else None
    if found := re.fullmatch(r"(?:1- ?(3)|4- ?(6)|7- ?(9)|10-(12))[.月]", text):  # as in Japan
        return "Q", int(found[found.lastindex or 0]) // 3
    text = re.sub(r"(?<=[1-4])/4", "", text)
    words = [word for word in WORD.findall(text) if word not in _FILLERS]
    numbers = [int(x) for x in re.findall(r"\d+", text)]
    if not words:
        return ("Q", numbers[0]) if text.strip() in ("1", "2", "3", "4") else None
    if (month := _month(words, language)) and numbers in ([], [month]):
        return "M", month
    if len(words) == 1 and words[0] in _ROMAN and not numbers:
        kind = "M" if language == "roman" or _ROMAN[words[0]] > 4 else "Q"
        return kind, _ROMAN[words[0]]
    return _numbered(words, numbers) or _spanned(words, language) if len(numbers) < 2 else None


def _numbered(words: list[str], numbers: list[int]) -> Part | None:
    """Such as 'M01', '2nd quarter' or 'II kw.'."""
    latin = [word.replace("і", "i") for word in words]  # Ukrainian types its own letter
    numbers = numbers + [_ROMAN[word] for word in latin if word in _ROMAN]
    nouns = [word for word, same in zip(words, latin, strict=True) if same not in _ROMAN]
    if not numbers:
        return ("Q", quarter) if (quarter := quarter_named("".join(words))) else None
    noun = max(nouns, key=len, default="")
    if len(numbers) > 1 or sum(len(word) > 3 for word in nouns) > 1 or numbers[0] > 12:
        return None
    kind = _LETTERS.get(noun, "Q" if numbers[0] <= 4 and is_quarter_word(noun) else "")
    return (kind, numbers[0]) if 1 <= numbers[0] <= _PER_YEAR.get(kind, 0) else None


def _spanned(words: list[str], language: str) -> Part | None:
    """A quarter named for its months, as 'Jan-Mar'."""
    last = _last_of_three(words, language)
    return ("Q", last // 3) if last and last % 3 == 0 else None


def _last_of_three(words: list[str], language: str) -> int | None:
    if len(words) not in (2, 3):
        return None
    first, last = (month_named(words[k], language) for k in (0, -1))
    return last if first and last and (last - first) % 12 == 2 else None
