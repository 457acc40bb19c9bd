# The VAR's LM and likelihood-ratio tests, Granger causality, and short-run and sign restrictions.
source("scripts/common.R")

y <- as.matrix(simulated("var"))
n <- ncol(y)
variables <- colnames(y)
lagged <- function(x, lags) embed(x, lags + 1)[, -(1:n), drop = FALSE]
x <- lagged(y, 2)
colnames(x) <- paste0(variables, ".l", rep(1:2, each = n))
now <- y[-(1:2), ]
fit <- lm(now ~ x)
u <- resid(fit)
nobs <- nrow(u)

past <- lagged(rbind(matrix(0, 3, n), u), 3)
auxiliary <- function(test) anova(lm(u ~ x + past), lm(u ~ x), test = test)[2, ]
rao <- auxiliary("Wilks")
rao_df <- c(rao[["num Df"]], floor(rao[["den Df"]]))
lm_test <- chi_square(nobs * auxiliary("Pillai")$Pillai, 3 * n^2)
lm_test$df <- I(lm_test$df)
common <- y[-(1:6), ]
longest <- lagged(y, 6)
with_lags <- function(p) if (p) lm(common ~ longest[, 1:(n * p)]) else lm(common ~ 1)
ratios <- sapply(1:6, function(p) {
  wilks <- anova(with_lags(p), with_lags(p - 1), test = "Wilks")$Wilks[2]
  -df.residual(with_lags(p)) * log(wilks)
})
save_answer(
  "var/lm_tests", "var", "stats",
  c("anova(lm(u ~ x + past), lm(u ~ x), test = 'Pillai' or 'Wilks'), with zeros before the sample",
    "anova(with_lags(p), with_lags(p - 1), test = 'Wilks'), on the rows that six lags leave"),
  formulas = c(
    "breusch_godfrey is the observations times Pillai's trace.",
    "edgerton_shukur is anova's F for Wilks' lambda, with the second degrees of freedom floored.",
    "lag_lr is Sims' statistic: minus the residual degrees of freedom times log Wilks' lambda."
  ),
  spec = list(lags = 2, lm_lags = 3, max_lags = 6),
  results = list(
    tests = list(
      breusch_godfrey_3 = lm_test,
      edgerton_shukur_3 = list(
        statistic = rao[["approx F"]], df = rao_df,
        p_value = pf(rao[["approx F"]], rao_df[1], rao_df[2], lower.tail = FALSE)
      )
    ),
    lag_lr = chi_square(ratios, n^2)
  )
)

granger <- function(caused, causing) {
  rows <- data.frame(outcome = now[, caused], x)
  full <- lm(outcome ~ ., rows)
  short <- lm(outcome ~ ., rows[!sub("[.]l.$", "", names(rows)) %in% causing])
  test <- function(kind, vcov = NULL) {
    second_row(lmtest::waldtest(short, full, test = kind, vcov = vcov))
  }
  hc3 <- sandwich::vcovHC(full, type = "HC3")
  list(
    caused = caused, causing = I(causing), f = test("F"), wald = test("Chisq"),
    f_hc3 = test("F", hc3), wald_hc3 = test("Chisq", hc3)
  )
}
save_answer(
  "var/granger", "var", c("lmtest", "sandwich"),
  "waldtest(short, full, test = 'F' or 'Chisq', vcov = NULL or vcovHC(full, type = 'HC3'))",
  spec = list(lags = 2),
  results = list(cases = list(
    granger("ppi", "e"), granger("ppi", "oil"), granger("e", "cpi"),
    granger("cpi", c("oil", "e")), granger("oil", c("e", "ppi", "cpi"))
  ))
)

# [horizon, response, shock], from slopes[regressor, equation].
responses <- function(slopes, impact, horizon) {
  out <- array(0, c(horizon + 1, n, ncol(impact)))
  state <- rbind(impact, 0 * impact)
  for (h in 0:horizon) {
    out[h + 1, , ] <- state[1:n, ]
    state <- rbind(crossprod(slopes, state), state[1:n, , drop = FALSE])
  }
  out
}

