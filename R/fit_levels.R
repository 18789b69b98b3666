# What a nested fit has beyond a flat one. Its `$hierarchy` holds each node's finest group in `groups`; those
# groups' `totals` and linked `pairs`; and for each of the `levels`, each group's community. Everything else
# about a level follows from those, without the graph. With weights, the totals and pairs add up strengths, and
# `by_count` and `by_weight` have the same for numbers of edges and for raw weights. With direction or two modes,
# their pairs have twice what goes each way, as `edges` and `back`; rows send to columns.
#
# The search's communities span two modes. Where the hierarchy says `apart`, the fit shows each as two.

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

#' Labels that span two modes, as labels that do not, the largest community first
#' @param labels An integer vector, from 1.
#' @param modes A raw vector.
#' @return A list: the `labels`, and for each of their communities the one that it `spans`, and its `mode`.
#' @noRd
split_by_mode <- function(labels, modes) {
  k <- max(labels)
  keys <- labels + k * as.integer(modes)
  order <- run_engine(rank_by_size_cpp, keys, 2L * k, threads = 1L)
  list(labels = match(seq_len(2 * k), order)[keys], spans = (order - 1L) %% k + 1L, mode = as.raw((order - 1L) %/% k))
}

#' A nested fit's fields, with each community as one of rows and one of columns
#' @param fields A list from `level_fields()`.
#' @param ends,weights Numeric matrices or `NULL`: twice the edges and the weights from rows to columns.
#' @noRd
set_modes_apart <- function(fields, ends, weights) {
  split <- split_by_mode(fields$membership, fields$hierarchy$modes)
  k <- length(split$spans)
  side <- ifelse(split$mode == as.raw(0), 1, -1)
  blocks <- function(twice) {
    if (!is.null(twice) && k <= max_communities) {
      sent <- twice[split$spans, split$spans, drop = FALSE] / 2 * outer(side, side, ">")
      sent + t(sent)
    }
  }
  totals <- fields$totals
  volume <- (totals$volume[split$spans] + side * (totals$skew[split$spans] %||% 0)) / 2
  apart <- list(
    membership = split$labels, k = k, sizes = tabulate(split$labels, k), block_ends = blocks(ends),
    totals = list(volume = volume, inner = double(k)), spans = split$spans, community_modes = split$mode,
    spanning_totals = totals
  )
  if (is_weighted(fields$hierarchy)) apart["block_weights"] <- list(blocks(weights))
  fields <- replace(fields, names(apart), apart)
  if (k < 2 * length(totals$nodes)) {
    # A community with no node of a mode leaves its share there to the others.
    whole <- c(fields, list(vcount = length(split$labels), node_modes = fields$hierarchy$modes))
    fields$probability <- keep_to_modes(listed_posteriors(whole), whole)[cbind(seq_along(split$labels), split$labels)]
  }
  fields
}

#' The community of each node in a mode, from that which spans both; `NA` where that has no node of the mode
#' @param fit A nested `coterie_fit` that keeps the modes apart.
#' @param spanning An integer vector.
#' @param modes An integer vector of 0 and 1, or a raw one.
#' @noRd
community_in_mode <- function(fit, spanning, modes) {
  match(2 * spanning + as.integer(modes), 2 * fit$spans + as.integer(fit$community_modes))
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

#' Each node's community at every level, as columns for `augment()`; none for a method that never nests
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

#' The pairs of communities that share `edges`, in ascending order, with their `weight` if any
#'
#' Without direction, `from` is at most `to`.
#' @param fit A nested `coterie_fit`.
#' @noRd
linked_pairs <- function(fit) {
  hierarchy <- fit$hierarchy
  merged <- function(groups) run_engine(level_graph_cpp, groups, chosen_level(fit), threads = resolve_threads(NULL))
  counts <- merged(hierarchy$by_count %||% hierarchy)
  each <- seq_along(counts$totals$inner)
  lower <- rep.int(each, counts$pairs$counts)
  upper <- counts$pairs$to + 1L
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
