# `make bench` runs every benchmark; `make bench ONLY="pl spectral"` runs some.
library(coterie)
options(coterie.threads = 2, coterie.progress = FALSE)

# The tests and the benchmarks draw their graphs from the same settings.
for (name in c("settings", "growth", "kinds", "planted", "model", "series", "covariates", "neighbors", "overlap")) {
  source(paste0("tests/testthat/helper-", name, ".R"))
}
for (file in setdiff(list.files("bench", "[.]R$", full.names = TRUE), "bench/run.R")) source(file)

known <- sub("^bench_", "", ls(pattern = "^bench_"))
chosen <- commandArgs(trailingOnly = TRUE)
if (!all(chosen %in% known)) stop("The benchmarks are: ", toString(known), call. = FALSE)

versions <- vapply(c("coterie", "igraph", "Matrix", "RSpectra", "nett"), function(package) {
  paste(package, utils::packageVersion(package))
}, character(1))
writeLines(paste0("R ", getRversion(), ", ", toString(versions), "; 2 threads"))
for (name in if (length(chosen) > 0) chosen else known) {
  writeLines(c("", name))
  set.seed(1)
  seconds <- system.time(get(paste0("bench_", name))(), gcFirst = FALSE)[["elapsed"]]
  say("(This part took %.0f s.)", seconds)
}
