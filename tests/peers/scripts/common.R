# Reading the simulated data and writing an answer file. Run from tests/peers.

simulated <- function(name) read.csv(sprintf("data/simulated_%s.csv", name))

# `formulas` names the results that no package gave, and says how this script computed them.
save_answer <- function(name, data, packages, calls, results, spec = NULL, formulas = NULL,
                        tolerance = NULL) {
  versions <- sapply(packages, function(x) packageDescription(x)$Version, simplify = FALSE)
  case <- list(
    data = sprintf("data/simulated_%s.csv", data),
    peers = c(list(R = as.character(getRversion())), versions),
    calls = I(calls), formulas = I(as.character(formulas)),
    spec = spec, tolerance = tolerance, results = results
  )
  fields <- sapply(Filter(Negate(is.null), case), function(value) {
    jsonlite::toJSON(value, auto_unbox = TRUE, digits = I(12), null = "null", na = "null")
  })
  lines <- paste0(' "', names(fields), '": ', fields, collapse = ",\n")
  writeLines(c("{", lines, "}"), sprintf("answers/%s.json", name))
}

errors <- function(covariance) unname(sqrt(diag(covariance)))

chi_square <- function(statistic, df) {
  list(statistic = statistic, df = df, p_value = pchisq(statistic, df, lower.tail = FALSE))
}

# The second row of a table from waldtest, lrtest or linearHypothesis.
second_row <- function(table) {
  column <- intersect(c("Chisq", "F"), names(table))
  df <- c(abs(table$Df[2]), if (column == "F") min(table$Res.Df))
  list(statistic = table[[column]][2], df = df, p_value = table[[ncol(table)]][2])
}
