#' Update the communities when a network has changed
#'
#' @description
#' Fits a changed graph, starting from the fit of the earlier one. Use it when the snapshots of a dynamic network arrive
#' one at a time; nodes may have come and gone. It is more stable than a fresh fit, because a node moves only if its new
#' edges give evidence for that. If you have all the snapshots at once, use [cluster_over_time()], in which later ones
#' also correct earlier ones. To label new nodes and change nothing else, use [predict()][predict.coterie_fit].
#'
#' It returns a fit of the new graph, in which the communities keep their names.
#'
#' @details
#' New nodes may form a new community. If the earlier fit estimated its number of communities, they may also split and
#' merge. A new community gets a number that no earlier one in this chain of updates has had; see [match_labels()]. A
#' nested fit keeps its levels. Labels that were `known` are no longer held fixed, and covariates are not used.
#'
#' A graph from [neighbor_graph()] is clustered afresh if the earlier fit estimated `k`, and only the names carry over.
#'
#' @section Assumptions:
#' The model is that of [cluster_over_time()], with the earlier labels taken as correct. The share of nodes that stay in
#' their community is estimated, and sets how much evidence a move needs. So `.probability` is near 1 for a node that
#' stays, however doubtful its earlier label was.
#'
#' @inheritParams cluster_auto
#' @param object A [coterie_fit] of a block model, such as [cluster_auto()] returns. A result of [cluster_over_time()]
#'   stands for its last snapshot.
#' @param x The whole changed graph, in any form that [as_coterie_graph()] takes. Its nodes are matched to the fit's by
#'   name; without names, they must be the same nodes in the same order. It is read as weighted, directed or bipartite
#'   if the fit's graph was. For a multilayer fit, give all the layers' edges pooled.
#' @param weights As in [as_coterie_graph()], to name the weights or to ignore them. With `NULL` they are used if the
#'   fit used any.
#' @return A [coterie_fit] of class `coterie_updated`. The names that last are the levels of `.cluster` in [augment()];
#'   [membership()] numbers the communities anew, by size. [augment()] also has `.before`, each node's earlier community
#'   or `NA`. `$stay` is the estimated probability that a node stayed.
#' @seealso [transitions()] counts the nodes that moved; `vignette("time")`.
#' @concept dynamic and temporal network
#' @concept incremental community detection
#' @concept online community detection
#' @examples
#' set.seed(1)
#' months <- sample_snapshots(rep(100, 3), diag(9, 3) + 1, periods = 2, stay = 0.9, mean_degree = 15)
#' fit <- cluster_auto(months[[1]])
#' later <- update(fit, months[[2]])
#' transitions(fit, later)
#' # The nodes that moved.
#' subset(augment(later), as.character(.cluster) != .before)
#' @importFrom stats update
#' @export
update.coterie_fit <- function(object, x, ..., weights = NULL, threads = NULL) {
  check_reading_dots(...)
  fit <- check_fit(object)
  if (is.null(fit$structure)) {
    abort_coterie(
      "A fit by ", fit$algorithm, " has no block model to update.",
      hint = "Fit the new graph afresh, and pass the result to `match_labels()`."
    )
  }
  if (missing(x)) abort_coterie("`x` is missing.", hint = "Give the changed graph.")
  if (!is.null(fit$covariate_model)) {
    inform_coterie(
      "An update goes by the edges and the earlier labels, and not by the covariates.",
      hint = "To use them, call `cluster_auto()` on the new graph, and pass the result to `match_labels()`."
    )
  }
  job <- list(threads = resolve_threads(threads), started = elapsed_seconds())
  rule <- fit_rule(fit)
  if (!is.null(weights)) rule <- with_weight_rule(rule, check_weights(weights))
  job$graph <- graph_beside(fit, x, rule, job$threads, ...)
  job <- with_weighting(job)
  earlier <- named_labels(fit, "object")
  now <- list(n = node_count(job$graph), nodes = job$graph$nodes, modes = job$graph[["modes"]])
  at <- place_nodes(now, earlier, "object")
  # A node that has changed its mode is another node.
  if (!is.null(now$modes)) at[now$modes != earlier$modes[at]] <- NA
  levels <- earlier_levels(fit)
  if (shows_gaps(fit) && can_have_gaps(job$graph)) {
    return(update_with_gaps(fit, job, earlier, at))
  }
  check_series_memory(list(job$graph))
  # In a fit without levels each community lies within one mode, and only the model of blocks can express that.
  blocks <- if (is.null(fit$hierarchy)) fit$structure == "blocks" || !is.null(now$modes) else FALSE
  keeps_k <- !has_estimated_k(fit)
  result <- run_on_graph(
    job, update_cpp, levels$groups[at], levels$levels, levels$chosen, blocks, isFALSE(fit$degree_corrected), keeps_k,
    random = TRUE
  )
  found <- result$slices[[1]]
  found$columns <- list(.before = as_community(fit$membership[at], fit))
  updated <- series_fit(
    job, found, "coterie_updated", update_algorithm(fit),
    list(k = if (keeps_k) "given" else "estimated"),
    apart = is.null(fit$row_sizes)
  )
  set_fields(inherit_names(updated, earlier, at), stay = result$stay)
}

#' The name of the method of a fit's update
#' @inheritParams has_estimated_k
#' @noRd
update_algorithm <- function(fit) {
  paste("an update of", sub("^an update of |:.*", "", fit$algorithm))
}

#' @rdname update.coterie_fit
#' @export
update.coterie_over_time <- function(object, x, ...) {
  check_over_time(object)
  update(object$snapshots[[max(filled_periods(object))]], x, ...)
}

#' Did the evidence decide how many communities a fit has?
#' @param fit A `coterie_fit`.
#' @noRd
has_estimated_k <- function(fit) {
  k <- fit$settings[["k"]]
  if (inherits(fit, "coterie_multilevel")) {
    is.null(k) && !identical(fit$settings$objective, "modularity")
  } else {
    identical(k, "estimated")
  }
}

#' A fit's finest `groups`, their `levels` and the `chosen` one, checked for the engine
#' @inheritParams has_estimated_k
#' @noRd
earlier_levels <- function(fit) {
  found <- fit$hierarchy %||% list(groups = fit$membership, levels = list(seq_len(fit$k)), chosen = 1L)
  count <- length(found$levels[[1]])
  within <- function(labels) is.integer(labels) && !anyNA(labels) && min(labels) >= 1 && max(labels) <= count
  whole <- length(found$groups) == fit$vcount && all(lengths(found$levels) == count) &&
    all(vapply(c(list(found$groups), found$levels), within, logical(1)))
  if (!whole) abort_coterie("This fit is damaged: its labels are not whole.")
  found[c("groups", "levels", "chosen")]
}
