# In a bipartite graph, the multilevel search finds communities that contain both rows and columns: they *span* the two
# modes. `cluster_multilevel()` returns them so. Other methods promise communities of one mode each, so their fits set
# `$hierarchy$apart`, and show each spanning community as two: its rows, and its columns. For each community that is
# shown, `$spans` then has the spanning one that it is part of, and `$community_modes` has its mode.

#' Split each community into its rows and its columns, and number the parts by size
#' @param labels An integer vector, from 1.
#' @param modes A raw vector.
#' @return A list: the `labels`, and for each of their communities the one that it `spans`, and its `mode`.
#' @noRd
split_by_mode <- function(labels, modes) {
  k <- max(labels)
  keys <- labels + k * as.integer(modes)
  order <- run_engine(rank_by_size_cpp, keys, 2L * k, threads = 1L)
  list(labels = match(seq_len(2 * k), order)[keys], spans = (order - 1L) %% k + 1L, mode = as.raw((order - 1L) %/% k))
}

#' A nested fit's fields, after each community is split into its rows and its columns
#' @param fields A list from `level_fields()`.
#' @param ends,weights Numeric matrices or `NULL`: twice the edges and the weights from rows to columns.
#' @noRd
set_modes_apart <- function(fields, ends, weights) {
  split <- split_by_mode(fields$membership, fields$hierarchy$modes)
  k <- length(split$spans)
  side <- ifelse(split$mode == as.raw(0), 1, -1)
  blocks <- function(twice) {
    if (!is.null(twice) && k <= max_communities) {
      sent <- twice[split$spans, split$spans, drop = FALSE] / 2 * outer(side, side, ">")
      sent + t(sent)
    }
  }
  # `skew` is the degree of a community's rows less that of its columns, and `volume` is their sum.
  totals <- fields$totals
  volume <- (totals$volume[split$spans] + side * (totals$skew[split$spans] %||% 0)) / 2
  apart <- list(
    membership = split$labels, k = k, sizes = tabulate(split$labels, k), block_ends = blocks(ends),
    totals = list(volume = volume, inner = double(k)), spans = split$spans, community_modes = split$mode,
    spanning_totals = totals
  )
  if (is_weighted(fields$hierarchy)) apart["block_weights"] <- list(blocks(weights))
  fields <- replace(fields, names(apart), apart)
  if (k < 2 * length(totals$nodes)) {
    # Some community has no rows, or no columns. A node of that mode cannot be in it, so probabilities are rescaled.
    whole <- c(fields, list(vcount = length(split$labels), node_modes = fields$hierarchy$modes))
    fields$probability <- keep_to_modes(listed_posteriors(whole), whole)[cbind(seq_along(split$labels), split$labels)]
  }
  fields
}

#' The part of each spanning community that lies in a given mode; `NA` where it has no node of that mode
#' @param fit A nested `coterie_fit` that keeps the modes apart.
#' @param spanning An integer vector.
#' @param modes An integer vector of 0 and 1, or a raw one.
#' @noRd
community_in_mode <- function(fit, spanning, modes) {
  match(2 * spanning + as.integer(modes), 2 * fit$spans + as.integer(fit$community_modes))
}

#' A fit's blocks, as from `split_by_mode()`. A community that spans two modes is a block in each.
#' @param fit A `coterie_fit`.
#' @noRd
blocks_by_mode <- function(fit) {
  if (is.null(fit$row_sizes)) {
    list(labels = fit$membership, mode = fit$community_modes)
  } else {
    split_by_mode(fit$membership, fit$node_modes)
  }
}

#' Each node's probabilities among the communities of its own mode
#' @param probs A numeric matrix, dense or sparse. For a nested fit its columns span both modes.
#' @param fit A `coterie_fit` that keeps two modes apart.
#' @noRd
keep_to_modes <- function(probs, fit) {
  if (!is.null(fit$spans)) probs <- probs[, fit$spans, drop = FALSE]
  own <- function(mode) {
    Matrix::Diagonal(x = as.double(fit$node_modes == mode)) %*% probs %*%
      Matrix::Diagonal(x = as.double(fit$community_modes == mode))
  }
  probs <- own(as.raw(0)) + own(as.raw(1))
  # A node whose probability all lay in the other mode is given 1 for its own label.
  empty <- which(Matrix::rowSums(probs) == 0)
  if (length(empty) > 0) probs[cbind(empty, fit$membership[empty])] <- 1
  probs <- probs / Matrix::rowSums(probs)
  if (fit$k <= max_communities) as.matrix(probs) else Matrix::drop0(probs)
}
