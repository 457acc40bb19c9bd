# The Tobit: estimates, covariances, tests and marginal effects.
source("scripts/common.R")
suppressMessages(library(AER))

fit_tobit <- function(d, y, x, left = 0, right = Inf) {
  control <- survreg.control(rel.tolerance = 1e-13, maxiter = 200)
  formula <- reformulate(c("1", x), y)
  do.call(tobit, list(formula, left = left, right = right, data = d, control = control))
}

save_tobit <- function(name, data, y, x, left = 0, right = Inf, more = function(fit) NULL,
                       calls = NULL, formulas = NULL) {
  d <- simulated(data)
  fit <- fit_tobit(d, y, x, left, right)
  last <- length(x) + 2
  results <- list(
    coef = unname(coef(fit)), sigma = fit$scale, loglik = c(logLik(fit)),
    n_left = sum(d[[y]] <= left), n_right = sum(d[[y]] >= right),
    se_hessian = errors(vcov(fit))[-last], se_sigma_hessian = fit$scale * errors(vcov(fit))[last],
    se_sandwich = errors(sandwich(fit))[-last],
    se_sigma_sandwich = fit$scale * errors(sandwich(fit))[last]
  )
  limit <- function(value) if (is.finite(value)) value else NA
  save_answer(
    paste0("tobit/", name), data, c("AER", "survival", "sandwich", "lmtest", "car"),
    c("tobit(y ~ x, left, right), with vcov, sandwich, logLik and AIC", calls),
    formulas = c("se_sigma_* is sigma times the peer's standard error of log sigma.", formulas),
    spec = list(y = y, x = x, left = limit(left), right = limit(right)),
    results = c(results, more(fit))
  )
}

x <- c("x1", "x2", "dummy")
save_tobit("left", "censored", "left", x)
save_tobit("shifted", "censored", "shifted", x, left = 2.5)
save_tobit("right", "censored", "right", x, left = -Inf, right = 1.5)
save_tobit("both", "censored", "both", x, left = -0.5, right = 2)
save_tobit("heteroskedastic", "censored", "heteroskedastic", x)

dynamic_results <- function(fit) {
  d <- simulated("dynamic")
  shorter <- lapply(list("x", c("y_l1", "x")), function(x) fit_tobit(d, "y", x))
  by_lags <- function(k) sapply(c(shorter, list(fit)), AIC, k = k) / nrow(d)
  hac <- function(scores) {
    bw <- bwAndrews(scores, kernel = "Bartlett", prewhite = 0, weights = c(0, 1, 1, 1, 0))
    covariance <- kernHAC(fit, kernel = "Bartlett", bw = bw, prewhite = 0, adjust = FALSE)
    list(bandwidth = bw, se = errors(covariance)[1:4])
  }
  scores <- estfun(fit)
  centred <- scores
  centred[, 2:4] <- scores[, 1] * scale(d[c("y_l1", "y_l2", "x")], scale = FALSE)
  list(
    se_hac = errors(NeweyWest(fit, lag = 5, prewhite = FALSE))[1:4],
    andrews_unscaled = hac(scores),
    andrews = hac(sweep(centred, 2, apply(centred[-nrow(d), ], 2, sd), "/")),
    wald = second_row(linearHypothesis(fit, c("y_l1 = y_l2", "x = 0.25"))),
    lr = second_row(lrtest(shorter[[1]], fit)),
    by_lags = list(
      aic = by_lags(2), sc = by_lags(log(nrow(d))), hq = by_lags(2 * log(log(nrow(d))))
    ),
    lag_lr = as.list(setNames(
      lrtest(shorter[[1]], shorter[[2]], fit)[-1, c("Chisq", "Pr(>Chisq)")],
      c("statistic", "p_value")
    ))
  )
}
save_tobit(
  "dynamic", "dynamic", "y", c("y_l1", "y_l2", "x"), more = dynamic_results,
  calls = c(
    "NeweyWest(fit, lag = 5, prewhite = FALSE)",
    "bwAndrews(scores, kernel = 'Bartlett', prewhite = 0, weights = c(0, 1, 1, 1, 0)), and kernHAC",
    "linearHypothesis(fit, c('y_l1 = y_l2', 'x = 0.25'))", "lrtest"
  ),
  formulas = "andrews gives bwAndrews the centred regressors' scores over their standard deviations."
)

# Weights, clusters and limits by row. Every fifth row has no right limit.
d <- simulated("censored")
row <- seq_len(nrow(d))
d$w <- 0.5 + (row %% 7) / 4
d$group <- row %% 40
d$floor <- (row %% 3) / 2
d$ceiling <- ifelse(row %% 5 == 0, Inf, 2 + (row %% 2))
d$y <- pmin(pmax(d$left, d$floor), d$ceiling)
fit <- survreg(
  Surv(ifelse(y > floor, y, NA), ifelse(y < ceiling, y, NA), type = "interval2") ~ x1 + x2 + dummy,
  d, weights = w, dist = "gaussian", control = survreg.control(rel.tolerance = 1e-13)
)
influence <- residuals(fit, "dfbeta", weighted = TRUE)
clustered <- crossprod(rowsum(influence, d$group))
save_answer(
  "tobit/by_row", "censored", "survival",
  c(
    "survreg(Surv(lower, upper, type = 'interval2') ~ x1 + x2 + dummy, weights, 'gaussian')",
    "residuals(fit, 'dfbeta', weighted = TRUE)"
  ),
  formulas = paste(
    "The sandwiches are cross-products of the dfbeta residuals, or of their sums by group times",
    "G / (G - 1). Standard errors end with that of log sigma."
  ),
  spec = list(
    y = "left", x = x, w = d$w, group = d$group, floor = d$floor,
    ceiling = ifelse(is.finite(d$ceiling), d$ceiling, NA)
  ),
  results = list(
    coef = unname(coef(fit)), sigma = fit$scale, loglik = c(logLik(fit)),
    n_left = sum(d$y <= d$floor), n_right = sum(d$y >= d$ceiling),
    se_hessian = errors(vcov(fit)), se_sandwich = errors(crossprod(influence)),
    se_cluster_adjusted = errors(clustered * 40 / 39)
  )
)

