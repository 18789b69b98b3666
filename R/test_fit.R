#' Test whether a fit has enough communities
#'
#' Tests the hypothesis that the graph comes from a degree-corrected block model with the fit's communities, against
#' one with more. A small p-value says that some nodes which share a label link in different ways.
#'
#' It is a form of the subsampled chi-square test of Zhang and Amini (2023). The nodes are split at random. The larger
#' part gives each of its nodes `k + 1` coordinates, from its own edges alone. Each other node adds up the coordinates
#' of its neighbours in that part. Under the model these sums have a direction in which they are pure noise, and the
#' statistic measures their spread in it. Their test uses all directions, and so also reacts to nodes whose label is
#' in doubt; this one keeps its level on sparse graphs without a bootstrap.
#'
#' One split would decide too much, so the statistic is the mean of up to 64, over its standard error. Large graphs get
#' fewer, and at least 4. The splits are random: [set.seed()] makes the result exactly repeatable, and only a verdict
#' on the border changes with the seed. Above 24 communities, it tests bundles of closely linked ones, each on the edges
#' within it, and reports the worst with a correction for their number.
#'
#' The p-value rests on a normal approximation, which wants a few hundred nodes, and errs on the large side. The model
#' does not allow for hubs that are linked to nearly all of a community, and the test may reject it for those alone. A
#' large real network is rarely a block model, and is rejected at any `k`. `simulate()` then shows what it lacks.
#'
#' It ignores weights and direction.
#'
#' @param fit A [coterie_fit] whose communities do not overlap.
#' @param x The graph that was fitted, in any form that [as_coterie_graph()] takes. Its nodes are matched to the fit's
#'   by name where both have names.
#' @inheritParams cluster_spectral
#' @return A tibble with one row: the `statistic`, which is about standard normal under the model; its one-sided
#'   `p.value`; the fit's `k`; and the `method`. The first two are `NA`, with a warning, if the graph has too few edges.
#' @references Zhang, L. and Amini, A. A. (2023). Adjusted chi-square test for degree-corrected block models.
#'   *The Annals of Statistics* 51, 2366-2385.
#' @examples
#' set.seed(1)
#' g <- sample_blocks(rep(500, 3), matrix(1, 3, 3) + diag(7, 3), mean_degree = 15)
#' test_fit(cluster_pl(g, 2), g)
#' test_fit(cluster_pl(g, 3), g)
#' @export
test_fit <- function(fit, x, ..., threads = NULL) {
  check_reading_dots(...)
  fit <- check_fit(if (!missing(fit)) fit, "fit")
  refuse_overlap(fit, "block model to test", "`cluster_pl(x, k, init = fit)` fits one from its main communities.")
  rule <- if (is.null(fit$node_modes)) edges_only_rule() else input_rule(weight_rule("cannot"), bipartite = TRUE)
  job <- start_job(x, 1L, threads, ..., rule = rule)
  labels <- given_labels(fit, job$graph, NULL, "fit")
  # A community that spans two modes is a block in each.
  if (has_modes(job$graph)) labels <- recode_labels(2L * labels + as.integer(job$graph$modes), "fit")
  job$graph <- without(job$graph, "modes")
  statistic <- run_on_graph(job, test_fit_cpp, labels, memory_limit(), random = TRUE)
  if (is.na(statistic)) {
    warn_coterie("The graph has too few edges to test ", counted(fit$k, "community", "communities"), ".")
  }
  tibble::tibble(
    statistic = statistic, p.value = stats::pnorm(statistic, lower.tail = FALSE), k = fit$k,
    method = "subsampled test of a degree-corrected block model"
  )
}
