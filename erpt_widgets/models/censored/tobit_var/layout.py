"""Between the user's columns and the arrays, in which the censored variable comes first."""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.models.var.reduced_form.design import Design

from .iterated import CensoredSample


@dataclass(frozen=True, eq=False)
class Layout:
    """The arrays' variable k is the user's column order[k]. `exog` names the outside series."""

    design: Design
    problem: CensoredSample
    order: tuple[int, ...]
    exog: tuple[str, ...]

    @property
    def censored(self) -> str:
        return self.design.names[self.order[0]]

    @property
    def back(self) -> np.ndarray:
        return np.argsort(self.order)

    def coefficients(self, values: np.ndarray) -> np.ndarray:
        """[regressor, equation, ...] in the user's order."""
        m, n = len(self.design.term_names), len(self.order)
        lagged = (m + lag * n + self.back for lag in range(self.design.lags))
        return values[np.concatenate([np.arange(m), *lagged])][:, self.back]

    def covariance(self, values: np.ndarray) -> np.ndarray:
        return values[self.back][:, self.back]
