"""Public docstrings are the manual under Shift-Tab. Their examples run, with ew, np and pd."""

import doctest
import inspect
import re
from typing import Literal, get_args, get_origin

import numpy as np
import pandas as pd
import pytest

import erpt_widgets as ew
from scripts import api


def public():
    """Each exported function or class, each result type, and their methods."""
    for thing, name in api.entries().items():
        place = thing.__module__.removeprefix("erpt_widgets.")
        yield pytest.param(thing, id=f"{place}.{thing.__name__}")
        for key, member in api.members(thing).items() if inspect.isclass(thing) else ():
            yield pytest.param(member, id=f"{place}.{name.rpartition('.')[2]}.{key}")


PUBLIC = list(public())
EXPORTED = {thing for thing in api.entries() if api.is_called_by_users(thing)}
CALLED = [p for p in PUBLIC if p.values[0] in EXPORTED or inspect.isroutine(p.values[0])]
CALLED = [p for p in CALLED if callable(p.values[0])]


def manual(thing):
    """All that Shift-Tab shows."""
    init = thing.__init__ if inspect.isclass(thing) and thing in EXPORTED else None
    more = init.__doc__ if inspect.isfunction(init) else None
    return "\n\n".join([inspect.getdoc(thing) or "", inspect.cleandoc(more or "")])


def section(thing, title):
    found = re.findall(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", manual(thing), re.S | re.M)
    return "".join(found)


def parameters(thing):
    signature = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing)
    return [p for p in signature.parameters.values() if p.name != "self" and p.name[0] != "_"]


@pytest.mark.parametrize("thing", PUBLIC)
def test_there_is_a_docstring_and_it_says_which_paper(thing):
    text = " ".join(manual(thing).split())
    assert text
    assert not re.search(r"\b[Tt]he paper\b", text) or re.search(r"\(\d{4}[a-z]?[),]", text)


@pytest.mark.parametrize("thing", [p for p in CALLED if parameters(p.values[0])])
def test_every_parameter_and_what_is_returned_are_described(thing):
    headings = re.findall(r"^\S.*", section(thing, "Parameters"), re.M)
    described = {name.strip("* ") for line in headings for name in line.split(":")[0].split(",")}
    named = {p.name for p in parameters(thing) if p.kind != p.VAR_KEYWORD}
    assert named <= described
    if not inspect.isclass(thing) and inspect.signature(thing).return_annotation is not None:
        assert section(thing, "Returns")


@pytest.mark.parametrize("thing", [p for p in PUBLIC if p.values[0] in EXPORTED])
def test_whatever_is_exported_has_an_example_and_a_model_has_its_sources(thing):
    assert ">>>" in section(thing, "Examples")
    if thing.__module__.startswith("erpt_widgets.models"):
        assert re.search(r"\(\d{4}\)", section(thing, "References"))


def has_literal(annotation):
    return get_origin(annotation) is Literal or any(map(has_literal, get_args(annotation)))


# These name a data set, a heading, a class or a column of the user's, and so can be any text.
FREE_TEXT = {"data", "by", "explorer", "exchange_rate", "foreign_rate", "money", "rate", "reserves"}
FREE_TEXT |= {"period", "shock_size"}  # the words on a chart


@pytest.mark.parametrize("thing", CALLED)
def test_option_strings_are_literals(thing):
    options = [p for p in parameters(thing) if isinstance(p.default, str) and p.default]
    loose = [p.name for p in options if not has_literal(p.annotation)]
    assert set(loose) <= FREE_TEXT


@pytest.mark.filterwarnings("ignore:.*Outliers in")  # real data have some, and a VAR names them
@pytest.mark.parametrize("thing", [p for p in PUBLIC if ">>>" in manual(p.values[0])])
def test_the_example_gives_what_it_shows(thing, tmp_path, monkeypatch, no_outside_data):
    monkeypatch.chdir(tmp_path)
    scope = {"ew": ew, "np": np, "pd": pd}
    example = doctest.DocTestParser().get_doctest(manual(thing), scope, "example", None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    assert not runner.run(example).failed
