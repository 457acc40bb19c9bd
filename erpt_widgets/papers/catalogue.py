"""The papers that can be replicated."""

import os
from collections.abc import Sequence
from importlib import import_module
from typing import Literal, get_args

from erpt_widgets.core import blas, options
from erpt_widgets.core.files import checked_path
from erpt_widgets.core.runner import checkpointed

from .replication import PaperReplication

Paper = Literal["cozmanca_manea", "dejong_herrera", "akashi", "ordonez", "fackler"]
PAPERS: tuple[Paper, ...] = get_args(Paper)


def replicate(
    paper: Paper,
    *,
    tables: str | Sequence[str] | None = None,
    full: bool = False,
    seed: int | None = 0,
    checkpoint: str | os.PathLike[str] | None = None,
) -> PaperReplication:
    """Recompute a paper's figures, and compare each with the one printed.

    Figures that need a data set which is not on this computer are marked 'not comparable'.

    Parameters
    ----------
    paper
        'cozmanca_manea' (2009) on pass-through, 'dejong_herrera' (2009) on the dynamic Tobit,
        'akashi' (2015) on the simultaneous Tobit, 'ordonez' (2017) on the Tobit-VAR, or 'fackler'
        (2003) on exchange-rate bands.
    tables
        Some of its tables, such as ['Table 1']. By default all.
    full
        Use as many draws as the authors did, or more. This can take much longer.
    seed
        The seed of every draw. None takes a fresh one.
    checkpoint
        A folder. Monte Carlo studies are saved there as they go, and the same call resumes them.

    Returns
    -------
    PaperReplication
        `claims()` says whether each main claim replicates, and `plot()` draws them. `summary()`
        adds the tally of figures, `table(name)` is one table, and `to_frame()` every figure.

    Examples
    --------
    >>> replication = ew.papers.replicate("cozmanca_manea", tables="Table 3")
    >>> replication.to_frame()["verdict"].value_counts().to_dict()
    {'matches': 20}

    References
    ----------
    Akashi, K., Shimizu, J. and Murakoshi, M. (2015). Evaluating Japanese foreign exchange
    intervention: a simultaneous equation Tobit approach. Working paper.

    Cozmâncă, B.-O. and Manea, F. (2009). Exchange rate pass-through into Romanian price indices: a
    VAR approach.

    de Jong, R. and Herrera, A. M. (2009). Dynamic censored regression and the Open Market Desk
    reaction function. Working paper.

    Fackler, J., Filer, L. and Kim, Y. (2003). Exchange rate targeting and economic stabilization:
    an empirical exploration. Working paper.

    Ordoñez-Callamand, D., Hernandez-Leal, J. D. and Villamizar-Villegas, M. (2017). When multiple
    objectives meet multiple instruments: identifying simultaneous monetary shocks. Borradores de
    Economía 997.
    """
    module = import_module(f".{options.choice('paper', paper, PAPERS)}.comparison", __package__)
    table_groups = module.table_groups(options.flag("full", full), options.seed(seed))
    folder = None if checkpoint is None else checked_path(checkpoint)
    with blas.one_thread(), checkpointed(folder):
        return PaperReplication._of(module.TITLE, table_groups, module.CLAIMS, tables)
