"""The target zone: an identified VAR whose instrument keeps a target within a band."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.core.last_call import LastCall
from erpt_widgets.errors import (
    EstimationError,
    InstabilityWarning,
    Message,
    OptionError,
    WeakIdentificationWarning,
    remedy,
    warn,
)
from erpt_widgets.models.var.structural.identified import IdentifiedVAR
from erpt_widgets.models.var.structural_form import root_moduli

from .band import InterventionRule, Zone
from .levels import Level
from .simulation import TargetZoneSimulation, ZoneContext
from .trials import Futures
from .widths import TargetZoneWidthComparison

HalfWidth = float | Sequence[float | None] | None

_WILD = 20  # standard deviations of the sample, past which a path counts as explosive
_EXHAUSTED = 0.1  # of the starting level


class TargetZone:
    """Bootstrap the future, replacing the instrument's shock to keep the target in a band.

    This is the method of Fackler, Filer and Kim (2003). When the target would leave the band, the
    instrument's shock changes by (edge − target) / θ, where θ is its impact on the target. The
    economy's behaviour is taken as unchanged by the band, which is doubtful when the new shocks are
    far outside their history.

    Parameters
    ----------
    shocks
        From `fit.short_run(...)`, `fit.recursive()` or `fit.sign_restricted(...)`.
    target, instrument
        The variable to keep in the band, and the shock that does it.
    levels
        The series from which the instrument and `interest_rate` were made, under the same names.
        With it, trials are counted in which reserves fall below a tenth of their start.
    interest_rate
        Trials in which its level turns negative are counted, and can be dropped. If `levels` lacks
        it, the VAR's variable is taken to be the level.

    Examples
    --------
    The months out of 36 in which Brazil would intervene, to stay within 5% of trend:

    >>> fackler = ew.papers.fackler
    >>> shocks = ew.VAR(fackler.variables("brazil"), lags=2).fit().short_run(fackler.pattern())
    >>> zone = ew.TargetZone(shocks, target="exchange_rate", instrument="reserves")
    >>> print(zone.simulate(half_width=0.05).statistics()["mean_interventions"].round(1))
    9.2

    References
    ----------
    Fackler, J., L. Filer and Y. Kim (2003). Exchange rate targeting and economic stabilization: an
    empirical exploration. Working paper, University of Kentucky.
    """

    def __init__(
        self,
        shocks: IdentifiedVAR,
        *,
        target: str,
        instrument: str,
        interest_rate: str | None = None,
        levels: pd.DataFrame | None = None,
    ) -> None:
        if not isinstance(shocks, IdentifiedVAR):
            raise OptionError(
                "shocks must be an estimated VAR with identified shocks, such as fit.recursive()."
            )
        self._shocks, self._history, names = shocks, shocks._history, shocks._variables
        self._target = i = names.index(options.choice("target", str(target), names))
        instrument = options.choice("instrument", str(instrument), shocks._shocks)
        self._instrument = j = shocks._shocks.index(instrument)
        self._rate = (
            None
            if interest_rate is None
            else options.choice("interest_rate", str(interest_rate), names)
        )
        flags = shocks._about.warnings
        sample, self._levels = shocks._design.sample, dict[str, Level]()
        if levels is not None:
            given = sample.companion(levels, option="levels", prefix="x").aligned_to(
                sample.calendar, option="levels"
            )
            for name in {instrument, self._rate} & {*given.names} & {*names}:
                assert name
                self._levels[name] = Level.of(
                    name, *(x.select((name,)).values[:, 0] for x in (sample, given))
                )
            if instrument in names and instrument not in self._levels:
                flags += (
                    warn(
                        Message("levels has", "The table of levels has")
                        + f" no column {instrument!r}, so exhausted reserves are not counted."
                    ),
                )
        if self._rate and self._rate not in self._levels:
            self._levels[self._rate] = Level(sample.values[:, names.index(self._rate)], False, 0, 1)
            if (self._levels[self._rate].past < 0).mean() > 0.25:
                message: str = (
                    f"{self._rate!r} is often negative in the sample. If it is a change, give its "
                    "level in " + Message("levels.", "the table of levels.")
                )
                flags += (warn(message),)

        form = self._history.form
        push = form.impact[:, j, 0]
        self._power = float(push[i] ** 2 / self._history.residuals[:, i].var())
        if self._power < 1e-12:
            raise EstimationError(
                f"The {instrument!r} shock does not move {names[i]!r} within the period, so it "
                "cannot defend a band. In a recursive model, order it before the target."
            )
        if self._power < 0.01:
            message = (
                f"The instrument is nearly powerless: it makes {self._power:.2%} of the target's "
                "surprises, so defending a band takes very large shocks."
            )
            flags += (warn(message, WeakIdentificationWarning),)
        closed = np.eye(len(names)) - np.outer(push / push[i], np.eye(len(names))[i])
        self._peg_root = float(root_moduli((closed @ form.lag_matrices[..., 0])[..., None])[0, 0])
        own = names.index(instrument) if instrument in names else None
        weight = 0 if own is None else abs(self._history.weights[j, own])
        scale = 1 / weight if weight else 1.0
        past = scale * self._history.shocks[:, j]
        self._context = ZoneContext(
            shocks._design, shocks._about, i, own, instrument, past, scale, flags
        )
        self._futures = LastCall(self._draw)

    @property
    def peg_root(self) -> float:
        """The largest root under a hard peg. Above 1, the instrument must swing ever wider."""
        return self._peg_root

    def simulate(
        self,
        *,
        half_width: HalfWidth = 0.02,
        horizon: int = 36,
        trials: int = 1000,
        centre: float | Sequence[float] = 0.0,
        crawl: float = 0.0,
        rule: InterventionRule = "edge",
        share: float = 0.5,
        drop_negative_rates: bool = False,
        coefficient_uncertainty: bool = False,
        start: Any = None,
        actual_shocks: bool = False,
        seed: int | None = 0,
    ) -> TargetZoneSimulation:
        """Simulate futures under one band.

        Parameters
        ----------
        half_width
            In the target's units: 0.02 is ±2% for a log. 0 is a hard peg and None a float. (below,
            above) is asymmetric, and one-sided if one of them is None.
        horizon, trials
            The periods in each future, and the number of futures.
        centre, crawl
            The centre, as a number or a path, and how much it rises each period.
        rule, share
            Where the bank takes a target that would leave the band. 'edge'; 'inside', `share` of
            the way from the edge to the centre; 'gradual', `share` of the way to the edge; or
            'late', to where the edge is expected one period after. The last two let it leave the
            band.
        drop_negative_rates
            Leave out the trials in which `interest_rate` turns negative.
        coefficient_uncertainty
            Give each trial its own draw of the model.
        start, actual_shocks
            Begin at a period of the sample instead of after it; and run the one trial that has the
            shocks that then happened.
        seed
            The same seed gives the same shocks, whatever the band. None takes a fresh one.

        Returns
        -------
        TargetZoneSimulation
            Every trial's paths, policy shocks and interventions, with their statistics.

        Examples
        --------
        >>> zone = ew.papers.fackler.target_zone("brazil", lags=2)
        >>> runs = [zone.simulate(half_width=width) for width in (0.05, None)]
        >>> [round(float(run.volatility()["exchange_rate"]), 3) for run in runs]
        [0.032, 0.055]

        References
        ----------
        Fackler, J., L. Filer and Y. Kim (2003). Exchange rate targeting and economic stabilization:
        an empirical exploration. Working paper, University of Kentucky.
        """
        horizon = options.whole("horizon", horizon, 1, 10_000)
        zone = Zone.of(half_width, centre, crawl, horizon, rule, share)
        if options.flag("drop_negative_rates", drop_negative_rates) and not self._rate:
            raise OptionError(
                Message(
                    "drop_negative_rates needs TargetZone(..., interest_rate=...).",
                    "No column was named as the interest rate.",
                    ("turn off {drop_negative_rates}",),
                )
            )
        first = self._history.design.nobs if start is None else self._history.row(start)
        uncertain = options.flag("coefficient_uncertainty", coefficient_uncertainty)
        actual, seed = options.flag("actual_shocks", actual_shocks), options.seed(seed)
        futures = self._futures(
            horizon, options.whole("trials", trials, 1), first, actual, uncertain, seed
        )
        paths, policy, sides = futures.run(zone)
        sample, flags = self._history.design.sample, self._context.warnings
        if not (finite := np.abs(paths[:, -1]).max(axis=1) < 1e100).all():
            # A rare draw of the model leaves the instrument powerless, and must not sink the rest.
            if not uncertain or finite.mean() < 0.5:
                raise EstimationError(
                    "The paths explode."
                    + remedy(
                        "Use a wider band, or a shorter horizon.",
                        "widen {half_width}",
                        "shorten {horizon}",
                    )
                )
            message = f"The paths overflow in {(~finite).sum():,} of {len(paths):,} trials"
            flags += (warn(f"{message}, which are left out.", InstabilityWarning),)
            paths, policy, sides = paths[finite], policy[finite], sides[finite]
        far = np.maximum(
            paths.max(axis=1) - sample.values.mean(axis=0),
            sample.values.mean(axis=0) - paths.min(axis=1),
        )
        explosive = (far > _WILD * sample.values.std(axis=0)).any(axis=1)
        negative, exhausted = np.zeros((2, len(paths)), bool)
        for name, level in self._levels.items():
            lowest = level.rebuilt(paths[..., sample.names.index(name)], futures.rows).min(axis=1)
            if name == self._rate:
                negative = lowest < 0
            else:
                exhausted = lowest < _EXHAUSTED * level.at(futures.rows - 1)
        if explosive.any():
            message = (
                f"{explosive.sum():,} of {len(paths):,} trials are explosive: a variable goes over "
                f"{_WILD} standard deviations from its mean. Under a peg the largest root is "
                f"{self._peg_root:.2f}{' at the estimates, and more in some draws' * uncertain}."
            )
            flags += (warn(message, InstabilityWarning),)
        if exhausted.any():
            flags += (
                warn(
                    f"Reserves fall below a tenth of their start in {exhausted.sum():,} of "
                    f"{len(paths):,} trials."
                ),
            )
        if drop_negative_rates and negative.all():
            raise EstimationError(
                "The interest rate turns negative in every trial, so none is left."
                + remedy("Keep them.", "turn off {drop_negative_rates}")
            )
        kept = ~negative if drop_negative_rates else slice(None)
        arrays = paths[kept], self._context.scale * policy[kept], sides[kept]
        for array in arrays:
            array.setflags(write=False)
        return TargetZoneSimulation(
            self._context,
            zone,
            uncertain,
            *arrays,
            negative_rates=int(negative.sum()),
            dropped=len(paths) - len(arrays[0]),
            exhausted=int(exhausted.sum()),
            explosive=int(explosive.sum()),
            seed=seed,
            warnings=flags,
        )

    def compare_widths(
        self,
        half_widths: Sequence[float | None] = (0.01, 0.02, 0.05, 0.1, 0.15, None),
        *,
        weights: Mapping[str, float] | None = None,
        last: int = 24,
        **keywords: Any,
    ) -> TargetZoneWidthComparison:
        """Simulate several bands on the same shocks, and find the one with the least loss.

        It gives Table 3 and Figure 2 of Fackler, Filer and Kim (2003). The loss is the weighted
        mean of the variables' variances, each relative to its variance under the widest band.

        Parameters
        ----------
        half_widths
            In the target's units. 0 is a hard peg and None a float.
        weights
            Maps variables to their weights in the loss. By default the target and the instrument
            count alike.
        last
            Volatility is measured over this many periods at the end of each trial.
        **keywords
            The other options of `simulate`.

        Returns
        -------
        TargetZoneWidthComparison
            Each width's statistics, volatilities and loss, and the `best` width.

        Examples
        --------
        >>> zone = ew.papers.fackler.target_zone("brazil", lags=2)
        >>> zone.compare_widths([0.05, 0.1, None]).loss.round(2).to_dict()
        {0.05: 0.86, 0.1: 0.91, inf: 1.0}

        References
        ----------
        Fackler, J., L. Filer and Y. Kim (2003). Exchange rate targeting and economic stabilization:
        an empirical exploration. Working paper, University of Kentucky.
        """
        if "half_width" in keywords:
            raise OptionError("Give the widths as a list, in half_widths.")
        options.whole("horizon", keywords.get("horizon", 36), 2)
        keywords["seed"] = options.seed(keywords.get("seed", 0))
        return TargetZoneWidthComparison._of(
            lambda width: self.simulate(half_width=width, **keywords), half_widths, weights, last
        )

    def _draw(
        self, horizon: int, trials: int, first: int, actual: bool, uncertain: bool, seed: int
    ) -> Futures:
        history, design = self._history, self._history.design
        options.within_limit(
            trials=trials, periods=horizon + design.lags, variables=len(design.names)
        )
        if actual and first + horizon > design.nobs:
            raise OptionError(
                f"actual_shocks needs a start with {horizon} periods of the sample left."
            )
        rng = np.random.default_rng([seed, 1])  # apart from the model's draws
        picks = (
            np.arange(first, first + horizon)[None]
            if actual
            else rng.integers(design.nobs, size=(trials, horizon))
        )
        form, centred = history.form, 0 if actual else 1
        residuals = history.residuals - centred * history.residuals.mean(axis=0)
        shocks = residuals @ history.weights.T
        inputs = residuals.T.take(picks.T, axis=1).T  # the trials side by side, as in the paths
        lag_matrices, impact = form.lag_matrices, form.impact
        if uncertain:
            assert self._shocks._sampler
            drawn = self._shocks._sampler(len(picks), seed)
            each = np.arange(len(picks)) % drawn.draws
            lag_matrices, impact = drawn.lag_matrices[..., each], drawn.impact[..., each]
            inputs += shocks[picks] @ (impact - form.impact).T
        # A VAR without lags has one lag matrix, of zeros, and the late rule looks back a period.
        if not (rows := first + design.lags):
            raise OptionError("With lags=0, start must come after the sample's first period.")
        drift = design.terms_from(rows, horizon) @ history.term_coefficients(lag_matrices)
        inputs += drift
        j = self._instrument
        return Futures(
            design.sample.values[rows - len(lag_matrices) : rows],
            lag_matrices,
            drift,
            inputs,
            shocks[:, j].take(picks.T).T,
            impact[:, j].T,
            self._target,
            rows,
        )
