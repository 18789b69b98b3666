# METIS, in which graphs for partitioning are published. The first row has the numbers of nodes and edges, and says what
# else the rows hold. Then line i lists the neighbours of node i, and is empty if it has none.

#' List a METIS file
#' @param file A list from `inspect_file()`.
#' @noRd
list_metis <- function(file) {
  words <- read_words(file, comments = "%")
  first_line <- words$line[1]
  head <- metis_head(word_text(words, which(words$line == first_line)))
  if (is.null(head)) abort_file(file, "Its first row should give the numbers of nodes and of edges, as METIS does.")
  check_node_count(head$nodes, paste0(file$prefix, at_line(first_line)))
  comments <- words$comment_lines
  node <- words$line - first_line - findInterval(words$line, comments[comments > first_line])
  surplus <- which(node > head$nodes)
  refuse_words(file, words, surplus, ", but the ", counted(head$nodes, "node"), " have had their rows.")
  at <- which(node > 0 & words$column > head$leading)
  if (head$weighted) {
    at <- at[(words$column[at] - head$leading) %% 2 == 1]
    refuse_words(file, words, at[is.na(next_on_line(words, at))], ", a neighbour with no weight after it.")
  }
  ends <- cbind(node[at], node_numbers(file, words, at, head$nodes))
  weights <- if (head$weighted) entry_values(file, words, at + 1L)
  # The format counts each edge once, and some writers count both of its entries.
  if (!length(at) %in% (head$edges * 1:2)) {
    abort_file(
      file, at_line(first_line), " promises ", counted(head$edges, "edge"), ", each in two rows, but the rows list ",
      counted(length(at), "neighbour"), ".",
      hint = "The file may be cut short."
    )
  }
  if (!is_mirrored(ends, weights)) {
    abort_file(file, "Some edge is not in the rows of both its ends, with one weight, as METIS asks.")
  }
  once <- which(ends[, 1] <= ends[, 2])
  new_listing(
    head$nodes, ends[once, , drop = FALSE], weights = if (is.null(file$weights$name)) weights[once],
    place = on_lines(words$line[at[once]])
  )
}

#' What the first row of a METIS file says, or `NULL` if it is no such row
#' @param fields A character vector.
#' @return A list: the `nodes` and `edges`; the `leading` numbers that describe the node itself on each row; and whether
#'   the edges are `weighted`.
#' @noRd
metis_head <- function(fields) {
  numbers <- whole_values(fields)
  layout <- c(numbers[-(1:2)], 0)[1]
  if (!length(fields) %in% 2:4 || anyNA(numbers) || !layout %in% c(0, 1, 10, 11, 100, 101, 110, 111)) {
    return(NULL)
  }
  # The three digits say whether nodes have a size, whether they have weights, and whether edges have.
  has <- layout %/% c(100, 10, 1) %% 10 == 1
  node_weights <- if (has[2]) max(numbers[-(1:3)], 1) else 0
  list(nodes = numbers[1], edges = numbers[2], leading = has[1] + node_weights, weighted = has[3])
}

#' Is it a METIS file? Rows of one length may also be a list of edges.
#' @inheritParams list_metis
#' @param rows A list from `sample_rows()`.
#' @noRd
is_metis <- function(file, rows) {
  head <- metis_head(rows$fields[[1]])
  widths <- lengths(rows$fields[-1])
  if (is.null(head) || !length(widths) %in% seq_len(min(head$nodes, judged_rows))) {
    return(FALSE)
  }
  # Only the whole file can tell, so an ordinary list of edges is ruled out first.
  even <- all(lengths(rows$fields) == widths[1])
  entries <- head$nodes * (widths[1] - head$leading) / (1 + head$weighted)
  # A faulty file with METIS's ending is read as one, so that the error names its fault.
  if (ends_in(file, "graph") && any(widths > length(rows$fields[[1]]))) {
    return(TRUE)
  }
  (!even || entries == 2 * head$edges) && tryCatch(is.list(list_metis(file)), coterie_error = function(error) FALSE)
}
