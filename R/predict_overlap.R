#' Predict the overlapping communities of new nodes
#'
#' @description
#' Use `predict()` on a fit by [cluster_overlapping()] to place new nodes without fitting again. Give the edges that
#' join them to the fitted nodes. It returns a tibble with their communities, of which a node may get several, or none.
#'
#' @section Assumptions:
#' A new node is taken to link as the fitted nodes do, and gets its communities by the same rule as they did. The fitted
#' nodes keep theirs, and no new community is formed. Edges between two new nodes do not count.
#'
#' @inheritParams predict.coterie_fit
#' @param object A fit by [cluster_overlapping()].
#' @param what A string: a row for each of the new `"nodes"`, or for each of their memberships (`"members"`).
#' @return A tibble.
#' * For `"nodes"`: `node`, its main community `.cluster`, `.probability`, `.informed`, `.memberships` and `.share`, as
#'   [augment()] gives them for a fit by [cluster_overlapping()].
#' * For `"members"`: `node`, `cluster` and `share`, as in `tidy(fit, "members")`.
#' @param newdata An edge table, or a graph in any other form, that joins new nodes to fitted ones by name. It may hold
#'   the old edges too. Nodes without names are numbered 1 to n.
#' @seealso [predict.coterie_fit()] for communities that do not overlap.
#' @concept overlapping communities
#' @concept mixed membership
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
  if (missing(newdata)) abort_no_newdata()
  if (has_no_nodes(newdata)) {
    ids <- (object$nodes %||% integer())[0]
    report <- list(entries = lapply(overlap$entries, `[`, 0), main = integer())
  } else {
    graph <- without(newcomers_graph(object, newdata, weights, threads, ...), "direction")
    fitted <- match_fitted(graph, object)
    warn_if_none_fitted(fitted)
    ids <- graph_ids(graph)[is.na(fitted)]
    report <- run_engine(predict_overlap_cpp, graph, fitted, overlap, object$k, threads = threads)
  }
  if (what == "members") {
    return(tidy_members(object, member_entries(report$entries), ids))
  }
  tibble::tibble(node = ids, .cluster = as_community(report$main, object), !!!main_columns(report))
}
