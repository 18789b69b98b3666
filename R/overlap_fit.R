# What a fit of overlapping communities says beyond its main ones.

#' Is it a fit by `cluster_overlapping()`?
#' @param fit Any object.
#' @noRd
is_overlapping <- function(fit) {
  inherits(fit, "coterie_overlapping")
}

#' Has some node of a fit several communities?
#' @param fit A `coterie_fit`.
#' @noRd
has_shared_nodes <- function(fit) {
  is_overlapping(fit) && any(fit$columns$.memberships > 1)
}

#' Stop where only a partition will do
#' @param fit A `coterie_fit`.
#' @param lacks A string: what a fit with overlap does not have.
#' @param hint A string.
#' @noRd
refuse_overlap <- function(fit, lacks, hint) {
  if (is_overlapping(fit)) abort_coterie("A fit of overlapping communities has no ", lacks, ".", hint = hint)
}

#' A fit's `$overlap`, once it is clear that the engine can read it
#' @param fit A `coterie_overlapping`.
#' @noRd
checked_overlap <- function(fit) {
  overlap <- .subset2(fit, "overlap")
  entries <- if (is.list(overlap)) overlap$entries
  within <- function(values, count, most, least = 0) {
    is.numeric(values) && length(values) == count && !anyNA(values) && all(values >= least & values <= most)
  }
  count <- if (is.list(entries)) length(entries$node)
  whole <- is.list(entries) && all(
    within(entries$node, count, fit$vcount, 1), within(entries$cluster, count, fit$k, 1),
    within(entries$share, count, 1), within(entries$probability, count, 1),
    within(overlap$random_shares, fit$vcount, 1), within(overlap$degrees, fit$vcount, 1e30),
    within(overlap$volumes, fit$k, Inf), within(overlap$inner_ends, fit$k, Inf), within(overlap$prior, 3, 1e30, 1e-30)
  )
  if (!whole) abort_coterie("This fit is damaged: its memberships are not whole.")
  overlap
}

#' The memberships of any fit: a list with each one's `node` and `cluster` as numbers, its `share` and its `probability`
#' @param fit A `coterie_fit`.
#' @noRd
fit_members <- function(fit) {
  if (is_overlapping(fit)) {
    return(member_entries(checked_overlap(fit)$entries))
  }
  n <- fit$vcount
  probability <- fit$probability %||% rep(NA_real_, n)
  list(node = seq_len(n), cluster = fit$membership, share = rep(1, n), probability = probability)
}

#' The engine's entries, without those of communities that a node is not in
#' @param entries A list of vectors.
#' @noRd
member_entries <- function(entries) {
  lapply(entries, `[`, entries$share > 0)
}

#' A row for each membership
#' @param fit A `coterie_fit`.
#' @param members A list as from `fit_members()`.
#' @param ids A vector: the nodes that it numbers.
#' @noRd
tidy_members <- function(fit, members = fit_members(fit), ids = fit_ids(fit)) {
  tibble::tibble(node = ids[members$node], cluster = as_community(members$cluster, fit), share = members$share)
}

#' A row for each pair of communities that share a node
#' @param fit A `coterie_fit`.
#' @noRd
tidy_overlaps <- function(fit) {
  members <- fit_members(fit)
  belongs <- Matrix::sparseMatrix(members$node, members$cluster, x = 1, dims = c(fit$vcount, fit$k))
  pairs <- Matrix::summary(Matrix::t(belongs) %*% belongs)
  pairs <- pairs[pairs$i > pairs$j, ]
  tibble::tibble(from = as_community(pairs$j, fit), to = as_community(pairs$i, fit), nodes = as.integer(pairs$x))
}

#' A row for each community, with all its members
#' @param fit A `coterie_overlapping`.
#' @noRd
tidy_overlapping_communities <- function(fit) {
  members <- fit_members(fit)
  sizes <- tabulate(members$cluster, fit$k)
  per <- function(total, count) ifelse(count > 0, total / count, NA_real_)
  tibble::tibble(
    cluster = as_community(seq_len(fit$k), fit), size = sizes, proportion = sizes / fit$vcount,
    mean_degree = per(fit$overlap$volumes, sizes), internal_share = per(fit$overlap$inner_ends, fit$overlap$volumes),
    shared = tabulate(members$cluster[fit$columns$.memberships[members$node] > 1], fit$k)
  )
}

#' The probabilities of a fit's memberships, and of the likeliest that it lacks
#' @param fit A `coterie_overlapping`.
#' @noRd
overlap_probs <- function(fit) {
  entries <- checked_overlap(fit)$entries
  probs <- Matrix::sparseMatrix(entries$node, entries$cluster, x = entries$probability, dims = c(fit$vcount, fit$k))
  if (fit$k <= max_communities) as.matrix(probs) else probs
}

#' The line on the overlap in a printed fit
#' @param fit A `coterie_overlapping`.
#' @noRd
overlap_line <- function(fit) {
  counts <- fit$columns$.memberships
  nodes <- function(count) paste(counted(count, "node"), if (count == 1) "is" else "are")
  paste0(
    nodes(sum(counts > 1)), " in several communities", if (max(counts) > 2) paste0(" (up to ", max(counts), ")"),
    if (any(counts == 0)) paste0(", and ", nodes(sum(counts == 0)), " in none"), "; see tidy(fit, \"members\")"
  )
}

#' @export
print.coterie_overlapping <- function(x, ...) {
  sizes <- tidy(x)$size
  writeLines(c(headline(glance(x), fit_size(x), 0, NULL), sizes_line(sizes, x), overlap_line(x)))
  invisible(x)
}

#' @export
summary.coterie_overlapping <- function(object, ...) {
  object <- check_fit(object)
  members <- fit_members(object)
  clusters <- as_cluster(members$cluster, object$k)
  communities <- tidy(object)
  communities$mean_probability <- as.vector(tapply(members$probability, clusters, mean))
  names <- object$names %||% as.character(seq_len(object$vcount))
  ranked <- order(members$share * object$degree[members$node], decreasing = TRUE)
  communities$best_connected <- unname(lapply(split(names[members$node[ranked]], clusters[ranked]), utils::head, 5))
  overlaps <- tidy_overlaps(object)
  largest <- overlaps[utils::head(order(-overlaps$nodes), 5), ]
  pairs <- paste0(largest$from, " and ", largest$to, " (", format_count(largest$nodes), ")")
  structure(
    list(
      glance = glance(object), communities = communities, settings = object$settings, overlaps = overlaps,
      uninformed = 0L, weighted = !is.null(object$weighting), size = fit_size(object),
      notes = c(
        overlap_line(object), if (nrow(largest) > 0) paste("Most nodes in common:", paste(pairs, collapse = ", ")),
        "The probabilities take the fitted model as true, so on a real network they are too confident."
      )
    ),
    class = "summary.coterie_fit"
  )
}

#' @export
as.list.coterie_overlapping <- function(x, ...) {
  members <- fit_members(x)
  split((x$names %||% seq_len(x$vcount))[members$node], as_community(members$cluster, x))
}

#' @export
`[[.coterie_overlapping` <- function(x, i) {
  as.list(x)[[i]]
}

#' @export
`[.coterie_overlapping` <- function(x, i) {
  as.list(x)[i]
}
