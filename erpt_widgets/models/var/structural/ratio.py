"""The pass-through ratio: a price's response over the exchange rate's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from erpt_widgets.errors import EstimationError, listing
from erpt_widgets.inference.intervals import Interval
from erpt_widgets.models.var.structural_form import StructuralForm

from .distribution import SamplingDistribution


@dataclass(frozen=True, eq=False)
class Ratio:
    """Which responses are divided by which: places in a structural form, and horizons from 1."""

    shock: int
    exchange_rate: int
    prices: Sequence[int]
    horizons: np.ndarray
    accumulate: bool

    def evaluate(self, distribution: SamplingDistribution) -> tuple[Interval, np.ndarray]:
        """The ratios[horizon, price], and the horizons at which their denominator is in doubt."""

        def statistic(form: StructuralForm) -> np.ndarray:
            ratios, rate = self.of(form)
            same_sign = rate * form.impact[self.exchange_rate, self.shock]
            return np.concatenate([ratios, rate[:, None], same_sign[:, None]], axis=1)

        values = distribution.interval(statistic)
        rate, reversed_sign = values[:, -2], values.estimate[:, -1] < 0
        doubtful = ((rate.lower <= 0) & (rate.upper >= 0)) | reversed_sign
        return values[:, :-2], self.horizons[doubtful]

    def of(self, form: StructuralForm) -> tuple[np.ndarray, np.ndarray]:
        """The ratios[horizon, price, draw] and their denominators[horizon, draw].

        Dividing draw by draw lets the band know that the two responses move together.
        """
        last = int(self.horizons.max()) - 1
        paths = form.responses(last, [self.shock], accumulate=self.accumulate)[
            self.horizons - 1, :, 0
        ]
        rate = paths[:, self.exchange_rate]
        if not rate.all():
            at = listing(self.horizons[~rate.all(axis=1)])
            raise EstimationError(
                f"The shock does not move the exchange rate at horizon {at}, so there is no ratio. "
                "Choose another shock, or other horizons."
            )
        return paths[:, list(self.prices)] / rate[:, None], rate
