"""Sign restrictions, Markov switching and thresholds: speed."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import erpt_widgets as ew

from .harness import faster, peer, seconds, within
from .var import CHAIN, IMPACT, simulate

HIGH = CHAIN + np.outer([0, 0.2, 0.2], [1, 0, 0])


def speed() -> None:
    warnings.simplefilter("ignore", ew.ErptWarning)
    rng = np.random.default_rng(0)
    data = simulate(0.5 * np.eye(7) + 0.05, np.tril(np.ones((7, 7))), 108, rng)
    signs = dict.fromkeys(["y3", "y4", "y5", "y6"], "+")

    def sample(candidates: int) -> object:
        shocks = ew.VAR(data, lags=2).fit().sign_restricted(signs, horizon=5)
        return shocks.identified_set(horizon=60, candidates=candidates)

    within("A million candidates, 7 variables, K = 5", *seconds(lambda: sample(10**6)), 1)
    if not peer("puremacro"):
        return
    from puremacro.var.identify.sign import sign_restriction_svar
    from puremacro.var.regime.ms_var import ms_var_fit
    from puremacro.var.regime.threshold import tvar_fit

    def their_sample() -> object:
        rules = {h: [0, 0, 1, 1, 1, 1, 0] for h in range(6)}
        return sign_restriction_svar(data, p=2, horizon=60, restrictions=rules, n_draws=10_000)

    # We try each candidate's opposite too, and so accept twice as many.
    assert abs(sample(10_000).accepted / their_sample().n_accepted - 2) < 0.2
    mine, other = seconds(lambda: sample(10_000), their_sample, repeats=3)
    faster("10,000 sign candidates, horizon 60", mine, "puremacro", other, 10)

    path = np.repeat(rng.integers(2, size=40), 10)[:, None]
    switching = simulate(0.5 * np.eye(7), np.eye(7), 400, rng) * (1 + path)
    model = {"lags": 1, "switching": "MSIH", "initial": "free"}
    ours, theirs = (
        lambda: ew.MarkovSwitchingVAR(switching, **model).fit(starts=1).llf,
        lambda: ms_var_fit(switching, K=2, p=1, n_iter=5000, tol=1e-10).loglik,
    )
    assert abs(ours() - theirs()) < 1e-4
    mine, other = seconds(ours, theirs)
    faster("One MSIH start to convergence, 7 variables, T = 400", mine, "puremacro", other, 10)

    frame = pd.DataFrame(data).add_prefix("y")
    split = {"lags": 2, "threshold_variable": "y0", "criterion": "ssr", "covariance": "common"}
    tried = len(ew.ThresholdVAR(frame, **split).fit().profile(draws=0).to_frame())
    ours, theirs = (
        lambda: ew.ThresholdVAR(frame, **split).fit().ssr,
        lambda: tvar_fit(data, p=2, delay_grid=(1,), n_threshold_grid=tried).rss_total,
    )
    assert 0 <= theirs() / ours() - 1 + 1e-9 < 0.02  # its grid of quantiles can miss the best
    mine, other = seconds(ours, theirs, repeats=21)
    faster(f"A search over {tried} thresholds, 7 variables, T = 108", mine, "puremacro", other, 10)


def hamilton() -> None:
    """A switching mean with four lags, on 135 simulated quarters. Each peer makes one start."""
    rng, regime, y = np.random.default_rng(0), 0, np.zeros(135)
    for t in range(len(y)):
        regime ^= int(rng.random() < (0.1, 0.25)[regime])
        y[t] = (1.2, -0.8)[regime] + 0.4 * rng.standard_normal()  # distinct regimes, so one peak

    def ours(starts: int) -> float:
        return ew.MarkovSwitchingVAR(y, lags=4, switching="MSM").fit(starts=starts).llf

    def beside(name: str, theirs: Callable[[], float], slack: float) -> None:
        assert all(-1e-6 < ours(starts) - theirs() < slack for starts in (1, 60))
        one, every, other = seconds(lambda: ours(1), lambda: ours(60), theirs)
        faster("Hamilton's model, one start", one, name, other, 10)
        faster("Hamilton's model, our usual 60 starts", every, name, other, 10)

    if statsmodels := peer("statsmodels.api"):
        truth = [0.9, 0.25, 1.2, -0.8, 0.16, 0, 0, 0, 0]
        model = partial(statsmodels.tsa.MarkovAutoregression, y, 2, 4, switching_ar=False)
        beside("statsmodels", lambda: model().fit(truth).llf, 1e-3)
    if tsecon := peer("tsecon"):
        fit = partial(tsecon.markov_switching_ar, y, k_regimes=2, order=4, switching_variance=False)
        beside("tsecon", lambda: fit()["loglik"], 0.5)  # its EM ignores the ergodic start


def economy(markov: bool, jump: float, rows: int, rng: np.random.Generator) -> np.ndarray:
    y, regime = rng.standard_normal((rows + 50, 3)) @ IMPACT.T, 0
    for t in range(1, len(y)):
        regime = regime ^ (rng.random() < 0.05) if markov else y[t - 1, 0] > 0
        y[t] = y[t] * (1 + (markov and regime)) + (HIGH if regime else CHAIN) @ y[t - 1]
        y[t, 1:] += jump * regime
    return y[50:]
