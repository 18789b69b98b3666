# A fit does not hold its graph. These read a graph that the user gives with a fit, and match its nodes to the fit's.

#' How another graph is read beside a fit: with its weights, direction and modes, if the fit had them
#' @param fit A `coterie_fit`.
#' @noRd
fit_rule <- function(fit) {
  rule <- if (is.null(fit$weighting)) weight_rule("cannot") else weight_rule("prefer")
  rule$edges_only <- !isTRUE(fit$directed) && is.null(fit$node_modes)
  input_rule(rule, if (isTRUE(fit$directed)) TRUE, if (!is.null(fit$node_modes)) TRUE)
}

#' Convert another graph, to have two modes just if a fit has
#' @inheritParams fit_rule
#' @param x A graph in any form.
#' @param rule A list from `fit_rule()`.
#' @param threads A count or `NULL`.
#' @param ... Any of the `reading_arguments`.
#' @noRd
graph_beside <- function(fit, x, rule, threads, ...) {
  graph <- as_coterie_graph(x, ..., weights = rule, threads = threads)
  if (is.null(fit$node_modes)) {
    return(without(graph, "modes"))
  }
  if (!has_modes(graph)) abort_coterie("The fit has two modes, so its graph needs them too.")
  graph
}

#' The graph that joins new nodes to a fit's, with its weights on the fit's scale
#' @param fit A `coterie_fit`.
#' @inheritParams predict_linked
#' @noRd
newcomers_graph <- function(fit, newdata, weights, threads, ...) {
  rule <- fit_rule(fit)
  own <- if (!is.null(weights)) check_weights(weights)
  if (!is.null(own) && !(is.null(fit$weighting) && own$keep)) rule <- with_weight_rule(rule, own)
  rule$new_nodes <- TRUE
  graph <- graph_beside(fit, newdata, rule, threads, ...)
  graph$weighting <- fit$weighting
  if (is.null(graph$nodes) && !is.null(fit$names)) {
    abort_coterie("The fit's nodes have names, but those of `newdata` have none.", hint = "Nodes are matched by name.")
  }
  graph
}

#' Where each node of a graph stands in a fit, or `NA`
#' @param graph A `coterie_graph`.
#' @param fit A `coterie_fit`.
#' @noRd
match_fitted <- function(graph, fit) {
  ids <- graph_ids(graph)
  among <- fit_ids(fit)
  if (is.null(fit$node_modes)) {
    return(match_ids(ids, among))
  }
  fitted <- rep(NA_integer_, length(ids))
  for (mode in 0:1) {
    own <- which(as.integer(graph$modes) == mode)
    known <- which(as.integer(fit$node_modes) == mode)
    fitted[own] <- known[if (is.null(graph$nodes)) seq_along(own) else match_ids(ids[own], among[known])]
  }
  fitted
}
