# Runs files of tests on the installed package. The first argument names them, separated by commas, with or without
# "test-" and ".R". A second is a file for the counts of tests that passed and failed, and the reasons of those that
# were skipped. A warning counts as a failure.
# Some tests fork, and parallel and processx then compete for the signal that a child has ended. This makes processx
# pass it on.
Sys.setenv(PROCESSX_NOTIFY_OLD_SIGCHLD = "true")
arguments <- commandArgs(trailingOnly = TRUE)
names <- strsplit(arguments[1], ",", fixed = TRUE)[[1]]
files <- file.path("tests/testthat", paste0("test-", gsub("^test-|[.]R$", "", basename(names)), ".R"))
for (file in files[!file.exists(files)]) stop("There is no ", file, ". Give one as FILE=fit.", call. = FALSE)
# Files that run side by side have a core each. The tests of threads ask for their own.
if (length(arguments) > 1) options(coterie.threads = 1)
results <- do.call(rbind, lapply(files, function(file) {
  found <- testthat::test_file(file, package = "coterie", load_package = "installed", reporter = "summary")
  reason <- vapply(found, function(test) {
    toString(vapply(Filter(function(one) inherits(one, "expectation_skip"), test$results), conditionMessage, ""))
  }, character(1))
  data.frame(as.data.frame(found)[c("file", "test", "failed", "error", "warning", "skipped")], reason)
}))
failed <- results$failed > 0 | results$error | results$warning > 0
if (length(arguments) > 1) {
  skips <- with(results[results$skipped, ], sprintf("skip %s, \"%s\". %s", file, test, reason))
  saveRDS(list(counts = c(sum(!failed & !results$skipped), sum(failed)), skips = skips), arguments[2])
}
quit(status = as.integer(any(failed)))
