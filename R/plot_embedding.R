# More panels than this are too small to read on a page.
most_panels <- 48L

#' The points that were clustered, by community
#' @inheritParams autoplot.coterie_fit
#' @param fit A `coterie_fit`.
#' @noRd
plot_embedding <- function(fit, dims, communities, max_points) {
  embedding <- plotted_field(fit, "embedding", "embedding", "`cluster_spectral()` and `cluster_distance()` have one.")
  dims <- check_positions(dims, ncol(embedding), most = 2)
  communities <- check_positions(communities, fit$k)
  shown <- communities %||% seq_len(min(fit$k, most_panels))
  placed <- which(fit$informed & fit$membership %in% shown)
  if (length(placed) == 0 || ncol(embedding) == 0) {
    abort_coterie("The embedding has no nodes to plot.", hint = "It needs edges, and `k` of at least 2.")
  }
  if (is.null(dims) && ncol(embedding) <= 2) dims <- seq_len(ncol(embedding))
  nodes <- thin_nodes(placed, fit$membership, max_points)
  points <- tibble::tibble(
    node = if (is.null(fit$nodes)) nodes else fit$nodes[nodes],
    cluster = factor(fit$membership[nodes], shown[shown %in% fit$membership[nodes]])
  )
  rows <- embedding[nodes, dims %||% TRUE, drop = FALSE]
  plane <- if (ncol(rows) > 1 && nlevels(points$cluster) <= length(plot_colours)) common_plane(rows, points$cluster)
  plot <- if (ncol(rows) == 1) {
    embedding_rows(points, rows)
  } else if (is.null(plane)) {
    embedding_panels(points, rows)
  } else {
    embedding_plane(points, plane)
  }
  if (!is.null(dims)) {
    axes <- stats::setNames(as.list(paste("Dimension", dims)), c("x", "y")[seq_along(dims)])
    plot <- plot + do.call(ggplot2::labs, axes)
  }
  guessed <- sum(fit$sizes[shown]) - length(placed)
  plot + ggplot2::labs(
    title = "Embedding of the nodes",
    subtitle = paste0(
      if (length(nodes) < fit$vcount) paste(format_count(length(nodes)), "of "), counted(fit$vcount, "node"),
      if (length(shown) < fit$k) paste0(", from ", length(shown), " of ", format_count(fit$k), " communities")
    ),
    caption = if (guessed > 0) paste0("Leaves out ", counted(guessed, "node"), " that no edge informs.")
  )
}

#' Check a few whole numbers from 1 to `max`
#' @param x The value to check as distinct whole numbers, or `NULL`.
#' @param max,most Counts: the largest number, and how many there may be.
#' @param arg A string: the argument's name.
#' @noRd
check_positions <- function(x, max, most = max, arg = deparse(substitute(x))) {
  if (is.null(x)) {
    return(NULL)
  }
  if (!is.numeric(x) || !length(x) %in% seq_len(most) || anyDuplicated(as.vector(x)) > 0) {
    how_many <- if (most < max) paste("at most", most, "")
    abort_argument(x, paste0(how_many, "different whole numbers from 1 to ", max), arg)
  }
  vapply(as.vector(x), check_count, integer(1), max = max, arg = arg)
}

#' Fractions that fill the unit interval evenly, with no period that an order of nodes could share
#' @param positions An integer vector.
#' @noRd
golden_fractions <- function(positions) {
  (positions * (sqrt(5) - 1) / 2) %% 1
}

#' A sample that needs no random numbers. It is shuffled, so that no community is drawn over the others.
#' @param nodes An integer vector: those to choose from.
#' @param labels An integer vector for all nodes.
#' @param size A count. Each community gives its share of it, but at least 30 nodes if it has them.
#' @noRd
thin_nodes <- function(nodes, labels, size) {
  shuffled <- nodes[order(golden_fractions(nodes))]
  kept <- lapply(split(shuffled, labels[shuffled]), function(members) {
    utils::head(members, max(30, round(length(members) / length(nodes) * size)))
  })
  turn <- unlist(lapply(kept, function(members) seq_along(members) / length(members)), use.names = FALSE)
  unlist(kept, use.names = FALSE)[order(turn)]
}

#' A layer of points, smaller and fainter the more there are
#' @param crowd A number: how many points share the space.
#' @param ... Arguments of `ggplot2::geom_point()`.
#' @noRd
point_cloud <- function(crowd, ...) {
  ggplot2::geom_point(..., shape = 16, size = min(2.5, max(0.5, 9 / crowd^0.28)), alpha = min(0.9, 2.5 / crowd^0.16))
}

#' The mean point of each community
#' @param rows A numeric matrix.
#' @param cluster A factor with no empty level: each row's community.
#' @noRd
community_centres <- function(rows, cluster) {
  unname(rowsum(rows, as.integer(cluster)) / tabulate(cluster))
}

