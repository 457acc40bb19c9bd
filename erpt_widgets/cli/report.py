"""`erpt report`."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any

from erpt_widgets.core.files import check_writable, save_together, standard_stream
from erpt_widgets.errors import ErptError, OptionError, collect_warnings, listing

_WRITTEN = (".html", ".docx", ".xlsx")
_NOT_WRITTEN = (".pdf", ".doc", ".odt", ".xls", ".ods", ".csv", ".pptx")
# Abbreviations that later flags would have made ambiguous.
_SHORT = {"exchange_rate": ("--ex", "--exc"), "output": ("--a",), "blanks": ("--b",)}
_SHORT |= {"decimal": ("--de",)}


def add_to(commands: Any) -> None:
    report = commands.add_parser("report", help="write a pass-through report from your own file")
    report.description = (
        "Write a two-page brief on pass-through, and its annex, from CSV, Excel, Stata, R or "
        "Parquet files. What is left out is worked out from the data, and the annex says what was "
        "understood."
    )
    add = report.add_argument
    add("files", metavar="FILE", nargs="+", type=Path, help="several are joined on their dates")
    add(
        "-o",
        "--output-file",
        type=Path,
        default=Path("report.html"),
        metavar="HTML",
        help="default: report.html; a name in .docx or .xlsx gives that file instead",
    )
    add("--brief", action="store_true", help="the two pages alone, with no annex")
    add("--word", type=Path, metavar="DOCX", help="also write the brief as a Word file")
    add("--excel", type=Path, metavar="XLSX", help="also write a workbook of every result")
    add(
        "--since",
        type=Path,
        metavar="LAST",
        help="an earlier report or workbook: take its settings, and say what has changed",
    )
    add("--title", metavar="TEXT")
    add("--author", metavar="TEXT")
    add(
        "--depreciation",
        metavar="PATH",
        nargs="+",
        help="in percent: 10, the total so far in each period (3 7 10), or: since 2024-06",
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
        help="what its rise means; default: as its heading says",
    )
    add("--prices", metavar="COL", nargs="+", help="from upstream to downstream")
    add("--components", metavar="COL", nargs="+", help="core prices and parts of the basket")
    add("--foreign", metavar="COL", nargs="+", help="commodity or foreign prices")
    add("--activity", dest="output", metavar="COL", help="real output")
    add("--interest-rate", metavar="COL")
    add("--intervention", metavar="COL", nargs="+", help="amounts bought or sold, to be added")
    add(
        "--blanks",
        choices=("zero", "missing"),
        help="in intervention; default: zero within the dates that its file covers",
    )
    add(
        "--operations",
        choices=("purchases", "sales"),
        help="of foreign currency, to study; default: the more frequent",
    )
    add(
        "--changes",
        metavar="COL",
        nargs="+",
        help="columns that are percent changes",
    )
    for flag, kind, tip in (
        ("--forms", "FORM", "level, log, change (on the period) or yoy (change on the year)"),
        ("--currencies", "WHICH", "home or foreign"),
        ("--labels", "TEXT", "what to call a column"),
        (
            "--conditions",
            "PATH",
            "for the forecast: the column's total change in percent, as -10 or 5,8,10",
        ),
        ("--positive-is", "WAY", "foreign_bought, foreign_sold, home_sold or home_bought"),
    ):
        add(flag, metavar=f"COL={kind}", nargs="+", type=_pair, help=tip)
    add(
        "--events", metavar="WHEN", nargs="+", help="to give dummies, as 2014-04 or 2020-03:2020-06"
    )
    add(
        "--splice",
        action=argparse.BooleanOptionalAction,
        help="join series up at a new unit or base; default: yes",
    )
    add("--seasonal", choices=("none", "dummies", "adjust"))
    add("--sample", metavar=("FIRST", "LAST"), nargs=2)
    add("--lags", type=int, help="of the VAR; default: a year's")
    for name in "horizon", "draws", "seed":
        add(f"--{name}", type=int)
    for name in "sheet", "decimal", "separator", "encoding":
        add(f"--{name}")
    add(
        "--day-first",
        action=argparse.BooleanOptionalAction,
        help="whether 01/02/2005 is in February",
    )
    for name, flags in _SHORT.items():
        add(*flags, dest=name, help=argparse.SUPPRESS)
    report.set_defaults(run=_report)


def _pair(text: str) -> tuple[str, str]:
    column, _, value = text.rpartition("=")
    if not column:
        raise argparse.ArgumentTypeError(f"{text!r} needs a column, '=' and a value")
    return column, value


def _report(args: argparse.Namespace) -> int:
    from erpt_widgets.study.documents.edition import Edition
    from erpt_widgets.study.documents.record import Record
    from erpt_widgets.study.settings import BY_COLUMN, READING, Settings
    from erpt_widgets.study.sources import Source, columns_of
    from erpt_widgets.study.study import Study

    outputs = _outputs(args)
    last = Record.load(args.since) if args.since else None
    settings = Settings.load(args.settings) if args.settings else Settings()
    given = {name: x for name in settings.to_dict() if (x := getattr(args, name, None)) is not None}
    if args.depreciation:
        given["depreciation"] = " ".join(args.depreciation)
    try:
        sources = [Source.of(path) for path in args.files]
        with collect_warnings() as left_behind:
            if last and not args.settings:
                reading = last.settings.changed(**{k: given[k] for k in READING if k in given})
                settings = last.carried_over(columns_of(sources, reading), **given)
        for name in set(BY_COLUMN) & set(given):
            given[name] = {**getattr(settings, name), **dict(given[name])}
        study = Study._of(sources, settings.changed(**given), guess=True)
        edition = Edition(study._analysis, last)
        makers = {".docx": edition.word, ".xlsx": edition.excel}
        files = [
            (path, makers[kind]() if kind in makers else edition.html(brief=args.brief))
            for path, kind in outputs
        ]
    except ErptError as error:  # options are spelled as flags here
        flags = re.sub(r"\b(decimal|encoding|separator)=", r"--\1 ", str(error))
        flags = flags.replace("least one price.", "least one price: --exchange-rate, --prices.")
        raise OptionError(
            flags.replace("day_first=True", "--day-first").replace(
                "day_first=False", "--no-day-first"
            )
        ) from None
    for message in *left_behind, *study.checks.warnings:
        print(f"Warning: {message}", file=sys.stderr)
    written = save_together(files)
    if not any(map(standard_stream, written)):  # or it would end the page
        if edition.changes:
            print(edition.changes.summary().reading, *edition.changes.summary().findings, sep="\n")
        print(f"Wrote {listing(written)}")
    return 0


def _outputs(args: argparse.Namespace) -> list[tuple[Path, str]]:
    """Each file to write, and the suffix of its kind. The last report may be one of them."""
    asked = [(args.output_file, args.output_file.suffix.lower())]
    asked += [(path, kind) for path, kind in ((args.word, ".docx"), (args.excel, ".xlsx")) if path]
    taken = {path.resolve() for path in filter(None, [*args.files, args.settings])}
    for path, kind in asked:
        if (suffix := path.suffix.lower()) in _NOT_WRITTEN or (
            suffix in _WRITTEN and suffix != kind
        ):
            raise OptionError(
                f"{path} would not be what its name says. The brief is .html or .docx, and the "
                "workbook .xlsx. For a PDF, print the page from a browser."
            )
        check_writable(path)
        if path.resolve() in taken:
            raise OptionError(f"The report would overwrite {path}. Choose another name.")
        taken.add(path.resolve())
    return asked
