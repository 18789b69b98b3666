#' Posterior probabilities of community membership (soft clustering)
#'
#' @description
#' Use `membership_probs()` to see how sure each label is, and which other communities a node might belong to. It
#' returns a matrix of nodes by communities, with the posterior probabilities under the method's model.
#'
#' The matrix is usually computed when you ask for it, so that a fit stays small on a large graph. If you need only the
#' probability of each node's own label, [augment()][tidy.coterie_fit] has it as `.probability`, at no cost.
#'
#' @section Assumptions:
#' The probabilities take the model and its estimated edge rates as true. Those of [cluster_multilevel()], and often
#' those of [cluster_auto()], take the other nodes' labels as true too.
#'
#' On graphs of a few thousand nodes from a block model, the probabilities of [cluster_auto()] are close to those that
#' the true rates give. On a real network they are too confident: many nodes with a probability above 0.99 change their
#' community when a tenth of the edges is left out. There, use [cluster_consensus()], whose probabilities are the shares
#' of repeated fits that agree.
#'
#' @section Overlapping communities:
#' For a fit by [cluster_overlapping()], an entry is the probability that the node is a member, given the memberships of
#' the other nodes. So a row sums to about the number of the node's communities. Only those communities, and the three
#' likeliest others, can be above 0. `tidy(fit, "members")` says instead how a node divides its edges among its
#' communities.
#'
#' @param fit A [coterie_fit] from a method with a model, such as [cluster_pl()].
#' @return A numeric matrix with a row for each node, named if the nodes are, and a column for each community. Each row
#'   sums to 1, unless communities overlap.
#'
#'   Above 1,000 communities it is a sparse `dgCMatrix`. A row then has the node's likeliest communities, and whatever
#'   probability is left is spread over the 16 largest communities.
#' @seealso [coterie_fit], and `autoplot(fit, "uncertainty")` for a plot.
#' @concept soft clustering
#' @concept uncertainty
#' @concept posterior probability
#' @examples
#' set.seed(1)
#' fit <- cluster_pl(igraph::make_graph("Zachary"), 2)
#' round(head(membership_probs(fit), 10), 3)
#' @export
membership_probs <- function(fit) {
  fit <- check_fit(if (!missing(fit)) fit, "fit")
  posterior <- fit$posterior
  if (is.null(posterior) && !is_overlapping(fit)) {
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
  probs <- switch(posterior$kind %||% "overlap",
    overlap = overlap_probs(fit),
    matrix = posterior$probs,
    listed = listed_posteriors(fit),
    mixture_posteriors(fit)
  )
  if (!is.null(posterior$isolated)) probs[fit$degree == 0, ] <- rep(posterior$isolated, each = sum(fit$degree == 0))
  if (!is.null(fit$community_modes)) probs <- keep_to_modes(probs, fit)
  dimnames(probs) <- list(fit$names, community_names(fit))
  probs
}

#' The posterior of pseudo-likelihood's mixture. If that lists `doubtful` nodes, the others are sure of their labels.
#' @param fit A `coterie_fit` whose posterior is a mixture.
#' @noRd
mixture_posteriors <- function(fit) {
  doubtful <- fit$posterior$doubtful
  described <- if (is.null(doubtful)) fit$vcount else length(doubtful)
  found <- run_engine(posteriors_cpp, fit$posterior, described, threads = resolve_threads(NULL))
  if (is.null(doubtful)) {
    return(found)
  }
  probs <- matrix(0, fit$vcount, fit$k)
  probs[cbind(seq_len(fit$vcount), fit$membership)] <- 1
  probs[doubtful, ] <- found
  probs
}

#' The posterior of a nested fit: each node's listed shares, by community, and the rest spread out
#' @param fit A nested `coterie_fit`. Its posterior is described in src/multilevel/planted_model.h.
#' @noRd
listed_posteriors <- function(fit) {
  posterior <- fit$posterior
  listed <- Matrix::sparseMatrix(
    i = rep.int(seq_len(fit$vcount), as.integer(posterior$counts)), j = chosen_level(fit)[posterior$groups],
    x = posterior$shares, dims = c(fit$vcount, length(posterior$spread))
  )
  rest <- 1 - Matrix::rowSums(listed)
  rest[rest < sqrt(.Machine$double.eps)] <- 0
  if (fit$k <= max_communities) {
    return(as.matrix(listed) + outer(rest, posterior$spread))
  }
  sparse <- function(values) Matrix::Matrix(values, sparse = TRUE)
  listed + Matrix::tcrossprod(sparse(rest), sparse(posterior$spread))
}

#' Put a posterior's communities in the fit's order
#' @param posterior A list with the matrix `probs`, or with pseudo-likelihood's mixture; or `NULL`.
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
  if (posterior$kind == "listed") {
    return(replace(posterior, c("groups", "spread"), list(match(posterior$groups, order), posterior$spread[order])))
  }
  posterior$isolated <- posterior$isolated[order]
  posterior$intercepts <- posterior$intercepts[order]
  posterior$log_rates <- posterior$log_rates[order, , drop = FALSE]
  posterior
}
