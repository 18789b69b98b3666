#' Cut a hierarchy of communities at a finer or coarser level
#'
#' @description
#' Use `cut_level()` when a fit has more communities than you want, or when you want another level of a nested fit. It
#' is to a fit what [stats::cutree()] is to a dendrogram. It returns a fit, and needs neither the graph nor a new
#' search.
#'
#' `tidy(fit, "levels")` lists the levels that a fit has. A fit that is not nested has one.
#'
#' @details
#' You may also ask for a `k` that no level has. Communities are then merged until `k` are left.
#'
#' * In a nested fit, those of the next finer level are merged: the smallest first, each into the one that it is most
#'   strongly linked to. The result has this partition as a further level.
#' * In any other fit of a block model, the merges are those that lose the least likelihood.
#' * A fit without a block model, such as one by [cluster_spar()] or [cluster_gibbs()], cannot be merged.
#'
#' Merging moves no single node and splits no community. So a new fit, such as `cluster_multilevel(x, k)`, is often a
#' little better, and is the only way to get more communities than the finest level has.
#'
#' @param fit A [coterie_fit] whose communities do not overlap.
#' @param level A whole number: a row of `tidy(fit, "levels")`, where 1 is the finest.
#' @param k A whole number, in place of `level`: how many communities to have, at most as many as level 1 has. For a
#'   bipartite graph, the number in each mode.
#' @inheritParams cluster_spectral
#' @return A [coterie_fit], with the labels, probabilities and scores of that level.
#' @seealso [cluster_multilevel()], which finds nested levels, and `autoplot(fit, "hierarchy")`, which draws them.
#' @concept hierarchical clustering
#' @concept resolution
#' @concept merge communities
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
  fit <- check_fit(if (!missing(fit)) fit, "fit")
  refuse_overlap(fit, "levels", "`cluster_overlapping(x, k, init = fit)` merges or splits its communities.")
  # With two modes, k is that of each.
  flat <- if (is.null(fit$community_modes)) fit$k else max(tabulate(as_mode(fit$community_modes)))
  counts <- if (is.null(fit$hierarchy)) flat else vapply(fit$hierarchy$levels, max, integer(1))
  if (is.null(level) == is.null(k)) abort_coterie("Give `level` or `k`, and not both.")
  if (is_count(k, counts[1] + 1, Inf)) {
    abort_coterie(
      "`k` is ", format_count(k), ", but the finest level has ", counted(counts[1], "community", "communities"), ".",
      hint = "`cluster_multilevel(x, k)` finds more."
    )
  }
  k <- check_count(k, max = counts[1], null = TRUE) %||% counts[check_count(level, max = length(counts))]
  if (is.null(fit$hierarchy)) {
    if (is.null(fit$structure) && k < flat) abort_coterie("A fit by ", fit$algorithm, " has no blocks to merge.")
    return(if (k == flat) fit else merge_blocks(fit, k, resolve_threads(threads)))
  }
  levels <- run_engine(
    cut_levels_cpp, fit$hierarchy, fit$posterior, k, identical(fit$settings$objective, "modularity"),
    threads = resolve_threads(threads)
  )
  fields <- level_fields(fit$hierarchy, fit$posterior, levels)
  with_fields(fit, fields)
}

#' A fit with the `fields` of another level. If the labels change, it loses its communities' names and stability.
#' @param fit A `coterie_fit`.
#' @param fields A named list.
#' @noRd
with_fields <- function(fit, fields) {
  same <- identical(fields$membership, fit$membership)
  changed <- replace(unclass(fit), names(fields), fields)
  if (!is.null(fit$covariate_model)) changed$format_version <- fit$format_version
  if (!same) changed <- add_evidence(changed[!names(changed) %in% c("community_names", "stability")], fit$structure)
  structure(changed, class = class(fit))
}

#' A fit without a hierarchy, merged down to `k` communities in each mode, by the loss in likelihood
#' @param fit A `coterie_fit`.
#' @param k,threads Counts.
#' @noRd
merge_blocks <- function(fit, k, threads) {
  modes <- fit$community_modes
  have <- if (is.null(modes)) c(0L, fit$k) else tabulate(as_mode(modes), 2)
  at <- order(as.integer(modes %||% raw(fit$k)))
  hosts <- run_engine(
    merge_table_cpp, fit$block_ends[at, at], have[1], sum(pmin(have, k)), min(have[1], k), threads = threads
  )[order(at)]
  hosts <- match(hosts, order(-rowsum(fit$sizes, hosts)))
  by_columns <- function(table, groups = hosts) unname(t(rowsum(t(table), groups)))
  merged <- function(table) {
    marks <- rep(seq_len(NCOL(table) / fit$k), each = fit$k)
    if (!is.null(table)) by_columns(unname(rowsum(table, hosts)), hosts + fit$k * marks)
  }
  tables <- c("block_ends", "block_arcs", "block_weights", "marked_ends")
  fields <- lapply(unclass(fit)[intersect(tables, names(fit))], merged)
  fields$membership <- hosts[fit$membership]
  fields$k <- max(hosts)
  fields$sizes <- tabulate(fields$membership)
  fields$community_modes <- modes[match(seq_len(fields$k), hosts)]
  edges <- function(x) x$block_arcs %||% x$block_ends
  fields$modularity <- modularity_cpp(fields$block_weights %||% edges(fields), fields$community_modes %||% raw())
  log_lik <- function(x) block_log_lik_cpp(edges(x), isTRUE(fit$directed))
  fields$log_lik <- fit$log_lik + log_lik(fields) - log_lik(fit)
  fields$parameters <- counted_parameters(fields)
  if (!is.null(fit$posterior)) {
    fields$posterior <- list(kind = "matrix", probs = by_columns(membership_probs(fit)))
    fields$probability <- fields$posterior$probs[cbind(seq_len(fit$vcount), fields$membership)]
  }
  with_fields(fit, fields)
}
