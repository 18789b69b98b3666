#' Simulate a stochastic block model (SBM)
#'
#' @description
#' Use `sample_blocks()` to draw a random graph with known communities, for a simulation study or to try a method. The
#' model may be plain or degree-corrected, and the graph weighted, directed or bipartite. It returns the graph, and
#' [planted_labels()] gives its true communities, which are here called blocks.
#'
#' The draw is exact, and takes time linear in the nodes and edges. The nodes come in random order, so their order does
#' not give the labels away.
#'
#' @section Assumptions:
#' Each pair of nodes `i` and `j` is joined independently, with probability `min(1, w[i] * w[j] * probs[z[i], z[j]])`.
#' Here `z` holds the nodes' blocks, and `w` their `degree_weights`. There are no loops.
#'
#' * With `directed = TRUE`, each ordered pair is drawn separately. `probs[a, b]` is the probability of an edge from a
#'   node of block `a` to one of block `b`.
#' * With `bipartite = TRUE`, there are two kinds of node, called rows and columns. `probs[a, b]` is the probability of
#'   an edge between a row of block `a` and a column of block `b`. Rows come before columns in node order, and the
#'   columns' blocks are numbered after the rows'.
#'
#' @param sizes A vector of whole numbers: the nodes in each block. For a bipartite graph, a list of two such vectors,
#'   for the rows and for the columns. One vector will also do: either the rows' sizes followed by the columns', or the
#'   sizes that both modes have.
#' @param probs A numeric matrix of edge probabilities, with a row and a column for each block. It must be symmetric
#'   unless the graph is directed or bipartite. With `mean_degree`, only the ratios of its entries matter.
#' @param ... Must be empty: the arguments after it are given by name.
#' @param degree_weights A numeric vector with a weight of at least 0 for each node, block after
#'   block; or `NULL` for the plain model, where all are 1. With direction, it may be a matrix of two
#'   columns: the weights for sending, and for receiving.
#' @param mean_degree A number, to rescale `probs` to this expected mean degree; or `NULL`. Where
#'   weights push some probabilities past 1, the cap leaves the mean degree below it. With direction, a degree counts
#'   the edges sent and received.
#' @param weights `NULL`, or a `function(a, b)` that draws the edges' weights. It gets two integer vectors, the blocks
#'   of the two ends of every edge, the lower first, and returns a number of at least 0 for each. A 0 is no edge.
#'   With direction or two modes, they are the edge's row and column of `probs`.
#' @param directed,bipartite `TRUE` or `FALSE` each: draw a directed graph, or a bipartite one?
#' @param output A string: `"igraph"`, `"matrix"` for a `dgCMatrix`, or `"graph"` for a
#'   `coterie_graph`, which is the smallest and the fastest.
#' @inheritParams as_coterie_graph
#' @return The graph, in the form that `output` names. An igraph object has the blocks in the vertex attribute
#'   `community`, and any degree weights in `degree_weight` (or `out_weight` and `in_weight`). A matrix has them as
#'   attributes of the same names.
#' @seealso [simulate()][simulate.coterie_fit] to draw from a fitted model, and [ami()] to score a fit against the
#'   truth.
#' @family graph generators
#' @concept stochastic block model
#' @concept degree-corrected
#' @concept planted partition
#' @concept random graph
#' @concept synthetic network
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
#'
#' # A cycle of three blocks, and two modes
#' sample_blocks(rep(100, 3), diag(0.05, 3)[c(2, 3, 1), ] + 0.01, directed = TRUE, output = "graph")
#' sizes <- list(c(90, 60), c(30, 20, 10))
#' sample_blocks(sizes, rbind(3:1, 1:3) / 20, bipartite = TRUE, output = "graph")
#' @export
sample_blocks <- function(sizes, probs, ..., degree_weights = NULL, mean_degree = NULL, weights = NULL,
                          directed = FALSE, bipartite = FALSE, output = c("igraph", "matrix", "graph"),
                          threads = NULL) {
  check_dots_empty(...)
  kind <- input_rule(NULL, directed, bipartite)
  build <- if (isTRUE(kind$directed)) directed_model else if (isTRUE(kind$bipartite)) two_mode_model else plain_model
  model <- build(if (!missing(sizes)) sizes, if (!missing(probs)) probs, degree_weights)
  n <- sum(model$blocks)
  mean_degree <- check_number(mean_degree, max = (n - 1) * (1 + isTRUE(kind$directed)), null = TRUE)
  if (!is.null(weights) && !is.function(weights)) abort_argument(weights, "a function of two blocks", "weights")
  output <- check_choice(output)
  threads <- resolve_threads(threads)

  probs <- scale_probs(model$probs, model$pairs, mean_degree, n, capped = !is.null(model$activity))
  check_graph_memory(n, sum(pmin(probs * model$pairs, node_pairs(model$sizes, NULL))) / 2, output)
  drawn <- run_engine(
    sample_blocks_cpp, model$sizes, probs, model$activity %||% double(), model$row_blocks, isTRUE(kind$directed),
    threads = threads, random = TRUE
  )
  place <- function(values) replace(values, drawn$places, values)
  graph <- new_graph(drawn$lists, planted = place(rep.int(seq_along(model$blocks), model$blocks)))
  if (!is.null(weights)) graph <- draw_weights(graph, weights, if (has_modes(graph)) model$row_blocks else 0L, threads)
  generated(graph, output, threads, lapply(model$attributes, place))
}

