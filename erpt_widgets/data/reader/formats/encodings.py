"""Bytes as text."""

import codecs
import re

from erpt_widgets.data.reader.dates.months import WORD, month_named, plain
from erpt_widgets.data.reader.roles import role_of
from erpt_widgets.errors import DataError, OptionError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257", "iso8859-2")
_ALPHABETIC = ("cp1251", "koi8-r", "cp866", "cp1253", "cp1255", "cp1256", "cp874")
_OTHER = ("cp932", "gb18030", "cp949", "big5hkscs", "euc_jis_2004", *_ALPHABETIC)
_ALPHABETS = {"cp1254": "[çğıİöşüâîû]", "cp1257": "[ąčęėįšųūžāēģīķļņõäöü]", "cp949": "[가-힣]"}
_DECLARED = re.compile(rb"""(?:<meta[^<>]*charset|<\?xml[^<>]*encoding)=["']?([\w-]{3,20})""", re.I)
_SIGNS = "€…†‘’“”–—\xa0£¥§©®°±·×²³¹ºªµ½".encode("cp1252")


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the encoding that gave it."""
    if not isinstance(encoding, str | None):
        raise OptionError(f"encoding must be a name, such as 'cp1250', not {encoding!r}.")
    encoding = encoding or _encoding(content)
    try:
        text = content.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
    except UnicodeError:
        raise DataError(
            f"It is not {encoding} text. Name its encoding, as in encoding='cp1250'."
        ) from None
    except (LookupError, ValueError):
        raise OptionError(f"There is no encoding {encoding!r}. Try 'cp1252' or 'cp932'.") from None
    if "\0" in text:
        raise DataError("It is not a table. Save it as CSV or xlsx.")
    return text, encoding


def _encoding(content: bytes) -> str:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:2000]
    if 3 * head.count(0) > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if _decodes(content, "utf-8"):
        return "utf-8"
    if b"\0" in content.rstrip(b"\0"):
        return "latin-1"
    if (declared := _DECLARED.search(head)) and _decodes(content, declared[1].decode()):
        return declared[1].decode().lower()
    return _guessed(content)


def _guessed(content: bytes) -> str:
    """From the words alone: a table is mostly digits, which would drown them."""
    import chardet

    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 200, 0) if first else 0
    cells = dict.fromkeys(re.split(rb'[\r\n\t,;"<>]+|\|[-\d]', content[start : start + 300_000]))
    words = b" ".join(cell for cell in cells if not cell.isascii())[:5000]
    likely = _likely(words)
    possible = [name for name in likely if _decodes(content, name) and _fits(words, name)]
    possible = possible or [name for name in _LATIN + _OTHER if _decodes(content, name)]
    known = {name: _known_words(words.decode(name, "ignore")) for name in possible}
    possible = [name for name in possible if known[name] == max(known.values())]
    if len(possible) < 2:
        return [*possible, "latin-1"][0]
    found = chardet.detect(
        words,
        include_encodings=possible,
        no_match_encoding=possible[0],
        empty_input_encoding=possible[0],
        compat_names=False,
    )
    best = codecs.lookup(found["encoding"] or possible[0]).name
    # Of those that give the same text, the commonest is named.
    same = (name for name in possible if content.decode(name) == content.decode(best, "replace"))
    return next(same, possible[0])


def _likely(words: bytes) -> tuple[str, ...]:
    """A few words cannot tell twenty encodings apart, but their script can be seen."""
    runs = re.findall(rb"[\x80-\xff]+", words)
    # Polish has letters in the places of '£' and '³'.
    in_words = re.search(rb"[\xa3\xa5\xb3\xb9][A-Za-z]|[A-Za-z]{2}[\xa3\xa5\xb1\xb3\xb9]", words)
    if all(len(run) == 1 and run in _SIGNS for run in runs) and not in_words:
        return _LATIN[:1]
    # In a Latin script, accents are scattered among plain letters.
    scattered = re.findall(rb"[A-Za-z]{2}[\x80-\xff]|(?<![\x80-\xff])[\x80-\xff][A-Za-z]{2}", words)
    if 3 * len(scattered) >= len(runs) and max(map(len, runs)) < 4:
        return _LATIN
    return _OTHER if sum(map(len, runs)) > 2 * len(runs) else _LATIN + _OTHER


def _fits(words: bytes, encoding: str) -> bool:
    """Whether nearly all letters are of the languages that the encoding is for."""
    if encoding == "cp1252" and re.search(rb"[A-Za-z][\xa3\xa5\xb1\xb3\xb9\xbf][a-z]", words):
        return False  # a sign inside a word is a letter of Central Europe
    glued = re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", words)
    if encoding in _ALPHABETIC and 4 * len(glued) > len(re.findall(rb"[\x80-\xff]+", words)):
        return False  # their words are not half Latin
    letters = [x for x in words.decode(encoding, "ignore") if x.isalpha() and not x.isascii()]
    foreign = [x for x in letters if not re.match(_ALPHABETS.get(encoding, "."), x, re.I)]
    return 20 * len(foreign) <= len(letters)


def _known_words(text: str) -> int:
    """Those that tables have, such as 'date' or a month, are the best sign of the encoding."""
    words = [word for word in WORD.findall(plain(text))[:100] if not word.isascii()]
    return sum(bool(role_of(word) or (len(word) > 2 and month_named(word))) for word in words)


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except (ValueError, LookupError):
        return False
    return True
