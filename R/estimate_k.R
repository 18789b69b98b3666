#' Estimate the number of communities in a network
#'
#' @description
#' Use it to choose `k` for a method that needs one, such as [cluster_pl()] or [cluster_spectral()]. If you want the
#' communities too, call [cluster_auto()], which finds their number itself; there `tidy(fit, "k")` compares several
#' numbers.
#'
#' It returns one whole number.
#'
#' @section Assumptions:
#' Each `method` suits a different kind of network.
#'
#' * `"bethe_hessian"` assumes a stochastic block model, which may be sparse and have hubs, and whose communities link
#'   mostly among themselves. It is a spectral method. On a real network it counts every small, dense group.
#' * `"multilevel"` suits real networks, and any number of communities. It counts those of [cluster_multilevel()], and
#'   can miss faint ones.
#' * `"pruning"` assumes a network that grew by preferential attachment; see [cluster_spar()]. It removes the nodes of
#'   degree below `prune_degree`, and counts the components that have a node of degree `hub_degree` or more. It ignores
#'   weights, direction and the modes of a bipartite graph.
#'
#' @section The Bethe Hessian:
#' The estimate is the number of negative eigenvalues of `(r^2 - 1) I - r A + D`. Here `A` is the adjacency matrix, `D`
#' is the diagonal matrix of the degrees `d`, and `r^2` is `sum(d^2) / sum(d) - 1`. A few hubs whose degrees are far
#' above all others are left out.
#'
#' With weights it counts twice, with a logarithmic transform of the weights and with their ranks, and takes the higher
#' count. For a bipartite graph it gives the number in each mode. A directed graph is first counted without direction.
#' If that gives 1, it is counted by the net flow between communities, which can give one too few.
#'
#' @inheritParams cluster_spectral
#' @param method A string; see Assumptions.
#' @param max_k A whole number: the Bethe Hessian counts no further, and warns if it gets there.
#' @param hub_degree,prune_degree Whole numbers, both needed for `"pruning"` and for no other method.
#' @param weights `TRUE` to use the edge weights, `FALSE` to ignore them, or a string or numeric vector as in
#'   [as_coterie_graph()]. With `NULL`, `"multilevel"` uses any that `x` has, and `"bethe_hessian"` only those of a
#'   `coterie_graph` or a store.
#' @return A whole number. The Bethe Hessian gives at least 1; pruning gives 0 if no hub is left.
#' @references Saade, A., Krzakala, F. and Zdeborova, L. (2014). Spectral clustering of graphs with the Bethe Hessian.
#'   *Advances in Neural Information Processing Systems* 27.
#' @seealso [test_fit()] tests whether a fit has enough communities.
#' @concept model selection
#' @concept number of clusters
#' @concept stochastic block model
#' @examples
#' set.seed(1)
#' estimate_k(sample_blocks(rep(500, 4), matrix(1, 4, 4) + diag(9, 4), mean_degree = 15))
#'
#' g <- sample_planted_forest(rep(1000, 3), alpha = -0.5, theta = 1e-4)
#' estimate_k(g, method = "pruning", prune_degree = 6, hub_degree = 100)
#' @export
estimate_k <- function(x, ..., method = c("bethe_hessian", "pruning", "multilevel"), max_k = 50, hub_degree = NULL,
                       prune_degree = NULL, weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  check_reading_dots(...)
  method <- check_choice(method)
  max_k <- check_count(max_k, max = max_communities)
  if (method != "pruning" && !(is.null(hub_degree) && is.null(prune_degree))) {
    abort_coterie("`hub_degree` and `prune_degree` belong to `method = \"pruning\"`.")
  }
  if (method == "multilevel") {
    fit <- cluster_multilevel(x, ..., weights = weights, directed = directed, bipartite = bipartite, threads = threads)
    return(length(fit))
  }
  rule <- input_rule(weights, directed, bipartite)
  if (method == "pruning") {
    if (rule$action != "ignore") rule <- with_weight_rule(rule, weight_rule("cannot"))
    rule$edges_only <- TRUE
  }
  job <- start_job(x, 1L, threads, ..., stream = method == "bethe_hessian", rule = rule)
  if (method == "pruning") {
    return(run_on_graph(job, spar_cpp, 0L, pruning_options("threshold", hub_degree, prune_degree))$anchors)
  }
  k <- run_on_graph(job, count_communities_cpp, max_k)
  if (k == max_k) {
    warn_coterie(
      "The count of communities reached `max_k`, ", max_k, ", and there may be more.",
      hint = "Call `estimate_k()` with a higher `max_k`, or with `method = \"multilevel\"`."
    )
  }
  k
}
