"""What `Study` makes of an explorer's data, and so where the explorer opens."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from erpt_widgets.data.calendar import Calendar
from erpt_widgets.data.time_order import in_time_order
from erpt_widgets.data.transforms.events import Event
from erpt_widgets.errors import ErptError
from erpt_widgets.study.checks import figure
from erpt_widgets.study.doubts import second_opinion, sign_and_size
from erpt_widgets.study.study import Study

STUDY_ROLES = ("exchange_rate", "prices", "up_is", "foreign", "output", "interest_rate")


@dataclass(frozen=True)
class Opening:
    """The defaults are for data that a study cannot take, such as days or rows without dates."""

    lags: int = 2
    seasonal: bool = False
    events: tuple[Event, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    short_lags: tuple[str, ...] = ()  # a warning for the models that cannot take a year's

    @classmethod
    def of(cls, study: Study) -> "Opening":
        """It repeats how the data were read, and a headline that cannot be believed."""
        analysis = study._analysis
        data, headline, opinion = analysis.data, analysis.headline, analysis.opinion
        warnings = [x.message for x in data.checks if x.severity == "warning"]
        notes = [
            x.message
            for x in data.checks
            if x.severity == "note"
            and x.check in ("roles", "quote", "currency", "frequency", "form")
            and (x.check != "form" or data.forms[x.column] != "level")
        ]
        short_lags = []
        with suppress(ErptError):  # a VAR may run where the headline cannot
            for k, (price, fit) in enumerate(headline.fits.items()):
                value = fit.after_a_year(0.9)
                if 0 <= value.estimate <= 1:
                    continue
                plain = value.upper < 0 or value.lower > 1
                if plain or not 0 <= opinion.after_a_year(opinion.fit)[k] <= 1:
                    checks = sign_and_size(headline, price)
                    warnings += [f"By the headline regression: {x.message}" for x in checks]
            last = data.settings.prices[-1]
            if any(
                x.check == "lags" and x.column == last for x in second_opinion(headline, opinion)
            ):
                short_lags.append(
                    f"With few lags a VAR misjudges pass-through to {last!r}, so this one may "
                    "too. On the whole sample, the study finds "
                    f"{figure(headline.fits[last].after_a_year(0.9))} after a year."
                )
        said = tuple(notes), tuple(warnings), tuple(short_lags)
        return cls(opinion.lags, opinion.seasonal, data.events, *said)


def study_of(frame: pd.DataFrame, roles: dict[str, Any]) -> Study | None:
    """None where there can be no study. The explorer then takes the table as it stands."""
    with suppress(ErptError):
        if Calendar.of(in_time_order(frame).index).per_year:
            named = {name: roles[name] for name in STUDY_ROLES if name in roles}
            study = Study(frame, **named, skip_crises=False)  # a control cuts the sample
            return study if len(study.levels) else None
    return None
