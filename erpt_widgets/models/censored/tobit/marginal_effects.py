"""A Tobit's marginal effects, with delta-method errors."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from erpt_widgets.errors import OptionError, quoted, warn
from erpt_widgets.inference.coefficients import estimates_frame
from erpt_widgets.models.censored.formula.design import Formula
from erpt_widgets.models.censored.formula.variables import STEP, Variables
from erpt_widgets.models.censored.likelihood import TobitEstimates
from erpt_widgets.models.censored.limits import Limit
from erpt_widgets.models.censored.normal import Censored
from erpt_widgets.models.censored.regression import Regression


@dataclass(frozen=True, eq=False)
class _Move:
    """The factors at `places` go from low[row, place] to high. A switch has no `width`."""

    label: str
    places: list[int]
    low: np.ndarray
    high: np.ndarray
    width: np.ndarray | None


def marginal_effects(
    data: Regression,
    formula: Formula | None,
    fit: TobitEstimates,
    covariance: np.ndarray,
    kind: str,
    at_mean: bool,
) -> pd.DataFrame:
    """A row a variable. Its effect runs through every column that is made from it."""
    terms, observed = data.terms, data.factors
    shares = (np.ones(len(data.y)) if data.weights is None else data.weights) / data.total_weight
    factors = (shares @ observed)[None] if at_mean else observed.copy()
    made = [k for k, (series, _) in enumerate(terms.factors) if formula and series > 0]
    moves = _formula_moves(data, formula, made, shares, at_mean, factors) if formula else []
    plain = [k for k in range(len(terms.factors)) if k not in made]
    moves += _plain_moves(terms.labels, plain, observed, factors)
    left, right = (_mean_limit(x, shares) if at_mean else x for x in (data.left, data.right))
    shares = np.ones(1) if at_mean else shares

    def at(x: np.ndarray, quantity: str) -> tuple[np.ndarray, np.ndarray]:
        """The value or slope of each row, and its gradient in (β, σ)."""
        normal, step = Censored(x @ fit.params, fit.sigma, left, right), STEP * fit.sigma

        def moved(index: float, sigma: float) -> np.ndarray:
            other = replace(normal, index=normal.index + index, sigma=fit.sigma + sigma)
            return getattr(other, quantity)(kind)

        by_index, by_sigma = moved(step, 0) - moved(-step, 0), moved(0, step) - moved(0, -step)
        return moved(0, 0), np.column_stack([by_index[:, None] * x, by_sigma]) / (2 * step)

    slope, slope_gradient = at(terms.products(factors), "slope")
    effects, gradients = [], []
    moves.sort(key=lambda move: move.places[0])
    for move in moves:
        off, on = factors.copy(), factors.copy()
        off[:, move.places], on[:, move.places] = move.low, move.high
        if move.width is None:
            (high, rising), (low, falling) = (at(terms.products(x), "value") for x in (on, off))
            effects.append(shares @ (high - low))
            gradients.append(shares @ (rising - falling))
        else:
            widths = np.where(move.width > 0, move.width, np.inf)[:, None]
            rates = (terms.products(on) - terms.products(off)) / widths
            push = shares * (rates @ fit.params)
            effects.append(push @ slope)
            gradients.append(push @ slope_gradient + np.append(shares * slope @ rates, 0))
    jacobian = np.reshape(gradients, (len(effects), len(covariance)))
    errors = np.sqrt(np.einsum("ij,jk,ik->i", jacobian, covariance, jacobian))
    frame = estimates_frame(np.array(effects), errors, [move.label for move in moves])
    return frame.assign(dummy=[move.width is None for move in moves]).rename_axis(kind)


def _plain_moves(
    labels: list[str], places: list[int], observed: np.ndarray, factors: np.ndarray
) -> Iterator[_Move]:
    """0/1 columns named like 'day[T.2]' and 'day[T.3]' are levels of one category."""
    binary = [k for k in places if np.isin(observed[:, k], (0, 1)).all()]
    stems = [label.partition("[")[0] for label in labels]
    for k in places:
        if k in binary:
            group = [k, *(j for j in binary if j != k and stems[j] == stems[k])]
            yield _Move(labels[k], group, np.zeros(1), np.eye(len(group))[0], None)
        else:
            step = 10 * STEP * (observed[:, k].std() or abs(observed[0, k]))
            low, high = factors[:, [k]] - step, factors[:, [k]] + step
            yield _Move(labels[k], [k], low, high, (high - low)[:, 0])


def _formula_moves(
    data: Regression,
    formula: Formula,
    made: list[int],
    shares: np.ndarray,
    at_mean: bool,
    factors: np.ndarray,
) -> list[_Move]:
    """Each lag of a variable is moved apart. At the means, it also fills in `factors`."""
    terms, counts, moves = data.terms, data.source.calendar.counts, []
    places, held = data.alignment.places(formula.sample.index, "data"), list[str]()
    for lag in sorted({terms.factors[k][1] for k in made}):
        own = {terms.series[terms.factors[k][0]]: k for k in made if terms.factors[k][1] == lag}
        rows = places[np.searchsorted(counts, counts[data.rows] - lag)]
        variables = Variables(formula, rows, shares, at_mean)
        held = variables.held
        if at_mean:
            factors[:, list(own.values())] = variables.columns()[list(own)]
        for change in variables.changes():
            if names := [name for name in own if name in change.low]:
                low, high = change.low[names].to_numpy(), change.high[names].to_numpy()
                label = f"L{lag}.{change.label}" if lag else change.label
                moves.append(_Move(label, [own[name] for name in names], low, high, change.width))
    if held:
        warn(
            f"The effects hold {quoted(held)} fixed, as a regressor of its own, because its value "
            "in one row depends on other rows. Write it with lag(), center() or scale()."
        )
    return moves


def _mean_limit(limit: Limit, shares: np.ndarray) -> float:
    if not isinstance(limit, np.ndarray):
        return limit
    if np.isinf(limit).any() and np.isfinite(limit).any():
        raise OptionError("Only some rows have a limit, so it has no mean. Use at='overall'.")
    return float(shares @ limit)
