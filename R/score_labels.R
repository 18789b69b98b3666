#' Score any partition of a network by its evidence and modularity
#'
#' @description
#' Use it to compare partitions of one graph when you have no true labels. They may come from this package, from another
#' such as igraph, or from an attribute of the nodes. To measure how well two partitions agree with each other, use
#' [ami()] or [misclustering()].
#'
#' It returns the modularity, and the *evidence* under two stochastic block models, which is the score by which
#' [cluster_auto()] chooses. Higher is better.
#'
#' @section The evidence:
#' The evidence is the log-probability of the graph and the labels under a model, less the same for one community. It is
#' in natural logarithms (nats), and is like a log Bayes factor, or a saving in description length. The labels and the
#' model's parameters carry a penalty, so more groups do not simply score higher. It does not depend on the method that
#' found the labels, and does not compare across graphs. At 0 or below, this exact partition explains the graph no
#' better than one community. The graph may still have faint communities, which [cluster_auto()] finds by summing over
#' many similar partitions.
#'
#' @section Assumptions:
#' Both models are degree-corrected, and take the edges as independent given the labels.
#'
#' * **Communities**: each group has its own rate of inner edges, and the other edges fall at random. The formula is in
#'   [cluster_multilevel()].
#' * **Blocks**: every pair of groups has its own rate, so groups may also avoid themselves, form chains or play roles.
#'   This is the model of Peixoto (2017), with the uniform prior on degrees.
#'
#' @section Weights, direction, two modes and covariates:
#' Weights and direction each add their log-probability given the edges and the labels, but only if that raises the
#' evidence. So weights that are unrelated to the groups do no harm. A weight is judged against those that its two nodes
#' usually have.
#'
#' `covariates` add their log-probability given the labels. Those that are unrelated to the edges are left out. Deciding
#' that takes a fit of the graph, so it is slower.
#'
#' In a bipartite graph, communities have nodes of both modes and blocks have nodes of one. So a group with both is
#' split in two for the blocks. Groups that have one mode each are paired for the communities and for modularity.
#'
#' @inheritParams cluster_auto
#' @param labels A vector with a label for each node, or a fit, from igraph or from here. Named labels are matched to
#'   the nodes by name.
#' @return A tibble with one row: the number of groups `k`, the evidence as `communities` and as `blocks`, and the
#'   `modularity`.
#' @references Peixoto, T. P. (2017). Nonparametric Bayesian inference of the microcanonical stochastic block model.
#'   *Physical Review E* 95, 012317.
#' @seealso [test_fit()] for a test of goodness of fit.
#' @concept model selection
#' @concept minimum description length
#' @concept modularity
#' @concept partition quality
#' @examples
#' karate <- igraph::make_graph("Zachary")
#' set.seed(1)
#' score_labels(karate, cluster_auto(karate))
#' score_labels(karate, igraph::cluster_louvain(karate))
#' @export
score_labels <- function(x, labels, ..., covariates = NULL, weights = NULL, directed = NULL, bipartite = NULL,
                         threads = NULL) {
  check_reading_dots(...)
  if (missing(labels)) abort_coterie("`labels` is missing.", hint = "Give a label for each node, or a fit.")
  rule <- input_rule(weights, directed, bipartite)
  job <- start_job(x, 1L, threads, ..., stream = is.null(covariates), rule = rule, dense_weights = TRUE)
  labels <- given_labels(labels, job$graph, NULL, "labels")
  evidence <- run_on_graph(job, evidence_cpp, labels, c("communities", "blocks"))
  if (!is.null(covariates)) {
    covariates <- read_covariates(covariates, x, job$graph)
    given <- engine_covariates(covariates, node_count(job$graph))
    check_covariate_memory(given)
    term <- run_on_graph(job, covariate_term_cpp, labels, given, random = TRUE)
    remark_on_unused(covariates, term$relevance$used)
    evidence <- evidence + term$evidence
  }
  tibble::tibble(
    k = max(labels), communities = evidence[1], blocks = evidence[2],
    modularity = if (edge_count(job$graph) > 0) run_on_graph(job, labels_modularity_cpp, labels) else NA_real_
  )
}
