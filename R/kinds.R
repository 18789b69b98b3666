# The `directed` and `bipartite` arguments, and the direction and modes of an input on their way into a graph.

#' What to do with an input's weights, direction and modes
#' @param weights As the user gave it, or a list from `weight_rule()` or from this function.
#' @param directed,bipartite A flag or `NULL` each, as the user gave them.
#' @return A list from `weight_rule()`, with those two where they are set.
#' @noRd
input_rule <- function(weights, directed = NULL, bipartite = NULL) {
  rule <- check_weights(weights)
  rule$directed <- check_flag(directed, null = TRUE) %||% rule$directed
  rule$bipartite <- check_flag(bipartite, null = TRUE) %||% rule$bipartite
  if (isTRUE(rule$directed) && isTRUE(rule$bipartite)) {
    abort_coterie(
      "`directed` and `bipartite` are both `TRUE`.",
      hint = "Edges between two modes have no direction here. Keep one of the two."
    )
  }
  rule
}

#' The rule of a method that uses nothing but the edges
#' @noRd
edges_only_rule <- function() {
  rule <- weight_rule("cannot")
  rule$edges_only <- TRUE
  rule
}

#' The same rule, but for ignoring the weights
#' @param rule A list from `input_rule()`.
#' @noRd
ignoring_weights <- function(rule) {
  with_weight_rule(rule, weight_rule("ignore"))
}

#' One rule's direction and modes, with another's weights
#' @param rule,weights Lists from `input_rule()` and from `weight_rule()`.
#' @noRd
with_weight_rule <- function(rule, weights) {
  replace(rule, names(weights), weights)
}

#' Does it have direction that is in use?
#' @param graph A `coterie_graph` or a `coterie_store`.
#' @noRd
has_direction <- function(graph) {
  !is.null(graph[["arc_count"]])
}

#' Does it have two modes?
#' @inheritParams has_direction
#' @noRd
has_modes <- function(graph) {
  !is.null(graph[["modes"]])
}

#' The same graph or store, without some of its fields
#' @inheritParams has_direction
#' @param what A character vector: any of `"weights"`, `"direction"` and `"modes"`.
#' @noRd
without <- function(graph, what) {
  fields <- list(weights = c("weights", "weight_unit"), direction = c("arcs", "arc_count"), modes = "modes")
  graph[unlist(fields[what])] <- NULL
  if (inherits(graph, "coterie_graph")) graph$format_version <- oldest_format(graph)
  graph
}

#' The modes of a graph whose rows come before its columns
#' @param rows,columns Counts.
#' @noRd
rows_first <- function(rows, columns) {
  as.raw(rep(0:1, c(rows, columns)))
}

#' Modes as a factor
#' @param modes A raw vector: 0 for a row, and 1 for a column.
#' @noRd
as_mode <- function(modes) {
  as_factor(as.integer(modes) + 1L, c("row", "column"))
}

#' A graph or store of this package, with what the rule leaves it
#' @param graph A `coterie_graph`, or a list from `stream_store()`.
#' @param rule A list from `input_rule()`.
#' @param threads A count.
#' @noRd
apply_rule <- function(graph, rule, threads) {
  in_one_message({
    graph <- apply_weight_rule(graph, rule, threads)
    unused <- c("direction", "modes")[c(has_direction(graph), has_modes(graph)) & isTRUE(rule$edges_only)]
    if (has_direction(graph) && (length(unused) > 0 || isTRUE(rule$bipartite))) {
      report_changes(no_changes, rule, directed = graph$arc_count)
      unused <- "direction"
    }
    if ("modes" %in% unused) remark_on_dropped_modes()
    if (isTRUE(rule$directed) && !has_direction(graph)) say_changes(remarks = "The graph has no direction to keep.")
    graph <- without(graph, c(unused, if (isFALSE(rule$directed)) "direction", if (isFALSE(rule$bipartite)) "modes"))
    if (isTRUE(rule$bipartite) && !has_modes(graph)) {
      graph <- set_modes(if (is_store(graph)) load_store(graph, threads) else graph, NULL, threads)
    }
    graph
  })
}

#' Say that a method has no use for a graph's two modes
#' @noRd
remark_on_dropped_modes <- function() {
  say_changes("dropped the two modes", "This method takes all nodes for one kind.")
}

