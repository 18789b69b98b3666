# Generics of stats that have no meaning for a fit. Each stops with an error that says what to use instead.

#' Stop at a generic that has no meaning for a fit
#' @param what A string: what a fit lacks.
#' @param hint A string.
#' @noRd
refuse_generic <- function(what, hint) {
  abort_coterie("A fit of communities has no ", what, ".", hint = hint)
}

#' @importFrom stats fitted
#' @export
fitted.coterie_fit <- function(object, ...) {
  refuse_generic("fitted values", "`augment()` has each node's community, and `predict_edges()` judges pairs of nodes.")
}

#' @importFrom stats residuals
#' @export
residuals.coterie_fit <- function(object, ...) {
  refuse_generic("residuals", "To check the model, call `test_fit()`, or compare your graph with `simulate()`.")
}

#' @importFrom stats vcov
#' @export
vcov.coterie_fit <- function(object, ...) {
  refuse_generic("covariance matrix", "Given the labels its rates are independent, and `confint()` has intervals.")
}

#' @importFrom stats deviance
#' @export
deviance.coterie_fit <- function(object, ...) {
  refuse_generic("deviance", "`logLik()` gives its log-likelihood.")
}

#' @importFrom stats df.residual
#' @export
df.residual.coterie_fit <- function(object, ...) {
  refuse_generic("residual degrees of freedom", "`logLik()` has those of the model.")
}

#' @importFrom stats weights
#' @export
weights.coterie_fit <- function(object, ...) {
  refuse_generic("prior weights", "`tidy(fit, \"blocks\")` has the edges' total weight between communities.")
}

#' @importFrom stats anova
#' @export
anova.coterie_fit <- function(object, ...) {
  refuse_generic("analysis of variance", "Compare fits by the evidence in `glance()`, or call `test_fit()`.")
}
