# A data frame or a base matrix may be a list of edges, or have a cell for each pair of nodes. These tell which.

#' A data frame's entries as a matrix, or `NULL` if its rows are edges
#' @param x A data frame.
#' @param rule A list from `input_rule()`.
#' @noRd
table_as_matrix <- function(x, rule) {
  two_modes <- isTRUE(rule$bipartite)
  if (is_adjacency_table(x)) {
    return(as.matrix(x, rownames.force = if (two_modes) TRUE else NA))
  }
  unknown <- ncol(x) > 1 && is.null(titled_columns(names(x))) && !two_modes && !isTRUE(rule$new_nodes)
  if (unknown && are_neighbour_indices(utils::head(as.list(x), judged_columns))) abort_neighbour_indices()
  counts <- counts_as_matrix(x, two_modes)
  if (!is.null(counts) && !two_modes) check_one_mode_counts(counts, isFALSE(rule$bipartite))
  counts
}

#' Stop unless the rows and the columns of a table of counts are nodes of one kind
#' @param counts A matrix with names.
#' @param one_kind A flag: has the user said so? They then need only have some names in common.
#' @noRd
check_one_mode_counts <- function(counts, one_kind) {
  same_nodes <- setequal(make.names(rownames(counts)), make.names(colnames(counts)))
  crossed <- any(rownames(counts) %in% colnames(counts))
  if (!same_nodes && !(one_kind && crossed)) {
    measured <- count_fractions(c(utils::head(counts, judged_rows))) > 1
    abort_coterie(
      "The table looks like ", if (measured) "measurements" else "counts", ", for ", counted(nrow(counts), "row"),
      " by ", counted(ncol(counts), "column"), ".",
      hint = c(if (measured) neighbour_graph_hint(), two_modes_hint(), if (crossed) one_mode_hint(), own_ends_hint())
    )
  }
}

#' A square table of numbers, whose rows are named as its columns are, or that no edges would make
#' @param x A data frame.
#' @noRd
is_adjacency_table <- function(x) {
  square <- ncol(x) > 2 && nrow(x) == ncol(x) && all(vapply(x, is.numeric, logical(1)))
  square && is.null(titled_columns(names(x))) &&
    (identical(make.names(rownames(x)), make.names(names(x))) || all(unlist(x) %in% c(0, 1, NA)) ||
      (ncol(x) > 3 && all(diag(as.matrix(x)) %in% 0)))
}

#' Are the rows of a base matrix edges?
#' @param x A base matrix.
#' @param rule A list from `input_rule()`.
#' @noRd
is_edge_matrix <- function(x, rule) {
  numbers <- is.numeric(x) || is.logical(x)
  if (ncol(x) != 2) {
    return(ncol(x) == 3 && is_numbered_edge_list(x))
  }
  two_nodes <- nrow(x) == 2 && numbers && isTRUE(all(x[c(1, 4)] == 0) && x[2] == x[3])
  # Two columns of counts have names for both their rows and their columns.
  named <- numbers && !is.null(rownames(x)) && !is.null(colnames(x)) && is.null(titled_columns(colnames(x)))
  !two_nodes && !(named && (isTRUE(rule$bipartite) || is_cross_table(x)))
}
