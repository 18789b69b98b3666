#' Bayesian community detection in a preferential attachment network
#'
#' @description
#' Samples the posterior of the growth model of Crane and Xu (2024), in which each community is a tree that grew from
#' one founding node, its *root*, and random edges hide the trees. Use it for a network that grew around hubs, when you
#' want probabilities or the number of trees. [cluster_spar()] is much quicker and gives labels alone. For communities
#' that are simply denser inside, use [cluster_auto()].
#'
#' It returns each node's likeliest tree, its probability of being in each tree, and its probability of being a root.
#'
#' @section Assumptions:
#' * The network grew as in [sample_random_forest_graph()]: each new node attached to one earlier node, with probability
#'   proportional to that node's degree plus `alpha`.
#' * All other edges are noise, equally likely between any two nodes. Their rate drops out of the posterior, so only
#'   `alpha` matters.
#' * Weights, direction and the modes of a bipartite graph are ignored.
#'
#' A tree has at least two nodes and lies within one connected component. So isolated nodes are left out, as are
#' components with no anchor. Without `anchors`, at most the `k` largest components are kept, and after the first only
#' those with at least `n / (10 * k)` of the `n` nodes. A message counts the nodes left out. They have
#' `.informed = FALSE` in [augment()], and the communities' shares as their probabilities.
#'
#' @section Convergence:
#' The Gibbs sampler runs several Markov chains and pools them. Without `anchors`, it first matches their trees to undo
#' label switching. The fit warns, and has `converged = FALSE`, if two chains' probabilities differ by more than 0.1 for
#' the average node. With `k = 1` it warns if their posteriors of the root differ by more than 0.25 in total variation,
#' and with `k = NULL` also if those of k do. Then raise `sweeps` and `burn_in`, or give `anchors`.
#' `autoplot(fit, "traces")` draws the chains.
#'
#' @section An unknown number of trees:
#' With `k = NULL` the number of roots is random. The `t`-th node founds a tree of its own with probability
#' `tree_rate / (tree_rate + t - 1)`, and a root attracts nodes as if its degree were higher by 2. A tree may then be a
#' single node. Isolated nodes and tiny detached components are left out.
#'
#' The labels and their probabilities are conditional on the likeliest number of trees, and a small tree that is no
#' node's likeliest gets no label. `.root_probability` is averaged over all numbers. With several noise edges for each
#' node, expect a wide posterior for k, even if the large trees are clear.
#'
#' @inheritParams cluster_spectral
#' @param k A whole number of trees, or `NULL` to infer it.
#' @param alpha A number above -1, or `Inf`: a new node attaches to another in proportion to that node's degree plus
#'   `alpha`. `NULL` takes the estimate of [estimate_growth()].
#' @param anchors `NULL`, or a list of `k` disjoint vectors of nodes that are known to contain the roots: tree `j` has
#'   its root among `anchors[[j]]`, and is community `j`. A vector of `k` nodes gives the roots themselves. Nodes are
#'   given by id; if the ids are text or there are none, numbers are positions.
#' @param sweeps,burn_in Whole numbers: the iterations that each chain records, and those that it discards first.
#' @param chains A whole number: how many Markov chains to run.
#' @param sample_alpha `TRUE` or `FALSE`: sample `alpha` too, starting from its given or estimated value? The prior is
#'   uniform on `1 / (2 + alpha)`.
#' @param tree_rate A positive number, for `k = NULL` only: a higher one favours more trees. `NULL` samples it, under an
#'   exponential prior with mean 1.
#' @return A [coterie_fit] of class `coterie_gibbs`. [augment()] adds `.root_probability`, the probability of being the
#'   root of some tree. The fit also has:
#'
#' * `$alpha`: the value that was used.
#' * `$disagreement`: the difference between the chains by which convergence is judged.
#' * `$trace`: a tibble with at most 200 rows for each chain, of `chain`, `sweep`, `log_posterior`, `largest_share` (the
#'   share of the nodes in the largest tree), `alpha` and, if that is inferred, `k`.
#' * `$k_posterior`, with `k = NULL`: the `probability` of each number of trees `k`, which `autoplot(fit, "k")` draws.
#' @references Crane, H. and Xu, M. (2024). Root and community inference on the latent growth process of a network.
#'   *Journal of the Royal Statistical Society, Series B* 86, 825-865.
#' @family methods for networks that grew
#' @concept preferential attachment
#' @concept MCMC Gibbs sampler
#' @concept community detection
#' @examples
#' set.seed(1)
#' g <- sample_planted_forest(c(200, 200), alpha = 0, theta = 0.001)
#' fit <- cluster_gibbs(g, 2)
#' misclustering(g, fit)
#' nodes <- augment(fit)
#' head(nodes[order(-nodes$.root_probability), ])
#' cluster_gibbs(g, NULL, sweeps = 500)$k_posterior
#' @export
cluster_gibbs <- function(x, k, ..., alpha = NULL, anchors = NULL, sweeps = 1000, burn_in = 200,
                          chains = 4, sample_alpha = FALSE, tree_rate = NULL, threads = NULL) {
  check_reading_dots(...)
  options <- gibbs_options(alpha, sample_alpha, sweeps, burn_in, chains)
  options$tree_rate <- check_number(tree_rate, max = 1e6, open = TRUE, null = TRUE)
  unknown <- !missing(k) && is.null(k)
  if (!unknown && !is.null(tree_rate)) abort_coterie("`tree_rate` is for `k = NULL`.")
  if (unknown && !is.null(anchors)) abort_coterie("`anchors` need `k`, which is their number.")
  job <- if (unknown) c(start_job(x, 1L, threads, ...), k_is_estimate = TRUE) else start_job(x, k, threads, ...)
  result <- sample_posterior(job, anchor_labels(anchors, job$graph, job$k), options)
  job$k <- ncol(result$posterior$probs)
  if (!is.null(anchors)) result$order <- seq_len(job$k)
  new_fit(
    job, result, "coterie_gibbs", "Gibbs sampling of a growing forest", result$settings,
    block_model = FALSE, fields = function(order) result$fields
  )
}

