"""Which of a file's sheets is its table."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.errors import DataError, OptionError, quoted

from .blocks import every_block
from .dates.months import plain
from .formats.book import Book, Sheet
from .layout import Layout, NoTableError, is_headed_as_stamps
from .series import series_of

_ABOUT_THE_FILE = re.compile(
    r"(table of )?contents?|index|indice|toc|cover|about|info(rmation)?|read.?me|notes?|notas"
    r"|meta.?dat\w*|summary|structure|sommaire|inhalt\w*|contenido|содержание|目次|目录|목차"
)


def table_in(
    book: Book, sheet: str | int | None, day_first: bool | None, decimal: str | None
) -> pd.DataFrame:
    """The sheet asked for, or the first with series. A list of contents is the last resort."""
    names = book.names if sheet is None else [_named(book.names, sheet)]
    doubtful: list[pd.DataFrame | DataError] = []
    reason = ""
    for name in names:
        doubt = False
        try:
            cells = book.load(name)
            layout = Layout.of(cells.columns)
            doubt = len(names) > 1 and _lists_contents(name, layout)
            frame = _read(cells, layout, day_first, decimal)
        except NoTableError as error:
            reason = str(error)
            continue
        except DataError as error:
            failure = DataError(f"In {name!r}: {error}") if len(names) > 1 else error
            if not doubt:
                raise failure from None
            doubtful.append(failure)
            continue
        frame.attrs["notes"][:0] = _notes(book, name, chosen=sheet is not None)
        if not doubt:
            return frame
        doubtful.append(frame)
    for outcome in doubtful:
        if isinstance(outcome, pd.DataFrame):
            return outcome
    if doubtful:
        raise doubtful[0]
    raise DataError(f"There is no table in {quoted(names)}. {reason}" if any(names) else reason)


def _named(names: Sequence[str], sheet: str | int) -> str:
    if not any(names):
        raise OptionError("sheet is for workbooks, and this file is not one.")
    if isinstance(sheet, str) and re.fullmatch("[0-9]{1,9}", sheet) and sheet not in names:
        sheet = int(sheet)  # as typed on the command line
    if isinstance(sheet, int):
        return names[options.whole("sheet", sheet, 0, len(names) - 1)]
    return options.choice("sheet", sheet, names)


def _read(
    sheet: Sheet, layout: Layout, day_first: bool | None, decimal: str | None
) -> pd.DataFrame:
    frame = every_block(
        layout, day_first, partial(series_of, decimal=decimal, separator=sheet.separator)
    )
    if sheet.labels:
        frame.attrs["labels"] = dict(sheet.labels)
    return frame


def _lists_contents(name: str, layout: Layout) -> bool:
    """Its dates say when series start or were updated, and so keep to no calendar."""
    suspect = is_headed_as_stamps(layout.lines, layout.dated[0], layout.rows[0])
    if not suspect and not _ABOUT_THE_FILE.fullmatch(plain(name).strip()):
        return len(set(layout.dates)) <= 3 and _has_words(layout)
    months = np.array([12 * x.year + x.month for x in layout.dates if x.kind != "swap"])
    steps = np.diff(np.unique(months))
    return len(set(layout.dates)) < 4 or len(set(steps)) > 1


def _has_words(layout: Layout) -> bool:
    """Beside its first date, as the name of a series would be."""
    beside = [line[layout.rows[0]] for k, line in enumerate(layout.lines) if k not in layout.dated]
    return not layout.across and any(isinstance(x, str) and " " in x for x in beside)


def _notes(book: Book, name: str, *, chosen: bool) -> list[str]:
    notes = [book.note.replace("{}", repr(name))] * bool(book.note)
    later = book.names[book.names.index(name) + 1 :]
    others = [x for x in later if not _ABOUT_THE_FILE.fullmatch(plain(x))]
    if others and not chosen:
        notes.append(f"With sheet=, you can read {quoted(others, most=5, last='or')} instead.")
    return notes
