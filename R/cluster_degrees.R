#' Cluster the nodes of a network by their degrees
#'
#' @description
#' Runs k-means on each node's degree and the sum of its neighbours' degrees. It is the rough start that
#' `cluster_pl(init = "degrees")` refines, and a baseline that shows how much the degrees alone explain. To find
#' communities, use [cluster_auto()].
#'
#' It returns a label for each node, and no probabilities.
#'
#' @section Assumptions:
#' The communities differ in their mean degree. Those that do not cannot be found. Weights, direction and the modes of a
#' bipartite graph are ignored.
#'
#' @inheritParams cluster_spectral
#' @param k A whole number: how many communities to find.
#' @return A [coterie_fit] of class `coterie_degrees`.
#' @inherit cluster_pl references
#' @family methods for block models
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
