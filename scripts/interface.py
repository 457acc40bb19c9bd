"""Record a release's public interface: python -m scripts.interface > tests/releases/NAME.json

The record starts from the exported names, and follows return types to every result. A test then
holds every later version to each name, argument, default and flag in it.
"""

import argparse
import inspect
import json
import re
import sys
from functools import cached_property
from typing import Any, get_args

import erpt_widgets as ew
from erpt_widgets.cli.parser import build_parser


def members(thing: Any) -> dict[str, Any]:
    """What a module exports, or a class has. A plain attribute stands as its type, or None."""
    if inspect.ismodule(thing):
        return {name: getattr(thing, name) for name in thing.__all__}
    found: dict[str, Any] = {}
    for kind in filter(_is_ours, reversed(thing.__mro__)):
        found |= dict.fromkeys(re.findall(r"self\.(\w+)(?=[^()\n]* = )", _source(kind)))
        found |= {name: _Attribute(x) for name, x in vars(kind).get("__annotations__", {}).items()}
        found |= {name: getattr(thing, name) for name in vars(kind) if name not in found}
    kept = ("__getitem__", "__iter__", "__len__")
    return {name: x for name, x in found.items() if name[0] != "_" or name in kept}


def parameters(thing: Any) -> list[str] | None:
    """As a signature shows them, without annotations. None if it is not called."""
    if inspect.isclass(thing) and inspect.isfunction(thing.__init__):
        thing = thing.__init__
    if not inspect.isroutine(thing):
        return None
    given = inspect.signature(thing).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in given if p.name != "self"]
    marks = {inspect.Parameter.KEYWORD_ONLY: "keyword "}
    return [marks.get(p.kind, "") + str(p) for p in bare]


def reached(thing: Any) -> list[Any]:
    """The modules and classes of ours that a member is, or gives."""
    if inspect.ismodule(thing) or inspect.isclass(thing):
        return [thing] * _is_ours(thing)
    if isinstance(thing, _Attribute):
        given = thing.annotation
    else:
        if isinstance(thing, property | cached_property):
            thing = getattr(thing, "fget", None) or thing.func
        function = inspect.unwrap(thing) if inspect.isroutine(thing) else None
        given = getattr(function, "__annotations__", {}).get("return")
        if isinstance(given, str):
            given = vars(sys.modules[function.__module__]).get(given)
    return [x for x in get_args(given) or [given] if inspect.isclass(x) and _is_ours(x)]


def flags() -> dict[str, dict[str, list[str]]]:
    """For each command and each of its flags: how many values, the default, and any choices."""
    parser = build_parser()
    (commands,) = (x for x in parser._actions if isinstance(x, argparse._SubParsersAction))
    return {
        command: {
            flag: [f"takes {x.nargs}", f"default {x.default}", *map(str, x.choices or ())]
            for x in each._actions
            for flag in x.option_strings or [x.dest]
        }
        for command, each in {"erpt": parser, **commands.choices}.items()
    }


def record() -> dict[str, Any]:
    """The names of result types only link its entries: they need not last."""
    types, waiting = {}, [ew]
    for thing in waiting:
        entry = types[_name(thing)] = {}
        for name, member in sorted(members(thing).items()):
            entry[name] = [parameters(member), [_name(x) for x in reached(member)]]
            waiting += [x for x in reached(member) if x not in waiting]
    return {"names": types, "flags": flags()}


class _Attribute:
    def __init__(self, annotation: Any) -> None:
        self.annotation = annotation


def _source(kind: type) -> str:
    init = vars(kind).get("__init__")
    written = inspect.isfunction(init) and not init.__code__.co_filename.startswith("<")
    return inspect.getsource(init) if written else ""


def _is_ours(thing: Any) -> bool:
    return getattr(thing, "__module__", thing.__name__).startswith("erpt_widgets")


def _name(thing: Any) -> str:
    return thing.__name__.rpartition(".")[2]


if __name__ == "__main__":
    # A line a member, so that a change is easy to read.
    text = json.dumps(record(), indent=1, ensure_ascii=False)
    print(re.sub(r"\n {4,}|\n {3}(?=\])", "", text))
