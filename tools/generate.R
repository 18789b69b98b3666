# `make docs`: writes the generated files, which are the Rcpp exports, the list of objects in src/Makevars,
# NAMESPACE and man/.
Rcpp::compileAttributes()

objects <- sub("[.]cpp$", ".o", sort(list.files("src", "[.]cpp$", recursive = TRUE), method = "radix"))
rows <- unlist(lapply(split(objects, match(dirname(objects), unique(dirname(objects)))), function(folder) {
  strwrap(paste(folder, collapse = " "), 96, prefix = "  ")
}))
makevars <- readLines("src/Makevars")
kept <- makevars[seq_len(grep("^OBJECTS =", makevars))]
writeLines(c(kept, paste0(rows, c(rep(" \\", length(rows) - 1), ""))), "src/Makevars")

# roxygen reads the functions from the quick build, so that nothing is compiled twice.
stopifnot(system2("make", c("--silent", paste0("-j", parallel::detectCores()), "-f", "tools/quick.mk")) == 0)
.libPaths(c(".build/quick/library", .libPaths()))
roxygen2::roxygenise(load_code = "installed")
