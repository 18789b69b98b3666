# The levels of a nested fit. Each level is a partition of the same small *groups* of nodes. So the fit keeps the graph
# of those groups, and computes any level's sizes, edge counts and scores from it, without the user's graph.
#
# A nested fit's `$hierarchy` has:
#
# * `groups`: each node's group;
# * `levels`: for each level, the finest first, each group's community; and `chosen`, the level that the fit shows;
# * `totals`: each group's number of `nodes`, its `volume` (the sum of their degrees), and the `inner` part of that;
# * `pairs`: the pairs of groups that share an edge, and the `edges` between them.
#
# In a weighted fit, `totals` and `pairs` add up the weights as the model scales them. `by_count` then has the same
# two tables for the numbers of edges, and `by_weight` for the weights before that scaling.
#
# In a directed or bipartite graph, a pair of groups has two counts: `edges` from the lower group to the higher, and
# `back` for the other direction. Both are doubled, so that their mean is the count without direction. An edge of a
# bipartite graph is taken to go from its row to its column. R/fit_modes.R has the rest on such graphs.

#' The fields that depend on the labels, for a result of the multilevel search
#' @inheritParams new_fit
#' @noRd
nested_fields <- function(job, result) {
  result$hierarchy$degree_log_lik <- run_engine(degree_log_lik_cpp, job$graph, threads = job$threads)
  result$hierarchy$weight_unit <- job$graph[["weight_unit"]]
  result$hierarchy$modes <- job$graph[["modes"]]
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
  # `one_way`: the engine counted each direction apart, as it does for a directed or a bipartite graph.
  one_way <- !is.null(hierarchy$by_count$pairs$back)
  directed <- one_way && !has_modes(hierarchy)
  both_ways <- function(blocks) if (one_way && !is.null(blocks)) (blocks + t(blocks)) / 2 else blocks
  weights <- if (!is.null(levels$block_weights)) levels$block_weights * hierarchy$weight_unit
  weighted <- if (is_weighted(hierarchy)) {
    between <- if (directed && !is.null(weights)) weights / 2 else both_ways(weights)
    list(strengths = levels$strengths, block_weights = between)
  }
  fields <- c(weighted, list(
    membership = levels$labels,
    modularity = levels$modularities[levels$chosen],
    k = length(sizes),
    sizes = sizes,
    block_ends = both_ways(levels$block_ends),
    totals = levels$totals,
    log_lik = levels$block_log_lik + hierarchy$degree_log_lik,
    probability = levels$probability,
    posterior = posterior,
    parameters = NULL,
    hierarchy = hierarchy,
    format_version = if (one_way) 5L else 3L + is_weighted(hierarchy)
  ))
  if (directed) fields["block_arcs"] <- list(if (!is.null(levels$block_ends)) levels$block_ends / 2)
  if (isTRUE(hierarchy$apart)) {
    fields <- set_modes_apart(fields, levels$block_ends, weights)
  } else if (has_modes(hierarchy)) {
    fields$row_sizes <- as.double(tabulate(levels$labels[hierarchy$modes == as.raw(0)], fields$k))
  }
  fields$parameters <- counted_parameters(fields)
  fields
}

#' Each node's community at a level
#' @param hierarchy A list: that of a nested fit.
#' @param level An integer vector: each group's community.
#' @noRd
level_labels <- function(level, hierarchy) {
  labels <- level[hierarchy$groups]
  if (isTRUE(hierarchy$apart)) split_by_mode(labels, hierarchy$modes)$labels else labels
}

#' Each group's community at the level that the fit shows. Without a hierarchy the groups are the communities.
#' @param fit A `coterie_fit`.
#' @noRd
chosen_level <- function(fit) {
  if (is.null(fit$hierarchy)) seq_len(fit$k) else fit$hierarchy$levels[[fit$hierarchy$chosen]]
}

#' A row for each level. A fit without a hierarchy has one.
#' @param fit A `coterie_fit`.
#' @noRd
tidy_levels <- function(fit) {
  hierarchy <- fit$hierarchy %||%
    list(levels = list(seq_len(fit$k)), modularities = fit$modularity, evidences = fit$evidence, chosen = 1L)
  level <- seq_along(hierarchy$levels)
  labels <- if (isTRUE(hierarchy$apart)) lapply(hierarchy$levels, level_labels, hierarchy) else hierarchy$levels
  k <- vapply(labels, max, integer(1))
  tibble::tibble(
    level = level, k = k, modularity = hierarchy$modularities,
    evidence = hierarchy$evidences, chosen = level == hierarchy$chosen,
    gaps = if (!is.null(hierarchy$k_with_gaps)) k <= hierarchy$k_with_gaps
  )
}

#' Each node's community at every level, as columns for `augment()`
#'
#' A method that can find levels always has `.level_1`, so that its columns do not depend on the graph.
#' @param fit A `coterie_fit`.
#' @noRd
level_columns <- function(fit) {
  labels <- lapply(fit$hierarchy$levels, level_labels, fit$hierarchy)
  if (length(labels) == 0 && inherits(fit, c("coterie_auto", "coterie_multilevel"))) labels <- list(fit$membership)
  columns <- lapply(labels, function(x) as_cluster(x, max(x)))
  stats::setNames(columns, sprintf(".level_%d", seq_along(columns)))
}

#' The lines on the levels in a printed fit, or `NULL` where there is nothing to say
#' @param fit A `coterie_fit`.
#' @noRd
levels_line <- function(fit) {
  listed <- if (length(fit$hierarchy$levels) > 1) {
    levels <- tidy_levels(fit)
    shown <- paste0(format_count(levels$k), ifelse(levels$chosen, " (chosen)", ""))
    paste0("Levels of ", join_words(shown), " communities; see cut_level()")
  }
  c(listed, gaps_line(fit))
}

#' The pairs of communities that share an edge, in ascending order
#' @param fit A nested `coterie_fit`.
#' @return A list of vectors: the communities `from` and `to`, the `edges` between them, and any total `weight`.
#'   Without direction, `from` is at most `to`.
#' @noRd
linked_pairs <- function(fit) {
  hierarchy <- fit$hierarchy
  merged <- function(groups) run_engine(level_graph_cpp, groups, chosen_level(fit), threads = resolve_threads(NULL))
  counts <- merged(hierarchy$by_count %||% hierarchy)
  each <- seq_along(counts$totals$inner)
  lower <- rep.int(each, counts$pairs$counts)
  upper <- counts$pairs$to + 1L
  # The pairs are listed in this order: each community with itself, the lower with the higher, and then the reverse.
  ordered <- isTRUE(fit$directed) || isTRUE(hierarchy$apart)
  from <- c(each, lower, if (ordered) upper)
  to <- c(each, upper, if (ordered) lower)
  if (isTRUE(hierarchy$apart)) {
    ends <- list(community_in_mode(fit, from, 0), community_in_mode(fit, to, 1))
    from <- do.call(pmin, ends)
    to <- do.call(pmax, ends)
  }
  values <- function(level) {
    ways <- list(level$pairs$edges, level$pairs$back %||% level$pairs$edges)
    c(level$totals$inner, if (ordered) unlist(ways) else ways[[1]] + ways[[2]]) / 2
  }
  kept <- which(values(counts) > 0)
  kept <- kept[order(from[kept], to[kept])]
  list(
    from = from[kept], to = to[kept], edges = values(counts)[kept],
    weight = if (is_weighted(hierarchy)) values(merged(hierarchy$by_weight))[kept] * hierarchy$weight_unit
  )
}
