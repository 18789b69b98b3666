#' Each node's probability of belonging to each community
#'
#' The posterior of the method's model. Where it can, a fit keeps only what recomputes this matrix,
#' so it stays small on a large graph; [augment()] has each node's largest entry at no cost.
#'
#' @param fit A [coterie_fit] from a method with a model, such as [cluster_pl()].
#' @return A numeric matrix with a row for each node, named if the nodes are, and a column for each
#'   community. Each row sums to 1. Above 1,000 communities it is a sparse `dgCMatrix`: there a node lists
#'   its likeliest communities, and the 16 largest stand in for all the others.
#' @examples
#' set.seed(1)
#' fit <- cluster_pl(igraph::make_graph("Zachary"), 2)
#' round(head(membership_probs(fit), 10), 3)
#' @export
membership_probs <- function(fit) {
  check_fit(if (!missing(fit)) fit, "fit")
  posterior <- fit$posterior
  if (is.null(posterior)) {
    abort_coterie(
      "A fit by ", fit$algorithm, " has no model, and so no probabilities.",
      hint = "`cluster_pl(x, k, init = fit)` refines it and has them."
    )
  }
  if (fit$k <= max_communities) {
    check_memory(
      8 * as.double(fit$vcount) * fit$k, "The matrix of probabilities", "`augment()` gives each node's largest."
    )
  }
  probs <- switch(posterior$kind,
    matrix = posterior$probs,
    listed = listed_posteriors(fit),
    profiles = profile_posteriors(posterior)[posterior$profile, , drop = FALSE],
    packed = run_engine(
      packed_posteriors_cpp, posterior$packed, fit$vcount, posterior$intercepts, posterior$log_rates,
      threads = resolve_threads(NULL)
    )
  )
  dimnames(probs) <- list(fit$names, seq_len(fit$k))
  probs
}

#' The posterior of a nested fit: each node's listed shares, by community, and the rest spread out
#' @param fit A nested `coterie_fit`. Its posterior is described in src/multilevel/planted_model.h.
#' @noRd
listed_posteriors <- function(fit) {
  posterior <- fit$posterior
  listed <- Matrix::sparseMatrix(
    i = rep.int(seq_len(fit$vcount), as.integer(posterior$counts)), j = chosen_level(fit)[posterior$groups],
    x = posterior$shares, dims = c(fit$vcount, fit$k)
  )
  rest <- 1 - Matrix::rowSums(listed)
  rest[rest < sqrt(.Machine$double.eps)] <- 0
  if (fit$k <= max_communities) {
    return(as.matrix(listed) + outer(rest, posterior$spread))
  }
  sparse <- function(values) Matrix::Matrix(values, sparse = TRUE)
  listed + Matrix::tcrossprod(sparse(rest), sparse(posterior$spread))
}

#' The posterior of each distinct profile
#' @param posterior A list. Profile `p` has the `counts` of the `labels` after position `starts[p]`;
#'   its log posterior is `intercepts + log_rates %*% counts`. Node `i` has `profile[i]`.
#' @noRd
profile_posteriors <- function(posterior) {
  profiles <- length(posterior$starts) - 1
  counts <- Matrix::sparseMatrix(
    i = rep.int(seq_len(profiles), diff(posterior$starts)), j = posterior$labels,
    x = posterior$counts, dims = c(profiles, ncol(posterior$log_rates))
  )
  scores <- as.matrix(counts %*% t(posterior$log_rates))
  softmax_rows(scores + rep(posterior$intercepts, each = profiles))
}

#' @param scores A numeric matrix of log probabilities, each row up to a constant.
#' @noRd
softmax_rows <- function(scores) {
  probs <- exp(scores - scores[cbind(seq_len(nrow(scores)), max.col(scores, "first"))])
  probs / rowSums(probs)
}

#' @param posterior A list as `profile_posteriors()` takes it, one with each node's counts `packed`
#'   (src/blocks/packed_profiles.h), one with the matrix `probs`, or `NULL`.
#' @param order An integer vector: the engine's label for each of the fit's communities.
#' @noRd
reorder_posterior <- function(posterior, order) {
  if (is.null(posterior)) {
    return(NULL)
  }
  if (posterior$kind == "matrix") {
    probs <- posterior$probs[, order, drop = FALSE]
    posterior$probs <- if (length(order) < ncol(posterior$probs)) probs / rowSums(probs) else probs
    return(posterior)
  }
  posterior$intercepts <- posterior$intercepts[order]
  posterior$log_rates <- posterior$log_rates[order, , drop = FALSE]
  posterior
}
