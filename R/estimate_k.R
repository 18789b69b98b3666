#' Estimate the number of communities
#'
#' `"bethe_hessian"` counts the negative eigenvalues of `(r^2 - 1) I - r A + D`, where `r^2` is
#' `sum(d^2) / sum(d) - 1` for the degrees `d`. It suits block models, sparse ones and those with hubs
#' included, and counts communities that link mostly among themselves. A few hubs that stand far above all
#' other nodes are left out. With `weights` it counts twice, by their
#' strengths and by their ranks, and takes the higher. With two modes it gives the number in each. With direction
#' it counts without, and where that gives 1, by the net flow between communities, which can be one too low.
#'
#' `"multilevel"` counts the communities of [cluster_multilevel()], however many there are. It suits real
#' networks, whose many small, dense groups the Bethe Hessian would count one by one. It misses communities
#' that are barely detectable.
#'
#' `"pruning"` suits networks that grew, and ignores weights. It removes the nodes of degree below `prune_degree`, and
#' counts the components that have a node of degree `hub_degree` or more; see [cluster_spar()].
#'
#' @inheritParams cluster_spectral
#' @param method A string.
#' @param max_k A whole number: the most that the Bethe Hessian counts. It warns on reaching it.
#' @param hub_degree,prune_degree Whole numbers, both needed for `"pruning"`.
#' @return A whole number. The Bethe Hessian gives at least 1; pruning gives 0 if no hub is left.
#' @references Saade, A., Krzakala, F. and Zdeborova, L. (2014). Spectral clustering of graphs with
#'   the Bethe Hessian. *Advances in Neural Information Processing Systems* 27.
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
