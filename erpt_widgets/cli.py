"""The `erpt` command."""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from .errors import ErptError, OptionError
from .files import make_folder, save
from .papers.catalogue import PAPERS, replicate
from .papers.scorecard import scorecard
from .report import course
from .runner import running_on
from .version import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    args, unknown = parser.parse_known_args(arguments)
    if unknown and args.run not in (_lab, _app):
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    args.jupyter = [word for word in unknown if word != "--"]
    try:
        return args.run(args)
    except ErptError as error:
        print(f"erpt: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("erpt", description="Exchange-rate econometrics in Jupyter.")
    parser.add_argument("--version", action="version", version=f"erpt-widgets {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    lab = commands.add_parser(
        "lab",
        help="open the tutorials in JupyterLab",
        description="Copy the tutorials to a working folder, keeping any that are already there, "
        "and open the first in JupyterLab. Other options, such as --port=8890, go to JupyterLab.",
        allow_abbrev=False,
    )
    lab.add_argument(
        "--folder", type=Path, default=Path("erpt-tutorials"), help="default: ./erpt-tutorials"
    )
    lab.set_defaults(run=_lab)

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

    _add_report(
        commands.add_parser("report", help="write a pass-through report from your own file")
    )

    app = commands.add_parser(
        "app",
        help="open the workbench in a browser, without a notebook",
        description="Serve the workbench to this computer alone. Other options, such as "
        "--port=8867 or --no-browser, go to Voilà.",
        allow_abbrev=False,
    )
    app.set_defaults(run=_app)

    paper = commands.add_parser(
        "replicate",
        help="recompute a paper's figures",
        description="Recompute a paper's figures, and compare each with the one printed.",
    )
    paper.add_argument(
        "paper", metavar="PAPER", choices=(*PAPERS, "all"), help=", ".join(PAPERS) + " or all"
    )
    paper.add_argument("--full", action="store_true", help="use the paper's number of draws")
    paper.add_argument("--seed", type=int, default=0)
    paper.add_argument("--csv", type=Path, metavar="FILE", help="save every figure here")
    paper.add_argument("--scorecard", type=Path, metavar="FILE", help="save the tally as Markdown")
    paper.add_argument(
        "--checkpoint", type=Path, metavar="FOLDER", help="save progress here, and resume"
    )
    paper.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    paper.set_defaults(run=_replicate)
    return parser


def _add_report(report: argparse.ArgumentParser) -> None:
    report.description = (
        "Write a pass-through report from levels in spreadsheet, CSV or Stata files."
    )
    add = report.add_argument
    add("files", metavar="FILE", nargs="+", type=Path, help="several are joined on their dates")
    add(
        "-o",
        "--output-file",
        type=Path,
        default=Path("report.html"),
        metavar="HTML",
        help="default: report.html",
    )
    add(
        "--settings",
        type=Path,
        metavar="JSON",
        help="saved from the workbench; other options override it",
    )
    add("--exchange-rate", metavar="COL")
    add(
        "--up-is",
        choices=("depreciation", "appreciation"),
        help="what its rise means; default: depreciation",
    )
    add("--prices", metavar="COL", nargs="+", help="from upstream to downstream")
    add("--foreign", metavar="COL", nargs="+", help="commodity or foreign prices")
    add("--activity", dest="output", metavar="COL", help="real output")
    add("--interest-rate", metavar="COL")
    add(
        "--changes",
        metavar="COL",
        nargs="+",
        help="columns that are percent changes on the period before",
    )
    add("--seasonal", choices=("none", "dummies", "adjust"))
    add("--sample", metavar=("FIRST", "LAST"), nargs=2)
    add("--lags", type=int, help="default: chosen by AIC")
    for name in "horizon", "draws", "seed":
        add(f"--{name}", type=int)
    for name in "sheet", "decimal", "separator", "encoding":
        add(f"--{name}")
    add(
        "--day-first",
        action=argparse.BooleanOptionalAction,
        help="whether 01/02/2005 is in February",
    )
    report.set_defaults(run=_report)


def _report(args: argparse.Namespace) -> int:
    from .study.note import write
    from .study.settings import Settings
    from .study.sources import Source

    if any(
        args.output_file.resolve() == path.resolve()
        for path in filter(None, [*args.files, args.settings])
    ):
        raise OptionError(f"The report would overwrite {args.output_file}. Choose another name.")
    settings = Settings.load(args.settings) if args.settings else Settings()
    given = {name: x for name in settings.to_dict() if (x := getattr(args, name, None)) is not None}
    try:
        text = write([Source.of(path) for path in args.files], settings.changed(**given))
    except ErptError as error:  # options are spelled as flags here
        flags = re.sub(r"\b(decimal|encoding|separator)=", r"--\1 ", str(error))
        raise OptionError(
            flags.replace("day_first=True", "--day-first").replace(
                "day_first=False", "--no-day-first"
            )
        ) from None
    print(f"Wrote {save(args.output_file, text)}")
    return 0


def _lab(args: argparse.Namespace) -> int:
    folder, first = args.folder.expanduser().resolve(), course.tutorials()[0]
    for name in course.copy_tutorials(folder):
        print(f"Kept your {name}. For a fresh copy, rename it and run this again.")
    print(f"The tutorials are in {folder}")
    command = [sys.executable, "-m", "jupyterlab", first.name, f"--ServerApp.root_dir={folder}"]
    command.append(f"--LabApp.default_url=/lab/tree/{first.name}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        command.append("--allow-root")
    return _become(command + args.jupyter, folder)


def _app(args: argparse.Namespace) -> int:
    if find_spec("voila") is None:
        raise OptionError('erpt app needs Voilà. Install it with: pip install "erpt-widgets[app]"')
    os.environ["ERPT_APP_FOLDER"] = str(Path.cwd())
    notebook = Path(__file__).parent / "jupyter" / "workbench.ipynb"
    command = [
        sys.executable,
        "-m",
        "voila",
        str(notebook),
        "--Voila.ip=127.0.0.1",
        "--Voila.auto_token=True",
    ]
    return _become(command + args.jupyter, Path.cwd())


def _become(command: list[str], folder: Path) -> int:
    sys.stdout.flush()
    if os.name == "nt":  # where exec would hand the prompt back while the server runs
        return subprocess.call(command, cwd=folder)
    os.chdir(folder)
    return os.execv(sys.executable, command)


def _export(args: argparse.Namespace) -> int:
    from .report.export import export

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


def _replicate(args: argparse.Namespace) -> int:
    papers, done = PAPERS if args.paper == "all" else [args.paper], {}
    for path in filter(None, [args.csv, args.scorecard]):  # now, and not after an hour's work
        if path.is_dir() or not path.expanduser().parent.is_dir():
            raise OptionError(f"Cannot write {path}. Name a file in a folder that exists.")
    with ExitStack() as stack:
        if args.scheduler:
            client = stack.enter_context(_cluster(args.scheduler))
            stack.enter_context(running_on(client.get_executor(pure=False)))
        for paper in papers:
            done[paper] = replicate(
                paper, full=args.full, seed=args.seed, checkpoint=args.checkpoint
            )
            print(done[paper], end="\n\n", flush=True)
    table = pd.concat([each.to_frame().assign(paper=paper) for paper, each in done.items()])
    if 0 < len(differing := table[table["verdict"] == "differs"]) <= 60:
        print(f"Figures that differ\n{differing.iloc[:, :5].to_string(index=False)}")
    elif len(differing) and not args.csv:
        print(f"{len(differing):,} figures differ. To see them, add --csv FILE.")
    if args.csv:
        print(f"Wrote {save(args.csv, table.to_csv(index=False))}")
    if args.scorecard:
        given = f"{args.paper}{' --full' * args.full} --seed {args.seed}"
        command = f"erpt replicate {given} --scorecard FILE"
        print(f"Wrote {save(args.scorecard, scorecard(done.values(), command))}")
    return 0


def _cluster(address: str) -> Any:
    if find_spec("distributed") is None:
        raise OptionError(
            '--scheduler needs Dask. Install it with: pip install "erpt-widgets[dask]"'
        )
    from distributed import Client

    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OptionError(f"Cannot reach a Dask scheduler at {address}: {error}") from None


if __name__ == "__main__":
    sys.exit(main())
