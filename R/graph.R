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

#' Have a graph's arrays the types and lengths that the engine needs to read them safely?
#' @param lists Any object.
#' @noRd
has_list_arrays <- function(lists) {
  is.list(lists) && is.integer(lists$neighbors) && is.numeric(lists$offsets) &&
    is_count(length(lists$offsets), 1, 2^31) && (!is_weighted(lists) || has_weight_array(lists)) &&
    has_kind_arrays(lists)
}

#' Can the engine read the arrays of directions and of modes, where there are any?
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

#' Can the engine read the array of weights?
#' @param lists A list.
#' @noRd
has_weight_array <- function(lists) {
  is.integer(lists$weights) && length(lists$weights) == length(lists$neighbors) &&
    is_number(lists$weight_unit) && is.finite(lists$weight_unit) && lists$weight_unit > 0
}

#' @export
print.coterie_graph <- function(x, ...) {
  cat("<coterie graph> ", count_graph(x), "\n", sep = "")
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

#' Are its lists those of a graph, with no edge inside a mode?
#' @param graph A list that `has_list_arrays()`.
#' @param threads A count.
#' @noRd
is_whole_graph <- function(graph, threads) {
  run_engine(inspect_cpp, graph, double(), threads = threads)$is_graph &&
    (!has_modes(graph) || is.null(run_engine(edge_within_mode_cpp, graph, threads = threads)))
}
