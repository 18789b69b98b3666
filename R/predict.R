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
#' is that of [cluster_multilevel()], with one common rate between communities.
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
  if (missing(newdata) && is.null(covariates)) {
    abort_coterie("`newdata` is missing.", hint = "Give the new nodes' edges. `augment()` has the fitted nodes.")
  }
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
  ids <- graph$nodes %||% seq_len(node_count(graph))
  fitted <- match_fitted(graph, object)
  new <- which(is.na(fitted))
  if (!all(object$membership %in% seq_len(object$k))) abort_coterie("This fit is damaged: a label is out of range.")
  labels <- replace(object$membership, !object$informed, NA)[fitted]
  planted <- is.null(object$block_ends) ||
    (!is.null(object$hierarchy) && (is_weighted(graph) || !is.null(object$node_modes)))
  # A fit that left all its covariates out goes by the edges.
  if (is.null(object$covariate_model) && !is.null(.subset2(object, "covariates"))) covariates <- NULL
  scored <- if (!is.null(covariates)) score_new_covariates(object, covariates, newdata, ids, new, threads)
  log_odds <- scored$log_odds[, seq_along(new), drop = FALSE] %||% matrix(0, object$k, 0)
  found <- (if (planted) predict_planted else predict_blocks)(object, graph, labels, new, log_odds, threads)
  if (all(is.na(fitted))) {
    warn_coterie(
      "`newdata` has no node of the fit, so ", if (is.null(scored)) "every label is a guess." else "no edge counts.",
      hint = "Check that the two name their nodes alike."
    )
  }
  if (!is.null(scored)) found <- add_unlinked(object, scored, found, threads)
  prediction_table(scored$nodes %||% ids[new], found, object, graph[["modes"]][new])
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
  ids <- graph$nodes %||% seq_len(node_count(graph))
  among <- fit$nodes %||% seq_len(fit$vcount)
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

#' Score new nodes under the block model of a fit's labels
#' @param fit A `coterie_fit`.
#' @param graph A `coterie_graph`.
#' @param labels An integer vector: each of its nodes' label in the fit, or `NA`.
#' @param new An integer vector: the nodes to label.
#' @param log_odds A numeric matrix with a row for each community: a column for each of those nodes, or none.
#' @param threads A count.
#' @noRd
predict_blocks <- function(fit, graph, labels, new, log_odds, threads) {
  if (is.null(fit$way_trust)) graph <- without(graph, "direction")
  # Given the degree, guessed labels say nothing about the communities' sizes.
  counted <- fit$informed | !fit$degree_corrected | !any(fit$informed)
  sizes <- tabulate(fit$membership[counted], fit$k)
  ends <- if (is_weighted(graph) || has_direction(graph)) marks_in_use(fit, graph) else fit$block_ends
  # The engine takes the rows' communities first.
  at <- order(as.integer(fit$community_modes %||% raw(fit$k)))
  if (has_modes(graph)) graph$row_labels <- sum(fit$community_modes == as.raw(0))
  found <- run_engine(
    predict_cpp, graph, match(labels, at), new, sizes[at],
    ends[at, outer(at, seq(0, ncol(ends) - 1, fit$k), "+"), drop = FALSE], fit$degree_corrected,
    if (has_direction(graph)) fit$way_trust else 1, log_odds[at, , drop = FALSE],
    threads = threads
  )
  replace(found, "labels", list(at[found$labels]))
}

#' A fit's edge ends by mark, added up over the weights or the ways where a graph has none
#' @inheritParams predict_blocks
#' @noRd
marks_in_use <- function(fit, graph) {
  ends <- fit$marked_ends
  ways <- if (is.null(fit$way_trust)) 1 else 3
  if (!is.matrix(ends) || nrow(ends) != fit$k || ncol(ends) %% (fit$k * ways) != 0) {
    abort_coterie("This fit is damaged: its model is not whole.")
  }
  marks <- expand.grid(weight = seq_len(ncol(ends) / fit$k / ways), way = seq_len(ways))
  kept <- marks$weight * is_weighted(graph) + nrow(marks) * marks$way * has_direction(graph)
  matrix(t(rowsum(t(matrix(ends, fit$k^2)), kept)), fit$k)
}

#' Score new nodes under the model of the multilevel search
#' @inheritParams predict_blocks
#' @noRd
predict_planted <- function(fit, graph, labels, new, log_odds, threads) {
  totals <- (if (is_weighted(graph)) fit$strengths) %||% fit$spanning_totals %||% fit$totals
  apart <- !is.null(fit$spans)
  if (apart && ncol(log_odds) > 0) {
    spanning <- rep(seq_along(totals$nodes), length(new))
    own <- community_in_mode(fit, spanning, rep(graph$modes[new], each = length(totals$nodes)))
    odds <- log_odds[cbind(own, rep(seq_along(new), each = length(totals$nodes)))]
    log_odds <- matrix(replace(odds, is.na(own), -Inf), ncol = length(new))
  }
  found <- run_engine(
    predict_planted_cpp, graph, if (apart) fit$spans[labels] else labels, new, totals, log_odds, threads = threads
  )
  if (apart) {
    modes <- graph$modes[new]
    found$labels <- community_in_mode(fit, found$labels, modes)
    lost <- is.na(found$labels)
    found$labels[lost] <- match(modes[lost], fit$community_modes)
    found$probability[lost] <- NA
    found$informed[lost] <- FALSE
  }
  found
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

#' Where each id stands among others, whatever their types
#' @param ids,among Vectors of ids, of any types.
#' @noRd
match_ids <- function(ids, among) {
  plain <- function(x) is.numeric(x) && !is.object(x)
  if (plain(ids) && plain(among)) match(ids, among) else match_text(node_names(ids), node_names(among))
}
