#' The matrix of edge probabilities
#' @param fit A `coterie_fit`.
#' @noRd
plot_blocks <- function(fit) {
  k <- drawn_communities(fit)
  cells <- tibble::tibble(from = rep(seq_len(k), k), to = rep(seq_len(k), each = k))
  pairs <- possible_pairs(fit, cells$from, cells$to)
  ends <- fit$block_arcs %||% fit$block_ends %||% largest_block_ends(fit, k)
  cells$probability <- per_pair(as.vector(ends), pairs = pairs)
  weighted <- !is.null(fit$weighting)
  if (weighted) {
    weights <- fit$block_weights %||% largest_block_ends(fit, k, "weight")
    cells$weight <- ifelse(pairs > 0, as.vector(weights) / pairs, NA)
  }
  order <- linked_order(matrix(ends, k), fit$community_modes[seq_len(k)])
  cells$row <- match(cells$from, order$rows)
  cells$column <- match(cells$to, order$columns)
  if (!is.null(fit$community_modes)) {
    cells <- cells[fit$community_modes[cells$from] < fit$community_modes[cells$to], ]
    for (axis in c("from", "to")) cells[[axis]] <- factor(cells[[axis]])
  }
  shown <- if (weighted) "weight" else "probability"
  linked <- cells[[shown]][which(cells[[shown]] > 0)]
  limits <- log_limits(linked)
  breaks <- probability_breaks(limits)
  notes <- c(drawn_caption(fit), if (length(linked) < nrow(cells)) "White cells have no edges.")
  ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$row, fill = log_or_na(.data[[shown]]))) +
    # An image is far quicker than many rectangles, but some PDF viewers blur a small one.
    (if (k <= 60) ggplot2::geom_tile(colour = "white", linewidth = min(0.5, 4 / k)) else ggplot2::geom_raster()) +
    (if (nrow(cells) <= 36) cell_labels(cells[[shown]], limits)) +
    ggplot2::scale_fill_viridis_c(
      if (weighted) "Mean weight\nof a pair" else "Edge\nprobability",
      # Darker is denser, so that the empty cells of a sparse matrix recede with the faint ones.
      option = "mako", direction = -1, begin = 0.1, end = 0.97, na.value = "white",
      limits = limits, breaks = log10(breaks), labels = format_probability(breaks),
      guide = if (length(linked) > 0 && k > 1) "colourbar" else "none"
    ) +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::labs(
      title = paste(if (weighted) "Weight" else "Edges", "between communities"),
      subtitle = size_in_words(fit$vcount, glance(fit)$edges, edge_words(FALSE, isTRUE(fit$directed)), NULL),
      caption = if (length(notes) > 0) paste(notes, collapse = " ")
    ) +
    plot_theme(
      panel.grid.major = ggplot2::element_blank(), panel.border = ggplot2::element_rect(fill = NA, colour = "grey80")
    ) +
    block_axes(fit, order)
}

#' The edge ends among the `k` largest communities of a fit that keeps no such matrix
#' @param fit A nested `coterie_fit`.
#' @param k A count.
#' @param what A string: a column of `linked_pairs()`.
#' @noRd
largest_block_ends <- function(fit, k, what = "edges") {
  pairs <- linked_pairs(fit)
  kept <- pmax(pairs$from, pairs$to) <= k
  ends <- matrix(0, k, k)
  ends[cbind(pairs$from, pairs$to)[kept, , drop = FALSE]] <- pairs[[what]][kept]
  if (isTRUE(fit$directed)) ends else ends + t(ends)
}

#' The communities of the `rows` and of the `columns`, in an order that puts linked ones together
#' @param ends A numeric matrix of the edge ends between communities.
#' @param modes A raw vector with each one's mode, or `NULL`.
#' @noRd
linked_order <- function(ends, modes) {
  ends <- ends + t(ends)
  volume <- pmax(rowSums(ends), 1e-9)
  order <- 1L
  if (nrow(ends) > 1) {
    # Average linkage by volume joins the two groups whose edges most exceed what chance would give them.
    affinity <- ends / outer(volume, volume)
    tree <- stats::hclust(stats::as.dist(max(affinity) - affinity), "average", members = volume)
    runs <- list()
    for (step in seq_len(nrow(tree$merge))) {
      parts <- lapply(tree$merge[step, ], function(part) if (part < 0) -part else runs[[part]])
      parts <- parts[order(vapply(parts, min, integer(1)))]
      runs[[step]] <- join_runs(parts[[1]], parts[[2]], ends)
    }
    order <- runs[[length(runs)]]
    if (order[1] > order[length(order)]) order <- rev(order)
  }
  of_mode <- function(mode) if (is.null(modes)) order else order[modes[order] == as.raw(mode)]
  list(rows = of_mode(0), columns = of_mode(1))
}

