# Matrix Market files: a banner, comments, a size line, and the entries.

#' Read a Matrix Market file
#' @param file A list from `inspect_file()`.
#' @param start A list from `peek_file()`.
#' @noRd
read_matrix_market <- function(file, start) {
  banner <- market_banner(file, start)
  top <- split_records_cpp(start$bytes, " ", "%", judged_rows)
  symmetric <- any(c("symmetric", "hermitian") %in% banner)
  if ("array" %in% banner) {
    return(read_matrix_market_array(file, check_market_size(file, stated_size(file, top, 2))$size, symmetric))
  }
  head <- check_market_size(file, coordinate_size(file, start, top, "pattern" %in% banner))
  size <- head$size
  two_modes <- isTRUE(file$weights$bipartite)
  n <- if (two_modes) sum(size[1:2]) else size[1]
  check_memory(24 * n, paste0(file$prefix, "A graph of ", counted(n, "node")), "Check its size line.")
  if (symmetric && (two_modes || isTRUE(file$weights$directed))) {
    return(read_mirrored_market(file, start))
  }
  valued <- !"pattern" %in% banner && any(lengths(top$fields[top$first_line > head$skip][1]) > 2)
  rule <- if (is.null(file$weights$values)) file$weights else ignoring_weights(file$weights)
  if (!valued || !is.null(rule$name)) check_none_needed(rule, paste0(file$prefix, "It"))
  layout <- list(
    separator = " ", comments = "%", skip = head$skip, from = 1L, to = 2L, columns = 3L,
    weight = if (valued) 3L else 0L, use_weights = valued && rule$keep,
    matrix_size = size[1], matrix_columns = if (two_modes) size[2], path = file$path, prefix = file$prefix
  )
  directed <- isTRUE(rule$directed)
  built <- run_engine(read_edge_list_cpp, list(layout), "", double(), directed, FALSE, threads = file$threads)
  if (built$rows != size[3]) {
    abort_file(
      file, "Line ", head$line, " promises ", counted(size[3], "entry", "entries"), ", but there are ",
      format_count(built$rows), ".",
      hint = "The file may be cut short."
    )
  }
  graph <- new_graph(c(built$lists, list(modes = if (two_modes) rows_first(size[1], size[2]))))
  say_changes(remarks = head$remark)
  report_entries(built, rule)
  if (is.null(file$weights$values)) graph else apply_weight_rule(graph, file$weights, file$threads)
}

#' The words of the first line, which must not name entries that no graph has
#' @inheritParams read_matrix_market
#' @noRd
market_banner <- function(file, start) {
  first <- split_records_cpp(start$bytes, " ", "", 1L)$fields
  banner <- if (length(first) > 0 && grepl("^%", first[[1]][1], useBytes = TRUE)) plain_titles(first[[1]])
  if ("complex" %in% banner) abort_file(file, "An adjacency matrix cannot hold complex numbers.")
  if ("skewsymmetric" %in% banner) {
    abort_file(
      file, "Line 1 says \"skew-symmetric\", so each entry has a negative mirror.",
      hint = "Entries must not be negative. Keep the positive ones, in a \"general\" matrix."
    )
  }
  banner
}

#' Read one that lists a single triangle, for a rule to which the other matters
#' @inheritParams read_matrix_market
#' @noRd
read_mirrored_market <- function(file, start) {
  rule <- file$weights
  file$weights <- weight_rule("prefer")
  in_one_message(graph_from_matrix(graph_to_matrix(read_matrix_market(file, start), file$threads), rule, file$threads))
}

#' Fields as numbers, if there are so many and all are whole; or else `NULL`
#' @param fields A character vector.
#' @param count A count.
#' @noRd
whole_numbers <- function(fields, count) {
  if (length(fields) == count && all(grepl("^[0-9]{1,30}$", fields, useBytes = TRUE))) as.numeric(fields)
}

#' The size that the first row states
#' @param file A list from `inspect_file()`.
#' @param top A list from `split_records_cpp()`: the first rows that are not comments.
#' @param fields A count: how many numbers that row must have.
#' @return A list: the `size`, the `line` that gives it, and the lines to `skip` before the entries.
#' @noRd
stated_size <- function(file, top, fields) {
  if (length(top$fields) == 0) abort_file(file, "It has no size line.")
  size <- whole_numbers(top$fields[[1]], fields)
  if (is.null(size)) {
    abort_file(file, "Line ", top$first_line[1], " should give the matrix's size as ", fields, " whole numbers.")
  }
  list(size = size, line = top$first_line[1], skip = top$last_line[1])
}

