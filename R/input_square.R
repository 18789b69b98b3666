# A matrix of one mode must have the same nodes, in the same order, as its rows and as its columns.

#' A matrix with a row and a column for each node
#' @param x A matrix of any class.
#' @param rule A list from `input_rule()`.
#' @noRd
square_matrix <- function(x, rule) {
  rows <- rownames(x)
  columns <- colnames(x)
  named <- !is.null(rows) && !is.null(columns)
  if (nrow(x) == ncol(x) && (!named || identical(rows, columns))) {
    return(x)
  }
  if (!named) abort_not_square(x)
  check_node_names(rows)
  # read.csv() turns a column called 1 into X1.
  for (spelling in list(rows, make.names(rows, unique = TRUE))) {
    if (nrow(x) == ncol(x) && all(spelling %in% columns)) {
      return(x[, match(spelling, columns), drop = FALSE])
    }
  }
  if (isFALSE(rule$bipartite)) {
    return(with_all_nodes(x))
  }
  if (!is_cross_table(x) || !any(rows %in% columns)) abort_other_names(x)
  say_changes(hints = two_modes_hint(), remarks = "Took a row and a column of the same name for one node.")
  with_all_nodes(x)
}

#' Refuse a matrix whose rows are not named as its columns are
#' @inheritParams square_matrix
#' @noRd
abort_other_names <- function(x) {
  overlap <- any(rownames(x) %in% colnames(x))
  if (nrow(x) != ncol(x)) abort_not_square(x, if (overlap || is_cross_table(x)) one_mode_hint())
  abort_coterie(
    "The matrix has a row ", quoted(setdiff(rownames(x), colnames(x))[1]), " but no such column.",
    hint = c(two_modes_hint(), one_mode_hint(), if (!overlap) "If row i and column i are one node, give them one name.")
  )
}

#' Is it a cross table of two variables? `table()` and `xtabs()` name the two dimensions, and have only the values that
#' occur in each.
#' @inheritParams square_matrix
#' @noRd
is_cross_table <- function(x) {
  !is.null(names(dimnames(x)))
}

#' A sparse matrix in which each name of a row or of a column has both
#' @inheritParams square_matrix
#' @noRd
with_all_nodes <- function(x) {
  names <- lapply(dimnames(x), check_node_names)
  nodes <- union(names[[1]], names[[2]])
  nodes <- nodes[node_order(nodes)]
  entries <- c(if (is.matrix(x)) compress_dense(x) else compress_sparse(x, TRUE), bound = nrow(x))
  inspect_columns(entries, ncol(x), 1L)
  Matrix::sparseMatrix(
    match(names[[1]], nodes)[entries$neighbors + 1], rep(match(names[[2]], nodes), diff(entries$offsets)),
    x = if (length(entries$values) > 0) entries$values else rep(1, length(entries$neighbors)),
    dims = rep(length(nodes), 2), dimnames = list(nodes, nodes)
  )
}

#' Refuse a matrix that is not square, and say what it looks like
#' @inheritParams square_matrix
#' @param hint A string or `NULL`: a further remedy.
#' @noRd
abort_not_square <- function(x, hint = NULL) {
  first <- if (is.matrix(x)) lapply(seq_len(min(ncol(x), judged_columns)), function(column) x[, column])
  if (length(first) > 1 && are_neighbour_indices(first)) abort_neighbour_indices()
  measured <- count_fractions(unlist(lapply(first, utils::head, judged_rows))) > 1
  abort_coterie(
    "An adjacency matrix must be square, but `x` is ", nrow(x), " x ", ncol(x), ".",
    hint = c(if (measured) neighbour_graph_hint(), two_modes_hint(), hint, if (is.matrix(x)) own_ends_hint())
  )
}
