#' Consensus clustering, and the stability of communities
#'
#' @description
#' Fits many copies of the graph, each without a random few of its edges, and lets those fits vote on every node's
#' community. Use it on a real network when you need to know which labels to rely on: the probabilities of a single fit
#' take its model as true, and are too confident there. It costs as much as `runs` fits, so use [cluster_auto()] if you
#' need only the labels.
#'
#' It returns a fit in which a node's `.probability` is its share of the votes, and each community has a `stability`.
#' The share is close to how often the node keeps its community in further such fits.
#'
#' @section Assumptions:
#' The vote assumes no model beyond that of `method`. But it measures stability, not truth: every run may agree on a
#' label that is wrong, and the consensus is on average no closer to known classes than one fit is. An isolated node may
#' get all the votes, because every run makes the same guess; see `.informed` in [augment()].
#'
#' @section The vote:
#' Each community of each run is matched to the consensus community that holds most of its nodes, and each node takes
#' its commonest label. That is repeated until no node moves (compare Peixoto 2021). So the result may have fewer
#' communities than a run.
#'
#' A community that a run splits in two still gets all of its members' votes. Its `stability` in [tidy()] shows such
#' splits: it is the mean, over the runs, of the Jaccard index between the community and its best match. Hennig (2007)
#' calls a cluster stable above 0.75, and dissolved below 0.5.
#'
#' @section Running in parallel:
#' Every method uses `threads`. With `distributed = TRUE`, the runs are shared among the workers of your
#' [future::plan()], each of which gets a copy of the graph. The result is the same either way.
#'
#' @inheritParams cluster_auto
#' @param x A graph in any form that [as_coterie_graph()] takes. A graph on disk is loaded into memory. Multilayer
#'   networks are not supported.
#' @param k A number of communities as `method` takes it, or `NULL` to leave it to the method.
#' @param ... Further arguments for `method`. Where `x` is a table or a file, the arguments of [read_network()] say how
#'   to read it.
#' @param runs A whole number: how many fits vote.
#' @param keep A number above 0 and at most 1: the probability that an edge stays in a run. As in cross-validation, the
#'   runs take turns to leave out different edges. With 1, they differ only by their random starts.
#' @param method A fitting function, or the name of one, such as `"multilevel"`. A function from elsewhere, such as
#'   [igraph::cluster_louvain()], is given an igraph object, and must return a `communities` object.
#' @param distributed `TRUE` or `FALSE`: share the runs among the workers of the current [future::plan()]?
#' @param weights As in [as_coterie_graph()], except that `NULL` leaves it to `method` whether weights are used.
#' @return A [coterie_fit] of class `coterie_consensus`, whose edge counts and rates are those of the whole graph.
#'   [membership_probs()] has each node's share of the votes for every community, and [tidy()] has each community's
#'   `stability`.
#' @references Hennig, C. (2007). Cluster-wise assessment of cluster stability. *Computational Statistics & Data
#'   Analysis* 52, 258-271.
#'
#'   Peixoto, T. P. (2021). Revealing consensus and dissensus between network partitions. *Physical Review X* 11,
#'   021003.
#' @seealso `vignette("models")`. [test_fit()] checks the model itself.
#' @concept ensemble clustering
#' @concept bootstrap and resampling
#' @concept robustness
#' @concept uncertainty
#' @examples
#' set.seed(1)
#' fit <- cluster_consensus(igraph::make_graph("Zachary"), 2)
#' tidy(fit)
#' subset(augment(fit), .probability < 0.9)
#' @export
cluster_consensus <- function(x, k = NULL, ..., runs = 20, keep = 0.9, method = cluster_auto, distributed = FALSE,
                              weights = NULL, directed = NULL, bipartite = NULL, threads = NULL) {
  runs <- check_count(runs)
  keep <- check_number(keep, max = 1)
  if (keep == 0) abort_argument(keep, "a number above 0 and at most 1", "keep")
  method <- check_method(method)
  refuse_needless_k(method, k)
  if (check_flag(distributed)) check_future()
  dots <- list(...)
  if (identical(method, cluster_auto) && (!is.null(dots[["layer"]]) || (!missing(x) && is_graph_list(x)))) {
    abort_coterie("A consensus takes one graph, and not several layers.", hint = "Pool the layers' edges.")
  }
  reading <- rlang::names2(dots) %in% reading_arguments
  rule <- method_rule(method, weights, directed, bipartite)
  job <- rlang::inject(
    start_job(x, 1L, threads, !!!dots[reading], rule = rule, dense_weights = identical(method, cluster_auto))
  )
  check_memory(8 * as.double(runs) * node_count(job$graph), "The runs' labels", "Lower `runs`.")
  # The runs' graphs have no vertex attributes, so those that `covariates` names are looked up here.
  if (names_attributes(dots$covariates, x)) dots$covariates <- vertex_table(dots$covariates, x)
  plan <- plan_runs(job, k, method, dots[!reading], keep)
  plan$series <- draw_seed()
  plan$seeds <- replicate(runs, draw_seed())
  found <- if (distributed) runs_on_workers(plan, threads) else make_runs(plan, seq_len(runs), job$threads)
  settings <- list(k = if (is.null(k)) "estimated" else "given", runs = runs, keep = keep)
  consensus_fit(job, release(found), settings, plan$in_engine || keeps_modes_apart(found$value, job$graph))
}

#' Does every community of every run lie within one mode?
#' @param runs A list of lists with `labels`.
#' @param graph A `coterie_graph`.
#' @noRd
keeps_modes_apart <- function(runs, graph) {
  is_column <- as.logical(graph[["modes"]])
  !has_modes(graph) || !any(vapply(runs, function(run) any(run$labels[is_column] %in% run$labels[!is_column]), NA))
}

#' Hold the vote, and describe its result on the whole graph
#' @inheritParams new_fit
#' @param runs A list from `make_runs()`.
#' @param apart A flag from `keeps_modes_apart()`.
#' @noRd
consensus_fit <- function(job, runs, settings, apart) {
  result <- run_on_graph(job, vote_cpp, lapply(runs, `[[`, "labels"), !apart)
  vote <- result$vote
  reference <- runs[[vote$reference]]
  structures <- vapply(runs, `[[`, character(1), "structure")
  result[c("iterations", "converged")] <- vote[c("rounds", "converged")]
  result$structure <- names(which.max(table(structures)))
  algorithm <- paste("consensus of", counted(settings$runs, "run"), "of", reference$algorithm %||% "automatic choice")
  fit <- fit_of_labels(job, result, length(vote$stability), apart, "coterie_consensus", algorithm, settings)
  # The engine scored these communities as if each had nodes of both modes, so the final labels are scored again.
  if (!is.null(fit$spans)) {
    fit$modularity <- fit$hierarchy$modularities <- run_on_graph(job, labels_modularity_cpp, fit$membership)
    fit$evidence <- fit$hierarchy$evidences <- run_on_graph(job, evidence_cpp, fit$membership, fit$structure)
  }
  order <- fit$spans %||% seq_len(fit$k)
  fit$stability <- vote$stability[order]
  fit$community_names <- reference$names[vote$origins[order]]
  fit
}
