"""A small case of every model, on simulated data. Together they call every kernel.

`python -m tests.kernels.small_models FILE` pickles their answers, and the functions that ran.
"""

import cProfile
import pickle
import sys
from pathlib import Path

import erpt_widgets as ew
from erpt_widgets.errors import collect_warnings
from tests import support

FRAME = support.simulate(80, seed=1)
PAIR = FRAME[["e", "ppi"]]
BANDS = {"horizon": 3, "draws": 10}


def linear():
    fit = ew.VAR(FRAME, lags=2).fit()
    for name, settings in {
        "residual": {},
        "block": {"bootstrap": "block", "block_length": 4},
        "bias-corrected": {"bias_correct": True},
    }.items():
        yield f"{name} bootstrap", fit.recursive(**settings).irf(**BANDS).to_frame()
    yield "history", fit.recursive().historical_decomposition().to_frame()


def restricted():
    fit = ew.VAR(FRAME, lags=1).fit()
    short_run = fit.short_run({"e": [], "ppi": ["e"], "cpi": ["ppi"]}, starts=2)
    yield "short run", short_run.irf(**BANDS).to_frame()
    signs = fit.sign_restricted({"e": "+", "ppi": "+"}, horizon=1)
    yield "signs", signs.irf(**BANDS).to_frame()
    zeros = fit.zeros_and_signs({"a": {"e": "+", "cpi": 0}, "b": {"ppi": "+", "cpi": "+"}})
    yield "zeros and signs", zeros.irf(**BANDS).to_frame()
    zone = ew.TargetZone(fit.recursive(order=["ppi", "e", "cpi"]), target="cpi", instrument="e")
    yield "target zone", zone.simulate(half_width=0.5, horizon=4, trials=20).to_frame()


def regimes():
    for count, criterion in (2, "logdet"), (3, "ssr"):
        settings = {"regimes": count, "criterion": criterion, "trim": 0.25}
        fit = ew.ThresholdVAR(PAIR, threshold_variable="e", lags=1, **settings).fit()
        yield f"{count} threshold regimes", fit.recursive().irf(**BANDS).to_frame()
    shifting = PAIR + 6.0 * (PAIR.index.year % 2).to_numpy()[:, None]
    for switching in "MSIH", "MSM":
        fit = ew.MarkovSwitchingVAR(shifting, lags=1, switching=switching).fit(starts=2)
        yield f"Markov {switching}", fit.to_frame()
    yield "Markov bands", fit.recursive().irf(**BANDS).to_frame()


def censored():
    y, x = FRAME["ppi"].clip(lower=0), FRAME[["e"]]
    yield "Tobit", ew.Tobit(y, x, lags=1).fit().to_frame()
    yield "CLAD", ew.CLAD(y, x, lags=1).fit(starts=3, cov_type="bootstrap", draws=20).to_frame()
    yield "simulated Tobit", ew.Tobit.simulate(nobs=60).to_frame()
    market = ew.SimultaneousTobit.simulate(nobs=100).to_frame()
    roles = {"censored": "I", "continuous": "dp", "censored_exog": "z1", "continuous_exog": "z2"}
    yield "simultaneous Tobit", ew.SimultaneousTobit(market, **roles).fit(starts=1).to_frame()


def tobit_var():
    model = ew.TobitVAR(PAIR.assign(e=PAIR["e"].clip(lower=-1.5)), censored="e", threshold=-1.5)
    yield "IITV", model.fit().to_frame()
    yield "exact Tobit-VAR", model.fit(method="exact", sweeps=100).to_frame()
    naive = model.fit(method="naive").recursive(bands="percentile")
    yield "naive Tobit-VAR", naive.irf(**BANDS).to_frame()


def answers():
    groups = linear, restricted, regimes, censored, tobit_var
    with collect_warnings():  # ours, of few draws and short samples; NumPy's still get through
        return {name: table for group in groups for name, table in group()}


if __name__ == "__main__":
    with cProfile.Profile(builtins=False) as profile:
        found = answers()
    ran = {(entry.code.co_filename, entry.code.co_name) for entry in profile.getstats()}
    Path(sys.argv[1]).write_bytes(pickle.dumps((found, ran)))
