#' Graph input: igraph objects, adjacency matrices, edge lists and files
#'
#' @description
#' This page says which forms of graph the package takes, and how it reads them. Every fitting function converts its
#' input with `as_coterie_graph()`, so you rarely need to call it. Call it yourself to convert a large graph once and
#' fit it many times, or to check how your data are read.
#'
#' It returns a `coterie_graph`, the package's own compact form. `as.igraph()` turns that into an igraph object.
#'
#' @section Assumptions:
#' The graph is made simple: loops are dropped, and repeated edges count once. It is taken to be unweighted, undirected
#' and of one mode, unless `weights`, `directed` or `bipartite` says otherwise. Whenever that changes anything, one
#' message says what and how much.
#'
#' @section Edge lists:
#' An edge list, or edge table, is a data frame with a row for each edge. A base matrix with two columns is one too,
#' unless it is 2 x 2 and symmetric with a zero diagonal. The two ends of each edge are in the first of these that
#' applies:
#'
#' * The columns that you give as `from` and `to`. These are believed, whatever the table looks like.
#' * Columns with usual titles: `from` and `to`, `source` and `target`, `start` and `end`, `sender` and `receiver`, and
#'   the like. They may be in upper or lower case, and have an ending such as `_id`.
#' * The first two columns. If those hold times, row numbers or the like, and two other columns draw on one set of ids,
#'   those two are taken. If there are further columns, a message says which were taken.
#'
#' A table without such titles is refused if it seems to hold measurements: its ends would be fractions, or no id occurs
#' twice. So is a table of the indices of nearest neighbours. For a table of features, see [neighbor_graph()].
#'
#' Ids are names, never positions, and keep their type. Nodes are in ascending order if every id is a number, and
#' otherwise in order of first appearance. Names that only look the same, such as two encodings of one accented letter,
#' stay different nodes, with a warning.
#'
#' @section Adjacency matrices:
#' A matrix may be a base matrix, or of any class of the Matrix package, dense or sparse. Each entry above 0 is an edge,
#' and one triangle is enough. Row or column names name the nodes. A symmetric `dgCMatrix` or `ngCMatrix` with an empty
#' diagonal is used without a copy.
#'
#' A cross table of senders by receivers, from [table()] or [xtabs()], is read by its names, so a node may be on one
#' side only. To have any other matrix read in that way, give `bipartite = FALSE`.
#'
#' @section igraph and statnet objects:
#' An igraph object keeps its vertex names, their order and its isolated nodes. So does statnet's `network` object, and
#' what `as.edgelist()` returns for one. Their weights, direction and modes are kept on request. An edge that statnet
#' marks as not observed is no edge.
#'
#' @section Weighted graphs:
#' A weight says how strong a tie is, so large must mean close: convert distances first. Weights may be in any unit.
#' `vignette("weights")` says how the methods use them.
#'
#' * **Where they are.** A table's weights are in the column `weight` or `weights`. Failing that, they are the numbers
#'   in the third of three columns, or in a file without a header the first further column of numbers. Dates and time
#'   stamps are not taken for weights.
#' * **Without any,** as in a log of calls, `weights = TRUE` counts how often each edge occurs. If no edge occurs twice,
#'   that is an error.
#' * **Repeated edges** add their weights. So do the two directions of a pair, unless direction is kept. A symmetric
#'   matrix has one edge for each pair.
#' * **A weight of 0** is no edge, even where weights are ignored. Its nodes stay.
#' * **A negative weight** is an error where weights are used, and in a matrix. Otherwise its edge is dropped, with a
#'   warning.
#' * **A missing or infinite weight** is an error where weights are used.
#'
#' Weights are held in single precision (about seven digits), and take 8 bytes an edge.
#'
#' @section Directed graphs:
#' With `directed = TRUE`, an edge goes from `from` to `to`, or from a matrix's row to its column. Direction takes 8
#' more bytes for each linked pair of nodes. `vignette("kinds")` says how the methods use it.
#'
#' @section Bipartite (two-mode) graphs:
#' With `bipartite = TRUE` there are two kinds of node, or *modes*, and every edge joins one of each. The package calls
#' them *rows* and *columns*, whatever the input.
#'
#' * In a matrix (an incidence or biadjacency matrix) they are its rows and its columns.
#' * In an edge list they are `from` and `to`. An id that occurs in both columns is two nodes.
#' * In an igraph object they are the lower and the higher value of the vertex attribute `type`. Without a `type`, they
#'   are worked out from the edges.
#' * A data frame or a file may also be a wide table of counts, such as sites by species. Its rows are named by its row
#'   names or its first column. Without `bipartite = TRUE` such a table is an error.
#'
#' Rows come before columns in node order, except that an igraph object keeps its own order.
#'
#' @param x An igraph or `network` object, a matrix, an edge table, the path of a file for [read_network()], a
#'   `coterie_graph`, or a store on disk (see [open_graph_store()]).
#' @param ... For a path, arguments of [read_network()]. Otherwise it must be empty.
#' @param from,to A string or a number each: the columns of an edge table that hold the two ends.
#' @param weights `TRUE` for the `weight` attribute or column, or a matrix's entries; a string that names another
#'   attribute or column; or a numeric vector with one for each edge or row. (For a matrix or a `coterie_graph`, the
#'   edges are in the order of `as.igraph()`.) `FALSE` or `NA` ignores weights. `NULL` keeps those of a
#'   `coterie_graph` or a store, and ignores any others with a message.
#' @param directed `TRUE` keeps the edges' direction, and `FALSE` drops it. `NULL` keeps that of a `coterie_graph`
#'   or a store, and drops any other with a message.
#' @param bipartite `TRUE` for a graph with two kinds of node, and `FALSE` to take all nodes for one kind. `NULL`
#'   keeps the modes of a `coterie_graph` or a store. A graph cannot have both direction and two modes.
#' @param threads A whole number, or `NULL` for the default; see [coterie-package].
#' @return A `coterie_graph`: plain R data that survives [saveRDS()].
#' @family functions for graph input
#' @concept edge list
#' @concept adjacency matrix
#' @concept sparse matrix
#' @concept incidence matrix
#' @concept weighted network
#' @concept directed network
#' @concept bipartite network
#' @concept statnet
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
as_coterie_graph.default <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  if (is.matrix(x)) {
    plain <- if (inherits(x, "ftable")) as.table(x) else unclass(x)
    return(as_coterie_graph(plain, ..., weights = input_rule(weights, directed, bipartite), threads = threads))
  }
  abort_argument(x, "an igraph or network object, a matrix, an edge table or the path of a file", "x")
}

