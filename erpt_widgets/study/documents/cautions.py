"""What to distrust, in a board's words. The annex has each check's own message."""

from collections.abc import Iterator

import numpy as np

from erpt_widgets.errors import listing
from erpt_widgets.study.checks import Check
from erpt_widgets.study.outlook.wording import Figures, rounded, spoken

from .findings import difference
from .sections import Sections

_MOST = 5
_HIGH = 20  # percent a year, from which a point of log inflation is not a point as published
_MISREAD = {
    "roles": "Its heading does not say what it is.",
    "quote": "It may be upside down.",
    "form": "It is unclear whether it is a level or a change.",
    "currency": "It is unclear which currency it is in.",
    "jump": "It has a jump that may be a new unit or base.",
}
_PLAIN = {
    "wrong sign": "The estimate has the wrong sign. Either the exchange rate was read upside down, "
    "or something else, such as commodity prices or a boom, moved both it and prices.",
    "size": "Prices seem to rise by more than the currency falls, which is hardly believable. Read "
    "it as complete pass-through at most.",
    "precision": "The data cannot tell no pass-through from complete pass-through.",
    "stability": "Inflation never settles in these years, so the bands do not hold.",
    "high inflation": "The data include years of very high inflation, when prices and the currency "
    "chased each other. That overstates the effect in calmer times.",
    "one episode": "One episode holds most of the currency's movement. The answer is mostly what "
    "happened then.",
    "peg": "The currency was pegged for much of the sample, so the answer is for other years.",
    "spike": "A few sudden jumps in prices, as from changes in tax, sway the estimate.",
    "short sample": "The sample is short, so the model is a simple one and its bands are rough.",
    "autocorrelation": "The model leaves a pattern in its errors, so its bands may be off.",
    "real rate": "The exchange rate looks like a real one, which understates the effect.",
    "gap": "A value is missing from the data, and nothing after it is used.",
    "country": "The file has several countries, and the first was taken.",
    "VAR": "A second method gives a clearly different answer.",
}
_OTHERWISE = {
    "high inflation": "On the calmer years alone",
    "spike": "With them set aside",
    "currency": "If it is read the other way",
}
_AVERAGE = (
    "These are averages over past moves of the currency, whatever caused them. One that comes with "
    "a loss of trust in the central bank can pass through more, and one in a slump less."
)


def cautions(sections: Sections, figures: Figures) -> tuple[str, ...]:
    """The gravest first. What they quote is added to `figures`."""
    warned = [x for x in sections.study.checks._checks if x.severity == "warning"]
    found: dict[str, Check] = {}
    for x in warned:
        if _bears_on_the_brief(x, sections):
            found.setdefault(x.check, x)
    every = dict(_in_words(x, sections) for x in found.values())
    path, so_far = sections.scenario._path, sections.contribution.result
    levels = sections.study.data.changes.values[:, 0].cumsum()
    if not path.since and abs(path.peak) > max(np.ptp(levels), _HIGH):
        every["The scenario is larger than any move of the currency in these data."] = {}
    if so_far and so_far._actual[-1] > _HIGH and not path.since:
        factor = 1 + float(so_far._actual[-1]) / 100
        text = (
            "The scenario's points are for low inflation. At today's rate, each is about "
            f"{factor:.1f} points of inflation as published."
        )
        every[text] = {"Published points for each of the scenario's": factor}
    if sections.runaway:
        every["Inflation is running away, so no forecast is given."] = {}
    every |= {text: {} for text in _about_the_sample(sections)}
    shown = list(every)[:_MOST]
    for text in shown:
        figures |= every[text]
    more = len(every) > len(shown) or len(warned) > len(found)
    return (*shown, _AVERAGE + " The annex has further warnings." * more)


def _bears_on_the_brief(check: Check, sections: Sections) -> bool:
    data = sections.study.data
    if check.check == "wrong sign":  # which names the rate's column, whichever price has it
        return not sections.measured
    if check.check == "VAR":  # and not the VAR's own troubles
        return check.column == data.lead
    ours = check.column in ("", data.rate, data.lead, *data.settings.foreign)
    return ours and check.check in (*_PLAIN, *_MISREAD)


def _in_words(check: Check, sections: Sections) -> tuple[str, Figures]:
    kind, name = check.check, sections.study.glossary.phrase(check.column)
    if kind == "high inflation" and check in sections.study.data.checks:
        start = spoken(sections.study.data.table.calendar.label(0))
        return (
            f"The years before {start} are left out, since they include very high inflation. If "
            "that came back, pass-through would be another matter."
        ), {}
    text = _PLAIN.get(kind) or f"The column for {name} may have been misread. {_MISREAD[kind]}"
    if check.otherwise is None:
        return text, {}
    value = sections.size * float(check.otherwise.estimate)
    text += f" {_OTHERWISE[kind]}, {sections.lasting} moves prices by {rounded(value)}% in a year."
    return text, {f"{_OTHERWISE[kind]}: effect on prices after a year, percent": value}


def _about_the_sample(sections: Sections) -> Iterator[str]:
    study = sections.study
    data, phrase = study.data, study.glossary.phrase
    for x in study.verdicts._verdicts:
        if x.price == data.lead and x.verdict == "yes":
            yield f"{difference(x, phrase(x.price))} These figures average the two."
    fitted, recent = data.changes.calendar, data.recent.calendar
    ends = dict(zip(data.table.names, data.table.values.T, strict=True))

    def ending_at(count: int, names: list[str]) -> list[str]:
        after = int(count - data.table.calendar.counts[0]) + 1
        return [x for x in names if not (ends[x][after : after + 1] > 0).any()]

    if recent.counts[-1] - fitted.counts[-1] >= max(data.year // 2, 1):
        short = ending_at(fitted.counts[-1], list(data.changes.names))
        yield (
            f"The estimates stop in {spoken(fitted.label(-1))}, for want of later data on "
            f"{listing(map(phrase, short), most=3)}. They are applied to the time since."
        )
    later = recent.counts[-1] + max(data.year // 4, 1)
    end = spoken(recent.label(-1))
    unbroken = all(x.check != "gap" for x in study.checks._checks)
    if unbroken and not ending_at(later, [data.lead]):
        yield f"The exchange rate ends in {end}, so later prices are not used."
    elif unbroken and not ending_at(later + data.year // 4, [data.rate]):
        yield f"Prices end in {end}, well before the exchange rate, so this brief is out of date."
    if not data.settings.foreign:
        yield (
            "No commodity or foreign price is allowed for. If such prices moved with the currency, "
            "their effect is mixed into these figures."
        )
