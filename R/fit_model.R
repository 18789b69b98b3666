#' Block model coefficients, confidence intervals, log-likelihood and BIC
#'
#' @description
#' Use these to report a fit as a statistical model. `coef()` gives the estimated probability of an edge between each
#' pair of communities, and `confint()` gives confidence intervals for those probabilities. `logLik()` and `nobs()` make
#' [stats::AIC()] and [stats::BIC()] work.
#'
#' @section Assumptions:
#' The intervals take the labels as given, and the edges as independent. Each is Wilson's interval for a binomial
#' proportion: the edges between two communities, out of their pairs of nodes.
#'
#' Where the labels are clear, the intervals cover as they should. Where many labels are in doubt they are too narrow,
#' and the fit overstates how much its communities differ. [cluster_consensus()] shows whether that is so.
#'
#' @section The likelihood:
#' It is the likelihood of the degree-corrected stochastic block model at the fit's labels, whatever method found them.
#' It ignores weights. The observations are the pairs of nodes that an edge could join.
#'
#' The degrees of freedom count the rates between communities, the nodes' degrees, and the labels. The labels count for
#' as many parameters as make their penalty in `BIC()` equal to -2 times their log-probability. So `BIC()` approximates
#' the integrated completed likelihood, or ICL (Daudin, Picard and Robin 2008).
#'
#' Compare only fits of the same graph. `AIC()` penalises the labels too little, and so favours too many communities. To
#' choose the number of communities, prefer the `evidence` in [glance()][tidy.coterie_fit], which needs no such
#' approximation.
#'
#' @section Generics that do not apply:
#' `fitted()`, `residuals()`, `vcov()`, `deviance()`, `df.residual()`, `weights()` and `anova()` stop with an error that
#' says what to use instead.
#'
#' So do all the functions on this page for a fit without a block model: one from [cluster_overlapping()], or from the
#' methods for networks that grew, such as [cluster_spar()] and [cluster_gibbs()].
#'
#' @param object A [coterie_fit].
#' @param parm A character or numeric vector: the names or positions of some of the coefficients. By default, all.
#' @param level A number between 0 and 1: the confidence level.
#' @param ... Must be empty.
#' @return
#' * `coef()`: a numeric vector, with a name such as `"1:2"` for each pair of communities that an edge could join. In a
#'   directed graph, `"1->2"` is for edges from the first community to the second. Above 1,000 communities it has only
#'   the pairs that share an edge.
#' * `confint()`: a matrix with a row for each coefficient. `tidy(fit, "blocks", conf.int = TRUE)` has the same
#'   intervals in a tibble.
#' * `logLik()`: a `logLik` object.
#' * `nobs()`: the number of pairs of nodes that an edge could join.
#' @references Daudin, J.-J., Picard, F. and Robin, S. (2008). A mixture model for random graphs. *Statistics and
#'   Computing* 18, 173-183.
#' @seealso `vignette("models")` for a worked example.
#' @family functions that use the fitted model
#' @concept stochastic block model
#' @concept model selection
#' @concept connectivity matrix
#' @concept integrated completed likelihood
#' @examples
#' set.seed(1)
#' g <- sample_blocks(c(200, 200), matrix(c(0.1, 0.01, 0.01, 0.05), 2))
#' fit <- cluster_pl(g, 2)
#' cbind(coef(fit), confint(fit))
#' BIC(cluster_pl(g, 1), fit, cluster_pl(g, 3))
#' @importFrom stats coef
#' @export
coef.coterie_fit <- function(object, ...) {
  check_dots_empty(...)
  rates <- linkable_blocks(check_block_model(object))
  stats::setNames(rates$probability, rates$name)
}

