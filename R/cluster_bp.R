#' Fit a stochastic block model by belief propagation
#'
#' @description
#' Fits a stochastic block model with `k` communities, with or without degree correction, by belief propagation (message
#' passing). Use it when you know `k` and want one particular model, above all on a sparse graph with faint communities:
#' there no efficient method is known to do better. It also does semi-supervised learning, from labels that are `known`.
#' [cluster_auto()] chooses the model and `k` for you, and [cluster_pl()] needs less memory.
#'
#' It returns a label for each node, the posterior probabilities of the labels, and the model's parameters.
#'
#' @details Each node passes its probabilities for the communities to its neighbours, and the parameters are estimated
#'   again, until both settle. That takes about 40 bytes an edge up to `k = 4`, and 72 at any larger `k`. Beyond `k = 8`
#'   the messages are approximate: each keeps only its likeliest communities.
#'
#' If the graph has too little structure, all nodes get nearly the same probabilities, and the labels mean nothing. The
#' fit warns only if that leaves a community empty, so look at `.probability` in [augment()]. If the run ends with a
#' lower score than it began with, the starting labels are returned, with `converged = FALSE`. A community of `init`
#' that consists only of tiny detached components stays as it is.
#'
#' @section Assumptions:
#' * Edges arise independently, at a rate that depends on the communities of their two nodes and, with degree
#'   correction, on their degrees.
#' * The graph has few short cycles, as a sparse block model has. The probabilities are then well calibrated. On a real
#'   network with many triangles they are too confident; see [cluster_consensus()].
#'
#' @section Weighted, directed and bipartite networks:
#' With weights, the edges are divided into up to six classes by weight, and each pair of communities has its own
#' distribution over those. That is estimated even if `parameters` are fixed; see `vignette("weights")`. With direction,
#' each pair of communities has rates for outgoing, incoming and mutual edges. In a bipartite graph each mode has its
#' own communities. See `vignette("kinds")`.
#'
#' @inheritParams cluster_pl
#' @param degree_corrected `TRUE` or `FALSE`: take each node's degree as given? The model without correction is better
#'   where communities differ in density, but puts hubs in a community of their own.
#' @param max_iter A whole number: the largest number of sweeps over the nodes.
#' @param known `NULL`, or the communities of some nodes: a vector with a label of any type for each node and `NA` for
#'   the unknown ones; a vector named by the known nodes; or a table of two columns, the nodes and their labels. Those
#'   nodes keep their labels, and [augment()] marks them in `.known`. Your labels name the communities in [tidy()],
#'   [augment()], [predict()] and [membership_probs()], and any further ones are `"other 1"` and so on. If your labels
#'   are numbers from 1 to `k`, `membership()` uses them too. Nodes that the graph lacks are left out, with a message.
#' @param parameters `NULL` to estimate them, or a list with `proportions` and `block_probs`, such as a fit's
#'   `$parameters`, to hold them fixed. If `init` has the labels 1 to `k`, the parameters are in that order. Otherwise,
#'   in a bipartite graph, the rows' communities come first.
#' @return A [coterie_fit] of class `coterie_bp`. Its `$score` approximates the log marginal likelihood, and its
#'   `$parameters` is a list:
#'
#' * `proportions`: the communities' shares of the nodes.
#' * `block_rates`: for each pair of communities, the expected number of edges between two of their nodes. With degree
#'   correction that is for two nodes of the graph's mean degree, so it can exceed 1 in a dense community whose nodes
#'   have lower degrees.
#' * `block_probs`: the same, capped at 1.
#' @references Decelle, A., Krzakala, F., Moore, C. and Zdeborova, L. (2011). Asymptotic analysis of the stochastic
#'   block model for modular networks and its algorithmic applications. *Physical Review E* 84, 066106.
#'
#'   Zhang, P., Moore, C. and Zdeborova, L. (2014). Phase transitions in semisupervised clustering of sparse networks.
#'   *Physical Review E* 90, 052802.
#' @family methods for block models
#' @concept stochastic block model
#' @concept degree-corrected SBM
#' @concept semi-supervised node classification
#' @concept message passing
#' @concept community detection
#' @examples
#' set.seed(1)
#' g <- sample_blocks(c(1000, 1000, 1000), matrix(1, 3, 3) + diag(4, 3), mean_degree = 6)
#' fit <- cluster_bp(g, 3)
#' misclustering(g, fit)
#' 1 - mean(augment(fit)$.probability) # the error that the fit expects of itself
#'
#' # Semi-supervised: two labels are known.
#' karate <- igraph::make_graph("Zachary")
#' tidy(cluster_bp(karate, 2, known = c("1" = "Mr Hi", "34" = "John A")))
#' @export
cluster_bp <- function(x, k, ..., degree_corrected = TRUE, init = "regularized", max_iter = 100,
                       known = NULL, parameters = NULL, weights = NULL, directed = NULL, bipartite = NULL,
                       threads = NULL) {
  check_reading_dots(...)
  settings <- list(degree_corrected = check_flag(degree_corrected), max_iter = check_count(max_iter))
  job <- start_job(x, k, threads, ..., working = bp_bytes, rule = input_rule(weights, directed, bipartite))
  model <- if (degree_corrected) "degree-corrected" else "plain"
  parameters <- check_parameters(parameters, job$k, has_direction(job$graph))
  check_memory(bp_bytes(job), "Belief propagation", "Use `cluster_pl()`, which keeps no messages.")
  known <- known_labels(known_classes(known, job$graph), job)
  start <- starting_labels(init, job)
  # With known labels the fit does not depend on the spectral start, so its failure is no reason to warn.
  start$converged <- start$converged || !is.null(known)
  at <- (if (is.null(known)) attr(start$labels, "given")) %||% seq_len(job$k)
  options <- list(
    model = model, max_iter = settings$max_iter, keep_detached = start$name == "given labels",
    known = known$labels, spread = start$name != "given labels",
    parameters = if (!is.null(parameters)) {
      list(proportions = parameters$proportions[at], block_probs = parameters$block_probs[at, at, drop = FALSE])
    }
  )
  result <- run_on_graph(job, belief_propagation_cpp, job$k, start$labels, options)
  if (!start$converged) warn_eigenvectors()
  result$converged <- result$converged && start$converged
  new_fit(
    job, order_by_known(result, known, job$k), "coterie_bp", paste(model, "belief propagation"),
    c(settings, list(init = start$name)),
    degree_corrected = degree_corrected, fields = function(order) bp_fields(result, order)
  )
}

