# A narrower share of the axis would be all border, so runs of such communities are drawn as one grey band.
narrowest_band <- 1 / 500

#' A row for each level, with each community as a band under the one that holds it
#' @param fit A nested `coterie_fit`.
#' @param max_leaves A count: the most communities that are numbered in a level.
#' @noRd
plot_levels <- function(fit, max_leaves) {
  levels <- tidy_levels(fit)
  bands <- level_bands(fit)
  kinds <- c("the chosen level", "another level", "too small to draw")
  bands$kind <- factor(kinds[ifelse(is.na(bands$cluster), 3, 2 - levels$chosen[bands$level])], kinds)
  # Where a fit keeps two modes apart, a band is two of its communities, and has no number.
  if (isTRUE(fit$hierarchy$apart)) max_leaves <- 0
  numbered <- bands[which(bands$cluster <= max_leaves & bands$nodes >= fit$vcount / 40), ]
  ggplot2::ggplot(bands) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$start, xmax = .data$start + .data$nodes, ymin = .data$level - 0.45, ymax = .data$level + 0.45,
        fill = .data$kind
      ),
      colour = "white", linewidth = 0.2
    ) +
    ggplot2::geom_text(
      ggplot2::aes(.data$start + .data$nodes / 2, .data$level, label = .data$cluster), numbered,
      colour = ifelse(numbered$kind == kinds[1], "white", "black"), size = 2.8
    ) +
    ggplot2::scale_fill_manual(NULL, values = stats::setNames(c(plot_colours[c(1, 5)], plot_grey), kinds)) +
    ggplot2::scale_x_continuous("Nodes", labels = format_count, expand = ggplot2::expansion(0.01)) +
    ggplot2::scale_y_continuous(
      "Level (communities)",
      breaks = levels$level, labels = paste0(levels$level, " (", format_count(levels$k), ")")
    ) +
    ggplot2::labs(title = "Hierarchy of the communities", subtitle = counted(nrow(levels), "level")) +
    plot_theme(panel.grid.major = ggplot2::element_blank(), legend.position = "bottom")
}

#' The bands of every level, in an order in which each lies within the one above it
#' @param fit A nested `coterie_fit`.
#' @return A tibble of each band's `level`, `cluster` (`NA` for a run of small ones), `start` and `nodes`.
#' @noRd
level_bands <- function(fit) {
  levels <- fit$hierarchy$levels
  sorted <- do.call(order, rev(levels))
  sizes <- fit$hierarchy$totals$nodes[sorted]
  do.call(rbind, lapply(seq_along(levels), function(level) {
    labels <- levels[[level]][sorted]
    drawn <- rowsum(sizes, labels)[labels] >= narrowest_band * fit$vcount
    runs <- rle(labels * drawn)
    ends <- cumsum(sizes)[cumsum(runs$lengths)]
    tibble::tibble(
      level = level, cluster = replace(runs$values, runs$values == 0, NA), start = c(0, ends[-length(ends)]),
      nodes = diff(c(0, ends))
    )
  }))
}
