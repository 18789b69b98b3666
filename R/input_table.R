# Edge tables: which columns hold the ends, and which node each id names.

# Pairs of titles for an edge's two ends. The first three are nothing but titles, and the others could be nodes' names.
end_titles <- list(
  c("from", "to"), c("source", "target"), c("src", "dst"),
  c("sender", "receiver"), c("sender", "recipient"), c("source", "destination"), c("src", "dest"),
  c("origin", "destination"), c("ego", "alter"), c("citing", "cited"), c("start", "end")
)

#' The two columns that the titles mark as an edge's ends, or `NULL`
#' @param titles A character vector.
#' @param sure A flag: take only titles that no node would have for a name?
#' @noRd
titled_columns <- function(titles, sure = FALSE) {
  distinct <- unique(titles)
  plain <- plain_titles(distinct)
  # Neo4j writes `person:START_ID(Person)`.
  for (end in c(":START_ID", ":END_ID")) plain[grepl(end, distinct, fixed = TRUE, useBytes = TRUE)] <- plain_titles(end)
  suffixed <- outer(unlist(end_titles), c("id", "nodeid", "node", "name", "nodename"), paste0)
  pairs <- c(unlist(end_titles[1:3]), suffixed, if (!sure) unlist(end_titles[-(1:3)]))
  found <- matrix(match(pairs, plain), 2)
  first <- match(TRUE, colSums(is.na(found)) == 0)
  if (!is.na(first)) match(distinct[found[, first]], titles)
}

#' Are there just the first two columns and the weights that the user spoke of, so that the ends are no guess?
#' @param columns,weight Counts: how many columns there are, and which has the weights, or 0.
#' @param at An integer vector: the columns of the ends.
#' @param rule A list from `weight_rule()`.
#' @noRd
are_all_used <- function(columns, weight, at, rule) {
  columns == 3 && weight > max(at) && rule$action %in% c("use", "prefer", "ignore")
}

#' Titles in lower case, with nothing but their letters and digits
#' @param titles A character vector, in any encoding.
#' @noRd
plain_titles <- function(titles) {
  tolower(gsub("[^A-Za-z0-9]", "", replace(titles, is.na(titles), "untitled"), perl = TRUE, useBytes = TRUE))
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

#' Convert an edge table
#' @param x A data frame.
#' @param from,to A string, a count or `NULL` each.
#' @param rule A list from `weight_rule()`.
#' @param threads A count.
#' @noRd
graph_from_table <- function(x, from, to, rule, threads) {
  columns <- table_columns(x)
  refuse <- function(..., hint) abort_coterie("The table ", ..., hint = hint)
  at <- choose_ends(columns, from, to, rule, refuse)
  ends <- lapply(at, function(column) {
    ids <- x[[column]]
    if (inherits(ids, "AsIs")) class(ids) <- setdiff(class(ids), "AsIs")
    check_ids(ids, function(row) paste("Row", format_count(row), "of the edge table"))
    unname(ids)
  })
  build <- if (are_number_ids(ends)) build_from_numbers else build_from_names
  column <- weight_column(columns, vapply(x, is.numeric, logical(1)), at, rule)
  weights <- edge_weights(if (column > 0) x[[column]], rule, nrow(x), "The edge table", numbered("Row"))
  if (isTRUE(rule$bipartite)) build <- build_two_modes
  built <- build(ends[[1]], ends[[2]], weights, threads)
  if (isTRUE(attr(at, "guessed"))) check_ids_repeat(length(built$nodes), nrow(x), refuse)
  graph <- new_graph(built$lists, built$nodes)
  warn_of_mangled_ids(graph$nodes)
  remark <- if (ncol(x) > 2 && !are_all_used(ncol(x), column, at, rule)) attr(at, "remark")
  report_changes(built, rule, NA, c(attr(column, "note"), note_on_counts(built, weights)), remark)
  graph
}

#' The columns of a data frame, as the guesses see them
#' @param x A data frame.
#' @noRd
table_columns <- function(x) {
  plain <- function(values) {
    if (inherits(values, "integer64")) values <- as.double(node_names(values))
    if (is.factor(values)) as.character(values) else if (is.null(dim(values))) values else list()
  }
  new_columns(
    names(x), function(column) plain(utils::head(x[[column]], judged_rows)),
    function(column) plain(unique(x[[column]]))
  )
}

#' Build the lists of edges whose ids are numbers
#' @param from,to Numeric vectors of ids.
#' @param weights A list from `edge_weights()`.
#' @param threads A count.
#' @noRd
build_from_numbers <- function(from, to, weights, threads) {
  small <- function(ids) is.integer(ids) || fits_integer(ids)
  if (small(from) && small(to)) {
    built <- run_engine(graph_from_integers_cpp, as.integer(from), as.integer(to), weights, threads = threads)
    if (is.double(from) || is.double(to)) built$nodes <- as.double(built$nodes)
    return(built)
  }
  ids <- c(from, to)
  build_from_ids(ids, sort(unique(ids)), weights, threads)
}

#' Build the lists of edges whose ids are matched as text
#' @param from,to Vectors of ids, of any type.
#' @param weights A list from `edge_weights()`.
#' @param threads A count.
#' @noRd
build_from_names <- function(from, to, weights, threads) {
  names <- rbind(node_names(from), node_names(to))
  nodes <- unique(as.vector(names))
  built <- build_from_ids(t(names), nodes[node_order(nodes)], weights, threads)
  built$nodes <- type_like_ends(built$nodes, from, to)
  built
}

#' Names in the type of the ids that they came from
#' @param names A character vector.
#' @param from,to Vectors of ids, not both plain numbers.
#' @noRd
type_like_ends <- function(names, from, to) {
  integers <- function(ids) inherits(ids, "integer64") || (is.numeric(ids) && all(ids == trunc(ids)))
  if (is.factor(from) && is.factor(to)) {
    factor(names, union(levels(from), levels(to)))
  } else if (integers(from) && integers(to)) {
    bit64::as.integer64(names)
  } else {
    names
  }
}

#' Build the lists of edges whose first ends are one mode, and whose second ends are another
#' @inheritParams build_from_names
#' @noRd
build_two_modes <- function(from, to, weights, threads) {
  numbers <- are_number_ids(list(from, to))
  sides <- lapply(list(from, to), function(ids) {
    distinct <- unique(ids)
    names <- if (numbers) distinct else node_names(distinct)
    nodes <- if (numbers) sort(distinct) else unique(names)[node_order(unique(names))]
    list(nodes = nodes, places = match(names, nodes)[match(ids, distinct)])
  })
  sizes <- lengths(lapply(sides, `[[`, "nodes"))
  places <- c(sides[[1]]$places, sides[[2]]$places + sizes[1])
  built <- run_engine(graph_from_positions_cpp, places, sum(sizes), weights, threads = threads)
  built$lists$modes <- rows_first(sizes[1], sizes[2])
  nodes <- c(sides[[1]]$nodes, sides[[2]]$nodes)
  c(built, list(nodes = if (numbers) nodes else type_like_ends(nodes, from, to)))
}

#' Build the lists of edges among known nodes
#' @param ids A vector: the first ends of all edges, then their second ends.
#' @param nodes A vector of the distinct ids, in node order.
#' @param weights A list from `edge_weights()`.
#' @param threads A count.
#' @noRd
build_from_ids <- function(ids, nodes, weights, threads) {
  built <- run_engine(graph_from_positions_cpp, match(ids, nodes), length(nodes), weights, threads = threads)
  c(built, list(nodes = nodes))
}
