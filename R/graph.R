# The `coterie_graph` class: the engine's adjacency lists, with the nodes' ids.

graph_format <- 1L

#' The one constructor of graphs
#' @param lists A list with `offsets` and `neighbors`, both counted from 0.
#' @param nodes A vector of ids in the user's type, or `NULL` where the nodes have no names.
#' @param planted An integer vector of true labels, or `NULL`.
#' @noRd
new_graph <- function(lists, nodes = NULL, planted = NULL) {
  if (length(lists$offsets) < 2) {
    abort_coterie("The graph has no nodes.", hint = "Communities need at least one node.")
  }
  structure(
    list(
      offsets = lists$offsets, neighbors = lists$neighbors, nodes = nodes, planted = planted,
      format_version = graph_format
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

#' The number of edges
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
    is_count(length(lists$offsets), 1, 2^31)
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

#' The one message that says how the input differed from a simple undirected graph
#' @param built A list with the counts `loops` and `repeats`.
#' @param directed,weights Counts of the edges that had a direction, and a weight other than 1.
#' @param notes A character vector of further changes.
#' @noRd
report_changes <- function(built, directed = 0, weights = 0, notes = NULL) {
  changes <- c(
    notes,
    if (directed > 0) paste("dropped the direction of", counted(directed, "edge")),
    if (built$repeats > 0) paste("merged", counted(built$repeats, "repeated edge")),
    if (built$loops > 0) paste("dropped", counted(built$loops, "loop")),
    if (weights > 0) paste("ignored", counted(weights, "weight"))
  )
  if (length(changes) > 0) inform_coterie("Making a simple graph: ", join_words(changes), ".")
}

#' How many weights are other than 1
#' @param weights A vector of edge weights, of any type, or `NULL`.
#' @noRd
count_weights <- function(weights) {
  if (is.atomic(weights)) sum(is.na(weights) | weights != 1) else length(weights)
}

#' Convert to an igraph object
#' @param graph A `coterie_graph`.
#' @param threads A count.
#' @noRd
graph_to_igraph <- function(graph, threads) {
  ends <- run_engine(edge_ends_cpp, graph, threads = threads)
  result <- igraph::make_graph(ends, n = node_count(graph), directed = FALSE)
  if (!is.null(graph$nodes)) {
    result <- igraph::set_vertex_attr(result, "name", value = node_names(graph$nodes))
  }
  if (!is.null(graph$planted)) {
    result <- igraph::set_vertex_attr(result, "community", value = graph$planted)
  }
  result
}

#' Convert to a sparse matrix
#' @param graph A `coterie_graph` without names.
#' @param threads A count.
#' @noRd
graph_to_matrix <- function(graph, threads) {
  if (!is.integer(graph$offsets)) {
    abort_coterie(
      "A sparse matrix cannot hold ", counted(edge_count(graph), "edge"), ".",
      hint = "Use `output = \"graph\"`."
    )
  }
  # The slots are set one by one because `new()` would check the whole matrix again.
  result <- methods::new("dgCMatrix")
  result@Dim <- rep(node_count(graph), 2)
  result@p <- graph$offsets
  result@i <- graph$neighbors
  result@x <- run_engine(ones_cpp, length(graph$neighbors), threads = threads)
  result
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
    "<coterie graph> ", counted(node_count(x), "node"), ", ", counted(edge_count(x), "edge"), "\n",
    sep = ""
  )
  if (!is.null(x$nodes)) {
    shown <- node_names(x$nodes[seq_len(min(5, node_count(x)))])
    cat("Nodes: ", paste(c(shown, if (node_count(x) > 5) "..."), collapse = ", "), "\n", sep = "")
  }
  invisible(x)
}
