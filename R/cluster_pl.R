#' Pseudo-likelihood for block models
#'
#' From starting labels, counts each node's neighbours in every community, fits a mixture to those
#' counts by EM, and gives each node its most probable label. That is one round. Rounds repeat until
#' the labels stop changing, or `max_iter` times. Of two labellings that take turns, it keeps the likelier.
#'
#' The conditional fit models where a node's edges go, given how many it has. The unconditional fit
#' also models how many: it is better where communities differ in density, but on a network with
#' hubs it tends to split the hubs from the rest. The conditional model says nothing of isolated nodes. They join the
#' community that clearly has most nodes of very low degree, if there is one, and otherwise the largest.
#'
#' With `weights`, it counts the neighbours in every community for each of up to six classes of weight, and a
#' spectral start competes with one from the weights' ranks; see `vignette("weights")`.
#'
#' The probabilities are the mixture's posterior. It treats the neighbours' labels as known, so on
#' very sparse graphs it is too sure of itself.
#'
#' Above 262,144 nodes, where `k` and the degrees are so high that most nodes have counts of their own, EM
#' runs on a weighted sample of at most that many, from each starting community. Every node is still
#' counted and labelled in every round.
#'
#' @section Direction and two modes:
#' With direction, a node's profile counts the neighbours that it sends to, receives from and shares a mutual edge
#' with apart.
#' With two modes, each has its own communities. See `vignette("kinds")`.
#'
#' @inheritParams cluster_spectral
#' @param conditional `TRUE` or `FALSE`: condition on the degrees?
#' @param init The start: a string that names a `method` of [cluster_spectral()]; `"degrees"`, for
#'   [cluster_degrees()]; a vector with one of `k` labels, of any type, for each node; or a fit. Labels are matched by
#'   name where both they and the nodes have names. Nodes may then have come and gone, and a new one starts with its
#'   neighbours' label.
#' @param max_iter A whole number: the most rounds.
#' @return A [coterie_fit] of class `coterie_pl`. Its `$parameters` hold the mixture's `proportions`;
#'   its `rates`, whose row for a community has the mean count of neighbours in each community (the
#'   share, if `conditional`); and `block_probs`, the edge probabilities between communities with
#'   each node weighted by its posterior.
#' @references Amini, A. A., Chen, A., Bickel, P. J. and Levina, E. (2013). Pseudo-likelihood
#'   methods for community detection in large sparse networks. *The Annals of Statistics* 41,
#'   2097-2122.
#' @examples
#' set.seed(1)
#' g <- sample_blocks(c(1000, 1000, 1000), matrix(1, 3, 3) + diag(7, 3), mean_degree = 10)
#' fit <- cluster_pl(g, 3)
#' fit
#' misclustering(planted_labels(g), fit)
#' head(membership_probs(fit))
#' @export
cluster_pl <- function(x, k, ..., conditional = TRUE, init = "perturbed", max_iter = 20,
                       distributed = FALSE, weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_reading_dots(...)
  options <- list(conditional = check_flag(conditional), max_iter = check_count(max_iter))
  rule <- input_rule(weights, directed, bipartite)
  job <- start_job(x, k, threads, ..., stream = TRUE, distributed = distributed, rule = rule)
  start <- starting_labels(init, job)
  result <- run_on_graph(job, pseudo_likelihood_cpp, job$k, start$labels, c(options, profile_limit()))
  if (conditional) result <- place_isolated(result, job)
  if (!start$converged) warn_eigenvectors()
  result$converged <- result$converged && start$converged
  new_fit(
    job, result, "coterie_pl",
    paste(if (conditional) "conditional" else "unconditional", "pseudo-likelihood"),
    settings = c(options, list(init = start$name)), degree_corrected = conditional,
    fields = function(order) list(parameters = pl_parameters(result, order))
  )
}

#' The parameters that a fit by pseudo-likelihood keeps
#' @param result A list from `pseudo_likelihood_cpp()`.
#' @param order An integer vector: the engine's label for each of the fit's communities.
#' @noRd
pl_parameters <- function(result, order) {
  sizes <- tabulate(result$labels, max(order))[order]
  list(
    proportions = result$proportions[order] / sum(result$proportions[order]),
    rates = result$rates[order, order, drop = FALSE],
    block_probs = per_pair(result$expected_ends[order, order, drop = FALSE], sizes)
  )
}

#' The option `coterie.most_profiles`, with which tests take the sampled route on a small graph
#' @noRd
profile_limit <- function() {
  list(most_profiles = getOption("coterie.most_profiles"))
}

#' Move the isolated nodes to the community that their degree points to, if there is one
#' @param result A list from `pseudo_likelihood_cpp()`.
#' @param job A list from `start_job()`.
#' @noRd
place_isolated <- function(result, job) {
  shares <- run_on_graph(job, isolated_shares_cpp, result$labels, job$k)
  isolated <- if (length(shares) > 0) which(run_on_graph(job, degrees_cpp) == 0L)
  if (length(isolated) > 0) {
    result$labels[isolated] <- which.max(shares)
    result$probability[isolated] <- max(shares)
    result$posterior$isolated <- shares
  }
  result
}
