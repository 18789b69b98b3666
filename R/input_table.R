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
  # Neo4j writes `person:START_ID(Person)`.
  titles <- plain_titles(sub("^.*:(START_ID|END_ID).*$", "\\1", titles, useBytes = TRUE))
  suffixed <- lapply(c("id", "nodeid", "node", "name", "nodename"), function(suffix) lapply(end_titles, paste0, suffix))
  for (pair in c(end_titles[1:3], unlist(suffixed, FALSE), if (!sure) end_titles[-(1:3)])) {
    at <- match(pair, titles)
    if (!anyNA(at)) {
      return(at)
    }
  }
  NULL
}

#' The ends of a table's edges, as the user chose them or as its titles show
#' @inheritParams end_columns
#' @param column A function from a column's number to its first values, as text.
#' @return An integer vector of two columns, with a `remark` where they are a guess.
#' @noRd
choose_ends <- function(titles, from, to, column) {
  at <- end_columns(titles, from, to)
  if (length(titles) == 2 || (!is.null(from) && !is.null(to))) {
    return(at)
  }
  titled <- titled_columns(titles)
  # Behind two columns of ids, `start` and `end` are when an edge began and ceased.
  timed <- is.null(c(from, to)) && min(at) > 2 && identical(plain_titles(titles[at]), c("start", "end"))
  if (timed && (looks_like_titles(titles[1:2], "") || any(column(1) %in% column(2)))) at <- 1:2
  if (timed || is.null(titled)) attr(at, "remark") <- ends_remark(titles, at)
  at
}

#' Are there just two ends and the weights that the user spoke of, so that the ends are no guess?
#' @param columns,weight Counts: how many columns there are, and which has the weights, or 0.
#' @param rule A list from `weight_rule()`.
#' @noRd
are_all_used <- function(columns, weight, rule) {
  columns == 3 && weight > 0 && rule$action %in% c("use", "prefer", "ignore")
}

#' The sentence that names the columns which were taken for the ends
#' @inheritParams end_columns
#' @param at An integer vector: those two.
#' @noRd
ends_remark <- function(titles, at) {
  shown <- ifelse(titles[at] %in% c("", NA), at, quoted(titles[at]))
  paste0("Took the columns ", shown[1], " and ", shown[2], " for the edges' ends; `from` and `to` choose others.")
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

#' The column of the weights, or 0
#' @param titles A character vector, with `NA` for columns that have no title.
#' @param numeric A logical vector: which columns hold numbers.
#' @param ends An integer vector: the two columns of ids.
#' @param rule A list from `weight_rule()`.
#' @return An integer, with a `note` where weights are used from a column that is titled otherwise.
#' @noRd
weight_column <- function(titles, numeric, ends, rule) {
  if (!is.null(rule$values)) {
    return(0L)
  }
  if (!is.null(rule$name)) {
    return(match(rule$name, replace(titles, ends, NA), 0L))
  }
  # Database exports add a type, as in `weight:float`.
  titled <- which(plain_titles(sub("(.):.*", "\\1", titles, useBytes = TRUE)) %in% c("weight", "weights"))
  # Weights that were asked for are in the one column that is left, even if its first has a fault.
  likely <- (numeric & (is.na(titles) | length(titles) == 3)) | (rule$action == "use" & length(titles) == 3)
  at <- c(setdiff(c(titled, which(likely)), ends), 0L)[1]
  only_choice <- rule$action == "use" && length(titles) == 3 && is.na(titles[max(at, 1)])
  guessed <- rule$keep && at > 0 && !at %in% titled && !only_choice
  shown <- if (guessed && !is.na(titles[at])) quoted(titles[at]) else at
  structure(at, note = if (guessed) paste("took the weights from the column", shown))
}

#' Convert an edge table
#' @param x A data frame.
#' @param from,to A string, a count or `NULL` each.
#' @param rule A list from `weight_rule()`.
#' @param threads A count.
#' @noRd
graph_from_table <- function(x, from, to, rule, threads) {
  at <- choose_ends(names(x), from, to, function(column) {
    if (is.atomic(x[[column]])) stats::na.omit(as.character(utils::head(x[[column]], judged_rows))) else character()
  })
  ends <- lapply(at, function(column) {
    ids <- x[[column]]
    if (inherits(ids, "AsIs")) class(ids) <- setdiff(class(ids), "AsIs")
    check_ids(ids, function(row) paste("Row", format_count(row), "of the edge table"))
    unname(ids)
  })
  plain_numbers <- vapply(ends, function(ids) is.numeric(ids) && !is.object(ids), logical(1))
  build <- if (all(plain_numbers)) build_from_numbers else build_from_names
  column <- weight_column(names(x), vapply(x, is.numeric, logical(1)), at, rule)
  weights <- edge_weights(if (column > 0) x[[column]], rule, nrow(x), "The edge table", "Row")
  if (isTRUE(rule$bipartite)) build <- build_two_modes
  built <- build(ends[[1]], ends[[2]], weights, threads)
  graph <- new_graph(built$lists, built$nodes)
  warn_of_mangled_ids(graph$nodes)
  report_changes(built, rule, NA, attr(column, "note"), if (!are_all_used(ncol(x), column, rule)) attr(at, "remark"))
  graph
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
  numbers <- is.numeric(from) && is.numeric(to) && !is.object(from) && !is.object(to)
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
