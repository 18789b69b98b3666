# What a nested fit has beyond a flat one. Its `$hierarchy` holds each node's finest group in `groups`; those
# groups' `totals` and linked `pairs`; and for each of the `levels`, each group's community. Everything else
# about a level follows from those, without the graph. With weights, the totals and pairs add up strengths, and
# `by_count` and `by_weight` have the same for numbers of edges and for raw weights.

#' The fields that depend on the labels, for a result of the multilevel search
#' @inheritParams new_fit
#' @noRd
nested_fields <- function(job, result) {
  result$hierarchy$degree_log_lik <- run_engine(degree_log_lik_cpp, job$graph, threads = job$threads)
  result$hierarchy$weight_unit <- job$graph[["weight_unit"]]
  level_fields(result$hierarchy, result$posterior, result$levels)
}

#' The fields of a nested fit at its chosen level
#' @param hierarchy,posterior Lists: those fields, from the engine or from a fit at another level.
#' @param levels A list from the engine's `describe_levels()`.
#' @noRd
level_fields <- function(hierarchy, posterior, levels) {
  sizes <- as.integer(levels$totals$nodes)
  hierarchy[c("levels", "modularities", "evidences", "chosen")] <-
    levels[c("partitions", "modularities", "evidences", "chosen")]
  posterior$spread <- levels$spread
  weighted <- if (is_weighted(hierarchy)) {
    weights <- if (!is.null(levels$block_ends)) levels$block_weights * hierarchy$weight_unit
    list(strengths = levels$strengths, block_weights = weights)
  }
  c(weighted, list(
    membership = levels$labels,
    modularity = levels$modularities[levels$chosen],
    k = length(sizes),
    sizes = sizes,
    block_ends = levels$block_ends,
    totals = levels$totals,
    log_lik = levels$block_log_lik + hierarchy$degree_log_lik,
    probability = levels$probability,
    posterior = posterior,
    parameters = list(
      proportions = sizes / sum(sizes),
      block_probs = if (!is.null(levels$block_ends)) per_pair(levels$block_ends, sizes)
    ),
    hierarchy = hierarchy,
    format_version = 3L + is_weighted(hierarchy)
  ))
}

#' Each group's community at the level that the fit shows
#' @param fit A nested `coterie_fit`.
#' @noRd
chosen_level <- function(fit) {
  fit$hierarchy$levels[[fit$hierarchy$chosen]]
}

#' A row for each level
#' @param fit A `coterie_fit`.
#' @noRd
tidy_levels <- function(fit) {
  hierarchy <- fit$hierarchy %||%
    abort_coterie("This fit, by ", fit$algorithm, ", has no levels.", hint = "`cluster_multilevel()` finds them.")
  level <- seq_along(hierarchy$levels)
  tibble::tibble(
    level = level, k = vapply(hierarchy$levels, max, integer(1)), modularity = hierarchy$modularities,
    evidence = hierarchy$evidences, chosen = level == hierarchy$chosen
  )
}

#' Each node's community at every level, as columns for `augment()`; none for a flat fit
#' @param fit A `coterie_fit`.
#' @noRd
level_columns <- function(fit) {
  columns <- lapply(fit$hierarchy$levels, function(level) as_cluster(level[fit$hierarchy$groups], max(level)))
  stats::setNames(columns, sprintf(".level_%d", seq_along(columns)))
}

#' The line on the levels in a printed fit, or `NULL` where there is only one
#' @param fit A `coterie_fit`.
#' @noRd
levels_line <- function(fit) {
  if (length(fit$hierarchy$levels) > 1) {
    levels <- tidy_levels(fit)
    shown <- paste0(format_count(levels$k), ifelse(levels$chosen, " (chosen)", ""))
    paste0("Levels of ", join_words(shown), " communities; see cut_level()")
  }
}

#' The pairs of communities `from` <= `to` that share `edges`, in ascending order, with their `weight` if any
#' @param fit A nested `coterie_fit`.
#' @noRd
linked_pairs <- function(fit) {
  merged <- function(groups) run_engine(level_graph_cpp, groups, chosen_level(fit), threads = resolve_threads(NULL))
  counts <- merged(fit$hierarchy$by_count %||% fit$hierarchy)
  within <- which(counts$totals$inner > 0)
  from <- c(within, rep.int(seq_len(fit$k), counts$pairs$counts))
  sorted <- order(from)
  values <- function(level) c(level$totals$inner[within] / 2, level$pairs$edges)[sorted]
  list(
    from = from[sorted], to = c(within, counts$pairs$to + 1L)[sorted], edges = values(counts),
    weight = if (is_weighted(fit$hierarchy)) values(merged(fit$hierarchy$by_weight)) * fit$hierarchy$weight_unit
  )
}
