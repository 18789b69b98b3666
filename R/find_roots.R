#' Where a network began
#'
#' Each node's chance of being a root, under the model of [cluster_gibbs()], and a confidence set for
#' each tree's root: the fewest nodes whose chances add up to `level`.
#'
#' @inheritParams cluster_gibbs
#' @param k A whole number: the trees.
#' @param level A number between 0 and 1.
#' @return A tibble with a row for each node, in node order: `node`; `probability`, the chance that it
#'   is some tree's root; `in_set`, whether it is in some tree's set; and `.cluster`, the tree whose
#'   root it most likely is if it is in a set, and otherwise the tree that it is most likely in.
#' @examples
#' set.seed(1)
#' g <- sample_planted_forest(500, alpha = 0, theta = 0.001)
#' roots <- find_roots(g)
#' roots[roots$in_set, ]
#' which(igraph::vertex_attr(g, "arrival") == 1)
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
