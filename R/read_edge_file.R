# Edge lists: the layout is worked out from the first rows, and the engine reads the rest.

#' @param file A list, as `read_network()` makes it.
#' @param start A list from `peek_file()`.
#' @param request A list of the user's `header`, `from`, `to`, `sep` and `comment`.
#' @noRd
read_edge_file <- function(file, start, request) {
  refuse_other_formats(file, start)
  rows <- sample_rows(file, start, request)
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
  report_changes(built, weights = built$weights, title = rows$title)
  new_graph(built$lists, built$nodes)
}

#' Formats that would pass for a list of edges, and be misread as one
#' @inheritParams read_edge_file
#' @noRd
refuse_other_formats <- function(file, start) {
  text <- rawToChar(utils::head(start$bytes, 4096))
  marks <- c(
    "Matrix Market" = "^%+MatrixMarket", XML = "^\\s*<[?a-zA-Z!]", Pajek = "(?im)^[*]vertices\\s",
    GML = "(?m)^\\s*graph\\s*\\["
  )
  found <- vapply(marks, grepl, logical(1), text, perl = TRUE, useBytes = TRUE)
  found <- c(found, SIF = grepl("[.]sif([.]gz)?$", file$path, ignore.case = TRUE, useBytes = TRUE))
  if (any(found)) {
    abort_file(
      file, "It is in ", names(which(found))[1], " format, not a list of edges.",
      hint = "Read it with `igraph::read_graph()` or `Matrix::readMM()`, and pass the result."
    )
  }
}

#' The first records, split by the separator that the user gave or that suits them best
#' @inheritParams read_edge_file
#' @noRd
sample_rows <- function(file, start, request) {
  separators <- request$sep %||% c("\t", ";", ",", "|", " ")
  trials <- lapply(separators, function(separator) {
    rows <- split_records_cpp(start$bytes, separator, request$comment %||% "#%", 500L)
    c(rows, list(separator = separator))
  })
  rows <- trials[[which.max(vapply(trials, separator_score, double(1)))]]
  if (length(rows$fields) == 0) {
    abort_file(file, if (nzchar(rows$fault)) rows$fault else "It has no edges.")
  }
  rows$fields <- utils::relist(decode_text(unlist(rows$fields), file), rows$fields)
  rows <- drop_title(rows)
  if (length(rows$fields[[1]]) < 2) {
    abort_file(
      file, "Line ", rows$first_line[1], " has one field, but an edge has two ends.",
      hint = "If another character separates them, give it as `sep`."
    )
  }
  rows
}

#' Drop the rows above the table: those above a header with the usual titles, or with a single field
#' @param rows A list from `split_records_cpp()`.
#' @noRd
drop_title <- function(rows) {
  top <- utils::head(rows$fields, 10)
  filled <- vapply(top, function(row) sum(nzchar(row)), integer(1))
  titled <- vapply(top, function(row) !is.null(titled_columns(row)), logical(1))
  # One number beside an empty field is an edge that lacks an end, not a title.
  broken <- lengths(top) > 1 & vapply(top, function(row) all_numbers(row[nzchar(row)]), logical(1))
  first <- c(which(titled), which(filled > 1 | broken), 1)[1]
  rows$skip <- if (first > 1) rows$last_line[first - 1] else 0
  rows$title <- first - 1
  for (part in c("fields", "first_line", "last_line")) {
    rows[[part]] <- rows[[part]][first:length(rows[[part]])]
  }
  rows
}

#' Without titles to go by, the ends are the first two columns that are neither empty nor row names
#' @inheritParams guess_header
#' @noRd
skip_unused_columns <- function(rows, request) {
  first <- rows$fields[[1]]
  used <- which(nzchar(first))
  chosen <- !is.null(request$from) || !is.null(request$to) || !is.null(titled_columns(first))
  empty <- function(column) all(vapply(rows$fields, `[`, character(1), column) %in% c("", NA))
  if (!chosen && length(used) >= 2 && used[2] > 2) {
    # write.csv() gives the column of row names the title "".
    skipped <- setdiff(seq_len(used[2]), c(used, if (!all_numbers(first[used[1]])) 1))
    if (all(vapply(skipped, empty, logical(1)))) request[c("from", "to")] <- as.list(used[1:2])
  }
  request
}

