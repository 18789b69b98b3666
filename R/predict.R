#' Predict the communities of new nodes
#'
#' @description
#' Use `predict()` when nodes have joined the network, and you want their communities without fitting again. Give the
#' edges that join them to the fitted nodes. It returns a tibble with each new node's likeliest community, and the
#' probability of that. It works on the fit of any method, and does not need the old graph.
#'
#' The fitted nodes keep their labels. To let those change too, use [update()][update.coterie_fit]. To predict edges and
#' not labels, use [predict_edges()].
#'
#' @section Assumptions:
#' A new node is taken to belong to one of the fitted communities, and to link as their members do. Its edges to each
#' community are counted, and scored under the stochastic block model of the fit's labels, as in [cluster_pl()]. The
#' score is conditional on the node's degree, unless the fit had no degree correction. Above 1,000 communities the model
#' is that of [cluster_multilevel()], with one common rate between communities. So it is for a fit with nested levels,
#' if the new edges have weights or the graph is bipartite.
#'
#' Edges between two new nodes do not count. Nor do edges to a fitted node whose own label was a guess. A new node that
#' is left without edges gets the model's best guess, and `.informed = FALSE`.
#'
#' @section Weights, direction, two modes and covariates:
#' * **Weights** in `newdata` must be in the same unit as those that were fitted. If `newdata` has none, only its edges
#'   count.
#' * **Direction** is read from `newdata` if the fitted graph was directed. A fit with nested levels does not use it.
#' * **In a bipartite graph** a new node may be of either mode. Nodes without names are matched by their position within
#'   their mode.
#' * **Covariates** count if [cluster_auto()] made the fit with them. A new node may then have covariates, edges or
#'   both. Levels and words that the fit never saw count as missing.
#'
#' @param object A [coterie_fit].
#' @param newdata An edge table, or a graph in any other form, that joins new nodes to fitted ones by
#'   name. It may hold the old edges too. Nodes without names are numbered 1 to n. For a fit with covariates it may
#'   instead be a table of those, or be left out.
#' @param covariates `NULL`, or the new nodes' covariates, in any form that [cluster_auto()] takes. Columns are matched
#'   by name. Rows are matched by name too, and may be for nodes without edges. Without names, there is a row for each
#'   new node, or for each node of `newdata`. `NULL` takes the vertex attributes of `newdata`, if it has the fit's.
#' @param weights As in [as_coterie_graph()]. `NULL` takes those that `newdata` has, if the fit had any.
#' @inheritParams cluster_spectral
#' @return A tibble with a row for each new node, in the node order of `newdata` and then of `covariates`. Its columns
#'   are `node`, `.cluster`, `.probability`, `.informed`, and for a bipartite graph `.mode`, as in
#'   [augment()][tidy.coterie_fit].
#' @seealso [predict.coterie_overlapping()] for overlapping communities, and [predict.coterie_points()] for new rows of
#'   a table of features.
#' @family functions that use the fitted model
#' @concept node classification
#' @concept out-of-sample prediction
#' @examples
#' set.seed(1)
#' fit <- cluster_pl(igraph::make_graph("Zachary"), 2)
#' predict(fit, data.frame(from = c(35, 35, 36, 37), to = c(1, 2, 34, 38)))
#' @importFrom stats predict
#' @export
predict.coterie_fit <- function(object, newdata, ..., covariates = NULL, weights = NULL, threads = NULL) {
  check_reading_dots(...)
  object <- check_fit(object)
  threads <- resolve_threads(threads)
  if (missing(newdata) && is.null(covariates)) abort_no_newdata()
  if (is.null(covariates) && is_covariate_table(newdata, object)) {
    return(predict(object, covariates = newdata, threads = threads))
  }
  if (!missing(newdata) && !has_no_nodes(newdata)) {
    covariates <- covariates %||% attributes_in_use(newdata, object)
    return(predict_linked(object, newdata, covariates, weights, threads, ...))
  }
  found <- list(labels = integer(), probability = double(), informed = logical())
  ids <- (object$nodes %||% integer())[0]
  if (!is.null(covariates)) {
    scored <- score_new_covariates(object, covariates, NULL, ids, integer(), threads)
    found <- add_unlinked(object, scored, found, threads)
    ids <- scored$nodes
  }
  prediction_table(ids, found, object, object$node_modes[0])
}

#' What `predict()` returns where there is a graph
#' @inheritParams predict.coterie_fit
#' @param threads A count.
#' @noRd
predict_linked <- function(object, newdata, covariates, weights, threads, ...) {
  graph <- newcomers_graph(object, newdata, weights, threads, ...)
  ids <- graph_ids(graph)
  fitted <- match_fitted(graph, object)
  new <- which(is.na(fitted))
  check_membership(object)
  labels <- replace(object$membership, !object$informed, NA)[fitted]
  planted <- is.null(object$block_ends) ||
    (!is.null(object$hierarchy) && (is_weighted(graph) || !is.null(object$node_modes)))
  # A fit that left all its covariates out goes by the edges.
  if (is.null(object$covariate_model) && !is.null(.subset2(object, "covariates"))) covariates <- NULL
  scored <- if (!is.null(covariates)) score_new_covariates(object, covariates, newdata, ids, new, threads)
  log_odds <- scored$log_odds[, seq_along(new), drop = FALSE] %||% matrix(0, object$k, 0)
  found <- (if (planted) predict_planted else predict_blocks)(object, graph, labels, new, log_odds, threads)
  warn_if_none_fitted(fitted, by_covariates = !is.null(scored))
  if (!is.null(scored)) found <- add_unlinked(object, scored, found, threads)
  prediction_table(scored$nodes %||% ids[new], found, object, graph[["modes"]][new])
}

#' What `predict()` returns
#' @param ids A vector: the new nodes.
#' @param found A list of their `labels`, `probability` and `informed`.
#' @param fit A `coterie_fit`.
#' @param modes A raw vector, or `NULL` for one mode.
#' @noRd
prediction_table <- function(ids, found, fit, modes) {
  tibble::tibble(
    node = ids, .cluster = as_community(found$labels, fit), .probability = found$probability,
    .informed = found$informed, .mode = if (!is.null(modes)) as_mode(modes)
  )
}

#' Is it an empty graph or table?
#' @param x A graph in any form.
#' @noRd
has_no_nodes <- function(x) {
  if (inherits(x, "igraph")) igraph::vcount(x) == 0 else length(dim(x)) == 2 && nrow(x) == 0
}

#' Stop at a call of `predict()` that names no new nodes
#' @noRd
abort_no_newdata <- function() {
  abort_coterie("`newdata` is missing.", hint = "Give the new nodes' edges. `augment()` has the fitted nodes.")
}

#' Warn if `newdata` shares no node with the fit
#' @param fitted An integer vector from `match_fitted()`.
#' @param by_covariates A flag: do covariates still inform the labels?
#' @noRd
warn_if_none_fitted <- function(fitted, by_covariates = FALSE) {
  if (all(is.na(fitted))) {
    warn_coterie(
      "`newdata` has no node of the fit, so ", if (by_covariates) "no edge counts." else "every label is a guess.",
      hint = "Check that the two name their nodes alike."
    )
  }
}

#' Check that a fit has a label from 1 to k for each node, before the engine uses them as positions
#' @param fit A `coterie_fit`.
#' @noRd
check_membership <- function(fit) {
  if (length(fit$membership) != fit$vcount || !all(fit$membership %in% seq_len(fit$k))) {
    abort_coterie("This fit is damaged: a label is out of range.")
  }
}
