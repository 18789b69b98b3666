#' Estimate the parameters of preferential attachment
#'
#' @description
#' Estimates how strongly a network's new nodes preferred hubs, and how many of its edges are noise. Use it to describe
#' a network that grew, or to get the parameters for [sample_planted_forest()] and [calibrate_hub_rank()].
#' [cluster_gibbs()] makes this estimate by itself.
#'
#' It returns the two parameters, without standard errors.
#'
#' @section Assumptions:
#' The network consists of `k` trees that grew by preferential attachment, and of random noise edges. So each node's
#' degree is its degree in a tree plus Poisson noise, and an EM algorithm estimates `alpha` from the degrees alone
#' (Crane and Xu 2024, section S3.1). Weights, direction and the modes of a bipartite graph are ignored, as are the
#' small components that [cluster_gibbs()] leaves out.
#'
#' @inheritParams find_roots
#' @return A tibble with one row:
#'
#' * `alpha`: a new node attaches to another in proportion to that node's degree plus `alpha`. It can be negative, which
#'   makes strong hubs. It is `Inf` if the degrees are no more uneven than uniform attachment makes them.
#' * `theta`: the probability of a noise edge, which is the share of the pairs outside the trees that have an edge.
#' @inherit cluster_gibbs references
#' @family methods for networks that grew
#' @concept preferential attachment
#' @concept Barabasi-Albert model
#' @examples
#' set.seed(1)
#' estimate_growth(sample_planted_forest(c(5000, 5000), alpha = -0.5, theta = 1e-4), k = 2)
#' @export
estimate_growth <- function(x, k = 1, ..., threads = NULL) {
  check_reading_dots(...)
  job <- start_job(x, k, threads, ...)
  found <- run_on_graph(job, estimate_growth_cpp, job$k)
  report_left_out(node_count(job$graph) - found$nodes)
  in_forest <- found$nodes - job$k
  tibble::tibble(
    alpha = 1 / found$rho - 2, theta = (found$edges - in_forest) / max(choose(found$nodes, 2) - in_forest, 1)
  )
}
