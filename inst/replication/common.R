# Runs the papers' simulations, and finds their results. Each paper's file defines `experiments`: a named list of
# functions that take `full`, a flag for the paper's own sizes, and return a data frame.

#' A paper's experiments
#' @param paper A string: the name of a file in this folder, without its extension.
#' @param folder A string: this folder.
paper_experiments <- function(paper, folder = system.file("replication", package = "coterie")) {
  code <- new.env()
  for (name in c("settings", "scores", "rivals", paper)) sys.source(file.path(folder, paste0(name, ".R")), code)
  code$experiments
}

#' Run one experiment, from a fixed seed
#' @inheritParams paper_experiments
#' @param name A string: the experiment.
#' @param full A flag.
#' @param ... Passed to `paper_experiments()`.
run_experiment <- function(paper, name, full = FALSE, ...) {
  set.seed(1)
  suppressMessages(suppressWarnings(paper_experiments(paper, ...)[[name]](full), classes = "coterie_warning"))
}

#' @inheritParams run_experiment
#' @inheritParams paper_experiments
results_path <- function(paper, name, folder = system.file("replication", package = "coterie")) {
  file.path(folder, "results", paste0(paper, "-", name, ".csv"))
}

#' What `make replicate` saved for an experiment
#' @inheritParams run_experiment
saved_results <- function(paper, name) {
  utils::read.csv(results_path(paper, name))
}

#' The figures that a paper prints in its tables
#' @inheritParams run_experiment
published_results <- function(paper, name) {
  utils::read.csv(system.file("replication", "published", paste0(paper, "-", name, ".csv"), package = "coterie"))
}
