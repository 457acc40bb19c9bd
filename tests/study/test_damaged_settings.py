import json

import pytest

import erpt_widgets as ew
from erpt_widgets.errors import OptionError
from erpt_widgets.study.settings import Settings
from tests import support

ROLES = {"exchange_rate": "e", "prices": "cpi", "up_is": "depreciation", "draws": 0}


def stored(settings, version="2"):
    head = f'"format": "erpt-widgets settings", "version": {version}'
    return f'{{{head}, "settings": {settings}}}'.encode()


@pytest.mark.parametrize("text", ["a\0b", "a\ud800"], ids=ascii)
@pytest.mark.parametrize("name", ["encoding", "separator", "sheet", "prices", "labels", "sample"])
def test_what_is_not_text_is_refused_by_the_name_of_its_setting(name, text):
    value = {"labels": {"cpi": text}, "sample": [text, None]}.get(name, text)
    with pytest.raises(OptionError, match=f"^{name} holds .* not a character"):
        Settings.load(stored(json.dumps({name: value})))


@pytest.mark.parametrize(
    "content",
    [
        stored("{}", version="NaN"),
        stored('{"seed": ' + "9" * 5000 + "}"),
        stored('{"level": ' + "9" * 400 + "}"),
        *(stored('{"output": ' + "[" * depth + "]" * depth + "}") for depth in (900, 100_000)),
        stored('{"events": ' + "[" * 900 + "]" * 900 + "}"),
        stored("{}")[:-5],
    ],
    ids=range(7),
)
def test_a_damaged_file_is_refused_in_a_few_words(content):
    with pytest.raises(OptionError) as refusal:
        Settings.load(content)
    assert len(str(refusal.value)) < 400


def test_an_empty_name_is_no_name():
    assert Settings.load(stored('{"prices": ["", "cpi"]}')).prices == ("cpi",)


def test_a_sample_that_starts_at_no_date_is_refused():
    with pytest.raises(OptionError, match="not within the data"):
        ew.Study(support.levels(), **ROLES, sample=("NaT", None))


def test_a_report_does_not_need_the_column_of_interventions():
    assert "</html>" in ew.Study(support.levels(), **ROLES, intervention="absent").to_html()
