"""What a row or column of text is for, by the label that publishers give it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Literal

from .dates.months import plain
from .dates.spelling import parse_date

Role = Literal["unit", "stamp", "about", "code", "title", "dates", ""]

_BUY = r"buy(s|ing)?|bought|purchase[sd]?|compras?|achats?|acquisti|(an)?k[aä]e?ufe?|al[ıi][mş]"
_SELL = r"sell(s|ing)?|sold|sales?|ventas?|vendas?|ventes?|vendite|verk[aä]e?ufe?|sat[ıi][mş]"
TRADE_VERB = rf"\b(?:(?P<buy>{_BUY})|{_SELL})\b"
"""A word for buying or selling, in lower case."""

_IN_ENGLISH = {
    "米ドル": "dollar",
    "ユーロ": "euro",
    "日本円": "yen",
    "買い": "(bought)",
    "売り": "(sold)",
}

_WORDS: dict[Role, str] = {
    "unit": r"""^(?!.*(mult|\bid\b|terr?[iy]tor)).*
        (\bunit(s|e|es|a|ate)?\b|\bunidad|einheit|\buom\b|\bbirim
        |[単单單]位|단위|единиц|одиниц|jednost|jednotk|satuan|eenheid|\benhe[td]|yksikko|egyseg)""",
    # When a series was published, or what it spans.
    "stamp": r"""releas|publi(c|sh)|vintage|realtime|updat|revis|\bstand\b|mise\ a\ jour|ac?tualiz
        |aktuali|aggiorn|\bstart|\bend\b|\bfirst\b|\blast\b|disponible|download|extract|retriev
        |\bas\ of\b|更新|開始|終了|обновлен""",
    "about": r"""source|fuente|\bfonte|quelle|kaynak|zdroj|zrodlo|sumber|источник|[来來]源|出所|출처
        |\bfre[qck]|periodicid|data\ ?(set|flow|base)|^structure|^action$|^cube|^table|통계표|数据库
        |\bnot[ae]s?\b|comment|remark|footnote|\baviso|hinweis|bemerkung|\btype\b|tipo\ de\ inf
        |^cifra|mult|^scal|magnitude|dimension|de[cz]imal|^bas(e|is|isjahr)(\ (year|per\w*))?$
        |collection|method|adjust|status|flag|\bconf|^transform|preunit|^uom|format|^obs\ |dguid
        |coordinate|期種|변환""",
    "code": r"""\bcodes?\b|\bid\b|cdid|idbank|codigo|\bkod|\bkey\b|identifier|mnemonic|ticker
        |^vector$|\balias\b|\bclave\b|コード|符号|代码|코드|\bкод""",
    "title": r"""\btit(le|re|el|ulo|olo)|\bnames?\b|\bnom(bre|e)?\b|descri|libelle|\blabel
        |bezeichnung|indi[ck]a[dt]|\bseries?\b|\bvariable|\bitem|concept|subject|nazwa|nazev
        |名称|品目|指[标標]|항목|показател|наименован""",
    "dates": r"""(?<![a-z])(date|time|period[eo]?|year|month|quarter|fecha|ano|datum|tarih)s?
        (?![a-z])|date$|年月|日付|日期|时间|날짜|일자|시점|дата|период""",
}
_PATTERNS = {role: re.compile(words, re.X) for role, words in _WORDS.items()}
_FULL_DATE = re.compile(r"(?<!\d)(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]\w{1,9}[-/. ]\d{4})(?!\d)")
_LONGEST = 50  # characters of a label. More is a title that happens to hold such a word.


@lru_cache(maxsize=2**10)
def role_of(label: str) -> Role:
    text = plain(label).replace("_", " ").strip(" :") if len(label) <= _LONGEST else ""
    return next((role for role, pattern in _PATTERNS.items() if pattern.search(text)), "")


def heads_dates(label: str) -> bool:
    """Whether it could stand above the dates, as 'End of period' could and 'Date:' could not."""
    return not label.endswith(":") and bool(_PATTERNS["dates"].search(plain(label[:200])))


def is_stamp(cell: str, label: str) -> bool:
    """Whether a cell of a heading only says when, as '14.04.2022 16:01 Uhr' does."""
    if len(cell) > 80 or "=" in cell:
        return False
    said, colon, _ = cell.partition(":")
    if role_of(label) == "stamp" or (colon and role_of(said) == "stamp"):
        return bool(re.search(r"(19|20)\d\d|\d\d[-/.]\w+[-/.]\d\d", cell) or parse_date(cell))
    rest, dates = _FULL_DATE.subn("", cell)
    return dates > 0 and sum(map(str.isalpha, rest)) <= 6 and not heads_dates(label)


def trade_words(text: str) -> str:
    """In lower case, with spaces between the words, and Japan's for its operations in English."""
    for word, english in _IN_ENGLISH.items():
        text = text.replace(word, f" {english} ")
    return re.sub(r"[_\s・]+|(?<=\w)-(?=\w)", " ", text.lower()).strip()


def last_text(cells: Sequence[Any]) -> str:
    """The last cell that is not blank."""
    return as_text(next((cell for cell in reversed(cells) if cell != ""), ""))


def as_text(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
