import numpy as np
import pytest
from numpy.testing import assert_allclose

import erpt_widgets as ew
from erpt_widgets.errors import EstimationError, OptionError, WeakIdentificationWarning
from erpt_widgets.models.var.reduced_form.posterior import Posterior
from tests import support

FIT = ew.VAR(support.simulate(120, 0), lags=1).fit()
SCHEME = {"a": {"e": "+", "cpi": 0}, "b": {"ppi": "+", "cpi": "+"}, "c": {"cpi": "+"}}
RATIO = {"exchange_rate": "e", "prices": ["cpi"], "horizons": [1, 12]}


def us_forbes():
    roles = {
        "exchange_rate": "dollar_index",
        "output": "industrial_production",
        "interest_rate": "fed_funds_rate",
        "foreign": "oil_price",
    }
    frame = ew.transforms.pricing_chain(
        ew.datasets.load("us_pricing_chain"),
        **roles,
        prices=["import_prices", "consumer_prices"],
        output_as="growth",
        up_is="appreciation",
    )
    return frame, ew.papers.forbes.scheme(**roles, prices="consumer_prices")


def test_without_a_block_truncation_steadies_the_forbes_scheme_and_the_block_is_advised():
    frame, scheme = us_forbes()
    ratio = {"exchange_rate": "dollar_index", "prices": "consumer_prices", "horizons": 12}
    ratio |= {"shock": "exchange rate", "seed": 3}  # whose median, untruncated, is 0.69
    with pytest.warns(WeakIdentificationWarning, match=r"exogenous_block=\['oil_price'\]"):
        loose = ew.VAR(frame).fit().zeros_and_signs(**scheme).pass_through(**ratio)
    assert "Truncating the" in loose.summary().as_text()
    advised = ew.VAR(frame, exogenous_block=["oil_price"]).fit().zeros_and_signs(**scheme)
    block = advised.pass_through(**ratio)
    assert not any("carry the weight" in message for message in block.warnings)
    assert_allclose(*(x.to_frame()["estimate"] for x in (loose, block)), atol=0.05)


def test_weights_that_are_well_behaved_are_left_as_they_are():
    assert "Truncating" not in FIT.zeros_and_signs(SCHEME).irf(horizon=0).summary().as_text()


@pytest.mark.parametrize("block", [(), "oil_price"])
def test_every_draw_of_the_forbes_scheme_meets_its_restrictions(block):
    frame, scheme = us_forbes()
    place = list(frame).index
    with ew.errors.collect_warnings():
        form = (
            ew.VAR(frame, exogenous_block=block)
            .fit()
            .zeros_and_signs(**scheme, horizon=1)
            ._sampler(50, 0)
        )
    impact, lags = form.impact.transpose(2, 0, 1), form.lag_matrices.transpose(0, 3, 1, 2)
    lasting, after = np.linalg.solve(np.eye(6) - lags.sum(axis=0), impact), lags[0] @ impact
    assert_allclose(impact @ impact.mT, form.covariance.T, atol=1e-10)
    for j, (shock, cells) in enumerate(scheme["shocks"].items()):
        for name, mark in cells.items():
            both = np.array([impact[:, place(name), j], after[:, place(name), j]])
            assert (
                (both > 0).all()
                if mark == "+"
                else (both < 0).all()
                if mark
                else abs(both[0]).max() < 1e-10
            )
        for name in scheme["long_run"].get(shock, ()):
            assert abs(lasting[:, place(name), j]).max() < 1e-10


def test_the_order_of_the_shocks_matters_neither_as_listed_nor_as_drawn():
    # Zeros on two correlated variables keep the weights bounded, and so the noise small.
    rules = {"e": "+", "ppi": 0}, {"e": "+", "cpi": 0}, {"cpi": "+"}

    def impacts(names, step=1):
        form = FIT.zeros_and_signs(dict(list(zip(names, rules, strict=True))[::step]))._sampler(
            20_000, 0
        )
        return form.impact[:, ::step], form.impact[:, ::step].var(axis=-1) / form.effective

    (first, noise), (renamed, more) = impacts("abc"), impacts("zyx")  # whose second is drawn first
    assert (first == impacts("abc", -1)[0]).all()
    assert (
        abs(first.mean(axis=-1) - renamed.mean(axis=-1)) < 3.5 * np.sqrt(noise + more) + 1e-12
    ).all()


