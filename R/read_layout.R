# What the first rows of a delimited file say about its separator, title and header.

#' The first records, split by the separator that the user gave or that suits them best
#' @inheritParams edge_layout
#' @param start A list from `peek_file()`.
#' @noRd
sample_rows <- function(file, start, request) {
  separators <- request$sep %||% c("\t", ";", ",", "|", " ")
  trials <- lapply(separators, function(separator) {
    rows <- split_records_cpp(start$bytes, separator, request$comment %||% "#%", 500L)
    c(rows, list(separator = separator, complete = start$complete && length(rows$fields) < 500))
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

#' Drop the last field where a separator ends every row
#' @param rows A list from `sample_rows()`.
#' @noRd
drop_trailing_separator <- function(rows) {
  rows$trailing <- all(lengths(rows$fields) > 2 & vapply(rows$fields, utils::tail, character(1), 1) == "")
  if (rows$trailing) rows$fields <- lapply(rows$fields, utils::head, -1)
  rows
}

#' Drop the rows above the table: those above a header with the usual titles, or with a single field
#' @param rows A list from `split_records_cpp()`.
#' @noRd
drop_title <- function(rows) {
  top <- utils::head(rows$fields, 10)
  filled <- vapply(top, function(row) sum(nzchar(row)), integer(1))
  titled <- vapply(seq_along(top), has_end_titles, logical(1), rows = rows)
  # One number beside an empty field is an edge that lacks an end, not a title.
  broken <- lengths(top) > 1 & vapply(top, function(row) all_numbers(row[nzchar(row)]), logical(1))
  first <- c(which(titled), which(filled > 1 | broken), 1)[1]
  rows$skip <- if (first > 1) rows$last_line[first - 1] else 0
  rows$notes <- if (first > 1) paste("skipped", counted(first - 1, "row"), "above the table")
  for (part in c("fields", "first_line", "last_line")) {
    rows[[part]] <- rows[[part]][first:length(rows[[part]])]
  }
  rows
}

#' Does a row have the usual titles of an edge's ends, and not two nodes that are named so?
#' @param row A count.
#' @inheritParams drop_title
#' @noRd
has_end_titles <- function(row, rows) {
  fields <- rows$fields[[row]]
  at <- titled_columns(fields)
  !is.null(titled_columns(fields, sure = TRUE)) || (!is.null(at) && !any(fields[at] %in% unlist(rows$fields[-row])))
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
    if (all(vapply(skipped, empty, logical(1)))) request[c("from", "to", "guessed")] <- c(used[1:2], list(TRUE))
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
#' @param request A list, as `edge_layout()` takes it.
#' @noRd
guess_header <- function(rows, request) {
  first <- rows$fields[[1]]
  if (is.character(c(request$from, request$to, request$weights)) || has_end_titles(1, rows)) {
    return(TRUE)
  }
  at <- end_columns(rep(NA, length(first)), request$from, request$to)
  later <- unlist(lapply(rows$fields[-1], `[`, at))
  if (any(first[at] %in% c(later, "")) || all_numbers(first[at[1]]) || all_numbers(first[at[2]])) {
    return(FALSE)
  }
  titled <- vapply(setdiff(seq_along(first), at), function(column) has_title(rows, column), logical(1))
  if (any(titled)) TRUE else NA
}

#' Text above a column of numbers is a title, and so is the "" above write.csv()'s row names
#' @param rows A list from `sample_rows()`.
#' @param column A count.
#' @noRd
has_title <- function(rows, column) {
  top <- rows$fields[[1]][column]
  below <- vapply(rows$fields[-1], `[`, character(1), column)
  if (top == "") {
    return(column == 1 && (length(below) == 0 || any(nzchar(below))))
  }
  length(below) > 0 && all_numbers(chartr(",", ".", below)) && !all_numbers(chartr(",", ".", top)) && top != "NA"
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