#' Give a graph two modes, unless an edge lies inside one
#' @param graph A `coterie_graph`.
#' @param modes A raw vector, or `NULL` for the two sides that the edges make.
#' @param threads A count.
#' @noRd
set_modes <- function(graph, modes, threads) {
  sides <- if (is.null(modes)) run_engine(colour_in_two_cpp, graph, threads = threads)
  graph$modes <- modes %||% sides$modes
  within <- sides$clash %||% run_engine(edge_within_mode_cpp, graph, threads = threads)
  if (!is.null(within)) abort_edge_within(graph$nodes[within] %||% within, is.null(modes))
  if (isTRUE(sides$components > 1)) {
    say_changes(remarks = "No `type` gives the modes, so the first node of each component is taken for a row.")
  }
  new_graph(graph, graph$nodes, graph$planted)
}

#' Name an edge that two modes do not allow
#' @param ends A vector: the ids of its two ends.
#' @param guessed A flag: do the edges alone have to give the modes?
#' @noRd
abort_edge_within <- function(ends, guessed) {
  ends <- quoted(node_names(ends))
  abort_coterie(
    "The edge between ", ends[1], " and ", ends[2],
    if (guessed) " closes a cycle of odd length, so it would lie inside one mode." else " lies inside one mode.",
    hint = "With `bipartite = TRUE`, every edge must join a row to a column."
  )
}

#' The modes that an igraph object's `type` gives, or `NULL` if it has none
#' @param type A vector, or `NULL`. Its lower value is that of the rows.
#' @noRd
modes_of_type <- function(type) {
  if (is.null(type)) {
    return(NULL)
  }
  if (is.character(type) && all(toupper(type) %in% c("TRUE", "FALSE"))) type <- toupper(type) == "TRUE"
  # Text is sorted by its characters' codes, so that every locale gives the same modes.
  if (is.character(type)) type <- enc2utf8(type)
  values <- if (is.atomic(type)) sort(unique(type), method = if (is.character(type)) "radix" else "auto")
  if (anyNA(type) || length(values) != 2) {
    abort_coterie(
      "The vertex attribute `type` must have two values, and one of them for every node.",
      hint = "Set it to `FALSE` for the rows and `TRUE` for the columns."
    )
  }
  as.raw(match(type, values) - 1L)
}

#' Say so if a graph that is read as one mode has two
#'
#' Any tree has two sides, so the edges alone must also close a few cycles, all of even length.
#' @param graph A `coterie_graph`.
#' @param threads A count.
#' @noRd
remark_on_two_sides <- function(graph, threads) {
  fewest_cycles <- 4
  if (isTRUE(run_engine(colour_in_two_cpp, graph, threads = threads)$cycles >= fewest_cycles)) remark_on_modes()
}

#' Say that two modes are read as one
#' @noRd
remark_on_modes <- function() {
  say_changes(
    remarks = "The graph is two-mode: every edge joins its two sides.",
    hints = "`bipartite = TRUE` finds the communities within each side."
  )
}

#' Check `k` for a graph with two modes
#' @param k The value to check: one number for each mode, or a pair.
#' @param graph A `coterie_graph` or a `coterie_store` with two modes.
#' @param any_k A flag: does the method take more than `max_communities`?
#' @return An integer vector: the communities of the rows, and of the columns.
#' @noRd
check_mode_k <- function(k, graph, any_k) {
  if (missing(k)) check_k()
  sizes <- tabulate(as_mode(graph$modes), 2)
  pair <- if (is.numeric(k) && length(k) %in% 1:2) rep_len(k, 2)
  if (is.null(pair) || !is_count(pair[1], 1, sizes[1]) || !is_count(pair[2], 1, sizes[2])) {
    most <- paste("up to the", counted(sizes[1], "row"), "and the", counted(sizes[2], "column"))
    abort_argument(k, paste("one whole number for both modes or one for each, from 1", most), "k")
  }
  if (sum(pair) > max_communities && !(any_k && pair[1] == pair[2])) {
    abort_coterie(
      "`k` makes ", format_count(sum(pair)), " communities in all, but this finds at most ",
      format_count(max_communities), ".",
      hint = "`cluster_multilevel()` finds any number, the same in both modes."
    )
  }
  as.integer(pair)
}

#' The ends of a bipartite graph's edges, with each edge's row first
#' @param ends A numeric matrix with a column for each edge, which holds the numbers of its two nodes.
#' @param modes A raw vector: each node's mode.
#' @noRd
row_end_first <- function(ends, modes) {
  turned <- as.logical(modes)[ends[1, ]]
  ends[, turned] <- ends[2:1, turned]
  ends
}
