#' Compare overlapping communities: overlapping NMI
#'
#' @description
#' Use `onmi()` to score overlapping communities against known ones, or to compare two such fits. It returns the
#' overlapping normalised mutual information of McDaid, Greene and Hurley (2011), normalised by the larger of the two
#' entropies. That is 1 for the same communities, and near 0 for unrelated ones. It works on thousands of communities.
#'
#' Each community is compared with the one community of the other side that says most about it. So on two partitions the
#' result is not that of [nmi()], and is usually lower.
#'
#' @section Assumptions:
#' Nodes are matched by name, and nodes without names are numbered from 1. A node that only one side has is taken to be
#' in no community of the other. Nodes that are in no community count too, if a fit, a vector or a matrix includes them.
#'
#' @param truth,estimate Each one of these:
#'   * a fit, or another igraph `communities` object;
#'   * a generated graph, which stands for its [planted_members()];
#'   * a data frame with a row for each membership, and the columns `node` and `cluster` (or just two, in that order);
#'   * a list with a vector of members for each community;
#'   * a matrix of 0 and 1, with a row for each node and a column for each community;
#'   * a vector with a label for each node, or `NA` for none.
#' @param covered A flag: compare only the nodes that are in some community of `truth`? Use it where the true
#'   communities of the others are unknown.
#' @return A number from 0 to 1.
#' @references McDaid, A. F., Greene, D. and Hurley, N. (2011). Normalized mutual information to evaluate overlapping
#'   community finding algorithms. arXiv:1110.2515.
#' @seealso [cluster_overlapping()].
#' @family functions that compare partitions
#' @concept overlapping communities
#' @concept normalized mutual information
#' @concept ground truth
#' @examples
#' truth <- list(1:6, 5:10)
#' onmi(truth, list(5:10, 1:6))
#' onmi(truth, rep(c("a", "b"), each = 5))
#' onmi(truth, data.frame(node = c(1:6, 6:10), cluster = rep(1:2, c(6, 5))))
#' @export
onmi <- function(truth, estimate, covered = FALSE) {
  truth <- as_cover(if (!missing(truth)) truth, "truth")
  estimate <- as_cover(if (!missing(estimate)) estimate, "estimate")
  at <- place_cover(estimate, truth, "estimate", "`truth`")
  count <- truth$count + sum(is.na(at))
  at[is.na(at)] <- truth$count + seq_len(count - truth$count)
  compared <- if (check_flag(covered)) unique(truth$node) else seq_len(count)
  if (length(compared) == 0) abort_coterie("There are no nodes to compare.")
  places <- match(seq_len(count), compared)
  run_engine(
    overlapping_nmi_cpp, members_at(truth, places), members_at(estimate, places[at]), length(compared), threads = 1L
  )
}
