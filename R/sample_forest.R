#' Simulate a preferential attachment network with communities
#'
#' @description
#' Use these to draw a network that grew around hubs, to try [cluster_spar()], [cluster_gibbs()] or [find_roots()]. Each
#' community is a tree that grew by preferential attachment, and random edges are added as noise. They return the graph,
#' and [planted_labels()] gives each node's tree.
#'
#' * `sample_planted_forest()` grows independent trees of the sizes that you give.
#' * `sample_random_forest_graph()` starts `k` trees as one edge each. Every later node chooses its parent among all
#'   existing nodes, so the sizes are random. This is the model that [cluster_gibbs()] assumes.
#'
#' Both take time linear in the nodes and edges, and return the nodes in random order.
#'
#' @section Assumptions:
#' A tree grows one node at a time. Each new node joins one existing node, with probability proportional to that node's
#' degree plus `alpha`. Each pair of nodes is then joined independently with probability `theta`, as in an Erdos-Renyi
#' graph, whether or not the two are in the same tree.
#'
#' @param sizes A vector of whole numbers: the nodes in each tree.
#' @param n,k Whole numbers: the nodes, and the trees. `n` is at least `2 * k`.
#' @param alpha A number above -1. Low values make strong hubs; `Inf` is uniform attachment.
#' @param theta A number from 0 to 1: the probability of a noise edge.
#' @inheritParams sample_blocks
#' @return The graph, in the form that `output` names. An igraph object has these attributes:
#' * `community`: each vertex's tree.
#' * `arrival`: its place in the order in which that tree grew, with 1 for the root.
#' * `depth`: its distance from the root, within the tree.
#' * `in_tree`: for each edge, `TRUE` if it belongs to a tree and `FALSE` if it is noise.
#'
#' The other forms have `arrival` and `depth` as attributes.
#' @family graph generators
#' @concept preferential attachment
#' @concept Barabasi-Albert
#' @concept scale-free network
#' @concept random graph
#' @examples
#' set.seed(1)
#' g <- sample_planted_forest(c(300, 200), alpha = 0, theta = 0.002)
#' table(igraph::edge_attr(g, "in_tree"))
#' table(planted_labels(sample_random_forest_graph(500, 3)))
#' @export
sample_planted_forest <- function(sizes, alpha = 0, theta = 0, ...,
                                  output = c("igraph", "matrix", "graph"), threads = NULL) {
  check_dots_empty(...)
  output <- check_choice(output)
  sample_forest(check_sizes(if (!missing(sizes)) sizes), 1L, alpha, theta, output, threads)
}

#' @rdname sample_planted_forest
#' @export
sample_random_forest_graph <- function(n, k, alpha = 0, theta = 0, ...,
                                       output = c("igraph", "matrix", "graph"), threads = NULL) {
  check_dots_empty(...)
  output <- check_choice(output)
  n <- check_count(if (!missing(n)) n, min = 2, arg = "n")
  k <- check_count(if (!missing(k)) k, max = n %/% 2, arg = "k")
  sample_forest(n, k, alpha, theta, output, threads)
}

#' Draw a forest with random edges added, for both generators
#' @inheritParams sample_planted_forest
#' @param trees A count: the trees in each group of `sizes`.
#' @noRd
sample_forest <- function(sizes, trees, alpha, theta, output, threads) {
  alpha <- check_alpha(alpha)
  theta <- check_number(theta, max = 1)
  threads <- resolve_threads(threads)
  n <- sum(sizes)
  check_graph_memory(n, n + theta * n * (n - 1) / 2, output)
  drawn <- run_engine(sample_forest_cpp, sizes, trees, alpha, theta, threads = threads, random = TRUE)
  graph <- new_graph(drawn$lists, planted = drawn$tree)
  result <- generated(graph, output, threads, drawn[c("arrival", "depth")])
  if (output != "igraph") {
    return(result)
  }
  ends <- igraph::as_edgelist(result, names = FALSE)
  in_tree <- drawn$parent[ends[, 1]] == ends[, 2] | drawn$parent[ends[, 2]] == ends[, 1]
  igraph::set_edge_attr(result, "in_tree", value = in_tree)
}

#' Check the parameter of attachment
#' @param alpha The value to check as the offset of preferential attachment.
#' @param null A flag: may it be `NULL`?
#' @noRd
check_alpha <- function(alpha, null = FALSE) {
  if (null && is.null(alpha)) {
    return(NULL)
  }
  if (!is_number(alpha) || alpha <= -1) abort_argument(alpha, "a number above -1, or Inf", "alpha")
  # Nearer to -1 than this, a leaf's weight would round to 0 and a node could be left no parent.
  max(as.double(alpha), -1 + 1e-12)
}