# No Debian package has the rest. It is the textbook's formulas, on AER's fit between two limits.
d <- simulated("censored")
left <- -0.5
right <- 2
fit <- fit_tobit(d, "both", x, left, right)
design <- cbind(1, as.matrix(d[x]))
theta <- c(coef(fit), log(fit$scale))

predictions <- function(theta, rows) {
  index <- c(rows %*% theta[1:4])
  sigma <- exp(theta[[5]])
  a <- (left - index) / sigma
  b <- (right - index) / sigma
  inside <- pnorm(b) - pnorm(a)
  conditional <- index + sigma * (dnorm(a) - dnorm(b)) / inside
  list(
    latent_mean = index, probability = inside, conditional_mean = conditional,
    censored_mean = left * pnorm(a) + inside * conditional + right * pnorm(-b)
  )
}
effects <- function(kind, rows) {
  at <- function(theta) {
    mean_with <- function(k, values) {
      rows[, k] <- values
      mean(predictions(theta, rows)[[kind]])
    }
    slope <- function(k) numDeriv::grad(function(step) mean_with(k, rows[, k] + step - 1), 1)
    c(slope(2), slope(3), mean_with(4, 1) - mean_with(4, 0))
  }
  jacobian <- numDeriv::jacobian(at, theta, method.args = list(d = 0.05))
  list(estimate = at(theta), se = errors(jacobian %*% vcov(fit) %*% t(jacobian)))
}
kinds <- names(predictions(theta, design))
save_answer(
  "tobit/effects", "censored", c("AER", "numDeriv"), "tobit(both ~ x1 + x2 + dummy, -0.5, 2)",
  formulas = paste(
    "Everything: the moments of a censored normal, written in this script. Effects are their",
    "numerical derivatives, or the change as the dummy goes from 0 to 1, with delta-method errors."
  ),
  spec = list(y = "both", x = x, left = left, right = right),
  results = list(
    first_predictions = predictions(theta, design[1:5, ]),
    overall = sapply(kinds, effects, design, simplify = FALSE),
    mean = sapply(kinds, effects, t(colMeans(design)), simplify = FALSE)
  )
)

# The scores for the mean, variance, skewness and kurtosis are the means of these, given the data.
moments <- list(function(e) e, function(e) e^2 - 1, function(e) e^3, function(e) e^4 - 3)
integral <- function(f, from, to) {
  integrate(function(e) f(e) * dnorm(e), from, to, rel.tol = 1e-11)$value
}
index <- c(design %*% coef(fit))
by_row <- lapply(seq_len(nrow(d)), function(t) {
  a <- (left - index[t]) / fit$scale
  b <- (right - index[t]) / fit$scale
  below <- sapply(moments, integral, -Inf, a) / pnorm(a)
  above <- sapply(moments, integral, b, Inf) / pnorm(-b)
  inside <- outer(1:4, 1:4, Vectorize(function(i, j) {
    integral(function(e) moments[[i]](e) * moments[[j]](e), a, b)
  }))
  plain <- sapply(moments, function(f) f((d$both[t] - index[t]) / fit$scale))
  list(
    seen = if (d$both[t] <= left) below else if (d$both[t] >= right) above else plain,
    variance = inside + pnorm(a) * tcrossprod(below) + pnorm(-b) * tcrossprod(above)
  )
})
# `extra(row)` has a line for each added parameter: its score's weights on the four moments.
score_test <- function(extra) {
  score <- information <- 0
  for (t in seq_len(nrow(d))) {
    weights <- rbind(cbind(design[t, ], 0, 0, 0), c(0, 1, 0, 0), extra(design[t, -1]))
    score <- score + weights %*% by_row[[t]]$seen
    information <- information + weights %*% by_row[[t]]$variance %*% t(weights)
  }
  chi_square(c(crossprod(score, solve(information, score))), length(score) - 5)
}
normal <- suppressMessages(tseries::jarque.bera.test(d$both - pmin(pmax(index, left), right)))
save_answer(
  "tobit/specification", "censored", c("AER", "sandwich", "tseries"),
  c("tobit(both ~ x1 + x2 + dummy, -0.5, 2), with estfun for the residuals", "jarque.bera.test"),
  formulas = paste(
    "heteroskedasticity and normality: score tests written in this script, with the expected",
    "information by numerical integration."
  ),
  spec = list(y = "both", x = x, left = left, right = right),
  results = list(
    first_generalised_resid = unname(estfun(fit)[1:20, 1]) * fit$scale^2,
    tests = list(
      heteroskedasticity = score_test(function(row) cbind(0, row, 0, 0)),
      normality = score_test(function(row) diag(4)[3:4, ]),
      jarque_bera = chi_square(unname(normal$statistic), 2)
    )
  )
)
