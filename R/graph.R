# The `coterie_graph` class: the engine's adjacency lists, with the nodes' ids.

# Version 2 adds weights. A graph without them is still of version 1.
graph_format <- 2L

#' The one constructor of graphs
#' @param lists A list with `offsets` and `neighbors`, both counted from 0, and perhaps `weights` (the bits of
#'   a single-precision number beside each neighbour) and their `weight_unit`.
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
      if (is_weighted(lists)) lists[c("weights", "weight_unit")], list(format_version = 1L + is_weighted(lists))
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
    is_count(length(lists$offsets), 1, 2^31) && (!is_weighted(lists) || has_weight_array(lists))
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

#' The one message that says how the input differed from a simple undirected graph
#' @param built A list with the counts `loops` and `repeats`, and those of the weights: `zeros`, `negatives`, and
#'   `others` that are not 1.
#' @param rule A list from `weight_rule()`.
#' @param directed A count of the edges that had a direction.
#' @param notes A character vector of further changes.
#' @noRd
report_changes <- function(built, rule, directed = 0, notes = NULL) {
  if (isTRUE(built$negatives > 0)) {
    warn_coterie(
      "Dropped ", counted(built$negatives, "edge"), " of negative weight.",
      hint = "An edge draws its ends together, so a negative one would mean its opposite."
    )
  }
  ignored <- isTRUE(built$others > 0) && rule$action %in% c("unset", "cannot")
  changes <- c(
    notes, rule$note,
    if (directed > 0) paste("dropped the direction of", counted(directed, "edge")),
    if (built$repeats > 0) paste("merged", counted(built$repeats, "repeated edge")),
    if (built$loops > 0) paste("dropped", counted(built$loops, "loop")),
    if (isTRUE(built$zeros > 0)) paste("dropped", counted(built$zeros, "edge"), "of weight 0"),
    if (ignored) paste("ignored", counted(built$others, "weight"))
  )
  hint <- if (rule$action == "cannot") "This method ignores weights." else "`weights = TRUE` keeps the weights."
  if (length(changes) > 0) {
    inform_coterie(
      "Making a simple graph: ", join_words(changes), ".",
      hint = if (ignored) hint, ignored_weights = ignored
    )
  }
}

#' Convert to an igraph object
#' @param graph A `coterie_graph`.
#' @param threads A count.
#' @noRd
graph_to_igraph <- function(graph, threads) {
  ends <- run_engine(edge_ends_cpp, graph, threads = threads)
  result <- igraph::make_graph(ends, n = node_count(graph), directed = FALSE)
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
  result@x <- run_engine(edge_weights_cpp, graph, TRUE, threads = threads)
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
    "<coterie graph> ", counted(node_count(x), "node"), ", ", count_edges(x), "\n",
    sep = ""
  )
  if (!is.null(x$nodes)) {
    shown <- node_names(x$nodes[seq_len(min(5, node_count(x)))])
    cat("Nodes: ", paste(c(shown, if (node_count(x) > 5) "..."), collapse = ", "), "\n", sep = "")
  }
  invisible(x)
}

#' "78 edges", or "78 weighted edges"
#' @inheritParams node_count
#' @noRd
count_edges <- function(graph) {
  counted(edge_count(graph), if (is_weighted(graph)) "weighted edge" else "edge")
}
