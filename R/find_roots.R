#' Find the root of a network that grew by preferential attachment
#'
#' @description
#' Infers which node came first, such as the founder of a community or the source of a spread, from the final network
#' alone. To divide such a network into communities, use [cluster_gibbs()] or [cluster_spar()].
#'
#' It returns each node's posterior probability of being a root, and a credible set for the root of each tree: the
#' fewest nodes whose probabilities add up to `level`.
#'
#' @section Assumptions:
#' The network consists of `k` trees that grew by preferential or uniform attachment, and of random noise edges.
#' Weights, direction and the modes of a bipartite graph are ignored. [cluster_gibbs()] describes the model, the nodes
#' that it leaves out, and the warning that the chains have not converged.
#'
#' @inheritParams cluster_gibbs
#' @param k A whole number: how many trees there are, each with one root.
#' @param level A number between 0 and 1: the probability that a tree's set contains its root.
#' @return A tibble with a row for each node, in node order:
#'
#' * `node`: its id.
#' * `.cluster`: for a node in a set, the tree whose root it most probably is; for any other, the tree that it is most
#'   probably in.
#' * `probability`: the probability that it is the root of some tree.
#' * `in_set`: whether it is in the set of some tree.
#' @inherit cluster_gibbs references
#' @family methods for networks that grew
#' @concept preferential attachment
#' @concept root inference and source detection
#' @concept network archaeology
#' @examples
#' set.seed(1)
#' g <- sample_planted_forest(500, alpha = 0, theta = 0.001)
#' roots <- find_roots(g)
#' roots[roots$in_set, ]
#' which(igraph::vertex_attr(g, "arrival") == 1) # the true root
#' @export
find_roots <- function(x, ..., k = 1, level = 0.95, alpha = NULL, sweeps = 1000, burn_in = 200,
                       chains = 4, threads = NULL) {
  check_reading_dots(...)
  level <- check_number(level, max = 1, open = TRUE)
  options <- gibbs_options(alpha, FALSE, sweeps, burn_in, chains)
  job <- start_job(x, k, threads, ...)
  result <- sample_posterior(job, integer(), options)
  in_set <- logical(node_count(job$graph))
  for (tree in seq_len(job$k)) {
    ranked <- order(result$root[, tree], decreasing = TRUE)
    needed <- sum(cumsum(result$root[ranked, tree]) < level - 1e-9) + 1
    in_set[utils::head(ranked, needed)] <- TRUE
  }
  labels <- replace(result$labels, in_set, max.col(result$root[in_set, , drop = FALSE], "first"))
  largest_first <- order(-colSums(result$posterior$probs))
  tibble::tibble(
    node = job$graph$nodes %||% seq_along(labels), .cluster = as_cluster(match(labels, largest_first), job$k),
    probability = result$columns$.root_probability, in_set = in_set
  )
}
