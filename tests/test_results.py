"""What holds for every model and every type of result. All the data are simulated or bundled."""

import inspect
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from pandas.testing import assert_frame_equal

import erpt_widgets as ew
from erpt_widgets.errors import collect_warnings
from tests import support

FRAME = support.simulate(120, seed=1)
PAIR = FRAME[["e", "cpi"]]
ROLES = {"exchange_rate": "e", "prices": "cpi"}
BANDS = {"horizon": 3, "draws": 20}
RATIO = {**ROLES, "horizons": 3, "draws": 20}
SIGNS = {"e": "+", "cpi": "+"}


def linear(keep):
    model = keep(ew.VAR(FRAME, lags=1, prior=keep(ew.Minnesota())))
    keep(model.describe(), model.fit().recursive().irf(**BANDS), model.fit())
    fit = keep(keep(ew.VAR(FRAME, lags=1)).fit())
    keep(ew.VAR(FRAME).select_order(), fit.diagnostics(), fit.granger_tests())
    keep(fit.test_causality("cpi"), fit.summary(), fit.forecast(conditions={"e": [1]}, **BANDS))
    shocks = keep(fit.recursive())
    keep(shocks.fevd(**BANDS), shocks.pass_through(**RATIO), shocks.scenario(**ROLES, **BANDS))
    keep(shocks.historical_decomposition(), shocks.rolling_pass_through(**RATIO, window=110))
    keep(keep(fit.short_run({"e": [], "ppi": ["e"], "cpi": ["ppi"]})).overidentification_test())
    signs = keep(fit.sign_restricted(SIGNS, horizon=1))
    keep(keep(signs.identified_set(horizon=2, candidates=5000)).impacts)
    keep(signs.median_target(**BANDS))
    keep(keep(fit.zeros_and_signs({"a": SIGNS | {"ppi": 0}})).pass_through_by_shock(**RATIO))
    zone = keep(ew.TargetZone(shocks, target="cpi", instrument="e"))
    futures = {"horizon": 4, "trials": 20, "coefficient_uncertainty": True}
    keep(zone.simulate(half_width=0.5, **futures), zone.compare_widths([1, 2], last=2, **futures))


def single_equations(keep):
    keep(keep(ew.DistributedLag(FRAME, **ROLES, lags=2)).fit())
    projections = keep(keep(ew.LocalProjections(FRAME, **ROLES, state="ppi")).fit())
    keep(projections.pass_through(horizons=2), projections.pass_through_difference(horizons=2))
    keep(ew.compare_methods(FRAME, **RATIO, lags=1))


def study(keep):
    found = keep(ew.Study(support.levels()))
    keep(found.checks, found.pass_through(), found.verdicts(), found.scenario())
    keep(found.contribution(), found.forecast(), found.ranking(), found.backtest())
    keep(found.changes_since(found.to_html(brief=True).encode()))
    sales = np.random.default_rng(0).exponential(size=160) * (np.arange(160) % 7 == 0)
    keep(keep(ew.Study(support.levels().assign(fx_sales=sales))).intervention_effects())


def regimes(keep):
    fit = keep(keep(ew.ThresholdVAR(PAIR, threshold_variable="e", lags=1)).fit())
    keep(fit.profile(draws=20), fit.linearity_test(draws=20), fit.residual_plots("e"))
    shocks = keep(fit.recursive())
    keep(shocks.pass_through_difference(**RATIO))
    keep(keep(shocks.generalised(sizes=[1, 2], paths=20)).irf(**BANDS))
    shifting = PAIR + 6.0 * (PAIR.index.year % 2).to_numpy()[:, None]
    fit = keep(keep(ew.MarkovSwitchingVAR(shifting, lags=1, switching="MSIH")).fit(starts=2))
    keep(keep(fit.recursive()).irf(**BANDS), fit.linearity_test(draws=2))


