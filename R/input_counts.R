# Wide tables of counts, such as sites by species: each row and each column is a node.

# A table is judged by this many rows, and a file by as many columns.
judged_rows <- 500L
# Two columns of ids are equal in few rows. Two columns of counts are equal in this share of the rows, or more.
least_tied_share <- 0.05

#' Do columns of numbers hold counts, and not two columns of ids with some others?
#' @param values A numeric matrix.
#' @param titles A character vector or `NULL`: of its columns.
#' @param named A flag: does text name each row?
#' @param sure A flag: has the user said that there are two modes?
#' @noRd
are_counts <- function(values, titles, named, sure) {
  width <- ncol(values)
  if (width < 3 || nrow(values) < 2 || any(is.nan(values) | values < 0, na.rm = TRUE) || are_end_titles(titles)) {
    return(FALSE)
  }
  values[is.na(values)] <- 0
  ties <- colSums(values[, -1] == values[, 1]) >= max(2, least_tied_share * nrow(values))
  tied <- ties[1] && mean(ties) > 0.5
  highest <- do.call(pmax, split(values, row(values)))
  alike <- all(values == trunc(values)) && abs(log(max(highest[1:2]) / stats::median(highest))) < log(5)
  # The fewest columns with which each sign is enough.
  signs <- c(named && (sure || tied), tied, named || sure, isTRUE(alike))
  any(signs & width >= c(3, 4, 5, 8))
}

#' Are two of the titles those of an edge's ends, as in `id1`, `id2`, `year` but not in `sp1`, `sp2`, `sp3`?
#' @param titles A character vector of at least three, or `NULL`.
#' @noRd
are_end_titles <- function(titles) {
  stems <- sub("([0-9]+|[a-z])$", "", plain_titles(titles[1:3]))
  !is.null(titled_columns(titles)) || (length(titles) > 0 && looks_like_titles(titles[1:2], "") && stems[3] != stems[1])
}

#' Does a first column name the rows?
#' @param ids A vector.
#' @param title A string.
#' @noRd
names_rows <- function(ids, title) {
  usual <- grepl("^(x|x1|1|row|site|plot|sample|station|doc|document)?(id|name|names|no)?$", plain_titles(title))
  is.atomic(ids) && !anyDuplicated(ids) && (usual || !(is.numeric(ids) || is.logical(ids)))
}

#' Is it a spreadsheet's empty column, with no title but the one that R made up?
#' @param column Any object.
#' @param title A string.
#' @noRd
is_unused_column <- function(column, title) {
  is.logical(column) && grepl("^[xv]?[0-9]*$", plain_titles(title)) && all(is.na(column))
}

#' A data frame of counts as a matrix, or `NULL` if it is not one
#' @param x A data frame.
#' @param sure A flag: has the user said that there are two modes?
#' @noRd
counts_as_matrix <- function(x, sure) {
  if (ncol(x) < 3 || !is.null(titled_columns(names(x)))) {
    return(NULL)
  }
  if (is_unused_column(x[[1]], names(x)[1])) {
    return(counts_as_matrix(x[-1], sure))
  }
  numeric <- vapply(x, holds_plain_numbers, logical(1))
  if (!all(numeric[-1])) {
    return(check_no_faulty_counts(x, which(!numeric & seq_along(numeric) > 1), sure))
  }
  numbers_as_counts(x, numeric[1], sure)
}

#' The same, for a data frame in which every column after the first holds numbers
#' @inheritParams counts_as_matrix
#' @param first_numeric A flag: does the first hold numbers too?
#' @noRd
numbers_as_counts <- function(x, first_numeric, sure) {
  own_names <- is.character(attr(x, "row.names"))
  first_names <- !(own_names && first_numeric) && names_rows(x[[1]], names(x)[1])
  columns <- if (first_names) as.list(x)[-1] else if (first_numeric) as.list(x)
  top <- do.call(cbind, lapply(columns, utils::head, judged_rows))
  text_names <- if (first_names) !first_numeric else own_names
  crossed <- text_names && any(names(columns) %in% if (first_names) x[[1]] else rownames(x))
  if (is.null(top) || !are_counts(top + 0, names(columns), text_names, sure || crossed)) {
    return(NULL)
  }
  if (sure && !own_names && !text_names) remark_on_counts()
  rows <- if (first_names) node_names(x[[1]]) else rownames(x)
  matrix(unlist(columns, use.names = FALSE), nrow(x), dimnames = list(rows, names(columns)))
}

