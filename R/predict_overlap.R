#' Overlapping communities for nodes that a fit never saw
#'
#' Each new node chooses its communities as the fit's own nodes did, from its edges to those. It may get several, or
#' none. Edges between new nodes do not count.
#'
#' @inheritParams predict.coterie_fit
#' @param object A fit by [cluster_overlapping()].
#' @param what A string: a row for each of the new `"nodes"`, or for each of their memberships (`"members"`).
#' @return A tibble. For `"nodes"` it has `node`, the main `.cluster`, `.probability`, `.informed`, `.memberships` and
#'   `.share`, as [augment()] has. For `"members"` it has `node`, `cluster` and `share`, as [tidy()] has.
#' @examples
#' set.seed(1)
#' fit <- cluster_overlapping(sample_overlapping(120, 3, mean_degree = 16))
#' friends <- c(head(fit[[1]], 6), head(fit[[2]], 6))
#' predict(fit, data.frame(from = 121, to = unique(friends)), what = "members")
#' @export
predict.coterie_overlapping <- function(object, newdata, ..., what = c("nodes", "members"), weights = NULL,
                                        threads = NULL) {
  check_reading_dots(...)
  object <- check_fit(object)
  overlap <- checked_overlap(object)
  what <- check_choice(what)
  threads <- resolve_threads(threads)
  if (missing(newdata)) {
    abort_coterie("`newdata` is missing.", hint = "Give the new nodes' edges. `augment()` has the fitted nodes.")
  }
  if (has_no_nodes(newdata)) {
    ids <- (object$nodes %||% integer())[0]
    report <- list(entries = lapply(overlap$entries, `[`, 0), main = integer())
  } else {
    graph <- newcomers_graph(object, newdata, weights, threads, ...)
    fitted <- match_fitted(graph, object)
    if (all(is.na(fitted))) {
      warn_coterie(
        "`newdata` has no node of the fit, so every label is a guess.",
        hint = "Check that the two name their nodes alike."
      )
    }
    ids <- (graph$nodes %||% seq_len(node_count(graph)))[is.na(fitted)]
    report <- run_engine(predict_overlap_cpp, graph, fitted, overlap, object$k, threads = threads)
  }
  if (what == "members") {
    return(tidy_members(object, member_entries(report$entries), ids))
  }
  tibble::tibble(node = ids, .cluster = as_community(report$main, object), !!!main_columns(report))
}

#' The graph that joins new nodes to a fit's, with its weights on the fit's scale
#' @param fit A `coterie_overlapping`.
#' @inheritParams predict.coterie_overlapping
#' @noRd
newcomers_graph <- function(fit, newdata, weights, threads, ...) {
  rule <- fit_rule(fit)
  own <- if (!is.null(weights)) check_weights(weights)
  if (!is.null(own) && !(is.null(fit$weighting) && own$keep)) rule <- with_weight_rule(rule, own)
  rule$new_nodes <- TRUE
  graph <- without(graph_beside(fit, newdata, rule, threads, ...), "direction")
  graph$weighting <- fit$weighting
  if (is.null(graph$nodes) && !is.null(fit$names)) {
    abort_coterie("The fit's nodes have names, but those of `newdata` have none.", hint = "Nodes are matched by name.")
  }
  graph
}