#' The rows, columns and entries of a list of coordinates, which may state them in a comment or not at all
#' @inheritParams read_matrix_market
#' @inheritParams stated_size
#' @param pattern A flag: do the entries have no values?
#' @return A list, as `stated_size()` returns it; perhaps with a `remark`.
#' @noRd
coordinate_size <- function(file, start, top, pattern) {
  if (length(top$fields) == 0 || is.null(whole_numbers(top$fields[[1]][1:2], 2))) {
    return(stated_size(file, top, 3))
  }
  first <- whole_numbers(top$fields[[1]], 3)
  comment <- commented_size(start, top$first_line[1])
  later <- top$fields[-1]
  bounds_all <- bounds_entries(first, later)
  if (!is.null(first) && (pattern || any(lengths(later) == 2) || (bounds_all && is.null(comment)))) {
    return(stated_size(file, top, 3))
  }
  found <- measure_coordinates(file, top$first_line[1] - 1)
  counts_rest <- !is.null(first) && first[3] == found[3] - 1
  if (counts_rest && (bounds_all || first[1] == first[2])) {
    return(stated_size(file, top, 3))
  }
  c(unstated_size(comment, found, isTRUE(file$weights$bipartite)), skip = top$first_line[1] - 1)
}

#' Could a row be the size line, in that no later index is larger?
#' @param size A numeric vector, or `NULL`.
#' @param later A list of character vectors: the fields of the rows after it.
#' @noRd
bounds_entries <- function(size, later) {
  within <- function(j) all(index_values(vapply(later, `[`, character(1), j)) <= size[j])
  !is.null(size) && within(1) && within(2)
}

#' The size of coordinates that have no size line
#' @param comment A list from `commented_size()`, or `NULL`.
#' @param found A numeric vector from `measure_coordinates()`.
#' @param two_modes A flag.
#' @noRd
unstated_size <- function(comment, found, two_modes) {
  # Some collections put the number of entries first.
  for (size in if (!is.null(comment)) list(comment$size, comment$size[c(2, 3, 1)])) {
    if (size[3] == found[3] && all(size >= found)) {
      return(list(size = size, line = comment$line))
    }
  }
  # A square size with another count is that of a file which is cut short.
  if (!is.null(comment) && comment$size[1] == comment$size[2] && comment$size[1] >= max(found[1:2])) {
    return(comment)
  }
  size <- if (two_modes) found else c(rep(max(found[1:2]), 2), found[3])
  list(size = size, line = 1, remark = "The file gives no size, so that is its largest index.")
}

#' The last comment of three whole numbers before a line, as a list of their `size` and `line`; or `NULL`
#' @inheritParams read_matrix_market
#' @param before A count.
#' @noRd
commented_size <- function(start, before) {
  lines <- first_lines(start, before - 1)
  at <- utils::tail(grep("^\\s*%+\\s*[0-9]{1,30}(\\s+[0-9]{1,30}){2}\\s*$", lines, perl = TRUE, useBytes = TRUE), 1)
  if (length(at) > 0) list(size = scan(text = gsub("%", "", lines[at]), quiet = TRUE), line = at)
}

#' The largest row, the largest column and the number of entries
#' @inheritParams read_matrix_market
#' @param skip A count of lines.
#' @noRd
measure_coordinates <- function(file, skip) {
  layout <- list(separator = " ", comments = "%", skip = skip, path = file$path, prefix = file$prefix)
  found <- run_engine(read_edge_list_cpp, list(layout), "", double(), FALSE, TRUE, threads = file$threads)
  indices <- index_values(found$nodes[found$origins])
  is_row <- seq_along(indices) <= found$row_nodes
  c(max(1, indices[is_row]), max(1, indices[!is_row]), found$rows)
}

#' Indices as numbers. One that is none gives 0, and is reported with its line when the entries are read.
#' @param indices A character or an integer vector.
#' @noRd
index_values <- function(indices) {
  if (is.character(indices)) indices[!grepl("^[0-9]{1,30}$", indices, useBytes = TRUE)] <- "0"
  as.numeric(indices)
}

#' Check that a size is a graph's
#' @inheritParams read_matrix_market
#' @param head A list, as `stated_size()` returns it.
#' @noRd
check_market_size <- function(file, head) {
  size <- head$size
  line <- paste("Line", head$line)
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
  head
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
