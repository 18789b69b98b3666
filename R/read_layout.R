# What the first rows of a delimited file say about its separator, title and header.

#' The first records, split by the separator that the user gave or that suits them best
#' @param file A list from `inspect_file()`, as far as its `start`.
#' @noRd
sample_rows <- function(file) {
  start <- file$start
  request <- file$request
  if (start$overlong) abort_file(file, at_line(length(first_lines(start, Inf))), " is longer than 16 MB.")
  separators <- request$sep %||% c("\t", ";", ",", "|", " ")
  trials <- lapply(separators, function(separator) {
    rows <- split_records_cpp(start$bytes, separator, request$comment %||% "#%", judged_rows)
    c(rows, list(separator = separator, complete = start$complete && length(rows$fields) < judged_rows))
  })
  rows <- trials[[which.max(vapply(trials, separator_score, double(1)))]]
  if (length(rows$fields) == 0) {
    abort_file(file, if (nzchar(rows$fault)) rows$fault else "It has no edges.")
  }
  row <- rep(seq_along(rows$fields), lengths(rows$fields))
  rows$fields <- unname(split(decode_text(unlist(rows$fields), file), row))
  rows <- drop_title(rows)
  if (length(rows$fields[[1]]) < 2) {
    abort_file(
      file, "Line ", rows$first_line[1], " has one field, but an edge has two ends.",
      hint = "If another character separates them, give it as `sep`."
    )
  }
  with_commented_header(rows, file)
}

#' The rows, with a header put first that starts as a comment does. STRING writes `#node1`, and SNAP `# FromNodeId`.
#' @inheritParams drop_title
#' @inheritParams sample_rows
#' @noRd
with_commented_header <- function(rows, file) {
  request <- file$request
  first <- rows$fields[[1]]
  wanted <- unlist(Filter(is.character, request[c("from", "to", "weights")]))
  if (isFALSE(request$header) || rows$first_line[1] == 1 || any(wanted %in% first)) {
    return(rows)
  }
  own <- guess_header(rows, list())
  if (isTRUE(own) || (is.na(own) && (isTRUE(request$header) || are_paired(first, 1:2)) && length(wanted) == 0)) {
    return(rows)
  }
  above <- first_lines(file$start, rows$first_line[1] - 1)
  for (line in rev(utils::tail(which(nzchar(above) & seq_along(above) > rows$skip), judged_rows))) {
    titles <- commented_titles(above[line], rows, wanted, file)
    if (!is.null(titles)) {
      rows$fields <- c(list(titles), rows$fields)
      rows$first_line <- c(line, rows$first_line)
      rows$last_line <- c(line, rows$last_line)
      return(c(rows, commented = TRUE))
    }
  }
  rows
}

#' The titles in a comment, or `NULL` if it is no header
#' @param comment A string, not decoded.
#' @param wanted A character vector: the titles that the user named.
#' @inheritParams with_commented_header
#' @noRd
commented_titles <- function(comment, rows, wanted, file) {
  bytes <- charToRaw(sub("^\\s*[[:punct:]][#%]*[ ]*", "", comment, perl = TRUE, useBytes = TRUE))
  splits <- lapply(unique(c(rows$separator, " ")), function(mark) unlist(split_records_cpp(bytes, mark, "", 1L)$fields))
  titles <- Find(function(titles) length(titles) == length(rows$fields[[1]]), splits)
  if (is.null(titles) || any(grepl(paste0(number_pattern, "|^[#%]"), titles, perl = TRUE, useBytes = TRUE))) {
    return(NULL)
  }
  titles <- decode_text(titles, file)
  # The user may name the first column with the sign before it.
  titles[1] <- c(intersect(paste0(c("#", "%"), titles[1]), wanted), titles[1])[1]
  glued <- grepl("^\\S\\w", comment, perl = TRUE, useBytes = TRUE) && rows$separator != " "
  over_numbers <- glued && length(titles) > 2 && all_numbers(chartr(",", ".", utils::tail(rows$fields[[1]], 1)))
  named <- !is.null(titled_columns(titles)) || any(vapply(2:min(length(titles), judged_columns), function(j) {
    are_paired(titles, j - 1:0)
  }, logical(1)))
  likely <- if (length(wanted) > 0) all(wanted %in% titles) else named || over_numbers
  if (likely && !any(titles[1:2] %in% unlist(rows$fields))) titles
}

#' Does every row end in a dictionary of its edge's attributes, as NetworkX writes them?
#' @inheritParams drop_title
#' @noRd
has_dictionaries <- function(rows) {
  last <- vapply(rows$fields, function(row) row[length(row)], character(1))
  length(last) > 0 && all(lengths(rows$fields) > 2) &&
    all(grepl("^[{](['\"].*)?[}]$", last, perl = TRUE, useBytes = TRUE))
}

