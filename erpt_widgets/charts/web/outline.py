"""A page's headings: ids that Jupyter's links lead to, and a contents list."""

import re
from dataclasses import dataclass
from html import escape
from html.parser import HTMLParser
from itertools import count
from urllib.parse import quote

_FEWEST = 3  # entries that make a contents list worth its room
_LEVELS = {f"h{level}": level for level in range(1, 7)}


@dataclass
class _Heading:
    level: int
    start: int
    id: str
    end: int = 0
    text: str = ""  # with a formula as its TeX, as Jupyter reads a heading
    label: str = ""  # HTML: the words and the formulas, without links


class _Reader(HTMLParser):
    """Notes where the headings are. A parser that rewrote the page might alter a user's HTML."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.headings: list[_Heading] = []
        self.ids: set[str] = set()
        self._html, self._lines = html, [0, *(x.end() for x in re.finditer("\n", html))]
        self._open: _Heading | None = None
        self._formula: int | None = None  # where one starts, inside a heading
        self.feed(html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        self.ids.add(given.get("id", ""))
        if tag in _LEVELS:
            self._open = _Heading(_LEVELS[tag], self._at(), given.get("id", ""))
            self._formula = None
        elif tag == "svg" and self._open and given.get("class") == "erpt-formula":
            self._formula = self._at()
            self._open.text += f"${given.get('aria-label', '')}$"

    def handle_data(self, data: str) -> None:
        if self._open and self._formula is None:
            self._open.text += data
            self._open.label += escape(data)

    def handle_endtag(self, tag: str) -> None:
        if self._open and tag == "svg" and self._formula is not None:
            self._open.label += self._html[self._formula : self._tag_end()]
            self._formula = None
        elif self._open and tag in _LEVELS:
            self._open.end, self._open.text = self._tag_end(), self._open.text.strip()
            self.headings += [self._open] * bool(self._open.text)
            self._open = None

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        # To a browser '<![' opens a comment, where older Pythons raise an error.
        return self.parse_bogus_comment(i)

    def _at(self) -> int:
        line, column = self.getpos()
        return self._lines[line - 1] + column

    def _tag_end(self) -> int:
        return self._html.index(">", self._at()) + 1


def first_title(html: str) -> str:
    """The text of the first top-level heading, if there is one."""
    return next((heading.text for heading in _Reader(html).headings if heading.level == 1), "")


def with_contents(body: str) -> str:
    """Give each heading an id, and list them under the title."""
    reader = _Reader(body)
    headings, additions = reader.headings, []
    for heading in headings:
        if not heading.id:
            heading.id = _unused(re.sub(r"[ \t\r\n]", "-", heading.text), reader.ids)
            additions.append((heading.start + len("<h1"), f' id="{escape(heading.id)}"'))
    if headings and headings[0].level == 1:
        additions.append((headings[0].end, _contents(headings[1:])))
    else:
        additions.append((0, _contents(headings)))
    parts, done = [], 0
    for place, addition in sorted(additions):
        parts += [body[done:place], addition]
        done = place
    return "".join([*parts, body[done:]])


def _unused(name: str, taken: set[str]) -> str:
    """The first heading of a name keeps it, since that is where Jupyter's link would lead."""
    numbered = (f"{name}-{k}" for k in count(2))
    name = name if name not in taken else next(x for x in numbered if x not in taken)
    taken.add(name)
    return name


def _contents(headings: list[_Heading]) -> str:
    """The two highest levels."""
    levels = sorted({heading.level for heading in headings})[:2]
    listed = [heading for heading in headings if heading.level in levels]
    if len(listed) < _FEWEST:
        return ""
    links = "".join(
        f'<a href="#{quote(heading.id, safe="")}" data-depth="{levels.index(heading.level)}">'
        f"{heading.label}</a>"
        for heading in listed
    )
    return f'<nav class="erpt-contents" aria-label="Contents"><div>{links}</div></nav>'
