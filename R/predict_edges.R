#' Predict missing edges (link prediction)
#'
#' Gives the probability that a pair of nodes has an edge which the graph lacks. Without `pairs`, it finds the likeliest
#' missing edges. It does not visit all pairs to do so, and may pass over some where very many are about as likely.
#'
#' A pair is judged by the rate at which block models expect an edge there, and by the neighbours and short paths that
#' its nodes share. The rates are averaged over the fit's communities and over several more partitions that the function
#' finds itself, since the mean predicts far better than any one. With direction, an edge the other way counts too.
#' Weights bear only on the partitions.
#'
#' To learn how much each of these counts in your graph, the function leaves out a tenth of the edges, and fits a
#' logistic regression that tells them from the pairs without one. So a probability is that of an edge *if the graph
#' lacks a random tenth of its edges*. If it lacks fewer, the true probabilities are smaller, and the order of the pairs
#' still holds. Edges that go missing for a reason, or that have yet to form, may follow other rules.
#'
#' The edges that are left out are random, so call [set.seed()] first. Nearly all the time goes into learning, so give
#' all your `pairs` in one call.
#'
#' igraph has a [predict_edges()][igraph::predict_edges] too, for its hierarchical random graphs. A call with an igraph
#' object first and no fit is passed on to it. If you attach igraph after coterie, write `coterie::predict_edges()`.
#'
#' @param fit A [coterie_fit] from a method with a block model.
#' @param x The graph that was fitted, in any form that [as_coterie_graph()] takes. Its nodes are matched to the fit's
#'   by name where both have names.
#' @param pairs `NULL`, or a data frame or matrix with a row for each pair to judge. Its columns `from` and `to`, or
#'   else its first two, hold the nodes' names, or their numbers where they have none. With two modes, `from` is the
#'   row. It may also be an igraph object, whose edges are the pairs.
#' @param top A whole number: how many missing edges to return, where there are no `pairs`.
#' @inheritParams cluster_spectral
#' @return A tibble with `from`, `to` and `.probability`. It has a row for each of the `pairs`, in their order; or the
#'   `top` pairs without an edge, the likeliest first, and none if the graph has no edge at all. A pair that has an edge
#'   already is judged like any other, and its edge is part of the evidence. A node with itself, or two nodes of one
#'   mode, get 0.
#' @seealso [predict.coterie_fit()] for the communities of new nodes, and `vignette("models")`.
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
  ids <- graph$nodes %||% seq_len(node_count(graph))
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
  if (is.null(pairs) && has_modes(graph)) {
    turned <- as.logical(graph$modes)[ends[1, ]]
    ends[, turned] <- ends[2:1, turned]
  }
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
