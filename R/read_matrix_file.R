# Files that hold a matrix: adjacency tables and Matrix Market.

#' Cells as numbers. A cell that is none gives `NaN`, and an empty one or `NA` gives `NA`.
#' @param cells A character vector.
#' @noRd
cell_values <- function(cells) {
  distinct <- unique(cells)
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
  values <- cell_values(unlist(lapply(body, `[`, shape$row_names + seq_len(shape$size))))
  names <- vapply(body, `[`, character(1), 1)
  titles <- utils::tail(rows$fields[[1]], shape$size)
  if (shape$header && shape$row_names) {
    # Rows that are named as the columns are make a table, even if it has a fault.
    mirrored <- all(!duplicated(names), !duplicated(titles), make.names(names) %in% make.names(titles))
    likely <- all(mirrored, length(body) >= 2, mean(is.nan(values)) < 0.2)
    return(if (sure) mirrored || !all_numbers(names) else likely)
  }
  square <- !rows$complete || length(body) == shape$size
  named <- if (shape$header) titles else if (shape$row_names) names
  diagonal <- values[(seq_along(body) - 1) * (shape$size + 1) + 1]
  plausible <- shape$size > 2 && (all(values %in% c(0, 1, NA)) || all(diagonal %in% c(0, NA)))
  square && !any(is.nan(values)) && !anyDuplicated(named) && (sure || plausible)
}

#' About square, and mostly numbers of which many are 0: perhaps an adjacency table with a fault
#' @param rows A list from `sample_rows()`.
#' @noRd
resembles_table <- function(rows) {
  width <- max(lengths(rows$fields))
  values <- cell_values(unlist(lapply(rows$fields[-1], `[`, -1)))
  width >= 4 && length(rows$fields) %in% 3:(width + 3) && length(values) > 0 && mean(is.nan(values)) < 0.35 &&
    mean(values %in% c(0, NA)) >= 0.2
}

#' Read a square table, or one of counts
#' @inheritParams edge_layout
#' @param rows A list from `sample_rows()`.
#' @noRd
read_adjacency_file <- function(file, rows, request) {
  two_modes <- isTRUE(file$weights$bipartite)
  shape <- adjacency_shape(rows, request$header) %||%
    if (two_modes) counts_shape(rows, request$header, TRUE, TRUE) else adjacency_shape(rows, request$header, TRUE)
  if (is.null(shape)) {
    abort_file(file, "From line ", rows$first_line[1], " on, it is not a square table of numbers.", hint = two_modes_hint())
  }
  table <- slurp_records(file, rows$separator, request$comment %||% "#%")
  body <- which(table$lines >= rows$first_line[1 + shape$header])
  width <- shape$size + shape$row_names
  ragged <- body[table$widths[body] != width + rows$trailing]
  if (length(ragged) > 0) {
    abort_file(file, "Line ", table$lines[ragged[1]], " has ", table$widths[ragged[1]], " fields, not ", width, ".")
  }
  if (length(body) == 0 || (length(body) != shape$size && !two_modes)) {
    abort_file(file, "It has ", length(body), " rows, but ", shape$size, " columns.")
  }

  cells <- matrix(utils::tail(table$cells, sum(table$widths[body])), ncol = length(body))
  x <- matrix(cell_values(cells[shape$row_names + seq_len(shape$size), ]), shape$size)
  bad <- which(is.nan(x) | is.infinite(x) | x < 0, arr.ind = TRUE)
  if (nrow(bad) > 0) {
    cell <- cells[shape$row_names + bad[1, 1], bad[1, 2]]
    abort_file(
      file, "Line ", table$lines[body[bad[1, 2]]], " has ", quoted(cell), ", but entries are numbers from 0 up."
    )
  }
  missing <- sum(is.na(x))
  x <- t(replace(x, is.na(x), 0))
  dimnames(x) <- list(if (shape$row_names) cells[1, ], if (shape$header) utils::tail(rows$fields[[1]], shape$size))
  notes <- c(
    rows$notes, if (missing > 0) paste("took", counted(missing, "missing entry", "missing entries"), "for no edge")
  )
  graph <- withCallingHandlers(
    graph_from_matrix(x, file$weights, file$threads, notes),
    coterie_error = function(error) abort_file(file, conditionMessage(error))
  )
  if (!is.null(graph$nodes)) graph$nodes <- type_file_ids(graph$nodes)
  graph
}

