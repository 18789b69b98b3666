#' Simulate a dynamic stochastic block model
#'
#' @description
#' Use `sample_snapshots()` to draw a temporal network whose nodes change communities, for example to try
#' [cluster_over_time()]. It returns a list of graphs, one snapshot for each period. To plant births, splits and
#' mergers, or nodes that come and go, give the `labels` yourself.
#'
#' @section Assumptions:
#' Each node's block follows a Markov chain. From one period to the next, the node stays in its block with probability
#' `stay`. Otherwise it draws a block in proportion to `sizes`, and may draw its own again.
#'
#' Given the blocks, each snapshot is drawn independently, as by [sample_blocks()]. So an edge does not tend to last
#' from one period to the next.
#'
#' @inheritParams sample_blocks
#' @param sizes A vector of whole numbers: the nodes in each block at first. For two modes, a list of two such vectors.
#' @param periods A whole number: how many snapshots to draw.
#' @param stay A number from 0 to 1: the probability that a node keeps its block without a new draw.
#' @param labels `NULL`; or, in place of `sizes`, `periods` and `stay`, a matrix with a row for each node and a column
#'   for each period. It has the node's block, as a row of `probs`, or `NA` where the node is absent. For two modes, a
#'   list of two such matrices.
#' @param degree_weights A numeric vector with a weight of at least 0 for each node, which it keeps throughout; or
#'   `NULL` for all 1.
#' @param mean_degree A number, to rescale `probs` to this expected mean degree in each snapshot; or `NULL`.
#' @param output A string: `"igraph"`, or `"graph"` for a `coterie_graph`, which is smaller and faster.
#' @return A list of graphs. The nodes are named 1 to n, and [planted_labels()] gives their blocks in each snapshot. A
#'   period without nodes is `NULL`.
#' @family graph generators
#' @concept dynamic network
#' @concept temporal network
#' @concept stochastic block model
#' @concept random graph
#' @examples
#' set.seed(1)
#' series <- sample_snapshots(c(60, 40), diag(9, 2) + 1, periods = 3, stay = 0.8, mean_degree = 10)
#' transitions(series[[1]], series[[2]])
#'
#' # The second block splits in the third period
#' labels <- matrix(rep(1:2, each = 100), 200, 4)
#' labels[151:200, 3:4] <- 3
#' series <- sample_snapshots(labels = labels, probs = diag(0.2, 3) + 0.01)
#' tidy(cluster_over_time(series), "events")
#' @export
sample_snapshots <- function(sizes, probs, periods = 10, stay = 0.9, ..., labels = NULL, degree_weights = NULL,
                             mean_degree = NULL, weights = NULL, directed = FALSE, bipartite = FALSE,
                             output = c("igraph", "graph"), threads = NULL) {
  check_dots_empty(...)
  kind <- input_rule(NULL, directed, bipartite)
  two_modes <- isTRUE(kind$bipartite)
  output <- check_choice(output)
  threads <- resolve_threads(threads)
  if (missing(sizes) == is.null(labels)) abort_coterie("Give `sizes` or `labels`, and not both.")
  given <- labels %||% sizes
  if (two_modes && !(is.list(given) && length(given) == 2)) {
    abort_argument(given, "a list of two, for the rows and for the columns", if (is.null(labels)) "sizes" else "labels")
  }
  sides <- if (two_modes) unname(given) else list(given)
  if (missing(probs)) probs <- NULL
  k <- if (is.null(labels)) lengths(sides) else c(NROW(probs), NCOL(probs))[seq_along(sides)]
  if (is.null(labels)) {
    sides <- lapply(lapply(sides, check_sizes), draw_label_chains, check_count(periods), check_number(stay, max = 1))
  }
  probs <- check_probs(probs, k, symmetric = !two_modes && !isTRUE(kind$directed))
  chains <- stack_label_chains(sides, k)
  activity <- check_degree_weights(degree_weights, nrow(chains))
  modes <- if (two_modes) rows_first(nrow(sides[[1]]), nrow(sides[[2]]))
  if (!is.null(weights) && !is.function(weights)) abort_argument(weights, "a function of two blocks", "weights")
  lapply(seq_len(ncol(chains)), function(period) {
    graph <- draw_snapshot(chains[, period], probs, modes, activity, mean_degree, kind, threads)
    if (!is.null(graph) && !is.null(weights)) graph <- draw_weights(graph, weights, two_modes * k[1], threads)
    if (!is.null(graph)) generated(graph, output, threads)
  })
}

