"""The policy block's coefficients, from the covariance that the fundamentals leave.

The likelihood, with the variances concentrated out, is log |det A| − ½ Σᵢ log (A S A′)ᵢᵢ an
observation. When exactly identified, its maximum solves Bernanke's (1986) moment conditions.
"""

from dataclasses import dataclass, replace

import numpy as np

from .pattern import Pattern


@dataclass(frozen=True, eq=False)
class Solution:
    """`misfit` is the likelihood ratio an observation. Equal ones fit the data equally well."""

    g: np.ndarray
    scales: np.ndarray
    misfit: float
    ownership: float  # how much each shock is its own variable's surprise


def solutions(pattern: Pattern, covariance: np.ndarray, starts: int) -> list[Solution]:
    """The distinct best fits. First is the one whose shocks are most their own variables'."""
    spread = np.sqrt(np.diag(covariance))
    ratios = spread / spread[:, None]  # work with unit variances, and coefficients near 1
    units = 1 / np.abs(pattern.places * ratios).max(axis=(1, 2), initial=0)
    plain = replace(
        pattern, fixed=pattern.fixed * ratios, places=pattern.places * ratios * units[:, None, None]
    )
    s = covariance / spread / spread[:, None]
    # Other solutions lie past the wall where det A = 0, so some starts must be far out.
    spreads = np.resize([0.01, 3, 1, 10], starts)[:, None]
    g = spreads * np.random.default_rng(0).standard_normal((starts, len(units)))
    g, settled = _newton(plain, s, g)
    found: list[Solution] = []
    for point, value in zip(g[settled], _value(plain, s, g[settled]), strict=True):
        a = plain.matrix(point)
        scales = np.sqrt(np.diag(a @ s @ a.T))
        if not any(np.allclose(point, each.g / units, rtol=1e-3, atol=1e-4) for each in found):
            misfit = max(-2 * value - np.linalg.slogdet(s)[1], 0)
            found.append(
                Solution(
                    point * units, scales * spread, misfit, float((np.diag(a @ s) / scales).sum())
                )
            )
    least = min((each.misfit for each in found), default=0)
    return sorted((x for x in found if x.misfit < least + 1e-9), key=lambda x: -x.ownership)


def _value(pattern: Pattern, s: np.ndarray, g: np.ndarray) -> np.ndarray:
    a = pattern.matrix(g)
    return np.linalg.slogdet(a)[1] - np.log((a @ s * a).sum(axis=-1)).sum(axis=-1) / 2


def _newton(pattern: Pattern, s: np.ndarray, g: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Newton's method from every row of g at once. Returns the ends, and which have settled."""
    places, settled = pattern.places, np.full(len(g), not g.shape[1])
    curve, going = np.einsum("kia,ab,lib->kli", places, s, places), np.flatnonzero(~settled)
    for _ in range(300):
        if not len(going := going[np.isfinite(_value(pattern, s, g[going]))]):
            break
        now = g[going]
        a = pattern.matrix(now)
        variances = (a @ s * a).sum(axis=-1)
        turns = np.linalg.inv(a)[:, None] @ places
        pulls = np.einsum("kia,sia->ski", places, a @ s) / variances[:, None]
        slope = pulls.sum(axis=-1) - np.trace(turns, axis1=2, axis2=3)
        bend = np.einsum("skij,slji->skl", turns, turns) - 2 * pulls @ pulls.mT
        values, vectors = np.linalg.eigh(bend + np.einsum("kli,si->skl", curve, 1 / variances))
        along = np.einsum("sk,skl->sl", slope, vectors) / (np.abs(values) + 1e-12)
        step = np.einsum("skl,sl->sk", vectors, along)
        step /= np.maximum(np.abs(step / (1 + np.abs(now))).max(axis=1, keepdims=True), 1)
        before = _value(pattern, s, now)
        for _ in range(30):
            if not (worse := _value(pattern, s, now + step) < before - 1e-13).any():
                break
            step[worse] /= 2
        g[going] = now + step
        done = np.abs(along).max(axis=1) < 1e-7 * (1 + np.abs(now).max(axis=1))
        settled[going] = done & (values[:, 0] > 0)
        going = going[
            ~done & (np.abs(now).max(axis=1) < 1e3)
        ]  # the others are leaving for infinity
    return g, settled
