#' Convert a graph once, to fit it many times
#'
#' Every fitting function calls `as_coterie_graph()` on its input, so the same graph gives the same
#' fit in any form. `as.igraph()` converts back.
#'
#' Direction and loops are dropped, and repeated edges count once. Weights are kept if `weights` asks for them.
#' Whenever that changes anything, one message says what and how many.
#'
#' @section Weights:
#' A weight says how strong a tie is, so large must mean near. Weights may be in any unit, and are held in single
#' precision, at 4 bytes for each end of an edge. Repeated edges add their weights, and so do the two directions
#' of a pair; a symmetric matrix has one edge for each pair. `vignette("weights")` says how the methods use them.
#'
#' A weight of 0 is no edge, even where weights are ignored; its nodes stay. A negative weight is an error where
#' weights are used, and in a matrix. Otherwise its edge is dropped, with a warning. A weight that is used must be
#' a finite number.
#'
#' A table's weights are in the column `weight` or `weights`. Failing that, they are the numbers in the third of
#' three columns, or in a file without titles the first further column of numbers.
#'
#' @section Matrices:
#' Any class of the Matrix package, or a base matrix. Each entry above 0 is an edge; one triangle is
#' enough. A symmetric `dgCMatrix` or `ngCMatrix` with an empty diagonal is used without a copy.
#' Row or column names name the nodes.
#'
#' @section Edge tables:
#' A data frame, or a base matrix with two columns (unless it is 2 x 2, symmetric and has a zero
#' diagonal). The ends are the columns `from` and `to`, or `source` and `target`, in any case;
#' failing those, the first two. Ids are names, never positions, and keep their type. Nodes are in
#' ascending order where every id is a number, and otherwise in order of first appearance.
#'
#' @param x An igraph object, a matrix, an edge table, the path of a file for [read_network()], a
#'   `coterie_graph`, or a store on disk (see [open_graph_store()]).
#' @param ... For a path, arguments of [read_network()]. Otherwise it must be empty.
#' @param from,to A string or a number each: the columns of an edge table that hold the two ends.
#' @param weights `TRUE` for the `weight` attribute or column, or a matrix's entries; a string that names another
#'   attribute or column; or a numeric vector with one for each edge or row. (For a matrix or a `coterie_graph`, the
#'   edges are in the order of `as.igraph()`.) `FALSE` or `NA` ignores weights. `NULL` keeps those of a
#'   `coterie_graph` or a store, and ignores any others with a message.
#' @param threads A whole number, or `NULL` for the default; see [coterie-package].
#' @return A `coterie_graph`: plain R data that survives [saveRDS()].
#' @examples
#' friends <- data.frame(from = c("Ada", "Ada", "Bo"), to = c("Bo", "Cy", "Cy"))
#' graph <- as_coterie_graph(friends)
#' graph
#' as.igraph(graph)
#' @export
as_coterie_graph <- function(x, ...) {
  if (missing(x)) abort_coterie("`x` is missing.", hint = "Give a graph.")
  UseMethod("as_coterie_graph")
}

#' @export
as_coterie_graph.default <- function(x, ..., weights = NULL, threads = NULL) {
  if (is.matrix(x)) {
    return(as_coterie_graph(unclass(x), ..., weights = weights, threads = threads))
  }
  abort_argument(x, "an igraph object, a matrix, an edge table or the path of a file", "x")
}

#' @export
as_coterie_graph.dist <- function(x, ...) {
  abort_coterie("`x` holds distances, and is not a graph.", hint = distance_hint())
}

#' @export
as_coterie_graph.coterie_graph <- function(x, ..., weights = NULL, threads = NULL) {
  check_dots_empty(...)
  intact <- has_list_arrays(x) && node_count(x) > 0 &&
    all(c(length(x$nodes), length(x$planted)) %in% c(0, node_count(x)))
  if (is.list(x)) check_format(x$format_version, graph_format, "graph")
  if (!intact || !run_engine(inspect_cpp, x, double(), threads = resolve_threads(threads))$is_graph) {
    abort_coterie("This `coterie_graph` is damaged.", hint = "Convert the original graph again.")
  }
  apply_weight_rule(x, check_weights(weights), resolve_threads(threads))
}

