# How the pictures of a network show overlap. A node with several communities is a pie, with a slice for each share.

# Each set of communities gets a disc of its own, up to this many sets. More would crowd out the communities.
most_sets_apart <- 40

#' The disc in which each of a fit's nodes is drawn: that of its set of communities, or of its main one
#' @param fit A `coterie_fit`.
#' @noRd
disc_labels <- function(fit) {
  slices <- pie_slices(fit, seq_len(fit$vcount))
  sets <- vapply(split(slices$cluster, slices$vertex), function(own) paste(sort(own), collapse = " "), character(1))
  distinct <- unique(sets)
  if (length(distinct) > most_sets_apart) {
    return(fit$membership)
  }
  replace(fit$membership, as.integer(names(sets)), fit$k + match(sets, distinct))
}

#' The memberships of the drawn nodes that have several: each one's `vertex`, `cluster` and `share`, by vertex
#' @inheritParams disc_labels
#' @param at An integer vector: each vertex's place in the fit.
#' @noRd
pie_slices <- function(fit, at) {
  members <- fit_members(fit)
  vertex <- match(members$node, at)
  kept <- which(!is.na(vertex) & tabulate(members$node, fit$vcount)[members$node] > 1)
  kept <- kept[order(vertex[kept], members$cluster[kept])]
  list(vertex = vertex[kept], cluster = members$cluster[kept], share = members$share[kept])
}

#' For each edge, the community that its nodes share, or `NA`. Of several, it is that in which they have the most.
#' @inheritParams disc_labels
#' @param from,to Integer vectors: the edges' nodes, by their places in the fit.
#' @noRd
edge_communities <- function(fit, from, to) {
  members <- fit_members(fit)
  shares <- Matrix::sparseMatrix(members$cluster, members$node, x = members$share, dims = c(fit$k, fit$vcount))
  both <- Matrix::summary(Matrix::drop0(shares[, from, drop = FALSE] * shares[, to, drop = FALSE]))
  ranked <- order(both$x)
  replace(rep(NA_integer_, length(from)), both$j[ranked], both$i[ranked])
}

#' The pies, as a layer of ggplot2
#' @inheritParams disc_labels
#' @param slices A list from `pie_slices()`.
#' @param nodes A tibble from `node_picture()`.
#' @param radius A numeric vector: that of each node, in the units of the layout.
#' @noRd
pie_layer <- function(fit, slices, nodes, radius) {
  corners <- 16
  end <- stats::ave(slices$share, slices$vertex, FUN = cumsum)
  slice <- rep(seq_along(end), each = corners)
  # The first corner is the centre, and the others run clockwise along the rim.
  along <- rep(c(0, seq(0, 1, length.out = corners - 1)), length(end))
  vertex <- slices$vertex[slice]
  reach <- radius[vertex] * (seq_len(corners) > 1)
  angle <- 2 * pi * (end[slice] - slices$share[slice] * (1 - along))
  ggplot2::geom_polygon(
    ggplot2::aes(.data$x, .data$y, group = .data$slice),
    tibble::tibble(x = nodes$x[vertex] + reach * sin(angle), y = nodes$y[vertex] + reach * cos(angle), slice = slice),
    inherit.aes = FALSE, fill = community_colours(fit)[slices$cluster[slice]], colour = "white", linewidth = 0.1
  )
}

#' The arguments with which igraph draws the pies; none where no node has several communities
#' @inheritParams pie_slices
#' @noRd
pie_defaults <- function(fit, at) {
  slices <- pie_slices(fit, at)
  if (length(slices$vertex) == 0) {
    return(list())
  }
  by_vertex <- function(values) unname(split(values, as_cluster(slices$vertex, length(at))))
  list(
    vertex.shape = ifelse(seq_along(at) %in% slices$vertex, "pie", "circle"), vertex.pie = by_vertex(slices$share),
    vertex.pie.color = by_vertex(community_colours(fit)[slices$cluster])
  )
}

#' A plot of a partition, with a note that it shows only the main communities if the fit has others
#' @param plot A ggplot.
#' @inheritParams disc_labels
#' @noRd
of_main_communities <- function(plot, fit) {
  if (!is_overlapping(fit)) {
    return(plot)
  }
  plot + ggplot2::labs(caption = paste(c(plot$labels$caption, "Each node is in its main community."), collapse = "\n"))
}

#' A bar for each community, with the members that it shares on top
#' @param fit A `coterie_overlapping`.
#' @noRd
plot_overlapping_sizes <- function(fit) {
  k <- drawn_communities(fit)
  shown <- tidy(fit)[seq_len(k), ]
  bars <- tibble::tibble(
    cluster = rep(seq_len(k), 2), alone = rep(c(TRUE, FALSE), each = k),
    nodes = c(shown$size - shown$shared, shown$shared)
  )
  ggplot2::ggplot(bars, ggplot2::aes(.data$cluster, .data$nodes, fill = .data$alone)) +
    ggplot2::geom_col(width = bar_width(k)) +
    ggplot2::scale_fill_manual(
      "Members", values = c("TRUE" = plot_colours[1], "FALSE" = plot_colours[2]),
      labels = c("TRUE" = "in this one alone", "FALSE" = "in others too")
    ) +
    community_axis(k, fit) +
    ggplot2::scale_y_continuous(
      "Nodes", breaks = unique(floor(pretty(c(0, max(shown$size))))), labels = format_count,
      expand = ggplot2::expansion(c(0, 0.08))
    ) +
    ggplot2::labs(
      title = "Sizes of the communities", subtitle = sub(";.*", "", overlap_line(fit)), caption = drawn_caption(fit)
    ) +
    plot_theme(panel.grid.major.x = ggplot2::element_blank())
}
