# The graphs of other packages: igraph, and statnet's network.

#' Convert what such an object lists
#' @inheritParams graph_from_listing
#' @param threads A count or `NULL`, as the user gave it.
#' @noRd
graph_from_object <- function(listing, rule, threads) {
  graph <- graph_from_listing(listing, rule, resolve_threads(threads))
  warn_of_twin_names(graph$nodes)
  graph
}

#' List an igraph object
#' @param x An igraph object.
#' @param rule A list from `input_rule()`.
#' @noRd
list_igraph <- function(x, rule) {
  ends <- tryCatch(igraph::as_edgelist(x, names = FALSE), error = function(error) {
    abort_coterie("igraph cannot read `x`: ", conditionMessage(error))
  })
  of_nodes <- function(name) if (name %in% igraph::vertex_attr_names(x)) igraph::vertex_attr(x, name)
  weight <- intersect(rule$name %||% "weight", igraph::edge_attr_names(x))
  listing <- new_listing(
    igraph::vcount(x), ends, of_nodes("name"), if (length(weight) > 0) igraph::edge_attr(x, weight),
    igraph::is_directed(x), of_nodes("type")
  )
  c(listing, list(planted = of_nodes("community")))
}

#' List a `network` object. An edge that it marks as not observed is no edge.
#' @param x A `network` object.
#' @inheritParams list_igraph
#' @noRd
list_network <- function(x, rule) {
  if (!requireNamespace("network", quietly = TRUE)) {
    abort_coterie("Reading this object needs the package network.", hint = "Run `install.packages(\"network\")`.")
  }
  found <- tryCatch(network_parts(x, rule), error = function(error) {
    abort_coterie("The package network cannot read `x`: ", conditionMessage(error))
  })
  if (is.null(found)) {
    abort_coterie("`x` is a hypergraph.", hint = "Give each pair of nodes that a hyperedge joins as an edge.")
  }
  observed <- !vapply(found$unobserved, isTRUE, logical(1))
  ends <- found$ends[observed, , drop = FALSE]
  # An edge without the attribute has `NULL`.
  weights <- lapply(found$weights[observed], function(weight) weight %||% 1)
  listing <- list_numbered_edges(ends, attributes(found$ends), if (length(weights) > 0) weights)
  listing$notes <- note_on_missing(sum(!observed))
  listing
}

#' The edges of a `network` object and what it says of each, or `NULL` for a hypergraph
#' @inheritParams list_network
#' @noRd
network_parts <- function(x, rule) {
  if (network::is.hyper(x)) {
    return(NULL)
  }
  of_edges <- function(name) {
    if (!is.null(name)) network::get.edge.attribute(x, name, unlist = FALSE, deleted.edges.omit = TRUE)
  }
  ends <- structure(
    as.matrix(x, matrix.type = "edgelist", na.rm = FALSE),
    n = network::network.size(x), vnames = network::network.vertex.names(x), directed = network::is.directed(x),
    bipartite = network::get.network.attribute(x, "bipartite")
  )
  list(
    ends = ends, unobserved = of_edges("na"),
    weights = of_edges(weight_attribute(network::list.edge.attributes(x), rule))
  )
}

#' Is it one of statnet's edge lists, whose attribute `n` counts the nodes that it refers to by number?
#' @param x A base matrix or a data frame.
#' @noRd
is_numbered_edge_list <- function(x) {
  n <- attr(x, "n", exact = TRUE)
  in_range <- function(ids) is.numeric(ids) && isTRUE(all(ids >= 1 & ids <= n & ids == trunc(ids)))
  is_count(n, 1, .Machine$integer.max) && ncol(x) >= 2 && in_range(x[, 1, drop = TRUE]) && in_range(x[, 2, drop = TRUE])
}

#' List such an edge list. Its third column, if it has one, is the attribute that was asked of statnet.
#' @inheritParams is_numbered_edge_list
#' @inheritParams list_igraph
#' @noRd
list_statnet_edges <- function(x, rule) {
  column <- if (is.null(rule$name) && ncol(x) == 3) 3 else weight_attribute(colnames(x), rule)
  ends <- cbind(x[, 1, drop = TRUE], x[, 2, drop = TRUE])
  list_numbered_edges(ends, attributes(x), if (!is.null(column)) x[, column, drop = TRUE])
}

#' List edges that statnet's attributes describe
#' @param about A list with `n`, and perhaps `vnames`, `directed` and `bipartite`, the size of the first mode.
#' @inheritParams new_listing
#' @noRd
list_numbered_edges <- function(ends, about, weights) {
  n <- about[["n"]]
  check_node_count(n, "The edge list")
  first_mode <- about[["bipartite"]]
  new_listing(
    n, ends, if (length(about[["vnames"]]) == n) about[["vnames"]], weights,
    if (rlang::is_bool(about[["directed"]])) about[["directed"]] else NA,
    if (is_count(first_mode, 1, n - 1)) seq_len(n) > first_mode
  )
}

#' Refuse a stated number of nodes that no graph here can have
#' @param n A count.
#' @param who A string that starts a sentence: what states it.
#' @noRd
check_node_count <- function(n, who) {
  bytes_per_node <- 100
  job <- paste0(who, " promises ", counted(n, "node"), ", which")
  if (n > .Machine$integer.max) abort_coterie(job, " is past the limit of ", format_count(2^31 - 1), ".")
  check_memory(bytes_per_node * n, job, "Check that number.")
}
