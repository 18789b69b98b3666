# Runs lintr on all the R code. Tests and benchmarks call helpers from other files, which it must be able to see.
helpers <- attach(NULL, name = "helpers")
shared <- setdiff(Sys.glob(c("tests/testthat/helper-*.R", "bench/*.R", "inst/replication/figures.R")), "bench/run.R")
for (file in shared) sys.source(file, helpers)
folders <- c("R", "tests", "tools", "bench", "inst", "vignettes")
files <- list.files(folders, "[.]R(md)?$", full.names = TRUE, recursive = TRUE)
lints <- unlist(lapply(setdiff(files, "R/RcppExports.R"), lintr::lint), recursive = FALSE)
for (lint in lints) print(lint)
quit(status = as.integer(length(lints) > 0))