paths <- "e ~ ppi; ppi ~ cpi; cpi ~ oil + e; oil ~~ oil; e ~~ e; ppi ~~ ppi; cpi ~~ cpi"
structural <- lavaan::lavaan(
  paths, sample.cov = crossprod(u) / df.residual(fit), sample.nobs = nobs,
  sample.cov.rescale = FALSE, fixed.x = FALSE, information = "expected",
  optim.method = "GN", optim.gn.tol.x = 1e-11
)
part <- function(what, name) {
  unclass(lavaan::lavInspect(structural, what)[[name]])[variables, variables]
}
deviations <- unname(sqrt(diag(part("est", "psi"))))
impact <- solve(diag(n) - part("est", "beta"), diag(deviations))
irf <- responses(coef(fit)[-1, ], impact, 8)
squares <- apply(irf[1:8, , ]^2, 2:3, cumsum)
measures <- lavaan::fitMeasures(structural)
save_answer(
  "var/short_run", "var", "lavaan",
  sprintf("lavaan('%s', sample.cov = crossprod(u) / df.residual(fit), ...)", paths),
  formulas = c(
    "shock_sd_se is the delta method on lavaan's standard errors of the variances.",
    "irf and fevd run lm's coefficients forward from lavaan's impact matrix."
  ),
  spec = list(lags = 2, horizon = 8),
  results = list(
    coef = part("est", "beta"), se = part("se", "beta"), shock_sd = deviations,
    shock_sd_se = unname(diag(part("se", "psi"))) / (2 * deviations),
    irf = irf, fevd = squares / c(apply(squares, 1:2, sum)),
    overidentification = chi_square(measures[["chisq"]], measures[["df"]])
  )
)

# On a short sample the posterior's degrees of freedom show in the bands.
rows <- 32
x <- x[1:(rows - 2), ]
fit <- lm(now[1:(rows - 2), ] ~ x)
u <- resid(fit)
set.seed(0)
signs <- c(e = 1, ppi = 1)
restricted <- match(names(signs), variables)
spread <- t(chol(solve(crossprod(cbind(1, x)))))
kept <- do.call(rbind, replicate(20000, simplify = FALSE, {
  root <- chol(solve(rWishart(1, df.residual(fit), solve(crossprod(u)))[, , 1]))
  slopes <- (coef(fit) + spread %*% matrix(rnorm(length(coef(fit))), ncol = n) %*% root)[-1, ]
  q <- matrix(rnorm(n * 50), n)
  tries <- responses(slopes, crossprod(root, sweep(q, 2, sqrt(colSums(q^2)), "/")), 8)
  agreement <- colMeans(sign(tries[1:2, restricted, ]) * rep(signs, each = 2), dims = 2)
  (t(matrix(tries, ncol = 50)) * agreement)[abs(agreement) == 1, , drop = FALSE]
}))
band <- function(p) signif(matrix(apply(kept, 2, quantile, p), ncol = n), 5)
save_answer(
  "var/signs", "var", "stats", "lm, rWishart and quantile",
  formulas = paste(
    "Everything: Uhlig's (2005) rejection sampler, written in this script. It tries 50 unit",
    "vectors, and their opposites, on each of 20,000 draws from the Normal-Wishart posterior."
  ),
  spec = list(
    rows = rows, lags = 2, restrictions = as.list(signs), restricted_horizons = 0:1, horizon = 8
  ),
  tolerance = list(share_of_band_width = 0.1, acceptance_rate_atol = 0.005),
  results = list(
    accepted = nrow(kept), acceptance_rate = nrow(kept) / 1e6,
    q16 = band(0.16), q50 = band(0.5), q84 = band(0.84)
  )
)
