# Writes the files beside it, from invented numbers. Needs zoo and xts.
library(xts)
months <- seq(as.Date("2005-11-01"), by = "month", length.out = 4)
rate <- c(1.5, 2.5, NA, 4.5)
cpi <- c(101L, 102L, 103L, NA)
both <- cbind(rate, cpi)
frame <- data.frame(date = months, rate, cpi, note = factor(c("a", "b", NA, "a")))
long <- data.frame(series = factor(rep(c("rate", "cpi"), each = 4)), date = months, value = c(both))
class(long) <- c("tbl_df", "tbl", "data.frame")

saveRDS(frame, "frame.rds")
saveRDS(long, "tibble.rds", compress = "xz")
saveRDS(data.frame(both, row.names = format(months, "%Y-%m")), "row_names.rds", compress = FALSE)
saveRDS(data.frame(date = as.POSIXct(format(months), tz = "Asia/Tokyo"), both), "times.rds")
saveRDS(ts(both, start = c(2005, 11), frequency = 12), "ts.rds", compress = "bzip2")
saveRDS(zoo(both, as.yearmon(months)), "zoo.rds")
saveRDS(xts(both, months), "xts.rds", version = 2)
saveRDS(xts(both, as.POSIXct(format(months), tz = "Pacific/Auckland")), "xts_times.rds")

saveRDS(data.frame(rate = ts(rate, start = c(2005, 11), frequency = 12), cpi), "ts_column.rds")

weekly <- ts(1:3, start = 2005, frequency = 52)
about <- "Invented numbers"
helper <- function(x) x + 1
gdp <- ts(c(7, 8, 9), start = c(2005, 4), frequency = 4)
save(about, helper, weekly, frame, gdp, file = "workspace.RData")