#' Read a Matrix Market file
#' @param file A list from `inspect_file()`.
#' @param start A list from `peek_file()`.
#' @noRd
read_matrix_market <- function(file, start) {
  first <- split_records_cpp(start$bytes, " ", "", 1L)$fields
  banner <- if (length(first) > 0 && grepl("^%", first[[1]][1], useBytes = TRUE)) plain_titles(first[[1]])
  if ("complex" %in% banner) abort_file(file, "An adjacency matrix cannot hold complex numbers.")
  top <- split_records_cpp(start$bytes, " ", "%", 2L)
  array <- "array" %in% banner
  size <- matrix_market_size(file, top, if (array) 2 else 3)
  if (array) {
    return(read_matrix_market_array(file, size, "symmetric" %in% banner))
  }
  two_modes <- isTRUE(file$weights$bipartite)
  n <- if (two_modes) sum(size[1:2]) else size[1]
  check_memory(24 * n, paste0(file$prefix, "A graph of ", counted(n, "node")), "Check its size line.")
  if ("symmetric" %in% banner && (two_modes || isTRUE(file$weights$directed))) {
    return(read_mirrored_market(file, start))
  }
  valued <- !"pattern" %in% banner && length(top$fields) > 1 && length(top$fields[[2]]) > 2
  rule <- if (is.null(file$weights$values)) file$weights else ignoring_weights(file$weights)
  if (!valued || !is.null(rule$name)) check_none_needed(rule, paste0(file$prefix, "It"))
  layout <- list(
    separator = " ", comments = "%", skip = top$last_line[1], from = 1L, to = 2L, columns = 3L,
    weight = if (valued) 3L else 0L, use_weights = valued && rule$keep,
    matrix_size = size[1], matrix_columns = if (two_modes) size[2], path = file$path, prefix = file$prefix
  )
  built <- run_engine(read_edge_list_cpp, list(layout), "", double(), isTRUE(rule$directed), FALSE, threads = file$threads)
  entries <- built$rows
  if (entries != size[3]) {
    abort_file(
      file, "Line ", top$first_line[1], " promises ", counted(size[3], "entry", "entries"), ", but there are ",
      format_count(entries), ".",
      hint = "The file may be cut short."
    )
  }
  graph <- new_graph(c(built$lists, list(modes = if (two_modes) rows_first(size[1], size[2]))))
  report_entries(built, rule)
  if (is.null(file$weights$values)) graph else apply_weight_rule(graph, file$weights, file$threads)
}

#' Read one that lists a single triangle, for a rule to which the other matters
#' @inheritParams read_matrix_market
#' @noRd
read_mirrored_market <- function(file, start) {
  rule <- file$weights
  file$weights <- weight_rule("prefer")
  in_one_message(graph_from_matrix(graph_to_matrix(read_matrix_market(file, start), file$threads), rule, file$threads))
}

#' The numbers on its size line
#' @param file A list from `inspect_file()`.
#' @param top A list from `split_records_cpp()`, which starts with the size line.
#' @param fields A count: how many numbers that line has.
#' @noRd
matrix_market_size <- function(file, top, fields) {
  if (length(top$fields) == 0) abort_file(file, "It has no size line.")
  line <- paste("Line", top$first_line[1])
  if (length(top$fields[[1]]) != fields || !all(grepl("^[0-9]{1,30}$", top$fields[[1]], useBytes = TRUE))) {
    abort_file(file, line, " should give the matrix's size as ", fields, " whole numbers.")
  }
  size <- as.numeric(top$fields[[1]])
  two_modes <- isTRUE(file$weights$bipartite)
  if (if (two_modes) any(size[1:2] == 0) else size[1] != size[2]) {
    abort_file(
      file, line, " gives ", counted(size[1], "row"), " and ", counted(size[2], "column"),
      if (two_modes) ", but each mode needs a node." else ", which is not square.",
      hint = if (!two_modes) two_modes_hint()
    )
  }
  n <- if (two_modes) sum(size[1:2]) else size[1]
  if (n > .Machine$integer.max) {
    abort_file(file, line, " gives ", counted(n, "node"), ", but the limit is ", format_count(2^31 - 1), ".")
  }
  size
}

#' Read one that lists every entry
#' @param file A list from `inspect_file()`.
#' @param size A numeric vector: the rows and the columns.
#' @param symmetric A flag: is only the lower triangle there?
#' @noRd
read_matrix_market_array <- function(file, size, symmetric) {
  symmetric <- symmetric && size[1] == size[2]
  table <- slurp_records(file, " ", "%")
  values <- cell_values(table$cells[-(1:2)])
  expected <- if (symmetric) size[1] * (size[1] + 1) / 2 else prod(size)
  if (length(values) != expected) {
    abort_file(
      file, "Line ", table$lines[1], " promises ", counted(expected, "value"), ", but there are ", length(values), "."
    )
  }
  bad <- which(!is.finite(values) | values < 0)
  if (length(bad) > 0) {
    abort_file(
      file, "Line ", rep(table$lines, table$widths)[bad[1] + 2], " needs a value that is finite and not negative."
    )
  }
  x <- matrix(0, size[1], size[2])
  x[if (symmetric) lower.tri(x, diag = TRUE) else seq_along(x)] <- values
  if (symmetric) x <- pmax(x, t(x))
  graph_from_matrix(x, file$weights, file$threads)
}