#' @export
as_coterie_graph.dist <- function(x, ...) {
  abort_coterie("`x` holds distances, and is not a graph.", hint = distance_hint())
}

#' @export
as_coterie_graph.coterie_graph <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_nothing_to_read(...)
  intact <- has_list_arrays(x) && node_count(x) > 0 &&
    all(c(length(x$nodes), length(x$planted)) %in% c(0, node_count(x)))
  if (is.list(x)) check_format(x$format_version, graph_format, "graph")
  threads <- resolve_threads(threads)
  if (!intact || !is_whole_graph(x, threads)) {
    abort_coterie("This `coterie_graph` is damaged.", hint = "Convert the original graph again.")
  }
  graph <- apply_rule(x, input_rule(weights, directed, bipartite), threads)
  if (!is.null(x[["points"]])) graph$points <- check_points(x$points, node_count(x))
  graph
}

#' @export
as_coterie_graph.coterie_store <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_nothing_to_read(...)
  threads <- resolve_threads(threads)
  graph <- apply_rule(stream_store(x), input_rule(weights, directed, bipartite), threads)
  if (is_store(graph)) load_store(graph, threads) else graph
}

#' @export
as_coterie_graph.igraph <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_nothing_to_read(...)
  rule <- input_rule(weights, directed, bipartite)
  graph <- graph_from_object(list_igraph(x, rule), rule, threads)
  graph$points <- points_of_igraph(x)
  graph
}

#' @export
as_coterie_graph.network <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_nothing_to_read(...)
  rule <- input_rule(weights, directed, bipartite)
  graph_from_object(list_network(x, rule), rule, threads)
}

#' @export
as_coterie_graph.table <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_nothing_to_read(...)
  if (length(dim(x)) != 2) {
    abort_coterie("A table of counts must have two dimensions, but `x` has ", length(dim(x)), ".")
  }
  entries <- matrix(x, nrow(x), ncol(x), dimnames = stats::setNames(dimnames(x) %||% list(NULL, NULL), c("from", "to")))
  in_one_message(graph_from_matrix(entries, input_rule(weights, directed, bipartite), resolve_threads(threads)))
}

#' @export
as_coterie_graph.character <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  if (length(x) != 1) abort_argument(x, "a graph or the path of one file", "x")
  read <- if (is_store_path(x)) as_coterie_graph.coterie_store else read_network
  read(x, ..., weights = input_rule(weights, directed, bipartite), threads = threads)
}

#' @export
as_coterie_graph.Matrix <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_nothing_to_read(...)
  in_one_message(graph_from_matrix(x, input_rule(weights, directed, bipartite), resolve_threads(threads)))
}

#' @export
as_coterie_graph.matrix <- function(x, ..., weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  rule <- input_rule(weights, directed, bipartite)
  if (any(c("from", "to") %in% dots_names(...)) || is_edge_matrix(x, rule)) {
    table <- list2DF(lapply(seq_len(ncol(x)), function(column) x[, column]), nrow(x))
    names(table) <- colnames(x) %||% paste0("V", seq_len(ncol(x)), recycle0 = TRUE)
    about <- intersect(names(attributes(x)), c("n", "vnames", "directed", "bipartite"))
    attributes(table)[about] <- attributes(x)[about]
    return(as_coterie_graph(table, ..., weights = rule, threads = threads))
  }
  check_nothing_to_read(...)
  in_one_message(graph_from_matrix(x, rule, resolve_threads(threads)))
}

#' @rdname as_coterie_graph
#' @export
as_coterie_graph.data.frame <- function(x, ..., from = NULL, to = NULL, weights = NULL, directed = NULL,
                                        bipartite = NULL, threads = NULL) {
  check_nothing_to_read(...)
  threads <- resolve_threads(threads)
  rule <- input_rule(weights, directed, bipartite)
  guessing <- is.null(from) && is.null(to)
  if (guessing && is_numbered_edge_list(x)) {
    return(graph_from_object(list_statnet_edges(x, rule), rule, threads))
  }
  in_one_message({
    entries <- if (guessing) table_as_matrix(x, rule)
    if (is.null(entries)) graph_from_table(x, from, to, rule, threads) else graph_from_matrix(entries, rule, threads)
  })
}
