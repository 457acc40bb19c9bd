"""Finding, and naming, columns that add nothing to those before them."""

from collections.abc import Sequence

import numpy as np

from erpt_widgets.errors import DataError, quoted

# The share of a column that earlier ones must leave unexplained. R's `lm` uses the same.
_COLLINEAR = 1e-7


def upper_factor(columns: np.ndarray) -> np.ndarray:
    """R of the QR decomposition, unchecked."""
    return np.asarray(np.linalg.qr(columns, mode="r"))


def surely_full_rank(factors: np.ndarray) -> bool:
    """Whether `triangular_factor` would pass the columns, given R[part, d, d] of parts of the rows.

    Earlier columns leave no less unexplained in all the rows than in some.
    """
    pivots = np.abs(factors.diagonal(axis1=1, axis2=2)).max(axis=0)
    return bool((pivots**2 > _COLLINEAR**2 * (factors**2).sum(axis=(0, 1))).all())


def triangular_factor(columns: np.ndarray, names: Sequence[str]) -> np.ndarray:
    """Return R of the QR decomposition, or raise an error that names the collinear columns.

    A first column of ones is a constant. The others are then judged by their variation alone, so
    that a series with a large mean does not pass for a second constant. Columns past the last of
    `names` are not judged.
    """
    has_constant = bool((columns[:, 0] == 1).all())
    centre = columns.mean(axis=0) * has_constant
    centre[0] = 0
    centred = columns - centre
    scale = np.abs(centred).max(axis=0)
    flat = scale <= 1e-13 * np.abs(centre)
    if flat[: len(names)].any():
        constant = quoted(name for name, is_flat in zip(names, flat, strict=False) if is_flat)
        raise DataError(
            f"{constant} never varies in the sample. Leave it out, or widen the sample."
        )
    scale[flat] = 1
    r = upper_factor(centred / scale)
    lengths = np.linalg.norm(r, axis=0)
    if len(weak := np.flatnonzero((np.abs(np.diag(r)) < _COLLINEAR * lengths)[: len(names)])):
        k = weak[0]
        shares = np.abs(np.linalg.solve(r[:k, :k], r[:k, k])) * lengths[:k] / lengths[k]
        partners = quoted(names[j] for j in np.flatnonzero(shares > 1e-5).tolist())
        raise DataError(
            f"{names[k]!r} is collinear with {partners}: it is an exact combination of them in "
            "the sample. Leave one of them out."
        )
    r *= scale
    r[0] += r[0, 0] * centre
    return r
