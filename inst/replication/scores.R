# How fits are scored over many graphs. The vignettes, the tests and the benchmarks all use these.

#' Repeat a trial in each setting, and give the means and standard errors of what it measures
#' @param settings A data frame whose columns are arguments of `trial`.
#' @param graphs A count of repetitions, or one for each setting.
#' @param trial A function that returns a numeric matrix: a named row for each method, a named column for each measure.
#' @param counts A character vector: the measures to add up instead.
over_graphs <- function(settings, graphs, trial, counts = c("failed", "unconverged")) {
  rows <- Map(i = seq_len(nrow(settings)), graphs = graphs, function(i, graphs) {
    setting <- as.list(settings[i, , drop = FALSE])
    summarise_runs(setting, replicate(graphs, do.call(trial, setting), simplify = "array"), counts)
  })
  do.call(rbind, rows)
}

#' The rows of `over_graphs()` for one setting
#' @param setting A named list.
#' @param runs A numeric array: methods by measures by graphs.
#' @inheritParams over_graphs
summarise_runs <- function(setting, runs, counts) {
  graphs <- dim(runs)[3]
  counted <- colnames(runs) %in% counts
  summary <- function(measures, f) apply(runs[, measures, , drop = FALSE], 1:2, f)
  se <- summary(!counted, stats::sd) / sqrt(graphs)
  colnames(se) <- paste0(colnames(se), "_se")
  columns <- cbind(summary(!counted, mean), se, if (any(counted)) summary(counted, sum))
  data.frame(setting, method = rownames(runs), graphs, columns, row.names = NULL)
}

#' The value of an expression, and the seconds that it took. system.time() is too coarse for small graphs.
#' @param code An expression.
timed <- function(code) {
  start <- Sys.time()
  list(value = code, seconds = as.double(Sys.time() - start, units = "secs"))
}

#' A real network's `graph` and `truth`, or `NULL` if the folder that `COTERIE_DATA` names is not at hand
#' @param name A string.
paper_network <- function(name) {
  folder <- file.path(Sys.getenv("COTERIE_DATA"), "networks", name)
  if (nzchar(Sys.getenv("COTERIE_DATA"))) {
    graph <- read_network(file.path(folder, "edges.csv.gz"))
    nodes <- utils::read.csv(file.path(folder, "nodes.csv"))
    list(graph = graph, truth = nodes$label[match(graph$nodes, nodes$name)])
  }
}

#' The errors of SPAR, and whether it failed or did not converge
#'
#' They are on the roots, layer 1, layer 2 and all nodes; on each tree's first 10 nodes; and on its 10 and 50 nodes of
#' highest degree.
#' @param x A `coterie_graph` from `sample_planted_forest()`.
#' @param k A count.
#' @param ... Passed to `method`.
#' @param method A function that fits a graph.
layer_errors <- function(x, k, ..., method = cluster_spar) {
  fit <- tryCatch(
    suppressWarnings(method(x, k, ...), classes = "coterie_warning"),
    coterie_error = function(error) NULL
  )
  depth <- attr(x, "depth")
  # To drop a graph without anchors would flatter the method, so it counts as a random guess.
  labels <- if (is.null(fit)) sample(k, length(depth), replace = TRUE) else fit
  layer <- function(j) misclustering(x, labels, depth == j)
  rank <- stats::ave(-diff(x$offsets), planted_labels(x), FUN = function(d) rank(d, ties.method = "first"))
  c(
    roots = layer(0), layer_1 = layer(1), layer_2 = layer(2), all = misclustering(x, labels),
    first_10 = misclustering(x, labels, attr(x, "arrival") <= 10),
    top_10 = misclustering(x, labels, rank <= 10), top_50 = misclustering(x, labels, rank <= 50),
    failed = is.null(fit), unconverged = isFALSE(fit$converged)
  )
}

#' Whether the 95% root set of one noisy tree holds its root, and the set's size
#' @param n A count of nodes.
root_set <- function(n) {
  x <- sample_random_forest_graph(n, 1, alpha = 0, theta = 1 / n, output = "graph")
  roots <- suppressWarnings(find_roots(x, sweeps = 300, burn_in = 50, chains = 2), classes = "coterie_warning")
  c(covered = roots$in_set[attr(x, "arrival") == 1], size = sum(roots$in_set))
}