#' Two runs of communities end to end, each turned so that its members with links to the other lie near it
#' @param first,second Integer vectors.
#' @inheritParams linked_order
#' @noRd
join_runs <- function(first, second, ends) {
  between <- ends[first, second, drop = FALSE]
  leans_late <- function(links) sum(links * (seq_along(links) - (length(links) + 1) / 2))
  c(
    if (leans_late(rowSums(between)) < 0) rev(first) else first,
    if (leans_late(colSums(between)) > 0) rev(second) else second
  )
}

#' The two axes: communities, senders by receivers, or rows by columns
#' @param fit A `coterie_fit`.
#' @param order A list from `linked_order()`.
#' @noRd
block_axes <- function(fit, order) {
  titles <- if (!is.null(fit$community_modes)) {
    c("Community of columns", "Community of rows")
  } else if (isTRUE(fit$directed)) {
    c("Receiving community", "Sending community")
  } else {
    rep("Community", 2)
  }
  axis <- function(scale, title, communities, crowded) {
    # The numbers are out of order, so every one is named while they fit, and then those of the largest.
    ranked <- order(communities)
    breaks <- Reduce(function(kept, at) {
      if (all(abs(at - kept) >= length(communities) / 45)) c(kept, at) else kept
    }, ranked, integer())
    scale(
      title,
      breaks = breaks, labels = community_names(fit)[communities[breaks]],
      guide = if (crowded) ggplot2::guide_axis(angle = 90) else ggplot2::waiver()
    )
  }
  list(
    axis(ggplot2::scale_x_continuous, titles[1], order$columns, length(order$columns) > 20),
    axis(ggplot2::scale_y_reverse, titles[2], order$rows, FALSE),
    if (max(lengths(order)) > 20) ggplot2::theme(axis.text = ggplot2::element_text(size = 6))
  )
}

#' The log is taken here because ggplot2 3.4 and 3.5 name a scale's transformation differently
#' @param probability A numeric vector.
#' @noRd
log_or_na <- function(probability) {
  log10(replace(probability, which(probability == 0), NA))
}

#' The ends of the colour scale, in logs. They span a factor of 2 at least, so that noise does not look like structure.
#' @param linked A numeric vector of probabilities above 0.
#' @noRd
log_limits <- function(linked) {
  ends <- log10(if (length(linked) > 0) range(linked) else c(1, 1))
  c(min(ends[1], ends[2] - log10(2)), ends[2])
}

#' Two to six round probabilities
#' @param limits A numeric vector from `log_limits()`.
#' @noRd
probability_breaks <- function(limits) {
  for (steps in list(1, c(1, 3), c(1, 2, 5), c(1, 1.5, 2, 3, 5, 7))) {
    breaks <- as.vector(outer(steps, 10^seq(floor(limits[1]), ceiling(limits[2]))))
    breaks <- breaks[log10(breaks) >= limits[1] & log10(breaks) <= limits[2]]
    if (length(breaks) >= 3) break
  }
  breaks[seq(1, length(breaks), by = ceiling(length(breaks) / 6))]
}

#' Two digits each, and all in one notation, so that they compare at a glance
#' @param probability A numeric vector.
#' @noRd
format_probability <- function(probability) {
  text <- sprintf(if (any(probability > 0 & probability < 1e-4, na.rm = TRUE)) "%.1e" else "%.2g", probability)
  large <- which(probability >= 100 & probability < 1e6)
  text[large] <- format_count(signif(probability[large], 2))
  text <- sub("e-0", "e-", sub(".0e", "e", text, fixed = TRUE), fixed = TRUE)
  replace(replace(text, probability %in% 0, "0"), is.na(probability), "")
}

#' A layer that prints each cell's probability, light on dark and dark on light
#' @param values A numeric vector, with one for each cell.
#' @param limits A numeric vector from `log_limits()`.
#' @noRd
cell_labels <- function(values, limits) {
  dark <- log10(values) > mean(limits)
  ggplot2::geom_text(
    label = format_probability(values),
    colour = ifelse(dark %in% TRUE, "white", "black"), size = if (length(values) <= 16) 3.3 else 2.6
  )
}
