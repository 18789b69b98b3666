# A listing is a graph as its source states it: numbered nodes, and edges between those numbers. igraph's and statnet's
# objects and most file formats are turned into one, so that weights, direction and modes are handled in one place.

#' The one constructor of listings
#' @param n A count: the nodes.
#' @param ends A numeric matrix with a row for each edge, which holds the numbers of its two nodes.
#' @param nodes A vector of ids, or `NULL` where the nodes have no names.
#' @param weights A vector of any type with one for each edge, or `NULL`.
#' @param directed A logical vector: does each edge have a direction? One value stands for all, and `NA` says that the
#'   source does not tell.
#' @param type A vector that gives each node's mode, as in igraph; or `NULL`.
#' @param place A function from an edge's number to the words that locate it.
#' @param notes A character vector of changes that were made on the way, for the one message.
#' @noRd
new_listing <- function(n, ends, nodes = NULL, weights = NULL, directed = FALSE, type = NULL, place = numbered("Edge"),
                        notes = NULL) {
  list(
    n = n, ends = ends, nodes = nodes, weights = weights, directed = directed, type = type, place = place, notes = notes
  )
}

#' Convert a listing
#' @param listing A list from `new_listing()`, perhaps with `planted` labels.
#' @param rule A list from `input_rule()`.
#' @param threads A count.
#' @noRd
graph_from_listing <- function(listing, rule, threads) {
  ends <- listing$ends
  modes <- if (isTRUE(rule$bipartite)) modes_of_type(listing$type)
  nodes <- check_node_names(listing$nodes, modes)
  weights <- edge_weights(listing$weights, rule, nrow(ends), "The graph", listing$place)
  weights$directed <- weights$directed && !isFALSE(any(listing$directed))
  if (weights$directed && isFALSE(all(listing$directed))) {
    # Among edges with a direction, one without goes both ways.
    mutual <- which(!listing$directed & ends[, 1] != ends[, 2])
    ends <- rbind(ends, ends[mutual, 2:1, drop = FALSE])
    if (length(weights$values) > 0) weights$values <- c(weights$values, weights$values[mutual])
  }
  built <- run_engine(graph_from_positions_cpp, ends, listing$n, weights, threads = threads)
  graph <- new_graph(built$lists, nodes, listing$planted)
  with_direction <- sum(listing$directed) * if (length(listing$directed) == 1) nrow(ends) else 1
  arcs <- min(edge_count(graph) + built$repeats, with_direction)
  in_one_message({
    report_changes(built, rule, arcs, c(listing$notes, note_on_counts(built, weights)))
    if (isTRUE(rule$directed) && !weights$directed) say_changes(remarks = "The graph has no direction to keep.")
    if (is_typed_in_two(listing$type, ends, rule)) remark_on_modes()
    if (isTRUE(rule$bipartite)) set_modes(graph, modes, threads) else graph
  })
}

#' Does `type` give a graph two modes, of which the rule says nothing?
#' @inheritParams new_listing
#' @inheritParams graph_from_listing
#' @noRd
is_typed_in_two <- function(type, ends, rule) {
  is.logical(type) && is.null(rule$bipartite) && !isTRUE(rule$edges_only) && nrow(ends) > 0 &&
    isTRUE(all(type[ends[, 1]] != type[ends[, 2]]))
}

#' Is each edge listed as often in one direction as in the other, and with the same weights?
#' @inheritParams new_listing
#' @noRd
is_mirrored <- function(ends, weights = NULL) {
  weights <- weights %||% logical(nrow(ends))
  forth <- order(ends[, 1], ends[, 2], weights, method = "radix")
  back <- order(ends[, 2], ends[, 1], weights, method = "radix")
  all(ends[forth, 1] == ends[back, 2], ends[forth, 2] == ends[back, 1]) && identical(weights[forth], weights[back])
}

#' Which of a matrix's entries to list, and whether they have a direction
#'
#' A symmetric matrix has one edge for each pair, unless the rule asks for direction or has a weight for each entry.
#' @inheritParams new_listing
#' @inheritParams graph_from_listing
#' @return A list: the numbers of the entries that are `kept`, and the flag `directed`.
#' @noRd
entries_to_list <- function(ends, weights, rule) {
  halved <- !isTRUE(rule$directed) && is.null(rule$values) && is_mirrored(ends, weights)
  list(kept = if (halved) which(ends[, 1] <= ends[, 2]) else seq_len(nrow(ends)), directed = !halved)
}

#' The attribute that holds the weights: the one that the rule names, or else `weight` in any case; or `NULL`
#' @param names A character vector: the edges' attributes.
#' @inheritParams graph_from_listing
#' @noRd
weight_attribute <- function(names, rule) {
  found <- if (is.null(rule$name)) c(intersect("weight", names), names[tolower(names) %in% "weight"]) else rule$name
  if (isTRUE(found[1] %in% names)) found[1]
}
