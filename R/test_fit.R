#' Goodness-of-fit test for a stochastic block model
#'
#' @description
#' Use `test_fit()` to ask whether a fit has enough communities. The null hypothesis is that the graph comes from a
#' degree-corrected stochastic block model with the fit's communities. The alternative is a model with more. It returns
#' the statistic and its p-value. A small p-value says that some nodes which share a label link in different ways.
#'
#' @details
#' The test is a form of the subsampled chi-square test of Zhang and Amini (2023). It splits the nodes at random, finds
#' in one part a pattern of linking that the communities do not explain, and measures that pattern in the other part.
#' Their test looks at all patterns, and so also reacts to nodes whose label is in doubt. This one keeps its level on
#' sparse graphs without a bootstrap.
#'
#' The statistic combines several random splits. [set.seed()] makes it exactly repeatable, and only a borderline verdict
#' changes with the seed. A fit with many communities is tested in groups of closely linked ones, and the worst group is
#' reported, with a correction for multiple testing.
#'
#' @section Assumptions:
#' * The p-value rests on a normal approximation, which needs a few hundred nodes. It errs on the large side.
#' * Weights and direction are ignored.
#' * The model does not allow for hubs that are linked to nearly all of a community. The test may reject it for those
#'   alone.
#' * A large real network is rarely a block model, and is rejected at any `k`. Then [simulate()][simulate.coterie_fit]
#'   shows what the model lacks.
#'
#' @param fit A [coterie_fit] whose communities do not overlap.
#' @param x The graph that was fitted, in any form that [as_coterie_graph()] takes. Its nodes are matched to the fit's
#'   by name where both have names.
#' @inheritParams cluster_spectral
#' @return A tibble with one row.
#' * `statistic`: about standard normal under the null hypothesis.
#' * `p.value`: its one-sided p-value. Both are `NA`, with a warning, if the graph has too few edges.
#' * `k`: the fit's number of communities.
#' * `method`: the name of the test.
#' @references Zhang, L. and Amini, A. A. (2023). Adjusted chi-square test for degree-corrected block models.
#'   *The Annals of Statistics* 51, 2366-2385.
#' @seealso [estimate_k()] to estimate the number of communities, and `vignette("models")` for a worked example.
#' @family functions that use the fitted model
#' @concept goodness of fit
#' @concept hypothesis test
#' @concept number of communities
#' @concept stochastic block model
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
