"""The Minnesota prior."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from erpt_widgets.core import options

_TIGHTNESSES = np.geomspace(0.01, 10, 61)


@dataclass(frozen=True, kw_only=True)
class Minnesota:
    """A conjugate prior that pulls a VAR toward separate first-order autoregressions.

    Give it to `ew.VAR` as `prior`. In equation i, the coefficient on lag l of variable j has the
    prior standard deviation tightness × σᵢ / (sⱼ l^decay), where σᵢ is the equation's standard
    error and sⱼ that of an AR(1) for variable j. Other terms and the covariance have flat priors.

    Parameters
    ----------
    tightness
        The prior standard deviation of a variable's own first lag. A large one gives least squares.
        'auto' takes the most probable given the data, as Giannone, Lenza and Primiceri (2015) do.
        The fit's `tightness` has that choice, and its `pass_through` warns if the prior drives the
        answer.
    own_lag
        That lag's prior mean: 0 suits changes, and 1 levels. A mapping gives it by variable, and
        those left out have 0.
    decay
        Lag l is tighter by l to this power.

    Examples
    --------
    >>> levels = ew.datasets.load("brazil")[["brl_per_usd", "consumer_prices"]]
    >>> changes = ew.transforms.log_difference(levels).iloc[-60:]
    >>> fits = [ew.VAR(changes, lags=6, prior=x).fit() for x in (None, ew.Minnesota())]
    >>> [round(float(fit.bse.loc["L6.brl_per_usd", "consumer_prices"]), 3) for fit in fits]
    [0.019, 0.005]

    References
    ----------
    Litterman, R. B. (1986). Forecasting with Bayesian vector autoregressions: five years of
    experience. Journal of Business & Economic Statistics 4.

    Giannone, D., M. Lenza and G. E. Primiceri (2015). Prior selection for vector autoregressions.
    Review of Economics and Statistics 97, 436-451.
    """

    tightness: float | Literal["auto"] = "auto"
    own_lag: float | Mapping[str, float] = 0.0
    decay: float = 1.0

    def __post_init__(self) -> None:
        if isinstance(self.tightness, str):
            options.choice("tightness", self.tightness, ("auto",))
        else:
            options.between("tightness", self.tightness, 1e-9)
        options.between("decay", self.decay, -1e-9, 10)
        for mean in self.own_lag.values() if isinstance(self.own_lag, Mapping) else [self.own_lag]:
            options.between("own_lag", mean, -2, 2)

    def _dummies(self, values: np.ndarray, names: tuple[str, ...], lags: int) -> np.ndarray:
        """Observations of the lags and the outcomes that say what a tightness of 1 says."""
        given = (
            self.own_lag
            if isinstance(self.own_lag, Mapping)
            else dict.fromkeys(names, self.own_lag)
        )
        means = {options.choice("own_lag", str(name), names): mean for name, mean in given.items()}
        past, now = (each - each.mean(axis=0) for each in (values[:-1], values[1:]))
        surprises = now - past * (past * now).sum(axis=0) / (past**2).sum(axis=0).clip(1e-300)
        scales = surprises.std(axis=0, ddof=2)
        weights = np.outer(np.arange(1, lags + 1) ** float(self.decay), scales).ravel()
        outcomes = (
            np.eye(len(weights), len(names)) * scales * [means.get(name, 0) for name in names]
        )
        return np.hstack([np.diag(weights), outcomes])


def most_probable_tightness(data: np.ndarray, dummies: np.ndarray, terms: int) -> float:
    """The posterior mode, from data[row, regressor or outcome] and the prior's `_dummies`.

    The tightness has a gamma prior with a mode of 0.2 and a standard deviation of 0.4.
    """
    if not (k := len(dummies)):
        return 0.2
    basis, weights = np.linalg.qr(data[:, :terms])[0], np.diag(dummies)
    rest = data[:, terms:] - basis @ (basis.T @ data[:, terms:])
    x = rest[:, :k] / weights
    y = rest[:, k:] - x @ dummies[:, k:]
    y /= np.linalg.norm(y, axis=0)
    directions, singular, _ = np.linalg.svd(x, full_matrices=False)
    along = directions.T @ y
    beside = y - directions @ along
    growth = 1 + (_TIGHTNESSES[:, None] * singular) ** 2
    squares = beside.T @ beside + along.T / growth[:, None] @ along
    evidence = -y.shape[1] / 2 * np.log(growth).sum(axis=1)
    evidence -= (len(y) - terms) / 2 * np.linalg.slogdet(squares)[1]
    shape, scale = 1.6404, 0.3123
    belief = (shape - 1) * np.log(_TIGHTNESSES) - _TIGHTNESSES / scale
    return float(f"{_TIGHTNESSES[np.argmax(evidence + belief)]:.2g}")
