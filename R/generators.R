# What all generators share.

#' The true communities of a simulated graph
#'
#' Use `planted_labels()` to get the ground truth of a graph from [sample_blocks()] or another generator. To score a fit
#' against it, you can also give the graph itself to [ami()] or [misclustering()].
#'
#' @param x The result of a generator such as [sample_blocks()], in any of its output forms.
#' @return An integer vector with each node's community, in node order. It is named if the nodes are. Where
#'   communities overlap it has the first of each node's, and [planted_members()] has all.
#' @family graph generators
#' @concept ground truth
#' @examples
#' g <- sample_blocks(c(30, 20), diag(0.3, 2) + 0.02, output = "matrix")
#' table(planted_labels(g))
#' @export
planted_labels <- function(x) {
  if (inherits(x, "igraph")) {
    labels <- igraph::vertex_attr(x, "community")
    nodes <- igraph::vertex_attr(x, "name")
  } else if (inherits(x, c("coterie_graph", "coterie_store"))) {
    if (is_store(x)) x <- stream_store(x)
    labels <- x$planted
    nodes <- x$nodes
  } else {
    labels <- attr(x, "community", exact = TRUE)
    nodes <- if (length(labels) == NROW(x)) rownames(x) else if (all(lengths(dimnames(x)) > 0)) unlist(dimnames(x))
  }
  if (is.null(labels)) {
    abort_coterie(
      "`x` carries no planted labels.",
      hint = "Pass a generator's result as it is: subsetting a matrix or computing with it drops them."
    )
  }
  if (!is.null(nodes)) names(labels) <- node_names(nodes)
  labels
}

#' The true overlapping communities of a simulated graph
#'
#' Use `planted_members()` to get the ground truth of a graph from [sample_overlapping()], in which a node may have
#' several communities. Give it the generator's result as it is: a graph that was converted or stored keeps only each
#' node's first community.
#'
#' @inheritParams planted_labels
#' @return A tibble with a row for each node in each of its communities, as `tidy(fit, "members")` has. Its columns are
#'   `node`, the factor `cluster`, and `share`: of the node's edges within communities, the part that it expects in this
#'   one.
#' @seealso [onmi()] to score a fit against them.
#' @family graph generators
#' @concept ground truth
#' @concept overlapping communities
#' @examples
#' planted_members(sample_overlapping(100, 4, overlap = 0.5))
#' @export
planted_members <- function(x) {
  labels <- planted_labels(x)
  members <- planted_cover(x, labels)
  tibble::tibble(
    node = (names(labels) %||% seq_along(labels))[members$node], cluster = factor(members$cluster),
    share = 1 / tabulate(members$node, length(labels))[members$node]
  )
}

#' A generated graph's memberships: a list of each one's `node`, as a number, and its `cluster`
#' @inheritParams planted_labels
#' @param labels A vector from `planted_labels()`.
#' @noRd
planted_cover <- function(x, labels) {
  each <- if (inherits(x, "igraph")) igraph::vertex_attr(x, "communities") else attr(x, "communities", exact = TRUE)
  if (!is.list(each) || length(each) != length(labels)) {
    return(list(node = seq_along(labels), cluster = unname(labels)))
  }
  list(node = rep.int(seq_along(each), lengths(each)), cluster = unlist(each, use.names = FALSE))
}

#' Check the sizes of the communities to generate
#' @param sizes The value to check as the sizes of communities.
#' @param min A count: the least size.
#' @noRd
check_sizes <- function(sizes, min = 1) {
  wanted <- paste("whole numbers of at least", min)
  if (!is.numeric(sizes) || length(sizes) == 0) abort_argument(sizes, wanted, "sizes")
  bad <- !is.finite(sizes) | sizes < min | sizes != trunc(sizes)
  if (any(bad)) abort_argument(unname(sizes[bad][1]), wanted, "sizes")
  if (sum(as.double(sizes)) > .Machine$integer.max) {
    abort_coterie(
      "`sizes` add up to ", format_count(sum(as.double(sizes))), ", but a graph has at most ",
      counted(.Machine$integer.max, "node"), "."
    )
  }
  as.integer(sizes)
}