def censored(keep):
    sample = keep(ew.Tobit.simulate(nobs=150))
    keep(sample.monte_carlo(replications=10))
    for kind in ew.CLAD, ew.Tobit:
        fit = keep(keep(kind.from_formula("y ~ center(x)", sample.to_frame(), lags=1)).fit())
        keep(fit.smallest_root(draws=20))
    keep(fit.irf(paths=20, **BANDS))

    market = keep(ew.SimultaneousTobit.simulate(nobs=400)).to_frame()
    roles = {"censored": "I", "continuous": "dp", "censored_exog": "z1", "continuous_exog": "z2"}
    fit, later = (
        keep(ew.SimultaneousTobit(x, **roles)).fit() for x in (market[:200], market[200:])
    )
    keep(fit, fit.compare_samples(later), fit.compare_estimators(), fit.profile())
    keep(fit.counterfactual(draws=20), fit.instrumental_variables())

    sample = keep(ew.TobitVAR.simulate(nobs=150, threshold=0))
    fit = keep(keep(ew.TobitVAR(sample.to_frame()[["fxi", "rate"]], censored="fxi")).fit())
    keep(sample.recovery(fit), sample.monte_carlo(replications=10, methods=["naive", "step1"]))
    keep(keep(fit.recursive()).irf(**BANDS))


def data_and_papers(keep):
    keep(ew.datasets.describe("brazil"), ew.papers.banner(FRAME))
    keep(ew.transforms.chow_lin(FRAME["cpi"].resample("QS").sum(), FRAME[["ppi"]]))
    keep(ew.papers.akashi.figure(ew.papers.akashi.daily(or_simulate=True), 2))
    keep(ew.papers.replicate("cozmanca_manea", tables=["Table 1"]))
    keep(ew.papers.fackler.target_zone(lags=1))


def course(keep):
    keep(ew.course.check("start.ordering", 1), ew.PricingExplorer().result)


def everything(treated=lambda thing: thing):
    """Whatever is kept is `treated` first, and so before anything is made from it."""
    kept = []

    def keep(*things):
        kept.extend(map(treated, things))
        return kept[-1]

    with collect_warnings():  # of few draws and short samples
        for group in linear, single_equations, study, regimes, censored, data_and_papers, course:
            group(keep)
    return kept


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


def assert_same(ours, others):
    with collect_warnings():
        for one, other in zip(ours, others, strict=True):
            assert type(one) is type(other)
            if hasattr(one, "to_frame"):
                assert_frame_equal(one.to_frame(), other.to_frame(), check_exact=True)
            if hasattr(one, "summary"):
                assert one.summary().as_text() == other.summary().as_text()


@pytest.fixture(scope="module")
def things():
    return everything()


def test_these_cases_give_every_model_and_every_type_of_result(things):
    kinds = [getattr(ew.results, name) for name in ew.results.__all__]
    models = [x for x in vars(ew).values() if inspect.isclass(x) and "models" in x.__module__]
    missed = {*kinds, *models} - set(map(type, things))
    assert missed == {ew.results.Result, ew.results.ModelResult}


def test_all_survive_pickle_before_and_after_use(things):
    assert_same(things, everything(copied))
    assert_same(things, map(copied, things))


def test_all_are_the_same_when_other_processes_do_the_work(things):
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn) as pool, ew.running_on(pool):
        assert_same(things, everything())


def test_every_fit_has_a_covariance_and_residuals_that_go_with_it(things):
    fits = [x for x in things if isinstance(x, ew.results.ModelResult)]
    assert len(set(map(type, fits))) >= 8
    for fit in fits:
        errors = fit.bse if fit.bse.ndim == 1 else fit.bse.stack(future_stack=True)
        variances = pd.Series(np.diag(fit.cov_params()), fit.cov_params().index)
        np.testing.assert_allclose(variances.loc[errors.index], errors**2, rtol=1e-9)
        assert fit.resid.index.equals(fit.fittedvalues.index)
        assert len(fit.resid) == fit.nobs


def test_every_result_draws_on_a_users_axes(things):
    for result in {type(x): x for x in things if isinstance(x, ew.results.Result)}.values():
        with collect_warnings():
            axes = Figure().subplots(len(result._chart().panels), squeeze=False)
            result.plot(ax=axes)
        assert all(ax.has_data() for ax in axes.flat), type(result)
