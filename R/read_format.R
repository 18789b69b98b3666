# Which format a file has. Where it could have two, the user is asked.

file_formats <- c(
  "edges", "adjacency", "matrix_market", "sif", "gml", "graphml", "pajek", "gexf", "adjacency_list", "metis", "dl"
)

#' Does the file's name have one of some endings, before any ".gz"?
#' @param file A list from `inspect_file()`.
#' @param endings A string: a regular expression.
#' @noRd
ends_in <- function(file, endings) {
  grepl(paste0("[.](", endings, ")([.]gz)?$"), file$path, ignore.case = TRUE, useBytes = TRUE)
}

#' Does the start of the file match a pattern?
#' @inheritParams ends_in
#' @param pattern A string: a regular expression.
#' @noRd
starts_with_text <- function(file, pattern) {
  grepl(paste0("(*ANYCRLF)", pattern), rawToChar(file$start$bytes), perl = TRUE, useBytes = TRUE)
}

#' The format that a file announces, or `NULL`
#' @inheritParams ends_in
#' @noRd
marked_format <- function(file) {
  has <- function(pattern) starts_with_text(file, pattern)
  if (has("^\\s*+<([?]xml|!--|!DOCTYPE|(\\w+:)?(graphml|gexf)|html)")) {
    found <- c(has("<(\\w+:)?graphml"), has("<(\\w+:)?gexf"), ends_in(file, "graphml"), ends_in(file, "gexf"))
    if (!any(found)) abort_file(file, "It is XML, but not GraphML or GEXF.", hint = "Export it as GraphML or CSV.")
    return(c("graphml", "gexf", "graphml", "gexf")[found][1])
  }
  found <- c(
    matrix_market = has("(?i)^\\s*+%+MatrixMarket"), pajek = has("(?im)^\\h*+[*]vertices\\s+\\d"),
    gml = has("(?im)(^|\\s)graph\\s*+\\[\\s*+(\\w*+[\\s\\]]|#)"),
    dl = has("(?i)^\\s*+dl[\\s,]++(n[rcm]?|format|diagonal|labels?|row|col|column)\\b") &&
      has("(?i)=|\\b(data|labels)\\h*+:"),
    sif = ends_in(file, "sif"), adjacency_list = ends_in(file, "adjlist"), metis = ends_in(file, "metis")
  )
  if (!any(found) && ends_in(file, "mtx")) {
    abort_file(
      file, "Line 1 is not a Matrix Market banner, so the first row could be a size or an edge.",
      hint = "Say which, with `format = \"matrix_market\"` or `format = \"edges\"`."
    )
  }
  if (any(found)) names(which(found))[1]
}

#' The format of a delimited file
#' @inheritParams ends_in
#' @param rows A list from `sample_rows()`.
#' @noRd
table_format <- function(file, rows) {
  if (has_end_titles(1, rows) || has_dictionaries(rows) || any(file$request$weights %in% rows$fields[[1]])) {
    return("edges")
  }
  check_no_multiline_lists(file, rows)
  if (is_metis(file, rows)) {
    return(if (ends_in(file, "graph")) "metis" else abort_two_formats(file, rows, "metis"))
  }
  like_sif <- looks_like_sif(rows)
  if (!like_sif && could_be_lists(rows)) abort_two_formats(file, rows, "adjacency_list")
  if (is_matrix_file(file, rows)) {
    return("adjacency")
  }
  if (like_sif) abort_two_formats(file, rows, "sif")
  "edges"
}

#' Does it have a cell for each pair of nodes? Where it only may have, that is an error.
#' @inheritParams table_format
#' @noRd
is_matrix_file <- function(file, rows) {
  shape <- adjacency_shape(rows)
  if ((is.null(shape) || rows$complete) && !isTRUE(file$weights$bipartite)) check_no_even_lists(file, rows)
  # Three rows of three small numbers are as good a list of weighted edges.
  sure <- if (is.null(shape)) is_table_of_counts(file, rows) else any(shape$header, shape$row_names, shape$size > 3)
  if (!sure && (!is.null(shape) || resembles_table(rows))) abort_two_formats(file, rows, "adjacency")
  sure
}

#' Ask which of two formats a file has
#' @inheritParams table_format
#' @param other A string: the format that it may have, if it is no list of edges.
#' @param hint A string or `NULL`: further advice.
#' @noRd
abort_two_formats <- function(file, rows, other, hint = NULL) {
  meaning <- c(
    adjacency_list = ", where a row has a node and all its neighbours",
    metis = ", where METIS lists the neighbours of each node in turn"
  )
  abort_file(
    file, "From line ", rows$first_line[1], " on, it could be a list of edges or in the format ", quoted(other),
    if (other %in% names(meaning)) meaning[[other]], ".",
    hint = c(paste0("Say which, with `format`: ", quoted("edges"), " or ", quoted(other), "."), hint)
  )
}

