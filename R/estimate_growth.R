#' Estimate how a network grew
#'
#' The parameters of [sample_planted_forest()], from the degrees alone. `theta` is the share of the
#' pairs outside the forest that have an edge. `alpha` comes from an EM algorithm that takes each
#' degree for a degree in the forest plus Poisson noise (Crane and Xu 2024, section S3.1). It can be
#' negative, and is `Inf` where the degrees are no more uneven than uniform attachment makes them.
#'
#' It uses the components that [cluster_gibbs()] would keep.
#'
#' @inheritParams find_roots
#' @return A tibble with one row: `alpha` and `theta`.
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
