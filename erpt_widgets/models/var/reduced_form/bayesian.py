"""A VAR with a prior, an exogenous block, or both.

The model is one regression for the block, on its own lags, and one for the rest, on all lags and
the block's current values (Zha, 1999). A prior adds dummy observations to both.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from erpt_widgets.data.collinearity import triangular_factor
from erpt_widgets.models.var.structural_form import StructuralForm, cholesky

from .design import Design, lag_matrices_of
from .estimates import Estimates, SamplingError
from .minnesota import most_probable_tightness


@dataclass(frozen=True, eq=False)
class BlockRegression:
    """The `explained` columns of [regressors, outcomes] on the `given` ones."""

    given: np.ndarray
    explained: np.ndarray
    coefficients: np.ndarray
    spread: np.ndarray  # whose square is (X′X)⁻¹
    root: np.ndarray  # whose square is the residuals' cross-product
    df: float


@dataclass(frozen=True, eq=False)
class BayesianEstimates(Estimates):
    """The coefficients are the posterior mean, or without a prior, maximum likelihood."""

    parts: tuple[BlockRegression, ...] = ()

    @classmethod
    def of(cls, design: Design) -> "BayesianEstimates":
        n, m, k = len(design.names), len(design.term_names), len(design.regressor_names)
        data = columns = design.columns(design.sample.values)
        triangular_factor(
            np.hstack([design.terms[design.lags :], design.outcomes]),
            design.term_names + design.names,
        )
        tightness = None
        if design.prior:
            dummies = design.prior._dummies(design.sample.values, design.names, design.lags)
            asked = design.prior.tightness
            tightness = most_probable_tightness(data, dummies, m) if asked == "auto" else asked
            columns = np.vstack([data, np.pad(dummies / tightness, ((0, 0), (m, 0)))])
        factor = triangular_factor(columns, design.regressor_names + design.names)
        block = np.array(design.block, int)
        own = np.concatenate([np.arange(m), *(m + lag * n + block for lag in range(design.lags))])
        systems = [(own, k + block)] * bool(len(block))
        parts = []
        for given, explained in (
            *systems,
            (np.append(np.arange(k), k + block), k + np.delete(np.arange(n), block)),
        ):
            r, size = np.linalg.qr(factor[:, np.append(given, explained)])[1], len(given)
            spread = np.linalg.inv(r[:size, :size])
            used = ((data[:, given] @ spread) ** 2).sum()  # the effective number of coefficients
            parts.append(
                BlockRegression(
                    given,
                    explained,
                    spread @ r[:size, size:],
                    spread,
                    r[size:, size:],
                    max(design.nobs - used, n),
                )
            )
        coefficients = _reduced(
            parts, [x.coefficients[None] for x in parts], [x.root[None] for x in parts], k, n
        )[0]
        return cls(design, coefficients[0], factor, tightness, tuple(parts))

    @property
    def df_resid(self) -> int:
        return round(self.parts[-1].df)

    @cached_property
    def covariance(self) -> np.ndarray:
        roots = [each.root[None] / np.sqrt(each.df) for each in self.parts]
        return _reduced(
            self.parts, [x.coefficients[None] for x in self.parts], roots, *self.coefficients.shape
        )[1][0]

    @property
    def log_determinant(self) -> float:
        return float(np.linalg.slogdet(self.residuals.T @ self.residuals / self.design.nobs)[1])

    @property
    def standard_errors(self) -> np.ndarray:
        """A coefficient that the block restricts to zero has none."""
        variances = sum(
            np.outer((each.spread**2).sum(axis=1), (each.root**2).sum(axis=0) / each.df)
            for each in self.sampling_errors
        )
        return np.sqrt(np.where(self.free, variances, np.nan))

    @cached_property
    def sampling_errors(self) -> tuple[SamplingError, ...]:
        """The block's regression, if there is one, and then the rest's.

        With B the block's coefficients, and C and Γ those of the rest on the regressors and on the
        block's current values, the VAR has [B, C + B Γ]. To first order, its error is
        δB [I, Γ] + [0, δC + B δΓ], and the two regressions are independent.
        """
        k = len(self.coefficients)
        columns = np.hstack([np.eye(k), self.coefficients])  # [regressors, outcomes], as expected
        return tuple(
            SamplingError(
                columns.take(part.given, axis=1) @ part.spread,
                self._in_every_equation(part, part.root),
                part.df,
            )
            for part in self.parts
        )

    def regressions(self) -> list[tuple[np.ndarray, np.ndarray]]:
        data, out = self.design.columns(self.design.sample.values), []
        for part in self.parts:
            residuals = data[:, part.explained] - data[:, part.given] @ part.coefficients
            out.append(
                (data[:, part.given] @ part.spread, self._in_every_equation(part, residuals))
            )
        return out

    def _in_every_equation(self, part: BlockRegression, errors: np.ndarray) -> np.ndarray:
        """[any, equation] from a part's errors[any, explained]. The block's reach the rest by Γ."""
        (k, n), last = self.coefficients.shape, self.parts[-1]
        out = np.zeros((len(errors), n))
        out[:, part.explained - k] = errors
        if part is not last:
            out[:, last.explained - k] = errors @ last.coefficients[k:]
        return out

    def draw(self, count: int, rng: np.random.Generator) -> StructuralForm:
        """From the posterior. The impact is each covariance's Cholesky factor."""
        k, n = self.coefficients.shape
        roots = [inverse_wishart_roots(each.root, each.df, count, rng) for each in self.parts]
        slopes = [
            each.coefficients
            + each.spread @ rng.standard_normal((count, *each.coefficients.shape)) @ root
            for each, root in zip(self.parts, roots, strict=True)
        ]
        coefficients, covariance = _reduced(self.parts, slopes, roots, k, n)
        lag_matrices = lag_matrices_of(np.moveaxis(coefficients, 0, -1), self.design.lags)
        return StructuralForm(lag_matrices, cholesky(covariance.T), covariance.T)


def estimate(design: Design) -> Estimates:
    return (BayesianEstimates if design.prior or design.block else Estimates).of(design)


def prior_notes(estimates: Estimates) -> tuple[str, ...]:
    if not (prior := estimates.design.prior):
        return ()
    chosen = ", chosen from the data" * (prior.tightness == "auto")
    return (f"The prior's tightness is {estimates.tightness:g}{chosen}.",)


def inverse_wishart_roots(
    root: np.ndarray, df: float, count: int, rng: np.random.Generator
) -> np.ndarray:
    """out[draw], with out′out inverse Wishart about root′root, by Bartlett's decomposition."""
    n = len(root)
    bartlett = np.tril(rng.standard_normal((count, n, n)), -1)
    bartlett[:, range(n), range(n)] = np.sqrt(rng.chisquare(df - np.arange(n), (count, n)))
    return np.linalg.inv(bartlett) @ root


def _reduced(
    parts: Sequence[BlockRegression],
    slopes: list[np.ndarray],
    roots: list[np.ndarray],
    k: int,
    n: int,
) -> tuple[np.ndarray, np.ndarray]:
    """coefficients[draw, regressor, equation] and the covariance, the block substituted out."""
    every = np.tile(
        np.eye(k + n), (len(slopes[0]), 1, 1)
    )  # each column, from regressors and shocks
    for part, slope, root in zip(parts, slopes, roots, strict=True):
        every[..., part.explained] = every[..., part.given] @ slope
        every[:, part.explained[:, None], part.explained] += root
    return every[:, :k, k:], every[:, k:, k:].mT @ every[:, k:, k:]