#' Stop at NetworkX's multiline adjacency list, where a row has a node and its degree, or a neighbour and a dictionary
#' @inheritParams table_format
#' @noRd
check_no_multiline_lists <- function(file, rows) {
  if (starts_with_text(file, "(?m)^[^\\s#%]++\\h\\d++\\R[^\\s#%]++\\h[{](['\"].*)?[}]$")) {
    abort_file(
      file, "From line ", rows$first_line[1], " on, it is a multiline adjacency list, as NetworkX writes one.",
      hint = "Write it with NetworkX's `write_edgelist()` or `write_adjlist()`."
    )
  }
}

#' Stop if rows of one length could each hold the neighbours of a node
#' @inheritParams table_format
#' @noRd
check_no_even_lists <- function(file, rows) {
  body <- rows$fields[seq_along(rows$fields) > has_titles(rows)]
  width <- min(lengths(body), judged_columns)
  if (length(body) < 3 || any(lengths(body) != length(body[[1]]))) {
    return()
  }
  cells <- matrix(unlist(lapply(body, `[`, seq_len(width))), ncol = width, byrow = TRUE)
  numbers <- array(whole_values(cells), dim(cells))
  once <- !anyDuplicated(cells[, 1])
  listed <- if (anyNA(numbers)) once && are_named_neighbours(cells) else are_numbered_neighbours(numbers, rows$complete)
  if (listed) {
    hint <- "For a graph of neighbours, each row must start with its own node, and then list those nearest to it."
    abort_two_formats(file, rows, "adjacency_list", if (!once) hint)
  }
}

#' Does every later column of a table of text name some of the nodes in the first?
#' @param cells A character matrix.
#' @noRd
are_named_neighbours <- function(cells) {
  later <- cells[, -1, drop = FALSE]
  known <- array(later %in% cells[, 1], dim(later))
  ncol(later) > 1 && !all_numbers(cells[, 1]) && all(colSums(known) > 0) && are_distinct_alike(later)
}

#' Could each row of whole numbers hold the neighbours of a node, which it may start with?
#' @param numbers A numeric matrix: the first rows of a file.
#' @param complete A flag: are those all its rows?
#' @noRd
are_numbered_neighbours <- function(numbers, complete) {
  once <- !anyDuplicated(numbers[, 1])
  if (complete) {
    known <- array(match(numbers[, -1], numbers[, 1]), dim(numbers) - 0:1)
    return((once && !anyNA(known) && are_neighbour_rows(known)) || are_neighbour_indices(split(numbers, col(numbers))))
  }
  indices <- if (numbers_rows(numbers[, 1]) || (once && ncol(numbers) > 3)) numbers[, -1, drop = FALSE] else numbers
  # The rows that would show whether the numbers start from 0 may lie further on.
  ncol(indices) > 1 && are_distinct_alike(indices) &&
    (ncol(numbers) > 3 || are_often_mutual(indices) || are_often_mutual(indices + 1))
}

#' Is it a table of counts? Unless `bipartite` says what its rows and columns are, that is an error.
#' @inheritParams table_format
#' @noRd
is_table_of_counts <- function(file, rows) {
  two_modes <- isTRUE(file$weights$bipartite)
  shape <- counts_shape(rows, file$request$header, two_modes)
  if (!is.null(shape) && !two_modes && !(shape$crossed && isFALSE(file$weights$bipartite))) {
    abort_file(
      file, "From line ", rows$first_line[1], " on, it looks like a table of ",
      if (shape$fractions) "measurements" else "counts", " in ", format_count(shape$size), " columns.",
      hint = c(
        if (shape$fractions) neighbour_graph_hint(), two_modes_hint(), if (shape$crossed) one_mode_hint(),
        "Otherwise give its `format`."
      )
    )
  }
  !is.null(shape)
}

#' The file, to be read with the two modes that it states, unless the user said otherwise
#' @inheritParams ends_in
#' @param evidence A string that starts a sentence: how it states them.
#' @noRd
with_stated_modes <- function(file, evidence) {
  if (!is.null(file$weights$bipartite)) {
    return(file)
  }
  if (isTRUE(file$weights$directed)) {
    abort_file(file, evidence, ", and edges between two modes have no direction here.", hint = "Leave out `directed`.")
  }
  file$weights$bipartite <- TRUE
  file$remarks <- paste0(evidence, ", so it is read with two modes, as `bipartite = TRUE` would have it.")
  file
}
