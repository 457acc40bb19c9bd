"""The main claims of Ordoñez-Callamand and others (2017), and the rules that judge them."""

import numpy as np

from erpt_widgets.charts.summary import number
from erpt_widgets.papers.cells import published
from erpt_widgets.papers.claims import Address, Cells, Claim, Verdict, verdict_of

from .simulations import LONG

_METHODS = ("IITV", "Naive")
# The paper says that its finding is robust to the sample's size, the errors and the regressors.
# Its single regressor is unstated, so ours is judged and is not drawn against it.
_ROBUSTNESS = {"short": ("Table 2", "T = 100"), "t(5)": ("Table 11", "T = 500")}
_ONE_REGRESSOR = {"one": ("Table 21", "Covariance 0.4")}
_COVARIANCES = {
    "0": ("Table 1", "T = 500"),
    "0.4": ("Table 2", "T = 500"),
    "0.8": ("Table 3", "T = 500"),
}
_LENGTHS = {f"{nobs:,}": f"T = {nobs}, bias" for nobs in (500, 1000, LONG)}


def _own_lag(designs: dict[str, tuple[str, str]]) -> dict[str, Address]:
    """The paper finds its main differences in the lags, which drive the impulse responses."""
    return {
        f"{method} {label}": Address(table, f"{method}: lag_fxi_1", f"{column}, RMSE")
        for label, (table, column) in designs.items()
        for method in _METHODS
    }


def _naive_over_iitv(cells: Cells, designs: dict[str, tuple[str, str]]) -> list[float]:
    return [cells[f"Naive {label}"].ours / cells[f"IITV {label}"].ours for label in designs]


def _outperforms(cells: Cells) -> tuple[Verdict, str]:
    short, fat, one = ratios = _naive_over_iitv(cells, _ROBUSTNESS | _ONE_REGRESSOR)
    return verdict_of(*(ratio > 1 for ratio in ratios)), (
        f"the naive method's RMSE for intervention's own lag is {short:.1f} times IITV's in a "
        f"short sample, {fat:.1f} times with fat tails, and {one:.1f} times with one regressor."
    )


def _gains_with_covariance(cells: Cells) -> tuple[Verdict, str]:
    none, some, much = _naive_over_iitv(cells, _COVARIANCES)
    return verdict_of(some > none, much > some), (
        f"the naive method's RMSE for intervention's own lag is {none:.1f} times IITV's with "
        f"independent shocks, {some:.1f} times at a covariance of 0.4, and {much:.1f} times at 0.8."
    )


def _consistent(cells: Cells) -> tuple[Verdict, str]:
    """In 20 times the periods, a consistent estimator should lose far more than half its bias."""
    _, middle, long = (cells[label].ours for label in _LENGTHS)
    return verdict_of(abs(long) < abs(middle) / 2), (
        f"its bias in the variance of the intervention shock, which is 1, is "
        f"{number(middle, '.2f')} with 1,000 periods and {number(long, '.2f')} with {LONG:,}."
    )


def _small_covariance(cells: Cells) -> tuple[Verdict, str]:
    """The paper calls Colombia's small and Turkey's mild, so small is less than Turkey's."""
    (first, shared), (_, second) = published("ordonez")["turkey"]["sigma_u"]
    mild = shared / np.sqrt(first * second)
    fxi, rate, covariance = (cells[label] for label in ("Purchases", "Rate", "Covariance"))
    ours = covariance.ours / np.sqrt(fxi.ours * rate.ours)
    theirs = covariance.published / np.sqrt(fxi.published * rate.published)
    return verdict_of(abs(ours) < mild), (
        f"on public monthly data their correlation is {number(ours, '.2f')}, against the paper's "
        f"{number(theirs, '.2f')} for Colombia and {mild:.2f} for Turkey."
    )


def _only_iitv_sees_inflation(cells: Cells) -> tuple[Verdict, str]:
    """Table 7 stars IITV's coefficient at 5%, and the naive one not even at 10%."""
    iitv, naive = (cells[name].ours for name in _METHODS)
    t_iitv, t_naive = iitv / cells["IITV's error"].ours, naive / cells["Naive's error"].ours
    return verdict_of(t_iitv > 1.96 and abs(t_naive) < 1.645), (
        f"a point more of inflation moves the rate by {number(iitv, '.2f')} points under IITV "
        f"(t = {number(t_iitv, '.1f')}), and by {number(naive, '.2f')} under the naive method "
        f"(t = {number(t_naive, '.1f')})."
    )


CLAIMS = (
    Claim(
        "IITV beats the naive method",
        "IITV is more accurate than estimating each policy alone, in short samples, with fat tails "
        "and with few regressors too.",
        "RMSE of the own lag",
        _own_lag(_ROBUSTNESS),
        _outperforms,
        _own_lag(_ONE_REGRESSOR),
    ),
    Claim(
        "More so as shocks covary",
        "IITV's advantage grows with the covariance of the two policy shocks.",
        "RMSE, by covariance",
        _own_lag(_COVARIANCES),
        _gains_with_covariance,
    ),
    Claim(
        "IITV is consistent",
        "IITV appears to be consistent: its bias dies out as the sample grows.",
        "bias in σ₁₁, by periods",
        {label: Address("Table 5", "IITV: sigma_11", column) for label, column in _LENGTHS.items()},
        _consistent,
    ),
    Claim(
        "Colombia's shocks barely covary",
        "In Colombia, surprises in dollar purchases and in the policy rate are nearly unrelated.",
        "variance or covariance",
        {
            "Purchases": Address("Table 7", "covariance with fxi", "IITV, fxi"),
            "Rate": Address("Table 7", "covariance with rate", "IITV, rate"),
            "Covariance": Address("Table 7", "covariance with rate", "IITV, fxi"),
        },
        _small_covariance,
    ),
    Claim(
        "Only IITV sees the Taylor rule",
        "Colombia's policy rate rises with inflation under IITV, but not under the naive method.",
        "response to inflation",
        {name: Address("Table 7", "inflation", f"{name}, rate") for name in _METHODS},
        _only_iitv_sees_inflation,
        {
            f"{name}'s error": Address("Table 7", "standard error of inflation", f"{name}, rate")
            for name in _METHODS
        },
    ),
)
