# Runs lintr on all the R code. The argument "complexity" runs the one linter that takes half the time, and which can
# start before the package is installed. "style" runs all the others.
part <- commandArgs(trailingOnly = TRUE)
if (!identical(part, "complexity")) {
  # Tests and benchmarks call helpers from other files, which lintr must be able to see.
  helpers <- attach(NULL, name = "helpers")
  replication <- c("inst/replication/figures.R", "inst/replication/rivals.R")
  shared <- setdiff(Sys.glob(c("tests/testthat/helper-*.R", "bench/*.R", replication)), "bench/run.R")
  for (file in shared) sys.source(file, helpers)
}
folders <- c("R", "tests", "tools", "bench", "inst", "vignettes")
files <- list.files(folders, "[.]R(md)?$", full.names = TRUE, recursive = TRUE)
linters <- eval(parse(text = read.dcf(".lintr")[, "linters"]), asNamespace("lintr"))
if (length(part) > 0) linters <- linters[(names(linters) == "cyclocomp_linter") == (part == "complexity")]
lints <- unlist(lapply(setdiff(files, "R/RcppExports.R"), lintr::lint, linters = linters), recursive = FALSE)
for (lint in lints) print(lint)
quit(status = as.integer(length(lints) > 0))
