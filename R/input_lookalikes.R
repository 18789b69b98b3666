# Tables that have the shape of an edge list and are none: measurements, and the neighbours of points.

#' The advice for a table of points, which is no graph yet
#' @noRd
neighbour_graph_hint <- function() {
  "To cluster the rows of a table, first make their graph of neighbours with `neighbor_graph()`."
}

#' The advice for a table that was refused, in case its rows are edges after all
#' @noRd
own_ends_hint <- function() {
  "If its rows are edges, give their columns as `from` and `to`."
}

#' How many different fractions there are among some values
#' @param values A vector of any type.
#' @noRd
count_fractions <- function(values) {
  if (is.double(values) && !is.object(values)) sum(unique(values) %% 1 != 0, na.rm = TRUE) else 0
}

#' Stop if the columns that were taken for the ends hold fractions
#' @inheritParams choose_ends
#' @param at An integer vector: those two.
#' @noRd
check_no_measurements <- function(columns, at, refuse) {
  fractions <- vapply(columns$first[at], count_fractions, double(1))
  if (sum(fractions) > 1) {
    column <- at[fractions > 0][1]
    values <- columns$first[[column]]
    refuse(
      "looks like measurements, not edges: the column ", show_columns(columns$titles, column),
      " has fractions such as ", describe(values[which(values %% 1 != 0)[1]]), ", and a node's id is no fraction.",
      hint = c(neighbour_graph_hint(), own_ends_hint())
    )
  }
}

#' Stop if no id occurs twice in the columns that were taken for the ends
#' @param nodes,rows Counts: the different ids, and the rows.
#' @inheritParams choose_ends
#' @noRd
check_ids_repeat <- function(nodes, rows, refuse) {
  if (rows >= fewest_telling_rows && nodes == 2 * rows) {
    refuse(
      "looks like measurements or labels, not edges: no id occurs twice in its ", counted(rows, "row"), ".",
      hint = c(neighbour_graph_hint(), own_ends_hint())
    )
  }
}

#' Does each row hold the numbers of the rows that are nearest to it, as a search for nearest neighbours returns them?
#' @param columns A list of vectors of one length: all the rows of the first columns.
#' @noRd
are_neighbour_indices <- function(columns) {
  n <- length(columns[[1]])
  if (n < fewest_telling_rows || !all(vapply(columns, holds_plain_numbers, logical(1)))) {
    return(FALSE)
  }
  # The largest index is near the number of rows. Most lists of edges have far more rows than nodes.
  highest <- max(columns[[length(columns)]])
  if (!isTRUE(highest > n / 2 && highest <= n) || anyNA(columns, recursive = TRUE)) {
    return(FALSE)
  }
  from_zero <- min(vapply(columns, min, double(1))) == 0
  if (numbers_rows(columns[[1]])) columns <- columns[-1]
  indices <- do.call(cbind, columns) + from_zero
  all(indices >= 1 & indices <= n & indices == trunc(indices)) && are_neighbour_rows(indices)
}

#' Could the rows of a matrix be the neighbours of the nodes 1, 2 and so on?
#'
#' No row then has a neighbour twice, and the columns are alike. Two columns could as well be edges, so they must also
#' show that a node is often among the neighbours of its own neighbours.
#' @param indices A numeric matrix of row numbers.
#' @noRd
are_neighbour_rows <- function(indices) {
  ncol(indices) > 1 && are_distinct_alike(utils::head(indices, judged_rows)) &&
    (are_often_mutual(indices) || (ncol(indices) > 2 && length(unique(c(indices))) > nrow(indices) / 2))
}

#' Is a row often named by the rows that it names? Over half of the nearest neighbours are, and few edges by chance.
#' @param indices A numeric matrix of row numbers, some of which may lie beyond its last row.
#' @noRd
are_often_mutual <- function(indices) {
  least_mutual <- 0.3
  fewest_pairs <- 6
  top <- utils::head(indices, judged_rows)
  seen <- top >= 1 & top <= nrow(indices)
  own <- row(top)[seen]
  mutual <- rowSums(indices[top[seen], , drop = FALSE] == own) > 0 & top[seen] != own
  length(mutual) >= fewest_pairs && mean(mutual) >= least_mutual
}

#' Does no row of a matrix have a value twice, while all its columns could be drawn from one set of ids?
#' @param values A matrix of numbers or of text.
#' @noRd
are_distinct_alike <- function(values) {
  codes <- match(values, values)
  !anyDuplicated(as.double(codes) * nrow(values) + c(row(values))) && are_alike(split(values, col(values)), 2)
}

#' Refuse a matrix or a data frame of such indices
#' @noRd
abort_neighbour_indices <- function() {
  abort_coterie(
    "The table looks like the numbers of each row's nearest neighbours, not like edges.",
    hint = c(
      "A graph of neighbours has an edge from each row to each of those: `cbind(c(row(x)), c(x))` for a matrix.",
      own_ends_hint()
    )
  )
}