#' How well a separator splits the rows: into two fields or more, and the same number in each
#' @param rows A list from `split_records_cpp()`, with its `separator`.
#' @noRd
separator_score <- function(rows) {
  widths <- lengths(rows$fields)
  if (!any(widths >= 2)) {
    return(0)
  }
  # Names often hold spaces, so spaces separate only where nothing else does.
  usual <- max(tabulate(widths[widths >= 2])) / (length(widths) + nzchar(rows$fault))
  (mean(widths >= 2) + usual) * if (rows$separator == " ") 0.45 else 1
}

#' `TRUE` or `FALSE` where the first rows settle it, and otherwise `NA`
#' @param rows A list from `sample_rows()`.
#' @param request A list, as `read_edge_file()` takes it.
#' @noRd
guess_header <- function(rows, request) {
  first <- rows$fields[[1]]
  if (is.character(request$from) || is.character(request$to) || !is.null(titled_columns(first))) {
    return(TRUE)
  }
  at <- end_columns(first, request$from, request$to)
  later <- unlist(lapply(rows$fields[-1], `[`, at))
  if (any(first[at] %in% c(later, "")) || all_numbers(first[at[1]]) || all_numbers(first[at[2]])) {
    return(FALSE)
  }
  # Text above a column of numbers is a title, and so is the "" above write.csv()'s row names.
  titled <- function(column) {
    below <- vapply(rows$fields[-1], `[`, character(1), column)
    if (first[column] == "") {
      return(column == 1 && any(nzchar(below)))
    }
    length(below) > 0 && all_numbers(below) && !all_numbers(first[column]) && first[column] != "NA"
  }
  if (any(vapply(setdiff(seq_along(first), at), titled, logical(1)))) TRUE else NA
}

#' Do two names that no other row has read as the titles of columns?
#' @param first A character vector: the two names.
#' @param names A character vector: the ids in all other rows.
#' @noRd
looks_like_titles <- function(first, names) {
  if (all_numbers(names)) {
    return(TRUE)
  }
  titles <- plain_titles(first)
  words <- c(
    "from", "to", "source", "target", "src", "dst", "dest", "sender", "receiver", "recipient",
    "ego", "alter", "head", "tail", "origin", "destination", "follower", "followee", "parent",
    "child", "citing", "cited"
  )
  # A pair such as node1 and node2, unless the nodes themselves are named so.
  stems <- sub("(1|2|a|b|i|j|u|v|x|y)$", "", titles)
  alike <- grepl(paste0("^", stems[1], "([0-9]+|[a-z])$"), plain_titles(utils::head(names, 1000)))
  paired <- stems[1] == stems[2] && titles[1] != titles[2] && !any(alike)
  paired || all(sub("(node)?(id|name)?$", "", titles) %in% words)
}

#' @inheritParams read_edge_file
#' @param rows A list from `sample_rows()`.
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
  refuse_adjacency_table(file, titles, body)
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

#' @inheritParams read_edge_file
#' @param titles A character vector, with `NA` for columns that have no title.
#' @param body A list of character vectors: the first rows below the header.
#' @noRd
refuse_adjacency_table <- function(file, titles, body) {
  if (length(titles) < 4 || length(body) < 3) {
    return(invisible())
  }
  row_names <- vapply(body, `[`, character(1), 1)
  named <- identical(row_names, titles[seq_along(row_names) + 1])
  if (named || all(unlist(body) %in% c("0", "1"))) {
    abort_file(
      file, "It is an adjacency table, not a list of edges.",
      hint = "Read it with `read.csv()`, and pass the matrix."
    )
  }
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
  if (all_numbers(nodes) && all(grepl("^(0|-?[1-9][0-9]*)$", nodes))) {
    values <- as.numeric(nodes)
    if (all(abs(values) < 2^53)) nodes <- if (fits_integer(values)) as.integer(values) else values
  }
  built$nodes <- nodes
  built
}
