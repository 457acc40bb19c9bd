# Rscript censored.R FILE TASK prints the task's median seconds, and the value that it reached.
suppressMessages({
  library(AER)
  library(quantreg)
})
d <- read.csv(commandArgs(TRUE)[1])
x <- as.matrix(d[names(d) != "y"])
y <- d$y
objective <- function(b) sum(abs(y - pmax(0, cbind(1, x) %*% b)))

report <- function(task, budget = 2) {
  times <- c()
  while (sum(times) < budget) {
    started <- Sys.time()
    value <- suppressWarnings(task())
    times <- c(times, as.numeric(Sys.time() - started, units = "secs"))
  }
  cat(median(times), sprintf("%.10f", value), "\n")
}

# Buchinsky's iteration: refit on the rows whose fitted median is above the limit.
iterated <- function() {
  keep <- rep(TRUE, length(y))
  for (step in 1:50) {
    b <- rq.fit(cbind(1, x)[keep, ], y[keep])$coefficients
    above <- as.vector(cbind(1, x) %*% b > 0)
    if (all(above == keep)) break
    keep <- above
  }
  objective(b)
}

tasks <- list(
  tobit = function() logLik(tobit(y ~ ., data = d)),
  rq.fit = iterated,
  crq = function() {
    objective(coef(crq(Curv(y, 0 * y, ctype = "left") ~ x, taus = 0.5, method = "Powell")))
  }
)
report(tasks[[commandArgs(TRUE)[2]]])