#' The anchor of each node, or `NA`; empty where there are no anchors
#' @inheritParams cluster_gibbs
#' @param graph A `coterie_graph`.
#' @noRd
anchor_labels <- function(anchors, graph, k) {
  if (is.null(anchors)) {
    return(integer())
  }
  if (length(anchors) != k || !(is.list(anchors) || is.atomic(anchors))) {
    abort_argument(anchors, paste("a list with a vector of nodes for each of", counted(k, "tree")), "anchors")
  }
  anchor_of <- rep(NA_integer_, node_count(graph))
  for (j in seq_len(k)) {
    at <- locate_nodes(anchors[[j]], graph, paste("Anchor", j))
    shared <- at[!is.na(anchor_of[at])]
    if (length(shared) > 0) {
      name <- node_names((graph$nodes %||% seq_along(anchor_of))[shared[1]])
      abort_coterie("Anchors ", anchor_of[shared[1]], " and ", j, " share the node ", quoted(name), ".")
    }
    anchor_of[at] <- j
  }
  anchor_of
}

#' The positions of nodes that the user named
#' @param ids A vector of ids, or of positions where the graph's ids are not numbers.
#' @param graph A `coterie_graph`.
#' @param what A string that names the vector, to start a sentence.
#' @noRd
locate_nodes <- function(ids, graph, what) {
  if (length(ids) == 0) abort_coterie(what, " has no nodes.")
  by_position <- inherits(ids, "igraph.vs") || is.null(graph$nodes) || (is.numeric(ids) && !is.numeric(graph$nodes))
  if (inherits(ids, "igraph.vs")) ids <- as.integer(ids)
  check_ids(ids, function(at) what)
  at <- match(node_names(ids), node_names(if (by_position) seq_len(node_count(graph)) else graph$nodes))
  if (anyNA(at)) abort_coterie(what, " has ", quoted(node_names(ids)[is.na(at)][1]), ", which is not a node.")
  at
}
