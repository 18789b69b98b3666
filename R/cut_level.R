#' Another level of a nested fit
#'
#' Gives the finer or coarser communities of a fit, as a fit. It needs neither the graph nor a new search.
#'
#' Where no level has `k` communities, those of the next finer level are merged, the smallest first and each into
#' the one that it is most strongly linked to. The result has that as a further level. No node moves, so
#' `cluster_multilevel(x, k)` is often a little better.
#'
#' @param fit A nested [coterie_fit]: from [cluster_multilevel()], or from [cluster_auto()] on its multilevel route.
#' @param level A whole number: a row of `tidy(fit, "levels")`, where 1 is the finest.
#' @param k A whole number, in place of `level`: the communities to have, up to those of level 1. With two modes,
#'   those in each.
#' @inheritParams cluster_spectral
#' @return The fit, with the labels, probabilities and scores of that level.
#' @examples
#' set.seed(1)
#' # 32 groups, in eight communities of four.
#' probs <- 0.001 + kronecker(diag(8), matrix(0.045, 4, 4)) + diag(0.7, 32)
#' fit <- cluster_multilevel(sample_blocks(rep(30, 32), probs))
#' tidy(fit, "levels")
#' cut_level(fit, 1)
#' cut_level(fit, k = 12)
#' @export
cut_level <- function(fit, level = NULL, ..., k = NULL, threads = NULL) {
  check_dots_empty(...)
  check_fit(if (!missing(fit)) fit, "fit")
  counts <- vapply(fit_hierarchy(fit)$levels, max, integer(1))
  if (is.null(level) == is.null(k)) abort_coterie("Give `level` or `k`, and not both.")
  if (is_count(k, counts[1] + 1, Inf)) {
    abort_coterie(
      "`k` is ", format_count(k), ", but the finest level has ", counted(counts[1], "community", "communities"), ".",
      hint = "`cluster_multilevel(x, k)` finds more."
    )
  }
  k <- check_count(k, max = counts[1], null = TRUE) %||% counts[check_count(level, max = length(counts))]
  levels <- run_engine(
    cut_levels_cpp, fit$hierarchy, fit$posterior, k, identical(fit$settings$objective, "modularity"),
    threads = resolve_threads(threads)
  )
  fields <- level_fields(fit$hierarchy, fit$posterior, levels)
  structure(replace(unclass(fit), names(fields), fields), class = class(fit))
}
