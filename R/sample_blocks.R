#' Draw a graph from a stochastic block model
#'
#' Joins each pair of nodes `i` and `j` independently, with probability
#' `min(1, w[i] * w[j] * probs[z[i], z[j]])`, where `z` are the blocks and `w` the degree weights.
#' The draw is exact, and takes time linear in the nodes and edges. The nodes come in random order,
#' so that their order gives no label away.
#'
#' @param sizes A vector of whole numbers: the nodes in each block.
#' @param probs A symmetric numeric matrix with a row and a column for each block. With
#'   `mean_degree`, only the ratios of its entries matter.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param degree_weights A numeric vector with a weight of at least 0 for each node, block after
#'   block; or `NULL` for the plain model, where all are 1.
#' @param mean_degree A number, to rescale `probs` to this expected mean degree; or `NULL`. Where
#'   weights push some probabilities past 1, the cap leaves the mean degree below it.
#' @param weights `NULL`, or a `function(a, b)` that draws the edges' weights. It gets two integer vectors, the blocks
#'   of the two ends of every edge, the lower first, and returns a number of at least 0 for each. A 0 is no edge.
#' @param output A string: `"igraph"`, `"matrix"` for a `dgCMatrix`, or `"graph"` for a
#'   `coterie_graph`, which is the smallest and the fastest.
#' @inheritParams as_coterie_graph
#' @return The graph, whose blocks [planted_labels()] gives. An igraph object has them as the vertex
#'   attribute `community`, and any degree weights as `degree_weight`; a matrix has them as attributes.
#' @examples
#' set.seed(1)
#' probs <- matrix(1, 3, 3) + diag(9, 3)
#' g <- sample_blocks(c(300, 200, 100), probs, mean_degree = 12)
#' table(planted_labels(g))
#'
#' # One node in ten is a hub
#' hubs <- sample(c(0.2, 1), 600, replace = TRUE, prob = c(0.9, 0.1))
#' sample_blocks(c(300, 200, 100), probs, degree_weights = hubs, mean_degree = 12, output = "graph")
#'
#' # Heavier edges within the blocks
#' heavier <- function(a, b) rlnorm(length(a), a == b)
#' sample_blocks(c(300, 200), matrix(0.05, 2, 2), weights = heavier, output = "graph")
#' @export
sample_blocks <- function(sizes, probs, ..., degree_weights = NULL, mean_degree = NULL, weights = NULL,
                          output = c("igraph", "matrix", "graph"), threads = NULL) {
  check_dots_empty(...)
  sizes <- check_sizes(if (!missing(sizes)) sizes)
  probs <- check_probs(if (!missing(probs)) probs, length(sizes))
  activity <- check_degree_weights(degree_weights, sum(sizes))
  mean_degree <- check_number(mean_degree, max = sum(sizes) - 1, null = TRUE)
  if (!is.null(weights) && !is.function(weights)) abort_argument(weights, "a function of two blocks", "weights")
  output <- check_choice(output)
  threads <- resolve_threads(threads)

  pairs <- node_pairs(sizes, activity)
  probs <- scale_probs(probs, pairs, mean_degree, sum(sizes), capped = !is.null(activity))
  edges <- sum(pmin(probs * pairs, node_pairs(sizes, NULL))) / 2
  check_graph_memory(sum(sizes), edges, output)

  drawn <- run_engine(
    sample_blocks_cpp, sizes, probs, activity %||% double(),
    threads = threads, random = TRUE
  )
  place <- function(values) replace(values, drawn$places, values)
  graph <- new_graph(drawn$lists, planted = place(rep.int(seq_along(sizes), sizes)))
  if (!is.null(weights)) graph <- draw_weights(graph, weights, threads)
  generated(graph, output, threads, if (!is.null(activity)) list(degree_weight = place(activity)))
}

#' Give a generated graph its weights
#' @param graph A `coterie_graph` with planted labels.
#' @param draw A function, as the user gave it.
#' @param threads A count.
#' @noRd
draw_weights <- function(graph, draw, threads) {
  blocks <- matrix(graph$planted[run_engine(edge_ends_cpp, graph, threads = threads)], 2)
  values <- draw(pmin(blocks[1, ], blocks[2, ]), pmax(blocks[1, ], blocks[2, ]))
  if (!is.numeric(values)) abort_argument(values, "a number for each edge", "weights(a, b)")
  suppressMessages(apply_weight_rule(graph, weight_rule("use", values = values), threads))
}

#' Check a symmetric matrix with a row for each block
#' @param probs The value to check as a matrix of probabilities.
#' @param k A count: the number of blocks.
#' @param arg A string: the argument's name.
#' @noRd
check_probs <- function(probs, k, arg = "probs") {
  if (methods::is(probs, "Matrix") || is_number(probs)) probs <- as.matrix(probs)
  if (!is.matrix(probs) || !is.numeric(probs) || any(dim(probs) != k)) {
    abort_argument(probs, paste0("a ", k, " x ", k, " numeric matrix, with a row for each block"), arg)
  }
  bad <- !is.finite(probs) | probs < 0
  if (any(bad)) abort_argument(probs[bad][1], "finite and not negative", arg)
  if (any(abs(probs - t(probs)) > 1e-10 * probs)) {
    abort_coterie("`", arg, "` must be symmetric, since the graph has no direction.")
  }
  matrix(as.double(probs), k, k)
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

#' The sum of `w[i] * w[j]` over ordered pairs of distinct nodes, for each pair of blocks
#' @param sizes An integer vector.
#' @param activity A numeric vector, or `NULL` for all 1.
#' @noRd
node_pairs <- function(sizes, activity) {
  sums <- rbind(sizes, sizes, deparse.level = 0)
  if (!is.null(activity)) {
    sums <- mapply(function(size, end) {
      own <- activity[seq.int(end - size + 1, end)]
      c(sum(own), crossprod(own))
    }, sizes, cumsum(sizes))
  }
  pmax(tcrossprod(sums[1, ]) - diag(sums[2, ], length(sizes)), 0)
}

#' Rescale `probs` to the mean degree, and check that they are probabilities
#' @param probs,pairs Numeric matrices; the second from `node_pairs()`.
#' @param mean_degree A number or `NULL`.
#' @param n A count: the number of nodes.
#' @param capped A flag: may entries pass 1, as they may where weights multiply them?
#' @noRd
scale_probs <- function(probs, pairs, mean_degree, n, capped) {
  if (!is.null(mean_degree)) {
    relative <- probs / max(probs, .Machine$double.xmin)
    factor <- if (mean_degree == 0) 0 else mean_degree * n / sum(relative * pairs)
    if (!is.finite(factor)) {
      abort_coterie("`probs` allows no edge, so no scale gives a `mean_degree` of ", mean_degree, ".")
    }
    probs <- relative * factor
  }
  if (!capped && max(probs) > 1 + 1e-10) {
    abort_coterie(
      "`probs` reaches ", signif(max(probs), 4), ", but a probability is at most 1.",
      hint = if (is.null(mean_degree)) "Give `mean_degree` to rescale it." else "Lower `mean_degree`."
    )
  }
  probs
}
