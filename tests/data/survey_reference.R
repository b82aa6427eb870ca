# Writes survey_sample.csv (synthetic) and survey_reference.csv with R's survey package.
# Run from this folder: Rscript survey_reference.R
suppressMessages(library(survey))
set.seed(20)
stratum <- rep(c("clay", "loam", "sand"), c(14, 22, 9))
ndvi <- round(runif(45, 0.3, 0.8), 3)
rain <- round(rnorm(45, 1400, 30), 1)
soc <- round(20 + 70 * ndvi + 0.1 * (rain - 1400) + 8 * (stratum == "clay") + rnorm(45, 0, 9 * ndvi), 2)
points <- data.frame(stratum, ndvi, rain, soc, weight = round(runif(45, 1, 4), 2))
write.csv(points, "survey_sample.csv", row.names = FALSE, quote = FALSE)

share <- c(clay = 0.5, loam = 0.3, sand = 0.2)
stratum_ndvi <- c(0.60, 0.55, 0.45)
ndvi_mean <- sum(share * stratum_ndvi)
points$equal <- 1 / 45
points$unequal <- points$weight / sum(points$weight)
points$by_area <- share[stratum] / as.vector(table(stratum)[stratum])
designs <- list(
  simple = svydesign(~1, weights = ~equal, data = points),
  weighted = svydesign(~1, weights = ~unequal, data = points),
  stratified = svydesign(~1, strata = ~stratum, weights = ~by_area, data = points)
)

rows <- list()
add <- function(name, model, formula, totals, ...) {
  design <- designs[[name]]
  replicated <- as.svrepdesign(design, type = if (name == "stratified") "JKn" else "JK1",
                               mse = TRUE, compress = FALSE)
  linear <- svymean(~soc, calibrate(design, formula, unname(totals), ...))
  jackknife <- svymean(~soc, calibrate(replicated, formula, unname(totals), compress = FALSE, ...))
  rows[[length(rows) + 1]] <<- data.frame(design = name, model, mean = coef(linear),
                                          linearized = c(SE(linear)), jackknife = c(SE(jackknife)))
}
for (name in c("simple", "weighted")) {
  add(name, "hte", ~1, 1)
  add(name, "one", ~ndvi, c(1, ndvi_mean))
  add(name, "two", ~ndvi + rain, c(1, ndvi_mean, 1405))
  add(name, "heteroscedastic", ~ndvi, c(1, ndvi_mean), variance = c(0, 1))
}
add("stratified", "hte", ~0 + stratum, share)
add("stratified", "one", ~0 + stratum + ndvi, c(share, ndvi_mean))
add("stratified", "two", ~0 + stratum + ndvi + rain, c(share, ndvi_mean, 1405))
add("stratified", "separate", ~0 + stratum + stratum:ndvi, c(share, share * stratum_ndvi))

for (name in names(designs)) {
  design <- designs[[name]]
  replicated <- as.svrepdesign(design, type = if (name == "stratified") "JKn" else "JK1", mse = TRUE)
  linear <- predict(svyratio(~soc, ~ndvi, design), total = ndvi_mean)
  jackknife <- predict(svyratio(~soc, ~ndvi, replicated), total = ndvi_mean)
  rows[[length(rows) + 1]] <- data.frame(design = name, model = "ratio", mean = c(linear$total),
                                         linearized = c(linear$se), jackknife = c(jackknife$se))
}
write.csv(do.call(rbind, rows), "survey_reference.csv", row.names = FALSE, quote = FALSE)
