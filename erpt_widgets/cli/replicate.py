"""`erpt replicate`."""

import argparse
import sys
import warnings
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from erpt_widgets.core.files import check_writable, save
from erpt_widgets.core.runner import running_on
from erpt_widgets.errors import OptionError
from erpt_widgets.papers import scorecard
from erpt_widgets.papers.catalogue import PAPERS, replicate


def add_to(commands: Any) -> None:
    paper = commands.add_parser(
        "replicate",
        help="recompute a paper's figures",
        description="Recompute a paper's figures, compare each with the one printed, and say "
        "whether its main claims replicate.",
    )
    paper.add_argument(
        "paper", metavar="PAPER", choices=(*PAPERS, "all"), help=", ".join(PAPERS) + " or all"
    )
    paper.add_argument("--full", action="store_true", help="use the paper's number of draws")
    paper.add_argument("--seed", type=int, default=0)
    paper.add_argument("--csv", type=Path, metavar="FILE", help="save every figure here")
    paper.add_argument(
        "--scorecard",
        type=Path,
        metavar="FILE",
        help="save a Markdown page here, and its charts in a folder of the same name",
    )
    paper.add_argument(
        "--checkpoint", type=Path, metavar="FOLDER", help="save progress here, and resume"
    )
    paper.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    paper.set_defaults(run=_replicate)


def _replicate(args: argparse.Namespace) -> int:
    papers, done = PAPERS if args.paper == "all" else [args.paper], {}
    if args.csv:  # now, and not after an hour's work
        check_writable(args.csv)
    if args.scorecard:
        scorecard.prepare(args.scorecard, papers)
    with ExitStack() as stack, warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"Warning: {message}", file=sys.stderr)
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
        print(f"Wrote {scorecard.write(args.scorecard, done, command)}")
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
