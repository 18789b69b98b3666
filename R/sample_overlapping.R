#' Simulate a graph with overlapping communities
#'
#' @description
#' Use `sample_overlapping()` to draw a graph in which some nodes belong to several communities, for example to try
#' [cluster_overlapping()]. It returns the graph, and [planted_members()] gives its true memberships. It takes time
#' linear in the edges, and the nodes come in random order.
#'
#' @section Assumptions:
#' The nodes are divided evenly among `k` communities, and the share `overlap` of them join further ones, chosen at
#' random. A node expects the share `mixing` of its edges to go anywhere in the graph, and divides the others evenly
#' among its communities.
#'
#' Each community joins each pair of its members independently, in proportion to the product of the numbers of edges
#' that the two expect in it. The edges that go anywhere are drawn in the same way, among all nodes.
#'
#' A pair has at most one edge. So the mean degree falls a little short of `mean_degree` where communities are dense,
#' and further short where a hub would need a whole community as neighbours.
#'
#' @param n A whole number: how many nodes.
#' @param k A whole number up to `n`: how many communities.
#' @param overlap A number from 0 to 1: the share of the nodes that are in several communities.
#' @param mixing A number from 0 to 1: the share of the edges that fall at random, whether inside a community or not.
#' @param memberships A whole number from 2 to `k`: how many communities each overlapping node is in.
#' @param mean_degree A number from 0 to `n - 1`: the expected mean degree.
#' @param degree_weights A numeric vector with a weight of at least 0 for each node, to which its expected degree is
#'   proportional; or `NULL` for equal ones.
#' @inheritParams sample_blocks
#' @return The graph, in the form that `output` names. [planted_members()] gives its memberships, and [planted_labels()]
#'   each node's first community. An igraph object has them in the vertex attributes `communities`, which is a list, and
#'   `community`.
#' @seealso [onmi()] to score a fit against the truth.
#' @family graph generators
#' @concept overlapping communities
#' @concept mixed membership
#' @concept random graph
#' @examples
#' set.seed(1)
#' g <- sample_overlapping(1000, 20, overlap = 0.3, memberships = 3)
#' planted_members(g)
#' @export
sample_overlapping <- function(n, k, overlap = 0.1, mixing = 0.1, ..., memberships = 2, mean_degree = 20,
                               degree_weights = NULL, output = c("igraph", "matrix", "graph"), threads = NULL) {
  check_dots_empty(...)
  n <- check_count(if (!missing(n)) n, arg = "n")
  k <- check_count(if (!missing(k)) k, max = n, arg = "k")
  overlapping <- as.integer(round(n * check_number(overlap, max = 1)))
  mixing <- check_number(mixing, max = 1)
  memberships <- check_count(memberships, min = 2)
  mean_degree <- check_number(mean_degree, max = n - 1)
  activity <- check_degree_weights(degree_weights, n)
  output <- check_choice(output)
  threads <- resolve_threads(threads)
  if (overlapping > 0 && memberships > k) {
    abort_coterie(
      "A node cannot be in ", counted(memberships, "community", "communities"), " where `k` is ", k, ".",
      hint = "Lower `memberships`, or set `overlap = 0`."
    )
  }
  if (!is.null(activity) && max(activity) == 0) abort_coterie("`degree_weights` are all 0.")
  # A node's list of communities takes about as much as four nodes do, and a further membership as much as one.
  check_graph_memory(5 * n + as.double(overlapping) * memberships, n * mean_degree / 2, output)
  degrees <- if (is.null(activity)) rep(mean_degree, n) else mean_degree * (activity / mean(activity))
  drawn <- run_engine(
    sample_overlapping_cpp, degrees, k, overlapping, memberships, mixing,
    threads = threads, random = TRUE
  )
  first <- drawn$communities[cumsum(drawn$counts) - drawn$counts + 1]
  communities <- unname(split(drawn$communities, as_cluster(rep.int(seq_len(n), drawn$counts), n)))
  generated(new_graph(drawn$lists, planted = first), output, threads, list(communities = communities))
}
