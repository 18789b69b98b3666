# Adjacency matrices of every class become compressed columns, and those a graph.

#' Convert an adjacency matrix
#' @param x A base matrix, or one of the Matrix package.
#' @param rule A list from `weight_rule()`.
#' @param threads A count.
#' @param notes A character vector of changes that the caller made, for the one message.
#' @noRd
graph_from_matrix <- function(x, rule, threads, notes = NULL) {
  if (!is.null(rule$values)) {
    return(apply_weight_rule(graph_from_matrix(x, ignoring_weights(rule), threads, notes), rule, threads))
  }
  if (!is.null(rule$name)) check_none_needed(rule, "The matrix")
  if (isTRUE(rule$bipartite)) {
    return(graph_from_rectangle(x, rule, threads, notes))
  }
  planted <- attr(x, "community", exact = TRUE)
  x <- square_matrix(x, rule)
  nodes <- check_node_names(rownames(x) %||% colnames(x))
  warn_of_twin_names(nodes)
  columns <- if (is.matrix(x)) compress_dense(x) else compress_sparse(x, isTRUE(rule$directed))
  found <- inspect_columns(columns, nrow(x), threads)
  if (length(planted) != nrow(x)) planted <- NULL

  built <- build_from_columns(columns, found, rule, threads)
  graph <- new_graph(built$lists, nodes, planted)
  built$loops <- built$loops + columns$implied_loops
  built$others <- found$weights
  report_entries(built, rule, notes)
  if (found$weights > 0 && edge_count(graph) == choose(nrow(x), 2)) warn_of_distances(x)
  graph
}

#' Convert a matrix whose rows and columns are two modes
#' @inheritParams graph_from_matrix
#' @noRd
graph_from_rectangle <- function(x, rule, threads, notes) {
  if (any(dim(x) == 0) || sum(as.double(dim(x))) > .Machine$integer.max) {
    abort_coterie(
      "Two modes need at least one node each, and fewer than 2^31 in all, but `x` is ", nrow(x), " x ", ncol(x), "."
    )
  }
  planted <- attr(x, "community", exact = TRUE)
  warn_of_totals(x)
  modes <- rows_first(nrow(x), ncol(x))
  nodes <- check_node_names(two_mode_names(rownames(x), colnames(x), dim(x)), modes)
  warn_of_twin_names(nodes)
  columns <- c(if (is.matrix(x)) compress_dense(x) else compress_sparse(x, TRUE), bound = nrow(x))
  found <- inspect_columns(columns, ncol(x), threads)
  keep <- rule$keep && found$weights > 0
  built <- run_engine(graph_from_entries_cpp, columns, columns$values, keep, FALSE, nrow(x), threads = threads)
  report_changes(c(no_changes, others = found$weights), rule, notes = notes)
  new_graph(c(built$lists, list(modes = modes)), nodes, if (length(planted) == length(modes)) planted)
}

#' The names of the rows and then of the columns, with numbers for a mode that has none; or `NULL` if neither has
#' @param rows,columns Character vectors, or `NULL`.
#' @param sizes A numeric vector: the nodes of each mode.
#' @noRd
two_mode_names <- function(rows, columns, sizes) {
  if (!is.null(c(rows, columns))) c(rows %||% seq_len(sizes[1]), columns %||% seq_len(sizes[2]))
}

#' Build the lists of a matrix's entries, or borrow its own where they are a graph's as they stand
#' @param found A list from `inspect_columns()`.
#' @inheritParams inspect_columns
#' @inheritParams graph_from_matrix
#' @noRd
build_from_columns <- function(columns, found, rule, threads) {
  # A matrix of 0 and 1 has weights only for those who insist, in that two directions add up.
  directed <- isTRUE(rule$directed)
  keep <- rule$keep && (found$weights > 0 || (rule$action == "use" && !found$is_graph))
  as_it_is <- found$is_graph && found$zeros == 0 && !directed
  weights <- if (as_it_is && keep) run_engine(weights_of_values_cpp, columns, columns$values, threads = threads)
  if (as_it_is && (!keep || !is.null(weights))) {
    return(list(lists = c(columns, weights), loops = 0, above = edge_count(columns), repeats = edge_count(columns)))
  }
  run_engine(graph_from_entries_cpp, columns, columns$values, keep, directed, 0L, threads = threads)
}

#' `report_changes()` for a matrix
#'
#' An entry's mirror is no repeat, a 0 is no edge to begin with, and one triangle alone is a way to store an
#' undirected graph.
#' @param built A list from building a graph, with the entries `above` the diagonal.
#' @inheritParams report_changes
#' @noRd
report_entries <- function(built, rule, notes = NULL) {
  edges <- edge_count(built$lists)
  both_sides <- !has_direction(built$lists) && built$above > 0 && built$above < edges + built$repeats
  directed <- if (both_sides) max(edges - built$repeats, 0) else 0
  repeats <- max(built$repeats - if (both_sides) edges else 0, 0)
  report_changes(list(loops = built$loops, repeats = repeats, others = built$others), rule, directed, notes)
}

#' The entries of a base matrix, as compressed columns
#' @param x A base matrix.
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
#' @param x A matrix of the Matrix package.
#' @param whole A flag: list the entries that its class only implies, such as a symmetric matrix's other triangle?
#' @noRd
compress_sparse <- function(x, whole) {
  implied <- whole && !methods::is(x, "generalMatrix")
  if (!methods::is(x, "CsparseMatrix") || implied) {
    fault <- methods::validObject(x, test = TRUE)
    if (!isTRUE(fault) && !is.null(fault)) abort_coterie("`x` is not a valid matrix: ", fault[1])
    x <- methods::as(x, "CsparseMatrix")
    if (implied) x <- methods::as(x, "generalMatrix")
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
      hint = "Entries must be finite and not negative. Keep the positive ones, and use 0 for no edge."
    )
  }
  found
}