#' Stop if a table would be one of counts but for a few cells, such as "n/a", that turned their columns into text
#' @inheritParams counts_as_matrix
#' @param text An integer vector: the columns after the first that hold no plain numbers.
#' @return `NULL`.
#' @noRd
check_no_faulty_counts <- function(x, text, sure) {
  if (!all(vapply(x[text], function(column) is.character(column) || is.factor(column), logical(1)))) {
    return(NULL)
  }
  # Most edge tables with text show at once that it is no number.
  numbers <- function(rows) vapply(x[rows, text, drop = FALSE], weight_values, double(length(rows)))
  if (nrow(x) < 2 || !are_few_faults(numbers(seq_len(min(nrow(x), judged_rows))), ncol(x))) {
    return(NULL)
  }
  values <- numbers(seq_len(nrow(x)))
  mended <- x
  mended[text] <- lapply(seq_along(text), function(column) replace(values[, column], is.nan(values[, column]), 0))
  fault <- which(is.nan(values), arr.ind = TRUE)
  if (nrow(fault) > 0 && !is.null(hold_back(counts_as_matrix(mended, sure))$value)) {
    column <- text[fault[1, 2]]
    abort_coterie(
      "The table looks like counts, but row ", format_count(fault[1, 1]), " has ",
      quoted(as.character(x[[column]][fault[1, 1]])), " in the column ", quoted(names(x)[column]), ".",
      hint = c("Entries are numbers from 0 up.", own_ends_hint())
    )
  }
}

#' Are the cells that hold no number few enough to be faults, and no rows or columns of text?
#' @param values A numeric matrix, with `NaN` for those cells.
#' @param width A count: the columns of the whole table, of which these may be a part.
#' @noRd
are_few_faults <- function(values, width = ncol(values)) {
  faults <- is.nan(values)
  all(colSums(faults) <= nrow(values) / 2, rowSums(faults) <= width / 2) && sum(faults) <= nrow(values) * width / 5
}

#' Does a column hold numbers or flags, and no dates or the like?
#' @param column Any object.
#' @noRd
holds_plain_numbers <- function(column) {
  (is.numeric(column) || is.logical(column)) && !is.object(column)
}

#' How a file's rows would make a table of counts, or `NULL` if they would not
#' @param rows A list from `sample_rows()`.
#' @param header A flag, or `NULL` to work it out.
#' @param sure A flag: has the user said that there are two modes?
#' @param certain A flag: has the user said that it is a table?
#' @return A list, as `adjacency_shape()` returns it; with the flags `guessed`, `fractions` for cells that have any,
#'   and `crossed` for rows that are named as some columns are.
#' @noRd
counts_shape <- function(rows, header, sure, certain = FALSE) {
  first <- rows$fields[[1]]
  width <- max(lengths(rows$fields))
  header <- header %||% (mean(is.nan(cell_values(first[-1]))) > 1 / 3 || first[1] == "" || length(first) == width - 1)
  body <- if (header) rows$fields[-1] else rows$fields
  ids <- vapply(body, `[`, character(1), 1)
  text <- isTRUE(mean(is.nan(cell_values(ids))) > 0.5) || (header && any(is.nan(cell_values(ids))))
  row_names <- text || (header && (length(first) < width || names_rows(cell_values(ids), first[1])))
  size <- width - row_names
  judged <- row_names + seq_len(min(size, judged_rows))
  values <- matrix(cell_values(unlist(lapply(body, `[`, judged))), ncol = length(judged), byrow = TRUE)
  # A cell that is no number is a fault, which reading reports with its line.
  if (are_few_faults(values)) values[is.nan(values)] <- 0
  titles <- if (header) utils::tail(first, size)[seq_along(judged)]
  crossed <- row_names && any(ids %in% titles)
  fits <- !(text && anyDuplicated(ids)) && are_counts(values, titles, text, sure || (text && crossed))
  shape <- list(guessed = !text, header = header, row_names = row_names, size = size, crossed = crossed)
  if (fits || certain) c(shape, fractions = count_fractions(c(values)) > 1)
}

#' Say that a table of nothing but numbers was not read as edges
#' @noRd
remark_on_counts <- function() {
  say_changes(remarks = "Took the table for counts, by row and column; `from` and `to` have it read as edges.")
}

#' The hint for a table whose rows and columns are not the same nodes
#' @noRd
two_modes_hint <- function() {
  "If its rows and its columns are two kinds of node, say `bipartite = TRUE`."
}

#' The hint for a table in which some rows are named as columns are
#' @noRd
one_mode_hint <- function() {
  "If all are nodes of one kind, some of which only send or only receive, say `bipartite = FALSE`."
}
