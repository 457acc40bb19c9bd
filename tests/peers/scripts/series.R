# Single series: the Dickey-Fuller statistic, the HP filter, the Sn scale and HAC errors.
source("scripts/common.R")

d <- simulated("persistent")

types <- c(n = "none", c = "drift", ct = "trend")
save_answer(
  "series/adf_urca", "persistent", "urca", "ur.df(level, type, lags = 4)",
  spec = list(y = "level", lags = 4),
  results = lapply(types, function(type) urca::ur.df(d$level, type, lags = 4)@teststat[1])
)

save_answer(
  "series/hp", "persistent", "mFilter", "hpfilter(level, freq = 1600, type = 'lambda')",
  results = list(cycle = c(mFilter::hpfilter(d$level, freq = 1600, type = "lambda")$cycle))
)

sizes <- c(2:11, 50, 101, 140)
save_answer(
  "series/sn_scale", "persistent", "robustbase", "Sn(x1[1:n])",
  spec = list(x = "x1", first_n = sizes),
  results = list(sn = sapply(sizes, function(n) robustbase::Sn(d$x1[1:n])))
)

fit <- lm(y ~ x1 + x2, d)
bandwidth <- sandwich::bwAndrews(fit, kernel = "Bartlett", prewhite = 0)
save_answer(
  "series/hac_andrews", "persistent", "sandwich",
  c("bwAndrews(lm(y ~ x1 + x2), kernel = 'Bartlett', prewhite = 0)",
    "kernHAC(fit, kernel = 'Bartlett', bw = bandwidth, prewhite = 0, adjust = FALSE)",
    "NeweyWest(fit, lag = 4, prewhite = FALSE)"),
  spec = list(y = "y", x = c("x1", "x2")),
  results = list(
    bandwidth = bandwidth,
    bandwidth_residuals_only = sandwich::bwAndrews(
      cbind(resid(fit)), kernel = "Bartlett", prewhite = 0, weights = 1
    ),
    se_hac = errors(
      sandwich::kernHAC(fit, kernel = "Bartlett", bw = bandwidth, prewhite = 0, adjust = FALSE)
    ),
    se_newey_west_lag4 = errors(sandwich::NeweyWest(fit, lag = 4, prewhite = FALSE))
  )
)
