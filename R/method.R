# The `method` argument of `cluster_consensus()` and `group_coterie()`: a fitting function, from here or elsewhere.

#' The fitting function that `method` stands for
#' @param method The value to check as a fitting function or the name of one.
#' @noRd
check_method <- function(method) {
  if (is.function(method)) {
    return(method)
  }
  known <- list(
    auto = cluster_auto, bp = cluster_bp, consensus = cluster_consensus, degrees = cluster_degrees,
    distance = cluster_distance, gibbs = cluster_gibbs, multilevel = cluster_multilevel,
    overlapping = cluster_overlapping, pl = cluster_pl, predictive = cluster_predictive, spar = cluster_spar,
    spar_tree = cluster_spar_tree, spectral = cluster_spectral
  )
  if (!rlang::is_string(method, c(names(known), paste0("cluster_", names(known))))) {
    abort_argument(method, join_words(c("a fitting function", quoted(names(known))), "or"), "method")
  }
  known[[sub("^cluster_", "", method)]]
}

#' Is it one of this package's fitting functions?
#' @param method A function.
#' @noRd
is_own_method <- function(method) {
  identical(environment(method), topenv(environment(is_own_method)))
}

#' How the graph is read for a method: as that method would read it
#' @param method A function.
#' @inheritParams cluster_consensus
#' @noRd
method_rule <- function(method, weights, directed, bipartite) {
  takes <- function(argument) argument %in% names(formals(method))
  if (is_own_method(method) && !takes("weights") && is.null(c(weights, directed, bipartite))) {
    return(edges_only_rule())
  }
  prefers <- identical(method, cluster_multilevel) || !is_own_method(method)
  input_rule(weights %||% if (prefers) weight_rule("prefer"), directed, bipartite)
}

#' Refuse a `k` for the one method that has no such argument
#' @inheritParams passes_k
#' @noRd
refuse_needless_k <- function(method, k) {
  if (!is.null(k) && identical(method, cluster_spar_tree)) {
    abort_coterie("`cluster_spar_tree()` takes no `k`.", hint = "Give `min_size`, or use `method = \"spar\"`.")
  }
}

#' Is `k` passed on to a method? `NULL` is left out, except for `cluster_gibbs()`, whose `k` has no default.
#' @param method A function.
#' @param k The value that the user gave.
#' @noRd
passes_k <- function(method, k) {
  !is.null(k) || identical(method, cluster_gibbs)
}

#' The labels in a method's result, once it is clear that there is one for each node
#' @param fit Any object: what the method returned.
#' @param n A count: the nodes.
#' @noRd
method_labels <- function(fit, n) {
  if (!inherits(fit, "communities") || length(membership(fit)) != n) {
    abort_coterie("`method` must return the communities of ", counted(n, "node"), ", not ", describe(fit), ".")
  }
  as.vector(membership(fit))
}