#' @export
as_coterie_graph.coterie_store <- function(x, ..., weights = NULL, threads = NULL) {
  check_dots_empty(...)
  threads <- resolve_threads(threads)
  graph <- apply_weight_rule(stream_store(x), check_weights(weights), threads)
  if (is_store(graph)) load_store(graph, threads) else graph
}

#' @export
as_coterie_graph.igraph <- function(x, ..., weights = NULL, threads = NULL) {
  check_dots_empty(...)
  graph_from_igraph(x, check_weights(weights), resolve_threads(threads))
}

#' @export
as_coterie_graph.character <- function(x, ..., weights = NULL, threads = NULL) {
  if (length(x) != 1) abort_argument(x, "a graph or the path of one file", "x")
  read <- if (is_store_path(x)) as_coterie_graph.coterie_store else read_network
  read(x, ..., weights = weights, threads = threads)
}

#' @export
as_coterie_graph.Matrix <- function(x, ..., weights = NULL, threads = NULL) {
  check_dots_empty(...)
  graph_from_matrix(x, check_weights(weights), resolve_threads(threads))
}

#' @export
as_coterie_graph.matrix <- function(x, ..., weights = NULL, threads = NULL) {
  if (ncol(x) == 2 && !is_pair_adjacency(x)) {
    table <- stats::setNames(list2DF(list(x[, 1], x[, 2])), colnames(x) %||% c("from", "to"))
    return(as_coterie_graph(table, ..., weights = weights, threads = threads))
  }
  check_dots_empty(...)
  graph_from_matrix(x, check_weights(weights), resolve_threads(threads))
}

#' @rdname as_coterie_graph
#' @export
as_coterie_graph.data.frame <- function(x, ..., from = NULL, to = NULL, weights = NULL, threads = NULL) {
  check_dots_empty(...)
  threads <- resolve_threads(threads)
  if (is.null(from) && is.null(to) && is_adjacency_table(x)) {
    return(graph_from_matrix(as.matrix(x), check_weights(weights), threads))
  }
  graph_from_table(x, from, to, check_weights(weights), threads)
}

#' Is it the adjacency matrix of two nodes, and not a table of edges?
#' @param x A base matrix with two columns.
#' @noRd
is_pair_adjacency <- function(x) {
  nrow(x) == 2 && (is.numeric(x) || is.logical(x)) &&
    isTRUE(all(x[c(1, 4)] == 0) && x[2] == x[3])
}

#' A square table of numbers, whose rows are named as its columns are or which holds only 0 and 1
#' @param x A data frame.
#' @noRd
is_adjacency_table <- function(x) {
  square <- ncol(x) > 2 && nrow(x) == ncol(x) && all(vapply(x, is.numeric, logical(1)))
  square && is.null(titled_columns(names(x))) &&
    (identical(make.names(rownames(x)), make.names(names(x))) || all(unlist(x) %in% c(0, 1, NA)))
}

#' Convert an igraph object
#' @param x An igraph object.
#' @param rule A list from `weight_rule()`.
#' @param threads A count.
#' @param notes A character vector of changes that the caller made, for the one message.
#' @noRd
graph_from_igraph <- function(x, rule, threads, notes = NULL) {
  ends <- tryCatch(igraph::as_edgelist(x, names = FALSE), error = function(error) {
    abort_coterie("igraph cannot read `x`: ", conditionMessage(error))
  })
  attributes <- igraph::vertex_attr_names(x)
  nodes <- check_node_names(if ("name" %in% attributes) igraph::vertex_attr(x, "name"))
  planted <- if ("community" %in% attributes) igraph::vertex_attr(x, "community")
  name <- rule$name %||% "weight"
  own <- if (name %in% igraph::edge_attr_names(x)) igraph::edge_attr(x, name)
  weights <- edge_weights(own, rule, nrow(ends), "The graph", "Edge")
  built <- run_engine(graph_from_positions_cpp, ends, igraph::vcount(x), weights, threads = threads)
  graph <- new_graph(built$lists, nodes, planted)
  report_changes(built, rule, if (igraph::is_directed(x)) edge_count(graph) + built$repeats else 0, notes)
  graph
}
