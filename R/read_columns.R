# The columns of an edge file, for the guesses that it shares with a data frame.

#' The columns of a file
#' @param file A list from `inspect_file()`.
#' @param layout A list: the part of `edge_layout()` that does not depend on the columns.
#' @inheritParams new_columns
#' @param body A list of character vectors: the first rows below any header.
#' @noRd
file_columns <- function(file, layout, titles, body) {
  first <- function(column) column_values(vapply(body, `[`, character(1), column))
  new_columns(titles, first, function(column) {
    if (file$rows$complete) unique(first(column)) else distinct_in_column(file, layout, column)
  })
}

#' A column's text as numbers, if all of it is numbers. One with a leading zero, such as 0704.0001, is a name.
#' @param text A character vector.
#' @noRd
column_values <- function(text) {
  text[text %in% ""] <- NA
  given <- chartr(",", ".", text[!text %in% c("NA", NA)])
  if (all_numbers(given) && !any(grepl("^0[0-9]+[.]", given))) cell_values(replace(text, is.na(text), "")) else text
}

#' All the different values in a column of a large file. A column with a gap has none, since it cannot hold an end.
#'
#' The first rows of a sorted file would mislead: they have few of its senders, and all of its weights.
#' @inheritParams file_columns
#' @param column A count.
#' @noRd
distinct_in_column <- function(file, layout, column) {
  spill <- tempfile()
  on.exit(remove_files(spill))
  layout[c("from", "to")] <- column
  tryCatch(
    run_engine(read_edge_list_cpp, list(layout), spill, double(), FALSE, FALSE, threads = file$threads)$nodes,
    coterie_error = function(error) integer()
  )
}

#' The two columns of a file that hold the ends, as `choose_ends()` gives them
#' @inheritParams file_columns
#' @inheritParams choose_ends
#' @inheritParams edge_plan
#' @param rows A list of character vectors: the first rows, from any header on.
#' @noRd
file_ends <- function(file, columns, rows, guesses) {
  ends <- skip_unused_columns(list(fields = rows), file$request)
  if (isTRUE(ends$guessed) && ends$to <= judged_columns) {
    # The guess starts from the first column that is in use.
    unused <- setdiff(seq_len(ends$to), c(ends$from, ends$to))
    used <- setdiff(seq_along(columns$first), unused)
    part <- list(titles = columns$titles[used], first = columns$first[used])
    part$distinct <- function(column) columns$distinct(used[column])
    at <- choose_ends(part, NULL, NULL, file$weights, file_refusal(file))
    return(structure(used[at], guessed = attr(at, "guessed"), remark = ends_remark(columns$titles, used[at])))
  }
  key <- rlang::hash(columns$titles)
  guesses[[key]] <- guesses[[key]] %||% choose_ends(columns, ends$from, ends$to, file$weights, file_refusal(file))
  guesses[[key]]
}

#' The function with which `choose_ends()` refuses a file
#' @inheritParams file_columns
#' @noRd
file_refusal <- function(file) {
  function(..., hint) abort_file(file, "It ", ..., hint = hint)
}
