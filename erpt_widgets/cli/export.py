"""`erpt export`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from erpt_widgets.core.files import make_folder, save
from erpt_widgets.errors import ErptError, OptionError
from erpt_widgets.report import course


def add_to(commands: Any) -> None:
    export = commands.add_parser(
        "export",
        help="run notebooks and write offline HTML reports",
        description="Run each notebook, and write one HTML file beside it that works offline.",
    )
    export.add_argument("notebooks", metavar="NOTEBOOK", nargs="*", type=Path)
    export.add_argument(
        "--all",
        action="store_true",
        help="every tutorial with an index, by default in ./erpt-course",
    )
    export.add_argument("--no-input", action="store_true", help="leave out the code cells")
    export.add_argument("--output-dir", type=Path, metavar="FOLDER", help="write the reports here")
    export.set_defaults(run=_export)


def _export(args: argparse.Namespace) -> int:
    from erpt_widgets.report.export import export

    if args.all == bool(args.notebooks):
        raise OptionError("Name some notebooks, or pass --all for the tutorials.")
    if args.all:
        args.notebooks, args.output_dir = course.tutorials(), args.output_dir or Path("erpt-course")
    targets = [(args.output_dir or path.parent) / f"{path.stem}.html" for path in args.notebooks]
    sources: dict[Path, Path] = {}
    for notebook, target in zip(args.notebooks, targets, strict=True):
        if sources.setdefault(target, notebook) != notebook:
            raise OptionError(f"{sources[target]} and {notebook} would both become {target}.")
    if args.output_dir:
        make_folder(args.output_dir)
    status = 0
    for place, (target, notebook) in enumerate(sources.items()):
        links = course.navigation(args.notebooks, place) if args.all else ""
        try:
            export(notebook, target, show_input=not args.no_input, navigation=links)
            print(f"Wrote {target}", flush=True)
        except ErptError as error:  # the other notebooks are still worth having
            print(f"erpt: {error}", file=sys.stderr)
            status = 1
    if args.all:
        written = [notebook for target, notebook in sources.items() if target.is_file()]
        print(f"Wrote {save(args.output_dir / 'index.html', course.index(written))}")
    return status
