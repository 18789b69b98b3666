#' Choose how many nodes SPAR counts as hubs
#'
#' [cluster_spar()] can find a community only if it has a hub. This simulates the hardest case, `k - 1`
#' trees of the smallest size and one with the rest, and finds the rank by degree that takes in the
#' best-connected node of every tree.
#'
#' @inheritParams sample_planted_forest
#' @param n,k Whole numbers: the nodes, and the trees.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param min_share A number: the smallest tree's share of the nodes. `NULL` is `1 / k`, equal trees.
#' @param level A number between 0 and 1: the share of the simulations in which the rank is enough.
#' @param replicates A whole number of simulations.
#' @return A whole number, for `hub_rank`.
#' @seealso [estimate_growth()] gives `alpha` and `theta`.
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
