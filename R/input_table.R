# Edge tables: which columns hold the ends, and which node each id names.

#' The two columns that the titles mark as an edge's ends, or `NULL`
#' @param titles A character vector.
#' @noRd
titled_columns <- function(titles) {
  titles <- plain_titles(titles)
  for (pair in list(c("from", "to"), c("source", "target"), c("src", "dst"))) {
    at <- match(pair, titles)
    if (!anyNA(at)) {
      return(at)
    }
  }
  NULL
}

#' Titles in lower case, with nothing but their letters and digits
#' @param titles A character vector, in any encoding.
#' @noRd
plain_titles <- function(titles) {
  tolower(gsub("[^A-Za-z0-9]", "", titles, useBytes = TRUE))
}

#' Which two columns hold the ends of the edges
#' @param titles A character vector, with `NA` for columns that have no title.
#' @param from,to A string, a count or `NULL` each, as the user gave them.
#' @noRd
end_columns <- function(titles, from, to) {
  if (length(titles) < 2) {
    abort_coterie(
      "An edge table needs two columns of node ids, but this has ", length(titles), "."
    )
  }
  locate <- function(column, arg) {
    at <- if (rlang::is_string(column)) match(column, titles) else column
    if (!is.null(column) && !is_count(at, 1, length(titles))) {
      wanted <- paste("a column's title, or its number from 1 to", length(titles))
      abort_argument(column, wanted, arg)
    }
    at
  }
  from <- locate(from, "from")
  to <- locate(to, "to")
  usual <- titled_columns(titles) %||% 1:2
  from <- from %||% setdiff(usual, to)[1]
  to <- to %||% rev(setdiff(usual, from))[1]
  if (from == to) abort_coterie("`from` and `to` are both column ", from, ".")
  as.integer(c(from, to))
}

#' The column whose values count as ignored weights, or 0
#' @param titles A character vector, with `NA` for columns that have no title.
#' @param numeric A logical vector: which columns hold numbers.
#' @param ends An integer vector: the two columns of ids.
#' @noRd
weight_column <- function(titles, numeric, ends) {
  titled <- which(plain_titles(titles) %in% c("weight", "weights"))
  c(setdiff(c(titled, which(numeric & (is.na(titles) | length(titles) == 3))), ends), 0L)[1]
}

#' Convert an edge table
#' @param x A data frame.
#' @param from,to A string, a count or `NULL` each.
#' @param threads A count.
#' @noRd
graph_from_table <- function(x, from, to, threads) {
  at <- end_columns(names(x), from, to)
  ends <- lapply(at, function(column) {
    ids <- x[[column]]
    if (inherits(ids, "AsIs")) class(ids) <- setdiff(class(ids), "AsIs")
    check_ids(ids, function(row) paste("Row", format_count(row), "of the edge table"))
    unname(ids)
  })
  plain_numbers <- vapply(ends, function(ids) is.numeric(ids) && !is.object(ids), logical(1))
  build <- if (all(plain_numbers)) build_from_numbers else build_from_names
  built <- build(ends[[1]], ends[[2]], threads)
  graph <- new_graph(built$lists, built$nodes)
  weight <- weight_column(names(x), vapply(x, is.numeric, logical(1)), at)
  report_changes(built, weights = if (weight > 0) count_weights(x[[weight]]) else 0)
  graph
}

#' Build the lists of edges whose ids are numbers
#' @param from,to Numeric vectors of ids.
#' @param threads A count.
#' @noRd
build_from_numbers <- function(from, to, threads) {
  small <- function(ids) is.integer(ids) || fits_integer(ids)
  if (small(from) && small(to)) {
    built <- run_engine(graph_from_integers_cpp, as.integer(from), as.integer(to), threads = threads)
    if (is.double(from) || is.double(to)) built$nodes <- as.double(built$nodes)
    return(built)
  }
  ids <- c(from, to)
  build_from_ids(ids, sort(unique(ids)), threads)
}

#' Build the lists of edges whose ids are matched as text
#' @param from,to Vectors of ids, of any type.
#' @param threads A count.
#' @noRd
build_from_names <- function(from, to, threads) {
  names <- rbind(node_names(from), node_names(to))
  nodes <- unique(as.vector(names))
  built <- build_from_ids(t(names), nodes[node_order(nodes)], threads)
  integers <- function(ids) inherits(ids, "integer64") || (is.numeric(ids) && all(ids == trunc(ids)))
  if (is.factor(from) && is.factor(to)) {
    built$nodes <- factor(built$nodes, union(levels(from), levels(to)))
  } else if (integers(from) && integers(to)) {
    built$nodes <- bit64::as.integer64(built$nodes)
  }
  built
}

#' Build the lists of edges among known nodes
#' @param ids A vector: the first ends of all edges, then their second ends.
#' @param nodes A vector of the distinct ids, in node order.
#' @param threads A count.
#' @noRd
build_from_ids <- function(ids, nodes, threads) {
  built <- run_engine(graph_from_positions_cpp, match(ids, nodes), length(nodes), threads = threads)
  c(built, list(nodes = nodes))
}
