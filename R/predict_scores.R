# The two models under which `predict()` scores new nodes: a rate for each pair of communities, or one between all.

#' Score new nodes under the block model of a fit's labels
#' @param fit A `coterie_fit`.
#' @param graph A `coterie_graph`.
#' @param labels An integer vector: each of its nodes' label in the fit, or `NA`.
#' @param new An integer vector: the nodes to label.
#' @param log_odds A numeric matrix with a row for each community: a column for each of those nodes, or none.
#' @param threads A count.
#' @noRd
predict_blocks <- function(fit, graph, labels, new, log_odds, threads) {
  if (is.null(fit$way_trust)) graph <- without(graph, "direction")
  # Given the degree, guessed labels say nothing about the communities' sizes.
  counted <- fit$informed | !fit$degree_corrected | !any(fit$informed)
  sizes <- tabulate(fit$membership[counted], fit$k)
  ends <- if (is_weighted(graph) || has_direction(graph)) marks_in_use(fit, graph) else fit$block_ends
  # The engine takes the rows' communities first.
  at <- order(as.integer(fit$community_modes %||% raw(fit$k)))
  if (has_modes(graph)) graph$row_labels <- sum(fit$community_modes == as.raw(0))
  found <- run_engine(
    predict_cpp, graph, match(labels, at), new, sizes[at],
    ends[at, outer(at, seq(0, ncol(ends) - 1, fit$k), "+"), drop = FALSE], fit$degree_corrected,
    if (has_direction(graph)) fit$way_trust else 1, log_odds[at, , drop = FALSE],
    threads = threads
  )
  replace(found, "labels", list(at[found$labels]))
}

#' A fit's `marked_ends`, summed over the weight classes if the new graph has no weights, and likewise for direction
#' @inheritParams predict_blocks
#' @noRd
marks_in_use <- function(fit, graph) {
  ends <- fit$marked_ends
  ways <- if (is.null(fit$way_trust)) 1 else 3
  if (!is.matrix(ends) || nrow(ends) != fit$k || ncol(ends) %% (fit$k * ways) != 0) {
    abort_coterie("This fit is damaged: its model is not whole.")
  }
  marks <- expand.grid(weight = seq_len(ncol(ends) / fit$k / ways), way = seq_len(ways))
  kept <- marks$weight * is_weighted(graph) + nrow(marks) * marks$way * has_direction(graph)
  matrix(t(rowsum(t(matrix(ends, fit$k^2)), kept)), fit$k)
}

#' Score new nodes under the model of the multilevel search
#' @inheritParams predict_blocks
#' @noRd
predict_planted <- function(fit, graph, labels, new, log_odds, threads) {
  totals <- (if (is_weighted(graph)) fit$strengths) %||% fit$spanning_totals %||% fit$totals
  apart <- !is.null(fit$spans)
  if (apart && ncol(log_odds) > 0) {
    spanning <- rep(seq_along(totals$nodes), length(new))
    own <- community_in_mode(fit, spanning, rep(graph$modes[new], each = length(totals$nodes)))
    odds <- log_odds[cbind(own, rep(seq_along(new), each = length(totals$nodes)))]
    log_odds <- matrix(replace(odds, is.na(own), -Inf), ncol = length(new))
  }
  found <- run_engine(
    predict_planted_cpp, graph, if (apart) fit$spans[labels] else labels, new, totals, log_odds, threads = threads
  )
  if (apart) {
    modes <- graph$modes[new]
    found$labels <- community_in_mode(fit, found$labels, modes)
    lost <- is.na(found$labels)
    found$labels[lost] <- match(modes[lost], fit$community_modes)
    found$probability[lost] <- NA
    found$informed[lost] <- FALSE
  }
  found
}