#' The block model that the engine draws from
#' @inheritParams sample_blocks
#' @return A list: the engine's `sizes`, `probs`, `activity` and `row_blocks`; the `pairs` from `node_pairs()`; the
#'   sizes of the graph's `blocks`; and the nodes' `attributes`.
#' @noRd
plain_model <- function(sizes, probs, degree_weights) {
  sizes <- check_sizes(sizes)
  probs <- check_probs(probs, length(sizes))
  activity <- check_degree_weights(degree_weights, sum(sizes))
  list(
    sizes = sizes, probs = probs, activity = activity, row_blocks = 0L, pairs = node_pairs(sizes, activity),
    blocks = sizes, attributes = if (!is.null(activity)) list(degree_weight = activity)
  )
}

#' The same for two modes: rows and columns are blocks of one graph, with no edge inside either
#' @inheritParams sample_blocks
#' @noRd
two_mode_model <- function(sizes, probs, degree_weights) {
  if (!is.list(sizes)) {
    rows <- seq_len(NROW(probs))
    sizes <- if (length(sizes) == NROW(probs)) list(sizes, sizes) else list(sizes[rows], sizes[-rows])
  }
  if (length(sizes) != 2) abort_argument(sizes, "a list of the rows' sizes and the columns'", "sizes")
  sizes <- lapply(unname(sizes), check_sizes)
  rows <- seq_along(sizes[[1]])
  between <- matrix(0, sum(lengths(sizes)), sum(lengths(sizes)))
  between[rows, -rows] <- check_probs(probs, lengths(sizes), symmetric = FALSE)
  model <- plain_model(
    unlist(sizes), between + t(between), if (is.list(degree_weights)) unlist(degree_weights) else degree_weights
  )
  replace(model, "row_blocks", length(rows))
}

#' The same for direction: the nodes send as rows, and receive as columns
#' @inheritParams sample_blocks
#' @noRd
directed_model <- function(sizes, probs, degree_weights) {
  sizes <- check_sizes(sizes)
  both <- is.matrix(degree_weights) && ncol(degree_weights) == 2
  sent <- check_degree_weights(if (both) degree_weights[, 1] else degree_weights, sum(sizes))
  received <- if (both) check_degree_weights(degree_weights[, 2], sum(sizes)) else sent
  model <- two_mode_model(list(sizes, sizes), probs, c(sent, received))
  # No node sends to itself.
  own <- if (is.null(sent)) sizes else as.vector(rowsum(sent * received, rep.int(seq_along(sizes), sizes)))
  loops <- cbind(seq_along(model$sizes), c(seq_along(sizes) + length(sizes), seq_along(sizes)))
  model$pairs[loops] <- pmax(model$pairs[loops] - own, 0)
  model$blocks <- sizes
  undirected <- if (!is.null(sent)) list(degree_weight = sent)
  model["attributes"] <- list(if (both) list(out_weight = sent, in_weight = received) else undirected)
  model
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
