"""The target zone's speed."""

import itertools

import erpt_widgets as ew

from .harness import seconds, within


def speed() -> None:
    zone, seeds = ew.papers.fackler.target_zone(lags=6), itertools.count()
    (time,) = seconds(lambda: zone.simulate(half_width=0.05, seed=next(seeds)), repeats=21)
    within("1,000 trials of 36 months, 10 variables, 6 lags, with new draws", time, 0.03)
