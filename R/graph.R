# The `coterie_graph` class: the engine's adjacency lists, with the nodes' ids.

# Version 2 adds weights, and version 3 direction and two modes.
graph_format <- 3L

#' The oldest format that holds a graph. A store's formats have the same numbers.
#' @param graph A `coterie_graph`, or a list with the same fields.
#' @noRd
oldest_format <- function(graph) {
  if (has_direction(graph) || has_modes(graph)) 3L else 1L + is_weighted(graph)
}

#' The one constructor of graphs
#' @param lists A list with `offsets` and `neighbors`, both counted from 0, and perhaps `weights` (the bits of
#'   a single-precision number beside each neighbour) and their `weight_unit`; `arcs` (likewise; see
#'   inst/include/coterie/direction.h) and their `arc_count`; or `modes`, a raw 0 for each row and 1 for each column.
#' @param nodes A vector of ids in the user's type, or `NULL` where the nodes have no names.
#' @param planted An integer vector of true labels, or `NULL`.
#' @noRd
new_graph <- function(lists, nodes = NULL, planted = NULL) {
  if (length(lists$offsets) < 2) {
    abort_coterie("The graph has no nodes.", hint = "Communities need at least one node.")
  }
  structure(
    c(
      list(offsets = lists$offsets, neighbors = lists$neighbors, nodes = nodes, planted = planted),
      if (is_weighted(lists)) lists[c("weights", "weight_unit")],
      if (has_direction(lists)) lists[c("arcs", "arc_count")],
      if (has_modes(lists)) lists["modes"], list(format_version = oldest_format(lists))
    ),
    class = "coterie_graph"
  )
}

#' The number of nodes
#' @param graph A `coterie_graph` or a `coterie_store`.
#' @noRd
node_count <- function(graph) {
  as.integer(graph$totals[["nodes"]] %||% (length(graph$offsets) - 1L))
}

#' The number of edges, in which a mutual pair is one
#' @inheritParams node_count
#' @noRd
edge_count <- function(graph) {
  graph$totals[["edges"]] %||% (length(graph$neighbors) / 2)
}

#' Can the engine at least read the two arrays?
#' @param lists Any object.
#' @noRd
has_list_arrays <- function(lists) {
  is.list(lists) && is.integer(lists$neighbors) && is.numeric(lists$offsets) &&
    is_count(length(lists$offsets), 1, 2^31) && (!is_weighted(lists) || has_weight_array(lists)) &&
    has_kind_arrays(lists)
}

#' The same for their arcs and modes, where they have them
#' @param lists A list.
#' @noRd
has_kind_arrays <- function(lists) {
  arcs <- lists[["arcs"]]
  whole_arcs <- is.integer(arcs) && length(arcs) == length(lists$neighbors) && is_number(lists$arc_count)
  (!has_direction(lists) || whole_arcs) && are_modes(lists[["modes"]], node_count(lists))
}

#' Is it `NULL`, or a mode for each node?
#' @param modes Any object.
#' @param n A count: the nodes.
#' @noRd
are_modes <- function(modes, n) {
  is.null(modes) || (is.raw(modes) && length(modes) == n && all(modes <= as.raw(1)))
}

#' The same for their weights
#' @param lists A list.
#' @noRd
has_weight_array <- function(lists) {
  is.integer(lists$weights) && length(lists$weights) == length(lists$neighbors) &&
    is_number(lists$weight_unit) && is.finite(lists$weight_unit) && lists$weight_unit > 0
}

#' Stop at a saved object that a later version wrote
#' @param version Any object: the saved format version.
#' @param known A count: the newest version that this release reads.
#' @param what A string that names the object.
#' @noRd
check_format <- function(version, known, what) {
  if (!is_count(version, 1, Inf)) abort_coterie("This ", what, " is damaged: it has no format version.")
  if (version > known) {
    abort_coterie(
      "This ", what, " has format version ", version, ", but this release reads up to ", known, ".",
      hint = "Update coterie."
    )
  }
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
    turned <- column[ends[1, ]]
    ends[, turned] <- ends[2:1, turned]
    ends[] <- ifelse(column, cumsum(column), cumsum(!column))[ends]
    dims <- c(sum(!column), sum(column))
  }
  values <- rep(1, ncol(ends))
  if (is_weighted(graph)) values <- run_engine(edge_weights_cpp, graph, FALSE, threads = threads)
  Matrix::sparseMatrix(ends[1, ], ends[2, ], x = values, dims = dims)
}

#' @rdname as_coterie_graph
#' @export
as.igraph.coterie_graph <- function(x, ...) {
  check_dots_empty(...)
  graph_to_igraph(as_coterie_graph(x), resolve_threads(NULL))
}

#' @export
print.coterie_graph <- function(x, ...) {
  cat(
    "<coterie graph> ", count_graph(x), "\n",
    sep = ""
  )
  if (!is.null(x$nodes)) {
    shown <- node_names(x$nodes[seq_len(min(5, node_count(x)))])
    cat("Nodes: ", paste(c(shown, if (node_count(x) > 5) "..."), collapse = ", "), "\n", sep = "")
  }
  invisible(x)
}

#' "34 nodes, 78 edges", with what else the graph has
#' @inheritParams node_count
#' @noRd
count_graph <- function(graph) {
  size_in_words(
    node_count(graph), graph[["arc_count"]] %||% edge_count(graph),
    edge_words(is_weighted(graph), has_direction(graph)),
    graph[["rows"]] %||% if (has_modes(graph)) sum(graph$modes == as.raw(0))
  )
}

#' "edge", "weighted directed edge" and so on
#' @param weighted,directed Flags.
#' @noRd
edge_words <- function(weighted, directed) {
  paste(c(if (weighted) "weighted", if (directed) "directed", "edge"), collapse = " ")
}

#' "34 nodes, 78 edges", or "32 nodes (18 rows and 14 columns), 89 edges"
#' @param nodes,edges Counts.
#' @param edge A string from `edge_words()`.
#' @param rows A count, or `NULL` for one mode.
#' @noRd
size_in_words <- function(nodes, edges, edge, rows) {
  modes <- if (!is.null(rows)) paste0(" (", counted(rows, "row"), " and ", counted(nodes - rows, "column"), ")")
  paste0(counted(nodes, "node"), modes, ", ", counted(edges, edge))
}
