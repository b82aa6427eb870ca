# The seconds that R survey takes for a slice of the study. Arguments: replicates, then each n.
suppressPackageStartupMessages(library(survey))
arguments <- as.integer(commandArgs(trailingOnly = TRUE))
set.seed(1)
cells <- 256^2
field <- data.frame(x = rnorm(cells), u = rnorm(cells))
field$z <- sqrt(0.3) * field$x + sqrt(0.7) * rnorm(cells)

campaign <- function(n) {
  points <- field[sample.int(cells, n, replace = TRUE), ]
  design <- svydesign(~1, weights = rep(1 / n, n), data = points)
  svymean(~z, design)
  svymean(~z, calibrate(design, ~x, c(1, mean(field$x))))
  svymean(~z, calibrate(design, ~u, c(1, mean(field$u))))
}
invisible(campaign(40))
cat(system.time(for (n in arguments[-1]) replicate(arguments[1], campaign(n)))[["elapsed"]])
