# `make test`: the linters, the type checks, R CMD check, the demo, the vignettes and the tests. Each runs even
# if an earlier one fails. The last line counts the tests, and each of the other checks as one.

cores <- parallel::detectCores()
Sys.setenv(MAKEFLAGS = paste0("-j", cores))

#' Run a program, showing its output only if it fails
#' @param program A string.
#' @param arguments A character vector.
#' @param ... Passed to `processx::run()`.
run <- function(program, arguments, ...) {
  result <- processx::run(program, arguments, error_on_status = FALSE, stderr_to_stdout = TRUE, ...)
  if (result$status != 0) cat(result$stdout)
  result$status == 0
}

# The C++ files that are written by hand, each folder of the engine before those that may use it.
layers <- c(
  "graph", "read", "store", "passes", "generate", "embed", "model", "blocks", "multilevel", "covariates", "choose",
  "infer", "series", "growth", "overlap", "neighbors", "glue"
)
cpp_files <- Sys.glob(outer(c("inst/include", "inst/include/*", "src/*", "tools"), c("/*.h", "/*.cpp"), paste0))

# Other people's headers count as system headers, whose warnings are not ours.
system_headers <- paste0("-isystem", c(
  R.home("include"), system.file("include", package = "Rcpp"), system.file("include", package = "RcppAnnoy"),
  system.file("include", package = "RcppEigen"), system.file("include", package = "RSpectra")
))

check_format <- function() {
  run("clang-format", c("--dry-run", "--Werror", cpp_files))
}

# Only the glue includes R, and no folder includes a later one.
check_layers <- function() {
  faults <- unlist(lapply(grep("^(src|inst)/", cpp_files, value = TRUE), function(file) {
    own <- if (startsWith(file, "inst/")) 0 else match(basename(dirname(file)), layers, length(layers) + 1)
    barred <- c(paste0(layers[seq_along(layers) > own], "/"), "Rcpp", "R[.]h", "Rinternals", "R_ext")
    found <- grep(paste0("#include *[<\"](", paste(barred, collapse = "|"), ")"), readLines(file), value = TRUE)
    if (own != length(layers)) paste(file, c(found, if (own > length(layers)) "is in no known folder"), recycle0 = TRUE)
  }))
  writeLines(as.character(faults))
  length(faults) == 0
}

# Starts clang-tidy beside the other checks, and returns a function that waits for it and says whether it passed.
start_tidy <- function() {
  flags <- c(
    "--", "-std=c++17", "-fno-caret-diagnostics", "-Isrc", "-Iinst/include", "-Wall", "-Wextra", system_headers,
    # The steps that the analyser may take in one function. At ten times as many, most go on Rcpp's own code.
    "-Xclang", "-analyzer-config", "-Xclang", "max-nodes=20000"
  )
  writeLines(Sys.glob("src/UnifiedSource_*.cpp"), ".build/sources")
  command <- c("xargs", "-P", cores, "-I{}", "clang-tidy", "--quiet", "{}", flags)
  log <- ".build/tidy.log"
  process <- processx::process$new("nice", command, stdin = ".build/sources", stdout = log, stderr = "2>&1")
  function() {
    passed <- identical(process$wait()$get_exit_status(), 0L)
    if (!passed) writeLines(readLines(log))
    passed
  }
}

# R CMD check compiles the package, so the strict warnings ride on that build. Building the vignettes here
# would compile it a second time, so they have a check of their own.
check_package <- function() {
  makevars <- file.path(normalizePath(".build"), "strict.mk")
  writeLines(c(
    paste("CPPFLAGS +=", paste(shQuote(system_headers), collapse = " ")),
    "CXX17FLAGS = -O2 -Wall -Wextra $(if $(filter RcppExports.o,$@),-w,-Werror)"
  ), makevars)
  withr::local_dir(".build")
  withr::local_envvar(R_MAKEVARS_USER = makevars, `_R_CHECK_FORCE_SUGGESTS_` = "false")
  unlink(c(Sys.glob("coterie_*.tar.gz"), "coterie.Rcheck"), recursive = TRUE)
  run("sh", c("../tools/build-tarball.sh", "--no-build-vignettes"))
  # The names of the templates' symbols take a fifth of the library, and would count towards the limit on its size.
  # Only the local ones go, since the check reads the others.
  withr::local_envvar(R_STRIP_SHARED_LIB = "strip --strip-debug --discard-all")
  # The compiled engine alone takes 3.5 MB, so the package is over the 5 MB at which R makes a note.
  withr::local_envvar(`_R_CHECK_PKG_SIZES_THRESHOLD_` = "7")
  options <- c("--no-manual", "--no-tests", "--ignore-vignettes", "--install-args=--strip")
  run("R", c("CMD", "check", options, Sys.glob("coterie_*.tar.gz")))
  log <- readLines("coterie.Rcheck/00check.log")
  passed <- "Status: OK" %in% log
  if (!passed) {
    writeLines(grep("[.]{3} OK$", log, value = TRUE, invert = TRUE))
    writeLines(utils::tail(readLines("coterie.Rcheck/00install.out"), 30))
  }
  passed
}

