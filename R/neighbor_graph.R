#' The graph of nearest neighbours of a table's rows
#'
#' Makes a graph from a table of features, such as cells by principal components or documents by words. Each row is a
#' node, and is joined to its `k` nearest rows. [cluster_auto()] then clusters the rows, and
#' [predict()][predict.coterie_points] labels new ones.
#'
#' The columns are taken as they are, so [scale()] those that are in different units.
#'
#' @section Gaps:
#' Only near rows are joined, so the edges show many small communities even in a single cloud of points. The graph
#' therefore keeps its rows, and [cluster_auto()] and [cluster_multilevel()] join neighbouring communities unless there
#' is a *gap* between them: a place on the way from one to the other where the rows are clearly sparser than in both.
#' That is the level which they report. It does not depend on the communities' shapes or sizes, and one cloud gives one
#' community. Where communities are large and about Gaussian, a row on their border goes to the one that it fits best.
#'
#' Classes that blend into each other have no gap, and a small table may have too few rows to show one. The finer levels
#' are kept for those: see `tidy(fit, "levels")` and [cut_level()], or give `k`. With `k`, communities are cut or joined
#' from the level with gaps, if that has more than one.
#'
#' [cluster_consensus()] looks for gaps in each of its runs. So does [update()][update.coterie_fit]. With `known` they
#' only count the communities. They play no part with `structure = "blocks"`, several
#' values of `k`, `covariates`, modularity, or the other methods.
#'
#' @section The search:
#' It is exact up to 20,000 rows. Above that, rows are compared within the cells of random trees, which the library
#' Annoy grows. Trees are added until a sample of rows has nine tenths of its true neighbours, or until there are 48.
#' The graph does not depend on the seed or on `threads`.
#'
#' Equal rows count as one neighbour. A copy is joined to the first row of its kind and to that row's neighbours, and
#' at the level with gaps it is in the same community.
#'
#' @param features A numeric matrix, dense or sparse, or a data frame of numeric or logical columns. It has a row for
#'   each thing to cluster, so transpose a matrix of genes by cells. Row names name the nodes.
#' @param k A whole number: the neighbours of each row. In a table with too few rows for that, all are joined.
#' @param ... Must be empty.
#' @param dims A whole number: so many principal components stand for the columns. That removes noise from a wide table,
#'   and a sparse one is then never made dense. `NULL` keeps the columns.
#' @param metric A string. `"cosine"` scales each row to length 1, before any principal components are taken.
#' @inheritParams cluster_spectral
#' @return An undirected igraph object without weights, in which two rows are joined if either is among the nearest of
#'   the other. Its attribute `points` holds the rows, and the vertex attribute `row` says which is whose. So they
#'   survive [saveRDS()], [as_coterie_graph()], and igraph's functions that reorder or remove vertices. To cluster by
#'   the edges alone, remove them with `igraph::delete_graph_attr(g, "points")`.
#' @seealso `vignette("attributes")`.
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
