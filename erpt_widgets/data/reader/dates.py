"""One cell as a date, in any of its spellings."""

import datetime
import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

# English, Spanish, Portuguese, French, German, Italian, Romanian and Turkish.
_MONTHS = """
january enero janeiro janvier januar janner gennaio ianuarie ocak
february febrero fevereiro fevrier februar febbraio februarie subat
march marzo marco mars marz maerz mrz martie mart
april abril avril aprile aprilie nisan
may mayo maio mai maggio mayis
june junio junho juin juni giugno iunie haziran
july julio julho juillet juli luglio iulie temmuz
august agosto aout agustos
september septiembre setiembre setembro septembre settembre septembrie eylul
october octubre outubro octobre oktober ottobre octombrie ekim
november noviembre novembro novembre noiembrie kasim
december diciembre dezembro decembre dezember dicembre decembrie aralik
"""
_BY_NAME = {
    name[:length]: number
    for number, line in enumerate(_MONTHS.strip().splitlines(), 1)
    for name in line.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_TIME = r"(?:[ t]\d\d?:\d\d(?::[\d.]+)? ?(?:[ap]m|z|utc|[-+][\d:]+)?)?"
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? "
_FLAG = r"(?<=\d) ?(?:\*+|[(\[]\w[)\]]| [pre])$"


class ParsedDate(NamedTuple):
    """`kind` is Y, Q, M or D; 'either', a month or a quarter; or 'swap', if day and month might.

    A `bare` date is only a number, such as 2005 or 38353, and could as well be a value.
    """

    kind: str
    year: int
    month: int = 1  # or the quarter
    day: int = 1
    bare: bool = False


def parse_date(cell: Any) -> ParsedDate | None:
    if isinstance(cell, datetime.date):
        return ParsedDate("D", cell.year, cell.month, cell.day)
    if isinstance(cell, int | float):
        return _parse_text(f"{cell:.12g}") if 1000 <= cell < 1e8 else None
    return _parse_text(cell) if isinstance(cell, str) and 4 <= len(cell) <= 40 else None


def part_of_year(cell: Any) -> tuple[str, int] | None:
    """A month or quarter without its year: 'Jan', 'M01', 'Q1', 'IV' or a number."""
    text = _plain(f"{cell:g}" if isinstance(cell, int | float) else str(cell)).rstrip(".")
    if text in _BY_NAME or text in _ROMAN:
        return ("M", _BY_NAME[text]) if text in _BY_NAME else ("Q", _ROMAN[text])
    if found := re.fullmatch(r"[qt] ?0?([1-4])|([1-4])[qt]", text):
        return "Q", int(found[1] or found[2])
    if (found := re.fullmatch(r"(m?)(\d\d?)(月?)", text)) and 1 <= int(found[2]) <= 12:
        return "M" if found[1] or found[3] else "either", int(found[2])
    return None


def _plain(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.replace("ı", "i"))
    return re.sub(
        "[‐‑–—−]", "-", "".join(x for x in letters if not unicodedata.combining(x)).lower()
    )


def _year(digits: str) -> int:
    """Two digits are the latest such year that is not over ten years ahead."""
    latest = datetime.date.today().year + 10
    return int(digits) if len(digits) == 4 else latest - (latest - int(digits)) % 100


@lru_cache(maxsize=2**14)
def _parse_text(cell: str) -> ParsedDate | None:
    found = _read(re.sub(f"{_FLAG}|{_WEEKDAY}|^'", "", _plain(cell)))
    return found if found and 1700 <= found.year <= 2200 else None


def _read(text: str) -> ParsedDate | None:
    if found := re.fullmatch(rf"(\d{{4}})[-/. 年] ?(\d\d?)[-/. 月] ?(\d\d?)[.日]?{_TIME}", text):
        return ParsedDate("D", *map(int, found.groups()))  # type: ignore[arg-type]
    if found := re.fullmatch(r"(\d{4,8})(?:\.0+)?", text):
        return _bare(found[1])
    if found := re.fullmatch(r"(\d{4})[.,](\d\d?)", text):  # 2005.1 is October, or a first quarter
        return ParsedDate("either", int(found[1]), int(found[2]), len(found[2]), bare=True)
    if found := re.fullmatch(r"(\d{4})([-/: ]|[- ]?m|年)(\d\d?)月?", text):
        either = found[2] in ": " or (found[2] in "-/" and len(found[3]) == 1)
        return ParsedDate("either" if either else "M", int(found[1]), int(found[3]))
    if found := re.fullmatch(r"(\d{4})[-/: _.]?(?:[qtk] ?0?([1-4])|([1-4])[qt]|(i{1,3}|iv))", text):
        return ParsedDate("Q", int(found[1]), int(found[2] or found[3] or _ROMAN[found[4]]))
    if found := re.fullmatch(r"(?:[qtk]([1-4])[-/ .']|([1-4])[qt][-/ .']?)(\d{4}|\d\d)", text):
        return ParsedDate("Q", _year(found[3]), int(found[1] or found[2]))
    if found := re.fullmatch(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}", text):
        return ParsedDate("swap", _year(found[4]), int(found[1]), int(found[3]))
    if found := re.fullmatch(r"m?(\d\d?)[-/. ](\d{4})", text):
        return ParsedDate("M", int(found[2]), int(found[1]), bare="." in text)
    if found := re.fullmatch(r"(\d{4})年", text):
        return ParsedDate("Y", int(found[1]))
    words = re.findall(r"[a-z]+|\d+", re.sub(rf"{_TIME}$|(?<=\d)(st|nd|rd|th)\b|\bde\b", "", text))
    months, numbers = [x for x in words if x in _BY_NAME], [x for x in words if x.isdigit()]
    if len(months) != 1 or len(numbers) not in (1, 2) or len(words) != len(numbers) + 1:
        return None
    year = numbers.pop(0 if len(numbers[0]) == 4 else -1)
    if len(year) not in (2, 4):
        return None
    return ParsedDate(
        "D" if numbers else "M", _year(year), _BY_NAME[months[0]], int((*numbers, 1)[0])
    )


def _bare(digits: str) -> ParsedDate | None:
    if len(digits) == 5:  # a spreadsheet's count of days
        day = datetime.date(1899, 12, 30) + datetime.timedelta(int(digits))
        return ParsedDate("D", day.year, day.month, day.day, bare=True)
    kind = {4: "Y", 6: "either", 8: "D"}.get(len(digits))
    month, day_number = int(digits[4:6] or 1), int(digits[6:] or 1)
    known = kind and 1 <= month <= 12 and 1 <= day_number <= 31
    return ParsedDate(str(kind), int(digits[:4]), month, day_number, bare=True) if known else None
