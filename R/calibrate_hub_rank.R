#' Choose how many nodes SPAR counts as hubs
#'
#' @description
#' [cluster_spar()] can find a community only if one of its nodes is among the `hub_rank` nodes of highest degree. Use
#' this function when the default may be too low, as it is when some communities are much smaller than others.
#'
#' It returns a `hub_rank` that includes a node of every community in most simulated networks.
#'
#' @section Assumptions:
#' The network is like those of [sample_planted_forest()] with these parameters, which [estimate_growth()] estimates.
#' The simulations take the hardest case: `k - 1` trees of the smallest size, and one with all the other nodes.
#'
#' @inheritParams sample_planted_forest
#' @param n,k Whole numbers: how many nodes and how many trees there are.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param min_share A number: the smallest tree's share of the nodes. `NULL` is `1 / k`, for trees of equal size.
#' @param level A number between 0 and 1: the share of the simulations in which the rank must be high enough.
#' @param replicates A whole number of simulations.
#' @return A whole number, to give to [cluster_spar()] as `hub_rank`.
#' @family methods for networks that grew
#' @concept preferential attachment
#' @examples
#' set.seed(1)
#' calibrate_hub_rank(1000, 2, alpha = 0, theta = 0.01)
#' @export
calibrate_hub_rank <- function(n, k, alpha, theta, ..., min_share = NULL, level = 0.95,
                               replicates = 200, threads = NULL) {
  check_dots_empty(...)
  n <- check_count(if (!missing(n)) n, arg = "n")
  k <- check_k(k, n)
  alpha <- if (!missing(alpha)) alpha
  theta <- if (!missing(theta)) theta
  min_share <- check_number(min_share, min = 1 / n, max = 1 / k, null = TRUE) %||% (1 / k)
  level <- check_number(level, max = 1, open = TRUE)
  smallest <- floor(n * min_share + 1e-9)
  sizes <- c(rep(smallest, k - 1), n - (k - 1) * smallest)
  ranks <- vapply(seq_len(check_count(replicates)), function(replicate) {
    graph <- sample_planted_forest(sizes, alpha, theta, output = "graph", threads = threads)
    degrees <- diff(graph$offsets)
    weakest <- min(vapply(split(degrees, as_cluster(graph$planted, k)), max, double(1)))
    sum(degrees > weakest) + 1L
  }, integer(1))
  as.integer(stats::quantile(ranks, level, type = 1, names = FALSE))
}
