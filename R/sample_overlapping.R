#' Draw a graph whose communities overlap
#'
#' Divides the nodes evenly among `k` communities, and lets some join further ones, chosen at random. A node expects the
#' share `mixing` of its edges to fall at random, and divides the others evenly among its communities. It takes time
#' linear in the edges, and the nodes come in random order.
#'
#' Each community joins each pair of its members independently, in proportion to the product of the edges that the two
#' expect in it. So does the whole graph, for the random edges. A pair has at most one edge, so the mean degree falls a
#' little short of `mean_degree` where communities are dense, and more where a hub would need all of one as neighbours.
#'
#' @param n A whole number: the nodes.
#' @param k A whole number up to `n`: the communities.
#' @param overlap A number from 0 to 1: the share of the nodes that are in several communities.
#' @param mixing A number from 0 to 1: the share of the edges that fall at random, whether inside a community or not.
#' @param memberships A whole number from 2 to `k`: how many communities each of those nodes is in.
#' @param mean_degree A number from 0 to `n - 1`.
#' @param degree_weights A numeric vector with a weight of at least 0 for each node, to which its expected degree is
#'   proportional; or `NULL` for equal ones.
#' @inheritParams sample_blocks
#' @return The graph. [planted_members()] gives its memberships, and [planted_labels()] each node's first community. An
#'   igraph object has them as the vertex attributes `communities`, which is a list, and `community`.
#' @seealso [cluster_overlapping()] and [onmi()].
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
