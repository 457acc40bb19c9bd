# The simultaneous Tobit. No package fits it, so its likelihood is written here.
source("scripts/common.R")

d <- simulated("simultaneous")

# theta is (beta1, const, z1; beta2, const, z2, z3; sigma1, sigma2, sigma12). The density of u2 is
# multiplied by that of u1 given u2 and the Jacobian, or by the chance that y1 is censored.
loglik <- function(theta, d) {
  index <- theta[1] * d$y2 + theta[2] + theta[3] * d$z1
  u2 <- d$y2 - theta[4] * d$y1 - theta[5] - theta[6] * d$z2 - theta[7] * d$z3
  centre <- index + theta[10] / theta[9]^2 * u2
  spread <- sqrt(theta[8]^2 - theta[10]^2 / theta[9]^2)
  seen <- dnorm(d$y1, centre, spread, log = TRUE) + log(1 - theta[1] * theta[4])
  dnorm(u2, 0, theta[9], log = TRUE) + ifelse(d$y1 > 0, seen, pnorm(0, centre, spread, log.p = TRUE))
}

estimate <- function(d, free = 1:10) {
  whole <- function(p) replace(numeric(10), free, p)
  rows <- function(p) loglik(whole(p), d)
  total <- function(p) sum(rows(p))
  p <- c(0, 0, 1, 0, 0, 1, 0, 1, 1, 0)[free]
  p <- suppressWarnings(optim(p, total, method = "BFGS", control = list(fnscale = -nrow(d))))$par
  for (step in 1:5) {
    covariance <- solve(-numDeriv::hessian(total, p, method.args = list(d = 0.02)))
    p <- p + c(covariance %*% numDeriv::grad(total, p))
  }
  influence <- numDeriv::jacobian(rows, p) %*% covariance
  list(
    theta = whole(p), loglik = total(p), covariance = covariance, influence = influence,
    se_hessian = whole(errors(covariance)), se_sandwich = whole(errors(crossprod(influence)))
  )
}

wald <- function(gap, covariance) chi_square(c(gap %*% solve(covariance, gap)), length(gap))
shown <- c("theta", "loglik", "se_hessian", "se_sandwich")
fit <- estimate(d)
early <- estimate(d[1:140, ])
late <- estimate(d[-(1:140), ])

# A statistic of the parameters and of weights on the rows. Differentiating in both gives each
# row's influence, and so the delta method.
treatment <- function(theta, weights) {
  treated <- function(values) weighted.mean(values, weights * (d$y1 > 0))
  variance <- function(values) treated((values - treated(values))^2)
  without <- d$y2 - theta[4] * d$y1
  market <- theta[5] + theta[6] * d$z2 + theta[7] * d$z3
  latent <- (theta[2] + theta[3] * d$z1 + theta[1] * market) / (1 - theta[1] * theta[4])
  c(
    ate = theta[4] * weighted.mean(latent, weights), ate_treated = treated(d$y2 - without),
    mean_with = treated(d$y2), mean_without = treated(without),
    vte_treated = variance(d$y2) - variance(without)
  )
}
ones <- rep(1, nrow(d))
effects <- treatment(fit$theta, ones)
influence <- t(numDeriv::jacobian(function(w) treatment(fit$theta, w), ones)) +
  fit$influence %*% t(numDeriv::jacobian(function(p) treatment(p, ones), fit$theta))
long_run <- nrow(d)^2 * sandwich::lrvar(
  influence, type = "Newey-West", lag = 4, prewhite = FALSE, adjust = FALSE
)

# The terms whose means are tested in Akashi, Shimizu and Murakoshi (2015), A.9 and A.14.
endogeneity <- function(theta) {
  u1 <- d$y1 - theta[1] * d$y2 - theta[2] - theta[3] * d$z1
  u2 <- d$y2 - theta[4] * d$y1 - theta[5] - theta[6] * d$z2 - theta[7] * d$z3
  cbind(theta[4] * d$y1 * u1 + theta[10], d$y1 * u2)
}
terms <- endogeneity(fit$theta)
slopes <- numDeriv::jacobian(function(p) colSums(endogeneity(p)), fit$theta)
z <- colSums(terms) / errors(crossprod(terms + fit$influence %*% t(slopes)))

# Instrumental variables, with the mean of y1 from a Tobit on all the regressors as the instrument.
reduced <- AER::tobit(y1 ~ z1 + z2 + z3, data = d, control = list(rel.tolerance = 1e-13))
ratio <- predict(reduced) / reduced$scale
d$expected <- reduced$scale * (ratio * pnorm(ratio) + dnorm(ratio))
iv <- AER::ivreg(y2 ~ y1 + z2 + z3 | expected + z2 + z3, data = d)
first <- lm(y1 ~ expected + z2 + z3, data = d)
instrumented <- list(
  estimate = coef(iv)[[2]], se = errors(sandwich::sandwich(iv))[2],
  first_stage_f = coef(first)[[2]]^2 / sandwich::sandwich(first)[2, 2]
)

save_answer(
  "tobit/simultaneous", "simultaneous", c("AER", "numDeriv", "sandwich"),
  c(
    "optim(method = 'BFGS'), then Newton steps on numerical derivatives", "lrvar(lag = 4)",
    "ivreg, on an instrument from tobit"
  ),
  formulas = paste(
    "All but the instrumental variables: the likelihood, the tests and the treatment effects are",
    "written in this script, in the model's own parameters. All derivatives are numerical."
  ),
  results = list(
    full = fit[shown], triangular = estimate(d, free = 2:10)[shown],
    endogeneity = list(covariance = colMeans(terms), z = z, pvalue = 2 * pnorm(-abs(z))),
    instrumented = instrumented,
    exclusion = wald(fit$theta[6:7], fit$covariance[6:7, 6:7]),
    change = list(
      lr = chi_square(2 * (early$loglik + late$loglik - fit$loglik), 10),
      wald = wald(early$theta - late$theta, early$covariance + late$covariance)
    ),
    treatment_effects = list(
      names = names(effects), estimate = unname(effects), se = errors(crossprod(influence)),
      se_newey_west_lag4 = errors(long_run)
    )
  )
)