#' Run R scripts, as many at a time as there are cores, showing the output of those that fail
#' @param jobs A named list of character vectors: the arguments of `Rscript`.
#' @return A named logical vector: did each pass?
run_jobs <- function(jobs) {
  passed <- logical()
  running <- list()
  while (length(jobs) + length(running) > 0) {
    if (length(jobs) > 0 && length(running) < cores) {
      running[[names(jobs)[1]]] <- processx::process$new("Rscript", jobs[[1]], stdout = tempfile(), stderr = "2>&1")
      jobs <- jobs[-1]
    }
    for (name in names(Filter(function(job) !job$is_alive(), running))) {
      job <- running[[name]]
      passed[[name]] <- identical(job$get_exit_status(), 0L)
      if (!passed[[name]]) writeLines(readLines(job$get_output_file()))
      say_outcome(name, passed[[name]], job$get_start_time())
      running[[name]] <- NULL
    }
    Sys.sleep(0.05)
  }
  passed
}

#' Print one line of the report
#' @param name A string.
#' @param passed A flag.
#' @param started A time.
say_outcome <- function(name, passed, started) {
  seconds <- as.double(Sys.time() - started, units = "secs")
  writeLines(sprintf("%-4s %s (%.0f s)", if (passed) "ok" else "FAIL", name, seconds))
}

#' Run one check here
#' @param name A string.
#' @param check A function that says whether it passed.
report <- function(name, check) {
  started <- Sys.time()
  passed <- isTRUE(try(check()))
  say_outcome(name, passed, started)
  passed
}

finish_tidy <- start_tidy()
checks <- c(
  report("clang-format", check_format),
  report("the engine's layers", check_layers),
  report("R CMD check, with -Wall -Wextra -Werror", check_package)
)
# All that follows uses the optimised package that R CMD check installed, and never an older copy.
installed <- file.path(normalizePath(".build"), "coterie.Rcheck")
if (!file.exists(file.path(installed, "coterie", "Meta", "package.rds"))) {
  writeLines(c("The package did not install, so nothing else can run.", paste(sum(checks), "passed, 1 failed")))
  quit(status = 1)
}
work <- tempfile()
dir.create(work)
edges <- file.path(work, "edges.csv")
utils::write.csv(igraph::as_data_frame(igraph::make_graph("Zachary")), edges, row.names = FALSE)
invisible(file.copy(Sys.glob("vignettes/*.Rmd"), work))
Sys.setenv(R_LIBS = paste(c(installed, .libPaths()), collapse = .Platform$path.sep), NOT_CRAN = "true")
tests <- sub("^test-(.*)[.]R$", "\\1", list.files("tests/testthat", "^test-"))
# Starting R takes as long as a short file of tests, so a few files share one process.
tests <- unname(vapply(split(tests, (seq_along(tests) - 1) %/% 4), paste, character(1), collapse = ","))
tallies <- file.path(work, paste0(seq_along(tests), ".rds"))
others <- list(
  lintr = "tools/lint.R",
  "the vignettes" = c(
    "-e", "for (file in commandArgs(TRUE)) rmarkdown::render(file, envir = new.env(), quiet = TRUE)",
    list.files(work, "[.]Rmd$", full.names = TRUE)
  ),
  "the demo" = "tools/demo.R",
  "the demo on a file" = c("-e", "Sys.setenv(COTERIE_FILE = commandArgs(TRUE)); source('tools/demo.R')", edges)
)
test_jobs <- Map(function(test, tally) c("tools/test-file.R", test, tally), tests, tallies)
passed <- run_jobs(c(others[1], test_jobs, others[-1]))
# A process that died has no tally, and counts as one failure.
tallies <- lapply(tallies, function(file) if (file.exists(file)) readRDS(file) else list(counts = c(0, 1)))
checks <- c(checks, passed[names(others)], report("clang-tidy", finish_tidy))
counts <- rowSums(sapply(tallies, `[[`, "counts")) + c(sum(checks), sum(!checks))
writeLines(as.character(unlist(lapply(tallies, `[[`, "skips"))))
writeLines(sprintf("%d passed, %d failed", counts[[1]], counts[[2]]))
quit(status = as.integer(counts[[2]] > 0))
