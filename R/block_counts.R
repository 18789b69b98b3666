# Counts of edges and of pairs of nodes within and between communities, and the edge probabilities that follow.

#' Each community's `volume` of edge ends, and those of them that are `inner`
#' @param fit A `coterie_fit`.
#' @noRd
community_totals <- function(fit) {
  .subset2(fit, "totals") %||% list(volume = rowSums(fit$block_ends), inner = diag(fit$block_ends))
}

#' Edge ends between communities as shares of their ordered pairs of nodes
#' @param ends A numeric matrix.
#' @param sizes A numeric vector.
#' @param pairs A numeric matrix: those pairs.
#' @noRd
per_pair <- function(ends, sizes, pairs = node_pairs(sizes, NULL)) {
  share <- ends / pairs
  share[share > 1] <- 1
  replace(share, pairs <= 0, NA_real_)
}

#' The ordered pairs of nodes that an edge could join, between communities `from` and `to`
#' @param fit A `coterie_fit`, or a list of its fields.
#' @param from,to Integer vectors or matrices, of one shape.
#' @noRd
possible_pairs <- function(fit, from, to) {
  sizes <- as.double(fit$sizes)
  rows <- fit$row_sizes
  pairs <- if (is.null(rows)) {
    sizes[from] * (sizes[to] - (from == to))
  } else {
    rows[from] * (sizes - rows)[to] + rows[to] * (sizes - rows)[from]
  }
  structure(pairs, dim = dim(from))
}

#' The chance of an edge between two nodes, for each pair of communities; with direction, from row to column
#' @param fit A `coterie_fit` with `block_ends`, or a list of its fields.
#' @noRd
block_probs <- function(fit) {
  ends <- fit$block_arcs %||% fit$block_ends
  per_pair(ends, pairs = possible_pairs(fit, row(ends), col(ends)))
}

#' The parameters that a fit's labels alone give
#' @inheritParams block_probs
#' @noRd
counted_parameters <- function(fit) {
  list(proportions = fit$sizes / sum(fit$sizes), block_probs = if (!is.null(fit$block_ends)) block_probs(fit))
}

#' How many pairs of nodes an edge could join, for each row of `tidy(fit, "blocks")`
#' @param blocks A list with the communities `from` and `to`, as integers or factors.
#' @param fit A `coterie_fit`.
#' @noRd
block_trials <- function(blocks, fit) {
  from <- as.integer(blocks$from)
  to <- as.integer(blocks$to)
  pairs <- possible_pairs(fit, from, to) / (1 + (from == to & !isTRUE(fit$directed)))
  if (is.null(fit$community_modes)) pairs else pairs * (fit$community_modes[from] != fit$community_modes[to])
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
