"""The papers that can be replicated."""

import os
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from erpt_widgets.core import blas, options
from erpt_widgets.core.runner import checkpointed

from .replication import Replication

PAPERS = ("cozmanca_manea", "dejong_herrera", "akashi", "ordonez", "fackler")


def replicate(
    paper: str,
    *,
    tables: str | Sequence[str] | None = None,
    full: bool = False,
    seed: int | None = 0,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Replication:
    """Recompute a paper's figures, and compare each with the one printed.

    `tables` picks some, such as ['Table 1']. `full` uses as many draws as the paper did, or more,
    and can take much longer. With a `checkpoint` folder, Monte Carlo studies are saved as they go,
    and the same call resumes them.
    """
    module = import_module(f".{options.choice('paper', paper, PAPERS)}.comparison", __package__)
    sections = module.sections(options.flag("full", full), options.seed(seed))
    folder = None if checkpoint is None else Path(checkpoint).expanduser()
    with blas.one_thread(), checkpointed(folder):
        return Replication._of(module.TITLE, sections, tables)
