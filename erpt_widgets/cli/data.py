"""`erpt data`."""

import argparse
import logging
import os
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from erpt_widgets.core import options
from erpt_widgets.core.files import checked_path, make_folder
from erpt_widgets.errors import ErptError, OptionError, collect_warnings, quoted

if TYPE_CHECKING:
    import pandas as pd


def add_to(commands: Any) -> None:
    data = commands.add_parser(
        "data",
        help="list, download or pack the data sets",
        description="List the data sets and their state, download them, or pack them in a folder.",
    )
    data.set_defaults(run=_list)
    actions = data.add_subparsers(title="actions", metavar="ACTION")
    actions.add_parser("list", help="show each data set and its state (the default)")
    fetch = actions.add_parser("fetch", help="download data sets into the cache")
    fetch.set_defaults(run=_fetch)
    pack = actions.add_parser("pack", help="write data sets to a folder, for use with no network")
    pack.add_argument("folder", type=Path, metavar="FOLDER")
    pack.set_defaults(run=_pack)
    for action in fetch, pack:
        action.add_argument("names", nargs="*", metavar="NAME", help="by default, all")
        action.add_argument(
            "--vintage",
            choices=("pinned", "latest"),
            default="pinned",
            help="the data behind the replications (the default), or the publishers' latest",
        )
        action.add_argument("--refresh", action="store_true", help="download again what is at hand")


def _list(args: argparse.Namespace) -> int:
    from erpt_widgets.data import datasets
    from erpt_widgets.data.downloads import cache

    sets = datasets.available()
    rows = [(name, _state(name, found), title) for name, title, found in sets.itertuples()]
    name_width, state_width = (max(len(row[k]) for row in rows) for k in (0, 1))
    for name, state, title in rows:
        print(f"{name:{name_width}}  {state:{state_width}}  {title}")
    print(f"\nDownloads are kept in {cache.folder()}")
    if (sets["found"] == "not found").any():
        print("To download the rest now, run: erpt data fetch")
    return 0


def _state(name: str, found: str) -> str:
    from erpt_widgets.data.downloads import copies
    from erpt_widgets.data.downloads.recipes import recipes

    if found in ("bundled", "ERPT_DATA_DIR"):
        return found if found == "bundled" else "in ERPT_DATA_DIR"
    pins = recipes()[name].copies
    absent = [pin for pin in pins if not copies.path_of(pin).is_file()]
    if found == "not found":
        return f"to download, {sum(pin.bytes for pin in absent) / 1e6:.1f} MB"
    return "in the cache" + f", but for {len(absent)} of {len(pins)} files" * bool(absent)


def _fetch(args: argparse.Namespace) -> int:
    from erpt_widgets.data import datasets

    def check(name: str, frame: "pd.DataFrame") -> None:
        if datasets.available().loc[name, "found"] == "not found":
            raise OptionError(f"{name!r} was not kept. Set ERPT_CACHE_DIR to a folder of yours.")

    return _each(_names(args), args, check)


def _pack(args: argparse.Namespace) -> int:
    from erpt_widgets.data import datasets, folder

    root, written = checked_path(args.folder), []

    def write(name: str, frame: "pd.DataFrame") -> None:
        folder.write(path := root / datasets.file_of(name), frame)
        written.append(path)
        _say(f"Wrote {path}")
        _say(f"Terms: {frame.attrs['terms']}")

    names = _names(args)
    make_folder(root)
    status = _each(names, args, write)
    if written:
        print(f"\nCopy {root} to each computer, and there set ERPT_DATA_DIR to its path.")
    return status


def _names(args: argparse.Namespace) -> list[Any]:
    from erpt_widgets.data import datasets

    found = datasets.available()["found"]
    if args.names:
        return [
            options.choice("NAME", name, list(found.index)) for name in dict.fromkeys(args.names)
        ]
    return list(found.index[found != "bundled"])


def _each(
    names: list[Any], args: argparse.Namespace, use: Callable[[str, "pd.DataFrame"], None]
) -> int:
    """A set that fails does not stop the others."""
    from erpt_widgets.data import datasets

    status = 0
    for place, name in enumerate(names, 1):
        print(f"[{place}/{len(names)}] {name}", flush=True)
        try:
            with _progress(), _past_the_folder(args.refresh), collect_warnings() as warnings:
                frame = datasets.load(name, vintage=args.vintage, refresh=args.refresh)
            for warning in warnings:
                _say(f"Warning: {warning}", sys.stderr)
            filled, (first, last) = frame.notna().any().sum(), frame.index[[0, -1]]
            span = f"{filled} series, {first:%Y-%m} to {last:%Y-%m}"
            if incomplete := frame.attrs.get("incomplete"):
                _say(f"Incomplete: {span}, with all or part of {quoted(incomplete)} missing.")
                status = 1
            else:
                _say(f"Ready: {span}.")
            use(name, frame)
        except ErptError as error:
            _say(f"erpt: {error}", sys.stderr)
            status = 1
    return status


def _say(text: str, stream: Any = None) -> None:
    lines = textwrap.wrap(text, 96, break_long_words=False, break_on_hyphens=False)
    print(textwrap.indent("\n".join(lines), "    "), file=stream, flush=True)


@contextmanager
def _past_the_folder(refresh: bool) -> Iterator[None]:
    """The folder may be the very one that is to be packed again."""
    folder = os.environ.pop("ERPT_DATA_DIR", None) if refresh else None
    try:
        yield
    finally:
        if folder is not None:
            os.environ["ERPT_DATA_DIR"] = folder


@contextmanager
def _progress() -> Iterator[None]:
    """A line for each file as it arrives."""
    from erpt_widgets.data.downloads.client import LOG

    handler, level = logging.StreamHandler(sys.stdout), LOG.level
    handler.setFormatter(logging.Formatter("    Got %(message)s"))
    LOG.addHandler(handler)
    LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOG.removeHandler(handler)
        LOG.setLevel(level)
