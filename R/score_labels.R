#' The evidence for any partition
#'
#' Puts any labels on the scale by which [cluster_auto()] chooses, whether they come from this package, from
#' another, or from what you know of the nodes.
#'
#' *Evidence* is the log-probability of the graph and the labels under a model, less the same for one community, in
#' nats. The labels and every rate are paid for, so more groups do not simply score higher, and at 0 or below the
#' graph gives no reason to believe in them. It depends on the partition alone. There are two models, and in both the
#' nodes keep their degrees.
#'
#' * **Communities**: each has its own rate of inner edges, and the other edges fall at random. The formula is in
#'   [cluster_multilevel()].
#' * **Blocks**: every pair has a rate of its own, so groups may also avoid themselves, form chains or play roles. It
#'   is the description length of Peixoto (2017), with the uniform prior on degrees.
#'
#' Weights and direction each add a term: their probability, given the edges. A term that does not pay for itself is
#' left out, so weights that mean nothing do no harm. A weight is judged against those that its two ends usually have.
#'
#' `covariates` add a term too: their probability, given the labels. Those that say nothing about the edges are left
#' out, which takes a fit of the edges alone to decide.
#'
#' With two modes, communities span both and blocks lie within one. So labels that span the modes are split for the
#' blocks, and labels that keep them apart are paired for the communities and for modularity.
#'
#' @inheritParams cluster_auto
#' @param labels A vector with a label for each node, or a fit, from igraph or from here. Named labels are matched to
#'   the nodes by name.
#' @return A tibble with one row: `k`, the evidence under `communities` and under `blocks`, and `modularity`.
#' @references Peixoto, T. P. (2017). Nonparametric Bayesian inference of the microcanonical stochastic block model.
#'   *Physical Review E* 95, 012317.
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
