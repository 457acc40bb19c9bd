"""Writes the answers of the peers on PyPI."""

import json
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
import tsecon
from puremacro.var.regime.ms_var import ms_var_fit
from puremacro.var.regime.threshold import tvar_fit
from scipy import optimize, stats
from tsdisagg.ts_disagg import build_chao_lin_covariance, build_distribution_matrix

HERE = Path(__file__).parents[1]


def simulated(name):
    return pd.read_csv(HERE / f"data/simulated_{name}.csv")


def plain(value):
    """Lists for arrays, and 12 significant digits."""
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if np.ndim(value):
        return [plain(each) for each in np.asarray(value).tolist()]
    value = value.item() if isinstance(value, np.generic) else value
    return float(f"{value:.12g}") if isinstance(value, float) else value


def save(name, data, packages, calls, results, formulas=(), **more):
    """`formulas` names the results that no package gave, and says how this script computed them."""
    case = {"data": f"data/simulated_{data}.csv", "peers": {x: version(x) for x in packages}}
    case |= {"calls": calls, "formulas": formulas, **more, "results": results}
    lines = (f' "{k}": {json.dumps(v, separators=(",", ":"))}' for k, v in plain(case).items())
    (HERE / f"answers/{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def chi_square(statistic, df):
    return {"statistic": statistic, "df": [df], "p_value": stats.chi2.sf(statistic, df)}


def var(horizon=8):
    data = simulated("var")
    fit, order = sm.tsa.VAR(data).fit(2), sm.tsa.VAR(data).select_order(6)
    criteria = {"aic": "aic", "sc": "bic", "hq": "hqic", "fpe": "fpe"}
    white = np.linalg.solve(np.linalg.cholesky(fit.sigma_u_mle), fit.resid.T)
    skewness = fit.nobs * (stats.skew(white, axis=1) ** 2).sum() / 6
    kurtosis = fit.nobs * (stats.kurtosis(white, axis=1) ** 2).sum() / 24
    tests = {
        "portmanteau_16": fit.test_whiteness(16),
        "portmanteau_adjusted_16": fit.test_whiteness(16, adjusted=True),
        "jarque_bera": fit.test_normality(),
    }
    assert np.isclose(skewness + kurtosis, tests["jarque_bera"].test_statistic, rtol=1e-10)
    results = {
        "nobs": fit.nobs,
        "regressors": fit.params.index,
        "coef": fit.params.T,
        "se": fit.bse.T,
        "sigma_dof": fit.sigma_u,
        "sigma_ml": fit.sigma_u_mle,
        "loglik": fit.llf,
        "root_moduli": np.sort(1 / np.abs(fit.roots))[::-1],
        "irf_orth": fit.irf(horizon).orth_irfs,
        "irf_orth_cumulative": fit.irf(horizon).orth_cum_effects,
        "irf_unit": fit.irf(horizon).irfs,
        "fevd": fit.fevd(horizon).decomp.swapaxes(0, 1),
        "lag_selection": {
            "lag_max": 6,
            "selected": {ours: order.selected_orders[key] for ours, key in criteria.items()},
            **{ours: order.ics[key][1:] for ours, key in criteria.items()},
        },
        "tests": {
            **{name: chi_square(test.test_statistic, test.df) for name, test in tests.items()},
            "skewness": chi_square(skewness, fit.neqs),
            "kurtosis": chi_square(kurtosis, fit.neqs),
        },
    }
    calls = ["VAR(data).fit(2), with irf, fevd, test_whiteness and test_normality", "select_order"]
    formulas = [
        "skewness and kurtosis are Lutkepohl's (2005) statistics, from scipy's skew and kurtosis "
        "of the Cholesky-standardised residuals. They add up to statsmodels' jarque_bera."
    ]
    spec = {"lags": 2, "horizon": horizon}
    save("var/estimates", "var", ["statsmodels", "scipy"], calls, results, formulas, spec=spec)

    bands = tsecon.var_irf_bands(
        data.to_numpy(), lags=2, horizon=horizon, method="bootstrap", alpha=0.1, n_boot=50_000
    )
    results = {"bootstrap": {key: np.round(bands[key], 6) for key in ("lower", "upper")}}
    calls = ["var_irf_bands(data, lags=2, method='bootstrap', alpha=0.1, n_boot=50_000)"]
    tolerance = {"bootstrap_share_of_band_width": 0.12}
    save("var/bootstrap", "var", ["tsecon"], calls, results, spec=spec, tolerance=tolerance)


def unit_roots():
    """The package calls statsmodels for the ADF and arch for Phillips-Perron, so not those."""
    y, spec, cases = simulated("persistent")["level"].to_numpy(), {"y": "level", "lags": 4}, []

    def adf(trend, **lags):
        found = tsecon.adf(y, regression=trend, **lags)
        same = {key: found[key] for key in ("statistic", "p_value", "nobs")}
        return same | {"lags": found["used_lag"], "critical": found["crit"]}

    for trend in "n", "c", "ct":
        fixed, chosen = adf(trend, autolag=None, maxlag=4), adf(trend, autolag="aic", maxlag=8)
        cases.append({"trend": trend, **fixed, "aic_maxlag8": chosen})
    by_bic = [adf(case["trend"], autolag="bic", maxlag=8)["lags"] for case in cases]
    assert by_bic != [case["aic_maxlag8"]["lags"] for case in cases]
    calls = ["adf(level, regression, autolag=None, maxlag=4)", "adf(..., autolag='aic', maxlag=8)"]
    save("series/adf", "persistent", ["tsecon"], calls, {"cases": cases}, spec=spec)

    cases = []
    for trend in "n", "c", "ct":
        for test in "tau", "rho":
            found = tsecon.phillips_perron(y, regression=trend, test_type=test, lags=4)
            answer = {"statistic": found["stat"], "p_value": found["pvalue"]}
            cases.append({"trend": trend, "test": test} | answer)
    calls = ["phillips_perron(level, regression, test_type, lags=4)"]
    save("series/pp", "persistent", ["tsecon"], calls, {"cases": cases}, spec=spec)


def chow_lin(name, column, conversion, rho=None, least_rho=0.0):
    data = simulated("annual")
    y, x = data[column].to_numpy()[::4], sm.add_constant(data["x"].to_numpy())
    weights = {"sum": [1, 1, 1, 1], "mean": [0.25] * 4, "last": [0, 0, 0, 1]}[conversion]
    to_years = np.kron(np.eye(len(y)), weights)

    def gls(rho):
        quarterly = build_chao_lin_covariance(rho, 1.0, len(x))
        fit = sm.GLS(y, to_years @ x, to_years @ quarterly @ to_years.T).fit()
        return fit, x @ fit.params + build_distribution_matrix(quarterly, to_years) @ fit.resid

    if rho is None:
        near = max(np.arange(-0.98, 0.99, 0.01), key=lambda rho: gls(rho)[0].llf)
        bounds, exact = (near - 0.01, near + 0.01), {"xatol": 1e-10}
        best = optimize.minimize_scalar(lambda rho: -gls(rho)[0].llf, bounds=bounds, options=exact)
        rho, rtol = max(best.x, least_rho), 1e-4
    else:
        rtol = 1e-8
    fit, series = gls(rho)
    save(
        f"chow_lin/{name}",
        "annual",
        ["statsmodels", "tsdisagg", "scipy"],
        ["GLS", "build_chao_lin_covariance", "build_distribution_matrix", "minimize_scalar"],
        {"rho": rho, "coef": fit.params, "se": fit.bse, "loglik": fit.llf, "series": series},
        [
            "This script joins the parts: statsmodels' GLS on tsdisagg's covariance, rho at the "
            "peak of its likelihood, and tsdisagg's matrix to spread the residuals."
        ],
        spec={"low_frequency": column, "indicator": "x", "conversion": conversion},
        tolerance={"rho_atol": 1e-4, "series_rtol": rtol},
    )


def threshold_var(trim=0.15):
    data = simulated("threshold")
    y, x, z = data.to_numpy()[1:], sm.add_constant(data.to_numpy()[:-1]), data["e"].to_numpy()[:-1]
    # The peer searches quantiles, so it is given enough to fall between every pair of values.
    fit = tvar_fit(data.to_numpy(), p=1, delay_grid=[1], n_threshold_grid=2000, trim=trim)
    threshold = z[z <= fit.threshold].max()

    def equations(rows):
        return [sm.OLS(column[rows], x[rows]).fit() for column in y.T]

    def covariance(*regimes):
        u = np.hstack([[each.resid for each in equations(rows)] for rows in regimes])
        return u @ u.T / u.shape[1]

    def logdet(*regimes):
        return np.linalg.slogdet(covariance(*regimes))[1]

    candidates = [c for c in z if trim <= (z <= c).mean() <= 1 - trim]
    best = min(candidates, key=lambda c: logdet(z <= c, z > c))
    regimes = z <= threshold, z > threshold
    llf = sum(
        stats.multivariate_normal(cov=covariance(rows))
        .logpdf(np.transpose([each.resid for each in equations(rows)]))
        .sum()
        for rows in regimes
    )
    results = {
        "threshold": threshold,
        "ssr": fit.rss_total,
        "n_low": fit.n_low,
        "n_high": fit.n_high,
        "coef_low": np.column_stack([fit.intercept_low, fit.A_low]),
        "coef_high": np.column_stack([fit.intercept_high, fit.A_high]),
        "sigma_dof": [fit.Sigma_low, fit.Sigma_high],
        "sigma_ml": covariance(*regimes),
        "se": [np.transpose([each.bse for each in equations(rows)]) for rows in regimes],
        "loglik": llf,
        "exhaustive": {
            "threshold_by_logdet": best,
            "sup_lr": len(y) * (logdet(np.isfinite(z)) - logdet(z <= best, z > best)),
        },
    }
    calls = ["tvar_fit(data, p=1, delay_grid=[1], n_threshold_grid=2000, trim=0.15)", "OLS"]
    formulas = [
        "sigma_ml and loglik come from the residuals of statsmodels' OLS in each regime.",
        "exhaustive is this script's search of every observed value, by the log determinant.",
    ]
    spec = {"lags": 1, "delay": 1, "threshold_variable": "e", "trim": trim}
    packages = ["puremacro", "statsmodels", "scipy"]
    save("regimes/tvar", "threshold", packages, calls, results, formulas, spec=spec)


def setar():
    y = simulated("setar")["y"].to_numpy()
    fit, test = tsecon.setar(y, 2, delay=2), tsecon.setar_test(y, 2, delay=2)
    results = {"threshold": fit["threshold"], "sup_f": test["stat"]}
    results |= {f"coef_{side}": fit[f"params_{side}"] for side in ("low", "high")}
    results |= {key: fit[key] for key in ("thresholds", "ssr_path")}
    calls = ["setar(y, 2, delay=2)", "setar_test(y, 2, delay=2)"]
    save("regimes/setar", "setar", ["tsecon"], calls, results)


def markov(switching, truth):
    """The search starts from the simulation's truth, in the peer's order of parameters."""
    y = simulated("markov")[switching].to_numpy()
    if switching == "MSM":
        model = sm.tsa.MarkovAutoregression(y, 2, order=2, switching_ar=False)
    else:
        model = sm.tsa.MarkovRegression(y[1:], 2, exog=y[:-1], switching_variance="H" in switching)
    fit = model.fit(truth, method="bfgs", maxiter=2000, gtol=1e-7, cov_type="approx")
    results = {
        "names": model.param_names,
        "params": fit.params,
        "se": fit.bse,
        "loglik": fit.llf,
        "aic": fit.aic,
        "bic": fit.bic,
        "nobs": fit.nobs,
        "expected_durations": fit.expected_durations,
        "filtered": fit.filtered_marginal_probabilities.round(5),
        "smoothed": fit.smoothed_marginal_probabilities.round(5),
    }
    calls = [f"{type(model).__name__}(...).fit({truth}, method='bfgs', cov_type='approx')"]
    name = f"regimes/ms_{switching.lower()}"
    save(name, "markov", ["statsmodels"], calls, results, spec={"y": switching})


def markov_var():
    y = simulated("markov_var").to_numpy()
    fit = ms_var_fit(y, K=2, p=1, n_iter=5000, tol=1e-11)
    order = np.argsort(np.linalg.det(fit.Sigma))  # from calm to volatile
    mean, sigma, transition = fit.mu[order], fit.Sigma[order], fit.P[np.ix_(order, order)]
    u = y[1:] - y[:-1] @ fit.A.T
    densities = [stats.multivariate_normal(*each).pdf(u) for each in zip(mean, sigma, strict=True)]
    ahead, ergodic = np.linalg.matrix_power(transition, 10_000)[0], 0.0
    for density in np.transpose(densities):
        ergodic += np.log(ahead @ density)
        ahead = ahead * density / (ahead @ density) @ transition
    results = {"intercept": mean, "A": fit.A, "sigma": sigma, "transition": transition}
    results |= {"loglik": fit.loglik, "loglik_ergodic_start": ergodic}
    results["smoothed"] = fit.smoothed_probs[:, order].round(5)
    calls = ["ms_var_fit(data, K=2, p=1, n_iter=5000, tol=1e-11)"]
    formulas = ["loglik_ergodic_start is Hamilton's filter at the peer's estimates, written here."]
    save("regimes/msvar_msih", "markov_var", ["puremacro"], calls, results, formulas)


if __name__ == "__main__":
    var()
    unit_roots()
    chow_lin("fixed", "flow", "sum", rho=0.9)
    chow_lin("sum", "flow", "sum")
    chow_lin("mean", "index", "mean")
    chow_lin("last", "stock", "last", rho=0.7)
    chow_lin("truncated", "zigzag", "sum")
    chow_lin("negative", "zigzag", "sum", least_rho=-1)
    threshold_var()
    setar()
    markov("MSIA", [0.92, 0.15, -0.5, 1.5, 0.6, 0.2, 0.25])
    markov("MSIAH", [0.92, 0.15, -0.5, 1.5, 0.6, 0.2, 0.16, 1.44])
    markov("MSM", [0.92, 0.15, -1, 2, 0.36, 0.3, 0.18])
    markov_var()
