# A series is several graphs on overlapping nodes: the snapshots of a network that changes, or the layers of one with
# several relations. It comes as a list of graphs, or as edges with a column that says which graph each is in.

#' Is it a list of graphs, rather than one graph?
#' @param x Any object.
#' @noRd
is_graph_list <- function(x) {
  is.list(x) && !is.data.frame(x) && (!is.object(x) || inherits(x, c("vctrs_list_of", "listof")))
}

#' Convert a series
#' @param x A list of graphs, a data frame or an igraph object, as the user gave it.
#' @param column A string: the column or edge attribute that divides the edges. A list needs none.
#' @param noun A string: what that column holds, `"time"` or `"layer"`.
#' @param divide A function from that column to a list: each edge's `part`, from 1, and the parts' `values`.
#' @param rule A list from `input_rule()`.
#' @param threads A count.
#' @param ... Any of the `reading_arguments`.
#' @return A list: the `values` that name the parts, and for each part one of the `graphs`, or `NULL` if it is empty.
#' @noRd
read_series <- function(x, column, noun, divide, rule, threads, ...) {
  if (missing(x)) abort_coterie("`x` is missing.", hint = "Give a table of edges, or a list of graphs.")
  if (is.matrix(x) && column %in% colnames(x)) x <- as.data.frame(x)
  series <- in_one_message(if (is_graph_list(x)) {
    list(values = list_titles(x), graphs = convert_each(x, rule, threads, ...))
  } else if (is.data.frame(x) || inherits(x, "igraph")) {
    edges <- (if (is.data.frame(x)) edges_of_table else edges_of_igraph)(x, column, noun, rule, ...)
    if (length(edges$from) == 0) abort_coterie("`x` has no edges.")
    parts <- divide(edges$column)
    list(values = parts$values, graphs = build_parts(edges, parts, rule, threads))
  } else {
    abort_coterie(
      "`x` must be a data frame or an igraph object with a ", noun, " for each edge, or a list of graphs, not ",
      describe(x), ".",
      hint = if (is.character(x)) "Read the file into a data frame first, as with `read.csv()`."
    )
  })
  present <- Filter(Negate(is.null), series$graphs)
  if (length(present) == 0) abort_coterie("`x` has no graph with any node.")
  if (length(unique(vapply(present, has_modes, logical(1)))) > 1) {
    abort_coterie(
      "Some of the graphs have two modes, and others have one.",
      hint = "Give `bipartite = TRUE` or `bipartite = FALSE`."
    )
  }
  series
}

#' What the elements of a list are called: their names, or else their numbers
#' @param x A list.
#' @noRd
list_titles <- function(x) {
  titles <- rlang::names2(x)
  if (!any(nzchar(titles))) {
    return(seq_along(x))
  }
  titles <- make.unique(ifelse(nzchar(titles), titles, seq_along(x)), " ")
  factor(titles, titles)
}

#' Convert the graphs of a list. `NULL`, and a graph or table with nothing in it, stand for an empty part.
#' @inheritParams read_series
#' @noRd
convert_each <- function(x, rule, threads, ...) {
  if (!is.null(rule$values)) {
    abort_coterie("A list of graphs takes no vector of weights.", hint = "Give each graph its own.")
  }
  lapply(seq_along(x), function(at) {
    one <- x[[at]]
    if (if (inherits(one, "igraph")) igraph::vcount(one) == 0 else NROW(one) == 0) {
      return(NULL)
    }
    withCallingHandlers(
      as_coterie_graph(one, ..., weights = rule, threads = threads),
      coterie_error = function(error) abort_coterie("In graph ", format_count(at), " of `x`: ", conditionMessage(error))
    )
  })
}

#' Check the column that divides the edges, and return it
#' @param values Any object: the column, or `NULL` if there is none.
#' @param place A function from an edge's number to the words that locate it.
#' @param kind A string: `"column"` or `"edge attribute"`.
#' @inheritParams read_series
#' @noRd
check_dividing_column <- function(values, column, noun, place, kind) {
  if (is.null(values)) {
    abort_coterie("`x` has no ", kind, " ", quoted(column), ".", hint = paste0("Give its name as `", noun, "`."))
  }
  if (inherits(values, "POSIXlt")) values <- as.POSIXct(values)
  if (inherits(values, "integer64")) values <- as.double(node_names(values))
  if (!is.atomic(values) || !is.null(dim(values)) || is.complex(values) || is.raw(values)) {
    abort_coterie("The ", kind, " ", quoted(column), " must hold numbers, dates or text, not ", describe(values), ".")
  }
  lost <- if (is.character(values) || is.factor(values)) {
    as.character(values) %in% c(NA, "")
  } else {
    !is.finite(unclass(values))
  }
  if (any(lost)) {
    abort_coterie(place(which(lost)[1]), " has no ", noun, ".", hint = paste0("Remove it, or give it a ", noun, "."))
  }
  values
}

