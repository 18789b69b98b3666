# Runs lintr on all the R code. Tests and benchmarks call helpers from other files, which it must be able to see.
helpers <- attach(NULL, name = "helpers")
replication <- c("inst/replication/figures.R", "inst/replication/rivals.R")
shared <- setdiff(Sys.glob(c("tests/testthat/helper-*.R", "bench/*.R", replication)), "bench/run.R")
for (file in shared) sys.source(file, helpers)

#' Run lintr's check of complexity only where it could fail, since it takes as long as all the others together
#'
#' The complexity of an expression is 1, plus at most 2 for each branch, loop or jump in it.
#' @param linter A linter from `lintr::cyclocomp_linter()`.
where_complex <- function(linter) {
  limit <- environment(linter)$complexity_limit
  lintr::Linter(function(expression) {
    words <- expression$parsed_content$text
    branches <- sum(words %in% c("if", "for", "while", "repeat", "&&", "||", "next", "break", "return"))
    if (1 + 2 * branches > limit) linter(expression) else list()
  }, name = "cyclocomp_linter")
}

linters <- eval(parse(text = read.dcf(".lintr")[, "linters"]), asNamespace("lintr"))
linters$cyclocomp_linter <- where_complex(linters$cyclocomp_linter)
folders <- c("R", "tests", "tools", "bench", "inst", "vignettes")
files <- list.files(folders, "[.]R(md)?$", full.names = TRUE, recursive = TRUE)
lints <- unlist(lapply(setdiff(files, "R/RcppExports.R"), lintr::lint, linters = linters), recursive = FALSE)
for (lint in lints) print(lint)
quit(status = as.integer(length(lints) > 0))
