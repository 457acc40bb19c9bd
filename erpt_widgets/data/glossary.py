"""What a table's columns are called and measured in, as kept in `DataFrame.attrs`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

CHANGE = "percent change"
"""The unit of 100 × a log difference, which adds up over time to a level in percent."""


@dataclass(frozen=True)
class Glossary:
    """Labels and units by column, the name of a period, and a notice for every chart and table.

    The notice is how simulated and calibrated data say what they are.
    """

    labels: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    notice: str = ""
    period: str = "period"

    @classmethod
    def of(cls, data: pd.DataFrame | pd.Series, period: str = "period") -> "Glossary":
        """Read `data.attrs`, passing over entries of another shape."""

        def texts(key: str) -> dict[str, str]:
            entry = data.attrs.get(key)
            return {str(k): str(v) for k, v in entry.items()} if isinstance(entry, dict) else {}

        return cls(texts("labels"), texts("units"), str(data.attrs.get("notice", "")), period)

    def attrs(self) -> dict[str, Any]:
        """The entries for `DataFrame.attrs`."""
        entries = {"labels": dict(self.labels), "units": dict(self.units), "notice": self.notice}
        return {key: entry for key, entry in entries.items() if entry}

    def notice_attrs(self) -> dict[str, Any]:
        """The same for a table of results, whose columns are others."""
        return Glossary(notice=self.notice).attrs()

    @property
    def year(self) -> int:
        """The horizon that a sentence quotes: a year's periods, or failing that 12."""
        return {"quarter": 4, "year": 1}.get(self.period, 12)

    def phrase(self, name: str) -> str:
        """What a column is called inside a sentence."""
        return self.labels.get(name, name)

    def label(self, name: str) -> str:
        """What a column is called in a heading. A bare column name is left as it is."""
        phrase = self.phrase(name)
        return phrase[:1].upper() + phrase[1:] if name in self.labels else name

    def unit(self, name: str, *, accumulated: bool = False) -> str:
        """The unit of a column, or of its sum over time."""
        unit = self.units.get(name, f"units of {self.phrase(name)}")
        if not accumulated:
            return unit
        return "percent" if unit == CHANGE else f"{unit}, summed"

    def with_unit(self, names: Iterable[str], unit: str) -> "Glossary":
        return replace(self, units={**self.units, **dict.fromkeys(names, unit)})

    def merged(self, other: "Glossary") -> "Glossary":
        """This glossary, with another's entries for the columns that it lacks."""
        notice = " ".join(dict.fromkeys(filter(None, [self.notice, other.notice])))
        labels, units = {**other.labels, **self.labels}, {**other.units, **self.units}
        return replace(self, labels=labels, units=units, notice=notice)