#' Drop the empty fields around a table: a spreadsheet's unused first columns, and a separator that ends every row
#' @param rows A list from `sample_rows()`.
#' @return The same, with the counts of the `leading` and `trailing` fields that were dropped.
#' @noRd
drop_empty_margins <- function(rows) {
  rows$trailing <- all(lengths(rows$fields) > 2 & vapply(rows$fields, utils::tail, character(1), 1) == "")
  if (rows$trailing) rows$fields <- lapply(rows$fields, utils::head, -1)
  first_filled <- vapply(rows$fields, function(row) match(TRUE, nzchar(row), length(row)), integer(1))
  rows$leading <- max(min(first_filled, lengths(rows$fields) - 1) - 1, 0)
  if (rows$leading > 0 && could_be_square(rows)) rows$leading <- 0
  if (rows$leading > 0) rows$fields <- lapply(rows$fields, utils::tail, -rows$leading)
  rows
}

#' Could the rows be a square table of bare numbers? There an empty first column is a node that no row links to.
#' @inheritParams drop_empty_margins
#' @noRd
could_be_square <- function(rows) {
  width <- max(lengths(rows$fields))
  (length(rows$fields) == width || !rows$complete && length(rows$fields) < width) &&
    !any(is.nan(cell_values(unlist(lapply(rows$fields, utils::head, judged_rows)))))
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
  rows$notes <- note_on_title(first - 1)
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
  fields <- utils::head(rows$fields[[row]], judged_rows)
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
  if (has_dictionaries(rows)) {
    return(3 + all(widths == 3))
  }
  # Names often hold spaces, so spaces separate only where nothing else does.
  usual <- max(tabulate(widths[widths >= 2])) / (length(widths) + nzchar(rows$fault))
  (mean(widths >= 2) + usual) * if (rows$separator == " ") 0.45 else 1
}

#' `TRUE` or `FALSE` where the first rows settle it, and otherwise `NA`
#' @param rows A list from `sample_rows()`.
#' @param request A list of the user's `from` and `to`, and the name of the `weights`.
#' @noRd
guess_header <- function(rows, request) {
  first <- rows$fields[[1]]
  if (has_dictionaries(rows)) {
    return(FALSE)
  }
  if (is.character(c(request$from, request$to, request$weights)) || has_end_titles(1, rows) || has_row_numbers(rows)) {
    return(TRUE)
  }
  at <- end_columns(rep(NA, length(first)), request$from, request$to)
  later <- unlist(lapply(rows$fields[-1], `[`, at))
  if (any(first[at] %in% c(later, "")) || all_numbers(first[at[1]]) || all_numbers(first[at[2]])) {
    return(FALSE)
  }
  # Among numbers, a first edge may be the only one with names. It has no further text.
  all_text <- length(first) > 2 && !any(grepl(number_pattern, first, perl = TRUE))
  titled <- (all_text && any(is_weight_title(first[-at]))) || has_titles(rows, if (!all_text) at)
  if (titled || lacks_first_title(rows)) TRUE else NA
}

#' Does a first column without a title number the rows? pandas writes one, and may call the other columns 0 and 1.
#' @inheritParams drop_title
#' @noRd
has_row_numbers <- function(rows) {
  first <- rows$fields[[1]]
  length(first) > 2 && first[1] == "" && numbers_rows(whole_values(vapply(rows$fields[-1], `[`, character(1), 1)))
}

#' Is the first row one field shorter than all the others? `write.table()` gives the column of row names no title.
#' @inheritParams drop_title
#' @noRd
lacks_first_title <- function(rows) {
  widths <- lengths(rows$fields)
  length(widths) > 1 && all(widths[-1] == widths[1] + 1)
}

#' Does one of the first columns have a title?
#' @inheritParams has_title
#' @param except An integer vector: columns to leave out.
#' @noRd
has_titles <- function(rows, except = NULL) {
  columns <- setdiff(seq_len(min(length(rows$fields[[1]]), judged_rows)), except)
  !is.null(Find(function(column) has_title(rows, column), columns))
}

#' Text above a column of numbers or dates is a title, and so is the "" above write.csv()'s row names
#' @param rows A list from `sample_rows()`.
#' @param column A count.
#' @noRd
has_title <- function(rows, column) {
  top <- rows$fields[[1]][column]
  below <- vapply(rows$fields[-1], `[`, character(1), column)
  if (top == "") {
    return(column == 1 && (length(below) == 0 || any(nzchar(below))))
  }
  is_data <- function(text) all_numbers(chartr(",", ".", text)) || are_dates(text)
  length(below) > 0 && is_data(below) && !is_data(top) && top != "NA"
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
