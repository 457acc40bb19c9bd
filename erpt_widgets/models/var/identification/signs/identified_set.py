"""The range of responses that satisfy sign restrictions at one estimate of the VAR."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from erpt_widgets.charts.chart import Band, Bars, Chart, Panel, Rule, grid_columns
from erpt_widgets.charts.summary import Summary, Table, number, spec_for
from erpt_widgets.core import options
from erpt_widgets.core.runner import repeat
from erpt_widgets.inference.results import Provenance, Result, landmarks
from erpt_widgets.models.var.structural_form import StructuralForm

from .restrictions import Restrictions, try_rotations

_BATCH, _BINS = 20_000, 40


@dataclass(frozen=True, eq=False, repr=False)
class ImpactHistograms(Result):
    """Histograms of the accepted shocks' impact on each variable: `identified_set().impacts`."""

    _names: tuple[str, ...]
    _centres: np.ndarray
    _shares: np.ndarray
    _about: Provenance

    def to_frame(self) -> pd.DataFrame:
        """Columns response, impact (the middle of a bin) and share."""
        columns = {"impact": self._centres.ravel(), "share": self._shares.ravel()}
        return pd.DataFrame({"response": np.repeat(self._names, _BINS), **columns})

    def summary(self) -> Summary:
        about, upward = self._about, (self._shares * (self._centres > 0)).sum(axis=1)
        labels = [about.glossary.label(name) for name in self._names]
        table = Table.of("", pd.DataFrame({"Share with a rise on impact": upward}, labels))
        reading = "Every shock counted here has the signs, and fits the data equally well."
        title = f"Impact of the accepted shocks: {about.model}"
        return Summary(title, reading, (table,), (), about.warnings, about.glossary.notice)

    def _chart(self) -> Chart:
        glossary = self._about.glossary
        panels = tuple(
            Panel(
                glossary.label(name),
                glossary.unit(name),
                "percent of shocks",
                (Bars(x, 100 * y), Rule(0, "x")),
            )
            for name, x, y in zip(self._names, self._centres, self._shares, strict=True)
        )
        subtitle = f"Shocks are one standard deviation. {self._about.model}."
        title = "Impact of the shocks that have the signs"
        return Chart(title, subtitle, panels, grid_columns(len(panels)), glossary.notice)


@dataclass(frozen=True, eq=False, repr=False)
class IdentifiedSet(Result):
    """The least and greatest responses that have the signs, from `identified_set()`.

    `candidates` counts the shocks tried, and `accepted` those that have the signs. `impacts` has
    the histograms of their impact.
    """

    candidates: int
    accepted: int
    impacts: ImpactHistograms
    _bounds: np.ndarray
    _accumulated: np.ndarray

    @classmethod
    def _of(
        cls,
        form: StructuralForm,
        restrictions: Restrictions,
        about: Provenance,
        horizon: int,
        accumulate: np.ndarray,
        candidates: int,
        seed: int,
    ) -> "IdentifiedSet":
        n, rows, root = len(restrictions.names), restrictions.rows(form), form.impact[..., 0]
        paths = form.responses(horizon, range(n), accumulate=accumulate).reshape(-1, n)
        units = (paths / np.abs(paths).max(axis=1, keepdims=True).clip(1e-300)).astype(np.float32)
        batches = -(-candidates // _BATCH)
        options.within_limit(batches=batches, responses=2 * len(paths))
        reach = np.linalg.norm(root, axis=1)[:, None]  # no impact can pass the residual's s.d.

        def task(numbers: range, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
            weights = try_rotations(rows, min(_BATCH, candidates - numbers[0] * _BATCH), rng)[1].T
            bounds = np.full((2, len(paths), 1), [[[1e300]], [[-1e300]]])
            # Single precision finds the extreme directions twice as fast. Their values are exact.
            rough = np.ascontiguousarray(weights, dtype=np.float32)
            for start in range(0, len(paths) * bool(rough.size), 16):
                block = slice(start, start + 16)
                values = units[block] @ rough
                for side, places in enumerate((values.argmin(axis=1), values.argmax(axis=1))):
                    bounds[side, block, 0] = (paths[block] * weights.T[places]).sum(axis=1)
            bins = np.minimum((root @ weights / reach + 1) * _BINS / 2, _BINS - 1).astype(int)
            return bounds, np.array([np.bincount(x, minlength=_BINS) for x in bins])[..., None]

        bounds, counts = repeat(
            task, batches, chunk=1, seed=seed, what="batches of candidates"
        ).arrays
        counts = counts.sum(axis=-1)
        if not (accepted := int(counts[0].sum())):
            raise restrictions.refusal(rows, 0, candidates)
        centres = reach * ((np.arange(_BINS) + 0.5) * 2 / _BINS - 1)
        impacts = ImpactHistograms(restrictions.names, centres, counts / accepted, about)
        bounds = np.stack([bounds[0].min(axis=-1), bounds[1].max(axis=-1)]).reshape(2, -1, n)
        return cls(candidates, accepted, impacts, bounds, accumulate)

    @property
    def acceptance_rate(self) -> float:
        """The share of the candidates that have the signs."""
        return self.accepted / self.candidates

    def to_frame(self) -> pd.DataFrame:
        """Columns response, horizon, minimum and maximum."""
        levels = [self.impacts._names, range(self._bounds.shape[1])]
        frame = pd.MultiIndex.from_product(levels, names=["response", "horizon"]).to_frame(
            index=False
        )
        return frame.assign(minimum=self._bounds[0].T.ravel(), maximum=self._bounds[1].T.ravel())

    def summary(self) -> Summary:
        about, places = self.impacts._about, landmarks(np.arange(self._bounds.shape[1]))
        rows = tuple(
            (
                about.glossary.label(name),
                *(" to ".join(number(x, spec_for(bounds)) for x in bounds[h]) for h in places),
            )
            for name, bounds in zip(self.impacts._names, self._bounds.T, strict=True)
        )
        table = Table("", (f"{about.glossary.period.capitalize()}s", *map(str, places)), rows)
        reading = (
            f"{self.accepted:,} of {self.candidates:,} candidate shocks "
            f"({100 * self.acceptance_rate:.3g}%) have the signs. All fit the data equally well."
        )
        title = f"Identified set: {about.model}"
        return Summary(title, reading, (table,), (), about.warnings, about.glossary.notice)

    def _chart(self) -> Chart:
        about, x = self.impacts._about, np.arange(self._bounds.shape[1])
        panels = tuple(
            Panel(
                about.glossary.label(name),
                f"{about.glossary.period}s after the shock",
                about.glossary.unit(name, accumulated=summed),
                (Band(x, bounds[:, 0], bounds[:, 1], "Least to greatest"), Rule(0)),
            )
            for name, bounds, summed in zip(
                self.impacts._names, self._bounds.T, self._accumulated, strict=True
            )
        )
        subtitle = f"At the estimates, for shocks of one standard deviation. {about.model}."
        title = "All the responses that have the signs"
        return Chart(title, subtitle, panels, grid_columns(len(panels)), about.glossary.notice)
