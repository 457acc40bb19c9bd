# Censored least absolute deviations. The peer stops at local minima, so it is given many starts.
source("scripts/common.R")
options(try.outFile = nullfile())  # the peer prints an error for each start that is singular

save_clad <- function(name, data, y, x, limit = 0, side = "left") {
  d <- simulated(data)
  design <- cbind(1, as.matrix(d[x]))
  clip <- if (side == "left") pmax else pmin
  objective <- function(b) sum(abs(d[[y]] - clip(design %*% b, limit)))
  from <- function(start) {
    fit <- quantreg::crq.fit.pow(
      design, d[[y]], rep(limit, nrow(d)), start = start, left = side == "left"
    )
    objective(fit$coefficients)
  }
  set.seed(0)
  first <- quantreg::rq.fit(design, d[[y]])$coefficients
  starts <- cbind(first, first + matrix(rnorm(200 * length(first), sd = 0.5), length(first)))
  ends <- apply(starts, 2, function(b) tryCatch(suppressWarnings(from(b)), error = function(e) NA))
  save_answer(
    paste0("clad/", name), data, "quantreg",
    "crq.fit.pow(x, y, limit, start, left), from the median regression and 200 points around it",
    formulas = "The objective is the sum of absolute deviations at the peer's coefficients.",
    spec = list(y = y, x = x, limit = limit, side = side),
    results = list(best_known_objective = min(ends, na.rm = TRUE))
  )
}

x <- c("x1", "x2", "dummy")
for (y in c("left", "heteroskedastic", "heavy_tailed")) save_clad(y, "censored", y, x)
save_clad("shifted", "censored", "shifted", x, limit = 2.5)
save_clad("right", "censored", "right", x, limit = 1.5, side = "right")
save_clad("dynamic", "dynamic", "y", c("y_l1", "y_l2", "x"))
