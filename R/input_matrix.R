# Adjacency matrices of every class become compressed columns, and those a graph.

#' Convert an adjacency matrix
#' @param x A base matrix, or one of the Matrix package.
#' @param threads A count.
#' @param notes A character vector of changes that the caller made, for the one message.
#' @noRd
graph_from_matrix <- function(x, threads, notes = NULL) {
  if (nrow(x) != ncol(x)) {
    abort_coterie(
      "An adjacency matrix must be square, but `x` is ", nrow(x), " x ", ncol(x), ".",
      hint = "If its rows are edges, give its two columns of ids, or a data frame."
    )
  }
  planted <- attr(x, "community", exact = TRUE)
  x <- align_columns(x)
  nodes <- check_node_names(rownames(x) %||% colnames(x))
  columns <- if (is.matrix(x)) compress_dense(x) else compress_sparse(x)
  found <- inspect_columns(columns, nrow(x), threads)
  if (length(planted) != nrow(x)) planted <- NULL

  if (found$is_graph && found$zeros == 0) {
    built <- list(lists = columns, loops = 0, above = edge_count(columns), repeats = edge_count(columns))
  } else {
    built <- run_engine(graph_from_entries_cpp, columns, columns$values, threads = threads)
  }
  graph <- new_graph(built$lists, nodes, planted)
  built$loops <- built$loops + columns$implied_loops
  report_entries(built, found$weights, notes)
  graph
}

#' An entry's mirror is no repeat, and one triangle alone is a way to store an undirected graph
#' @param built A list from building a graph, with the entries `above` the diagonal.
#' @param weights A count.
#' @param notes A character vector of further changes.
#' @noRd
report_entries <- function(built, weights, notes = NULL) {
  edges <- edge_count(built$lists)
  both_sides <- built$above > 0 && built$above < edges + built$repeats
  directed <- if (both_sides) max(edges - built$repeats, 0) else 0
  repeats <- max(built$repeats - if (both_sides) edges else 0, 0)
  report_changes(list(loops = built$loops, repeats = repeats), directed, weights, notes)
}

#' Put the columns in the order of the rows, where both are named
#' @param x A square matrix of any class.
#' @noRd
align_columns <- function(x) {
  rows <- rownames(x)
  cols <- colnames(x)
  if (is.null(rows) || is.null(cols) || identical(rows, cols)) {
    return(x)
  }
  check_node_names(rows)
  # read.csv() turns a column called 1 into X1.
  at <- match(rows, cols)
  if (anyNA(at)) at <- match(make.names(rows, unique = TRUE), cols)
  if (anyNA(at)) {
    abort_coterie(
      "The matrix has a row ", quoted(setdiff(rows, cols)[1]), " but no such column.",
      hint = "Rows and columns must be the same nodes. If they are, remove one set of names."
    )
  }
  x[, at, drop = FALSE]
}

#' The entries of a base matrix, as compressed columns
#' @param x A square base matrix.
#' @noRd
compress_dense <- function(x) {
  if (!is.numeric(x) && !is.logical(x)) {
    abort_coterie("An adjacency matrix must hold numbers, but `x` is ", describe(x), ".")
  }
  at <- which(is.na(x) | x != 0) - 1
  list(
    offsets = c(0, cumsum(as.double(tabulate(at %/% nrow(x) + 1, ncol(x))))),
    neighbors = as.integer(at %% nrow(x)), values = as.double(x[at + 1]), implied_loops = 0
  )
}

#' The entries of a sparse matrix, as compressed columns
#' @param x A square matrix of the Matrix package.
#' @noRd
compress_sparse <- function(x) {
  if (!methods::is(x, "CsparseMatrix")) {
    fault <- methods::validObject(x, test = TRUE)
    if (!isTRUE(fault) && !is.null(fault)) abort_coterie("`x` is not a valid matrix: ", fault[1])
    x <- methods::as(x, "CsparseMatrix")
  }
  values <- if (methods::.hasSlot(x, "x")) x@x
  if (is.complex(values)) abort_coterie("An adjacency matrix cannot hold complex numbers.")
  unit_diagonal <- methods::.hasSlot(x, "diag") && identical(x@diag, "U")
  list(
    offsets = x@p, neighbors = x@i, values = if (is.double(values)) values else as.double(values),
    implied_loops = if (unit_diagonal) nrow(x) else 0
  )
}

#' Check the columns, and learn whether they are a graph as they stand
#' @param columns A list from `compress_dense()` or `compress_sparse()`.
#' @param n A count: the number of columns.
#' @param threads A count.
#' @noRd
inspect_columns <- function(columns, n, threads) {
  readable <- has_list_arrays(columns) && node_count(columns) == n &&
    length(columns$values) %in% c(0, length(columns$neighbors))
  found <- if (readable) run_engine(inspect_cpp, columns, columns$values, threads = threads)
  if (!isTRUE(found$in_bounds)) {
    abort_coterie("`x` is not a valid sparse matrix: its slots contradict each other.")
  }
  at <- found$first_bad
  if (at > 0) {
    abort_coterie(
      "The matrix has ", describe(columns$values[at]), " in row ", columns$neighbors[at] + 1L,
      ", column ", findInterval(at - 1, columns$offsets), ".",
      hint = "Entries must be finite and not negative. Use 0 for no edge."
    )
  }
  found
}
