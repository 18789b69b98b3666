# The exact table takes a byte for each pair of nodes: 400 MB at this size.
most_exact_nodes <- 20000

#' Community detection by shortest-path distances
#'
#' @description
#' Clusters the nodes by the lengths of the shortest paths between them, by the method of Bhattacharyya and Bickel
#' (2014). It is meant for sparse block models, on which the eigenvectors of the adjacency matrix are distorted by the
#' nodes of highest degree. Use it to study that method or to embed the nodes by their distances. [cluster_auto()] is
#' usually more accurate, and much faster on large graphs.
#'
#' It returns a label and coordinates for each node and, with `clusterer = "gmm"`, the probabilities of the labels.
#'
#' @details
#' The nodes of the largest component are placed by classical multidimensional scaling: the `k` leading eigenvectors of
#' the doubly centred matrix of squared distances. They are then grouped by k-means or by a Gaussian mixture, which does
#' better where communities differ in density.
#'
#' The exact method needs a byte of memory for each pair of nodes, or two if `max_distance` is above 255. With
#' `landmarks`, only the distances to a random sample of nodes are kept, and singular vectors replace the eigenvectors.
#'
#' @section Assumptions:
#' * Paths within a community are shorter than paths between communities. In a dense graph nearly all paths have one or
#'   two edges, and say little.
#' * Every community has a part in the largest connected component. Nodes outside it join the largest community, with
#'   `.informed = FALSE` in [augment()].
#' * Every edge has length 1. Weights, direction and the modes of a bipartite graph are ignored.
#'
#' @inheritParams cluster_spectral
#' @param k A whole number: how many communities to find.
#' @param clusterer A string: `"kmeans"`, or `"gmm"` for a Gaussian mixture with full covariances.
#' @param landmarks A whole number above `k`: how many nodes to measure the distances from. `Inf`, or as many as the
#'   component has nodes, gives the exact method. `NULL` is exact up to 20,000 nodes; beyond that it takes 1,024
#'   landmarks, or as many as fit in 2 GB, and says so.
#' @param max_distance A whole number: longer paths count as this long. `NULL` is about `5 * log(n)` for `n` nodes,
#'   which is more than the diameter of most networks.
#' @return A [coterie_fit] of class `coterie_distance`. Its `$embedding` has a row for each node, which is `NA` outside
#'   the largest component. `$eigenvalues` has the eigenvalue or singular value of each column.
#' @references Bhattacharyya, S. and Bickel, P. J. (2014). Community detection in networks using graph distance.
#'   arXiv:1401.3915.
#' @seealso `vignette("graph-distance")` repeats the paper's simulations.
#' @family methods for block models
#' @concept geodesic distance
#' @concept multidimensional scaling
#' @concept community detection
#' @examples
#' set.seed(1)
#' g <- sample_blocks(rep(300, 3), matrix(1, 3, 3) + diag(14, 3), mean_degree = 8)
#' fit <- cluster_distance(g, 3, clusterer = "gmm")
#' misclustering(g, fit)
#' plot(fit$embedding, col = membership(fit))
#' @export
cluster_distance <- function(x, k, ..., clusterer = c("kmeans", "gmm"), landmarks = NULL, max_distance = NULL,
                             threads = NULL) {
  check_reading_dots(...)
  clusterer <- check_choice(clusterer)
  if (identical(max_distance, Inf)) max_distance <- 65535
  max_distance <- check_count(max_distance, max = 65535, null = TRUE)
  job <- start_job(x, k, threads, ..., working = function(job) 1300 * node_count(job$graph))
  n <- node_count(job$graph)
  nodes <- run_on_graph(job, largest_component_cpp)
  component <- if (length(nodes) == n) job$graph else run_on_graph(job, subgraph_cpp, nodes)
  max_distance <- min(max_distance %||% ceiling(5 * log(n + 1)), length(nodes))
  landmarks <- choose_landmarks(landmarks, length(nodes), job$k, if (max_distance > 255) 2 else 1)

  found <- run_engine(
    distance_cpp, component, min(job$k, length(nodes)), landmarks %||% 0L, max_distance, clusterer == "gmm",
    threads = job$threads, random = TRUE
  )
  if (!found$vectors_converged) warn_eigenvectors()
  widen <- function(rows, outside) {
    all <- matrix(outside, n, ncol(rows), byrow = TRUE)
    all[nodes, ] <- rows
    all
  }
  result <- label_unreached(replace(rep(NA_integer_, n), nodes, found$labels), job$k)
  if (clusterer == "gmm") {
    shares <- tabulate(max.col(found$probs, "first"), ncol(found$probs)) / length(nodes)
    result$posterior <- list(kind = "matrix", probs = widen(found$probs, shares))
    result$labels <- max.col(result$posterior$probs, "first")
  }
  if (length(nodes) == 1) result$informed[] <- FALSE
  result[c("iterations", "converged")] <- list(found$iterations, found$vectors_converged && found$mixture_converged)
  new_fit(
    job, result, "coterie_distance", "graph-distance clustering",
    list(clusterer = clusterer, landmarks = landmarks, max_distance = max_distance),
    fields = function(order) list(embedding = widen(found$embedding, NA_real_), eigenvalues = found$eigenvalues)
  )
}

#' The number of landmarks, or `NULL` for the exact method. It is an error if their table does not fit in memory.
#' @inheritParams cluster_distance
#' @param n A count: the nodes of the largest component.
#' @param bytes A count: the size of one distance.
#' @noRd
choose_landmarks <- function(landmarks, n, k, bytes) {
  if (is.null(landmarks) && n > most_exact_nodes) {
    landmarks <- max(min(1024, floor(2e9 / bytes / n / 64) * 64), 64, 8 * k)
    inform_coterie(
      "Using ", counted(landmarks, "landmark"), ", since the exact table of ", counted(n, "node"), " would take ",
      format_bytes(bytes * as.double(n)^2), "."
    )
  }
  landmarks <- if (is.null(landmarks) || identical(landmarks, Inf)) n else check_count(landmarks, min = k + 1)
  landmarks <- min(landmarks, n)
  check_memory(
    as.double(n) * (bytes * landmarks + 300 + 32 * k),
    paste("The table of distances from", counted(n, "node"), "to", format_count(landmarks)), "Use fewer `landmarks`."
  )
  if (landmarks < n) as.integer(landmarks)
}
