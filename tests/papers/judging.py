"""A claim's rule, put to figures that a test makes up."""

import numpy as np

from erpt_widgets.papers.cells import Basis, TableCell


def judged(claim, *ours):
    """The verdict and the sentence, if ours were these: first the cells shown, then the rest."""
    addresses = {**claim.shown, **(claim.unshown or {})}
    cells = {
        label: TableCell(*address[:3], np.nan, value, None, Basis("data", "made up"))
        for (label, address), value in zip(addresses.items(), ours, strict=True)
    }
    return claim.judge(cells)
