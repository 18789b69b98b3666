#' Clustering by degrees
#'
#' Runs k-means on each node's degree and the sum of its neighbours' degrees. It finds only communities that differ in
#' density, and is the rough start that `cluster_pl(init = "degrees")` refines.
#'
#' It ignores weights and direction.
#'
#' @inheritParams cluster_spectral
#' @return A [coterie_fit] of class `coterie_degrees`. It has no probabilities.
#' @inherit cluster_pl references
#' @examples
#' set.seed(1)
#' g <- sample_blocks(c(500, 500), matrix(c(0.05, 0.002, 0.002, 0.01), 2))
#' misclustering(g, cluster_degrees(g, 2))
#' @export
cluster_degrees <- function(x, k, ..., threads = NULL) {
  check_reading_dots(...)
  job <- start_job(x, k, threads, ..., stream = TRUE)
  result <- list(labels = starting_labels("degrees", job)$labels, iterations = NA_integer_)
  new_fit(job, result, "coterie_degrees", "clustering by degrees", list(), degree_corrected = FALSE)
}
