#' A bar for each community, with the nodes that no edge informs on top
#' @param fit A `coterie_fit`.
#' @noRd
plot_sizes <- function(fit) {
  k <- drawn_communities(fit)
  sizes <- fit$sizes[seq_len(k)]
  guessed <- tabulate(fit$membership[!fit$informed], k)
  bars <- tibble::tibble(
    cluster = rep(seq_len(k), 2), informed = rep(c(TRUE, FALSE), each = k), nodes = c(sizes - guessed, guessed)
  )
  totals <- tibble::tibble(cluster = seq_len(k), nodes = sizes)
  extremes <- unique(range(fit$sizes))
  ggplot2::ggplot(bars[bars$nodes > 0, ], ggplot2::aes(.data$cluster, .data$nodes)) +
    ggplot2::geom_col(ggplot2::aes(fill = .data$informed), width = bar_width(k)) +
    (if (k <= 10) ggplot2::geom_text(ggplot2::aes(label = format_count(.data$nodes)), totals, vjust = -0.5, size = 3)) +
    ggplot2::scale_fill_manual(
      "Label",
      values = c("TRUE" = plot_colours[1], "FALSE" = plot_grey),
      labels = c("TRUE" = "from edges", "FALSE" = "a guess"), guide = if (any(guessed > 0)) "legend" else "none"
    ) +
    community_axis(k, fit) +
    ggplot2::scale_y_continuous(
      "Nodes",
      breaks = unique(floor(pretty(c(0, max(fit$sizes))))), labels = format_count,
      expand = ggplot2::expansion(c(0, 0.08))
    ) +
    ggplot2::labs(
      title = "Sizes of the communities",
      subtitle = paste0(
        counted(fit$k, "community", "communities"), " of ",
        if (length(extremes) == 2) paste(format_count(extremes[1]), "to "), counted(max(extremes), "node")
      ),
      caption = drawn_caption(fit)
    ) +
    plot_theme(panel.grid.major.x = ggplot2::element_blank())
}