#' The points in the plane where the centres are most spread, or `NULL` if one community hides another there
#' @inheritParams community_centres
#' @noRd
common_plane <- function(rows, cluster) {
  if (ncol(rows) == 2) {
    return(rows)
  }
  centres <- community_centres(rows, cluster)
  rows <- sweep(rows, 2, colMeans(centres))
  # Fewer than three centres span no plane. The faint second term then lets the points' spread complete it.
  spread <- crossprod(sweep(centres, 2, colMeans(centres))) + 1e-6 * crossprod(rows) / nrow(rows)
  axes <- eigen(spread, symmetric = TRUE)$vectors[, 1:2]
  if (nrow(centres) <= 3 || all(stats::dist(centres %*% axes) >= stats::dist(centres) / 3)) rows %*% axes
}

#' One dimension: a row for each community, in which the points are spread to show their density
#' @param points A tibble of each point's `node` and `cluster`.
#' @param rows A numeric matrix: each point's coordinates.
#' @noRd
embedding_rows <- function(points, rows) {
  names <- levels(points$cluster)
  points$x <- rows[, 1]
  points$y <- as.integer(points$cluster) + 0.6 * (golden_fractions(seq_len(nrow(points))) - 0.5)
  breaks <- count_breaks(length(names))
  # Rows need no colours of their own: two that alternate keep neighbours apart.
  colours <- rep_len(if (length(names) > length(plot_colours)) plot_colours[1:2] else plot_colours, length(names))
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y, colour = .data$cluster)) +
    point_cloud(nrow(points)) +
    ggplot2::scale_colour_manual(values = colours, guide = "none") +
    ggplot2::scale_y_reverse("Community", breaks = breaks, labels = names[breaks]) +
    plot_theme(panel.grid.major.y = ggplot2::element_blank())
}

#' A few communities in one panel, each with its number at its centre
#' @inheritParams embedding_rows
#' @noRd
embedding_plane <- function(points, rows) {
  points$x <- rows[, 1]
  points$y <- rows[, 2]
  centres <- community_centres(rows, points$cluster)
  marks <- tibble::tibble(x = centres[, 1], y = centres[, 2], cluster = levels(points$cluster))
  # With more than three centres, two can fall on one spot and hide a number.
  legend <- if (nrow(marks) > 3) ggplot2::guide_legend(override.aes = list(size = 3, alpha = 1)) else "none"
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y)) +
    point_cloud(nrow(points), ggplot2::aes(colour = .data$cluster)) +
    ggplot2::geom_label(ggplot2::aes(label = .data$cluster), marks, size = 3.3, alpha = 0.8) +
    ggplot2::scale_colour_manual("Community", values = plot_colours, guide = legend) +
    ggplot2::labs(x = "First axis of the projection", y = "Second axis") +
    plot_theme()
}

#' Many communities: a panel for each, with its members over a sample of the others
#' @inheritParams embedding_rows
#' @noRd
embedding_panels <- function(points, rows) {
  names <- levels(points$cluster)
  codes <- as.integer(points$cluster)
  centres <- community_centres(rows, points$cluster)
  if (ncol(rows) > 2) {
    rows <- sweep(rows, 2, colMeans(centres))
    centres <- sweep(centres, 2, colMeans(centres))
  }
  backdrop <- ceiling(max(nrow(points), 10000) / length(names))
  panels <- lapply(seq_along(names), function(j) {
    distance <- replace(colSums((t(centres) - centres[j, ])^2), j, Inf)
    nearest <- which.min(distance)
    # The nearest community is the one that could be confused with this, so it always shows.
    others <- union(utils::head(which(codes != j), backdrop), utils::head(which(codes == nearest), backdrop / 4))
    at <- c(others, which(codes == j))
    plane <- if (ncol(rows) > 2) plane_through(centres[j, ], centres[nearest, ]) else diag(2)
    list(at = at, xy = rows[at, , drop = FALSE] %*% plane)
  })
  at <- lapply(panels, `[[`, "at")
  xy <- do.call(rbind, lapply(panels, `[[`, "xy"))
  points <- points[unlist(at), ]
  points$panel <- factor(rep(names, lengths(at)), names)
  points$x <- xy[, 1]
  points$y <- xy[, 2]
  ggplot2::ggplot(points, ggplot2::aes(.data$x, .data$y, colour = .data$cluster == .data$panel)) +
    point_cloud(nrow(points) * 2) +
    ggplot2::facet_wrap("panel", ncol = ceiling(sqrt(1.3 * length(names)))) +
    ggplot2::scale_colour_manual(values = c("TRUE" = plot_colours[1], "FALSE" = "grey65"), guide = "none") +
    ggplot2::scale_x_continuous(breaks = NULL) +
    ggplot2::scale_y_continuous(breaks = NULL) +
    ggplot2::labs(x = "Towards the panel's community, in blue", y = "Towards its nearest neighbour") +
    plot_theme(
      panel.border = ggplot2::element_rect(fill = NA, colour = "grey88"), panel.spacing = ggplot2::unit(2, "pt"),
      strip.text = ggplot2::element_text(size = 8, margin = ggplot2::margin(1, 0, 1, 0))
    )
}

#' Orthonormal columns: along `first`, and along what is left of `second`
#' @param first,second Numeric vectors.
#' @noRd
plane_through <- function(first, second) {
  toward <- cbind(first, second, deparse.level = 0)
  plane <- qr.Q(qr(toward))
  sweep(plane, 2, ifelse(colSums(plane * toward) < 0, -1, 1), `*`)
}
