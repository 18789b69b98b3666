#' Fit a stochastic block model by pseudo-likelihood
#'
#' @description
#' Fits a stochastic block model with `k` communities by the pseudo-likelihood method of Amini, Chen, Bickel and Levina
#' (2013). Use it on a large sparse graph with a few large communities, where it is nearly as accurate as [cluster_bp()]
#' and needs less time and memory. On a real network, or to find `k`, prefer [cluster_auto()].
#'
#' It returns a label for each node, the probabilities of the labels, and the model's parameters.
#'
#' @details
#' From starting labels, it counts each node's neighbours in every community, fits a mixture model to those counts by
#' the EM algorithm, and gives each node its most probable label. That is one round. Rounds repeat until the labels stop
#' changing, or `max_iter` times. If two labellings alternate, the likelier is kept. On a very large graph the mixture
#' may be fitted to a sample of the nodes, but every node is labelled in every round.
#'
#' @section Assumptions:
#' * Nodes of one community spread their edges over the communities in the same proportions, and the nodes' counts are
#'   treated as independent.
#' * The conditional fit, the default, takes each node's degree as given, so it allows for hubs. It says nothing about
#'   isolated nodes. They join the community that clearly has most nodes of very low degree, if there is one, and
#'   otherwise the largest.
#' * The unconditional fit also assumes that a community's nodes have the same expected degree. It is better where
#'   communities differ in density, but tends to put hubs in a community of their own.
#' * The probabilities treat the neighbours' labels as known, so on very sparse graphs they are too confident.
#' * The start must be roughly right, since the rounds find only a local optimum.
#'
#' @section Weighted, directed and bipartite networks:
#' With weights, the edges are divided into up to six classes by weight, and neighbours are counted separately for each;
#' see `vignette("weights")`. With direction, they are counted separately for outgoing, incoming and mutual edges. In a
#' bipartite graph each mode has its own communities. See `vignette("kinds")`.
#'
#' @inheritParams cluster_spectral
#' @param conditional `TRUE` or `FALSE`: condition on the degrees? This is the method's form of degree correction.
#' @param init The starting labels: a string that names a `method` of [cluster_spectral()]; `"degrees"`, for
#'   [cluster_degrees()]; a vector with one of `k` labels, of any type, for each node; or a fit. If both the labels and
#'   the nodes have names, they are matched by name. Labels of other nodes are then ignored, and a node without one
#'   starts with that of its neighbours.
#' @param max_iter A whole number: the largest number of rounds.
#' @return A [coterie_fit] of class `coterie_pl`. Its `$parameters` is a list:
#'
#' * `proportions`: the communities' shares of the nodes.
#' * `rates`: a matrix whose row for a community has its nodes' mean number of neighbours in each community, or the
#'   share of their neighbours if `conditional`.
#' * `block_probs`: the probability of an edge between each pair of communities, with each node weighted by its
#'   posterior.
#' @references Amini, A. A., Chen, A., Bickel, P. J. and Levina, E. (2013). Pseudo-likelihood methods for community
#'   detection in large sparse networks. *The Annals of Statistics* 41, 2097-2122.
#' @seealso `vignette("pseudo-likelihood")` repeats the paper's simulations.
#' @family methods for block models
#' @concept stochastic block model
#' @concept degree-corrected SBM
#' @concept community detection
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
