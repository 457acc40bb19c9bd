"""The annex's technical results in the brief's voice: for the leading price, in plain words."""

from erpt_widgets.study.analysis import Analysis
from erpt_widgets.study.headline.splits import Verdict
from erpt_widgets.study.headline.verdicts import QUESTIONS
from erpt_widgets.study.outlook.wording import fixed

_UNDECIDED = {
    (
        "asymmetry",
        "no evidence",
    ): "There is no evidence that depreciations and appreciations differ.",
    ("asymmetry", "cannot tell"): "The data cannot tell depreciations and appreciations apart.",
    ("change", "no evidence"): "There is no evidence that pass-through has changed.",
    ("change", "cannot tell"): "The data cannot tell whether pass-through has changed.",
}


def verdicts(study: Analysis) -> list[tuple[str, str]]:
    """Each question and its answer. Another price is named only for a 'yes'."""
    answers, lead = dict.fromkeys(QUESTIONS, ""), study.data.lead
    for x in sorted(study.verdicts._verdicts, key=lambda x: x.price != lead):
        if x.verdict == "yes":
            answers[x.question] += f" {difference(x, study.glossary.phrase(x.price))}"
        elif x.price == lead:
            text, price = _UNDECIDED[x.question, x.verdict], study.glossary.phrase(lead)
            several = len(study.settings.prices) > 1
            answers[x.question] += f"For {price}, {text[0].lower()}{text[1:]}" if several else text
    return [(QUESTIONS[question], text.strip()) for question, text in answers.items()]


def difference(found: Verdict, price: str) -> str:
    """What a 'yes' says."""
    assert found.values is not None
    first, second = found.values.estimate
    if found.question == "change":
        year = found.sides[1].removeprefix("from ")[:4]
        way = "larger" if second > first else "smaller"
        return f"Pass-through to {price} has been {way} since about {year} than before."
    way = "more" if first > second else "less"
    return f"Depreciations have passed through to {price} {way} than appreciations."


def speed(study: Analysis) -> str:
    (entry,) = (x for x in study.entries if x.price == study.data.lead)
    assert entry.values is not None
    first, second = (fixed(x, 2) for x in entry.values.estimate)
    price = study.glossary.phrase(entry.price)
    return f"Pass-through to {price} is {first} after a year. After two years it is {second}."


def by_the_var(study: Analysis) -> tuple[float, float]:
    """Pass-through after a year: the VAR's, and the headline's."""
    lead = study.data.lead
    theirs = study.opinion.after_a_year(study.opinion.fit)[study.settings.prices.index(lead)]
    return float(theirs), float(study.headline.fits[lead].first_year[0][-1])


def second_opinion(study: Analysis) -> str:
    theirs, ours = (fixed(x, 2) for x in by_the_var(study))
    price = study.glossary.phrase(study.data.lead)
    return f"It puts pass-through to {price} at {theirs} after a year. The headline has {ours}."
