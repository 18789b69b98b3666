#' Belief propagation for block models
#'
#' Passes each node's belief about its community along the edges until the beliefs settle, and learns
#' the model's parameters on the way. On sparse block models no efficient method is known to do
#' better, and its probabilities are well calibrated.
#'
#' It keeps a message for each end of each edge: 16 bytes up to `k = 4`, and 32 bytes at any larger
#' `k`. Beyond `k = 8` a message holds its sender's five likeliest communities exactly, and spreads the
#' rest in proportion to the communities' sizes.
#'
#' With `weights`, each pair of communities also has a distribution over up to six classes of weight, which is
#' learnt even where `parameters` are fixed; see `vignette("weights")`.
#'
#' Where the graph has too little structure to find, the beliefs become the same for all nodes, and
#' the fit warns that it has fewer than `k` communities. A run that ends with a lower score than its start
#' returns the start, with `converged = FALSE`. A community of given labels that has only detached fragments
#' stays as it is.
#'
#' @section Direction and two modes:
#' With direction, each pair of communities has a rate for edges sent, received and mutual.
#' With two modes, each has its own communities. See `vignette("kinds")`.
#'
#' @inheritParams cluster_pl
#' @param degree_corrected `TRUE` or `FALSE`: take the degrees as given? Without that, the model is
#'   better where communities differ in density, but splits hubs from the rest.
#' @param max_iter A whole number: the most sweeps over the nodes.
#' @param known `NULL`, or the communities of some nodes: a vector with a label of any type for each node and `NA` for
#'   the unknown ones; a vector named by the known nodes; or a table of two columns, the nodes and their labels. Those
#'   nodes keep their labels, and inform the others. The tidiers, [predict()] and [membership_probs()] then call the
#'   communities by these labels, and any further ones `"other 1"` and so on; [augment()] adds `.known`. Labels from 1
#'   to `k` are also the communities' numbers in `membership()`, whatever their sizes. Known nodes that the graph lacks
#'   are left out, with a message.
#' @param parameters `NULL` to learn them, or a list like a fit's `$parameters`, to hold them fixed.
#'   Where `init` has the labels 1 to `k`, its communities are those. Otherwise, with two modes, the rows' come first.
#' @return A [coterie_fit] of class `coterie_bp`. Its `$parameters` are the communities' `proportions`
#'   and the `block_rates`: the edges expected between two nodes, which with degree correction have the mean degree. In
#'   a dense community of nodes with fewer edges than that, a rate can exceed 1. `block_probs` are the rates, up to 1.
#'   Its `$score` is the log marginal likelihood.
#' @references Decelle, A., Krzakala, F., Moore, C. and Zdeborova, L. (2011). Asymptotic analysis of the
#'   stochastic block model for modular networks and its algorithmic applications. *Physical Review E*
#'   84, 066106.
#'
#'   Zhang, P., Moore, C. and Zdeborova, L. (2014). Phase transitions in semisupervised clustering of sparse networks.
#'   *Physical Review E* 90, 052802.
#' @examples
#' set.seed(1)
#' g <- sample_blocks(c(1000, 1000, 1000), matrix(1, 3, 3) + diag(4, 3), mean_degree = 6)
#' fit <- cluster_bp(g, 3)
#' misclustering(g, fit)
#' 1 - mean(augment(fit)$.probability) # the error that the fit expects of itself
#'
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
  # Known labels make up for eigenvectors that show nothing.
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

#' Parameters with their `block_probs`, and with the model's `block_rates`, which remember them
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