#' Refuse to generate a graph that cannot fit
#' @param nodes,edges Numbers: the expected size of a graph to generate.
#' @param output A string: its form.
#' @noRd
check_graph_memory <- function(nodes, edges, output) {
  per_edge <- c(igraph = 80, matrix = 32, graph = 24)[[output]]
  check_memory(
    32 * nodes + per_edge * edges,
    paste("A graph of", counted(nodes, "node"), "and", counted(round(edges), "edge")),
    "Ask for fewer nodes or edges; `output = \"graph\"` takes the least memory."
  )
}

#' A generated graph in the form that the user asked for
#' @param graph A `coterie_graph` with planted labels.
#' @param output A string: the form.
#' @param threads A count.
#' @param attributes A named list of further vectors with a value for each node.
#' @noRd
generated <- function(graph, output, threads, attributes = list()) {
  if (output == "igraph") {
    result <- graph_to_igraph(graph, threads)
    for (name in names(attributes)) {
      result <- igraph::set_vertex_attr(result, name, value = attributes[[name]])
    }
    return(result)
  }
  result <- graph
  if (output == "matrix") {
    result <- graph_to_matrix(graph, threads)
    attributes$community <- graph$planted
  }
  for (name in names(attributes)) attr(result, name) <- attributes[[name]]
  result
}

#' Give a generated graph its weights
#' @param graph A `coterie_graph` with planted labels.
#' @param draw A function, as the user gave it.
#' @param row_blocks A count: with two modes, the blocks of rows; otherwise 0.
#' @param threads A count.
#' @noRd
draw_weights <- function(graph, draw, row_blocks, threads) {
  blocks <- matrix(graph$planted[run_engine(edge_ends_cpp, graph, threads = threads)], 2)
  if (!has_direction(graph)) {
    blocks <- rbind(pmin(blocks[1, ], blocks[2, ]), pmax(blocks[1, ], blocks[2, ]) - row_blocks)
  }
  values <- draw(blocks[1, ], blocks[2, ])
  if (!is.numeric(values)) abort_argument(values, "a number for each edge", "weights(a, b)")
  suppressMessages(apply_weight_rule(graph, weight_rule("use", values = values), threads))
}

#' Check a matrix with a row for each block
#' @param probs The value to check as a matrix of probabilities.
#' @param k One or two counts: the blocks, or those of the rows and of the columns.
#' @param arg A string: the argument's name.
#' @param symmetric A flag: must it be so?
#' @noRd
check_probs <- function(probs, k, arg = "probs", symmetric = TRUE) {
  k <- rep_len(k, 2)
  if (methods::is(probs, "Matrix") || is_number(probs)) probs <- as.matrix(probs)
  if (!is.matrix(probs) || !is.numeric(probs) || any(dim(probs) != k)) {
    abort_argument(probs, paste0("a ", k[1], " x ", k[2], " numeric matrix, with a row for each block"), arg)
  }
  bad <- !is.finite(probs) | probs < 0
  if (any(bad)) abort_argument(probs[bad][1], "finite and not negative", arg)
  if (symmetric && any(abs(probs - t(probs)) > 1e-10 * probs)) {
    abort_coterie("`", arg, "` must be symmetric, since the graph has no direction.")
  }
  matrix(as.double(probs), k[1], k[2])
}

#' Check the factors on the nodes' degrees
#' @param activity The value to check as degree weights.
#' @param n A count: the number of nodes.
#' @noRd
check_degree_weights <- function(activity, n) {
  if (is.null(activity)) {
    return(NULL)
  }
  if (!is.numeric(activity) || length(activity) != n) {
    abort_argument(activity, paste(counted(n, "number"), "(one for each node)"), "degree_weights")
  }
  if (anyNA(activity) || min(activity) < 0 || max(activity) > 1e100) {
    bad <- activity[is.na(activity) | activity < 0 | activity > 1e100][1]
    abort_argument(bad, "numbers from 0 to 1e100", "degree_weights")
  }
  as.double(activity)
}