#' @rdname coef.coterie_fit
#' @importFrom stats confint
#' @export
confint.coterie_fit <- function(object, parm, level = 0.95, ...) {
  check_dots_empty(...)
  rates <- linkable_blocks(check_block_model(object))
  level <- check_number(level, max = 1, open = TRUE)
  if (!missing(parm)) rates <- rates[chosen_coefficients(parm, rates$name), ]
  bounds <- intervals(rates$edges, rates$pairs, level)
  percents <- format(50 * (1 + c(-level, level)), trim = TRUE, scientific = FALSE, digits = 3)
  matrix(c(bounds$conf.low, bounds$conf.high), ncol = 2, dimnames = list(rates$name, paste(percents, "%")))
}

#' @rdname coef.coterie_fit
#' @importFrom stats logLik
#' @export
logLik.coterie_fit <- function(object, ...) {
  check_dots_empty(...)
  object <- check_block_model(object)
  pairs <- nobs(object)
  structure(object$log_lik, df = count_parameters(object, pairs), nobs = pairs, class = "logLik")
}

#' @rdname coef.coterie_fit
#' @importFrom stats nobs
#' @export
nobs.coterie_fit <- function(object, ...) {
  # R's own callers pass `use.fallback`, so the dots are not checked.
  object <- check_block_model(object)
  n <- as.double(object$vcount)
  if (!is.null(object$node_modes)) {
    prod(tabulate(as_mode(object$node_modes), 2))
  } else {
    n * (n - 1) / (2 - isTRUE(object$directed))
  }
}

#' Check that it is a fit with a block model
#' @inheritParams check_fit
#' @noRd
check_block_model <- function(fit, arg = deparse(substitute(fit))) {
  checked <- check_fit(fit, arg)
  if (anyNA(checked$log_lik)) {
    abort_coterie(
      "A fit by ", checked$algorithm, " has no block model.",
      hint = "`cluster_pl(x, k, init = fit)` fits one from its labels."
    )
  }
  checked
}

#' The rows of `tidy(fit, "blocks")` that have `pairs` of nodes, each with its `name` as a coefficient
#' @param fit A `coterie_fit`.
#' @noRd
linkable_blocks <- function(fit) {
  blocks <- tidy(fit, "blocks")
  blocks$pairs <- block_trials(blocks, fit)
  blocks$name <- paste(blocks$from, blocks$to, sep = if (isTRUE(fit$directed)) "->" else ":")
  blocks[blocks$pairs > 0, ]
}

#' The positions of the coefficients that the user chose
#' @param parm The value that the user gave.
#' @param names A character vector.
#' @noRd
chosen_coefficients <- function(parm, names) {
  if (!is.character(parm) && !is.numeric(parm)) abort_argument(parm, "names or positions of coefficients", "parm")
  at <- match(parm, if (is.character(parm)) names else seq_along(names))
  if (anyNA(at)) {
    abort_coterie("The fit has no coefficient ", describe(parm[is.na(at)][1]), ".", hint = "`coef()` lists them.")
  }
  at
}

#' Confidence intervals for shares, as the columns `conf.low` and `conf.high`
#' @param successes,trials Numeric vectors.
#' @param level A number.
#' @noRd
intervals <- function(successes, trials, level) {
  bounds <- intervals_cpp(successes, trials, stats::qnorm((1 + level) / 2))
  tibble::tibble(conf.low = bounds$low, conf.high = bounds$high)
}

#' The degrees of freedom of a fit's likelihood
#' @param fit A `coterie_fit`.
#' @param pairs A number: its observations.
#' @noRd
count_parameters <- function(fit, pairs) {
  blocks <- blocks_by_mode(fit)
  sizes <- as.double(tabulate(blocks$labels))
  k <- length(sizes)
  directed <- isTRUE(fit$directed)
  modes <- as.integer(as_mode(blocks$mode %||% raw(k)))
  rates <- if (!is.null(blocks$mode)) prod(tabulate(modes, 2)) else if (directed) k^2 else k * (k + 1) / 2
  label_cost <- sum(sizes * log(stats::ave(sizes, modes, FUN = sum) / sizes))
  rates + (1 + directed) * (fit$vcount - k) + ceiling(2 * label_cost / log(max(pairs, 2)))
}
