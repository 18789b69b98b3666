# From a `coterie_graph` to an igraph object or a sparse matrix.

#' @rdname as_coterie_graph
#' @export
as.igraph.coterie_graph <- function(x, ...) {
  check_dots_empty(...)
  graph_to_igraph(as_coterie_graph(x), resolve_threads(NULL))
}

#' Convert to an igraph object
#' @param graph A `coterie_graph`.
#' @param threads A count.
#' @noRd
graph_to_igraph <- function(graph, threads) {
  ends <- run_engine(edge_ends_cpp, graph, threads = threads)
  result <- igraph::make_graph(ends, n = node_count(graph), directed = has_direction(graph))
  if (has_modes(graph)) result <- igraph::set_vertex_attr(result, "type", value = as.logical(graph$modes))
  if (is_weighted(graph)) {
    weights <- run_engine(edge_weights_cpp, graph, FALSE, threads = threads)
    result <- igraph::set_edge_attr(result, "weight", value = weights)
  }
  if (!is.null(graph$nodes)) {
    result <- igraph::set_vertex_attr(result, "name", value = node_names(graph$nodes))
  }
  if (!is.null(graph$planted)) {
    result <- igraph::set_vertex_attr(result, "community", value = graph$planted)
  }
  igraph_with_points(result, graph[["points"]])
}

#' Convert to a sparse matrix
#' @param graph A `coterie_graph` without names.
#' @param threads A count.
#' @noRd
graph_to_matrix <- function(graph, threads) {
  if (length(graph$neighbors) > .Machine$integer.max) {
    abort_coterie(
      "A sparse matrix cannot hold ", counted(edge_count(graph), "edge"), ".",
      hint = "Use `output = \"graph\"`."
    )
  }
  if (has_direction(graph) || has_modes(graph)) {
    return(one_way_matrix(graph, threads))
  }
  # The slots are set one by one because `new()` would check the whole matrix again.
  result <- methods::new("dgCMatrix")
  result@Dim <- rep(node_count(graph), 2)
  result@p <- as.integer(graph$offsets)
  result@i <- graph$neighbors
  result@x <- run_engine(edge_weights_cpp, graph, TRUE, threads = threads)
  result
}

#' The sparse matrix of senders by receivers, or of rows by columns
#' @inheritParams graph_to_matrix
#' @noRd
one_way_matrix <- function(graph, threads) {
  ends <- matrix(run_engine(edge_ends_cpp, graph, threads = threads), 2)
  dims <- rep(node_count(graph), 2)
  if (has_modes(graph)) {
    column <- as.logical(graph$modes)
    ends <- row_end_first(ends, graph$modes)
    ends[] <- ifelse(column, cumsum(column), cumsum(!column))[ends]
    dims <- c(sum(!column), sum(column))
  }
  values <- rep(1, ncol(ends))
  if (is_weighted(graph)) values <- run_engine(edge_weights_cpp, graph, FALSE, threads = threads)
  Matrix::sparseMatrix(ends[1, ], ends[2, ], x = values, dims = dims)
}
