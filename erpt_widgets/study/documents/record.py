"""What a report keeps of itself, so that the next one can say what has changed.

It is versioned JSON, packed as a notebook's snapshot is. A page holds it in a script element, and
a workbook down the first column of a hidden sheet.
"""

import json
import math
import os
import re
import zlib
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from erpt_widgets.charts.snapshot import packed, unpacked
from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.reader.formats.archives import is_zip
from erpt_widgets.data.reader.formats.opening import opened
from erpt_widgets.data.reader.table import content_of
from erpt_widgets.errors import DataError, OptionError, quoted, warn
from erpt_widgets.study.settings import ROLES, Settings

from .sections import Sections

FORMAT, VERSION = "erpt-widgets report", 1
SHEET = "Record"
_ELEMENT = '<script type="text/plain" id="erpt-record">'
Series = dict[str, float]


@dataclass(frozen=True)
class Record:
    """`data` has each column by period, as it was read. `estimates` has each kind by price.

    `forecast` is of the `lead` price's inflation on the year, by period, and `last` the period
    before its first.
    """

    settings: Settings
    lead: str
    last: str
    data: dict[str, Series]
    estimates: dict[str, Series]
    forecast: Series

    @classmethod
    def of(cls, sections: Sections) -> "Record":
        study = sections.study
        data, lead, forecast = {}, study.data.lead, {}
        for table in study.tables:
            periods = Calendar.of(table.index).labels()
            for name, column in table.items():
                pairs = zip(periods, column.astype(float).tolist(), strict=True)
                data[name] = {period: x for period, x in pairs if not math.isnan(x)}
        estimates = {
            kind: {x.price: float(x.values.estimate[k]) for x in study.entries if x.values}
            for k, kind in enumerate(("year", "two years"))
        }
        if found := sections.contribution.result:
            estimates["explained"] = {lead: float(found._yearly.estimate[found._now])}
            estimates["to come"] = {lead: float(found._to_come.estimate[-1])}
        if ahead := sections.forecast.result:
            forecast = dict(zip(ahead._periods, ahead._values.estimate.tolist(), strict=True))
        last = study.data.recent.calendar.label(-1)
        return cls(study.settings, lead, last, data, estimates, forecast)

    @classmethod
    def load(cls, source: str | os.PathLike[str] | bytes) -> "Record":
        name = "That file" if isinstance(source, bytes) else str(source)
        if not (text := _found_in(content_of(source))):
            raise OptionError(
                f"{name} holds no record of its data, so there is nothing to compare with. Give an "
                "HTML report or an Excel workbook from this version of erpt-widgets or a later one."
            )
        try:
            stored = unpacked(text)
            if stored["format"] != FORMAT or stored["version"] <= VERSION:
                return cls._from_json(stored)
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError, zlib.error):
            raise DataError(f"{name} has a damaged record of its data. Give another.") from None
        raise OptionError(f"{name} is from a later erpt-widgets. Upgrade to compare with it.")

    @classmethod
    def _from_json(cls, stored: dict[str, Any]) -> "Record":
        if (stored["format"], stored["version"]) != (FORMAT, VERSION):
            raise ValueError("this is not a record")
        data, estimates = (
            {name.encode().decode(): _series(x) for name, x in stored[key].items()}
            for key in ("data", "estimates")
        )
        settings = Settings.load(json.dumps(stored["settings"]).encode())
        lead, last = (stored[key].encode().decode() for key in ("lead", "last"))
        return cls(settings, lead, last, data, estimates, _series(stored["forecast"]))

    def renamed(self, old: str, new: str) -> "Record":
        """With another heading for its leading price."""

        def moved(by_column: dict[str, Any]) -> dict[str, Any]:
            return {new if name == old else name: x for name, x in by_column.items()}

        estimates = {kind: moved(x) for kind, x in self.estimates.items()}
        settings = self.settings.renamed({old: new})
        return Record(settings, new, self.last, moved(self.data), estimates, self.forecast)

    def carried_over(self, columns: Collection[str], **given: Any) -> Settings:
        """Its settings for the next run, on data with these columns, and with these changes."""
        settings = self.settings
        if given.get("exchange_rate", settings.exchange_rate) != settings.exchange_rate:
            settings = settings.changed(up_is=None)  # which was said of another column
        roles = (role for role in ROLES if role not in given)
        gone = [name for role in roles for name in settings.columns(role) if name not in columns]
        if needed := [x for x in settings.columns("exchange_rate", "prices") if x in gone]:
            raise OptionError(
                f"That report used {quoted(needed)}, which these data do not have. Bring its "
                "series under the same headings, or name the exchange rate and prices anew."
            )
        if gone:
            warn(f"The last report also used {quoted(gone)}, which these data do not have.")
        # A path for the months after the last report is not one for the months after this.
        still = {name: x for name, x in settings.conditions.items() if x == 0}
        if dated := [name for name in settings.conditions if name not in still]:
            warn(f"The last forecast assumed a path for {quoted(dated)}. It is not carried over.")
        roles_given = {name: x for name, x in given.items() if name in ROLES}
        kept = settings.changed(conditions=still, **roles_given).within(columns)
        return kept.changed(**roles_given)

    def as_text(self) -> str:
        settings = json.loads(self.settings.to_json())
        return packed({"format": FORMAT, "version": VERSION, **vars(self), "settings": settings})

    def as_html(self) -> str:
        return f"{_ELEMENT}{self.as_text()}</script>"


def _series(stored: dict[str, Any]) -> Series:
    if not all(type(x) in (int, float) and abs(x) < 1e301 for x in stored.values()):
        raise ValueError("a value is not a number")
    return {key.encode().decode(): float(x) for key, x in stored.items()}


def _found_in(content: bytes) -> str:
    if not is_zip(content):
        found = re.search(rb'<script [^<>]*id="erpt-record"[^<>]*>([^<]*)<', content)
        return found[1].decode(errors="replace") if found else ""
    with suppress(DataError), opened(content, None, None) as book:
        if SHEET in book.names:
            return "".join(str(cell) for column in book.load(SHEET).columns[:1] for cell in column)
    return ""
