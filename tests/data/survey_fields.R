# Writes survey_fields.csv (synthetic) and survey_fields_reference.csv with R's survey package.
# Run from this folder: Rscript survey_fields.R
suppressMessages(library(survey))
set.seed(23)
sizes <- sample(1:6, 21, replace = TRUE)
field <- rep(seq_along(sizes), sizes)
n <- length(field)
ndvi <- round(runif(21, 0.3, 0.6)[field] + runif(n, 0, 0.2), 3)
points <- data.frame(
  field, ndvi,
  farm = rep(c("ash", "elm", "oak"), c(9, 7, 5))[field],
  area = round(runif(21, 5, 60), 1)[field],
  site = field %% 5,
  soc = round(20 + 70 * ndvi + rnorm(21, 0, 6)[field] + rnorm(n, 0, 4), 2)
)
write.csv(points, "survey_fields.csv", row.names = FALSE, quote = FALSE)

share <- c(ash = 0.5, elm = 0.3, oak = 0.2)
farm_ndvi <- c(0.60, 0.55, 0.45)
ndvi_mean <- sum(share * farm_ndvi)
to_shares <- function(w) share[points$farm] * w / ave(w, points$farm, FUN = sum)
alike <- 1 / sizes[field]
points$by_area <- alike / sum(alike)
points$equal_chances <- alike * points$area / sum(alike * points$area)
points$in_farms <- to_shares(alike)
points$crossing <- to_shares(1 / ave(points$soc, points$farm, points$site, FUN = length))
designs <- list(
  by_area = svydesign(~field, weights = ~by_area, data = points),
  equal_chances = svydesign(~field, weights = ~equal_chances, data = points),
  in_farms = svydesign(~field, strata = ~farm, weights = ~in_farms, data = points),
  crossing = svydesign(~site, weights = ~crossing, data = points)
)

rows <- list()
add <- function(name, model, formula, totals) {
  design <- designs[[name]]
  replicated <- as.svrepdesign(design, type = if (name == "in_farms") "JKn" else "JK1",
                               mse = TRUE, compress = FALSE)
  linear <- svymean(~soc, calibrate(design, formula, unname(totals)))
  jackknife <- svymean(~soc, calibrate(replicated, formula, unname(totals), compress = FALSE))
  rows[[length(rows) + 1]] <<- data.frame(design = name, model, mean = coef(linear),
                                          linearized = c(SE(linear)), jackknife = c(SE(jackknife)),
                                          design_df = degf(design))
}
for (name in c("by_area", "equal_chances")) {
  add(name, "hte", ~1, 1)
  add(name, "one", ~ndvi, c(1, ndvi_mean))
}
for (name in c("in_farms", "crossing")) {
  add(name, "hte", ~0 + farm, share)
  add(name, "one", ~0 + farm + ndvi, c(share, ndvi_mean))
  add(name, "separate", ~0 + farm + farm:ndvi, c(share, share * farm_ndvi))
}
write.csv(do.call(rbind, rows), "survey_fields_reference.csv", row.names = FALSE, quote = FALSE)
