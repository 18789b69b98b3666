# The Gibbs sampler of a growing forest, which `cluster_gibbs()`, `cluster_spar()` and `find_roots()` share.

#' Check the sampler's arguments
#' @inheritParams cluster_gibbs
#' @noRd
gibbs_options <- function(alpha, sample_alpha, sweeps, burn_in, chains) {
  list(
    alpha = check_alpha(alpha, null = TRUE), sample_alpha = check_flag(sample_alpha),
    sweeps = check_count(sweeps), burn_in = check_count(burn_in, min = 0),
    chains = check_count(chains, max = 1000)
  )
}

#' Run the chains, and give their result for every node of the graph
#' @param job A list from `start_job()`.
#' @param anchor_of An integer vector from `anchor_labels()`.
#' @param options A list from `gibbs_options()`.
#' @return A result for `new_fit()`, with the method's `settings` and `fields`, and the matrix `root`.
#' @noRd
sample_posterior <- function(job, anchor_of, options) {
  n <- node_count(job$graph)
  check_memory(
    n * (16 * job$k * (options$chains + 4) + 100 * job$threads), "The sampler", "Use fewer `chains`, or a smaller `k`."
  )
  k <- if (isTRUE(job$k_is_estimate)) 0L else job$k
  drawn <- run_on_graph(job, gibbs_cpp, k, anchor_of, options, random = TRUE)
  report_left_out(n - length(drawn$nodes))
  converged <- if (options$chains > 1) drawn$disagreement <= if (job$k == 1) 0.25 else 0.1
  if (isFALSE(converged)) {
    warn_coterie(
      "The chains disagree, by ", signif(drawn$disagreement, 2), " in probability.",
      hint = c("Raise `sweeps` and `burn_in`.", "If that does not help, several forests fit: give `anchors`.")
    )
  }
  probs <- matrix(rowMeans(drawn$membership), n, nrow(drawn$membership), byrow = TRUE)
  probs[drawn$nodes, ] <- t(drawn$membership)
  root <- matrix(0, n, job$k)
  root[drawn$nodes, ] <- t(drawn$root)
  labels <- max.col(probs, "first")
  if (length(anchor_of) > 0) labels <- fill_anchored(labels, root)

  alpha <- if (is.null(options$alpha) || options$sample_alpha) 1 / drawn$rho - 2 else options$alpha
  trace <- tibble::tibble(
    chain = as.integer(drawn$trace$chain) + 1L, sweep = as.integer(drawn$trace$sweep),
    log_posterior = drawn$trace$log_posterior, largest_share = drawn$trace$largest_share,
    alpha = 1 / drawn$trace$rho - 2, k = if (length(drawn$trees) > 0) as.integer(drawn$trace$k)
  )
  fields <- list(alpha = alpha, disagreement = if (options$chains > 1) drawn$disagreement else NA_real_, trace = trace)
  seen <- which(drawn$trees > 0)
  if (length(seen) > 0) fields$k_posterior <- tibble::tibble(k = seen - 1L, probability = drawn$trees[seen])
  list(
    labels = labels, informed = replace(logical(n), drawn$nodes, TRUE), root = root,
    posterior = list(kind = "matrix", probs = probs), columns = list(.root_probability = pmin(rowSums(root), 1)),
    iterations = options$sweeps, converged = converged,
    settings = c(list(alpha = signif(alpha, 3)), options[c("sweeps", "burn_in", "chains")]),
    fields = fields
  )
}

#' Give every anchor's tree a node. A tree that is no node's likeliest gets its likeliest root.
#' @param labels An integer vector.
#' @param root A numeric matrix: each node's chance of being each tree's root.
#' @noRd
fill_anchored <- function(labels, root) {
  repeat {
    empty <- which(tabulate(labels, ncol(root)) == 0)
    if (length(empty) == 0) {
      return(labels)
    }
    labels[which.max(root[, empty[1]])] <- empty[1]
  }
}

#' Say how many nodes the sampler could not reach
#' @param nodes A count.
#' @noRd
report_left_out <- function(nodes) {
  if (nodes > 0) {
    inform_coterie("Left out ", counted(nodes, "node"), " that no tree reaches: isolated, or in another component.")
  }
}