def test_the_weights_give_the_posterior_of_the_models_near_the_zero():
    """Unrestricted draws within a small distance of the zero, measured in (A0, A+)."""
    fit = ew.VAR(support.simulate(25, 0, support.LAG[:2, :2], support.IMPACT[:2, :2]), lags=1).fit()
    rng = np.random.default_rng(0)
    form, angle = Posterior(fit._estimates).draw(600_000, rng), rng.uniform(0, 2 * np.pi, 600_000)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]).T
    impact, lag = form.impact.transpose(2, 0, 1) @ turn, form.lag_matrices[0].transpose(2, 0, 1)
    w = np.linalg.inv(impact)
    gap = w - w @ lag
    near = (np.abs(gap[:, 1, 0]) < 0.02) & (impact[:, 0, 0] > 0)  # the long-run zero is a plane
    near[near] = np.abs(np.linalg.eigvals(lag[near])).max(axis=1) < 1
    drawn = fit.zeros_and_signs({"s": {"e": "+"}}, long_run={"s": "ppi"})._sampler(20_000, 0)
    assert_allclose(drawn.impact[:, 0].mean(axis=-1), impact[near, :, 0].mean(axis=0), atol=0.015)
    assert_allclose(drawn.lag_matrices[0].mean(axis=-1), lag[near].mean(axis=0), atol=0.02)


def test_with_no_zeros_it_agrees_with_the_pure_sign_sampler():
    signs, how = {"e": "+", "cpi": "-"}, {"horizon": 4, "draws": 20_000}
    pure = FIT.sign_restricted(signs, horizon=2)
    ours = FIT.zeros_and_signs({"restricted": signs}, horizon=2)
    for column in "estimate", "lower", "upper":
        assert_allclose(
            support.cube(ours.irf(**how), column), support.cube(pure.irf(**how), column), atol=0.03
        )


def test_enough_zeros_recover_the_true_pass_through_and_flag_a_shock_that_leaves_the_rate():
    scheme = {"e": {"e": "+"}, "ppi": {"e": 0, "ppi": "+"}, "cpi": {"e": 0, "ppi": 0, "cpi": "+"}}
    lag = support.LAG * [[0], [1], [1]]  # prices never move the rate
    shocks = ew.VAR(support.simulate(20_000, 0, lag), lags=1).fit().zeros_and_signs(scheme)
    with pytest.warns(WeakIdentificationWarning, match="to the ppi shock"):
        table = (
            shocks.pass_through_by_shock(
                **RATIO | {"horizons": [1, 2, 12]}, shocks=["e", "ppi"], level=0.99
            )
            .to_frame()
            .set_index(["shock", "horizon"])
        )
    assert table.loc[("e", 12), "estimate"] == pytest.approx(
        support.true_pass_through(12, lag)[1], abs=0.02
    )
    assert (table.loc[("e", 12), "weak"], table.loc[("ppi", 2), "weak"]) == (False, True)
    assert 500 < shocks.effective_sample_size() <= 1000


def test_the_decomposition_adds_up():
    table = FIT.zeros_and_signs(SCHEME).historical_decomposition().to_frame()
    assert_allclose(
        table.pivot_table("value", "period", "variable", "sum")[support.NAMES],
        support.simulate(120, 0)[1:],
    )


def test_impossible_schemes_say_why():
    with pytest.raises(OptionError, match="too many zeros"):
        FIT.zeros_and_signs({name: {"e": 0, "ppi": "+"} for name in "abc"})
    with pytest.raises(OptionError, match=r"exogenous_block=\['e'\]"):
        FIT.zeros_and_signs({x: {"e": 0, "ppi": "+"} for x in "ab"}, long_run={"a": "e", "b": "e"})
    with pytest.raises(EstimationError, match="fail most"):
        FIT.zeros_and_signs({name: {"e": "+", "ppi": "-"} for name in "abc"}).irf()