#' The working memory of belief propagation
#' @param job A list from `start_job()`.
#' @noRd
bp_bytes <- function(job) {
  belief_bytes_cpp(node_count(job$graph), edge_count(job$graph), job$k)
}

#' The score and parameters that a fit by belief propagation keeps
#' @param result A list from `belief_propagation_cpp()`.
#' @param order An integer vector: the engine's label for each of the fit's communities.
#' @noRd
bp_fields <- function(result, order) {
  rates <- result$block_probs[order, order, drop = FALSE]
  proportions <- result$proportions[order] / sum(result$proportions[order])
  list(score = result$score, parameters = with_rates(list(proportions = proportions), pmin(rates, 1), rates))
}

#' Add `block_probs` and `block_rates` to a list of parameters
#'
#' The rates keep a copy of the probabilities, from which `check_parameters()` sees whether the user has changed those.
#' @param parameters A list.
#' @param probs,rates Numeric matrices.
#' @noRd
with_rates <- function(parameters, probs, rates) {
  replace(parameters, c("block_probs", "block_rates"), list(probs, structure(rates, probs = probs)))
}

#' Check the parameters that the user holds fixed
#' @param parameters The value to check as a block model's parameters.
#' @param k A count.
#' @param directed A flag.
#' @noRd
check_parameters <- function(parameters, k, directed) {
  if (is.null(parameters)) {
    return(NULL)
  }
  shares <- if (is.list(parameters)) parameters[["proportions"]]
  if (!is.numeric(shares) || length(shares) != k || !all(is.finite(shares) & shares > 0)) {
    abort_argument(parameters, paste("a list with", k, "positive `proportions`, and `block_probs`"), "parameters")
  }
  probs <- parameters[["block_probs"]]
  # A fit's own rates are held, unless the user has changed the probabilities beside them.
  rates <- parameters[["block_rates"]]
  if (!is.null(rates) && identical(attr(rates, "probs"), probs)) probs <- structure(rates, probs = NULL)
  probs <- check_probs(probs, k, "parameters$block_probs", symmetric = !directed)
  if (max(probs) > 1e6) abort_argument(max(probs), "probabilities", "parameters$block_probs")
  list(proportions = shares / max(shares), block_probs = probs)
}
