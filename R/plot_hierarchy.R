#' The tree on its side, so that the leaves' labels read across
#' @param fit A `coterie_fit`.
#' @param max_leaves A count.
#' @noRd
plot_hierarchy <- function(fit, max_leaves) {
  splits <- plotted_field(fit, "splits", "hierarchy", "`cluster_multilevel()` and `cluster_spar_tree()` find one.")
  shown <- min(fit$k, max_leaves)
  leaves <- cut_leaves(splits, fit$sizes, shown)
  branches <- tree_branches(splits[seq_len(shown - 1), , drop = FALSE], leaves$cluster)
  others <- ifelse(leaves$communities > 1, paste(" and", leaves$communities - 1, "more"), "")
  labels <- paste0(leaves$cluster, others, " (", format_count(leaves$nodes), ")")
  labelled <- seq(1, shown, by = if (shown <= 50) 1 else ceiling(shown / 25))
  ggplot2::ggplot(leaves) +
    ggplot2::geom_segment(
      ggplot2::aes(.data$x, .data$y, xend = .data$xend, yend = .data$yend), branches,
      colour = "grey35", linewidth = if (shown <= 60) 0.4 else 0.15, lineend = "square"
    ) +
    ggplot2::geom_point(ggplot2::aes(shown, .data$row, size = .data$nodes), colour = plot_colours[1]) +
    ggplot2::scale_size_area(max_size = min(7, 130 / shown), guide = "none") +
    ggplot2::scale_x_continuous(if (shown > 1) "Split, in order", breaks = count_breaks(shown - 1)) +
    ggplot2::scale_y_reverse(
      "Community (nodes)",
      breaks = labelled, labels = labels[labelled], position = "right", expand = ggplot2::expansion(0, 0.7)
    ) +
    ggplot2::labs(
      title = "Hierarchy of the communities",
      subtitle = if (fit$k == 1) {
        "No split: one community"
      } else {
        paste0(if (shown < fit$k) paste("The first", shown - 1, "of "), counted(fit$k - 1, "split"))
      }
    ) +
    plot_theme(
      panel.grid.major = ggplot2::element_blank(), axis.ticks.x = ggplot2::element_line(colour = "grey60"),
      axis.title.y.right = ggplot2::element_text(margin = ggplot2::margin(l = 8)),
      axis.text.y.right = ggplot2::element_text(size = if (shown <= 25) 9 else 6.5)
    )
}

#' The groups after the first splits, in an order in which no branches cross
#' @param splits An integer matrix: for each split in order, the leaf that was kept and the new one.
#' @param sizes An integer vector: the nodes of each leaf.
#' @param groups A count: how many to make.
#' @return A tibble of each group's `row`, the `cluster` that names it, and its `communities` and `nodes`.
#' @noRd
cut_leaves <- function(splits, sizes, groups) {
  held <- cbind(1L, sizes, deparse.level = 0)
  for (i in rev(seq(groups, length.out = length(sizes) - groups))) {
    held[splits[i, 1], ] <- held[splits[i, 1], ] + held[splits[i, 2], ]
  }
  order <- setdiff(seq_along(sizes), splits[, 2])
  for (i in seq_len(groups - 1)) order <- append(order, splits[[i, 2]], after = match(splits[i, 1], order))
  tibble::tibble(row = seq_len(groups), cluster = order, communities = held[order, 1], nodes = held[order, 2])
}

#' The line segments of a tree. Split `i` stands at `x = i`, halfway between its two sides.
#' @inheritParams cut_leaves
#' @param order An integer vector: the leaf in each row.
#' @noRd
tree_branches <- function(splits, order) {
  tips <- cbind(x = length(order), y = seq_along(order))
  segments <- vector("list", nrow(splits))
  for (i in rev(seq_len(nrow(splits)))) {
    pair <- match(splits[i, ], order)
    sides <- tips[pair, ]
    segments[[i]] <- rbind(cbind(i, sides[, "y"], sides), c(i, sides[1, "y"], i, sides[2, "y"]))
    tips[pair[1], ] <- c(i, mean(sides[, "y"]))
  }
  all <- unname(do.call(rbind, c(list(c(0, tips[1, "y"], tips[1, ])), segments)))
  tibble::tibble(x = all[, 1], y = all[, 2], xend = all[, 3], yend = all[, 4])
}
