# Files that hold a table with a cell for each pair of nodes.

#' Cells as numbers. A cell that is none gives `NaN`, and an empty one or `NA` gives `NA`.
#' @param cells A character vector.
#' @noRd
cell_values <- function(cells) {
  distinct <- unique(as.vector(cells))
  # A spreadsheet may have written a decimal comma, or logical values.
  text <- chartr(",", ".", distinct)
  values <- c(1, 0, NA, NA)[match(toupper(text), c("TRUE", "FALSE", "", "NA"))]
  number <- grepl(number_pattern, text, perl = TRUE)
  values[number] <- as.numeric(text[number])
  values[is.na(values) & !text %in% c("", "NA")] <- NaN
  values[match(cells, distinct)]
}

#' How the rows would make an adjacency table, or `NULL` if they would not
#' @param rows A list from `sample_rows()`.
#' @param header A flag, or `NULL` to try both.
#' @param sure A flag: has the user said that it is one?
#' @return A list: the flags `header` and `row_names`, and the `size`.
#' @noRd
adjacency_shape <- function(rows, header = NULL, sure = FALSE) {
  shapes <- expand.grid(header = header %||% c(TRUE, FALSE), row_names = c(TRUE, FALSE))
  for (i in seq_len(nrow(shapes))) {
    body <- if (shapes$header[i]) rows$fields[-1] else rows$fields
    shape <- c(shapes[i, ], size = max(0, lengths(body)) - shapes$row_names[i])
    if (shape$size >= 2 && length(body) <= shape$size && has_shape(rows, body, shape, sure)) {
      return(shape)
    }
  }
  NULL
}

#' Do the rows make an adjacency table of this shape?
#' @param body A list of character vectors: the rows below any header.
#' @param shape A list, as `adjacency_shape()` returns it.
#' @inheritParams adjacency_shape
#' @noRd
has_shape <- function(rows, body, shape, sure) {
  cells <- function() cell_values(unlist(lapply(body, `[`, shape$row_names + seq_len(shape$size))))
  names <- vapply(body, `[`, character(1), 1)
  titles <- utils::tail(rows$fields[[1]], shape$size)
  if (shape$header && shape$row_names) {
    # Rows that are named as the columns are make a table, even if it has a fault.
    mirrored <- all(!duplicated(names), !duplicated(titles), make.names(names) %in% make.names(titles))
    return(if (sure) mirrored || !all_numbers(names) else mirrored && length(body) >= 2 && mean(is.nan(cells())) < 0.2)
  }
  if (rows$complete && length(body) != shape$size) {
    return(FALSE)
  }
  values <- cells()
  named <- if (shape$header) titles else if (shape$row_names) names
  diagonal <- values[(seq_along(body) - 1) * (shape$size + 1) + 1]
  plausible <- shape$size > 2 && (all(values %in% c(0, 1, NA)) || all(diagonal %in% c(0, NA)))
  all(!is.nan(values), !anyDuplicated(named), sure || plausible)
}

#' About square, and mostly numbers of which many are 0: perhaps an adjacency table with a fault
#' @param rows A list from `sample_rows()`.
#' @noRd
resembles_table <- function(rows) {
  width <- max(lengths(rows$fields))
  values <- cell_values(unlist(lapply(rows$fields[-1], `[`, -1)))
  width >= 4 && length(rows$fields) %in% 3:(width + 3) && length(values) > 0 && mean(is.nan(values)) < 0.35 &&
    mean(values %in% c(0, NA)) >= 0.2 && !are_end_titles(rows$fields[[1]])
}

