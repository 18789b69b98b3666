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
    graph <- without(newcomers_graph(object, newdata, weights, threads, ...), "direction")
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
