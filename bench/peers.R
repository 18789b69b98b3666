# The peers that need another R or Python. `make bench` installs their current versions from conda-forge into
# .build/peers. A script in bench/peers/ gets the file of edges (pairs of 32-bit nodes, counted from 0), the file to
# write, the number of nodes, the number of seeds, the peer's name and for Leiden the resolutions. For each run it
# writes, as doubles, the seconds of the fit alone and then each node's label.
# `graph_tool_score` instead writes the evidence of some labels.

peer_programs <- list(
  leiden = c("Rscript", "igraph.R"), label_propagation = c("Rscript", "igraph.R"),
  plm = c("python", "peer.py"), infomap = c("python", "peer.py"), graph_tool = c("python", "peer.py"),
  graph_tool_blocks = c("python", "peer.py"), graph_tool_score = c("python", "peer.py")
)

#' Run a peer from several seeds
#' @param peer A string, from `peer_programs`.
#' @param g An igraph object. Leiden uses its weights.
#' @param seeds A count.
#' @param resolutions A numeric vector, for Leiden, which runs all the seeds at each.
#' @return A list like that of `over_seeds()`; `NULL` if the peers are not installed.
run_peer <- function(peer, g, seeds, resolutions = if (peer == "leiden") 1) {
  n <- igraph::vcount(g)
  runs <- call_peer(peer, g, seeds, resolutions = resolutions)
  if (is.null(runs)) {
    return(NULL)
  }
  runs <- matrix(runs, n + 1)
  list(seconds = stats::median(runs[1, ]), labels = lapply(seq_len(ncol(runs)), function(i) runs[-1, i]))
}

#' The numbers that a peer's program writes, or `NULL` if it is not installed
#' @inheritParams run_peer
#' @param labels A list of integer vectors, for a program that scores them.
call_peer <- function(peer, g, seeds, labels = list(), resolutions = NULL) {
  program <- file.path(".build/peers/bin", peer_programs[[peer]][1])
  if (!file.exists(program)) {
    say("%s is skipped: it needs micromamba to install.", peer)
    return(NULL)
  }
  files <- file.path(withr::local_tempdir(), c("edges", "out"))
  writeBin(as.integer(t(igraph::as_edgelist(g, names = FALSE))) - 1L, files[1])
  if (igraph::is_weighted(g)) writeBin(as.double(igraph::E(g)$weight), paste0(files[1], ".weights"))
  writeBin(as.integer(unlist(labels)), paste0(files[1], ".labels"))
  n <- igraph::vcount(g)
  withr::local_envvar(R_LIBS = NA, R_LIBS_SITE = NA, R_LIBS_USER = NA, R_HOME = NA, LD_LIBRARY_PATH = NA)
  arguments <- c(file.path("bench/peers", peer_programs[[peer]][2]), files, sprintf("%d", c(n, seeds)), peer)
  processx::run(program, c(arguments, as.character(resolutions)))
  readBin(files[2], "double", file.size(files[2]) / 8)
}

#' Run one of our methods from several seeds
#' @param job A function with no arguments that returns a fit.
#' @param seeds A count.
#' @return A list: the median `seconds`, and the `labels` of each seed.
over_seeds <- function(job, seeds = 10) {
  runs <- lapply(seq_len(seeds), function(seed) {
    gc()
    set.seed(seed)
    started <- Sys.time()
    fit <- suppressMessages(suppressWarnings(job(), classes = "coterie_warning"))
    list(seconds = as.double(Sys.time() - started, units = "secs"), labels = fit$membership)
  })
  list(seconds = stats::median(vapply(runs, `[[`, double(1), "seconds")), labels = lapply(runs, `[[`, "labels"))
}

#' A score for each seed, on the nodes whose class is known
#' @param runs A list from `over_seeds()` or `run_peer()`.
#' @param truth A vector of classes.
#' @param score A function of the truth and the labels.
seed_scores <- function(runs, truth, score = ami) {
  known <- !is.na(truth)
  if (is.null(runs)) NA_real_ else vapply(runs$labels, function(labels) score(truth[known], labels[known]), double(1))
}

#' "mean AMI (worst), median k, seconds"
#' @inheritParams seed_scores
runs_cell <- function(runs, truth) {
  if (is.null(runs)) {
    return("")
  }
  scores <- seed_scores(runs, truth)
  k <- stats::median(vapply(runs$labels, function(labels) length(unique(labels)), integer(1)))
  sprintf("%.3f (%.3f) k %-5.0f %7.3f s", mean(scores), min(scores), k, runs$seconds)
}
