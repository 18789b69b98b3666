#' Predict missing edges (link prediction)
#'
#' @description
#' Use `predict_edges()` to find the edges that your network most likely lacks, or to score pairs of nodes that you
#' name. It returns a tibble of pairs, each with the probability that it has an edge which the graph does not show.
#'
#' **igraph also exports a [predict_edges()][igraph::predict_edges], and the package that is attached last wins.** If
#' you call `library(igraph)` after `library(coterie)`, you get the error "Not a graph object" unless you write
#' `coterie::predict_edges()`. In the other order both work: a call with an igraph object first and no fit is passed on
#' to igraph.
#'
#' @details
#' A pair is judged by the rate at which stochastic block models expect an edge there, and by the neighbours and short
#' paths that its two nodes share. The rate is averaged over the fit's communities and several more partitions that the
#' function finds itself, because the average predicts far better than any one of them. In a directed graph, an edge in
#' the opposite direction counts too. Weights affect only the partitions.
#'
#' To learn how much each of these signs counts in your graph, the function hides a random tenth of the edges, and fits
#' a logistic regression that tells them from the pairs without an edge. So call [set.seed()] first for a repeatable
#' result. This learning takes nearly all the time, so give all your `pairs` in one call.
#'
#' The search for the `top` pairs does not visit every pair. It may miss some where very many are about equally likely.
#'
#' @section Assumptions:
#' The probabilities are those that hold *if the graph lacks a random tenth of its edges*. If it lacks fewer, the true
#' probabilities are smaller, but the ranking of the pairs still holds. Edges that are missing for a reason, or that
#' have yet to form, may follow other rules.
#'
#' @param fit A [coterie_fit] from a method with a block model.
#' @param x The graph that was fitted, in any form that [as_coterie_graph()] takes. Its nodes are matched to the fit's
#'   by name where both have names.
#' @param pairs `NULL`, to search for the likeliest missing edges; or a data frame or matrix with a row for each pair to
#'   score. Its columns `from` and `to`, or else its first two, hold the nodes' names, or their numbers where they have
#'   none. For a bipartite graph, `from` is the row node. It may also be an igraph object, whose edges are the pairs.
#' @param top A whole number: how many missing edges to return, where there are no `pairs`.
#' @inheritParams cluster_spectral
#' @return A tibble with the columns `from`, `to` and `.probability`.
#' * Without `pairs`, it has the `top` pairs that have no edge, the likeliest first. It is empty if the graph has no
#'   edges.
#' * With `pairs`, it has a row for each, in their order. A pair that already has an edge is scored like any other, and
#'   that edge counts in its favour. A node paired with itself, or with a node of its own mode, gets 0.
#' @seealso `vignette("models")` for a worked example.
#' @family functions that use the fitted model
#' @concept link prediction
#' @concept missing links
#' @concept recommendation
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' set.seed(1)
#' fit <- cluster_auto(karate)
#' predict_edges(fit, karate, top = 5)
#' predict_edges(fit, karate, data.frame(from = c(1, 17), to = c(34, 26)))
#' @export
predict_edges <- function(fit, x, pairs = NULL, ..., top = 100, threads = NULL) {
  given <- c(if (!missing(fit)) list(fit), if (!missing(x)) list(x), if (!missing(pairs)) list(pairs), list(...))
  if (is_call_for_igraph(given)) {
    return(do.call(igraph::predict_edges, given))
  }
  check_reading_dots(...)
  fit <- check_block_model(if (!missing(fit)) fit, "fit")
  top <- check_count(top)
  threads <- resolve_threads(threads)
  if (missing(x)) abort_coterie("`x` is missing.", hint = "A fit does not hold its graph, so give that too.")
  graph <- graph_beside(fit, x, fit_rule(fit), threads, ...)
  labels <- given_labels(fit, graph, NULL, "fit")
  graph$weighting <- fit$weighting
  ids <- graph_ids(graph)
  asked <- if (is.null(pairs)) list(integer(), integer()) else locate_pairs(pairs, graph, ids)
  # The engine holds a thinned copy, several partitions, and some hundred candidates for each pair that is wanted.
  wanted <- if (is.null(pairs)) min(top, as.double(node_count(graph))^2) else 0
  check_memory(64 * edge_count(graph) + 250 * node_count(graph) + 5000 * wanted, "Link prediction", "Lower `top`.")
  found <- run_engine(
    predict_edges_cpp, graph, labels, identical(fit$structure, "blocks"), asked[[1]], asked[[2]],
    if (is.null(pairs)) top else 0L, memory_limit(),
    threads = threads, random = TRUE
  )
  ends <- matrix(found$ends, 2)
  if (is.null(pairs) && has_modes(graph)) ends <- row_end_first(ends, graph$modes)
  tibble::tibble(from = ids[ends[1, ]], to = ids[ends[2, ]], .probability = found$probability)
}

#' The positions of the pairs' nodes: a list of two integer vectors
#' @inheritParams predict_edges
#' @param graph A `coterie_graph`.
#' @param ids A vector: its nodes' ids.
#' @noRd
locate_pairs <- function(pairs, graph, ids) {
  if (inherits(pairs, "igraph")) pairs <- igraph::as_edgelist(pairs)
  if (!(is.data.frame(pairs) || is.matrix(pairs)) || ncol(pairs) < 2) {
    abort_argument(pairs, "a data frame or a matrix with two columns of nodes", "pairs")
  }
  columns <- if (all(c("from", "to") %in% colnames(pairs))) c("from", "to") else 1:2
  lapply(1:2, function(side) {
    given <- if (is.matrix(pairs)) pairs[, columns[side]] else pairs[[columns[side]]]
    check_ids(given, function(at) paste("Row", format_count(at), "of `pairs`"))
    # Where two modes share an id, the first column means the row and the second the column.
    searched <- order(as.integer(graph[["modes"]] %||% raw(length(ids))) != side - 1)
    at <- searched[match_ids(given, ids[searched])]
    if (anyNA(at)) {
      row <- which(is.na(at))[1]
      abort_coterie(
        "Row ", format_count(row), " of `pairs` has the node ", quoted(node_names(given[row])), ", which `x` lacks."
      )
    }
    at
  })
}

#' Are they the arguments of igraph's function of the same name?
#' @param given A list of arguments.
#' @noRd
is_call_for_igraph <- function(given) {
  first <- given[["graph"]] %||% if (length(given) > 0) given[[1]]
  inherits(first, "igraph") && !any(vapply(given, inherits, logical(1), "coterie_fit"))
}
