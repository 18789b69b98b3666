#' A k-nearest-neighbour graph, to cluster single-cell data or any table
#'
#' @description
#' Makes a graph from a table of features, such as cells by principal components or documents by words. Use it when you
#' have measurements and no network: `cluster_auto(neighbor_graph(table))` then clusters the rows, and
#' [predict()][predict.coterie_points] labels new ones. If you have a network as well, give the table to
#' [cluster_auto()] as `covariates`.
#'
#' It returns an igraph object in which each row is a node, joined to its `k` nearest rows.
#'
#' @section Assumptions:
#' * The distance between two rows says how unlike they are. Columns are taken as they are, so [scale()] those that are
#'   in different units.
#' * Clusters are separated by a *gap*: a region where the rows are clearly sparser than in the clusters on both sides.
#'   They may have any shape and size. Classes that blend into each other have no gap, and a small table may have too
#'   few rows to show one. Coarsely rounded values in a few columns have gaps of their own, which can split a cluster.
#'
#' @section How the graph is clustered:
#' Only near rows are joined, so the edges alone show many small communities even in a single cloud of points. The graph
#' therefore keeps the table, and [cluster_auto()] and [cluster_multilevel()] join neighbouring communities unless there
#' is a gap between them. So one cloud gives one community, and there is no resolution to tune. If communities are large
#' and about Gaussian, a row on their border goes to the one that it fits best.
#'
#' For classes without a gap, take a finer level with [cut_level()]; `tidy(fit, "levels")` lists them. Or give the fit a
#' `k`. The communities with gaps, if there are several, are then split or joined to that number.
#'
#' [cluster_consensus()] and [update()][update.coterie_fit] look for gaps too. With `known`, gaps decide only the number
#' of communities. They play no part with `structure = "blocks"`, several values of `k`, `covariates`, modularity, or
#' the other methods.
#'
#' @section Exact and approximate neighbours:
#' The neighbours are exact up to 20,000 rows. Above that they are approximate, from the random trees of the Annoy
#' library. The search aims to find nine in ten of the true neighbours, and may find fewer in many dimensions. The graph
#' does not depend on the seed or on `threads`.
#'
#' Identical rows count as one neighbour. Each repeat is joined to the first such row and to that row's neighbours, and
#' is in the same community at the level with gaps.
#'
#' @param features A numeric matrix, dense or sparse, or a data frame of numeric or logical columns. It has a row for
#'   each thing to cluster, so transpose a matrix of genes by cells. Row names name the nodes.
#' @param k A whole number: how many neighbours each row gets. This is not the number of communities. If the table has
#'   too few rows for that, all are joined.
#' @param ... Must be empty.
#' @param dims A whole number of principal components to use in place of the columns, or `NULL` to keep the columns.
#'   Components remove noise from a wide table, and a sparse one is then never made dense.
#' @param metric A string: the distance. `"cosine"` scales each row to length 1, before any principal components are
#'   taken.
#' @inheritParams cluster_spectral
#' @return An undirected igraph object without weights, in which two rows are joined if either is among the nearest of
#'   the other. The graph attribute `points` holds the table, and the vertex attribute `row` gives each node's row in
#'   it. So the table survives [saveRDS()], [as_coterie_graph()], and igraph's functions that reorder or remove
#'   vertices. To cluster by the edges alone, remove it with `igraph::delete_graph_attr(g, "points")`.
#' @seealso `vignette("attributes")`, which shows its use with Seurat and Bioconductor.
#' @concept kNN graph
#' @concept nearest neighbor
#' @concept single-cell scRNA-seq
#' @concept density-based clustering
#' @examples
#' set.seed(1)
#' fit <- cluster_auto(neighbor_graph(scale(faithful)))
#' fit
#' tidy(fit, "levels")
#' @export
neighbor_graph <- function(features, k = 15, ..., dims = NULL, metric = c("euclidean", "cosine"), threads = NULL) {
  check_dots_empty(...)
  if (missing(features)) abort_coterie("`features` is missing.", hint = "Give a table with a row for each node.")
  k <- check_count(k)
  metric <- check_choice(metric)
  threads <- resolve_threads(threads)
  table <- feature_matrix(features, "features")
  if (nrow(table) == 0) abort_coterie("`features` has no rows.")
  nodes <- check_node_names(unique_row_names(rownames(table)))
  dims <- check_count(dims, max = ncol(table), null = TRUE)
  check_memory(60 * as.double(nrow(table)) * min(k, nrow(table)), "The graph of neighbours", "Lower `k`.")
  points <- new_points(table, k, dims, metric, threads)
  found <- link_points(points, threads)
  points[c("spacing", "recall")] <- found[c("spacing", "recall")]
  graph <- new_graph(found$lists, nodes)
  graph$points <- points
  graph_to_igraph(graph, threads)
}

#' Row names that can name nodes, as a data frame would make them
#' @param names A character vector, or `NULL`.
#' @noRd
unique_row_names <- function(names) {
  repeated <- anyDuplicated(names)
  if (repeated == 0 || any(names %in% c("", NA))) {
    return(names)
  }
  inform_coterie("More than one row has the name ", quoted(names[repeated]), ", so the repeated names got a number.")
  make.unique(names)
}

#' Search for the neighbours of points: the `lists` of their graph, their `spacing`, and the search's `recall`
#' @param points A list from `new_points()`.
#' @param threads A count.
#' @noRd
link_points <- function(points, threads) {
  run_engine(link_neighbors_cpp, points$bits, points$dims, points$k, most_exact_pairs(), threads = threads)
}

#' The pairs of points up to which the search is exact, or `NA` to leave it to the engine. Tests lower it.
#' @noRd
most_exact_pairs <- function() {
  as.double(getOption("coterie.most_exact_pairs", NA))
}
