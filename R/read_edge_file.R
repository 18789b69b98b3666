# Edge lists. The first rows give the layout, and the engine reads the rest.

#' @param file A list, as `read_network()` makes it.
#' @param rows A list from `sample_rows()`.
#' @param request A list of the user's `header`, `from`, `to`, `sep` and `comment`.
#' @noRd
read_edge_file <- function(file, rows, request) {
  request <- skip_unused_columns(rows, request)
  header <- request$header %||% guess_header(rows, request)
  built <- read_rows(file, rows, request, header = !isFALSE(header))
  if (is.na(header)) {
    # Only the whole file can tell whether the first row's names occur again.
    names <- node_names(built$nodes)
    first <- rows$fields[[1]][end_columns(rows$fields[[1]], request$from, request$to)]
    if (any(first %in% names) || length(names) == 0) {
      built <- read_rows(file, rows, request, header = FALSE)
    } else if (!looks_like_titles(first, names)) {
      abort_file(
        file, "Line ", rows$first_line[1], " (", paste(quoted(first), collapse = ", "),
        ") could be a header or an edge.",
        hint = "Say which, with `header = TRUE` or `header = FALSE` in `read_network()`."
      )
    }
  }
  if (length(built$nodes) == 0) abort_file(file, "It has no edges.")
  built <- settle_file_ids(built, file)
  report_changes(built, weights = built$weights, notes = rows$notes)
  new_graph(built$lists, built$nodes)
}

#' @inheritParams read_edge_file
#' @param header A flag.
#' @noRd
read_rows <- function(file, rows, request, header) {
  first <- rows$fields[[1]]
  body <- if (header) rows$fields[-1] else rows$fields
  titles <- if (header) first else rep(NA_character_, length(first))
  # write.table() leaves the column of row names without a title.
  if (header && length(body) > 0 && all(lengths(body) == length(first) + 1)) {
    titles <- c("", first)
    request <- skip_unused_columns(list(fields = c(list(titles), body)), request)
  }
  at <- end_columns(titles, request$from, request$to)
  numeric <- vapply(c(body, list(first))[[1]][seq_along(titles)], all_numbers, logical(1))
  layout <- list(
    separator = rows$separator, comments = request$comment %||% "#%",
    skip = if (header) rows$last_line[1] else rows$skip, from = at[1], to = at[2],
    columns = length(titles), weight = weight_column(titles, numeric & !titles %in% "", at),
    block_bytes = getOption("coterie.block_bytes")
  )
  built <- run_engine(
    read_edge_list_cpp, file$path, layout,
    threads = file$threads, prefix = file$prefix
  )
  if (is.character(built$nodes)) built$nodes <- decode_text(built$nodes, file)
  if (built$doubtful_line > 0 && is.null(request$comment) && !is_numbered(built$nodes)) {
    abort_file(
      file, "Line ", format_count(built$doubtful_line), " could be a comment or an edge.",
      hint = "In `read_network()`, `comment = \"\"` reads such lines and `comment = \"#%\"` skips them."
    )
  }
  built
}

#' @param nodes A vector of ids.
#' @noRd
is_numbered <- function(nodes) {
  length(nodes) > 0 && (is.numeric(nodes) || all_numbers(nodes))
}

#' Put text ids in node order, merge those that decode alike, and make integers numbers
#' @param built A list from `read_rows()`.
#' @inheritParams read_edge_file
#' @noRd
settle_file_ids <- function(built, file) {
  if (!is.character(built$nodes)) {
    return(built)
  }
  nodes <- unique(built$nodes)
  nodes <- nodes[node_order(nodes)]
  if (!identical(nodes, built$nodes)) {
    again <- run_engine(
      renumber_graph_cpp, built$lists, match(built$nodes, nodes), length(nodes),
      threads = file$threads
    )
    built$lists <- again$lists
    built$loops <- built$loops + again$loops
    built$repeats <- built$repeats + again$repeats
  }
  built$nodes <- type_file_ids(nodes)
  built
}

#' Ids from a file become numbers only if every one would print as it was typed
#' @param ids A character vector.
#' @noRd
type_file_ids <- function(ids) {
  if (!all_numbers(ids) || !all(grepl("^(0|-?[1-9][0-9]*)$", ids))) {
    return(ids)
  }
  values <- as.numeric(ids)
  if (fits_integer(values)) as.integer(values) else if (all(abs(values) < 2^53)) values else ids
}