#' The edges of a table
#' @inheritParams read_series
#' @inheritParams graph_from_table
#' @return A list: the edges' ends `from` and `to`, their `weights` from `edge_weights()` and their dividing `column`;
#'   a function to `build` a graph from some of them; and what `report_changes()` is to say.
#' @noRd
edges_of_table <- function(x, column, noun, rule, ..., from = NULL, to = NULL) {
  check_nothing_to_read(...)
  place <- function(row) paste("Row", format_count(row), "of the edge table")
  dividing <- match(column, names(x))
  values <- check_dividing_column(if (!is.na(dividing)) x[[dividing]], column, noun, place, "column")
  # Columns that were given by number keep it, though the dividing one is taken out.
  renumber <- function(at) if (is_count(at, 1, ncol(x))) names(x)[at] else at
  given <- lapply(list(from, to), renumber)
  rest <- list2DF(as.list(x)[-dividing], nrow(x))
  columns <- table_columns(rest)
  refuse <- function(..., hint) abort_coterie("The table ", ..., hint = hint)
  at <- choose_ends(columns, given[[1]], given[[2]], rule, refuse)
  ends <- lapply(rest[at], function(ids) {
    if (inherits(ids, "AsIs")) class(ids) <- setdiff(class(ids), "AsIs")
    check_ids(ids, place)
    unname(ids)
  })
  weighing <- weight_column(columns, vapply(rest, is.numeric, logical(1)), at, rule)
  plain_numbers <- are_number_ids(ends)
  build <- if (isTRUE(rule$bipartite)) build_two_modes else if (plain_numbers) build_from_numbers else build_from_names
  list(
    from = ends[[1]], to = ends[[2]], column = values, build = build, directed = NA, notes = attr(weighing, "note"),
    weights = edge_weights(if (weighing > 0) rest[[weighing]], rule, nrow(x), "The edge table", numbered("Row")),
    remarks = if (ncol(rest) > 2 && !are_all_used(ncol(rest), weighing, at, rule)) attr(at, "remark")
  )
}

#' The same for an igraph object
#' @inheritParams read_series
#' @noRd
edges_of_igraph <- function(x, column, noun, rule, ...) {
  check_nothing_to_read(...)
  values <- if (column %in% igraph::edge_attr_names(x)) igraph::edge_attr(x, column)
  values <- check_dividing_column(values, column, noun, numbered("Edge"), "edge attribute")
  listing <- list_igraph(x, rule)
  ends <- listing$ends
  modes <- NULL
  if (isTRUE(rule$bipartite)) {
    # Only the whole graph can say which side a node is on.
    modes <- suppressMessages(graph_from_listing(listing, ignoring_weights(rule), 1L))$modes
  } else if (is_typed_in_two(listing$type, ends, rule)) {
    remark_on_modes()
  }
  nodes <- check_node_names(listing$nodes, modes) %||% seq_len(listing$n)
  weights <- edge_weights(listing$weights, rule, nrow(ends), "The graph")
  weights$directed <- weights$directed && listing$directed
  build <- function(from, to, weights, threads) {
    built <- build_from_numbers(from, to, weights, threads)
    built$lists$modes <- modes[built$nodes]
    replace(built, "nodes", list(nodes[built$nodes]))
  }
  list(
    from = ends[, 1], to = ends[, 2], column = values, build = build, weights = weights,
    directed = listing$directed * nrow(ends), nodes = nodes, modes = modes,
    remarks = if (isTRUE(rule$directed) && !listing$directed) "The graph has no direction to keep."
  )
}

#' A graph for each part of the edges, on the nodes that those join
#' @param edges A list from `edges_of_table()` or `edges_of_igraph()`.
#' @param parts A list from the function `divide`.
#' @inheritParams read_series
#' @return A list, whose attributes `nodes` and `modes` are those of the input if that lists its nodes.
#' @noRd
build_parts <- function(edges, parts, rule, threads) {
  counts <- c("loops", "repeats", "zeros", "negatives", "others")
  totals <- stats::setNames(double(length(counts)), counts)
  rows <- split(seq_along(parts$part), as_cluster(parts$part, length(parts$values)))
  graphs <- lapply(unname(rows), function(own) {
    if (length(own) == 0) {
      return(NULL)
    }
    weights <- edges$weights
    if (length(weights$values) > 0) weights$values <- weights$values[own]
    built <- edges$build(edges$from[own], edges$to[own], weights, threads)
    totals <<- totals + vapply(counts, function(count) built[[count]] %||% 0, double(1))
    new_graph(built$lists, built$nodes)
  })
  totals <- as.list(totals)
  report_changes(totals, rule, edges$directed, c(edges$notes, note_on_counts(totals, edges$weights)), edges$remarks)
  structure(graphs, nodes = edges$nodes, modes = edges$modes)
}