#' Each node's block in each period, as a matrix
#' @inheritParams sample_snapshots
#' @noRd
draw_label_chains <- function(sizes, periods, stay) {
  n <- sum(sizes)
  check_memory(4 * as.double(n) * periods, "A label for every node in every period", "Ask for fewer of either.")
  labels <- matrix(rep.int(seq_along(sizes), sizes)[sample.int(n)], n, periods)
  for (period in seq_len(periods)[-1]) {
    drawing <- which(stats::runif(n) >= stay)
    drawn <- sample.int(length(sizes), length(drawing), replace = TRUE, prob = sizes)
    labels[, period] <- replace(labels[, period - 1], drawing, drawn)
  }
  labels
}

#' Check each mode's matrix of labels, and join them so that the columns' blocks follow the rows'
#' @param sides A list of one or two values to check.
#' @param k An integer vector: the blocks of each.
#' @noRd
stack_label_chains <- function(sides, k) {
  do.call(rbind, Map(function(labels, blocks, below) {
    if (!is.matrix(labels) || !is.numeric(labels) || length(labels) == 0 || ncol(labels) != ncol(sides[[1]])) {
      abort_argument(labels, "a numeric matrix with a row for each node and a column for each period", "labels")
    }
    bad <- !labels %in% c(NA, seq_len(blocks))
    if (any(bad)) abort_argument(labels[bad][1], paste("`NA` or a block from 1 to", blocks), "labels")
    matrix(as.integer(labels) + below, nrow(labels))
  }, sides, k, c(0L, k)[seq_along(k)]))
}

#' One snapshot as a `coterie_graph`, or `NULL` if a mode has no node in it
#' @param labels An integer vector: each node's block, or `NA`.
#' @param modes A raw vector, or `NULL`.
#' @param activity A numeric vector, or `NULL`.
#' @param kind A list from `input_rule()`.
#' @inheritParams sample_snapshots
#' @noRd
draw_snapshot <- function(labels, probs, modes, activity, mean_degree, kind, threads) {
  nodes <- which(!is.na(labels))
  sizes <- tabulate(labels, nrow(probs) + if (is.null(modes)) 0 else ncol(probs))
  rows <- which(sizes[seq_len(nrow(probs))] > 0)
  columns <- if (is.null(modes)) rows else which(sizes[-seq_len(nrow(probs))] > 0)
  if (length(rows) == 0 || length(columns) == 0) {
    return(NULL)
  }
  # The drawn nodes come in random order. Those with the same block and weight are interchangeable.
  wanted <- order(labels[nodes], activity[nodes] %||% nodes)
  drawn <- sample_blocks(
    if (is.null(modes)) sizes[rows] else list(sizes[rows], sizes[nrow(probs) + columns]),
    probs[rows, columns, drop = FALSE],
    degree_weights = activity[nodes][wanted], mean_degree = mean_degree, directed = isTRUE(kind$directed),
    bipartite = !is.null(modes), output = "graph", threads = threads
  )
  places <- replace(wanted, order(drawn$planted, attr(drawn, "degree_weight") %||% nodes), wanted)
  all <- list(n = length(nodes), nodes = nodes, modes = modes[nodes])
  new_graph(join_graphs(list(drawn), list(places), all, threads), nodes, labels[nodes])
}