#' The shape of a file that is to be read as a table. It need not be square if `bipartite` is given.
#' @inheritParams read_adjacency_file
#' @noRd
matrix_file_shape <- function(file, rows) {
  header <- file$request$header
  bipartite <- file$weights$bipartite
  shape <- adjacency_shape(rows, header) %||% (if (!isTRUE(bipartite)) adjacency_shape(rows, header, TRUE)) %||%
    if (!is.null(bipartite)) counts_shape(rows, header, TRUE, TRUE)
  if (is.null(shape)) {
    abort_file(
      file, "From line ", rows$first_line[1], " on, it is not a square table of numbers.",
      hint = c(two_modes_hint(), one_mode_hint())
    )
  }
  shape
}

#' A table's cells without its margins, which must be as empty as they were in its first rows
#' @param cells A character matrix, with a column for each line.
#' @param kept,lines Integer vectors: the fields that belong to the table, and each line's number.
#' @inheritParams read_adjacency_file
#' @noRd
within_margins <- function(cells, kept, lines, file) {
  if (length(kept) == nrow(cells)) {
    return(cells)
  }
  margins <- cells[-kept, , drop = FALSE]
  stray <- match(TRUE, nzchar(margins))
  if (!is.na(stray)) {
    abort_file(
      file, at_line(lines[col(margins)[stray]]), " has ", quoted(margins[stray]), " in a column that is empty above."
    )
  }
  cells[kept, , drop = FALSE]
}

#' Read a square table, or one of counts
#' @param file A list from `inspect_file()`.
#' @param rows A list from `sample_rows()`.
#' @param request A list of the user's `header`, `comment` and `format`.
#' @noRd
read_adjacency_file <- function(file, rows, request) {
  shape <- matrix_file_shape(file, rows)
  if (isTRUE(shape$guessed) && is.null(request$format)) remark_on_counts()
  table <- slurp_records(file, rows$separator, request$comment %||% "#%")
  body <- which(table$lines >= rows$first_line[1 + shape$header])
  width <- shape$size + shape$row_names
  fields <- rows$leading + width + rows$trailing
  ragged <- body[table$widths[body] != fields]
  if (length(ragged) > 0) {
    abort_file(file, "Line ", table$lines[ragged[1]], " has ", table$widths[ragged[1]], " fields, not ", fields, ".")
  }
  if (length(body) == 0 || (length(body) != shape$size && is.null(file$weights$bipartite))) {
    hint <- c("The file may be cut short.", two_modes_hint(), one_mode_hint())
    abort_file(file, "It has ", length(body), " rows, but ", shape$size, " columns.", hint = hint)
  }

  cells <- matrix(utils::tail(table$cells, sum(table$widths[body])), ncol = length(body))
  cells <- within_margins(cells, rows$leading + seq_len(width), table$lines[body], file)
  x <- matrix(cell_values(cells[shape$row_names + seq_len(shape$size), ]), shape$size)
  bad <- which(is.nan(x) | is.infinite(x) | x < 0, arr.ind = TRUE)
  if (nrow(bad) > 0) {
    cell <- cells[shape$row_names + bad[1, 1], bad[1, 2]]
    titles <- if (shape$header) utils::tail(c("", rows$fields[[1]]), width) else rep(NA_character_, width)
    abort_file(
      file, at_line(table$lines[body[bad[1, 2]]]), " has ", quoted(cell), " in the column ",
      show_columns(titles, shape$row_names + bad[1, 1]), ", but entries are numbers from 0 up."
    )
  }
  if (file$weights$keep) {
    check_number_marks(cells[shape$row_names + seq_len(shape$size), ], function(at) {
      paste("Line", table$lines[body[(at - 1) %/% shape$size + 1]], "of", quoted(file$path))
    }, rows$separator)
  }
  missing <- sum(is.na(x))
  x <- t(replace(x, is.na(x), 0))
  dimnames(x) <- list(if (shape$row_names) cells[1, ], if (shape$header) utils::tail(rows$fields[[1]], shape$size))
  graph <- naming_file(file, graph_from_matrix(x, file$weights, file$threads, c(rows$notes, note_on_missing(missing))))
  if (!is.null(graph$nodes)) graph$nodes <- type_file_ids(graph$nodes)
  graph
}
